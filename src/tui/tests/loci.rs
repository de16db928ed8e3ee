//! The Loci view.

use crossterm::event::MouseButton;

use super::*;
use crate::genotype::source;
use crate::tui::app::Effect;

const SAMPLE: &str = "HG002_disease_loci.bam";
const HEADER: &str = "#record\tstart\tend\tlocus\tsample\tallele\tcopies\treads\tlow\thigh\tclass\t\
    spanning\tdosage\tunits\tlength\tmotifs\tstructure\thaplotype\tmethylation\testimate\tnotes\n";

/// `tract` between the built-in flanks of a locus.
pub(super) fn allele(locus: &str, tract: &str) -> String {
    let known = Catalog::builtin().get(locus).unwrap().known.clone().unwrap();
    String::from_utf8([known.left, tract.as_bytes(), known.right].concat()).unwrap().to_uppercase()
}

fn reads(alleles: &[(&str, String)]) -> String {
    let read = |(number, (locus, tract)): (usize, &(&str, String))| {
        let letters = allele(locus, tract).into_bytes();
        let is_turned = number / alleles.len() % 2 == 1;
        let letters = if is_turned { crate::seq::reverse_complement(&letters) } else { letters };
        format!(">read{number}\n{}\n", String::from_utf8(letters).unwrap())
    };
    alleles.iter().cycle().take(6 * alleles.len()).enumerate().map(read).collect()
}

/// A row of a saved table, for a homozygous allele of CAG.
fn saved(locus: &str, sample: &str, copies: usize, class: &str, notes: &str) -> String {
    let length = 3 * copies;
    format!(
        "chr1\t100\t130\t{locus}\t{sample}\t1\t{copies}\t20\t{copies}\t{copies}\t{class}\tyes\t2\t\
         {copies}\t{length}\tCAG:{copies}\t(CAG){copies}\t.\t.\t.\t{notes}\n"
    )
}

impl Explorer {
    /// The names in the table, from the top.
    fn loci(&self) -> Vec<String> {
        let screen = self.screen();
        let rows = screen.lines().skip(3).map(|row| row.trim_matches(['"', ' ']));
        let rows = rows.take_while(|row| !row.is_empty() && !row.starts_with('─'));
        rows.map(|row| row.split(' ').next().unwrap().to_owned()).collect()
    }
}

#[test]
fn a_bam_opens_on_all_its_loci_and_no_read_is_kept() {
    let mut explorer = Explorer::open(&[SAMPLE]);
    explorer.shows("[5 Loci]").shows("10 normal · 70 without reads").shows("CAG × 17/24");
    explorer.shows("AAAAG × 12/11").shows("STRchive. For research, not for diagnosis.");
    assert_eq!(explorer.loci().len(), 10);
    assert_eq!(explorer.app.session.library.records.len(), 0);
    explorer.command("AR").shows("CAG × 26*/26*").shows("--karyotype XY");
    assert_eq!(explorer.app.leave().region, None);
}

#[test]
fn the_options_of_the_sample_reach_the_calls_and_a_region_picks_the_loci() {
    let options = source::Options { karyotype: Some(source::Karyotype::Xy), ..Default::default() };
    let region = Some("chrX".to_owned());
    let sources = Sources { files: vec![data(SAMPLE)], region, options, ..Sources::default() };
    let mut explorer = Explorer::start(sources, FULL, tempfile::tempdir().unwrap());
    explorer.shows("[1 Browse]").press("5").shows("CAG × 26 ").lacks("26*/26*");
    assert_eq!(explorer.loci(), ["AR"]);
}

