//! The genotypes of every tandem repeat in a stretch of the genome, as the explorer shows them.

use rayon::prelude::*;

use super::candidates::{REACH, candidates};
use super::samples::{SampleReader, Samples};
use super::signals::Finder;
use super::site::{self, Change};
use crate::genotype::CalledAllele;
use crate::genotype::source::Call;
use crate::loci::{Catalog, Counting, Locus};
use crate::ordering::Order;
use crate::seq::{Sequence, Span, Strand};
use crate::{Error, Progress, Result};

/// A repeat that the reference lacks is shown from so many bases on.
const NOVEL_GAIN: usize = 50;
/// Reads are asked for signals this far around a stretch.
const MARGIN: usize = REACH / 10;

/// A repeat with the genotype of each sample. Its positions are those of the record.
pub(crate) struct Site {
    /// The tract that is counted, and a span that covers both it and the repeat as it was found: a
    /// disease locus has its own borders.
    pub(crate) span: Span,
    pub(crate) tract: Span,
    /// Where the repeat starts. It belongs to the stretch that holds this.
    pub(crate) found_at: usize,
    /// The strand of the alleles.
    pub(crate) strand: Strand,
    pub(crate) locus: Locus,
    /// Whether only a sample has a repeat here.
    pub(crate) is_novel: bool,
    /// For each sample, an allele for each chromosome.
    pub(crate) genotypes: Vec<Vec<(CalledAllele, Change)>>,
}

/// Why a file has no calls in a stretch.
enum Absence {
    NoReads,
    Failed(String),
}

/// Bases of a record that lies on a contig of the samples.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub(crate) sequence: &'a Sequence,
    /// The contig, and the position on it of the record's first base.
    pub(crate) contig: &'a str,
    pub(crate) origin: usize,
    /// The part of the record to genotype.
    pub(crate) span: Span,
}

impl Stretch<'_> {
    fn in_record(&self, on_contig: Span) -> Span {
        Span::new(
            on_contig.start.saturating_sub(self.origin),
            on_contig.end.saturating_sub(self.origin),
        )
    }

    /// The bases of a span of the record, as far as they are at hand.
    fn bases(&self, span: Span) -> Sequence {
        let local = |at: usize| at.saturating_sub(self.sequence.offset);
        self.sequence.slice(Span::new(local(span.start), local(span.end)))
    }
}

