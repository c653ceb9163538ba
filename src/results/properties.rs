//! Typed methods for the properties of a hit that have to be computed.

use super::repeat::Repeat;
use crate::measure::{energy, evalue, structure, terminator, tm};
use crate::sequence::Alphabet;

fn bytes(fill: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    fill(&mut bytes);
    bytes
}

fn ascii(fill: impl FnOnce(&mut Vec<u8>)) -> String {
    bytes(fill).into_iter().map(char::from).collect()
}

/// Sequences are given along the hit's strand. DNA and protein are in upper case, and text keeps its case.
///
/// ```
/// use palfind::{Energy, Query, Searcher};
///
/// let query = Query::new().revcomp(true).min_arm(10).max_spacer(4).energy(Energy::Dna).flank(3);
/// let (found, _) = Searcher::new(&query)?.search(b"CAAGCATCGGTCATTTTTGACCGATGCCAA")?;
/// let hairpin = found[0].get(0).unwrap();
/// assert_eq!(hairpin.left_seq(), b"GCATCGGTCA");
/// assert_eq!(hairpin.spacer_seq(), b"TTTT");
/// assert_eq!(hairpin.structure(), "((((((((((....))))))))))");
/// assert_eq!(hairpin.cigar(), "10=");
/// assert_eq!(hairpin.energy(), Some(-11.1));
/// assert_eq!(hairpin.tsd(), b"CAA");
/// # Ok::<(), palfind::SearchError>(())
/// ```
impl Repeat<'_> {
    /// The letters of the left arm.
    pub fn left_seq(&self) -> Vec<u8> {
        bytes(|text| self.append_letters(self.parts_along_strand()[0].clone(), text))
    }

    /// The letters of the spacer.
    pub fn spacer_seq(&self) -> Vec<u8> {
        bytes(|text| self.append_letters(self.parts_along_strand()[1].clone(), text))
    }

    /// The letters of the right arm.
    pub fn right_seq(&self) -> Vec<u8> {
        bytes(|text| self.append_letters(self.parts_along_strand()[2].clone(), text))
    }

    /// The letters before the hit, as many as [`Query::flank`](crate::Query::flank) asks for. Empty without that option.
    pub fn left_flank(&self) -> Vec<u8> {
        bytes(|text| self.append_flank(true, text))
    }

    /// The letters after the hit. Like [`Self::left_flank`], it is empty without the `flank` option.
    pub fn right_flank(&self) -> Vec<u8> {
        bytes(|text| self.append_flank(false, text))
    }

    /// The target-site duplication: the longest direct repeat that ends the left flank and starts the right one.
    pub fn tsd(&self) -> Vec<u8> {
        bytes(|text| self.append_target_site(text))
    }

    /// The alignment of the arms: `=` is a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone.
    pub fn cigar(&self) -> String {
        ascii(|text| self.append_cigar(text))
    }

    /// The hit in dot-bracket form.
    pub fn structure(&self) -> String {
        ascii(|text| self.measure(|hit| structure::append_structure(hit, text)))
    }

    /// The free energy of [`Self::structure`] in kcal/mol. It is `None` without
    /// [`Query::energy`](crate::Query::energy), and for a hit that contains an ambiguity code unless the query is
    /// [`degenerate`](crate::Query::degenerate).
    pub fn energy(&self) -> Option<f64> {
        self.measure(energy::kcal_per_mol)
    }

    /// The melting temperature in degrees Celsius. It is `None` without [`Query::tm`](crate::Query::tm), for a hairpin
    /// that melts below 0, and for ambiguity codes as [`Self::energy`] is.
    pub fn tm(&self) -> Option<f64> {
        self.query.has_tm().then(|| self.measure(tm::celsius))?
    }

    /// The score as a bacterial terminator. It is `None` whenever [`Self::energy`] is.
    pub fn terminator_score(&self) -> Option<f64> {
        self.measure(terminator::score)
    }

    /// An upper bound on the expected number of hits at least this good in a megabase of random DNA with the same
    /// composition as the sequence around the hit. It is `None` for protein and text.
    pub fn evalue(&self) -> Option<f64> {
        (self.query.alphabet == Alphabet::Dna).then(|| self.measure(evalue::of))
    }
}
