//! `repscope simulate`.

use super::bar;
use super::output::OutputArgs;
use crate::Result;
use crate::evaluate::{Model, simulate};
use crate::io::write_fasta;

/// Evolve pairs of related sequences by point changes and tandem duplications
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope simulate --ancestors 3 --seed 7")]
pub(super) struct Args {
    /// The random seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Print each ancestor too, before its query and entry
    #[arg(long)]
    with_ancestors: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    model: ModelArgs,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Evolution (P is the probability for one base in one epoch)")]
pub(super) struct ModelArgs {
    /// Random ancestors; a query and a database entry evolve from each
    #[arg(long, value_name = "N", default_value_t = Model::default().ancestors)]
    ancestors: usize,

    /// The length of an ancestor
    #[arg(long, value_name = "N", default_value_t = Model::default().length)]
    length: usize,

    /// Epochs of evolution
    #[arg(long, value_name = "N", default_value_t = Model::default().epochs)]
    epochs: usize,

    /// The longest unit that a duplication copies
    #[arg(long, value_name = "N", default_value_t = Model::default().max_unit)]
    max_unit: usize,

    /// The base becomes another
    #[arg(long, value_name = "P", default_value_t = Model::default().mutation)]
    mutation: f64,

    /// A random base is inserted before it
    #[arg(long, value_name = "P", default_value_t = Model::default().insertion)]
    insertion: f64,

    /// It is deleted
    #[arg(long, value_name = "P", default_value_t = Model::default().deletion)]
    deletion: f64,

    /// It starts a new duplication
    #[arg(long, value_name = "P", default_value_t = Model::default().duplication)]
    duplication: f64,

    /// It repeats a duplication that it started earlier
    #[arg(long, value_name = "P", default_value_t = Model::default().extension)]
    extension: f64,
}

impl ModelArgs {
    pub(super) fn model(&self) -> Model {
        Model {
            ancestors: self.ancestors,
            length: self.length,
            epochs: self.epochs,
            max_unit: self.max_unit,
            mutation: self.mutation,
            insertion: self.insertion,
            deletion: self.deletion,
            duplication: self.duplication,
            extension: self.extension,
        }
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut output = args.output.create()?;
    let lineages = simulate(&args.model.model(), args.seed, &bar::progress())?;
    for (number, lineage) in (1..).zip(&lineages) {
        let records = [
            ("ancestor", &lineage.ancestor),
            ("query", &lineage.query.letters),
            ("entry", &lineage.entry.letters),
        ];
        for (role, bases) in &records[usize::from(!args.with_ancestors)..] {
            output.put(|out| write_fasta(out, &format!("{role}_{number}"), "simulated", bases))?;
        }
    }
    output.finish()
}
