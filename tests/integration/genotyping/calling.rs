//! Parting simulated reads into alleles, and what is said of them.

use fastrand::Rng;

use super::support::*;

/// So many reads of each tract of a locus.
fn sample(name: &str, tracts: &[(String, usize)], errors: f64, seed: u64) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    tracts
        .iter()
        .flat_map(|(tract, reads)| sequenced(rng, &allele_of(name, tract), *reads, errors))
        .collect()
}

fn dmpk(alleles: &[(usize, usize)], errors: f64, seed: u64) -> Vec<String> {
    let tracts: Vec<_> =
        alleles.iter().map(|&(copies, reads)| ("CTG".repeat(copies), reads)).collect();
    sample("DMPK", &tracts, errors, seed)
}

#[test]
fn alleles_one_unit_apart_are_two() {
    for (seed, (copies, errors)) in
        [(5, 0.003), (30, 0.003), (90, 0.003), (12, 0.03), (20, 0.03)].into_iter().enumerate()
    {
        let rows =
            alleles("--locus DMPK", &dmpk(&[(copies, 14), (copies + 1, 12)], errors, seed as u64));
        assert_eq!(show(&rows, "copies"), format!("{copies}; {}", copies + 1));
    }
}

#[test]
fn one_stable_allele_is_never_split() {
    for seed in 0..36 {
        let (copies, errors) = ([12, 45, 100, 213][seed % 4], [0.003, 0.03, 0.06][seed % 3]);
        let ploidy = if seed % 5 < 2 { "--ploidy 2" } else { "" };
        let rows = alleles(
            &format!("--locus DMPK {ploidy}"),
            &dmpk(&[(copies, 10 + seed)], errors, seed as u64),
        );
        assert_eq!(rows.len(), 1, "{copies} at {errors}: {}", show(&rows, "copies reads"));
    }
}

#[test]
fn alleles_of_one_length_are_parted_by_sequence_and_stutter_is_no_third() {
    let tract =
        |runs: &[usize]| runs.iter().map(|&run| "CGG".repeat(run)).collect::<Vec<_>>().join("AGG");
    let tracts = [
        (tract(&[10, 9, 9]), 54),
        (tract(&[10, 19]), 48),
        (tract(&[10, 20]), 24),
        (tract(&[10, 10, 9]), 8),
        (tract(&[11, 20]), 4),
    ];
    let rows = alleles("--locus FMR1", &sample("FMR1", &tracts, 0.003, 1));
    assert_eq!(show(&rows, "structure"), "(CGG)10 AGG (CGG)9 AGG (CGG)9; (CGG)10 AGG (CGG)19");

    let tracts = [("AAAAG".repeat(420), 8), ("AAGGG".repeat(420), 8)];
    assert_eq!(
        show(&alleles("--locus RFC1", &sample("RFC1", &tracts, 0.03, 2)), "class reads"),
        "normal 8; pathogenic 8"
    );
}

#[test]
fn an_unstable_expansion_is_one_mosaic_allele() {
    let lengths = [311, 320, 326, 333, 334, 340, 341, 352, 354, 359, 365];
    let mut reads: Vec<_> = lengths
        .into_iter()
        .zip(0..)
        .flat_map(|(copies, seed)| dmpk(&[(copies, 1)], 0.01, seed))
        .collect();
    reads.iter_mut().step_by(2).for_each(|read| *read = turned(read));
    reads.extend(dmpk(&[(12, 30)], 0.01, 20));
    assert_eq!(
        show(&alleles("--locus DMPK", &reads), "copies notes"),
        "12 low-quality; 340 mosaic,low-quality"
    );
}

#[test]
fn the_ploidy_limits_the_alleles_and_nothing_long_is_dropped_in_silence() {
    let three = dmpk(&[(5, 12), (20, 12), (300, 4)], 0.0, 0);
    assert_eq!(show(&alleles("--locus DMPK", &three), "copies dosage"), "5 .; 20 .; 300 .");
    assert_eq!(
        show(&alleles("--locus DMPK --ploidy 2", &three), "copies dosage notes"),
        "5 1 .; 20 1 longer-reads:4,mosaic"
    );
    assert_eq!(
        show(&alleles("--locus DMPK --ploidy 2", &three[..12]), "copies dosage notes"),
        "5 2 ."
    );
    assert_eq!(show(&alleles("--locus DMPK --ploidy 2", &three[..6]), "notes"), "low-depth");
    let rows = table("alleles - --locus DMPK --ploidy 2", &fasta(&three));
    assert_eq!(
        show(rows.iter().step_by(12), "allele class read_strand"),
        "1 normal -; 2 normal -; . pathogenic -"
    );
}

#[test]
fn an_allele_that_no_read_spans_is_never_normal() {
    for (copies, expected) in [
        (25, "25 no uncertain possible-expansion,borderline"),
        (80, "80 no pathogenic possible-expansion"),
    ] {
        let part = allele_of("DMPK", &"CTG".repeat(500))[..200 + 3 * copies].to_owned();
        let mut reads = dmpk(&[(12, 10)], 0.0, 0);
        reads.extend(sequenced(&mut Rng::with_seed(0), &part, 6, 0.0));
        let rows = alleles("--locus DMPK", &reads);
        assert_eq!(show(&rows[1..], "copies spanning class notes"), expected);
    }
}

