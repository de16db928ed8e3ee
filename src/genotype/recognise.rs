//! Naming the locus or the polyQ gene of a tract.

use std::sync::LazyLock;

use super::locate::{Gene, Place, Screen, Tie};
use super::{Excerpt, Read, Target};
use crate::Progress;
use crate::loci::{Catalog, Class, Locus};
use crate::ordering::Order;
use crate::seq::{Alphabet, Span, Strand, translate};

/// How far beyond a repeat its flanks are sought; the repeat may be only a part of the tract.
const MARGIN: usize = 600;
/// No tract of a known locus is longer, so satellites need no look.
const LONGEST_TRACT: usize = 60_000;
/// Both protein flanks together must fit this well, which keeps paralogues such as FOXP1 unnamed.
const MAX_MISFIT: usize = 75;
const MIN_GLUTAMINES: usize = 4;

/// The built-in loci that have flanks.
static FLANKED: LazyLock<(Vec<Target>, Screen)> = LazyLock::new(|| {
    let catalog = Catalog::builtin();
    let targets: Vec<_> =
        catalog.loci().iter().filter_map(|locus| Target::built_in(locus).ok()?).collect();
    let screen = Screen::new(targets.iter().map(Target::flanks));
    (targets, screen)
});

/// The tract of a known gene.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recognised {
    /// The gene's symbol.
    pub gene: String,
    /// The catalogue's entry, if the tract is a disease locus.
    pub locus: Option<Locus>,
    /// The strand that reads as the motif: for a polyQ tract, that which codes for glutamine.
    pub strand: Strand,
    /// The whole tract, from unit border to unit border.
    pub tract: Span,
    /// The copies by the convention of the locus: for HTT, the CAG before CAACAG.
    pub copies: usize,
    /// The most glutamines in a row; 0 at a locus that is no polyQ tract.
    pub polyq: usize,
    /// Its class, by its copies and its motifs.
    pub(crate) class: Option<Class>,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: Vec<(Vec<u8>, usize)>,
}

/// The polyQ gene whose tract is the repeat at `near`, told by the protein on both sides of it, in
/// DNA on either strand or in protein. The time does not depend on the length of `bases`.
///
/// ```
/// use repscope::repeats::loci::{Catalog, recognise};
/// use repscope::seq::{Alphabet, Span};
/// let protein = format!("MATLEKLMKAFESLKSF{}PPPPPPPPPPPQLPQPPPQAQPLL", "Q".repeat(44));
/// let catalog = Catalog::builtin();
/// let found = recognise(protein.as_bytes(), Alphabet::Protein, Span::new(17, 61), &catalog);
/// assert_eq!(found.map(|found| (found.gene, found.copies)), Some(("HTT".into(), 42)));
/// ```
pub fn recognise(
    bases: &[u8],
    alphabet: Alphabet,
    near: Span,
    catalog: &Catalog,
) -> Option<Recognised> {
    locus_near(bases, alphabet, near, catalog).filter(|found| found.polyq > 0)
}

/// The tracts of all polyQ genes in `bases`, in order; for each gene, the best one. Meant for
/// reads, genes and proteins: it passes over the residues once for each of the 11 genes.
pub fn polyq_tracts(bases: &[u8], alphabet: Alphabet, catalog: &Catalog) -> Vec<Recognised> {
    let mut found = loci_in(bases, alphabet, catalog);
    found.retain(|found| found.polyq > 0);
    found
}

/// As [`recognise`], for any built-in locus that has flanks.
pub(crate) fn locus_near(
    bases: &[u8],
    alphabet: Alphabet,
    near: Span,
    catalog: &Catalog,
) -> Option<Recognised> {
    let (target, place, window) = target_near(bases, alphabet, near, catalog)?;
    let found = describe(&target, &place, &bases[window.range()], alphabet)?;
    Some(Recognised { tract: found.tract.shifted(window.start), ..found })
}

/// As [`polyq_tracts`], for all built-in loci that have flanks.
pub(crate) fn loci_in(bases: &[u8], alphabet: Alphabet, catalog: &Catalog) -> Vec<Recognised> {
    let places = places(bases, alphabet, catalog).into_iter();
    let mut found: Vec<_> =
        places.filter_map(|(target, place)| describe(&target, &place, bases, alphabet)).collect();
    found.order_by_key(|found| found.tract);
    found
}

