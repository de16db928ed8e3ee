//! Catalogues as people save them, and output as other programs need it.

use std::process::Command;

use repscope::io::catalog::read_catalog;

use super::people::*;
use super::support::*;

const FILES: &str = "tests/cases/files";

fn records(vcf: &str) -> Vec<Vec<&str>> {
    vcf.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split('\t').collect())
        .collect()
}

/// Each locus as its name, its place and its motif.
fn loci(bed: &str) -> Result<String, String> {
    let catalog =
        read_catalog(Folder::new().write("a.bed", bed)).map_err(|error| error.to_string())?;
    let loci = catalog.loci().iter();
    let loci = loci
        .map(|it| format!("{} {} {}", it.name, it.regions[0], String::from_utf8_lossy(&it.motif)));
    Ok(loci.collect::<Vec<_>>().join("; "))
}

#[test]
fn a_vcf_is_sorted_and_packed_for_tabix_on_every_assembly() {
    let folder = Folder::new();
    for input in [
        format!("{FILES}/grch37.sam.gz --catalog {FILES}/grch37.bed"),
        format!("{FILES}/male_fmr1.sam.gz --karyotype XY --locus FMR1,AR"),
        "tests/cases/classes/znf713_t2t.sam.gz".to_owned(),
        "tests/cases/HG003_illumina.bam --keep-empty".to_owned(),
        "tests/cases/callers/expansionhunter5.vcf.gz".to_owned(),
    ] {
        let (command, packed) = (format!("genotype {input} --format vcf"), folder.path("a.vcf.gz"));
        printed(&format!("{command} -o {packed}"));
        let index = noodles::vcf::fs::index(&packed);
        assert!(index.is_ok(), "{input}: {index:?}");
        let vcf = printed(&command);
        let places: Vec<_> =
            records(&vcf).iter().map(|it| (it[0], it[1].parse::<usize>().unwrap())).collect();
        assert!(
            !places.is_empty() && places.is_sorted_by(|a, b| a.0 != b.0 || a.1 <= b.1),
            "{places:?}"
        );
        assert!(!vcf.contains("%2E"));
        // Where htslib's programs are installed, they are asked too.
        for (program, flag) in [("bcftools", "view"), ("tabix", "-f")] {
            if let Ok(run) = Command::new(program).args([flag, &packed]).output() {
                assert!(
                    run.status.success() && run.stderr.is_empty(),
                    "{input}: {:?}",
                    str::from_utf8(&run.stderr)
                );
            }
        }
    }
}

#[test]
fn an_ambiguous_base_of_the_genome_is_n_in_every_allele() {
    let vcf = printed(&format!(
        "genotype {FILES}/iu.sam.gz --catalog {FILES}/iu.bed --reference {FILES}/iu.fa --format vcf"
    ));
    let record = &records(&vcf)[0];
    assert!(
        record[3].starts_with("NCAG") && record[4].split(',').all(|it| it.starts_with('N')),
        "{record:?}"
    );
}

#[test]
fn a_bed_counts_from_1_if_only_then_its_entries_are_whole_units() {
    let command = |bed: &str| format!("genotype {FILES}/one.sam.gz --catalog {FILES}/{bed}");
    assert_eq!(show(&table(&command("longtr.bed"), ""), "start copies"), "300 10");
    assert!(told(&command("longtr.bed"), 0).contains("count from 1"));
    assert_eq!(show(&table(&command("longtr.bed --catalog-base 0"), ""), "start"), "301");
    assert_eq!(show(&table(&command("strkit.bed"), ""), "locus copies"), "X 10");
    assert_eq!(loci("c 11 40 CAG a\nc 50 80 CAG b\n").unwrap(), "a c:12-40 CAG; b c:51-80 CAG");
    assert_eq!(loci("c 11 40 CAG a\nc 51 60 A b\n").unwrap(), "a c:11-40 CAG; b c:51-60 A");
}

