//! palfind for the page's worker: a client of the public library, as the command is. `src/protocol.ts` has the
//! shapes of its JSON.

mod download;
mod failure;
mod features;
mod host;
mod limits;
mod listing;
mod loaded;
mod options;
mod row;
mod search;
mod tables;
mod trials;

use std::mem::take;

use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use failure::Failure;
use features::Feature;
use listing::Listing;
use loaded::Loaded;
use options::Flags;
use search::Search;

/// The options, presets, fields and limits, from which the page is built.
#[wasm_bindgen]
pub fn tables() -> String {
    tables::all().to_string()
}

/// Fails if no input could be searched with these options.
#[wasm_bindgen]
pub fn check(options: &str) -> Result<(), Failure> {
    Flags::parse(options)?.searcher().map(drop)
}

/// Whether the host's input has any hit under these options.
#[wasm_bindgen]
pub fn has_hits(options: &str) -> bool {
    Flags::parse(options).and_then(|flags| trials::has_hits(&flags)).unwrap_or(false)
}

/// Whether the host's input starts with records of which one has more than `length` bases.
#[wasm_bindgen]
pub fn has_longer_record(options: &str, length: usize) -> bool {
    Flags::parse(options).and_then(|flags| trials::has_longer_record(&flags, length)).unwrap_or(false)
}

enum Origin {
    Search(Box<Search>),
    Loaded(Loaded),
}

/// The hits of the host's input.
#[wasm_bindgen]
pub struct Run {
    origin: Origin,
    listing: Listing,
}

#[wasm_bindgen]
impl Run {
    /// Searches the input, or reads it if it is the command's output.
    pub fn open(name: &str, options: &str) -> Result<Run, Failure> {
        limits::check_file()?;
        Ok(match loaded::format_of_input()? {
            Some(format) => {
                let (loaded, listing) = Loaded::read(name, format)?;
                Self { origin: Origin::Loaded(loaded), listing }
            }
            None => {
                let (search, listing) = Search::run(name, &Flags::parse(options)?)?;
                Self { origin: Origin::Search(search.into()), listing }
            }
        })
    }

    pub fn summary(&self) -> String {
        let (search, has_lengths) = match &self.origin {
            Origin::Search(search) => (search.summary(), true),
            Origin::Loaded(loaded) => (Value::Null, loaded.has_lengths),
        };
        json!({
            "hitColumns": self.listing.hit_columns.iter().map(|(field, _)| field.name()).collect::<Value>(),
            "recordColumns": self.listing.record_columns.iter().map(|(column, _)| column.name()).collect::<Value>(),
            "hasLengths": has_lengths,
            "search": search,
        })
        .to_string()
    }

    pub fn take_names(&mut self) -> String {
        take(&mut self.listing.names)
    }

    pub fn take_spans(&mut self) -> Vec<f64> {
        take(&mut self.listing.spans)
    }

    pub fn take_best_hits(&mut self) -> Vec<i32> {
        take(&mut self.listing.best_hits)
    }

    pub fn take_record_column(&mut self, number: usize) -> Vec<f64> {
        take(&mut self.listing.record_columns[number].1)
    }

    pub fn take_records(&mut self) -> Vec<u32> {
        take(&mut self.listing.records)
    }

    pub fn take_hit_column(&mut self, number: usize) -> Vec<f64> {
        take(&mut self.listing.hit_columns[number].1)
    }

    /// Every field of one hit, as text.
    pub fn detail(&self, hit: usize) -> String {
        let row = match &self.origin {
            Origin::Search(search) => search.row(hit),
            Origin::Loaded(loaded) => loaded.row(hit),
        };
        row.into_iter().map(|(field, text)| (field.name(), text)).collect::<Value>().to_string()
    }

    /// Empty where the sequence is not known.
    pub fn letters(&self, record: usize, start: usize, end: usize) -> String {
        if let Origin::Search(search) = &self.origin { search.letters(record, start..end) } else { String::new() }
    }

    pub fn features(&self, record: usize) -> String {
        let all = if let Origin::Search(search) = &self.origin { search.features(record) } else { Vec::new() };
        all.iter().map(Feature::json).collect::<Value>().to_string()
    }

    /// Gives the host the command's bytes, and returns the file's ending and any warnings.
    pub fn write(&self, kind: &str) -> Result<String, Failure> {
        let Origin::Search(search) = &self.origin else {
            return Err(Failure::input("only a search's hits can be written"));
        };
        let written = search.write(kind)?;
        Ok(json!({ "ending": written.ending, "warnings": written.warnings }).to_string())
    }
}