#[test]
fn the_class_goes_by_the_motifs() {
    let interrupted =
        |copies: usize| format!("{}CATCAGCAT{}", "CAG".repeat(12), "CAG".repeat(copies - 15));
    for (name, tract, expected) in [
        ("RFC1", "AAAGG".repeat(500), "500 uncertain AAAGG:500 ."),
        ("RFC1", "GGGAA".repeat(450), "450 pathogenic AAGGG:450 ."),
        ("RFC1", "AAAGG".repeat(20) + &"AAGGG".repeat(700), "700 pathogenic AAGGG:700,AAAGG:20 ."),
        ("RFC1", "AAGAG".repeat(300), "0 normal AAGAG:300 ."),
        (
            "SAMD12",
            "TTTTA".repeat(30) + "TTTCA" + &"TTTTA".repeat(30),
            "1 uncertain TTTTA:60,TTTCA:1 .",
        ),
        ("FGF14", "GAAGAAGAAGAAGCA".repeat(80), "400 uncertain GAA:320,GCA:80 ."),
        ("FXN", "GAAGGA".repeat(60), "0 uncertain GAAGGA:60 foreign-sequence"),
        (
            "DMPK",
            "CTG".repeat(12) + &"CCG".repeat(100),
            "12 uncertain CCG:100,CTG:12 foreign-sequence",
        ),
        ("ATXN1", interrupted(44), "44 intermediate CAG:42,CAT:2 ."),
        ("CNBP", "CCTG".repeat(20) + &"TCTG".repeat(5), "20 normal CCTG:20,TCTG:5 ."),
        (
            "XYLT1",
            data_rows("loci.tsv").iter().find(|row| row[0] == "XYLT1").unwrap()[11]
                .replace(',', &"GGC".repeat(16)),
            "16 normal",
        ),
    ] {
        let rows = alleles(&format!("--locus {name}"), &sample(name, &[(tract, 12)], 0.003, 5));
        assert!(
            show(&rows, "copies class motifs notes").starts_with(expected),
            "{name}: {}",
            show(&rows, "copies class motifs notes")
        );
    }
}

#[test]
fn a_repeat_beside_the_tract_may_vary() {
    for (name, usual, own, tract) in [
        ("FXN", "A".repeat(16) + "GAA", "A".repeat(23) + "GAA", "GAA".repeat(9)),
        ("FXN", "A".repeat(16) + "GAA", "A".repeat(11) + "GAA", "GAA".repeat(9)),
        ("HTT", "CCACCG".to_owned(), "CCACCGCCGCCGCCG".to_owned(), "CAG".repeat(9) + "CAACAG"),
        ("CNBP", "TG".repeat(10) + "TCTG", "TG".repeat(15) + &"TCTG".repeat(3), "CCTG".repeat(9)),
    ] {
        let allele = allele_of(name, &tract).replacen(&usual, &own, 1);
        assert_ne!(allele, allele_of(name, &tract));
        assert_eq!(
            show(&alleles(&format!("--locus {name}"), &[allele]), "copies length"),
            format!("9 {}", tract.len()),
            "{name}"
        );
    }
}

#[test]
fn a_structure_expands_to_the_letters() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..25 {
        let mut tract = "AAAAG".repeat(3);
        for _ in 0..rng.usize(..6) {
            let length = rng.usize(1..8);
            let unit = rng
                .choice(["AAGGG", "ACAGG", "AAAGGG", "AAAAG", &random(&mut rng.clone(), length)])
                .unwrap()
                .to_owned();
            tract += &unit.repeat(rng.usize(1..30));
        }
        tract += &"AAAAG".repeat(3);
        let rows = alleles("--locus RFC1", &[allele_of("RFC1", &tract)]);
        let expand = |word: &str| match word.strip_prefix('(').and_then(|word| word.split_once(')'))
        {
            Some((unit, copies)) => unit.repeat(copies.parse().unwrap()),
            None => word.to_owned(),
        };
        assert_eq!(
            rows[0]["structure"].as_str().unwrap().split(' ').map(expand).collect::<String>(),
            tract
        );
    }
}

#[test]
fn reads_that_are_cut_to_the_tract_need_no_flag() {
    let reads: Vec<_> =
        [29, 29, 29, 29, 30, 300, 320, 345].map(|copies| "CGG".repeat(copies) + "C").into();
    assert_eq!(show(&alleles("--locus FMR1", &reads), "copies"), "29; 320");
    assert_eq!(alleles("--locus FMR1", &vec!["CGG".repeat(50); 8]).len(), 0);
}

#[test]
fn a_few_noisy_reads_of_very_different_lengths_are_one_unstable_allele() {
    let tracts =
        [(2, 15), (620, 1), (880, 1), (1010, 1), (1390, 1)].map(|it| ("GGGGCC".repeat(it.0), it.1));
    let rows = alleles("--locus C9ORF72 --ploidy 2", &sample("C9ORF72", &tracts, 0.04, 3));
    assert_eq!(show(&rows, "class reads"), "normal 15; pathogenic 4");
}
