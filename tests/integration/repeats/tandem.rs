//! The tandem-repeat finder and the `tandem` command.

use crate::common::{error_of, random_dna, records, rows, stdout_of};
use fastrand::Rng;
use proptest::prelude::*;
use repscope::repeats::tandem::{Params, Repeat, find};
use repscope::seq::{Alphabet, Sequence, Span};
use repscope::{Error, Progress};

const LOCI: &str = "human_disease_loci_GRCh37_1kb_flanks.fa";

fn found_with(letters: &[u8], params: &Params) -> Vec<Repeat> {
    find(letters, Alphabet::detect(letters), params, &Progress::default()).unwrap()
}

fn found(letters: &[u8]) -> Vec<Repeat> {
    found_with(letters, &Params::default())
}

fn structures(letters: impl AsRef<[u8]>) -> Vec<String> {
    found(letters.as_ref()).iter().map(|repeat| repeat.structure(letters.as_ref())).collect()
}

fn record(file: &str, name: &str) -> Sequence {
    records(file).into_iter().find(|record| record.name == name).unwrap()
}

/// Copies of `unit` with `percent` of the letters substituted, deleted or given an insertion.
fn noisy(rng: &mut Rng, unit: &[u8], copies: usize, percent: usize) -> Vec<u8> {
    let edited = |base| match (rng.usize(..100) < percent).then(|| rng.usize(..3)) {
        Some(length) => random_dna(rng, length),
        None => vec![base],
    };
    unit.repeat(copies).into_iter().flat_map(edited).collect()
}

/// Random DNA with a noisy repeat every few hundred letters.
fn repetitive(rng: &mut Rng, length: usize) -> Vec<u8> {
    let mut letters = Vec::new();
    while letters.len() < length {
        let (spacer, period) = (rng.usize(..600), 1 + rng.usize(..9) * rng.usize(..9));
        letters.extend(random_dna(rng, spacer));
        let (unit, copies) = (random_dna(rng, period), rng.usize(2..20));
        letters.extend(noisy(rng, &unit, copies, 8));
    }
    letters
}

/// Every maximal run of a primitive, known unit that is long enough, by brute force.
fn naive_runs(letters: &[u8], params: &Params) -> Vec<(Span, usize)> {
    let mut runs = Vec::new();
    for period in params.min_period..=params.max_period.min(letters.len() / 2) {
        let repeats =
            |at: usize| letters.get(at + period) == Some(&letters[at]) && letters[at] != b'N';
        for start in (0..letters.len() - period).filter(|&at| at == 0 || !repeats(at - 1)) {
            let length = period + (start..).take_while(|&at| repeats(at)).count();
            let unit = &letters[start..start + period];
            let is_primitive =
                || (1..period).all(|root| unit[..root].repeat(period / root) != unit);
            if length >= 2 * period
                && 2 * (length - period.min(13)) >= params.min_score
                && is_primitive()
            {
                runs.push((Span::new(start, start + length), period));
            }
        }
    }
    runs.sort();
    runs
}

fn exact_runs(letters: &[u8], params: &Params) -> Vec<(Span, usize)> {
    let repeats = find(letters, Alphabet::Dna, params, &Progress::default()).unwrap();
    repeats.iter().map(|repeat| (repeat.span, repeat.period())).collect()
}

/// The blocks, which the explorer draws, give back the letters and the numbers of the table.
fn assert_consistent(letters: &[u8], repeat: &Repeat) {
    let mut end = repeat.span.start;
    for block in &repeat.blocks {
        let unit = &letters[block.unit().range()];
        assert_eq!(block.span.start, end);
        assert_eq!(unit.repeat(block.copies), &letters[block.span.range()]);
        assert_eq!(block.pure, unit == repeat.motif);
        end = block.span.end;
    }
    assert_eq!(end, repeat.span.end);
    let (tract, period) = (&letters[repeat.span.range()], repeat.period());
    let run_at = |at: usize| tract[at..].chunks(period).take_while(|u| *u == repeat.motif).count();
    assert_eq!(Some(repeat.longest_pure), (0..tract.len()).map(run_at).max());
    assert!((1..period).all(|root| repeat.motif[..root].repeat(period / root) != repeat.motif));
    assert!(repeat.purity > 0.5 && repeat.purity <= 1.0 && repeat.copies >= 1.8, "{repeat:?}");
}

