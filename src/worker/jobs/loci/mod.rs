//! Every locus in every sample, for the Loci view: called as by `repscope genotype`, or read from
//! its table.

mod listing;
mod reads;
mod row;
mod start;

use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(crate) use listing::{Listing, ListingJob, LocusOrder};
pub(crate) use reads::{ReadsJob, SampleReads, Visit};
pub(crate) use row::{Concern, LocusRow, Rows};
pub(crate) use start::{StartJob, at_catalogued_place};

use crate::genotype::workflow::{LocusCalls, Options, Survey};
use crate::io::genotype_table::{GenotypeTable, Outcome};
use crate::io::{display_name, write_fasta};
use crate::loci::Catalog;
use crate::worker::{Context, Job, Records, SampleFile, Shared};
use crate::{Error, Progress, Result};

/// Once a survey has taken this long, its first loci are shown one by one.
const PATIENCE: Duration = Duration::from_millis(600);

#[derive(PartialEq)]
pub(crate) struct LociJob {
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) source: LociSource,
}

#[derive(PartialEq)]
pub(crate) enum LociSource {
    Samples {
        files: Vec<SampleFile>,
        /// Those of the files, if one of them is a pipe and cannot be read again.
        records: Records,
        options: Options,
        /// Only the loci there.
        region: Option<String>,
    },
    /// Nothing is computed again.
    Saved(Vec<Shared<GenotypeTable>>),
}

impl Job for LociJob {
    type Output = Rows;
    const NAME: &'static str = "loci";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Rows> {
        let (files, records, options, region) = match &self.source {
            LociSource::Saved(tables) => return Ok(restored(tables, &self.catalog)),
            LociSource::Samples { files, records, options, region } => {
                (files, records, options, region)
            }
        };
        let mut spools = Vec::new();
        let path_of = |file: &SampleFile| match file.is_pipe {
            true => {
                let (folder, path) = spool(file, records, context.progress)?;
                spools.push(folder);
                Ok(path)
            }
            false => Ok(file.path.clone()),
        };
        let paths = files.iter().map(path_of).collect::<Result<Vec<_>>>()?;
        let mut survey = Survey::open(&paths, &self.catalog, &[], options)?;
        survey.restrict(region.as_slice())?;
        let names = survey.samples.iter().map(|sample| sample.name.clone()).collect();
        let (mut rows, started) = (Rows::new(names, survey.loci.len()), Instant::now());
        survey.run(context.progress, &mut |LocusCalls { locus, calls }| {
            rows.push(LocusRow::called(locus, &self.catalog, calls), &self.catalog);
            let is_awaited = rows.len() < Rows::BATCH && started.elapsed() > PATIENCE;
            if is_awaited || rows.len().is_multiple_of(Rows::BATCH) {
                context.publish(rows.clone());
            }
            Ok(())
        })?;
        Ok(rows)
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

/// The tables side by side, with the loci of one name in one row.
fn restored(tables: &[Shared<GenotypeTable>], catalog: &Catalog) -> Rows {
    let samples: Vec<_> = tables.iter().flat_map(|table| table.samples.clone()).collect();
    let catalogued = catalog.loci().iter().enumerate().rev();
    let catalogued: HashMap<_, _> = catalogued.map(|(at, it)| (it.name.as_str(), at)).collect();
    let (mut loci, mut earlier, mut first) = (Vec::<LocusRow>::new(), HashMap::new(), 0);
    for table in tables {
        let mut named = Vec::new();
        for saved in &table.loci {
            let index = earlier.remove(saved.name.as_str()).unwrap_or(loci.len());
            if index == loci.len() {
                let entry = catalogued.get(saved.name.as_str()).copied();
                let outcomes = vec![Outcome::NoReads; samples.len()];
                loci.push(LocusRow::new(saved.name.clone(), entry, saved.region.clone(), outcomes));
            }
            loci[index].outcomes[first..][..saved.outcomes.len()].clone_from_slice(&saved.outcomes);
            named.push((saved.name.as_str(), index));
        }
        earlier.extend(named);
        first += table.samples.len();
    }
    let mut rows = Rows::new(samples, loci.len());
    loci.into_iter().for_each(|row| rows.push(row.ranked(), catalog));
    rows
}
