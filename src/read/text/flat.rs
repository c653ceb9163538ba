//! GenBank and EMBL flat files. The sequence is streamed, and features are skipped unless the record is written back. The LOCUS or ID line is parsed
//! leniently, since plasmid editors and annotation programs rarely follow the specification.

use std::io::{self, BufRead};

use super::flat_annotation::AnnotationLines;
use super::flat_header::Header;
use super::flat_start::{Dialect, begins_with_word, record_dialect, section_dialect, with_plain_spaces};
use super::letters::is_break;
use super::parser::{skip_byte_order_mark, skip_line, space_len};
use super::split::{is_sequence_line, read_line};
use crate::message::error::Result;
use crate::message::printable::{self, pluralize};
use crate::message::warning::WarningKind;
use crate::read::lookahead::Lookahead;
use crate::read::name::LONGEST_NAME;
use crate::read::recorder::RecordEmitter;
use crate::sequence::Alphabet;

/// The number of letters that are buffered before they are passed to the recorder.
const LETTERS_PER_FLUSH: usize = 1 << 14;

/// Bytes peeked to recognise a line's keyword: enough even if two-byte no-break spaces follow the keyword.
const KEYWORD_LOOKAHEAD: usize = 8;

struct Reader<'a, 'b, 'c> {
    input: &'a mut Lookahead<'b>,
    recorder: &'a mut RecordEmitter<'c>,
    /// What each byte of a sequence line becomes: a letter, [`SKIPPED_BYTE`] or [`BAD_LETTER`].
    translation: [u16; 256],
    line: Vec<u8>,
    /// The smallest indent so far of the record's lines after the first. It is 0 except in text pasted from a web page.
    margin: usize,
    /// Whether any record so far had a LOCUS or ID line. If so, a later record without one is damaged.
    has_locus_or_id: bool,
    /// The current record's lines above its sequence, if the record is written back.
    annotation: Option<AnnotationLines>,
}

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let translation = std::array::from_fn(|byte| translate_byte(byte as u8, recorder.alphabet()));
    let mut reader =
        Reader { input, recorder, translation, line: Vec::new(), margin: 0, has_locus_or_id: false, annotation: None };
    while let Some(dialect) = reader.find_record()? {
        reader.record(dialect)?;
    }
    Ok(())
}

