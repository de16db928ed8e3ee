//! `repscope alleles`, end to end.

use crate::common::{error_of, repscope, rows, stdout_of};

const LOCI: &str = "data/human_disease_loci_GRCh37_1kb_flanks.fa";

fn clipped_reads(tracts: &[String]) -> String {
    tracts.iter().map(|tract| format!("@read\n{tract}\n+\n{}\n", "I".repeat(tract.len()))).collect()
}

#[test]
fn a_polyq_gene_needs_only_its_name() {
    let expected = "\
        #record\tstrand\tcopies\tlongest_pure\tlength\tclass\tstructure\tpure\tspanning\tflanks\tstart\tend\t\
        allele\tmotifs\thaplotype\tmethylation\tread_strand\n\
        SBMA_AR\t+\t22\t22\t69\tnormal\t(CAG)22 CAA\t22\tyes\tboth\t1001\t1070\t1\tCAG:22,CAA:1\t.\t.\t+\n";
    assert_eq!(stdout_of(&["alleles", LOCI, "--locus", "ar"], ""), expected);
    assert_eq!(
        stdout_of(&["alleles", LOCI, "--locus", "AR", "-r", "SBMA_AR:901-1200"], ""),
        expected
    );
    let protein = stdout_of(&["alleles", "data/polyQ_proteins.fa", "--locus", "FOXP2"], "");
    assert_eq!(rows(&protein)[0][..7], ["O15409", "+", "40", "40", "40", ".", "(Q)40"]);
}

#[test]
fn flanks_may_be_given_in_any_case() {
    let flanks = "ccggcgccaguuugcugcugcug,CAAGAGACTAGCCCCAGGCAG";
    for unit in [["--motif", "cag"], ["--locus", "AR"]] {
        let table = stdout_of(&[&["alleles", LOCI, "--flanks", flanks], &unit[..]].concat(), "");
        assert_eq!(rows(&table).len(), 1);
        assert_eq!(rows(&table)[0][..5], ["SBMA_AR", "+", "22", "22", "66"]);
    }
}

#[test]
fn a_summary_of_clipped_reads_credits_its_ranges() {
    let tract = |copies| format!("{0}AGG{0}AGG{1}C", "CGG".repeat(9), "CGG".repeat(copies));
    let reads = clipped_reads(&[9, 9, 9, 9, 9, 10, 300, 320, 345].map(tract));
    let command = ["alleles", "-", "--locus", "FMR1", "--no-flanks", "--summary"];
    let output = repscope(&command).write_stdin(reads.clone()).output().unwrap();
    let alleles = rows(str::from_utf8(&output.stdout).unwrap());
    let alleles: Vec<_> = alleles.iter().map(|row| row[..7].join(" ")).collect();
    assert_eq!(alleles, ["1 29 6 29 30 normal yes", "2 340 3 320 365 pathogenic yes"]);
    let notes = str::from_utf8(&output.stderr).unwrap();
    assert!(notes.contains("9 spanning") && notes.contains("GeneReviews"), "{notes}");
    assert!(notes.contains("for research, not for diagnosis"));

    let json =
        stdout_of(&["alleles", "-", "--no-flanks", "--motif", "CGG", "--format", "json"], reads);
    let last: serde_json::Value = serde_json::from_str(json.lines().last().unwrap()).unwrap();
    assert_eq!(last["structure"], "(CGG)9 AGG (CGG)9 AGG (CGG)345 C");
    assert!(last["class"].is_null());
}

#[test]
fn an_empty_table_is_explained() {
    let note = error_of(&["alleles", LOCI, "--locus", "HTT", "--summary"], "", 0);
    assert!(note.contains("found no HTT tract in 6 records"), "{note}");
}

#[test]
fn the_catalogue_can_be_listed() {
    assert_eq!(rows(&stdout_of(&["alleles", "--list"], "")).len(), 80);
    let table = stdout_of(&["alleles", "--list", "--locus", "FXN"], "");
    assert_eq!(rows(&table)[0][..2], ["FXN", "GAA"]);
}

#[test]
fn wrong_usage_exits_2_with_a_remedy() {
    for (flags, expected) in [
        (&[][..], "--locus"),
        (&["--motif", "CAG"], "--flanks"),
        (&["--no-flanks"], "--motif"),
        (&["--locus", "HTT", "--motif", "CAG"], "cannot be used with"),
        (&["--locus", "HTTT"], "the nearest name is HTT"),
        (&["--locus", "ZFHX3"], "--reference"),
        (&["--flanks", "ACGT", "--motif", "CAG"], "comma"),
        (&["--flanks", "CAGCAGCAGCAG,TTGACCATTGGTAC", "--motif", "CAG"], "left flank"),
        (&["--no-flanks", "--motif", "Q"], "not DNA"),
        (&["--no-flanks", "--motif", "NNN"], "definite base"),
    ] {
        let error = error_of(&[&["alleles", LOCI], flags].concat(), "", 2);
        assert!(error.contains(expected), "{flags:?}: {error}");
    }
}
