//! What to search for, as the caller states it.

use crate::find::ungapped::Algorithm;
use crate::measure::Energy;
use crate::sequence::Alphabet;

/// The defaults that [`Query::indels`] changes, without and with it.
const DEFAULT_MINIMUM: [Minimum; 2] = [Minimum::Length(20), Minimum::Arm(50)];
const DEFAULT_MAX_SPACER: [usize; 2] = [0, 2000];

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
    /// Taking the best first, each one that shares no position with one already kept. The best has the
    /// longest arm, then the fewest mismatches, the shortest spacer and the smallest start.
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

/// The settings that were given, where that matters beyond their values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub mismatches: bool,
    pub algorithm: bool,
    minimum: bool,
    max_spacer: bool,
}

/// Two queries with the same values are equal, however they came by them.
impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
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
    pub(crate) trim: usize,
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
    pub(crate) indels: bool,
    pub(crate) min_identity: Option<f64>,
    pub(crate) max_seed_copies: Option<usize>,
    pub(crate) no_simple: bool,
    pub(crate) min_purity: Option<f64>,
    pub(crate) energy: Option<Energy>,
    pub(crate) max_energy: Option<f64>,
    pub(crate) topology: Topology,
    pub(crate) given: Given,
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
            max_spacer: DEFAULT_MAX_SPACER[0],
            trim: 0,
            gap_len: None,
            skip_masked: false,
            minimum: DEFAULT_MINIMUM[0],
            max_len: None,
            max_wildcards: None,
            selection: Selection::All,
            algorithm: Algorithm::Auto,
            tradeoff: None,
            block_size: None,
            epsilon: None,
            indels: false,
            min_identity: None,
            max_seed_copies: None,
            no_simple: false,
            min_purity: None,
            energy: None,
            max_energy: None,
            topology: Topology::AsStated,
            given: Given::default(),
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
        Self { mismatches, given: Given { mismatches: true, ..self.given }, ..self }
    }

    /// The fewest symbols between the arms.
    pub fn min_spacer(self, min_spacer: usize) -> Self {
        Self { min_spacer, ..self }
    }

    /// The most symbols between the arms. Without [`Self::revcomp`], 0 counts as 1: the middle symbol
    /// of an odd palindrome.
    pub fn max_spacer(self, max_spacer: usize) -> Self {
        Self { max_spacer, given: Given { max_spacer: true, ..self.given }, ..self }
    }

    /// Requires the innermost and the outermost pair to pair.
    pub fn trim(self, trim: bool) -> Self {
        self.trim_pairs(usize::from(trim))
    }

    /// Requires this many innermost and this many outermost pairs to pair: `--trim=N`.
    pub fn trim_pairs(self, pairs: usize) -> Self {
        Self { trim: pairs, ..self }
    }

    /// Finds arms that align with insertions and deletions, by [`Self::min_identity`] in place of
    /// [`Self::mismatches`]. The defaults become arms of 50 and spacers up to 2,000. DNA only, and for a
    /// [`Searcher`](crate::Searcher), since a [`Hit`](crate::Hit) has arms of one length.
    pub fn indels(self, indels: bool) -> Self {
        let minimum = if self.given.minimum { self.minimum } else { DEFAULT_MINIMUM[usize::from(indels)] };
        let max_spacer = if self.given.max_spacer { self.max_spacer } else { DEFAULT_MAX_SPACER[usize::from(indels)] };
        Self { indels, minimum, max_spacer, ..self }
    }

    /// With [`Self::indels`], the least percentage of pairs among pairs, mismatches and gaps: 85 by default.
    pub fn min_identity(self, percent: f64) -> Self {
        Self { min_identity: Some(percent), ..self }
    }

    /// With [`Self::indels`], skips seeds that have more partners than this within reach, as satellites
    /// do; 0 never does. The default is 64.
    pub fn max_seed_copies(self, copies: usize) -> Self {
        Self { max_seed_copies: Some(copies), ..self }
    }

    /// Which records are circles: `--circular` and `--linear`.
    pub fn topology(self, topology: Topology) -> Self {
        Self { topology, ..self }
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
        Self { minimum: Minimum::Length(min_len), given: Given { minimum: true, ..self.given }, ..self }
    }

    /// Keeps hits with at least this many symbols in each arm. Replaces [`Self::min_len`].
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { minimum: Minimum::Arm(min_arm), given: Given { minimum: true, ..self.given }, ..self }
    }

    /// Keeps hits of at most this length.
    pub fn max_len(self, max_len: usize) -> Self {
        Self { max_len: Some(max_len), ..self }
    }

    /// Keeps hits with at most this many wildcards in the two arms.
    pub fn max_wildcards(self, max_wildcards: usize) -> Self {
        Self { max_wildcards: Some(max_wildcards), ..self }
    }

    /// Drops hits whose arms are a microsatellite, with a period of up to 6.
    pub fn no_simple(self, no_simple: bool) -> Self {
        Self { no_simple, ..self }
    }

    /// Keeps mirror repeats whose arms have at least this percentage of purines, or of pyrimidines.
    pub fn min_purity(self, percent: f64) -> Self {
        Self { min_purity: Some(percent), ..self }
    }

    /// Gives each hit the folding energy of its structure as drawn. Needs [`Self::revcomp`].
    pub fn energy(self, energy: Energy) -> Self {
        Self { energy: Some(energy), ..self }
    }

    /// Keeps hits whose energy is at most this many kcal/mol. Needs [`Self::energy`].
    pub fn max_energy(self, kcal_per_mol: f64) -> Self {
        Self { max_energy: Some(kcal_per_mol), ..self }
    }

    /// The last filter: `--no-nested`, `--no-overlap` or `--longest`.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// How the hits are found.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, given: Given { algorithm: true, ..self.given }, ..self }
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

    /// Applies a setting if there is a value for it.
    pub(crate) fn with<T>(self, value: Option<T>, set: fn(Self, T) -> Self) -> Self {
        value.into_iter().fold(self, set)
    }

    /// The wildcard among the stored symbols.
    pub(crate) fn stored_wildcard(&self) -> u8 {
        match self.alphabet {
            Alphabet::Dna => crate::sequence::alphabet::ANY,
            Alphabet::Protein => b'X',
            Alphabet::Text => self.wildcard.unwrap_or(b'?'),
        }
    }

    pub(crate) fn gap_len_or_default(&self) -> usize {
        self.gap_len.unwrap_or(if self.alphabet == Alphabet::Text { 0 } else { 10 })
    }

    pub(crate) fn epsilon_or_default(&self) -> f64 {
        self.epsilon.unwrap_or(0.1)
    }
}