/// The target whose tract, whole or not, is the repeat at `near`; its place; and the window of
/// `bases` to which that place refers.
pub(super) fn target_near(
    bases: &[u8],
    alphabet: Alphabet,
    near: Span,
    catalog: &Catalog,
) -> Option<(Target, Place, Span)> {
    let all = Span::new(0, bases.len());
    let near =
        Some(near.intersect(all)).filter(|near| (1..=LONGEST_TRACT).contains(&near.len()))?;
    let is_near = |place: &Place, window: Span| {
        let tract = place.in_record(window.len()).shifted(window.start);
        tract.overlaps(near) && 2 * tract.intersect(near).len() >= tract.len().min(near.len())
    };
    // A compound expansion is several repeats, and its flanks may lie far from this one.
    [MARGIN, 20 * MARGIN].into_iter().find_map(|margin| {
        let window = near.widened(margin).intersect(all);
        let places = match margin == MARGIN {
            true => places(&bases[window.range()], alphabet, catalog),
            false => by_dna(&bases[window.range()], alphabet, catalog),
        };
        let places = places.into_iter().filter(|(_, place)| is_near(place, window));
        let is_cut = |place: &Place| {
            !place.is_whole
                && margin == MARGIN
                && window != all
                && place.unexplained(window.len()) < 10
        };
        let best = places
            .filter(|(_, place)| !is_cut(place))
            .min_by_key(|(_, place)| (!place.is_whole, place.misfit));
        best.map(|(target, place)| (target, place, window))
    })
}

/// Each locus by its DNA flanks or, failing those, by its protein.
fn places(bases: &[u8], alphabet: Alphabet, catalog: &Catalog) -> Vec<(Target, Place)> {
    let mut places = by_dna(bases, alphabet, catalog);
    for gene in Gene::all() {
        let known = places
            .iter()
            .position(|(target, _)| target.polyq_gene().is_some_and(|it| it.name == gene.name));
        if known.is_some_and(|index| places[index].1.is_whole) {
            continue;
        }
        let place = gene.locate(bases, alphabet, &Progress::default()).ok().flatten();
        let Some(place) =
            place.filter(|place| place.misfit <= MAX_MISFIT && (known.is_none() || place.is_whole))
        else {
            continue;
        };
        known.map(|index| places.remove(index));
        let target = match gene.locus(catalog).and_then(|locus| Target::built_in(locus).ok()?) {
            Some(target) => Ok(target),
            None => Target::gene(gene),
        };
        places.extend(target.map(|target| (target, place)));
    }
    places
}

fn by_dna(bases: &[u8], alphabet: Alphabet, catalog: &Catalog) -> Vec<(Target, Place)> {
    let place = |(index, window): (usize, Span)| {
        let built_in = &FLANKED.0[index];
        let place = built_in
            .flanks()?
            .search(&bases[window.range()], Tie::None, &Progress::default())
            .ok()??;
        // A user's entry for the locus has its own name and ranges.
        let known = &built_in.catalogued()?.known;
        let locus =
            catalog.loci().iter().find(|locus| locus.known.is_some() && locus.known == *known)?;
        Some((Target::built_in(locus).ok()??, place.widened(window, bases.len())))
    };
    let candidates =
        if alphabet == Alphabet::Dna { FLANKED.1.candidates(bases) } else { Vec::new() };
    candidates.into_iter().filter_map(place).collect()
}

fn describe(
    target: &Target,
    place: &Place,
    bases: &[u8],
    alphabet: Alphabet,
) -> Option<Recognised> {
    let model = target.model(alphabet);
    let read =
        Read::measure(Excerpt::new(String::new(), bases, alphabet, place, Strand::Forward), &model);
    let protein =
        if alphabet == Alphabet::Dna { translate(read.tract()) } else { read.tract().to_vec() };
    let glutamines = protein.split(|&residue| residue != b'Q').map(<[u8]>::len).max();
    let gene = target.polyq_gene();
    (place.is_whole && (gene.is_none() || read.count.units >= MIN_GLUTAMINES)).then(|| Recognised {
        gene: gene.map_or_else(|| target.name(), |gene| gene.name.to_owned()),
        locus: target.catalogued().cloned(),
        strand: place.strand,
        tract: read.excerpt.span,
        copies: read.count.copies,
        polyq: gene.and(glutamines).unwrap_or(0),
        class: read.class,
        makeup: read.structure.makeup(read.tract(), &model),
    })
}
