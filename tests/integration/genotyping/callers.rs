//! The VCFs of other callers, and our own output, as samples.

use super::people::*;
use super::support::*;
use crate::common::{damaged, repscope};

fn called(caller: &str, flags: &str, columns: &str) -> String {
    show(&table(&format!("genotype tests/cases/callers/{caller}.vcf.gz {flags}"), ""), columns)
}

#[test]
fn every_caller_gives_htt_by_our_convention() {
    for (caller, copies, structure) in [
        ("trgt0.4", "15; 24", "(CAG)15 CAA CAG; (CAG)24 CAA CAG"),
        ("trgt3_split", "17; 24", "(CAG)17 CAA CAG; (CAG)24 CAA CAG"),
        ("longtr", "17; 24", "(CAG)17 CAA CAG; (CAG)24 CAA CAG"),
        ("strkit", "17; 24", "(CAG)17 CAA CAG; (CAG)24 CAA CAG"),
        ("atarva", "17; 24", "(CAG)17 CAA CAG; (CAG)24 CAA CAG"),
        ("expansionhunter5", "17; 22", ".; ."),
        ("straglr", "17", "."),
    ] {
        assert_eq!(called(caller, "--locus HTT", "copies"), copies, "{caller}");
        assert_eq!(called(caller, "--locus HTT", "structure"), structure, "{caller}");
    }
    assert_eq!(
        called("expansionhunter_merged", "--locus HTT,DMPK", "locus sample copies dosage"),
        "HTT s1 . .; HTT s2 17 2; HTT s3 . .; DMPK s1 . .; DMPK s2 7 1; DMPK s2 11 1; DMPK s3 . ."
    );
    for caller in ["strkit", "atarva"] {
        assert_eq!(called(caller, "--locus ATXN3", "copies"), "23; 27", "{caller}");
    }
}

#[test]
fn other_records_are_loci_without_ranges() {
    assert_eq!(
        called("expansionhunter5", "--locus HTT_CCG", "copies class finding"),
        "9 . none; 10 . none"
    );
    assert_eq!(
        called("trgt0.4", "--locus NOTCH2NLA", "start length"),
        "146228800 18; 146228800 21"
    );
    assert_eq!(called("gangstr", "", "copies dosage quality"), "6 2 60; 6 2 60; 6 2 6");
    assert!(called("hipstr", "", "locus").starts_with("GANGSTR_437261"));
    assert_eq!(called("longtr", "-r chr4:3074945-3074950", "locus"), "HTT_CCG");
    assert!(
        told("genotype tests/cases/callers/longtr.vcf.gz --locus nope", 2)
            .contains("no locus is named")
    );
}

#[test]
fn a_count_alone_does_not_tell_the_motif_or_a_length_past_the_reads() {
    assert_eq!(
        called("expansionhunter5", "--locus RFC1", "units spanning class finding"),
        "11 yes normal unresolved; 72 no uncertain unresolved"
    );
    let dmpk = |counts: &str| {
        let vcf = counts_vcf(&["a"], &[("DMPK", "chr19:45770204-45770264", "CAG", each(counts))]);
        let vcf = vcf.replace("GT:REPCN", "GT:REPCN:REPCI:SO").trim_end().to_owned()
            + ":SPANNING/INREPEAT\n";
        show(&table("genotype -", &vcf)[1..], "copies interval class finding")
    };
    assert_eq!(dmpk("5/120:5-5/90-160"), "120 90-160 pathogenic pathogenic");
    assert_eq!(dmpk("5/45:5-5/33-70"), "45 33-70 uncertain possible");
}

#[test]
fn stray_bases_do_not_make_a_normal_allele_harmful() {
    let comp = |allele: String| {
        let record = format!(
            "chr19\t18786035\t.\t{}\t{allele}\t.\t.\tMOTIFS=GTC\tGT\t0/1\n",
            "GTC".repeat(5)
        );
        let rows = table("genotype -", &(counts_vcf(&["a"], &[]) + &record));
        show(rows.iter().filter(|row| row["length"] != 15), "class notes finding")
    };
    assert_eq!(comp("GTC".repeat(6)), "pathogenic . pathogenic");
    assert_eq!(comp("GTC".repeat(5) + "GT"), "uncertain borderline unresolved");
    assert_eq!(comp("GTC".repeat(4) + "G"), "uncertain borderline unresolved");
}

#[test]
fn records_that_were_split_by_bcftools_are_joined() {
    let record = |copies: usize, genotypes: &str| {
        format!(
            "c\t100\t.\t{}\t{}\t.\t.\t.\tGT\t{genotypes}\n",
            "AC".repeat(8),
            "AC".repeat(copies)
        )
    };
    let vcf = counts_vcf(&["a", "b", "c"], &[])
        + &record(5, "1/0\t0/0\t0/1")
        + &record(11, "0/1\t0/1\t0/1");
    assert_eq!(
        show(&table("genotype -", &vcf), "sample copies"),
        "a 5; a 11; b 8; b 11; c 5; c 11"
    );
}

