//! Measuring a tract in simulated reads, and calling alleles.

// `call` is deprecated, and must keep working.
#![allow(deprecated)]

use crate::common::{random_dna, records, seeded};
use proptest::prelude::*;
use repscope::repeats::alleles::{Allele, Seen, Target, Tract, call};
use repscope::repeats::loci::{Catalog, Class};
use repscope::seq::Alphabet::{Dna, Protein};
use repscope::seq::{Span, Strand, reverse_complement};
use repscope::{Error, Progress};

/// Codons for the protein on each side of the polyQ tract of huntingtin.
const HTT_LEFT: &str = "ATGGCTACTCTTGAAAAACTTATGAAAGCTTTTGAATCTCTTAAATCTTTT";
const HTT_RIGHT: &str = "CCGCCACCGCCGCCGCCGCCGCCGCCGCCTCCTCAGCTTCCTCAGCCTCCACCTCAGGCTCAGCCT";

fn locus(name: &str) -> Target {
    Target::locus(name, &Catalog::builtin()).unwrap()
}

fn measure(target: &Target, read: &[u8]) -> Option<Tract> {
    target.measure(read, Dna, &Progress::default()).unwrap()
}

/// The AR locus with `copies` CAG before its CAA; the tract starts at 300.
fn ar(copies: usize) -> Vec<u8> {
    let locus = records("human_disease_loci_GRCh37_1kb_flanks.fa").remove(0).letters;
    [&locus[701..1001], &b"CAG".repeat(copies), &locus[1067..1401]].concat()
}

/// A read from either strand, with substitutions, insertions and deletions in equal shares.
fn sequenced(rng: &mut fastrand::Rng, letters: &[u8], error_rate: f64) -> Vec<u8> {
    let mut read = Vec::new();
    for &letter in letters {
        let other = b"ACGT"[rng.usize(..4)];
        match (rng.f64() < error_rate).then(|| rng.u8(..3)) {
            None => read.push(letter),
            Some(0) => read.push(other),
            Some(1) => read.extend([letter, other]),
            Some(_) => {}
        }
    }
    if rng.bool() { reverse_complement(&read) } else { read }
}

/// The alleles of error-free reads, given as copies and how many reads have them.
fn alleles_of(histogram: &[(usize, usize)]) -> Vec<Allele> {
    let target = Target::unflanked(b"CAG", Dna).unwrap();
    let tracts: Vec<_> = histogram
        .iter()
        .flat_map(|&(copies, reads)| vec![measure(&target, &b"CAG".repeat(copies)).unwrap(); reads])
        .collect();
    call(&tracts, None)
}

fn copies(alleles: &[Allele]) -> Vec<usize> {
    alleles.iter().map(|allele| allele.copies).collect()
}

#[test]
fn htt_counts_the_cag_before_caacag() {
    let target = locus("HTT");
    for (ending, copies, structure) in [
        ("CAACAG", 40, "(CAG)40 CAA CAG"),
        ("CAGCAG", 42, "(CAG)42"),
        ("CAACAGCAACAG", 40, "(CAG)40 CAA CAG CAA CAG"),
        ("CATCAG", 40, "(CAG)40 CAT CAG"),
    ] {
        let read = format!("{HTT_LEFT}{}{ending}{HTT_RIGHT}", "CAG".repeat(40)).into_bytes();
        for (read, strand) in
            [(reverse_complement(&read), Strand::Reverse), (read, Strand::Forward)]
        {
            let tract = measure(&target, &read).unwrap();
            assert_eq!((tract.copies, tract.strand, tract.seen), (copies, strand, Seen::Both));
            assert_eq!(tract.structure(&read), structure);
        }
    }
}

#[test]
fn noisy_reads_of_mixed_loci_give_the_two_alleles() {
    let (target, mut rng) = (locus("AR"), fastrand::Rng::with_seed(1));
    let others = records("human_disease_loci_GRCh37_1kb_flanks.fa");
    for error_rate in [0.0, 0.01, 0.05] {
        let mut tracts = Vec::new();
        for allele in [ar(22), ar(47)].iter().cycle().take(100) {
            tracts.extend(measure(&target, &sequenced(&mut rng, allele, error_rate)));
        }
        assert!(tracts.iter().filter(|tract| tract.spanning).count() >= 95, "{error_rate}");
        let alleles = call(&tracts, target.catalogued());
        assert_eq!(copies(&alleles), [22, 47], "{error_rate}");
        assert_eq!(alleles[1].class, Some(Class::Pathogenic));
        for other in &others[1..] {
            assert_eq!(measure(&target, &sequenced(&mut rng, &other.letters, error_rate)), None);
        }
    }
}

