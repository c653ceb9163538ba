//! UCSC's 2bit: an index of names and offsets, then for each record its length, its blocks (runs) of N and of lower
//! case, and its bases, four to a byte. Only the ranges that the sink asks for are read.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::sync::Arc;

use super::{corrupt, explain_error, read_array};
use crate::message::error::{Result, SearchError};
use crate::native::storage::{self, FileRange, ReadAt, Temporary};
use crate::read::input::RegularFile;
use crate::read::lookahead::Lookahead;
use crate::read::name::name_len;
use crate::read::recorder::RecordEmitter;

const SIGNATURE: u32 = 0x1a41_2743;

static LETTERS: [[u8; 4]; 256] = {
    let mut letters = [[0; 4]; 256];
    let mut index = 0;
    while index < 4 * 256 {
        letters[index / 4][index % 4] = b"TCAG"[(index / 4) >> (6 - 2 * (index % 4)) & 3];
        index += 1;
    }
    letters
};

struct TwoBit {
    file: Arc<dyn ReadAt>,
    len: u64,
    is_big_endian: bool,
}

struct Record {
    len: usize,
    /// The file offset and number of entries of the list of N blocks, and of the list of lower-case blocks.
    blocks: [(u64, usize); 2],
    /// The file offset of the packed bases.
    bases: u64,
}

/// A stream is copied to a temporary file first, since records may lie in any order.
pub(in crate::read) fn read(
    stream: &mut Lookahead,
    file: Option<RegularFile>,
    recorder: &mut RecordEmitter,
) -> Result<()> {
    let is_big_endian = stream.buffered().starts_with(&SIGNATURE.to_be_bytes());
    let (file, len) = match file {
        Some((file, len)) => (file as Arc<dyn ReadAt>, len),
        None => (copy_to_temporary_file(stream, recorder)?, stream.position),
    };
    let file = TwoBit { file, len, is_big_endian };
    let failure = |recorder: &RecordEmitter, error: io::Error| recorder.failure(explain_error("2bit", error));
    let mut index = Lookahead::of_file(FileRange::new(&file.file, 0..len));
    let (has_long_offsets, count) = file.header(&mut index).map_err(|error| failure(recorder, error))?;
    for _ in 0..count {
        recorder.end()?;
        let (name, offset) = file.entry(&mut index, has_long_offsets).map_err(|error| failure(recorder, error))?;
        let record = file.record(offset).map_err(|error| failure(recorder, error).in_record(&name))?;
        recorder.begin(&name[..name_len(&name).unwrap_or(name.len())], false, Some(record.len))?;
        recorder.queue_name_check();
        let (mut blocks, mut letters) = (None, Vec::new());
        while let Some(wanted) = recorder.next_needed_range(record.len)? {
            let range = wanted.start..wanted.end.min(wanted.start + recorder.context.runtime.sizes.two_bit_bases);
            file.decode(&record, &mut blocks, &range, &mut letters).map_err(|error| failure(recorder, error))?;
            (recorder.context.progress)(range.len() as u64 / 4);
            recorder.letters(&letters[range.start % 4..][..range.len()])?;
        }
    }
    Ok(())
}

fn copy_to_temporary_file(stream: &mut Lookahead, recorder: &RecordEmitter) -> Result<Arc<dyn ReadAt>> {
    let cannot_spool =
        |error| recorder.failure(SearchError::from(error).while_doing("cannot keep 2bit from a stream in TMPDIR"));
    let mut file = storage::temporary().map_err(cannot_spool)?;
    while let len @ 1.. = stream.peek(1).map_err(|error| recorder.failure(error))?.len() {
        recorder.context.runtime.canceller.check()?;
        file.write_all(stream.buffered()).map_err(cannot_spool)?;
        io::BufRead::consume(stream, len);
    }
    Ok(Arc::<dyn Temporary>::from(file))
}

