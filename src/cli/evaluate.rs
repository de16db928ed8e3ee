//! `repscope evaluate`.

use super::bar;
use super::output::TableArgs;
use super::simulate::ModelArgs;
use crate::Result;
use crate::evaluate::statistics::{correlation, deviation, mean, signed_rank_log10_p};
use crate::evaluate::{Experiment, Method, Params, study};
use crate::io::{Cell, Table};

/// Score edit distance, repeat masking and repeat collapsing on simulated evolution
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope evaluate --baseline --runs 3")]
pub(super) struct Args {
    /// The number of experiments
    #[arg(long, value_name = "N", default_value_t = Params::default().runs)]
    runs: usize,

    /// The random seed
    #[arg(long, value_name = "N", default_value_t = Params::default().seed)]
    seed: u64,

    /// Keep the parameters as given, instead of drawing each within 20% for every experiment
    #[arg(long)]
    baseline: bool,

    /// Any of edit, mask-exact, mask-impure, collapse, min-run and impure; with -norm added, the
    /// distance is divided by the longer length [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    methods: Vec<Method>,

    /// Print the correlation of each score with each parameter
    #[arg(long, group = "view", conflicts_with = "baseline")]
    correlations: bool,

    /// Print Wilcoxon's signed-rank test of each other method against this one
    #[arg(long, group = "view", value_name = "NAME", num_args = 0..=1)]
    #[arg(default_missing_value = "collapse")]
    wilcoxon: Option<Method>,

    /// Print a row for each experiment and method, with the parameters that were drawn
    #[arg(long, group = "view")]
    each: bool,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    model: ModelArgs,
}

const METRICS: [&str; 3] = ["significance", "selectivity", "ranking_error"];

/// One method's scores over all experiments, in the order of `METRICS`.
struct Series {
    name: String,
    metrics: [Vec<f64>; 3],
}

impl Args {
    fn params(&self) -> Params {
        let mut methods = self.methods.clone();
        if methods.is_empty() {
            methods.extend(Method::all());
        }
        // The method to test against comes last, once.
        methods.retain(|&method| Some(method) != self.wilcoxon);
        methods.extend(self.wilcoxon);
        let (runs, seed) = (self.runs, self.seed);
        Params { model: self.model.model(), vary: !self.baseline, runs, seed, methods }
    }

    fn view(&self) -> (&'static str, View) {
        if self.correlations {
            ("method parameter significance selectivity ranking_error", correlations)
        } else if self.wilcoxon.is_some() {
            ("method against metric difference log10_p", signed_ranks)
        } else if self.each {
            let columns = "run method significance selectivity ranking_error ancestors epochs \
                           duplication extension mutation insertion deletion max_unit length";
            (columns, each_experiment)
        } else {
            let columns = "method significance selectivity ranking_error \
                           significance_sd selectivity_sd ranking_error_sd";
            (columns, means)
        }
    }
}

/// Writes the rows of one kind of table.
type View = fn(&[Series], &[Experiment], &mut Table) -> Result<()>;

pub(super) fn run(args: Args) -> Result<()> {
    let (params, (columns, view)) = (args.params(), args.view());
    let experiments = study(&params, &bar::progress())?;
    let series = params.methods.iter().enumerate().map(|(index, method)| {
        let scores = || experiments.iter().map(|experiment| experiment.scores[index]);
        let metrics = [
            scores().map(|scores| scores.significance).collect(),
            scores().map(|scores| scores.selectivity).collect(),
            scores().map(|scores| scores.ranking_error).collect(),
        ];
        Series { name: method.to_string(), metrics }
    });
    let mut table = args.table.table(columns)?;
    view(&series.collect::<Vec<_>>(), &experiments, &mut table)?;
    table.finish()
}

impl Series {
    /// A cell for each metric.
    fn cells(&self, figure: impl Fn(&[f64]) -> f64) -> [Cell<'static>; 3] {
        self.metrics.each_ref().map(|values| Cell::Decimal(figure(values), 4))
    }
}

fn means(methods: &[Series], _: &[Experiment], table: &mut Table) -> Result<()> {
    methods.iter().try_for_each(|series| {
        let name = [Cell::Text(&series.name)];
        table.row(&[&name[..], &series.cells(mean), &series.cells(deviation)].concat())
    })
}

fn correlations(methods: &[Series], experiments: &[Experiment], table: &mut Table) -> Result<()> {
    let drawn: Vec<_> = experiments.iter().map(|run| run.model.parameters()).collect();
    for series in methods {
        for (index, (parameter, _)) in drawn[0].iter().enumerate() {
            let settings: Vec<_> = drawn.iter().map(|parameters| parameters[index].1).collect();
            let names = [Cell::Text(&series.name), Cell::Text(parameter)];
            let figures = series.cells(|values| correlation(&settings, values));
            table.row(&[&names[..], &figures].concat())?;
        }
    }
    Ok(())
}

fn signed_ranks(methods: &[Series], _: &[Experiment], table: &mut Table) -> Result<()> {
    let Some((against, others)) = methods.split_last() else { return Ok(()) };
    for series in others {
        for (index, metric) in METRICS.into_iter().enumerate() {
            let (ours, theirs) = (&series.metrics[index], &against.metrics[index]);
            table.row(&[
                Cell::Text(&series.name),
                Cell::Text(&against.name),
                Cell::Text(metric),
                Cell::Decimal(mean(ours) - mean(theirs), 4),
                Cell::Decimal(signed_rank_log10_p(ours, theirs), 2),
            ])?;
        }
    }
    Ok(())
}

fn each_experiment(
    methods: &[Series],
    experiments: &[Experiment],
    table: &mut Table,
) -> Result<()> {
    for (run, experiment) in experiments.iter().enumerate() {
        let parameters = experiment.model.parameters();
        let parameters = parameters
            .map(|(_, value)| Cell::Decimal(value, if value.fract() == 0.0 { 0 } else { 8 }));
        for series in methods {
            let names = [Cell::Count(run + 1), Cell::Text(&series.name)];
            table.row(&[&names[..], &series.cells(|values| values[run]), &parameters].concat())?;
        }
    }
    Ok(())
}
