//! Seeded property tests, with sizes so small that short texts cross every border.

mod chains;
mod chance;
mod definition;
mod ends;
mod exact;
mod forms;
mod gapped;
#[cfg(feature = "read")]
mod long_records;
mod ranks;
mod reach;
#[cfg(feature = "read")]
mod streaming;
#[cfg(feature = "read")]
mod surroundings;

use std::sync::Arc;

use fastrand::Rng;

use crate::base::runtime::Runtime;
use crate::native::threads;
use crate::query::Config;
use crate::results::repeat::Repeat;
use crate::sequence::sink::{RecordHead, Share, Sink};
use crate::stem::arms::Arms;
use crate::test_support::{pick, repetitive_text, small_sizes};
use crate::{Alphabet, Found, Query, Selection, Topology};

const LENGTHS: [usize; 16] = [0, 1, 2, 9, 63, 64, 65, 127, 129, 256, 511, 512, 513, 1024, 1600, 2500];

fn random_case(rng: &mut Rng, longest: usize, with_spacers: bool) -> (Vec<u8>, Query) {
    let alphabet = pick(rng, &[Alphabet::Dna, Alphabet::Dna, Alphabet::Dna, Alphabet::Protein, Alphabet::Text]);
    let letters: &[u8] = match alphabet {
        Alphabet::Dna => pick(
            rng,
            &[&b"ACGT"[..], b"ACGT", b"AT", b"ATN", b"ACGTNNN", b"ACGTacgtuNnXRYKMSWBDHV", b"ACGTACGTACGTACGTN-.*"],
        ),
        Alphabet::Protein => pick(rng, &[&b"AKX"[..], b"ACDEFGHIKLMNPQRSTVWYXakx*"]),
        Alphabet::Text => pick(rng, &[&b"ab?"[..], b"abcdefghijAB -\n\0\xff?"]),
    };
    let revcomp = alphabet == Alphabet::Dna && rng.bool();
    let len = pick(rng, &LENGTHS).min(longest);
    let text = repetitive_text(rng, letters, len, revcomp);
    let mut query = Query::new()
        .alphabet(alphabet)
        .revcomp(revcomp)
        .wobble(revcomp && rng.u8(..4) == 0)
        .mismatches(pick(rng, &[0, 0, 1, 1, 2, 3, 5, 17, 70, 130, usize::MAX]))
        .trim_pairs(pick(rng, &[0, 0, 0, 1, 1, 2, 3, 70, 400]))
        .no_simple(rng.u8(..5) == 0)
        .topology(if rng.u8(..4) == 0 { Topology::Circular } else { Topology::AsStated })
        .skip_masked(rng.u8(..5) == 0)
        .selection(pick(
            rng,
            &[
                Selection::All,
                Selection::All,
                Selection::All,
                Selection::NotNested,
                Selection::Longest,
                Selection::NoOverlap,
            ],
        ));
    let minimum = pick(rng, &[0, 1, 2, 5, 8, 13, 21, 40, 70, 150, 300]);
    query = if rng.bool() { query.min_len(minimum) } else { query.min_arm(minimum) };
    query.gap_len = pick(rng, &[None, None, Some(0), Some(0), Some(1), Some(3), Some(600)]);
    query.max_len = (rng.u8(..6) == 0).then(|| 2 * minimum + rng.usize(..90));
    query.max_wildcards = (rng.u8(..6) == 0).then(|| pick(rng, &[0, 2, 30, 400]));
    query.min_purity =
        (alphabet == Alphabet::Dna && !revcomp && rng.u8(..5) == 0).then(|| pick(rng, &[50.0, 62.5, 90.0]));
    query.no_tandem = alphabet == Alphabet::Dna && rng.u8(..8) == 0;
    if with_spacers && rng.bool() {
        query.min_spacer = pick(rng, &[0, 0, 0, 1, 3, 40, 130]);
        query.max_spacer = query.min_spacer.saturating_add(pick(rng, &[0, 1, 2, 7, 64, 150, usize::MAX]));
    }
    (text, query)
}

/// The sizes that ship.
fn usual() -> Runtime {
    Runtime { threads: 2, ..Runtime::new().unwrap() }
}

fn shrunk(rng: &mut Rng) -> Runtime {
    Runtime { sizes: small_sizes(rng), ..usual() }
}

/// Streams records through the pipeline in random pieces, as one `part` of so many shards that share each
/// record. Returns the hits in their records' coordinates, with those records' numbers.
fn run(query: &Query, runtime: &Runtime, records: &[&[u8]], part: (u64, u64), rng: &mut Rng) -> Vec<(usize, Arms)> {
    let is_circle = query.topology == Topology::Circular;
    let mut feed = |sink: &mut dyn Sink| {
        for (number, record) in records.iter().enumerate() {
            sink.share(Share::of(&(0..part.1), &(part.0..part.0 + 1)))?;
            sink.begin(RecordHead { name: &number.to_le_bytes(), is_circle, ..RecordHead::default() })?;
            record.chunks(pick(rng, &[1, 70, 5000])).try_for_each(|piece| sink.letters(piece))?;
            sink.end()?;
        }
        Ok(())
    };
    let mut all = Vec::new();
    let mut keep = |found: Found| {
        let number = |repeat: &Repeat| usize::from_le_bytes(repeat.record().try_into().unwrap());
        all.extend(found.iter().map(|repeat| (number(&repeat), repeat.arms.moved_to(repeat.start()))));
        Ok(())
    };
    query.check().unwrap();
    let config = Config { query: query.clone(), ..Config::default() };
    let search = || crate::run::search(&config, runtime.clone(), vec![Arc::default()], &mut feed, &mut keep);
    threads::in_current_pool(search).unwrap();
    all
}