/// Pieces of repeats over few letters, which overlap and abut in every way.
fn tangle() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![4 => "[ACG]{1,6}", 2 => "[AC]{7,20}", 1 => "[ACGTN]{1,12}"];
    let pieces = prop::collection::vec((piece, 1..9usize), 0..12);
    pieces.prop_map(|pieces| {
        pieces.iter().flat_map(|(unit, n)| unit.repeat(*n).into_bytes()).collect()
    })
}

proptest! {
    #![proptest_config(crate::common::seeded(400))]

    #[test]
    fn exact_runs_equal_brute_force(letters in tangle(), min_period in 1..4usize, min_score in 1..40usize) {
        let params = Params { min_period, max_period: 30, exact: true, min_score };
        prop_assert_eq!(exact_runs(&letters, &params), naive_runs(&letters, &params));
    }

    #[test]
    fn rows_are_sorted_and_agree_with_their_blocks(
        letters in tangle(),
        exact: bool,
        min_score in 1..40usize,
        alphabet in prop_oneof![Just(Alphabet::Dna), Just(Alphabet::Protein)],
    ) {
        let params = Params { exact, min_score, ..Params::default() };
        let repeats = find(&letters, alphabet, &params, &Progress::default()).unwrap();
        prop_assert!(repeats.is_sorted_by_key(|repeat| repeat.span.start));
        for repeat in &repeats {
            assert_consistent(&letters, repeat);
            prop_assert!(repeat.motif.iter().all(|&letter| alphabet.is_known(letter)));
        }
    }

    #[test]
    fn most_of_each_long_exact_run_is_in_a_row(letters in tangle()) {
        let repeats = find(&letters, Alphabet::Dna, &Params::default(), &Progress::default()).unwrap();
        for (run, _) in naive_runs(&letters, &Params { min_score: 40, ..Params::default() }) {
            let covered = run.range().filter(|&at| repeats.iter().any(|r| r.span.contains(at)));
            prop_assert!(2 * covered.count() >= run.len(), "{run:?} {}", String::from_utf8_lossy(&letters));
        }
    }
}

#[test]
fn exact_runs_are_found_once_across_chunks() {
    let mut letters = repetitive(&mut Rng::with_seed(1), 140_000);
    letters.splice(65_000..65_000, b"GATTACA".repeat(200));
    let params = Params { max_period: 12, exact: true, ..Params::default() };
    assert_eq!(exact_runs(&letters, &params), naive_runs(&letters, &params));
}

#[test]
fn the_defaults_start_at_five_copies() {
    assert_eq!(structures("TTCAGCAGCAGCAGCAGTT"), ["(CAG)5"]);
    assert!(structures("TTCAGCAGCAGCAGTT").is_empty());
    assert_eq!(structures("MKQQQQQLE"), ["(Q)5"]);
    assert!(structures("MKQQQQLE").is_empty());
}

#[test]
fn an_interruption_is_in_the_tract_but_is_not_a_copy() {
    let letters = format!("TTC{}CAACAG{}TTA", "CAG".repeat(17), "CCG".repeat(9));
    assert_eq!(structures(&letters), ["(CAG)17 CAA CAG", "(CCG)9"]);
    assert_eq!(found(letters.as_bytes())[0].longest_pure, 17);
}

#[test]
fn regular_interruptions_do_not_make_a_longer_period() {
    let letters = format!("{}AGG", "CGG".repeat(9)).repeat(4) + &"CGG".repeat(9);
    assert_eq!(structures(letters), ["(CGG)9 AGG ".repeat(4) + "(CGG)9"]);
}

#[test]
fn two_copies_that_are_mostly_a_simple_repeat_get_a_row_for_the_rest() {
    let letters = format!("CTCGTCAAGCTT{}", "ATG".repeat(12)).repeat(2);
    let periods: Vec<_> = found(letters.as_bytes()).iter().map(Repeat::period).collect();
    assert_eq!(periods, [48, 3, 3]);
}

