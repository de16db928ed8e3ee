//! Findings, the ranges behind them, and controls.

use super::people::*;
use super::support::*;

const CONTROLS: &str = "data/HPRC116_eight_loci.tsv.gz";

fn case(file: &str, columns: &str) -> String {
    show(&table(&format!("genotype tests/cases/classes/{file}"), ""), columns)
}

fn finding(alleles: &[(&str, String)], flags: &str) -> String {
    show(&table(&format!("genotype - {flags}"), &reads_of(alleles))[..1], "finding")
}

#[test]
fn one_allele_at_a_recessive_locus_is_a_carrier() {
    let rows = table("genotype tests/cases/classes/carrier.sam.gz", "");
    let longest = rows.iter().filter(|row| row["class"] != "normal");
    assert_eq!(
        show(longest, "locus class finding"),
        "HTT reduced penetrance risk; RFC1 pathogenic carrier; FXN pathogenic carrier"
    );
}

#[test]
fn motifs_that_are_common_in_controls_are_normal() {
    let rows = table("genotype tests/cases/classes/harmless_motifs.sam.gz", "");
    assert!(rows.len() >= 3);
    let alternating = "TTTTA".repeat(10) + &"TTTTATGTTA".repeat(6) + &"TGTTA".repeat(14);
    assert_eq!(finding(&[("YEATS2", alternating)], ""), "none");
    assert!(rows.iter().all(|row| show([row], "class finding") == "normal none"), "{rows:?}");
}

#[test]
fn where_length_is_not_the_cause_the_locus_is_unresolved() {
    assert_eq!(case("always_uncertain.sam.gz", "locus finding"), "MUC1 unresolved; CEL unresolved");
}

#[test]
fn the_ranges_do_not_understate_their_sources() {
    let rows = table("genotype tests/cases/classes/understated.sam.gz", "");
    assert_eq!(
        show(rows.iter().filter(|row| row["class"] != "normal"), "locus copies class finding"),
        "ATXN7 36 reduced penetrance risk; PHOX2B 25 pathogenic pathogenic; TBP 44 reduced penetrance risk; \
         ATXN2 34 reduced penetrance risk; FGF14 310 pathogenic pathogenic"
    );
}

#[test]
fn a_known_insertion_or_flank_variant_is_no_copies() {
    let rows = table("alleles tests/cases/classes/xylt1.fa --locus XYLT1", "");
    assert_eq!(show(&rows, "copies class"), ["16 normal"; 4].join("; "));
    let rows = table("alleles tests/cases/classes/fgf14_common.fa --locus FGF14", "");
    assert_eq!(show(&rows, "copies class"), "9 normal; 16 normal");
    assert_eq!(case("fgf14_common.fa", "copies finding"), "9 none; 16 none");
}

#[test]
fn the_borders_are_right_on_the_other_assemblies() {
    assert_eq!(case("nipa1_grch37.sam.gz", "start end structure"), "23086366 23086390 (GCG)8");
    assert_eq!(case("znf713_t2t.sam.gz", "copies"), "14");
}

#[test]
fn the_mode_of_inheritance_decides_the_finding() {
    for (locus, unit, copies, flags, expected) in [
        ("FXN", "GAA", [200, 300], "", "pathogenic"),
        ("FXN", "GAA", [40, 300], "", "risk"),
        ("FXN", "GAA", [9, 40], "", "carrier"),
        ("PABPN1", "GCG", [10, 11], "", "intermediate"),
        ("PABPN1", "GCG", [11, 11], "", "pathogenic"),
        ("PABPN1", "GCG", [10, 13], "", "pathogenic"),
        ("ATXN2", "CAG", [22, 31], "", "intermediate"),
        ("ATXN2", "CAG", [31, 31], "", "risk"),
        ("AR", "CAG", [20, 46], "--karyotype XX", "carrier"),
        ("AR", "CAG", [46, 46], "--karyotype XY", "pathogenic"),
        ("FMR1", "CGG", [30, 250], "--karyotype XX", "pathogenic"),
        ("NIPA1", "GCG", [8, 20], "", "intermediate"),
    ] {
        let alleles = copies.map(|copies| (locus, unit.repeat(copies)));
        assert_eq!(finding(&alleles, flags), expected, "{locus} {copies:?}");
    }
}

#[test]
fn only_a_long_allele_of_a_motif_that_controls_lack_is_possible() {
    let with = |tract: String| finding(&[("SAMD12", "TTTTA".repeat(20)), ("SAMD12", tract)], "");
    assert_eq!(with("TTTTA".repeat(10) + &"TTGGA".repeat(150)), "possible");
    assert_eq!(with("TTTTA".repeat(20) + &"TTGGA".repeat(6)), "unresolved");
    assert_eq!(with("TTTTA".repeat(160)), "none");
}

#[test]
fn an_allele_is_ranked_among_the_controls() {
    let at_htt = table(&format!("genotype {CONTROLS} --locus HTT"), "");
    let as_long = |copies: usize| -> usize {
        at_htt
            .iter()
            .filter(|row| number(row, "copies") >= copies)
            .map(|row| number(row, "dosage"))
            .sum()
    };
    let rows = table("genotype data/HG002_disease_loci.bam --locus HTT", "");
    assert_eq!(show(&rows, "controls"), format!("{}/232; {}/232", as_long(17), as_long(24)));

    let (folder, loci) = (Folder::new(), |counts| {
        [("HTT", HTT, "CAG", each(counts)), ("mine", "chr1:100-120", "AC", each(counts))]
    });
    let controls =
        folder.write("controls.vcf", counts_vcf(&["a", "b", "c"], &loci("15/20 20/30 .")));
    let rows =
        table(&format!("genotype - --controls {controls}"), &counts_vcf(&["x"], &loci("20/31")));
    assert_eq!(show(&rows, "locus controls"), "mine 3/4; mine 0/4; HTT 3/4; HTT 0/4");
}

#[test]
fn the_shipped_histograms_are_those_that_their_script_makes() {
    let mut script = std::process::Command::new("data/controls.sh");
    let made =
        script.arg(CONTROLS).env("REPSCOPE", env!("CARGO_BIN_EXE_repscope")).output().unwrap();
    let (made, shipped) = (String::from_utf8(made.stdout).unwrap(), data_rows("controls.tsv"));
    assert_eq!(made.lines().count(), 9);
    made.lines()
        .skip(1)
        .for_each(|line| assert!(shipped.iter().any(|row| row.join("\t") == line), "{line}"));
}

#[test]
fn the_report_has_the_findings_of_a_cohort() {
    let folder = Folder::new();
    let rows = table(&format!("genotype {CONTROLS} --html {}", folder.path("a.html")), "");
    let page = std::fs::read_to_string(folder.path("a.html")).unwrap();
    let notable =
        rows.iter().filter(|row| row["finding"] != "none" && row["finding"] != "unresolved");
    assert!(notable.clone().count() > 20);
    for row in notable {
        let cells = format!("<td>{}</td><td><b", show([row], "sample"));
        let mut listed =
            page.split(&cells).skip(1).filter_map(|rest| rest.split(['>', '<']).nth(1));
        assert!(listed.any(|finding| row["finding"] == finding), "{row}");
    }
}
