//! The one definition of each field of a hit, for every format and every client.
//!
//! An entry is its meaning, its variant and name, and the expression for its [`Value`]. These clauses may follow:
//!
//! | Clause | Meaning |
//! |---|---|
//! | `listed_if TEST` | Every hit has it, but only such queries list it |
//! | `needs TEST` | Only the hits of such queries have it |
//! | `filter OPTION FUNCTION` | If the query has this option, only the hits that pass this test are kept |
//! | `in_gff3 true` | It is an attribute in GFF3, unless it is empty |
//! | `caption FUNCTION` | Its words in the heading of a drawn stem |
//!
//! New fields go last, since released programs count columns.

use super::number::scientific;
use super::repeat::Repeat;
use crate::measure::filters::FieldFilter;
use crate::measure::{energy, evalue, terminator};
use crate::message::printable::counted;
use crate::query::Query;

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
    /// A number of any size from 0, with two significant digits.
    Scientific(f64),
}

/// Holds a [`Value`] that has to be computed. One serves any number of hits in turn.
#[derive(Default)]
pub struct Scratch {
    text: Vec<u8>,
    numbers: Vec<usize>,
}

impl Scratch {
    #[inline(always)]
    fn text(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
        self.text.clear();
        fill(&mut self.text);
        &self.text
    }

    #[inline(always)]
    fn numbers(&mut self, fill: impl FnOnce(&mut Vec<usize>)) -> &[usize] {
        self.numbers.clear();
        fill(&mut self.numbers);
        &self.numbers
    }
}

struct Definition {
    name: &'static str,
    meaning: &'static str,
    listed_if: &'static [fn(&Query) -> bool],
    needs: &'static [fn(&Query) -> bool],
    in_gff3: bool,
}

macro_rules! fields {
    (
        |$repeat:ident, $scratch:ident|
        $(
            #[doc = $meaning:literal]
            $variant:ident = $name:literal: $kind:ident($value:expr)
            $(, listed_if $listed_if:expr)? $(, needs $needs:expr)?
            $(, filter $option:ident |$limit:ident, $hit:ident| $passes:expr)? $(, in_gff3 $in_gff3:literal)?
            $(, caption |$shown:pat_param| $caption:expr)?;
        )+
    ) => {
        /// A column of the command's `tsv`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Field {
            $(#[doc = $meaning] $variant,)+
        }

        const DEFINITIONS: &[Definition] = &[$(Definition {
            name: $name,
            meaning: $meaning.trim_ascii(),
            listed_if: &[$($listed_if)?],
            needs: &[$($needs)?],
            in_gff3: false $(|| $in_gff3)?,
        }),+];

        impl Field {
            /// Every field, in the order of the columns.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// An empty value of the kind that all its values have.
            pub fn blank(self) -> Value<'static> {
                match self {
                    $(Self::$variant => Value::$kind(Default::default()),)+
                }
            }

            /// The filters on fields that a query uses.
            pub(crate) fn filters(query: &Query) -> Vec<FieldFilter> {
                let mut filters: Vec<FieldFilter> = Vec::new();
                $($(if query.$option.is_some() {
                    filters.push(|$hit| $hit.query.$option.is_some_and(|$limit| $passes));
                })?)+
                filters
            }

            pub(super) fn caption(self, value: Value) -> Option<String> {
                match (self, value) {
                    $($((Self::$variant, Value::$kind($shown)) => Some($caption),)?)+
                    _ => None,
                }
            }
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
                let ($repeat, $scratch) = (self, scratch);
                match field {
                    $(Field::$variant => Value::$kind($value),)+
                }
            }
        }
    };
}

