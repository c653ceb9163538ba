//! Draws a stem as text for the `pretty` format, with the right arm folded back under the left.
//!
//! ```text
//! a:1-27  IR_10-7-1  arm 10, spacer 7, 1 mismatch
//!    1 CAGATCGCAT 10
//!      |||x||||||
//!   27 GTCAAGCGTA 18
//!   spacer CCCCCCC
//! ```

use std::ops::Range;

use super::field::{Field, Scratch, Value};
use super::repeat::{Repeat, label};
use crate::message::printable;
use crate::query::Query;
use crate::sequence::Pairing;
use crate::stem::arms::{Column, Counts, Run, parse_cigar};

const LINE_LEN: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bond {
    Pair,
    Wobble,
    Wildcard,
    Mismatch,
    Bulge,
}

impl Bond {
    fn between(left: u8, right: u8, pairing: Pairing) -> Self {
        if [Some(left), Some(right)].contains(&pairing.matching.wildcard()) {
            Self::Wildcard
        } else if (Pairing { wobble: false, ..pairing }).pairs(left, right) {
            Self::Pair
        } else if pairing.pairs(left, right) {
            Self::Wobble
        } else {
            Self::Mismatch
        }
    }

    /// The character drawn between the two symbols, and the ANSI colour code of the whole column.
    fn mark_and_colour(self) -> (u8, u8) {
        match self {
            Self::Pair => (b'|', 32),
            Self::Wobble => (b':', 33),
            Self::Wildcard => (b'?', 36),
            Self::Mismatch => (b'x', 31),
            Self::Bulge => (b' ', 35),
        }
    }
}

impl Repeat<'_> {
    /// A text drawing of the aligned arms, as in the command's `pretty` format.
    pub fn drawing(&self) -> String {
        let mut text = Vec::new();
        draw(self, false, &mut text);
        String::from_utf8_lossy(text.trim_ascii_end()).into_owned()
    }
}

pub(crate) fn draw(repeat: &Repeat, has_colour: bool, out: &mut Vec<u8>) {
    let fields: Vec<Field> = Field::of(repeat.query).chain([Field::Cigar]).collect();
    let mut scratches: Vec<Scratch> = fields.iter().map(|_| Scratch::default()).collect();
    let values: Vec<(Field, Value)> =
        fields.iter().zip(&mut scratches).map(|(&field, scratch)| (field, repeat.value(field, scratch))).collect();
    StemDrawing::new(repeat.query, &values).expect("a hit's fields fit each other").draw(has_colour, out);
}

/// Draws a hit from its field values alone, since some clients keep those and not the `Repeat`.
pub(crate) struct StemDrawing<'a> {
    query: &'a Query,
    values: &'a [(Field, Value<'a>)],
    span: Range<usize>,
    letters: Vec<u8>,
    runs: Vec<Run>,
}

impl<'a> StemDrawing<'a> {
    /// Returns `None` if `values` has no start, or if the CIGAR does not fit the sequences.
    pub fn new(query: &'a Query, values: &'a [(Field, Value<'a>)]) -> Option<Self> {
        let mut drawing = Self { query, values, span: 0..0, letters: Vec::new(), runs: Vec::new() };
        let Some(Value::Number(start)) = drawing.value(Field::Start) else { return None };
        drawing.letters = [Field::LeftSeq, Field::SpacerSeq, Field::RightSeq].map(|field| drawing.text(field)).concat();
        drawing.span = start..start.checked_add(drawing.letters.len()).filter(|&end| end < usize::MAX)?;
        drawing.runs = parse_cigar(str::from_utf8(drawing.text(Field::Cigar)).ok()?)?;
        let lens = Counts::of(&drawing.runs).lens;
        (!drawing.runs.is_empty() && lens[0] + lens[1] <= drawing.letters.len()).then_some(drawing)
    }

    fn value(&self, wanted: Field) -> Option<Value<'a>> {
        self.values.iter().find(|(field, _)| *field == wanted).map(|(_, value)| *value)
    }

    fn text(&self, field: Field) -> &'a [u8] {
        if let Some(Value::Text(text)) = self.value(field) { text } else { b"" }
    }

    pub fn draw(&self, has_colour: bool, out: &mut Vec<u8>) {
        self.push_heading(out);
        let (mut inside, mut line) = (0..self.letters.len(), Vec::new());
        let mut columns = self.runs.iter().flat_map(|run| std::iter::repeat_n(run.column, run.len as usize)).peekable();
        while columns.peek().is_some() {
            line.clear();
            line.extend(columns.by_ref().take(LINE_LEN));
            inside = self.push_lines(&line, inside, has_colour, out);
        }
        push_wrapped("spacer", &self.letters[inside], out);
        for field in [Field::Structure, Field::LeftFlank, Field::RightFlank, Field::Tsd] {
            push_wrapped(&field.name().replace('_', " "), self.text(field), out);
        }
        out.push(b'\n');
    }

