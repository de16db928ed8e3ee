//! Reading files apart, for `--across-files`. Assemblies name their chromosomes alike.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::cli::input::InputArgs;
use crate::io::display_name;
use crate::seq::Sequence;
use crate::{Error, Result};

/// The records of each file. A name that several files have becomes `FILE:NAME`.
pub(super) fn read_apart(input: &InputArgs, paths: &[PathBuf]) -> Result<Vec<Vec<Sequence>>> {
    let mut seen = HashSet::new();
    if let Some(path) =
        paths.iter().find(|&path| !seen.insert(path.canonicalize().unwrap_or(path.clone())))
    {
        let name = display_name(path);
        return Err(Error::Usage(format!(
            "{name} is given twice; --across-files takes each file once"
        )));
    }
    let read = |path: &PathBuf| {
        input.read_all(std::slice::from_ref(path)).map_err(|error| match error {
            Error::Invalid(cause) => Error::Invalid(format!("{}: {cause}", display_name(path))),
            error => error,
        })
    };
    let mut files: Vec<_> = paths.iter().map(read).collect::<Result<_>>()?;
    let mut holders = HashMap::<String, usize>::new();
    for records in &files {
        let names: HashSet<_> = records.iter().map(|record| &record.name).collect();
        names.into_iter().for_each(|name| *holders.entry(name.clone()).or_default() += 1);
    }
    for (records, path) in files.iter_mut().zip(paths) {
        for record in records.iter_mut().filter(|record| holders[&record.name] > 1) {
            record.name = format!("{}:{}", label(path, paths), record.name);
        }
    }
    Ok(files)
}

/// The file's name, with its folders if another file has that name too. A blank would end a name
/// in FASTA.
fn label(path: &Path, all: &[PathBuf]) -> String {
    let is_unique = all.iter().filter(|other| other.file_name() == path.file_name()).count() == 1;
    let shown = path.file_name().filter(|_| is_unique).unwrap_or(path.as_os_str());
    shown.to_string_lossy().replace(char::is_whitespace, "_")
}
