//! The values of the options that are no number or switch.

use crate::base::choice::choices;

choices! {
    /// How palindromes are found. All but [`Algorithm::Approx`] give the same hits.
    #[derive(Default)]
    pub enum Algorithm {
        /// Scan, with seeds for wide spacers and the cheapest exact algorithm for long repeats
        Auto [default] = "auto",
        /// Bit-parallel SIMD search; quadratic on long repeats
        Scan = "scan",
        /// The definition, pair by pair
        Naive = "naive",
        /// Suffix array with kangaroo jumps
        Lce = "lce",
        /// Kangaroo jumps with a table that trades memory for time
        Lcew = "lcew",
        /// Convolutions of growing prefixes, in linear space; no spacers
        Precise = "precise",
        /// Convolutions of growing windows; no spacers. Arms may be short by a factor of 1 + epsilon, so
        /// hits just above the length threshold can be missed
        Approx = "approx",
    }
}

choices! {
    /// The parameters of a folding energy.
    pub enum Energy {
        /// Mathews 2004
        Dna = "dna",
        /// Turner 2004
        Rna = "rna",
    }
}

choices! {
    /// What makes one hit better than another, for [`Selection::NoOverlap`] and [`Selection::Longest`].
    #[derive(Default)]
    pub enum Rank {
        /// The longer arm
        Arm [default] = "arm",
        /// The lower e-value
        Evalue = "evalue",
        /// The lower energy
        Energy = "energy",
        /// The higher score as a bacterial terminator: a stable stem before a run of T
        Terminator = "terminator",
    }
}

/// Which of the hits that pass the other filters are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selection {
    /// All of them.
    #[default]
    All,
    /// Those whose interval lies inside no other's.
    NotNested,
    /// The best by the [`Rank`]. On a tie, the one with the longest arm, and then the first.
    Longest,
    /// Taking the best first, each one that shares no position with one already kept. The best ranks
    /// first, and then has the longest arm, then the fewest mismatches, the shortest spacer and the smallest start.
    NoOverlap,
}

/// Which records are circles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Those that say so, as GenBank, EMBL and SnapGene records can.
    #[default]
    AsStated,
    /// None.
    Linear,
    /// All.
    Circular,
    /// Those whose header has one of these words, which may be the name, and those that say so.
    CircularIf(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minimum {
    Length(usize),
    Arm(usize),
}
