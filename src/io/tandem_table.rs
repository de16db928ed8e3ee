//! Reading back the table that `repscope tandem` prints.

use std::collections::HashMap;
use std::path::Path;

use super::stream::{Stream, decode};
use super::table::unguarded;
use crate::repeats::structure::Block;
use crate::repeats::tandem::Repeat;
use crate::seq::{Sequence, Span};
use crate::{Error, Progress, Result};

/// A row of the table.
pub(crate) struct SavedRepeat {
    span: Span,
    copies: f64,
    motif: String,
    purity: f64,
    longest_pure: usize,
    structure: String,
}

/// The rows of each record.
pub(crate) fn read(path: &Path, progress: &Progress) -> Result<HashMap<String, Vec<SavedRepeat>>> {
    let mut stream = Stream::open(path, progress)?;
    let mut table: HashMap<String, Vec<SavedRepeat>> = HashMap::new();
    loop {
        let number = stream.line_number();
        let Some(line) = stream.line()?.map(decode) else { return Ok(table) };
        if line.trim().is_empty() || line.starts_with("#record\t") {
            continue;
        }
        match parse(&line) {
            Some((record, row)) => table.entry(record).or_default().push(row),
            None => {
                return Err(
                    stream.error_at(number, "not a row of the table that `repscope tandem` prints")
                );
            }
        }
    }
}

fn parse(line: &str) -> Option<(String, SavedRepeat)> {
    let cells: Vec<_> = line.split('\t').collect();
    let [record, start, end, _, copies, motif, _, purity, longest_pure, structure, ..] = cells[..]
    else {
        return None;
    };
    let row = SavedRepeat {
        span: Span::new(start.parse().ok()?, end.parse().ok()?),
        copies: copies.parse().ok()?,
        motif: motif.to_owned(),
        purity: purity.parse().ok()?,
        longest_pure: longest_pure.parse().ok()?,
        structure: structure.to_owned(),
    };
    let is_sound = !row.span.is_empty()
        && !motif.is_empty()
        && motif.bytes().all(|residue| residue.is_ascii_graphic());
    is_sound.then(|| (unguarded(record).to_owned(), row))
}

impl SavedRepeat {
    /// The repeat in `sequence`; `None` if that is a stretch which does not hold all of it. It is an
    /// error if the residues there are not those of the row.
    pub(crate) fn restore(&self, sequence: &Sequence) -> Result<Option<Repeat>> {
        let stretch = sequence.stretch();
        if !stretch.covers(self.span) {
            return Ok(None);
        }
        let span = Span::new(self.span.start - stretch.start, self.span.end - stretch.start);
        let blocks = self.blocks(&sequence.letters[..span.end], span.start).ok_or_else(|| {
            let place = format!("{}:{}-{}", sequence.name, self.span.start + 1, self.span.end);
            Error::Invalid(format!("the table's row for {place} was made from another sequence"))
        })?;
        let Self { copies, purity, longest_pure, .. } = *self;
        Ok(Some(Repeat {
            span,
            motif: self.motif.clone().into_bytes(),
            copies,
            purity,
            longest_pure,
            blocks,
        }))
    }

    /// The blocks of the structure, if it spells `residues` from `start` to their end.
    fn blocks(&self, residues: &[u8], mut start: usize) -> Option<Vec<Block>> {
        let mut blocks = Vec::new();
        for word in self.structure.split(' ') {
            let (unit, copies) =
                word.strip_prefix('(').map_or(Some((word, "1")), |rest| rest.split_once(')'))?;
            let copies: usize = copies.parse().ok()?;
            let run = residues.get(start..)?.get(..unit.len().checked_mul(copies)?)?;
            if run.is_empty() || run.chunks(unit.len()).any(|copy| copy != unit.as_bytes()) {
                return None;
            }
            blocks.push(Block {
                span: Span::new(start, start + run.len()),
                copies,
                pure: unit == self.motif,
            });
            start += run.len();
        }
        (start == residues.len()).then_some(blocks)
    }
}
