//! Features on sequences, from BED, GFF3, GTF, GenBank, EMBL, VCF, TRF and RepeatMasker.

pub(super) mod bed;
mod feature_table;
mod gff;
mod label;
mod location;
pub(super) mod repeat_masker;
pub(super) mod trf;
mod vcf;

use std::path::Path;

use super::format::Format;
use super::reader::flat;
use super::stream::{Stream, decode};
use crate::seq::{Span, Strand};
use crate::{Error, Progress, Result};
pub(super) use feature_table::FeatureTable;
pub use label::Label;

/// An annotated stretch. A feature in several parts, such as a spliced CDS, is one for each part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Feature {
    /// The name of the record on which it lies.
    pub record: Label,
    /// Where it lies.
    pub span: Span,
    /// Its strand, if it has one.
    pub strand: Option<Strand>,
    /// Its type as the file gives it, such as `gene` or `CDS`; `region` for a line of BED.
    pub kind: Label,
    /// The name of its gene, or else its own; may be empty.
    pub name: Label,
    /// For a CDS only: the bases to skip at its 5' end to reach the first whole codon.
    pub phase: Option<u8>,
    /// What its parts call it, and the transcript or gene of which it is a part.
    pub(crate) id: Option<Label>,
    pub(crate) parent: Option<Label>,
}

/// Every feature of a file, in the file's order. The format and any compression are told from the
/// content; `-` is standard input. The tables of repscope's own commands read as BED.
///
/// ```
/// use repscope::{Progress, io::annotation::read_features};
/// let features = read_features("data/human_TYMS_D00596.embl", &Progress::default())?;
/// assert_eq!(features.iter().filter(|feature| feature.kind == "CDS").count(), 7);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn read_features(path: impl AsRef<Path>, progress: &Progress) -> Result<Vec<Feature>> {
    let mut stream = Stream::open(path.as_ref(), progress)?;
    let mut features = match Format::detect(&mut stream)? {
        Format::Bed | Format::TandemTable => read_lines(&mut stream, bed::Parser::default())?,
        Format::Gff => read_lines(&mut stream, gff::Parser::default())?,
        Format::Vcf => read_lines(&mut stream, vcf::Parser::default())?,
        Format::Trf => read_lines(&mut stream, trf::Parser::default())?,
        Format::RepeatMasker => read_lines(&mut stream, repeat_masker::Parser::default())?,
        Format::Flat => read_entries(&mut stream)?,
        other => {
            let wanted = "annotations must be BED, GFF3, GTF, GenBank, EMBL, VCF, or the output of TRF or RepeatMasker";
            let cause = format!("the file holds {}; {wanted}", other.contents());
            return Err(Error::malformed(stream.name(), cause));
        }
    };
    features.shrink_to_fit();
    Ok(features)
}

/// A format with a feature a line.
trait LineParser {
    /// Adds the features of a line that is not blank, or says what is wrong with it.
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String>;
}

fn read_lines(stream: &mut Stream, mut parser: impl LineParser) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    // GFF3 may end with the sequences themselves.
    while stream.skip_blank()?.is_some_and(|first| first != b'>') {
        let line = stream.line_number();
        let outcome = parser.parse(&decode(stream.line()?.unwrap_or_default()), &mut features);
        outcome.map_err(|cause| stream.error_at(line, cause))?;
        check_count(stream, &features)?;
    }
    Ok(features)
}

fn read_entries(stream: &mut Stream) -> Result<Vec<Feature>> {
    let (mut table, mut features) = (FeatureTable::default(), Vec::new());
    while let Some(entry) = flat::read(stream, &mut table)? {
        if let Some((line, cause)) = table.finish(&entry.record, &mut features).first() {
            return Err(stream.error_at(*line, cause));
        }
        check_count(stream, &features)?;
    }
    Ok(features)
}

fn check_count(stream: &Stream, features: &[Feature]) -> Result<()> {
    if features.len() > stream.limits.features {
        return Err(stream.past_limit(stream.limits.features, "features in a file"));
    }
    Ok(())
}

/// A position in a column called `what`. The bound keeps sums of positions from overflowing.
fn position(cell: &str, what: &str) -> Result<usize, String> {
    let number = cell.trim().parse().ok().filter(|&number| number < usize::MAX / 4);
    number.ok_or_else(|| format!("the {what} should be a whole number, not {:?}", excerpt(cell)))
}

/// The span of two columns that count from 1 and include both ends.
fn one_based(first: &str, last: &str) -> Result<Span, String> {
    let (first, last) = (position(first, "start")?, position(last, "end")?);
    if first == 0 || last + 1 < first {
        return Err(format!("{first} to {last} is no range; positions start at 1 and ascend"));
    }
    Ok(Span::new(first - 1, last))
}

/// The one or two parts, in forward order, of a feature from `start` to `end` on a circle. Across
/// the origin, its end is written either past the length or before its start.
fn around_origin(start: usize, end: usize, length: usize) -> Vec<Span> {
    match (start, end) {
        _ if start >= length && end > start => vec![Span::new(start - length, end - length)],
        _ if end > length => {
            vec![Span::new(start, length), Span::new(0, (end - length).min(start))]
        }
        _ if end <= start => vec![Span::new(start, length), Span::new(0, end)],
        _ => vec![Span::new(start, end)],
    }
}

/// The start of a text, short enough for a message.
fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(40)]
}

fn strand(cell: &str) -> Option<Strand> {
    match cell.trim() {
        "+" => Some(Strand::Forward),
        "-" => Some(Strand::Reverse),
        _ => None,
    }
}

/// The phase of the part of a CDS that follows one of `length` bases and `phase`.
fn next_phase(phase: u8, length: usize) -> u8 {
    (phase + 3 - (length % 3) as u8) % 3
}
