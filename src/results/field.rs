//! The fields of a hit: one definition for the command's tables and for every other client.

use super::number::push_number;
use super::repeat::Repeat;
use crate::measure::Folder;
use crate::query::Query;

/// A column of the command's `tsv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// The input, as it was named.
    File,
    /// The record's name.
    Record,
    /// The first position of the left arm, from 0.
    Start,
    /// One past the last position of the right arm.
    End,
    /// The same as [`Field::Start`].
    LeftStart,
    /// One past the last position of the left arm.
    LeftEnd,
    /// The first position of the right arm.
    RightStart,
    /// The same as [`Field::End`].
    RightEnd,
    /// The length of the shorter arm.
    Arm,
    /// The symbols between the arms.
    Spacer,
    /// The facing symbols that do not pair.
    Mismatches,
    /// The wildcards in both arms.
    Wildcards,
    /// The positions of the left arm's mismatched symbols.
    MismatchPositions,
    /// The letters of the left arm.
    LeftSeq,
    /// The letters of the spacer.
    SpacerSeq,
    /// The letters of the right arm.
    RightSeq,
    /// The insertions and deletions, each counted once.
    Gaps,
    /// The percentage of pairs among pairs, mismatches and gaps, rounded to two decimals.
    Identity,
    /// The alignment: `=` a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone.
    Cigar,
    /// The hit in dot-bracket form.
    Structure,
    /// That structure's free energy in kcal/mol.
    Energy,
}

const FIELDS: [(Field, &str); 21] = [
    (Field::File, "file"),
    (Field::Record, "record"),
    (Field::Start, "start"),
    (Field::End, "end"),
    (Field::LeftStart, "left_start"),
    (Field::LeftEnd, "left_end"),
    (Field::RightStart, "right_start"),
    (Field::RightEnd, "right_end"),
    (Field::Arm, "arm"),
    (Field::Spacer, "spacer"),
    (Field::Mismatches, "mismatches"),
    (Field::Wildcards, "wildcards"),
    (Field::MismatchPositions, "mismatch_positions"),
    (Field::LeftSeq, "left_seq"),
    (Field::SpacerSeq, "spacer_seq"),
    (Field::RightSeq, "right_seq"),
    (Field::Gaps, "gaps"),
    (Field::Identity, "identity"),
    (Field::Cigar, "cigar"),
    (Field::Structure, "structure"),
    (Field::Energy, "energy"),
];

impl Field {
    /// The name of its column.
    pub fn name(self) -> &'static str {
        FIELDS[self as usize].1
    }

    pub(crate) fn of(query: &Query) -> Vec<Self> {
        let applies = |field: &Self| match field {
            Self::Gaps | Self::Identity | Self::Cigar => query.indels,
            Self::Structure | Self::Energy => query.energy.is_some(),
            _ => true,
        };
        FIELDS.into_iter().map(|(field, _)| field).filter(applies).collect()
    }
}

/// The value of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Bytes of the input, which need not be UTF-8, or ASCII.
    Text(&'a [u8]),
    /// A position or a count.
    Number(usize),
    /// Positions.
    Numbers(&'a [usize]),
    /// A whole number of hundredths; `None` for a hit that has no energy.
    Decimal(Option<f64>),
}

/// Holds a [`Value`] that has to be computed. One serves any number of hits in turn.
#[derive(Default)]
pub struct Scratch {
    text: Vec<u8>,
    numbers: Vec<usize>,
    folder: Folder,
}

impl<'a> Repeat<'a> {
    /// Any of its fields.
    ///
    /// ```
    /// use palfind::{Field, Query, Scratch, Searcher, Value};
    ///
    /// let (found, _) = Searcher::new(&Query::new().revcomp(true).min_len(6))?.search(b"TTGAATTCTT")?;
    /// let repeat = found[0].get(0).unwrap();
    /// assert_eq!(repeat.value(Field::LeftSeq, &mut Scratch::default()), Value::Text(b"GAA"));
    /// # Ok::<(), palfind::SearchError>(())
    /// ```
    #[inline]
    pub fn value<'b>(&self, field: Field, scratch: &'b mut Scratch) -> Value<'b>
    where
        'a: 'b,
    {
        let Scratch { text, numbers, folder } = scratch;
        text.clear();
        match field {
            Field::File => return Value::Text(&self.batch.input_name),
            Field::Record => return Value::Text(self.record()),
            Field::Start | Field::LeftStart => return Value::Number(self.start()),
            Field::End | Field::RightEnd => return Value::Number(self.end()),
            Field::LeftEnd => return Value::Number(self.left_arm().end),
            Field::RightStart => return Value::Number(self.right_arm().start),
            Field::Arm => return Value::Number(self.arm()),
            Field::Spacer => return Value::Number(self.spacer()),
            Field::Mismatches => return Value::Number(self.mismatches()),
            Field::Wildcards => return Value::Number(self.wildcards()),
            Field::Gaps => return Value::Number(self.gaps()),
            Field::Identity => return Value::Decimal(Some((100.0 * self.identity()).round() / 100.0)),
            Field::Energy => return Value::Decimal(self.energy(folder).map(|hundredths| hundredths as f64 / 100.0)),
            Field::MismatchPositions => {
                numbers.clear();
                self.for_each_mismatch(|position| numbers.push(position));
                return Value::Numbers(numbers);
            }
            Field::LeftSeq => self.append_letters(self.left_arm(), text),
            Field::SpacerSeq => self.append_letters(self.left_arm().end..self.right_arm().start, text),
            Field::RightSeq => self.append_letters(self.right_arm(), text),
            Field::Cigar => self.append_cigar(text),
            Field::Structure => self.append_structure(text),
        }
        Value::Text(text)
    }

    pub(crate) fn append_cigar(&self, text: &mut Vec<u8>) {
        self.for_each_run(|run| push_number(text, run.len as usize, run.column.cigar_letter()));
    }
}
