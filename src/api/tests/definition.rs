//! The hits of a query straight from their definition, sharing no code with the search.

use crate::query::Minimum;
use crate::test_support::complement;
use crate::{Alphabet, Hit, Query, Selection, Topology};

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

pub fn cuts(text: &[u8], query: &Query) -> Vec<bool> {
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

pub fn hits(record: &[u8], query: &Query) -> Vec<Hit> {
    let (text, turn) =
        (record.repeat(3), if query.topology == Topology::Circular { record.len() } else { usize::MAX / 4 });
    let mut hits = unfiltered(record, query);
    hits.retain(|hit| {
        query.ends.is_none_or(|reach| hit.start <= reach && record.len() - hit.end <= reach)
            && passes_filters(query, [&text[hit.left_arm()], &text[hit.right_arm()]], hit.spacer())
    });
    select(hits, query, turn, Hit::spacer)
}

/// Lists every admissible stem, and keeps those inside no other. A circle is written out three times.
pub fn unfiltered(record: &[u8], query: &Query) -> Vec<Hit> {
    let (len, is_circle) = (record.len(), query.topology == Topology::Circular);
    let text = &record.repeat(if is_circle { 3 } else { 1 });
    let is_all_wildcards = record.iter().all(|&letter| is_wildcard(query, letter));
    let cut = if is_circle && !is_all_wildcards {
        cuts(text, query)[len..2 * len].repeat(3)
    } else {
        cuts(record, query).repeat(3)
    };
    let max_spacer = if query.revcomp { query.max_spacer } else { query.max_spacer.max(1) };
    let mut hits = Vec::new();
    for centre in if is_circle { 2 * len..4 * len } else { 0..2 * len } {
        let spacers: Vec<usize> =
            (query.min_spacer..=max_spacer.min(centre)).filter(|spacer| spacer % 2 == centre % 2).collect();
        let mut longest_by_spacer: Vec<Hit> = Vec::new();
        for &spacer in &spacers {
            let (mut start, mut end) = ((centre - spacer) / 2, (centre + spacer) / 2);
            if start == 0 || end >= text.len() || cut[start..end].contains(&true) {
                break;
            }
            if !pairs(query, text[start - 1], text[end]) && spacer != spacers[0] {
                continue;
            }
            let (mut paired, mut mismatches, mut longest) = (Vec::new(), 0, None);
            while start > 0
                && end < text.len()
                && end - start + 2 <= len
                && !cut[start - 1]
                && !cut[end]
                && mismatches <= query.mismatches
            {
                paired.push(pairs(query, text[start - 1], text[end]));
                (start, end, mismatches) = (start - 1, end + 1, mismatches + usize::from(!paired[paired.len() - 1]));
                let arm = paired.len();
                let is_trimmed = arm >= query.trim
                    && !paired[..query.trim].contains(&false)
                    && !paired[arm - query.trim..].contains(&false);
                if mismatches <= query.mismatches && is_trimmed {
                    longest = Some(Hit { start, end, arm, mismatches });
                }
            }
            longest_by_spacer.extend(longest);
        }
        let is_inside = |hit: &Hit, other: &Hit| other != hit && other.end >= hit.end && other.spacer() <= hit.spacer();
        let maximal =
            longest_by_spacer.iter().filter(|hit| !longest_by_spacer.iter().any(|other| is_inside(hit, other)));
        hits.extend(maximal.map(|hit| Hit {
            start: hit.start % len,
            end: hit.start % len + hit.end - hit.start,
            ..*hit
        }));
    }
    hits.sort();
    hits.retain(|hit| {
        let (rest, wraps) = (len - (hit.end - hit.start), hit.right_arm().start % len < hit.start);
        let is_other_view =
            is_circle && rest >= query.min_spacer && (rest < hit.spacer() || (rest == hit.spacer() && wraps));
        !is_other_view
    });
    hits
}

pub fn passes_filters(query: &Query, arms: [&[u8]; 2], spacer: usize) -> bool {
    let arm = arms[0].len().min(arms[1].len());
    let length = 2 * arm + usize::from(!query.revcomp && spacer == 1);
    let count = |holds: &dyn Fn(u8) -> bool| arms.concat().into_iter().filter(|&letter| holds(letter)).count();
    let is_same = |one: u8, other: u8| match query.alphabet {
        Alphabet::Dna => one != b'-' && other != b'-' && bases(one) == bases(other),
        Alphabet::Protein => one.eq_ignore_ascii_case(&other),
        Alphabet::Text => one == other,
    };
    let has_period = |period: usize| {
        let same: Vec<bool> =
            arms.iter().flat_map(|arm| arm.windows(period + 1)).map(|ends| is_same(ends[0], ends[period])).collect();
        4 * same.iter().filter(|same| **same).count() >= 3 * same.len()
    };
    let is_pure = |percent: f64, letters: &[u8]| {
        100.0 * count(&|letter| letters.contains(&letter.to_ascii_uppercase())) as f64
            >= percent * count(&|_| true) as f64
    };
    let is_tandem = |arm: &&[u8]| {
        let (sets, k) = (
            arm.iter().map(|&letter| bases(letter)).collect::<Vec<_>>(),
            (0..).find(|&k| 4usize.pow(k) >= arm.len()).unwrap() as usize + 4,
        );
        let (mut seen, mut repeated) = (std::collections::HashSet::new(), vec![false; arm.len()]);
        for (start, kmer) in sets.windows(k).enumerate() {
            if arm[start..start + k].iter().all(|letter| b"ACGTUacgtu".contains(letter)) && !seen.insert(kmer) {
                repeated[start..start + k].fill(true);
            }
        }
        repeated.iter().filter(|&&is| is).count() as f64 > 0.85 * arm.len() as f64
    };
    if query.no_tandem && ((1..=6).any(|period| 2 * period <= arm && has_period(period)) || arms.iter().any(is_tandem))
    {
        return false;
    }
    let long_enough = match query.minimum {
        Minimum::Length(least) => length >= least,
        Minimum::Arm(least) => arm >= least,
    };
    long_enough
        && length <= query.max_len.unwrap_or(usize::MAX)
        && query.max_wildcards.is_none_or(|most| count(&|letter| is_wildcard(query, letter)) <= most)
        && !(query.no_simple && (1..=6.min(arm / 2)).any(has_period))
        && query.min_purity.is_none_or(|percent| is_pure(percent, b"AGR") || is_pure(percent, b"CTUY"))
}

/// Positions count modulo `turn`.
pub fn select(mut hits: Vec<Hit>, query: &Query, turn: usize, spacer: impl Fn(&Hit) -> usize) -> Vec<Hit> {
    match query.selection {
        Selection::All => hits,
        Selection::NotNested => {
            let holds = |outer: &Hit, hit: &Hit| {
                [0, turn].iter().any(|by| outer.start <= hit.start + by && hit.end + by <= outer.end)
            };
            hits.iter().copied().filter(|hit| !hits.iter().any(|other| other != hit && holds(other, hit))).collect()
        }
        Selection::Longest => hits.into_iter().rev().max_by_key(Hit::arm).into_iter().collect(),
        Selection::NoOverlap => {
            hits.sort_by_key(|hit| (std::cmp::Reverse(hit.arm), hit.mismatches, spacer(hit), hit.start));
            let mut taken = std::collections::BTreeSet::new();
            hits.retain(|hit| {
                let is_free = (hit.start..hit.end).all(|position| !taken.contains(&(position % turn)));
                taken.extend((hit.start..if is_free { hit.end } else { 0 }).map(|position| position % turn));
                is_free
            });
            hits.sort();
            hits
        }
    }
}
