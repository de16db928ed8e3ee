//! Every row of the built-in catalogue, on its real letters.

use fastrand::Rng;
use repscope::repeats::loci::{Catalog, Class, Locus};

use super::support::*;
use crate::common::{data, records};

/// The copies of GRCh38 that the literature gives.
const REFERENCE_COPIES: &str = "HTT 19 AR 22 ATN1 19 ATXN1 29 ATXN2 23 ATXN3 14 ATXN7 10 ATXN8OS 25 CACNA1A 13 \
    TBP 38 FMR1 20 DMPK 20 C9orf72 3 FXN 6 FGF14 50 PABPN1 10 PHOX2B 20 ATXN10 14 RFC1 0 SAMD12 0";

/// STRchive's id, contig, start, end, left flank, interval and right flank.
fn flanked() -> Vec<Vec<String>> {
    let text = unpacked("disease_loci_GRCh38_flanks.tsv.gz");
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

fn genome() -> String {
    flanked().iter().map(|row| format!(">{}\n{}\n", row[0], row[4..].concat())).collect()
}

#[test]
fn grch38_is_normal_at_every_locus_and_has_the_known_copies() {
    let (rows, catalog) = (table("genotype - --ploidy 1", &genome()), Catalog::builtin());
    let at = |name: &str| {
        rows.iter()
            .filter(|row| row["locus"] == catalog.get(name).unwrap().name)
            .collect::<Vec<_>>()
    };
    assert_eq!(flanked().len(), 58);
    for row in flanked() {
        assert_eq!(show(at(&row[0]), "class spanning"), "normal yes", "{}", row[0]);
    }
    for pair in REFERENCE_COPIES.split_whitespace().collect::<Vec<_>>().chunks(2) {
        assert_eq!(show(at(pair[0]), "copies"), pair[1], "{}", pair[0]);
    }
}

#[test]
fn the_built_in_borders_lie_on_the_letters_of_grch38() {
    let (catalog, letters, facts) =
        (Catalog::builtin(), data_rows("loci_letters.tsv"), data_rows("loci.tsv"));
    for row in flanked() {
        let index =
            catalog.loci().iter().position(|locus| Some(locus) == catalog.get(&row[0])).unwrap();
        let span = catalog.loci()[index].regions[0].span.unwrap();
        let offset = row[2].parse::<usize>().unwrap() - row[4].len();
        let tract = &row[4..].concat()[span.start - offset..span.end - offset];
        let tract = if facts[index][5].ends_with('-') { turned(tract) } else { tract.to_owned() };
        assert_eq!(tract, letters[index][2], "{}", row[0]);
    }
}

#[test]
fn other_catalogues_give_the_same_counts() {
    let (folder, catalog) = (Folder::new(), Catalog::builtin());
    let motif = |id: &str| String::from_utf8(catalog.get(id).unwrap().motif.clone()).unwrap();
    let trgt = |row: &Vec<String>| {
        format!(
            "{}\t{}\t{}\tID={};MOTIFS={};STRUC=<TR>\n",
            row[1],
            row[2],
            row[3],
            row[0],
            motif(&row[0])
        )
    };
    // Here the genome is the flanks alone, so each locus lies elsewhere than the built-in one.
    let moved = |row: &Vec<String>| {
        let (start, stop) = (row[4].len(), row[4].len() + row[5].len());
        serde_json::json!({"id": row[0], "chrom": row[0], "start_hg38": start, "stop_hg38": stop,
            "pathogenic_motif_gene_orientation": [motif(&row[0])]})
    };
    let bed = folder.write("trgt.bed", flanked().iter().map(trgt).collect::<String>());
    let json =
        folder.write("strchive.json", Row::from_iter(flanked().iter().map(moved)).to_string());
    let (reference, stranger) =
        (folder.write("genome.fa", genome()), data("stranger_catalog_grch38.json"));
    let built_in = table("genotype - --ploidy 1", &genome());
    for (flags, least) in [
        (bed, 58),
        (format!("{json} --reference {reference}"), 58),
        (stranger.display().to_string(), 44),
    ] {
        let rows = table(&format!("genotype - --ploidy 1 --catalog {flags}"), &genome());
        assert!(rows.len() >= least, "{flags}: {}", rows.len());
        for row in &rows {
            let name = &catalog.get(row["locus"].as_str().unwrap()).unwrap().name;
            let own = built_in.iter().filter(|it| it["locus"] == *name);
            assert_eq!(
                show([row], "copies structure class"),
                show(own, "copies structure class"),
                "{name} in {flags}"
            );
        }
    }
}

#[test]
fn every_released_name_finds_its_locus() {
    let (released, catalog) = (
        repscope::io::catalog::read_catalog(data("stranger_catalog_grch38.json")).unwrap(),
        Catalog::builtin(),
    );
    for locus in released.loci() {
        let own = catalog.get(&locus.name).unwrap();
        assert_eq!(own.name, locus.name);
        assert!(
            own.regions[0].span.unwrap().overlaps(locus.regions[0].span.unwrap()),
            "{}",
            own.name
        );
        assert!(locus.name.split('_').all(|part| catalog.get(part) == Some(own)), "{}", own.name);
    }
    let said = crate::common::error_of(&["alleles", "--list", "--locus", "HOXA13"], "", 0);
    assert!(said.contains("taken as HOXA13-I") && said.contains("HOXA13-III"), "{said}");
}

fn assert_count(found: usize, copies: usize, what: &str) {
    assert!(
        found.abs_diff(copies) <= if copies > 100 { copies / 50 } else { 0 },
        "{what}: {found}, not {copies}"
    );
}

#[test]
fn known_alleles_get_their_count_and_class_alone_and_from_reads() {
    let (text, mut rng) = (unpacked("known_alleles.fa.gz"), Rng::with_seed(11));
    for record in text.split('>').skip(1) {
        let (header, letters) = record.split_once('\n').unwrap();
        let field = |key: &str| header.split(' ').find_map(|word| word.strip_prefix(key)).unwrap();
        for (reads, errors) in [(1, 0.0), (20, 0.003), (20, 0.03)] {
            let rows = alleles(
                &format!("--locus {}", field("locus=")),
                &sequenced(&mut rng, &letters.replace('\n', ""), reads, errors),
            );
            let [allele] = &rows[..] else { panic!("{header} at {errors}: {rows:?}") };
            let class = allele["class"].as_str().unwrap();
            let is_pathogenic = ["pathogenic", "full penetrance"].contains(&class);
            let is_right = match field("class=") {
                "pathogenic" => is_pathogenic,
                "not-pathogenic" => !is_pathogenic,
                "between" => ["intermediate", "premutation", "reduced penetrance"].contains(&class),
                other => class == other,
            };
            assert!(is_right, "{header} at {errors}: {class}");
            field("copies=")
                .parse()
                .into_iter()
                .for_each(|copies| assert_count(number(allele, "copies"), copies, header));
        }
    }
}

/// The least count that is worse than uncertain, or any long one if there is none.
fn first_expanded(locus: &Locus, from: usize) -> usize {
    (from + 1..2000)
        .find(|&copies| locus.classify(copies) > Some(Class::Premutation))
        .unwrap_or(from + 30)
}

/// Loci without built-in flanks get random ones beyond the letters that are known, and a reference.
#[test]
fn every_locus_counts_its_own_allele_and_an_expansion() {
    let (catalog, folder, mut rng) = (Catalog::builtin(), Folder::new(), Rng::with_seed(80));
    assert_eq!(catalog.loci().len(), 80);
    let (mut genome, mut bed, mut cases) = (String::new(), String::new(), Vec::new());
    for (locus, row) in catalog.loci().iter().zip(data_rows("loci_letters.tsv")) {
        let (left, tract, right) = (
            random(&mut rng, 150) + &row[1].to_uppercase(),
            row[2].clone(),
            row[3].clone() + &random(&mut rng, 150),
        );
        let motif = String::from_utf8(locus.motif.clone()).unwrap();
        genome += &format!(">c{0}\n{left}{tract}{right}\n", locus.name);
        bed += &format!(
            "c{0}\t{1}\t{2}\t{motif}\t{0}\n",
            locus.name,
            left.len(),
            left.len() + tract.len()
        );
        cases.push((locus, left, tract, right, motif.replace('N', "G")));
    }
    let flags = format!(
        "--catalog {} --reference {}",
        folder.write("loci.bed", bed),
        folder.write("genome.fa", &genome)
    );
    let own = table(&format!("genotype - --ploidy 1 {flags}"), &genome);
    assert_eq!(own.len(), 80);
    let (mut samples, mut expected) = ([const { Vec::new() }; 3], Vec::new());
    for (locus, left, tract, right, unit) in &cases {
        let own = own.iter().find(|row| row["locus"] == locus.name).unwrap();
        assert_eq!(
            own["class"],
            if locus.ranges().is_empty() { "uncertain" } else { "normal" },
            "{}",
            locus.name
        );
        let (before, copies) =
            (number(own, "copies"), first_expanded(locus, number(own, "copies")));
        // Well inside the range: a long count may be off by one, and the CAT of ATXN1 move its limit.
        let copies = copies
            + if copies > 100 { copies / 25 } else { 6 * usize::from(locus.name == "ATXN1") };
        let at = tract.find(unit).unwrap_or(0);
        let allele = format!(
            "{left}{}{}{}{right}",
            &tract[..at],
            unit.repeat(copies - before),
            &tract[at..]
        );
        for (sample, (reads, errors)) in samples.iter_mut().zip([(1, 0.0), (20, 0.003), (20, 0.03)])
        {
            sample.extend(sequenced(&mut rng, &allele, reads, errors));
        }
        expected.push((locus, copies));
    }
    for sample in samples {
        let rows = table(&format!("genotype - {flags}"), &fasta(&sample));
        for &(locus, copies) in &expected {
            let rows: Vec<_> = rows.iter().filter(|row| row["locus"] == locus.name).collect();
            // The reads of one tract of these genes hold the reference's allele of the next.
            let rows = rows[rows.len().saturating_sub(1)
                * usize::from(locus.name.contains("ARX") || locus.name.contains("HOXA13"))..]
                .to_vec();
            let what = format!("{} in {} reads", locus.name, sample.len());
            assert_eq!(
                show(rows.clone(), "class"),
                locus.classify(copies).unwrap().name(),
                "{what}: {}",
                show(rows, "copies motifs notes")
            );
            assert_count(number(rows[0], "copies"), copies, &what);
        }
    }
}

#[test]
fn ranges_leave_no_doubtful_count_a_confident_class() {
    let catalog = Catalog::builtin();
    for (name, copies, class) in [
        ("FMR1", 44, "normal"),
        ("FMR1", 45, "intermediate"),
        ("FMR1", 55, "premutation"),
        ("FMR1", 200, "premutation"),
        ("FMR1", 201, "pathogenic"),
        ("AR", 35, "uncertain"),
        ("AR", 3, "normal"),
        ("RFC1", 300, "uncertain"),
        ("VWA1", 1, "pathogenic"),
        ("VWA1", 3, "pathogenic"),
        ("COMP", 4, "pathogenic"),
        ("MIR7-2", 2, "uncertain"),
        ("DMD", 70, "uncertain"),
        ("NIPA1", 20, "uncertain"),
        ("SAMD12", 5, "uncertain"),
        ("MUC1", 60, "uncertain"),
    ] {
        assert_eq!(
            catalog.get(name).unwrap().classify(copies).unwrap().name(),
            class,
            "{name} {copies}"
        );
    }
    assert_eq!(catalog.get("VWA1").unwrap().classify_at_least(1), None);
}

#[test]
fn no_other_human_dna_is_taken_for_a_locus() {
    let mut pieces = Vec::new();
    for record in
        records("human_beta_globin_U01317.fa").into_iter().chain(records("human_TYMS_D00596.embl"))
    {
        let letters = String::from_utf8(record.letters).unwrap();
        pieces.extend(
            (0..letters.len() - 150).step_by(50).map(|at| letters[at..at + 150].to_owned()),
        );
        pieces.push(letters);
    }
    // Alu elements, with the tails that the loci among them grew from.
    let mut rng = Rng::with_seed(20);
    for alu in records("alu_consensus.fa").iter().cycle().take(600) {
        let alu = misread(&mut rng, str::from_utf8(&alu.letters).unwrap(), 0.08);
        let (at, unit) = *rng
            .choice(&[(128, "GAA"), (128, "TAAAA"), (282, "TAAAA"), (282, "AAAAG"), (282, "AGAAT")])
            .unwrap();
        let (before, after) = alu.split_at(at.min(alu.len()));
        pieces.push(format!(
            "{}{before}{}{after}{}",
            random(&mut rng, 200),
            unit.repeat(12),
            random(&mut rng, 200)
        ));
    }
    assert_eq!(show(&table("genotype -", &fasta(&pieces)), "locus reads"), "");
}
