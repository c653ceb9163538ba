//! Nearest-neighbour parameters at 37 °C, in hundredths of a kcal/mol. The two files beside this one
//! give their sources and their layout.

use std::sync::LazyLock;

/// The number of pair types, which the tables order as CG, GC, GU, UG, AU and UA.
pub(super) const PAIRS: usize = 6;

/// Loops up to this length have measured values.
const LONGEST_TABULATED_LOOP: usize = 30;

/// 1.75 RT, the factor of ln(length) by which Jacobson and Stockmayer's formula extrapolates to longer loops.
const LOOP_EXTRAPOLATION_FACTOR: f64 = 107.856;

pub(super) static RNA: LazyLock<Parameters> = LazyLock::new(|| Parameters::parse(include_str!("rna.txt")));
pub(super) static DNA: LazyLock<Parameters> = LazyLock::new(|| Parameters::parse(include_str!("dna.txt")));

pub(super) struct Parameters {
    pub stack: Vec<i16>,
    pub hairpin: LoopCosts,
    pub bulge: LoopCosts,
    pub inner: LoopCosts,
    pub hairpin_mismatch: Vec<i16>,
    pub outer_mismatch: Vec<i16>,
    pub inner_mismatch: Vec<i16>,
    pub inner_mismatch_1n: Vec<i16>,
    pub inner_mismatch_23: Vec<i16>,
    pub inner_11: Vec<i16>,
    pub inner_12: Vec<i16>,
    pub inner_22: Vec<i16>,
    pub asymmetry: i64,
    pub max_asymmetry: i64,
    pub terminal_penalty: i64,
    /// Hairpin loops with their own measured energy: the bases, closing pair included, and the energy.
    pub special_loops: Vec<(Vec<u8>, i64)>,
}

/// The cost of a loop by its length.
pub(super) struct LoopCosts(Vec<i16>);

impl LoopCosts {
    pub fn cost(&self, len: usize) -> i64 {
        match self.0.get(len) {
            Some(&cost) => cost.into(),
            None => {
                i64::from(self.0[LONGEST_TABULATED_LOOP])
                    + (LOOP_EXTRAPOLATION_FACTOR * (len as f64 / LONGEST_TABULATED_LOOP as f64).ln()) as i64
            }
        }
    }
}

impl Parameters {
    fn parse(text: &str) -> Self {
        let words = |name: &str| {
            let section = text.split("\n[").find_map(|section| section.strip_prefix(name)?.strip_prefix(']'));
            section.expect("the bundled files have every section").split_ascii_whitespace()
        };
        let number = |word: &str| word.parse::<i16>().expect("the bundled files hold numbers");
        let table = |name: &str| words(name).map(number).collect::<Vec<i16>>();
        let special_loop = |entry: &str| {
            let (letters, energy) = entry.split_once('=')?;
            Some((
                letters
                    .bytes()
                    .filter_map(|letter| "ACGU".bytes().position(|base| base == letter))
                    .map(|base| base as u8)
                    .collect(),
                number(energy).into(),
            ))
        };
        Self {
            stack: table("stack"),
            hairpin: LoopCosts(table("hairpin")),
            bulge: LoopCosts(table("bulge")),
            inner: LoopCosts(table("inner")),
            hairpin_mismatch: table("hairpin mismatch"),
            outer_mismatch: table("outer mismatch"),
            inner_mismatch: table("inner mismatch"),
            inner_mismatch_1n: table("inner mismatch 1xn"),
            inner_mismatch_23: table("inner mismatch 2x3"),
            inner_11: table("inner 1x1"),
            inner_12: table("inner 1x2"),
            inner_22: table("inner 2x2"),
            asymmetry: table("asymmetry")[0].into(),
            max_asymmetry: table("asymmetry")[1].into(),
            terminal_penalty: table("weak end")[0].into(),
            special_loops: words("special loops").filter_map(special_loop).collect(),
        }
    }
}
