//! The longest repeats of a record, coloured by identity: as arcs under a line, or as chords of a circle.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Area, DrawResult, WIDTH, font, unit_for};
use super::tally::{Link, Track};
use crate::message::printable::{pluralize, shorten, with_commas};

const ARCS_HEIGHT: u32 = 190;
const CIRCLE_HEIGHT: u32 = 560;
const RADIUS: f64 = 185.0;

/// The x range, in pixels, of the axis of the density chart above the arcs.
const AXIS_X_RANGE: Range<f64> = 86.0..WIDTH as f64 - 30.0;

/// The number of line segments that approximate each curve.
const CURVE_SEGMENTS: usize = 40;

/// The RGB stops of the colour gradient, from the lowest identity shown to 100%.
const COLOURS: [[f64; 3]; 3] = [[240.0, 170.0, 30.0], [200.0, 60.0, 110.0], [50.0, 30.0, 140.0]];

type Point = (f64, f64);

pub(super) fn height(track: &Track) -> u32 {
    match &track.links {
        _ if track.is_circle => CIRCLE_HEIGHT,
        Some(links) if !links.is_empty() => ARCS_HEIGHT,
        _ => 0,
    }
}

pub(super) fn draw(area: &Area, track: &Track, is_plastome: bool) -> DrawResult {
    let Some(links) = track.links.as_ref().filter(|_| height(track) > 0) else { return Ok(()) };
    let min_identity = links.iter().fold(99.0, |min_identity: f64, link| min_identity.min(link.identity)).floor();
    let colour = |link: &Link| shade((link.identity - min_identity) / (100.0 - min_identity));
    if track.is_circle {
        draw_ring(area, track)?;
    }
    for link in links.iter().rev() {
        let outline = if track.is_circle { chord(track, link) } else { arc(track, link, links[0].arms[0].len()) };
        let outline: Vec<(i32, i32)> = outline.into_iter().map(pixel).collect();
        area.draw(&Polygon::new(outline.clone(), colour(link).mix(0.45).filled()))?;
        area.draw(&PathElement::new(outline, colour(link).mix(0.8)))?;
    }
    if let Some(link) = links.first().filter(|_| is_plastome && track.is_circle) {
        label_plastome(area, track, link)?;
    }
    if links.is_empty() { Ok(()) } else { draw_legend(area, track, links.len(), min_identity) }
}

fn shade(level: f64) -> RGBColor {
    let (from, t) = if level < 0.5 { (0, 2.0 * level) } else { (1, 2.0 * level - 1.0) };
    let [red, green, blue] =
        [0, 1, 2].map(|channel| (COLOURS[from][channel] * (1.0 - t) + COLOURS[from + 1][channel] * t) as u8);
    RGBColor(red, green, blue)
}