fields! {
    |repeat, scratch|

    /// The input, as it was named.
    File = "file": Text(&repeat.batch.input_name);
    /// The record's name.
    Record = "record": Text(repeat.record());
    /// The first position of the left arm, from 0.
    Start = "start": Number(repeat.start());
    /// One past the last position of the right arm.
    End = "end": Number(repeat.end());
    /// The same as `start`.
    LeftStart = "left_start": Number(repeat.start());
    /// One past the last position of the left arm.
    LeftEnd = "left_end": Number(repeat.left_arm().end);
    /// The first position of the right arm.
    RightStart = "right_start": Number(repeat.right_arm().start);
    /// The same as `end`.
    RightEnd = "right_end": Number(repeat.end());
    /// The length of the shorter arm.
    Arm = "arm": Number(repeat.arm()), in_gff3 true,
        caption |arm| format!("arm {arm}");
    /// The symbols between the arms.
    Spacer = "spacer": Number(repeat.spacer()), in_gff3 true,
        caption |spacer| format!("spacer {spacer}");
    /// The facing symbols that do not pair.
    Mismatches = "mismatches": Number(repeat.mismatches()), in_gff3 true,
        caption |count| counted(count as u64, "mismatch");
    /// The wildcards in both arms.
    Wildcards = "wildcards": Number(repeat.measure(|hit| hit.arms.wildcards(hit.planes))),
        filter max_wildcards |max, hit| hit.arms.wildcards(hit.planes) <= max;
    /// The positions of the left arm's mismatched symbols.
    MismatchPositions = "mismatch_positions":
        Numbers(scratch.numbers(|numbers| repeat.for_each_mismatch(|position| numbers.push(position))));
    /// The letters of the left arm, as the hit's strand has it.
    LeftSeq = "left_seq": Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[0].clone(), text)));
    /// The letters of the spacer.
    SpacerSeq = "spacer_seq":
        Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[1].clone(), text)));
    /// The letters of the right arm.
    RightSeq = "right_seq":
        Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[2].clone(), text)));
    /// The insertions and deletions, each counted once.
    Gaps = "gaps": Number(repeat.gaps()), listed_if |query| query.indels, in_gff3 true,
        caption |count| counted(count as u64, "gap");
    /// The percentage of pairs among pairs, mismatches and gaps, rounded to two decimals.
    Identity = "identity": Decimal(Some((100.0 * repeat.identity()).round() / 100.0)),
        listed_if |query| query.indels, in_gff3 true,
        caption |identity| format!("identity {:.2}%", identity?);
    /// The alignment: `=` a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone.
    Cigar = "cigar": Text(scratch.text(|text| repeat.append_cigar(text))), listed_if |query| query.indels;
    /// The hit in dot-bracket form.
    Structure = "structure": Text(scratch.text(|text| repeat.measure(|hit| energy::append_structure(hit, text)))),
        needs |query| query.energy.is_some(), in_gff3 true;
    /// That structure's free energy in kcal/mol.
    Energy = "energy": Decimal(repeat.measure(energy::kcal_per_mol)), needs |query| query.energy.is_some(),
        filter max_energy |max, hit| energy::is_at_most(max, hit), in_gff3 true,
        caption |energy| energy.map_or("no energy".to_owned(), |energy| format!("energy {energy:.2} kcal/mol"));
    /// At most so many hits as good come by chance in a megabase of DNA like that around it.
    Evalue = "evalue": Scientific(repeat.measure(evalue::of)), needs |query| query.evalue || query.max_evalue.is_some(),
        filter max_evalue |max, hit| evalue::is_at_most(max, hit), in_gff3 true,
        caption |evalue| format!("evalue {}", scientific(evalue));
    /// `+`, or `-` for a hit of the reverse complement.
    Strand = "strand": Text(if repeat.arms.is_minus { b"-" } else { b"+" }), needs |query| query.both_strands,
        caption |strand| format!("strand {}", strand.escape_ascii());
    /// The symbols before the hit on its strand.
    LeftFlank = "left_flank": Text(scratch.text(|text| repeat.append_flank(true, text))),
        needs |query| query.flank.is_some(), in_gff3 true;
    /// The symbols after it.
    RightFlank = "right_flank": Text(scratch.text(|text| repeat.append_flank(false, text))),
        needs |query| query.flank.is_some(), in_gff3 true;
    /// The target-site duplication: the longest direct repeat that ends the left flank and starts the right one.
    Tsd = "tsd": Text(scratch.text(|text| repeat.append_target_site(text))),
        needs |query| query.flank.is_some(), in_gff3 true;
    /// The score as a bacterial terminator: the energy freed, and points for T after the stem and A before it.
    TerminatorScore = "terminator_score": Decimal(repeat.measure(terminator::score)), needs Query::scores_terminators,
        filter min_terminator_score |min, hit| terminator::score(hit).is_some_and(|score| score >= min),
        in_gff3 true,
        caption |score| format!("terminator score {:.2}", score?);
}

impl Field {
    /// The name of its column.
    pub const fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    /// What it holds, in a sentence.
    pub fn meaning(self) -> &'static str {
        DEFINITIONS[self as usize].meaning
    }

    /// Whether a hit has it only if [`Searcher::fields`](crate::Searcher::fields) lists it.
    pub fn is_on_request(self) -> bool {
        !DEFINITIONS[self as usize].needs.is_empty()
    }

    pub(crate) fn is_in_gff3(self) -> bool {
        DEFINITIONS[self as usize].in_gff3
    }

    pub(crate) fn of(query: &Query) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|&field| {
            let Definition { listed_if, needs, .. } = DEFINITIONS[field as usize];
            listed_if.iter().chain(needs).all(|holds| holds(query))
        })
    }
}
