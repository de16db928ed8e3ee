//! `repscope families`.

mod files;
mod pace;
mod write;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{InputArgs, common_alphabet, positive};
use super::output::OutputArgs;
use super::tell;
use crate::io::TableFormat;
use crate::repeats::families::{self, Family, Input, Params};
use crate::text::counted;
use crate::{Error, Result};
use write::Found;

/// Find families of long approximate repeats, direct and inverted (RIME)
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope families data/yeast_chrIII_Ty2_15kb.fa -L 200 -d 20")]
pub(super) struct Args {
    /// Sequence files, searched together; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// L, the length of the repeats sought; longer ones are reported whole
    #[arg(short = 'L', long, value_name = "N", default_value_t = Params::default().length)]
    length: usize,

    /// d, the most edits between two copies over L bases [default: L/10]
    #[arg(short, long, value_name = "N")]
    distance: Option<usize>,

    /// r, the fewest copies in a family
    #[arg(long, value_name = "N", default_value_t = Params::default().copies)]
    copies: usize,

    /// Ask for copies in r different records
    #[arg(long)]
    across: bool,

    /// Ask for copies in r different files; -r then picks from each of them
    #[arg(long, conflicts_with = "across")]
    across_files: bool,

    /// Leave out inverted copies
    #[arg(long)]
    forward_only: bool,

    /// Print the time and selectivity of each step instead of the copies
    #[arg(long)]
    stats: bool,

    /// Print only the family with this number
    #[arg(long, value_name = "N", value_parser = positive, conflicts_with = "stats")]
    family: Option<NonZeroUsize>,

    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A tab-separated table of the copies
    #[default]
    Tsv,
    /// The same rows as JSON Lines
    Json,
    /// The copies as FASTA, on one strand and named by place
    Fasta,
    /// Their multiple alignment, as FASTA with gaps
    Aligned,
    /// A consensus for each family, trimmed to the element: a library for RepeatMasker
    Consensus,
}

pub(super) fn run(args: Args) -> Result<()> {
    let Args { length, copies, across, forward_only, .. } = args;
    let distance = args.distance.unwrap_or(length / 10);
    let params = Params { length, distance, copies, across, forward_only };
    params.validate()?;
    let table = match args.format {
        Format::Tsv => Some(TableFormat::Tsv),
        Format::Json => Some(TableFormat::Json),
        _ if args.stats => {
            return Err(Error::Usage("--stats is a table; take --format tsv or json".into()));
        }
        _ => None,
    };
    let output = args.output.create()?;
    let files = match args.across_files {
        true => files::read_apart(&args.input, &args.files)?,
        false => vec![args.input.read_all(&args.files)?],
    };
    let counts: Vec<_> = files.iter().map(Vec::len).collect();
    let mut records: Vec<_> = files.into_iter().flatten().collect();
    let alphabet = common_alphabet(&mut records)?;
    let sequences: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
    let mut rest = &sequences[..];
    let files: Vec<_> = counts.iter().filter_map(|&count| rest.split_off(..count)).collect();
    let input = if args.across_files { Input::Files(&files) } else { Input::Records(&sequences) };
    let found = families::find_warning(input, alphabet, &params, &pace::progress(), Some(&tell))?;
    let families = chosen(&found.families, args.family)?;
    let chosen = Found { records: &records, sequences: &sequences, alphabet, families };
    match table {
        Some(format) if args.stats => write::stats(output, format, &found.stats)?,
        Some(format) => chosen.write_table(output, format)?,
        None if args.format == Format::Consensus => chosen.write_consensus(output)?,
        None => chosen.write_copies(output, args.format == Format::Aligned)?,
    }
    found.notes.iter().for_each(|note| tell(note));
    Ok(())
}

/// The families to print, each with its number.
fn chosen(families: &[Family], only: Option<NonZeroUsize>) -> Result<Vec<(usize, &Family)>> {
    let Some(number) = only.map(NonZeroUsize::get) else {
        return Ok((1..).zip(families).collect());
    };
    let family = families.get(number - 1).ok_or_else(|| {
        let count = counted(families.len(), "family");
        Error::Invalid(format!("there is no family {number}: this search finds {count}"))
    })?;
    Ok(vec![(number, family)])
}
