//! Kinds of allele that are tried at each locus with built-in flanks, on its real sequence.

use fastrand::Rng;
use repscope::repeats::loci::Catalog;

use super::support::*;

struct Site {
    name: String,
    period: usize,
    left: String,
    tract: String,
    right: String,
}

/// Of tracts that lie in each other's flanks, only the first.
fn sites() -> Vec<Site> {
    let catalog = Catalog::builtin();
    let site = |row: Vec<String>| Site {
        period: catalog.get(&row[0]).unwrap().motif.len(),
        left: row[1].to_uppercase(),
        tract: row[2].to_uppercase(),
        right: row[3].to_uppercase(),
        name: row[0].clone(),
    };
    let mut sites: Vec<_> = data_rows("loci_letters.tsv").into_iter().map(site).collect();
    sites.retain(|it| it.left.len().min(it.right.len()) >= 100 && it.tract.len() < 400);
    sites.retain(|it| !it.name.starts_with("HOXA13-II") && it.name != "ARX_PRTS");
    assert!(sites.len() >= 50);
    sites
}

impl Site {
    fn with(&self, tract: &str) -> String {
        format!("{}{tract}{}", self.left, self.right)
    }

    fn among<'a>(&self, rows: &'a [Row]) -> Vec<&'a Row> {
        rows.iter().filter(|row| row["locus"] == self.name).collect()
    }
}

#[test]
fn a_unit_that_is_gained_anywhere_in_an_impure_tract_makes_a_second_allele() {
    let (sites, rng) = (sites(), &mut Rng::with_seed(1));
    for quarter in 0..4 {
        let longer = |site: &Site| {
            let at = site.tract.len() / site.period * quarter / 4 * site.period;
            format!("{}{}", &site.tract[..at + site.period], &site.tract[at..])
        };
        let alleles = sites.iter().flat_map(|it| [it.with(&it.tract), it.with(&longer(it))]);
        let reads: Vec<_> = alleles.flat_map(|it| sequenced(rng, &it, 12, 0.005)).collect();
        let rows = table("genotype -", &fasta(&reads));
        for site in &sites {
            let expected = format!("{}; {}", site.tract.len(), site.tract.len() + site.period);
            assert_eq!(show(site.among(&rows), "length"), expected, "{} {quarter}", site.name);
        }
    }
}

#[test]
fn the_repeat_slips_and_not_a_known_insertion_beside_it() {
    let insertion = &data_rows("loci.tsv").into_iter().find(|row| row[0] == "XYLT1").unwrap()[11];
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let tracts = [13, 16].map(|copies| insertion.replace(',', &"GGC".repeat(copies)));
        let reads = tracts.map(|tract| sequenced(rng, &allele_of("XYLT1", &tract), 14, 0.04));
        assert_eq!(show(&alleles("--locus XYLT1 --ploidy 2", &reads.concat()), "copies"), "13; 16");
    }
}

#[test]
fn a_tract_that_is_lost_with_a_part_of_one_flank_is_a_deletion() {
    let (sites, rng) = (sites(), &mut Rng::with_seed(2));
    for [before, after] in [[70, 0], [0, 70], [45, 45]] {
        let deleted =
            |it: &Site| format!("{}{}", &it.left[..it.left.len() - before], &it.right[after..]);
        let alleles = sites.iter().flat_map(|it| [it.with(&it.tract), deleted(it)]);
        let reads: Vec<_> = alleles.flat_map(|it| sequenced(rng, &it, 10, 0.005)).collect();
        let rows = table("genotype -", &fasta(&reads));
        let mut found = 0;
        for site in &sites {
            let own = site.among(&rows);
            let (deleted, others): (Vec<_>, Vec<_>) =
                own.into_iter().partition(|row| show([*row], "notes").contains("deletion"));
            assert_eq!(show(others, "length"), site.tract.len().to_string(), "{}", site.name);
            found += deleted.len();
        }
        // What is left of an Alu flank does not tell the locus in unaligned reads.
        assert!(found >= sites.len() - 9, "{found}");
    }
}

#[test]
fn short_unaligned_reads_of_the_reference_show_no_other_allele() {
    let mut checked = 0;
    for site in sites() {
        let whole = site.with(&site.tract);
        let tiles = [100, 150].into_iter().flat_map(|length| {
            (0..=whole.len() - length).step_by(3).map(move |start| start..start + length)
        });
        let reads: Vec<_> = tiles.map(|tile| whole[tile].to_owned()).collect();
        let rows = table(&format!("alleles - --locus {}", site.name), &fasta(&reads));
        for read in rows.iter().filter(|read| read["flanks"] != "none") {
            let (length, truth) = (number(read, "length"), site.tract.len());
            let is_right = length == truth || length < truth && read["spanning"] == "no";
            assert!(is_right, "{}: {read}", site.name);
            checked += 1;
        }
    }
    assert!(checked > 2500, "{checked}");
}
