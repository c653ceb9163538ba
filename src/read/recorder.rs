//! Passes records from a parser to a [`Sink`]. It names unnamed records, and tracks the position for error messages.

use std::fmt::Display;
use std::io::{self, Read};
use std::ops::Range;

use super::compression::EndMarkerPolicy;
use super::context::Context;
use super::decoding::decode;
use super::input::Input;
use super::line_counter::LineCounter;
use super::lookahead::Lookahead;
use super::name::{LONGEST_NAME, name_len};
use super::seen_names::SeenNames;
use super::text::advice::{self, BadLetter};
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::message::warning::WarningKind;
use crate::sequence::Alphabet;
use crate::sequence::original::Original;
use crate::sequence::sink::{PackedRecords, RecordHead, Share, Sink};

pub(crate) struct RecordEmitter<'a> {
    pub source: &'a Input,
    pub context: Context<'a>,
    sink: &'a mut dyn Sink,
    /// If reading starts in mid-file, counts the records before that point. Only called to number an unnamed record.
    pub count_earlier_records: Option<&'a dyn Fn() -> Result<u64>>,
    earlier_records: u64,
    pub records: u64,
    name: Vec<u8>,
    pub is_open: bool,
    /// The offset of the next letter in the current record, counting any letters that were skipped.
    pub position: usize,
    /// `None` in a worker thread, since the main thread's recorder checks for duplicate names.
    pub(super) seen_names: Option<SeenNames>,
    /// The current record as it was read, if the sink wants that. The parsers add what they know of it.
    pub original: Option<Original>,
}

impl<'a> RecordEmitter<'a> {
    pub fn new(source: &'a Input, context: Context<'a>, sink: &'a mut dyn Sink) -> Self {
        let (name, seen_names) = (Vec::new(), Some(SeenNames::default()));
        Self {
            source,
            context,
            original: sink.wants_originals().then(Original::default),
            sink,
            count_earlier_records: None,
            earlier_records: 0,
            records: 0,
            name,
            is_open: false,
            position: 0,
            seen_names,
        }
    }

    pub fn alphabet(&self) -> Alphabet {
        self.context.query.alphabet
    }

    /// Begins a record. `is_declared_circular` is true if it says that it is circular, or its header has a marker word.
    #[inline]
    pub fn begin(&mut self, name: &[u8], is_declared_circular: bool, record_len: Option<usize>) -> Result<()> {
        self.end()?;
        self.records += 1;
        self.name.clear();
        self.name.extend_from_slice(name);
        if name.is_empty() {
            if let Some(count) = self.count_earlier_records.take() {
                self.earlier_records = count()?;
            }
            let number = self.earlier_records + self.records;
            self.name = format!("unnamed_{number}").into_bytes();
            self.context.warnings.add(WarningKind::Unnamed, || format!("{}, record {number}", self.source.label()));
        }
        (self.is_open, self.position) = (true, 0);
        let is_circle = self.context.circles.is_circle(&self.name, is_declared_circular);
        self.sink.begin(RecordHead { name: &self.name, record_len, is_circle, ..RecordHead::default() })
    }

    /// Begins a record whose name is the first word of `title`, and queues that name for the duplicate check.
    pub fn begin_titled(&mut self, title: &[u8], is_declared_circular: bool) -> Result<()> {
        let title = title.trim_ascii_start();
        let name = &title[..name_len(title).unwrap_or(title.len())];
        if name.len() > LONGEST_NAME {
            return Err(self.bad_input_error("a record's name is longer than 64 KiB"));
        }
        self.begin(name, self.context.circles.has_marker(title) | is_declared_circular, None)?;
        self.queue_name_check();
        self.original.iter_mut().for_each(|original| original.description = title[name.len()..].to_vec());
        Ok(())
    }

