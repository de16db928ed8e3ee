//! How sure a call is: its quality, and the interval of each allele.

use super::allele::Note;
use super::assign::Chosen;
use super::candidates::{Candidate, Origin};
use super::evidence::Observation;
use super::likelihood::{Likelihood, PARAMETERS, is_gap};
use super::posterior::{Genotype, Posterior, with};
use crate::ordering::Order;

const BEST_QUALITY: f64 = 60.0;
const LOW_QUALITY: u8 = 10;
/// An allele is too long to span if fewer than this share of the reads that enter it come out.
const UNSPANNABLE: f64 = 0.25;
/// The chance that lies outside an interval at each end.
const TAIL: f64 = 0.025;
/// The reads set no upper limit if they are this likely, against their best, for the longest allele of all.
const OPEN: f64 = 0.05;
/// `ambiguous-mapping`: the mean chance that a read belongs elsewhere is over this.
const AMBIGUOUS: f64 = 0.15;

/// The bases of an allele: the likeliest number, and the ends of the 95% range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    pub(super) likely: usize,
    pub(super) low: usize,
    pub(super) high: usize,
    /// Whether `high` comes from the prior alone.
    pub(super) is_open: bool,
}

impl Lengths {
    /// The range that holds both the `shortest` and the `longest` copy of an allele.
    pub(super) fn of_both([shortest, longest]: [Self; 2]) -> Self {
        Self { likely: shortest.likely.midpoint(longest.likely), low: shortest.low, ..longest }
    }
}

pub(super) struct Certainty {
    pub(super) quality: u8,
    /// For each allele, those of its shortest and of its longest copy.
    pub(super) lengths: Vec<[Lengths; 2]>,
    is_mapping_ambiguous: bool,
}

