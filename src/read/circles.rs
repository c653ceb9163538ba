//! Decides which records are circles.

use std::cell::Cell;

use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::query::Topology;

#[derive(Default)]
pub(crate) struct Circles {
    /// What holds for every record, whatever it states.
    forced: Option<bool>,
    /// The words that mark circles, and whether a header has had each.
    words: Vec<(String, Cell<bool>)>,
}

impl Circles {
    pub fn new(topology: &Topology) -> Self {
        match topology {
            Topology::AsStated => Self::default(),
            Topology::Linear | Topology::Circular => {
                Self { forced: Some(*topology == Topology::Circular), words: Vec::new() }
            }
            Topology::CircularIf(words) => {
                Self { forced: None, words: words.iter().map(|word| (word.clone(), Cell::new(false))).collect() }
            }
        }
    }

    /// Whether a record that states nothing can be a circle.
    pub fn may_apply(&self) -> bool {
        self.forced == Some(true) || !self.words.is_empty()
    }

    /// The length of the longest word; 0 if headers do not matter.
    pub fn longest_word(&self) -> usize {
        self.words.iter().map(|(word, _)| word.len()).max().unwrap_or(0)
    }

    /// Whether a part of a header has one of the words.
    #[inline]
    pub fn marks(&self, text: &[u8]) -> bool {
        let mut is_marked = false;
        for (word, is_seen) in &self.words {
            if text.split(u8::is_ascii_whitespace).any(|found| found == word.as_bytes()) {
                is_seen.set(true);
                is_marked = true;
            }
        }
        is_marked
    }

    /// `is_said` tells whether the record states it, or its description is marked.
    #[inline]
    pub fn is_circle(&self, name: &[u8], is_said: bool) -> bool {
        self.forced.unwrap_or(self.marks(name) | is_said)
    }

    pub fn warn_of_unmatched(&self, warnings: &Warnings) {
        for (word, _) in self.words.iter().filter(|(_, is_seen)| !is_seen.get()) {
            warnings.add(WarningKind::UnmatchedWord, || format!("'{}'", printable::name(word.as_bytes())));
        }
    }
}
