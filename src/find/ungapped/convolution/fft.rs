//! Sums of correlations by FFT.
//!
//! A channel's two real signals are packed into one complex signal, `z = text + i·pattern`, since the imaginary part of
//! `z ∗ z` is twice their convolution. The squared spectra of all channels are added, so there is one forward transform
//! per channel and a single inverse transform.
//!
//! The rounding error of an entry is below `3 · 2⁻⁵³ · log₂(size) · Σ‖z‖²`. Weights are at most 1 in
//! size and strings shorter than 2³⁰, so it is below 2.3 × 10⁻⁵ for each channel in which every
//! position has weight.

use std::cell::RefCell;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Plans up to this size are kept for reuse; larger ones would pin too much memory.
const LARGEST_KEPT_PLAN: usize = 1 << 18;

/// A weight for each symbol of the text and of the pattern.
pub(super) struct Channel {
    text: [f64; 256],
    pattern: [f64; 256],
}

impl Channel {
    pub fn new(text: impl Fn(u8) -> f64, pattern: impl Fn(u8) -> f64) -> Self {
        Self {
            text: std::array::from_fn(|symbol| text(symbol as u8)),
            pattern: std::array::from_fn(|symbol| pattern(symbol as u8)),
        }
    }
}

/// The number of alignments of two strings.
pub(super) fn alignments(text: &[u8], pattern: &[u8]) -> usize {
    if text.is_empty() || pattern.is_empty() { 0 } else { text.len() + pattern.len() - 1 }
}

/// About how many nanoseconds one transform takes, with the filling of its input.
pub(super) fn transform_cost(alignments: usize) -> f64 {
    1.2 * alignments as f64 * (alignments as f64 + 2.0).log2()
}

/// For each alignment, the sum over channels and facing symbols of the product of their weights.
pub(super) fn correlate(text: &[u8], pattern: &[u8], channels: &[Channel]) -> Vec<f64> {
    let mut sums = vec![0.0; alignments(text, pattern)];
    if sums.is_empty() || channels.is_empty() {
        return sums;
    }
    // Only the longer string is ever split, which makes the time n log m and not n log n.
    let slice_len = (3 * text.len().min(pattern.len())).max(1024);
    let size = transform_size(text.len().min(slice_len) + pattern.len().min(slice_len) - 1);
    let fft = plan(size);
    let mut signal = vec![Complex64::ZERO; size];
    let mut spectrum = vec![Complex64::ZERO; size];
    let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
    for (text_index, text) in text.chunks(slice_len).enumerate() {
        for (pattern_index, pattern) in pattern.rchunks(slice_len).enumerate() {
            spectrum.fill(Complex64::ZERO);
            for channel in channels {
                signal.fill(Complex64::ZERO);
                for (value, &symbol) in signal.iter_mut().zip(text) {
                    value.re = channel.text[usize::from(symbol)];
                }
                for (value, &symbol) in signal.iter_mut().zip(pattern.iter().rev()) {
                    value.im = channel.pattern[usize::from(symbol)];
                }
                fft.process_with_scratch(&mut signal, &mut scratch);
                for (sum, value) in spectrum.iter_mut().zip(&signal) {
                    // Conjugating before and after makes the forward plan serve as the inverse.
                    *sum += (value * value).conj();
                }
            }
            fft.process_with_scratch(&mut spectrum, &mut scratch);
            let sums = &mut sums[(text_index + pattern_index) * slice_len..][..alignments(text, pattern)];
            for (sum, value) in sums.iter_mut().zip(&spectrum) {
                *sum -= value.im / (2 * size) as f64;
            }
        }
    }
    sums
}

/// The smallest 2ᵃ, 3·2ᵃ or 9·2ᵃ that holds `len` values.
fn transform_size(len: usize) -> usize {
    let multiple = |factor: usize| factor * len.div_ceil(factor).next_power_of_two();
    multiple(1).min(multiple(3)).min(multiple(9))
}

fn plan(size: usize) -> Arc<dyn Fft<f64>> {
    thread_local! {
        static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
    }
    if size <= LARGEST_KEPT_PLAN {
        PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size))
    } else {
        FftPlanner::new().plan_fft_forward(size)
    }
}
