//! Reading the built-in tables, which data/README.md describes.

use std::sync::Arc;

use super::{
    Assembly, BuiltIn, Counting, ListedMotif, Locus, Mapping, Ranges, Role, Rules, is_recessive,
};
use crate::seq::{Region, Strand};

const FACTS: &str = include_str!("../../data/loci.tsv");
const LETTERS: &str = include_str!("../../data/loci_letters.tsv");

pub(super) fn loci() -> Vec<Locus> {
    let locus = |(facts, bases): (Vec<_>, Vec<_>)| {
        locus(&facts, &bases).unwrap_or_else(|| panic!("the built-in locus {facts:?} is malformed"))
    };
    rows(FACTS).zip(rows(LETTERS)).map(locus).collect()
}

fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    let cell = |cell| if cell == "." { "" } else { cell };
    table.lines().skip(1).map(move |line| line.split('\t').map(cell).collect())
}

fn list(cell: &'static str) -> impl Iterator<Item = &'static str> {
    cell.split(',').filter(|item| !item.is_empty())
}

fn locus(facts: &[&'static str], bases: &[&'static str]) -> Option<Locus> {
    let (&[name, names, disease, inheritance, evidence], rest) = facts.split_first_chunk()?;
    let (places, rest) = rest.split_first_chunk::<3>()?;
    let (&counts, rest) = rest.split_first()?;
    let (motifs, rest) = rest.split_first_chunk::<5>()?;
    let &[ranges, other_ranges, source, biallelic, common, remark] = rest else { return None };
    let &[_, left, tract, right] = bases else { return None };

    let roles =
        [Role::Pathogenic, Role::Reference, Role::Benign, Role::Interruption, Role::Neighbour];
    let cells = motifs.iter().zip(roles).chain([(&common, Role::Benign)]);
    let mut motifs = cells.flat_map(|(cell, role)| {
        list(cell).map(move |bases| ListedMotif { bases: bases.into(), role })
    });
    let motif = motifs.next()?.bases;
    let other_ranges = other_ranges.split(';').filter(|text| !text.is_empty()).map(|text| {
        let (motif, ranges) = text.split_once(':')?;
        Some((motif.trim().into(), Ranges::try_from(ranges.to_owned()).ok()?))
    });
    let rules = Rules {
        motifs: motifs.collect(),
        counting: counting(counts)?,
        ranges: Ranges::try_from(ranges.to_owned()).ok()?,
        other_ranges: other_ranges.collect::<Option<_>>()?,
        biallelic: Ranges::try_from(biallelic.to_owned()).ok()?,
        is_recessive: is_recessive(list(inheritance)),
        is_disease: true,
        is_doubted: matches!(evidence, "disputed" | "refuted"),
    };
    let places = places.iter().zip(Assembly::ALL).map(|(text, assembly)| place(text, assembly));
    let (regions, mappings) = places.collect::<Option<_>>()?;
    let [left, tract, right] = [left, tract, right].map(str::as_bytes);
    let names = [name].into_iter().chain(list(names)).collect();
    (bases[0] == name).then(|| Locus {
        name: name.to_owned(),
        motif,
        disease: disease.to_owned(),
        source: source.to_owned(),
        regions,
        mappings,
        stated_on: Vec::new(),
        rules: Arc::new(rules),
        known: Some(Arc::new(BuiltIn { names, inheritance, evidence, remark, left, tract, right })),
    })
}

fn counting(text: &str) -> Option<Counting> {
    match text {
        "units" => Some(Counting::Units),
        "inserted" => Some(Counting::Inserted),
        _ => Some(Counting::Before(text.strip_prefix("before:")?.into())),
    }
}

/// A region, then the sign of the strand that reads as the motif.
fn place(text: &str, assembly: Assembly) -> Option<(Region, Mapping)> {
    let strands = [Strand::Forward, Strand::Reverse];
    let strand = strands.into_iter().find(|strand| text.ends_with(strand.symbol()))?;
    let region = Region::parse(&text[..text.len() - 1], |_| false).ok()?;
    Some((region, Mapping { assembly, strand: Some(strand) }))
}
