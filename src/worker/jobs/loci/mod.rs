//! Every locus in every sample, for the Loci view: called as by `repscope genotype`, or read from
//! its table or
//! from a VCF.

mod listing;
mod reads;
mod row;
mod start;

use std::collections::{HashMap, HashSet};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(crate) use listing::{Listing, ListingJob, LocusOrder, list_samples};
pub(crate) use reads::{ReadsJob, SampleReads, Visit};
pub(crate) use row::{Concern, LocusRow, Rank, Rows, Sample};
pub(crate) use start::{StartJob, at_catalogued_place};

use crate::cohort::{Background, Cohort, Joined, Request};
use crate::genotype::source::Options;
use crate::io::genotype_table::{AlleleRow, GenotypeTable, LocusGenotypes, Outcome};
use crate::io::{display_name, write_fasta};
use crate::loci::Catalog;
use crate::worker::{Context, Job, Records, SampleFile, Shared};
use crate::{Error, Progress, Result};

/// Once a survey has taken this long, its first loci are shown one by one.
const PATIENCE: Duration = Duration::from_millis(600);

/// The note on another caller's allele that the reads do not bear out. It carries our counts.
pub(crate) const DIFFERS: &str = "reads-differ";
/// Two callers agree on a long allele if they are within one part in so many.
const AGREEMENT: usize = 50;

#[derive(PartialEq)]
pub(crate) struct LociJob {
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) background: Shared<Background>,
    pub(crate) options: Options,
    /// If there are any, they are the table, and nothing is computed again.
    pub(crate) saved: Vec<Shared<GenotypeTable>>,
    pub(crate) files: Vec<SampleFile>,
    /// Those of the files, if one of them is a pipe and cannot be read again.
    pub(crate) records: Records,
    /// Only the loci there.
    pub(crate) region: Option<String>,
}

impl Job for LociJob {
    type Output = Rows;
    const NAME: &'static str = "loci";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Rows> {
        let (mut spools, progress) = (Vec::new(), context.progress);
        let path_of = |file: &SampleFile| match file.is_pipe {
            true => {
                let (folder, path) = spool(file, &self.records, progress)?;
                spools.push(folder);
                Ok(path)
            }
            false => Ok(file.path.clone()),
        };
        let paths = self.files.iter().map(path_of).collect::<Result<Vec<_>>>()?;
        if !self.saved.is_empty() {
            return self.restore(&paths, context);
        }
        let (cohort, mut rows) = self.open(&paths, &[], self.request(), progress)?;
        let started = Instant::now();
        cohort.run(progress, &mut |called| {
            rows.push(LocusRow::new(called.genotypes), &self.catalog);
            let is_awaited = rows.len() < Rows::BATCH && started.elapsed() > PATIENCE;
            if is_awaited || rows.len().is_multiple_of(Rows::BATCH) {
                context.publish(rows.clone());
            }
            Ok(())
        })?;
        Ok(rows)
    }
}

