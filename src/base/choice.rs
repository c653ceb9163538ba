//! Enums whose variants a user picks by name.

/// The name and the help of each variant.
pub(crate) type Choices = &'static [(&'static str, &'static str)];

pub(crate) trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    const CHOICES: Choices;

    fn named(name: &str) -> Option<Self> {
        Self::CHOICES.iter().position(|&(known, _)| known == name).map(|index| Self::ALL[index])
    }

    fn name(self) -> &'static str {
        Self::ALL.iter().position(|&known| known == self).map_or("", |index| Self::CHOICES[index].0)
    }
}

/// Defines a public enum and its [`Choice`]. A variant's documentation is its help.
macro_rules! choices {
    (
        $(#[$meta:meta])*
        pub enum $name:ident { $($(#[doc = $help:literal])+ $variant:ident $([$mark:ident])? = $text:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[doc = $help])+ $(#[$mark])? $variant,)+
        }

        impl $crate::base::choice::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const CHOICES: $crate::base::choice::Choices = &[$(($text, concat!($($help),+).trim_ascii())),+];
        }
    };
}
pub(crate) use choices;
