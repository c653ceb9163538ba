//! FASTA, and the headers and sequence lines that FASTQ shares with it. No line is ever held whole.

use std::io::{self, BufRead};

use anyhow::Result;

use super::letters::{Letters, find_break, is_break};
use super::lookahead::Lookahead;
use super::recorder::Recorder;
use super::warnings::Warning;
use crate::sequence::Alphabet;

pub(super) const BOM: &[u8] = b"\xef\xbb\xbf";
const NO_BREAK_SPACE: &[u8] = b"\xc2\xa0";
pub(super) const LONGEST_NAME: usize = 1 << 16;

pub(super) struct Parser<'a> {
    pub input: Lookahead<'a>,
    pub recorder: Recorder<'a>,
    pub letters: Letters,
    name: Vec<u8>,
}

impl<'a> Parser<'a> {
    pub fn new(input: Lookahead<'a>, recorder: Recorder<'a>) -> Self {
        let letters = Letters::new(recorder.context.alphabet, recorder.context.level);
        Self { input, recorder, letters, name: Vec::new() }
    }

    /// Reads to the end, and returns the number of records.
    pub fn fasta(&mut self) -> Result<u64> {
        while self.sequence_until(b'>')? {
            self.header()?;
            self.recorder.note_name();
        }
        self.recorder.check_names();
        self.recorder.end()?;
        Ok(self.recorder.records)
    }

    /// Reads a header line from its marker on, and begins its record.
    pub fn header(&mut self) -> Result<()> {
        self.recorder.end()?;
        read_name(&mut self.input, &mut self.name).map_err(|error| self.recorder.fault(error))?;
        self.recorder.begin(&self.name, 0)?;
        skip_line(&mut self.input).map_err(|error| self.recorder.fault(error))
    }

    /// Reads sequence lines. Returns true at a line that starts with `marker`, and false at the end.
    pub fn sequence_until(&mut self, marker: u8) -> Result<bool> {
        let is_text = self.recorder.context.alphabet == Alphabet::Text;
        let (mut at_line_start, mut after_letter) = (true, false);
        loop {
            let bytes = self.input.peek(BOM.len()).map_err(|error| self.recorder.fault_here(error))?;
            let Some(&first) = bytes.first() else { return Ok(false) };
            if at_line_start && first == marker {
                return Ok(true);
            }
            if at_line_start && first == b';' {
                skip_line(&mut self.input).map_err(|error| self.recorder.fault_here(error))?;
                continue;
            }
            // A byte-order mark begins a file, and so a line, even if the file before had no final newline.
            if bytes.starts_with(BOM) && (at_line_start || !is_text) {
                (at_line_start, after_letter) = (true, false);
                self.input.consume(BOM.len());
                continue;
            }
            let (read, letters) = self.letters.take(bytes);
            if read > 0 {
                at_line_start = is_break(bytes[read - 1]);
                after_letter = !at_line_start;
                self.recorder.letters(letters)?;
                self.input.consume(read);
            } else if let Some(len) = space_len(bytes) {
                after_letter = false;
                self.input.consume(len);
            } else if first.is_ascii_digit() && !after_letter {
                at_line_start = false;
                self.recorder.warn(Warning::Digits);
                self.input.skip_while(|byte| byte.is_ascii_digit()).map_err(|error| self.recorder.fault_here(error))?;
            } else {
                return Err(self.recorder.foreign_letter(first));
            }
        }
    }
}

/// The length of the space that these bytes begin with. A lone 0xA0 is a no-break space in the legacy
/// code pages.
#[inline]
pub(super) fn space_len(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b' ' | b'\t' | 0x0b | 0x0c | 0xa0, ..] => Some(1),
        _ => bytes.starts_with(NO_BREAK_SPACE).then_some(NO_BREAK_SPACE.len()),
    }
}

/// The length of the name that these bytes begin with, if it ends in them.
#[inline]
pub(super) fn name_len(bytes: &[u8]) -> Option<usize> {
    let ends_name = |at: usize| matches!(bytes[at], b'\t'..=b'\r' | b' ') || bytes[at..].starts_with(NO_BREAK_SPACE);
    (0..bytes.len()).find(|&at| !bytes[at].is_ascii_graphic() && ends_name(at))
}

/// Reads the name of a header whose marker is the next byte.
pub(super) fn read_name(input: &mut Lookahead, name: &mut Vec<u8>) -> io::Result<()> {
    input.consume(1);
    while let Some(len) = space_len(input.peek(NO_BREAK_SPACE.len())?) {
        input.consume(len);
    }
    name.clear();
    loop {
        let bytes = input.peek(NO_BREAK_SPACE.len())?;
        let end = name_len(bytes).or((bytes.len() < NO_BREAK_SPACE.len()).then_some(bytes.len()));
        // The last byte could be half of a no-break space.
        let len = end.unwrap_or_else(|| bytes.len() - 1);
        if name.len() + len > LONGEST_NAME {
            return Err(io::Error::other(
                "a record's name is longer than 64 KiB; is a line break missing after the header?",
            ));
        }
        name.extend_from_slice(&bytes[..len]);
        input.consume(len);
        if end.is_some() {
            return Ok(());
        }
    }
}

/// Consumes the rest of a line, but not its line break.
#[inline]
pub(super) fn skip_line(input: &mut Lookahead) -> io::Result<()> {
    input.consume_until(find_break, |_| ())
}

/// Consumes blank lines, comment lines and byte-order marks. In text, spaces are not blank.
pub(super) fn skip_blank_lines(input: &mut Lookahead, alphabet: Alphabet) -> io::Result<()> {
    loop {
        let bytes = input.peek(BOM.len())?;
        match (bytes.first(), space_len(bytes)) {
            (Some(b';'), _) => skip_line(input)?,
            (Some(b'\n' | b'\r'), _) => input.consume(1),
            (_, Some(len)) if alphabet != Alphabet::Text => input.consume(len),
            _ if bytes.starts_with(BOM) => input.consume(BOM.len()),
            _ => return Ok(()),
        }
    }
}
