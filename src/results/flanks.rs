//! The flanking sequences of a hit, and its target-site duplication.

use super::repeat::Repeat;
use crate::sequence::alphabet::{ANY, CUT};
use crate::sequence::{Alphabet, Encoding};

/// A shifted direct repeat of this many bases is taken for a target site, since a shorter one is often random.
const MIN_SHIFTED_SITE: usize = 7;

/// Shorter sites that whole families insert at, the likeliest first: PIF/Harbinger's, then Tc1/Mariner's.
const KNOWN_SITES: [&[u8]; 3] = [b"TAA", b"TTA", b"TA"];

impl Repeat<'_> {
    /// Appends the hit's upstream flank if `is_before`, or else its downstream flank, along the hit's strand.
    pub(crate) fn append_flank(&self, is_before: bool, text: &mut Vec<u8>) {
        self.append_shifted_flank(is_before, 0, text);
    }

    /// The same for a hit whose ends both lie `shift` bases further out.
    fn append_shifted_flank(&self, is_before: bool, shift: isize, text: &mut Vec<u8>) {
        let Some(surroundings) = &self.batch.surroundings else { return };
        let (place, hit) = (&surroundings.records[self.record_index], self.arms.hit);
        let start = place.start + (hit.start - self.batch.records[self.record_index].start);
        let (end, len) = (start + (hit.end - hit.start), self.query.flank_len().min(self.rest_of_circle()));
        let (start, end) = (start.saturating_add_signed(-shift), end.saturating_add_signed(shift));
        let range = match is_before == self.arms.is_minus {
            true => end..end + len,
            false => start.saturating_sub(len)..start,
        };
        let first = text.len();
        let [start, end] =
            [range.start, range.end].map(|position| position.clamp(place.around.start, place.around.end));
        surroundings.sequence.append_symbols(start..end, text);
        if self.query.alphabet == Alphabet::Dna {
            self.bases_to_letters(&mut text[first..]);
        }
    }

    /// Appends the target-site duplication: the longest direct repeat of two or more symbols that ends just before the
    /// hit and starts just after it. Where the hit's ends are uncertain, a long or a known site nearby is preferred.
    pub(crate) fn append_target_site(&self, text: &mut Vec<u8>) {
        let max_shift = self.query.max_site_shift().min(self.arms.hit.arm) as isize;
        // The smallest shift wins a tie, and an inward one goes first: a hit often takes in a palindromic site.
        let shifts = (0..=2 * max_shift).map(|number| if number % 2 == 0 { number / 2 } else { -(number + 1) / 2 });
        let sites: Vec<Vec<u8>> = shifts.map(|shift| self.direct_repeat(shift)).collect();
        let longest = sites.iter().rev().max_by_key(|site| site.len()).filter(|site| site.len() >= MIN_SHIFTED_SITE);
        let is_known = |known: &[u8], site: &[u8]| {
            site.iter().map(|&letter| if letter == b'U' { b'T' } else { letter }).eq(known.iter().copied())
        };
        let known = || KNOWN_SITES.iter().find_map(|known| sites.iter().find(|site| is_known(known, site)));
        text.extend_from_slice(longest.or_else(known).unwrap_or(&sites[0]));
    }

    /// The longest direct repeat around the shifted hit. It is empty if it is all wildcards or cuts (unsearched positions).
    fn direct_repeat(&self, shift: isize) -> Vec<u8> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        self.append_shifted_flank(true, shift, &mut before);
        self.append_shifted_flank(false, shift, &mut after);
        let encoding = Encoding { skip_masked: false, ..self.query.encoding() };
        let longest = before.len().min(after.len()).min(self.rest_of_circle() / 2);
        after.truncate(longest_overlap(&before[before.len() - longest..], &after[..longest]));
        let has_base = after.iter().any(|&letter| ![ANY, CUT].contains(&encoding.set(letter)));
        if after.len() >= 2 && has_base { after } else { Vec::new() }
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
