//! The one definition of each field of a hit, for every format and every client.
//!
//! Each entry of `fields!` has a description, a variant, a column name and an expression for its [`Value`]. Then:
//!
//! | Clause | Meaning |
//! |---|---|
//! | `listed_if TEST` | Every hit has the field, but it is output only if the query passes the test |
//! | `needs SETTING if TEST` | The field exists only if the query passes the test. An error then names the setting |
//! | `is_optional true` | The field is computed and output only if `--fields` names it |
//! | `filter OPTION FUNCTION` | If the query has this option, only the hits that pass this test are kept |
//! | `in_gff3 true` | The field is a GFF3 attribute, unless it is empty |
//! | `caption FUNCTION` | Formats the field for a hit's heading in the `pretty` format |
//!
//! Add new fields last, since existing scripts select columns by number.

use super::number::scientific;
use super::repeat::Repeat;
use crate::measure::filters::FieldFilter;
use crate::measure::{energy, evalue, structure, terminator, tm};
use crate::message::printable::{self, pluralize};
use crate::query::Query;

/// The value of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Text, which need not be UTF-8 if it comes from the input.
    Text(&'a [u8]),
    /// A position or a count.
    Number(usize),
    /// A list of positions.
    Numbers(&'a [usize]),
    /// A number rounded to at most two decimal places; `None` if the hit has no value, such as no energy.
    Decimal(Option<f64>),
    /// A non-negative number rounded to two significant digits, such as an e-value.
    Scientific(f64),
}

/// A buffer for a [`Value`] that has to be computed. Reuse one across hits to avoid allocations.
#[derive(Default)]
pub struct Scratch {
    text: Vec<u8>,
    numbers: Vec<usize>,
}

impl Scratch {
    #[inline(always)]
    pub(super) fn text(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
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

/// The setting that a field needs, and the test of whether a query has it.
type Requirement = (&'static str, fn(&Query) -> bool);

struct Definition {
    name: &'static str,
    meaning: &'static str,
    listed_if: &'static [fn(&Query) -> bool],
    needs: Option<Requirement>,
    is_optional: bool,
    in_gff3: bool,
}

macro_rules! fields {
    (@needs) => { None };
    (@needs $setting:literal, $needs:expr) => { Some(($setting, $needs)) };
    (
        |$repeat:ident, $scratch:ident|
        $(
            #[doc = $meaning:literal]
            $variant:ident = $name:literal: $kind:ident($value:expr)
            $(, listed_if $listed_if:expr)? $(, needs $setting:literal if $needs:expr)? $(, is_optional $is_optional:literal)?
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
            needs: fields!(@needs $($setting, $needs)?),
            is_optional: false $(|| $is_optional)?,
            in_gff3: false $(|| $in_gff3)?,
        }),+];

        impl Field {
            /// Every field, in the order of the columns.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// An empty value of the [`Value`] variant that this field uses, which tells the field's type.
            pub fn blank(self) -> Value<'static> {
                match self {
                    $(Self::$variant => Value::$kind(Default::default()),)+
                }
            }

            /// The field filters that `query` enables, such as `max_energy`.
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
            /// The value of `field` for this hit. Computed text and lists are stored in `scratch`.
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
    /// The number of bases between the arms.
    Spacer = "spacer": Number(repeat.spacer()), in_gff3 true,
        caption |spacer| format!("spacer {spacer}");
    /// The number of mismatches between the arms.
    Mismatches = "mismatches": Number(repeat.mismatches()), in_gff3 true,
        caption |count| pluralize(count as u64, "mismatch");
    /// The number of wildcards, such as N, in both arms.
    Wildcards = "wildcards": Number(repeat.measure(|hit| hit.arms.wildcards(hit.planes))),
        filter max_wildcards |max, hit| hit.arms.wildcards(hit.planes) <= max;
    /// The positions of the left arm's mismatched bases.
    MismatchPositions = "mismatch_positions":
        Numbers(scratch.numbers(|numbers| repeat.for_each_mismatch(|position| numbers.push(position))));
    /// The sequence of the left arm. On the minus strand, that of the 5' arm.
    LeftSeq = "left_seq": Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[0].clone(), text)));
    /// The sequence of the spacer.
    SpacerSeq = "spacer_seq":
        Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[1].clone(), text)));
    /// The sequence of the right arm. On the minus strand, that of the 3' arm.
    RightSeq = "right_seq":
        Text(scratch.text(|text| repeat.append_letters(repeat.parts_along_strand()[2].clone(), text)));
    /// The number of insertions and deletions, each counted once however long.
    Gaps = "gaps": Number(repeat.gaps()), listed_if |query| query.indels, in_gff3 true,
        caption |count| pluralize(count as u64, "gap");
    /// The percentage of pairs among pairs, mismatches and gaps, rounded to two decimals.
    Identity = "identity": Decimal(Some((100.0 * repeat.identity()).round() / 100.0)),
        listed_if |query| query.indels, in_gff3 true,
        caption |identity| format!("identity {:.2}%", identity?);
    /// The alignment: `=` a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone.
    Cigar = "cigar": Text(scratch.text(|text| repeat.append_cigar(text))), listed_if |query| query.indels;
    /// The hit in dot-bracket form.
    Structure = "structure": Text(scratch.text(|text| repeat.measure(|hit| structure::append_structure(hit, text)))),
        needs "[energy] or [tm]" if |query| query.energy.is_some() || query.has_tm(), in_gff3 true;
    /// That structure's free energy in kcal/mol.
    Energy = "energy": Decimal(repeat.measure(energy::kcal_per_mol)), needs "[energy]" if |query| query.energy.is_some(),
        filter max_energy |max, hit| energy::is_at_most(max, hit), in_gff3 true,
        caption |energy| energy.map_or("no energy".to_owned(), |energy| format!("energy {energy:.2} kcal/mol"));
    /// The number of equally good hits expected, at most, in a megabase of random DNA like that around the hit.
    Evalue = "evalue": Scientific(repeat.measure(evalue::of)), needs "[evalue]" if |query| query.evalue || query.max_evalue.is_some(),
        filter max_evalue |max, hit| evalue::is_at_most(max, hit), in_gff3 true,
        caption |evalue| format!("evalue {}", scientific(evalue));
    /// `+`, or `-` for a hit of the reverse complement.
    Strand = "strand": Text(if repeat.arms.is_minus { b"-" } else { b"+" }), needs "[both_strands] or [each_region]" if |query| query.both_strands || query.each_region,
        caption |strand| format!("strand {}", strand.escape_ascii());
    /// The bases before the hit, on its strand.
    LeftFlank = "left_flank": Text(scratch.text(|text| repeat.append_flank(true, text))),
        needs "[flank]" if |query| query.flank.is_some(), in_gff3 true;
    /// The bases after the hit, on its strand.
    RightFlank = "right_flank": Text(scratch.text(|text| repeat.append_flank(false, text))),
        needs "[flank]" if |query| query.flank.is_some(), in_gff3 true;
    /// The target-site duplication: the longest direct repeat that ends the left flank and starts the right one.
    Tsd = "tsd": Text(scratch.text(|text| repeat.append_target_site(text))),
        needs "[flank]" if |query| query.flank.is_some(), in_gff3 true;
    /// The score as a bacterial terminator: the negated free energy, plus points for T after the stem and A before it.
    TerminatorScore = "terminator_score": Decimal(repeat.measure(terminator::score)), needs "[rank terminator]" if Query::scores_terminators,
        filter min_terminator_score |min, hit| terminator::score(hit).is_some_and(|score| score >= min),
        in_gff3 true,
        caption |score| format!("terminator score {:.2}", score?);
    /// The melting temperature of the hit as a DNA hairpin, in degrees Celsius.
    Tm = "tm": Decimal(repeat.measure(tm::celsius)), needs "[tm]" if Query::has_tm,
        filter min_tm |min, hit| tm::celsius(hit).is_some_and(|tm| tm >= min), in_gff3 true,
        caption |tm| tm.map_or("no Tm".to_owned(), |tm| format!("Tm {tm:.1} °C"));
    /// The name of the region that was searched, or else its place, counted from 1.
    Region = "region": Text(scratch.text(|text| repeat.batch.append_region_name(repeat.record_index, text))),
        needs "[each_region]" if |query| query.each_region, in_gff3 true,
        caption |name| format!("region {}", printable::name(name));
    /// The length of the whole record, even if only a region of it was searched.
    RecordLength = "record_length": Number(repeat.record_len()), is_optional true;
    /// The length of the left arm.
    LeftLength = "left_length": Number(repeat.left_arm().len()), is_optional true;
    /// The length of the right arm.
    RightLength = "right_length": Number(repeat.right_arm().len()), is_optional true;
}

