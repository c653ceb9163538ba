//! The tables of `parameters.txt`, which gives their source and their layout.

use std::sync::LazyLock;

use crate::measure::forms::{NO_BASE, Stability};

/// The tables' enthalpies and entropies are whole numbers of this many cal/mol and cal/(mol K).
const UNIT: f64 = 1e-4;

/// 2.44 R, the factor of ln(length) by which the entropy of a loop is extrapolated beyond the longest one measured.
const LOOP_EXTRAPOLATION_FACTOR: f64 = 2.44 * 1.9872;

pub(super) static PARAMETERS: LazyLock<Parameters> =
    LazyLock::new(|| Parameters::parse(include_str!("parameters.txt")));

/// From kcal/mol and cal/(mol K).
pub(super) fn stability(enthalpy: f64, entropy: f64) -> Stability {
    Stability { enthalpy: (1000.0 * enthalpy / UNIT).round(), entropy: (entropy / UNIT).round() }
}

pub(super) struct Parameters {
    /// Two pairs, or a pair and a single mismatch.
    pub stacks: NeighbourTable,
    /// A pair and its unpaired neighbours, one of which may be missing.
    pub ends: NeighbourTable,
    /// The bonuses of loops of 3 and of 4, indexed by their bases with the closing pair.
    special_loops: [Vec<Stability>; 2],
    pub hairpins: LoopTable,
    pub bulges: LoopTable,
    pub internal_loops: LoopTable,
}

/// A value for two bases of one strand, from 5' to 3', and the two that face them. It is 0 where none was measured.
pub(super) struct NeighbourTable(Vec<Stability>);

impl NeighbourTable {
    #[inline(always)]
    pub fn get(&self, bases: [u8; 4]) -> Stability {
        self.0[index(&bases, NO_BASE + 1)]
    }
}

/// The cost of a loop by its length.
pub(super) struct LoopTable(Vec<Stability>);

impl LoopTable {
    #[inline(always)]
    pub fn cost(&self, len: usize) -> Stability {
        self.0.get(len).copied().unwrap_or_else(|| {
            let longest = self.0.len() - 1;
            self.0[longest] + stability(0.0, -LOOP_EXTRAPOLATION_FACTOR * (len as f64 / longest as f64).ln())
        })
    }
}

#[inline(always)]
fn index(bases: &[u8], radix: u8) -> usize {
    bases.iter().fold(0, |index, &base| index * usize::from(radix) + usize::from(base))
}

impl Parameters {
    /// The bonus of a hairpin loop, given with its closing pair.
    #[inline(always)]
    pub fn special_loop(&self, bases: &[u8]) -> Stability {
        self.special_loops.get(bases.len() - 5).map_or_else(Stability::default, |table| table[index(bases, 4)])
    }

    fn parse(text: &str) -> Self {
        let entries = |name: &str| {
            let section = text.split("\n[").find_map(|section| section.strip_prefix(name)?.strip_prefix(']'));
            let words: Vec<&str> = section.expect("the bundled file has every section").split_whitespace().collect();
            let number = |word: &str| word.parse().expect("the bundled file holds numbers");
            Vec::from_iter(words.chunks(3).map(|entry| (entry[0], stability(number(entry[1]), number(entry[2])))))
        };
        let bases = |key: &str| Vec::from_iter(key.chars().filter_map(|letter| Some("ACGT.".find(letter)? as u8)));
        let neighbours = |names: &[&str]| {
            let mut table = vec![Stability::default(); usize::from(NO_BASE + 1).pow(4)];
            let all: Vec<_> =
                names.iter().flat_map(|name| entries(name)).map(|(key, value)| (bases(key), value)).collect();
            let turned = all.iter().map(|(key, value)| (key.iter().rev().copied().collect(), *value));
            turned.chain(all.clone()).for_each(|(key, value)| table[index(&key, NO_BASE + 1)] = value);
            NeighbourTable(table)
        };
        let loops = |name: &str| {
            let costs = entries(name);
            let shortest = costs[0].0.parse().expect("a loop's key is its length");
            let too_short = std::iter::repeat_n(Stability::default(), shortest);
            LoopTable(too_short.chain(costs.into_iter().map(|(_, cost)| cost)).collect())
        };
        let mut special_loops = [5, 6].map(|len| vec![Stability::default(); 1 << (2 * len)]);
        for (key, bonus) in entries("special_loops") {
            special_loops[key.len() - 5][index(&bases(key), 4)] = bonus;
        }
        Self {
            stacks: neighbours(&["stacks", "inner_mismatches"]),
            ends: neighbours(&["terminal_mismatches", "dangling_ends"]),
            special_loops,
            hairpins: loops("hairpin_loops"),
            bulges: loops("bulge_loops"),
            internal_loops: loops("internal_loops"),
        }
    }
}
