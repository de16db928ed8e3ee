//! Dependencies between the top-level modules point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// These know nothing of files, jobs or terminals.
const ALGORITHMS: [&str; 6] = ["seq", "aligner", "repeats", "compare", "loci", "evaluate"];
const SURROUNDINGS: [&str; 4] = ["io", "worker", "tui", "cli"];

/// For each module, those that it imports, each with a file that does so.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// The paths that `text` starts with, with groups multiplied out: `a::{b, c}` is `a::b` and `a::c`.
fn take_paths(text: &mut &str) -> Vec<String> {
    *text = text.trim_start();
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let (stem, rest) = text.split_at(end);
    let Some(group) = rest.strip_prefix('{') else {
        *text = rest;
        return vec![stem.to_owned()];
    };
    let mut paths = Vec::new();
    *text = group;
    loop {
        paths.extend(
            take_paths(text).iter().filter(|it| !it.is_empty()).map(|it| stem.to_owned() + it),
        );
        let end = text.find([',', '}']).unwrap();
        let is_last = text[end..].starts_with('}');
        *text = &text[end + 1..];
        if is_last {
            return paths;
        }
    }
}

/// The modules that a source names. Comments, tests and the `pub use` that keeps a released path
/// alive do not count.
fn named_in(source: &str) -> BTreeSet<String> {
    let lines = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n");
    let code = code.replace("pub use crate::", "").replace("(in crate::", "");
    let starts = code.match_indices("crate::").map(|(at, prefix)| &code[at + prefix.len()..]);
    let module = |path: String| path.split("::").next().unwrap().to_owned();
    starts.flat_map(|mut text| take_paths(&mut text)).map(module).collect()
}

fn gather(root: &Path, folder: &Path, imports: &mut Imports) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.strip_prefix(root).unwrap().to_str().unwrap();
        let parts = Vec::from_iter(name.trim_end_matches(".rs").split('/'));
        if parts.contains(&"tests") {
            continue;
        } else if path.is_dir() {
            gather(root, &path, imports);
        } else if name.ends_with(".rs") {
            let own = parts[0];
            let others =
                named_in(&fs::read_to_string(&path).unwrap()).into_iter().filter(|it| it != own);
            imports
                .entry(own.to_owned())
                .or_default()
                .extend(others.map(|it| (it, name.to_owned())));
        }
    }
}

fn imports() -> Imports {
    let (root, mut imports) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Imports::new());
    gather(&root, &root, &mut imports);
    imports
}

/// The files through which `from` depends on `to`, by the shortest way.
fn way(imports: &Imports, from: &str, to: &str) -> Option<Vec<String>> {
    let (mut reached, mut next) = (vec![(from, Vec::new())], 0);
    while let Some((module, files)) = reached.get(next).cloned() {
        for (other, file) in imports.get(module).into_iter().flatten() {
            let files = [&files[..], &[format!("{file} uses {other}")]].concat();
            if other == to {
                return Some(files);
            } else if reached.iter().all(|it| it.0 != other) {
                reached.push((other, files));
            }
        }
        next += 1;
    }
    None
}

#[test]
fn no_module_depends_on_itself_through_others() {
    let imports = imports();
    assert!(way(&imports, "cli", "seq").is_some());
    imports.keys().for_each(|module| assert_eq!(way(&imports, module, module), None));
}

#[test]
fn algorithms_know_nothing_of_files_or_terminals() {
    let imports = imports();
    for algorithm in ALGORITHMS {
        SURROUNDINGS.iter().for_each(|other| assert_eq!(way(&imports, algorithm, other), None));
    }
}

#[test]
fn every_way_of_naming_a_module_is_seen() {
    let source = "use crate::{\n a::{B as C, d},\n e,\n};\nuse crate::compare::{edit, tmo};\n\
                  // crate::f\npub use crate::g::H;\nfn i() { crate::j::k() }";
    assert_eq!(Vec::from_iter(named_in(source)), ["a", "compare", "e", "j"]);
}
