//! Which bytes are symbols, and how each is stored.

use crate::base::choice::choices;
use crate::message::algorithm_error::Error;

choices! {
    /// The symbols that a sequence is written in.
    #[derive(Default)]
    pub enum Alphabet {
        /// IUPAC codes in either case; U is T; N and X are wildcards
        Dna [default] = "dna",
        /// Letters in either case; X is the wildcard
        Protein = "protein",
        /// Every byte, with case and spaces kept
        Text = "text",
    }
}

/// The DNA letter of each set of bases: A is bit 0, C bit 1, G bit 2 and T bit 3.
pub(crate) const DNA_LETTERS: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The base set of a position that is not searched: the empty set.
pub(crate) const CUT: u8 = 0;

/// The base set of a wildcard: all four bases.
pub(crate) const ANY: u8 = 15;

impl Alphabet {
    /// Whether the byte may stand in a sequence, as a symbol or as a cut.
    pub(crate) fn accepts(self, byte: u8) -> bool {
        match self {
            Self::Dna => dna_set(byte) != CUT || is_cut_mark(byte),
            Self::Protein => byte.is_ascii_alphabetic() || is_cut_mark(byte),
            Self::Text => true,
        }
    }
}

#[inline(always)]
fn is_cut_mark(byte: u8) -> bool {
    (byte == b'-') | (byte == b'.') | (byte == b'*')
}

/// The bases that an IUPAC letter stands for, and none for any other byte.
pub(crate) fn dna_set(byte: u8) -> u8 {
    static SETS: [u8; 256] = {
        let mut sets = [CUT; 256];
        let mut set = 1;
        while set < 16 {
            sets[DNA_LETTERS[set] as usize] = set as u8;
            set += 1;
        }
        sets[b'U' as usize] = sets[b'T' as usize];
        sets[b'X' as usize] = ANY;
        sets
    };
    SETS[usize::from(byte.to_ascii_uppercase())]
}

/// The complements of a set of bases.
#[inline(always)]
pub(crate) fn complement(set: u8) -> u8 {
    set.reverse_bits() >> 4
}

/// Everything that decides how bytes become a packed sequence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    pub alphabet: Alphabet,
    /// The wildcard symbol, in the form that [`Self::symbol`] returns.
    pub wildcard: u8,
    pub skip_masked: bool,
    /// Whether an extra plane marks the *soft* positions: `-`, `.`, `*` and masked letters. The gapped search needs
    /// this, since its arms may extend through masked letters and its spacers may hold cuts.
    pub keeps_soft: bool,
    /// A run of at least this many wildcards is an assembly gap, and is cut out. `usize::MAX` turns that off.
    pub gap_len: usize,
}

impl Encoding {
    /// Whether lower-case letters are cut out.
    #[inline(always)]
    pub fn cuts_masked(&self) -> bool {
        self.skip_masked && !self.keeps_soft
    }

    /// The symbol that algorithms compare for a valid byte: a base set for DNA, upper case for protein, else the byte.
    pub fn symbol(&self, byte: u8) -> u8 {
        match self.alphabet {
            Alphabet::Dna => dna_set(byte),
            Alphabet::Protein => byte.to_ascii_uppercase(),
            Alphabet::Text => byte,
        }
    }

    /// The four-bit set stored in the planes for a valid byte. Protein and text symbols are hashed into four classes.
    /// Equal symbols get the same class, so the bit-plane filter loses no pair in any alphabet.
    pub fn set(&self, byte: u8) -> u8 {
        let symbol = self.symbol(byte);
        if (self.cuts_masked() && byte.is_ascii_lowercase()) || (self.alphabet != Alphabet::Text && is_cut_mark(byte)) {
            CUT
        } else if self.alphabet == Alphabet::Dna {
            symbol
        } else if symbol == self.wildcard {
            ANY
        } else {
            1 << ((symbol ^ (symbol >> 3)) & 3)
        }
    }
}

pub(crate) fn check_symbols(sequence: &[u8], accepts: impl Fn(u8) -> bool) -> Result<(), Error> {
    match sequence.iter().position(|&byte| !accepts(byte)) {
        Some(offset) => Err(Error::InvalidSymbol { symbol: sequence[offset], offset }),
        None => Ok(()),
    }
}
