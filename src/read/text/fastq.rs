//! FASTQ, parsed in three ways. `equal_length_reads` takes runs of reads of one length, and needletail takes the other
//! four-line records that lie whole in the buffer. `streamed_read` takes the rest (wrapped lines, blank lines, a read
//! longer than the buffer), and reports any error.

use std::io::{self, BufRead};

use needletail::FastxReader;
use needletail::parser::FastqReader;

use super::letters::find_break;
use super::parser::{BOM, Parser, skip_blank_lines, skip_line};
use crate::message::error::Result;
use crate::read::lookahead::Lookahead;
use crate::read::name::{LONGEST_NAME, name_len};
use crate::sequence::Alphabet;

/// The initial size in bytes of needletail's own buffer, which fits the L1 cache. needletail grows it for long reads.
const PARSER_BUFFER: usize = 1 << 14;

impl Parser<'_, '_, '_> {
    /// Reads FASTQ records to the end of the input.
    pub fn fastq(&mut self) -> Result<()> {
        let mut tried_until = 0;
        loop {
            skip_blank_lines(self.input, Alphabet::Dna).map_err(|error| self.recorder.failure(error))?;
            match self.input.buffered().first() {
                None => return Ok(()),
                Some(b'@') if self.input.position >= tried_until => {
                    tried_until = self.input.position + self.input.buffered().len() as u64;
                    self.buffered_reads()?;
                }
                Some(b'@') => self.streamed_read()?,
                Some(other) => {
                    return Err(self.recorder.bad_input_error(format_args!(
                        "a FASTQ record must start with '@', not '{}'; a quality may be longer than its sequence, or a line missing",
                        other.escape_ascii()
                    )));
                }
            }
        }
    }

    /// Parses buffered reads while they are as long as the first, which predicts where their lines end. Most short-read
    /// runs are like that, and without this fast path they take 1.3 times as long.
    fn equal_length_reads(&mut self) -> Result<()> {
        let buffered = self.input.buffered();
        let mut breaks = memchr::memchr_iter(b'\n', buffered);
        let len = breaks.next().zip(breaks.next()).map_or(0, |(header, sequence)| sequence - header - 1);
        let (mut rest, mut latest_name) = (buffered, None);
        while let Some(text) = rest.strip_prefix(b"@").filter(|_| len > 0 && self.recorder.alphabet() != Alphabet::Text)
            && let Some(name_len @ 1..) = short_name_len(text)
            && let Some(header_len) = if text[name_len] == b'\n' { Some(name_len) } else { find_break(text) }
            && let Some((lines, after)) = text[header_len..].split_at_checked(2 * len + 5)
            && (lines[0], &lines[len + 1..len + 4], lines[2 * len + 4]) == (b'\n', b"\n+\n", b'\n')
            && self.letters.accepts_read(&lines[1..=len], &lines[len + 4..2 * len + 4])
        {
            self.recorder.whole_read(
                &text[..name_len],
                &text[..header_len],
                &lines[1..=len],
                &lines[len + 4..2 * len + 4],
            )?;
            (rest, latest_name) = (after, Some(&text[..name_len]));
        }
        latest_name.map_or(Ok(()), |name| self.recorder.set_latest_name(name))?;
        self.input.consume(buffered.len() - rest.len());
        Ok(())
    }

    fn buffered_reads(&mut self) -> Result<()> {
        self.equal_length_reads()?;
        let buffered = self.input.buffered();
        let lone_return = memchr::memchr_iter(b'\r', buffered).find(|&at| buffered.get(at + 1) != Some(&b'\n'));
        let usable = &buffered[..lone_return.unwrap_or(buffered.len())];
        let lines = &usable[..memchr::memrchr(b'\n', usable).map_or(0, |end| end + 1)];
        let mut reader = FastqReader::with_capacity(lines, PARSER_BUFFER);
        let (mut consumed, mut latest_name) = (0, 0..0);
        while let Some(Ok(read)) = reader.next() {
            let (header, sequence) = (read.id(), read.raw_seq());
            let name = &header[..short_name_len(&read.all()[1..]).or_else(|| name_len(header)).unwrap_or(header.len())];
            // Anything unusual is left to `streamed_read`, so that the result never depends on which parser ran.
            let is_usual = matches!(name.first(), Some(b'!'..=b'~'))
                && name.len() <= LONGEST_NAME
                && !matches!(sequence.first(), None | Some(b'+' | b';' | 0xef))
                && read.qual().is_some_and(|quality| self.letters.accepts_read(sequence, quality));
            if !is_usual {
                break;
            }
            self.recorder.whole_read(name, header, sequence, read.qual().unwrap_or_default())?;
            latest_name = consumed + 1..consumed + 1 + name.len();
            consumed += read.all().len() + 1;
        }
        if consumed > 0 {
            self.recorder.set_latest_name(&lines[latest_name])?;
        }
        self.input.consume(consumed.min(lines.len()));
        Ok(())
    }

    fn streamed_read(&mut self) -> Result<()> {
        self.header()?;
        if !self.sequence_until(b'+')? {
            return Err(self.recorder.bad_input_error(
                "the FASTQ file ends before this read's quality; it is truncated, so copy or download it again",
            ));
        }
        let bases = self.recorder.position;
        let kept = self.recorder.original.as_mut().map(|original| &mut original.quality);
        let quality = quality_len(self.input, bases, kept).map_err(|error| self.recorder.failure(error))?;
        if quality != bases {
            return Err(self.recorder.bad_input_error(format_args!(
                "the quality's length ({quality}) differs from the sequence's ({bases}); the FASTQ file is damaged or truncated"
            )));
        }
        self.recorder.end()
    }
}

