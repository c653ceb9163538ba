//! The matching convolution, in three correlations whatever the alphabet.
//!
//! Each byte is a point on the unit circle and the wildcard is its centre. The sum of `1 - cos` of
//! the angle between facing bytes is 0 for a match and at least 3.0 × 10⁻⁴ otherwise. The rounding
//! error is below 4.6 × 10⁻⁵, as the three channels weigh as much as two.

use std::f64::consts::TAU;

use super::counting::CountingMethod;
use super::fft::{Channel, correlate};
use crate::sequence::Matching;

pub(crate) fn matches(text: &[u8], pattern: &[u8], matching: Matching) -> Vec<bool> {
    let counting = CountingMethod::new(text, pattern, matching);
    // Ambiguity codes cannot be mapped to the unit circle, and for very few symbols counting is cheaper.
    if matching == Matching::Overlap || counting.needs_fewer_ffts_than(3) {
        return counting.run(text, pattern).into_iter().map(|count| count == 0).collect();
    }
    let channel = |sign: f64, coordinate: fn(f64) -> f64| {
        let weight = |symbol: u8| {
            if Some(symbol) == matching.wildcard() { 0.0 } else { coordinate(TAU * f64::from(symbol) / 256.0) }
        };
        Channel::new(weight, |symbol| sign * weight(symbol))
    };
    let channels = [channel(1.0, |_| 1.0), channel(-1.0, f64::cos), channel(-1.0, f64::sin)];
    let threshold = (1.0 - (TAU / 256.0).cos()) / 2.0;
    correlate(text, pattern, &channels).into_iter().map(|distance| distance < threshold).collect()
}
