//! Selects non-overlapping hits greedily, best rank first.
//!
//! Hits that overlap one another, directly or through others, form a *cluster*, and each cluster is handled on its own.
//! Most have only a few hits. A large one is sorted by rank, on disk if need be, and checked against a bitmap of the
//! occupied positions. A circle is treated as one cluster.

use std::ops::Range;

use crate::base::bits::word_masks;
use crate::measure::rank::rank_key;
use crate::message::error::Result;
use crate::query::Rank;
use crate::run::work_item::{DeliverHits, Search, WorkItem};
use crate::sort::hits::{HitSorter, SortBy};
use crate::stem::arms::Arms;

pub(crate) struct NoOverlapSelector<'a> {
    item: &'a WorkItem,
    /// The hits of the current cluster, each with its rank key. They move to `large` if they become too many.
    small: Vec<(u32, Arms)>,
    large: Option<HitSorter>,
    span: Range<usize>,
    selected: Vec<Arms>,
}

impl<'a> NoOverlapSelector<'a> {
    pub fn new(item: &'a WorkItem) -> Self {
        let mut disjoint = Self { item, small: Vec::new(), large: None, span: 0..0, selected: Vec::new() };
        if item.batch.is_circle {
            (disjoint.large, disjoint.span) = (Some(disjoint.sorter(SortBy::Rank)), item.batch.records[0].clone());
        }
        disjoint
    }

    fn sorter(&self, order: SortBy) -> HitSorter {
        HitSorter::new(order, self.item.plan.runtime.sizes.sorted_hits / 2)
    }

    /// Takes the next hits of a sorted stream.
    pub fn push(&mut self, hits: Vec<Arms>, deliver: DeliverHits) -> Result<()> {
        for arms in hits {
            if !self.item.batch.is_circle {
                if arms.hit.start >= self.span.end {
                    self.select_cluster(deliver)?;
                    self.span.start = arms.hit.start;
                }
                self.span.end = self.span.end.max(arms.hit.end);
            }
            if self.small.len() == self.item.plan.runtime.sizes.small_cluster {
                let mut large = self.sorter(SortBy::Rank);
                self.small.drain(..).try_for_each(|(rank, arms)| large.push(arms, rank))?;
                self.large = Some(large);
            }
            let rank = rank_key(&self.item.plan.query, &self.item.batch, &arms);
            match &mut self.large {
                Some(large) => large.push(arms, rank)?,
                None => self.small.push((rank, arms)),
            }
        }
        Ok(())
    }

    pub fn finish(mut self, deliver: DeliverHits) -> Result<()> {
        self.select_cluster(deliver)?;
        deliver(self.selected)
    }

    #[inline]
    fn select_cluster(&mut self, deliver: DeliverHits) -> Result<()> {
        if let Some(large) = self.large.take() {
            return self.select_large_cluster(large, deliver);
        }
        let first = self.selected.len();
        while let Some(best) =
            (0..self.small.len()).min_by_key(|&index| (self.small[index].0, self.small[index].1.rank()))
        {
            let (_, best) = self.small.swap_remove(best);
            self.small.retain(|(_, other)| other.hit.end <= best.hit.start || best.hit.end <= other.hit.start);
            self.selected.push(best);
        }
        self.selected[first..].sort_unstable_by_key(|arms| arms.hit.start);
        self.deliver_if_due(deliver)
    }

    fn select_large_cluster(&mut self, by_rank: HitSorter, deliver: DeliverHits) -> Result<()> {
        let (origin, len) = (self.span.start, self.span.len());
        let mut occupied = vec![0u64; len.div_ceil(64)];
        let mut by_position = self.sorter(SortBy::Position);
        by_rank.for_each(|arms| {
            self.item.plan.runtime.canceller.check()?;
            // On a circle, the part of a hit beyond the end wraps round to the origin.
            let (start, end) = (arms.hit.start - origin, arms.hit.end - origin);
            let parts = [start..end.min(len), 0..end.saturating_sub(len)];
            // Every hit selected so far spans at least `2 * arm` positions, so probing at that interval finds any
            // overlap.
            let arm = if self.item.plan.query.rank == Rank::Arm { arms.hit.arm } else { self.item.plan.min_arm };
            let is_occupied = |position: usize| occupied[position / 64] >> (position % 64) & 1 != 0;
            let mut probes = (start..end).step_by(2 * arm).chain([end - 1]);
            if probes.any(|position| is_occupied(if position < len { position } else { position - len })) {
                return Ok(());
            }
            parts.into_iter().flat_map(word_masks).for_each(|(word, mask)| occupied[word] |= mask);
            by_position.push(arms, 0)
        })?;
        by_position.for_each(|arms| {
            self.selected.push(arms);
            self.deliver_if_due(deliver)
        })
    }

    #[inline]
    fn deliver_if_due(&mut self, deliver: DeliverHits) -> Result<()> {
        if self.selected.len() < self.item.plan.runtime.sizes.delivered_hits {
            Ok(())
        } else {
            deliver(std::mem::take(&mut self.selected))
        }
    }
}

/// Widens a shard's range of hit starts until it splits no cluster.
pub(crate) fn widen_to_whole_clusters(item: &WorkItem, search: Search) -> Result<Range<usize>> {
    let (owned, len) = (&item.starts, item.batch.sequence.len());
    // Finds the first and the last cluster boundary in a range. A boundary is a position that no hit crosses.
    let boundaries = |range: Range<usize>| {
        let (mut covered, mut found) = (range.start, None::<(usize, usize)>);
        let mut add_uncovered = |uncovered: Range<usize>| {
            if uncovered.start <= uncovered.end {
                found = Some((found.map_or(uncovered.start, |(first, _)| first), uncovered.end));
            }
        };
        search(&WorkItem { starts: range.clone(), wants_covering: true, ..item.clone() }, &mut |hits| {
            for arms in hits {
                add_uncovered(covered..arms.hit.start);
                covered = covered.max(arms.hit.end);
            }
            Ok(())
        })?;
        add_uncovered(covered..range.end);
        Result::<_>::Ok(found)
    };
    let widen = |range_of: &dyn Fn(usize) -> Range<usize>| {
        let mut margin = item.plan.runtime.sizes.cluster_margin;
        loop {
            // The loop terminates, because each end of the sequence is a boundary.
            if let Some(found) = boundaries(range_of(margin))? {
                return Result::<_>::Ok(found);
            }
            margin *= 4;
        }
    };
    let start = widen(&|margin| owned.start.saturating_sub(margin)..owned.start)?.1;
    Ok(start..widen(&|margin| owned.end..len.min(owned.end + margin))?.0)
}
