//! Parses FASTA, and the headers and sequence lines of FASTQ. Lines are streamed, so they can have any length.

use std::io::{self, BufRead};

use super::advice::is_vendor_notation;
use super::letters::{LetterScanner, MAX_SLICE_LEN, find_break, is_break};
use super::split::read_line;
use crate::message::error::Result;
use crate::message::warning::WarningKind;
use crate::read::circles::CircularRecords;
use crate::read::lookahead::Lookahead;
use crate::read::name::{LONGEST_NAME, NO_BREAK_SPACE, name_len};
use crate::read::recorder::RecordEmitter;
use crate::sequence::Alphabet;

pub(crate) const BOM: &[u8] = b"\xef\xbb\xbf";

pub(in crate::read) const GFF_SIGNATURE: &[u8] = b"##gff-version";

/// First lines that look like comments but identify a file format. The longest must come first: it sets the peek size.
const FORMAT_SIGNATURES: [&[u8]; 5] = [b"##fileformat=VCF", GFF_SIGNATURE, b"##maf", b"# STOCKHOLM", b"#NEXUS"];

/// Bytes peeked at the start of a record's sequence to detect oligo vendors' notation, such as `rGrCrA`.
const NOTATION_LOOKAHEAD: usize = 256;

pub(crate) struct Parser<'a, 'b, 'c> {
    pub(super) input: &'a mut Lookahead<'b>,
    pub(super) recorder: &'a mut RecordEmitter<'c>,
    pub(super) letters: LetterScanner,
    name: Vec<u8>,
    /// Set only in input without a header, to make each line a record (`per_line`) or to warn that lines are joined.
    lines: Option<LineNumbers>,
    /// Whether the text so far ends outside any header or comment.
    pub ended_in_sequence: bool,
}

/// Line numbers, from 1.
struct LineNumbers {
    current: u64,
    /// The last line that had letters, or 0 if none has.
    last_with_letters: u64,
    /// Whether the start of the input shows no second line.
    is_one_line: bool,
}

impl<'a, 'b, 'c> Parser<'a, 'b, 'c> {
    pub fn new(input: &'a mut Lookahead<'b>, recorder: &'a mut RecordEmitter<'c>) -> Self {
        let letters = LetterScanner::new(recorder.alphabet(), recorder.context.runtime.level);
        Self { input, recorder, letters, name: Vec::new(), lines: None, ended_in_sequence: true }
    }

    /// Reads FASTA to the end of the input, and leaves the last record open.
    pub fn fasta(&mut self) -> Result<()> {
        while self.sequence_until(b'>')? {
            self.lines = None;
            self.header()?;
            self.recorder.queue_name_check();
        }
        Ok(())
    }

    /// Like [`Self::fasta`], for input that does not begin with a header. `skipped_lines` offsets the line numbers.
    pub fn bare(&mut self, skipped_lines: Option<u64>) -> Result<()> {
        let is_one_line = find_break(self.input.buffered().trim_ascii()).is_none();
        self.lines =
            skipped_lines.map(|skipped| LineNumbers { current: skipped + 1, last_with_letters: 0, is_one_line });
        self.fasta()
    }

    /// Reads up to the next header, and leaves the record open. The first record of a file may have no header.
    pub fn one_record(&mut self) -> Result<()> {
        if self.input.peek(1).map_err(|error| self.recorder.failure(error))?.starts_with(b">") {
            self.header()?;
            self.recorder.queue_name_check();
        } else if !self.recorder.context.query.per_line {
            self.lines = Some(LineNumbers { current: 1, last_with_letters: 0, is_one_line: false });
        }
        self.sequence_until(b'>').map(drop)
    }