impl Samples {
    /// The sites of `repeats` and of those that only a sample has, in order; and for each sample, why its
    /// file could not be read. What is wrong with one file does not hinder the others.
    pub(crate) fn sites(
        &self,
        stretch: Stretch,
        repeats: &[(Span, Vec<u8>)],
        diseases: &Catalog,
        progress: &Progress,
    ) -> Result<(Vec<Site>, Vec<Option<String>>)> {
        let Stretch { sequence, contig, origin, span } = stretch;
        let around = span.widened(MARGIN).shifted(origin);
        let listen = |file: &SampleReader| {
            let (mut signals, finder) = (Vec::new(), (Finder::new(NOVEL_GAIN), &self.options));
            let reference = Some((&sequence.letters[..], origin + sequence.offset));
            file.header.contig(contig).ok_or_else(|| file.lacks(contig))?;
            let has_reads =
                file.signals((contig, around), finder, reference, &mut signals, progress)?;
            Ok(has_reads.then_some(signals))
        };
        let (mut signals, mut absences) = (Vec::new(), Vec::new());
        for heard in self.files.par_iter().map(listen).collect::<Vec<Result<_>>>() {
            absences.push(match heard {
                Ok(Some(own)) => {
                    signals.extend(own);
                    None
                }
                Ok(None) => Some(Absence::NoReads),
                Err(error) => Some(failure(error)?),
            });
        }
        let fetch = &mut |on_contig: Span| {
            let mut bases = stretch.bases(stretch.in_record(on_contig));
            bases.offset += origin;
            Ok(bases)
        };
        let mut novel = candidates(signals, NOVEL_GAIN, fetch, &progress.silent())?;
        novel.retain(|it| it.is_novel && span.shifted(origin).contains(it.span.start));
        let known = repeats.iter().map(|(span, motif)| (span.shifted(origin), vec![motif.clone()]));
        let places: Vec<_> =
            known.chain(novel.into_iter().map(|it| (it.span, it.motifs))).collect();
        let loci = site::loci_of(contig, places.iter().cloned(), diseases);

        let call = |(file, absence): (&SampleReader, &mut Option<Absence>)| {
            let (wanted, path) =
                (if absence.is_none() { &loci[..] } else { &[] }, [file.path.clone()]);
            site::genotype(wanted, &path, &self.options, progress).or_else(|error| {
                *absence = Some(failure(error)?);
                Ok(Vec::new())
            })
        };
        let by_file = self.files.par_iter().zip(&mut absences).map(call);
        let mut by_file: Vec<_> =
            by_file.collect::<Result<Vec<_>>>()?.into_iter().map(Vec::into_iter).collect();
        let mut sites = Vec::new();
        for (index, (locus, (span, _))) in loci.into_iter().zip(places).enumerate() {
            let mut calls = Vec::new();
            for (file, own) in self.files.iter().zip(&mut by_file) {
                calls.extend(own.next().unwrap_or_default());
                calls.resize(file.samples.end, Call::default());
            }
            let is_novel = index >= repeats.len();
            if !is_novel || calls.iter().any(|call| site::is_expanded(call, &locus, NOVEL_GAIN)) {
                sites.push(Site::new(stretch, stretch.in_record(span), locus, is_novel, &calls));
            }
        }
        sites.order_by_key(|site| site.found_at);
        sites.dedup_by(|next, first| {
            let is_same = next.locus.name == first.locus.name;
            first.span = if is_same { first.span.hull(next.span) } else { first.span };
            is_same
        });
        let cause =
            |absence| if let Some(Absence::Failed(cause)) = absence { Some(cause) } else { None };
        let each = self
            .files
            .iter()
            .zip(absences)
            .flat_map(|(file, it)| vec![cause(it); file.samples.len()]);
        Ok((sites, each.collect()))
    }
}

fn failure(error: Error) -> Result<Absence> {
    match error {
        Error::Cancelled => Err(error),
        _ => Ok(Absence::Failed(error.to_string().replace('\n', "; "))),
    }
}

impl Site {
    fn new(stretch: Stretch, span: Span, locus: Locus, is_novel: bool, calls: &[Call]) -> Self {
        let called = calls.iter().filter(|call| !call.alleles.is_empty());
        let position = called.filter_map(|call| call.position.as_ref()).next();
        let tract = position.and_then(|it| it.region.span).map_or(span, |it| stretch.in_record(it));
        let reference = stretch.bases(tract).letters;
        let genotype = |call: &Call| {
            let chromosomes =
                call.alleles.iter().flat_map(|it| vec![it; it.dosage.unwrap_or(1).max(1)]);
            chromosomes.map(|it| (it.clone(), Change::of(it, call, &locus, &reference))).collect()
        };
        let genotypes = calls.iter().map(genotype).collect();
        let strand = position.map(|it| it.strand).unwrap_or_default();
        let found_at = span.start;
        let span = span.hull(tract).hull(Span::new(tract.start, tract.start + 1));
        Self { span, tract, strand, found_at, locus, is_novel, genotypes }
    }

    /// The bases that a sample's most changed allele gains or loses; `None` unless one surely differs.
    pub(crate) fn change(&self, sample: usize) -> Option<isize> {
        let changes = self.genotypes[sample].iter().filter_map(|allele| match allele.1 {
            Change::Bases(bases) => Some(bases),
            Change::Same | Change::Unknown => None,
        });
        changes.max_by_key(|bases| bases.abs())
    }

    /// The copies of an allele or, where only an inserted motif is counted, all its units.
    pub(crate) fn size(&self, allele: &CalledAllele) -> usize {
        if self.locus.rules.counting == Counting::Inserted {
            allele.count.size
        } else {
            allele.count.copies
        }
    }

    pub(crate) fn is_reference(&self, sample: usize) -> bool {
        let alleles = &self.genotypes[sample];
        !alleles.is_empty() && alleles.iter().all(|allele| allele.1 == Change::Same)
    }
}
