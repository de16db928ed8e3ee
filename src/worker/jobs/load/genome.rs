//! Telling which of the open files is the genome of the aligned samples.

use std::path::{Path, PathBuf};

use super::Loader;
use crate::genotype::source::Options;
use crate::io::IndexedFasta;
use crate::scan::Samples;
use crate::seq::{Alphabet, Region};
use crate::worker::{Record, SampleFile, Shared};
use crate::{Error, Result};

/// A larger `--reference` without an index is not read until a contig of it is needed.
const LARGE_REFERENCE: u64 = 20_000_000;
/// A file whose first record is this long was surely meant as a genome.
const GENOME_LENGTH: usize = 100_000;
/// Reads to compare with the genome are sought on so many of its contigs.
const CHECKED_CONTIGS: usize = 25;

impl Loader<'_> {
    /// Opens the aligned samples for their lanes. Without a genome, `-r` picks the reads of those that
    /// are not among the first `known` files.
    pub(super) fn join_samples_to_genome(&mut self, known: usize) -> Result<()> {
        // The demo's sample is in no file of the user's, and gives way to those.
        let is_own =
            |file: &&SampleFile| file.is_aligned && self.library.files.contains(&file.path);
        let aligned = self.library.samples.iter().filter(is_own);
        let paths: Vec<_> = aligned.map(|file| file.path.clone()).collect();
        if paths.is_empty() {
            return Ok(());
        }
        let earlier = self.library.aligned.as_ref().and_then(|it| it.options.reference.clone());
        let given = self.sources.options.reference.clone().or(earlier);
        let mut options = Options { reference: given, ..self.sources.options.clone() };
        let mut samples = Samples::open(&paths, &options)?;
        if self.library.genome.is_empty() {
            let genome = self.find_genome(&samples)?;
            if options.reference.is_none() && genome.is_some() {
                options.reference = genome;
                let joined = Samples::open(&paths, &options)?;
                // With the flanks of another genome, the Loci view would be wrong too.
                if self.is_right_genome(&joined)? {
                    samples = joined;
                }
            } else {
                self.is_right_genome(&samples)?;
            }
        }
        let samples = Shared::new(samples);
        self.library.set_aligned(&samples);
        if self.picks_reads(&samples) {
            let new = self.library.files[known..].to_vec();
            self.open_regions(&new)?;
        }
        Ok(())
    }

    /// Takes the file that has the samples' contigs out of the samples, or opens `--reference`. Gives its
    /// path, if it can be read again.
    fn find_genome(&mut self, samples: &Samples) -> Result<Option<PathBuf>> {
        let records = &self.library.records;
        let is_genome = |file: &SampleFile| {
            let mut own = file.records.clone().filter_map(|index| records.get(index));
            !file.is_aligned && own.any(|it| is_dna(it) && samples.place_of(it.name()).is_some())
        };
        if let Some(index) = self.library.samples.iter().position(is_genome) {
            let file = self.library.samples.remove(index);
            self.library.genome = file.records;
            return Ok((!file.is_pipe).then_some(file.path));
        }
        let is_long = |file: &&SampleFile| {
            let first = records.get(file.records.start).filter(|_| !file.is_aligned);
            first.is_some_and(|it| it.len() >= GENOME_LENGTH)
        };
        let mut foreign = self.library.samples.iter().find(is_long).map(|file| file.path.clone());
        if let Some(path) = samples.options.reference.as_deref().filter(|path| opens_at_once(path))
        {
            let (before, first) = (self.library.records.clone(), self.library.records.len());
            self.open_sequences(path)?;
            let records = &mut self.library.records;
            records.extend(std::mem::take(&mut self.batch));
            let has_contigs =
                records.iter().skip(first).any(|it| samples.place_of(it.name()).is_some());
            match has_contigs {
                true => self.library.genome = first..records.len(),
                false => (*records, foreign) = (before, Some(path.to_owned())),
            }
        }
        let aligned = samples.files.iter().find(|file| !file.header.contigs.is_empty());
        self.library
            .warnings
            .extend(aligned.zip(foreign).map(|(file, path)| file.is_not_of(&path)));
        Ok(None)
    }

    /// Warns if it is not.
    fn is_right_genome(&mut self, samples: &Samples) -> Result<bool> {
        let records =
            self.library.genome.clone().filter_map(|index| self.library.records.get(index));
        let contigs: Vec<_> =
            records.take(CHECKED_CONTIGS).map(|it| it.name().to_owned()).collect();
        match samples.check_reference(&contigs, &self.context.progress.silent()) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => self.library.warnings.push(error.to_string()),
            Ok(()) => return Ok(true),
        }
        Ok(false)
    }

    /// Whether `-r` is not a place in the open sequences.
    fn picks_reads(&self, samples: &Samples) -> bool {
        let Some(text) = &self.sources.region else { return false };
        let has_genome = !self.library.genome.is_empty() || samples.options.reference.is_some();
        let is_contig = samples.place_of(text).is_some() || Region::parse(text, |_| false).is_err();
        !has_genome && (is_contig || self.library.records.len() == 0)
    }

    fn open_regions(&mut self, paths: &[PathBuf]) -> Result<()> {
        for index in 0..self.library.samples.len() {
            let SampleFile { path, is_aligned, .. } = self.library.samples[index].clone();
            if is_aligned && paths.contains(&path) {
                let first = self.library.records.len();
                self.open_reads(&path)?;
                self.library.records.extend(std::mem::take(&mut self.batch));
                self.library.samples[index].records = first..self.library.records.len();
            }
        }
        Ok(())
    }
}

fn is_dna(record: &Record) -> bool {
    record.loaded().is_none_or(|it| it.alphabet == Alphabet::Dna)
}

fn opens_at_once(path: &Path) -> bool {
    let is_small = path.metadata().is_ok_and(|it| it.len() <= LARGE_REFERENCE);
    path.is_file() && (is_small || IndexedFasta::open(path).is_ok_and(|file| file.is_some()))
}
