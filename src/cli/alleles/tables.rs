//! The three tables of `repscope alleles`.

use crate::Result;
use crate::cli::output::TableArgs;
use crate::io::{Cell, Output, Table, TableFormat};
use crate::repeats::alleles::{Allele, Tract};
use crate::repeats::loci::{Catalog, Class, Locus};
use crate::seq::Sequence;
use crate::text::letters;

pub(super) const READS: &str =
    "record strand copies longest_pure length class structure pure spanning flanks start end";
const ALLELES: &str = "allele copies reads low high class spanning";

pub(super) fn read(
    table: &mut Table,
    read: &Sequence,
    tract: &Tract,
    locus: Option<&Locus>,
) -> Result<()> {
    table.row(&[
        Cell::Text(&read.name),
        Cell::Text(tract.strand.symbol()),
        Cell::Count(tract.copies),
        Cell::Count(tract.longest_pure),
        Cell::Count(tract.span.len()),
        class(locus.and_then(|locus| tract.class(locus))),
        text(&tract.structure(&read.letters)),
        Cell::Count(tract.pure),
        yes_or_no(tract.spanning),
        Cell::Text(tract.seen.name()),
        Cell::Count(read.offset + tract.span.start),
        Cell::Count(read.offset + tract.span.end),
    ])
}

pub(super) fn alleles(output: Output, format: TableFormat, alleles: &[Allele]) -> Result<()> {
    let mut table = Table::new(output, format, ALLELES)?;
    alleles.iter().zip(1..).try_for_each(|(allele, number)| {
        table.row(&[
            Cell::Count(number),
            Cell::Count(allele.copies),
            Cell::Count(allele.reads),
            Cell::Count(allele.low),
            Cell::Count(allele.high),
            class(allele.class),
            yes_or_no(allele.spanning),
        ])
    })?;
    table.finish()
}

/// The whole catalogue, or the one locus that `name` picks.
pub(super) fn loci(args: &TableArgs, catalog: &Catalog, name: Option<&str>) -> Result<()> {
    let loci = match name {
        Some(name) => std::slice::from_ref(catalog.get(name).ok_or_else(|| catalog.unknown(name))?),
        None => catalog.loci(),
    };
    let mut table = args.table("locus motif region disease ranges source")?;
    for locus in loci {
        table.row(&[
            Cell::Text(&locus.name),
            Cell::Text(&letters(&locus.motif)),
            text(&locus.regions.first().map(ToString::to_string).unwrap_or_default()),
            text(&locus.disease),
            text(&locus.ranges()),
            text(&locus.source),
        ])?;
    }
    table.finish()?;
    crate::cli::tell("the ranges are for research, not for diagnosis");
    Ok(())
}

fn class(class: Option<Class>) -> Cell<'static> {
    class.map_or(Cell::Missing, |class| Cell::Text(class.name()))
}

fn text(text: &str) -> Cell<'_> {
    if text.is_empty() { Cell::Missing } else { Cell::Text(text) }
}

fn yes_or_no(is_so: bool) -> Cell<'static> {
    Cell::Text(if is_so { "yes" } else { "no" })
}
