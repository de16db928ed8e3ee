//! Repeat collapsing against the paper's own loop, and the `collapse` command.

use crate::common::{error_of, random_dna, records, rows, seeded, stdout_of};
use proptest::prelude::*;
use repscope::repeats::collapse::{Collapse, Params, collapse};
use repscope::seq::Alphabet;
use repscope::{Error, Progress};

const FIGURE_3: &str = ">figure\naccgtacgagagagacgagacgacgacgacgcctcg\n";

fn collapsed(letters: &[u8], params: &Params) -> Collapse {
    collapse(letters, Alphabet::Dna, params, &Progress::default()).unwrap()
}

/// The paper's Figure 1 on original positions: those that stay, and the number of repeats.
/// `models` learns which letter each removed one is a copy of.
fn papers_pass(
    letters: &[u8],
    left: &[usize],
    (period, min_run): (usize, usize),
    models: &mut [usize],
) -> (Vec<usize>, usize) {
    let repeats_ahead = |&i: &usize| {
        i + period < left.len()
            && letters[left[i]] == letters[left[i + period]]
            && letters[left[i]] != b'N'
    };
    let (mut stays, mut repeats, mut i) = (vec![true; left.len()], 0, 0);
    while i + 2 * period <= left.len() {
        let run = (i..).take_while(repeats_ahead).count();
        let cut = if run >= min_run.max(period) { run / period * period } else { 0 };
        for gone in i + period..i + period + cut {
            stays[gone] = false;
            models[left[gone]] = left[gone - period];
        }
        repeats += usize::from(cut > 0);
        i += cut + 1;
    }
    (left.iter().zip(stays).filter(|pair| pair.1).map(|pair| *pair.0).collect(), repeats)
}

/// Checks every step, and the representatives, against the paper's loop.
fn assert_follows_the_paper(letters: &[u8], params: &Params) {
    let ours = collapsed(letters, params);
    let mut left: Vec<usize> = (0..letters.len()).collect();
    let mut models = left.clone();
    let mut steps = Vec::new();
    let periods = params.order.clone().unwrap_or_else(|| (1..=letters.len() / 2).collect());
    for period in periods.into_iter().filter(|&p| params.max_period.is_none_or(|max| p <= max)) {
        let (stays, repeats) = papers_pass(letters, &left, (period, params.min_run), &mut models);
        if repeats > 0 {
            steps.push((period, repeats, left.len() - stays.len(), stays.len()));
            let stage = ours.stage(steps.len());
            assert!((0..stage.len()).map(|index| stage.original(index)).eq(stays.iter().copied()));
        }
        left = stays;
    }
    let our_steps = ours.steps().iter().map(|s| (s.period, s.repeats, s.removed, s.length));
    assert_eq!(our_steps.collect::<Vec<_>>(), steps);
    assert!(ours.residual().iter().eq(left.iter().map(|&position| &letters[position])));
    for (position, representative) in ours.representatives().into_iter().enumerate() {
        models[position] = models[models[position]];
        assert_eq!(left[representative], models[position]);
        assert_eq!(ours.residual()[representative], letters[position]);
    }
}

fn duplicate(letters: &mut Vec<u8>, start: usize, period: usize) {
    let unit = letters[start..letters.len().min(start + period)].to_vec();
    letters.splice(start..start, unit);
}

/// Short sequences over few letters, with duplications inside duplications.
fn repetitive() -> impl Strategy<Value = Vec<u8>> {
    let duplications = prop::collection::vec((any::<prop::sample::Index>(), 1..25usize), 0..10);
    ("[AC]{1,40}|[ACG]{1,80}|[ACGTN]{1,120}", duplications).prop_map(|(text, duplications)| {
        let mut letters = text.into_bytes();
        for (start, period) in duplications {
            let start = start.index(letters.len());
            duplicate(&mut letters, start, period);
        }
        letters
    })
}

fn square_free(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    collapsed(&random_dna(rng, 3 * length), &Params::default()).residual()[..length].to_vec()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_parameters_follow_the_paper(
        letters in repetitive(),
        max_period in prop::option::of(1..30usize),
        order in prop::option::weighted(0.3, prop::collection::vec(1..20usize, 0..8)),
        min_run in prop_oneof![Just(0), 0..20usize],
    ) {
        assert_follows_the_paper(&letters, &Params { max_period, order, min_run });
    }

    #[test]
    fn the_residual_holds_no_square(letters in repetitive()) {
        let all = collapsed(&letters, &Params::default());
        for period in 1..=all.residual().len() / 2 {
            for window in all.residual().windows(2 * period) {
                prop_assert!(window[..period] != window[period..] || window.contains(&b'N'));
            }
        }
    }
}

#[test]
fn rare_long_repeats_follow_the_paper() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..24 {
        let mut letters = square_free(&mut rng, 12_000);
        for _ in 0..4 {
            let start = [0, letters.len() - 40, rng.usize(..letters.len())][rng.usize(..6).min(2)];
            let period = rng.usize(16..[32, 64, 200][round % 3]);
            (0..rng.usize(1..5)).for_each(|_| duplicate(&mut letters, start, period));
            letters[rng.usize(..12_000)] = b'N';
        }
        let min_run = [0, 0, 0, 45][round % 4];
        assert_follows_the_paper(&letters, &Params { max_period: Some(260), min_run, order: None });
    }
}

