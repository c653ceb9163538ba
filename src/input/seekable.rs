//! FASTA that can be read from any offset: plain, or BGZF with a `.gzi` index.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use noodles::bgzf::{self, gzi};

use super::decompress::Compression;
use super::letters::is_break;
use super::lookahead::Lookahead;
use super::sniff::{self, Format};
use super::{Context, Counted, Source, decode};
use crate::printable;

pub(super) struct Seekable {
    reader: Reader,
    /// The length of the uncompressed text, and where its first record starts.
    pub len: u64,
    pub body_start: u64,
}

enum Reader {
    Plain(File),
    Bgzf { reader: bgzf::io::Reader<BufReader<File>>, index: gzi::Index, index_path: PathBuf },
}

/// Why an input can only be streamed, and how to change that.
pub(super) struct Unseekable(pub String);

/// The path of a file's index.
pub(super) fn index_path(path: &Path, ending: &str) -> PathBuf {
    path.with_added_extension(ending)
}

impl Seekable {
    pub fn open(source: &Source, context: Context) -> Result<Result<Self, Unseekable>> {
        let refuse = |reason: &str| Ok(Err(Unseekable(reason.to_owned())));
        let Some((path, size)) = source.regular_file() else {
            return refuse("it is a stream; save it as a FASTA file and name that");
        };
        let label = || source.label();
        let mut raw = Lookahead::new(source.open()?);
        let compression = Compression::of(&mut raw).with_context(label)?;
        if compression == Some(Compression::Bgzf) {
            raw = Lookahead::new(bgzf::io::Reader::new(raw));
        }
        let is_utf16 = sniff::utf16_encoding(&mut raw).with_context(label)?.is_some();
        let mut input = decode(Lookahead::new(source.open()?)).with_context(label)?;
        let gzi_path = index_path(path, "gzi");
        let reader = match (sniff::format(&mut input, source, context)?, compression) {
            (Format::Fastq, _) => {
                return refuse(
                    "it is FASTQ; split the reads with `seqkit split2`, or convert them with `seqkit fq2fa`",
                );
            }
            (Format::Bam, _) => return refuse("it is BAM; convert it with `samtools fasta`"),
            _ if is_utf16 => return refuse("it is UTF-16; convert it with `iconv -f UTF-16 -t UTF-8`"),
            (_, None) => Reader::Plain(File::open(path).with_context(label)?),
            (_, Some(Compression::Bgzf)) if gzi_path.exists() => Reader::Bgzf {
                reader: bgzf::io::Reader::new(BufReader::new(File::open(path).with_context(label)?)),
                index: gzi::fs::read(&gzi_path).map_err(|error| stale_gzi(&gzi_path, error)).with_context(label)?,
                index_path: gzi_path,
            },
            (_, Some(Compression::Bgzf)) => {
                return refuse("it has no .gzi index; make one with `samtools faidx`, or decompress it");
            }
            (_, Some(other)) => {
                return refuse(&format!(
                    "it is compressed with {}; decompress it, or recompress it with `bgzip -i`",
                    other.name()
                ));
            }
        };
        let mut seekable = Self { reader, len: size, body_start: input.position };
        seekable.measure(path).with_context(label)?;
        Ok(Ok(seekable))
    }

    /// Finds the length of BGZF text from its last indexed block on, which also checks the file's end.
    fn measure(&mut self, path: &Path) -> io::Result<()> {
        if let Reader::Bgzf { index, index_path, .. } = &self.reader {
            let (compressed, uncompressed) = index.as_ref().last().copied().unwrap_or_default();
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start(compressed))?;
            let mut tail = Lookahead::new(file);
            if Compression::of(&mut tail)? != Some(Compression::Bgzf) {
                return Err(stale_gzi(index_path, ErrorKind::InvalidData.into()));
            }
            self.len = uncompressed + io::copy(&mut super::decompress::unwrap(tail)?, &mut io::sink())?;
        }
        Ok(())
    }

    /// A reader of a range of the text.
    pub fn range<'a>(&'a mut self, range: Range<u64>, progress: &'a dyn Fn(u64)) -> io::Result<Lookahead<'a>> {
        let len = range.end.min(self.len).saturating_sub(range.start);
        match &mut self.reader {
            _ if len == 0 => {}
            Reader::Plain(file) => drop(file.seek(SeekFrom::Start(range.start))?),
            Reader::Bgzf { reader, index, index_path } => {
                reader
                    .seek_by_uncompressed_position(index, range.start)
                    .map_err(|error| stale_gzi(index_path, error))?;
            }
        }
        Ok(Lookahead::for_range(
            Counted { reader: Exactly { reader: &mut self.reader, left: len }, progress },
            range.start,
            len,
        ))
    }

    /// Where the last header at or before an offset starts, or else the first record.
    pub fn header_before(&mut self, offset: u64) -> io::Result<u64> {
        let mut end = offset + 1;
        let mut step = FIRST_STEP;
        while end > self.body_start + 1 {
            let start = end.saturating_sub(step).max(self.body_start + 1);
            if let Some(header) = self.headers(start..end)?.pop() {
                return Ok(header);
            }
            (end, step) = (start, LAST_STEP.min(2 * step));
        }
        Ok(self.body_start)
    }

    /// Where the first header at or after an offset inside the body starts, or else the end.
    pub fn header_after(&mut self, offset: u64) -> io::Result<u64> {
        for start in (offset..self.len).step_by(LAST_STEP as usize) {
            if let Some(&header) = self.headers(start..start + LAST_STEP)?.first() {
                return Ok(header);
            }
        }
        Ok(self.len)
    }

    /// The offsets in a range of each `>` that follows a line break.
    fn headers(&mut self, range: Range<u64>) -> io::Result<Vec<u64>> {
        let (before, end) = (range.start - 1, range.end.min(self.len));
        let mut input = self.range(before..end, &|_| ())?;
        let bytes = input.peek(end.saturating_sub(before) as usize)?;
        Ok(memchr::memchr_iter(b'>', bytes)
            .filter(|&at| at > 0 && is_break(bytes[at - 1]))
            .map(|at| before + at as u64)
            .collect())
    }
}

/// Headers are looked for in pieces of these sizes; the larger must fit a [`Lookahead`].
const FIRST_STEP: u64 = 1 << 9;
const LAST_STEP: u64 = 120_000;

fn stale_gzi(path: &Path, error: io::Error) -> io::Error {
    let index = printable::path(path);
    io::Error::other(format!(
        "the index {index} is stale or damaged, or the file truncated ({error}); rebuild it with `samtools faidx`"
    ))
}

/// Reads a number of bytes, and fails if there are fewer.
struct Exactly<'a> {
    reader: &'a mut Reader,
    left: u64,
}

impl Read for Exactly<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(buffer.len() as u64) as usize;
        let count = match self.reader {
            _ if wanted == 0 => return Ok(0),
            Reader::Plain(file) => file.read(&mut buffer[..wanted])?,
            Reader::Bgzf { reader, .. } => {
                reader.read(&mut buffer[..wanted]).map_err(|error| Compression::Bgzf.explain(error))?
            }
        };
        if count == 0 {
            return Err(io::Error::other(
                "the file is shorter than expected; it changed while it was read, or its index is stale",
            ));
        }
        self.left -= count as u64;
        Ok(count)
    }
}
