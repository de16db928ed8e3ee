//! GFF3 and GTF, which differ only in how the last column is written.

use std::borrow::Cow;
use std::collections::HashMap;

use super::label::Labels;
use super::{Feature, Label, LineParser, around_origin, next_phase, one_based, position, strand};
use crate::io::stream::decode;
use crate::seq::{Span, Strand};

/// The attributes that can name a feature, best first.
const NAME_KEYS: [&str; 7] = ["gene_name", "gene", "Name", "locus_tag", "gene_id", "ID", "Parent"];

#[derive(Default)]
pub(super) struct Parser {
    records: Labels,
    kinds: Labels,
    names: Labels,
    ids: Labels,
    /// The length of each record that is said to be circular.
    circles: HashMap<Label, usize>,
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
        let record = self.records.get(&unescaped(record));
        if attributes.contains("Is_circular=true") {
            self.circles.insert(record.clone(), position(last, "end")?);
        }
        // Such a line describes the record, and would hide everything on it.
        if kind == "chromosome" || (kind == "region" && attributes.contains("gbkey=Src")) {
            return one_based(first, last).map(drop);
        }
        let mut label = |keys: &[&str]| {
            Some(best(attributes, keys)).filter(|it| !it.is_empty()).map(|it| self.ids.get(it))
        };
        // Exons are most of a file, and nothing is a part of one.
        let id = if matches!(kind, "exon" | "CDS") || !attributes.contains("ID=") {
            None
        } else {
            label(&["ID"])
        };
        let parent =
            label(if attributes.contains("Parent=") { &["Parent"] } else { &["transcript_id"] });
        let mut feature = Feature {
            id,
            parent,
            span: Span::default(),
            strand: strand(sense),
            kind: self.kinds.get(kind),
            name: self.names.get(&unescaped(best(attributes, &NAME_KEYS))),
            phase: (kind == "CDS").then(|| phase.trim().parse().map_or(0, |it: u8| it % 3)),
            record,
        };
        let Some(&length) = self.circles.get(&feature.record) else {
            features.push(Feature { span: one_based(first, last)?, ..feature });
            return Ok(());
        };
        let mut parts =
            around_origin(one_based(first, first)?.start, position(last, "end")?, length);
        if feature.strand == Some(Strand::Reverse) {
            parts.reverse();
        }
        // No intron lies between the parts on the two sides of the origin.
        feature.parent.take_if(|_| parts.len() > 1);
        for span in parts {
            features.push(Feature { span, ..feature.clone() });
            feature.phase = feature.phase.map(|phase| next_phase(phase, span.len()));
        }
        Ok(())
    }
}

/// The attributes, split at each `;` that is not within the quotes of a GTF value.
fn split(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let value = rest.find([' ', '=', ';']).map_or("", |at| rest[at..].trim_ascii_start());
        let quoted = value.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let searched = quoted.map_or(0, |(_, after)| rest.len() - after.len());
        let end = rest[searched..].find(';').map_or(rest.len(), |at| searched + at);
        let attribute = (!rest.is_empty()).then(|| rest[..end].trim_ascii_end());
        rest = rest.get(end + 1..).unwrap_or_default();
        attribute
    })
}

/// The value of the earliest of `keys`, among attributes written `key=value;` or `key "value";`.
fn best<'a>(attributes: &'a str, keys: &[&str]) -> &'a str {
    let (mut best_rank, mut best) = (keys.len(), "");
    for attribute in split(attributes) {
        let Some(at) = attribute.bytes().position(|byte| byte == b'=' || byte == b' ') else {
            continue;
        };
        if let Some(rank) = keys[..best_rank].iter().position(|&key| key == &attribute[..at]) {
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
