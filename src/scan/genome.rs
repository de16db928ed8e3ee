//! The search of a whole genome for repeats that are longer in some sample than in the reference.

use std::ops::Range;

use rayon::prelude::*;

use super::candidates::{REACH, candidates};
use super::samples::{SampleReader, Samples};
use super::signals::Finder;
use super::site;
use crate::genotype::source::{Call, LocusCalls, Survey};
use crate::loci::{Catalog, Locus};
use crate::ordering::Order;
use crate::seq::{Region, Sequence, Span, contig_order};
use crate::{Error, Progress, Result};

/// The gain in bases from which a repeat is reported, unless the user says otherwise.
pub(crate) const MIN_GAIN: usize = 100;
/// The genome is read in tiles of this length. Each is scanned by itself, so that neither threads nor
/// shards change a result.
const TILE: usize = 2_000_000;

/// A stretch of a contig.
#[derive(Clone, Debug)]
struct Tile {
    contig: String,
    span: Span,
}

pub(crate) struct Scan<'a> {
    samples: &'a Samples,
    diseases: Catalog,
    min_gain: usize,
    /// Those that were asked for; none for the whole genome.
    regions: Vec<Tile>,
    /// In the order in which a survey gives its loci, so that the rows of shards follow each other.
    tiles: Vec<Tile>,
}

impl<'a> Scan<'a> {
    /// Of the whole genome, or of `regions`. A place that is a disease locus of `catalog` is genotyped as that.
    pub(crate) fn new(
        samples: &'a Samples,
        regions: &[String],
        catalog: &Catalog,
        min_gain: usize,
    ) -> Result<Self> {
        let first = samples.files.first();
        let first = first.ok_or_else(|| Error::Usage("a scan needs a BAM or CRAM file".into()))?;
        check_genomes(samples, first)?;
        let (header, mut asked) = (&first.header, Vec::new());
        for text in regions {
            let region = Region::parse(text, |name| header.contig(name).is_some())?;
            let unknown = || region.unknown(header.contigs.iter().map(|it| it.0.as_str()));
            let (contig, length) =
                &header.contigs[header.contig(&region.name).ok_or_else(unknown)?];
            asked.push(Tile { contig: contig.clone(), span: region.span_within(*length)? });
        }
        let diseases = site::diseases(catalog);
        let mut scan = Self { samples, diseases, min_gain, regions: asked, tiles: Vec::new() };
        let mut contigs: Vec<_> = header.contigs.iter().collect();
        contigs.order_by_key(|it| contig_order(&it.0));
        for (contig, length) in contigs {
            let spans = (0..*length)
                .step_by(TILE)
                .map(|start| Span::new(start, (start + TILE).min(*length)));
            let tiles: Vec<_> = spans.filter_map(|span| scan.tile(contig, span)).collect();
            scan.tiles.extend(tiles);
        }
        Ok(scan)
    }

    /// The part of `span` in which a repeat of the regions may start.
    fn tile(&self, contig: &str, span: Span) -> Option<Tile> {
        let own = self.regions.iter().filter(|region| region.contig == contig);
        let parts = own
            .map(|it| Span::new(it.span.start.saturating_sub(REACH), it.span.end).intersect(span));
        let hull = parts.filter(|part| !part.is_empty()).reduce(Span::hull);
        let span = hull.or(self.regions.is_empty().then_some(span))?;
        Some(Tile { contig: contig.to_owned(), span })
    }

    /// Keeps the tiles that start in a share of all their bases.
    pub(crate) fn keep(&mut self, share_of: impl FnOnce(usize) -> Range<usize>) {
        let (share, mut passed) = (share_of(self.bases()), 0);
        self.tiles.retain(|tile| {
            passed += tile.span.len();
            share.contains(&(passed - tile.span.len()))
        });
    }

    fn bases(&self) -> usize {
        self.tiles.iter().map(|tile| tile.span.len()).sum()
    }

