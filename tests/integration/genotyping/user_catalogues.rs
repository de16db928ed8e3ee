//! Users' catalogues in their three formats.

use std::io::Write;

use crate::common::{damaged, data, error_of, records, rows, stdout_of};
use repscope::io::catalog::read_catalog;
use repscope::repeats::loci::{Catalog, Class};
use repscope::seq::Span;
use tempfile::NamedTempFile;

const LOCI: &str = "data/human_disease_loci_GRCh37_1kb_flanks.fa";

fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

fn path(file: &NamedTempFile) -> &str {
    file.path().to_str().unwrap()
}

/// The DMD tract of the sample file, with made-up ranges, placed wrongly in the first assembly.
const STRCHIVE: &str = r#"[{
    "id": "DMD_DMD", "gene": "DMD", "disease": "Duchenne muscular dystrophy", "chrom": "DMD_DMD",
    "start_hg38": 200, "stop_hg38": 248, "start_hg19": 1000, "stop_hg19": 1048,
    "reference_motif_reference_orientation": ["TTC"], "pathogenic_motif_gene_orientation": ["AAG"],
    "benign_min": 10, "benign_max": 30, "intermediate_min": null, "intermediate_max": null,
    "pathogenic_min": 60, "pathogenic_max": 80
}]"#;

#[test]
fn a_gap_between_ranges_is_uncertain() {
    let catalog = read_catalog(file(STRCHIVE)).unwrap();
    let locus = catalog.get("dmd").unwrap();
    assert_eq!((&locus.motif[..], locus.source.as_str()), (&b"GAA"[..], "STRchive"));
    let classes = [9, 10, 45, 60, 500].map(|copies| locus.classify(copies));
    let [normal, pathogenic] = [Class::Normal, Class::Pathogenic];
    assert_eq!(classes, [normal, normal, Class::Uncertain, pathogenic, pathogenic].map(Some));
    assert_eq!(locus.ranges(), "normal 10-30, pathogenic 60 or more");
}

#[test]
fn the_reference_tells_the_assembly_and_the_strand() {
    let catalog = file(STRCHIVE);
    let command =
        ["alleles", LOCI, "--locus", "DMD", "--catalog", path(&catalog), "--reference", LOCI];
    let table = stdout_of(&command, "");
    assert_eq!(rows(&table).len(), 1);
    assert_eq!(rows(&table)[0][..7], ["DMD_DMD", "-", "16", "16", "48", "normal", "(GAA)16"]);
    let error = error_of(&["alleles", LOCI, "--locus", "ZFHX3", "--reference", LOCI], "", 1);
    assert!(error.contains("GRCh38"), "{error}");
}

#[test]
fn an_expansionhunter_locus_spans_all_its_parts() {
    let catalog = read_catalog(data("stranger_catalog_grch38.json")).unwrap();
    assert_eq!(catalog.loci().len(), 51);
    let htt = catalog.get("HTT").unwrap();
    assert_eq!(htt.regions[0].span, Some(Span::new(3_074_876, 3_074_966)));
    assert_eq!(htt.ranges(), "normal up to 34, intermediate 35, pathogenic 36 or more");
}

#[test]
fn a_compound_locus_counts_only_its_own_motif() {
    let flanks = &records("human_beta_globin_U01317.fa")[0].letters;
    let (left, right) =
        (str::from_utf8(&flanks[..40]).unwrap(), str::from_utf8(&flanks[40..80]).unwrap());
    let read =
        |copies| format!(">r\n{left}{}{}{right}\n", "TTTTA".repeat(30), "TTTCA".repeat(copies));
    let command = ["alleles", "-", "--locus", "SAMD12", "--flanks", &format!("{left},{right}")];
    let table = stdout_of(&command, read(0) + &read(150));
    let found: Vec<_> = rows(&table).iter().map(|row| (row[2], row[5])).collect();
    assert_eq!(found, [("0", "normal"), ("150", "pathogenic")]);
}

