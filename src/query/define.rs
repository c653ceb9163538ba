//! The `options!` macro, which generates the fields and setters of `Query`, and `ENTRIES`, from the option table.
//!
//! Each entry has its help text, its method's name and its `OptionInfo`, followed by these clauses:
//!
//! | Clause | Meaning |
//! |---|---|
//! | `stores ARGUMENT => FIELD = DEFAULT` | `Query` gets a field and a setter named after the option |
//! | `sets ARGUMENT => FUNCTION` | Instead of `stores`: a function that applies the value to a `Config` |
//! | `shows FUNCTION` | The value to report in the run's summary, if not simply the stored field |
//! | `refuses FUNCTION => MESSAGE` | Rejects a query for which the function is true; may be repeated |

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

        /// Each option's index in [`ENTRIES`].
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
