use super::*;
use crate::seq::reverse_complement;

/// A tract between the flanks that GRCh38 has at a locus.
fn at(locus: &str, tract: &str) -> Vec<u8> {
    let known = Catalog::builtin().get(locus).unwrap().known.clone().unwrap();
    [known.left, tract.as_bytes(), known.right].concat().to_ascii_uppercase()
}

/// Reads of both strands, in which one base in `one_in` is changed, lost or doubled.
fn reads(name: &str, allele: &[u8], count: usize, one_in: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(allele.len() as u64);
    let read = |index: usize| {
        let misread = |&letter: &u8| match rng.usize(..3 * one_in) {
            0 => vec![b"ACGT"[rng.usize(..4)]],
            1 => vec![],
            2 => vec![letter; 2],
            _ => vec![letter],
        };
        let read: Vec<u8> = allele.iter().flat_map(misread).collect();
        let read = if index.is_multiple_of(2) { read } else { reverse_complement(&read) };
        format!(">{name}{index}\n{}\n", String::from_utf8(read).unwrap())
    };
    (0..count).map(read).collect()
}

fn huntingtin(copies: usize, count: usize) -> String {
    let allele = at("HTT", &("CAG".repeat(copies) + "CAACAG"));
    reads(&format!("read{copies}_"), &allele, count, 300)
}

impl Explorer {
    fn lines_with(&self, text: &str) -> Vec<String> {
        self.screen().lines().filter(|line| line.contains(text)).map(str::to_owned).collect()
    }
}

#[test]
fn hundreds_of_reads_fit_under_their_alleles_and_no_long_one_is_hidden() {
    let fasta = huntingtin(17, 150) + &huntingtin(22, 150) + &huntingtin(70, 1);
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.command("locus HTT").shows("CAG × 17 normal / CAG × 22 normal  longer-reads:1");
    explorer.shows("in no allele").shows("  70 ░░").shows("drawn").lacks("lines 1-");
    explorer.shows("▏27").shows("▏40 full penetrance").shows("AD, definitive evidence");
    explorer.shows("CCG (neighbour)").shows("beside CCG × 7");
    assert_eq!(explorer.lines_with("GeneReviews").len(), 1);
    explorer.press("x").shows("lines 1-").lacks("drawn").press("G").shows("  70 ░░");
}

#[test]
fn errors_do_not_paint_a_tract_and_an_inserted_motif_does() {
    let harmless = reads("a", &at("RFC1", &"AAAAG".repeat(115)), 12, 40);
    let mut explorer = Explorer::of_fasta(&harmless);
    explorer.command("locus RFC1").shows("AAAAG × 11").shows("normal").shows("12 reads");
    let rows = explorer.lines_with("░░▅");
    assert!(rows.len() >= 10, "{}", explorer.screen());
    assert!(rows.iter().all(|row| !row.contains(char::is_alphabetic)), "{}", explorer.screen());

    let expanded = reads("b", &at("RFC1", &"GGGAA".repeat(500)), 6, 300);
    let mut explorer = Explorer::of_fasta(&(harmless + &expanded));
    explorer.command("locus RFC1").shows("a AAGGG (pathogenic)").shows("▏400 pathogenic");
    assert!(explorer.lines_with(&"a".repeat(50)).len() >= 5, "{}", explorer.screen());
}

#[test]
fn the_dial_melts_noisy_reads_into_their_structures() {
    let allele = |runs: &[usize]| {
        at("FMR1", &runs.iter().map(|&run| "CGG".repeat(run)).collect::<Vec<_>>().join("AGG"))
    };
    let fasta = reads("a", &allele(&[9, 9, 9]), 40, 50) + &reads("b", &allele(&[10, 60]), 30, 50);
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.command("locus FMR1").press("]").shows("step 1/2 · period 1");
    explorer.shows("[ least-most ] of the merged rows");
    for heading in [" normal · ", " premutation · "] {
        let screen = explorer.screen();
        let mut lines = screen.lines().skip_while(|line| !line.contains(heading));
        let (heading, merged) = (lines.next().unwrap(), lines.next().unwrap());
        let reads = heading.split_once(" reads").unwrap().0.rsplit(' ').next().unwrap();
        assert!(merged.contains(&format!(" {reads} reads   ×")), "{screen}");
    }
    explorer.lacks("(CGG").press("}").shows("step 2/2").shows("(CGG×9").shows("AGG)×2");
    explorer.press("]").shows("no repeat is left").press("{").shows("░░").lacks("step");
    explorer.press("Space").shows("step 1/2 · period 1 ▶");
    explorer.app.alleles.tick(&explorer.app.session, Instant::now() + Duration::from_secs(60));
    explorer.press("j").shows("step 2/2").lacks("▶");
}

