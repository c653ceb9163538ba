//! Warnings about input, each kind given once with a count.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::printable::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Warning {
    EmptyFile,
    Title,
    SequenceAboveHeader,
    Digits,
    Unnamed,
    RepeatedName,
}

/// For each kind, how often it occurred and where first.
#[derive(Default)]
pub(crate) struct Warnings(RefCell<BTreeMap<Warning, (u64, String)>>);

impl Warnings {
    pub(super) fn add(&self, warning: Warning, place: impl FnOnce() -> String) {
        self.0.borrow_mut().entry(warning).or_insert_with(|| (0, place())).0 += 1;
    }

    pub fn messages(&self) -> Vec<String> {
        let message = |(warning, (count, place)): (&Warning, &(u64, String))| {
            let of = |noun: &str| counted(*count, noun);
            let what = match warning {
                Warning::EmptyFile => format!("no sequence in {}", of("empty file")),
                Warning::Title => format!("skipped a title above the first header in {}", of("file")),
                Warning::SequenceAboveHeader => {
                    format!("sequence above the first header is named after the file in {}", of("file"))
                }
                Warning::Digits => format!("skipped {} in sequence lines", of("position number")),
                Warning::Unnamed => format!("{} with no name called unnamed_N", of("record")),
                Warning::RepeatedName => format!("{} with a repeated name searched again", of("record")),
            };
            format!("{what} ({}{place})", if *count > 1 { "first: " } else { "" })
        };
        self.0.borrow().iter().map(message).collect()
    }
}
