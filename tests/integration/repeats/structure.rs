//! Cutting a tract into units, and naming its motif.

use proptest::prelude::*;
use repscope::repeats::structure::{blocks, canonical, familiar_rotation, longest_pure, spell};
use repscope::seq::{Alphabet, reverse_complement};

fn spelled(tract: &str, motif: &str) -> String {
    spell(tract.as_bytes(), &blocks(tract.as_bytes(), motif.as_bytes()))
}

fn pure(tract: &str, motif: &str) -> usize {
    longest_pure(&blocks(tract.as_bytes(), motif.as_bytes()))
}

#[test]
fn an_interruption_is_not_a_copy() {
    let tract = "CAG".repeat(17) + "CAACAG";
    assert_eq!(spelled(&tract, "CAG"), "(CAG)17 CAA CAG");
    assert_eq!(pure(&tract, "CAG"), 17);
}

#[test]
fn indels_and_partial_units_do_not_shift_the_cuts() {
    assert_eq!(spelled("AGCAGCAGCA", "CAG"), "AG (CAG)2 CA");
    assert_eq!(spelled("CAGCAGCAGCCAGCAG", "CAG"), "(CAG)3 C (CAG)2");
    assert_eq!(spelled("CAGCAGCGCAGCAG", "CAG"), "(CAG)2 CG (CAG)2");
    assert_eq!(spelled("CAGCAGCAACAACAGCAA", "CAG"), "(CAG)2 (CAA)2 CAG CAA");
    assert_eq!(spelled("QQQHQHQQ", "Q"), "(Q)3 H Q H (Q)2");
}

#[test]
fn long_units_are_cut_at_their_own_borders() {
    let motif =
        String::from_utf8(crate::common::random_dna(&mut fastrand::Rng::with_seed(1), 70)).unwrap();
    let shorter = format!("{}{}", &motif[..20], &motif[32..]);
    let longer = format!("{}TTGATTACA{}", &motif[..40], &motif[40..]);
    let tract = [&motif, &shorter, &longer, &motif, &motif].map(String::as_str).concat();
    assert_eq!(spelled(&tract, &motif), format!("{motif} {shorter} {longer} ({motif})2"));
}

#[test]
fn codes_in_a_motif_match_their_bases_but_asparagine_only_itself() {
    assert_eq!(spelled("GCGGCGGCAGCCACC", "GCN"), "(GCG)2 GCA GCC ACC");
    assert_eq!(pure("GCGGCGGCAGCCACC", "GCN"), 4);
    assert_eq!(pure("AAAAGAAGGGAACCG", "AARRG"), 2);
    assert_eq!(pure("NNNNTNNNNNNN", "N"), 7);
    assert_eq!(pure("NANPNANPTANP", "NANP"), 2);
}

#[test]
fn empty_input_is_legal() {
    assert_eq!(spelled("", "CAG"), "");
    assert_eq!(spelled("CAG", ""), "CAG");
    assert_eq!(canonical(b"", Alphabet::Dna), b"");
}

#[test]
fn disease_motifs_are_spelled_as_people_know_them() {
    for (found, known) in [("AGC", "CAG"), ("GCC", "CCG"), ("CCGGGG", "GGGGCC"), ("TAC", "TAC")] {
        assert_eq!(familiar_rotation(found.as_bytes(), Alphabet::Dna), known.as_bytes());
    }
    assert_eq!(familiar_rotation(b"GCA", Alphabet::Protein), b"GCA");
}

proptest! {
    #![proptest_config(crate::common::seeded(2000))]

    #[test]
    fn blocks_tile_the_tract_and_hold_the_longest_run(tract in "[AC]{0,60}", motif in "[AC]{1,5}") {
        let (tract, motif) = (tract.as_bytes(), motif.as_bytes());
        let found = blocks(tract, motif);
        let mut rebuilt = Vec::new();
        for block in &found {
            let unit = &tract[block.unit().range()];
            prop_assert_eq!(block.span.start, rebuilt.len());
            prop_assert_eq!(block.pure, unit == motif);
            rebuilt.extend(unit.repeat(block.copies));
        }
        prop_assert_eq!(rebuilt, tract);
        let run_at = |at: usize| tract[at..].chunks(motif.len()).take_while(|u| *u == motif).count();
        prop_assert_eq!(longest_pure(&found), (0..tract.len()).map(run_at).max().unwrap_or(0));
    }

    #[test]
    fn canonical_is_the_smallest_rotation_of_both_strands(motif in "[ACT]{1,12}") {
        let strands = [motif.as_bytes().to_vec(), reverse_complement(motif.as_bytes())];
        let rotations = strands.iter().flat_map(|s| (0..s.len()).map(|at| [&s[at..], &s[..at]].concat()));
        prop_assert_eq!(Some(canonical(motif.as_bytes(), Alphabet::Dna)), rotations.min());
    }
}
