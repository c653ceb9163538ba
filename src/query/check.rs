//! Checks a query's options against each other, mostly by the `refuses` rules in `table.rs`.

use super::choices::Minimum;
use super::info::{OptionInfo, OptionValue};
use super::table::{Config, ENTRIES, Query};
use crate::base::choice::Choice;
use crate::message::error::{Result, SearchError};
use crate::message::wording::settings_in;
use crate::sequence::Alphabet;

impl Query {
    pub(crate) fn check(&self) -> Result<()> {
        self.first_error().map_or(Ok(()), |message| Err(SearchError::invalid_settings(&self.with_preset_note(message))))
    }

    /// Like `check`, but also rejects indels and both strands, which a plain `Hit` or a radius cannot represent.
    pub(crate) fn check_for_hits(&self) -> Result<()> {
        let message = match self {
            Self { indels: true, .. } => "arms with [indels] differ in length; search for them with a Searcher",
            Self { both_strands: true, .. } => "a Hit has no strand; search [both_strands] with a Searcher",
            _ => return self.check(),
        };
        Err(SearchError::invalid_settings(&self.with_preset_note(message.to_owned())))
    }

    fn first_error(&self) -> Option<String> {
        if self.alphabet != Alphabet::Dna
            && let Some(option) = self.dna_options().first()
        {
            return Some(format!("{option} needs [alphabet dna]"));
        }
        let refusal = ENTRIES.iter().flat_map(|entry| entry.refusals).find(|(is_invalid, _)| is_invalid(self));
        refusal.map(|(_, message)| (*message).to_owned()).or_else(|| self.length_error())
    }

    fn length_error(&self) -> Option<String> {
        let Self { min_spacer, max_spacer, .. } = *self;
        Some(match (self.minimum, self.max_len) {
            _ if min_spacer > self.widest_spacer() => {
                format!("[min_spacer {min_spacer}] is above [max_spacer {max_spacer}]; raise [max_spacer]")
            }
            (Minimum::Length(min), Some(max)) if min > max => {
                format!("[min_len {min}] is above [max_len {max}]; lower [min_len]")
            }
            (Minimum::Arm(min), Some(max)) if min > max / 2 => {
                format!("two arms of [min_arm {min}] exceed [max_len {max}]")
            }
            _ => return None,
        })
    }

    /// Appends to `message` which of the options that it names in square brackets were set by a preset.
    pub(crate) fn with_preset_note(&self, message: String) -> String {
        let is_named =
            |info: &OptionInfo| settings_in(&message).any(|name| name == info.name || Some(name) == info.alias);
        let by_preset = ENTRIES.iter().enumerate().filter(|(index, _)| self.given.by_preset >> index & 1 != 0);
        let names: Vec<String> = by_preset
            .filter(|(_, entry)| is_named(&entry.info))
            .map(|(_, entry)| format!("[{}]", entry.info.alias.unwrap_or(entry.info.name)))
            .collect();
        match self.given.preset.filter(|_| !names.is_empty()) {
            Some(preset) => format!("{message}; [preset {}] sets {}", preset.name(), names.join(" and ")),
            None => message,
        }
    }

    /// The length of the shortest record that can hold a hit, and advice on which option to lower for shorter input.
    pub(crate) fn shortest_span(&self) -> (usize, String) {
        let (min, option) = match self.minimum {
            Minimum::Length(length) if length / 2 >= self.trim => (length.max(2), format!("[min_len {length}]")),
            Minimum::Arm(arm) if arm >= self.trim => (arm.max(1).saturating_mul(2), format!("[min_arm {arm}]")),
            _ => (self.trim.saturating_mul(2), format!("[trim {}]", self.trim)),
        };
        // A mirror palindrome's length already includes a spacer of 1, its middle symbol.
        let spacer = if self.min_spacer == 1 && !self.revcomp { 0 } else { self.min_spacer };
        let and_spacer = if spacer > 0 { format!(" or [min_spacer {spacer}]") } else { String::new() };
        (min.saturating_add(spacer), self.with_preset_note(format!("lower {option}{and_spacer}")))
    }

    /// The names of the DNA-only options in use, each in square brackets, which mark a setting in a message.
    pub(crate) fn dna_options(&self) -> Vec<String> {
        let config = Config { query: self.clone(), ..Config::default() };
        let is_on = |value: OptionValue| value != OptionValue::Switch(false);
        let used = ENTRIES.iter().filter(|entry| entry.info.is_dna_only && (entry.show)(&config).is_some_and(is_on));
        used.map(|entry| format!("[{}]", entry.info.name)).collect()
    }
}
