//! Draws each stem for a person, with the right arm folded back under the left.
//!
//! ```text
//! a:1-27  IR_10-7-1  arm 10, spacer 7, 1 mismatch
//!    1 CAGATCGCAT 10
//!      |||x||||||
//!   27 GTCAAGCGTA 18
//!   spacer CCCCCCC
//! ```

use super::field::{Field, Scratch};
use super::repeat::Repeat;
use crate::message::printable;
use crate::sequence::Pairing;
use crate::stem::arms::Column;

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

    /// The mark between the two symbols, and the ANSI colour of all three.
    fn look(self) -> (u8, u8) {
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
    /// The stem drawn for a person, as the command's `pretty` format has it.
    pub fn drawing(&self) -> String {
        let mut text = Vec::new();
        draw(self, false, &mut text);
        String::from_utf8_lossy(text.trim_ascii_end()).into_owned()
    }
}

pub(crate) fn draw(repeat: &Repeat, has_colour: bool, out: &mut Vec<u8>) {
    push_heading(repeat, out);
    let mut stem = Stem { repeat, has_colour, left: repeat.start(), right: repeat.end(), columns: Vec::new() };
    repeat.for_each_run(|run| {
        for _ in 0..run.len {
            stem.columns.push(run.column);
            if stem.columns.len() == LINE_LEN {
                stem.push_lines(out);
            }
        }
    });
    if !stem.columns.is_empty() {
        stem.push_lines(out);
    }
    let mut text = Vec::new();
    repeat.append_letters(repeat.left_arm().end..repeat.right_arm().start, &mut text);
    push_wrapped("spacer", &text, out);
    if repeat.query.energy.is_some() {
        text.clear();
        repeat.append_structure(&mut text);
        push_wrapped("structure", &text, out);
    }
    out.push(b'\n');
}

fn push_heading(repeat: &Repeat, out: &mut Vec<u8>) {
    let name = printable::printable(repeat.record());
    let colon = if name.is_empty() { "" } else { ":" };
    let mut scratch = Scratch::default();
    let captions: Vec<String> =
        Field::of(repeat.query).filter_map(|field| repeat.caption(field, &mut scratch)).collect();
    let (first, last) = (repeat.start() + 1, repeat.end());
    out.extend(format!("{name}{colon}{first}-{last}  {}  {}\n", repeat.label(), captions.join(", ")).bytes());
}

/// The part of a stem that is still to be drawn.
struct Stem<'a> {
    repeat: &'a Repeat<'a>,
    has_colour: bool,
    left: usize,
    right: usize,
    columns: Vec<Column>,
}

impl Stem<'_> {
    fn push_lines(&mut self, out: &mut Vec<u8>) {
        let repeat = self.repeat;
        let len = |other: Column| self.columns.iter().filter(|&&column| column != other).count();
        let (left, right) =
            (self.left..self.left + len(Column::RightOnly), self.right - len(Column::LeftOnly)..self.right);
        // Each arm as its symbols and as its letters, with a dash where the other bulges.
        let arm = |range: &std::ops::Range<usize>, other: Column| {
            let (mut symbols, mut letters) = (Vec::new(), Vec::new());
            repeat.append_symbols(range.clone(), &mut symbols);
            repeat.append_letters(range.clone(), &mut letters);
            let mut both = symbols.into_iter().zip(letters);
            let mut next = || if other == Column::RightOnly { both.next() } else { both.next_back() };
            let columns = self.columns.iter().map(|&column| if column == other { None } else { next() });
            columns.map(|column| column.unwrap_or((0, b'-'))).unzip::<u8, u8, Vec<u8>, Vec<u8>>()
        };
        let ((left_symbols, upper), (right_symbols, lower)) =
            (arm(&left, Column::RightOnly), arm(&right, Column::LeftOnly));
        let bond = |index: usize| match self.columns[index] {
            Column::LeftOnly | Column::RightOnly => Bond::Bulge,
            _ => Bond::between(left_symbols[index], right_symbols[index], repeat.query.pairing()),
        };
        let bonds: Vec<Bond> = (0..self.columns.len()).map(bond).collect();
        let lines = [
            ((left.start + 1).to_string(), upper, format!(" {}", left.end)),
            (String::new(), bonds.iter().map(|bond| bond.look().0).collect(), String::new()),
            (right.end.to_string(), lower, format!(" {}", right.start + 1)),
        ];
        if (left.start, right.end) != (repeat.start(), repeat.end()) {
            out.push(b'\n');
        }
        let width = repeat.end().ilog10() as usize + 3;
        for (before, letters, after) in lines {
            out.extend(format!("{before:>width$} ").bytes());
            push_letters(&letters, if self.has_colour { &bonds } else { &[] }, out);
            out.extend(after.bytes().chain(*b"\n"));
        }
        (self.left, self.right) = (left.end, right.start);
        self.columns.clear();
    }
}

fn push_wrapped(title: &str, text: &[u8], out: &mut Vec<u8>) {
    for (number, line) in text.chunks(LINE_LEN).enumerate() {
        out.extend(format!("  {:1$} ", if number == 0 { title } else { "" }, title.len()).bytes());
        push_letters(line, &[], out);
        out.push(b'\n');
    }
}

/// Writes one column for each byte, coloured by the bonds if there are any.
fn push_letters(letters: &[u8], bonds: &[Bond], out: &mut Vec<u8>) {
    for (index, &letter) in letters.iter().enumerate() {
        if let Some(bond) = bonds.get(index).filter(|&&bond| index == 0 || bonds[index - 1] != bond) {
            out.extend(format!("\x1b[{}m", bond.look().1).bytes());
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
