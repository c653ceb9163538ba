//! Draws a [`Plot`] as SVG: hit density along the longest records, their repeats as arcs or chords, and
//! the lengths of arms and spacers.

mod canvas;
mod links;
mod tally;

use std::io;

use plotters::prelude::*;

use crate::message::printable::{self, pluralize, with_commas};
use crate::query::Preset;
use crate::results::report::Report;
use canvas::{Area, DrawResult, WIDTH, font, unit_for};
use tally::{Histogram, Track};

pub use tally::Plot;

const HEADING_HEIGHT: u32 = 92;
const TRACK_HEIGHT: u32 = 150;
const HISTOGRAM_HEIGHT: u32 = 280;
/// With fewer hits than this, the length histograms are uninformative and are left out.
const MIN_HISTOGRAM_HITS: u64 = 10;
const MAX_BARS: usize = 110;
const BLUE_BARS: RGBColor = RGBColor(0x2b, 0x6c, 0xb0);
const ORANGE_BARS: RGBColor = RGBColor(0xc9, 0x6a, 0x1b);

impl Plot {
    /// Renders the plot as SVG. `report` must come from the run whose hits were added.
    pub fn svg(self, report: &Report) -> io::Result<String> {
        let mut svg = String::new();
        self.draw(report, &mut svg).map_err(|error| io::Error::other(format!("cannot draw the plot: {error}")))?;
        Ok(svg)
    }

    fn draw(mut self, report: &Report, svg: &mut String) -> DrawResult {
        let names: Vec<String> = report.input_names.iter().map(|name| printable::printable(name)).collect();
        self.tracks.iter_mut().filter_map(|track| track.links.as_mut()).for_each(tally::keep_longest);
        let tracks_height: u32 = self.tracks.iter().map(|track| TRACK_HEIGHT + links::height(track)).sum();
        let copies = report.total().shuffled_hits.len() as f64;
        let expected: Vec<(usize, f64)> =
            report.shuffled_arms.iter().map(|(&arm, &count)| (arm, count as f64 / copies)).collect();
        let has_histograms = self.arms.counts.iter().sum::<u64>() >= MIN_HISTOGRAM_HITS;
        let height = HEADING_HEIGHT + tracks_height + if has_histograms { HISTOGRAM_HEIGHT } else { 0 };
        let root = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw_text(&printable::shorten(names.join(", "), 90), &font(24), (20, 14))?;
        root.draw_text(&report.config.query.to_string(), &font(16), (20, 44))?;
        root.draw_text(&report.total().to_string(), &font(16), (20, 66))?;
        let mut rest = root.split_vertically(HEADING_HEIGHT).1;
        for track in &self.tracks {
            let (own, below) = rest.split_vertically(TRACK_HEIGHT + links::height(track));
            let (density, links) = own.split_vertically(TRACK_HEIGHT);
            draw_track(&density, track)?;
            links::draw(&links, track, report.config.query.given.preset == Some(Preset::Plastid))?;
            rest = below;
        }
        if has_histograms {
            let (left, right) = rest.split_horizontally(WIDTH / 2);
            draw_lengths(&left, &self.arms, "Length of one arm (bases)", &expected)?;
            draw_lengths(&right, &self.spacers, "Distance between the arms (bases)", &[])?;
        }
        root.present()
    }
}

