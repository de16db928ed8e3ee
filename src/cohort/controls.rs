//! How long the alleles of healthy people are.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use crate::io::genotype_table::{AlleleRow, GenotypeTable, Outcome};
use crate::loci::{Catalog, Counting, Locus};
use crate::seq::{Region, Span, bare_name};

/// `locus`, and then `size:alleles` with commas between, by copies and by bases.
const BUILT_IN: &str = include_str!("../../data/controls.tsv");

/// How many alleles have each size.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Histogram {
    pub(crate) alleles: BTreeMap<usize, usize>,
    /// Whether a size is in bases, and not in copies.
    pub(crate) is_in_bases: bool,
}

impl Histogram {
    /// Where only an inserted motif is counted, nearly all alleles have no copies, so their bases tell.
    pub(crate) fn new<'a>(
        locus: Option<&Locus>,
        alleles: impl Iterator<Item = &'a AlleleRow>,
    ) -> Self {
        let is_in_bases = locus.is_some_and(|locus| locus.rules.counting == Counting::Inserted);
        let mut histogram = Self { alleles: BTreeMap::new(), is_in_bases };
        for allele in alleles {
            let size = histogram.size_of(allele);
            *histogram.alleles.entry(size).or_default() += allele.chromosomes();
        }
        histogram
    }

    pub(crate) fn size_of(&self, allele: &AlleleRow) -> usize {
        if self.is_in_bases { allele.length } else { allele.copies }
    }

    pub(crate) fn total(&self) -> usize {
        self.alleles.values().sum()
    }

    /// How many alleles are at least as long as `allele`, and how many there are.
    pub(super) fn rank(&self, allele: &AlleleRow) -> [usize; 2] {
        [self.alleles.range(self.size_of(allele)..).map(|it| it.1).sum(), self.total()]
    }
}

/// A histogram for each locus. By default, those that are built in.
#[derive(Debug, Default)]
pub(crate) struct Controls {
    /// The user's file, as messages call it.
    pub(crate) source: Option<String>,
    histograms: Vec<Histogram>,
    by_name: HashMap<String, usize>,
    by_place: HashMap<(String, Option<Span>), usize>,
}

impl Controls {
    pub(crate) fn of(table: &GenotypeTable, catalog: &Catalog, source: String) -> Self {
        let mut controls = Self { source: Some(source), ..Self::default() };
        for genotypes in &table.loci {
            let locus = genotypes.entry.map(|entry| &catalog.loci()[entry]);
            let histogram =
                Histogram::new(locus, genotypes.outcomes.iter().flat_map(Outcome::alleles));
            if histogram.alleles.is_empty() {
                continue;
            }
            let index = controls.histograms.len();
            controls.histograms.push(histogram);
            controls.by_name.insert(key(&genotypes.name, locus).to_owned(), index);
            controls.by_place.extend(genotypes.region.iter().map(|region| (place(region), index)));
        }
        controls
    }

    fn built_in() -> Self {
        let (mut controls, catalog) = (Self::default(), Catalog::builtin());
        for line in BUILT_IN.lines().skip(1) {
            let cells: Vec<_> = line.split('\t').collect();
            let mut histogram = Histogram::new(catalog.get(cells[0]), [].into_iter());
            let bins = cells[1 + usize::from(histogram.is_in_bases)].split(',');
            let bin = |bin: &str| {
                let (size, alleles) = bin.split_once(':')?;
                Some((size.parse().ok()?, alleles.parse().ok()?))
            };
            histogram.alleles = bins.filter_map(bin).collect();
            controls.by_name.insert(cells[0].to_owned(), controls.histograms.len());
            controls.histograms.push(histogram);
        }
        controls
    }

    /// That of a locus, by the built-in one that it is, else by its place, else by its name.
    pub(crate) fn at(
        &self,
        name: &str,
        region: Option<&Region>,
        locus: Option<&Locus>,
    ) -> Option<&Histogram> {
        static SHIPPED: LazyLock<Controls> = LazyLock::new(Controls::built_in);
        let is_built_in = locus.is_some_and(|locus| locus.known.is_some());
        let controls = match self.source {
            Some(_) => self,
            None if is_built_in => &*SHIPPED,
            None => return None,
        };
        let placed =
            region.filter(|_| !is_built_in).and_then(|it| controls.by_place.get(&place(it)));
        Some(&controls.histograms[*placed.or_else(|| controls.by_name.get(key(name, locus)))?])
    }
}

/// A built-in locus has one name here, whatever a catalogue calls it.
fn key<'a>(name: &'a str, locus: Option<&Locus>) -> &'a str {
    locus.and_then(|locus| locus.known.as_ref()).map_or(name, |known| known.names[0])
}

fn place(region: &Region) -> (String, Option<Span>) {
    (bare_name(&region.name).to_owned(), region.span)
}
