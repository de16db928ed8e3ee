//! A repeat of the genome with the call of each sample, set against the reference.

use std::path::PathBuf;

use crate::genotype::source::{Call, LocusCalls, Options, Survey};
use crate::genotype::{CalledAllele, Kind, Note};
use crate::io::catalog::plain;
use crate::loci::{Catalog, Counting, Locus};
use crate::seq::{Span, on_strand};
use crate::{Progress, Result};

/// The disease loci of a catalogue, which are all that a repeat of the genome can turn out to be.
pub(crate) fn diseases(catalog: &Catalog) -> Catalog {
    Catalog::new(catalog.loci().iter().filter(|locus| locus.rules.is_disease).cloned().collect())
}

/// The catalogue whose own loci are `loci`.
pub(crate) fn catalog_with(loci: Vec<Locus>, diseases: &Catalog) -> Catalog {
    let all = Catalog::new(loci);
    let mut catalog = diseases.clone();
    catalog.merge(all);
    catalog
}

/// The repeats of a contig as a catalogue file would give them. One that is a disease locus takes its
/// name, borders and conventions.
pub(super) fn loci_of(
    contig: &str,
    repeats: impl Iterator<Item = (Span, Vec<Vec<u8>>)>,
    diseases: &Catalog,
) -> Vec<Locus> {
    // A repeat that the reference lacks is named by the base after which it is inserted.
    let name = |span: Span| span.is_empty().then(|| format!("{contig}:{}", span.start.max(1)));
    let locus = |(span, motifs)| plain(name(span).as_deref(), contig, span, motifs);
    let loci: Vec<_> = repeats.map(locus).collect();
    let count = loci.len();
    let mut loci = catalog_with(loci, diseases).loci()[..count].to_vec();
    for locus in loci.iter_mut().filter(|locus| locus.known.is_some()) {
        let named = diseases.loci().iter().find(|disease| disease.known == locus.known);
        locus.name = named.map_or(&locus.name, |disease| &disease.name).clone();
    }
    loci
}

/// The locus of one repeat, as [`loci_of`] gives it.
pub(crate) fn locus_of(contig: &str, span: Span, motif: &[u8], catalog: &Catalog) -> Locus {
    loci_of(contig, [(span, vec![motif.to_vec()])].into_iter(), &diseases(catalog)).remove(0)
}

/// For each of `loci`, the calls of the samples in `files`: the same as `repscope genotype` makes.
pub(super) fn genotype(
    loci: &[Locus],
    files: &[PathBuf],
    options: &Options,

    progress: &Progress,
) -> Result<Vec<Vec<Call>>> {
    let mut all = vec![Vec::new(); loci.len()];
    if !loci.is_empty() {
        let survey = Survey::open(files, &Catalog::new(loci.to_vec()), &[], options)?;

        survey.run(&progress.silent(), &mut |LocusCalls { locus, calls }| {
            all[locus] = calls;
            Ok(())
        })?;
    }
    Ok(all)
}

/// How one allele stands to the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Same,
    /// So many more bases, or fewer; none if only their sequence differs.
    Bases(isize),
    /// The reads do not tell.
    Unknown,
}

impl Change {
    /// `reference` holds the bases at the call's position, on the forward strand.
    pub(super) fn of(allele: &CalledAllele, call: &Call, locus: &Locus, reference: &[u8]) -> Self {
        let strand = call.position.as_ref().map(|it| it.strand).unwrap_or_default();
        let gain =
            |length: usize| Self::Bases(length.cast_signed() - reference.len().cast_signed());
        let is_doubted =
            [Note::LowQuality, Note::AmbiguousMapping].iter().any(|it| allele.notes.contains(it));
        // Doubt about the last unit of a long expansion is no doubt that it is one.
        let is_longer = allele.consensus.len() > reference.len();
        let doubt = allele.interval.map(|it| {
            if is_longer {
                allele.count.copies.saturating_sub(it.low)
            } else {
                it.high.map_or(usize::MAX, |high| high.saturating_sub(allele.count.copies))
            }
        });
        let margin = doubt.unwrap_or(0).saturating_add(2).saturating_mul(locus.motif.len());
        let is_near = allele.consensus.len().abs_diff(reference.len()) <= margin;
        match length_range(allele, locus) {
            [least, likely] if !allele.is_spanning && least > reference.len() => gain(likely),
            _ if !allele.is_spanning || is_doubted && is_near => Self::Unknown,
            _ if *on_strand(strand, &allele.consensus) == *reference => Self::Same,
            _ => gain(allele.consensus.len()),
        }
    }
}

/// The least and the likely bases of an allele.
fn length_range(allele: &CalledAllele, locus: &Locus) -> [usize; 2] {
    let of_copies = |copies: usize| {
        let unseen = copies.saturating_sub(allele.count.copies).saturating_mul(locus.motif.len());
        allele.consensus.len().saturating_add(unseen)
    };
    let least = allele.interval.map(|it| it.low).or(allele.estimate.map(|it| it.low));
    let least = of_copies(least.filter(|_| !allele.is_spanning).unwrap_or(0));
    [least, least.max(of_copies(allele.estimate.map_or(0, |it| it.copies)))]
}

/// Whether an allele is surely longer than the reference, and likely by `min_gain` bases of repeat.
pub(super) fn is_expanded(call: &Call, locus: &Locus, min_gain: usize) -> bool {
    let own = call.position.as_ref().and_then(|it| it.region.span).map_or(0, Span::len);
    call.alleles.iter().any(|allele| {
        let other = allele.structure.stretches.iter().filter(|it| it.kind == Kind::NonRepeat);
        let other: usize = other.map(|stretch| stretch.span.len()).sum();
        let [least, likely] = length_range(allele, locus);
        // Where only an inserted motif is counted, nothing estimates the length of a harmless allele.
        let is_open = locus.rules.counting == Counting::Inserted
            && !allele.is_spanning
            && allele.estimate.is_none();
        least > own
            && (is_open && least > own + other || likely >= (own + other).saturating_add(min_gain))
    })
}
