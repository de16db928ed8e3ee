//! The reads that Browse gets of aligned samples, which otherwise stay on disk.

use std::collections::HashMap;

use crate::genotype::Excerpt;
use crate::genotype::source::{Options, Query};
use crate::io::alignments::{AlignmentReader, has_index};
use crate::loci::Catalog;
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Job, Record, SampleFile, Shared};
use crate::{Progress, Result};

/// No more of a sample is kept, since it may be a whole genome.
const MOST_READS: usize = 100_000;
const MOST_BASES: usize = 50_000_000;

/// Which reads are wanted.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Visit {
    /// Without one, the first reads of each file.
    pub(crate) locus: Option<String>,
    /// The sample to start in.
    pub(crate) sample: usize,
}

#[derive(PartialEq)]
pub(crate) struct ReadsJob {
    pub(crate) visit: Visit,
    pub(crate) samples: Vec<SampleFile>,
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) options: Options,
}

#[derive(Default)]
pub(crate) struct SampleReads {
    pub(crate) records: Vec<Record>,
    /// The read that shows the longest allele best, and its tract.
    pub(crate) start: Option<(usize, Span)>,
    /// Whether there are more.
    pub(crate) is_cut: bool,
}

impl Job for ReadsJob {
    /// For each sample.
    type Output = Vec<SampleReads>;
    const NAME: &'static str = "reads";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let reads = |sample: &SampleFile| match &self.visit.locus {
            _ if !sample.is_aligned => Ok(SampleReads::default()),
            Some(name) => self.at_locus(sample, name, context.progress),
            None => self.read(sample, &[], |_| true, context.progress),
        };
        self.samples.iter().map(reads).collect()
    }
}

impl ReadsJob {
    fn at_locus(
        &self,
        sample: &SampleFile,
        name: &str,
        progress: &Progress,
    ) -> Result<SampleReads> {
        let query = Query::named(name, &self.catalog)?;
        let samples = query.in_alignments(&sample.path, &[], &self.options, progress)?;
        let (observed, excerpts) = (&samples[0], samples.iter().flat_map(|it| &it.excerpts));
        let tracts: HashMap<&str, &Excerpt> =
            excerpts.map(|excerpt| (excerpt.name.as_str(), excerpt)).collect();
        let is_indexed = observed.is_aligned && has_index(&sample.path);
        let mut reads = match observed.position.as_ref().filter(|_| is_indexed) {
            Some(position) => {
                self.read(sample, &[position.region.to_string()], |_| true, progress)?
            }
            None if tracts.is_empty() => SampleReads::default(),
            None => self.read(sample, &[], |read| tracts.contains_key(&*read.name), progress)?,
        };
        let found = reads.records.iter().enumerate().filter_map(|(index, record)| {
            let excerpt = tracts.get(record.name())?;
            Some((!excerpt.is_spanning, excerpt.span.len(), index, excerpt.span))
        });
        let mut found: Vec<_> = found.collect();
        found.sort_unstable();
        // The longest read of all is often an error; of two alleles, the longer has this one.
        let usable = found.iter().filter(|it| it.0 == found[0].0).count();
        reads.start = found.get(usable * 3 / 4).map(|it| (it.2, it.3));
        Ok(reads)
    }

    fn read(
        &self,
        sample: &SampleFile,
        regions: &[String],
        is_wanted: impl Fn(&Sequence) -> bool,
        progress: &Progress,
    ) -> Result<SampleReads> {
        let (mut reads, mut bases) = (SampleReads::default(), 0);
        for read in AlignmentReader::open(&sample.path, regions, self.options.reference.as_deref())?
        {
            progress.check()?;
            let Some(read) = Some(read?).filter(&is_wanted) else { continue };
            if bases >= MOST_BASES || reads.records.len() >= MOST_READS {
                reads.is_cut = true;
                break;
            }
            bases += read.len();
            reads.records.push(Record::Loaded(Shared::new(read)));
        }
        Ok(reads)
    }
}
