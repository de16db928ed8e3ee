//! What Tab offers on the command line.

use std::path::PathBuf;

use crate::ordering::Order;
use crate::tui::app::COMMANDS;
use crate::tui::export;
use crate::tui::session::Session;

const MOST_CHOICES: usize = 200;

/// A completed line is the stem and one of the choices.
pub(super) struct Completion {
    pub(super) stem: String,
    pub(super) choices: Vec<String>,
}

/// A path as typed, where `~/` is the home folder.
pub(in crate::tui) fn expand_home(path: &str) -> PathBuf {
    let in_home = path.strip_prefix("~/").zip(std::env::home_dir());
    in_home.map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

pub(super) fn complete(line: &str, session: &Session) -> Completion {
    let library = &session.library;
    let records = library.records.iter().map(|record| record.name());
    let marks = session.marks.iter().map(|mark| mark.name.as_str());
    let features =
        library.annotations.iter().flat_map(|file| file.iter()).map(|feature| &*feature.name);
    let places = marks.clone().chain(records.clone()).chain(features);
    let Some((command, rest)) = line.split_once(' ') else {
        let mut completion = among(line, line, COMMANDS.iter().map(|command| command.name), " ");
        completion.choices.extend(among(line, line, places, "").choices);
        return completion;
    };
    let last_word = rest.rsplit(' ').next().unwrap_or(rest);
    match (command, rest.split_once(' ')) {
        ("open", _) => paths(line, rest),
        ("export", Some((_, path))) => paths(line, path),
        ("export", None) => among(line, rest, export::names(), " "),
        ("set", _) => among(
            line,
            last_word,
            session.settings.list().into_iter().map(|parameter| parameter.0),
            " ",
        ),
        ("locus", _) => {
            among(line, rest, session.catalog.loci().iter().map(|locus| locus.name.as_str()), "")
        }
        ("compare", _) => among(line, rest, records, ""),
        ("unmark", _) => among(line, rest, marks, ""),
        _ => among(line, rest, places, ""),
    }
}

/// The `words` that begin with `typed`, which ends the line; each gets `ending` after it.
fn among<'a>(
    line: &str,
    typed: &str,
    words: impl Iterator<Item = &'a str>,
    ending: &str,
) -> Completion {
    let fits = |word: &&str| {
        !word.is_empty()
            && word.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
    };
    let mut seen = std::collections::HashSet::new();
    let choices = words.filter(fits).filter(|&word| seen.insert(word)).take(MOST_CHOICES);
    Completion {
        stem: line[..line.len() - typed.len()].to_owned(),
        choices: choices.map(|word| format!("{word}{ending}")).collect(),
    }
}

fn paths(line: &str, typed: &str) -> Completion {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }));
    let name = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| name.starts_with(start))?;
        let is_hidden = start.is_empty() && name.starts_with('.');
        (!is_hidden).then(|| name + if entry.path().is_dir() { "/" } else { "" })
    };
    let mut names: Vec<_> = entries.into_iter().flatten().flatten().filter_map(name).collect();
    names.order();
    among(line, start, names.iter().map(String::as_str), "")
}
