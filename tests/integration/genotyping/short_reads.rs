//! Reads that are shorter than an expansion.

use fastrand::Rng;

use super::support::*;

const READ: usize = 150;
const FLANK: usize = 1200;

#[test]
fn hg003_has_its_genotypes_and_no_expansion() {
    let rows = table("genotype tests/cases/HG003_illumina.bam --karyotype XY", "");
    let at = |name: &str| show(rows.iter().filter(|row| row["locus"] == name), "copies dosage");
    assert_eq!(
        ["HTT", "DMPK", "FMR1", "RUNX2"].map(at),
        ["17 2", "11 1; 13 1", "29 1", "11 1; 17 1"]
    );
    assert!(
        !show(&rows, "notes").contains("expansion") && !show(&rows, "notes").contains("longer")
    );
    // The second allele of RFC1 is longer than the reads, and what they show of it is harmless.
    assert_eq!(
        show(rows.iter().filter(|row| row["locus"] == "RFC1"), "spanning copies class"),
        "yes 0 normal; no 0 uncertain"
    );
    let alone = table("alleles tests/cases/HG003_illumina.bam --locus FMR1 --summary", "");
    assert_eq!(show(&alone, "copies"), "29");
}

#[test]
fn a_lower_bound_never_runs_on_into_a_flank() {
    let mut checked = 0;
    for row in data_rows("loci_letters.tsv")
        .into_iter()
        .filter(|row| row[1].len().min(row[3].len()) >= 100)
    {
        let whole = row[1..].concat().to_uppercase();
        let ends = (row[1].len() + row[2].len()..whole.len())
            .take(90)
            .step_by(2)
            .map(|end| whole[..end].to_owned());
        let starts =
            (0..row[1].len()).rev().take(90).step_by(2).map(|start| whole[start..].to_owned());
        let rows = table(
            &format!("alleles - --locus {}", row[0]),
            &fasta(&ends.chain(starts).collect::<Vec<_>>()),
        );
        checked += rows.len();
        for read in rows {
            let length = number(&read, "length");
            assert!(
                length == row[2].len() || length < row[2].len() && read["spanning"] == "no",
                "{}: {read}",
                row[0]
            );
        }
    }
    assert!(checked > 4500, "{checked}");
}

fn sample(rng: &mut Rng, copies: [usize; 2]) -> String {
    sample_of(rng, copies.map(|copies| "CTG".repeat(copies)))
}

/// Pairs at 30× from two alleles of DMPK, aligned by where they come from. Reads with little flank are
/// unmapped beside their mate, or else put on a second contig, as aligners do.
fn sample_of(rng: &mut Rng, tracts: [String; 2]) -> String {
    let bare = allele_of("DMPK", "|");
    let (left, right) = bare.split_once('|').unwrap();
    let flanks = &mut Rng::with_seed(0);
    let (left, right) = (
        random(flanks, FLANK - left.len()) + left,
        right.to_owned() + &random(flanks, FLANK - right.len()),
    );
    let mut sam = format!("@SQ\tSN:c\tLN:{}\n@SQ\tSN:decoy\tLN:1000\n", 2 * FLANK + 60);
    for tract in tracts {
        let haplotype = format!("{left}{tract}{right}");
        let end = FLANK + tract.len();
        for _ in 0..haplotype.len() * 15 / READ / 2 {
            let (name, fragment) = (sam.len(), rng.usize(380..520));
            let first = rng.usize(..haplotype.len() - fragment);
            let place = |start: usize| match (
                FLANK.saturating_sub(start).min(READ),
                (start + READ).saturating_sub(end).min(READ),
            ) {
                (before, after) if before.max(after) < 20 => ("decoy", 500, "60M90S".to_owned()),
                (before, after) if before >= after => {
                    ("c", start, format!("{before}M{}S", READ - before).replace("M0S", "M"))
                }
                (_, after) => (
                    "c",
                    start + READ - after - end + FLANK + 60,
                    format!("S{}S{after}M", READ - after).replace("S0S", "S")[1..].to_owned(),
                ),
            };
            let starts = [first, first + fragment - READ];
            for (mate, flags) in [(0, 97), (1, 145)] {
                let ((contig, at, cigar), (other, other_at, _)) =
                    (place(starts[mate]), place(starts[1 - mate]));
                let letters = &haplotype[starts[mate]..][..READ];
                sam += &format!(
                    "p{name}\t{flags}\t{contig}\t{}\t60\t{cigar}\t{other}\t{}\t0\t{letters}\t*\n",
                    at + 1,
                    other_at + 1
                );
            }
        }
    }
    sam
}

