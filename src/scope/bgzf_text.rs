//! Random access to the text of a BGZF file, by starting the ordinary decompressor at the block that holds an offset.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use crate::native::storage::FileReader;
use crate::read::compression::{self, BlockStart, Compression, EndMarkerPolicy};
use crate::read::lookahead::Lookahead;

/// Decompressing this many bytes of text (one block) costs about as much as seeking and restarting the decompressor.
pub(super) const SEEK_COST: usize = 1 << 16;

pub(super) struct BgzfText {
    file: Arc<File>,
    /// The block starts, sorted by offset. The file's first block may be left out, as it is in a `.gzi`.
    blocks: Vec<BlockStart>,
    /// The open decompressor, and the offset in the text at which it was started.
    stream: Option<(Lookahead<'static>, u64)>,
}

impl BgzfText {
    pub fn new(file: Arc<File>, blocks: Vec<BlockStart>) -> Self {
        Self { file, blocks, stream: None }
    }

    /// The length of the text. This decompresses the last block, and so fails if the file is truncated.
    pub fn text_len(&mut self) -> io::Result<u64> {
        let last = self.blocks.last().map_or(0, |block| block.in_text);
        Ok(last.saturating_add(io::copy(self.stream_at(last)?, &mut io::sink())?))
    }

    /// A reader of the text from `offset` on.
    pub fn stream_at(&mut self, offset: u64) -> io::Result<&mut Lookahead<'static>> {
        let is_just_ahead = |(stream, origin): &(Lookahead, u64)| {
            offset.checked_sub(origin + stream.position).is_some_and(|distance| distance <= SEEK_COST as u64)
        };
        let open = match self.stream.take().filter(is_just_ahead) {
            Some(open) => open,
            None => self.open_block_of(offset)?,
        };
        let (stream, origin) = self.stream.insert(open);
        let skipped = offset - *origin - stream.position;
        io::copy(&mut stream.take(skipped), &mut io::sink())?;
        Ok(stream)
    }

    fn open_block_of(&self, offset: u64) -> io::Result<(Lookahead<'static>, u64)> {
        let begun = &self.blocks[..self.blocks.partition_point(|block| block.in_text <= offset)];
        let block = begun.last().copied().unwrap_or_default();
        let mut bytes = Lookahead::new(FileReader { file: Arc::clone(&self.file), offset: block.in_file });
        if Compression::of(&mut bytes)? != Some(Compression::Bgzf) {
            return Err(io::Error::other("the .gzi index is stale; rebuild it with `samtools faidx`"));
        }
        Ok((compression::decompress_layer(Compression::Bgzf, bytes, &EndMarkerPolicy::default())?, block.in_text))
    }
}
