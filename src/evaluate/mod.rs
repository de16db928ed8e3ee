//! The Monte Carlo study that judges duplication-aware alignment.
//!
//! It follows Freschi and Bogliolo, "A lossy compression technique enabling duplication-aware
//! sequence alignment" (2012). [`simulate`] evolves pairs of sequences whose true homology is
//! known; [`study`] scores each [`Method`] on many such populations.

mod metrics;
mod model;
mod simulator;
pub(crate) mod statistics;

use fastrand::Rng;
use rayon::prelude::*;

use crate::compare::edit;
pub use crate::compare::reduction::{Method, Reduction};
use crate::text::commas;
use crate::{Error, Progress, Result};
pub use metrics::Scores;
pub use model::Model;
pub use simulator::{Descendant, Lineage, simulate};

/// Experiments between two looks for a failure.
const BATCH: usize = 256;
/// The most experiments in one study.
const MAX_RUNS: usize = 1_000_000;

/// The most bases in the ancestors of one experiment: all against all is one large alignment.
const MAX_LETTERS: usize = edit::MAX_CELLS.isqrt() as usize;

/// What to study. The default is the paper's study, with every method.
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    /// The baseline.
    pub model: Model,
    /// Whether each experiment draws every parameter within 20% of the baseline.
    pub vary: bool,
    /// The number of experiments.
    pub runs: usize,
    /// Decides every random choice. A longer study begins with the experiments of a shorter one.
    pub seed: u64,
    /// The methods to score.
    pub methods: Vec<Method>,
}

impl Default for Params {
    fn default() -> Self {
        let methods = Method::all().collect();
        Self { model: Model::default(), vary: true, runs: 200, seed: 1, methods }
    }
}

/// One simulated population, and how the methods did on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Experiment {
    /// The parameters under which it evolved.
    pub model: Model,
    /// The scores, in the order of [`Params::methods`].
    pub scores: Vec<Scores>,
}

/// Runs the experiments in parallel. Each compares every query with every database entry, so it
/// takes time quadratic in both the number of ancestors and their length.
///
/// ```
/// use repscope::Progress;
/// use repscope::evaluate::{Model, Params, study};
///
/// let model = Model { ancestors: 10, epochs: 0, ..Model::default() };
/// let params = Params { model, runs: 1, methods: vec!["edit".parse()?], ..Params::default() };
/// assert_eq!(study(&params, &Progress::default())?[0].scores[0].significance, 1.0);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn study(params: &Params, progress: &Progress) -> Result<Vec<Experiment>> {
    validate(params)?;
    let mut rng = Rng::with_seed(params.seed);
    let seeds: Vec<_> = (0..params.runs).map(|_| rng.u64(..)).collect();
    progress.begin("experiments", (params.runs * params.methods.len()) as u64);
    let mut experiments = Vec::new();
    for batch in seeds.chunks(BATCH) {
        // Collecting into a `Result` would report whichever failure came first in time.
        let outcomes: Vec<_> = batch.par_iter().map(|&seed| run(params, seed, progress)).collect();
        for outcome in outcomes {
            experiments.push(outcome?);
        }
    }
    Ok(experiments)
}

fn validate(params: &Params) -> Result<()> {
    if !(1..=MAX_RUNS).contains(&params.runs) {
        return Err(Error::Usage(format!("--runs must be from 1 to {}", commas(MAX_RUNS))));
    }
    if params.model.ancestors < 2 {
        return Err(Error::Usage("a ranking needs at least 2 --ancestors".into()));
    }
    params.model.validate()?;
    let largest = if params.vary { params.model.largest() } else { params.model };
    largest.validate()?;
    if largest.ancestors * largest.length <= MAX_LETTERS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "ancestors of more than {} bases in all are too many to compare all against all; \
         lower --ancestors or --length",
        commas(MAX_LETTERS)
    )))
}

fn run(params: &Params, seed: u64, progress: &Progress) -> Result<Experiment> {
    let mut rng = Rng::with_seed(seed);
    let model = if params.vary { params.model.nearby(&mut rng) } else { params.model };
    let lineages = simulate(&model, rng.u64(..), &progress.silent())?;
    let mut scores = vec![Scores::default(); params.methods.len()];
    for reduction in Reduction::ALL {
        let mut wanted = params.methods.iter().zip(&mut scores).collect::<Vec<_>>();
        wanted.retain(|(method, _)| method.reduction == reduction);
        if wanted.is_empty() {
            continue;
        }
        let [raw, normalised] = metrics::score(&lineages, reduction, &progress.silent())?;
        for (method, scores) in wanted {
            *scores = if method.normalised { normalised } else { raw };
            progress.advance(1)?;
        }
    }
    Ok(Experiment { model, scores })
}
