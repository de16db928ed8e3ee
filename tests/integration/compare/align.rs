//! The four methods of alignment, unit changes, and the `align` command.

use crate::common::{error_of, random_dna, records, rows, seeded, stdout_of};
use bio::alignment::pairwise::Aligner;
use proptest::prelude::*;
use repscope::compare::align::{Aligned, Method, align, unit_changes};
use repscope::compare::{Alignment, Op};
use repscope::repeats::collapse::{Params, collapse};
use repscope::seq::Alphabet;
use repscope::{Error, Progress};

const PAPERS_PAIR: &str = ">a\nACACAATGGGGGCTCTACA\n>b\nACACTGTTTGGGGGACA\n";

/// Aligns, and checks that the columns are true to the letters.
fn aligned(a: &[u8], b: &[u8], alphabet: Alphabet, method: Method) -> Aligned {
    let aligned = align(a, b, alphabet, method, &Progress::default()).unwrap();
    let alignment = &aligned.alignment;
    for (run, i, j) in alignment.placed_runs().filter(|(run, ..)| !run.op.is_gap()) {
        assert!((0..run.len).all(|k| (a[i + k] == b[j + k]) == (run.op == Op::Match)));
    }
    let rows = alignment.gapped(a, b).map(|row| row.into_iter().filter(|&letter| letter != b'-'));
    assert_eq!(rows.map(Vec::from_iter), [&a[alignment.a.range()], &b[alignment.b.range()]]);
    if matches!(method, Method::Edit | Method::Collapse) {
        assert_eq!((alignment.a.len(), alignment.b.len()), (a.len(), b.len()));
    }
    aligned
}

fn labels(alignment: &Alignment, a: &[u8], b: &[u8]) -> Vec<String> {
    unit_changes(alignment, a, b).iter().map(ToString::to_string).collect()
}

fn residual(letters: &[u8]) -> Vec<u8> {
    let collapsed = collapse(letters, Alphabet::Dna, &Params::default(), &Progress::default());
    collapsed.unwrap().residual().to_vec()
}

/// The AR locus, and the same with 8 more CAG.
fn ar_alleles() -> (Vec<u8>, Vec<u8>) {
    let short = records("human_disease_loci_GRCh37_1kb_flanks.fa").remove(0).letters;
    let tract = short.windows(30).position(|window| window == b"CAG".repeat(10)).unwrap();
    let long = [&short[..tract], &b"CAG".repeat(8), &short[tract..]].concat();
    (short, long)
}

/// Two sequences made of pieces that are shared, or that only one of them has.
fn related(letter: &str) -> impl Strategy<Value = (Vec<u8>, Vec<u8>)> + use<> {
    let piece = prop::string::string_regex(&format!("{letter}{{1,4}}|{letter}{{1,30}}")).unwrap();
    prop::collection::vec((piece, 0..3usize, 0..3usize), 0..12).prop_map(|pieces| {
        let a = pieces.iter().flat_map(|(piece, copies, _)| piece.repeat(*copies).into_bytes());
        let b = pieces.iter().flat_map(|(piece, _, copies)| piece.repeat(*copies).into_bytes());
        (a.collect(), b.collect())
    })
}

