//! The genome to which the reads of a file were aligned, and where a locus lies in it.

use std::sync::Arc;

use super::resolve::{self, LocalSequence, ResolvedLocus, Window};
use super::{LocusExcerpts, Options, Position, pileup, unaligned};
use crate::genotype::Target;
use crate::io::alignments::{AlignmentFile, Header, Reference, footprint};
use crate::loci::{Assembly, Locus};
use crate::seq::{AlignedRead, Region, Span, Strand};
use crate::{Progress, Result};

/// No read spans more, and all the reads of a locus are held at once.
pub(super) const LONGEST_LOCUS: usize = 1_000_000;

/// Gives `each` the reads at some places of an indexed file, each once.
pub(super) fn reads_at(
    file: &mut AlignmentFile,
    places: impl Iterator<Item = (usize, Span)>,
    each: &mut dyn FnMut(AlignedRead) -> Result<()>,
) -> Result<()> {
    let mut done = Vec::<(usize, Span)>::new();
    for (contig, span) in places {
        let had_it =
            |at: (usize, Span)| done.iter().any(|done| done.0 == at.0 && done.1.overlaps(at.1));
        file.query(contig, span, &mut |read| {
            if footprint(&read).is_some_and(had_it) { Ok(()) } else { each(read) }
        })?;
        done.push((contig, span));
    }
    Ok(())
}

pub(super) struct Genome {
    pub(super) header: Arc<Header>,
    pub(super) assembly: Option<Assembly>,
    reference: Option<Arc<Reference>>,
    /// Whether a locus that lacks its repeat is an error even if it has no ranges.
    pub(super) is_strict: bool,
    /// Whether it is worth working out the genome's bases from the reads.
    pub(super) wants_bases: bool,
    /// If there are any, only the loci in them are sought.
    pub(super) regions: Vec<(usize, Span)>,
}

impl Genome {
    pub(super) fn of(file: &AlignmentFile, reference: Option<Arc<Reference>>) -> Self {
        let (header, regions) = (Arc::clone(file.header()), Vec::new());
        let assembly = Assembly::of(&header.contigs);
        Self { header, assembly, reference, regions, is_strict: false, wants_bases: false }
    }

    /// The places at which `locus` may lie.
    pub(super) fn windows<'a>(&self, locus: &'a Locus) -> Vec<Window<'a>> {
        let on_contig = |window: Window<'a>| {
            let (contig, tract) = (self.header.contig(&window.region.name)?, window.tract);
            let is_inside =
                tract.end <= self.header.contigs[contig].1 && tract.len() <= LONGEST_LOCUS;
            let is_wanted = self.regions.is_empty()
                || self.regions.iter().any(|it| it.0 == contig && it.1.overlaps(window.reach()));
            (is_inside && is_wanted).then_some(Window { contig, ..window })
        };
        Window::all(locus, self.assembly).into_iter().filter_map(on_contig).collect()
    }

    /// Whether the reads are aligned to something that the catalogue does not know, or to nothing,
    /// so that only their flanks can tell.
    pub(super) fn lacks_all<'a>(&self, mut loci: impl Iterator<Item = &'a Locus>) -> bool {
        self.assembly.is_none() && loci.all(|locus| self.windows(locus).is_empty())
    }

    /// Where `locus` lies by the `reads` in its `windows`. If it does not, the error tells whether
    /// some other sequence was seen there.
    pub(super) fn resolve<'a>(
        &self,
        locus: &Locus,
        windows: &[Window<'a>],
        reads: &[Arc<AlignedRead>],
        progress: &Progress,
    ) -> Result<Result<ResolvedLocus<'a>, bool>> {
        let near =
            |window: Window<'a>| reads.iter().map(|it| &**it).filter(move |it| window.holds(it));
        let mut found = Vec::new();
        for &window in windows.iter().filter(|&&window| near(window).next().is_some()) {
            let fetched =
                self.reference.as_deref().map(|it| LocalSequence::of_genome(it, window, progress));
            let fetched = fetched.transpose()?.flatten();
            let known = fetched.filter(|it| it.bases.iter().any(|&base| base != b'N'));
            found
                .push(known.unwrap_or_else(|| pileup::vote(near(window).collect(), window, locus)));
        }
        let Some(mut resolved) = resolve::among(locus, &found, self.is_strict, progress)? else {
            let is_seen = |it: &LocalSequence| {
                it.bases.get(it.window.tract.start - it.offset).is_some_and(|&base| base != b'N')
            };
            return Ok(Err(found.iter().any(is_seen)));
        };
        let (window, tract) = (resolved.window, resolved.site.span);
        let mut position = self.position(locus, window, tract, resolved.site.strand);
        if self.wants_bases {
            let padded = Span::new(tract.start.saturating_sub(1), tract.end);
            let from_tags = || near(window).find_map(|read| read.reference_bases(padded));
            position.bases = resolved.position.bases.or(position.bases).or_else(from_tags);
        }
        resolved.position = position;
        Ok(Ok(resolved))
    }

    /// No read lies at the locus, or what `is_seen` there is not its repeat.
    pub(super) fn unplaced(
        &self,
        locus: &Locus,
        is_seen: bool,
        reads: &[Arc<AlignedRead>],
        options: &Options,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let mut observed = match Target::built_in(locus)? {
            Some(target) => unaligned::among(target, reads, options, progress)?,
            None if locus.known.is_none() && is_seen => {
                return Err(resolve::lacking("the genome of these reads", locus));
            }
            None => LocusExcerpts::new(Target::cut_locus(locus)?),
        };
        // A read that is all repeat may come from any such repeat.
        observed.excerpts.retain(|excerpt| excerpt.is_tied);
        Ok(self.at(observed, self.first_position(locus), options))
    }

    /// Where `locus` is taken to lie if no read tells.
    pub(super) fn first_position(&self, locus: &Locus) -> Option<Position> {
        let window = *self.windows(locus).first()?;
        Some(self.position(locus, window, window.tract, window.strand.unwrap_or_default()))
    }

    pub(super) fn at(
        &self,
        observed: LocusExcerpts,
        position: Option<Position>,
        options: &Options,
    ) -> LocusExcerpts {
        let ploidy = options.ploidy_at(position.as_ref().map(|it| &it.region), self.assembly);
        LocusExcerpts { position, ploidy, is_aligned: true, ..observed }
    }

    fn position(&self, locus: &Locus, window: Window, span: Span, strand: Strand) -> Position {
        let name = self.header.contigs[window.contig].0.clone();
        let is_built_in = self.assembly == Some(Assembly::Grch38) && window.strand.is_some();
        let bases = locus.known.as_ref().filter(|_| is_built_in).map(|it| it.padded_tract(strand));
        Position { region: Region { name, span: Some(span) }, strand, bases }
    }
}
