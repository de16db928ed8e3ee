//! GFF3 and GTF, which differ only in how the last column is written.

use std::borrow::Cow;

use super::label::Labels;
use super::{Feature, LineParser, position, strand};
use crate::io::stream::decode;
use crate::seq::Span;

/// The attributes that can name a feature, best first.
const NAME_KEYS: [&str; 7] = ["gene_name", "gene", "Name", "locus_tag", "gene_id", "ID", "Parent"];

#[derive(Default)]
pub(super) struct Parser {
    records: Labels,
    kinds: Labels,
    names: Labels,
}

impl LineParser for Parser {
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String> {
        if line.starts_with('#') {
            return Ok(());
        }
        let mut cells = line.splitn(9, '\t');
        let [Some(record), _, Some(kind), Some(first), Some(last), _, Some(sense), Some(phase)] =
            std::array::from_fn(|_| cells.next())
        else {
            return Err("a line of GFF or GTF needs nine columns, separated by tabs".into());
        };
        let attributes = cells.next().unwrap_or_default();
        let (first, last) = (position(first, "start")?, position(last, "end")?);
        if first == 0 || last + 1 < first {
            return Err(format!("{first} to {last} is no range; positions start at 1 and ascend"));
        }
        // Such a line describes the record, and would hide everything on it.
        if kind == "chromosome" || (kind == "region" && attributes.contains("gbkey=Src")) {
            return Ok(());
        }
        features.push(Feature {
            record: self.records.get(&unescaped(record)),
            span: Span::new(first - 1, last),
            strand: strand(sense),
            kind: self.kinds.get(kind),
            name: self.names.get(&unescaped(name(attributes))),
            phase: (kind == "CDS").then(|| phase.trim().parse().map_or(0, |it: u8| it % 3)),
        });
        Ok(())
    }
}

/// The best name among attributes written `key=value;` or `key "value";`.
fn name(attributes: &str) -> &str {
    let (mut best_rank, mut best) = (NAME_KEYS.len(), "");
    for attribute in attributes.split(';').map(str::trim_ascii) {
        let Some(at) = attribute.bytes().position(|byte| byte == b'=' || byte == b' ') else {
            continue;
        };
        if let Some(rank) = NAME_KEYS[..best_rank].iter().position(|&key| key == &attribute[..at]) {
            let value = attribute[at + 1..].trim_matches([' ', '"']);
            if !value.is_empty() {
                (best_rank, best) = (rank, value);
            }
        }
        if best_rank == 0 {
            break;
        }
    }
    best
}

/// Undoes the `%3B` escapes of GFF3.
fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('%') {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escape = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escape.unwrap_or(b'%'));
        bytes.extend_from_slice(&piece.as_bytes()[if escape.is_some() { 2 } else { 0 }..]);
    }
    Cow::Owned(decode(&bytes).into_owned())
}
