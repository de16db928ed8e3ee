//! Inputs that each stand for a kind of fault.

use std::fs;

use super::support::*;
use crate::common::{error_of, repscope};

const FLANKS: &str = "--flanks AGCCAATAGACCTGCATACCGGCTCATTCT,TGGCTAGTGTCACTGCGCACAGTAAACATT";
const REFERENCE: &str = "--reference tests/files/bam/ref.fa";

#[test]
fn unaligned_reads_give_their_alleles() {
    let deleted = "--motif CGG --flanks TTTGTGAAGAGGGACTTCAGCCAATAGACCTGCATACCGGCTCATTCT,TGGCTAGTGTCACTGCGCACAGTAAACATTATCGCACATTTTTAACGG";
    for (file, flags, expected) in [
        ("rfc1_acagg", "--locus RFC1", "0 normal .; 1000 pathogenic ."),
        ("fxn_900", "--locus FXN", "900 pathogenic low-depth,low-quality"),
        ("atxn3_genomic", "--locus ATXN3", "23 normal .; 55 reduced penetrance ."),
        ("cnbp_noisy", "--locus CNBP", "80 pathogenic ."),
        ("dab1_noisy", "--locus DAB1", "33 pathogenic ."),
        ("samd12_noisy", "--locus SAMD12", "0 normal ."),
        ("htt_lost_interruption", "--locus HTT", "17 normal .; 40 full penetrance ."),
        ("dmpk_213", "--locus DMPK", "13 normal .; 213 pathogenic ."),
        ("htt_one_long_read", "--locus HTT", "17 normal longer-reads:1,low-quality"),
        ("dmpk_two_long_reads", "--locus DMPK", "13 normal longer-reads:2,low-quality"),
        (
            "made_up_clipped",
            &format!("--locus DMPK {FLANKS}"),
            "12 normal .; 900 pathogenic low-depth,one-strand",
        ),
        (
            "made_up_insertion",
            &format!("--locus DMPK {FLANKS}"),
            "12 normal .; 12 uncertain foreign-sequence",
        ),
        (
            "made_up_other_strand",
            &format!("--locus CNBP {FLANKS}"),
            "20 normal .; 600 pathogenic .",
        ),
        ("flank_deletion", deleted, "30 . .; 40 . ."),
    ] {
        let rows = table(&format!("alleles tests/cases/loci/{file}.fa.gz --summary {flags}"), "");
        assert_eq!(show(&rows, "copies class notes"), expected, "{file}");
    }
    assert_eq!(table("alleles tests/cases/loci/alu_on_chrX.fa.gz --locus FXN", "").len(), 0);
}