    /// The loci at which some reads show an expansion. Only their genotypes tell whether there is one.
    pub(crate) fn candidates(&self, progress: &Progress) -> Result<Catalog> {
        progress.begin("scan", self.bases() as u64);
        let scan = |tile: &Tile| {
            let found = self.candidates_in(tile, &progress.silent())?;
            progress.advance(tile.span.len() as u64).map(|()| found)
        };
        let found: Vec<_> =
            self.tiles.par_iter().with_max_len(1).map(scan).collect::<Result<_>>()?;
        Ok(Catalog::new(found.concat()))
    }

    /// Whether a candidate is to be reported, given the calls of all samples.
    pub(crate) fn is_expanded(&self, locus: &Locus, calls: &[Call]) -> bool {
        calls.iter().any(|call| site::is_expanded(call, locus, self.min_gain))
    }

    /// The candidates that are to be reported.
    pub(crate) fn expansions(&self, progress: &Progress) -> Result<Vec<Locus>> {
        let (catalog, mut found) = (self.candidates(progress)?, Vec::new());
        let survey = Survey::open(&self.samples.paths(), &catalog, &[], &self.samples.options)?;
        survey.run(progress, &mut |LocusCalls { locus, calls }| {
            let locus = &catalog.loci()[locus];
            found.extend(self.is_expanded(locus, &calls).then(|| locus.clone()));
            Ok(())
        })?;
        Ok(found)
    }

    fn candidates_in(
        &self,
        Tile { contig, span }: &Tile,
        progress: &Progress,
    ) -> Result<Vec<Locus>> {
        let Self { samples, min_gain, .. } = *self;
        let around = span.widened(REACH);
        let (mut signals, finder) = (Vec::new(), (Finder::new(min_gain), &samples.options));
        for file in &samples.files {
            file.signals((contig, around), finder, None, &mut signals, progress)?;
        }
        let mut is_checked = false;
        let fetch = &mut |span: Span| -> Result<Sequence> {
            let Some(given) = samples.given_reference(contig, span, progress)? else {
                return samples.rebuild(contig, span, progress);
            };
            for file in samples.files.iter().filter(|_| !is_checked) {
                let reference = Some((&given.letters[..], given.offset));
                file.signals((contig, span), finder, reference, &mut Vec::new(), progress)?;
            }
            is_checked = true;
            Ok(given)
        };
        let mut found = candidates(signals, min_gain, fetch, progress)?;
        found.retain(|it| span.contains(it.span.start) && self.is_asked(contig, it.span));
        let places = found.into_iter().map(|it| (it.span, it.motifs));
        let mut loci = site::loci_of(contig, places, &self.diseases);
        loci.dedup_by(|a, b| a.name == b.name);
        Ok(loci)
    }

    fn is_asked(&self, contig: &str, span: Span) -> bool {
        let holds = |it: &Tile| {
            it.contig == contig && (it.span.overlaps(span) || it.span.contains(span.start))
        };
        self.regions.is_empty() || self.regions.iter().any(holds)
    }
}

/// All files must be indexed and on one genome, and the reference must have some of its contigs.
fn check_genomes(samples: &Samples, first: &SampleReader) -> Result<()> {
    let (contigs, name) = (&first.header.contigs, first.path.display());
    if contigs.is_empty() {
        return Err(Error::Invalid(format!("{name} holds unaligned reads; align them first")));
    }
    for file in &samples.files {
        file.handle()?;
        let length = |contig: &str| Some(file.header.contigs[file.header.contig(contig)?].1);
        let mut shared = contigs.iter().filter_map(|it| Some(length(&it.0)? == it.1)).peekable();
        if shared.peek().is_none() || !shared.all(|is_same| is_same) {
            let other = file.path.display();
            return Err(Error::Invalid(format!(
                "{name} and {other} were aligned to different genomes; scan them one by one"
            )));
        }
    }
    let Some(reference) = &samples.reference else { return Ok(()) };
    for (name, _) in contigs {
        let start = Region { name: name.clone(), span: Some(Span::new(0, 1)) };
        if reference.fetch(&start, &Progress::default())?.is_some() {
            return Ok(());
        }
    }
    Err(Error::Invalid(first.is_not_of(reference.path())))
}
