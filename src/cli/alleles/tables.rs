//! The three tables of `repscope alleles`.

use crate::Result;
use crate::cli::output::TableArgs;
use crate::genotype::{CalledAllele, Model, Read, makeup_text};
use crate::io::genotype_table::AlleleRow;
use crate::io::{Cell, Output, Table, TableFormat};
use crate::loci::{Catalog, Class, Locus};
use crate::seq::Alphabet;
use crate::text::as_text;

macro_rules! read_columns {
    ($after:literal) => {
        concat!(
            "record strand copies longest_pure length class structure pure spanning flanks start end \
             allele motifs haplotype methylation read_strand",
            $after
        )
    };
}
/// The columns of an allele, after any others.
macro_rules! allele_columns {
    ($before:literal $(, $after:literal)?) => {
        concat!(
            $before,
            "allele copies reads low high class spanning \
             dosage units length motifs structure haplotype methylation estimate notes \
             quality interval expansion_index"
            $(, $after)?
        )
    };
}
pub(in crate::cli) use allele_columns;

/// The rows of each sample of a file. They have its name, in a last column, if there are several.
pub(super) type Samples<'a, T> = &'a [(Option<&'a str>, &'a [T])];

pub(super) fn reads(
    output: Output,
    format: TableFormat,
    samples: Samples<Read>,
    models: &[Model; 2],
) -> Result<()> {
    let mut table = Table::new(
        output,
        format,
        if samples.len() > 1 { read_columns!(" sample") } else { read_columns!("") },
    )?;
    for (sample, read) in samples.iter().flat_map(|it| it.1.iter().map(|read| (it.0, read))) {
        let Read { excerpt, count, structure, .. } = read;
        let model = &models[usize::from(excerpt.alphabet == Alphabet::Protein)];
        let (spelled, motifs) =
            (structure.spell(read.tract()), makeup_text(&structure.makeup(read.tract(), model)));
        let cells = [
            Cell::Text(&excerpt.name),
            Cell::Text(excerpt.strand.symbol()),
            Cell::Count(count.copies),
            Cell::Count(count.longest_pure),
            Cell::Count(excerpt.span.len()),
            class(read.class),
            text(&spelled),
            Cell::Count(count.pure),
            yes_or_no(excerpt.is_spanning),
            Cell::Text(excerpt.seen.name()),
            Cell::Count(excerpt.span.start),
            Cell::Count(excerpt.span.end),
            number(read.allele.map(|index| index + 1)),
            text(&motifs),
            number(excerpt.haplotype.map(usize::from)),
            level(read.methylation()),
            text(if model.alphabet() == Alphabet::Dna { excerpt.read_strand.symbol() } else { "" }),
        ];
        table.row(&[&cells, sample.map(Cell::Text).as_slice()].concat())?;
    }
    table.finish()
}

pub(super) fn alleles(
    output: Output,
    format: TableFormat,
    samples: Samples<CalledAllele>,
) -> Result<()> {
    let mut table = Table::new(
        output,
        format,
        if samples.len() > 1 { allele_columns!("", " sample") } else { allele_columns!("") },
    )?;
    for (sample, alleles) in samples {
        for (allele, index) in alleles.iter().map(AlleleRow::from).zip(1..) {
            allele_row(&mut table, [&[], sample.map(Cell::Text).as_slice()], index, &allele)?;
        }
    }
    table.finish()
}

/// The row of the allele of this number, between the cells `before` and `after`.
pub(in crate::cli) fn allele_row(
    table: &mut Table,
    [before, after]: [&[Cell]; 2],
    index: usize,
    allele: &AlleleRow,
) -> Result<()> {
    let motifs = makeup_text(&allele.makeup);
    let [estimate, interval] =
        [allele.estimate_text(), allele.interval_text()].map(Option::unwrap_or_default);
    let cells = [
        Cell::Count(index),
        Cell::Count(allele.copies),
        number(allele.reads),
        Cell::Count(allele.low),
        Cell::Count(allele.high),
        class(allele.class),
        yes_or_no(allele.is_spanning),
        number(allele.dosage),
        Cell::Count(allele.units),
        Cell::Count(allele.length),
        text(&motifs),
        text(&allele.structure),
        number(allele.haplotype.map(usize::from)),
        level(allele.methylation),
        text(&estimate),
        text(&allele.notes),
        number(allele.quality.map(usize::from)),
        text(&interval),
        level(allele.expansion_index),
    ];
    table.row(&[before, &cells, after].concat())
}

/// The whole catalogue, or the one locus that `name` picks.
pub(super) fn loci(args: &TableArgs, catalog: &Catalog, name: Option<&str>) -> Result<()> {
    let loci = match name {
        Some(name) => std::slice::from_ref(catalog.get(name).ok_or_else(|| catalog.unknown(name))?),
        None => catalog.loci(),
    };
    let mut table = args.table(
        "locus motif region disease ranges source names inheritance evidence motifs other_ranges",
    )?;
    for locus in loci {
        let known = locus.known.as_deref();
        table.row(&[
            Cell::Text(&locus.name),
            Cell::Text(&as_text(&locus.motif)),
            text(&locus.regions.first().map(ToString::to_string).unwrap_or_default()),
            text(&locus.disease),
            text(&locus.ranges()),
            text(&locus.source),
            Cell::Text(&locus.names().collect::<Vec<_>>().join(",")),
            text(known.map_or("", |known| known.inheritance)),
            text(known.map_or("", |known| known.evidence)),
            text(&roles(locus)),
            text(&locus.other_ranges()),
        ])?;
    }
    table.finish()?;
    name.and_then(|name| catalog.choice(name)).inspect(|choice| crate::cli::tell(choice));
    crate::cli::tell("the ranges are for research, not for diagnosis");
    Ok(())
}

/// The other motifs, as in `AAAAG:reference,ACAGG:pathogenic`.
fn roles(locus: &Locus) -> String {
    let roles =
        locus.rules.motifs.iter().map(|it| {
            format!("{}:{}", as_text(&it.bases), format!("{:?}", it.role).to_lowercase())
        });
    roles.collect::<Vec<_>>().join(",")
}

pub(super) fn class(class: Option<Class>) -> Cell<'static> {
    class.map_or(Cell::Missing, |class| Cell::Text(class.name()))
}

pub(in crate::cli) fn text(text: &str) -> Cell<'_> {
    if text.is_empty() { Cell::Missing } else { Cell::Text(text) }
}

fn number(number: Option<usize>) -> Cell<'static> {
    number.map_or(Cell::Missing, Cell::Count)
}

fn level(level: Option<f64>) -> Cell<'static> {
    level.map_or(Cell::Missing, |level| Cell::Decimal(level, 3))
}

pub(super) fn yes_or_no(is_so: bool) -> Cell<'static> {
    Cell::Text(if is_so { "yes" } else { "no" })
}
