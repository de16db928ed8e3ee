//! The tract by the alignment: assemblies, odd alignments, phase and methylation.

use fastrand::Rng;
use repscope::repeats::loci::Catalog;

use super::support::*;

/// A contig with a repeat between two random flanks of 600 letters.
struct Toy {
    left: String,
    right: String,
    folder: Folder,
    sam: String,
}

impl Toy {
    fn new(motif: &str) -> Self {
        let (rng, folder) = (&mut Rng::with_seed(4), Folder::new());
        let (left, right) = (random(rng, 597) + "TAT", "ATA".to_owned() + &random(rng, 597));
        folder.write("loci.bed", format!("c\t600\t630\t{motif}\town\n"));
        Self { left, right, folder, sam: "@SQ\tSN:c\tLN:1230\n".into() }
    }

    fn add(&mut self, reads: usize, flags: u16, cigar: &str, letters: &str, tags: &str) {
        for _ in 0..reads {
            self.sam +=
                &sam_line(&format!("r{}", self.sam.len()), flags, ("c", 0), cigar, letters, tags);
        }
    }

    /// Reads with `tract`, which is no shorter than the reference's.
    fn add_plain(&mut self, reads: usize, flags: u16, tract: &str, tags: &str) {
        let cigar = format!("600M{}I630M", tract.len() - 30).replace("M0I", "M");
        self.add(reads, flags, &cigar, &format!("{}{tract}{}", self.left, self.right), tags);
    }

    fn command(&self, command: &str) -> String {
        format!(
            "{command} {} --catalog {} --locus own",
            self.folder.bam("reads.bam", &self.sam),
            self.folder.path("loci.bed")
        )
    }
}

#[test]
fn the_header_tells_the_assembly_and_every_locus_needs_only_its_name() {
    let (catalog, folder, rng) = (Catalog::builtin(), Folder::new(), &mut Rng::with_seed(3));
    let (facts, letters) = (data_rows("loci.tsv"), data_rows("loci_letters.tsv"));
    for (assembly, length_of_1) in [248_956_422, 249_250_621, 248_387_328].into_iter().enumerate() {
        let name = |contig: &str| {
            if assembly == 1 { contig.replace("chr", "") } else { contig.to_owned() }
        };
        let contigs = (1..=22).map(|number| format!("chr{number}")).chain(["chrX".to_owned()]);
        let mut sam: String = contigs
            .map(|contig| format!("@SQ\tSN:{}\tLN:{length_of_1}\n", name(&contig)))
            .collect();
        let mut expected = Vec::new();
        for ((locus, facts), letters) in catalog.loci().iter().zip(&facts).zip(&letters) {
            // Reads of neighbouring tracts would need one genome between them.
            if locus.name.starts_with("HOXA13-II") || locus.name == "ARX_PRTS" {
                continue;
            }
            let (region, span) = (&locus.regions[assembly], locus.regions[assembly].span.unwrap());
            let unit = String::from_utf8(locus.motif.clone()).unwrap().replace('N', "G");
            let tract = unit.repeat(3) + &letters[2];
            let mut parts = [
                random(rng, 300) + &letters[1].to_uppercase(),
                tract,
                letters[3].clone() + &random(rng, 300),
            ];
            if facts[5 + assembly].ends_with('-') {
                parts = [2, 1, 0].map(|part| turned(&parts[part]));
            }
            let [before, inside, after] = parts.each_ref().map(String::len);
            let gap = if inside >= span.len() { 'I' } else { 'D' };
            let cigar = format!(
                "{}M{}{gap}{after}M",
                before + inside.min(span.len()),
                inside.abs_diff(span.len())
            )
            .replace("M0I", "M");
            for read in 0..4 {
                sam += &sam_line(
                    &format!("{}_{read}", locus.name),
                    0,
                    (&name(&region.name), span.start - before),
                    &cigar,
                    &parts.concat(),
                    "",
                );
            }
            expected.push((&locus.name, format!("{} {inside}", span.start)));
        }
        let rows = table(&format!("genotype {}", folder.bam("reads.bam", &sam)), "");
        for (name, expected) in expected {
            assert_eq!(
                show(rows.iter().filter(|row| row["locus"] == *name), "start length"),
                expected,
                "{name} on {assembly}"
            );
        }
    }
}

