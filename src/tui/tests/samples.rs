//! Aligned samples in their genome.

use noodles::sam::alignment::io::Write;
use noodles::{bam, sam};

use super::*;
use crate::genotype::source::{self, Survey};
use crate::tui::app::Effect;

const SAMPLE: &str = "HG002_disease_loci.bam";
/// Where each repeat starts, its motif, and its copies in the reference. The last is far from the others.
const REPEATS: [(usize, &str, usize); 6] = [
    (5000, "CAG", 12),
    (5150, "AC", 15),
    (5300, "AAAT", 8),
    (5450, "AAGGG", 0),
    (5600, "GATA", 9),
    (150_000, "GAA", 10),
];
/// The copies of each haplotype.
const CHILD: [[usize; 6]; 2] = [[12, 15, 8, 0, 9, 10], [44, 15, 6, 80, 9, 200]];
const MOTHER: [[usize; 6]; 2] = [[10, 15, 8, 0, 9, 10], [39, 15, 8, 0, 9, 10]];

fn genome(seed: u64) -> String {
    let mut bases = random_dna(seed, 160_000);
    for (start, motif, copies) in REPEATS {
        let repeat = format!("TCGTC{}CTGCT", motif.repeat(copies));
        bases.replace_range(start - 5..start - 5 + repeat.len(), &repeat);
    }
    bases
}

/// Twelve reads of each haplotype over each group of repeats, as an indexed BAM file.
fn write_sample(path: &Path, haplotypes: [[usize; 6]; 2]) {
    let (genome, mut text) =
        (genome(1), "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:c1\tLN:160000\n".to_owned());
    for (first, number) in
        [3000, 148_000].into_iter().flat_map(|it| (0..24).map(move |number| (it, number)))
    {
        let (start, end) = (first + 20 * number, first + 5000);
        let (mut at, mut bases, mut cigar) = (start, String::new(), String::new());
        for (&(place, motif, own), copies) in REPEATS.iter().zip(haplotypes[number % 2]) {
            if (start..end).contains(&place) && copies != own {
                bases +=
                    &(genome[at..place].to_owned() + &motif.repeat(copies.saturating_sub(own)));
                let op = if copies > own { 'I' } else { 'D' };
                cigar += &format!("{}M{}{op}", place - at, copies.abs_diff(own) * motif.len());
                at = place + own.saturating_sub(copies) * motif.len();
            }
        }
        let (flags, rest) = (number / 2 % 2 * 16, &genome[at..end]);
        text += &format!(
            "r{start}\t{flags}\tc1\t{}\t60\t{cigar}{}M\t*\t0\t0\t{bases}{rest}\t*\n",
            start + 1,
            rest.len()
        );
    }
    let mut reader = sam::io::Reader::new(text.as_bytes());
    let header = reader.read_header().unwrap();
    let mut writer = bam::io::Writer::new(std::fs::File::create(path).unwrap());
    writer.write_header(&header).unwrap();
    reader
        .record_bufs(&header)
        .for_each(|it| writer.write_alignment_record(&header, &it.unwrap()).unwrap());
    writer.try_finish().unwrap();
    let bam::Index::Bai(index) = bam::fs::index(path).unwrap() else { unreachable!() };
    bam::bai::fs::write(path.with_extension("bam.bai"), &index).unwrap();
}

/// The explorer on some of a family's files. One that starts with `=` is the `--reference`.
fn family(files: &str, region: Option<&str>) -> Explorer {
    let folder = tempfile::tempdir().unwrap();
    let path = |file: &str| folder.path().join(file);
    for (file, name, seed) in [("g.fa", "c1", 1), ("other.fa", "c1", 2), ("renamed.fa", "x", 1)] {
        std::fs::write(path(file), format!(">{name}\n{}\n", genome(seed))).unwrap();
    }
    write_sample(&path("child.bam"), CHILD);
    write_sample(&path("mother.bam"), MOTHER);
    std::fs::copy(path("mother.bam"), path("bare.bam")).unwrap();
    let reference = files.split(' ').find_map(|it| it.strip_prefix('=')).map(path);
    let sources = Sources {
        files: files.split(' ').filter(|it| !it.starts_with('=')).map(path).collect(),
        region: region.map(str::to_owned),
        options: source::Options { reference, ..Default::default() },
        ..Sources::default()
    };
    let mut explorer = Explorer::launch(sources, FULL, folder);
    explorer.resize(200, 50);
    explorer
}

