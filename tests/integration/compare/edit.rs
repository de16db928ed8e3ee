//! Edit distance and alignment, against bio and a naive twin.

use std::sync::{Arc, OnceLock};

use crate::common::{random_dna, records, seeded};
use bio::alignment::distance::levenshtein;
use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use repscope::compare::edit::{self, Targets};
use repscope::compare::{Alignment, Op};
use repscope::{Error, Progress};

fn distance(a: &[u8], b: &[u8]) -> usize {
    edit::distance(a, b, &Progress::default()).unwrap()
}

/// The fewest edits and, with that many, the fewest gaps, from the whole matrix.
fn naive(a: &[u8], b: &[u8]) -> (usize, usize) {
    const EDIT: usize = 1 << 20;
    const NEVER: usize = usize::MAX / 2;
    let mut best: Vec<_> = (0..=b.len()).map(|j| j * EDIT + usize::from(j > 0)).collect();
    let mut deleting = vec![NEVER; b.len() + 1];
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut best[0], (i + 1) * EDIT + 1);
        let mut inserting = NEVER;
        for j in 1..=b.len() {
            deleting[j] = deleting[j].min(best[j] + 1) + EDIT;
            inserting = inserting.min(best[j - 1] + 1) + EDIT;
            let paired = diagonal + if *x == b[j - 1] { 0 } else { EDIT };
            diagonal = std::mem::replace(&mut best[j], paired.min(deleting[j]).min(inserting));
        }
    }
    (best[b.len()] / EDIT, best[b.len()] % EDIT)
}

/// Aligns, and checks that the columns spell both inputs and cost `edits`.
fn checked_alignment(a: &[u8], b: &[u8], edits: usize) -> Alignment {
    let alignment = edit::align(a, b, &Progress::default()).unwrap();
    let (mut top, mut bottom) = (Vec::new(), Vec::new());
    for (run, i, j) in alignment.placed_runs() {
        for k in 0..run.len {
            top.extend(run.op.takes_a().then(|| a[i + k]));
            bottom.extend(run.op.takes_b().then(|| b[j + k]));
            assert!(run.op.is_gap() || (a[i + k] == b[j + k]) == (run.op == Op::Match));
        }
    }
    assert!(top == a && bottom == b);
    let cost = [Op::Mismatch, Op::Insertion, Op::Deletion].map(|op| alignment.count(op));
    assert_eq!(cost.iter().sum::<usize>(), edits);
    alignment
}

/// `letters` after `edits` substitutions, and insertions, duplications and deletions of up to
/// `longest` letters.
fn edited(rng: &mut Rng, letters: &[u8], edits: usize, longest: usize) -> Vec<u8> {
    let mut letters = letters.to_vec();
    for _ in 0..edits {
        let (start, len) = (rng.usize(..=letters.len()), rng.usize(1..=longest));
        let end = (start + len).min(letters.len());
        let (replaced, new) = match rng.u8(..4) {
            0 => (start..end, Vec::new()),
            1 => (start..start, random_dna(rng, len)),
            2 => (start..start, letters[start..end].to_vec()),
            _ => (start..end.min(start + 1), random_dna(rng, 1)),
        };
        letters.splice(replaced, new);
    }
    letters
}

fn any_letters(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![Just(0u8), Just(1), Just(3), Just(19), Just(255)]
        .prop_flat_map(move |last| vec(0..=last, 0..longest))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn short_pairs_get_the_fewest_edits_then_gaps(a in any_letters(150), b in any_letters(150)) {
        let (edits, gaps) = naive(&a, &b);
        prop_assert_eq!(levenshtein(&a, &b) as usize, edits);
        prop_assert_eq!(distance(&a, &b), edits);
        prop_assert_eq!(checked_alignment(&a, &b, edits).gaps(), gaps);
    }

    #[test]
    fn lanes_agree_with_bio(query in any_letters(200), targets in vec(any_letters(200), 0..40)) {
        let expected: Vec<_> = targets.iter().map(|t| levenshtein(&query, t) as usize).collect();
        let targets = Targets::new(targets.iter().map(Vec::as_slice));
        prop_assert_eq!(&targets.distances(&query, &Progress::default()).unwrap(), &expected);
        let narrower = targets.without_avx512();
        prop_assert_eq!(narrower.distances(&query, &Progress::default()).unwrap(), expected);
    }
}

#[test]
fn pairs_of_several_stripes_get_the_fewest_edits_then_gaps() {
    let mut rng = Rng::with_seed(1);
    for case in 0..80 {
        let length = [511, 512, 513, 1024, 1025, 1500][case % 6];
        let a = random_dna(&mut rng, length);
        let (edits, longest) = [(3, 600), (30, 40), (900, 2), (0, 1), (100, 8)][case % 5];
        let b = edited(&mut rng, &a, edits, longest);
        let (edits, gaps) = naive(&a, &b);
        assert_eq!((distance(&a, &b), distance(&b, &a)), (edits, edits), "case {case}");
        assert_eq!(checked_alignment(&a, &b, edits).gaps(), gaps, "case {case}");
    }
}

