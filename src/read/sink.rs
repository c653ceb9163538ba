//! Where records go.

use std::ops::Range;

use super::chunks::Chunk;
use crate::message::error::Result;
use crate::scope::Share;

/// The beginning of a record, or of a region of one.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub name: &'a [u8],
    /// For a region, where it starts in its record.
    pub origin: Option<usize>,
    /// The length of the whole record, if that is known ahead.
    pub record_len: Option<usize>,
    pub is_circle: bool,
}

/// Letters come in pieces, and are all accepted by the alphabet.
pub(crate) trait Sink {
    /// What follows is from the input with this number.
    fn input(&mut self, _number: usize) -> Result<()> {
        Ok(())
    }

    /// Only this share of the records up to the next call belongs to the run; `None` is all of them.
    fn share(&mut self, _share: Option<Share>) -> Result<()> {
        Ok(())
    }

    fn begin(&mut self, _head: Head) -> Result<()> {
        Ok(())
    }

    /// Asked by a reader that can seek, with the letters that the record has left: the next stretch of
    /// them that is needed. Those before it count as passed.
    fn wanted(&mut self, remaining: usize) -> Result<Range<usize>> {
        Ok(0..remaining)
    }

    fn letters(&mut self, _letters: &[u8]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    /// A whole linear record in one call.
    #[inline]
    fn record(&mut self, name: &[u8], letters: &[u8]) -> Result<()> {
        self.begin(Head { name, origin: None, record_len: None, is_circle: false })?;
        self.letters(letters)?;
        self.end()
    }

    /// Follows the regions of a record.
    fn record_len(&mut self, _len: usize) -> Result<()> {
        Ok(())
    }

    /// Whether [`Self::chunk`] may stand in for the calls above.
    fn takes_chunks(&self) -> bool {
        false
    }

    fn chunk(&mut self, _chunk: &Chunk) -> Result<()> {
        unreachable!("this sink takes no chunks")
    }
}

pub(crate) struct Discard;

impl Sink for Discard {}
