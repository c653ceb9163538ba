//! What to search for, as the caller states it.

use crate::algorithm::Algorithm;
use crate::sequence::Alphabet;

/// Which of the hits that pass the other filters are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selection {
    /// All of them.
    #[default]
    All,
    /// Those whose interval lies inside no other's.
    NotNested,
    /// The one with the longest arm, and the first on a tie.
    Longest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minimum {
    Length(usize),
    Arm(usize),
}

/// The options of a search. Each method is the command-line flag of the same name, with the same default.
///
/// ```
/// let hairpins = palfind::Query::new().revcomp(true).min_arm(4).max_spacer(4).wobble(true);
/// let hits = palfind::search(b"GCGGAAAACTGC", &hairpins)?;
/// assert_eq!((hits[0].arm(), hits[0].spacer()), (4, 4));
/// # Ok::<(), palfind::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Query {
    pub(crate) alphabet: Alphabet,
    pub(crate) wildcard: Option<u8>,
    pub(crate) revcomp: bool,
    pub(crate) wobble: bool,
    pub(crate) mismatches: usize,
    pub(crate) min_spacer: usize,
    pub(crate) max_spacer: usize,
    pub(crate) trim: bool,
    pub(crate) gap_len: Option<usize>,
    pub(crate) skip_masked: bool,
    pub(crate) minimum: Minimum,
    pub(crate) max_len: Option<usize>,
    pub(crate) max_wildcards: Option<usize>,
    pub(crate) selection: Selection,
    pub(crate) algorithm: Algorithm,
    pub(crate) tradeoff: Option<usize>,
    pub(crate) block_size: Option<usize>,
    pub(crate) epsilon: Option<f64>,
}

impl Default for Query {
    fn default() -> Self {
        Self::new()
    }
}

impl Query {
    /// Perfect mirror palindromes of at least 20 bases in DNA.
    pub fn new() -> Self {
        Self {
            alphabet: Alphabet::Dna,
            wildcard: None,
            revcomp: false,
            wobble: false,
            mismatches: 0,
            min_spacer: 0,
            max_spacer: 0,
            trim: false,
            gap_len: None,
            skip_masked: false,
            minimum: Minimum::Length(20),
            max_len: None,
            max_wildcards: None,
            selection: Selection::All,
            algorithm: Algorithm::Auto,
            tradeoff: None,
            block_size: None,
            epsilon: None,
        }
    }

    /// The symbols that the sequence is written in.
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet, ..self }
    }

    /// The wildcard of [`Alphabet::Text`], `?` by default.
    pub fn wildcard(self, wildcard: u8) -> Self {
        Self { wildcard: Some(wildcard), ..self }
    }

    /// Complements one arm, to find inverted repeats and hairpins. DNA only.
    pub fn revcomp(self, revcomp: bool) -> Self {
        Self { revcomp, ..self }
    }

    /// Also pairs G with T. Needs [`Self::revcomp`].
    pub fn wobble(self, wobble: bool) -> Self {
        Self { wobble, ..self }
    }

    /// The most facing pairs that may fail to pair: the paper's k.
    pub fn mismatches(self, mismatches: usize) -> Self {
        Self { mismatches, ..self }
    }

    /// The fewest symbols between the arms.
    pub fn min_spacer(self, min_spacer: usize) -> Self {
        Self { min_spacer, ..self }
    }

    /// The most symbols between the arms. Without [`Self::revcomp`], 0 counts as 1: the middle symbol
    /// of an odd palindrome.
    pub fn max_spacer(self, max_spacer: usize) -> Self {
        Self { max_spacer, ..self }
    }

    /// Requires the innermost and the outermost pair to pair.
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Cuts out runs of at least this many wildcards; 0 never does. The default is 10, and 0 for text.
    pub fn gap_len(self, gap_len: usize) -> Self {
        Self { gap_len: Some(gap_len), ..self }
    }

    /// Cuts out lower-case letters.
    pub fn skip_masked(self, skip_masked: bool) -> Self {
        Self { skip_masked, ..self }
    }

    /// Keeps hits of at least this length: both arms, and the middle symbol of an odd mirror
    /// palindrome. Replaces [`Self::min_arm`].
    pub fn min_len(self, min_len: usize) -> Self {
        Self { minimum: Minimum::Length(min_len), ..self }
    }

    /// Keeps hits with at least this many symbols in each arm. Replaces [`Self::min_len`].
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { minimum: Minimum::Arm(min_arm), ..self }
    }

    /// Keeps hits of at most this length.
    pub fn max_len(self, max_len: usize) -> Self {
        Self { max_len: Some(max_len), ..self }
    }

    /// Keeps hits with at most this many wildcards in the two arms.
    pub fn max_wildcards(self, max_wildcards: usize) -> Self {
        Self { max_wildcards: Some(max_wildcards), ..self }
    }

    /// The last filter: `--no-nested` or `--longest`.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// How the hits are found.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// For [`Algorithm::Lcew`]: the runs of wildcards between two rows of its table.
    pub fn tradeoff(self, tradeoff: usize) -> Self {
        Self { tradeoff: Some(tradeoff), ..self }
    }

    /// For [`Algorithm::Precise`]: the symbols between two convolved prefixes.
    pub fn block_size(self, block_size: usize) -> Self {
        Self { block_size: Some(block_size), ..self }
    }

    /// For [`Algorithm::Approx`]: the allowed error, above 0 and at most 0.5. The default is 0.1.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }
}