    fn push_heading(&self, out: &mut Vec<u8>) {
        let (name, counts) = (printable::printable(self.text(Field::Record)), Counts::of(&self.runs));
        let colon = if name.is_empty() { "" } else { ":" };
        let caption = |field: Field| match field {
            // The field is rounded already, and rounding twice can differ from rounding once.
            Field::Identity => field.caption(Value::Decimal(Some(counts.identity()))),
            _ => field.caption(self.value(field)?),
        };
        let captions: Vec<String> = Field::of(self.query).filter_map(caption).collect();
        let [left, right] = counts.lens;
        let label = label(self.query, left.min(right), self.span.len() - left - right, counts.mismatches + counts.gaps);
        let (first, last) = (self.span.start + 1, self.span.end);
        out.extend(format!("{name}{colon}{first}-{last}  {label}  {}\n", captions.join(", ")).bytes());
    }

    /// The 1-based record coordinate of the hit's `number`-th letter, counted from 1 along its strand.
    fn coordinate(&self, number: usize) -> usize {
        if self.text(Field::Strand) == b"-" { self.span.end + 1 - number } else { self.span.start + number }
    }

    /// Draws `columns` from both ends of the letter range `all` as three lines. Returns the inner range still to draw.
    fn push_lines(&self, columns: &[Column], all: Range<usize>, has_colour: bool, out: &mut Vec<u8>) -> Range<usize> {
        let mut letters = self.letters[all.clone()].iter().copied();
        // An arm shows `-` in columns where only the other arm has a letter.
        let mut arm = |other: Column| {
            let mut next = || if other == Column::RightOnly { letters.next() } else { letters.next_back() };
            let line = columns.iter().map(|&column| if column == other { None } else { next() });
            line.map(|letter| letter.unwrap_or(b'-')).collect::<Vec<u8>>()
        };
        let (upper, lower) = (arm(Column::RightOnly), arm(Column::LeftOnly));
        let len = |other: Column| columns.iter().filter(|&&column| column != other).count();
        let inside = all.start + len(Column::RightOnly)..all.end - len(Column::LeftOnly);
        let (encoding, pairing) = (self.query.encoding(), self.query.pairing());
        let bond = |index: usize| match columns[index] {
            Column::LeftOnly | Column::RightOnly => Bond::Bulge,
            _ => Bond::between(encoding.symbol(upper[index]), encoding.symbol(lower[index]), pairing),
        };
        let bonds: Vec<Bond> = (0..columns.len()).map(bond).collect();
        let [first, last] = [[all.start + 1, all.end], [inside.start, inside.end + 1]]
            .map(|numbers| numbers.map(|number| self.coordinate(number)));
        let lines = [
            (first[0].to_string(), upper, format!(" {}", last[0])),
            (String::new(), bonds.iter().map(|bond| bond.mark_and_colour().0).collect(), String::new()),
            (first[1].to_string(), lower, format!(" {}", last[1])),
        ];
        if all.len() < self.letters.len() {
            out.push(b'\n');
        }
        let width = self.span.end.ilog10() as usize + 3;
        for (before, letters, after) in lines {
            out.extend(format!("{before:>width$} ").bytes());
            push_letters(&letters, if has_colour { &bonds } else { &[] }, out);
            out.extend(after.bytes().chain(*b"\n"));
        }
        inside
    }
}

fn push_wrapped(title: &str, text: &[u8], out: &mut Vec<u8>) {
    for (number, line) in text.chunks(LINE_LEN).enumerate() {
        out.extend(format!("  {:1$} ", if number == 0 { title } else { "" }, title.len()).bytes());
        push_letters(line, &[], out);
        out.push(b'\n');
    }
}

/// Writes one character per byte (`·` if unprintable), coloured by `bonds` unless that is empty.
fn push_letters(letters: &[u8], bonds: &[Bond], out: &mut Vec<u8>) {
    for (index, &letter) in letters.iter().enumerate() {
        if let Some(bond) = bonds.get(index).filter(|&&bond| index == 0 || bonds[index - 1] != bond) {
            out.extend(format!("\x1b[{}m", bond.mark_and_colour().1).bytes());
        }
        match letter {
            b' '..=b'~' => out.push(letter),
            _ => out.extend_from_slice("·".as_bytes()),
        }
    }
    if !bonds.is_empty() {
        out.extend_from_slice(b"\x1b[0m");
    }
}
