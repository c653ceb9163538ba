//! The source's imports point one way: down the layers, and never round in a ring.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A folder of `src` may import from those before it.
const LAYERS: [&str; 17] = [
    "message",
    "native",
    "base",
    "sequence",
    "stem",
    "query",
    "sort",
    "find",
    "measure",
    "results",
    "read",
    "scope",
    "run",
    "api",
    "write",
    "internals",
    "cli",
];

/// A module's path within the crate.
type Module = Vec<String>;

/// The code of each module, without comments and tests.
fn read_modules(folder: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { module.clone() } else { [&module[..], std::slice::from_ref(&name)].concat() };
        if ["tests", "test_support", "main", "lib"].contains(&&*name) {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &own, all);
        } else if path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            all.insert(own, lines.map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect());
        }
    }
}

/// Every path of two or more names in some code, with `a::{b, c}` spelled out.
fn paths(code: &str) -> Vec<Module> {
    let (mut all, mut groups, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    let (mut is_joined, text) = (false, code.replace("::", "§").replace("(in crate", "(in "));
    for piece in text.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let (end, mark) = piece.char_indices().last().unwrap();
        if end > 0 {
            path = if is_joined { path } else { groups.last().cloned().unwrap_or_default() };
            path.push(piece[..end].to_owned());
            all.extend((mark != '§' && path.len() > 1).then(|| path.clone()));
        }
        match mark {
            '{' => groups.push(if is_joined && end == 0 { path.clone() } else { Module::new() }),
            '}' => drop(groups.pop()),
            _ => {}
        }
        is_joined = mark == '§';
    }
    all
}

/// The modules that each module names. The crate's root is the empty one.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut modules);
    let target = |module: &Module, path: Module| {
        let supers = path.iter().take_while(|name| *name == "super").count();
        let mut absolute = match &*path[0] {
            "crate" => path[1..].to_vec(),
            _ => [&module[..module.len() - supers], &path[supers..]].concat(),
        };
        while !absolute.is_empty() && !modules.contains_key(&absolute) {
            absolute.pop();
        }
        Some(absolute).filter(|target| target != module)
    };
    let of = |(module, code): (&Module, &String)| {
        (module.clone(), paths(code).into_iter().filter_map(|path| target(module, path)).collect())
    };
    modules.iter().map(of).collect()
}

#[test]
fn no_import_points_up() {
    let layer = |module: &Module| LAYERS.iter().position(|layer| module.first().is_some_and(|name| name == layer));
    let imports = imports();
    assert!(imports.values().flatten().count() > 500);
    let mut upward = Vec::new();
    for (module, targets) in &imports {
        let own = layer(module).unwrap_or_else(|| panic!("{module:?} is in no layer"));
        // The root names everything public, and so is above all layers.
        upward.extend(
            targets
                .iter()
                .filter(|target| layer(target).is_none_or(|other| other > own))
                .map(|target| (module, target)),
        );
    }
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    // What is left after peeling off the modules that import none, or that none imports, is in a ring.
    let mut left = imports();
    loop {
        let before = left.clone();
        left.retain(|module, targets| {
            targets.iter().any(|target| before.contains_key(target))
                && before.values().any(|others| others.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    let within = |targets: &BTreeSet<Module>| {
        targets.iter().filter(|target| left.contains_key(*target)).map(|target| target.join("/")).collect::<Vec<_>>()
    };
    let rings: Vec<String> =
        left.iter().map(|(module, targets)| format!("{} -> {:?}", module.join("/"), within(targets))).collect();
    assert!(rings.is_empty(), "{}", rings.join("\n"));
}
