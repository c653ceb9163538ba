//! Parses regions in samtools' syntax, `NAME:START-END`, and the numbers in regions and region files.

use std::ops::Range;

use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::message::wording::setting;

pub(super) const WHOLE_RECORD: Range<usize> = 0..usize::MAX;

/// A region argument. Names may contain colons, so `a:1-5` has two interpretations: a range of `a`, or a whole record.
#[derive(Clone, Debug)]
pub(crate) struct RegionArgument {
    text: String,
    pub(super) interpretations: Vec<(String, Range<usize>)>,
    /// Why the part after the colon is not a valid range. Reported only if the whole text names no record either.
    pub(super) range_error: Option<&'static str>,
}

impl RegionArgument {
    pub fn new(text: &str) -> Result<Self> {
        let mut argument = Self { text: text.to_owned(), interpretations: Vec::new(), range_error: None };
        let interpretations = match text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((name, "")) => vec![(name, WHOLE_RECORD)],
            Some((name, rest)) => {
                let range = rest.strip_prefix(':').and_then(parse_range).unwrap_or(Err("expected {NAME}:START-END"));
                vec![(name, range.map_err(|range_error| argument.usage_error(range_error))?)]
            }
            None => match text.rsplit_once(':').and_then(|(name, range)| Some((name, parse_range(range)?))) {
                Some((name, Ok(range))) => vec![(name, range), (text, WHOLE_RECORD)],
                Some((_, Err(range_error))) => {
                    argument.range_error = Some(range_error);
                    vec![(text, WHOLE_RECORD)]
                }
                None => vec![(text, WHOLE_RECORD)],
            },
        };
        if interpretations[0].0.is_empty() {
            return Err(argument.usage_error("expected NAME or NAME:START-END"));
        }
        argument.interpretations = interpretations.into_iter().map(|(name, range)| (name.to_owned(), range)).collect();
        Ok(argument)
    }

    pub(super) fn describe(&self) -> String {
        setting(format_args!("region {}", printable::name(self.text.as_bytes())))
    }

    pub(super) fn usage_error(&self, range_error: &str) -> SearchError {
        SearchError::new(ErrorKind::InvalidSettings, format_args!("{}: {range_error}", self.describe()))
    }
}

/// Parses 1-based `START-END` to a 0-based range. `None` if the text is not a range, and so is part of a name.
fn parse_range(text: &str) -> Option<Result<Range<usize>, &'static str>> {
    let (start, end) = text.split_once('-').unwrap_or((text, ""));
    let number = |text: &str, default: usize| {
        let text = text.replace(',', "").to_ascii_lowercase();
        let scaled = [('k', 3), ('m', 6), ('g', 9)]
            .into_iter()
            .find_map(|(suffix, power)| Some((text.strip_suffix(suffix)?, power)));
        let (digits, power) = scaled.unwrap_or((&text, 0));
        if text.is_empty() { Some(default) } else { parse_decimal(digits, power).map(|(whole, _)| whole) }
    };
    let (start, end) = (number(start, 1)?, number(end, usize::MAX)?);
    Some(match start {
        0 => Err("positions start at 1"),
        _ if start > end => Err("the start is after the end"),
        _ => Ok(start - 1..end),
    })
}

/// Parses a number such as `12`, `2.5` or `1e+05`, and multiplies it by ten to `power`. Returns the integer part, which
/// saturates at `usize::MAX`, and whether the fractional part is zero.
pub(super) fn parse_decimal(text: &str, power: i32) -> Option<(usize, bool)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits = whole.bytes().chain(fraction.bytes());
    if whole.len() + fraction.len() == 0 || !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let places = whole.len() as i64 + i64::from(exponent.parse::<i8>().ok()?) + i64::from(power);
    let number = (0..places).fold(0usize, |number, _| {
        number.saturating_mul(10).saturating_add(digits.next().map_or(0, |digit| digit - b'0').into())
    });
    Some((number, digits.all(|digit| digit == b'0')))
}
