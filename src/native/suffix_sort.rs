//! Builds a text's suffix array and LCP array (each suffix's longest common prefix with the previous one).

use crate::message::algorithm_error::Result;

#[cfg(feature = "native")]
pub(crate) fn sort_suffixes(symbols: &[u8]) -> Result<(Vec<i32>, Vec<i32>)> {
    let sort = || {
        let construction = libsais::SuffixArrayConstruction::for_text(symbols);
        let permuted = construction.in_owned_buffer32().single_threaded().run()?.plcp_construction();
        let (suffixes, lcp, ..) =
            permuted.single_threaded().run()?.lcp_construction().single_threaded().run()?.into_parts();
        Ok((suffixes, lcp))
    };
    sort()
        .map_err(|error: libsais::LibsaisError| crate::message::algorithm_error::Error::SuffixArray(error.to_string()))
}

#[cfg(not(feature = "native"))]
pub(crate) fn sort_suffixes(symbols: &[u8]) -> Result<(Vec<i32>, Vec<i32>)> {
    Ok(sort_by_doubling(symbols))
}

/// Manber and Myers' prefix doubling, and Kasai's common prefixes: O(n log² n), with no C library.
#[cfg(any(test, not(feature = "native")))]
fn sort_by_doubling(symbols: &[u8]) -> (Vec<i32>, Vec<i32>) {
    let len = symbols.len();
    // Ranks count from 1, so that a suffix which has ended sorts first.
    let mut ranks: Vec<u32> = symbols.iter().map(|&symbol| u32::from(symbol) + 1).collect();
    let mut sorted: Vec<([u32; 2], u32)> = (0..len as u32).map(|suffix| ([0; 2], suffix)).collect();
    for width in (0..).map(|round| 1usize << round) {
        for (key, suffix) in &mut sorted {
            *key = [0, width].map(|offset| ranks.get(*suffix as usize + offset).copied().unwrap_or(0));
        }
        sorted.sort_unstable();
        let mut rank = 0;
        for equals in sorted.chunk_by(|one, other| one.0 == other.0) {
            rank += 1;
            equals.iter().for_each(|&(_, suffix)| ranks[suffix as usize] = rank);
        }
        if rank as usize == len {
            break;
        }
    }
    let (mut lcp, mut common) = (vec![0; len], 0usize);
    for (suffix, place) in ranks.iter().map(|&rank| rank as usize - 1).enumerate() {
        let before = place.checked_sub(1).map_or(len, |place| sorted[place].1 as usize);
        common = common.saturating_sub(1).min(len - before);
        let rests = symbols[suffix + common..].iter().zip(&symbols[before + common..]);
        common += rests.take_while(|(one, other)| one == other).count();
        lcp[place] = common as i32;
    }
    (sorted.into_iter().map(|(_, suffix)| suffix as i32).collect(), lcp)
}

#[cfg(all(test, feature = "native"))]
mod tests {
    use crate::test_support::{for_seeds, pick, repetitive_text};

    #[test]
    fn the_portable_sort_equals_the_c_library() {
        for_seeds(300, |rng| {
            let (letters, len) = (pick(rng, &[&b"A"[..], b"AT", b"\0a\xff"]), rng.usize(1..400));
            let text = repetitive_text(rng, letters, len, false);
            assert_eq!(super::sort_by_doubling(&text), super::sort_suffixes(&text).unwrap());
        });
    }
}
