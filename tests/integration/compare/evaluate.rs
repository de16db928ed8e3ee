//! The simulator, the study, and their commands.

use crate::common::{error_of, rows, stdout_of};
use bio::alignment::distance::levenshtein;
use repscope::evaluate::{Descendant, Lineage, Model, Params, simulate, study};
use repscope::{Error, Progress};

/// A model in which nothing happens.
const STILL: Model = Model {
    ancestors: 200,
    length: 100,
    epochs: 10,
    max_unit: 15,
    mutation: 0.0,
    insertion: 0.0,
    deletion: 0.0,
    duplication: 0.0,
    extension: 0.0,
};

fn lineages(model: Model) -> Vec<Lineage> {
    simulate(&model, 1, &Progress::default()).unwrap()
}

/// The mean of `count` over all queries.
fn mean_of(model: Model, count: impl Fn(&Lineage, &Descendant) -> usize) -> f64 {
    let counts = lineages(model).iter().map(|line| count(line, &line.query)).sum::<usize>();
    counts as f64 / model.ancestors as f64
}

fn changed_letters(lineage: &Lineage, descendant: &Descendant) -> usize {
    let letters = descendant.letters.iter().zip(&descendant.origins);
    letters
        .filter(|(l, origin)| origin.is_some_and(|o| lineage.ancestor[o as usize] != **l))
        .count()
}

fn run(command: &str) -> String {
    stdout_of(&command.split_whitespace().collect::<Vec<_>>(), "")
}

/// R, S and E in the row of `method`.
fn scores(table: &str, method: &str) -> [f64; 3] {
    let row = rows(table).into_iter().find(|row| row[0] == method).unwrap();
    [1, 2, 3].map(|column| row[column].parse().unwrap())
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not near {expected}");
}

#[test]
fn each_event_happens_at_its_rate() {
    let length = |_: &Lineage, query: &Descendant| query.letters.len();
    let inserted = |_: &Lineage, query: &Descendant| {
        query.origins.iter().filter(|origin| origin.is_none()).count()
    };
    assert_near(mean_of(Model { mutation: 0.1, epochs: 1, ..STILL }, changed_letters), 10.0, 0.7);
    assert_near(mean_of(Model { insertion: 0.01, ..STILL }, inserted), 10.5, 0.7);
    assert_near(mean_of(Model { deletion: 0.01, ..STILL }, length), 90.4, 0.7);
    // Ten units of two letters on average.
    let duplicating = Model { duplication: 0.1, max_unit: 3, epochs: 1, ..STILL };
    assert_near(mean_of(duplicating, length), 120.0, 1.5);
}

#[test]
fn only_a_duplicated_unit_is_extended() {
    let length = |_: &Lineage, query: &Descendant| query.letters.len();
    assert_eq!(mean_of(Model { extension: 0.5, ..STILL }, length), 100.0);
    let duplicating = Model { duplication: 0.001, ..STILL };
    let growth = |model| mean_of(model, length) - 100.0;
    assert!(growth(Model { extension: 0.1, ..duplicating }) > 1.2 * growth(duplicating));
}

#[test]
fn without_mutation_every_base_is_the_letter_at_its_origin() {
    assert_eq!(mean_of(Model { mutation: 0.0, ..Model::default() }, changed_letters), 0.0);
}

#[test]
fn rankings_equal_those_of_a_naive_search() {
    let model = Model { ancestors: 30, length: 20, epochs: 150, ..Model::default() };
    let methods = ["edit", "edit-norm"].map(|name| name.parse().unwrap()).to_vec();
    let params = Params { model, vary: false, runs: 1, seed: 5, methods };
    let experiment = &study(&params, &Progress::default()).unwrap()[0];
    let first_draw = |seed| fastrand::Rng::with_seed(seed).u64(..);
    let lineages = simulate(&model, first_draw(first_draw(5)), &Progress::default()).unwrap();
    for (scores, normalised) in experiment.scores.iter().zip([false, true]) {
        let (mut firsts, mut errors) = (0.0, 0.0);
        for own in &lineages {
            let distance = |other: &Lineage| {
                let (a, b) = (&own.query.letters, &other.entry.letters);
                let scale = if normalised { a.len().max(b.len()) } else { 1 };
                f64::from(levenshtein(a, b)) / scale as f64
            };
            let mut ranking: Vec<_> = lineages.iter().map(distance).collect();
            ranking.sort_by(f64::total_cmp);
            let places: Vec<_> = (0..30).filter(|&rank| ranking[rank] == distance(own)).collect();
            firsts += f64::from(places[0] == 0) / places.len() as f64;
            errors += places.iter().sum::<usize>() as f64 / places.len() as f64 / 29.0;
        }
        assert_near(scores.selectivity, firsts / 30.0, 1e-9);
        assert_near(scores.ranking_error, errors / 30.0, 1e-9);
    }
}

