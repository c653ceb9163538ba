//! Cuts the base modifications of a read: the SAM tags `MM`, `ML` and `MN`.
//!
//! `MM` has a list for each kind of modification, such as `C+m?,5,0;`. Each number tells how many bases of that kind to
//! skip before the next modified one. `ML` has a probability for each modified base and each code of its list.

use std::ops::Range;

/// The tags for the `kept` part of `letters`. `None` if the tags do not fit the read. An empty `ml` stands for no `ML`.
pub(super) fn cut(mm: &str, ml: &[u8], letters: &[u8], kept: &Range<usize>) -> Option<(String, Vec<u8>)> {
    let (mut new_mm, mut new_ml, mut rest) = (String::new(), Vec::new(), ml);
    let as_dna = |letter: u8| if letter.eq_ignore_ascii_case(&b'U') { b'T' } else { letter.to_ascii_uppercase() };
    for list in mm.split_terminator(';') {
        let mut parts = list.split(',');
        let kind = parts.next()?;
        let (base, codes) = (as_dna(*kind.as_bytes().first()?), kind.get(2..)?.trim_end_matches(['.', '?']));
        // A code is one letter, or a whole ChEBI number.
        let values = if ml.is_empty() {
            0
        } else if codes.starts_with(|code: char| code.is_ascii_digit()) {
            1
        } else {
            codes.len()
        };
        let count = |part: &[u8]| part.iter().filter(|&&letter| base == b'N' || as_dna(letter) == base).count();
        let [before, within, after] =
            [0..kept.start, kept.clone(), kept.end..letters.len()].map(|range| count(&letters[range]));
        // Among the bases of this kind: the number of the next one to be skipped, in the old list and in the new.
        let (mut next, mut next_kept) = (0usize, before);
        new_mm += kind;
        for skipped in parts {
            let number = next.checked_add(skipped.parse().ok()?).filter(|&number| number < before + within + after)?;
            let probabilities = rest.split_off(..values)?;
            next = number + 1;
            if (before..before + within).contains(&number) {
                new_mm += &format!(",{}", number - std::mem::replace(&mut next_kept, next));
                new_ml.extend_from_slice(probabilities);
            }
        }
        new_mm.push(';');
    }
    rest.is_empty().then_some((new_mm, new_ml))
}

/// Cuts the tags in a FASTQ description, as `samtools fastq -T` and basecallers write them between tabs. If they do not
/// fit the read, the error is the description without them.
pub(super) fn cut_in_description(description: &[u8], letters: &[u8], kept: &Range<usize>) -> Result<Vec<u8>, Vec<u8>> {
    const PREFIXES: [&str; 3] = ["MM:Z:", "ML:B:C", "MN:i:"];
    let fields = || description.split(|&byte| byte == b'\t');
    let [mm, ml, mn] =
        PREFIXES.map(|prefix| fields().find_map(|field| str::from_utf8(field).ok()?.strip_prefix(prefix)));
    let Some(mm) = mm else { return Ok(description.to_vec()) };
    let probabilities: Option<Vec<u8>> =
        ml.unwrap_or("").split(',').skip(1).map(|number| number.parse::<u8>().ok()).collect();
    let fits = mn.is_none_or(|len| len.parse() == Ok(letters.len()));
    let values = probabilities.filter(|_| fits).and_then(|ml| cut(mm, &ml, letters, kept));
    let values =
        values.map(|(mm, ml)| [mm, ml.iter().map(|value| format!(",{value}")).collect(), kept.len().to_string()]);
    let rewrite = |field: &[u8]| match PREFIXES.iter().position(|prefix| field.starts_with(prefix.as_bytes())) {
        Some(tag) => values.as_ref().map(|values| [PREFIXES[tag], &values[tag]].concat().into_bytes()),
        None => Some(field.to_vec()),
    };
    let rewritten = fields().filter_map(rewrite).collect::<Vec<_>>().join(&b'\t');
    if values.is_some() { Ok(rewritten) } else { Err(rewritten) }
}