#[test]
fn the_tract_is_found_wherever_the_aligner_put_the_gap() {
    let long = "CAG".repeat(70);
    for (cigar, deleted) in [
        ("600M180I630M", 0),
        ("630M180I600M", 0),
        ("588M180I642M", 0),
        ("620M790S", 0),
        ("570M30D30M180I600M", 30),
        ("250M350D30M180I600M", 350),
    ] {
        let mut toy = Toy::new("CAG");
        toy.add_plain(6, 0, &"CAG".repeat(10), "");
        toy.add(5, 16, cigar, &format!("{}{long}{}", &toy.left[..600 - deleted], toy.right), "");
        assert_eq!(
            show(&table(&toy.command("alleles --summary"), ""), "copies reads spanning"),
            "10 6 yes; 70 5 yes",
            "{cigar}"
        );
    }
}

#[test]
fn a_read_that_skips_the_locus_is_a_deletion_unless_it_is_spliced() {
    let mut toy = Toy::new("CAG");
    toy.add_plain(6, 0, &"CAG".repeat(10), "");
    for cigar in ["100M1030D100M", "100M1030N100M"] {
        toy.add(4, 0, cigar, &format!("{}{}", &toy.left[..100], &toy.right[500..]), "");
    }
    let rows = table(&toy.command("alleles --summary"), "");
    assert_eq!(show(&rows, "copies reads"), "0 4; 10 6");
    assert!(show(&rows[..1], "notes").contains("deletion"));
}

#[test]
fn a_deletion_may_start_at_the_border_or_just_inside_the_tract() {
    for (kept, lost) in [(0, 400), (2, 400), (4, 80)] {
        for is_split in [false, true] {
            let mut toy = Toy::new("CAG");
            toy.add_plain(6, 0, &"CAG".repeat(10), "");
            let read = format!("{}{}{}", toy.left, &"CAGCAG"[..kept], &toy.right[lost..]);
            let (first, last) = (600 + kept, 600 - lost);
            let other_part = format!("SA:Z:c,{},+,{first}S{last}M,60,0;", 631 + lost);
            match is_split {
                true => toy.add(5, 0, &format!("{first}M{last}S"), &read, &other_part),
                false => toy.add(5, 0, &format!("{first}M{}D{last}M", 30 - kept + lost), &read, ""),
            }
            let rows = table(&toy.command("alleles --summary"), "");
            assert_eq!(show(&rows, "copies reads"), "0 5; 10 6", "{kept} {lost} {is_split}");
            assert!(show(&rows[..1], "notes").contains("deletion"), "{kept} {lost} {is_split}");
        }
    }
}

#[test]
fn a_short_read_that_is_laid_on_a_flank_like_the_repeat_keeps_its_own_length() {
    let length_at = |name: &str, start: usize, cigar: &str, bases: &str| {
        let contig = Catalog::builtin().get(name).unwrap().regions[0].name.clone();
        let header = format!("@SQ\tSN:chr1\tLN:248956422\n@SQ\tSN:{contig}\tLN:200000000\n");
        let sam = header + &sam_line("r", 0, (&contig, start), cigar, bases, "");
        let folder = Folder::new();
        show(&table(&format!("alleles {} --locus {name}", folder.bam("r.bam", &sam)), ""), "length")
    };
    // Both are aligned as bwa does it, which finds a gap dearer than mismatches.
    let aff2 = allele_of("AFF2", &"CCG".repeat(22));
    assert_eq!(length_at("AFF2", 148_500_604, "17S21M6D112M", &aff2[176..326]), "66");
    let tract = "CCTG".repeat(10) + "GCTGCCTGTCTGCCTGTCTG" + &"CCTG".repeat(7);
    let start = Catalog::builtin().get("CNBP").unwrap().regions[0].span.unwrap().start - 42;
    let cnbp = turned(&allele_of("CNBP", &tract)[180..330]);
    assert_eq!(length_at("CNBP", start, "150M", &cnbp), "88");
}

