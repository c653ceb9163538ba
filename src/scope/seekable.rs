//! FASTA that can be read from any offset: plain or BGZF.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use noodles::bgzf::gzi;

use super::bgzf_text::{self, BgzfText};
use crate::message::error::Result;
use crate::native::storage::FileRange;
use crate::read::compression::{self, BlockStart, Compression, EndMarkerPolicy};
use crate::read::lookahead::{Lookahead, ProgressReader};
use crate::read::sniff::{self, InputFormat};
use crate::read::{Context, Input, decode, utf16_encoding};
use crate::sequence::Alphabet;

/// Reading this many bytes of a plain file costs about as much as a seek.
const SEEK_COST: usize = 1 << 13;

pub(super) struct SeekableFasta {
    file: Arc<File>,
    bgzf: Option<BgzfText>,
    /// The length of the uncompressed text, and the offset of its first record.
    pub len: u64,
    pub body_start: u64,
    /// False under the text alphabet, where spaces are symbols.
    pub skips_spaces: bool,
}

/// Why an input can only be streamed, and how the user can change that.
pub(super) struct UnseekableReason(pub String);

/// The format of a regular file, and the offset of its first record.
pub(super) fn format_of(source: &Input, context: Context) -> Result<(InputFormat, u64)> {
    let mut input = decode(Lookahead::new(source.open()?.0), &EndMarkerPolicy::tolerant()).map_err(source.failure())?;
    Ok((sniff::format(&mut input, source, context)?, input.position))
}

impl SeekableFasta {
    /// BGZF block offsets come from the `gzi` index if that is given and readable, and otherwise from scanning the
    /// file. Region searches pass the index: on a genome of 3 Gb it makes a single region over ten times as fast.
    pub fn open(source: &Input, gzi: Option<&Path>, context: Context) -> Result<Result<Self, UnseekableReason>> {
        let refuse = |reason: &str| Ok(Err(UnseekableReason(reason.to_owned())));
        if source.regular_file().is_none() {
            return refuse("it is a stream; save it as a FASTA file and name that");
        }
        let (reader, Some((file, mut len))) = source.open()? else { return refuse("it is no longer a file") };
        let mut raw = Lookahead::new(reader);
        let compression = Compression::of(&mut raw).map_err(source.failure())?;
        let mut text = compression::decompress(raw, &EndMarkerPolicy::tolerant()).map_err(source.failure())?;
        let is_utf16 = utf16_encoding(&mut text).map_err(source.failure())?.is_some();
        let (format, body_start) = format_of(source, context)?;
        let bgzf = match (format, compression) {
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
            (_, Some(Compression::Bgzf)) => {
                let blocks = gzi.and_then(read_gzi).map_or_else(|| compression::find_blocks(&file, len), Ok);
                let mut text = BgzfText::new(Arc::clone(&file), blocks.map_err(source.failure())?);
                len = text.text_len().map_err(source.failure())?;
                Some(text)
            }
            (_, Some(other)) => {
                let name = other.name();
                return refuse(&format!(
                    "it is compressed with {name}; decompress it, or recompress it with `bgzip -i`"
                ));
            }
        };
        Ok(Ok(Self { file, bgzf, len, body_start, skips_spaces: context.query.alphabet != Alphabet::Text }))
    }

    /// The file, if it is not compressed, so that workers can read their own parts of it.
    pub fn plain_file(&self) -> Option<Arc<File>> {
        self.bgzf.is_none().then(|| Arc::clone(&self.file))
    }

    /// The number of bytes that can be read in the time of one seek.
    pub fn seek_cost(&self) -> usize {
        if self.bgzf.is_some() { bgzf_text::SEEK_COST } else { SEEK_COST }
    }

    /// A reader of a range of the text.
    pub fn range<'a>(&'a mut self, range: Range<u64>, progress: &'a dyn Fn(u64)) -> io::Result<Lookahead<'a>> {
        let len = range.end.min(self.len).saturating_sub(range.start);
        let reader: Box<dyn Read> = match &mut self.bgzf {
            Some(text) if len > 0 => Box::new(text.stream_at(range.start)?.take(len)),
            _ => Box::new(FileRange::new(&self.file, range.start..range.start + len)),
        };
        Ok(Lookahead::for_range(ProgressReader { reader, progress }, range.start, len))
    }
}

fn read_gzi(path: &Path) -> Option<Vec<BlockStart>> {
    let index = gzi::fs::read(path).ok().filter(|index| index.as_ref().is_sorted_by_key(|&(_, in_text)| in_text))?;
    Some(index.as_ref().iter().map(|&(in_file, in_text)| BlockStart { in_file, in_text }).collect())
}