#[test]
fn partial_units_of_a_users_interval_are_no_copies() {
    let folder = "tests/cases/loci/padded_regions";
    for (locus, expected) in
        [("MIR7-2", "4; 3"), ("DMPK", "34; 49"), ("FMR1", "44"), ("C9orf72", "17; 24")]
    {
        let command = format!(
            "alleles {folder}/reads.fa --catalog {folder}/cat.json --reference {folder}/ref.fa --locus {locus}"
        );
        assert_eq!(show(&table(&command, ""), "copies"), expected);
    }
    // The same for a locus that is not built in.
    let (files, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let (left, right) = (random(&mut rng, 100) + "TT", "TT".to_owned() + &random(&mut rng, 100));
    let allele = |copies| format!("{left}AC{}AA{right}", "AAAAC".repeat(copies));
    let (genome, bed) = (
        files.write("g.fa", format!(">c\n{}\n", allele(6))),
        files.write("l.bed", "c 102 136 AAAAC own"),
    );
    let rows = alleles(
        &format!("--catalog {bed} --catalog-base 0 --reference {genome} --locus own"),
        &[allele(6), allele(20)],
    );
    assert_eq!(show(&rows, "copies length"), "6 34; 20 104");
}

#[test]
fn a_users_rfc1_has_the_built_in_motifs() {
    let folder = "tests/cases/loci/stranger_rfc1";
    let rows = table(
        &format!(
            "alleles {folder}/ref.fa --catalog {folder}/cat.json --reference {folder}/ref.fa --locus RFC1"
        ),
        "",
    );
    assert_eq!(show(&rows, "copies class motifs"), "0 normal AAAAG:11");
}

#[test]
fn an_index_a_pipe_and_plain_text_give_the_same() {
    let (toy, folder) =
        (format!("--catalog tests/cases/bam/cat.bed {REFERENCE} --locus TOY"), Folder::new());
    let second = "--catalog tests/cases/loci/second_assembly/s.json --locus DEMO";
    for (file, flags, expected) in [
        ("cases/bam/unmapped_mates", toy.clone(), "10; 40"),
        ("cases/bam/duplicates", toy.clone(), "10"),
        ("cases/bam/duplicates", format!("{toy} --keep-duplicates"), "10; 14; 20"),
        (
            "cases/bam/supplementary/reads",
            "--catalog tests/cases/bam/supplementary/locus.bed --locus X".into(),
            "12; 600",
        ),
        ("cases/loci/second_assembly/r", second.into(), "20; 80"),
        (
            "cases/loci/second_assembly/r",
            format!("{second} --reference tests/cases/loci/second_assembly/g.fa"),
            "20; 80",
        ),
        ("files/bam/overhang", toy.clone(), "10"),
    ] {
        let sam = format!("tests/{file}.sam");
        let bam = folder.bam("sorted.bam", &fs::read_to_string(&sam).unwrap());
        for summary in ["--summary", ""] {
            let of = |file: &str| format!("alleles {file} {flags} {summary}");
            let indexed =
                crate::common::stdout_of(&of(&bam).split_whitespace().collect::<Vec<_>>(), "");
            let piped = crate::common::stdout_of(
                &of("-").split_whitespace().collect::<Vec<_>>(),
                fs::read(&bam).unwrap(),
            );
            assert_eq!(indexed, piped, "{file}");
            assert_eq!(table(&of(&bam), "").len(), table(&of(&sam), "").len(), "{file}");
        }
        for input in [&bam, &sam] {
            assert_eq!(
                show(&table(&format!("alleles {input} {flags} --summary"), ""), "copies"),
                expected,
                "{file}"
            );
            assert_eq!(
                show(&table(&format!("genotype {input} {flags} --ploidy 3"), ""), "copies"),
                expected,
                "{file}"
            );
        }
    }
    for (file, expected) in [
        ("equals.bam", "10; 20"),
        ("header_tabs.bam", "10"),
        ("header_twice.bam", "10"),
        ("overhang.cram", "10"),
    ] {
        assert_eq!(
            show(&table(&format!("alleles tests/files/bam/{file} {toy} --summary"), ""), "copies"),
            expected,
            "{file}"
        );
    }
    let command = format!("alleles tests/cases/bam/duplicates.sam {toy}");
    assert!(error_of(&command.split(' ').collect::<Vec<_>>(), "", 0).contains("skipped 6 reads"));
}

#[test]
fn catalogues_are_read_as_people_save_them() {
    let list = |file: &str| table(&format!("alleles --list --catalog {file}"), "");
    let case = |file: &str| format!("tests/cases/catalogues/{file}");
    assert_eq!(
        list(&case("float.json"))[0]["ranges"],
        "normal up to 20, intermediate 21-39, pathogenic 40 or more"
    );
    assert_eq!(show(&list(&case("straglr.bed"))[..1], "locus motif region"), "X CAG c4:301-330");
    let (folder, text) = (Folder::new(), fs::read_to_string(case("cr.bed")).unwrap());
    let wide: Vec<u8> =
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let packed = zstd::encode_all(text.as_bytes(), 1).unwrap();
    for file in [case("cr.bed"), folder.write("wide.bed", wide), folder.write("packed.bed", packed)]
    {
        assert_eq!(show(&list(&file)[..2], "locus"), "TOY; TWO");
    }
    let (json, genome) = (case("eh2.json"), case("mini.fa"));
    let output =
        repscope(&["alleles", &genome, "--catalog", &json, "--reference", &genome, "--locus", "a"])
            .output()
            .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("SMN is no repeat"));
    assert_eq!(crate::common::rows(str::from_utf8(&output.stdout).unwrap())[0][2], "11");
}

#[test]
fn each_kind_of_bed_gives_the_same_locus() {
    let folder = Folder::new();
    for line in [
        "chrT\t600\t630\tCAG",
        "chrom start end motif\nchrT 600 630 cag 3",
        "chrT\t601\t630\t3\t10\tHuman_STR_1\tCAG",
        "chrT\t601\t630\t3\t10\tHuman_STR_1",
        "chrT\t601\t630\t3\tCAG",
        "#record\tstart\nchrT\t600\t630\t3\t10.0\tCAG\tAGC\t1.000\t10\t(CAG)10",
        r#"{"record":"chrT","start":600,"end":630,"motif":"CAG"}"#,
    ] {
        let rows = table(
            &format!(
                "genotype tests/files/bam/equals.bam {REFERENCE} --catalog {}",
                folder.write("c", line)
            ),
            "",
        );
        assert_eq!(
            show(&rows, "start end structure"),
            "600 630 (CAG)10; 600 630 (CAG)20",
            "{line}"
        );
    }
}

/// Commit bf8a92d wrote them, so they hold the names that every field had then.
#[test]
fn parts_of_format_2_still_merge() {
    let merged = |kind: &str, copies: usize| {
        let [first, second] = [1, 2].map(|it| format!("tests/parts/format2.{kind}.{it}.part"));
        let merged = crate::common::stdout_of(&["merge", &first, &second], "");
        crate::common::rows(&merged).iter().map(|row| row[copies]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(merged("alleles", 1), "17 24");
    assert_eq!(merged("short", 1), "29");
    assert_eq!(merged("genotype", 6), "17 24 9");
}

#[test]
fn parts_of_format_1_still_merge_to_what_their_counts_say() {
    let parts =
        ["merge", "tests/parts/format1.alleles.1.part", "tests/parts/format1.alleles.2.part"];
    let merged = crate::common::stdout_of(&parts, "");
    let alleles: Vec<_> =
        crate::common::rows(&merged).iter().map(|row| [row[1], row[5]].join(" ")).collect();
    assert_eq!(alleles, ["17 normal", "38 reduced penetrance", "40 full penetrance"]);
}
