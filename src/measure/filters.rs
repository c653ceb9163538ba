//! The filters, which drop hits and never change one.

use std::borrow::Borrow;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::composition::{Counter, RunningCounts};
use super::energy::{Folder, is_surely_below};
use crate::query::{Minimum, Query};
use crate::sequence::{Matching, Pairing, Planes};
use crate::stem::arms::{Arms, Stem};
use crate::stem::significance::{Coder, is_at_most};

#[derive(Clone, Debug)]
pub(crate) struct Filters {
    query: Arc<Query>,
    pairing: Pairing,
    level: Level,
}

impl Filters {
    pub fn new(query: &Arc<Query>, level: Level) -> Self {
        Self { query: Arc::clone(query), pairing: query.pairing(), level }
    }

    /// `circle` is the home of the circle that is searched. `counts` makes long arms quick.
    #[inline]
    pub fn retain(
        &self,
        planes: &Planes,
        circle: Option<&Range<usize>>,
        counts: Option<&RunningCounts>,
        hits: &mut Vec<impl Stem>,
    ) {
        let query = &*self.query;
        let (least_arm, least_len) = match query.minimum {
            Minimum::Arm(arm) => (arm, 0),
            Minimum::Length(length) => (0, length),
        };
        let lengths = least_len..=query.max_len.unwrap_or(usize::MAX);
        hits.retain(|stem| {
            let (arm, has_middle) = (stem.hit().arm, !query.revcomp && stem.arms().borrow().spacer().len() == 1);
            arm >= least_arm && lengths.contains(&(2 * arm + usize::from(has_middle)))
        });

        // The cheapest filters come first.
        let counter = Counter { planes, running: counts, is_dna: self.pairing.matching == Matching::Overlap };
        if let Some(home) = circle {
            self.keep(hits, |arms| is_kept_view(arms, home, query.min_spacer));
        }
        if query.no_simple {
            self.keep(
                hits,
                #[inline(always)]
                |arms| !counter.is_simple(&[arms.left(), arms.right()]),
            );
        }
        if let Some(most) = query.max_wildcards {
            self.keep(
                hits,
                #[inline(always)]
                |arms| arms.wildcards(planes) <= most,
            );
        }
        if let Some(percent) = query.min_purity {
            self.keep(
                hits,
                #[inline(always)]
                |arms| counter.is_pure(&[arms.left(), arms.right()], percent),
            );
        }
        if let Some(most) = query.max_evalue {
            let mut coder = Coder::default();
            self.keep(hits, |arms| is_at_most(most, coder.bits(planes, self.pairing, arms), query.tries()));
        }
        if let Some((model, most)) = query.energy.zip(query.max_energy) {
            let mut folder = Folder::default();
            self.keep(hits, |arms| {
                is_surely_below(most, planes, self.pairing, arms)
                    || folder
                        .energy(model, planes, self.pairing, arms)
                        .is_some_and(|hundredths| hundredths as f64 / 100.0 <= most)
            });
        }
    }

    /// `Vec::retain` with the CPU's instructions for counting bits, and with no branch on the outcome.
    #[inline(always)]
    fn keep(&self, hits: &mut Vec<impl Stem>, mut passes: impl FnMut(&Arms) -> bool) {
        let mut kept = 0;
        dispatch!(self.level, _simd => for index in 0..hits.len() {
            let is_kept = passes(hits[index].arms().borrow());
            hits.swap(kept, index);
            kept += usize::from(is_kept);
        });
        hits.truncate(kept);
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
