//! `repscope genotype`, on the real reads of HG002.

use std::fs;

use super::support::*;
use crate::common::{error_of, stdout_of};

const HG002: &str = "data/HG002_disease_loci.bam";
/// The calls of STRkit, ATaRVa and NanoRepeat in our conventions; model-labelled.
const GENOTYPES: [(&str, &str); 10] = [
    ("HTT", "17; 24"),
    ("RFC1", "0; 0"),
    ("ATXN1", "29; 30"),
    ("C9ORF72", "2"),
    ("FXN", "9"),
    ("ATN1", "17; 19"),
    ("PABPN1", "10"),
    ("ATXN3", "23; 27"),
    ("DMPK", "11"),
    ("AR", "26"),
];

fn words(command: &str) -> Vec<&str> {
    command.split_whitespace().collect()
}

#[test]
fn all_ten_loci_come_in_one_run_and_agree_with_alleles() {
    let rows = table(&format!("genotype {HG002} --karyotype XY"), "");
    assert_eq!(rows.len(), 15);
    for (locus, copies) in GENOTYPES {
        let own: Vec<_> = rows.iter().filter(|row| row["locus"] == locus).collect();
        assert_eq!(show(own.clone(), "copies"), copies, "{locus}");
        assert_eq!(
            own.iter().map(|row| number(row, "dosage")).sum::<usize>(),
            if locus == "AR" { 1 } else { 2 }
        );
        let alone = table(&format!("alleles {HG002} --locus {locus} --summary"), "");
        assert_eq!(show(&alone, "structure class"), show(own, "structure class"), "{locus}");
    }
    assert!(rows.iter().all(|row| row["class"] == "normal"));
    assert_eq!(rows[2]["motifs"], "AAAAG:12");
    assert!(number(&rows[3], "units").abs_diff(115) <= 2);
}

#[test]
fn a_pipe_unaligned_reads_and_threads_change_nothing() {
    let indexed = table(&format!("genotype {HG002} --threads 1"), "");
    let piped = stdout_of(&words("genotype - --format json --threads 3"), fs::read(HG002).unwrap());
    assert_eq!(piped.lines().map(|line| line.parse().unwrap()).collect::<Vec<Row>>(), indexed);
    let reads = repscope::io::alignments::AlignmentReader::open(HG002.as_ref(), &[], None).unwrap();
    let reads: Vec<_> =
        reads.map(|read| String::from_utf8(read.unwrap().letters).unwrap()).collect();
    let columns = "record start end locus copies class";
    assert_eq!(show(&table("genotype -", &fasta(&reads)), columns), show(&indexed, columns));
}

#[test]
fn loci_without_reads_are_counted_and_get_a_row_only_if_named() {
    assert!(error_of(&["genotype", HG002], "", 0).contains("10 loci genotyped, 70 without reads"));
    let rows = table(&format!("genotype {HG002} {HG002} --locus FMR1,AR --karyotype XY"), "");
    assert_eq!(
        show(&rows, "locus copies notes"),
        "AR 26 .; AR 26 .; FMR1 . no-reads; FMR1 . no-reads"
    );
    assert_ne!(rows[0]["sample"], rows[1]["sample"]);
    assert_eq!(
        show(&table(&format!("genotype {HG002} -r 4:39,000,000-40,000,000"), ""), "locus"),
        "RFC1; RFC1"
    );
}

#[test]
fn a_locus_that_fails_is_a_note_in_its_row() {
    let folder = Folder::new();
    let bed = folder.write("loci.bed", "chr4 3074876 3074933 CAG first\nchr4 999000000 999000030 CAG beyond\nchrX 67545317 67545383 CAG last\n");
    let command = format!("genotype {HG002} --catalog {bed} --ploidy 1");
    assert_eq!(show(&table(&command, "")[1..], "locus copies notes"), "beyond . failed; last 26 .");
    assert!(error_of(&words(&command), "", 0).contains("past the end of chr4"));
}

#[test]
fn the_vcf_has_the_alleles_on_the_forward_strand() {
    let vcf = stdout_of(&words(&format!("genotype {HG002} --karyotype XY --format vcf")), "");
    let mut reader = noodles::vcf::io::Reader::new(vcf.as_bytes());
    let header = reader.read_header().unwrap();
    assert_eq!(reader.record_bufs(&header).map(Result::unwrap).count(), 10);
    let record = |name: &str| {
        vcf.lines()
            .map(|line| line.split('\t').collect::<Vec<_>>())
            .find(|cells| cells.get(2) == Some(&name))
            .unwrap()
    };
    let dmpk = record("DMPK");
    assert_eq!(dmpk[..2], ["chr19", "45770204"]);
    assert_eq!([dmpk[3], dmpk[4]], [20, 11].map(|copies| format!("C{}", "CAG".repeat(copies))));
    assert_eq!(
        ["DMPK", "HTT", "AR", "PABPN1"].map(|name| record(name)[9].split(':').next().unwrap()),
        ["1/1", "1/2", "1", "0/0"]
    );
}

#[test]
fn a_haploid_locus_without_a_call_has_a_missing_genotype() {
    let command = format!("genotype {HG002} --karyotype XY --locus FMR1,AR --format vcf");
    let vcf = stdout_of(&words(&command), "");
    let samples =
        vcf.lines().filter(|it| !it.starts_with('#')).flat_map(|it| it.split('\t').nth(9));
    assert_eq!(Vec::from_iter(samples.flat_map(|it| it.split(':').next())), ["1", "."]);
}

#[test]
fn merged_shards_are_the_bytes_of_the_single_run() {
    let folder = Folder::new();
    for command in [
        "genotype",
        "genotype --format vcf",
        "genotype --format json --locus AR,FMR1",
        "alleles --locus HTT",
        "alleles --locus RFC1 --summary --ploidy 2",
    ] {
        let command = format!("{command} {HG002}");
        for count in [1, 5] {
            let parts: Vec<_> =
                (1..=count).map(|number| folder.path(&format!("{number}.part"))).collect();
            for (number, part) in (1..).zip(&parts) {
                stdout_of(&words(&format!("{command} --shard {number}/{count} -o {part}")), "");
            }
            assert_eq!(
                stdout_of(&words(&format!("merge {}", parts.join(" "))), ""),
                stdout_of(&words(&command), ""),
                "{command}"
            );
        }
    }
    for (number, flags) in [(1, ""), (2, "--karyotype XY")] {
        stdout_of(
            &words(&format!(
                "genotype {HG002} {flags} --shard {number}/2 -o {}",
                folder.path(&format!("{number}.part"))
            )),
            "",
        );
    }
    assert!(
        error_of(&["merge", &folder.path("1.part"), &folder.path("2.part")], "", 1)
            .contains("another run")
    );
}
