//! From the page's settings to a searcher.

use palfind::{OptionValue, Options, Searcher};

use crate::failure::Failure;
use crate::limits::{self, MOST_BASES};

/// The options that decide which symbols are read.
const READING: [&str; 4] = ["alphabet", "wildcard", "per_line", "region"];

/// Pairs of an option's name and its text, or `true` for a switch.
pub struct Flags(Vec<(String, serde_json::Value)>);

impl Flags {
    pub fn parse(json: &str) -> Result<Self, Failure> {
        serde_json::from_str(json).map(Self).map_err(Failure::input)
    }

    pub fn searcher(&self) -> Result<Searcher, Failure> {
        Ok(Searcher::with_options(&self.options(|_| true)?)?.most_symbols(MOST_BASES))
    }

    /// A searcher that reads the same records and looks for next to nothing, so that it only counts.
    pub fn counter(&self) -> Result<Searcher, Failure> {
        let mut options = self.options(|name| READING.contains(&name))?;
        options.set("ends", OptionValue::Count(0))?;
        options.set("min_arm", OptionValue::Count(MOST_BASES))?;
        let reads_lines = self.0.iter().any(|(name, value)| {
            let preset = value.as_str().and_then(palfind::Preset::from_name).filter(|_| name == "preset");
            preset.is_some_and(|preset| preset.flags().contains("--per-line"))
        });
        let counter = Searcher::with_options(&options)?;
        Ok(if reads_lines { counter.per_line(true) } else { counter })
    }

    fn options(&self, takes: impl Fn(&str) -> bool) -> Result<Options, Failure> {
        let mut options = Options::new();
        for (name, value) in self.0.iter().filter(|(name, _)| takes(name)) {
            limits::check_count(name, value.as_str().unwrap_or_default())?;
            let value = value.as_str().map_or(OptionValue::Switch(true), |text| OptionValue::Text(text.into()));
            options.set(name, value)?;
        }
        Ok(options)
    }
}
