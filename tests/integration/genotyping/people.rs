//! Reads and calls of simulated people.

use super::support::*;

/// Error-free reads of these tracts, each between the flanks of its locus.
pub fn reads_of(alleles: &[(&str, String)]) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let reads = alleles
        .iter()
        .flat_map(|(locus, tract)| sequenced(&mut rng, &allele_of(locus, tract), 12, 0.0));
    fasta(&reads.collect::<Vec<_>>())
}

pub fn htt(copies: usize) -> (&'static str, String) {
    ("HTT", "CAG".repeat(copies) + "CAACAG")
}

/// A VCF in ExpansionHunter's words. A locus is its name, its place, its motif and each sample's `REPCN`.
pub fn counts_vcf(samples: &[&str], loci: &[(&str, &str, &str, Vec<String>)]) -> String {
    let mut vcf = format!(
        "##fileformat=VCFv4.1\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}\n",
        samples.join("\t")
    );
    for (name, place, motif, counts) in loci {
        let [contig, start, end] = place.split([':', '-']).collect::<Vec<_>>()[..] else {
            panic!()
        };
        let column = |counts: &String| match counts.split('/').count() {
            _ if counts == "." => "./.:.".to_owned(),
            1 => format!("1:{counts}"),
            _ => format!("1/2:{counts}"),
        };
        let columns = counts.iter().map(column).collect::<Vec<_>>().join("\t");
        vcf += &format!(
            "{contig}\t{start}\t.\tC\t<STR1>,<STR2>\t.\tPASS\tEND={end};RU={motif};REPID={name}\tGT:REPCN\t{columns}\n"
        );
    }
    vcf
}

pub fn each(counts: &str) -> Vec<String> {
    counts.split(' ').map(str::to_owned).collect()
}

pub fn told(command: &str, code: i32) -> String {
    crate::common::error_of(&command.split_whitespace().collect::<Vec<_>>(), "", code)
}

pub fn printed(command: &str) -> String {
    crate::common::stdout_of(&command.split_whitespace().collect::<Vec<_>>(), "")
}

pub const HTT: &str = "chr4:3074876-3074933";
pub const AR: &str = "chrX:67545317-67545383";
