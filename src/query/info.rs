//! Metadata from which a client builds its flags or form fields, and the types of option values.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::base::choice::Choice;

/// One option of a search. The command's flags and Python's keywords are made from these.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The option's name, with underscores: `min_arm` is the flag `--min-arm`.
    pub name: &'static str,
    /// An alternative name for the option.
    pub alias: Option<&'static str>,
    /// The option's one-letter flag.
    pub short: Option<char>,
    /// The type of value that the option takes.
    pub kind: OptionKind,
    /// The placeholder for the value in a usage line, such as `N`.
    pub value_name: &'static str,
    /// The default, as text for the help.
    pub default: Option<&'static str>,
    /// The help heading under which the option is listed.
    pub heading: &'static str,
    /// Whether the option is common enough for a short help, such as that of `-h`.
    pub is_common: bool,
    /// Whether the option applies only to files and readers, and not to a sequence in memory.
    pub needs_inputs: bool,
    pub(super) is_dna_only: bool,
    /// The option's mutually exclusive group: at most one option with this number may be given.
    pub(super) exclusion: Option<u8>,
    pub(super) help: &'static str,
}

impl OptionInfo {
    /// The paragraphs of the help text: a one-line summary, and then any details.
    pub fn help(&self) -> impl Iterator<Item = String> {
        self.help.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// Whether this option and `other` are mutually exclusive. Either may still override the other in a preset.
    pub fn excludes(&self, other: &Self) -> bool {
        self.exclusion.is_some() && self.exclusion == other.exclusion && self.name != other.name
    }

    pub(super) const fn with_heading(heading: &'static str) -> Self {
        Self {
            name: "",
            alias: None,
            short: None,
            kind: OptionKind::Switch,
            value_name: "N",
            default: None,
            heading,
            is_common: false,
            needs_inputs: false,
            is_dna_only: false,
            exclusion: None,
            help: "",
        }
    }

    /// Names the option differently from its `Query` method. The method's name becomes the alias.
    pub(super) const fn called(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(super) const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    pub(super) const fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    pub(super) const fn value(self, value_name: &'static str) -> Self {
        Self { value_name, ..self }
    }

    pub(super) const fn default(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(super) const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    pub(super) const fn for_inputs(self) -> Self {
        Self { needs_inputs: true, ..self }
    }

    pub(super) const fn dna_only(self) -> Self {
        Self { is_dna_only: true, ..self }
    }

    pub(super) const fn one_of(self, exclusion: u8) -> Self {
        Self { exclusion: Some(exclusion), ..self }
    }

    pub(super) const fn completed(self, method: &'static str, kind: OptionKind, help: &'static str) -> Self {
        let (name, alias) = if self.name.is_empty() { (method, self.alias) } else { (self.name, Some(method)) };
        Self { name, alias, kind, help, ..self }
    }
}

/// The type of value that an option takes. Every kind but a switch also accepts its value as text, so a client can
/// treat an unknown kind as [`Self::Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// On or off.
    Switch,
    /// A non-negative integer.
    Count,
    /// Any number.
    Number,
    /// One of these names, each given with its help.
    Choice(&'static [(&'static str, &'static str)]),
    /// One string.
    Text,
    /// Part I of N, as the text `I/N`.
    Part,
    /// A list of strings.
    Texts,
    /// Any number of paths.
    Paths,
    /// A count that can also be given as a switch, which means 1, as with `--trim`.
    SwitchOrCount,
    /// A switch, or comma-separated words that limit where the option applies, as with `--circular`.
    SwitchOrWords,
}

/// The value of an option.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OptionValue {
    /// On or off.
    Switch(bool),
    /// A whole number.
    Count(u64),
    /// Any number.
    Number(f64),
    /// A value as the user typed it, parsed according to the option's kind.
    Text(OsString),
    /// Several values as the user typed them.
    List(Vec<OsString>),
}

impl OptionValue {
    pub(super) fn text(text: impl Into<OsString>) -> Self {
        Self::Text(text.into())
    }

    fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { text.to_str() } else { None }
    }

    pub(super) fn items(&self) -> Option<&[OsString]> {
        match self {
            Self::Text(text) => Some(std::slice::from_ref(text)),
            Self::List(list) => Some(list),
            _ => None,
        }
    }
}

/// A Rust type that can be parsed from an [`OptionValue`].
pub(super) trait Argument: Sized {
    const KIND: OptionKind;