#[test]
fn repeats_that_each_cut_uncovers_further_away_are_followed() {
    let mut rng = fastrand::Rng::with_seed(2);
    let params = Params { max_period: Some(127), ..Params::default() };
    for is_mirrored in [false, true] {
        let (mut letters, mut start) = (square_free(&mut rng, 30_000), 15_000);
        let mut planted = 0;
        for period in (64..128).rev() {
            // Each duplication breaks the one before near its end, and makes no shorter repeat.
            let mut longer = letters.clone();
            duplicate(&mut longer, start + period - 2, period);
            if collapsed(&longer[14_000..25_000], &params).steps()[0].period == period {
                (letters, start, planted) = (longer, start + period - 2, planted + 1);
            }
        }
        if is_mirrored {
            letters.reverse();
        }
        assert!(planted >= 10, "{planted}");
        assert_eq!(collapsed(&letters, &params).residual().len(), 30_000);
        assert_follows_the_paper(&letters, &params);
    }
}

#[test]
fn a_repeat_of_half_the_sequence_is_found() {
    let half = square_free(&mut fastrand::Rng::with_seed(3), 1_500);
    assert_follows_the_paper(&half.repeat(2), &Params::default());
}

#[test]
fn stages_map_positions_both_ways() {
    let letters = &records("human_beta_globin_U01317.fa")[0].letters[..10_240];
    let all = collapsed(letters, &Params::default());
    for step in 0..=all.steps().len() {
        let stage = all.stage(step);
        let positions = |wanted: &dyn Fn(Option<usize>) -> bool| -> Vec<usize> {
            (0..letters.len()).filter(|&position| wanted(all.removed_at(position))).collect()
        };
        let kept = positions(&|cut| cut.is_none_or(|cut| cut > step));
        let doomed = positions(&|cut| cut == Some(step + 1));
        assert!(stage.letters(letters).into_iter().eq(kept.iter().map(|&at| letters[at])));
        assert_eq!(stage.original(stage.len()), letters.len());
        for position in (0..=letters.len()).rev().step_by(5) {
            assert_eq!(stage.rank(position), kept.partition_point(|&at| at < position));
            let (before, after) = doomed.split_at(doomed.partition_point(|&at| at < position));
            assert_eq!(stage.next_cut(position), after.first().copied());
            assert_eq!(stage.previous_cut(position), before.last().copied());
        }
    }
}

#[test]
fn unknown_letters_are_never_a_repeat() {
    assert_eq!(collapsed(b"NNNANANAA", &Params::default()).residual(), b"NNNANANA");
    let protein = collapse(b"XXNNQQQ", Alphabet::Protein, &Params::default(), &Progress::default());
    assert_eq!(protein.unwrap().residual(), b"XXNQ");
}

#[test]
fn it_can_be_stopped_and_refuses_period_0() {
    let progress = Progress::default();
    let zero = Params { order: Some(vec![0]), ..Params::default() };
    assert!(matches!(collapse(b"AA", Alphabet::Dna, &zero, &progress), Err(Error::Usage(_))));
    progress.cancel();
    let stopped = collapse(b"AACC", Alphabet::Dna, &Params::default(), &progress);
    assert!(matches!(stopped, Err(Error::Cancelled)));
}

#[test]
fn the_mitochondria_lose_over_half() {
    for (record, left) in records("mtdna_human_orangutan.fa").iter().zip([7_250, 7_247]) {
        assert_follows_the_paper(&record.letters, &Params::default());
        assert_eq!(collapsed(&record.letters, &Params::default()).residual().len(), left);
    }
}

#[test]
fn the_command_reproduces_figure_3() {
    let residual = |flags: &[&str]| stdout_of(&[&["collapse", "-"], flags].concat(), FIGURE_3);
    assert_eq!(residual(&[]), ">figure\nACGTACGCTCG\n");
    assert_eq!(residual(&["--order", "3,2,1"]), ">figure\nACGTACGACGACGCTCG\n");
    assert_eq!(residual(&["--order", "5,4,3,2,1"]), ">figure\nACGTACGACGCTCG\n");
    let steps = residual(&["--steps"]);
    assert!(steps.starts_with("#record\tperiod\trepeats\tremoved\tlength\n"));
    assert_eq!(rows(&steps).iter().map(|row| row[4]).collect::<Vec<_>>(), ["34", "26", "11"]);
    assert_eq!(rows(&residual(&["--steps", "--max-period", "2"])).len(), 2);
}

#[test]
fn the_command_gives_removed_stretches_in_record_positions() {
    let fasta = ">empty\n>s\nGGGTTCAGCAGCAGT\n";
    let all = stdout_of(&["collapse", "-", "--removed", "-r", "s:4-15"], fasta);
    assert_eq!(all, "#record\tstart\tend\tperiod\ns\t4\t5\t1\ns\t8\t14\t3\n");
    let long = stdout_of(&["collapse", "-", "--removed", "--min-run=5", "--format=json"], fasta);
    assert_eq!(long, "{\"record\":\"s\",\"start\":8,\"end\":14,\"period\":3}\n");
}

#[test]
fn the_command_refuses_flags_that_make_no_sense() {
    for flags in ["--order=2,0", "--max-period=0", "--steps --removed", "--format=json"] {
        let args: Vec<_> = ["collapse", "-"].into_iter().chain(flags.split(' ')).collect();
        assert!(error_of(&args, FIGURE_3, 2).contains("--"));
    }
}

#[test]
fn a_period_of_zero_is_refused_in_plain_words() {
    for flags in [["--max-period", "0"], ["--order", "2,0"]] {
        let error = error_of(&[&["collapse", "-"], &flags[..]].concat(), "", 2);
        assert!(error.contains("give a whole number, 1 or more"), "{error}");
    }
}