#[test]
fn enter_opens_the_waterfall_and_browse_gets_the_reads_of_that_locus_alone() {
    let mut explorer = Explorer::open(&[SAMPLE]);
    explorer.command("RFC1").press("Enter").shows("[2 Alleles]").shows("RFC1");
    assert_eq!(explorer.shows("repscope  HG002").app.session.library.records.len(), 0);
    explorer.press("Esc").shows("[5 Loci]").shows("─ RFC1 ·");
    for (locus, place, shown) in [("RFC1", "chr4:39", "AAAAG"), ("HTT", "chr4:307", "· HTT")] {
        explorer.press("5").command(locus).press("1").shows("[1 Browse]").shows(shown);
        let records = &explorer.app.session.library.records;
        assert!(records.len() > 15 && records.iter().all(|it| it.description().starts_with(place)));
    }
    explorer.press("2").shows("· HTT").lacks("RFC1").press("1");
    explorer.command("DMPK").shows("· DMPK").command("FMR1").shows("no reads at FMR1");
}

#[test]
fn reads_that_hold_a_mark_stay() {
    let mut explorer = Explorer::open(&[SAMPLE]);
    explorer.command("HTT").press("1").command("mark here").command("DMPK").shows("· DMPK");
    explorer.command("here").shows("· HTT");
}

#[test]
fn reads_on_no_known_genome_can_still_be_browsed() {
    let letters = random_dna(1, 60);
    let sam = format!("@SQ\tSN:x\tLN:900\nr1\t0\tx\t5\t60\t60M\t*\t0\t0\t{letters}\t*\n");
    let mut explorer = Explorer::of_files(&[("a.sam", &sam)], None);
    explorer.shows("No locus of the catalogue has reads").press("1").shows("r1  1 of 60");
}

#[test]
fn the_worst_comes_first_and_the_list_sorts_and_filters() {
    let fasta = reads(&[
        ("HTT", "CAG".repeat(17) + "CAACAG"),
        ("HTT", "CAG".repeat(20) + "CAACAG"),
        ("FMR1", "CGG".repeat(30)),
        ("FMR1", "CGG".repeat(80)),
        ("RFC1", "AAAAG".repeat(11)),
        ("RFC1", "AAGGG".repeat(450)),
    ]);
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.press("5").shows("1 risk · 1 carrier · 1 normal");
    explorer.shows("AAAAG × 11/AAGGG×450!").shows("CGG × 30/80!");
    assert_eq!(explorer.loci(), ["FMR1", "RFC1", "HTT"]);
    assert_eq!(explorer.press("Tab").loci(), ["HTT", "RFC1", "FMR1"]);
    assert_eq!(explorer.press("Tab").shows("by name").loci(), ["FMR1", "HTT", "RFC1"]);
    for (filter, passing) in [
        ("premut", &["FMR1"][..]),
        ("carrier", &["RFC1"]),
        ("controls<1", &["FMR1"]),
        ("copies>=80", &["FMR1", "RFC1"]),
        ("GCT length<70", &["HTT"]),
        ("chr4:3,000,000-4,000,000", &["HTT"]),
        ("huntington normal", &["HTT"]),
    ] {
        assert_eq!(explorer.press("/").write(filter).loci(), passing, "{filter}");
        assert_eq!(explorer.press("Esc").loci().len(), 3);
    }
    explorer.press("/").write("dmpk").press("Enter").shows("no reads");
    explorer.press("Enter").shows("no reads to show").press("Esc").shows("CGG × 30/80!");
}

#[test]
fn saved_tables_stand_side_by_side_as_they_are() {
    let child = HEADER.to_owned()
        + &saved("HTT", "child", 17, "normal", "longer-reads:2")
        + &saved("AR", "child", 20, "normal", ".")
        + &saved("mine", "child", 9, ".", ".");
    let father = HEADER.to_owned() + &saved("AR", "father", 50, "pathogenic", ".");
    let mut explorer = Explorer::of_files(&[("a.tsv", &child), ("b.tsv", &father)], None);
    assert_eq!(explorer.shows("Classes as saved").loci(), ["AR", "HTT", "mine"]);
    explorer.shows("1 pathogenic · 1 possible").shows("20/20").shows("50!/50!");
    explorer.press("w").shows("AR in father").press("w").shows("2 longer reads in no allele");
    explorer.send(mouse(MouseEventKind::Down(MouseButton::Left), 2, 5)).shows("mine in child");
    explorer.press("Enter").shows("a table holds no reads");
}

