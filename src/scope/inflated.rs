//! The text of a BGZF file at any offset, for any number of threads at once.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use noodles::bgzf::{self, gzi};

use crate::message::printable;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::compression::Compression;
use crate::read::lookahead::Lookahead;

/// The most text in a block, and room for its bytes beside some empty blocks, which an index leaves out.
const LONGEST_STEP: [u64; 2] = [1 << 16, 1 << 17];

pub(super) struct Inflated {
    file: Arc<File>,
    /// The offsets of each block in the file and in the text, and then those of the end.
    starts: Vec<(u64, u64)>,
    index_path: PathBuf,
}

impl Inflated {
    /// `None` unless the index has every block up to the end of the file and of the text.
    pub fn new(file: &Arc<File>, index: &gzi::Index, index_path: &Path, end: (u64, u64)) -> Option<Self> {
        let starts = [&[(0, 0)], index.as_ref(), &[end]].concat();
        let is_one_block = |pair: &[(u64, u64)]| {
            let (from, to) = (pair[0], pair[1]);
            to.1.wrapping_sub(from.1) <= LONGEST_STEP[0] && to.0.wrapping_sub(from.0) <= LONGEST_STEP[1]
        };
        starts.windows(2).all(is_one_block).then(|| Self {
            file: Arc::clone(file),
            starts,
            index_path: index_path.into(),
        })
    }

    fn block_at(&self, offset: u64) -> usize {
        self.starts.partition_point(|&(_, start)| start <= offset) - 1
    }

    /// Fills a buffer that is as long as the index says the block is.
    fn inflate(&self, number: usize, text: &mut [u8]) -> io::Result<()> {
        let stale = || stale_gzi(&self.index_path, ErrorKind::InvalidData.into());
        let mut bytes =
            Lookahead::of_file(FileRange::new(&self.file, self.starts[number].0..self.starts[number + 1].0));
        if Compression::of(&mut bytes)? != Some(Compression::Bgzf) {
            return Err(stale());
        }
        let (mut reader, mut len) = (bgzf::io::Reader::new(bytes), 0);
        loop {
            let room = if len < text.len() { &mut text[len..] } else { &mut [0] };
            match reader.read(room).map_err(|error| Compression::Bgzf.explain(error))? {
                0 if len == text.len() => return Ok(()),
                count @ 1.. if len < text.len() => len += count,
                _ => return Err(stale()),
            }
        }
    }
}

impl ReadAt for Inflated {
    /// Stops at the end of a block, so that the next read inflates none again.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let number = self.block_at(offset);
        let (start, Some(&(_, end))) = (self.starts[number].1, self.starts.get(number + 1)) else { return Ok(0) };
        let (skipped, len) = ((offset - start) as usize, (end - start) as usize);
        if let Some(whole) = buffer.get_mut(..len).filter(|_| skipped == 0) {
            return self.inflate(number, whole).map(|()| len);
        }
        let mut text = vec![0; len];
        self.inflate(number, &mut text)?;
        (&text[skipped..]).read(buffer)
    }
}

pub(super) fn stale_gzi(path: &Path, error: io::Error) -> io::Error {
    let index = printable::path(path);
    io::Error::other(format!(
        "the index {index} is stale or damaged, or the file truncated ({error}); rebuild it with `samtools faidx`"
    ))
}