fn assert_local_is_optimal(a: &[u8], b: &[u8], alphabet: Alphabet, score: fn(u8, u8) -> i32) {
    let ours = aligned(a, b, alphabet, Method::Local);
    let best = Aligner::new(-10, -1, score).local(a, b).score;
    let columns = ours.alignment.placed_runs().map(|(run, i, j)| match run.op {
        Op::Insertion | Op::Deletion => -9 - run.len as i32,
        Op::Match | Op::Mismatch => (0..run.len).map(|k| score(a[i + k], b[j + k])).sum(),
    });
    assert_eq!((ours.score, columns.sum()), (Some(best.into()), best));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn distances_equal_bios((a, b) in related("[ACGTN]")) {
        let distance = |a: &[u8], b: &[u8]| Some(bio::alignment::distance::levenshtein(a, b) as usize);
        let ours = |method| aligned(&a, &b, Alphabet::Dna, method).distance;
        prop_assert_eq!(ours(Method::Tmo), None);
        prop_assert_eq!(ours(Method::Edit), distance(&a, &b));
        prop_assert_eq!(ours(Method::Collapse), distance(&residual(&a), &residual(&b)));
    }

    #[test]
    fn local_scores_equal_bios((a, b) in related("[ACGT]"), (x, y) in related("[A-Z*]")) {
        assert_local_is_optimal(&a, &b, Alphabet::Dna, |x, y| if x == y { 5 } else { -4 });
        assert_local_is_optimal(&x, &y, Alphabet::Protein, bio::scores::blosum62);
    }

    #[test]
    fn a_change_in_copy_number_is_one_gap_of_whole_units(
        left in "[ACGT]{0,40}",
        unit in "[ACGT]{1,12}",
        right in "[ACGT]{0,40}",
        copies in 3..10usize,
        more in 1..10usize,
    ) {
        let allele = |copies| format!("{left}{}{right}", unit.repeat(copies)).into_bytes();
        let (a, b) = (allele(copies), allele(copies + more));
        for method in [Method::Edit, Method::Collapse] {
            let alignment = aligned(&a, &b, Alphabet::Dna, method).alignment;
            prop_assert_eq!((alignment.gaps(), alignment.edits()), (1, more * unit.len()));
            let change = &unit_changes(&alignment, &a, &b)[0];
            prop_assert_eq!(change.copies as usize * change.motif.len(), more * unit.len());
        }
    }
}

#[test]
fn every_method_labels_the_ar_expansion() {
    let (short, long) = ar_alleles();
    for method in Method::ALL {
        for (a, b, label) in [(&short, &long, "+8 × CAG"), (&long, &short, "-8 × CAG")] {
            let alignment = aligned(a, b, Alphabet::Dna, method).alignment;
            assert_eq!((alignment.gaps(), alignment.count(Op::Match)), (1, 2_103), "{method}");
            assert_eq!(labels(&alignment, a, b), [label], "{method}");
        }
    }
}

#[test]
fn collapsing_keeps_a_substitution_in_a_repeat_a_substitution() {
    let (a, long) = ar_alleles();
    for (position, letter) in (1_015..1_075).flat_map(|at| b"ACGT".map(|letter| (at, letter))) {
        let mut b = long.clone();
        b[position] = letter;
        let alignment = aligned(&a, &b, Alphabet::Dna, Method::Collapse).alignment;
        assert!(alignment.gaps() == 1 && alignment.edits() <= 25, "{}", alignment.cigar());
    }
}

#[test]
fn collapsing_tells_opposite_changes_of_neighbouring_repeats_from_substitutions() {
    let allele = |cag, ccg| format!("TTC{}CAA{}CCT", "CAG".repeat(cag), "CCG".repeat(ccg));
    let (a, b) = (allele(17, 10).into_bytes(), allele(20, 7).into_bytes());
    let labels = |method| labels(&aligned(&a, &b, Alphabet::Dna, method).alignment, &a, &b);
    assert_eq!(labels(Method::Collapse), ["+3 × CAG", "-3 × CCG"]);
    assert!(labels(Method::Edit).is_empty());
}

#[test]
fn the_shorter_polyq_of_mouse_huntingtin_is_one_gap() {
    let proteins = records("huntingtin_orthologs.fa");
    let (human, mouse) = (&proteins[0].letters, &proteins[1].letters);
    for method in [Method::Tmo, Method::Collapse] {
        let alignment = aligned(human, mouse, Alphabet::Protein, method).alignment;
        assert_eq!(labels(&alignment, human, mouse)[0], "-14 × Q", "{method}");
    }
}

#[test]
fn only_gaps_in_tandem_repeats_are_labelled() {
    let label = |left: &str, gap: &str, right: &str| {
        let mut alignment = Alignment::default();
        alignment.push(Op::Match, left.len());
        alignment.push(Op::Insertion, gap.len());
        alignment.push(Op::Match, right.len());
        labels(
            &alignment,
            [left, right].concat().as_bytes(),
            [left, gap, right].concat().as_bytes(),
        )
    };
    assert_eq!(label("TTC", "AGC", "AGTT"), ["+1 × CAG"]);
    assert_eq!(label("MKF", "QQQ", "PPL"), ["+3 × Q"]);
    assert!(label("TTT", "CAG", "TTT").is_empty());
    assert!(label("CAG", "CAGCA", "TTT").is_empty());
    assert!(label("ANN", "NNN", "TTT").is_empty());
    let unit = String::from_utf8(random_dna(&mut fastrand::Rng::with_seed(1), 171)).unwrap();
    assert_eq!(label(&unit, &unit, ""), ["+1 × 171-mer"]);
}

