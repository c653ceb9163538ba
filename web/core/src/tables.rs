//! The library's tables as JSON.

use palfind::{Field, OptionInfo, OptionKind, Options, Preset};
use serde_json::{Value, json};

use crate::limits::{MOST_BASES, MOST_BYTES, MOST_HITS};

/// The page has one thread and one file, and chooses the preset apart.
const LEFT_OUT: [&str; 6] = ["preset", "regions_file", "each_region", "fields", "shard", "threads"];

pub fn all() -> Value {
    let options = Options::ALL.iter().filter(|option| !LEFT_OUT.contains(&option.name));
    let presets = Options::ALL.iter().flat_map(|option| match option.kind {
        OptionKind::Choice(choices) if option.name == "preset" => choices,
        _ => &[],
    });
    let preset =
        |&(name, help)| json!({ "name": name, "help": help, "flags": Preset::from_name(name).map(Preset::flags) });
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "limits": { "bases": MOST_BASES, "bytes": MOST_BYTES, "hits": MOST_HITS },
        "options": options.map(option).collect::<Value>(),
        "presets": presets.map(preset).collect::<Value>(),
        "fields": Field::ALL.iter().map(|field| (field.name(), field.meaning())).collect::<Value>(),
    })
}

fn option(option: &OptionInfo) -> Value {
    let (kind, choices) = match option.kind {
        OptionKind::Switch => ("switch", &[][..]),
        OptionKind::SwitchOrWords => ("switchOrWords", &[][..]),
        OptionKind::SwitchOrCount => ("switchOrCount", &[][..]),
        OptionKind::Count => ("count", &[][..]),
        OptionKind::Texts => ("texts", &[][..]),
        OptionKind::Choice(choices) => ("choice", choices),
        _ => ("text", &[][..]),
    };
    let excluded = Options::ALL.iter().filter(|other| option.excludes(other)).map(|other| other.name);
    json!({
        "name": option.name,
        "alias": option.alias,
        "kind": kind,
        "choices": choices.iter().map(|(name, _)| *name).collect::<Value>(),
        "fallback": option.default,
        "heading": option.heading,
        "isCommon": option.is_common,
        "help": option.help().collect::<Value>(),
        "excludes": excluded.collect::<Value>(),
    })
}
