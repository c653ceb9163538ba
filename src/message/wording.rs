//! Messages that name settings. Each client formats those names its own way: as flags, methods or keywords.
//!
//! Within a message, a setting is delimited by two control characters. Text from the user cannot contain them, since
//! [`crate::message::printable`] escapes control characters.

const SETTING_START: char = '\u{1}';
const SETTING_END: char = '\u{2}';

/// A setting that a message mentions, such as `max_spacer`, or `alphabet` with the value `protein`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting<'a> {
    /// The name of the method of [`Query`](crate::Query) or [`Searcher`](crate::Searcher).
    pub name: &'a str,
    /// The value that the message gives for the setting, if any.
    pub value: Option<&'a str>,
}

impl Setting<'_> {
    /// The setting as a command-line flag: `--alphabet protein`.
    pub fn as_flag(self) -> String {
        let flag = match self.name {
            "mismatches" => "k".to_owned(),
            name => name.replace('_', "-"),
        };
        match (self.name, self.value) {
            (_, None) => format!("--{flag}"),
            ("trim" | "circular", Some(value)) => format!("--{flag}={value}"),
            (_, Some(value)) => format!("--{flag} {value}"),
        }
    }

    /// The setting as a method call: `alphabet(protein)`.
    pub(crate) fn as_method(self) -> String {
        self.value.map_or_else(|| self.name.to_owned(), |value| format!("{}({value})", self.name))
    }
}

/// Wraps a setting in the delimiters, for use in a message. `text` is `name` or `name value`.
pub(crate) fn setting(text: impl std::fmt::Display) -> String {
    format!("{SETTING_START}{text}{SETTING_END}")
}

/// Turns each `[setting]` into a delimited setting. `text` must hold no user input, which could contain brackets.
pub(crate) fn with_settings(text: &str) -> String {
    text.replace('[', &SETTING_START.to_string()).replace(']', &SETTING_END.to_string())
}

/// The names of the `[settings]` in a text.
pub(crate) fn settings_in(text: &str) -> impl Iterator<Item = &str> {
    text.split('[').skip(1).filter_map(|rest| rest.split([' ', ']']).next())
}

pub(crate) fn spell(message: &str, speller: impl Fn(Setting) -> String) -> String {
    let mut parts = message.split(SETTING_START);
    let mut text = parts.next().unwrap_or_default().to_owned();
    for (marked, rest) in parts.map(|part| part.split_once(SETTING_END).unwrap_or((part, ""))) {
        let (name, value) = marked.split_once(' ').map_or((marked, None), |(name, value)| (name, Some(value)));
        text += &speller(Setting { name, value });
        text += rest;
    }
    text
}
