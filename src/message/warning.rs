//! Warnings about input, each kind given once with a count.

use std::cell::RefCell;
use std::fmt::{self, Display};

use super::printable::pluralize;
use super::wording::{Setting, spell, with_settings};

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// An input has no sequence.
    EmptyFile,
    /// Text above the first header was skipped.
    Title,
    /// Sequence above the first header became a record named after the file.
    SequenceAboveHeader,
    /// The lines of a file with no header were joined.
    JoinedLines,
    /// Position numbers in sequence lines were skipped.
    Digits,
    /// A sequence looks like an oligo in a vendor's notation.
    VendorNotation,
    /// A record has no name.
    Unnamed,
    /// Two FASTA records have the same name.
    RepeatedName,
    /// A GenBank or EMBL record is not as long as it states.
    WrongLength,
    /// BGZF FASTQ lacks its end marker.
    NoEndMarker,
    /// A word given to mark circular records occurs in no header.
    UnmatchedWord,
    /// Lines above the first region of a file were skipped.
    RegionHeading,
    /// The region files have no regions.
    NoRegions,
    /// A region runs past its record's end.
    ClippedRegion,
    /// Every record is too short to hold a hit.
    TooShort,
    /// A GFA segment that has `*` for its sequence was skipped.
    SegmentWithoutSequence,
    /// Text after the last GenBank or EMBL record was skipped.
    TextAfterRecords,
    /// A region was skipped, since no input has its record.
    MissingRecord,
    /// A cut read lost tags that have a value for each base, or modification tags that did not fit it.
    DroppedTags,
    /// A read's base modifications were not written, since FASTA and FASTQ have no tags.
    LostModifications,
    /// A record was not oriented, since it has no repeat.
    NoRepeatToOrientBy,
    /// A record was not oriented, since it is linear.
    NotACircle,
    /// A circle was only rotated, since it shares too few k-mers with the first.
    UnlikeFirstRecord,
    /// A sequence with U got the energy or the melting temperature of DNA.
    Uracil,
    /// Vendors' marks, such as dyes and `5'-`, were removed from a cell of a table.
    RemovedMarks,
    /// A table's cell for a sequence was empty.
    EmptyCell,
    /// A table has a sequence in a column that was not read.
    UnreadSequence,
}

/// Something odd about the input that did not stop the search.
#[derive(Clone, Debug)]
pub struct Warning {
    kind: WarningKind,
    count: u64,
    first_place: String,
}

impl Warning {
    /// Counts one more problem in a list that has at most one warning of each kind.
    pub(crate) fn add_to(list: &mut Vec<Self>, kind: WarningKind, place: impl FnOnce() -> String) {
        match list.iter_mut().find(|warning| warning.kind == kind) {
            Some(warning) => warning.count += 1,
            None => list.push(Self { kind, count: 1, first_place: place() }),
        }
    }

    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// How many times this kind of problem occurred.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The message, with the name of each setting in it formatted by `speller`, for example as a command-line flag.
    pub fn spelled(&self, speller: impl Fn(Setting) -> String) -> String {
        use WarningKind::*;
        let of = |noun: &str| pluralize(self.count, noun);
        let what = match self.kind {
            EmptyFile => format!("no sequence in {}", of("empty file")),
            Title => format!("skipped a title above the first header in {}", of("file")),
            SequenceAboveHeader => format!("sequence above the first header is named after the file in {}", of("file")),
            JoinedLines => {
                format!("joined the lines of {} with no header; [per_line] makes each line a record", of("file"))
            }
            Digits => format!("skipped {} in sequence lines", of("position number")),
            VendorNotation => format!(
                "what looks like an oligo vendor's notation in {} is read letter by letter: '*' cuts the sequence, \
                 and r and m are ambiguity codes; write the bases alone",
                of("record")
            ),
            Unnamed => format!("gave the name unnamed_N to {} with no name", of("record")),
            RepeatedName => format!("searched {} with a repeated name", of("record")),
            WrongLength => format!("found {} with a length other than the one stated", of("record")),
            NoEndMarker => {
                format!(
                    "no BGZF end marker in {}; some sequencers leave it out, but reads may be missing",
                    of("FASTQ file")
                )
            }
            UnmatchedWord => format!("no header has {} of [circular]", of("word")),
            RegionHeading => format!("skipped {} above the first region; starts count from 0, as in BED", of("line")),
            TooShort => "no record or region is long enough for a hit".to_owned(),
            SegmentWithoutSequence => format!("skipped {} with no sequence", of("GFA segment")),
            TextAfterRecords => format!("skipped text after the last // in {}", of("file")),
            MissingRecord => format!("skipped {} on records that the input lacks", of("region")),
            DroppedTags => format!("dropped tags that no longer fit the bases from {}", of("cut read")),
            LostModifications => format!(
                "left out the base modifications of {}; give [unfold] a name that ends in .bam to keep them",
                of("read")
            ),
            NoRepeatToOrientBy => format!("[orient] wrote {} with no repeat unchanged", of("record")),
            NotACircle => {
                format!("[orient] wrote {} unchanged; [circular] makes every record a circle", of("linear record"))
            }
            UnlikeFirstRecord => {
                format!(
                    "[orient] only rotated {} that shared too little with the first to tell its direction",
                    of("record")
                )
            }
            Uracil => format!(
                "{} with U got the energy or Tm of DNA, with U read as T; for RNA use [energy rna], which gives no Tm",
                of("sequence")
            ),
            RemovedMarks => {
                format!(
                    "removed marks such as dyes, 5' and spaces from {}; positions count the bases alone",
                    of("sequence")
                )
            }
            EmptyCell => format!("skipped {} with no sequence", of("table cell")),
            UnreadSequence => format!("did not read what looks like a sequence in {}", of("table cell")),
            NoRegions => "[regions_file] has no regions".to_owned(),
            ClippedRegion => {
                format!("clipped {} at the record's end; a region is linear, on a circle too", of("region"))
            }
        };
        let first = if self.count > 1 { "first: " } else { "" };
        format!("{} ({first}{})", spell(&with_settings(&what), &speller), spell(&self.first_place, &speller))
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.spelled(|setting| setting.as_method()))
    }
}

#[derive(Default)]
pub(crate) struct Warnings(RefCell<Vec<Warning>>);

impl Warnings {
    pub fn add(&self, kind: WarningKind, place: impl FnOnce() -> String) {
        Warning::add_to(&mut self.0.borrow_mut(), kind, place);
    }

    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    pub fn into_list(self) -> Vec<Warning> {
        let mut list = self.0.into_inner();
        list.sort_by_key(Warning::kind);
        list
    }
}
