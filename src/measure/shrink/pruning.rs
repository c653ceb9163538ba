//! Rules out many parts of a long hit at once, when they would all fail a filter.
//!
//! A microsatellite has a long hit at every position, and every part of each may fail `--no-simple`,
//! `--max-wildcards` or `--max-evalue`. Testing the parts one by one would take cubic time. Pruning changes no result.

use crate::measure::composition::LONGEST_PERIOD;
use crate::measure::context::HitInContext;
use crate::measure::evalue;
use crate::query::Query;
use crate::sequence::Planes;
use crate::sequence::alphabet::ANY;
use crate::stem::hit::Hit;

/// Columns count from the spacer outwards, and a part is the columns `first..end`.
pub(super) struct PartPruning {
    /// The scores for periods 1, 2 and so on. Empty without `--no-simple`.
    periods: Vec<PeriodScores>,
    /// Prefix sums of the wildcards per column, and the most wildcards that a part may have.
    wildcards: Vec<usize>,
    max_wildcards: usize,
    /// No part with a smaller `end` can pass `--max-evalue`.
    min_end: usize,
}

/// A symbol scores 1 if the symbol one period further out is the same, and else -3. A part is a microsatellite if its
/// symbols, without those of the last period, score at least 0.
struct PeriodScores {
    /// Prefix sums of the columns' scores.
    sums: Vec<isize>,
    /// The running maximum of `sums`.
    highest: Vec<isize>,
}

impl PartPruning {
    /// Prepares to prune the parts that lie within the innermost `columns` columns of a hit.
    pub fn new(query: &Query, planes: &Planes, hit: &Hit, columns: usize) -> Self {
        let innermost =
            |arm: usize| Hit { start: hit.start + hit.arm - arm, end: hit.end - hit.arm + arm, arm, mismatches: 0 };
        let mut arms = [innermost(columns).left_arm(), innermost(columns).right_arm()].map(|arm| planes.symbols(arm));
        arms[0].reverse();

        let score_period = |period: usize| {
            let score = |arm: &[u8], column: usize| if arm[column] == arm[column + period] { 1 } else { -3 };
            let scores = (0..columns - period).map(|column| score(&arms[0], column) + score(&arms[1], column));
            let sums = prefix_scan(scores, |sum, score| sum + score);
            PeriodScores { highest: prefix_scan(sums[1..].iter().copied(), isize::max), sums }
        };
        let longest_period = if query.no_simple || query.no_tandem { LONGEST_PERIOD.min(columns / 2) } else { 0 };
        let wildcards = (0..columns).map(|column| arms.iter().filter(|arm| arm[column] == ANY).count());

        let may_be_significant = |arm: usize| {
            let hit = HitInContext { query, planes, arms: &innermost(arm).into() };
            query.max_evalue.is_none_or(|max_evalue| evalue::may_a_part_be_at_most(max_evalue, hit))
        };
        let min_end = match may_be_significant(columns) {
            true => Vec::from_iter(0..columns).partition_point(|&arm| !may_be_significant(arm)),
            false => columns + 1,
        };
        Self {
            periods: (1..=longest_period).map(score_period).collect(),
            wildcards: prefix_scan(wildcards, |sum, count| sum + count),
            max_wildcards: query.max_wildcards.unwrap_or(usize::MAX),
            min_end,
        }
    }

    /// A lower bound on `first`: every part with this `end` and a smaller `first` fails a filter.
    pub fn min_first(&self, end: usize) -> usize {
        if end < self.min_end {
            return end;
        }
        let by_periods = (1..=end / 2).zip(&self.periods).map(|(period, PeriodScores { sums, highest })| {
            // A part must span at least two periods to count as a microsatellite.
            highest[..=end - 2 * period].partition_point(|&sum| sum <= sums[end - period])
        });
        let by_wildcards = self.wildcards[..end].partition_point(|&sum| self.wildcards[end] - sum > self.max_wildcards);
        by_periods.fold(by_wildcards, usize::max)
    }
}

/// Zero, and then the result of combining each value with all before it.
fn prefix_scan<T: Copy + Default>(values: impl Iterator<Item = T>, combine: impl Fn(T, T) -> T) -> Vec<T> {
    let mut results = vec![T::default()];
    values.enumerate().for_each(|(index, value)| results.push(combine(results[index], value)));
    results
}
