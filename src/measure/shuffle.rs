//! Dinucleotide shuffles of a batch. Windows of about 1,000 bases are shuffled separately; what is cut out stays in place.
//!
//! A stretch is an Eulerian walk through the graph that has an edge for each pair of adjacent symbols, and a shuffle is
//! another such walk. The walk is uniformly random if each symbol's last *exit* (outgoing edge) comes from a uniformly
//! random tree that leads to the final symbol, and its other exits are in random order (Altschul and Erickson 1985;
//! Kandel, Matias, Unger and Winkler 1996).

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;
use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use crate::base::runtime::Runtime;
use crate::message::error::Result;
use crate::native::threads;
use crate::sequence::{Batch, Builder, CutSummary, Encoding, Fragment};

/// Stretches in one job, and jobs whose results are held at a time for each thread.
const STRETCHES_PER_JOB: usize = 128;
const JOBS_PER_THREAD: usize = 8;

/// The number of walks that are interleaved. Each step waits for a load, so a single walk would leave the CPU idle.
const INTERLEAVED_WALKS: usize = 4;

/// A stretch of a record, and its random seed. The seed does not depend on the batch or job that the stretch is in.
#[derive(Clone)]
struct ShuffledWindow {
    positions: Range<usize>,
    key: u64,
}

pub(crate) fn shuffle(encoding: Encoding, runtime: &Runtime, batch: &Batch, key: u64, copy: usize) -> Result<Batch> {
    let all = if batch.is_circle { batch.records[0].clone() } else { 0..batch.sequence.len() };
    // Assembly gaps are already cut out, and wildcards that a shuffle brings together must not count as a new one.
    let mut builder = Builder::new(Encoding { gap_len: usize::MAX, ..encoding }, runtime);
    let (stretch, key) = (runtime.sizes.shuffled_stretch, mix_seed(mix_seed(0, key), copy as u64));
    let mut stretches = (0..batch.records.len()).flat_map(|record| stretches(batch, record, stretch, key)).peekable();
    let mut done = all.start;
    while done < all.end {
        runtime.canceller.check()?;
        let mut jobs = Vec::new();
        while done < all.end && jobs.len() < JOBS_PER_THREAD * runtime.threads {
            let job_stretches: Vec<ShuffledWindow> = std::iter::from_fn(|| {
                stretches.next_if(|next| next.positions.start < done + STRETCHES_PER_JOB * stretch)
            })
            .collect();
            let end = stretches.peek().map_or(all.end, |next| next.positions.start);
            jobs.push((std::mem::replace(&mut done, end)..end, job_stretches));
        }
        for fragment in threads::map_all(jobs, |(positions, stretches)| {
            shuffled(encoding, runtime.level, batch, positions, &stretches)
        }) {
            builder.append(&fragment, 0..fragment.len())?;
        }
    }
    let mut sequence = builder.finish()?.0;
    if batch.is_circle {
        sequence = sequence.into_circle(all.len(), usize::MAX, &mut CutSummary::default()).0;
    }
    let (records, names, input_name) =
        (Arc::clone(&batch.records), Arc::clone(&batch.names), Arc::clone(&batch.input_name));
    let shuffled = Batch {
        sequence,
        records,
        names,
        input_name,
        owned: batch.owned.clone(),
        other_strand: None,
        surroundings: None,
        ..*batch
    };
    if batch.other_strand.is_some() { shuffled.with_other_strand(encoding, runtime) } else { Ok(shuffled) }
}

/// Divides a record into near-equal stretches of about `stretch` positions, each with its own random seed.
fn stretches(batch: &Batch, number: usize, stretch: usize, key: u64) -> impl Iterator<Item = ShuffledWindow> {
    let record = batch.records[number].clone();
    let key = batch
        .names
        .name(number)
        .iter()
        .fold(mix_seed(key, batch.names.origin(number) as u64), |key, &byte| mix_seed(key, byte.into()));
    let count = ((record.len() + stretch / 2) / stretch).max(1);
    let border = move |index: usize| record.start + (index as u128 * record.len() as u128 / count as u128) as usize;
    (0..count).map(move |index| ShuffledWindow {
        positions: border(index)..border(index + 1),
        key: mix_seed(key, index as u64),
    })
}

