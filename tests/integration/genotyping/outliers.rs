//! `repscope outliers`.

use super::people::*;
use super::support::*;

/// Forty people at HTT and at a locus without carriers, of whom the first have these long alleles.
fn cohort(seed: u64, carriers: &[usize]) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut usual = || 15 + rng.usize(..5) + rng.usize(..5) * rng.usize(..3);
    let mut counts = |carriers: &[usize]| {
        let person = |index| {
            format!("{}/{}", usual(), carriers.get(index).copied().unwrap_or_else(&mut usual))
        };
        (0..40).map(person).collect()
    };
    let loci =
        [("HTT", HTT, "CAG", counts(carriers)), ("other", "chr5:100-157", "CAG", counts(&[]))];
    let names: Vec<_> = (0..40).map(|index| format!("p{index}")).collect();
    counts_vcf(&names.iter().map(String::as_str).collect::<Vec<_>>(), &loci)
}

#[test]
fn carriers_are_the_top_rows_and_do_not_hide_one_another() {
    for seed in 0..10 {
        let rows = table("outliers -", &cohort(seed, &[42, 300, 45]));
        assert_eq!(show(&rows, "locus sample length"), "HTT p1 906; HTT p2 141; HTT p0 132");
        assert!(rows.iter().all(|row| row["next"] == rows[0]["next"] && number(row, "next") <= 87));
        assert_eq!(table("outliers -", &cohort(seed, &[44; 10])).len(), 10);
        assert_eq!(table("outliers -", &cohort(seed, &[])), [] as [Row; 0]);
    }
}

#[test]
fn reads_tables_and_vcfs_give_the_same_outliers() {
    let folder = Folder::new();
    let person = |(index, copies): (usize, &usize)| {
        folder.write(&format!("p{index}.fa"), reads_of(&[htt(15), htt(*copies)]))
    };
    let files: Vec<_> = [17, 18, 60, 19, 20, 18].iter().enumerate().map(person).collect();
    let direct = table(&format!("outliers {}", files.join(" ")), "");
    assert_eq!(
        show(&direct, "record start locus sample length median next"),
        "chr4 3074876 HTT p2 186 60 66"
    );
    let saved = files.iter().zip(["vcf", "tsv", "json"].iter().cycle()).map(|(file, format)| {
        printed(&format!("genotype {file} --format {format} -o {file}.{format}"));
        format!("{file}.{format}")
    });
    assert_eq!(table(&format!("outliers {}", saved.collect::<Vec<_>>().join(" ")), ""), direct);
    assert!(
        told(&format!("outliers {}", files[..3].join(" ")), 0)
            .contains("no locus is called in 4 samples")
    );
}

#[test]
fn the_two_expansions_of_atxn10_stand_out_among_the_controls() {
    let rows = table("outliers data/HPRC116_eight_loci.tsv.gz --locus ATXN10", "");
    let mut top: Vec<_> = rows[..2].iter().map(|row| show([row], "sample")).collect();
    top.sort();
    assert_eq!(top, ["control25", "control43"]);
}
