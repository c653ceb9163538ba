//! The one place where a query's settings are checked against each other.

use super::settings::{Minimum, Query, Topology};
use crate::find::ungapped::Algorithm;
use crate::message::error::{Result, SearchError};
use crate::sequence::Alphabet;

/// Below this, random DNA aligns as well as a repeat does.
const LOWEST_IDENTITY: f64 = 50.0;

fn require(holds: bool, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(SearchError::invalid_settings(complaint)) }
}

pub(crate) fn check(query: &Query, max_spacer: usize) -> Result<()> {
    let is_dna = query.alphabet == Alphabet::Dna;
    require(!query.revcomp || is_dna, "[revcomp] needs [alphabet dna]")?;
    require(!query.wobble || query.revcomp, "[wobble] needs [revcomp]")?;
    require(query.wildcard.is_none() || query.alphabet == Alphabet::Text, "[wildcard] needs [alphabet text]")?;
    check_lengths(query, max_spacer)?;
    check_indels(query)?;
    check_algorithm(query)?;
    if let Some(purity) = query.min_purity {
        require(
            is_dna && !query.revcomp,
            "[min_purity] is for mirror repeats in DNA: it needs [alphabet dna] and no [revcomp]",
        )?;
        require((0.0..=100.0).contains(&purity), "[min_purity] is a percentage, from 0 to 100")?;
    }
    require(query.energy.is_none() || query.revcomp, "[energy] needs [revcomp]")?;
    require(query.max_energy.is_none() || query.energy.is_some(), "[max_energy] needs [energy dna] or [energy rna]")?;
    require(query.max_energy.is_none_or(f64::is_finite), "[max_energy] must be a number")?;
    if let Topology::CircularIf(words) = &query.topology {
        let is_word = |word: &String| !word.is_empty() && !word.contains(char::is_whitespace);
        require(words.iter().all(is_word), "[circular] takes single words of a header, such as a record's name")?;
    }
    Ok(())
}

fn check_lengths(query: &Query, max_spacer: usize) -> Result<()> {
    let complaint = match (query.minimum, query.max_len) {
        _ if query.min_spacer > max_spacer => {
            format!("[min_spacer {}] is above [max_spacer {}]; raise [max_spacer]", query.min_spacer, query.max_spacer)
        }
        (Minimum::Length(least), Some(most)) if least > most => {
            format!("[min_len {least}] is above [max_len {most}]; lower [min_len]")
        }
        (Minimum::Arm(least), Some(most)) if least > most / 2 => {
            format!("two arms of [min_arm {least}] exceed [max_len {most}]")
        }
        _ => return Ok(()),
    };
    require(false, &complaint)
}

fn check_indels(query: &Query) -> Result<()> {
    if !query.indels {
        require(query.min_identity.is_none(), "[min_identity] needs [indels]; without it, use [mismatches]")?;
        return require(query.max_seed_copies.is_none(), "[max_seed_copies] needs [indels]");
    }
    require(query.alphabet == Alphabet::Dna, "[indels] needs [alphabet dna]")?;
    require(!query.given.mismatches, "[indels] takes [min_identity] in place of [mismatches]")?;
    require(query.trim == 0, "[indels] takes no [trim]: its arms always end in pairs")?;
    require(!query.wobble, "[indels] takes no [wobble]")?;
    require(!query.given.algorithm, "[indels] has one search of its own, and takes no [algorithm]")?;
    require(
        query.min_identity.is_none_or(|identity| (LOWEST_IDENTITY..=100.0).contains(&identity)),
        "[min_identity] is a percentage, from 50 to 100",
    )
}

fn check_algorithm(query: &Query) -> Result<()> {
    let is = |algorithm: Algorithm| query.algorithm == algorithm;
    require(
        !(is(Algorithm::Precise) || is(Algorithm::Approx)) || query.min_spacer.max(query.max_spacer) == 0,
        "[algorithm precise] and approx take no [min_spacer] or [max_spacer]; auto, scan, naive, lce and lcew do",
    )?;
    require(query.tradeoff.is_none() || is(Algorithm::Lcew), "[tradeoff] needs [algorithm lcew]")?;
    require(query.block_size.is_none() || is(Algorithm::Precise), "[block_size] needs [algorithm precise]")?;
    require(query.epsilon.is_none() || is(Algorithm::Approx), "[epsilon] needs [algorithm approx]")?;
    require(query.tradeoff != Some(0), "[tradeoff] must be at least 1")?;
    require(query.block_size != Some(0), "[block_size] must be at least 1")?;
    require(
        query.epsilon.is_none_or(|epsilon| epsilon > 0.0 && epsilon <= 0.5),
        "[epsilon] must be above 0 and at most 0.5",
    )
}
