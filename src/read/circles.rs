//! Decides which records are circles.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::query::Topology;

#[derive(Default)]
pub(crate) struct Circles {
    /// What holds for every record, whatever it states.
    forced: Option<bool>,
    /// The words that mark circles, and whether a header has had each.
    words: Vec<(String, Cell<bool>)>,
    /// The records that the features of the current input, if it is GFF3, call circular.
    gff_circles: RefCell<HashSet<Vec<u8>>>,
}

impl Circles {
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

    /// Whether a FASTA or FASTQ record can be a circle.
    pub fn may_have_circles(&self) -> bool {
        self.forced.unwrap_or(!self.words.is_empty() || !self.gff_circles.borrow().is_empty())
    }

    /// The length of the longest word; 0 if headers do not matter.
    pub fn longest_word(&self) -> usize {
        self.words.iter().map(|(word, _)| word.len()).max().unwrap_or(0)
    }

    /// Whether a part of a header has one of the words.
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

    /// `is_declared_circular` tells whether the record states it, or its description is marked.
    #[inline]
    pub fn is_circle(&self, name: &[u8], is_declared_circular: bool) -> bool {
        self.forced.unwrap_or(self.has_marker(name) || is_declared_circular || self.gff_circles.borrow().contains(name))
    }

    pub fn warn_of_unmatched(&self, warnings: &Warnings) {
        for (word, _) in self.words.iter().filter(|(_, is_seen)| !is_seen.get()) {
            warnings.add(WarningKind::UnmatchedWord, || format!("'{}'", printable::name(word.as_bytes())));
        }
    }
}