#[test]
fn our_own_output_reads_back_as_it_was() {
    let folder = Folder::new();
    let columns = "record start end locus sample copies reads class spanning dosage length notes quality interval finding";
    for input in [
        "data/HG002_disease_loci.bam",
        "tests/cases/HG003_illumina.bam",
        "tests/cases/classes/carrier.sam.gz",
        "tests/cases/callers/trgt0.4.vcf.gz",
        "tests/cases/callers/expansionhunter5.vcf.gz",
    ] {
        let direct = show(&table(&format!("genotype {input}"), ""), columns);
        for format in ["vcf", "tsv", "json"] {
            let saved = folder.path(format);
            printed(&format!("genotype {input} --format {format} -o {saved}"));
            assert_eq!(
                show(&table(&format!("genotype {saved}"), ""), columns),
                direct,
                "{input} {format}"
            );
        }
    }
}

#[test]
fn a_table_of_the_released_columns_opens_and_a_deletion_is_a_star() {
    let saved = "#record\tstart\tend\tlocus\tsample\tallele\tcopies\treads\tlow\thigh\tclass\tspanning\t\
        dosage\tunits\tlength\tmotifs\tstructure\thaplotype\tmethylation\testimate\tnotes\n\
        chrX\t147912050\t147912110\tFMR1\ts\t1\t0\t9\t0\t0\tuncertain\tyes\t1\t0\t0\t.\t.\t.\t.\t.\tdeletion\n";
    assert_eq!(show(&table("genotype -", saved), "quality finding"), ". possible");
    let vcf = crate::common::stdout_of(&["genotype", "-", "--format", "vcf"], saved);
    let record: Vec<_> = vcf.lines().last().unwrap().split('\t').collect();
    assert!(record[4] == "*" && record[9].starts_with("1:"), "{record:?}");
    assert_eq!(
        show(&table("genotype -", &vcf), "copies class notes finding"),
        "0 uncertain deletion possible"
    );
}

#[test]
fn reads_and_calls_are_samples_of_one_run() {
    let command =
        "genotype data/HG002_disease_loci.bam tests/cases/callers/strkit.vcf.gz --locus HTT";
    assert_eq!(
        show(&table(command, ""), "sample copies"),
        "HG002 17; HG002 24; HG002_2 17; HG002_2 24"
    );
    let command =
        "genotype data/HG002_disease_loci.bam tests/cases/callers/longtr.vcf.gz --format vcf";
    let folder = Folder::new();
    let parts = [1, 2, 3].map(|shard| {
        let part = folder.path(&shard.to_string());
        printed(&format!("{command} --shard {shard}/3 -o {part}"));
        part
    });
    assert_eq!(printed(&format!("merge {}", parts.join(" "))), printed(command));
}

#[test]
fn a_vcf_that_cannot_serve_says_why() {
    let folder = Folder::new();
    let header = counts_vcf(&["a"], &[]);
    for (vcf, code, message) in [
        (
            counts_vcf(&["a"], &[("HTT", "chr4:100-157", "CAG", each("17/40"))]),
            0,
            "the assembly is unknown",
        ),
        (header.clone() + "c\t5\t.\tA\tG\t.\t.\t.\tGT\t0/1\n", 1, "no record is a repeat"),
        (header.replace("\tFORMAT\ta", ""), 1, "no samples"),
        (
            header.clone() + "c\t5\t.\tACACACACAC\tAC\t.\t.\t.\tGT\t0/2\n",
            1,
            "line 3: the genotype 0/2",
        ),
        (header + "c\t5\t.\tACACACACAC\n", 1, "line 3: a record"),
    ] {
        let said = told(&format!("genotype {}", folder.write("a.vcf", vcf)), code);
        assert!(said.contains(message), "{said}");
    }
}

#[test]
fn an_unknown_assembly_is_said_once_for_all_files() {
    let folder = Folder::new();
    let files = ["a", "b", "c"].map(|sample| {
        let vcf = counts_vcf(&[sample], &[("HTT", "chr4:100-157", "CAG", each("17/40"))]);
        folder.write(&format!("{sample}.vcf"), vcf)
    });
    let said = told(&format!("genotype {}", files.join(" ")), 0);
    assert_eq!(said.matches("the assembly is unknown").count(), 1, "{said}");
    assert!(said.contains("a.vcf and 2 other files"), "{said}");
}

#[test]
fn no_damaged_vcf_makes_it_panic() {
    let mut rng = fastrand::Rng::with_seed(21);
    for caller in ["trgt3_split", "expansionhunter5", "straglr", "strkit", "hipstr"] {
        let text = unpacked(&format!("callers/{caller}.vcf.gz"));
        let (header, records) = text.split_at(text.find("\nchr").unwrap());
        for _ in 0..25 {
            let vcf = [header.into(), damaged(records.into(), &mut rng)].concat();
            let run =
                repscope(&["genotype", "-", "--format", "vcf"]).write_stdin(vcf).output().unwrap();
            assert!(
                matches!(run.status.code(), Some(0 | 1)),
                "{}",
                String::from_utf8_lossy(&run.stderr)
            );
        }
    }
}
