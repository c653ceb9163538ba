//! The flanking sequences of a hit, and its target-site duplication.

use super::repeat::Repeat;
use crate::sequence::alphabet::{ANY, CUT};
use crate::sequence::{Alphabet, Encoding};

impl Repeat<'_> {
    /// Appends the hit's upstream flank if `is_before`, or else its downstream flank, along the hit's strand.
    pub(crate) fn append_flank(&self, is_before: bool, text: &mut Vec<u8>) {
        let Some(surroundings) = &self.batch.surroundings else { return };
        let (place, hit) = (&surroundings.records[self.record_index], self.arms.hit);
        let start = place.start + (hit.start - self.batch.records[self.record_index].start);
        let (end, len) = (start + (hit.end - hit.start), self.query.flank_len().min(self.rest_of_circle()));
        let range = match is_before == self.arms.is_minus {
            true => end..place.around.end.min(end + len),
            false => place.around.start.max(start.saturating_sub(len))..start,
        };
        let first = text.len();
        surroundings.sequence.append_symbols(range, text);
        if self.query.alphabet == Alphabet::Dna {
            self.bases_to_letters(&mut text[first..]);
        }
    }

    /// Appends the target-site duplication: the longest direct repeat of two or more symbols that ends just before the
    /// hit and starts just after it. Appends nothing if that repeat is all wildcards or cuts (unsearched positions).
    pub(crate) fn append_target_site(&self, text: &mut Vec<u8>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        self.append_flank(true, &mut before);
        self.append_flank(false, &mut after);
        let encoding = Encoding { skip_masked: false, ..self.query.encoding() };
        let longest = before.len().min(after.len()).min(self.rest_of_circle() / 2);
        let len = longest_overlap(&before[before.len() - longest..], &after[..longest]);
        let site = Some(&after[..len]).filter(|_| len >= 2);
        let is_known = |site: &&[u8]| site.iter().any(|&letter| ![ANY, CUT].contains(&encoding.set(letter)));
        text.extend_from_slice(site.filter(is_known).unwrap_or_default());
    }

    fn rest_of_circle(&self) -> usize {
        self.circle_len().map_or(usize::MAX, |len| len - (self.end() - self.start()))
    }
}

/// The length of the longest suffix of `before` that is a prefix of `after`, which has the same length. This is the
/// Knuth-Morris-Pratt automaton, so it takes linear time even in a run of one base.
fn longest_overlap(before: &[u8], after: &[u8]) -> usize {
    // For each prefix of `after`, the length of its longest proper suffix that is also a prefix.
    let mut borders = vec![0; after.len() + 1];
    let extend = |borders: &[usize], mut len: usize, letter: u8| {
        while len > 0 && after[len] != letter {
            len = borders[len];
        }
        len + usize::from(after[len] == letter)
    };
    for index in 1..after.len() {
        borders[index + 1] = extend(&borders, borders[index], after[index]);
    }
    before.iter().fold(0, |len, &letter| extend(&borders, len, letter))
}

#[cfg(test)]
mod tests {
    use super::longest_overlap;
    use crate::test_support::{for_seeds, pick, random_text};

    #[test]
    fn the_overlap_is_the_longest_of_all_lengths() {
        for_seeds(3000, |rng| {
            let (letters, len) = (pick(rng, &[&b"AT"[..], b"AAAAAT", b"ACGT"]), rng.usize(..24));
            let [before, after] = [(); 2].map(|()| random_text(rng, letters, len));
            let expected = (0..=len).rfind(|&len| before.ends_with(&after[..len]));
            assert_eq!(Some(longest_overlap(&before, &after)), expected);
        });
    }
}
