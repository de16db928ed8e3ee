//! BED with 3 to 12 columns, and repscope's own tables, whose first three columns are BED.

use super::label::Labels;
use super::{Feature, LineParser, next_phase, position, strand};
use crate::seq::{Span, Strand};

#[derive(Default)]
pub(super) struct Parser {
    /// The columns of the name and the strand, if a header moved them from where BED has them.
    columns: Option<[Option<usize>; 2]>,
    records: Labels,
    kinds: Labels,
    names: Labels,
}

impl LineParser for Parser {
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String> {
        let cells: Vec<_> = if line.trim_end().contains('\t') {
            line.split('\t').map(str::trim).collect()
        } else {
            line.split_whitespace().collect()
        };
        if cells.starts_with(&["#record", "start", "end"]) {
            let column = |names: &[&str]| cells.iter().position(|cell| names.contains(cell));
            self.columns = Some([column(&["name", "motif", "family"]), column(&["strand"])]);
        }
        if ["#", "track ", "browser "].iter().any(|start| line.starts_with(start))
            || (features.is_empty() && is_header(&cells))
        {
            return Ok(());
        }
        let [record, start, end, ..] = cells[..] else {
            return Err("a line of BED needs three columns: record, start and end".into());
        };
        let (start, end) = (position(start, "start")?, position(end, "end")?);
        if end < start {
            return Err(format!("the end, {end}, is before the start, {start}"));
        }
        let [name, sense] = self.columns.unwrap_or([Some(3), Some(5)]).map(|column| {
            column.and_then(|at| cells.get(at).copied()).filter(|&cell| cell != ".").unwrap_or("")
        });
        let whole = Feature {
            record: self.records.get(crate::io::table::unguarded(record)),
            span: Span::new(start, end),
            strand: strand(sense),
            kind: self.kinds.get("region"),
            name: self.names.get(name),
            phase: None,
            id: None,
            parent: None,
        };
        let transcript = Transcript::parse(&cells, whole.span).filter(|_| self.columns.is_none());
        features.push(whole.clone());
        if let Some(transcript) = transcript {
            self.push_parts(&whole, transcript, features);
        }
        Ok(())
    }
}

/// Whether these are the names of BED's columns, as R and spreadsheets write them above a table.
pub(in crate::io) fn is_header(cells: &[&str]) -> bool {
    let ends_in =
        |at: usize, word| cells.get(at).is_some_and(|it| it.to_lowercase().ends_with(word));
    ends_in(1, "start") && (ends_in(2, "end") || ends_in(2, "stop"))
}

impl Parser {
    fn push_parts(&mut self, whole: &Feature, transcript: Transcript, features: &mut Vec<Feature>) {
        let Transcript { mut exons, coding } = transcript;
        if whole.strand == Some(Strand::Reverse) {
            exons.reverse();
        }
        let parent = Some(features.len().to_string().as_str().into());
        let part = |span, kind, phase| Feature {
            span,
            kind,
            phase,
            parent: parent.clone(),
            ..whole.clone()
        };
        features.extend(exons.iter().map(|&span| part(span, self.kinds.get("exon"), None)));
        let mut phase = 0;
        for span in exons.iter().map(|exon| exon.intersect(coding)).filter(|it| !it.is_empty()) {
            features.push(part(span, self.kinds.get("CDS"), Some(phase)));
            phase = next_phase(phase, span.len());
        }
    }
}

/// What columns 7 to 12 say.
struct Transcript {
    exons: Vec<Span>,
    coding: Span,
}

impl Transcript {
    /// `None` if the columns are missing or are not blocks: many tools put their own there.
    fn parse(cells: &[&str], whole: Span) -> Option<Self> {
        let &[first, last, _colour, count, sizes, starts] = cells.get(6..12)? else { return None };
        let number = |cell: &str| position(cell, "block").ok();
        let block = |(start, size)| {
            let start = whole.start + number(start)?;
            Some(Span::new(start, start + number(size)?))
        };
        let blocks = starts.split_terminator(',').zip(sizes.split_terminator(','));
        let exons: Vec<_> = blocks.map(block).collect::<Option<_>>()?;
        let coding = Span::new(number(first)?, number(last)?);
        (exons.len() == number(count)? && exons.last()?.end == whole.end)
            .then_some(Self { exons, coding })
    }
}
