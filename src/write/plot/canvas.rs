//! Types, sizes and helpers shared by the panels of the plot.

use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) type DrawResult = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) const WIDTH: u32 = 1000;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}

/// The axis unit for a sequence of `len` bases: its size in bases, and its label.
pub(super) fn unit_for(len: usize) -> (f64, &'static str) {
    match len {
        ..5_000 => (1.0, "bases"),
        5_000..2_000_000 => (1e3, "kb"),
        _ => (1e6, "Mb"),
    }
}
