//! FASTA that can be read from any offset: plain, or BGZF with a `.gzi` index.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use noodles::bgzf::{self, gzi};

use super::inflated::{Inflated, stale_gzi};
use crate::message::error::Result;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::compression::{self, Compression, EndMarker};
use crate::read::lookahead::{Counted, Lookahead};
use crate::read::sniff::{self, InputFormat};
use crate::read::{Context, Input, decode};
use crate::sequence::Alphabet;

pub(super) struct Seekable {
    file: Arc<File>,
    blocks: Option<Blocks>,
    inflated: Option<Arc<Inflated>>,
    /// The length of the uncompressed text, and where its first record starts.
    pub len: u64,
    pub body_start: u64,
    /// False for text, where spaces are symbols.
    pub skips_spaces: bool,
}

struct Blocks {
    reader: bgzf::io::Reader<BufReader<Arc<File>>>,
    /// Where the reader stands in the text, if that is known.
    position: Option<u64>,
    index: gzi::Index,
    index_path: PathBuf,
}

/// Reading on for this many bytes costs no more than a seek, in plain text and in BGZF.
const WORTH_A_SEEK: [usize; 2] = [1 << 13, 1 << 16];

/// Why an input can only be streamed, and how to change that.
pub(super) struct Unseekable(pub String);

/// The path of a file's index.
pub(super) fn index_path(path: &Path, ending: &str) -> PathBuf {
    path.with_added_extension(ending)
}

/// The format of a regular file.
pub(super) fn format_of(source: &Input, context: Context) -> Result<(InputFormat, u64)> {
    let mut input = decode(Lookahead::new(source.open()?.0), &EndMarker::tolerant()).map_err(source.failure())?;
    Ok((sniff::format(&mut input, source, context)?, input.position))
}

impl Seekable {
    pub fn open(source: &Input, context: Context) -> Result<Result<Self, Unseekable>> {
        let refuse = |reason: &str| Ok(Err(Unseekable(reason.to_owned())));
        let Some((path, _)) = source.regular_file() else {
            return refuse("it is a stream; save it as a FASTA file and name that");
        };
        let (reader, Some((file, len))) = source.open()? else { return refuse("it is no longer a file") };
        let mut raw = Lookahead::new(reader);
        let compression = Compression::of(&mut raw).map_err(source.failure())?;
        if compression == Some(Compression::Bgzf) {
            raw = Lookahead::new(bgzf::io::Reader::new(raw));
        }
        let is_utf16 = sniff::utf16_encoding(&mut raw).map_err(source.failure())?.is_some();
        let ((format, body_start), index_path) = (format_of(source, context)?, index_path(path, "gzi"));
        let blocks = match (format, compression) {
            (InputFormat::Fastq, _) => {
                return refuse(
                    "it is FASTQ; split the reads with `seqkit split2`, or convert them with `seqkit fq2fa`",
                );
            }
            (InputFormat::Bam, _) => return refuse("it is BAM; convert it with `samtools fasta`"),
            (InputFormat::Sam, _) => return refuse("it is SAM; convert it with `samtools fasta`"),
            _ if format.has_no_headers() => return refuse("it is not FASTA"),
            _ if is_utf16 => return refuse("it is UTF-16; convert it with `iconv -f UTF-16 -t UTF-8`"),
            (_, None) => None,
            (_, Some(Compression::Bgzf)) if index_path.exists() => Some(Blocks {
                reader: bgzf::io::Reader::new(BufReader::new(Arc::clone(&file))),
                position: None,
                index: gzi::fs::read(&index_path)
                    .map_err(|error| stale_gzi(&index_path, error))
                    .map_err(source.failure())?,
                index_path,
            }),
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
        let mut seekable = Self {
            file,
            blocks,
            inflated: None,
            len,
            body_start,
            skips_spaces: context.query.alphabet != Alphabet::Text,
        };
        seekable.measure().map_err(source.failure())?;
        Ok(Ok(seekable))
    }

    /// The text for workers to read on their own.
    pub fn shared(&self) -> Option<Arc<dyn ReadAt>> {
        Some(if self.blocks.is_some() { self.inflated.clone()? } else { self.file.clone() })
    }

    pub fn worth_a_seek(&self) -> usize {
        WORTH_A_SEEK[usize::from(self.blocks.is_some())]
    }

    /// Finds the length of BGZF text from its last indexed block on, which also checks the file's end.
    fn measure(&mut self) -> io::Result<()> {
        if let Some(Blocks { index, index_path, .. }) = &self.blocks {
            let (compressed, uncompressed) = index.as_ref().last().copied().unwrap_or_default();
            let mut tail = Lookahead::new(FileRange::new(&self.file, compressed..self.len));
            if Compression::of(&mut tail)? != Some(Compression::Bgzf) {
                return Err(stale_gzi(index_path, ErrorKind::InvalidData.into()));
            }
            let len = uncompressed + io::copy(&mut compression::unwrap(tail, &EndMarker::default())?, &mut io::sink())?;
            self.inflated = Inflated::new(&self.file, index, index_path, (self.len, len)).map(Arc::new);
            self.len = len;
        }
        Ok(())
    }

    /// A reader of a range of the text.
    pub fn range<'a>(&'a mut self, range: Range<u64>, progress: &'a dyn Fn(u64)) -> io::Result<Lookahead<'a>> {
        let len = range.end.min(self.len).saturating_sub(range.start);
        let Some(blocks) = self.blocks.as_mut().filter(|_| len > 0) else {
            let reader = FileRange::new(&self.file, range.start..range.start + len);
            return Ok(Lookahead::for_range(Counted { reader, progress }, range.start, len));
        };
        match blocks.position.and_then(|position| range.start.checked_sub(position)) {
            Some(ahead) if ahead <= WORTH_A_SEEK[1] as u64 => {
                io::copy(&mut Exactly { blocks, left: ahead }, &mut io::sink())?;
            }
            _ => {
                let sought = blocks.reader.seek_by_uncompressed_position(&blocks.index, range.start);
                sought.map_err(|error| stale_gzi(&blocks.index_path, error))?;
            }
        }
        blocks.position = Some(range.start);
        Ok(Lookahead::for_range(Counted { reader: Exactly { blocks, left: len }, progress }, range.start, len))
    }
}

/// Reads a number of bytes, and fails if there are fewer.
struct Exactly<'a> {
    blocks: &'a mut Blocks,
    left: u64,
}

impl Read for Exactly<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let position = self.blocks.position.take();
        let count = self.blocks.reader.read(&mut buffer[..wanted]).map_err(|error| Compression::Bgzf.explain(error))?;
        if count == 0 {
            return Err(io::Error::other(
                "the file is shorter than expected; it changed while it was read, or its index is stale",
            ));
        }
        (self.left, self.blocks.position) =
            (self.left - count as u64, position.map(|position| position + count as u64));
        Ok(count)
    }
}
