//! The setters of [`Query`] that `options!` cannot generate, and values derived from a query's options.

use std::fmt;
use std::ops::Range;

use super::choices::{Energy, Minimum, Rank, Selection, Topology};
use super::table::{Key, Query};
use crate::sequence::alphabet::ANY;
use crate::sequence::{Alphabet, Encoding, Matching, Pairing};

/// Longer than any sequence, and small enough that sums of a few cannot overflow.
pub(crate) const UNLIMITED: usize = usize::MAX / 16;

impl Query {
    /// Requires the innermost and the outermost base pair of a hit to match. With [`Self::indels`], cuts each
    /// alignment back to its best-scoring part.
    pub fn trim(self, trim: bool) -> Self {
        self.trim_pairs(usize::from(trim))
    }

    /// Requires this many innermost and this many outermost base pairs to match: `--trim=N`.
    pub fn trim_pairs(self, pairs: usize) -> Self {
        Self { trim: pairs, ..self }.with_given(Key::trim)
    }

    /// Allows insertions and deletions between the arms, limited by [`Self::min_identity`] instead of
    /// [`Self::mismatches`]. The defaults become a minimum arm of 50 and a maximum spacer of 2,000. DNA only. Needs a
    /// [`Searcher`](crate::Searcher), since a [`Hit`](crate::Hit) cannot describe arms of unequal length.
    pub fn indels(mut self, indels: bool) -> Self {
        self.set_indels(indels);
        self.with_given(Key::indels)
    }

    /// Finds only hits that start within `reach` symbols of their record's start and end within `reach` of its end.
    /// Records are then linear, and the spacer has no limit unless one is given.
    pub fn ends(mut self, reach: usize) -> Self {
        self.set_ends(reach);
        self.with_given(Key::ends)
    }

    /// Which records are circles: `--circular` and `--linear`.
    pub fn topology(self, topology: Topology) -> Self {
        Self { topology, ..self }.with_given(Key::circular)
    }

    /// Keeps hits of at least this length: both arms, and the middle symbol of an odd mirror
    /// palindrome. Replaces [`Self::min_arm`].
    pub fn min_len(self, min_len: usize) -> Self {
        Self { minimum: Minimum::Length(min_len), ..self }.with_given(Key::min_len)
    }