#[test]
fn a_tract_that_changes_motif_shows_each_part() {
    let letters = ["AAAG".repeat(6), "AG".repeat(11), "AAAG".repeat(20)].concat();
    assert_eq!(structures(letters), ["(AAAG)6", "(AG)11", "(AAAG)20"]);
    let rng = &mut Rng::with_seed(2);
    let parts = [(b"TTTTA", 200), (b"TTTCA", 150), (b"TTTTA", 80)];
    let repeats = found(&parts.map(|(unit, copies)| noisy(rng, unit, copies, 5)).concat());
    assert_eq!(repeats.len(), 3);
    for (repeat, (unit, copies)) in repeats.iter().zip(parts) {
        assert_eq!(repeat.motif, unit);
        assert!((repeat.copies - copies as f64).abs() <= 4.0, "{}", repeat.copies);
    }
}

#[test]
fn a_noisy_repeat_gives_one_row_with_its_period() {
    let rng = &mut Rng::with_seed(3);
    let params = Params { max_period: 2000, ..Params::default() };
    for (period, copies) in [(7, 40), (19, 12), (54, 16), (171, 30), (500, 16), (2000, 16)] {
        let unit = random_dna(rng, period);
        let letters = [random_dna(rng, 500), noisy(rng, &unit, copies, 6), random_dna(rng, 500)];
        let repeats = found_with(&letters.concat(), &params);
        assert_eq!(repeats.iter().map(Repeat::period).collect::<Vec<_>>(), [period]);
        assert!((repeats[0].copies / copies as f64 - 1.0).abs() < 0.1);
    }
}

#[test]
fn a_multiple_of_the_period_is_not_reported_in_its_place() {
    let letters = noisy(&mut Rng::with_seed(4), b"CA", 300, 3);
    assert!(found_with(&letters, &Params { min_period: 3, ..Params::default() }).is_empty());
}

#[test]
fn a_distant_letter_changes_no_call() {
    let rng = &mut Rng::with_seed(5);
    let letters = [random_dna(rng, 3000), repetitive(rng, 150_000)].concat();
    let repeats = found(&letters);
    assert!(repeats.len() > 200);
    for added in [1, 777, 40_000] {
        let longer = [vec![b'N'; added - 1], vec![b'G'], letters.clone()].concat();
        let expected: Vec<_> = repeats.iter().map(|repeat| repeat.clone().shifted(added)).collect();
        assert!(found(&longer) == expected, "{added} letters added");
    }
}

#[test]
fn unknown_letters_are_never_a_repeat() {
    assert!(structures("N".repeat(500)).is_empty());
    assert!(structures(format!("MKLE{}", "X".repeat(50))).is_empty());
    assert_eq!(structures("CAG".repeat(8) + "CNG" + &"CAG".repeat(8)), ["(CAG)8 CNG (CAG)8"]);
    let gapped = "ACGTTGCATGCCATAGNTTCA".repeat(30);
    assert!(found(gapped.as_bytes()).iter().all(|repeat| !repeat.motif.contains(&b'N')));
}

#[test]
fn little_of_random_dna_is_called() {
    let letters = random_dna(&mut Rng::with_seed(6), 1_000_000);
    assert!(found(&letters).iter().map(|repeat| repeat.span.len()).sum::<usize>() < 1000);
}

#[test]
fn a_low_score_finds_small_repeats() {
    let letters = b"TGCATACACACAGGTCT";
    let small = found_with(letters, &Params { min_score: 10, ..Params::default() });
    assert_eq!(small.iter().map(|r| r.structure(letters)).collect::<Vec<_>>(), ["(AC)3 A"]);
}

#[test]
fn a_motif_in_a_gene_is_spelled_in_its_frame() {
    let prion = found(&record(LOCI, "CJD_PRNP").letters);
    let octapeptide = prion.iter().find(|repeat| repeat.period() == 24).unwrap();
    let peptide = String::from_utf8(repscope::seq::translate(&octapeptide.motif)).unwrap();
    assert!(peptide.repeat(2).contains("PHGGGWGQ"), "{peptide}");
}