#[test]
fn many_loci_and_samples_scroll_and_are_exported_whole() {
    let mut table = HEADER.to_owned();
    table.extend((0..3000).map(|it| saved(&format!("L{it}"), "s0", 5 + it % 1000, ".", ".")));
    table.extend((1..30).map(|it| saved("L2999", &format!("s{it}"), 7, ".", ".")));
    let mut explorer = Explorer::of_files(&[("a.tsv", &table)], None);
    explorer.press("G Enter").lacks("s29").press("G").shows("L2999 in s29").press("Esc");
    explorer.press("/").write("copies>1003").press("Enter").shows("─ L2999");
    assert_eq!(explorer.loci(), ["L999", "L1999", "L2999"]);
    let path = explorer.folder.path().join("view.txt");
    explorer.press("Esc").command(&format!("export {}", path.display()));
    let text = std::fs::read_to_string(path).unwrap();
    assert_eq!(text.lines().filter(|line| line.starts_with(" L")).count(), 3000);
}

#[test]
fn a_broken_table_gives_its_line_and_no_mutated_one_panics() {
    let row = saved("HTT", "a", 17, "normal", "mosaic").replace(".\t.\t.", "1\t0.5\t20:17-30");
    let broken = format!("{HEADER}{row}{}", row.replace("normal", "fine"));
    let mut explorer = Explorer::of_files(&[("a.tsv", &broken)], None);
    assert_eq!(explorer.app.take_effects(), [Effect::Quit]);
    let failure = explorer.app.leave().failure.unwrap().to_string();
    assert!(failure.contains("line 3") && failure.contains("`class`"), "{failure}");

    let pieces = ["", "0", "-", "255", "4294967295", "18446744073709551615", "NaN", ":", "é\x1b"];
    for locus in ["HTT", "mine"] {
        let cells: Vec<_> = row.trim_end().split('\t').collect();
        for (column, piece) in (0..cells.len()).flat_map(|it| pieces.map(|piece| (it, piece))) {
            let mut cells = cells.clone();
            (cells[3], cells[column]) = (locus, piece);
            let table = HEADER.to_owned() + &cells.join("\t");
            Explorer::of_files(&[("a.tsv", &table)], None).lacks("internal error").lacks("\x1b");
        }
    }
}

#[test]
fn the_demo_has_a_sample_until_the_user_opens_one() {
    let mut explorer = Explorer::demo();
    explorer.press("5").shows("HG002").shows("10 normal").lacks("26*/26*");
    explorer.press("1").shows("SBMA_AR");
    explorer.command(&format!("open {}", data(SAMPLE).display())).shows("26*/26*").lacks("worst");
}

#[test]
fn a_cohort_opens_on_the_few_who_matter_and_lists_its_samples() {
    let mut explorer = Explorer::open(&["HPRC116_eight_loci.tsv.gz"]);
    explorer.shows("116 samples").shows("4 pathogenic").shows("Enter samples");
    for people in ["control47 control15 +1", "control43 control25", "control116", "control108"] {
        explorer.shows(people);
    }
    explorer.command("TCF4").shows("Penetrance is incomplete").shows("232 control alleles");
    explorer.command("RFC1").shows("AAAGG × 17!").shows("counts 17");
    explorer.press("Enter").shows("2 carrier").shows("Esc loci").shows("AAAGG × 17!/AAAAG×128");
    explorer.press("/").write("carrier").press("Enter").shows("A second variant of");
    assert_eq!(explorer.loci(), ["control115", "control26"]);
    assert_eq!(
        explorer.press("Esc Tab Tab").shows("by name").loci()[..2],
        ["control1", "control2"]
    );
    explorer.command("control77").shows("RFC1 in control77").press("Esc").shows("Enter samples");
    explorer.command("control25").shows("8 for /control25").shows("RFC1 in control25");
    explorer.press("Enter").shows("a table holds no reads");
}

