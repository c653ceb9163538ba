//! Turns the table of options into the fields and methods of `Query`, and into the rows that clients read.
//!
//! An entry is its help, its method's name and its `OptionInfo`, and then these clauses:
//!
//! | Clause | Meaning |
//! |---|---|
//! | `stores ARGUMENT => FIELD = DEFAULT` | `Query` gets a field and a method of that name |
//! | `sets ARGUMENT => FUNCTION` | In place of that: how the value changes a `Config` |
//! | `shows FUNCTION` | Its value in a summary, if that is not simply the field's |
//! | `refuses FUNCTION => MESSAGE` | Any number of queries that make no sense |

macro_rules! options {
    (
        $(#[$meta:meta])*
        pub struct Query { $($field:ident: $field_type:ty = $field_default:expr,)* }
        $(
            $(#[doc = $help:literal])+
            $name:ident: $info:expr
            $(, stores $argument:ty => $stored:ty = $default:expr)?
            $(, sets $set_argument:ty => $set:expr)?
            $(, shows $show:expr)?
            $(, refuses $is_invalid:expr => $message:literal)*;
        )+
    ) => {
        $(#[$meta])*
        pub struct Query {
            $(pub(crate) $field: $field_type,)*
            $($(pub(crate) $name: $stored,)?)+
        }

        /// Each option's place in [`ENTRIES`].
        #[derive(Clone, Copy)]
        #[allow(non_camel_case_types, dead_code)]
        pub(super) enum Key {
            $($name,)+
        }

        impl Query {
            /// Perfect mirror palindromes of at least 20 bases in DNA.
            pub fn new() -> Self {
                Self { $($field: $field_default,)* $($($name: $default,)?)+ }
            }

            $(options!(@method $(#[doc = $help])+ $name $($argument)?);)+
        }

        pub(super) const ENTRIES: &[Entry] = &[$(Entry {
            info: $info.completed(
                stringify!($name),
                <$($argument)? $($set_argument)? as Argument>::KIND,
                concat!($($help, "\n"),+),
            ),
            set: |config, value| {
                $(config.query.$name = <$argument>::parse(value)?.into();)?
                $(
                    let set: fn(&mut Config, $set_argument) = $set;
                    set(config, <$set_argument>::parse(value)?);
                )?
                Ok(())
            },
            show: options!(@show $name $($show)?),
            refusals: &[$(($is_invalid, $message)),*],
        }),+];
    };
    (@method $(#[$help:meta])+ $name:ident) => {};
    (@method $(#[$help:meta])+ $name:ident $argument:ty) => {
        $(#[$help])+
        pub fn $name(mut self, $name: $argument) -> Self {
            self.$name = $name.into();
            self.with_given(Key::$name)
        }
    };
    (@show $name:ident) => { |config| config.query.$name.to_value() };
    (@show $name:ident $show:expr) => { $show };
}
pub(super) use options;
