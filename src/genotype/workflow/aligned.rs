//! One locus in the reads that are aligned around it.

use std::sync::Arc;

use super::place::{self, Candidate, LocalSequence};
use super::{LocusExcerpts, Options, Position, pileup};
use crate::genotype::Target;
use crate::genotype::evidence::gather::Gatherer;
use crate::genotype::locate::{Site, on_strand};
use crate::io::alignments::{AlignmentFile, Header, Reference, footprint};
use crate::loci::{Assembly, Locus};
use crate::seq::{AlignedRead, Region, Span, Strand};
use crate::{Progress, Result};

/// Reads are taken from this far around a tract: its clipped reads, and the mates of those inside it.
const REACH: usize = 1000;
/// No read spans more, and all the reads of a locus are held at once.
pub(super) const LONGEST_LOCUS: usize = 1_000_000;

/// A candidate on a contig of the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window<'a> {
    pub(super) candidate: Candidate<'a>,
    pub(super) contig: usize,
    pub(super) span: Span,
}

impl Window<'_> {
    pub(super) fn holds(&self, read: &AlignedRead) -> bool {
        footprint(read)
            .is_some_and(|(contig, span)| contig == self.contig && span.overlaps(self.span))
    }
}

/// `span` with all that its reads may align to.
pub(super) fn reach_of(span: Span) -> Span {
    Span::new(span.start.saturating_sub(REACH), span.end.saturating_add(REACH))
}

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

/// A locus, resolved against the genome of some reads.
#[derive(Clone)]
pub(super) struct Resolved {
    pub(super) target: Target,
    pub(super) position: Position,
    /// Which of its windows it lies in, and that window's span.
    pub(super) window: usize,
    reach: Span,
    site: Site,
}

impl Resolved {
    pub(super) fn gatherer<'a>(&'a self, genome: &Genome, progress: &'a Progress) -> Gatherer<'a> {
        let Self { ref target, site, reach: window, .. } = *self;
        Gatherer {
            target,
            site,
            window,
            keeps_duplicates: genome.options.keeps_duplicates,
            progress,
        }
    }
}

/// What is known of the genome to which a file's reads were aligned.
pub(super) struct Genome {
    pub(super) header: Arc<Header>,
    pub(super) assembly: Option<Assembly>,
    pub(super) reference: Option<Arc<Reference>>,
    pub(super) options: Options,
    /// Whether a locus that lacks its repeat is an error even if it has no ranges.
    pub(super) is_strict: bool,
    /// Whether it is worth working out the genome's bases from the reads.
    pub(super) wants_letters: bool,
    /// If there are any, only the loci in them are sought.
    pub(super) regions: Vec<(usize, Span)>,
}

impl Genome {
    pub(super) fn of(
        file: &AlignmentFile,
        reference: Option<Arc<Reference>>,
        options: &Options,
    ) -> Self {
        let header = Arc::clone(file.header());
        let assembly = Assembly::of(&header.contigs);
        Self {
            header,
            assembly,
            reference,
            options: options.clone(),
            is_strict: false,
            wants_letters: false,
            regions: Vec::new(),
        }
    }

    /// The places at which `locus` may lie.
    pub(super) fn windows<'a>(&self, locus: &'a Locus) -> Vec<Window<'a>> {
        let window = |candidate: Candidate<'a>| {
            let contig = self.header.contig(&candidate.region.name)?;
            let is_inside = candidate.span.end <= self.header.contigs[contig].1
                && candidate.span.len() <= LONGEST_LOCUS;
            let span = reach_of(candidate.span);
            let is_wanted = self.regions.is_empty()
                || self.regions.iter().any(|it| it.0 == contig && it.1.overlaps(span));
            (is_inside && is_wanted).then_some(Window { candidate, contig, span })
        };
        place::candidates(locus, self.assembly).into_iter().filter_map(window).collect()
    }

    /// Whether the reads are aligned to something that the catalogue does not know, or to nothing,
    /// so that only their flanks can tell.
    pub(super) fn is_foreign_to<'a>(&self, mut loci: impl Iterator<Item = &'a Locus>) -> bool {
        self.assembly.is_none() && loci.all(|locus| self.windows(locus).is_empty())
    }

    /// Where `locus` lies by the `reads` in its `windows`. If it does not, the error tells whether
    /// some other sequence was seen there.
    pub(super) fn resolve(
        &self,
        locus: &Locus,
        windows: &[Window],
        reads: &[Arc<AlignedRead>],
        progress: &Progress,
    ) -> Result<Result<Resolved, bool>> {
        let (mut found, mut near) = (Vec::new(), Vec::new());
        for (index, window) in windows.iter().enumerate() {
            let own: Vec<_> =
                reads.iter().map(|read| &**read).filter(|read| window.holds(read)).collect();
            if own.is_empty() {
                continue;
            }
            let genome = self.reference.as_deref();
            let around =
                genome.map(|genome| LocalSequence::of_genome(genome, &window.candidate, progress));
            let around = around
                .transpose()?
                .flatten()
                .filter(|it| it.letters.iter().any(|&base| base != b'N'));
            found.push((
                window.candidate,
                around.unwrap_or_else(|| pileup::vote(&own, &window.candidate, locus)),
            ));
            near.push((index, own));
        }
        let Some(placed) = place::place(locus, &found, self.is_strict, progress)? else {
            let is_seen = |(candidate, around): &(Candidate, LocalSequence)| {
                around
                    .letters
                    .get(candidate.span.start - around.offset)
                    .is_some_and(|&base| base != b'N')
            };
            return Ok(Err(found.iter().any(is_seen)));
        };
        let ((index, near), around) = (&near[placed.index], &found[placed.index].1);
        let window = &windows[*index];
        let mut position = self.position(locus, window, placed.span, placed.strand);
        if self.wants_letters {
            let padded = Span::new(placed.span.start.saturating_sub(1), placed.span.end);
            let from_tags = || near.iter().find_map(|read| read.reference_letters(padded));
            position.letters =
                around.reference_letters(placed.span).or(position.letters).or_else(from_tags);
        }
        let site = Site { contig: window.contig, span: placed.span, strand: placed.strand };
        Ok(Ok(Resolved {
            target: placed.target,
            position,
            window: *index,
            reach: window.span,
            site,
        }))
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
            Some(target) => super::search::among(target, reads, options, progress)?,
            None if locus.known.is_none() && is_seen => {
                return Err(place::lacking("the genome of these reads", locus));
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
        Some(self.position(
            locus,
            &window,
            window.candidate.span,
            window.candidate.strand.unwrap_or_default(),
        ))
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

    fn position(&self, locus: &Locus, window: &Window, span: Span, strand: Strand) -> Position {
        let region =
            Region { name: self.header.contigs[window.contig].0.clone(), span: Some(span) };
        let is_built_in =
            self.assembly == Some(Assembly::Grch38) && window.candidate.strand.is_some();
        Position { region, strand, letters: built_in_bases(locus, strand).filter(|_| is_built_in) }
    }
}

/// The tract of GRCh38 on its forward strand, after the base before it.
pub(super) fn built_in_bases(locus: &Locus, strand: Strand) -> Option<Vec<u8>> {
    let known = locus.known.as_ref()?;
    let letters = match strand {
        Strand::Forward => [&known.left[known.left.len() - 1..], known.tract].concat(),
        Strand::Reverse => [known.tract, &known.right[..1]].concat(),
    };
    Some(on_strand(strand, &letters.to_ascii_uppercase()).into_owned())
}
