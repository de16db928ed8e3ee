//! A set of loci, looked up by name.

use std::sync::{Arc, LazyLock};

use super::{Class, Counting, Gene, Locus, Range, hunter, is_same_repeat};
use crate::Error;
use crate::seq::bare_name;

const STRANGER: &str = include_str!("../../../data/stranger_catalog_grch38.json");

/// The stranger catalogue has no range of reduced penetrance, and calls up to 34 normal.
const HTT_RANGES: [Range; 4] = [
    Range { class: Class::Normal, min: 0, max: Some(26) },
    Range { class: Class::Intermediate, min: 27, max: Some(35) },
    Range { class: Class::ReducedPenetrance, min: 36, max: Some(39) },
    Range { class: Class::FullPenetrance, min: 40, max: None },
];

static BUILTIN: LazyLock<Catalog> = LazyLock::new(|| {
    let entries: Vec<serde_json::Value> =
        serde_json::from_str(STRANGER).expect("the built-in catalogue is JSON");
    let locus = |entry| {
        let mut locus = hunter::locus(entry, "stranger catalogue")
            .expect("the built-in catalogue is well formed");
        if locus.name == "HTT" {
            locus.ranges = HTT_RANGES.to_vec();
            locus.source = "clinical ranges, GeneReviews NBK1305".into();
        }
        // The catalogue's AARRG takes in AAAAG, the harmless motif, and would class GRCh38 itself
        // as pathogenic.
        if locus.name == "RFC1" {
            (locus.motif, locus.counting) = (b"AAGGG".to_vec(), Counting::Exact);
        }
        locus
    };
    Catalog::new(entries.iter().map(locus).collect())
});

/// Repeat loci with their motifs and ranges. Cloning is cheap.
///
/// ```
/// use repscope::repeats::loci::{Catalog, Class};
/// let catalog = Catalog::builtin();
/// assert_eq!(catalog.get("HTT").unwrap().classify(38), Some(Class::ReducedPenetrance));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    loci: Arc<Vec<Locus>>,
}

impl Catalog {
    pub(crate) fn new(loci: Vec<Locus>) -> Self {
        Self { loci: Arc::new(loci) }
    }

    /// The 51 disease loci of the stranger package, on GRCh38, with clinical ranges for HTT.
    pub fn builtin() -> Self {
        BUILTIN.clone()
    }

    /// Every locus.
    pub fn loci(&self) -> &[Locus] {
        &self.loci
    }

    /// The first locus whose name, or a part of it between underscores, is `name` in any case: HTT
    /// finds HD_HTT.
    pub fn get(&self, name: &str) -> Option<&Locus> {
        self.loci.iter().find(|locus| locus.answers_to(name))
    }

    /// Puts the loci of `other` in front of these. One that has no ranges takes them from the locus
    /// of the same motif and the same gene or place.
    pub fn merge(&mut self, other: Self) {
        let mut loci = Arc::unwrap_or_clone(other.loci);
        let with_ranges: Vec<_> =
            self.loci.iter().filter(|known| !known.ranges.is_empty()).collect();
        for locus in loci.iter_mut().filter(|locus| locus.ranges.is_empty()) {
            if let Some(&known) = with_ranges.iter().find(|known| describes(known, locus)) {
                let (name, regions) = (locus.name.clone(), locus.regions.clone());
                *locus = Locus { name, regions, ..known.clone() };
            }
        }
        loci.extend(self.loci.iter().cloned());
        self.loci = Arc::new(loci);
    }

    /// The error for a name that no locus has.
    pub(crate) fn unknown(&self, name: &str) -> Error {
        let wanted = name.to_uppercase();
        let distance = |locus: &&Locus| strsim::levenshtein(&locus.name.to_uppercase(), &wanted);
        let nearest = self.loci.iter().min_by_key(distance);
        let advice = nearest.map(|locus| format!("; the nearest name is {}", locus.name));
        Error::Usage(format!(
            "no locus is named {name}{}\n`repscope alleles --list` shows all, and --catalog adds yours",
            advice.unwrap_or_default()
        ))
    }
}

fn describes(known: &Locus, locus: &Locus) -> bool {
    let is_same_place = known.regions.first().zip(locus.regions.first()).is_some_and(|(a, b)| {
        a.span.zip(b.span).is_some_and(|(a, b)| a.overlaps(b))
            && bare_name(&a.name) == bare_name(&b.name)
    });
    let is_same_motif = || {
        let mut motifs = locus.other_motifs.iter().chain([&locus.motif]);
        motifs.any(|motif| is_same_repeat(motif, &known.motif))
            || Gene::of(known).is_some() && Gene::of(locus).is_some()
    };
    (is_same_place || locus.answers_to(&known.name)) && is_same_motif()
}
