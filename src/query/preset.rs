//! Ready queries for common jobs.

use super::settings::{Query, Selection, Topology};

/// A query for a common job, to use as it is or to change.
///
/// ```
/// use palfind::{Preset, Query};
///
/// let wider_loops = Preset::Cruciform.query().max_spacer(10);
/// assert_eq!(wider_loops, Query::new().revcomp(true).min_arm(10).max_spacer(10).trim(true));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Preset {
    /// Non-B DNA tracks
    Cruciform,
    /// H-DNA
    Triplex,
    /// Stem-loops, one to a place
    Hairpin,
    /// A chloroplast's large repeat
    Plastid,
    /// The palindromes of sex chromosomes
    Large,
    /// Long reads that fold back on themselves
    Foldback,
}

impl Preset {
    /// Its settings. Any that is set afterwards wins.
    pub fn query(self) -> Query {
        let inverted = Query::new().revcomp(true);
        let gapped = |arm: usize, spacer: usize, identity: f64| {
            inverted.clone().indels(true).min_arm(arm).max_spacer(spacer).min_identity(identity)
        };
        match self {
            Self::Cruciform => inverted.min_arm(10).max_spacer(4).trim(true),
            Self::Triplex => {
                Query::new().min_arm(10).max_spacer(8).trim(true).min_purity(90.0).selection(Selection::NoOverlap)
            }
            Self::Hairpin => {
                let stems = inverted.mismatches(1).min_arm(12).min_spacer(3).max_spacer(100).trim_pairs(3);
                stems.no_simple(true).selection(Selection::NoOverlap)
            }
            Self::Plastid => gapped(1000, 1_000_000, 95.0).topology(Topology::Circular).selection(Selection::Longest),
            Self::Large => gapped(8000, 500_000, 98.0),
            Self::Foldback => gapped(200, 1000, 75.0).no_simple(true).selection(Selection::Longest),
        }
    }
}