#[test]
fn each_polyq_protein_shows_its_tract() {
    let longest = |protein: &Sequence| {
        let tracts = found(&protein.letters).into_iter().filter(|repeat| repeat.motif == b"Q");
        tracts.map(|repeat| repeat.longest_pure).max().unwrap()
    };
    let lengths: Vec<_> = records("polyQ_proteins.fa").iter().map(longest).collect();
    assert_eq!(lengths, [21, 14, 23, 10, 10, 19, 21, 38, 11, 40, 23]);
    assert_eq!(found(&record("repeat_proteins.fa", "P0CG48").letters)[0].period(), 76);
}

#[test]
fn the_search_can_be_stopped() {
    let progress = Progress::default();
    progress.cancel();
    let stopped = find(&b"CAG".repeat(9), Alphabet::Dna, &Params::default(), &progress);
    assert!(matches!(stopped, Err(Error::Cancelled)));
}

#[test]
fn the_command_prints_the_ar_tract_at_its_place_in_the_record() {
    let table = stdout_of(&["tandem", &format!("data/{LOCI}"), "-r", "SBMA_AR:901-1,080"], "");
    assert_eq!(
        table,
        "#record\tstart\tend\tperiod\tcopies\tmotif\tcanonical\tpurity\tlongest_pure\tstructure\n\
         SBMA_AR\t1001\t1067\t3\t22.0\tCAG\tAGC\t1.000\t22\t(CAG)22\n"
    );
}

#[test]
fn the_command_masks_and_sums_up() {
    let fasta = ">dna note\nttcagcagcagcagcagtt\n>protein\nMKQQQQQLE\n";
    let run = |flags: &[&str]| stdout_of(&[&["tandem", "-"], flags].concat(), fasta);
    assert_eq!(run(&["--mask", "soft"]), ">dna note\nTTcagcagcagcagcagTT\n>protein\nMKqqqqqLE\n");
    assert_eq!(run(&["--mask", "hard"]), ">dna note\nTTNNNNNNNNNNNNNNNTT\n>protein\nMKXXXXXLE\n");
    assert_eq!(rows(&run(&["--summary"]))[0], ["dna", "1", "15", "19", "0.789474"]);
    assert!(run(&["--format", "json"]).contains(r#""longest_pure":5,"structure":"(CAG)5"}"#));
}

#[test]
fn a_summary_counts_overlaps_once() {
    let fasta = format!(">a\n{}\n", ("CGG".repeat(9) + "AGG").repeat(3));
    let table = stdout_of(&["tandem", "-", "--exact", "--summary"], fasta);
    assert_eq!(rows(&table), [["a", "4", "90", "90", "1.000000"]]);
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let fasta = [b">a\n".to_vec(), repetitive(&mut Rng::with_seed(8), 200_000)].concat();
    let run = |threads| stdout_of(&["tandem", "-", "--threads", threads], fasta.clone());
    assert!(run("1") == run("3"));
}

#[test]
fn senseless_flags_are_wrong_usage() {
    let error = |flags: &[&str]| error_of(&[&["tandem", "-"], flags].concat(), ">a\nACGT\n", 2);
    assert!(error(&["--max-period", "2001"]).contains("at most 2,000"));
    assert!(error(&["--min-period", "0"]).contains("1 or more"));
    assert!(error(&["--min-period", "9", "--max-period", "3"]).contains("above the longest"));
    assert!(error(&["--mask", "soft", "--summary"]).contains("cannot be used with"));
}

/// Both are from the HLA region (BA000025).
#[test]
fn a_few_diverged_copies_are_not_lost_to_their_own_consensus() {
    let of_31 = "ATGTGAGCCACATATGTAATTCATAAATATAATTCTGGCCACATGTGTGATTTAGAAATGTAGTTTCAGCCACATATGGAATTAC\
                 AAATTTTTC";
    let of_40 = "GCCAGAATGGGGGAGGCGGGGGAAGGGAGTGCGGCCTGTCGGGGAAATGGGGAGGCGGGGAAGGCGGGGTAAGGGGGAGGCGGGG\
                 TAACTGGGAAGCGGGGGAAAGGGAGTGCGGCCTAGGAA";
    for (bases, period) in [(of_31, 31), (of_40, 40)] {
        let is_whole = |it: &Repeat| it.period() == period && it.span.len() + 12 >= bases.len();
        assert!(found(bases.as_bytes()).iter().any(is_whole), "{period}");
    }
}
