//! Draws a [`Tally`] as SVG: hit density along the longest records, and the lengths of arms and spacers.

use anyhow::Result;
use indicatif::HumanCount;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::tally::{Histogram, Tally, Track};
use crate::printable::{self, counted};

const WIDTH: u32 = 1000;
const HEADING_HEIGHT: u32 = 70;
const TRACK_HEIGHT: u32 = 150;
const HISTOGRAM_HEIGHT: u32 = 280;
const MOST_BARS: usize = 110;
const BLUE_BARS: RGBColor = RGBColor(0x2b, 0x6c, 0xb0);
const ORANGE_BARS: RGBColor = RGBColor(0xc9, 0x6a, 0x1b);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}

impl Tally {
    pub fn svg(&self, title: &str, subtitle: &str) -> Result<String> {
        let tracks_height = TRACK_HEIGHT * self.tracks.len() as u32;
        let mut svg = String::new();
        let root = SVGBackend::with_string(&mut svg, (WIDTH, HEADING_HEIGHT + tracks_height + HISTOGRAM_HEIGHT))
            .into_drawing_area();
        root.fill(&WHITE)?;
        root.draw_text(&printable::shorten(title.to_owned(), 90), &font(24), (20, 14))?;
        root.draw_text(subtitle, &font(16), (20, 44))?;
        let (tracks, lengths) = root.split_vertically(HEADING_HEIGHT).1.split_vertically(tracks_height);
        for (area, track) in tracks.split_evenly((self.tracks.len().max(1), 1)).iter().zip(&self.tracks) {
            draw_track(area, track)?;
        }
        let (left, right) = lengths.split_horizontally(WIDTH / 2);
        draw_lengths(&left, &self.arms, "Arm length")?;
        draw_lengths(&right, &self.spacers, "Spacer length")?;
        root.present()?;
        drop((root, tracks, lengths, left, right));
        Ok(svg)
    }
}

fn draw_track(area: &Area, track: &Track) -> Result<()> {
    let (unit, unit_name) = match track.span.len() {
        ..5_000 => (1.0, "bases"),
        5_000..2_000_000 => (1e3, "kb"),
        _ => (1e6, "Mb"),
    };
    let (start, end) = (track.span.start as f64 / unit, track.span.end as f64 / unit);
    let highest = track.counts.iter().copied().max().unwrap_or(0);
    let hits = counted(track.counts.iter().sum(), "hit");
    let caption = format!(
        "{}: {hits}, in bins of {}",
        printable::shorten(track.name.clone(), 60),
        counted(track.bin_width as u64, "base")
    );
    let mut chart = ChartBuilder::on(area)
        .caption(caption, font(16))
        .margin(6)
        .margin_right(30)
        .x_label_area_size(36)
        .y_label_area_size(80)
        .build_cartesian_2d(start..end, 0..highest + highest / 20 + 1)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style(font(14))
        .x_desc(format!("Position ({unit_name})"))
        .x_label_formatter(&|position| ((position * 1e3).round() / 1e3).to_string())
        .y_desc("Hits")
        .y_labels(5)
        .y_label_formatter(&|&count| HumanCount(count).to_string())
        .draw()?;
    let edge = |bin: usize| end.min(start + (bin * track.bin_width) as f64 / unit);
    let bins = track.counts.iter().enumerate().filter(|(_, count)| **count > 0);
    chart.draw_series(
        bins.map(|(bin, &count)| Rectangle::new([(edge(bin), 0), (edge(bin + 1), count)], BLUE_BARS.filled())),
    )?;
    Ok(())
}

fn draw_lengths(area: &Area, histogram: &Histogram, what: &str) -> Result<()> {
    let Some(first) = histogram.counts.iter().position(|&count| count > 0) else {
        let centre = (area.dim_in_pixel().0 as i32 / 2, area.dim_in_pixel().1 as i32 / 2);
        return Ok(area.draw_text(
            &format!("{what}: no hits"),
            &font(18).pos(Pos::new(HPos::Center, VPos::Center)),
            centre,
        )?);
    };
    // A few giants would squeeze all the rest into one bar.
    let (total, mut passed) = (histogram.counts.iter().sum::<u64>(), 0);
    let usual = histogram.counts.iter().take_while(|&&count| {
        passed += count;
        passed - count < total - total / 200
    });
    let end = usual.count().max(first + MOST_BARS).min(histogram.counts.len());
    let joined = (end - first).div_ceil(MOST_BARS);
    let bars: Vec<u64> = histogram.counts[first..end].chunks(joined).map(|bins| bins.iter().sum()).collect();
    let width = joined << histogram.width_log2;
    let edge = |bar: usize| ((first << histogram.width_log2) + bar * width) as f64 - 0.5;
    let highest = bars.iter().copied().max().unwrap_or(1) as f64;
    let whole = |value: &f64| {
        if value.fract() == 0.0 && *value >= 0.0 { HumanCount(*value as u64).to_string() } else { String::new() }
    };
    let mut description = what.to_owned();
    if width > 1 {
        description += &format!(", in bins of {}", HumanCount(width as u64));
    }
    if let beyond @ 1.. = histogram.counts[end..].iter().sum() {
        let longest = (histogram.counts.len() << histogram.width_log2) - 1;
        description += &format!(" (and {} more, up to {})", HumanCount(beyond), HumanCount(longest as u64));
    }
    // Long stems are rare and matter most, so the counts are on a log scale.
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .margin_right(30)
        .x_label_area_size(40)
        .y_label_area_size(70)
        .build_cartesian_2d(edge(0) - 0.5..edge(bars.len()) + 0.5, (0.5..(1.5 * highest).max(10.0)).log_scale())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style(font(14))
        .x_desc(description)
        .x_labels(8.min(bars.len() * width + 2))
        .x_label_formatter(&whole)
        .y_desc("Hits (log scale)")
        .y_labels(8)
        .y_label_formatter(&whole)
        .draw()?;
    let bars = bars.iter().enumerate().filter(|(_, count)| **count > 0);
    let gap = width as f64 / 12.0;
    chart.draw_series(bars.map(|(bar, &count)| {
        Rectangle::new([(edge(bar) + gap, 0.5), (edge(bar + 1) - gap, count as f64)], ORANGE_BARS.filled())
    }))?;
    Ok(())
}