/// SplitMix64's finaliser over two numbers.
fn mix_seed(key: u64, value: u64) -> u64 {
    let bits = (key ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

fn shuffled(
    encoding: Encoding,
    level: Level,
    batch: &Batch,
    positions: Range<usize>,
    stretches: &[ShuffledWindow],
) -> Fragment {
    let mut symbols = batch.sequence.symbols(positions.clone());
    let segments = stretches.iter().flat_map(|stretch| {
        let segments = batch.sequence.segments(stretch.positions.clone()).filter(|segment| segment.len() > 3);
        segments.map(|segment| (mix_seed(stretch.key, (segment.start - stretch.positions.start) as u64), segment))
    });
    let mut walks: [EulerWalk; INTERLEAVED_WALKS] = std::array::from_fn(|_| EulerWalk::new());
    let mut planned = 0;
    for (key, segment) in segments {
        walks[planned].plan(level, &symbols, segment.start - positions.start..segment.end - positions.start, key);
        planned = (planned + 1) % INTERLEAVED_WALKS;
        if planned == 0 {
            let steps = walks.iter().map(|walk| walk.remaining.len()).min().unwrap_or(0);
            let (starts, mut at) =
                (walks.each_ref().map(|walk| walk.remaining.start), walks.each_ref().map(|walk| walk.at));
            for step in 0..steps {
                for number in 0..INTERLEAVED_WALKS {
                    at[number] = walks[number].take_exit(at[number]);
                    symbols[starts[number] + step] = at[number];
                }
            }
            walks
                .iter_mut()
                .zip(at)
                .for_each(|(walk, at)| (walk.at, walk.remaining.start) = (at, walk.remaining.start + steps));
            walks.iter_mut().for_each(|walk| walk.finish(&mut symbols));
        }
    }
    walks.iter_mut().for_each(|walk| walk.finish(&mut symbols));
    batch.sequence.fragment(positions).with_symbols(&symbols, encoding, level)
}

/// The capacity of `EulerWalk::exits`: enough for the edges of the longest stretch.
const MAX_EDGES: usize = 2048;

struct EulerWalk {
    /// The symbols that follow each symbol, in the order in which the walk will take them.
    exits: [u8; MAX_EDGES],
    /// For each symbol, the index in `exits` of its next unused exit.
    next: [u16; 256],
    at: u8,
    remaining: Range<usize>,
}

impl EulerWalk {
    fn new() -> Self {
        Self { exits: [0; _], next: [0; _], at: 0, remaining: 0..0 }
    }

    fn plan(&mut self, level: Level, symbols: &[u8], range: Range<usize>, key: u64) {
        let (text, mut rng) = (&symbols[range.clone()], Rng::with_seed(key));
        let alphabet_size = usize::from(text.iter().fold(0, |any, symbol| any | symbol)) + 1;
        let mut lists = [(0, 0); 256];
        if alphabet_size <= 16 {
            self.list_dna_exits(level, text, &mut lists);
        } else {
            self.list_exits(text, &mut lists);
        }
        let lists = &lists[..alphabet_size];

        // Wilson's algorithm: loop-erased random walks build a uniformly random tree, whose edges are the last exits.
        let (mut is_in_tree, mut last_exits) = ([false; 256], [0; 256]);
        is_in_tree[usize::from(text[text.len() - 1])] = true;
        for first in (0..alphabet_size).filter(|&symbol| lists[symbol].0 < lists[symbol].1) {
            let mut symbol = first;
            while !is_in_tree[symbol] {
                last_exits[symbol] = rng.u16(lists[symbol].0..lists[symbol].1);
                symbol = self.exits[usize::from(last_exits[symbol])].into();
            }
            symbol = first;
            while !std::mem::replace(&mut is_in_tree[symbol], true) {
                symbol = self.exits[usize::from(last_exits[symbol])].into();
            }
        }
        for (symbol, &(start, end)) in lists.iter().enumerate().filter(|(_, (start, end))| start < end) {
            self.next[symbol] = start;
            let (start, mut end) = (usize::from(start), usize::from(end));
            if symbol != usize::from(text[text.len() - 1]) {
                end -= 1;
                self.exits.swap(last_exits[symbol].into(), end);
            }
            // Fisher-Yates, four swaps per random `u64`: a product's high half is the index, its low half is reused.
            let mut bits = 0;
            for index in 1..end - start {
                bits = if index % 4 == 1 { rng.u64(..) } else { bits };
                let product = u128::from(bits) * (index as u128 + 1);
                self.exits.swap((start + index) % MAX_EDGES, (start + (product >> 64) as usize) % MAX_EDGES);
                bits = product as u64;
            }
        }
        (self.at, self.remaining) = (text[0], range.start + 1..range.end);
    }

    /// Groups the exits by symbol with a counting sort, and stores each symbol's range of `exits` in `lists`.
    fn list_exits(&mut self, text: &[u8], lists: &mut [(u16, u16); 256]) {
        text[..text.len() - 1].iter().for_each(|&symbol| lists[usize::from(symbol)].1 += 1);
        let mut total = 0;
        for list in lists.iter_mut() {
            (*list, total) = ((total, total), total + list.1);
        }
        for edge in text.windows(2) {
            let end = &mut lists[usize::from(edge[0])].1;
            self.exits[usize::from(*end)] = edge[1];
            *end += 1;
        }
    }

    /// Like [`Self::list_exits`], for symbols below 16: counting each dinucleotide is faster than placing each edge.
    fn list_dna_exits(&mut self, level: Level, text: &[u8], lists: &mut [(u16, u16); 256]) {
        let mut counts = [0u16; 256];
        let (whole, rest) = (text[..text.len() - 1].as_chunks::<64>().0, (text.len() - 1) / 64 * 64);
        let (mut plain, mut is_plain) = ([0; 16], true);
        dispatch!(level, simd => for (symbols, followers) in whole.iter().zip(text[1..].as_chunks::<64>().0) {
            let (symbols, followers) = (u8x64::from_slice(simd, symbols), u8x64::from_slice(simd, followers));
            let (mut from, mut to) = ([0; 4], [0; 4]);
            for base in 0..4 {
                (from[base], to[base]) = (symbols.simd_eq(1u8 << base).to_bitmask(), followers.simd_eq(1u8 << base).to_bitmask());
            }
            is_plain &= (from[0] | from[1] | from[2] | from[3]) & (to[0] | to[1] | to[2] | to[3]) == u64::MAX;
            for (pair, count) in plain.iter_mut().enumerate() {
                *count += (from[pair / 4] & to[pair % 4]).count_ones() as u16;
            }
        });
        (0..if is_plain { 16 } else { 0 }).for_each(|pair| counts[16 << (pair / 4) | 1 << (pair % 4)] = plain[pair]);
        text[if is_plain { rest } else { 0 }..]
            .windows(2)
            .for_each(|edge| counts[usize::from(edge[0] << 4 | edge[1])] += 1);
        let mut total = 0;
        for (list, counts) in lists.iter_mut().zip(counts.chunks_exact(16)) {
            list.0 = total;
            for (exit, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                self.exits[total.into()..(total + count).into()].fill(exit as u8);
                total += count;
            }
            list.1 = total;
        }
    }

    /// Takes a symbol's next exit.
    #[inline(always)]
    fn take_exit(&mut self, symbol: u8) -> u8 {
        let next = &mut self.next[usize::from(symbol)];
        *next += 1;
        self.exits[usize::from(*next - 1) % MAX_EDGES]
    }

    fn finish(&mut self, symbols: &mut [u8]) {
        for position in std::mem::take(&mut self.remaining) {
            self.at = self.take_exit(self.at);
            symbols[position] = self.at;
        }
    }
}
