//! Finding loci by their flanks alone, in records that have no alignment to go by.

use std::borrow::Borrow;

use rayon::prelude::*;

use super::gather::is_skipped;
use super::{LocusExcerpts, Options, Position, resolve};
use crate::genotype::locate::{Place, Screen};
use crate::genotype::{Excerpt, Target};
use crate::io::alignments::Reference;
use crate::loci::{Assembly, Locus};
use crate::seq::{AlignedRead, Alphabet, Duplex, Sequence, Span, Strand};
use crate::{Progress, Result};

/// Records are gathered up to these limits, so that every core has work.
const BATCH_BASES: usize = 1 << 22;
const BATCH_RECORDS: usize = 1 << 13;
/// Up to this many targets are each sought in every record.
const UNSCREENED: usize = 4;

pub(super) trait Record: Send + Sync {
    fn bases(&self) -> &[u8];
    fn alphabet(&self) -> Alphabet;
    fn excerpt(&self, place: &Place, motif_strand: Strand) -> Excerpt;
}

/// A sequence with its number.
impl<S: Borrow<Sequence> + Send + Sync> Record for (usize, S) {
    fn bases(&self) -> &[u8] {
        &self.1.borrow().letters
    }

    fn alphabet(&self) -> Alphabet {
        self.1.borrow().alphabet
    }

    fn excerpt(&self, place: &Place, motif_strand: Strand) -> Excerpt {
        let Sequence { name, description, letters: bases, alphabet, offset } = self.1.borrow();
        let excerpt = Excerpt::new(name.clone(), bases, *alphabet, place, motif_strand);
        let duplex = Duplex::in_header(description);
        let description = if *alphabet == Alphabet::Protein { description } else { "" }.to_owned();
        Excerpt {
            description,
            duplex,
            record: Some(self.0),
            span: excerpt.span.shifted(*offset),
            ..excerpt
        }
    }
}

impl Record for AlignedRead {
    fn bases(&self) -> &[u8] {
        &self.bases
    }

    fn alphabet(&self) -> Alphabet {
        Alphabet::Dna
    }

    fn excerpt(&self, place: &Place, motif_strand: Strand) -> Excerpt {
        Excerpt::of_aligned(self, place, motif_strand)
    }
}

/// A locus by the flanks that `genome` has, or else by the built-in ones; `None` if there are neither.
pub(super) fn prepare(
    locus: &Locus,
    genome: Option<&Reference>,
    options: &Options,
    is_strict: bool,
    progress: &Progress,
) -> Result<Option<LocusExcerpts>> {
    let found = genome.map(|genome| resolve::in_genome(locus, genome, is_strict, progress));
    let (target, position, assembly, remark) = match found.transpose()?.flatten() {
        Some(it) => (it.target, Some(it.position), it.window.assembly, None),
        None => {
            let path = genome.map(|genome| genome.path().display());
            let Some(target) = Target::built_in(locus)? else {
                return path.map_or(Ok(None), |path| Err(resolve::lacking(path, locus)));
            };
            let used = "so the built-in flanks of GRCh38 are used";
            let remark = path.map(|path| format!("{path} does not have {}, {used}", locus.name));
            (target, catalogued_position(locus), Some(Assembly::Grch38), remark)
        }
    };
    let (ploidy, remarks) =
        (options.ploidy_at(locus.regions.first(), assembly), Vec::from_iter(remark));
    Ok(Some(LocusExcerpts { position, ploidy, remarks, ..LocusExcerpts::new(target) }))
}

/// The first place that the catalogue gives.
pub(super) fn catalogued_position(locus: &Locus) -> Option<Position> {
    let strand = locus.mappings.first().and_then(|mapping| mapping.strand);
    let bases = locus.known.as_ref().zip(strand).map(|(it, strand)| it.padded_tract(strand));
    Some(Position {
        region: locus.regions.first()?.clone(),
        strand: strand.unwrap_or_default(),
        bases,
    })
}

/// Takes records one at a time, and adds what they hold to each of some loci.
pub(super) struct Search<'a, R> {
    loci: Vec<LocusExcerpts>,
    screen: Option<Screen>,
    batch: Vec<R>,
    bases: usize,
    records: usize,
    skipped: usize,
    progress: &'a Progress,
}

impl<'a, R: Record> Search<'a, R> {
    pub(super) fn new(loci: Vec<LocusExcerpts>, progress: &'a Progress) -> Self {
        let screen = (loci.len() > UNSCREENED)
            .then(|| Screen::new(loci.iter().map(|it| it.target.flanks())));
        Self { loci, screen, batch: Vec::new(), bases: 0, records: 0, skipped: 0, progress }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.loci.is_empty()
    }

    pub(super) fn push(&mut self, record: R) -> Result<()> {
        self.bases += record.bases().len();
        self.batch.push(record);
        if self.bases >= BATCH_BASES || self.batch.len() >= BATCH_RECORDS {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let found = self
            .batch
            .par_iter()
            .map(|record| self.excerpts(record))
            .collect::<Result<Vec<_>>>()?;
        for (locus, excerpt) in found.into_iter().flatten() {
            self.loci[locus].excerpts.push(excerpt);
        }
        self.records += self.batch.len();
        self.batch.clear();
        self.bases = 0;
        self.progress.check()
    }

    fn excerpts(&self, record: &R) -> Result<Vec<(usize, Excerpt)>> {
        let (bases, alphabet) = (record.bases(), record.alphabet());
        let candidates = match &self.screen {
            Some(screen) if alphabet == Alphabet::Dna => screen.candidates(bases),
            _ => (0..self.loci.len()).map(|locus| (locus, Span::new(0, bases.len()))).collect(),
        };
        let mut found = Vec::new();
        for (locus, window) in candidates {
            let LocusExcerpts { target, position, .. } = &self.loci[locus];
            let strand =
                position.as_ref().map_or(target.motif_strand(), |position| position.strand);
            let place = target.locate(&bases[window.range()], alphabet, self.progress)?;
            found.extend(
                place.map(|place| {
                    (locus, record.excerpt(&place.widened(window, bases.len()), strand))
                }),
            );
        }
        Ok(found)
    }

    pub(super) fn finish(mut self) -> Result<Vec<LocusExcerpts>> {
        self.flush()?;
        for locus in &mut self.loci {
            locus.records += self.records;
            locus.skipped += self.skipped;
        }
        Ok(self.loci)
    }
}

impl Search<'_, AlignedRead> {
    /// Takes each read once and whole.
    pub(super) fn push_read(&mut self, read: AlignedRead, options: &Options) -> Result<()> {
        match (read.flags.is_supplementary(), is_skipped(&read, options.keeps_duplicates)) {
            (false, false) => return self.push(read),
            (false, true) => self.skipped += 1,
            (true, _) => {}
        }
        Ok(())
    }
}

/// `target` in some reads, whatever their alignments say.
pub(super) fn among(
    target: Target,
    reads: &[std::sync::Arc<AlignedRead>],
    options: &Options,
    progress: &Progress,
) -> Result<LocusExcerpts> {
    let mut search = Search::new(vec![LocusExcerpts::new(target)], progress);
    reads.iter().try_for_each(|read| search.push_read(AlignedRead::clone(read), options))?;
    Ok(search.finish()?.remove(0))
}

impl LocusExcerpts {
    /// Adds the tract in each of `records`.
    pub(crate) fn search(
        self,
        records: impl Iterator<Item = Result<Sequence>>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut search = Search::new(vec![self], progress);
        records.enumerate().try_for_each(|(index, record)| search.push((index, record?)))?;
        Ok(search.finish()?.remove(0))
    }
}
