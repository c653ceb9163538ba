//! Prints `palfind/_tables.py`: the library's options and fields, with their types in Python.

use palfind::{Field, OptionKind, Options, Value};

const HEAD: &str = r#""""The library's options and fields. Generated: cargo run --example python-tables > python/palfind/_tables.py"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Optional, TypedDict


class Options(TypedDict, total=False):
    """The command's long flags, with underscores; `palfind --help` explains each.

    `None` is the same as leaving one out, and `False` turns off what a preset turned on. `quiet` silences
    warnings. These are for `scan` alone:"#;

fn option_type(kind: OptionKind) -> String {
    match kind {
        OptionKind::Choice(choices) => {
            let names: Vec<String> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
            return format!("Literal[{}]", names.join(", "));
        }
        OptionKind::Switch => "bool",
        OptionKind::Count => "int",
        OptionKind::Number => "float",
        OptionKind::Part => "str | tuple[int, int]",
        OptionKind::Texts => "str | Sequence[str]",
        OptionKind::Paths => "str | os.PathLike[str] | Sequence[str | os.PathLike[str]]",
        OptionKind::SwitchOrCount => "bool | int",
        OptionKind::SwitchOrWords => "bool | str | Sequence[str]",
        _ => "str",
    }
    .to_owned()
}

/// These are evaluated, so they are spelled as Python 3.9 has them.
fn field_type(field: Field) -> String {
    let name = match field.blank() {
        Value::Text(_) => "str",
        Value::Number(_) => "int",
        Value::Numbers(_) => "tuple[int, ...]",
        Value::Decimal(_) | Value::Scientific(_) => "float",
        other => panic!("{other:?} has no type in Python yet"),
    };
    if field.is_on_request() { format!("Optional[{name}]") } else { name.to_owned() }
}

fn main() {
    let for_scan = Options::ALL.iter().filter(|option| option.needs_inputs).map(|option| format!("`{}`", option.name));
    println!("{HEAD} {}.\n    \"\"\"\n", for_scan.collect::<Vec<_>>().join(", "));
    for option in Options::ALL {
        for name in [option.name].into_iter().chain(option.alias) {
            println!("    {name}: {} | None", option_type(option.kind));
        }
    }
    println!("    quiet: bool | None\n\n");
    println!("# The name, type and meaning of each of a hit's values.\nFIELDS: list[tuple[str, object, str]] = [");
    for &field in Field::ALL {
        println!("    ({:?}, {}, {:?}),", field.name(), field_type(field), field.meaning());
    }
    println!("]\n\n\nclass Fields:\n    \"\"\"The same, as attributes.\"\"\"\n");
    println!("    __slots__ = (\"_values\",)\n\n    # An annotation that exists at run time would become a column.");
    println!("    if TYPE_CHECKING:\n        _values: tuple[Any, ...]");
    for (index, &field) in Field::ALL.iter().enumerate() {
        println!("\n    @property\n    def {}(self) -> {}:", field.name(), field_type(field));
        println!("        {:?}\n        return self._values[{index}]  # type: ignore[no-any-return]", field.meaning());
    }
}