    /// Passes on a whole, named FASTQ read. After a series of these calls, call [`Self::set_latest_name`].
    #[inline]
    pub fn whole_read(&mut self, name: &[u8], header: &[u8], letters: &[u8], quality: &[u8]) -> Result<()> {
        if self.original.is_some() || self.context.circles.may_have_circles() {
            self.begin(name, self.context.circles.has_marker(header), None)?;
            if let Some(original) = &mut self.original {
                (original.description, original.quality) = (header[name.len()..].to_vec(), quality.to_vec());
            }
            return self.letters(letters).and_then(|()| self.end());
        }
        self.records += 1;
        self.sink.record(name, letters)
    }

    /// Stores the name of the record that has just ended, for error messages. Fails if the search was cancelled.
    pub fn set_latest_name(&mut self, name: &[u8]) -> Result<()> {
        name.clone_into(&mut self.name);
        self.context.runtime.canceller.check()
    }

    /// Queues the current record's name for the duplicate check, which runs in [`Self::finish`] at the latest.
    pub fn queue_name_check(&mut self) {
        if self.seen_names.as_mut().is_some_and(|seen| seen.push(&self.name)) {
            self.check_names();
        }
    }

    fn check_names(&mut self) {
        if let Some(seen) = &mut self.seen_names {
            seen.check(|name| self.context.warnings.add(WarningKind::RepeatedName, || record_label(self.source, name)));
        }
    }

    /// Skips to the next range that the sink needs in a record of `len` letters. Returns it, or `None` at the end.
    pub fn next_needed_range(&mut self, len: usize) -> Result<Option<Range<usize>>> {
        self.context.runtime.canceller.check()?;
        let (position, remaining) = (self.position, len - self.position);
        let wanted = if self.original.is_some() { 0..remaining } else { self.sink.next_needed_range(remaining)? };
        self.position += wanted.start;
        Ok((self.position < len).then_some(self.position..position + wanted.end))
    }