/// The length of the name at the start of `bytes`, if it is plain ASCII and ends in white space within 128 bytes.
#[inline(always)]
fn short_name_len(bytes: &[u8]) -> Option<usize> {
    const ONE_IN_EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let words = bytes.as_chunks().0.iter().take(16).map(|&word| u64::from_le_bytes(word));
    // Tests 8 bytes at a time. The lowest set bit marks the first byte that is a space, below a space, or not ASCII.
    let mut stops = words
        .map(|word| (word.wrapping_sub(ONE_IN_EACH_BYTE * u64::from(b'!')) | word) & (ONE_IN_EACH_BYTE << 7))
        .enumerate();
    let len =
        stops.find(|(_, stops)| *stops != 0).map(|(index, stops)| 8 * index + stops.trailing_zeros() as usize / 8)?;
    bytes[len].is_ascii_whitespace().then_some(len)
}

#[inline(always)]
fn is_quality(byte: u8) -> bool {
    byte.is_ascii_graphic()
}

/// Skips the `+` line and then lines until they hold `bases` scores, and returns the quality's length. The scores go into `kept`.
/// A quality line may start with `@`, so the count alone tells where the next read begins.
fn quality_len(input: &mut Lookahead, bases: usize, mut kept: Option<&mut Vec<u8>>) -> io::Result<usize> {
    // A byte-order mark ends the line too, since it begins the next of several concatenated files.
    let find_end = |bytes: &[u8]| {
        let end = find_break(bytes);
        memchr::memchr(BOM[0], &bytes[..end.unwrap_or(bytes.len())]).or(end)
    };
    skip_line(input)?;
    let mut total = 0;
    // The first byte and length of each of the last four lines, and `total` as it was before the first `@` line.
    let mut recent = [(0, 0); 4];
    let mut before_header = None;
    while total < bases {
        input.skip_while(|byte| !is_quality(byte))?;
        let Some(&first) = input.buffered().first() else { break };
        if first == b'@' && total > 0 {
            before_header.get_or_insert(total);
        }
        let mut len = 0;
        input.consume_until(find_end, |part| {
            let scores = part.iter().filter(|&&byte| is_quality(byte));
            kept.iter_mut().for_each(|kept| kept.extend(scores.clone()));
            len += scores.count();
        })?;
        total += len;
        recent.rotate_left(1);
        recent[3] = (first, len);
        // If a quality is too short, this loop goes on into the next reads and may reach the right total by
        // chance. So four lines that look like a whole read mean that the quality ended before them.
        if let (Some(short), [(b'@', _), (_, sequence), (b'+', separator), (_, quality)]) = (before_header, recent)
            && sequence == quality
            && separator == 1
            && sequence > 1
        {
            return Ok(short);
        }
    }
    Ok(if total == bases { total } else { before_header.unwrap_or(total) })
}