#[test]
fn a_catalogue_from_a_spreadsheet_gives_the_same_as_a_clean_one() {
    for bed in [
        "c\t1200\t1230\tCAG\tAR\n",
        "c,1200,1230,CAG,AR\r\n,,,,\r\n",
        "\u{feff}sep=;\r\nMy loci 2024;;;;\r\n\r\nchrom;start;end;motif;name\r\nc;1.200;1.230;CAG;AR\r\n",
        "\"c\",\"1,200\",\"1,230\",\"CAG\",\"AR\"\n",
        "c\t1 200\t1\u{a0}230\tCAG\tAR\n",
        "c 1 200 1 230 CAG AR\n",
        "c,1,200,1,230,CAG,AR\n",
        "c 1'200 1,230 CAG AR\n",
        "c\t1200.0\t1230.0\tCAG\tAR\n",
        "gene,motif,chromosome,start,stop\nAR,CAG,c,1200,1230\n",
        "c,1200,1230,ID=AR;MOTIFS=CAG,CCG;STRUC=<TR>\n",
        "c;1200;1230;\"ID=AR;MOTIFS=CAG,CCG\"\n",
        "c\t1201\t1230\t3\t10\tAR\tCAG\n",
        "#chrom\tstart\tstop\tid\tgene\treference_motif_reference_orientation\t\
         pathogenic_motif_reference_orientation\tpathogenic_min\tinheritance\tdisease\n\
         c\t1200\t1230\tAR\tAR\tCAA\tCAG\t38\tXR\tSpinal and bulbar muscular atrophy\n",
        "c\t1200\t1230\tAR\tDMD\tCAG\tCAG\t38\tXR\tA disease\n",
    ] {
        assert_eq!(loci(bed).as_deref(), Ok("AR c:1201-1230 CAG"), "{bed}");
    }
    let trf = "c\t1200\t1230\ttrf\t3\t10.0\t3\t100\t0\t60\t33\t33\t33\t0\t1.58\tCAG\n";
    for bed in [trf.to_owned(), format!("585\t{trf}")] {
        assert_eq!(loci(&bed).as_deref(), Ok("c:1201-1230 c:1201-1230 CAG"));
    }
    for (bed, message) in [
        ("c\t3,07E+06\t3,07E+06\tCAG\n", "line 1: a spreadsheet has rounded"),
        ("c 1 201 2 100 x\n", "line 1: the positions may be"),
        ("c 10 40 CAG\nc 50\n", "line 2: a catalogue is"),
        ("c 10 4o CAG\nc 50 80 CAG\n", "line 1: a catalogue is"),
    ] {
        assert!(loci(bed).is_err_and(|error| error.contains(message)), "{bed}: {:?}", loci(bed));
    }
}

#[test]
fn loci_get_names_that_differ() {
    let rows = table(
        &format!("genotype data/HG002_disease_loci.bam --catalog {FILES}/straglr_htt.bed"),
        "",
    );
    assert!(show(&rows, "locus").starts_with("HD_HTT; HD_HTT; HD_HTT_CCG"));
    let named = loci("c 0 9 CAG x\nc 10 19 CAG x\nc 20 29 CAG x_2\n").unwrap();
    assert_eq!(named, "x c:1-9 CAG; x_3 c:11-19 CAG; x_2 c:21-29 CAG");
}

#[test]
fn an_entry_at_the_place_of_another_assembly_gets_a_warning() {
    let said =
        told(&format!("genotype {FILES}/other_asm.sam.gz --catalog {FILES}/other_asm.bed"), 0);
    assert!(said.contains("puts mine where T2T has HTT") && said.contains("on GRCh38"), "{said}");
    let said = told(&format!("genotype {FILES}/grch37.sam.gz --catalog {FILES}/grch37.bed"), 0);
    assert!(!said.contains("the catalogue puts"), "{said}");
}

#[test]
fn a_name_never_runs_as_a_formula_and_reads_back_as_itself() {
    let saved = printed(&format!("genotype {FILES}/formula.sam.gz"));
    assert!(saved.contains("\t'=1+1\t"), "{saved}");
    assert_eq!(show(&table("genotype -", &saved)[..1], "sample"), "=1+1");
    let names = ["+1", "-x", "@a", "'=b", "'c", "-"];
    let vcf = counts_vcf(&names, &[("HTT", HTT, "CAG", vec!["17/17".to_owned(); names.len()])]);
    let saved = crate::common::stdout_of(&["genotype", "-"], vcf);
    assert_eq!(show(&table("genotype -", &saved), "sample"), names.join("; "));
    let tandem = crate::common::stdout_of(&["tandem", "-"], format!(">=a\n{}\n", "CAG".repeat(20)));
    assert!(tandem.contains("\n'=a\t") && loci(&tandem).unwrap().starts_with("=a:1-60"));
}