impl Field {
    /// The field's column name.
    pub const fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    /// A one-sentence description of the field.
    pub fn meaning(self) -> &'static str {
        DEFINITIONS[self as usize].meaning
    }

    /// Whether the field is available only if the query asks for it: see [`Searcher::fields`](crate::Searcher::fields).
    pub fn is_on_request(self) -> bool {
        DEFINITIONS[self as usize].needs.is_some() || DEFINITIONS[self as usize].is_optional
    }

    /// The number of decimal places of the field's [`Value::Decimal`].
    pub fn decimals(self) -> usize {
        if self == Self::Tm { 1 } else { 2 }
    }

    /// The setting that the field needs and the query lacks, if any.
    pub(super) fn missing_setting(self, query: &Query) -> Option<&'static str> {
        DEFINITIONS[self as usize].needs.filter(|(_, holds)| !holds(query)).map(|(setting, _)| setting)
    }

    pub(crate) fn is_in_gff3(self) -> bool {
        DEFINITIONS[self as usize].in_gff3
    }

    pub(crate) fn of(query: &Query) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|&field| {
            let Definition { listed_if, is_optional, .. } = DEFINITIONS[field as usize];
            !is_optional && field.missing_setting(query).is_none() && listed_if.iter().all(|holds| holds(query))
        })
    }
}