    /// The error describes the expected value, such as "a number".
    fn parse(value: &OptionValue) -> Result<Self, String>;
}

/// A Rust type that can be converted back to an [`OptionValue`], for the summary of a run.
pub(super) trait ToValue {
    fn to_value(&self) -> Option<OptionValue>;
}

macro_rules! arguments {
    ($($type:ty: $kind:ident, $expected:literal, $parse:expr $(, $show:expr)?;)+) => {$(
        impl Argument for $type {
            const KIND: OptionKind = OptionKind::$kind;

            fn parse(value: &OptionValue) -> Result<Self, String> {
                let parse: fn(&OptionValue) -> Option<Self> = $parse;
                parse(value).ok_or_else(|| $expected.to_owned())
            }
        }

        $(impl ToValue for $type {
            fn to_value(&self) -> Option<OptionValue> {
                let show: fn(&Self) -> OptionValue = $show;
                Some(show(self))
            }
        })?
    )+};
}

pub(super) struct CountOrOne(pub usize);

/// The value of `--circular`: `Ok` holds a list of header words, and `Err` a plain on or off.
pub(super) struct WordsOrAll(pub Result<Vec<String>, bool>);

arguments! {
    bool: Switch, "on or off",
        |value| if let OptionValue::Switch(is_on) = *value { Some(is_on) } else { None },
        |&is_on| OptionValue::Switch(is_on);
    u64: Count, "a whole number from 0",
        |value| if let OptionValue::Count(count) = *value { Some(count) } else { value.as_str()?.parse().ok() },
        |&count| OptionValue::Count(count);
    usize: Count, "a whole number from 0",
        |value| u64::parse(value).ok()?.try_into().ok(),
        |&count| OptionValue::Count(count as u64);
    f64: Number, "a number",
        |value| match *value {
            OptionValue::Number(number) => Some(number),
            OptionValue::Count(count) => Some(count as f64),
            _ => value.as_str()?.parse().ok(),
        },
        |&number| OptionValue::Number(number);
    u8: Text, "one ASCII character",
        |value| value.as_str().filter(|text| text.len() == 1).map(|text| text.as_bytes()[0]),
        |&byte| OptionValue::text(char::from(byte).to_string());
    (u64, u64): Part, "I/N with 1 <= I <= N, such as 3/10",
        |value| {
            let (number, count) = value.as_str()?.split_once('/')?;
            Some((number.parse().ok()?, count.parse().ok()?)).filter(|&(number, count)| (1..=count).contains(&number))
        },
        |(number, count)| OptionValue::text(format!("{number}/{count}"));
    Vec<String>: Texts, "text",
        |value| value.items()?.iter().map(|text| text.to_str().map(str::to_owned)).collect(),
        |texts| OptionValue::List(texts.iter().map(Into::into).collect());
    Vec<PathBuf>: Paths, "a path",
        |value| Some(value.items()?.iter().map(Into::into).collect()),
        |paths| OptionValue::List(paths.iter().map(Into::into).collect());
    CountOrOne: SwitchOrCount, "a whole number from 0",
        |value| bool::parse(value).map(usize::from).or_else(|_| usize::parse(value)).ok().map(CountOrOne);
    WordsOrAll: SwitchOrWords, "words of a header",
        |value| {
            let split = |lists: Vec<String>| lists.iter().flat_map(|list| list.split(',')).map(str::to_owned).collect();
            bool::parse(value).map(Err).or_else(|_| Vec::parse(value).map(split).map(Ok)).ok().map(WordsOrAll)
        };
}

impl<T: Choice> Argument for T {
    const KIND: OptionKind = OptionKind::Choice(T::CHOICES);

    fn parse(value: &OptionValue) -> Result<Self, String> {
        value.as_str().and_then(T::named).ok_or_else(|| {
            format!("one of {}", T::CHOICES.iter().map(|(name, _)| format!("'{name}'")).collect::<Vec<_>>().join(", "))
        })
    }
}

impl<T: Choice> ToValue for T {
    fn to_value(&self) -> Option<OptionValue> {
        Some(OptionValue::text(self.name()))
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> Option<OptionValue> {
        self.as_ref()?.to_value()
    }
}
