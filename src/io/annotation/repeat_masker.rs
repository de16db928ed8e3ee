//! RepeatMasker's `.out`.

use super::label::Labels;
use super::{Feature, LineParser, one_based};
use crate::seq::Strand;

#[derive(Default)]
pub(super) struct Parser {
    records: Labels,
    kinds: Labels,
    names: Labels,
}

/// Whether these words are a line of the headings, which come again where files were joined.
pub(in crate::io) fn is_heading(words: &[&str]) -> bool {
    matches!(
        words,
        ["SW" | "bit", "perc", ..]
            | ["score", "div.", ..]
            | ["There", "were", "no", "repetitive", ..]
    )
}

/// Whether these are the words of a repeat's line.
pub(in crate::io) fn is_row(words: &[&str]) -> bool {
    matches!(words, [_, _, _, _, _, _, _, left, "+" | "C", _, _, ..] if left.starts_with('('))
}

impl LineParser for Parser {
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String> {
        let words = Vec::from_iter(line.split_whitespace());
        if is_heading(&words) || line.starts_with('#') {
            return Ok(());
        } else if !is_row(&words) {
            return Err(
                "a line of RepeatMasker has 11 columns or more, with + or C in the ninth".into()
            );
        }
        features.push(Feature {
            record: self.records.get(words[4]),
            span: one_based(words[5], words[6])?,
            strand: Some(if words[8] == "C" { Strand::Reverse } else { Strand::Forward }),
            kind: self.kinds.get(words[10]),
            name: self.names.get(words[9]),
            phase: None,
            id: None,
            parent: None,
        });
        Ok(())
    }
}
