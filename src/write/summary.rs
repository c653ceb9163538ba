//! The JSON files that report a run.

use serde_json::{Map, Value, json};

use crate::message::printable;
use crate::read::Input;
use crate::results::report::{Report, Totals};

fn counts(totals: &Totals) -> Map<String, Value> {
    let always = [
        ("records", json!(totals.records)),
        ("bases", json!(totals.bases)),
        ("bases_cut", json!(totals.bases_cut)),
        ("hits", json!(totals.hits)),
        ("hits_per_mb", json!(totals.hits as f64 * 1e6 / totals.bases.max(1) as f64)),
    ];
    let chance = [
        ("expected_hits", totals.expected_hits()),
        ("expected_sd", totals.expected_sd()),
        ("enrichment", totals.enrichment()),
    ];
    let chance =
        chance.into_iter().filter(|_| !totals.shuffled_hits.is_empty()).map(|(name, value)| (name, json!(value)));
    always.into_iter().chain(chance).map(|(name, value)| (name.to_owned(), value)).collect()
}

pub(crate) fn summary_json(parameters: Value, inputs: &[Input], report: &Report) -> String {
    let file = |(input, totals): (&Input, &Totals)| {
        [("file".to_owned(), json!(printable::decode(input.name())))]
            .into_iter()
            .chain(counts(totals))
            .collect::<Value>()
    };
    let files: Vec<Value> = inputs.iter().zip(report.inputs()).map(file).collect();
    format!("{:#}\n", json!({ "version": env!("CARGO_PKG_VERSION"), "parameters": parameters, "files": files }))
}

/// MultiQC's custom content: a table with a row for each input. `mode` holds nothing of the user's.
pub(crate) fn multiqc_json(mode: &str, inputs: &[Input], report: &Report) -> String {
    const COLUMNS: [(&str, &str, &str, u8); 8] = [
        ("records", "Records", "Records or regions searched", 0),
        ("bases", "Bases", "Symbols read", 0),
        ("bases_cut", "Cut out", "Symbols cut out as gaps or masked", 0),
        ("hits", "Hits", "Rows reported", 0),
        ("hits_per_mb", "Hits per Mb", "Rows for each million symbols", 2),
        ("expected_hits", "Expected", "Mean hits of the shuffled copies", 1),
        ("expected_sd", "Expected SD", "Their standard deviation", 1),
        ("enrichment", "Enrichment", "Hits over expected hits", 2),
    ];
    let mut data = Map::new();
    for (input, totals) in inputs.iter().zip(report.inputs()) {
        // MultiQC puts sample names into its page as they are.
        let name = input.label().replace(['<', '>', '&', '"', '\'', '`', '\\'], "_");
        let mut names = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name} ({number})")));
        let mut counts = counts(totals);
        counts.retain(|_, value| !value.is_null());
        data.insert(names.find(|name| !data.contains_key(name)).unwrap_or_default(), counts.into());
    }
    let columns = COLUMNS.iter().filter(|(key, ..)| data.values().any(|counts| counts.get(key).is_some()));
    let headers: Value = columns
        .map(|(key, title, description, decimals)| {
            (*key, json!({ "title": title, "description": description, "format": format!("{{:,.{decimals}f}}") }))
        })
        .collect();
    let content = json!({
        "id": "palfind",
        "section_name": "palfind",
        "description": mode,
        "plot_type": "table",
        "pconfig": { "id": "palfind_table", "title": "palfind: hits" },
        "headers": headers,
        "data": data,
    });
    format!("{content:#}\n")
}
