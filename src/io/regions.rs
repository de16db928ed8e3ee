//! Picking regions out of files: through an index where there is one, else in one pass.

use std::collections::HashMap;
use std::path::PathBuf;

use super::{Files, IndexedFasta};
use crate::seq::{Alphabet, Region, Sequence, bare_name, is_same_by_accession};
use crate::{Progress, Result};

/// How many names are kept, to suggest one in place of a name that is not found.
const NAMES_KEPT: usize = 100_000;

/// The stretches that `regions` name, in that order. `warn` hears each warning of the readers.
pub(crate) fn read_regions(
    files: &[PathBuf],
    regions: &[String],
    alphabet: Option<Alphabet>,
    warn: fn(&str),
) -> Result<Vec<Sequence>> {
    let indexes: Option<Vec<_>> = files.iter().map(IndexedFasta::open).collect::<Result<_>>()?;
    // An index leaves out the records whose names came before, such as `x#2`.
    let is_listed = |text: &String, indexes: &[IndexedFasta]| {
        !text.contains('#') || locate(indexes, text).is_ok()
    };
    match indexes {
        Some(indexes) if regions.iter().all(|text| is_listed(text, &indexes)) => regions
            .iter()
            .map(|text| {
                let (index, region) = locate(&indexes, text)?;
                index.fetch(&region, alphabet, &Progress::default())
            })
            .collect(),
        _ => scan(Files::open(files, alphabet, warn)?, regions),
    }
}

fn locate<'a>(indexes: &'a [IndexedFasta], text: &str) -> Result<(&'a IndexedFasta, Region)> {
    let holder = |name: &str| indexes.iter().find(|index| index.contains(name));
    let region = Region::parse(text, |name| holder(name).is_some())?;
    if let Some(index) = holder(&region.name) {
        return Ok((index, region));
    }
    for index in indexes {
        if let Some((name, _)) =
            index.find(&region.name).filter(|it| is_same_by_accession(it.0, &region.name))
        {
            return Ok((index, Region { name: name.to_owned(), ..region }));
        }
    }
    indexes.iter().try_for_each(IndexedFasta::check_names)?;
    Err(region.unknown(indexes.iter().flat_map(IndexedFasta::entries).map(|entry| entry.0)))
}

/// One way to read the text of a region, which may be a name with colons or a name and positions.
struct Reading {
    /// Which of the regions it is.
    slot: usize,
    region: Region,
    /// Whether a record that fits it ends the search. `HLA-C*06:02` fits `HLA-C*06`, but a record
    /// with the whole name may follow.
    is_final: bool,
}

/// The readings of all regions, by the name of the record that each needs.
fn readings(regions: &[String]) -> HashMap<String, Vec<Reading>> {
    let mut readings: HashMap<_, Vec<_>> = HashMap::new();
    for (slot, text) in regions.iter().enumerate() {
        let whole = Region { name: text.clone(), span: None };
        let split = Region::parse(text, |_| false).ok().filter(|region| region.span.is_some());
        for region in [Some(whole), split].into_iter().flatten() {
            let is_final = region.span.is_none() || text[region.name.len()..].contains('-');
            readings.entry(region.name.clone()).or_default().push(Reading {
                slot,
                region,
                is_final,
            });
        }
    }
    readings
}

fn scan(mut files: Files, regions: &[String]) -> Result<Vec<Sequence>> {
    let mut readings = readings(regions);
    let mut found: Vec<Option<Result<Sequence>>> = regions.iter().map(|_| None).collect();
    let mut is_settled = vec![false; regions.len()];
    let mut names = Vec::new();
    let mut by_chromosome: HashMap<String, Vec<String>> = HashMap::new();
    for name in readings.keys() {
        by_chromosome.entry(bare_name(name).to_owned()).or_default().push(name.clone());
    }
    while is_settled.contains(&false) || files.is_worth_checking() {
        let Some(record) = files.next().transpose()? else { break };
        if names.len() < NAMES_KEPT {
            names.push(record.name.clone());
        }
        let mut fitting = readings.remove(&record.name).unwrap_or_default();
        let spellings = by_chromosome.get(bare_name(&record.name)).into_iter().flatten();
        for name in spellings.filter(|name| is_same_by_accession(name, &record.name)) {
            fitting.extend(readings.remove(name).unwrap_or_default());
        }
        fitting.retain(|it| it.region.span.is_none() || found[it.slot].is_none());
        fitting.iter().for_each(|reading| is_settled[reading.slot] |= reading.is_final);
        // One reading of the whole record can have it without a copy.
        let taker = fitting.pop_if(|reading| reading.region.span.is_none());
        for Reading { slot, region, .. } in fitting {
            found[slot] = Some(region.span_within(record.len()).map(|span| record.slice(span)));
        }
        if let Some(reading) = taker {
            found[reading.slot] = Some(Ok(record));
        }
    }
    let missing = |text: &String| {
        Err(Region::parse(text, |_| false)?.unknown(names.iter().map(String::as_str)))
    };
    found.into_iter().zip(regions).map(|(it, text)| it.unwrap_or_else(|| missing(text))).collect()
}
