//! Motif search against brute force, and as a command.

use crate::common::{error_of, random_dna, rows, seeded, stdout_of};
use proptest::prelude::*;
use repscope::Progress;
use repscope::repeats::find::find;
use repscope::seq::{Alphabet, Strand, reverse_complement};

/// The IUPAC codes, each at the number whose bits are its bases A, C, G and T.
const CODES: &[u8] = b"-ACMGRSVTWYHKDBN";

fn naive(letters: &[u8], pattern: &[u8]) -> Vec<(usize, Strand)> {
    let bases = |code: u8| CODES.iter().position(|&known| known == code).unwrap();
    let fits =
        |(&base, &code): (&u8, &u8)| b"ACGT".contains(&base) && bases(base) & bases(code) > 0;
    let mut found = Vec::new();
    for (start, word) in letters.windows(pattern.len()).enumerate() {
        for (strand, word) in
            [(Strand::Forward, word), (Strand::Reverse, &reverse_complement(word))]
        {
            found.extend(word.iter().zip(pattern).all(fits).then_some((start, strand)));
        }
    }
    found
}

fn starts(letters: &[u8], alphabet: Alphabet, pattern: &[u8]) -> Vec<(usize, Strand)> {
    let found = find(letters, alphabet, pattern, &Progress::default()).unwrap();
    assert!(found.iter().all(|occurrence| occurrence.span.len() == pattern.len()));
    found.iter().map(|occurrence| (occurrence.span.start, occurrence.strand)).collect()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_occurrence_is_found(
        letters in "[ACGT]{0,90}[NR]?[ACGT]{0,20}",
        pattern in "[ACGTMRSVWYHKDBN]{1,4}|[ACGT]N{28,36}[AY]N{0,3}",
    ) {
        let (letters, pattern) = (letters.as_bytes(), pattern.as_bytes());
        prop_assert_eq!(starts(letters, Alphabet::Dna, pattern), naive(letters, pattern));
    }
}

#[test]
fn nothing_is_lost_or_doubled_between_the_chunks_of_threads() {
    let letters = random_dna(&mut fastrand::Rng::with_seed(5), 300_000);
    assert!(starts(&letters, Alphabet::Dna, b"NNS") == naive(&letters, b"NNS"));
}

#[test]
fn a_protein_has_one_strand_and_its_own_codes() {
    let found = starts(b"QQEQXQAQ", Alphabet::Protein, b"qxz");
    assert_eq!(found, [0, 1, 5].map(|start| (start, Strand::Forward)));
}

#[test]
fn the_command_prints_positions_in_the_whole_record() {
    let table = stdout_of(&["find", "-", "cag", "-r", "a:3-11"], ">a\ncagCAGuCUGACAG\n");
    assert!(table.starts_with("#record\tstart\tend\tstrand\n"));
    assert_eq!(rows(&table), [["a", "3", "6", "+"], ["a", "7", "10", "-"]]);
}

#[test]
fn a_bad_pattern_is_explained() {
    assert!(
        error_of(&["find", "-", "(CAG)5"], "", 2).contains("'(' cannot stand in a DNA pattern")
    );
    assert!(error_of(&["find", "-", ""], "", 2).contains("the pattern is empty"));
    assert!(error_of(&["find", "-", "QQ"], ">a\nACGT", 2).contains("record a is DNA, and 'Q'"));
}