#[test]
fn a_homozygous_sample_gives_one_allele() {
    let (target, mut rng) = (locus("AR"), fastrand::Rng::with_seed(2));
    for (true_copies, reads, error_rate) in [(20, 30, 0.01), (20, 300, 0.03), (60, 100, 0.02)] {
        let allele = ar(true_copies);
        let tracts: Vec<_> = (0..reads)
            .filter_map(|_| measure(&target, &sequenced(&mut rng, &allele, error_rate)))
            .collect();
        assert_eq!(copies(&call(&tracts, None)), [true_copies]);
    }
}

#[test]
fn stutter_is_told_from_a_second_allele() {
    let called = |histogram| copies(&alleles_of(histogram));
    assert_eq!(called(&[(16, 3), (17, 50), (18, 44), (19, 2)]), [17, 18]);
    assert_eq!(called(&[(16, 14), (17, 70), (18, 6)]), [17]);
    assert_eq!(called(&[(37, 20), (38, 35), (39, 60), (40, 100), (41, 10)]), [40]);
    assert_eq!(called(&[(16, 4), (17, 40), (18, 9), (19, 35), (20, 1)]), [17, 19]);
    assert_eq!(called(&[(16, 1), (17, 13), (18, 2), (19, 12), (20, 2)]), [17, 19]);
    assert_eq!(called(&[(17, 5), (19, 4)]), [17, 19]);
    assert_eq!(called(&[(20, 500), (22, 15)]), [20]);
    assert_eq!(called(&[(9, 1), (20, 60), (70, 1)]), [20]);
    assert_eq!(called(&[(22, 1), (23, 1)]), [22, 23]);
    assert_eq!(called(&[]), [0; 0]);
}

#[test]
fn mosaicism_shows_as_spread_or_as_a_third_allele() {
    let scattered = alleles_of(&[(30, 80), (210, 1), (330, 1), (500, 1), (900, 1)]);
    let spreads: Vec<_> = scattered.iter().map(|a| (a.reads, a.low, a.high)).collect();
    assert_eq!(spreads, [(80, 30, 30), (4, 210, 900)]);
    assert_eq!(copies(&alleles_of(&[(30, 50), (90, 20), (400, 10)])), [30, 90, 400]);
}

#[test]
fn reads_that_end_in_the_tract_are_lower_bounds() {
    let (target, long) = (locus("AR"), ar(100));
    let parts =
        [(&long[..450], Seen::Left), (&long[453..], Seen::Right), (&long[330..480], Seen::Neither)];
    let mut tracts = vec![measure(&target, &ar(20)).unwrap(); 10];
    for (read, seen) in parts {
        for read in [read.to_vec(), reverse_complement(read)] {
            let tract = measure(&target, &read).unwrap();
            assert_eq!((tract.spanning, tract.seen), (false, seen));
            assert_eq!(tract.copies, if seen == Seen::Right { 49 } else { 50 });
            assert_eq!(tract.class(target.catalogued().unwrap()).is_some(), seen != Seen::Neither);
            tracts.push(tract);
        }
    }
    let alleles = call(&tracts, target.catalogued());
    let found: Vec<_> = alleles.iter().map(|a| (a.copies, a.reads, a.spanning)).collect();
    assert_eq!(found, [(20, 10, true), (50, 4, false)]);
}

#[test]
fn a_lower_bound_never_exceeds_the_allele() {
    let allele = format!("{HTT_LEFT}{}CAACAG{HTT_RIGHT}", "CAG".repeat(17)).into_bytes();
    let target = locus("HTT");
    for cut in 0..allele.len() {
        for tract in
            [&allele[..cut], &allele[cut..]].iter().filter_map(|read| measure(&target, read))
        {
            assert!(tract.copies == 17 || tract.copies < 17 && !tract.spanning, "{cut}: {tract:?}");
        }
    }
}

#[test]
fn a_short_read_spans_with_part_of_each_flank() {
    let tract = measure(&locus("AR"), &ar(22)[255..405]).unwrap();
    assert_eq!((tract.spanning, tract.copies, tract.span), (true, 22, Span::new(45, 114)));
}

#[test]
fn a_read_that_passes_the_locus_twice_is_not_an_expansion() {
    let mut read = [ar(22), ar(22)].concat();
    let second = read.len() / 2;
    (read[380], read[second + 280]) = (b'N', b'N');
    let first = ar(22);
    let by_flanks = Target::flanked(&first[250..300], &first[366..416], b"CAG", Dna).unwrap();
    assert_eq!(measure(&by_flanks, &read).unwrap().copies, 22);
}

