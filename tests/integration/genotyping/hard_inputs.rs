//! Inputs that each stand for a kind of fault; tests/cases/README.md says what they hold.

use super::support::*;

/// The rows of `genotype` that have reads, for the files and flags of a folder of `calls`.
fn case(folder: &str, file: &str, flags: &str) -> Vec<Row> {
    let folder = format!("tests/cases/calls/{folder}");
    let own = format!("--catalog {folder}/loci.bed --reference {folder}/ref.fa");
    let own = if std::path::Path::new(&folder).join("loci.bed").exists() { &own } else { "" };
    with_reads(&format!("genotype {folder}/{file} {own} {flags}"))
}

fn with_reads(command: &str) -> Vec<Row> {
    table(command, "").into_iter().filter(|row| number(row, "reads") > 0).collect()
}

fn real(locus: &str) -> Vec<Row> {
    with_reads(&format!("genotype tests/cases/real/hg002_eh_{locus}.bam --karyotype XY"))
}

fn has_note(row: &Row, note: &str) -> bool {
    show([row], "notes").split(',').any(|own| own == note)
}

#[test]
fn alleles_of_one_length_are_told_by_their_motifs() {
    let rows = case("same-length-other-motif", "in.fa.gz", "");
    assert_eq!(show(&rows, "copies class"), "19 normal; 340 pathogenic");
    assert!(show(&rows[..1], "motifs").starts_with("GAAGGA"));
    let rows = case("carrier-called-homozygous", "in.bam", "");
    let mut motifs: Vec<_> = rows
        .iter()
        .map(|row| (show([row], "motifs")[..5].to_owned(), number(row, "dosage")))
        .collect();
    motifs.sort();
    assert_eq!(motifs, [("AAAAG".to_owned(), 1), ("AAGGG".to_owned(), 1)]);
    assert_eq!(rows.iter().filter(|row| has_note(row, "possible-expansion")).count(), 1);
}

#[test]
fn an_interval_holds_an_allele_that_no_read_spans() {
    let rows = case("fmr1-100-base-reads", "in.bam", "--karyotype XY");
    assert!(
        rows.len() == 1 && has_note(&rows[0], "possible-expansion") && holds(&rows[0], 500),
        "{rows:?}"
    );
    let rows = case("one-chromosome-bam", "in.bam", "");
    assert!(
        show(&rows[1..], "interval").ends_with('-') && has_note(&rows[1], "possible-expansion"),
        "{rows:?}"
    );
    let rows = case("one-chromosome-bam", "whole.bam", "");
    assert_eq!(show(&rows, "locus spanning"), "ATN1 yes; ATN1 no");
    assert!(!show(&rows[1..], "interval").ends_with('-'));
    let rows = case("longer-flanking-reads", "in.fa.gz", "");
    assert_eq!(show(&rows, "copies interval"), "170 170-170; 210 210-");
    let rows = case("vntr-estimate", "in.bam", "");
    assert!([4, 10].into_iter().all(|truth| rows.iter().any(|row| holds(row, truth))), "{rows:?}");
}

#[test]
fn a_deleted_locus_is_no_short_allele() {
    assert_eq!(
        show(&case("deleted-locus", "in.bam", "--karyotype XY"), "class notes"),
        "uncertain deletion"
    );
    let rows = case("deletion-called-homozygous", "in.bam", "");
    assert_eq!(show(&rows, "copies dosage notes"), "0 1 deletion; 300 1 .");
}

#[test]
fn amplicons_give_their_rare_and_their_close_alleles() {
    let rows = case("deep-rare-expansion", "in.fa.gz", "");
    assert_eq!(show(&rows, "reads"), "3000; 55");
    assert!(number(&rows[0], "copies") == 12 && number(&rows[1], "copies").abs_diff(400) <= 8);
    assert_eq!(show(&case("stutter-neighbour", "in.fa.gz", ""), "copies"), "35; 36");
}

#[test]
fn tags_and_mapping_qualities_are_evidence_and_no_verdict() {
    for file in ["in.bam", "untagged.bam"] {
        assert_eq!(show(&case("wrong-hp-tags", file, ""), "copies"), "39; 40");
    }
    let rows = case("paralog-mapq0", "in.bam", "");
    assert!(
        !rows.is_empty()
            && rows
                .iter()
                .all(|row| has_note(row, "ambiguous-mapping") && number(row, "quality") < 10)
    );
}