    /// Reads a header line, starting at its `>` or `@`, and begins its record.
    pub(super) fn header(&mut self) -> Result<()> {
        self.recorder.end()?;
        self.ended_in_sequence = false;
        read_name(self.input, &mut self.name).map_err(|error| self.recorder.failure(error))?;
        let (circles, mut description) = (self.recorder.context.circles, Vec::new());
        let is_marked = match self.recorder.original {
            Some(_) => read_line(self.input, &mut description, usize::MAX).map(|()| circles.has_marker(&description)),
            None => is_description_marked(self.input, circles),
        };
        self.recorder.begin(&self.name, is_marked.map_err(|error| self.recorder.failure(error))?, None)?;
        if let Some(original) = &mut self.recorder.original {
            original.description = description;
        }
        skip_line(self.input).map_err(|error| self.recorder.failure(error))
    }

    /// Reads sequence lines. Returns true at a line that starts with `marker`, and false at the end.
    pub fn sequence_until(&mut self, marker: u8) -> Result<bool> {
        let alphabet = self.recorder.alphabet();
        let is_text = alphabet == Alphabet::Text;
        let (mut at_line_start, mut after_letter) = (true, false);
        loop {
            let mut bytes = self.input.peek(BOM.len()).map_err(|error| self.recorder.failure_here(error))?;
            let Some(&first) = bytes.first() else { return Ok(false) };
            if at_line_start && first == marker {
                return Ok(true);
            }
            if at_line_start && is_comment(first, alphabet) {
                self.ended_in_sequence = false;
                skip_line(self.input).map_err(|error| self.recorder.failure_here(error))?;
                continue;
            }
            // A byte-order mark begins a concatenated file, and so a new line, even if no line break came before it.
            if bytes.starts_with(BOM) && (at_line_start || !is_text) {
                (at_line_start, after_letter, self.ended_in_sequence) = (true, false, false);
                self.input.consume(BOM.len());
                continue;
            }
            self.ended_in_sequence = true;
            if let Some(lines) = &mut self.lines {
                if is_break(first) {
                    let len = 1 + usize::from(bytes.starts_with(b"\r\n"));
                    (lines.current, at_line_start, after_letter) = (lines.current + 1, true, false);
                    self.input.consume(len);
                    continue;
                }
                bytes = &bytes[..bytes.len().min(MAX_SLICE_LEN)];
                bytes = &bytes[..find_break(bytes).unwrap_or(bytes.len())];
                let is_layout = !is_text && (space_len(bytes).is_some() || first.is_ascii_digit());
                if lines.last_with_letters != lines.current && !is_layout {
                    let is_first = std::mem::replace(&mut lines.last_with_letters, lines.current) == 0;
                    if is_first && lines.is_one_line && self.recorder.context.query.keeps_name_of_one_line() {
                        self.recorder.begin(&self.recorder.source.default_name(), false, None)?;
                    } else if self.recorder.context.query.per_line {
                        self.recorder.begin(format!("line_{}", lines.current).as_bytes(), false, None)?;
                    } else if !is_first {
                        self.recorder.warn(WarningKind::JoinedLines);
                        self.lines = None;
                    }
                }
            }
            if let read @ 1.. = self.recorder.lines(bytes)? {
                at_line_start = is_break(bytes[read - 1]);
                after_letter = !at_line_start;
                self.input.consume(read);
                self.input.top_up();
                continue;
            }
            let (read, letters) = self.letters.take_letters(bytes);
            if read > 0 {
                at_line_start = is_break(bytes[read - 1]);
                after_letter = !at_line_start;
                let is_first_line = self.recorder.position == 0 && !letters.is_empty();
                self.recorder.letters(letters)?;
                if is_first_line && alphabet == Alphabet::Dna && marker == b'>' {
                    self.check_notation()?;
                }
                self.input.consume(read);
            } else if let Some(len) = space_len(bytes) {
                after_letter = false;
                self.input.consume(len);
            } else if first.is_ascii_digit() && !after_letter {
                at_line_start = false;
                self.recorder.warn(WarningKind::Digits);
                self.input
                    .skip_while(|byte| byte.is_ascii_digit())
                    .map_err(|error| self.recorder.failure_here(error))?;
            } else {
                return Err(self.recorder.bad_letter_in(self.input));
            }
        }
    }

