//! Algorithm 1 of Amir et al. Convolving every u-th prefix with its reverse, for a block size u, gives each centre a
//! lower bound within u of its radius. Direct comparison, 64 pairs at a time, then finds the exact radius.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::convolution::counting;
use super::factor::Factor;
use super::naive::Naive;
use super::{Extender, Limits, StemExtent};
use crate::message::algorithm_error::Result;
use crate::native::threads;
use crate::sequence::{Centre, Matching, Text};

/// Nanoseconds to compare one pair in a long stretch.
pub(crate) const PAIR_COST: f64 = 0.025;

/// Each convolution takes about 100 bytes a symbol, so only this many run at once.
const MAX_CONVOLUTIONS: usize = 4;

pub(crate) struct Precise<'a> {
    text: &'a Text,
    limits: &'a Limits,
    level: Level,
    /// For each centre, a lower bound on its extent: the depth in the high 32 bits, the mismatches in the low 32.
    bounds: Vec<AtomicU64>,
}

/// Returns the block size that balances convolution against direct comparison when `stems` long stems are to be
/// extended, and the estimated total time in nanoseconds.
pub(crate) fn best_block_size(text: &Text, stems: usize) -> (usize, f64) {
    let convolution = counting::CountingMethod::new(&text.forward, &text.backward, text.pairing.matching).cost;
    // The prefixes average half the text, and the extensions half a block.
    let per_block = text.len() as f64 * convolution / 2.0;
    let per_pair = stems.max(1) as f64 * PAIR_COST / 2.0;
    (((per_block / per_pair).sqrt() as usize).max(1), 2.0 * (per_block * per_pair).sqrt())
}

impl<'a> Precise<'a> {
    pub fn new(text: &'a Text, limits: &'a Limits, level: Level, block_size: Option<usize>) -> Result<Self> {
        let len = text.len();
        let block_size = block_size.unwrap_or_else(|| best_block_size(text, 2 * len).0);
        let bounds: Vec<AtomicU64> = (0..2 * len).map(|_| AtomicU64::new(0)).collect();
        let blocks = len.div_ceil(block_size);
        let results = threads::map_range(0..MAX_CONVOLUTIONS.min(blocks), |job| {
            for block in (job..blocks).step_by(MAX_CONVOLUTIONS) {
                let end = block_size.saturating_mul(block + 1).min(len);
                let prefix = Factor::new(text, 0..end, limits, false)?;
                for (centre, bound) in bounds[..2 * end].iter().enumerate().skip(1) {
                    // Ignore a bound that spans more than one full circle.
                    if let Some(extent) =
                        prefix.extent(Centre(centre)).filter(|extent| extent.depth <= limits.max_depth(Centre(centre)))
                    {
                        let packed = (extent.depth as u64) << 32 | extent.mismatches as u64;
                        if packed > bound.load(Relaxed) {
                            bound.fetch_max(packed, Relaxed);
                        }
                    }
                }
            }
            Ok(())
        });
        results.into_iter().collect::<Result<()>>()?;
        Ok(Self { bounds, ..Self::without_bounds(text, limits, level) })
    }

    /// Uses direct comparison alone, for when stems are too few or too short to repay a convolution.
    pub fn without_bounds(text: &'a Text, limits: &'a Limits, level: Level) -> Self {
        Self { text, limits, level, bounds: Vec::new() }
    }

    #[inline(always)]
    fn extend_by_vectors<S: Simd>(&self, simd: S, centre: Centre, mut extent: StemExtent) -> StemExtent {
        let max_depth = self.limits.max_depth_in(centre, self.text);
        let (forward, backward) = self.text.indexes(centre, extent.depth);
        let forward = self.text.forward[forward..].as_chunks::<64>().0;
        let backward = self.text.backward[backward..].as_chunks::<64>().0;
        for (one, other) in forward.iter().zip(backward).take((max_depth - extent.depth) / 64) {
            let (one, other) = (u8x64::from_slice(simd, one), u8x64::from_slice(simd, other));
            let mismatches = match self.text.pairing.matching {
                Matching::Overlap => (one & other).simd_eq(0),
                Matching::Equal { wildcard: Some(wildcard) } => {
                    one.simd_ne(other) & one.simd_ne(wildcard) & other.simd_ne(wildcard)
                }
                Matching::Equal { wildcard: None } => one.simd_ne(other),
            };
            let mismatches = extent.mismatches + mismatches.to_bitmask().count_ones() as usize;
            if mismatches > self.limits.max_mismatches {
                break;
            }
            extent = StemExtent { depth: extent.depth + 64, mismatches };
        }
        Naive { text: self.text, limits: self.limits }.extend_within(centre, extent, max_depth)
    }
}

impl Extender for Precise<'_> {
    fn extend(&self, centre: Centre, inner: usize) -> StemExtent {
        let bound = self.bounds.get(centre.0).map_or(0, |bound| bound.load(Relaxed));
        let mut extent = StemExtent { depth: (bound >> 32) as usize, mismatches: bound as u32 as usize };
        if extent.depth <= inner {
            extent = StemExtent { depth: inner, mismatches: 0 };
        } else if extent.mismatches > 0 {
            // The bound counts mismatches from the centre, so subtract those that lie in the spacer.
            extent.mismatches -= (0..inner).filter(|&depth| !self.text.pairs(centre, depth)).count();
        }
        dispatch!(self.level, simd => self.extend_by_vectors(simd, centre, extent))
    }
}
