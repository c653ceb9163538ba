//! The Tm of a short stem of plain bases, worked out directly. Without this, `--preset primer` takes over twice as long.

use super::model::{FREEZING_POINT, MeltingModel};
use crate::base::bits::{SetBits, low_bits, spread_bits};
use crate::measure::forms::{LoopModel, NO_BASE, Offsets, Stability};
use crate::measure::structure::SHORTEST_LOOP;
use crate::sequence::{Pairing, Planes, PositionKind};
use crate::stem::hit::Hit;

/// A hit without indels or ambiguity codes that fits one word of the bit planes, with a neighbour on each side.
pub(in crate::measure) struct ShortStem {
    bases: [u8; 64],
    innermost: Offsets,
    /// A bit for each column that pairs, counted from the spacer outwards.
    pub paired: u64,
}

impl ShortStem {
    #[inline(always)]
    pub fn load(planes: &Planes, pairing: Pairing, hit: &Hit) -> Option<Self> {
        let len = Some(hit.end - hit.start + 2).filter(|&len| len <= 64 && hit.spacer() >= SHORTEST_LOOP)?;
        let sets @ [_, c, g, t] = planes.sets_at(hit.start as isize - 1);
        if PositionKind::Ambiguous.bits(sets) & low_bits(len) != 0 {
            return None;
        }
        let (cuts, mut bases) = (PositionKind::Cut.bits(sets), [0; 64]);
        for (offset, bases) in (0..len).step_by(8).zip(bases.as_chunks_mut::<8>().0) {
            let eight = |plane: u64| spread_bits((plane >> offset) as u8);
            *bases = (eight(c | t) | eight(g | t) << 1 | (eight(cuts) * u64::from(NO_BASE))).to_le_bytes();
        }
        let innermost @ (left, right) = (hit.arm, len - 1 - hit.arm);
        let partners = pairing.partner_planes(sets);
        let facing = |base: usize| sets[base].reverse_bits() >> (63 - left) & partners[base] >> right;
        Some(Self { bases, innermost, paired: (facing(0) | facing(1) | facing(2) | facing(3)) & low_bits(hit.arm) })
    }

    /// For the parts whose innermost pair is column `first`, from the shortest on: calls `visit` with the column of the
    /// outermost pair and the Tm in kelvin, or 0 if there is none. It skips the parts that end before `min_last`.
    #[inline(always)]
    pub fn for_each_part(
        &self,
        model: &MeltingModel,
        first: usize,
        min_last: usize,
        mut visit: impl FnMut(usize, f64),
    ) {
        let offsets = |column: usize| (self.innermost.0 - column, self.innermost.1 + column);
        let (mut inner, mut sum) = (offsets(first), model.hairpin(&self.bases, offsets(first), 0));
        for column in SetBits(self.paired >> first << first) {
            if column > first {
                (sum, inner) = (sum + model.between(&self.bases, offsets(column), inner), offsets(column));
            }
            if column >= min_last {
                let melting_point = |end: Stability| {
                    let Stability { enthalpy, entropy } = sum + end;
                    if entropy < 0.0 { enthalpy / entropy } else { 0.0 }
                };
                let kelvin = model.outer_ends(&self.bases, inner).into_iter().map(melting_point).fold(0.0, f64::max);
                visit(column, if kelvin > FREEZING_POINT { kelvin } else { 0.0 });
            }
        }
    }
}
