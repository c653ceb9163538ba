//! Passes a parser's records on, naming the nameless and knowing where in the input it is.

use std::fmt::Display;

use anyhow::{Error, Result};

use super::repeats::Repeats;
use super::warnings::Warning;
use super::{Context, Sink, Source};
use crate::printable;
use crate::sequence::Alphabet;

/// An error in the input, as opposed to one from the sink.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct BadInput(String);

pub(super) struct Recorder<'a> {
    source: &'a Source,
    pub context: Context<'a>,
    sink: &'a mut dyn Sink,
    /// Counts the records before the first one seen here, when reading does not start at the top.
    pub earlier_records: Option<&'a dyn Fn() -> Result<u64>>,
    skipped: u64,
    pub records: u64,
    name: Vec<u8>,
    is_open: bool,
    /// The letters of the record so far, from its very start.
    pub position: usize,
    repeats: Repeats,
}

impl<'a> Recorder<'a> {
    pub fn new(source: &'a Source, context: Context<'a>, sink: &'a mut dyn Sink) -> Self {
        Self {
            source,
            context,
            sink,
            earlier_records: None,
            skipped: 0,
            records: 0,
            name: Vec::new(),
            is_open: false,
            position: 0,
            repeats: Repeats::default(),
        }
    }

    #[inline]
    pub fn begin(&mut self, name: &[u8], origin: usize) -> Result<()> {
        self.end()?;
        self.records += 1;
        self.name.clear();
        self.name.extend_from_slice(name);
        if name.is_empty() {
            if let Some(count) = self.earlier_records.take() {
                self.skipped = count()?;
            }
            let number = self.skipped + self.records;
            self.name = format!("unnamed_{number}").into_bytes();
            self.context.warnings.add(Warning::Unnamed, || format!("{}, record {number}", self.source.label()));
        }
        (self.is_open, self.position) = (true, origin);
        self.sink.begin(&self.name, origin)
    }

    /// Has the current record's name checked for a repeat, by `check_names` at the latest.
    pub fn note_name(&mut self) {
        self.repeats.push(&self.name);
        if self.repeats.is_due() {
            self.check_names();
        }
    }

    pub fn check_names(&mut self) {
        self.repeats.check(|name| self.context.warnings.add(Warning::RepeatedName, || place_of(self.source, name)));
    }

    #[inline]
    pub fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if letters.is_empty() {
            return Ok(());
        }
        if !self.is_open {
            self.begin(&self.source.stem(), 0)?;
        }
        self.position += letters.len();
        self.sink.letters(letters)
    }

    #[inline]
    pub fn end(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_open) { self.sink.end() } else { Ok(()) }
    }

    pub fn warn(&self, warning: Warning) {
        self.context.warnings.add(warning, || self.place());
    }

    fn place(&self) -> String {
        match (self.is_open, self.records) {
            (true, _) => place_of(self.source, &self.name),
            (false, 0) => self.source.label(),
            (false, _) => format!("{}, after record {}", self.source.label(), printable::name(&self.name)),
        }
    }

    /// An error in the current record as a whole.
    pub fn fault(&self, cause: impl Display) -> Error {
        BadInput(format!("{}: {cause}", self.place())).into()
    }

    /// An error at the next letter.
    pub fn fault_here(&self, cause: impl Display) -> Error {
        if self.is_open { self.fault_at(self.position, cause) } else { self.fault(cause) }
    }

    fn fault_at(&self, position: usize, cause: impl Display) -> Error {
        BadInput(format!("{}, position {}: {cause}", self.place(), position + 1)).into()
    }

    /// The error for a byte that is not in the alphabet.
    pub fn foreign_letter(&self, byte: u8) -> Error {
        let is_dna = self.context.alphabet == Alphabet::Dna;
        let shown =
            if byte.is_ascii_graphic() { format!("'{}'", char::from(byte)) } else { format!("byte 0x{byte:02x}") };
        let remedy = match byte {
            b'>' => "a header must start on its own line; were files joined without a final newline?",
            0x1b => "the file has terminal colour codes; save it again without them",
            b'@' | b'+' => "a FASTQ record is incomplete, or FASTA and FASTQ are mixed in one file",
            _ if byte.is_ascii_alphabetic() => "if this is protein, use --alphabet protein",
            _ if byte.is_ascii_graphic() => "remove it, or use --alphabet text",
            _ => "the file may be damaged or binary; for arbitrary bytes use --alphabet text",
        };
        let alphabet = if is_dna { "DNA" } else { "protein" };
        self.fault_at(self.position, format_args!("{shown} is not a {alphabet} letter; {remedy}"))
    }
}

fn place_of(source: &Source, record: &[u8]) -> String {
    format!("{}, record {}", source.label(), printable::name(record))
}