#[test]
fn the_mitochondria_come_closer_when_collapsed() {
    let pair = records("mtdna_human_orangutan.fa");
    let distance =
        |method| aligned(&pair[0].letters, &pair[1].letters, Alphabet::Dna, method).distance;
    assert_eq!((distance(Method::Edit), distance(Method::Collapse)), (Some(3_315), Some(2_148)));
}

#[test]
fn a_pair_past_the_limit_is_refused_with_advice() {
    let (a, b) = (vec![b'A'; 16_000_000], vec![b'C'; 16_000_000]);
    for method in Method::ALL {
        let refusal = align(&a, &b, Alphabet::Dna, method, &Progress::default());
        assert!(matches!(refusal, Err(Error::TooLarge(why)) if why.contains("region")), "{method}");
    }
}

#[test]
fn every_method_stops_midway() {
    let pair = records("mtdna_human_orangutan.fa");
    for method in Method::ALL {
        let handle = std::sync::Arc::new(std::sync::OnceLock::<Progress>::new());
        let listener = handle.clone();
        let progress = handle.get_or_init(|| {
            Progress::new(move |report| {
                if report.done > 0 {
                    listener.get().unwrap().cancel();
                }
            })
        });
        let stopped = align(&pair[0].letters, &pair[1].letters, Alphabet::Dna, method, progress);
        assert!(matches!(stopped, Err(Error::Cancelled)), "{method}");
    }
}

#[test]
fn the_command_prints_an_alignment_to_read() {
    let printed =
        stdout_of(&["align", "-"], ">a\nGGATGCTCAGCAGTTGAC\n>b\nATGCTCAGCAGCAGCAGTTCAC\n");
    let expected = "\
A  a  18 bp, aligned 3-18
B  b  22 bp, aligned 1-22
tmo: 3 hits, 15 matches, 1 mismatch, 1 gap
whole units: +2 × CAG after A 13

A  3 ATGCTCAGCAG------TTGAC 18
     |||||||||||      ||.||  +2 × CAG
B  1 ATGCTCAGCAGCAGCAGTTCAC 22
";
    assert_eq!(printed, expected);
}

#[test]
fn the_command_prints_tables_in_record_positions() {
    let table = stdout_of(&["align", "-", "--format", "tsv"], PAPERS_PAIR);
    let expected = "\
#a b method a_start a_end b_start b_end matches mismatches gaps distance score cigar
a b tmo 0 19 0 17 13 2 3 . . 4=1X1I1X1I6=4D3=
";
    assert_eq!(table, expected.replace(' ', "\t"));
    let hits = stdout_of(&["align", "-", "--hits", "-r", "a:7-19", "-r", "b:9-17"], PAPERS_PAIR);
    assert_eq!(rows(&hits), [["6", "12", "8", "14"], ["16", "19", "14", "17"]]);
    let json =
        stdout_of(&["align", "-", "--format=json", "--method=local"], ">a\nTTACG\n>b\nACGA\n");
    assert!(json.ends_with("\"distance\":null,\"score\":15,\"cigar\":\"3=\"}\n"), "{json}");
}

#[test]
fn gapped_fasta_holds_both_sequences_whole() {
    let fasta = |pair: &str| stdout_of(&["align", "-", "--format", "fasta"], pair);
    assert_eq!(fasta(">a\nAGCTAGC\n>b\nTGCTG\n"), ">a\nA-GCTAGC\n>b\n-TGCT-G-\n");
    assert_eq!(fasta(">a\nAA\n>b\nC\n"), ">a\nAA-\n>b\n--C\n");
}

#[test]
fn an_empty_record_aligns_and_hits_need_a_table() {
    for method in Method::ALL {
        let printed = stdout_of(&["align", "-", "--method", &method.to_string()], ">a\n>b\nACGT\n");
        assert!(printed.contains("0 matches"), "{printed}");
    }
    assert!(error_of(&["align", "-", "--hits", "--format=fasta"], PAPERS_PAIR, 2).contains("tsv"));
}
