//! The feature table that GenBank, EMBL and UniProt share.

use super::label::Labels;
use super::location::{Part, parts};
use super::{Feature, Label, excerpt, next_phase};
use crate::io::reader::Record;
use crate::seq::{Alphabet, Span, Strand};

/// The qualifiers that can name a feature, best first.
const NAME_KEYS: [&str; 10] = [
    "gene",
    "label",
    "standard_name",
    "locus_tag",
    "product",
    "rpt_family",
    "mobile_element_type",
    "region_name",
    "note",
    "rpt_type",
];

/// A key stands within so many columns of the margin; locations and qualifiers stand further in.
const KEY_INDENT: usize = 8;

/// The features of one record, gathered line by line.
#[derive(Default)]
pub(in crate::io) struct FeatureTable {
    drafts: Vec<Draft>,
    labels: Labels,
}

struct Draft {
    line: usize,
    kind: String,
    location: String,
    /// The best name so far, and the rank of its qualifier.
    name: (usize, String),
    phase: u8,
    open: Open,
    is_in_quotes: bool,
}

/// What a line that starts no qualifier continues.
enum Open {
    Location,
    Name,
    Other,
}

impl FeatureTable {
    /// Takes a line of the table, without any `FT`.
    pub(in crate::io) fn push_line(&mut self, text: &str, line: usize) {
        let indent: usize = (text.bytes().take_while(u8::is_ascii_whitespace))
            .map(|blank| if blank == b'\t' { 4 } else { 1 })
            .sum();
        let text = text.trim();
        if indent < KEY_INDENT && !text.starts_with('/') {
            self.drafts.push(Draft::new(text, line));
        } else if let Some(draft) = self.drafts.last_mut() {
            draft.continue_with(text);
        }
    }

    /// Adds the features to those of other records; gives the line and the flaw of each that is
    /// unreadable.
    pub(in crate::io) fn finish(
        &mut self,
        record: &Record,
        features: &mut Vec<Feature>,
    ) -> Vec<(usize, String)> {
        let mut flaws = Vec::new();
        if self.drafts.is_empty() {
            return flaws;
        }
        let name = Label::from(record.name.as_str());
        let has_strands = record.declared != Some(Alphabet::Protein);
        // `source` describes the record, and UniProt writes `?` for an end that nobody knows.
        let is_placed = |draft: &Draft| draft.kind != "source" && !draft.location.contains('?');
        for draft in self.drafts.drain(..).filter(is_placed) {
            let Some(parts) =
                parts(&draft.location, record.is_circular.then_some(record.letters.len()))
            else {
                flaws.push((draft.line, format!("{:?} is no location", excerpt(&draft.location))));
                continue;
            };
            let mut phase = (has_strands && draft.kind == "CDS").then_some(draft.phase);
            let label = Label::from(draft.name.1.trim_matches('"'));
            let (mut parent, mut last) = (None, None::<(Span, Strand)>);
            for Part { span, strand, is_here } in parts {
                // No intron lies between the parts on the two sides of a circle's origin.
                let follows = |(before, own): (Span, Strand)| {
                    own == strand && (before < span) == (strand == Strand::Forward)
                };
                if !last.replace((span, strand)).is_some_and(follows) {
                    parent = Some(Label::from(features.len().to_string().as_str()));
                }
                if is_here {
                    features.push(Feature {
                        record: name.clone(),
                        span,
                        strand: has_strands.then_some(strand),
                        kind: self.labels.get(&draft.kind),
                        name: label.clone(),
                        phase,
                        id: None,
                        parent: parent.clone(),
                    });
                }
                phase = phase.map(|phase| next_phase(phase, span.len()));
            }
        }
        flaws
    }
}

impl Draft {
    fn new(text: &str, line: usize) -> Self {
        let words: Vec<_> = text.split_whitespace().collect();
        let is_end = |word: &str| word.bytes().all(|byte| b"0123456789<>?".contains(&byte));
        let (location, name, open) = match words[..] {
            // Until 2019 UniProt gave the two ends and a description as columns.
            [_, first, last, ref rest @ ..] if is_end(first) && is_end(last) => {
                (format!("{first}..{last}"), rest.join(" "), Open::Other)
            }
            _ => (words.get(1..).unwrap_or_default().concat(), String::new(), Open::Location),
        };
        let kind = words.first().copied().unwrap_or_default().to_owned();
        let name = (NAME_KEYS.len(), name);
        Self { line, kind, location, name, phase: 0, open, is_in_quotes: false }
    }

    fn continue_with(&mut self, text: &str) {
        match (text.strip_prefix('/').filter(|_| !self.is_in_quotes), &self.open) {
            (Some(qualifier), _) => self.start_qualifier(qualifier),
            (None, Open::Location) => self.location.push_str(text),
            (None, Open::Name) => self.name.1.extend([" ", text]),
            (None, Open::Other) => {}
        }
        self.is_in_quotes ^= text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    }

    fn start_qualifier(&mut self, qualifier: &str) {
        let (key, value) = qualifier.split_once('=').unwrap_or((qualifier, ""));
        self.open = Open::Other;
        if let Some(rank) = NAME_KEYS[..self.name.0].iter().position(|&known| known == key) {
            (self.name, self.open) = ((rank, value.to_owned()), Open::Name);
        } else if let ("codon_start", Ok(start @ 1..=3)) = (key, value.trim_matches('"').parse()) {
            self.phase = start - 1u8;
        }
    }
}
