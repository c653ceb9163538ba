//! Predefined queries for common tasks.

use crate::base::choice::{Choice, choices};

choices! {
    /// A query for a common job, to use as it is or to change.
    ///
    /// ```
    /// use palfind::{Preset, Query};
    ///
    /// let wider_loops = Preset::Cruciform.query().max_spacer(10);
    /// assert_eq!(wider_loops, Query::new().revcomp(true).min_arm(10).max_spacer(10).trim(true));
    /// ```
    pub enum Preset {
        /// Perfect inverted repeats that can form cruciforms
        Cruciform = "cruciform",
        /// Mirror repeats that can form triplexes (H-DNA)
        Triplex = "triplex",
        /// Stem-loops that do not overlap
        Hairpin = "hairpin",
        /// The large inverted repeat of a chloroplast genome
        Plastid = "plastid",
        /// Palindromes with arms of 8 kb or more, as on sex chromosomes
        Large = "large",
        /// Long reads that fold back on themselves
        Foldback = "foldback",
        /// All statistically significant inverted repeats
        Repeats = "repeats",
        /// The terminal inverted repeat of each transposon or virus
        Terminal = "terminal",
        /// Intrinsic (Rho-independent) terminators of bacteria
        Terminator = "terminator",
        /// The hairpin of lowest free energy in each oligo
        Oligo = "oligo",
        /// The melting temperature of the hairpin in each PCR primer or probe
        Primer = "primer",
    }
}

impl Preset {
    /// Looks up a preset by name, such as `hairpin`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::named(name)
    }

    /// The command-line flags that this preset is equivalent to.
    pub fn flags(self) -> &'static str {
        match self {
            Self::Cruciform => "--revcomp --min-arm 10 --max-spacer 4 --trim",
            Self::Triplex => "--min-arm 10 --max-spacer 8 --trim --min-purity 90 --no-overlap",
            Self::Hairpin => {
                "--revcomp --k 1 --min-arm 12 --min-spacer 3 --max-spacer 100 --trim=3 --no-simple --no-overlap"
            }
            Self::Plastid => {
                "--revcomp --indels --circular --min-arm 1000 --max-spacer 1000000 --min-identity 90 --trim --longest"
            }
            Self::Repeats => "--revcomp --indels --min-arm 20 --max-spacer 2000 --min-identity 70 --max-evalue 1",
            Self::Large => "--revcomp --indels --min-arm 8000 --max-spacer 500000 --min-identity 98",
            Self::Foldback => {
                "--revcomp --indels --min-arm 700 --max-spacer 2000 --min-identity 70 --no-simple --no-tandem --longest"
            }
            Self::Terminal => {
                "--revcomp --indels --ends 6 --min-arm 8 --min-identity 60 --max-evalue 1 --rank evalue --longest"
            }
            Self::Terminator => {
                "--revcomp --wobble --both-strands --k 1 --min-arm 6 --max-len 46 --min-spacer 3 --max-spacer 20 --trim \
                 --energy rna --max-energy -5 --rank terminator --min-terminator-score 31 --no-overlap"
            }
            Self::Oligo => {
                "--revcomp --wobble --k 1 --min-arm 2 --min-spacer 3 --max-spacer 100 --trim \
                 --per-line --degenerate --energy dna --rank energy --longest"
            }
            Self::Primer => {
                "--revcomp --k 1 --min-arm 2 --min-spacer 3 --max-spacer 100 --trim \
                 --per-line --degenerate --tm --min-tm 20 --rank tm --longest"
            }
        }
    }
}
