//! Opens each plastome at the first base of its large single copy (LSC), so that it reads LSC, IRb, SSC, IRa.
//!
//! The first record with a repeat is the reference. In a later one, the whole circle and then the small single copy (SSC)
//! are reverse-complemented if they then share more k-mers with the reference.

use std::io;
use std::ops::Range;

use foldhash::HashSet;

use super::changes::Changes;
use crate::message::printable::with_commas;
use crate::message::warning::WarningKind;
use crate::results::records::RecordRows;
use crate::sequence::alphabet::{DNA_LETTERS, complement, dna_set};

/// Flowering plants share a tenth or more of their k-mers of this length, and unrelated sequences next to none.
const K: usize = 16;

/// A record that shares less than this fraction of its LSC's k-mers with the reference, either way round, is only rotated.
const MIN_SHARED: f64 = 0.01;

const LETTERS_PER_LINE: usize = 60;

/// The k-mers of the reference's LSC and SSC.
pub(super) struct Reference([HashSet<u32>; 2]);

/// A circle that starts with its LSC.
struct Rotated {
    letters: Vec<u8>,
    /// The position in the input at which `letters` start.
    start: usize,
    lsc_len: usize,
    ssc: Range<usize>,
}

impl Rotated {
    /// `None` unless the rows are of a circle with a hit.
    fn of(rows: &RecordRows) -> io::Result<Option<Self>> {
        let Some(repeat) = rows.best(0).filter(|repeat| repeat.batch.is_circle) else { return Ok(None) };
        let original = repeat.batch.original(0);
        let (mut letters, start) = (original.as_fasta(0..original.len())?.into_owned(), repeat.end() % original.len());
        letters.rotate_left(start);
        let lsc_len = letters.len() - (repeat.end() - repeat.start());
        let ssc_start = lsc_len + repeat.left_arm().len();
        Ok(Some(Self { letters, start, lsc_len, ssc: ssc_start..ssc_start + repeat.spacer() }))
    }

    /// Takes the other strand, and starts it at its own LSC.
    fn reverse(&mut self, is_rna: bool) {
        let len = self.letters.len();
        let (lsc, rest) = self.letters.split_at_mut(self.lsc_len);
        [lsc, rest].into_iter().for_each(|part| reverse_complement(part, is_rna));
        self.ssc = self.lsc_len + len - self.ssc.end..self.lsc_len + len - self.ssc.start;
        self.start = (self.start + self.lsc_len + len - 1) % len;
    }
}

impl Reference {
    pub fn of(rows: &RecordRows) -> io::Result<Option<Self>> {
        let parts = |circle: Rotated| {
            [0..circle.lsc_len, circle.ssc]
                .map(|part| kmers(&circle.letters[part]).map(|[forward, _]| forward).collect())
        };
        Ok(Rotated::of(rows)?.map(parts).map(Self))
    }

    /// How many k-mers of `letters` the reference's LSC (part 0) or SSC (part 1) has, as they are and reverse-complemented.
    fn shared(&self, part: usize, letters: &[u8]) -> [usize; 2] {
        kmers(letters).fold([0; 2], |counts, both| {
            [0, 1].map(|strand| counts[strand] + usize::from(self.0[part].contains(&both[strand])))
        })
    }
}

/// Writes a batch's records as FASTA. Without a `reference`, a circle keeps its directions.
pub(super) fn write(rows: &RecordRows, reference: Option<&Reference>) -> io::Result<(Vec<u8>, Changes)> {
    let (batch, mut out, mut changes) = (&*rows.found.batch, Vec::new(), Changes::default());
    let mut push = |record: usize, note: &str, letters: &[u8]| {
        out.extend(
            [b">", batch.names.name(record), &batch.original(record).description, note.as_bytes(), b"\n"].concat(),
        );
        letters.chunks(LETTERS_PER_LINE).for_each(|line| out.extend(line.iter().chain(b"\n")));
    };
    let Some(mut circle) = Rotated::of(rows)? else {
        for record in 0..rows.len() {
            let (original, is_linear) = (batch.original(record), !batch.is_circle && rows.best(record).is_some());
            changes.warn(
                if is_linear { WarningKind::NotACircle } else { WarningKind::NoRepeatToOrientBy },
                batch,
                record,
                "",
            );
            push(record, "", &original.as_fasta(0..original.len())?);
        }
        return Ok((out, changes));
    };
    let (is_rna, mut done) = (batch.names.is_rna(0), String::new());
    if let Some(reference) = reference {
        let [forward, reverse] = reference.shared(0, &circle.letters[..circle.lsc_len]);
        if forward.max(reverse) as f64 <= MIN_SHARED * circle.lsc_len as f64 {
            changes.warn(WarningKind::UnlikeFirstRecord, batch, 0, "");
        } else {
            if reverse > forward {
                circle.reverse(is_rna);
                done += ", reverse-complemented";
            }
            let [forward, reverse] = reference.shared(1, &circle.letters[circle.ssc.clone()]);
            if reverse > forward {
                reverse_complement(&mut circle.letters[circle.ssc], is_rna);
                done += ", SSC reversed";
            }
        }
    }
    push(
        0,
        &format!(" (oriented: starts at base {} of the input{done})", with_commas(circle.start as u64 + 1)),
        &circle.letters,
    );
    Ok((out, changes))
}

/// Each k-mer of A, C, G and T, and its reverse complement, at two bits a base.
fn kmers(letters: &[u8]) -> impl Iterator<Item = [u32; 2]> {
    let (mut forward, mut reverse, mut bases) = (0u32, 0u32, 0);
    letters.iter().filter_map(move |&letter| {
        let set = dna_set(letter);
        let code = set.trailing_zeros() & 3;
        (forward, reverse) = (forward << 2 | code, reverse >> 2 | (3 - code) << (2 * K - 2));
        bases = if set.is_power_of_two() { bases + 1 } else { 0 };
        (bases >= K).then_some([forward, reverse])
    })
}

/// Keeps the case, and any symbol that is its own complement, such as N or a dash.
fn reverse_complement(letters: &mut [u8], is_rna: bool) {
    letters.reverse();
    for letter in letters.iter_mut().filter(|letter| complement(dna_set(**letter)) != dna_set(**letter)) {
        let other = DNA_LETTERS[usize::from(complement(dna_set(*letter)))];
        let other = if is_rna && other == b'T' { b'U' } else { other };
        *letter = if letter.is_ascii_lowercase() { other.to_ascii_lowercase() } else { other };
    }
}
