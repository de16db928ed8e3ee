//! `alleles --svg` and `genotype --html`.

use crate::common::{data, error_of, stdout_of};

const NAME: &str = "<b>&\"x\"";
const ESCAPED: &str = "&lt;b&gt;&amp;&quot;x&quot;";

/// The file that `flag` writes. What is printed must be as it is without the flag.
fn drawn(args: &[&str], flag: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("drawn");
    assert_eq!(
        stdout_of(&[args, &[flag, path.to_str().unwrap()]].concat(), ""),
        stdout_of(args, "")
    );
    let text = std::fs::read_to_string(path).unwrap();
    assert!(!text.contains("NaN") && !text.contains("inf\""), "{text}");
    text
}

fn hg002() -> String {
    data("HG002_disease_loci.bam").to_str().unwrap().to_owned()
}

#[test]
fn a_waterfall_has_its_alleles_ranges_axis_and_legend() {
    let svg = drawn(&["alleles", &hg002(), "--locus", "HTT"], "--svg");
    let texts =
        [">CAG × 17<", ">CAG × 24<", ">CCG (neighbour)<", ">27 intermediate<", "in units of CAG<"];
    for text in texts.into_iter().chain(["GeneReviews", "definitive evidence"]) {
        assert!(svg.contains(text), "{text}: {svg}");
    }
    assert!(drawn(&["alleles", &hg002(), "--locus", "RFC1"], "--svg").contains(">AAAAG × 12<"));
    assert!(drawn(&["alleles", &hg002(), "--locus", "FMR1"], "--svg").contains("no reads"));
}

#[test]
fn a_page_has_a_figure_for_each_locus_and_refers_to_nothing_outside() {
    let page = drawn(&["genotype", &hg002(), "--karyotype", "XY"], "--html");
    assert_eq!(page.matches("<svg ").count(), 10);
    assert!(page.contains("10 loci genotyped") && page.contains("70 loci: "));
    assert_eq!(page.matches("http:").count(), page.matches("xmlns=\"http:").count());
    assert_eq!(page.matches("href=").count(), page.matches("href=\"#").count());
    assert!(["https:", "<script", "src=\"", "url("].iter().all(|text| !page.contains(text)));
}

#[test]
fn of_many_loci_the_worst_are_kept_and_names_stay_text() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(3), tempfile::tempdir().unwrap());
    let (loci, mut entries, mut reads) = (130, Vec::new(), String::new());
    for locus in 0..loci {
        let [left, right] =
            [0; 2].map(|_| String::from_utf8(crate::common::random_dna(&mut rng, 150)).unwrap());
        let (start, more) = (1000 * locus + 152, if locus == 120 { 40 } else { 0 });
        let name = if more > 0 { NAME.to_owned() } else { format!("L{locus}") };
        entries.push(format!(
            r#"{{"LocusId": {name:?}, "LocusStructure": "(CAG)*", "ReferenceRegion": "c:{start}-{}",
                "NormalMax": 20, "PathologicMin": 30}}"#,
            start + 30
        ));
        let cigar = if more > 0 { format!("161M{}I173M", 3 * more) } else { "334M".to_owned() };
        for read in 0..4 {
            let letters = format!("{left}TT{}TT{right}", "CAG".repeat(10 + more));
            reads += &format!(
                "r{locus}_{read}\t0\tc\t{}\t60\t{cigar}\t*\t0\t0\t{letters}\t*\n",
                start - 151
            );
        }
    }
    let [sam, catalog] = ["a.sam", "c.json"].map(|name| folder.path().join(name));
    std::fs::write(&sam, format!("@SQ\tSN:c\tLN:200000\n@RG\tID:1\tSM:{NAME}\n{reads}")).unwrap();
    std::fs::write(&catalog, format!("[{}]", entries.join(","))).unwrap();
    let args = ["genotype", sam.to_str().unwrap(), "--catalog", catalog.to_str().unwrap()];
    let page = drawn(&args, "--html");
    assert_eq!(page.matches("<svg ").count(), 100);
    assert!(page.contains("The other 30 are left out, none of them worse than normal"));
    assert!(page.split("<h2>").nth(1).unwrap().starts_with(ESCAPED) && !page.contains(NAME));
    assert!(
        page.contains("1 pathogenic") && page.contains(&format!("<h1>Repeat loci of {ESCAPED}"))
    );
}

#[test]
fn a_picture_needs_the_whole_run_and_a_file_of_its_own() {
    let (bam, to) = (hg002(), "/no/such/folder/a");
    assert!(error_of(&["genotype", &bam, "--html", "-"], "", 2).contains("--html and the result"));
    assert!(error_of(&["genotype", &bam, "--html", to], "", 1).contains(to));
    error_of(&["genotype", &bam, "--html", to, "--shard", "1/2"], "", 2);
    error_of(&["alleles", &bam, "--locus", "HTT", "--svg", to, "--shard", "1/2"], "", 2);
}
