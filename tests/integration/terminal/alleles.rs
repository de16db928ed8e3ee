//! The explorer and the command, given the same arguments.

use super::{REPSCOPE, command, pty::Pty, shell};
use crate::common::{rows, stdout_of};

const HG002: &str = "data/HG002_disease_loci.bam";

/// The copies of each allele, once the explorer has shown them with their class and reads.
fn agreed(arguments: &str) -> Vec<String> {
    let words: Vec<_> = arguments.split(' ').collect();
    let table = stdout_of(&[&["alleles", "--summary"], &words[..]].concat(), "");
    let mut explorer = command(&[&REPSCOPE]);
    explorer.args(&words);
    let mut pty = Pty::start(explorer, 160, 50);
    let screen = pty.wait_for("consensus").wait_for("not for diagnosis").screen().contents();
    let headings: Vec<_> =
        screen.lines().filter(|line| line.contains("╌ ") && line.contains(" × ")).collect();
    let alleles = rows(&table);
    assert_eq!(headings.len(), alleles.len(), "{table}{screen}");
    for (heading, allele) in headings.iter().rev().zip(&alleles) {
        let [_, copies, reads, _, _, class, _, dosage, ..] = allele[..] else { panic!("{table}") };
        assert!(heading.contains(&format!("× {copies} {class} ·")), "{table}{screen}");
        assert!(heading.contains(&format!("· {reads} reads")), "{table}{screen}");
        assert_eq!(heading.contains("homozygous"), dosage == "2", "{table}{screen}");
    }
    alleles.iter().map(|allele| allele[1].to_owned()).collect()
}

#[test]
fn they_call_the_same_alleles() {
    assert_eq!(agreed(&format!("{HG002} --locus HTT")), ["17", "24"]);
    assert_eq!(agreed(&format!("{HG002} --locus HTT --ploidy 1")).len(), 1);
    assert_eq!(agreed(&format!("{HG002} --locus FXN --ploidy 2")), ["9"]);
    assert_eq!(agreed(&format!("{HG002} --locus AR --karyotype XY")), ["26"]);
}

#[test]
fn they_find_a_locus_on_the_second_assembly_of_its_catalogue() {
    let case = "tests/cases/loci/second_assembly";
    let arguments =
        format!("{case}/r.sam --locus DEMO --catalog {case}/s.json --reference {case}/g.fa");
    assert_eq!(agreed(&arguments), ["20", "80"]);
}

#[test]
fn alignments_from_a_pipe_are_genotyped_too() {
    shell(&format!("cat {HG002} | $0 - --locus HTT"))
        .wait_for("CAG × 17 normal / CAG × 24 normal")
        .wait_for("piped reads");
}
