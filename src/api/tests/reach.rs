//! Arms that reach a shard's share from far away.

use super::{run, shrunk};
use crate::test_support::{complement, for_seeds, pick, random_text};
use crate::{Hit, Query, Selection, search};

const FLANK: usize = 300;

#[test]
fn an_arm_reaches_a_share_whatever_breaks_its_runs() {
    for_seeds(600, |rng| {
        let (revcomp, mismatches, len) = (rng.bool(), rng.usize(..4), rng.usize(400..1500));
        let mut arms = [random_text(rng, b"ACGT", len), Vec::new()];
        arms[1] = arms[0].iter().map(|&letter| if revcomp { complement(letter) } else { letter }).collect();
        // Evenly spread from the outer end, they leave the shortest runs for seeds.
        let (breaks, step) = (mismatches + rng.usize(..4), rng.usize(6..46));
        for number in 0..breaks {
            let letter = &mut arms[rng.usize(..2)][(number + 1) * step];
            *letter = if number < mismatches { complement(*letter) } else { b'N' };
        }
        arms[1].reverse();
        let repeat = arms.join(pick(rng, &["", "A", "C-A", "NNNNNNNNNNNN"]).as_bytes());
        let text = [random_text(rng, b"ACGT", FLANK), repeat, random_text(rng, b"ACGT", FLANK)].concat();
        let query = Query::new().revcomp(revcomp).mismatches(mismatches).min_arm(mismatches + 2);
        let query = query.max_spacer(pick(rng, &[12, 30])).selection(Selection::NotNested);
        // A share of one position, where the repeat starts or where the last hits inside it do.
        let all = search(&text, &query).unwrap();
        let start = if rng.bool() { FLANK - rng.usize(..2) } else { text.len() - FLANK - rng.usize(8..40) };
        let share = (start as u64, text.len() as u64 + 1);
        let found: Vec<Hit> =
            run(&query, &shrunk(rng), &[&text], share, rng).iter().map(|(_, arms)| arms.hit).collect();
        assert_eq!(found, all.into_iter().filter(|hit| hit.start == start).collect::<Vec<_>>(), "{query:?}");
    });
}