    #[inline]
    pub fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.respelled_letters(letters, letters)
    }

    /// Passes on letters from a format in which lower case is no masking.
    pub fn unmasked_letters(&mut self, letters: &[u8]) -> Result<()> {
        self.respelled_letters(&letters.to_ascii_uppercase(), letters)
    }

    #[inline]
    fn respelled_letters(&mut self, letters: &[u8], as_read: &[u8]) -> Result<()> {
        if letters.is_empty() {
            return Ok(());
        }
        self.context.runtime.canceller.check()?;
        if !self.is_open {
            self.begin(&self.source.default_name(), false, None)?;
        }
        self.position += letters.len();
        if let Some(Err(error)) = self.original.as_mut().map(|original| original.push_letters(as_read)) {
            return Err(self.failure(SearchError::from(error).while_doing("cannot keep the sequence in TMPDIR")));
        }
        self.sink.letters(letters)
    }

    /// Lets the sink pack raw sequence lines from within a record directly. Returns the number of bytes consumed.
    #[inline]
    pub fn lines(&mut self, bytes: &[u8]) -> Result<usize> {
        if !self.is_open || self.position == 0 || self.original.is_some() {
            return Ok(0);
        }
        self.context.runtime.canceller.check()?;
        let (read, letters) = self.sink.lines(bytes)?;
        self.position += letters;
        Ok(read)
    }

    /// Passes on letters, and fails at the first that is not in the alphabet. With `are_accepted`, the caller has
    /// already checked them. `line` is their line number for the error message, if the format has lines.
    pub fn unchecked_letters(&mut self, letters: &[u8], are_accepted: bool, line: Option<u64>) -> Result<()> {
        let bad = if are_accepted { None } else { letters.iter().position(|&byte| !self.alphabet().accepts(byte)) };
        let (before, rest) = letters.split_at(bad.unwrap_or(letters.len()));
        self.letters(before)?;
        if rest.is_empty() { Ok(()) } else { Err(self.bad_letter(before, rest, line)) }
    }

    /// See [`Sink::share`].
    pub fn share(&mut self, share: Option<Share>) -> Result<()> {
        self.sink.share(share)
    }

    pub fn takes_packed_records(&self) -> bool {
        self.sink.takes_packed_records() && self.original.is_none() && !self.context.circles.may_have_circles()
    }

    /// Passes on the records that a worker has parsed. With `checks_names`, duplicate names get a warning.
    pub(super) fn packed_records(&mut self, packed: PackedRecords, checks_names: bool) -> Result<()> {
        let count = packed.names.len();
        for record in if checks_names { 0 } else { count.saturating_sub(1) }..count {
            packed.names.name(record).clone_into(&mut self.name);
            if checks_names {
                self.queue_name_check();
            }
        }
        self.records += count as u64;
        self.sink.packed_records(packed)
    }

    #[inline]
    pub fn end(&mut self) -> Result<()> {
        if !std::mem::take(&mut self.is_open) {
            return Ok(());
        }
        if let Some(original) = &mut self.original {
            self.sink.original(std::mem::take(original));
        }
        self.sink.end()
    }

    pub fn finish(&mut self) -> Result<()> {
        self.check_names();
        self.end()
    }

    pub fn warn(&self, kind: WarningKind) {
        self.context
            .warnings
            .add(kind, || if self.is_open { record_label(self.source, &self.name) } else { self.source.label() });
    }

    pub fn warn_of_record(&self, kind: WarningKind, name: &[u8]) {
        self.context.warnings.add(kind, || record_label(self.source, name));
    }

    /// Adds the input's name to an error, and the name of the current record, or else of the previous one.
    pub fn failure(&self, error: impl Into<SearchError>) -> SearchError {
        let error = error.into().in_input(self.source.label());
        match (self.is_open, self.records) {
            (true, _) => error.in_record(&self.name),
            (false, 0) => error,
            (false, _) => error.after_record(&self.name),
        }
    }

    /// Like [`Self::failure`], but also adds the position of the next letter if a record is open.
    pub fn failure_here(&self, error: io::Error) -> SearchError {
        if self.is_open { self.failure(error).at(self.position) } else { self.failure(error) }
    }

    pub fn bad_input_error(&self, cause: impl Display) -> SearchError {
        self.failure(SearchError::bad_input(cause))
    }

    /// The error for a text whose next byte is not in the alphabet.
    pub fn bad_letter_in(&self, text: &mut Lookahead) -> SearchError {
        let counter = text.take_line_counter().or_else(|| self.count_lines_of_file(text.offset()));
        // The advice depends on the letters that follow. A read error is ignored here, since the advice can do without.
        let _ = text.peek(advice::LOOKAHEAD);
        let before = counter.as_ref().map_or(&[][..], LineCounter::latest_bytes);
        self.bad_letter(before, text.buffered(), counter.as_ref().map(LineCounter::line))
    }

    /// Counts the lines before `offset` in the decompressed text by reading the file again. `None` for a stream.
    fn count_lines_of_file(&self, offset: u64) -> Option<LineCounter> {
        self.source.regular_file()?;
        let text = decode(Lookahead::new(self.source.open().ok()?.0), &EndMarkerPolicy::tolerant()).ok()?;
        let mut counter = LineCounter::default();
        io::copy(&mut text.take(offset), &mut counter).ok().map(|_| counter)
    }

    fn bad_letter(&self, before: &[u8], rest: &[u8], line: Option<u64>) -> SearchError {
        let letter = BadLetter { before, rest, line, position: self.position };
        self.bad_input_error(letter.message(self.context.query)).at(self.position)
    }

    /// Called for a record that declares itself protein. Fails if the search is for DNA.
    pub fn check_protein_allowed(&self) -> Result<()> {
        match self.alphabet() {
            Alphabet::Dna => Err(self.bad_input_error(format_args!(
                "this is a protein record; {}",
                advice::use_protein(self.context.query)
            ))),
            _ => Ok(()),
        }
    }
}

fn record_label(source: &Input, record: &[u8]) -> String {
    format!("{}, record {}", source.label(), printable::name(record))
}
