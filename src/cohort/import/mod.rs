//! Calls that were made before: our own tables, and the VCF of any repeat genotyper.

mod alleles;
mod places;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use alleles::Counter;
use places::Places;

use crate::io::display_name;
use crate::io::genotype_table::{self, GenotypeTable, Kept, LocusGenotypes};
use crate::io::repeat_vcf::{self, RepeatVcf};
use crate::loci::Catalog;
use crate::text::{counted, printable};
use crate::{Error, Progress, Result};

/// Whether `path` holds calls, and no reads.
pub(crate) fn is_calls(path: &Path) -> bool {
    genotype_table::is_table(path) || repeat_vcf::is_vcf(path)
}

/// Reads files of calls, and ties their loci to a catalogue.
pub(crate) struct Importer<'a> {
    catalog: &'a Catalog,
    places: Places<'a>,
    /// The first locus of each name.
    names: HashMap<&'a str, usize>,
    /// The VCFs so far whose assembly could not be told.
    of_unknown_assembly: RefCell<Vec<String>>,
}

impl<'a> Importer<'a> {
    pub(crate) fn new(catalog: &'a Catalog) -> Self {
        let loci = catalog.loci().iter().enumerate().rev();
        let aliases = loci
            .clone()
            .flat_map(|(entry, locus)| locus.names().skip(1).map(move |it| (it, entry)));
        let names =
            aliases.chain(loci.map(|(entry, locus)| (locus.name.as_str(), entry))).collect();
        Self {
            catalog,
            places: Places::new(catalog),
            names,
            of_unknown_assembly: RefCell::default(),
        }
    }

    /// The one warning for all the files that were read, if the assembly of any is unknown.
    pub(crate) fn finish(self) -> Option<String> {
        let files = self.of_unknown_assembly.into_inner();
        let (first, others) = files.split_first()?;
        let files = match others.len() {
            0 => first.clone(),
            others => format!("{first} and {}", counted(others, "other file")),
        };
        Some(format!(
            "{files}: the assembly is unknown, so no record gets disease ranges; neither the \
             contig lengths nor the positions are those of GRCh38, GRCh37 or T2T"
        ))
    }

    pub(crate) fn read<T: Kept>(
        &self,
        path: &Path,
        progress: &Progress,
        warn: &mut dyn FnMut(String),
    ) -> Result<GenotypeTable<T>> {
        if repeat_vcf::is_vcf(path) {
            return self.read_vcf(path, progress, warn);
        }
        if !genotype_table::is_table(path) {
            path.metadata().map_err(|error| Error::io(path.display(), error))?;
            let cause = "this is neither a VCF nor a table of `repscope genotype`";
            return Err(Error::malformed(display_name(path), cause));
        }
        let mut table = genotype_table::read(path, progress)?;
        table.loci.iter_mut().for_each(|locus| self.tie(locus));
        Ok(table)
    }

    /// Finds a locus of our own output in the catalogue, by its name.
    fn tie<T>(&self, saved: &mut LocusGenotypes<T>) {
        saved.entry = self.names.get(saved.name.as_str()).copied();
        if let Some(locus) = saved.entry.map(|entry| &self.catalog.loci()[entry]) {
            let own = locus
                .regions
                .iter()
                .position(|it| Some(it.span) == saved.region.as_ref().map(|it| it.span));
            let strand = locus.mappings.get(own.unwrap_or(0)).and_then(|mapping| mapping.strand);
            (saved.motif, saved.strand) = (locus.motif.clone(), strand.unwrap_or_default());
        }
    }

    fn read_vcf<T: Kept>(
        &self,
        path: &Path,
        progress: &Progress,
        warn: &mut dyn FnMut(String),
    ) -> Result<GenotypeTable<T>> {
        let (mut vcf, file) = (RepeatVcf::open(path, progress)?, display_name(path));
        let (mut table, mut taken) = (GenotypeTable::default(), HashSet::new());
        let (quiet, mut assembly) = (progress.silent(), vcf.assembly);
        while let Some(site) = vcf.next_site()? {
            progress.check()?;
            table.is_imported |= !site.is_ours;
            let mut matches = self.places.of(&site, vcf.assembly);
            if site.is_ours {
                // Its name tells, as in a table, and its place only on which strand it lies.
                let named = site.name.as_deref().and_then(|name| self.names.get(name));
                let loci = self.catalog.loci();
                matches
                    .retain(|it| named.is_some_and(|&entry| loci[entry].known == it.locus.known));
                matches.truncate(1);
            }
            matches.retain(|it| taken.insert(it.entry));
            assembly = assembly.or(matches.first().and_then(|it| it.assembly));
            let matches: Vec<_> =
                if matches.is_empty() { vec![None] } else { matches.iter().map(Some).collect() };
            for found in matches {
                let mut locus = Counter::new(&site, found, T::NEEDS_COUNTS)?.genotypes(&quiet)?;
                if site.is_ours && locus.entry.is_none() {
                    locus.entry = self.names.get(locus.name.as_str()).copied();
                }
                table.loci.push(locus);
            }
        }
        if table.loci.is_empty() && vcf.skipped > 0 {
            let cause = "no record is a repeat; give the VCF of a repeat genotyper, such as TRGT or ExpansionHunter";
            return Err(Error::malformed(file, cause));
        }
        if vcf.skipped > 0 {
            warn(format!(
                "{file}: skipped {} of variants other than repeats",
                counted(vcf.skipped, "record")
            ));
        }
        if assembly.is_none() && table.is_imported && taken.is_empty() {
            self.of_unknown_assembly.borrow_mut().push(file);
        }
        let samples = vcf.samples.iter().map(|name| printable(name).into_owned()).collect();
        Ok(GenotypeTable { samples, contigs: vcf.contigs, assembly, ..table })
    }
}
