//! palfind for the page's worker: a client of the public library, as the command is. `src/protocol.ts` has the
//! shapes of its JSON.

mod failure;
mod host;
mod limits;
mod listing;
mod loaded;
mod row;
mod search;
mod tables;

use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use failure::Failure;
use listing::Listing;
use loaded::Loaded;
use search::Search;

/// The options, presets, fields and limits, from which the page is built.
#[wasm_bindgen]
pub fn tables() -> String {
    tables::all().to_string()
}

/// Whether the host's input has any hit under these options.
#[wasm_bindgen]
pub fn has_hits(options: &str) -> bool {
    search::has_hits(options)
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
                let (search, listing) = Search::run(name, options)?;
                Self { origin: Origin::Search(search.into()), listing }
            }
        })
    }

    pub fn summary(&self) -> String {
        let search = if let Origin::Search(search) = &self.origin { search.summary() } else { Value::Null };
        let columns: Vec<&str> = self.listing.fields.iter().map(|field| field.name()).collect();
        json!({ "columns": columns, "names": self.listing.names, "search": search }).to_string()
    }

    /// For each record its start, its end, and 1 if it is a circle.
    pub fn take_spans(&mut self) -> Vec<f64> {
        std::mem::take(&mut self.listing.spans)
    }

    /// For each hit, the number of its record.
    pub fn take_records(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.listing.records)
    }

    pub fn take_column(&mut self, number: usize) -> Vec<f64> {
        std::mem::take(&mut self.listing.columns[number])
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

    /// Gives the host the command's bytes.
    pub fn write(&self, format: &str) -> Result<(), Failure> {
        match &self.origin {
            Origin::Search(search) => search.write(format),
            Origin::Loaded(_) => Err(Failure::input("only a search's hits can be written")),
        }
    }
}