#[test]
fn an_expansion_is_flagged_and_estimated_from_its_reads_wherever_they_were_put() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(150));
    let bed = folder.write("loci.bed", format!("c {FLANK} {} CTG DMPK", FLANK + 60));
    let mut held = 0;
    for copies in [60, 75, 90, 120, 160, 220, 300, 450, 700, 1000] {
        let bam = folder.bam("reads.bam", &sample(rng, [12, copies]));
        let rows = table(&format!("genotype {bam} --catalog {bed}"), "");
        assert_eq!(show(&rows, "spanning notes"), "yes .; no possible-expansion", "{copies}");
        let estimate: Vec<usize> = rows[1]["estimate"]
            .as_str()
            .unwrap()
            .split([':', '-'])
            .map(|it| it.parse().unwrap())
            .collect();
        assert!(
            estimate[0] > copies * 2 / 3 && estimate[0] < copies * 3 / 2,
            "{copies}: {estimate:?}"
        );
        held += usize::from((estimate[1]..=estimate[2]).contains(&copies));
        std::fs::remove_file(format!("{bam}.bai")).unwrap();
        assert_eq!(
            table(&format!("genotype {bam} --catalog {bed}"), ""),
            rows,
            "{copies} without an index"
        );
    }
    assert!(held >= 8, "{held}");
    for alleles in [[5, 5], [12, 13], [12, 28], [20, 30]] {
        let rows = table(
            &format!("genotype {} --catalog {bed}", folder.bam("reads.bam", &sample(rng, alleles))),
            "",
        );
        let copies: Vec<_> = rows
            .iter()
            .flat_map(|row| vec![number(row, "copies"); number(row, "dosage")])
            .collect();
        assert_eq!((copies, show(&rows, "notes").contains("expansion")), (alleles.into(), false));
    }
}

fn catalog_with_most_normal(folder: &Folder, copies: usize) -> String {
    let entry = format!(
        r#"[{{"LocusId": "DMPK", "LocusStructure": "(CTG)*", "ReferenceRegion": "c:{FLANK}-{}",
            "NormalMax": {copies}, "PathologicMin": {}}}]"#,
        FLANK + 60,
        copies + 1
    );
    folder.write("loci.json", entry)
}

#[test]
fn a_normal_allele_just_too_long_to_span_is_unresolved_and_no_alarm() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(48));
    let catalog = catalog_with_most_normal(&folder, 54);
    let mut longer = |copies| {
        let bam = folder.bam("reads.bam", &sample(rng, [12, copies]));
        show(&table(&format!("genotype {bam} --catalog {catalog}"), "")[1..], "class finding notes")
    };
    assert_eq!(longer(49), "uncertain unresolved borderline");
    assert_eq!(longer(90), "uncertain possible possible-expansion");
}

#[test]
fn the_class_of_one_unspanned_allele_is_not_claimed_for_the_other() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(49));
    let catalog = catalog_with_most_normal(&folder, 46);
    let mut called = |copies| {
        let bam = folder.bam("reads.bam", &sample(rng, copies));
        table(&format!("genotype {bam} --catalog {catalog}"), "")
    };
    for _ in 0..5 {
        let rows = called([45, 120]);
        let pathogenic = rows.iter().filter(|row| row["class"] == "pathogenic");
        assert_eq!(show(pathogenic, "dosage"), "1", "{}", show(&rows, "copies interval class"));
        assert_eq!(show(&called([400, 400]), "class dosage"), "pathogenic 2");
    }
}

#[test]
fn two_long_alleles_are_told_by_a_motif_that_only_one_has_at_one_end_or_both() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(50));
    let entry = format!("c\t{FLANK}\t{}\tID=own;MOTIFS=CTG,GAA;STRUC=<TR>", FLANK + 60);
    let bed = folder.write("loci.bed", entry);
    let (usual, other) = ("CTG".repeat(150), "GAA".repeat(150));
    for second in [other.clone(), usual.clone() + &other].iter().cycle().take(8) {
        let bam = folder.bam("reads.bam", &sample_of(rng, [usual.clone(), second.clone()]));
        let rows = table(&format!("genotype {bam} --catalog {bed}"), "");
        let mut motifs: Vec<_> =
            rows.iter().map(|row| show([row], "motifs")[..3].to_owned()).collect();
        motifs.sort();
        assert_eq!(motifs, ["CTG", "GAA"], "{}", show(&rows, "motifs dosage quality"));
    }
}