impl TwoBit {
    fn read_u32(&self, input: &mut impl Read) -> io::Result<u32> {
        read_array(input).map(if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes })
    }

    fn read_u32_at(&self, offset: u64) -> io::Result<usize> {
        Ok(self.read_u32(&mut FileRange::new(&self.file, offset..self.len))? as usize)
    }

    fn header(&self, input: &mut Lookahead) -> io::Result<(bool, u32)> {
        let [_signature, version, count, _reserved] =
            [self.read_u32(input)?, self.read_u32(input)?, self.read_u32(input)?, self.read_u32(input)?];
        if version <= 1 {
            Ok((version == 1, count))
        } else {
            Err(corrupt(format_args!("there is no version {version}")))
        }
    }

    fn entry(&self, index: &mut Lookahead, has_long_offsets: bool) -> io::Result<(Vec<u8>, u64)> {
        let mut name = vec![0; read_array::<1>(index)?[0].into()];
        index.read_exact(&mut name)?;
        let offset = match has_long_offsets {
            true => read_array(index).map(if self.is_big_endian { u64::from_be_bytes } else { u64::from_le_bytes })?,
            false => self.read_u32(index)?.into(),
        };
        if offset >= index.position { Ok((name, offset)) } else { Err(corrupt("a record lies inside the index")) }
    }

    fn record(&self, offset: u64) -> io::Result<Record> {
        let len = self.read_u32_at(offset)?;
        let n_blocks = (offset + 8, self.read_u32_at(offset + 4)?);
        let after = |(start, count): (u64, usize)| start + 8 * count as u64;
        let masked = (after(n_blocks) + 4, self.read_u32_at(after(n_blocks))?);
        let bases = after(masked) + 4;
        if bases + len.div_ceil(4) as u64 > self.len {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(Record { len, blocks: [n_blocks, masked], bases })
    }

    /// Reads a list of N or lower-case blocks for a record of `len` bases, and makes them sorted and disjoint.
    fn blocks(&self, (start, count): (u64, usize), len: usize) -> io::Result<Vec<Range<u32>>> {
        let mut input = Lookahead::of_file(FileRange::new(&self.file, start..start + 8 * count as u64));
        let mut blocks =
            (0..count).map(|_| self.read_u32(&mut input).map(|start| start..start)).collect::<io::Result<Vec<_>>>()?;
        for block in &mut blocks {
            let end = block.start.checked_add(self.read_u32(&mut input)?).filter(|&end| end as usize <= len);
            block.end = end.ok_or_else(|| corrupt("a block passes its record's end"))?;
        }
        blocks.sort_unstable_by_key(|block| block.start);
        let mut covered = 0;
        for block in &mut blocks {
            *block = block.start.max(covered)..block.end.max(covered);
            covered = block.end;
        }
        Ok(blocks)
    }

    /// Decodes `range`, widened to multiples of four bases, into `letters`. `blocks` caches the record's block lists.
    fn decode(
        &self,
        record: &Record,
        blocks: &mut Option<[Vec<Range<u32>>; 2]>,
        range: &Range<usize>,
        letters: &mut Vec<u8>,
    ) -> io::Result<()> {
        let [n_blocks, masked] = match blocks {
            Some(blocks) => blocks,
            none => {
                none.insert([self.blocks(record.blocks[0], record.len)?, self.blocks(record.blocks[1], record.len)?])
            }
        };
        let (first, mut bytes) = (range.start / 4 * 4, vec![0; range.end.div_ceil(4) - range.start / 4]);
        FileRange::new(&self.file, record.bases + first as u64 / 4..self.len).read_exact(&mut bytes)?;
        letters.resize(4 * bytes.len(), 0);
        letters.as_chunks_mut().0.iter_mut().zip(bytes).for_each(|(four, byte)| *four = LETTERS[usize::from(byte)]);
        let mut apply = |blocks: &[Range<u32>], change: fn(&mut [u8])| {
            let later = &blocks[blocks.partition_point(|block| block.end as usize <= first)..];
            for block in later.iter().take_while(|block| (block.start as usize) < range.end) {
                change(
                    &mut letters
                        [(block.start as usize).saturating_sub(first)..range.end.min(block.end as usize) - first],
                );
            }
        };
        apply(n_blocks, |letters| letters.fill(b'N'));
        apply(masked, <[u8]>::make_ascii_lowercase);
        Ok(())
    }
}
