//! `repscope rf`.

use std::path::{Path, PathBuf};

use super::output::TableArgs;
use crate::compare::tree::robinson_foulds;
use crate::io::{Cell, newick};
use crate::{Error, Result};

/// Count the splits that only one of two trees has (Robinson-Foulds)
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  \
    repscope tree data/mammals20_mt_cds.fa | repscope rf - data/mammals20_mt_cds.ref.nwk")]
pub(super) struct Args {
    /// A tree in Newick; - is standard input
    a: PathBuf,

    /// A tree with the same leaves
    b: PathBuf,

    /// List those splits in a table, each by the leaves on its smaller side
    #[arg(long)]
    splits: bool,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    if args.a == Path::new("-") && args.b == args.a {
        return Err(Error::Usage("only one of the trees can come from standard input".into()));
    }
    let (a, b) = (newick::read(&args.a)?, newick::read(&args.b)?);
    let difference = robinson_foulds(&a, &b)?;
    if !args.splits {
        let mut output = args.table.output.create()?;
        output.put(|out| writeln!(out, "{}", difference.distance()))?;
        return output.finish();
    }
    let mut table = args.table.table("tree size leaves")?;
    for (name, tree, nodes) in [("a", &a, &difference.only_in_a), ("b", &b, &difference.only_in_b)]
    {
        for &node in nodes {
            let leaves = tree.split(node);
            table.row(&[
                Cell::Text(name),
                Cell::Count(leaves.len()),
                Cell::Text(&leaves.join(",")),
            ])?;
        }
    }
    table.finish()
}
