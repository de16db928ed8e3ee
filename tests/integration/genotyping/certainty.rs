//! `quality` and `interval` say how sure a call is, and the order of the reads says nothing.

use fastrand::Rng;
use repscope::Progress;
use repscope::genotype::{Catalog, LocusCall, Options, call_reads};
use repscope::seq::Sequence;

use super::support::*;
use crate::common::stdout_of;

/// Reads of two alleles. Each slips with the chance `slippage`, mostly downward and by one unit.
fn reads(
    rng: &mut Rng,
    flanks: &(String, String),
    motif: &str,
    alleles: [usize; 2],
    count: usize,
    noise: [f64; 2],
) -> Vec<String> {
    let [slippage, errors] = noise;
    let read = |_| {
        let slip = if rng.f64() < slippage { [-2, -1, -1, -1, 1, 1][rng.usize(..6)] } else { 0 };
        let tract = motif.repeat(alleles[rng.usize(..2)].saturating_add_signed(slip));
        let read = misread(rng, &format!("{}{tract}{}", flanks.0, flanks.1), errors);
        if rng.bool() { turned(&read) } else { read }
    };
    (0..count).map(read).collect()
}

fn flanks_of(locus: &str) -> (String, String) {
    allele_of(locus, "|")
        .split_once('|')
        .map(|(left, right)| (left.to_owned(), right.to_owned()))
        .unwrap()
}

fn call(reads: &[String], catalog: &Catalog, locus: &str) -> LocusCall {
    let reads: Vec<_> = reads.iter().map(|read| Sequence::new("read", read.as_str())).collect();
    let mut options = Options::default();
    options.ploidy = Some(2);
    call_reads(&reads, catalog, locus, &options, &Progress::default()).unwrap()
}

#[test]
fn calls_of_a_high_quality_are_right_and_the_wrong_ones_say_so() {
    let (mut rng, catalog, flanks) = (Rng::with_seed(18), Catalog::builtin(), flanks_of("DMPK"));
    let (mut sure, mut wrong_and_sure, mut wrong, mut outside) = (0, 0, 0, 0);
    for _ in 0..400 {
        let first = rng.usize(8..45);
        let truth = [first, first + [0, 0, 1, 1, 1, rng.usize(2..30)][rng.usize(..6)]];
        let (count, noise) = (rng.usize(3..40), [rng.f64() * 0.2, [0.002, 0.02][rng.usize(..2)]]);
        let call = call(&reads(&mut rng, &flanks, "CTG", truth, count, noise), &catalog, "DMPK");
        let called: Vec<_> =
            call.alleles.iter().flat_map(|it| vec![it.copies; it.dosage.unwrap()]).collect();
        let (is_sure, is_wrong) = (call.quality >= Some(20), called != truth);
        sure += usize::from(is_sure);
        wrong += usize::from(is_wrong);
        wrong_and_sure += usize::from(is_wrong && is_sure);
        let is_held = |it: &&repscope::genotype::AlleleCall| {
            truth.iter().any(|&own| (it.interval.low..=it.interval.high.unwrap()).contains(&own))
        };
        outside += call.alleles.iter().filter(|it| !is_held(it)).count();
    }
    assert!(sure >= 160 && wrong >= 10, "{sure} are sure, and {wrong} wrong");
    assert!(100 * wrong_and_sure <= sure, "{wrong_and_sure} of {sure}");
    assert!(outside <= 20, "{outside}");
}

#[test]
fn the_order_of_the_reads_changes_no_byte() {
    let (mut rng, flanks) = (Rng::with_seed(5), flanks_of("DMPK"));
    for round in 0..24 {
        let alleles = [rng.usize(8..30), rng.usize(20..[32, 300][round % 2])];
        let count = if round == 0 { 1500 } else { rng.usize(2..40) };
        let mut reads = reads(&mut rng, &flanks, "CTG", alleles, count, [0.3, 0.03]);
        // Some end in the tract.
        reads
            .iter_mut()
            .step_by(4)
            .for_each(|read| read.truncate(read.len() / 2 + rng.usize(..20)));
        let ploidy = ["1", "2", "2", "3"][round % 4];
        let mut printed = || {
            rng.shuffle(&mut reads);
            stdout_of(
                &["alleles", "-", "--locus", "DMPK", "--summary", "--ploidy", ploidy],
                fasta(&reads),
            )
        };
        let first = printed();
        assert!(first.lines().count() > 1);
        assert_eq!(first, printed());
    }
}