#[test]
fn a_protein_is_measured_too() {
    let (target, progress) = (locus("HTT"), Progress::default());
    let tracts = target.measure_all(&records("huntingtin_orthologs.fa"), &progress).unwrap();
    let runs: Vec<_> = tracts.iter().map(|tract| tract.as_ref().map(|t| t.span.len())).collect();
    assert_eq!(runs, [Some(21), Some(7), Some(8), Some(4), None]);
    let by_flanks = Target::flanked(b"afeslksf", b"PPPPPPPPPPPQL", b"Q", Protein).unwrap();
    let human = &records("polyQ_proteins.fa")[0].letters;
    assert_eq!(by_flanks.measure(human, Protein, &progress).unwrap().unwrap().copies, 21);
    progress.cancel();
    assert!(matches!(target.measure(human, Protein, &progress), Err(Error::Cancelled)));
}

#[test]
fn the_repeat_under_the_cursor_uses_gene_then_flanks_then_neither() {
    let catalog = Catalog::builtin();
    let around = |letters: &[u8], start, end, motif: &[u8]| {
        Target::around(letters, Dna, Span::new(start, end), motif, &catalog).unwrap()
    };
    assert_eq!(around(&ar(22), 300, 366, b"CAG").name(), "AR");
    assert_eq!(around(&ar(22)[..360], 300, 360, b"CAG").name(), "AR");

    let dmd = &records("human_disease_loci_GRCh37_1kb_flanks.fa")[3].letters;
    let tract = measure(&around(dmd, 1000, 1048, b"GAA"), dmd).unwrap();
    assert_eq!((tract.strand, tract.span), (Strand::Reverse, Span::new(1000, 1048)));
    assert_eq!((tract.copies, tract.seen), (16, Seen::Both));

    let clipped = format!("{0}AGG{0}AGG{1}C", "CGG".repeat(9), "CGG".repeat(320)).into_bytes();
    let target = around(&clipped, 0, clipped.len(), b"CGG");
    let tract = measure(&target, &clipped).unwrap();
    assert!(!target.has_flanks() && tract.spanning);
    assert_eq!((tract.copies, tract.pure, tract.longest_pure), (340, 338, 320));
}

proptest! {
    #![proptest_config(seeded(200))]

    /// The twin is an exact search for the flanks.
    #[test]
    fn clean_reads_agree_with_an_exact_search(
        seed: u64, motif in "[ACGT]{2,30}", copies in 0..60usize, flank in 20..80usize,
    ) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (before, after) = (random_dna(&mut rng, 200), random_dna(&mut rng, 200));
        let read = [&before, motif.repeat(copies).as_bytes(), &after].concat();
        let (left, right) = (&before[200 - flank..], &after[..flank]);
        let find = |flank: &[u8]| read.windows(flank.len()).position(|at| at == flank).unwrap();
        let target = Target::flanked(left, right, motif.as_bytes(), Dna).unwrap();
        let tract = measure(&target, &read).unwrap();
        prop_assert_eq!(tract.span, Span::new(find(left) + flank, find(right)));
        prop_assert_eq!((tract.copies, tract.spanning), (copies, true));
        let reverse = measure(&target, &reverse_complement(&read)).unwrap();
        prop_assert_eq!((reverse.strand, reverse.blocks), (Strand::Reverse, tract.blocks));
    }

    #[test]
    fn blocks_tile_the_tract_of_any_record(
        read in "((CAG){1,9}|[ACGTN]{1,6}|CCG){0,30}", start in 0..200usize, length in 0..200usize,
    ) {
        let (span, catalog) = (Span::new(start, start + length), Catalog::builtin());
        let around = Target::around(read.as_bytes(), Dna, span, b"CAG", &catalog).unwrap();
        for target in [around, locus("HTT")] {
            let Some(tract) = measure(&target, read.as_bytes()) else { continue };
            let tiled: usize = tract.blocks.iter().map(|block| block.span.len()).sum();
            prop_assert_eq!(tiled, tract.letters(read.as_bytes()).len());
            prop_assert_eq!(tiled, tract.span.len());
        }
    }

    #[test]
    fn alleles_are_ordered_and_share_no_read(
        histogram in prop::collection::vec((1..150usize, 1..12usize), 1..25),
    ) {
        let alleles = alleles_of(&histogram);
        let reads: usize = histogram.iter().map(|bin| bin.1).sum();
        prop_assert!((1..=reads).contains(&alleles.iter().map(|allele| allele.reads).sum()));
        prop_assert!(alleles.iter().all(|allele| (allele.low..=allele.high).contains(&allele.copies)));
        prop_assert!(alleles.windows(2).all(|pair| pair[0].high < pair[1].low));
    }
}
