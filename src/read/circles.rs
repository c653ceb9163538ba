//! Decides which records are circles.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::query::Topology;

#[derive(Default)]
pub(crate) struct CircularRecords {
    /// Overrides what the records declare: `Some(true)` makes them all circular, and `Some(false)` all linear.
    forced: Option<bool>,
    /// The user's marker words, which make a record circular if its header has one, and whether each has been seen.
    words: Vec<(String, Cell<bool>)>,
    /// If the current input is GFF3, the names of the records that its features declare circular.
    gff_circles: RefCell<HashSet<Vec<u8>>>,
}

impl CircularRecords {
    pub fn new(topology: &Topology) -> Self {
        match topology {
            Topology::AsStated => Self::default(),
            Topology::Linear | Topology::Circular => {
                Self { forced: Some(*topology == Topology::Circular), ..Self::default() }
            }
            Topology::CircularIf(words) => {
                Self { words: words.iter().map(|word| (word.clone(), Cell::new(false))).collect(), ..Self::default() }
            }
        }
    }

    pub fn set_gff_circles(&self, names: HashSet<Vec<u8>>) {
        self.gff_circles.replace(names);
    }

    /// Whether, with these settings, any FASTA or FASTQ record of the current input could be circular.
    pub fn may_have_circles(&self) -> bool {
        self.forced.unwrap_or(!self.words.is_empty() || !self.gff_circles.borrow().is_empty())
    }

    /// The length in bytes of the longest marker word; 0 if there are none.
    pub fn longest_word(&self) -> usize {
        self.words.iter().map(|(word, _)| word.len()).max().unwrap_or(0)
    }

    /// Whether `text`, a part of a header, contains a marker word. Each word found is recorded as seen.
    #[inline]
    pub fn has_marker(&self, text: &[u8]) -> bool {
        let mut is_marked = false;
        for (word, is_seen) in &self.words {
            if text.split(u8::is_ascii_whitespace).any(|found| found == word.as_bytes()) {
                is_seen.set(true);
                is_marked = true;
            }
        }
        is_marked
    }

    /// `is_declared_circular` is true if the record says that it is circular, or its description has a marker word.
    #[inline]
    pub fn is_circle(&self, name: &[u8], is_declared_circular: bool) -> bool {
        self.forced.unwrap_or(self.has_marker(name) || is_declared_circular || self.gff_circles.borrow().contains(name))
    }

    pub fn warn_of_unmatched_words(&self, warnings: &Warnings) {
        for (word, _) in self.words.iter().filter(|(_, is_seen)| !is_seen.get()) {
            warnings.add(WarningKind::UnmatchedWord, || format!("'{}'", printable::name(word.as_bytes())));
        }
    }
}