impl Reader<'_, '_, '_> {
    /// Skips to the next non-empty line and past its margin, and returns the buffered bytes: none at the end of input.
    fn line_start(&mut self) -> Result<&[u8]> {
        let mut advance = || {
            while skip_byte_order_mark(self.input)? || self.input.peek(1)?.first().is_some_and(|&byte| is_break(byte)) {
                self.input.skip_while(is_break)?;
                let mut indent = 0;
                while indent < self.margin
                    && let Some(len) = space_len(self.input.peek(2)?)
                {
                    self.input.consume(len);
                    indent += 1;
                }
                if self.input.peek(1)?.first().is_some_and(|&byte| !is_break(byte)) {
                    self.margin = indent;
                }
            }
            self.input.peek(KEYWORD_LOOKAHEAD).map(drop)
        };
        advance().map_err(|error| self.recorder.failure_here(error))?;
        Ok(self.input.buffered())
    }

    /// Reads a line into `self.line`, truncated to [`LONGEST_NAME`] bytes and with no-break spaces made plain.
    fn read_line(&mut self) -> Result<()> {
        read_line(self.input, &mut self.line, LONGEST_NAME).map_err(|error| self.recorder.failure_here(error))?;
        if !self.line.is_ascii() {
            self.line = with_plain_spaces(&self.line);
        }
        Ok(())
    }

    /// Reads the first line of the next record. It skips banners, comments and the text of a web page, but nothing that
    /// could be sequence.
    fn find_record(&mut self) -> Result<Option<Dialect>> {
        let mut has_skipped_text = false;
        while !self.line_start()?.is_empty() {
            self.read_line()?;
            let (is_last, text) = (self.input.buffered().is_empty(), self.line.trim_ascii());
            self.has_locus_or_id |= record_dialect(text).is_some();
            if let Some(dialect) = record_dialect(text).or(section_dialect(text).filter(|_| !self.has_locus_or_id)) {
                return Ok(Some(dialect));
            }
            let begins = |starts: &[&str]| starts.iter().any(|start| text.starts_with(start.as_bytes()));
            if text.is_empty() || begins(&["#", ";", "//", "XX", "CC", "\x1a"]) {
                continue;
            }
            let is_cut_short = is_last && (b"LOCUS".starts_with(text) || b"ID".starts_with(text));
            let has_sequence = text.contains(&0) || is_sequence_line(text, self.recorder.alphabet());
            if begins(&[">", "ORIGIN", "SQ   "]) || is_cut_short || (has_sequence && self.recorder.records > 0) {
                return Err(self.recorder.bad_input_error(format_args!(
                    "'{}' is in no GenBank or EMBL record; the file is cut short, or was joined to another kind, \
                     which must be given apart",
                    printable::name(text)
                )));
            }
            has_skipped_text = true;
        }
        if has_skipped_text {
            self.recorder.warn(WarningKind::TextAfterRecords);
        }
        Ok(None)
    }

    fn record(&mut self, dialect: Dialect) -> Result<()> {
        self.margin = usize::MAX;
        let (is_embl, first_line) = (dialect == Dialect::Embl, self.line.trim_ascii_start());
        let mut header = Header::new(is_embl, if self.has_locus_or_id { &self.line } else { b"" });
        let begins_sequence = first_line.starts_with(b"ORIGIN") || first_line.starts_with(b"SQ");
        self.annotation = self.recorder.original.as_ref().map(|_| AnnotationLines::new(is_embl));
        if let Some(annotation) = self.annotation.as_mut().filter(|_| !self.has_locus_or_id && !begins_sequence) {
            annotation.add(first_line);
        }
        let (has_sequence, is_marked) =
            if begins_sequence { (true, false) } else { self.read_header(&mut header, dialect)? };
        let (stated, accession) = (header.first_line_fields(), header.accession());
        let default_name = self.recorder.source.default_name();
        let names = [accession.as_deref().unwrap_or_default(), stated.name, &header.entry_name];
        let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or(&default_name);
        let is_circular = stated.is_circular | is_marked;
        let format = if is_embl { "EMBL" } else { "GenBank" };

        // If the name runs into the length, the letters are held back until their count shows where the name ends.
        let mut held = (stated.is_fused && accession.is_none()).then(Vec::new);
        if held.is_none() {
            self.begin(name, is_circular, stated.is_protein)?;
        }
        let (len, has_bad_letter) = if has_sequence { self.read_sequence(held.as_mut())? } else { (0, false) };
        let unfused = stated.name.strip_suffix(len.to_string().as_bytes()).filter(|_| stated.is_fused);
        if let Some(letters) = held {
            self.begin(unfused.unwrap_or(name), is_circular, stated.is_protein)?;
            self.recorder.unmasked_letters(&letters)?;
        }
        if let Some((original, annotation)) = self.recorder.original.as_mut().zip(self.annotation.take()) {
            annotation.store(&header.first_line, original);
        }
        if has_bad_letter {
            return Err(self.recorder.bad_letter_in(self.input));
        }

        let is_closed = self.line_start()?.starts_with(b"/");
        let has_wrong_len = stated.len.is_some_and(|stated| stated != len) || (stated.is_fused && unfused.is_none());
        if len == 0 && ((is_closed && stated.len != Some(0)) || header.has_contigs) {
            let what = if header.has_contigs { ", only the names of its parts" } else { "" };
            return Err(self.recorder.bad_input_error(format_args!(
                "this {format} record has no sequence{what}; download it in full, or as FASTA"
            )));
        }
        if !is_closed && (len == 0 || (has_wrong_len && stated.len.is_none_or(|stated| len < stated))) {
            let of_stated =
                stated.len.map_or_else(String::new, |stated| format!(" of {}", printable::with_commas(stated as u64)));
            let has = if len == 0 { "no sequence".to_owned() } else { pluralize(len as u64, "letter") + &of_stated };
            return Err(self.recorder.bad_input_error(format_args!(
                "this {format} record is cut short (truncated), with {has} and no closing //; copy or download the file again"
            )));
        }
        if has_wrong_len {
            self.recorder.warn(WarningKind::WrongLength);
        }
        if is_closed {
            self.input.skip_while(|byte| byte == b'/').map_err(|error| self.recorder.failure(error))?;
        }
        self.recorder.end()
    }

    fn begin(&mut self, name: &[u8], is_circular: bool, is_protein: bool) -> Result<()> {
        self.recorder.begin(name, is_circular, None)?;
        self.recorder.queue_name_check();
        if is_protein { self.recorder.check_protein_allowed() } else { Ok(()) }
    }

    /// Reads the annotation lines. Returns whether a sequence follows, and whether a marker word makes it circular.
    fn read_header(&mut self, header: &mut Header, dialect: Dialect) -> Result<(bool, bool)> {
        let circles = self.recorder.context.circles;
        let mut is_marked =
            header.first_line.split(|&byte| byte == b';').next().is_some_and(|text| circles.has_marker(text));
        let (mut is_in_first_line, mut is_in_title) = (!header.is_embl && self.has_locus_or_id, false);
        loop {
            let start = self.line_start()?;
            if start.is_empty() || start.starts_with(b"//") || record_dialect(start) == Some(dialect) {
                return Ok((false, is_marked));
            }
            let is_indented = space_len(start).is_some();
            if (is_indented && !is_in_first_line && !is_in_title) || start.starts_with(b"FT ") {
                let skipped = match &mut self.annotation {
                    Some(annotation) => {
                        read_line(self.input, &mut self.line, usize::MAX).map(|()| annotation.add(&self.line))
                    }
                    None => skip_line(self.input),
                };
                skipped.map_err(|error| self.recorder.failure(error))?;
                continue;
            }
            self.read_line()?;
            let begins = |keyword: &str| self.line.starts_with(keyword.as_bytes());
            if begins("ORIGIN") || (header.is_embl && begins("SQ")) {
                return Ok((true, is_marked));
            }
            // A wrapped LOCUS line may continue unindented, so only a keyword (4 or more capitals) ends it.
            let word = self.line.split(u8::is_ascii_whitespace).next().unwrap_or_default();
            is_in_first_line &= word.len() < 4 || !word.iter().all(u8::is_ascii_uppercase);
            is_in_title =
                if is_indented { is_in_title } else { ["DEFINITION", "DE ", "ACCESSION"].into_iter().any(begins) };
            is_marked |= is_in_title && circles.has_marker(&self.line);
            if is_in_first_line && header.first_line.len() < LONGEST_NAME {
                header.first_line.extend(b" ".iter().chain(&self.line));
                continue;
            } else if !is_indented {
                header.add_line(&self.line);
            }
            self.annotation.iter_mut().for_each(|annotation| annotation.add(&self.line));
        }
    }

    /// Reads up to the line that ends the record, or up to a bad letter. Returns the number of letters, and whether a
    /// bad one follows. The letters are appended to `held` if that is given, and otherwise passed to the recorder.
    fn read_sequence(&mut self, mut held: Option<&mut Vec<u8>>) -> Result<(usize, bool)> {
        let (mut letters, mut len, mut has_bad_letter) = (Vec::new(), 0, false);
        loop {
            // A long line takes several iterations, and only its start can be a keyword or a comment.
            let next = self.input.peek(1).map_err(|error| self.recorder.failure_here(error))?.first();
            let starts_line = next.is_some_and(|&byte| is_break(byte));
            let start = if starts_line { self.line_start()? } else { self.input.buffered() };
            let is_keyword = starts_line && (record_dialect(start).is_some() || begins_with_word(start, "CONTIG"));
            let has_ended = start.is_empty() || start[0] == b'/' || is_keyword || has_bad_letter;
            let is_comment = starts_line && matches!(start.first(), Some(b'#' | b';'));
            if has_ended || letters.len() >= LETTERS_PER_FLUSH {
                len += letters.len();
                match &mut held {
                    Some(held) => held.extend_from_slice(&letters),
                    None => self.recorder.unmasked_letters(&letters)?,
                }
                letters.clear();
            }
            if has_ended {
                return Ok((len, has_bad_letter));
            }
            let read = match is_comment {
                true => skip_line(self.input).map(|()| false),
                false => take_letters(self.input, &self.translation, &mut letters),
            };
            has_bad_letter = read.map_err(|error| self.recorder.failure(error))?;
        }
    }
}

