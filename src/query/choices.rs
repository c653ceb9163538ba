//! The enums for options that choose among alternatives.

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
    /// The nearest-neighbour parameter set used for folding energies.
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
        /// The higher melting temperature
        Tm = "tm",
    }
}

/// Which of the hits that pass the other filters are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selection {
    /// Every hit.
    #[default]
    All,
    /// Hits that are not contained in another hit.
    NotNested,
    /// The best hit of each record or region by [`Rank`]. Ties go to the longest arm, and then to the first hit.
    Longest,
    /// Hits chosen greedily, best first, skipping any that overlaps one already kept. Hits are compared by [`Rank`],
    /// then by longest arm, fewest mismatches, shortest spacer and smallest start.
    NoOverlap,
}

/// Which records are circles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Records annotated as circular, as GenBank, EMBL and SnapGene records can be.
    #[default]
    AsStated,
    /// No record, whatever its annotation.
    Linear,
    /// Every record.
    Circular,
    /// Records whose name or description has one of these words, and records annotated as circular.
    CircularIf(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minimum {
    Length(usize),
    Arm(usize),
}
