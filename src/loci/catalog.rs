//! A set of loci, looked up by name.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::{Locus, Rules, builtin};
use crate::Error;
use crate::ordering::Order;
use crate::seq::{Region, accepts_base, bare_name, reverse_complement};

static BUILTIN: LazyLock<Catalog> = LazyLock::new(|| Catalog::new(builtin::loci()));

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
    /// How many of the first loci were merged in.
    merged: usize,
}

impl Catalog {
    pub(crate) fn new(loci: Vec<Locus>) -> Self {
        Self { loci: Arc::new(loci), merged: 0 }
    }

    /// The 80 disease loci of STRchive, on GRCh38, GRCh37 and T2T.
    pub fn builtin() -> Self {
        BUILTIN.clone()
    }

    /// Every locus.
    pub fn loci(&self) -> &[Locus] {
        &self.loci
    }

    /// The loci that were merged in or, if there are none, all. They are the first of [`Self::loci`].
    pub(crate) fn own_loci(&self) -> &[Locus] {
        if self.merged == 0 { &self.loci } else { &self.loci[..self.merged] }
    }

    /// The first locus that has `name`, in any case, or else a name with it as a part between
    /// underscores: HTT finds HD_HTT. Loci that were merged in come first.
    pub fn get(&self, name: &str) -> Option<&Locus> {
        self.position(name).map(|index| &self.loci[index])
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        let among = |loci: &[Locus]| {
            let own = || loci.iter().position(|locus| locus.name.eq_ignore_ascii_case(name));
            let other = || loci.iter().position(|locus| locus.is_named(name));
            own().or_else(other).or_else(|| loci.iter().position(|locus| locus.answers_to(name)))
        };
        let (merged, rest) = self.loci.split_at(self.merged);
        among(merged).or_else(|| Some(self.merged + among(rest)?))
    }

    /// Puts the loci of `other` in front of these. One that is a disease locus here, by its motif
    /// and its gene or place, keeps its name and its ranges, and takes the rest from here.
    pub fn merge(&mut self, other: Self) {
        let mut loci = Arc::unwrap_or_clone(other.loci);
        let diseases = Diseases::of(&self.loci);
        for locus in &mut loci {
            if let Some(known) = diseases.counterpart(locus) {
                *locus = adopted(locus, known);
            }
        }
        self.merged += loci.len();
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

    /// If `name` is a gene with several loci, the sentence that says which one it stands for.
    pub(crate) fn choice(&self, name: &str) -> Option<String> {
        let taken = self.get(name).filter(|locus| !locus.name.eq_ignore_ascii_case(name))?;
        let is_other = |locus: &&Locus| locus.answers_to(name) && locus.known != taken.known;
        let others: Vec<_> = self.loci.iter().filter(is_other).map(|it| it.name.as_str()).collect();
        (!others.is_empty()).then(|| {
            format!("{name} is taken as {}; it also has {}", taken.name, others.join(", "))
        })
    }
}

/// The disease loci of a catalogue, the built-in ones first, since they know most.
struct Diseases<'a> {
    loci: Vec<&'a Locus>,
    by_name: HashMap<String, Vec<&'a Locus>>,
}

impl<'a> Diseases<'a> {
    fn of(loci: &'a [Locus]) -> Self {
        let mut loci: Vec<_> = loci.iter().filter(|locus| locus.rules.is_disease).collect();
        loci.order_by_key(|locus| locus.known.is_none());
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for &locus in &loci {
            for name in locus.names() {
                by_name.entry(name.to_ascii_uppercase()).or_default().push(locus);
            }
        }
        Self { loci, by_name }
    }

    /// The one that `entry` describes. Its place tells best, then its whole name, then a part.
    fn counterpart(&self, entry: &Locus) -> Option<&'a Locus> {
        let name = entry.name.to_ascii_uppercase();
        let names = [name.as_str()].into_iter().chain(name.split('_'));
        let named = names.filter_map(|name| self.by_name.get(name)).flatten();
        let named = named.filter(|known| !lies_beside(entry, known));
        let placed = self.loci.iter().filter(|known| shares_a_place(entry, known));
        placed.chain(named).copied().find(|known| shares_a_motif(entry, known))
    }
}

fn shares_a_place(entry: &Locus, known: &Locus) -> bool {
    known.regions.iter().any(|region| lies_at(entry, region))
}

fn lies_at(entry: &Locus, place: &Region) -> bool {
    entry.regions.iter().any(|region| {
        let (own, other) = (region.span.unwrap_or_default(), place.span.unwrap_or_default());
        own.overlaps(other)
            && 2 * own.intersect(other).len() >= own.len().min(other.len())
            && bare_name(&region.name) == bare_name(&place.name)
    })
}

/// Whether `entry` is another repeat of the same gene.
fn lies_beside(entry: &Locus, known: &Locus) -> bool {
    const GENE_BASES: usize = 100_000;
    let start = |region: &Region| region.span.unwrap_or_default().start;
    entry.regions.iter().any(|a| {
        known.regions.iter().any(|b| {
            start(a).abs_diff(start(b)) < GENE_BASES && bare_name(&a.name) == bare_name(&b.name)
        })
    })
}

pub(crate) fn shares_a_motif(entry: &Locus, known: &Locus) -> bool {
    entry.tract_motifs().any(|own| {
        let other_strand = reverse_complement(own);
        known.tract_motifs().any(|motif| is_like(own, motif) || is_like(&other_strand, motif))
    })
}

/// Whether two motifs can be one, in some rotation. Catalogues differ on a base of a long one.
fn is_like(a: &[u8], b: &[u8]) -> bool {
    let agree = |(&a, &b): (&u8, &u8)| a == b || accepts_base(a, b) || accepts_base(b, a);
    let differences =
        |at| a.iter().zip(b.iter().cycle().skip(at)).filter(|&pair| !agree(pair)).count();
    a.len() == b.len() && (0..b.len()).any(|at| differences(at) <= a.len() / 10)
}

fn adopted(entry: &Locus, known: &Locus) -> Locus {
    let ranges = entry.rules.ranges.completed_from(&known.rules.ranges);
    let placed = if shares_a_place(entry, known) { known } else { entry };
    let own_or_known =
        |own: &String, known: &String| if own.is_empty() { known } else { own }.clone();
    let places = known.regions.iter().zip(&known.mappings);
    let stated_on = places.filter(|(place, _)| lies_at(entry, place));
    Locus {
        name: entry.name.clone(),
        stated_on: stated_on.map(|(_, mapping)| mapping.assembly).collect(),
        motif: known.motif.clone(),
        disease: own_or_known(&entry.disease, &known.disease),
        source: own_or_known(&entry.source, &known.source),
        regions: placed.regions.clone(),
        mappings: placed.mappings.clone(),
        rules: Arc::new(Rules { ranges, ..Rules::clone(&known.rules) }),
        known: known.known.clone(),
    }
}