fn htt_of(copies: [usize; 2]) -> String {
    reads(&copies.map(|copies| ("HTT", "CAG".repeat(copies) + "CAACAG")))
}

#[test]
fn enter_opens_the_reads_of_the_chosen_sample() {
    let people: Vec<_> =
        (0..7).map(|it| (format!("p{it}.fa"), htt_of([15, 20 + 4 * it]))).collect();
    let files: Vec<_> = people.iter().map(|(name, reads)| (&**name, &**reads)).collect();
    let mut explorer = Explorer::of_files(&files, None);
    explorer
        .press("5 Enter j Enter")
        .shows("[2 Alleles]")
        .shows(" p5   CAG × 15 normal / CAG × 40");
    explorer.lacks("CAG × 44").shows("232 control alleles").press("Esc").shows("HTT in p5");

    let mut explorer = Explorer::of_files(&files[..3], None);
    explorer.press("5 l l Enter").shows("p2  CAG × 28");
    let screen = explorer.screen();
    let line = |text: &str| screen.lines().position(|line| line.contains(text)).unwrap();
    assert_eq!(line("\"▸"), line("p2  CAG × 28") + 1, "{screen}");
    assert_eq!([line(" p0 \""), line(" p1 \""), line(" p2 \"")], [2, 3, 4], "{screen}");
}

#[test]
fn a_child_s_allele_stands_under_the_parent_s() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let people = [("kid.fa", [20, 41]), ("dad.fa", [16, 33]), ("mum.fa", [20, 25])];
    let files = people.map(|(name, copies)| write(name, &htt_of(copies))).to_vec();
    let pedigree = crate::io::pedigree::read(&write("a.ped", "f kid dad mum 1\n")).ok();
    let background =
        crate::worker::Shared::new(crate::cohort::Background { pedigree, ..Default::default() });
    let mut explorer =
        Explorer::start(Sources { files, background, ..Sources::default() }, FULL, folder);
    explorer.press("5").shows("from father +24 bp").shows("de novo").resize(120, 50).press("Enter");
    let screen = explorer.shows("de-novo").screen();
    let headings = screen
        .lines()
        .filter_map(|line| line.split_once("  CAG × ").filter(|it| it.0.contains(['─', '╌'])));
    let order: Vec<_> = headings
        .map(|(name, rest)| format!("{} {}", &name[name.len() - 3..], &rest[..2]))
        .collect();
    assert_eq!(order, ["dad 33", "kid 41", "dad 16", "mum 25", "mum 20", "kid 20"], "{screen}");
}

#[test]
fn another_caller_s_vcf_is_the_table_and_a_disagreement_with_the_reads_is_marked() {
    let vcf = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tx\n\
        chr4\t3074876\t.\tC\t<STR17>,<STR45>\t.\t.\tEND=3074933;RU=CAG\tGT:GQ\t1/2:7\n\
        chr19\t45770204\t.\tC\t<STR11>\t.\t.\tEND=45770264;RU=CAG\tGT:GQ\t1/1:50\n";
    let mut explorer = Explorer::of_files(&[("a.vcf", vcf)], None);
    explorer
        .shows("[5 Loci]")
        .shows("45!")
        .shows("GQ")
        .lacks("no feature")
        .shows("78 without reads");
    assert_eq!(explorer.press("/").write("quality<20").loci(), ["HTT"]);
    explorer.press("Esc").command(&format!("open {}", data(SAMPLE).display()));
    explorer
        .shows("reads differ at 1")
        .shows("Both: the genotype may be wrong. 45: repscope calls 17/24")
        .press("Enter")
        .shows("CAG × 24");

    let genome = format!(">chr4\n{}\n", random_dna(1, 300));
    let explorer = Explorer::of_files(&[("a.vcf", vcf), ("g.fa", &genome)], None);
    let library = &explorer.app.session.library;
    assert_eq!((library.annotations.len(), library.genotypes.len()), (1, 0));
}
