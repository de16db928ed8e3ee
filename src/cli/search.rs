//! `repscope search`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::dist::measure::announce;
use super::input::{InputArgs, common_alphabet, positive};
use super::output::TableArgs;
use super::{bar, tell};
use crate::compare::search::{self, Method, Params};
use crate::io::{Cell, display_name};
use crate::seq::Sequence;
use crate::text::counted;
use crate::{Error, Result};

/// Rank the entries of a database by their distance from each query, whatever their tandem repeats
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Example:\n  repscope search data/huntingtin_orthologs.fa data/polyQ_proteins.fa --top 2"
)]
pub(super) struct Args {
    /// The queries, from which -r picks; - is standard input
    queries: PathBuf,

    /// The entries. Each is compared whole with a query, in DNA on both strands
    database: PathBuf,

    /// The most entries to print for a query
    #[arg(long, value_name = "N", default_value = "10", value_parser = positive)]
    top: NonZeroUsize,

    /// What is done to repeats before the edit distance is taken: edit (nothing), mask-exact,
    /// mask-impure, collapse, min-run or impure; with -norm added, the distance is divided by the
    /// longer length
    #[arg(long, value_name = "NAME", default_value_t)]
    method: Method,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    if args.queries == args.database && args.queries.as_os_str() == "-" {
        return Err(Error::Usage("standard input (`-`) can be read only once".into()));
    }
    let mut records = usable_records(&args.input, &args.queries)?;
    let query_count = records.len();
    let whole_file = InputArgs { regions: Vec::new(), ..args.input };
    records.extend(usable_records(&whole_file, &args.database)?);
    let alphabet = common_alphabet(&mut records)?;
    let sequences: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
    let (queries, entries) = sequences.split_at(query_count);

    let mut table = args.table.table("query entry rank distance strand")?;
    let total = |sequences: &[&[u8]]| sequences.iter().map(|it| it.len()).sum();
    announce(search::estimate(total(queries), total(entries), alphabet));
    let params = Params::new(args.method, args.top.get());
    let ranked = search::search(queries, entries, alphabet, &params, &bar::progress())?;
    for (query, hits) in records.iter().zip(ranked) {
        for (rank, hit) in (1..).zip(hits) {
            table.row(&[
                Cell::Text(&query.name),
                Cell::Text(&records[query_count + hit.entry].name),
                Cell::Count(rank),
                Cell::Decimal(hit.distance, 6),
                Cell::Text(hit.strand.symbol()),
            ])?;
        }
    }
    table.finish()
}

/// Leaves out records that are empty or all N, which would be at distance 0 from their like.
fn usable_records(input: &InputArgs, file: &Path) -> Result<Vec<Sequence>> {
    let is_usable = |it: &Sequence| it.letters.iter().any(|&base| it.alphabet.is_known(base));
    let (usable, others): (Vec<_>, Vec<_>) =
        input.read_all(&[file.to_owned()])?.into_iter().partition(is_usable);
    let file = display_name(file);
    if usable.is_empty() {
        return Err(Error::Invalid(format!(
            "{file} has no usable record: each is empty, or all N or X; give a file with sequences"
        )));
    }
    if let Some(Sequence { name, .. }) = others.first() {
        let count = counted(others.len(), "record");
        tell(&format!("warning: {file}: left out as empty, or all N or X: {count}, first {name}"));
    }
    Ok(usable)
}
