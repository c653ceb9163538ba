//! The counts of a run, and the JSON file that reports them.

use std::iter::Sum;

use serde_json::{Value, json};

use crate::printable;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub records: u64,
    pub bases: u64,
    pub bases_cut: u64,
    pub hits: u64,
}

impl<'a> Sum<&'a Totals> for Totals {
    fn sum<I: Iterator<Item = &'a Totals>>(files: I) -> Self {
        files.fold(Self::default(), |sum, file| Self {
            records: sum.records + file.records,
            bases: sum.bases + file.bases,
            bases_cut: sum.bases_cut + file.bases_cut,
            hits: sum.hits + file.hits,
        })
    }
}

/// `names` and `files` have an entry for each input.
pub(crate) fn summary_json<'a>(parameters: Value, names: impl Iterator<Item = &'a [u8]>, files: &[Totals]) -> String {
    let file = |(name, totals): (&[u8], &Totals)| {
        json!({
            "file": printable::decode(name),
            "records": totals.records,
            "bases": totals.bases,
            "bases_cut": totals.bases_cut,
            "hits": totals.hits,
            "hits_per_mb": totals.hits as f64 * 1e6 / totals.bases.max(1) as f64,
        })
    };
    let files: Vec<Value> = names.zip(files).map(file).collect();
    format!("{:#}\n", json!({ "version": env!("CARGO_PKG_VERSION"), "parameters": parameters, "files": files }))
}