#[test]
fn each_file_of_reads_is_a_sample() {
    let (child, mother) = (huntingtin(19, 6) + &huntingtin(45, 6), huntingtin(19, 8));
    let other = reads("other", random_dna(1, 300).as_bytes(), 6, 300);
    let files = [("child.fa", &child[..]), ("mother.fa", &mother), ("father.fa", &other)];
    let mut explorer = Explorer::of_files(&files, None);
    explorer.command("locus HTT").shows("child  CAG × 45 full penetrance");
    explorer.shows("mother  CAG × 19 normal · 8 reads").shows("father  no ");
    explorer.press("w w j Enter").shows("[1 Browse]");
    assert!(explorer.app.session.record.is_some_and(|record| (12..20).contains(&record)));
}

#[test]
fn assembled_alleles_are_records_whose_units_align() {
    let unit = random_dna(4, 20);
    let variant = format!("{}TTT", &unit[..17]);
    let record = |name: &str, pattern: &str| {
        let units = pattern.chars().map(|mark| if mark == 'a' { &unit[..] } else { &variant });
        let [left, right] = [5, 6].map(|seed| random_dna(seed, 80));
        format!(">{name}\n{left}{}{right}\n", units.collect::<String>())
    };
    let fasta = record("one", "aaaaabaa") + &record("two", "aaabaa") + &record("three", "aaabaa");
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.command(&format!(
        "flanks {},{} {unit}",
        &random_dna(5, 80)[50..],
        &random_dna(6, 80)[..30]
    ));
    explorer.shows("3 records").lacks(" reads").press("u").shows("2 distinct of 3");
    explorer.shows("a a a a a b a a").shows("a a a ----b a a");
    assert!(explorer.export("", "units.svg").contains("3 records in 2 groups"));
    explorer.press("m").shows("no methylation").press("u").shows("Waterfall");
}

#[test]
fn methylation_and_haplotypes_are_shown() {
    let (allele, mut sam) =
        (String::from_utf8(at("FMR1", &"CGG".repeat(30))).unwrap(), String::new());
    sam += "@HD\tVN:1.6\n@RG\tID:1\tSM:daughter\n";
    let cytosines: Vec<_> =
        allele.match_indices('C').map(|(at, _)| allele[at..].starts_with("CG")).collect();
    let skips = cytosines.split(|&is_cpg| is_cpg).map(|others| format!(",{}", others.len()));
    let sites = cytosines.iter().filter(|&&is_cpg| is_cpg).count();
    let skips: String = skips.take(sites).collect();
    for read in 0..8 {
        let (haplotype, levels) = (1 + read % 2, [",250", ",5"][read % 2].repeat(sites));
        sam += &format!(
            "r{read}\t4\t*\t0\t0\t*\t*\t0\t0\t{allele}\t*\tHP:i:{haplotype}\tMM:Z:C+m?{skips};\tML:B:C{levels}\n"
        );
    }
    let mut explorer = Explorer::of_files(&[("a.sam", &sam)], None);
    explorer.command("locus FMR1").shows("daughter").press("m").shows("75-100% 5mC");
    let rows = |explorer: &Explorer, haplotype: &str, level: &str| {
        let own = explorer.lines_with(&format!(" 30 {haplotype} "));
        own.iter().filter(|line| line.contains(&level.repeat(12))).count()
    };
    assert!(
        rows(&explorer, "1", "▇") >= 4 && rows(&explorer, "2", "▁") >= 4,
        "{}",
        explorer.screen()
    );
    assert_eq!(rows(&explorer, "1", "▁") + rows(&explorer, "2", "▇"), 0);
    assert!(explorer.export("", "m.svg").contains("75-100% 5mC"));
}

