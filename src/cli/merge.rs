//! `repscope merge`.

use std::path::PathBuf;

use super::output::OutputArgs;
use super::shard::{Body, Part};
use super::{alleles, dist, tandem};
use crate::io::Output;
use crate::ordering::Order;
use crate::text::commas;
use crate::{Error, Result};

/// Join the parts of a sharded run into the output of the single run
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  \
    repscope tandem data/polyQ_proteins.fa --shard 1/2 -o 1.part\n  \
    repscope tandem data/polyQ_proteins.fa --shard 2/2 -o 2.part\n  \
    repscope merge 1.part 2.part")]
pub(super) struct Args {
    /// The output of every shard, in any order
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut parts = args.parts.iter().map(|path| Part::check(path)).collect::<Result<Vec<_>>>()?;
    check_one_run(&parts)?;
    parts.order_by_key(|part| part.header.shard.number);
    check_each_once(&parts)?;
    check_borders(&parts)?;
    let (first, output) = (&parts[0], args.output.create()?);
    match (&first.header.body, first.header.command.as_str()) {
        (Body::Text, _) => concatenate(&parts, output),
        (Body::Partial(finish), "dist") => dist::parts::merge(&parts, finish, output),
        (Body::Partial(finish), "alleles") => alleles::parts::merge(&parts, finish, output),
        (Body::Partial(finish), "tandem") => tandem::totals::merge(&parts, finish, output),
        (Body::Partial(_), _) => Err(first.senseless()),
    }
}

fn check_one_run(parts: &[Part]) -> Result<()> {
    let first = &parts[0];
    let difference = |part: &Part| match (&first.header, &part.header) {
        (a, b) if a.command != b.command => Some("another command"),
        (a, b) if a.shard.count != b.shard.count => Some("another number of shards"),
        (a, b) if a.borders.is_some() != b.borders.is_some() => {
            Some("other input, or an index that only one of the two shards found")
        }
        (a, b) if a.run != b.run || a.body != b.body => {
            Some("other input, other flags or another version")
        }
        _ => None,
    };
    match parts.iter().find_map(|part| Some((part.path.display(), difference(part)?))) {
        Some((path, how)) => Err(Error::Invalid(format!(
            "{path} is from another run than {}, with {how}",
            first.path.display()
        ))),
        None => Ok(()),
    }
}

/// `parts` are in order.
fn check_each_once(parts: &[Part]) -> Result<()> {
    let (number, count) = (|part: &Part| part.header.shard.number, parts[0].header.shard.count);
    if let Some([a, b]) = parts.windows(2).find(|pair| number(&pair[0]) == number(&pair[1])) {
        let (shard, a, b) = (number(a), a.path.display(), b.path.display());
        return Err(Error::Invalid(format!("shard {shard}/{count} is given twice: {a} and {b}")));
    }
    let missing = (1..=count).filter(|shard| parts.binary_search_by_key(shard, number).is_err());
    let mut named: Vec<_> = missing.take(10).map(|shard| format!("{shard}/{count}")).collect();
    let unnamed = count - parts.len() - named.len();
    named.extend((unnamed > 0).then(|| format!("and {} more", commas(unnamed))));
    match named.is_empty() {
        true => Ok(()),
        false => Err(Error::Invalid(format!(
            "missing: {}; run each with --shard, and merge again",
            named.join(", ")
        ))),
    }
}

/// Two genomes can have one index, as when one is masked. Neighbours then saw different bases.
fn check_borders(parts: &[Part]) -> Result<()> {
    let border = |part: &Part, side: usize| part.header.borders.map(|borders| borders[side]);
    match parts.windows(2).find(|pair| border(&pair[0], 1) != border(&pair[1], 0)) {
        Some([a, b]) => Err(Error::Invalid(format!(
            "{} is from another run than {}, with other input under the same index",
            b.path.display(),
            a.path.display()
        ))),
        _ => Ok(()),
    }
}

/// Every part of a table starts with its header line, and only the first keeps that.
fn concatenate(parts: &[Part], mut output: Output) -> Result<()> {
    for (index, part) in parts.iter().enumerate() {
        let mut may_repeat_header = index > 0;
        part.each_line(|line| {
            match std::mem::take(&mut may_repeat_header) && line.starts_with(b"#") {
                true => Ok(()),
                false => output.put(|out| out.write_all(line)),
            }
        })?;
    }
    output.finish()
}