/// SAM text for a contig with a (CA)24 repeat, whose alleles lie beside the two bases of three SNVs.
fn phased(rng: &mut Rng, alleles: [usize; 2], has_snvs: bool, slipped: usize) -> Vec<String> {
    let flanks = &mut Rng::with_seed(3);
    let (left, right) = (random(flanks, 1500) + "G", "G".to_owned() + &random(flanks, 1500));
    let read = |number: usize| {
        let mut left = left.clone().into_bytes();
        for at in [300, 700, 1200].into_iter().filter(|_| has_snvs && number % 2 == 1) {
            left[at] = if left[at] == b'A' { b'C' } else { b'A' };
        }
        let copies = alleles[number % 2] - usize::from(number < slipped);
        let bases = String::from_utf8(left).unwrap() + &"CA".repeat(copies) + &right;
        sam_line(
            &format!("r{number}"),
            16 * rng.u16(..2),
            ("c", 0),
            &format!("1501M{}I1521M", 2 * copies - 20),
            &bases,
            "",
        )
    };
    (0..14).map(read).collect()
}

#[test]
fn snvs_settle_what_the_lengths_leave_in_doubt() {
    let (mut rng, folder) = (Rng::with_seed(7), Folder::new());
    let bed = folder.write("locus.bed", "c\t1501\t1521\tCA\n");
    let genotype = |lines: &[String]| {
        let sam = folder.write("reads.sam", "@SQ\tSN:c\tLN:3022\n".to_owned() + &lines.concat());
        table(&format!("genotype {sam} --catalog {bed}"), "")
    };
    for (alleles, slipped, expected) in [([24, 25], 0, "24; 25"), ([25, 25], 4, "25")] {
        let without = genotype(&phased(&mut rng, alleles, false, slipped));
        let mut lines = phased(&mut rng, alleles, true, slipped);
        let with = genotype(&lines);
        assert_eq!(show(&with, "copies"), expected);
        assert!(
            number(&with[0], "quality") >= number(&without[0], "quality") + 5,
            "{with:?} {without:?}"
        );
        rng.shuffle(&mut lines);
        assert_eq!(genotype(&lines), with);
    }
}

#[test]
fn real_reads_that_are_thinned_are_not_sure_and_wrong() {
    let path = "data/HG002_disease_loci.bam";
    let whole = table(&format!("genotype {path} --karyotype XY"), "");
    let reads = repscope::io::alignments::AlignmentReader::open(path.as_ref(), &[], None).unwrap();
    let (reads, folder, mut rng) =
        (reads.map(Result::unwrap).collect::<Vec<_>>(), Folder::new(), Rng::with_seed(2));
    let (mut sure, mut calls) = (0, 0);
    for _ in 0..6 {
        let kept = reads
            .iter()
            .filter(|_| rng.bool())
            .map(|read| String::from_utf8(read.letters.clone()).unwrap());
        let file = folder.write("half.fa", fasta(&kept.collect::<Vec<_>>()));
        let rows = table(&format!("genotype {file} --karyotype XY"), "");
        for own in
            rows.chunk_by(|a, b| a["locus"] == b["locus"]).filter(|it| number(&it[0], "reads") > 0)
        {
            let truth: Vec<_> =
                whole.iter().filter(|row| row["locus"] == own[0]["locus"]).collect();
            let is_same = |(own, truth): (&Row, &&Row)| {
                let slack =
                    if number(truth, "units") > 100 { number(truth, "length") / 50 } else { 0 };
                number(own, "length").abs_diff(number(truth, "length")) <= slack
            };
            calls += 1;
            if number(&own[0], "quality") >= 20 {
                sure += 1;
                assert!(own.len() == truth.len() && own.iter().zip(&truth).all(is_same), "{own:?}");
            }
        }
    }
    // Without their alignments the reads show no SNVs, and fewer calls are sure.
    assert!(3 * sure >= calls && calls >= 30, "{sure} of {calls}");
}

#[test]
fn a_call_near_the_border_of_a_class_says_so() {
    let flanks = flanks_of("HTT");
    let read = |copies: usize| format!("{}{}CAACAG{}", flanks.0, "CAG".repeat(copies), flanks.1);
    let few = alleles("--locus HTT --ploidy 2", &[17, 17, 17, 17, 39, 40, 39, 40].map(read));
    assert!(
        holds(&few[1], 39) && holds(&few[1], 40) && show(&few[1..], "notes").contains("borderline"),
        "{few:?}"
    );
    assert!(show(&few[..1], "notes").contains("low-quality"));
    let many = alleles(
        "--locus HTT --ploidy 2",
        &[17, 40].repeat(15).into_iter().map(read).collect::<Vec<_>>(),
    );
    assert_eq!(show(&many, "interval notes"), "17-17 .; 40-40 one-strand");
}