impl Certainty {
    pub(super) fn of(alleles: &[Chosen], posterior: &Posterior, likelihood: &Likelihood) -> Self {
        let evidence = likelihood.evidence;
        let mut called: Genotype =
            alleles.iter().flat_map(|it| vec![it.candidate; it.dosage]).collect();
        called.sort_unstable();
        let mut right = chance_of(&called, posterior, likelihood);
        for chosen in alleles {
            // Reads that may be misplaced may all be so together, as those of a paralogue are.
            let misplaced =
                chosen.observations(evidence).map(|it| it.misplaced).fold(1.0, f64::min);
            right *= (1.0 - misplaced) * (-consensus_gaps(chosen, alleles, likelihood)).exp();
        }
        let misplaced = evidence.observations.iter().map(|it| it.misplaced * it.reads.len() as f64);
        Self {
            quality: (-10.0 * (1.0 - right).max(0.0).log10()).min(BEST_QUALITY) as u8,
            lengths: (0..alleles.len())
                .map(|it| lengths(it, alleles, &called, posterior, likelihood))
                .collect(),
            is_mapping_ambiguous: misplaced.sum::<f64>()
                > AMBIGUOUS * evidence.molecules.len() as f64,
        }
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = Note> {
        let notes = [
            (Note::LowQuality, self.quality < LOW_QUALITY),
            (Note::AmbiguousMapping, self.is_mapping_ambiguous),
        ];
        notes.into_iter().filter(|note| note.1).map(|note| note.0)
    }
}

/// The genotype that is likeliest to be right, of those that `show` can show, given that chance.
pub(super) fn likeliest(
    posterior: &Posterior,
    likelihood: &Likelihood,
    show: impl Fn(&Genotype, f64) -> Option<Vec<Chosen>>,
) -> Vec<Chosen> {
    let (mut best, mut tried, mut left) = ((-1.0, Vec::new()), Vec::<&Genotype>::new(), 1.0);
    for (genotype, chance) in &posterior.genotypes {
        if left < best.0 {
            break;
        }
        left -= chance;
        if tried.iter().any(|other| is_right(other, genotype, likelihood)) {
            continue;
        }
        let chance = chance_of(genotype, posterior, likelihood);
        if let Some(alleles) = show(genotype, chance) {
            tried.push(genotype);
            best = if chance > best.0 { (chance, alleles) } else { best };
        }
    }
    best.1
}

fn chance_of(called: &Genotype, posterior: &Posterior, likelihood: &Likelihood) -> f64 {
    posterior.genotypes.iter().filter(|it| is_right(called, &it.0, likelihood)).map(|it| it.1).sum()
}

/// Whether `called` counts as right where the sample has `truth`.
fn is_right(called: &Genotype, truth: &Genotype, likelihood: &Likelihood) -> bool {
    let all = &likelihood.candidates.all;
    let fits = |called: usize, truth: usize| match (&all[called], &all[truth]) {
        (a, b) if a.backbone().is_some() && b.backbone().is_some() => {
            a.length.abs_diff(b.length) <= b.tolerance()
        }
        (a, b @ Candidate { origin: Origin::Unspanned(motif), .. }) => {
            let library = likelihood.evidence.library;
            let is_too_long = library.is_none_or(|it| it.spanning_share(b.length) < UNSPANNABLE);
            let Origin::Unspanned(own) = a.origin else { return false };
            is_too_long && !likelihood.evidence.are_rivals(own, *motif)
        }
        (a, b) => a.origin == Origin::Deleted && b.origin == Origin::Deleted,
    };
    let count = |genotype: &Genotype, is_like: &dyn Fn(usize) -> bool| {
        genotype.iter().filter(|&&it| is_like(it)).count()
    };
    // Without a ploidy no dosage is stated.
    let has_dosage = |&own: &usize| {
        let found = count(truth, &|other| fits(own, other));
        found >= if likelihood.ploidy.is_some() { count(called, &|it| it == own) } else { 1 }
    };
    called.iter().all(has_dosage)
        && truth.iter().all(|&other| called.iter().any(|&own| fits(own, other)))
}

/// How many gaps of a part of a unit the consensus of an allele is expected to have: those that most of its reads share.
fn consensus_gaps(chosen: &Chosen, alleles: &[Chosen], likelihood: &Likelihood) -> f64 {
    let (all, evidence) = (&likelihood.candidates.all, likelihood.evidence);
    let own = &all[chosen.candidate];
    if own.backbone().is_none() || own.tolerance() > 0 || own.period == 1 {
        return 0.0;
    }
    let (mut reads, mut exact) = (0, 0);
    for allele in alleles.iter().filter(|it| all[it.candidate].backbone() == own.backbone()) {
        let is_exact =
            |it: &&Observation| it.tract().is_some_and(|it| evidence.tracts[it] == allele.bases);
        reads += allele.reads(evidence);
        exact +=
            allele.observations(evidence).filter(is_exact).map(|it| it.reads.len()).sum::<usize>();
    }
    let rate = likelihood.candidates.error_rate
        * PARAMETERS.gap_share[usize::from(evidence.library.is_some())];
    let agreeing = reads.div_ceil(2).max(exact);
    let chance: f64 =
        (0..agreeing).map(|it| rate * (reads - it) as f64 / (it + 1) as f64).product();
    own.length as f64 * chance
}

/// In each genotype, an allele has the length of the one that is nearest to it, and of any other
/// that its reads would pass for.
fn lengths(
    index: usize,
    alleles: &[Chosen],
    called: &Genotype,
    posterior: &Posterior,
    likelihood: &Likelihood,
) -> [Lengths; 2] {
    let all = &likelihood.candidates.all;
    let own = &all[alleles[index].candidate];
    let distance = |a: &Candidate, b: &Candidate| match a.is_unspanned() && a.origin == b.origin {
        true => 0.0,
        false => {
            ((a.length + 1) as f64 / (b.length + 1) as f64).ln().abs()
                + if a.origin == b.origin { 0.0 } else { 1e-9 }
        }
    };
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for (genotype, chance) in &posterior.genotypes {
        let seen = || genotype.iter().map(|&it| &all[it]).filter(|it| it.origin != Origin::Unseen);
        let passes = |it: &&Candidate| {
            let copies = [own.length, it.length].map(|length| length / own.period);
            let is_near = distance(own, it) == 0.0 || !is_gap(copies[0], copies[1]);
            is_near
                && alleles
                    .iter()
                    .all(|other| distance(own, it) <= distance(&all[other.candidate], it))
        };
        let nearest = seen().min_by(|a, b| distance(own, a).total_cmp(&distance(own, b)));
        let lengths = || seen().filter(passes).chain(nearest).map(|it| it.length);
        lows.extend(lengths().min().map(|length| (length, *chance)));
        highs.extend(lengths().max().map(|length| (length, *chance)));
    }
    let longest = all.iter().rposition(|it| it.origin == own.origin).filter(|_| own.is_unspanned());
    let is_open = longest.is_some_and(|longest| {
        let mut rest = called.clone();
        rest.remove(called.partition_point(|&it| it < alleles[index].candidate));
        let odds = likelihood.log_likelihood(&with(&rest, longest), posterior.setting)
            - likelihood.log_likelihood(called, posterior.setting);
        odds > OPEN.ln() || likelihood.evidence.library.is_some_and(|it| it.has_lost_mates())
    });
    let likeliest = posterior.genotypes.iter().find(|it| it.0.contains(&alleles[index].candidate));
    let copies = likeliest.into_iter().flat_map(|it| &it.0).map(|&it| &all[it]);
    let likely = copies.filter(|it| it.origin == own.origin).map(|it| it.length);
    let of_copy = |mut weighted: Vec<_>, likely: Option<usize>, is_open| Lengths {
        likely: likely.unwrap_or(own.length),
        low: quantile(&mut weighted, TAIL).unwrap_or(own.length),
        high: quantile(&mut weighted, 1.0 - TAIL).unwrap_or(own.length),
        is_open,
    };
    [of_copy(lows, likely.clone().min(), false), of_copy(highs, likely.max(), is_open)]
}

fn quantile(weighted: &mut [(usize, f64)], share: f64) -> Option<usize> {
    weighted.order_by_key(|it| it.0);
    let mut left = share * weighted.iter().map(|it| it.1).sum::<f64>();
    let reaches = |it: &&(usize, f64)| {
        left -= it.1;
        left <= 0.0
    };
    weighted.iter().find(reaches).map(|it| it.0)
}
