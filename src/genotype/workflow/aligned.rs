//! One locus in the reads that are aligned around it.

use std::sync::Arc;

use super::gather::{Elsewhere, Gathering};
use super::place::{self, Candidate, Surroundings};
use super::{Observed, Options, Position};
use crate::genotype::Target;
use crate::genotype::locate::{Site, on_strand, pieces};
use crate::io::alignments::{AlignmentFile, Header, Reference};
use crate::loci::{Assembly, Locus};
use crate::seq::{AlignedRead, Region, Span, Strand};
use crate::{Progress, Result};

/// Reads are taken from this far around a tract: its clipped reads, and the mates of those inside it.
const REACH: usize = 1000;
/// About this many reads vote on the letters of the genome.
const VOTERS: usize = 400;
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

/// Where a read is filed: its alignment, or the position of its mate if it has none.
pub(super) fn footprint(read: &AlignedRead) -> Option<(usize, Span)> {
    let (contig, start) = read.position?;
    Some((
        contig,
        Span::new(start, read.placement.as_ref().map_or(0, |it| it.span.end).max(start + 1)),
    ))
}

/// The reads at some places of an indexed file, each once.
pub(super) fn reads_at(
    file: &mut AlignmentFile,
    places: impl Iterator<Item = (usize, Span)>,
) -> Result<Vec<AlignedRead>> {
    let (mut reads, mut done) = (Vec::new(), Vec::<(usize, Span)>::new());
    for (contig, span) in places {
        file.query(contig, span, &mut |read| {
            let had_it =
                |at: (usize, Span)| done.iter().any(|done| done.0 == at.0 && done.1.overlaps(at.1));
            if !footprint(&read).is_some_and(had_it) {
                reads.push(read);
            }
            Ok(())
        })?;
        done.push((contig, span));
    }
    Ok(reads)
}

