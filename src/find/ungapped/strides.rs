//! Counts the mismatches of a long stem a vector at a time, while it has many to spare. This makes searches with
//! thousands of mismatches up to twice as fast.

use fearless_simd::{dispatch, prelude::*, u64x4};

use super::{Limits, PairComparer, StemExtent};
use crate::sequence::Centre;

/// The pairs that are counted together.
pub(super) const STRIDE: usize = 64 * WORDS;
const WORDS: usize = 4;

/// With fewer mismatches to spare, a stem in random sequence does not get through one stride.
pub(super) const MIN_SPARE: usize = STRIDE * 3 / 4;

impl PairComparer<'_> {
    /// Extends a stem by whole strides. It stops at depth `end`, before a stride with too many mismatches, and at the
    /// border of a block. It does nothing in a block that has symbols other than A, C, G and T.
    #[inline(never)]
    pub(super) fn stride_outwards(&self, centre: Centre, extent: StemExtent, end: usize) -> StemExtent {
        let first_stride = |start: usize| self.planes.plain_planes(start..start + STRIDE);
        let left = centre.left(extent.depth).checked_sub(STRIDE).and_then(first_stride);
        let Some(((lefts, left), (rights, right))) = left.zip(first_stride(centre.right(extent.depth))) else {
            return extent;
        };
        let in_blocks = (left / STRIDE + 1).min((64 * rights[0].len() - 64 - right) / STRIDE);
        let (count, Limits { pairing, max_mismatches, .. }) =
            (in_blocks.min((end - extent.depth) / STRIDE), self.limits);
        dispatch!(self.runtime.level, simd => {
            let (mut extent, all_if) = (extent, |is_set: bool| u64::from(is_set).wrapping_neg());
            let (flip, wobble, max) = (all_if(pairing.revcomp), all_if(pairing.wobble), *max_mismatches);
            for passed in (0..count).map(|stride| stride * STRIDE) {
                let low = [bits(simd, lefts[0], left - passed).reverse().reverse_bits(), bits(simd, rights[0], right + passed)];
                let high = [bits(simd, lefts[1], left - passed).reverse().reverse_bits(), bits(simd, rights[1], right + passed)];
                // G and T are the two bases that have the high bit.
                let found = (low[0] ^ low[1] ^ flip) | (high[0] ^ high[1] ^ flip) & !(high[0] & high[1] & wobble);
                let mismatches = extent.mismatches + found.count_ones().reduce_sum() as usize;
                if mismatches > max {
                    break;
                }
                extent = StemExtent { depth: extent.depth + STRIDE, mismatches };
            }
            extent
        })
    }
}

/// The bits of one stride of a plane, from `offset` on.
#[inline(always)]
fn bits<S: Simd>(simd: S, plane: &[u64], offset: usize) -> u64x4<S> {
    let (words, shift) = (&plane[offset / 64..][..=WORDS], (offset % 64) as u32);
    u64x4::from_slice(simd, &words[..WORDS]) >> shift | u64x4::from_slice(simd, &words[1..]) << 1 << (63 - shift)
}
