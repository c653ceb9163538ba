//! Counts the letters in parts of a file, without parsing or packing them.

use std::collections::BTreeMap;
use std::io::{self, BufRead};
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Level;

use crate::base::runtime::Runtime;
use crate::native::storage::{FileRange, ReadAt};
use crate::native::threads;
use crate::read::lookahead::Lookahead;
use crate::read::text::letters::count_dna;

/// Small enough for the allocator to keep from one job to the next.
const BUFFER: u64 = 100 << 10;

/// Remembers its counts, so that the search for headers makes most of them on its way.
pub(super) struct Census {
    pub text: Arc<dyn ReadAt>,
    level: Level,
    job_len: u64,
    /// By the start of each stretch that is DNA and line breaks alone, its end and its letters.
    known: BTreeMap<u64, (u64, usize)>,
}

/// What one job has seen.
#[derive(Default)]
pub(super) struct Survey {
    counted: Vec<(u64, (u64, usize))>,
    /// Whether any byte is neither DNA nor a line break, and whether any is a `>`.
    has_other: bool,
    pub has_marker: bool,
}

impl Census {
    pub fn new(text: Arc<dyn ReadAt>, runtime: &Runtime) -> Self {
        Self { text, level: runtime.level, job_len: runtime.sizes.chunk as u64, known: BTreeMap::new() }
    }

    /// A job for any thread, whose result [`Self::note`] takes.
    pub fn survey(&self, range: Range<u64>) -> impl FnOnce() -> io::Result<Survey> + Send + use<> {
        let (text, level) = (Arc::clone(&self.text), self.level);
        move || {
            let (mut survey, len) = (Survey::default(), BUFFER.min(range.end - range.start));
            let mut input = Lookahead::for_range(FileRange::new(&text, range.clone()), range.start, len);
            while let (start, bytes @ [_, ..]) = (range.start + input.position, input.peek(1)?) {
                let len = bytes.len();
                if let Some(letters) = count_dna(level, bytes) {
                    survey.counted.push((start, (start + len as u64, letters)));
                } else {
                    survey.has_other = true;
                    survey.has_marker |= memchr::memchr(b'>', bytes).is_some();
                }
                input.consume(len);
            }
            Ok(survey)
        }
    }

    pub fn note(&mut self, survey: &Survey) {
        self.known.extend(survey.counted.iter().copied());
    }

    /// The letters in a range, if that is DNA and line breaks alone.
    pub fn letters(&mut self, range: Range<u64>) -> io::Result<Option<usize>> {
        let (mut from, mut letters, mut jobs) = (range.start, 0, Vec::new());
        while from < range.end {
            if let Some(&(end, count)) = self.known.get(&from).filter(|(end, _)| *end <= range.end) {
                (from, letters) = (end, letters + count);
            } else {
                let end = self.known.range(from + 1..).next().map_or(range.end, |(&next, _)| next.min(range.end));
                let unknown = from..end.min(from + self.job_len);
                from = unknown.end;
                jobs.push(self.survey(unknown));
            }
        }
        for survey in threads::map_all(jobs, |job| job()) {
            let survey = survey?;
            if survey.has_other {
                return Ok(None);
            }
            self.note(&survey);
            letters += survey.counted.iter().map(|(_, (_, count))| count).sum::<usize>();
        }
        Ok(Some(letters))
    }
}
