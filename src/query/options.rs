//! Options given by name, as a user types them, and their conversion to a `Config`.

use super::info::{OptionInfo, OptionKind, OptionValue};
use super::preset::Preset;
use super::table::{Config, ENTRIES, Key, Query};
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::message::wording::setting;

/// Options by name, for a client that takes them from a user: flags, keywords or a form. Their order does
/// not matter, and any of them wins over a preset.
///
/// ```
/// use palfind::{OptionValue, Options, Preset, Searcher};
///
/// let mut options = Options::new();
/// options.set("max_spacer", OptionValue::Count(10))?;
/// options.set("preset", OptionValue::Text("cruciform".into()))?;
/// assert_eq!(*Searcher::with_options(&options)?.query(), Preset::Cruciform.query().max_spacer(10));
/// # Ok::<(), palfind::SearchError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The options given so far, each as its index in `ENTRIES` and its value.
    given: Vec<(usize, OptionValue)>,
}

impl Options {
    /// Every option that there is, in the order of the command's help.
    pub const ALL: &'static [OptionInfo] = &{
        let (mut all, mut index) = ([ENTRIES[0].info; ENTRIES.len()], 0);
        while index < ENTRIES.len() {
            (all[index], index) = (ENTRIES[index].info, index + 1);
        }
        all
    };

    /// Creates an empty set of options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option by its name or alias. Setting it again replaces the value, or appends if the option is a list.
    pub fn set(&mut self, name: &str, value: OptionValue) -> Result<()> {
        let unknown = || format!("there is no option '{}'", printable::name(name.as_bytes()));
        let index = index_of(name).ok_or_else(|| SearchError::new(ErrorKind::InvalidSettings, unknown()))?;
        let is_list =
            matches!(ENTRIES[index].info.kind, OptionKind::Texts | OptionKind::Paths | OptionKind::SwitchOrWords);
        match self.given.iter_mut().find(|(known, _)| *known == index) {
            None => self.given.push((index, value)),
            Some((_, earlier)) => match (earlier.items(), value.items()) {
                (Some(before), Some(more)) if is_list => *earlier = OptionValue::List([before, more].concat()),
                // A bare `--circular` already covers every record, so a later list of words adds nothing.
                (None, Some(_)) if is_list && *earlier == OptionValue::Switch(true) => {}
                _ => *earlier = value,
            },
        }
        Ok(())
    }

    pub(crate) fn resolve(&self) -> Result<Config> {
        self.check_exclusions()?;
        let mut config = Config::default();
        if let Some((index, name)) = self.given.iter().find(|(index, _)| *index == Key::preset as usize) {
            config.set(*index, name)?;
            config.query = config.query.given.preset.map_or_else(Query::new, Preset::query);
        }
        self.given.iter().try_for_each(|(index, value)| config.set(*index, value))?;
        Ok(config)
    }

    fn check_exclusions(&self) -> Result<()> {
        let on = self.given.iter().filter(|(_, value)| *value != OptionValue::Switch(false));
        let mut exclusive = on.map(|(index, _)| &ENTRIES[*index].info).filter(|info| info.exclusion.is_some());
        while let Some(one) = exclusive.next() {
            if let Some(other) = exclusive.clone().find(|other| one.excludes(other)) {
                let message = format!("[{}] and [{}] exclude each other; give one", one.name, other.name);
                return Err(SearchError::invalid_settings(&message));
            }
        }
        Ok(())
    }
}

fn index_of(name: &str) -> Option<usize> {
    ENTRIES.iter().position(|entry| entry.info.name == name || entry.info.alias == Some(name))
}

impl Config {
    fn set(&mut self, index: usize, value: &OptionValue) -> Result<()> {
        (ENTRIES[index].set)(self, value).map_err(|expected| {
            let typed = value.items().and_then(<[_]>::first);
            let instead = typed.map(|text| format!(", not '{}'", printable::name(text.as_encoded_bytes())));
            let message =
                format!("{} must be {expected}{}", setting(ENTRIES[index].info.name), instead.unwrap_or_default());
            SearchError::new(ErrorKind::InvalidSettings, message)
        })?;
        self.query.mark_given(index);
        Ok(())
    }

    /// Each option's name and effective value, with defaults filled in.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, Option<OptionValue>)> {
        ENTRIES.iter().map(|entry| (entry.info.name, (entry.show)(self)))
    }
}

impl Preset {
    /// The preset's query. Options set on it afterwards override the preset's values.
    pub fn query(self) -> Query {
        let mut config = Config::default();
        for flag in self.flags().split("--").skip(1).map(str::trim_end) {
            let (name, value) = match flag.split_once([' ', '=']) {
                Some((name, text)) => (name, OptionValue::text(text)),
                None => (flag, OptionValue::Switch(true)),
            };
            let is_set = index_of(&name.replace('-', "_")).is_some_and(|index| config.set(index, &value).is_ok());
            assert!(is_set, "a preset's flags are valid");
        }
        let given = &mut config.query.given;
        (given.preset, given.by_preset) = (Some(self), given.all);
        config.query
    }
}