impl Explorer {
    /// What a sample's lane says, with single spaces.
    fn lane(&self, sample: &str) -> String {
        let screen = self.screen();
        let rows = screen.lines().map(|row| row.trim_matches(['"', ' ', '▸']).replace('│', " "));
        let row = rows.take(12).find_map(|row| row.strip_prefix(sample).map(str::to_owned));
        row.unwrap_or_else(|| panic!("{screen}")).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn position(&self) -> usize {
        self.app.session.sequence.offset + self.app.session.cursor
    }
}

#[test]
fn each_sample_has_a_lane_however_the_genome_is_given() {
    for files in
        ["g.fa child.bam mother.bam", "child.bam mother.bam g.fa", "child.bam mother.bam =g.fa"]
    {
        let mut explorer = family(files, Some("c1:4,901-5,700"));
        explorer.shows("[1 Browse]");
        assert_eq!(explorer.lane("child"), "12/44 · 6/8 ▼+400 AAGGG ·", "{}", explorer.screen());
        assert_eq!(explorer.lane("mother"), "10/39 · · · ·");
        assert_eq!(explorer.app.session.library.records.len(), 1);
        assert_eq!(explorer.command("150001").lane("child"), "10/200");
        explorer.press("0").shows("+400").shows("10/200");
        explorer.press("5").shows("child, mother");
    }
}

#[test]
fn the_lane_agrees_with_genotype_at_every_repeat_in_view() {
    let mut explorer = family("g.fa child.bam mother.bam", Some("c1:5001"));
    explorer.command("3501-7500");
    let (session, path) = (&explorer.app.session, |file| explorer.folder.path().join(file));
    let window = explorer.app.browse.scroll.window(explorer.app.browse.scene(session));
    let repeats = session.repeats().unwrap().list.iter().filter(|it| it.span.overlaps(window));
    let line = |it: &crate::repeats::tandem::Repeat| {
        format!("c1\t{}\t{}\t{}\n", it.span.start, it.span.end, crate::text::as_text(&it.motif))
    };
    std::fs::write(path("loci.bed"), repeats.map(line).collect::<String>()).unwrap();
    let catalog = crate::io::catalog::builtin_with(&[path("loci.bed")], None, |_| {}).unwrap();
    let options = source::Options { reference: Some(path("g.fa")), ..Default::default() };
    let survey = Survey::open(&[path("child.bam"), path("mother.bam")], &catalog, &[], &options);
    let sites = &session.lanes.as_ref().unwrap().sites;
    let mut sites = sites.iter().filter(|it| !it.is_novel && it.span.overlaps(window));
    assert!(catalog.own_loci().len() >= 4);
    let check = &mut |source::LocusCalls { calls, .. }| {
        let site = sites.next().unwrap();
        assert_eq!(site.genotypes.len(), calls.len());
        for (call, genotype) in calls.iter().zip(&site.genotypes) {
            let called = call.alleles.iter().flat_map(|it| vec![&it.consensus; it.dosage.unwrap()]);
            assert!(genotype.len() == 2 && called.eq(genotype.iter().map(|it| &it.0.consensus)));
        }
        Ok(())
    };
    survey.unwrap().run(&Default::default(), check).unwrap();
    assert!(sites.next().is_none());
}

#[test]
fn on_a_lane_w_goes_to_what_differs_and_enter_opens_the_reads() {
    let mut explorer = family("g.fa child.bam mother.bam", Some("c1:4001"));
    explorer.press("BackTab j");
    let stops: Vec<_> = (0..3).map(|_| explorer.press("w").position()).collect();
    assert_eq!(stops, [5000, 5300, 5450]);
    explorer.press("Enter").shows("[2 Alleles]").shows("AAGGG × 80").press("Esc j b");
    assert_eq!(explorer.position(), 5000);
    let exported = explorer.export("", "alleles.aln");
    let rows: Vec<String> =
        exported.split('>').skip(1).map(|it| it.lines().skip(1).collect()).collect();
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    let gained =
        |row: &String| rows[0].matches('-').count() as isize - row.matches('-').count() as isize;
    assert_eq!(rows.iter().map(gained).collect::<Vec<_>>(), [0, 0, 96, -6, 81]);
    explorer.shows("+32 × CAG").shows("-2 × CAG").shows("+27 × CAG").press("}").shows("residuals");
    let residuals =
        explorer.app.session.worker.result::<crate::worker::jobs::AlleleAlignmentJob>().unwrap();
    assert!(residuals.lines.len() == 4 && residuals.differences().next().is_none());
    explorer
        .press("{ Enter")
        .shows("CAG × 44")
        .shows("CAG × 39")
        .press("j Enter")
        .shows("[1 Browse]");
    let read = explorer.app.session.sequence.letters.clone();
    assert!(memchr::memmem::find(&read, format!("TC{}CT", "CAG".repeat(39)).as_bytes()).is_some());
    explorer.press("2 Esc").shows("mother");
    assert_eq!(explorer.app.leave().region.unwrap(), "c1:5001");
}

#[test]
fn without_a_genome_the_reads_tell_it() {
    let mut explorer = family("child.bam mother.bam", Some("c1:4,901-5,700"));
    assert_eq!(explorer.shows("rebuilt from the reads").lane("mother"), "10/39 · · · ·");
    assert_eq!(explorer.app.session.library.records.len(), 48);

    let mut explorer = Explorer::open(&[SAMPLE]);
    assert!(explorer.command("chr4:3,074,877").lane("HG002").contains("17/24"));
    assert!(explorer.command("RFC1").lane("HG002").contains("12/11"));
    explorer.press("a").shows("AAAAG × 12").press("Esc").shows("[1 Browse]").command("chr4:1000");
    assert_eq!(explorer.lane("HG002"), "");
}

#[test]
fn a_missing_index_or_another_genome_is_named_and_the_rest_works() {
    let mut explorer = family("g.fa bare.bam child.bam", Some("c1:4,901-5,700"));
    assert_eq!(
        explorer.lane("bare"),
        "bare.bam has no index; make one with `samtools index bare.bam`"
    );
    assert!(explorer.lane("child").starts_with("12/44"));
    explorer.press("w a").shows("CAG × 39");
    family("other.fa child.bam", Some("c1:5001"))
        .shows("child.bam was aligned to another genome: give")
        .shows("CAG×12");
    let reference = |files| family(files, None).app.session.options.reference.is_some();
    assert!(reference("g.fa child.bam") && !reference("other.fa child.bam"));
    family("renamed.fa child.bam", Some("x:5001"))
        .shows("renamed.fa has no contig of child.bam")
        .shows("CAG×12");
    family("child.bam =renamed.fa", Some("c1:5001"))
        .shows("renamed.fa has no contig of child.bam")
        .shows("12/44");
}

#[test]
fn a_sample_that_is_opened_later_gets_its_lane() {
    let mut explorer = family("g.fa", Some("c1:5001"));
    let path = explorer.folder.path().join("child.bam");
    assert!(explorer.command(&format!("open {}", path.display())).lane("child").contains("12/44"));
}

#[test]
fn scan_fills_the_loci_view() {
    let mut explorer = family("g.fa child.bam mother.bam", None);
    explorer.shows("[5 Loci]").command("scan").shows("2 repeats with a gain of 100 bases or more");
    explorer
        .shows("c1:150001-150030")
        .shows("0/80")
        .lacks("12/44")
        .command("scan 90")
        .shows("12/44");
    explorer.press("G Enter").shows("GAA × 200").press("Esc 1");
    assert_eq!(explorer.position(), 150_000);
    explorer
        .command("scan 1000")
        .shows("no repeat has a gain")
        .command("scan off")
        .press("5")
        .lacks("12/44");
    Explorer::of_fasta(">x\nACGT\n").command("scan").shows("a scan needs a BAM");
}

#[test]
fn the_demo_has_a_lane() {
    let mut explorer = Explorer::demo();
    assert_eq!(explorer.lane("HG002"), "26 ·");
    assert!(explorer.command("chr4:3,074,877").lane("HG002").contains("17/24"));
}

#[test]
fn the_command_on_leaving_names_the_last_locus() {
    let mut explorer = family("g.fa child.bam", Some("c1:5001"));
    explorer.command("locus HTT");
    let farewell = explorer.app.leave();
    assert_eq!((farewell.locus.as_deref(), farewell.region), (Some("HTT"), None));
    let mut explorer = Explorer::open(&["polyQ_proteins.fa"]);
    explorer.command("locus HTT").press("1");
    assert_eq!(explorer.app.leave().locus, None);
}

#[test]
fn after_the_whole_record_a_region_is_zoomed_to() {
    let mut explorer = family("g.fa", Some("c1:5001"));
    explorer.press("0").shows("1-160,000 ·").command("100001-101890").shows("· 10 bp a column");
    explorer
        .command("5001")
        .shows("· 10 bp a column")
        .press("0")
        .command("5001")
        .lacks("1-160,000 ·");
}

#[test]
fn ctrl_z_suspends_in_a_prompt_and_keeps_its_text() {
    let mut explorer = Explorer::demo();
    explorer.press(": x y C-z").shows(":xy");
    assert_eq!(explorer.app.take_effects(), [Effect::Suspend]);
}
