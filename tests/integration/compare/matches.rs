//! MaxCor_k: the three engines against brute force, and the `matches` command.

use crate::common::{error_of, random_dna, records, rows, seeded, stdout_of};
use proptest::prelude::*;
use repscope::compare::Op;
use repscope::compare::matches::{Engine, Params, best_match, estimate, profile, y_starts};
use repscope::seq::Alphabet::{self, Dna, Protein};
use repscope::{Error, Progress};

const EXACT: [Engine; 2] = [Engine::Sweep, Engine::Missmax];
const MITOCHONDRIA: &str = "data/mtdna_human_orangutan.fa";

fn naive_length(x: &[u8], y: &[u8], alphabet: Alphabet, k: usize) -> u32 {
    let differs = |(_, (a, b)): &(usize, (&u8, &u8))| a != b || !alphabet.is_known(**a);
    let stop = x.iter().zip(y).enumerate().filter(differs).nth(k);
    stop.map_or(x.len().min(y.len()), |(length, _)| length) as u32
}

fn naive_at(x: &[u8], y: &[u8], alphabet: Alphabet, k: usize, i: usize) -> u32 {
    (0..y.len()).map(|j| naive_length(&x[i..], &y[j..], alphabet, k)).max().unwrap_or(0)
}

fn lengths(x: &[u8], y: &[u8], alphabet: Alphabet, k: usize, engine: Engine) -> Vec<u32> {
    profile(x, y, alphabet, &Params { k, engine }, &Progress::default()).unwrap().lengths
}

fn assert_engines(x: &[u8], y: &[u8], alphabet: Alphabet, k: usize) {
    let expected: Vec<_> = (0..x.len()).map(|i| naive_at(x, y, alphabet, k, i)).collect();
    for engine in EXACT {
        assert_eq!(lengths(x, y, alphabet, k, engine), expected, "{engine:?}, k = {k}");
    }
    let relaxed = lengths(x, y, alphabet, k, Engine::Relaxed);
    assert!(relaxed.iter().zip(&expected).all(|(relaxed, exact)| relaxed <= exact));
    for engine in [Engine::Sweep, Engine::Relaxed] {
        let found = profile(x, y, alphabet, &Params { k, engine }, &Progress::default()).unwrap();
        let leftmost = found.lengths.iter().enumerate().map(|(i, &length)| {
            (0..y.len())
                .find(|&j| length > 0 && naive_length(&x[i..], &y[j..], alphabet, k) >= length)
        });
        let starts = y_starts(x, y, alphabet, k, &found, &Progress::default()).unwrap();
        assert_eq!(starts, Vec::from_iter(leftmost), "{engine:?}, k = {k}");
    }
}

/// Runs of one letter, mostly of length 1, so that homopolymers and runs of N or X occur.
fn letters(from: &'static [u8], runs: usize) -> impl Strategy<Value = Vec<u8>> {
    let run = (prop::sample::select(from), prop_oneof![12 => Just(1), 1 => 2..20usize]);
    prop::collection::vec(run, 0..runs)
        .prop_map(|runs| runs.into_iter().flat_map(|(letter, count)| vec![letter; count]).collect())
}

fn any_k() -> impl Strategy<Value = usize> {
    prop_oneof![4 => 0..4usize, 2 => 4..20usize, 1 => 20..150usize]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn dna_equals_brute_force(x in letters(b"ACGTN", 50), y in letters(b"ACGTN", 50), k in any_k()) {
        assert_engines(&x, &y, Dna, k);
    }

    #[test]
    fn two_letters_tie_often(x in letters(b"AC", 40), y in letters(b"AC", 12), k in any_k()) {
        assert_engines(&x, &y, Dna, k);
        assert_engines(&y, &x, Dna, k);
    }

    #[test]
    fn protein_equals_brute_force(x in letters(b"QPNAX", 50), y in letters(b"QPNWX", 50), k in any_k()) {
        assert_engines(&x, &y, Protein, k);
    }

    #[test]
    fn identical_sequences_equal_brute_force(x in letters(b"AACCGGTTN", 50), k in any_k()) {
        assert_engines(&x, &x, Dna, k);
    }

    #[test]
    fn the_best_match_is_the_leftmost_longest(
        x in letters(b"ACGN", 30), y in letters(b"ACGN", 30), k in any_k(), i in 0..30usize,
    ) {
        let found = best_match(&x, &y, Dna, k, i, &Progress::default());
        prop_assert_eq!(found.is_ok(), i < x.len());
        if let Ok(found) = found {
            let longest = naive_at(&x, &y, Dna, k, i);
            let start = (0..y.len()).find(|&j| naive_length(&x[i..], &y[j..], Dna, k) == longest);
            prop_assert_eq!((found.a.start, found.a.len()), (i, longest as usize));
            prop_assert_eq!(found.b.start, start.unwrap_or(0));
            let columns = x[found.a.range()].iter().zip(&y[found.b.range()]);
            let agreeing = columns.filter(|&(a, b)| a == b && *a != b'N').count();
            prop_assert_eq!(found.count(Op::Match), agreeing);
        }
    }
}