#[test]
fn a_read_of_an_aligned_sample_opens_in_browse() {
    for mut explorer in [Explorer::demo(), Explorer::open(&["HG002_disease_loci.bam"])] {
        explorer.command("locus RFC1").shows("AAAAG × 12 normal / AAAAG × 11").press("G");
        let screen = explorer.screen();
        let name = screen
            .lines()
            .find(|line| line.contains("/ccs ") && line.contains("(AAAAG)"))
            .unwrap()
            .split(' ')
            .nth(1);
        let end = name.unwrap().rsplit('…').next().unwrap().to_owned();
        explorer.press("Enter").shows("[1 Browse]");
        assert!(explorer.app.session.sequence.name.ends_with(&end), "{screen}");
    }
}

#[test]
fn a_mixed_repeat_without_a_convention_is_named_by_all_that_it_holds() {
    let [left, right] = [7, 8].map(|seed| random_dna(seed, 40));
    let tract = "TTTTA".repeat(60) + &"TTTCA".repeat(40);
    let mut explorer = Explorer::of_fasta(&format!(">x\n{left}{tract}{right}\n"));
    explorer.command(&format!("flanks {left},{right} TTTTA"));
    explorer.shows("100 copies (TTTTA × 60 + TTTCA × 40)");
}

#[test]
fn a_protein_is_counted_in_residues_and_only_a_human_one_is_classed() {
    let mut explorer = Explorer::open(&["huntingtin_orthologs.fa"]);
    explorer.press("w a").shows("Q × 21 normal").shows("P42859 HTT_mouse").shows("P (neighbour)");
    explorer.lacks("CAG").lacks(" reads").lacks("Q × 7 normal").lacks("Q × 8 normal");
    let figure = explorer.export("", "q.svg");
    assert!(figure.contains("Q × 21") && figure.contains("HTT_rat") && !figure.contains("CAG"));
    explorer.command("P42859").press("w").shows("Q × 7 pure").lacks("normal");
    explorer.press("5").shows("Loci genotypes DNA");
}

#[test]
fn in_an_orthologue_the_tract_is_the_whole_run() {
    let mut explorer = Explorer::open(&["huntingtin_orthologs.fa"]);
    explorer.press("w w a").shows("P × 11 · 1 record").shows("P × 9 · 2 records");
    explorer.command("P42859:30").press("a").shows("P × 11 · 1 record").shows("P × 9 · 2 records");
}

#[test]
fn the_counts_of_a_folded_run_are_given_copy_by_copy() {
    let mut explorer = Explorer::open(&["HG002_disease_loci.bam"]);
    explorer.command("locus ATXN1").press("] ]").shows("(CAG×12,1 CAT)×2 CAG×15");
}

#[test]
fn the_figure_gives_the_quality_the_interval_and_a_deletion() {
    use crate::genotype::source::{Options, Query};
    use crate::genotype::{Interval, Note, SeparatedBy};
    let (query, progress) =
        (Query::named("HTT", &Catalog::builtin()).unwrap(), &Default::default());
    let path = data("HG002_disease_loci.bam");
    let observed = query.in_alignments(&path, &[], &Options::default(), progress).unwrap();
    let mut genotype = observed[0].clone().call(progress).unwrap();
    let [short, long] = &mut genotype.alleles[..] else { panic!() };
    short.note(Note::Deletion);
    (long.quality, long.separated_by) = (Some(14), Some(SeparatedBy::Snvs(3)));
    long.interval = Some(Interval { low: 23, high: Some(25) });
    let waterfall =
        crate::waterfall::Waterfall::new(vec![("a".into(), genotype)], progress).unwrap();
    let figure = crate::figure::waterfall::figure(&waterfall.unwrap(), Default::default());
    for text in ["quality 14", "phased by 3 SNVs", "95%: 23-25", "locus deleted"] {
        assert!(figure.contains(text), "{text}");
    }
    assert!(!figure.contains("CAG × 17"));
}
