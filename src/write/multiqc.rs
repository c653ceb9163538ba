//! The counts of a run as MultiQC's custom content.
//!
//! MultiQC merges sections with the same ID, and samples whose names are equal without directories and extensions. To
//! keep them apart, the section ID is a hash of the search parameters, and sample names include the directories.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::style::Format;
use super::summary::{counts, parameters};
use crate::message::printable;
use crate::query::Config;
use crate::results::report::Report;

/// Each column's key, title, description and decimals.
const COLUMNS: [(&str, &str, &str, u8); 12] = [
    ("records", "Records", "Records or regions searched", 0),
    ("records_with_hits", "With a hit", "Records or regions that have a hit", 0),
    ("percent_with_hits", "% with a hit", "Percentage of the records or regions that have a hit", 2),
    ("bases", "Bases", "Symbols read", 0),
    ("bases_cut", "Cut out", "Bases not searched, in assembly gaps or masked", 0),
    ("hits", "Hits", "Rows reported", 0),
    ("hits_per_mb", "Hits per Mb", "Hits per million bases", 2),
    ("reads_cut", "Reads cut", "Reads that were cut at a fold", 0),
    ("bases_removed", "Bases removed", "Bases that those reads lost", 0),
    ("expected_hits", "Expected", "Mean hits of the shuffled copies", 1),
    ("expected_sd", "Expected SD", "Their standard deviation", 1),
    ("enrichment", "Enrichment", "Ratio of observed to expected hits", 2),
];

/// Parameters left out of the section's ID and description, since they can differ between runs of the same search.
const IGNORED_PARAMETERS: [&str; 4] = ["shard", "fields", "preset", "preset_flags"];

impl Report {
    /// The counts as MultiQC's custom content: a table for this search, with a row for each input.
    pub fn multiqc_json(&self) -> String {
        let mut data = Map::new();
        for (name, totals) in self.sample_names().into_iter().zip(self.inputs()) {
            let mut counts = counts(totals);
            counts.retain(|_, value| !value.is_null());
            data.insert(name, counts.into());
        }
        let columns = COLUMNS.iter().filter(|(key, ..)| data.values().any(|counts| counts.get(key).is_some()));
        let headers: Value = columns
            .map(|(key, title, description, decimals)| {
                (*key, json!({ "title": title, "description": description, "format": format!("{{:,.{decimals}f}}") }))
            })
            .collect();
        let search = self.describe_search();
        // FNV-1a, which unlike the standard library's hash is the same in every release.
        let id = search.bytes().fold(0x811c_9dc5u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let content = json!({
            "id": format!("palfind_{id:08x}"),
            "parent_id": "palfind",
            "parent_name": "palfind",
            "section_name": self.config.query.to_string(),
            "description": search,
            "plot_type": "table",
            "pconfig": { "id": format!("palfind_table_{id:08x}"), "title": "palfind: hits" },
            "headers": headers,
            "data": data,
        });
        format!("{content:#}\n")
    }

    /// Lists the parameters that differ from their defaults, as the section's description.
    fn describe_search(&self) -> String {
        let [own, defaults] = [&self.config, &Config::default()].map(|config| parameters(config, Format::Bed));
        let changed = own.as_object().into_iter().flatten().filter(|(name, value)| {
            !value.is_null() && defaults.get(name) != Some(value) && !IGNORED_PARAMETERS.contains(&name.as_str())
        });
        let list: Vec<String> =
            changed.map(|(name, value)| format!("{name} {value}").replace(['"', '[', ']'], "")).collect();
        if list.is_empty() { "The defaults".to_owned() } else { without_markup(&list.join(", ")) }
    }

    fn sample_names(&self) -> Vec<String> {
        let shard = self.config.shard.map(|(number, count)| format!("shard {number} of {count}"));
        let mut stems: Vec<String> = Vec::new();
        let name = |path: &Arc<[u8]>| {
            let path = without_markup(&printable::printable(path));
            let (folders, file) = path.rsplit_once('/').unwrap_or(("", &path));
            // Keep the file extension and any compression extension intact, for MultiQC to strip.
            let uncompressed = ["gz", "bgz", "bz2", "xz", "zst"]
                .iter()
                .find_map(|ending| file.strip_suffix(ending)?.strip_suffix('.'));
            let (stem, ending) = file.split_at(uncompressed.unwrap_or(file).rfind('.').unwrap_or(file.len()));
            let parts = shard.as_deref().into_iter().chain(folders.split('/')).chain([stem]);
            let stem = mask_extensions(&parts.filter(|part| !["", "."].contains(part)).collect::<Vec<_>>().join(": "));
            stems.push(stem.clone());
            match stems.iter().filter(|earlier| **earlier == stem).count() {
                1 => stem + ending,
                number => format!("{stem} ({number}){ending}"),
            }
        };
        self.input_names.iter().map(name).collect()
    }
}

/// Replaces HTML and Markdown characters: MultiQC does not escape names, and renders descriptions as Markdown.
fn without_markup(text: &str) -> String {
    text.replace(['<', '>', '&', '"', '\'', '`', '\\', '[', ']'], "_")
}

/// Turns each dot before a letter into `-`, since MultiQC truncates names at extensions such as `.contigs` anywhere.
fn mask_extensions(name: &str) -> String {
    let next = name.chars().skip(1).chain([' ']);
    name.chars()
        .zip(next)
        .map(|(letter, next)| if letter == '.' && next.is_alphabetic() { '-' } else { letter })
        .collect()
}