impl LociJob {
    fn request(&self) -> Request<'_> {
        let Self { catalog, options, background, region, .. } = self;
        Request { catalog, names: &[], regions: region.as_slice(), options, background }
    }

    /// The cohort, and a table with its columns.
    fn open<'a>(
        &self,
        reads: &[PathBuf],
        saved: &[Shared<GenotypeTable>],
        request: Request<'a>,
        progress: &Progress,
    ) -> Result<(Cohort<'a>, Rows)> {
        let (mut joined, mut remarks) = (Joined::default(), Vec::new());
        saved.iter().for_each(|table| joined.add(GenotypeTable::clone(table)));
        let cohort = Cohort::of(reads, joined, request, progress, &mut |text| remarks.push(text))?;
        let sample = |index: usize| Sample {
            name: cohort.samples[index].clone(),
            path: cohort.survey.samples.get(index).map(|sample| sample.path.clone()),
            parents: cohort.members[index].parents,
            karyotype: cohort.members[index].karyotype,
        };
        let mut rows = Rows::new((0..cohort.samples.len()).map(sample).collect(), cohort.len());
        rows.remarks = remarks;
        Ok((cohort, rows))
    }

    /// The saved calls. Those of another caller are then checked against the `reads` of their samples.
    fn restore(&self, reads: &[PathBuf], context: &Context<Self>) -> Result<Rows> {
        let progress = context.progress;
        let (cohort, columns) = self.open(&[], &self.saved, self.request(), progress)?;
        let names: Vec<_> = cohort.loci().map(|locus| locus.name.clone()).collect();
        let mut loci = Vec::new();
        cohort.run(progress, &mut |called| {
            loci.push(called.genotypes);
            Ok(())
        })?;
        self.add_absent(&mut loci, columns.samples.len());
        // The pedigree names the samples of the table, which the reads may call otherwise.
        let request =
            Request { names: &names, background: &Background::default(), ..self.request() };
        let (ours, own) = self.open(reads, &[], request, progress)?;
        let mut samples = Vec::clone(&columns.samples);
        let is_pair = samples.len() == 1 && own.samples.len() == 1;
        let mut pairs = Vec::new();
        for (column, sample) in samples.iter_mut().enumerate() {
            let namesake = own.samples.iter().position(|it| it.name == sample.name || is_pair);
            sample.path = namesake.and_then(|index| own.samples[index].path.clone());
            pairs.extend(namesake.map(|index| (column, index)));
        }
        let table = |loci: Vec<LocusGenotypes>| {
            let mut rows = Rows::new(samples.clone(), loci.len());
            rows.remarks = columns.remarks.clone();
            loci.into_iter().for_each(|locus| rows.push(LocusRow::new(locus), &self.catalog));
            rows
        };
        if !pairs.is_empty() && !names.is_empty() && self.saved.iter().any(|it| it.is_imported) {
            context.publish(table(loci.clone()));
            let entries = loci.iter().enumerate().filter_map(|(row, it)| Some((it.entry?, row)));
            let rows: HashMap<_, _> = entries.collect();
            ours.run(progress, &mut |called| {
                if let Some(&row) = called.genotypes.entry.and_then(|entry| rows.get(&entry)) {
                    for &(theirs, own) in &pairs {
                        compare(
                            &mut loci[row].outcomes[theirs],
                            called.genotypes.outcomes[own].alleles(),
                        );
                    }
                }
                Ok(())
            })?;
        }
        Ok(table(loci))
    }

    /// A table has no rows for the loci without reads, which must not pass for normal.
    fn add_absent(&self, loci: &mut Vec<LocusGenotypes>, samples: usize) {
        let own = self.catalog.own_loci();
        let present: HashSet<_> = loci.iter().filter_map(|locus| locus.entry).collect();
        if self.region.is_some() || present.iter().all(|&entry| entry >= own.len()) {
            return;
        }
        let absent = own.iter().enumerate().filter(|(entry, _)| !present.contains(entry));
        loci.extend(absent.map(|(entry, locus)| LocusGenotypes {
            name: locus.name.clone(),
            entry: Some(entry),
            outcomes: vec![Outcome::NoReads; samples],
            ..LocusGenotypes::default()
        }));
    }
}

/// Notes each of `theirs` that is none of `ours`, and the longest if one of ours is none of theirs.
fn compare(theirs: &mut Outcome, ours: &[AlleleRow]) {
    let agree = |a: &AlleleRow, b: &AlleleRow| {
        let is_near = |x: usize, y: usize| x.abs_diff(y) <= x.max(y) / AGREEMENT;
        let is_within = |bound: &AlleleRow, it: &AlleleRow| {
            !bound.is_spanning && (!it.is_spanning || it.copies >= bound.low)
        };
        // Without an inserted motif, only the units tell two alleles apart.
        is_near(a.copies, b.copies) && (a.copies > 0 || is_near(a.units, b.units))
            || is_within(a, b)
            || is_within(b, a)
    };
    let count = |it: &AlleleRow| if it.copies > 0 { it.copies } else { it.units }.to_string();
    let counts = ours.iter().map(count).collect::<Vec<_>>().join("/");
    let is_matched =
        |it: &AlleleRow, others: &[AlleleRow]| others.iter().any(|other| agree(it, other));
    let has_more = theirs.alleles().iter().all(|it| is_matched(it, ours))
        && !ours.iter().all(|it| is_matched(it, theirs.alleles()));
    for (rank, allele) in theirs.alleles_mut().iter_mut().rev().enumerate() {
        if !ours.is_empty() && !is_matched(allele, ours) || has_more && rank == 0 {
            allele.note(format_args!("{DIFFERS}:{counts}"));
        }
    }
}

/// Writes what came through a pipe into a temporary file, since a survey reads files.
fn spool(
    file: &SampleFile,
    records: &Records,
    progress: &Progress,
) -> Result<(tempfile::TempDir, PathBuf)> {
    let failed = |error| Error::io(std::env::temp_dir().display(), error);
    let folder = tempfile::tempdir().map_err(failed)?;
    let name = display_name(&file.path);
    let path = folder.path().join(Path::new(&name).file_name().unwrap_or("pipe".as_ref()));
    let mut out = BufWriter::new(std::fs::File::create(&path).map_err(failed)?);
    for sequence in file.records.clone().filter_map(|index| records.get(index)?.loaded()) {
        progress.check()?;
        write_fasta(&mut out, &sequence.name, "", &sequence.letters).map_err(failed)?;
    }
    out.flush().map_err(failed)?;
    Ok((folder, path))
}
