//! The filters, which drop hits. When hits are shrunk (see `shrink/`), the filters apply to each candidate part.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::composition::{CompositionCounter, RunningCounts};
use super::context::HitInContext;
use super::degenerate::{is_common_enough, open_umi};
use super::shrink::{Buffers, Shrinker};
use super::tandem::is_tandem;
use crate::query::{Minimum, Query};
use crate::sequence::{Alphabet, Planes};
use crate::stem::arms::{Arms, Stem};
use crate::stem::hit::Hit;

thread_local! {
    /// Reused across calls: hits arrive a few at a time, and allocating for each call would cost as much as shrinking.
    static BUFFERS: RefCell<Buffers> = RefCell::default();
}

/// Whether a hit passes a filter on one of its output fields. `results/field.rs` defines these.
pub(crate) type FieldFilter = fn(HitInContext) -> bool;

#[derive(Clone, Debug)]
pub(crate) struct Filters {
    query: Arc<Query>,
    on_fields: Vec<FieldFilter>,
    level: Level,
}

impl Filters {
    pub fn new(query: &Arc<Query>, on_fields: Vec<FieldFilter>, level: Level) -> Self {
        Self { query: Arc::clone(query), on_fields, level }
    }

    /// Replaces [`Self::retain`] when the query shrinks hits: reduces each hit to its best part that passes the filters
    /// and `is_allowed`. On a circle, [`has_canonical_spacer`] is tested on the whole hit, not on the part.
    pub fn shrink(
        &self,
        planes: &Planes,
        circle: Option<&Range<usize>>,
        is_allowed: &dyn Fn(&Hit) -> bool,
        hits: &mut Vec<Hit>,
    ) {
        let query = &*self.query;
        if let Some(canonical) = circle {
            self.retain_hits(hits, |arms| has_canonical_spacer(arms, canonical, query.min_spacer));
        }
        let mut candidate = Vec::new();
        let mut passes = |part: &Hit| {
            candidate.clear();
            candidate.extend(is_allowed(part).then_some(*part));
            self.retain_by_sequence(planes, None, &mut candidate);
            !candidate.is_empty()
        };
        BUFFERS.with_borrow_mut(|buffers| {
            let (shrinker, mut kept) = (Shrinker::new(query, planes), 0);
            dispatch!(self.level, _simd => for index in 0..hits.len() {
                if let Some(part) = shrinker.best_part(&hits[index], buffers, &mut passes) {
                    (hits[kept], kept) = (part, kept + 1);
                }
            });
            hits.truncate(kept);
        });
    }

    /// Under `degenerate`, this comes before [`Self::retain`] for hits without indels that are not shrunk.
    #[inline]
    pub fn open_umis(&self, planes: &Planes, hits: &mut Vec<Hit>) {
        if self.query.degenerate {
            hits.retain_mut(|hit| open_umi(&self.query, planes, *hit).map(|opened| *hit = opened).is_some());
        }
    }

    /// Drops hits that fail a filter. `circle` is a circular record's canonical range; `counts` speeds up long arms.
    #[inline]
    pub fn retain(
        &self,
        planes: &Planes,
        circle: Option<&Range<usize>>,
        counts: Option<&RunningCounts>,
        hits: &mut Vec<impl Stem>,
    ) {
        let query = &*self.query;
        let (min_arm, min_len) = match query.minimum {
            Minimum::Arm(arm) => (arm, 0),
            Minimum::Length(length) => (0, length),
        };
        let lengths = min_len..=query.max_len.unwrap_or(usize::MAX);
        hits.retain(|stem| {
            let (arm, has_middle) = (stem.hit().arm, !query.revcomp && stem.arms().borrow().spacer().len() == 1);
            arm >= min_arm && lengths.contains(&(2 * arm + usize::from(has_middle)))
        });

        // The cheapest filters come first.
        if let Some(canonical) = circle {
            self.retain_hits(hits, |arms| has_canonical_spacer(arms, canonical, query.min_spacer));
        }
        self.retain_by_sequence(planes, counts, hits);
    }

    #[inline]
    fn retain_by_sequence(&self, planes: &Planes, counts: Option<&RunningCounts>, hits: &mut Vec<impl Stem>) {
        let query = &*self.query;
        let counter = CompositionCounter { planes, running: counts, is_dna: query.alphabet == Alphabet::Dna };
        if query.no_simple || query.no_tandem {
            self.retain_hits(
                hits,
                #[inline(always)]
                |arms| !counter.is_simple(&[arms.left(), arms.right()]),
            );
        }
        if let Some(percent) = query.min_purity {
            self.retain_hits(
                hits,
                #[inline(always)]
                |arms| counter.is_pure(&[arms.left(), arms.right()], percent),
            );
        }
        if query.degenerate {
            self.retain_hits(hits, |arms| is_common_enough(HitInContext { query, planes, arms }));
        }
        for passes in &self.on_fields {
            self.retain_hits(hits, |arms| passes(HitInContext { query, planes, arms }));
        }
        if query.no_tandem {
            self.retain_hits(hits, |arms| !is_tandem(planes, [arms.left(), arms.right()]));
        }
    }

    /// Like `Vec::retain`, but compiled with the CPU's popcount instruction, and with no branch on the outcome.
    #[inline(always)]
    fn retain_hits(&self, hits: &mut Vec<impl Stem>, mut passes: impl FnMut(&Arms) -> bool) {
        let mut kept = 0;
        dispatch!(self.level, _simd => for index in 0..hits.len() {
            let is_kept = passes(hits[index].arms().borrow());
            hits.swap(kept, index);
            kept += usize::from(is_kept);
        });
        hits.truncate(kept);
    }
}

/// Two arms on a circle are separated by two arcs, so the repeat can be found with either as its spacer. Returns
/// whether this hit is the one to report: the one with the shorter allowed spacer, or on a tie the smaller start.
pub(crate) fn has_canonical_spacer(arms: &Arms, canonical: &Range<usize>, min_spacer: usize) -> bool {
    let (rest, spacer) = (canonical.len() - (arms.hit.end - arms.hit.start), arms.spacer().len());
    let coordinate =
        |position: usize| (position as isize - canonical.start as isize).rem_euclid(canonical.len() as isize);
    rest < min_spacer
        || spacer < rest
        || (spacer == rest && coordinate(arms.hit.start) < coordinate(arms.right().start))
}
