//! The filters, which drop hits and never change one.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::composition::{Counter, RunningCounts};
use super::energy::{Folder, is_surely_below};
use crate::query::{Energy, Minimum, Query};
use crate::sequence::{Matching, Pairing, Planes};
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

#[derive(Clone, Debug)]
pub(crate) struct Filters {
    pairing: Pairing,
    min_arm: usize,
    lengths: Range<usize>,
    min_spacer: usize,
    max_wildcards: Option<usize>,
    no_simple: bool,
    min_purity: Option<f64>,
    max_energy: Option<(Energy, f64)>,
    /// The home of the circle that is searched.
    pub circle: Option<Range<usize>>,
}

impl Filters {
    pub fn new(query: &Query, pairing: Pairing) -> Self {
        let (min_arm, min_len) = match query.minimum {
            Minimum::Arm(arm) => (arm, 0),
            Minimum::Length(length) => (0, length),
        };
        Self {
            pairing,
            min_arm,
            lengths: min_len..query.max_len.map_or(usize::MAX, |most| most.saturating_add(1)),
            min_spacer: query.min_spacer,
            max_wildcards: query.max_wildcards,
            no_simple: query.no_simple,
            min_purity: query.min_purity,
            max_energy: query.energy.zip(query.max_energy),
            circle: None,
        }
    }

    #[inline]
    pub fn retain(&self, level: Level, planes: &Planes, running: Option<&RunningCounts>, hits: &mut Vec<Hit>) {
        hits.retain(|hit| self.keeps_length(hit.arm, hit.spacer()));
        let looks_at_symbols =
            self.max_wildcards.is_some() || self.no_simple || self.min_purity.is_some() || self.max_energy.is_some();
        if looks_at_symbols || self.circle.is_some() {
            let (counter, mut folder) = (self.counter(planes, running), Folder::default());
            let mut kept = 0;
            dispatch!(level, _simd => for index in 0..hits.len() {
                hits[kept] = hits[index];
                kept += usize::from(self.keeps(&counter, &mut folder, &hits[index].into()));
            });
            hits.truncate(kept);
        }
    }

    pub fn retain_aligned(&self, level: Level, planes: &Planes, hits: &mut Vec<Arms>) {
        let (counter, mut folder) = (self.counter(planes, None), Folder::default());
        hits.retain(|arms| {
            self.keeps_length(arms.hit.arm, arms.spacer().len())
                && dispatch!(level, _simd => self.keeps(&counter, &mut folder, arms))
        });
    }

    fn counter<'a>(&self, planes: &'a Planes, running: Option<&'a RunningCounts>) -> Counter<'a> {
        Counter { planes, running, is_dna: self.pairing.matching == Matching::Overlap }
    }

    #[inline(always)]
    fn keeps_length(&self, arm: usize, spacer: usize) -> bool {
        arm >= self.min_arm && self.lengths.contains(&(2 * arm + usize::from(!self.pairing.revcomp && spacer == 1)))
    }

    #[inline(always)]
    fn keeps(&self, counter: &Counter, folder: &mut Folder, arms: &Arms) -> bool {
        let (planes, both) = (counter.planes, [arms.left(), arms.right()]);
        if self.circle.as_ref().is_some_and(|home| !is_kept_view(arms, home, self.min_spacer))
            || (self.no_simple && counter.is_simple(&both))
        {
            return false;
        }
        self.max_wildcards.is_none_or(|most| arms.wildcards(planes) <= most)
            && self.min_purity.is_none_or(|percent| counter.is_pure(&both, percent))
            && self.max_energy.is_none_or(|(model, most)| {
                is_surely_below(most, planes, self.pairing, arms)
                    || folder
                        .energy(model, planes, self.pairing, arms)
                        .is_some_and(|hundredths| hundredths as f64 / 100.0 <= most)
            })
    }
}

/// Two arms on a circle have two gaps between them. Whether the spacer is the one that counts.
pub(crate) fn is_kept_view(arms: &Arms, home: &Range<usize>, min_spacer: usize) -> bool {
    let (rest, spacer) = (home.len() - (arms.hit.end - arms.hit.start), arms.spacer().len());
    let coordinate = |position: usize| (position as isize - home.start as isize).rem_euclid(home.len() as isize);
    rest < min_spacer
        || spacer < rest
        || (spacer == rest && coordinate(arms.hit.start) < coordinate(arms.right().start))
}