    /// Keeps hits with at least this many symbols in each arm. Replaces [`Self::min_len`].
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { minimum: Minimum::Arm(min_arm), ..self }.with_given(Key::min_arm)
    }

    /// Chooses among the hits that pass the filters: `--no-nested`, `--no-overlap` or `--longest`.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    pub(super) fn set_indels(&mut self, indels: bool) {
        self.indels = indels;
        // A preset's options for ungapped stems do not apply, and the user who never typed them should get no error.
        if indels && self.is_from_preset(Key::mismatches) {
            self.mismatches = 0;
            self.given.all &= !(1 << Key::mismatches as u32);
        }
        self.wobble &= !(indels && self.is_from_preset(Key::wobble));
        if indels && self.trim > 1 && self.is_from_preset(Key::trim) {
            self.trim = 0;
        }
        if !self.is_given(Key::min_len) && !self.is_given(Key::min_arm) {
            self.minimum = if indels { Minimum::Arm(50) } else { Self::new().minimum };
        }
        self.fill_max_spacer();
    }

    pub(super) fn set_ends(&mut self, reach: usize) {
        self.ends = Some(reach);
        self.fill_max_spacer();
    }

    fn fill_max_spacer(&mut self) {
        if self.has_unlimited_spacer() {
            self.max_spacer = usize::MAX;
        } else if !self.is_given(Key::max_spacer) {
            self.max_spacer = if self.indels { 2000 } else { Self::new().max_spacer };
        }
    }

    /// Whether an option was given, by the caller or by a preset.
    pub(super) fn is_given(&self, key: Key) -> bool {
        self.given.all >> key as u32 & 1 != 0
    }

    pub(super) fn is_from_preset(&self, key: Key) -> bool {
        self.given.by_preset >> key as u32 & 1 != 0
    }

    pub(super) fn with_given(mut self, key: Key) -> Self {
        self.mark_given(key as usize);
        self
    }

    /// Records that the caller, and not a preset, set the option at `index` in `ENTRIES`.
    pub(super) fn mark_given(&mut self, index: usize) {
        self.given.all |= 1 << index;
        self.given.by_preset &= !(1 << index);
    }

    pub(super) fn wildcard_letter(&self) -> u8 {
        match self.alphabet {
            Alphabet::Dna => b'N',
            Alphabet::Protein => b'X',
            Alphabet::Text => self.wildcard.unwrap_or(b'?'),
        }
    }

    pub(crate) fn gap_len_or_default(&self) -> usize {
        self.gap_len.unwrap_or(if self.alphabet == Alphabet::Text || self.degenerate { 0 } else { 10 })
    }

    /// The longest spacer allowed. It is at least 1 for mirror repeats, whose middle symbol counts as a spacer.
    pub(crate) fn widest_spacer(&self) -> usize {
        self.max_spacer.max(usize::from(!self.revcomp))
    }

    pub(crate) fn spacers(&self) -> Range<usize> {
        self.min_spacer.min(UNLIMITED)..self.widest_spacer().min(UNLIMITED) + 1
    }

    /// The e-value's search space: the number of ways to place a hit in a megabase, or at the ends of one record.
    pub(crate) fn search_space(&self) -> f64 {
        self.ends.map_or(1e6 * self.spacers().len() as f64, |reach| (reach as f64 + 1.0).powi(2))
    }

    /// Whether the spacer is unlimited, because `ends` is set and `max_spacer` was not given.
    pub(super) fn has_unlimited_spacer(&self) -> bool {
        self.ends.is_some() && !self.is_given(Key::max_spacer)
    }

    /// The topology to use. The `ends` option makes every record linear.
    pub(crate) fn effective_topology(&self) -> &Topology {
        if self.ends.is_some() { &Topology::Linear } else { &self.topology }
    }

    /// Whether each hit is trimmed to its best-scoring part, as ungapped hits are under some ranks.
    pub(crate) fn shrinks(&self) -> bool {
        !self.indels && matches!(self.rank, Rank::Energy | Rank::Terminator | Rank::Tm)
    }

    /// Whether an input of one bare line is named after its file, although each line is a record. Presets do that.
    pub(crate) fn keeps_name_of_one_line(&self) -> bool {
        self.is_from_preset(Key::per_line)
    }

    pub(crate) fn has_tm(&self) -> bool {
        self.tm || self.min_tm.is_some() || self.rank == Rank::Tm
    }

    /// The concentration of sodium, in mM, that stabilises DNA as much as all the salts do. Magnesium counts by the
    /// rule of von Ahsen and colleagues (2001), after the dNTPs have bound their share of it.
    pub(crate) fn sodium_equivalent(&self) -> f64 {
        self.sodium + 120.0 * (self.magnesium - self.dntp).max(0.0).sqrt()
    }

    /// Whether hits are measured with parameters that hold only for DNA.
    pub(crate) fn assumes_dna(&self) -> bool {
        self.has_tm() || self.energy == Some(Energy::Dna)
    }

    pub(crate) fn flank_len(&self) -> usize {
        self.flank.unwrap_or(0).min(UNLIMITED)
    }

    /// How many bases further in or out than a hit's ends its target site may lie. Aligned terminal repeats often stop
    /// short of the element's ends, or run on into the site.
    pub(crate) fn max_site_shift(&self) -> usize {
        if self.flank.is_some() && self.indels && self.ends.is_some() { 6 } else { 0 }
    }

    pub(crate) fn scores_terminators(&self) -> bool {
        self.rank == Rank::Terminator || self.min_terminator_score.is_some()
    }

    /// The minimum arm length implied by `min_arm` or `min_len`, and by `trim`.
    pub(crate) fn shortest_arm(&self) -> usize {
        let arm = match self.minimum {
            Minimum::Arm(arm) => arm,
            Minimum::Length(length) if self.revcomp => length.div_ceil(2),
            Minimum::Length(length) => length / 2,
        };
        arm.max(self.trim).max(1)
    }

    #[inline]
    pub(crate) fn pairing(&self) -> Pairing {
        let matching = match self.alphabet {
            Alphabet::Dna => Matching::Overlap,
            _ => Matching::Equal { wildcard: Some(self.wildcard_letter()) },
        };
        Pairing { matching, revcomp: self.revcomp, wobble: self.wobble }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        Encoding {
            alphabet: self.alphabet,
            wildcard: if self.alphabet == Alphabet::Dna { ANY } else { self.wildcard_letter() },
            skip_masked: self.skip_masked,
            keeps_soft: self.indels,
            gap_len: Some(self.gap_len_or_default()).filter(|&len| len > 0).unwrap_or(usize::MAX),
        }
    }
}

/// The search in a few words, such as "inverted repeats, k = 1, arm ≥ 10, spacer 0–100".
impl fmt::Display for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.revcomp { "inverted repeats" } else { "mirror repeats" })?;
        match self.indels {
            true => write!(formatter, ", identity ≥ {}%", self.min_identity),
            false => write!(formatter, ", k = {}", self.mismatches),
        }?;
        match self.minimum {
            Minimum::Length(length) => write!(formatter, ", length ≥ {length}"),
            Minimum::Arm(arm) => write!(formatter, ", arm ≥ {arm}"),
        }?;
        if let Some(reach) = self.ends {
            write!(formatter, ", within {reach} of the ends")?;
        }
        if self.max_spacer > 0 && !self.has_unlimited_spacer() {
            write!(formatter, ", spacer {}–{}", self.min_spacer, self.max_spacer)?;
        }
        formatter.write_str(if self.wobble { ", wobble" } else { "" })?;
        formatter.write_str(if self.both_strands { ", both strands" } else { "" })
    }
}
