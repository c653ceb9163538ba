//! The error of the streaming searcher.

use std::fmt::{self, Display};
use std::io;

use super::algorithm_error::Error;
use super::printable;
use super::wording::{Setting, setting, spell, with_settings};

pub(crate) type Result<T, E = SearchError> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The settings contradict each other, are out of range, or do not suit this input.
    InvalidSettings,
    /// An input is damaged, or holds something other than sequences in the alphabet.
    BadInput,
    /// A region is not in the inputs.
    BadRegion,
    /// An operating system call failed; [`SearchError::os_error`] may give its error number.
    Io,
    /// There is not enough memory.
    OutOfMemory,
    /// A [`Canceller`](crate::Canceller) stopped the search.
    Cancelled,
    /// The inputs have more symbols than [`Searcher::most_symbols`](crate::Searcher::most_symbols) allows.
    TooLarge,
}

/// Why a [`Searcher`](crate::Searcher) stopped. It prints as the place, the cause and the remedy.
#[derive(Debug)]
pub struct SearchError(Box<ErrorDetails>);

#[derive(Debug)]
struct ErrorDetails {
    kind: ErrorKind,
    message: String,
    input: Option<String>,
    record: Option<Vec<u8>>,
    /// Whether the error lies just after `record` rather than inside it.
    is_after_record: bool,
    position: Option<usize>,
    os_error: Option<i32>,
    /// The [`Error`] that this was converted from, if any, which [`crate::search`] returns instead.
    original: Option<Error>,
}

impl SearchError {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The input concerned, as it was named.
    pub fn input(&self) -> Option<&str> {
        self.0.input.as_deref()
    }

    /// The name of the record concerned.
    pub fn record(&self) -> Option<&[u8]> {
        self.0.record.as_deref().filter(|_| !self.0.is_after_record)
    }

    /// The 0-based position of the error in its record. The printed message counts from 1.
    pub fn position(&self) -> Option<usize> {
        self.0.position
    }

    /// The system's error number.
    pub fn os_error(&self) -> Option<i32> {
        self.0.os_error
    }

    /// The message, with the name of each setting in it formatted by `speller`, for example as a command-line flag.
    ///
    /// ```
    /// let error = palfind::Searcher::new(&palfind::Query::new().wobble(true)).unwrap_err();
    /// assert_eq!(error.to_string(), "wobble needs revcomp");
    /// assert_eq!(error.spelled(|setting| setting.as_flag()), "--wobble needs --revcomp");
    /// ```
    pub fn spelled(&self, speller: impl Fn(Setting) -> String) -> String {
        let details = &self.0;
        let after = if details.is_after_record { "after " } else { "" };
        let place = [
            details.input.clone(),
            details.record.as_ref().map(|name| format!("{after}record {}", printable::name(name))),
            details.position.map(|position| format!("position {}", position + 1)),
        ];
        let place = place.into_iter().flatten().collect::<Vec<String>>().join(", ");
        let cause = spell(&details.message, speller);
        if place.is_empty() { cause } else { format!("{place}: {cause}") }
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self(Box::new(ErrorDetails {
            kind,
            message: message.to_string(),
            input: None,
            record: None,
            is_after_record: false,
            position: None,
            os_error: None,
            original: None,
        }))
    }

    /// An error about settings. `text` names each setting in square brackets, as in `[max_spacer]`.
    pub(crate) fn invalid_settings(text: &str) -> Self {
        Self::new(ErrorKind::InvalidSettings, with_settings(text))
    }

    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    pub(crate) fn with_os_error(mut self, number: Option<i32>) -> Self {
        self.0.os_error = number;
        self
    }

    pub(crate) fn while_doing(mut self, what: &str) -> Self {
        self.0.message = format!("{what}: {}", self.0.message);
        self
    }

    pub(crate) fn in_input(mut self, label: String) -> Self {
        self.0.input.get_or_insert(label);
        self
    }

    pub(crate) fn in_record(mut self, name: &[u8]) -> Self {
        (self.0.record, self.0.is_after_record) = (Some(name.to_vec()), false);
        self
    }

    pub(crate) fn after_record(mut self, name: &[u8]) -> Self {
        (self.0.record, self.0.is_after_record) = (Some(name.to_vec()), true);
        self
    }

    pub(crate) fn at(mut self, position: usize) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Converts to the error type of [`crate::search`], whose messages name settings by their command-line flags.
    pub(crate) fn into_algorithm_error(mut self) -> Error {
        self.0.original.take().unwrap_or_else(|| Error::InvalidQuery(self.spelled(|setting| setting.as_flag())))
    }
}

impl Display for SearchError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.spelled(|setting| setting.as_method()))
    }
}

impl std::error::Error for SearchError {}

/// Decompressors and parsers report bad data as I/O errors of certain kinds, which become [`ErrorKind::BadInput`].
impl From<io::Error> for SearchError {
    fn from(error: io::Error) -> Self {
        let is_from_data =
            matches!(error.kind(), io::ErrorKind::Other | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof);
        let mut converted = Self::new(if is_from_data { ErrorKind::BadInput } else { ErrorKind::Io }, &error);
        converted.0.os_error = error.raw_os_error();
        converted
    }
}

impl From<Error> for SearchError {
    fn from(error: Error) -> Self {
        let mut converted = match &error {
            Error::InvalidQuery(_) => Self::new(ErrorKind::InvalidSettings, &error),
            Error::InvalidSymbol { symbol, offset } => {
                Self::bad_input(format!("'{}' is not in the {}", symbol.escape_ascii(), setting("alphabet")))
                    .at(*offset)
            }
            Error::TableTooLarge { tradeoff, bytes, smallest_fitting } => Self::invalid_settings(&format!(
                "[tradeoff {tradeoff}] needs a table of {} MiB here, which would not fit in memory; \
                 use [tradeoff {smallest_fitting}] or more",
                bytes >> 20
            )),
            Error::TooLong(len) => Self::bad_input(with_settings(&format!(
                "a stretch of {len} symbols is too long for this algorithm (the limit is 2^30); use [algorithm scan]"
            ))),
            Error::SuffixArray(_) | Error::OutOfMemory => Self::new(ErrorKind::OutOfMemory, &error),
            Error::TemporaryFile(_) => Self::new(ErrorKind::Io, &error),
        };
        converted.0.original = Some(error);
        converted
    }
}
