//! What the names of files say of their samples.

use std::path::Path;

use crate::io::display_name;

/// A file's name without its endings: `a.b` of `a.b.fq.gz`.
pub(super) fn stem(path: &Path) -> String {
    let name = path
        .file_name()
        .filter(|name| *name != "-")
        .map_or_else(|| display_name(path), |it| it.to_string_lossy().into_owned());
    let packed =
        [".gz", ".bgz", ".zst", ".xz", ".bz2"].iter().find_map(|ending| name.strip_suffix(ending));
    let name = packed.unwrap_or(&name);
    name.rsplit_once('.')
        .map(|parts| parts.0)
        .filter(|stem| !stem.is_empty())
        .unwrap_or(name)
        .replace(char::is_whitespace, "_")
}

/// The name of a file before and after its last `_R1` or `_R2`, and that digit.
fn around_mate(path: &Path) -> Option<(String, char, String)> {
    let name = stem(path);
    let at = name.rfind("_R1").max(name.rfind("_R2"))?;
    let mut rest = name[at + 2..].chars();
    let mate = rest.next().filter(|_| !rest.as_str().starts_with(char::is_alphanumeric))?;
    Some((name[..at].to_owned(), mate, rest.collect()))
}

/// Whether two files of one folder are named as the two reads of pairs are.
pub(super) fn are_mates(a: &Path, b: &Path) -> bool {
    let are_named_so =
        |(a, b): ((_, char, _), (_, char, _))| a.0 == b.0 && a.1 != b.1 && a.2 == b.2;
    a.parent() == b.parent() && around_mate(a).zip(around_mate(b)).is_some_and(are_named_so)
}

/// `a_L001` of `a_L001_R1_001.fq.gz`.
pub(super) fn pair_name(path: &Path) -> String {
    around_mate(path).map(|it| it.0).filter(|name| !name.is_empty()).unwrap_or_else(|| stem(path))
}
