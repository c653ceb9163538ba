//! What lies on each side of a hit.

use super::repeat::Repeat;
use crate::sequence::alphabet::{ANY, CUT};
use crate::sequence::{Alphabet, Encoding};

impl Repeat<'_> {
    /// Appends the flank before or after it on its strand.
    pub(crate) fn append_flank(&self, is_before: bool, text: &mut Vec<u8>) {
        let Some(surroundings) = &self.batch.surroundings else { return };
        let (place, hit) = (&surroundings.records[self.number], self.arms.hit);
        let start = place.start + (hit.start - self.batch.records[self.number].start);
        let (end, len) = (start + (hit.end - hit.start), self.query.margin().min(self.rest_of_circle()));
        let range = match is_before == self.arms.is_minus {
            true => end..place.around.end.min(end + len),
            false => place.around.start.max(start.saturating_sub(len))..start,
        };
        let first = text.len();
        surroundings.sequence.append_symbols(range, text);
        if self.query.alphabet == Alphabet::Dna {
            self.spell_bases(&mut text[first..]);
        }
    }

    /// Appends the longest direct repeat, of two symbols or more, that ends just before it and starts just after it.
    /// A stretch of nothing but wildcards or cuts is none.
    pub(crate) fn append_target_site(&self, text: &mut Vec<u8>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        self.append_flank(true, &mut before);
        self.append_flank(false, &mut after);
        let encoding = Encoding { skip_masked: false, ..self.query.encoding() };
        let longest = before.len().min(after.len()).min(self.rest_of_circle() / 2);
        let site = (2..=longest).rev().map(|len| &after[..len]).find(|site| before.ends_with(site));
        let is_known = |site: &&[u8]| site.iter().any(|&letter| ![ANY, CUT].contains(&encoding.set(letter)));
        text.extend_from_slice(site.filter(is_known).unwrap_or_default());
    }

    fn rest_of_circle(&self) -> usize {
        self.circle_len().map_or(usize::MAX, |len| len - (self.end() - self.start()))
    }
}
