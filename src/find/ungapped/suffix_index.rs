//! Longest common extensions in constant time: suffix array, LCP array and range minimum.

use crate::message::algorithm_error::Result;
use crate::native::suffix_sort::sort_suffixes;

/// About how many nanoseconds it takes to index one symbol, and to answer one query.
pub(crate) const BUILD_COST: f64 = 25.0;
pub(crate) const QUERY_COST: f64 = 25.0;

/// The sparse table stores one minimum per group of this many LCP values, so it is smaller than the LCP array.
const LCP_GROUP_LEN: usize = 32;

pub(crate) struct SuffixIndex {
    symbols: Vec<u8>,
    ranks: Vec<u32>,
    lcp: Vec<i32>,
    /// `minima[level][group]` is the least LCP value in 2^level groups from `group` on.
    minima: Vec<Vec<i32>>,
}

impl SuffixIndex {
    pub fn new(symbols: Vec<u8>) -> Result<Self> {
        let (suffixes, lcp) = sort_suffixes(&symbols)?;
        let mut ranks = vec![0; symbols.len()];
        for (rank, suffix) in suffixes.into_iter().enumerate() {
            ranks[suffix as usize] = rank as u32;
        }
        let mut minima: Vec<Vec<i32>> = vec![lcp.chunks(LCP_GROUP_LEN).map(minimum).collect()];
        let mut width = 1;
        while let Some(below) = minima.last().filter(|below| below.len() > width) {
            minima.push(below.iter().zip(&below[width..]).map(|(one, other)| *one.min(other)).collect());
            width *= 2;
        }
        Ok(Self { symbols, ranks, lcp, minima })
    }

    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    /// The length of the common prefix of the suffixes at two different positions, up to `limit`.
    #[inline]
    pub fn common_prefix(&self, one: usize, other: usize, limit: usize) -> usize {
        if limit == 0 {
            return 0;
        }
        // Comparing the first eight bytes directly answers most queries without a cache miss.
        if let (Some(first), Some(second)) = (self.symbols[one..].first_chunk(), self.symbols[other..].first_chunk()) {
            let differing = u64::from_le_bytes(*first) ^ u64::from_le_bytes(*second);
            if differing != 0 {
                return limit.min(differing.trailing_zeros() as usize / 8);
            }
        }
        let (one, other) = (self.ranks[one] as usize, self.ranks[other] as usize);
        limit.min(self.min_lcp(one.min(other) + 1, one.max(other) + 1) as usize)
    }

    fn min_lcp(&self, start: usize, end: usize) -> i32 {
        if end - start <= 2 * LCP_GROUP_LEN {
            return minimum(&self.lcp[start..end]);
        }
        let (first, last) = (start.div_ceil(LCP_GROUP_LEN), end / LCP_GROUP_LEN);
        let level = (last - first).ilog2() as usize;
        let inner = self.minima[level][first].min(self.minima[level][last - (1 << level)]);
        inner.min(minimum(&self.lcp[start..start + LCP_GROUP_LEN])).min(minimum(&self.lcp[end - LCP_GROUP_LEN..end]))
    }
}

#[inline(always)]
fn minimum(values: &[i32]) -> i32 {
    values.iter().copied().fold(i32::MAX, i32::min)
}