#[test]
fn the_baseline_reproduces_edit_distance_and_our_method_meets_its_targets() {
    // The expected scores are those of an independent simulator, which had these rates.
    let rates = "--insertion 0.0001 --deletion 0.0001";
    let table =
        run(&format!("evaluate --baseline --runs 8 {rates} --methods edit,collapse,impure-norm"));
    for (method, expected) in [("edit", [0.57, 0.73, 0.11]), ("collapse", [0.75, 0.81, 0.05])] {
        for (found, expected) in scores(&table, method).into_iter().zip(expected) {
            assert_near(found, expected, 0.05);
        }
    }
    let [significance, selectivity, ranking_error] = scores(&table, "impure-norm");
    assert!(significance >= 0.72 && selectivity >= 0.97 && ranking_error <= 0.005, "{table}");
}

#[test]
fn the_seed_decides_the_output_and_the_thread_count_does_not() {
    let table = |flags| run(&format!("evaluate --ancestors 12 --runs 4 {flags}"));
    assert_eq!(rows(&table("")).len(), 12);
    assert_eq!(table("--threads 1"), table("--threads 3"));
    assert_ne!(table(""), table("--seed 2"));
}

#[test]
fn parameters_are_drawn_over_the_papers_ranges() {
    let table = run("evaluate --ancestors 2 --runs 400 --methods edit --each");
    for (column, least, most) in
        [(6, 40.0, 60.0), (7, 8e-4, 12e-4), (10, 8e-6, 12e-6), (11, 8e-6, 12e-6), (12, 12.0, 18.0)]
    {
        let drawn = rows(&table).into_iter().map(|row| row[column].parse::<f64>().unwrap());
        assert_near(drawn.clone().fold(f64::MAX, f64::min), least, least / 100.0);
        assert_near(drawn.fold(0.0, f64::max), most, most / 100.0);
    }
}

#[test]
fn time_correlates_with_error_and_collapsing_wins_significantly() {
    let study = "evaluate --ancestors 30 --runs 20 --methods edit";
    let correlations = run(&format!("{study} --correlations"));
    let epochs = &rows(&correlations)[1];
    assert!(epochs[1] == "epochs" && epochs[2].parse::<f64>().unwrap() < -0.4, "{correlations}");
    // Twenty losses out of twenty: P = 2 / 2^20.
    let tests = run(&format!("{study} --wilcoxon"));
    let row = &rows(&tests)[0];
    assert_eq!([row[0], row[1], row[2], row[4]], ["edit", "collapse", "significance", "-5.72"]);
}

#[test]
fn sequences_that_vanish_tie_with_each_other() {
    let table = run("evaluate --baseline --runs 1 --ancestors 4 --length 1 --deletion 0.9");
    assert!(rows(&table).iter().all(|row| row[1..5] == ["0.0000", "0.2500", "0.5000", "."]));
}

#[test]
fn simulate_prints_each_pair_and_on_request_its_ancestor() {
    let names = |fasta: String| -> Vec<String> {
        fasta.lines().filter_map(|l| Some(l.strip_prefix('>')?.split(' ').next()?.into())).collect()
    };
    assert_eq!(names(run("simulate --ancestors 2")), ["query_1", "entry_1", "query_2", "entry_2"]);
    let all = names(run("simulate --ancestors 1 --with-ancestors"));
    assert_eq!(all, ["ancestor_1", "query_1", "entry_1"]);
}

#[test]
fn bad_parameters_are_named() {
    for (command, code, complaint) in [
        ("evaluate --runs 0", 2, "--runs"),
        ("evaluate --ancestors 1", 2, "at least 2"),
        ("evaluate --methods best", 2, "mask-exact"),
        ("evaluate --baseline --correlations", 2, "cannot be used"),
        ("evaluate --mutation 0.9", 2, "top of their ranges"),
        ("evaluate --length 100000", 1, "lower"),
        ("simulate --mutation NaN", 2, "--mutation"),
        ("simulate --ancestors 0", 2, "--ancestors"),
        ("simulate --max-unit 0", 2, "--max-unit"),
        ("simulate --length 18446744073709551615", 2, "--length"),
        ("simulate --duplication 0.5", 1, "grew past"),
    ] {
        let error = error_of(&command.split(' ').collect::<Vec<_>>(), "", code);
        assert!(error.contains(complaint), "{command}: {error}");
    }
}

#[test]
fn a_study_can_be_stopped() {
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(study(&Params::default(), &progress), Err(Error::Cancelled)));
}
