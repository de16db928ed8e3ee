//! `repscope find`.

use std::path::PathBuf;

use super::input::InputArgs;
use super::output::TableArgs;
use super::{bar, batch};
use crate::io::Cell;
use crate::repeats::find::Pattern;
use crate::seq::{Alphabet, Sequence};
use crate::{Error, Progress, Result};

/// List every occurrence of a motif, on both strands
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Example:\n  repscope find data/human_disease_loci_GRCh37_1kb_flanks.fa CAGCAGCARCAR"
)]
pub(super) struct Args {
    /// The sequences to search; - is standard input
    file: PathBuf,

    /// The motif, with IUPAC codes in DNA and X for any residue in a protein
    pattern: String,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let pattern = |alphabet| Pattern::new(args.pattern.as_bytes(), alphabet);
    // Every pattern that suits DNA suits a protein too, so this catches nonsense before any reading.
    let (for_dna, for_protein) = match (pattern(Alphabet::Dna), pattern(Alphabet::Protein)) {
        (Err(error), Err(_)) | (_, Err(error)) => return Err(error),
        (for_dna, Ok(for_protein)) => (for_dna, for_protein),
    };
    let records = args.input.records(std::slice::from_ref(&args.file))?;
    let mut table = args.table.table("record start end strand")?;
    let search = |record: &Sequence, progress: &Progress| match (record.alphabet, &for_dna) {
        (Alphabet::Dna, Ok(pattern)) => pattern.find(&record.letters, progress),
        (Alphabet::Dna, Err(error)) if !record.is_empty() => {
            Err(Error::Usage(format!("record {} is DNA, and {error}", record.name)))
        }
        _ => for_protein.find(&record.letters, progress),
    };
    batch::each_record(records, &bar::progress(), search, |record, occurrences| {
        occurrences.iter().try_for_each(|occurrence| {
            let span = occurrence.span.shifted(record.offset);
            table.row(&[
                Cell::Text(&record.name),
                Cell::Count(span.start),
                Cell::Count(span.end),
                Cell::Text(occurrence.strand.symbol()),
            ])
        })
    })?;
    table.finish()
}