#[test]
fn a_hard_clipped_part_is_followed_to_its_whole_read() {
    let mut toy = Toy::new("CAG");
    toy.sam += "@SQ\tSN:other\tLN:5000\n";
    toy.add_plain(6, 0, &"CAG".repeat(10), "");
    let whole = format!("{}{}{}", toy.left, "CAG".repeat(600), toy.right);
    for name in ["a", "b", "c"] {
        toy.sam += &sam_line(
            name,
            2048,
            ("c", 0),
            "630M2370H",
            &whole[..630],
            "SA:Z:other,101,-,600S1800M600S,60,0;",
        );
        toy.sam += &sam_line(
            name,
            16,
            ("other", 100),
            "600S1800M600S",
            &turned(&whole),
            "SA:Z:c,1,+,630M2370S,60,0;",
        );
    }
    let command = toy.command("genotype");
    let rows = table(&command, "");
    assert_eq!(show(&rows, "copies reads spanning"), "10 6 yes; 600 3 yes");
    std::fs::remove_file(toy.folder.path("reads.bam.bai")).unwrap();
    assert_eq!(table(&command, ""), rows);
}

#[test]
fn haplotype_tags_part_what_stutter_hides_and_join_what_it_splits() {
    let called = |first: [usize; 3], second: [usize; 3], is_tagged: bool| {
        let mut toy = Toy::new("AC");
        for (haplotype, reads) in [(1, first), (2, second)] {
            let tags = if is_tagged { format!("HP:i:{haplotype}\tPS:i:77") } else { String::new() };
            (0..3).for_each(|more| toy.add_plain(reads[more], 0, &"AC".repeat(20 + more), &tags));
        }
        let vcf = crate::common::stdout_of(
            &toy.command("genotype --format vcf").split(' ').collect::<Vec<_>>(),
            "",
        );
        let sample = vcf.trim_end().rsplit('\t').next().unwrap().to_owned();
        (show(&table(&toy.command("genotype"), ""), "copies haplotype dosage"), sample)
    };
    assert_eq!(called([0, 16, 2], [5, 1, 0], false).0, "21 . 2");
    let (rows, sample) = called([0, 16, 2], [5, 1, 0], true);
    assert_eq!(rows, "20 2 1; 21 1 1");
    assert!(sample.starts_with("2|1:77:21,20:"), "{sample}");
    assert_eq!(called([3, 5, 0], [3, 5, 0], false).0, "20 . 1; 21 . 1");
    assert_eq!(called([3, 5, 0], [3, 5, 0], true).0, "21 . 2");
}

#[test]
fn methylation_is_read_on_both_strands() {
    let mut toy = Toy::new("CGG");
    for (copies, level) in [(12, 25), (40, 230)] {
        for flags in [0, 16] {
            let forward = format!("{}{}{}", toy.left, "CGG".repeat(copies), toy.right);
            let letters = if flags == 0 { forward } else { turned(&forward) };
            // The flanks have the other level, and must not count.
            let (mut skips, mut levels, mut skipped) = (String::new(), String::new(), 0);
            for (at, _) in letters.match_indices('C') {
                if letters[at..].starts_with("CG") {
                    skips += &format!(",{}", std::mem::take(&mut skipped));
                    levels += &format!(
                        ",{}",
                        if (600..600 + 3 * copies).contains(&at) { level } else { 255 - level }
                    );
                } else {
                    skipped += 1;
                }
            }
            toy.add_plain(
                4,
                flags,
                &"CGG".repeat(copies),
                &format!("MM:Z:C+m?{skips};\tML:B:C{levels}"),
            );
        }
    }
    assert_eq!(
        show(&table(&toy.command("genotype"), ""), "copies methylation"),
        "12 0.098; 40 0.902"
    );
    let reads = table(&toy.command("alleles"), "");
    assert_eq!(
        show(reads.iter().step_by(4), "read_strand methylation"),
        "+ 0.098; - 0.098; + 0.902; - 0.902"
    );
}
