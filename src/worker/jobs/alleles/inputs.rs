//! Which of the open files are samples of their own, and what they are called.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::genotype::source::Survey;
use crate::io::display_name;
use crate::ordering::Order;
use crate::seq::Alphabet;
use crate::worker::{Library, Record, SampleFile};

/// A FASTA file with fewer records is grouped with the other small ones.
const SAMPLE_RECORDS: usize = 5;

/// Where the reads of a sample are.
#[derive(Clone, PartialEq)]
pub(crate) enum Input {
    /// A file of alignments, and those of its reads that are open records.
    Aligned(PathBuf, Range<usize>),
    /// Without a path, they are loose records of several files, or of none.
    Records { path: Option<PathBuf>, ranges: Vec<Range<usize>> },
}

impl Input {
    /// The samples of a library in their order, and then its loose records.
    pub(crate) fn all_of(library: &Library, wants_open_reads: bool) -> Vec<Self> {
        let is_sample = |file: &SampleFile| {
            let first = library.records.get(file.records.start).and_then(Record::loaded);
            let is_protein = first.is_some_and(|first| first.alphabet == Alphabet::Protein);
            library.samples.len() == 1
                || has_ending(&file.path, &["fq", "fastq", "bam", "cram", "sam"])
                || !is_protein && file.records.len() >= SAMPLE_RECORDS
        };
        let (mut inputs, mut taken) = (Vec::new(), vec![library.genome.clone()]);
        for file in library.samples.iter().filter(|file| file.is_aligned || is_sample(file)) {
            taken.push(file.records.clone());
            let (path, ranges) = (file.path.clone(), vec![file.records.clone()]);
            inputs.push(match file.is_aligned {
                true => {
                    Self::Aligned(path, if wants_open_reads { file.records.clone() } else { 0..0 })
                }
                false => Self::Records { path: Some(path), ranges },
            });
        }
        taken.retain(|range| !range.is_empty());
        taken.order_by_key(|range| range.start);
        let starts = [0].into_iter().chain(taken.iter().map(|range| range.end));
        let ends = taken.iter().map(|range| range.start).chain([library.records.len()]);
        let loose = starts.zip(ends).map(|(start, end)| start..end);
        let ranges: Vec<_> = loose.filter(|range| !range.is_empty()).collect();
        inputs.extend((!ranges.is_empty()).then_some(Self::Records { path: None, ranges }));
        inputs
    }

    /// The samples of files that are still being opened, if none of them has to be waited for.
    pub(crate) fn foreseen(files: &[PathBuf]) -> Option<Vec<Self>> {
        let is_aligned = |file: &Path| has_ending(file, &["bam", "cram", "sam"]) && file.is_file();
        files
            .iter()
            .map(|file| is_aligned(file).then(|| Self::Aligned(file.clone(), 0..0)))
            .collect()
    }

    /// Whether alignments came through a pipe, and so are open only as their bases.
    pub(crate) fn lack_alignments(library: &Library) -> bool {
        library.has_aligned_reads && library.samples.iter().any(|file| file.is_pipe)
    }

    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Self::Aligned(path, _) => Some(path),
            Self::Records { path, .. } => path.as_deref(),
        }
    }
}

/// Whether one of the last two endings of a file, as of `a.fq.gz`, is among `endings`.
fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.rsplit('.').take(2).any(|ending| endings.contains(&ending))
}

/// Samples that would have the same name go by their paths.
pub(super) fn names(inputs: &[Input], reference: Option<&Path>) -> Vec<String> {
    let plain = |input: &Input| match input.path() {
        Some(path) => Survey::sample_name(path, reference),
        None => "records".to_owned(),
    };
    let plain: Vec<_> = inputs.iter().map(plain).collect();
    let name = |(input, name): (&Input, &String)| {
        let is_shared = plain.iter().filter(|other| *other == name).count() > 1;
        input.path().filter(|_| is_shared).map_or_else(|| name.clone(), display_name)
    };
    inputs.iter().zip(&plain).map(name).collect()
}