    fn check_notation(&mut self) -> Result<()> {
        let bytes = self.input.peek(NOTATION_LOOKAHEAD).map_err(|error| self.recorder.failure_here(error))?;
        let bytes = &bytes[bytes.iter().take_while(|&&byte| is_break(byte)).count()..bytes.len()];
        let bytes = &bytes[..bytes.len().min(NOTATION_LOOKAHEAD / 2)];
        if is_vendor_notation(&bytes[..find_break(bytes).unwrap_or(bytes.len())]) {
            self.recorder.warn(WarningKind::VendorNotation);
        }
        Ok(())
    }
}

#[inline]
fn is_comment(first: u8, alphabet: Alphabet) -> bool {
    first == b';' || (first == b'#' && alphabet != Alphabet::Text)
}

/// Returns whether the rest of a header has a word that marks a circle. Reads nothing if the user gave no such words.
fn is_description_marked(input: &mut Lookahead, circles: &CircularRecords) -> io::Result<bool> {
    let (longest, mut word, mut is_marked) = (circles.longest_word(), Vec::new(), false);
    if longest == 0 {
        return Ok(false);
    }
    input.consume_until(find_break, |part| {
        for &byte in part {
            if byte.is_ascii_whitespace() {
                is_marked |= circles.has_marker(&word);
                word.clear();
            } else if word.len() <= longest {
                word.push(byte);
            }
        }
    })?;
    Ok(is_marked | circles.has_marker(&word))
}

/// The length in bytes of the white-space character at the start of `bytes`, if any. Line breaks do not count. A lone
/// 0xA0 is a no-break space in legacy code pages.
#[inline]
pub(super) fn space_len(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b' ' | b'\t' | 0x0b | 0x0c | 0xa0, ..] => Some(1),
        _ => bytes.starts_with(NO_BREAK_SPACE).then_some(NO_BREAK_SPACE.len()),
    }
}

/// Reads the name from a header line. The next byte must be the `>` or `@`.
fn read_name(input: &mut Lookahead, name: &mut Vec<u8>) -> io::Result<()> {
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
pub(in crate::read) fn skip_line(input: &mut Lookahead) -> io::Result<()> {
    input.consume_until(find_break, |_| ())
}

/// Consumes a byte-order mark if one comes next, and returns whether it did.
pub(super) fn skip_byte_order_mark(input: &mut Lookahead) -> io::Result<bool> {
    let has_mark = input.peek(BOM.len())?.starts_with(BOM);
    input.consume(if has_mark { BOM.len() } else { 0 });
    Ok(has_mark)
}

/// Consumes blank lines, comment lines and byte-order marks, and returns the number of lines. With the text alphabet,
/// spaces are symbols and are not skipped. It stops at any line in [`FORMAT_SIGNATURES`].
pub(crate) fn skip_blank_lines(input: &mut Lookahead, alphabet: Alphabet) -> io::Result<u64> {
    let mut lines = 0;
    loop {
        let wanted = if input.peek(1)?.starts_with(b"#") { FORMAT_SIGNATURES[0].len() } else { BOM.len() };
        let bytes = input.peek(wanted)?;
        let len = match (bytes.first(), space_len(bytes)) {
            (Some(&first), _)
                if is_comment(first, alphabet) && !FORMAT_SIGNATURES.iter().any(|start| bytes.starts_with(start)) =>
            {
                skip_line(input).map(|()| 0)?
            }
            (Some(b'\n' | b'\r'), _) => {
                lines += 1;
                1 + usize::from(bytes.starts_with(b"\r\n"))
            }
            (_, Some(len)) if alphabet != Alphabet::Text => len,
            _ if bytes.starts_with(BOM) => BOM.len(),
            _ => return Ok(lines),
        };
        input.consume(len);
    }
}