const SKIPPED_BYTE: u16 = 0;
const BAD_LETTER: u16 = 0x100;

/// Maps a byte to itself if it is a letter, and otherwise to [`SKIPPED_BYTE`] or [`BAD_LETTER`].
fn translate_byte(byte: u8, alphabet: Alphabet) -> u16 {
    match byte {
        // Digits, spaces, DOS's end of file, and the bytes of a no-break space or a byte-order mark.
        b'0'..=b'9' | b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0 | 0xc2 | 0xef | 0xbb | 0xbf => SKIPPED_BYTE,
        _ if byte != 0 && alphabet.accepts(byte) => byte.into(),
        _ => BAD_LETTER,
    }
}

/// Appends the letters of a line, or of as much of it as is buffered. Returns whether it stopped at a bad letter.
#[inline]
fn take_letters(input: &mut Lookahead, translation: &[u16; 256], letters: &mut Vec<u8>) -> io::Result<bool> {
    let bytes = input.peek(1)?;
    let line = &bytes[..memchr::memchr3(b'\n', b'\r', b'/', bytes).unwrap_or(bytes.len())];
    let (mut end, mut len) = (letters.len(), 0);
    letters.resize(end + line.len(), 0);
    for letter in line.iter().map(|&byte| translation[usize::from(byte)]).take_while(|&letter| letter != BAD_LETTER) {
        letters[end] = letter as u8;
        (end, len) = (end + usize::from(letter != SKIPPED_BYTE), len + 1);
    }
    letters.truncate(end);
    let has_bad_letter = len < line.len();
    input.consume(len);
    Ok(has_bad_letter)
}