#[test]
fn a_trgt_locus_takes_its_ranges_from_the_built_in_one() {
    let bed = "# loci\nchr4\t100\t190\tID=HD_HTT;MOTIFS=CAG,CCG;STRUC=<TR>\r\nchr1\t5\t25\tID=new;MOTIFS=AC\n";
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bed.as_bytes()).unwrap();
    let mut catalog = Catalog::builtin();
    catalog.merge(read_catalog(file(packed.finish().unwrap())).unwrap());
    let htt = catalog.get("HTT").unwrap();
    assert_eq!((htt.name.as_str(), htt.regions[0].to_string()), ("HD_HTT", "chr4:101-190".into()));
    assert_eq!(htt.classify(37), Some(Class::ReducedPenetrance));
    assert_eq!(catalog.get("new").unwrap().classify(37), None);
    assert!(catalog.get("FMR1").is_some());
}

#[test]
fn ranges_carry_over_by_gene_or_by_place() {
    let bed = "chr6 1 9 ID=SCA17_TBP;MOTIFS=CAG\nchrX 25013649 25013697 ID=EIEE1_ARX;MOTIFS=NGC\n\
               chrX 25013529 25013565 ID=PRTS_ARX;MOTIFS=NGC\n";
    let mut catalog = Catalog::builtin();
    catalog.merge(read_catalog(file(bed)).unwrap());
    let classes: Vec<_> = catalog.loci()[..3].iter().map(|locus| locus.classify(20)).collect();
    assert_eq!(classes, [Class::Normal, Class::Pathogenic, Class::Pathogenic].map(Some));
}

#[test]
fn the_harmless_motif_of_rfc1_is_not_counted() {
    let reads = format!(">a\n{}\n>b\n{}\n", "AAAAG".repeat(100), "AAGGG".repeat(500));
    let table = stdout_of(&["alleles", "-", "--locus", "RFC1", "--no-flanks"], reads);
    let found: Vec<_> = rows(&table).iter().map(|row| (row[2], row[5])).collect();
    assert_eq!(found, [("0", "normal"), ("500", "pathogenic")]);
}

#[test]
fn errors_name_the_place() {
    for (content, expected) in [
        ("", "holds no locus"),
        ("[{\"id\": ", "line 1"),
        ("[{\"LocusId\": \"X\", \"LocusStructure\": \"(CAG)*\"}]", "entry 1: ReferenceRegion"),
        ("[{\"name\": 1}]", "entry 1: it has neither"),
        ("\nchr1\t1\t9\tID=a;MOTIFS=C!G\n", "line 2: the motif C!G"),
        (">fasta\nACGT\n", "line 1: a catalogue is"),
    ] {
        let error = read_catalog(file(content)).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn no_mutated_catalogue_makes_the_reader_panic() {
    let hunter = r#"[{"LocusId": "A", "LocusStructure": "(CAG)*CAA(CCG)*", "NormalMax": 5, "PathologicMin": 9,
        "ReferenceRegion": ["4:10-40", "4:43-60"], "VariantType": ["Repeat", "Repeat"]}]"#;
    let trgt = "chr4\t10\t40\tID=HTT;MOTIFS=CAG,CCG;STRUC=(CAG)nCAACAG(CCG)n\n";
    let (mut rng, mut read) = (fastrand::Rng::with_seed(3), 0);
    for text in [STRCHIVE, hunter, trgt].into_iter().cycle().take(3000) {
        let Ok(own) = read_catalog(file(damaged(text.into(), &mut rng))) else { continue };
        let mut catalog = Catalog::default();
        catalog.merge(own);
        assert!(
            catalog
                .loci()
                .iter()
                .all(|locus| !locus.motif.is_empty() && !locus.ranges().contains('\n'))
        );
        read += 1;
    }
    assert!((100..2900).contains(&read), "{read}");
}