fn draw_track(area: &Area, track: &Track) -> DrawResult {
    let (unit, unit_name) = unit_for(track.span.len());
    let (start, end) = (track.span.start as f64 / unit, track.span.end as f64 / unit);
    let highest = track.counts.iter().copied().max().unwrap_or(0);
    let hits = pluralize(track.counts.iter().sum(), "hit");
    let caption = format!(
        "{}: {hits}, in bins of {}",
        printable::shorten(track.name.clone(), 60),
        pluralize(track.bin_width as u64, "base")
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
        .x_desc(format!("Position in the record ({unit_name})"))
        .x_label_formatter(&|position| ((position * 1e3).round() / 1e3).to_string())
        .y_desc("Hits per bin")
        .y_labels(5)
        .y_label_formatter(&|&count| with_commas(count))
        .draw()?;
    let edge = |bin: usize| end.min(start + (bin * track.bin_width) as f64 / unit);
    let bins = track.counts.iter().enumerate().filter(|(_, count)| **count > 0);
    chart.draw_series(
        bins.map(|(bin, &count)| Rectangle::new([(edge(bin), 0), (edge(bin + 1), count)], BLUE_BARS.filled())),
    )?;
    Ok(())
}

fn draw_lengths(area: &Area, histogram: &Histogram, axis_title: &str, expected: &[(usize, f64)]) -> DrawResult {
    let mut first = histogram.counts.iter().take_while(|&&count| count == 0).count();
    first = expected.first().map_or(first, |(shortest, _)| first.min(shortest >> histogram.width_log2));
    // The longest 0.5% of values may be left off the axis, since outliers would squeeze the rest into one bar.
    let (total, mut cumulative) = (histogram.counts.iter().sum::<u64>(), 0);
    let main_bins = histogram.counts.iter().take_while(|&&count| {
        cumulative += count;
        cumulative - count < total - total / 200
    });
    let end = main_bins.count().max(first + MAX_BARS).min(histogram.counts.len());
    let bins_per_bar = (end - first).div_ceil(MAX_BARS);
    let bars: Vec<u64> = histogram.counts[first..end].chunks(bins_per_bar).map(|bins| bins.iter().sum()).collect();
    let width = bins_per_bar << histogram.width_log2;
    let edge = |bar: usize| ((first << histogram.width_log2) + bar * width) as f64 - 0.5;
    let mut expected_at_random = vec![0.0; bars.len()];
    for (arm, count) in expected {
        expected_at_random
            .get_mut(((arm >> histogram.width_log2) - first) / bins_per_bar)
            .into_iter()
            .for_each(|sum| *sum += count);
    }
    let highest = expected_at_random
        .iter()
        .fold(bars.iter().copied().max().unwrap_or(1) as f64, |highest, &count| highest.max(count));
    let integer_label = |value: &f64| {
        if value.fract() == 0.0 && *value >= 0.0 { with_commas(*value as u64) } else { String::new() }
    };
    let mut description = axis_title.to_owned();
    if width > 1 {
        description += &format!(", in bins of {}", with_commas(width as u64));
    }
    if let beyond @ 1.. = histogram.counts[end..].iter().sum() {
        let longest = (histogram.counts.len() << histogram.width_log2) - 1;
        description += &format!(" (and {} more, up to {})", with_commas(beyond), with_commas(longest as u64));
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
        .x_label_formatter(&integer_label)
        .y_desc("Number of hits (log scale)")
        .y_labels(8)
        .y_label_formatter(&integer_label)
        .draw()?;
    let bars = bars.iter().enumerate().filter(|(_, count)| **count > 0);
    let gap = width as f64 / 12.0;
    chart.draw_series(bars.map(|(bar, &count)| {
        Rectangle::new([(edge(bar) + gap, 0.5), (edge(bar + 1) - gap, count as f64)], ORANGE_BARS.filled())
    }))?;
    if !expected.is_empty() {
        let points = expected_at_random.iter().enumerate().filter(|(_, count)| **count >= 0.5);
        chart.draw_series(
            points.map(|(bar, &count)| Circle::new((edge(bar).midpoint(edge(bar + 1)), count), 3, BLACK.filled())),
        )?;
        let left = area.dim_in_pixel().0 as i32 - 200;
        area.draw(&Rectangle::new([(left - 5, 21), (left + 5, 31)], ORANGE_BARS.filled()))?;
        area.draw(&Circle::new((left, 44), 3, BLACK.filled()))?;
        area.draw_text("in the input", &font(14), (left + 12, 20))?;
        area.draw_text("mean of shuffled copies", &font(14), (left + 12, 38))?;
    }
    Ok(())
}
