//! The settings of a run, told to a person and to a program.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::config::Config;
use super::help::preset_flags;
use crate::find::gapped;
use crate::message::printable;
use crate::query::settings::Minimum;
use crate::{Algorithm, Alphabet, Query, Selection, Topology};

pub(super) fn name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// The mode of the search in a few words.
pub(super) fn mode(query: &Query) -> String {
    let kind = if query.revcomp { "inverted repeats" } else { "mirror repeats" };
    let likeness = if query.indels {
        format!("identity ≥ {}%", gapped::min_identity(query))
    } else {
        format!("k = {}", query.mismatches)
    };
    let minimum = match query.minimum {
        Minimum::Length(length) => format!("length ≥ {length}"),
        Minimum::Arm(arm) => format!("arm ≥ {arm}"),
    };
    let spacer = if query.max_spacer > 0 {
        format!(", spacer {}–{}", query.min_spacer, query.max_spacer)
    } else {
        String::new()
    };
    format!("{kind}, {likeness}, {minimum}{spacer}{}", if query.wobble { ", wobble" } else { "" })
}

/// Every option that shapes the output, with defaults filled in. Those after `epsilon` show only when used.
pub(super) fn json(config: &Config) -> Value {
    let Config { args, query, .. } = config;
    let (min_len, min_arm) = match query.minimum {
        Minimum::Length(length) => (Some(length), None),
        Minimum::Arm(arm) => (None, Some(arm)),
    };
    let mut parameters = json!({
        "alphabet": name(&query.alphabet),
        "wildcard": if query.alphabet == Alphabet::Dna { 'N' } else { char::from(query.stored_wildcard()) },
        "revcomp": query.revcomp,
        "wobble": query.wobble,
        "k": (!query.indels).then_some(query.mismatches),
        "min_spacer": query.min_spacer,
        "max_spacer": query.max_spacer,
        "trim": if query.trim > 1 { json!(query.trim) } else { json!(query.trim == 1) },
        "min_len": min_len,
        "min_arm": min_arm,
        "max_len": query.max_len,
        "max_wildcards": query.max_wildcards,
        "no_nested": query.selection == Selection::NotNested,
        "longest": query.selection == Selection::Longest,
        "gap_len": query.gap_len_or_default(),
        "skip_masked": query.skip_masked,
        "regions": args.region,
        "regions_files": config.region_files.iter().map(|file| printable::decode(file.name())).collect::<Vec<_>>(),
        "shard": args.shard.map(|(number, count)| format!("{number}/{count}")),
        "format": name(&config.format),
        "algorithm": (!query.indels).then(|| name(&query.algorithm)),
        "tradeoff": query.tradeoff,
        "block_size": query.block_size,
        "epsilon": (query.algorithm == Algorithm::Approx).then(|| query.epsilon_or_default()),
    });
    let circular = match &query.topology {
        Topology::CircularIf(words) => json!(words),
        topology => json!(*topology == Topology::Circular),
    };
    let further = [
        ("preset", json!(args.preset.as_ref().map(name))),
        ("preset_flags", json!(args.preset.map(preset_flags))),
        ("indels", json!(query.indels)),
        ("min_identity", json!(query.indels.then(|| gapped::min_identity(query)))),
        ("max_seed_copies", json!(query.indels.then(|| gapped::seed_copies(query)))),
        ("circular", circular),
        ("linear", json!(args.linear)),
        ("per_line", json!(args.per_line)),
        ("no_simple", json!(query.no_simple)),
        ("min_purity", json!(query.min_purity)),
        ("no_overlap", json!(query.selection == Selection::NoOverlap)),
        ("energy", json!(query.energy.as_ref().map(name))),
        ("max_energy", json!(query.max_energy)),
        ("shuffles", json!((args.shuffles > 0).then_some(args.shuffles))),
        ("seed", json!((args.shuffles > 0).then_some(args.seed))),
    ];
    for (key, value) in further.into_iter().filter(|(_, value)| !value.is_null() && *value != false) {
        parameters[key] = value;
    }
    parameters
}
