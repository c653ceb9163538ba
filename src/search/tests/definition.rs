//! The hits of a query straight from their definition, sharing no code with the search.

use crate::search::query::Minimum;
use crate::test_support::complement;
use crate::{Alphabet, Hit, Query, Selection};

fn bases(letter: u8) -> &'static [u8] {
    let codes = [
        "AA", "CC", "GG", "TT", "UT", "RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT", "VACG",
        "NACGT", "XACGT",
    ];
    codes
        .iter()
        .map(|code| code.as_bytes())
        .find(|code| code[0] == letter.to_ascii_uppercase())
        .map_or(&[], |code| &code[1..])
}

fn is_wildcard(query: &Query, letter: u8) -> bool {
    match query.alphabet {
        Alphabet::Dna => bases(letter).len() == 4,
        Alphabet::Protein => letter.eq_ignore_ascii_case(&b'X'),
        Alphabet::Text => letter == query.wildcard.unwrap_or(b'?'),
    }
}

pub fn pairs(query: &Query, left: u8, right: u8) -> bool {
    let bases_pair = |one: u8, other: u8| match query.revcomp {
        false => one == other,
        true => one == complement(other) || (query.wobble && matches!(&[one, other], b"GT" | b"TG")),
    };
    match query.alphabet {
        Alphabet::Dna => bases(left).iter().any(|&one| bases(right).iter().any(|&other| bases_pair(one, other))),
        _ if is_wildcard(query, left) || is_wildcard(query, right) => true,
        Alphabet::Protein => left.eq_ignore_ascii_case(&right),
        Alphabet::Text => left == right,
    }
}

fn cuts(text: &[u8], query: &Query) -> Vec<bool> {
    let is_text = query.alphabet == Alphabet::Text;
    let is_cut =
        |letter: u8| (query.skip_masked && letter.is_ascii_lowercase()) || (!is_text && b"-.*".contains(&letter));
    let in_run = |letter: u8| is_wildcard(query, letter) && !is_cut(letter);
    let gap_len = query.gap_len.unwrap_or(if is_text { 0 } else { 10 });
    text.chunk_by(|&one, &other| in_run(one) && in_run(other))
        .flat_map(|run| {
            run.iter().map(move |&letter| is_cut(letter) || (in_run(letter) && gap_len > 0 && run.len() >= gap_len))
        })
        .collect()
}

/// Lists every admissible stem, and keeps those inside no other.
pub fn hits(text: &[u8], query: &Query) -> Vec<Hit> {
    let cut = cuts(text, query);
    let max_spacer = if query.revcomp { query.max_spacer } else { query.max_spacer.max(1) };
    let mut hits = Vec::new();
    for centre in 0..2 * text.len() {
        let spacers: Vec<usize> =
            (query.min_spacer..=max_spacer.min(centre)).filter(|spacer| spacer % 2 == centre % 2).collect();
        let mut longest_by_spacer: Vec<Hit> = Vec::new();
        for &spacer in &spacers {
            let (mut start, mut end) = ((centre - spacer) / 2, (centre + spacer) / 2);
            if start == 0 || end >= text.len() || cut[start..end].contains(&true) {
                break;
            }
            if !pairs(query, text[start - 1], text[end]) && (query.trim || spacer != spacers[0]) {
                continue;
            }
            let (mut arm, mut mismatches, mut longest) = (0, 0, None);
            while start > 0 && end < text.len() && !cut[start - 1] && !cut[end] && mismatches <= query.mismatches {
                let outer_pairs = pairs(query, text[start - 1], text[end]);
                (start, end, arm, mismatches) = (start - 1, end + 1, arm + 1, mismatches + usize::from(!outer_pairs));
                if mismatches <= query.mismatches && (outer_pairs || !query.trim) {
                    longest = Some(Hit { start, end, arm, mismatches });
                }
            }
            longest_by_spacer.extend(longest);
        }
        let is_inside = |hit: &Hit, other: &Hit| other != hit && other.end >= hit.end && other.spacer() <= hit.spacer();
        hits.extend(
            longest_by_spacer.iter().filter(|hit| !longest_by_spacer.iter().any(|other| is_inside(hit, other))),
        );
    }
    filter(text, query, hits)
}

fn filter(text: &[u8], query: &Query, mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort();
    hits.retain(|hit| {
        let length = 2 * hit.arm + usize::from(!query.revcomp && hit.spacer() == 1);
        let wildcards = || hit.left_arm().chain(hit.right_arm()).filter(|&at| is_wildcard(query, text[at])).count();
        let long_enough = match query.minimum {
            Minimum::Length(least) => length >= least,
            Minimum::Arm(least) => hit.arm >= least,
        };
        long_enough
            && length <= query.max_len.unwrap_or(usize::MAX)
            && query.max_wildcards.is_none_or(|most| wildcards() <= most)
    });
    match query.selection {
        Selection::All => hits,
        Selection::NotNested => {
            let is_nested =
                |hit: &Hit| hits.iter().any(|other| other != hit && other.start <= hit.start && hit.end <= other.end);
            hits.iter().copied().filter(|hit| !is_nested(hit)).collect()
        }
        Selection::Longest => hits.into_iter().rev().max_by_key(Hit::arm).into_iter().collect(),
    }
}
