//! Everything that the open files hold.

use std::ops::Range;
use std::path::PathBuf;

use super::Shared;
use super::jobs::{Annotation, SavedRepeats};
use crate::compare::distance::Matrix;
use crate::compare::tree::Tree;
use crate::io::IndexedFasta;
use crate::io::genotype_table::GenotypeTable;
use crate::scan::Samples;
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::{Progress, Result};

#[derive(Clone, Default)]
pub(crate) struct Library {
    /// In the order in which they were opened.
    pub(crate) files: Vec<PathBuf>,
    /// Those of `files` that hold sequences or reads.
    pub(crate) samples: Vec<SampleFile>,
    pub(crate) records: Records,
    /// Those of `records` to which the samples were aligned. They are no sample themselves.
    pub(crate) genome: Range<usize>,
    /// The files of aligned reads among `samples`, ready to be read at any place.
    pub(crate) aligned: Option<Shared<Samples>>,
    pub(crate) annotations: Vec<Shared<Annotation>>,
    pub(crate) saved_repeats: Option<Shared<SavedRepeats>>,
    pub(crate) genotypes: Vec<Shared<GenotypeTable>>,
    pub(crate) matrix: Option<Shared<Matrix>>,
    pub(crate) reference_tree: Option<Shared<Tree>>,
    /// Whether records came from BAM or CRAM, where a region picks reads and is not a place.
    pub(crate) has_aligned_reads: bool,
    /// How many files were still to be read when loading was stopped.
    pub(crate) unopened: usize,
    pub(crate) warnings: Vec<String>,
}

impl Library {
    pub(crate) fn set_aligned(&mut self, samples: &Shared<Samples>) {
        let contigs =
            samples.files.iter().find(|file| file.is_indexed).map(|file| &file.header.contigs);
        let rebuilt = |(name, length): &(String, usize)| Record::Rebuilt {
            samples: samples.clone(),
            name: name.clone(),
            length: *length,
        };
        self.records.unlisted =
            Some(Shared::new(contigs.into_iter().flatten().map(rebuilt).collect()));
        self.aligned = Some(samples.clone());
    }

    /// The demo's sample leaves once the user opens one.
    pub(crate) fn forget_demo_lane(&mut self) {
        if self.aligned.take_if(|it| it.window.is_some()).is_some() {
            self.records.unlisted = None;
        }
    }

    /// Whether a record is a contig of the samples' genome, or a window of one.
    pub(crate) fn is_genome(&self, record: usize) -> bool {
        self.genome.contains(&record)
            || matches!(self.records.get(record), Some(Record::Rebuilt { .. }))
    }

    /// The record that holds a place of the samples' genome, and that place in it.
    pub(crate) fn find_in_genome(&self, contig: &str, span: Span) -> Option<(usize, Span)> {
        let samples = self.aligned.as_ref()?;
        let contig = samples.place_of(contig)?.0;
        self.genome.clone().chain(self.records.unlisted()).find_map(|index| {
            let record = self.records.get(index)?;
            let (own, origin) = samples.place_of(record.name())?;
            let start =
                span.start.checked_sub(origin).filter(|&it| own == contig && it < record.len())?;
            Some((index, Span::new(start, record.len().min(start + span.len()))))
        })
    }

    /// Whether there is nothing to genotype. So many records are enough to tell.
    pub(crate) fn holds_only_proteins(&self) -> bool {
        const JUDGED: usize = 1000;
        let is_protein =
            |it: &Record| it.loaded().is_some_and(|it| it.alphabet == Alphabet::Protein);
        self.records.len() > 0
            && self.genotypes.is_empty()
            && !self.samples.iter().any(|sample| sample.is_aligned)
            && self.records.iter().take(JUDGED).all(is_protein)
    }
}

/// A file of sequences or reads, which is one sample.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SampleFile {
    pub(crate) path: PathBuf,
    /// Whether it is BAM, CRAM or SAM and no pipe. It is then genotyped from `path`, and `records`
    /// are only those that Browse has asked for, which may be none.
    pub(crate) is_aligned: bool,
    /// Whether it can be read only once.
    pub(crate) is_pipe: bool,
    /// Its place in [`Library::records`].
    pub(crate) records: Range<usize>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Record {
    Loaded(Shared<Sequence>),
    /// It stays on disk until a stretch of it is needed.
    Indexed {
        file: Shared<IndexedFasta>,
        name: String,
        length: usize,
        alphabet: Option<Alphabet>,
    },
    /// A contig of the samples that no open file holds. Its bases are those of `--reference`, or else
    /// what the reads tell of them.
    Rebuilt {
        samples: Shared<Samples>,
        name: String,
        length: usize,
    },
}