/// The lanes use no band, so they check it independently.
#[test]
fn a_short_sequence_aligns_with_a_long_one() {
    let mut rng = Rng::with_seed(2);
    let long = random_dna(&mut rng, 40_000);
    let short = edited(&mut rng, &long[30_000..31_500], 50, 5);
    let targets = Targets::new([&short[..], &long[..], b"N"]);
    let distances = targets.distances(&long, &Progress::default()).unwrap();
    assert_eq!(distances, [distance(&short, &long), 0, 40_000]);
    checked_alignment(&short, &long, distances[0]);
}

#[test]
fn long_pairs_agree_with_bio() {
    let mut rng = Rng::with_seed(3);
    for (edits, longest) in [(6, 3000), (300, 30), (4000, 2)] {
        let a = random_dna(&mut rng, 18_000);
        let b = edited(&mut rng, &a, edits, longest);
        let edits = distance(&a, &b);
        assert_eq!(bio::alignment::distance::simd::levenshtein(&a, &b) as usize, edits);
        checked_alignment(&a, &b, edits);
    }
}

#[test]
fn a_very_long_pair_is_traced_through_every_level_of_checkpoints() {
    let mut rng = Rng::with_seed(4);
    let a = random_dna(&mut rng, 600_000);
    let b = edited(&mut rng, &a, 100, 20);
    assert!(checked_alignment(&a, &b, distance(&a, &b)).gaps() <= 100);
}

#[test]
fn the_mitochondrial_pair_is_3315_apart() {
    let pair = records("mtdna_human_orangutan.fa");
    assert_eq!(distance(&pair[0].letters, &pair[1].letters), 3315);
    checked_alignment(&pair[0].letters, &pair[1].letters, 3315);
}

#[test]
fn eight_more_cag_in_ar_are_one_gap() {
    let loci = records("human_disease_loci_GRCh37_1kb_flanks.fa");
    let ar = &loci.iter().find(|locus| locus.name == "SBMA_AR").unwrap().letters;
    let tract = ar.windows(30).position(|window| window == b"CAG".repeat(10)).unwrap();
    let longer = [&ar[..tract], &b"CAG".repeat(8), &ar[tract..]].concat();
    assert_eq!(checked_alignment(ar, &longer, 24).gaps(), 1);
    assert_eq!(checked_alignment(&longer, ar, 24).gaps(), 1);
}

#[test]
fn neighbouring_expansions_are_a_gap_each_at_the_left_of_their_tract() {
    let allele = |cag, ccg| format!("TT{}CAACAGCCGCCA{}TT", "CAG".repeat(cag), "CCG".repeat(ccg));
    let alignment = checked_alignment(allele(17, 7).as_bytes(), allele(60, 10).as_bytes(), 138);
    assert_eq!(alignment.cigar(), "2=129I63=9I23=");
}

#[test]
fn a_gap_stays_whole_where_too_many_paths_tie() {
    let mut rng = Rng::with_seed(5);
    let [left, right, insert] = [9000, 9000, 6000].map(|length| random_dna(&mut rng, length));
    for (short, long) in [(vec![], insert), (vec![b'N'; 5000], vec![b'N'; 11_000])] {
        let a = [&left[..], &short, &right].concat();
        let b = [&left[..], &long, &right].concat();
        assert_eq!(checked_alignment(&a, &b, 6000).gaps(), 1);
    }
}

#[test]
fn a_pair_past_the_limit_is_refused_with_advice() {
    let letters = vec![b'A'; 5_000_001];
    let progress = Progress::new(|_| panic!("no work should start"));
    let errors = [
        edit::distance(&letters, &letters, &progress).unwrap_err(),
        edit::align(&letters, &letters, &progress).unwrap_err(),
        Targets::new([&letters[..]]).distances(&letters, &progress).unwrap_err(),
    ];
    for error in errors {
        assert!(matches!(&error, Error::TooLarge(text) if text.contains("select a region")));
    }
}

#[test]
fn every_stage_can_be_stopped_midway() {
    let pair = records("mtdna_human_orangutan.fa");
    for stage in ["edit distance", "edit path"] {
        let handle = Arc::new(OnceLock::<Progress>::new());
        let stopper = Arc::clone(&handle);
        let progress = Progress::new(move |report| {
            if report.stage == stage && report.done == 5 {
                stopper.wait().cancel();
            }
        });
        handle.get_or_init(|| progress.silent());
        let stopped = edit::align(&pair[0].letters, &pair[1].letters, &progress);
        assert!(matches!(stopped, Err(Error::Cancelled)), "{stage}");
        let stopped = Targets::new([&b"CAG"[..]]).distances(b"CAT", &progress);
        assert!(matches!(stopped, Err(Error::Cancelled)));
    }
}
