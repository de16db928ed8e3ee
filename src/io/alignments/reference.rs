//! The genome to which reads were aligned.

use std::io;
use std::path::{Path, PathBuf};

use noodles::{fasta, sam};

use crate::io::{IndexedFasta, SequenceReader};
use crate::repeats::alleles::Target;
use crate::repeats::loci::Locus;
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::text::{commas, letters};
use crate::{Error, Progress, Result};

/// `chr4` for `4`, and `4` for `chr4`.
pub(super) fn other_spelling(name: &str) -> String {
    name.strip_prefix("chr").map_or_else(|| format!("chr{name}"), str::to_owned)
}

/// A FASTA file, read through its index if it has one.
#[derive(Debug)]
pub(crate) struct Reference {
    path: PathBuf,
    indexed: Option<IndexedFasta>,
}

impl Reference {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        path.metadata().map_err(|error| Error::io(path.display(), error))?;
        Ok(Self { path: path.to_owned(), indexed: IndexedFasta::open(path)? })
    }

    /// Takes the flanks from the first of the locus's places at which the reference has its repeat.
    pub(crate) fn target(&self, locus: &Locus, progress: &Progress) -> Result<(Target, Region)> {
        for region in &locus.regions {
            let tract = region.span.unwrap_or_default();
            let start = tract.start.saturating_sub(Target::FLANK);
            let span = Some(Span::new(start, tract.end.saturating_add(Target::FLANK)));
            if let Some(stretch) = self.fetch(&Region { span, ..region.clone() }, progress)? {
                let tract = Span::new(tract.start - start, tract.end - start);
                if let Some(target) = Target::in_reference(&stretch.letters, tract, locus)? {
                    return Ok((target, region.clone()));
                }
            }
        }
        let place = locus.regions.first().map_or("any known place".into(), Region::to_string);
        Err(Error::Invalid(format!(
            "{} does not have the {} repeat of {} at {place}\n\
         give the assembly of the catalogue (the built-in one is GRCh38), or --flanks",
            self.path.display(),
            letters(&locus.motif),
            locus.name
        )))
    }

    /// The letters of `region`, under either spelling of its name; `None` if they are not there.
    pub(crate) fn fetch(&self, region: &Region, progress: &Progress) -> Result<Option<Sequence>> {
        let other = other_spelling(&region.name);
        let is_wanted = |name: &str| name == region.name || name == other;
        if let Some(fasta) = &self.indexed {
            let entry = fasta.entries().find(|&(name, _)| is_wanted(name));
            let entry = entry.filter(|&(_, length)| region.span_within(length).is_ok());
            let region = entry.map(|(name, _)| Region { name: name.to_owned(), span: region.span });
            return region
                .map(|region| fasta.fetch(&region, Some(Alphabet::Dna), progress))
                .transpose();
        }
        for record in SequenceReader::open(&self.path, Some(Alphabet::Dna), progress)? {
            let record = record?;
            if is_wanted(&record.name) {
                return Ok(region.span_within(record.len()).ok().map(|span| record.slice(span)));
            }
        }
        Ok(None)
    }
}

/// Serves sequences to the CRAM decoder. noodles panics when one is missing or short, so both are
/// errors here.
pub(super) struct Supplier {
    pub(super) reference: Option<Reference>,
    pub(super) header: sam::Header,
    /// The CRAM file's name.
    pub(super) file: String,
}

impl Supplier {
    fn supply(&self, name: &[u8]) -> Result<Vec<u8>> {
        let unfit = |cause: String| Error::Invalid(format!("{}: {cause}", self.file));
        let remedy = "give --reference with the FASTA file that the reads were aligned to";
        let Some(reference) = &self.reference else {
            return Err(unfit(format!("this CRAM file needs its reference; {remedy}")));
        };
        let region = Region { name: letters(name).into_owned(), span: None };
        let path = reference.path.display();
        let sequence = reference.fetch(&region, &Progress::default())?;
        let sequence =
            sequence.ok_or_else(|| unfit(format!("{path} has no {region}; {remedy}")))?;
        match self.header.reference_sequences().get(name).map(|entry| entry.length().get()) {
            Some(length) if length != sequence.len() => Err(unfit(format!(
                "{region} has {} bases here but {} in {path}; {remedy}",
                commas(length),
                commas(sequence.len())
            ))),
            _ => Ok(sequence.letters),
        }
    }
}

impl fasta::repository::Adapter for Supplier {
    fn get(&mut self, name: &[u8]) -> Option<io::Result<fasta::Record>> {
        let definition = fasta::record::Definition::new(name, None);
        let record = |letters: Vec<u8>| fasta::Record::new(definition, letters.into());
        Some(self.supply(name).map(record).map_err(io::Error::other))
    }
}
