//! Naming the gene of a polyQ tract.

use super::polyq::longest_glutamine_run;
use super::{Catalog, Gene, Locus, Place};
use crate::Progress;
use crate::seq::{Alphabet, Span, Strand, translate};

/// How far beyond a repeat its flanks are sought; the repeat may be only a part of the tract.
const MARGIN: usize = 600;
/// No polyQ tract comes near this length, so satellites need no look.
const LONGEST_TRACT: usize = 30_000;
/// Both flanks together must fit this well, which keeps paralogues such as FOXP1 unnamed.
const MAX_MISFIT: usize = 75;
const MIN_GLUTAMINES: usize = 4;

/// The polyQ tract of a known gene.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recognised {
    /// The gene's symbol.
    pub gene: String,
    /// The catalogue's entry, if the tract is a disease locus.
    pub locus: Option<Locus>,
    /// The strand that codes for glutamine.
    pub strand: Strand,
    /// The whole tract, from codon border to codon border.
    pub tract: Span,
    /// The copies by the convention of the locus: for HTT, the CAG before CAACAG.
    pub copies: usize,
    /// The most glutamines in a row.
    pub polyq: usize,
}

/// The polyQ gene whose tract is the repeat at `near`, told by the protein on both sides of it, in
/// DNA on either strand or in protein. The time does not depend on the length of `letters`.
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
    letters: &[u8],
    alphabet: Alphabet,
    near: Span,
    catalog: &Catalog,
) -> Option<Recognised> {
    let (gene, place, window) = Gene::near(letters, alphabet, near)?;
    let mut found = describe(gene, &place, &letters[window.range()], alphabet, catalog)?;
    found.tract = found.tract.shifted(window.start);
    Some(found)
}

/// The tracts of all polyQ genes in `letters`, in order; for each gene, the best one. Meant for
/// reads, genes and proteins: it passes over the letters once for each of the 11 genes.
pub fn polyq_tracts(letters: &[u8], alphabet: Alphabet, catalog: &Catalog) -> Vec<Recognised> {
    let mut found: Vec<_> = places(letters, alphabet)
        .filter_map(|(gene, place)| describe(gene, &place, letters, alphabet, catalog))
        .collect();
    found.sort_by_key(|found| found.tract);
    found
}

impl Gene {
    /// The gene whose tract, whole or not, is the repeat at `near`; its place; and the window of
    /// `letters` to which that place refers.
    pub(crate) fn near(
        letters: &[u8],
        alphabet: Alphabet,
        near: Span,
    ) -> Option<(&'static Self, Place, Span)> {
        let all = Span::new(0, letters.len());
        let near =
            Some(near.intersect(all)).filter(|near| (1..=LONGEST_TRACT).contains(&near.len()))?;
        let window = Span::new(near.start.saturating_sub(MARGIN), near.end + MARGIN).intersect(all);
        let is_near = |place: &Place| {
            let tract = place.in_record(window.len()).shifted(window.start);
            tract.overlaps(near) && 2 * tract.intersect(near).len() >= tract.len().min(near.len())
        };
        places(&letters[window.range()], alphabet)
            .filter(|(_, place)| is_near(place))
            .min_by_key(|(_, place)| (!place.is_whole, place.misfit))
            .map(|(gene, place)| (gene, place, window))
    }
}

fn places(letters: &[u8], alphabet: Alphabet) -> impl Iterator<Item = (&'static Gene, Place)> {
    let progress = Progress::default();
    Gene::all().iter().filter_map(move |gene| {
        let place = gene.locate(letters, alphabet, &progress).ok()??;
        (place.misfit <= MAX_MISFIT).then_some((gene, place))
    })
}

fn describe(
    gene: &Gene,
    place: &Place,
    letters: &[u8],
    alphabet: Alphabet,
    catalog: &Catalog,
) -> Option<Recognised> {
    let tract = place.tract(letters);
    let (units, protein) = match alphabet {
        Alphabet::Dna => ((tract.len() + 1) / 3, translate(&tract)),
        Alphabet::Protein => (tract.len(), tract.to_vec()),
    };
    (place.is_whole && units >= MIN_GLUTAMINES).then(|| Recognised {
        gene: gene.name.to_owned(),
        locus: gene.locus(catalog).cloned(),
        strand: place.strand,
        tract: place.in_record(letters.len()),
        copies: units.saturating_sub(gene.counting().uncounted(&tract, alphabet, true)),
        polyq: longest_glutamine_run(&protein).len(),
    })
}
