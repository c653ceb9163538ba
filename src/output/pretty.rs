//! Draws each stem for a person, with the right arm folded back under the left.
//!
//! ```text
//! a:1-27  IR_10-7-1  arm 10, spacer 7, 1 mismatch
//!    1 CAGATCGCAT 10
//!      |||x||||||
//!   27 GTCAAGCGTA 18
//!   spacer CCCCCCC
//! ```

use super::row::Row;
use crate::printable::{self, counted};
use crate::sequence::Pairing;

const LINE_LEN: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bond {
    Pair,
    Wobble,
    Wildcard,
    Mismatch,
}

impl Bond {
    fn between(left: u8, right: u8, pairing: Pairing) -> Self {
        if [Some(left), Some(right)].contains(&pairing.rule.wildcard()) {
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
        }
    }
}

pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    let hit = &row.hit;
    out.extend(
        format!("{}:{}-{}  ", printable::escape_controls(&printable::decode(row.name), &[]), hit.start + 1, hit.end)
            .bytes(),
    );
    row.push_label(out);
    out.extend(
        format!("  arm {}, spacer {}, {}\n", hit.arm, hit.spacer(), counted(hit.mismatches as u64, "mismatch")).bytes(),
    );

    let width = hit.end.ilog10() as usize + 3;
    for offset in (0..hit.arm).step_by(LINE_LEN) {
        let len = LINE_LEN.min(hit.arm - offset);
        let (left, right) = (hit.start + offset..hit.start + offset + len, hit.end - offset - len..hit.end - offset);
        let facing = row.symbols(left.clone()).into_iter().zip(row.symbols(right.clone()).into_iter().rev());
        let bonds: Vec<Bond> = facing.map(|(left, right)| Bond::between(left, right, row.style.pairing)).collect();
        let lines = [
            ((left.start + 1).to_string(), row.letters(left.clone()), format!(" {}", left.end)),
            (String::new(), bonds.iter().map(|bond| bond.look().0).collect(), String::new()),
            (
                right.end.to_string(),
                row.letters(right.clone()).into_iter().rev().collect(),
                format!(" {}", right.start + 1),
            ),
        ];
        if offset > 0 {
            out.push(b'\n');
        }
        for (before, letters, after) in lines {
            out.extend(format!("{before:>width$} ").bytes());
            push_letters(&letters, if row.style.has_colour { &bonds } else { &[] }, out);
            out.extend(after.bytes().chain(*b"\n"));
        }
    }
    for (number, line) in row.letters(row.spacer()).chunks(LINE_LEN).enumerate() {
        out.extend_from_slice(if number == 0 { b"  spacer " } else { b"         " });
        push_letters(line, &[], out);
        out.push(b'\n');
    }
    out.push(b'\n');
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
