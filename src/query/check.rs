//! Checks a query's options against each other, by the rules in their table.

use super::choices::Minimum;
use super::info::OptionValue;
use super::table::{Config, Query, ROWS};
use crate::message::error::{Result, SearchError};
use crate::sequence::Alphabet;

impl Query {
    pub(crate) fn check(&self) -> Result<()> {
        self.complaint().map_or(Ok(()), |complaint| Err(SearchError::invalid_settings(&complaint)))
    }

    /// For a caller that gets bare hits or radii, which describe arms of one length.
    pub(crate) fn check_for_hits(&self) -> Result<()> {
        if self.indels {
            return Err(SearchError::invalid_settings(
                "arms with [indels] differ in length; search for them with a Searcher",
            ));
        }
        self.check()
    }

    fn complaint(&self) -> Option<String> {
        if self.alphabet != Alphabet::Dna
            && let Some(option) = self.dna_options().first()
        {
            return Some(format!("{option} needs [alphabet dna]"));
        }
        let refusal = ROWS.iter().flat_map(|row| row.refusals).find(|(is_wrong, _)| is_wrong(self));
        refusal.map(|(_, complaint)| (*complaint).to_owned()).or_else(|| self.complaint_of_lengths())
    }

    fn complaint_of_lengths(&self) -> Option<String> {
        let Self { min_spacer, max_spacer, .. } = *self;
        Some(match (self.minimum, self.max_len) {
            _ if min_spacer > self.widest_spacer() => {
                format!("[min_spacer {min_spacer}] is above [max_spacer {max_spacer}]; raise [max_spacer]")
            }
            (Minimum::Length(least), Some(most)) if least > most => {
                format!("[min_len {least}] is above [max_len {most}]; lower [min_len]")
            }
            (Minimum::Arm(least), Some(most)) if least > most / 2 => {
                format!("two arms of [min_arm {least}] exceed [max_len {most}]")
            }
            _ => return None,
        })
    }

    /// The options in use that only DNA can have, each in square brackets.
    pub(crate) fn dna_options(&self) -> Vec<String> {
        let config = Config { query: self.clone(), ..Config::default() };
        let is_on = |value: OptionValue| value != OptionValue::Switch(false);
        let used = ROWS.iter().filter(|row| row.info.is_dna_only && (row.show)(&config).is_some_and(is_on));
        used.map(|row| format!("[{}]", row.info.name)).collect()
    }
}