/// What is known of the genome to which a file's reads were aligned.
pub(super) struct Genome {
    pub(super) header: Arc<Header>,
    pub(super) assembly: Option<Assembly>,
    pub(super) reference: Option<Arc<Reference>>,
    pub(super) options: Options,
    /// Whether a locus that lacks its repeat is an error even if it has no ranges.
    pub(super) is_strict: bool,
    /// Whether it is worth working out the genome's letters from the reads.
    pub(super) wants_letters: bool,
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
        }
    }

    /// The places at which `locus` may lie.
    pub(super) fn windows<'a>(&self, locus: &'a Locus) -> Vec<Window<'a>> {
        let window = |candidate: Candidate<'a>| {
            let contig = self.header.contig(&candidate.region.name)?;
            let is_inside = candidate.span.end <= self.header.contigs[contig].1
                && candidate.span.len() <= LONGEST_LOCUS;
            is_inside.then_some(Window { candidate, contig, span: reach_of(candidate.span) })
        };
        place::candidates(locus, self.assembly).into_iter().filter_map(window).collect()
    }

    /// Whether the reads are aligned to something that the catalogue does not know, or to nothing,
    /// so that only their flanks can tell.
    pub(super) fn is_foreign_to<'a>(&self, mut loci: impl Iterator<Item = &'a Locus>) -> bool {
        self.assembly.is_none() && loci.all(|locus| self.windows(locus).is_empty())
    }

    /// `reads` hold all that lie in `windows`, in the order of the file.
    pub(super) fn observe(
        &self,
        locus: &Locus,
        windows: &[Window],
        reads: &[&AlignedRead],
        elsewhere: Elsewhere,
        progress: &Progress,
    ) -> Result<Observed> {
        let (mut found, mut near) = (Vec::new(), Vec::new());
        for window in windows {
            let own: Vec<_> = reads.iter().copied().filter(|read| window.holds(read)).collect();
            if own.is_empty() {
                continue;
            }
            let genome = self.reference.as_deref();
            let around =
                genome.map(|genome| Surroundings::of_genome(genome, &window.candidate, progress));
            let around = around
                .transpose()?
                .flatten()
                .filter(|it| it.letters.iter().any(|&letter| letter != b'N'));
            found.push((window.candidate, around.unwrap_or_else(|| vote(&own, &window.candidate))));
            near.push((window, own));
        }
        let Some(placed) = place::place(locus, &found, self.is_strict, progress)? else {
            return self.unplaced(locus, &found, reads, progress);
        };
        let ((window, near), around) = (&near[placed.index], &found[placed.index].1);
        let site = Site { contig: window.contig, span: placed.span, strand: placed.strand };
        let mut observed = Observed::new(placed.target);
        let gathering = Gathering {
            site,
            window: window.span,
            keeps_duplicates: self.options.keeps_duplicates,
            progress,
        };
        gathering.fill(&mut observed, near, elsewhere)?;
        let mut position = self.position(locus, window, placed.span, placed.strand);
        if self.wants_letters {
            let padded = Span::new(placed.span.start.saturating_sub(1), placed.span.end);
            let from_tags = || near.iter().find_map(|read| read.reference_letters(padded));
            position.letters =
                around.reference_letters(placed.span).or(position.letters).or_else(from_tags);
        }
        Ok(self.at(observed, Some(position)))
    }

    /// No read lies at the locus, or what lies there is not its repeat.
    fn unplaced(
        &self,
        locus: &Locus,
        found: &[(Candidate, Surroundings)],
        reads: &[&AlignedRead],
        progress: &Progress,
    ) -> Result<Observed> {
        let is_seen = |(candidate, around): &(Candidate, Surroundings)| {
            around
                .letters
                .get(candidate.span.start - around.offset)
                .is_some_and(|&letter| letter != b'N')
        };
        let mut observed = match Target::built_in(locus)? {
            Some(target) => super::search::among(target, reads, &self.options, progress)?,
            None if locus.known.is_none() && found.iter().any(is_seen) => {
                return Err(place::lacking("the genome of these reads", locus));
            }
            None => Observed::new(Target::cut_locus(locus)?),
        };
        // A read that is all repeat may come from any such repeat.
        observed.excerpts.retain(|excerpt| excerpt.is_tied);
        Ok(self.at(observed, self.first_position(locus)))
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

    fn at(&self, observed: Observed, position: Option<Position>) -> Observed {
        let ploidy = self.options.ploidy_at(position.as_ref().map(|it| &it.region), self.assembly);
        Observed { position, ploidy, is_aligned: true, ..observed }
    }

    fn position(&self, locus: &Locus, window: &Window, span: Span, strand: Strand) -> Position {
        let region =
            Region { name: self.header.contigs[window.contig].0.clone(), span: Some(span) };
        let is_built_in =
            self.assembly == Some(Assembly::Grch38) && window.candidate.strand.is_some();
        Position {
            region,
            strand,
            letters: built_in_letters(locus, strand).filter(|_| is_built_in),
        }
    }
}

/// The tract of GRCh38 on its forward strand, after the letter before it.
pub(super) fn built_in_letters(locus: &Locus, strand: Strand) -> Option<Vec<u8>> {
    let known = locus.known.as_ref()?;
    let letters = match strand {
        Strand::Forward => [&known.left[known.left.len() - 1..], known.tract].concat(),
        Strand::Reverse => [known.tract, &known.right[..1]].concat(),
    };
    Some(on_strand(strand, &letters.to_ascii_uppercase()).into_owned())
}

/// The letter that most reads have at each position around `candidate`.
fn vote(reads: &[&AlignedRead], candidate: &Candidate) -> Surroundings {
    const BASES: &[u8; 4] = b"ACTG";
    let span = Surroundings::span_for(candidate);
    let mut votes = vec![[0u16; 4]; span.len()];
    for read in reads.iter().step_by(reads.len().div_ceil(VOTERS)) {
        for piece in pieces(read, span).unwrap_or_default() {
            let part = piece.contig.intersect(span);
            if !part.is_empty() {
                let letters =
                    &read.letters[piece.read + part.start - piece.contig.start..][..part.len()];
                for (votes, &letter) in votes[part.start - span.start..].iter_mut().zip(letters) {
                    votes[usize::from(letter >> 1 & 3)] += u16::from(letter != b'N');
                }
            }
        }
    }
    let winner = |votes: &[u16; 4]| {
        let best = (0..4).max_by_key(|&base| votes[base]).filter(|&base| votes[base] > 0);
        best.map_or(b'N', |base| BASES[base])
    };
    Surroundings {
        letters: votes.iter().map(winner).collect(),
        offset: span.start,
        is_genome: false,
    }
}
