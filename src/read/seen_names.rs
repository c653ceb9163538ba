//! Notices record names that have been seen before.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashSet;
use foldhash::quality::RandomState;

/// At most this many names are remembered, so that memory does not grow with the number of records.
const MAX_NAMES_REMEMBERED: usize = 1_000_000;

/// Names are looked up this many at a time, so that their cache misses overlap.
const NAMES_PER_CHECK: usize = 64;

#[derive(Default)]
pub(super) struct SeenNames {
    hasher: RandomState,
    seen: HashSet<u64>,
    /// The hash of each name not yet looked up, and its byte range in `text`.
    unchecked: Vec<(u64, Range<usize>)>,
    text: Vec<u8>,
}

impl SeenNames {
    /// Queues a name, and returns whether enough are queued that [`Self::check`] should be called.
    pub fn push(&mut self, name: &[u8]) -> bool {
        self.unchecked.push((self.hasher.hash_one(name), self.text.len()..self.text.len() + name.len()));
        self.text.extend_from_slice(name);
        self.unchecked.len() >= NAMES_PER_CHECK
    }

    /// Looks up the queued names, and calls `report` with each that has been seen before.
    pub fn check(&mut self, report: impl Fn(&[u8])) {
        for (hash, range) in self.unchecked.drain(..) {
            let is_new = if self.seen.len() < MAX_NAMES_REMEMBERED {
                self.seen.insert(hash)
            } else {
                !self.seen.contains(&hash)
            };
            if !is_new {
                report(&self.text[range]);
            }
        }
        self.text.clear();
    }
}