fn pixel((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

fn curve(point_at: impl Fn(f64) -> Point) -> impl DoubleEndedIterator<Item = Point> {
    (0..=CURVE_SEGMENTS).map(move |step| point_at(step as f64 / CURVE_SEGMENTS as f64))
}

/// The outline of an arc joining both arms. Its height shows arm length, as on a chromosome the arms share a pixel.
fn arc(track: &Track, link: &Link, longest: usize) -> Vec<Point> {
    let x = |position: usize| {
        AXIS_X_RANGE.start
            + (AXIS_X_RANGE.end - AXIS_X_RANGE.start)
                * ((position - track.span.start) as f64 / track.span.len() as f64).min(1.0)
    };
    let depth = 15.0 + (f64::from(ARCS_HEIGHT) - 65.0) * (link.arms[0].len() as f64 / longest as f64).sqrt().min(1.0);
    let half_ellipse = |from: f64, to: f64, depth: f64| {
        curve(move |t| (from.midpoint(to) - (to - from) / 2.0 * (PI * t).cos(), 2.0 + depth * (PI * t).sin()))
    };
    let [left, right] = &link.arms;
    let spacer_fraction = (right.start - left.end) as f64 / (right.end - left.start) as f64;
    let outer = half_ellipse(x(left.start) - 1.0, x(right.end) + 1.0, depth);
    outer.chain(half_ellipse(x(left.end), x(right.start), depth * spacer_fraction.sqrt()).rev()).collect()
}

/// The point at `radius` from the circle's centre for a sequence position, clockwise from 0 at the top.
fn on_ring(track: &Track, position: f64, radius: f64) -> Point {
    let angle = TAU * position / track.span.len() as f64;
    (f64::from(WIDTH) / 2.0 + radius * angle.sin(), f64::from(CIRCLE_HEIGHT) / 2.0 - 10.0 - radius * angle.cos())
}

/// The outline of a ribbon across the circle: one edge joins the arms' inner ends, and the other their outer ends.
fn chord(track: &Track, link: &Link) -> Vec<Point> {
    let at = |position: f64| on_ring(track, position, RADIUS - 3.0);
    let along = |arm: &Range<usize>| curve(|t| at(arm.start as f64 + t * arm.len() as f64)).collect::<Vec<Point>>();
    let across = |from: usize, to: usize| {
        let (one, other, centre) = (at(from as f64), at(to as f64), on_ring(track, 0.0, 0.0));
        // Curves between nearby points bend only slightly towards the centre, so a hairpin shows as a short tick.
        let pull = ((one.0 - other.0).hypot(one.1 - other.1) / RADIUS).clamp(0.2, 1.0);
        let blend = |one: f64, other: f64, centre: f64, t: f64| {
            let control = one.midpoint(other) * (1.0 - pull) + centre * pull;
            (1.0 - t).powi(2) * one + 2.0 * t * (1.0 - t) * control + t.powi(2) * other
        };
        curve(|t| (blend(one.0, other.0, centre.0, t), blend(one.1, other.1, centre.1, t))).collect::<Vec<Point>>()
    };
    let [left, right] = &link.arms;
    [along(left), across(left.end, right.start), along(right), across(right.end, left.start)].concat()
}

fn draw_ring(area: &Area, track: &Track) -> DrawResult {
    let (len, (unit, unit_name)) = (track.span.len(), unit_for(track.span.len()));
    area.draw(&Circle::new(pixel(on_ring(track, 0.0, 0.0)), RADIUS as u32, BLACK.stroke_width(2)))?;
    let power = 10usize.pow((len / 12).max(1).ilog10());
    let step = [1, 2, 5, 10].into_iter().map(|factor| factor * power).find(|step| len / step <= 12).unwrap_or(len);
    for position in (0..len - step.min(len) / 3).step_by(step) {
        let at = |radius: f64| pixel(on_ring(track, position as f64, radius));
        area.draw(&PathElement::new([at(RADIUS), at(RADIUS + 7.0)], BLACK))?;
        let label = if position == 0 { format!("0 {unit_name}") } else { (position as f64 / unit).to_string() };
        area.draw_text(&label, &font(14).pos(Pos::new(HPos::Center, VPos::Center)), at(RADIUS + 24.0))?;
    }
    area.draw_text(&shorten(track.name.clone(), 26), &font(16), (AXIS_X_RANGE.start as i32 - 60, 30))?;
    area.draw_text(
        &format!("circular, {}", pluralize(len as u64, "base")),
        &font(14),
        (AXIS_X_RANGE.start as i32 - 60, 52),
    )
}

/// Names the four parts of a plastome outside its ring, and explains the names beside it.
fn label_plastome(area: &Area, track: &Track, link: &Link) -> DrawResult {
    let [left, right] = link.arms.clone();
    let parts = [
        ("LSC", "large single copy", right.end..left.start + track.span.len()),
        ("IRb", "inverted repeat B", left.clone()),
        ("SSC", "small single copy", left.end..right.start),
        ("IRa", "inverted repeat A", right),
    ];
    for ((name, meaning, range), line) in parts.into_iter().zip(0..) {
        let place = on_ring(track, range.start.midpoint(range.end) as f64, RADIUS + 58.0);
        area.draw_text(name, &font(20).pos(Pos::new(HPos::Center, VPos::Center)), pixel(place))?;
        let text = format!("{name}: {meaning}, {}", pluralize(range.len() as u64, "base"));
        area.draw_text(&text, &font(14), (AXIS_X_RANGE.start as i32 - 60, 74 + 20 * line))?;
    }
    Ok(())
}

fn draw_legend(area: &Area, track: &Track, shown: usize, min_identity: f64) -> DrawResult {
    let (top, left, hits) =
        (height(track) as i32 - 32, AXIS_X_RANGE.end as i32 - 150, track.counts.iter().sum::<u64>());
    let which = if hits > shown as u64 {
        format!("The {shown} longest of {} repeats", with_commas(hits))
    } else {
        pluralize(hits, "repeat")
    };
    let depth = if track.is_circle {
        "; a ribbon joins the two arms of a repeat"
    } else {
        "; an arc joins two arms, and is deeper if they are longer"
    };
    area.draw_text(&format!("{which}{depth}"), &font(14), (AXIS_X_RANGE.start as i32, top))?;
    for step in 0..20 {
        area.draw(&Rectangle::new(
            [(left + 5 * step, top), (left + 5 * step + 5, top + 12)],
            shade(f64::from(step) / 19.0).filled(),
        ))?;
    }
    area.draw_text(
        &format!("Identity of the arms: {min_identity}%"),
        &font(14).pos(Pos::new(HPos::Right, VPos::Top)),
        (left - 6, top),
    )?;
    area.draw_text("100%", &font(14), (left + 106, top))
}