#[test]
fn the_order_of_two_files_gives_one_call() {
    let flanks =
        "TCTCATGCCAGTTTCAGACGGAGCGCTGTGCAATATGCTG,GCTAGAGCCATTCAGGTTGGCAATCACAAACAATTTTACC";
    let [first, second] = [1, 2].map(|order| {
        let file = format!("tests/cases/calls/read-order/order{order}.fa");
        table(&format!("alleles {file} --summary --ploidy 2 --motif CA --flanks {flanks}"), "")
    });
    assert_eq!(show(&first, "copies"), "20; 21");
    assert_eq!(first, second);
}

#[test]
fn a_file_holds_a_sample_for_each_name_however_it_is_read() {
    let expected = "mother 17; mother 20; child 17; child 45";
    assert_eq!(show(&case("two-samples-one-bam", "in.bam", ""), "sample copies"), expected);
    let (folder, bam) = (Folder::new(), "tests/cases/calls/two-samples-one-bam/in.bam");
    let unindexed = folder.write("plain.bam", std::fs::read(bam).unwrap());
    assert_eq!(show(&with_reads(&format!("genotype {unindexed}")), "sample copies"), expected);
    assert_eq!(
        show(&table(&format!("alleles {bam} --locus HTT --summary"), ""), "sample copies"),
        expected
    );
    assert_eq!(
        show(&with_reads("genotype tests/cases/bam/two_samples.cram"), "sample copies"),
        expected
    );
}

#[test]
fn a_molecule_counts_once() {
    assert_eq!(show(&case("duplex-counted-thrice", "in.bam", ""), "reads"), "3");
    let (folder, read) = (Folder::new(), allele_of("HTT", &("CAG".repeat(20) + "CAACAG")));
    let files = [("a_R1_001.fa", read.clone()), ("a_R2_001.fa", turned(&read))];
    let [first, second] = files.map(|(name, read)| folder.write(name, fasta(&vec![read; 9])));
    assert_eq!(
        show(&with_reads(&format!("genotype {second} {first}")), "sample copies reads"),
        "a 20 9"
    );
}

#[test]
fn a_flank_that_looks_like_the_repeat_gives_no_false_allele() {
    assert_eq!(show(&case("false-empty-allele", "in.bam", ""), "length dosage"), "101 2");
    assert_eq!(show(&case("flank-like-repeat", "in.bam", ""), "copies dosage"), "15 2");
    assert_eq!(show(&case("flank-like-vntr", "in.bam", "")[1..], "length dosage"), "202 2");
}

#[test]
fn what_is_no_repeat_of_the_locus_is_no_copies() {
    assert_eq!(
        show(&case("neighbour-counted", "in.fa.gz", ""), "copies class"),
        "10 normal; 27 normal"
    );
    assert_eq!(show(&case("other-letters-as-copies", "in.bam", ""), "copies length"), "24 75");
}

#[test]
fn reads_as_expansion_hunter_realigns_them_are_called() {
    assert_eq!(show(&real("atxn1"), "copies"), "29; 30");
    assert_eq!(show(&real("atxn7"), "copies"), "10; 12");
    assert!(!show(&real("rfc1"), "notes").contains("expansion"));
    assert_eq!(show(&real("aff2"), "copies reads"), "14 2");
    assert_eq!(show(&real("zic3"), "copies"), "10");
}

#[test]
fn two_files_of_paired_reads_are_one_sample() {
    let rows = with_reads(
        "genotype tests/cases/real/dante_dmpk_R1.fastq.gz tests/cases/real/dante_dmpk_R2.fastq.gz",
    );
    assert_eq!(
        show(&rows, "sample spanning class"),
        "dante_dmpk yes normal; dante_dmpk no pathogenic"
    );
    assert_eq!(number(&rows[0], "copies"), 11);
}

#[test]
fn a_cram_file_that_holds_its_bases_needs_no_reference() {
    assert_eq!(
        show(&with_reads("genotype tests/cases/bam/no_ref.cram"), "locus copies"),
        "HTT 17; FXN 9"
    );
}

#[test]
fn read_names_that_cannot_be_decoded_are_not_called_damage() {
    let files = ["cram", "bed", "fa"].map(|ending| format!("tests/cases/bam/ion_names.{ending}"));
    let error = crate::common::error_of(
        &["genotype", &files[0], "--catalog", &files[1], "--reference", &files[2]],
        "",
        1,
    );
    assert!(error.contains("leading zeros") && error.contains("version=3.0"), "{error}");
}
