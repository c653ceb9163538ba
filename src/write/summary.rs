//! The JSON summary of a run: its parameters and the counts for each input.

use std::ffi::OsString;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::style::Format;
use crate::base::choice::Choice;
use crate::message::printable;
use crate::query::{Config, OptionValue, Preset};
use crate::results::report::{Report, Totals};

/// The parameters that every summary lists, in output order.
const FIXED_PARAMETERS: &str = "alphabet wildcard revcomp wobble k min_spacer max_spacer trim min_len min_arm \
    max_len max_wildcards no_nested longest gap_len skip_masked regions regions_files shard format algorithm \
    tradeoff block_size epsilon";

/// Other parameters are listed only when set. These come first, in this order, to keep the output stable.
const OPTIONAL_PARAMETERS: &str = "preset preset_flags indels min_identity max_seed_copies circular linear per_line \
    no_simple min_purity no_overlap energy max_energy shuffles seed";

/// Every option that shapes the output, with defaults filled in.
pub(super) fn parameters(config: &Config, format: Format) -> Value {
    let text = |text: &OsString| json!(printable::decode(text.as_encoded_bytes()));
    let option = |(name, value): (&'static str, Option<OptionValue>)| {
        let value = match value {
            None => Value::Null,
            Some(OptionValue::Switch(is_on)) => json!(is_on),
            Some(OptionValue::Count(count)) => json!(count),
            Some(OptionValue::Number(number)) => json!(number),
            Some(OptionValue::Text(one)) => text(&one),
            Some(OptionValue::List(list)) => list.iter().map(text).collect(),
        };
        match name {
            "region" => ("regions", value),
            "regions_file" => ("regions_files", value),
            _ => (name, value),
        }
    };
    let others =
        [("format", json!(format.name())), ("preset_flags", json!(config.query.given.preset.map(Preset::flags)))];
    let mut all: Vec<(&str, Value)> = config.values().map(option).chain(others).collect();
    all.retain(|(name, value)| {
        FIXED_PARAMETERS.split(' ').any(|fixed| fixed == *name) || !(value.is_null() || *value == false)
    });
    let order = || FIXED_PARAMETERS.split(' ').chain(OPTIONAL_PARAMETERS.split(' '));
    all.sort_by_key(|(name, _)| order().take_while(|known| known != name).count());
    all.into_iter().collect()
}

pub(super) fn counts(totals: &Totals) -> Map<String, Value> {
    let always = [
        ("records", json!(totals.records)),
        ("bases", json!(totals.bases)),
        ("bases_cut", json!(totals.bases_cut)),
        ("hits", json!(totals.hits)),
        ("hits_per_mb", json!(totals.hits as f64 * 1e6 / totals.bases.max(1) as f64)),
    ];
    let expected = [
        ("expected_hits", totals.expected_hits()),
        ("expected_sd", totals.expected_sd()),
        ("enrichment", totals.enrichment()),
    ];
    let expected =
        expected.into_iter().filter(|_| !totals.shuffled_hits.is_empty()).map(|(name, value)| (name, json!(value)));
    let percent = (100.0 * totals.records_with_hits as f64 / totals.records.max(1) as f64).min(100.0);
    let with_hits = [("records_with_hits", json!(totals.records_with_hits)), ("percent_with_hits", json!(percent))];
    let unfolded = [("reads_cut", totals.reads_cut), ("bases_removed", totals.bases_removed)];
    let unfolded = unfolded.into_iter().filter_map(|(name, count)| Some((name, json!(count?))));
    always
        .into_iter()
        .chain(expected)
        .chain(with_hits)
        .chain(unfolded)
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

impl Report {
    /// The run's parameters and each input's counts as JSON, as the command's `--summary` writes them for
    /// hits in this format.
    pub fn summary_json(&self, format: Format) -> String {
        let file = |(name, totals): (&Arc<[u8]>, &Totals)| {
            [("file".to_owned(), json!(printable::decode(name)))].into_iter().chain(counts(totals)).collect::<Value>()
        };
        let files: Vec<Value> = self.input_names.iter().zip(self.inputs()).map(file).collect();
        let parameters = parameters(&self.config, format);
        format!("{:#}\n", json!({ "version": env!("CARGO_PKG_VERSION"), "parameters": parameters, "files": files }))
    }
}
