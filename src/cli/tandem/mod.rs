//! `repscope tandem`.

mod stretch;
pub(super) mod totals;

use std::path::PathBuf;

use super::input::InputArgs;
use super::output::TableArgs;
use super::shard::{Body, Run, ShardArgs};
use crate::Result;
use crate::genes::Genes;
use crate::io::annotation::read_features;
use crate::io::{Cell, Table};
use crate::repeats::structure::canonical;
use crate::repeats::tandem::{Params, Repeat};
use crate::seq::Sequence;
use crate::text::as_text;
use totals::{Form, Total, Writer};

/// Find tandem repeats, with their motif, purity and exact structure
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope tandem data/human_disease_loci_GRCh37_1kb_flanks.fa")]
pub(super) struct Args {
    /// Sequence files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The shortest period to report
    #[arg(long, value_name = "N", default_value_t = Params::default().min_period)]
    min_period: usize,

    /// The longest period to report, up to 2000
    #[arg(long, value_name = "N", default_value_t = Params::default().max_period)]
    max_period: usize,

    /// The lowest score to report; (CAG)5 and five equal residues score 24
    #[arg(long, value_name = "N", default_value_t = Params::default().min_score)]
    min_score: usize,

    /// Report the maximal runs of exact copies, and nothing impure
    #[arg(long)]
    exact: bool,

    /// Print the sequences as FASTA, with the repeats masked
    #[arg(long, value_enum, conflicts_with_all = ["summary", "format"])]
    mask: Option<Mask>,

    /// Print a row a record: the bases in repeats, overlaps counted once
    #[arg(long)]
    summary: bool,

    /// Add each repeat's gene, feature and residues, from GFF3, GTF, GenBank or EMBL; may be
    /// repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["mask", "summary"])]
    annotation: Vec<PathBuf>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mask {
    /// In lower case
    Soft,
    /// As N, or X in a protein
    Hard,
}

const COLUMNS: &str =
    "record start end period copies motif canonical purity longest_pure structure";

const WITH_GENES: &str = "record start end period copies motif canonical purity longest_pure structure gene feature residues";

pub(super) fn run(args: Args) -> Result<()> {
    let Args { min_period, max_period, exact, min_score, mask, summary, .. } = args;
    let (params, format) = (Params { min_period, max_period, exact, min_score }, args.table.format);
    params.check()?;
    let mut output = args.table.output.create()?;
    // The last word sets these parts apart from those of format 1, whose shares are whole records.
    let mut run = Run::new("tandem", (&params, mask, summary, format, "split"));
    let genes = read_genes(&args.annotation, &mut run)?;
    let form = mask.map(|_| Form::Fasta).or(summary.then_some(Form::Summary(format)));
    let body = form.map_or(Body::Text, Form::body);
    let portions = args.shard.portions((&args.input, &args.files), (run, body), &mut output)?;
    let Some(form) = form else {
        let mut table =
            Table::new(output, format, if genes.is_some() { WITH_GENES } else { COLUMNS })?;
        let mut has_genes = false;
        stretch::search(portions, &params, |stretch, repeats| {
            has_genes |= genes.as_ref().is_some_and(|it| it.has_record(&stretch.window.name));
            repeats.iter().try_for_each(|repeat| {
                print_row(&mut table, &stretch.window, repeat, genes.as_ref())
            })
        })?;
        if genes.is_some() && !has_genes && args.shard.shard.is_none() {
            super::tell(
                "warning: no gene of the annotation lies on these records; are their names the same?",
            );
        }
        return table.finish();
    };
    let mut writer = match args.shard.shard {
        Some(_) => Writer::Part(output),
        None => Writer::new(form, output)?,
    };
    stretch::search(portions, &params, |stretch, repeats| {
        writer.write(&Total::of(stretch, &repeats, mask))
    })?;
    writer.finish()
}

fn read_genes(files: &[PathBuf], run: &mut Run) -> Result<Option<Genes>> {
    let read = |file| read_features(file, &super::bar::progress());
    let features = files.iter().map(read).collect::<Result<Vec<_>>>()?;
    for file in &features {
        run.add_setting((file.len(), file.first(), file.last()));
    }
    Ok((!files.is_empty()).then(|| Genes::new(features.iter().map(Vec::as_slice))))
}

fn print_row(
    table: &mut Table,
    record: &Sequence,
    repeat: &Repeat,
    genes: Option<&Genes>,
) -> Result<()> {
    let in_gene = genes.map(|genes| genes.describe(record, repeat).unwrap_or_default());
    let texts = in_gene.iter().flat_map(|it| [&it.gene, it.feature, &it.residues]);
    let of_genes: Vec<_> =
        texts.map(|it| if it.is_empty() { Cell::Missing } else { Cell::Text(it) }).collect();
    table.row(
        &[
            &[
                Cell::Text(&record.name),
                Cell::Count(record.offset + repeat.span.start),
                Cell::Count(record.offset + repeat.span.end),
                Cell::Count(repeat.period()),
                Cell::Decimal(repeat.copies, 1),
                Cell::Text(&as_text(&repeat.motif)),
                Cell::Text(&as_text(&canonical(&repeat.motif, record.alphabet))),
                Cell::Decimal(repeat.purity, 3),
                Cell::Count(repeat.longest_pure),
                Cell::Text(&repeat.structure(&record.letters)),
            ],
            &of_genes[..],
        ]
        .concat(),
    )
}