#[test]
fn related_sequences_equal_brute_force_across_bands_and_pieces() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut x = random_dna(&mut rng, 2300);
    x[900..1050].fill(b'N');
    x[1900..2100].fill(b'A');
    let mut y = [&x[1700..], &random_dna(&mut rng, 100), &x[500..1200]].concat();
    (0..15).for_each(|_| y[rng.usize(..1400)] = b'C');
    for k in [0, 2, 9] {
        assert_engines(&x, &y, Dna, k);
        assert_engines(&y, &x, Dna, k);
    }
    for k in [30, 63, 64, 65, 260] {
        assert_engines(&x[700..1300], &y[900..], Dna, k);
    }
}

#[test]
fn matches_may_be_longer_than_65535() {
    let mut rng = fastrand::Rng::with_seed(2);
    let x = random_dna(&mut rng, 67_000);
    let mut y = [&random_dna(&mut rng, 1500), &x[..]].concat();
    for i in [20, 45, 70, 66_000, 66_500] {
        y[1500 + i] = b'N';
    }
    for engine in EXACT {
        let found = lengths(&x, &y, Dna, 3, engine);
        assert_eq!((found[0], found[21], found[46]), (66_000, 66_479, 66_954));
        for i in (0..80).chain((80..x.len()).step_by(997)) {
            assert_eq!(found[i], naive_at(&x, &y, Dna, 3, i), "{engine:?} at {i}");
        }
    }
}

#[test]
fn a_long_homopolymer_matches_to_the_nearer_end() {
    let (x, y) = (vec![b'A'; 66_100], vec![b'A'; 66_000]);
    let expected: Vec<_> = (1..=66_100).rev().map(|rest| rest.min(66_000)).collect();
    for engine in EXACT {
        assert!(lengths(&x, &y, Dna, 1, engine) == expected, "{engine:?}");
    }
}

#[test]
fn the_relaxed_filter_verifies_less_and_loses_little() {
    let pair = records("mtdna_human_orangutan.fa");
    let (x, y) = (&pair[0].letters[1000..5000], &pair[1].letters[..5000]);
    let [exact, relaxed] = [Engine::Missmax, Engine::Relaxed]
        .map(|engine| profile(x, y, Dna, &Params { k: 5, engine }, &Progress::default()).unwrap());
    assert!((0.994..=1.0).contains(&(relaxed.kacs() / exact.kacs())));
    assert!(0.0 < relaxed.candidates && relaxed.candidates < exact.candidates);
    // About one diagonal in four has no mismatch to shed.
    assert!(exact.candidates < 0.75);
}

#[test]
fn every_engine_can_be_stopped() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (x, y) = (random_dna(&mut rng, 500), random_dna(&mut rng, 500));
    let progress = Progress::default();
    progress.cancel();
    for engine in [Engine::Sweep, Engine::Missmax, Engine::Relaxed] {
        let stopped = profile(&x, &y, Dna, &Params { k: 2, engine }, &progress);
        assert!(matches!(stopped, Err(Error::Cancelled)));
    }
}

#[test]
fn the_estimate_is_quadratic() {
    let seconds = |length| estimate(length, length, &Params::default()).as_secs_f64();
    assert!((99.0..101.0).contains(&(seconds(10_000_000) / seconds(1_000_000))));
}

#[test]
fn the_command_gives_the_longest_mitochondrial_matches() {
    for (k, longest) in [("0", "134"), ("1", "182"), ("3", "227"), ("5", "272"), ("8", "298")] {
        let table = stdout_of(&["matches", MITOCHONDRIA, "-k", k], "");
        assert!(table.starts_with("#x\ty\tk\tkacs\tlongest\tcandidates\n"));
        assert_eq!(rows(&table)[0][4], longest);
    }
}

#[test]
fn the_profile_has_a_row_a_position() {
    let table = stdout_of(&["matches", "-", "-k", "1", "--profile"], ">x\nacguac\n>y\nTACGAC\n");
    assert_eq!(
        table.replace('\t', " "),
        "#record start length y_start\nx 0 4 1\nx 1 3 2\nx 2 2 3\nx 3 3 0\nx 4 2 1\nx 5 1 0\n"
    );
}

#[test]
fn a_region_keeps_its_positions_and_threads_change_nothing() {
    let pair = records("mtdna_human_orangutan.fa");
    let (x, y) = (format!("{}:101-4400", pair[0].name), format!("{}:1-1200", pair[1].name));
    for engine in ["sweep", "missmax", "relaxed"] {
        let args = ["matches", MITOCHONDRIA, "-r", &x, "-r", &y, "--engine", engine, "--profile"];
        let on = |threads| stdout_of(&[&args[..], &["--threads", threads]].concat(), "");
        let table = on("1");
        assert_eq!((rows(&table).len(), rows(&table)[0][1]), (4300, "100"));
        assert_eq!(table, on("3"));
    }
}

#[test]
fn unfit_input_is_explained() {
    assert!(error_of(&["matches", "-"], ">x\n>y\nACGT\n", 1).contains("x is empty"));
    assert!(
        error_of(
            &["matches", "-"],
            ">x\nACGTACGTTGCATTGACCAGTACGGATCATTG\n>y\nMQQPELFILEQQPEL\n",
            1
        )
        .contains("protein")
    );
}