impl Record {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Loaded(sequence) => &sequence.name,
            Self::Indexed { name, .. } | Self::Rebuilt { name, .. } => name,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Loaded(sequence) => sequence.len(),
            Self::Indexed { length, .. } | Self::Rebuilt { length, .. } => *length,
        }
    }

    pub(crate) fn loaded(&self) -> Option<&Shared<Sequence>> {
        match self {
            Self::Loaded(sequence) => Some(sequence),
            Self::Indexed { .. } | Self::Rebuilt { .. } => None,
        }
    }

    pub(crate) fn description(&self) -> &str {
        self.loaded().map_or("", |sequence| &sequence.description)
    }

    /// The part of `stretch` that is read for a view at `position`. All reads of a chromosome would take too long.
    pub(crate) fn within_reach(&self, stretch: Span, position: usize) -> Span {
        const REBUILT_REACH: usize = 1_000_000;
        let reach = if matches!(self, Self::Rebuilt { .. }) { REBUILT_REACH } else { self.len() };
        stretch
            .intersect(Span::new(position.saturating_sub(reach), self.len().min(position + reach)))
    }

    /// A sequence that holds at least `span`; `None` is the whole record.
    pub(crate) fn fetch(
        &self,
        span: Option<Span>,
        progress: &Progress,
    ) -> Result<Shared<Sequence>> {
        match self {
            Self::Loaded(sequence) => Ok(sequence.clone()),
            Self::Indexed { file, name, alphabet, .. } => file
                .fetch(&Region { name: name.clone(), span }, *alphabet, progress)
                .map(Shared::new),
            Self::Rebuilt { samples, name, length } => {
                let span = span.unwrap_or(Span::new(0, *length));
                let given = samples
                    .given_reference(name, span, progress)?
                    .filter(|it| it.len() == span.len());
                let mut sequence =
                    given.map_or_else(|| samples.rebuild(name, span, progress), Ok)?;
                sequence.name.clone_from(name);
                Ok(Shared::new(sequence))
            }
        }
    }
}

/// A list that grows in batches, so that a snapshot of a million reads is cheap to take.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Records {
    /// Each batch with the index of its first record.
    batches: Vec<(usize, Shared<Vec<Record>>)>,
    /// Rebuilt contigs can be visited, but are in no list, tree or waterfall. Their indices start at `UNLISTED`.
    unlisted: Option<Shared<Vec<Record>>>,
}

impl Records {
    const UNLISTED: usize = usize::MAX / 2;

    fn unlisted(&self) -> Range<usize> {
        Self::UNLISTED..Self::UNLISTED + self.unlisted.as_ref().map_or(0, |it| it.len())
    }

    pub(crate) fn len(&self) -> usize {
        self.batches.last().map_or(0, |(first, batch)| first + batch.len())
    }

    pub(crate) fn get(&self, index: usize) -> Option<&Record> {
        if let Some(index) = index.checked_sub(Self::UNLISTED) {
            return self.unlisted.as_ref()?.get(index);
        }
        let batch = self.batches.partition_point(|batch| batch.0 <= index).checked_sub(1)?;
        let (first, batch) = &self.batches[batch];
        batch.get(index - first)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Record> + Clone {
        self.batches.iter().flat_map(|batch| batch.1.iter())
    }

    /// Whether these are `earlier`, with or without more records.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        self.batches.starts_with(&earlier.batches)
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.iter().position(|record| record.name() == name)
    }

    pub(crate) fn extend(&mut self, batch: Vec<Record>) {
        if !batch.is_empty() {
            self.batches.push((self.len(), Shared::new(batch)));
        }
    }

    /// The bases of every record together.
    pub(crate) fn letters(&self) -> usize {
        self.iter().map(Record::len).sum()
    }

    pub(crate) fn fetch_all(&self, progress: &Progress) -> Result<Vec<Shared<Sequence>>> {
        self.iter().map(|record| record.fetch(None, progress)).collect()
    }
}
