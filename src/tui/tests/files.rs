use super::*;
use crate::tui::app::Effect;

#[test]
fn a_broken_file_ends_the_explorer_with_its_line() {
    let mut explorer =
        Explorer::of_files(&[("reads.fq", "@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII\n")], None);
    assert_eq!(explorer.app.take_effects(), [Effect::Quit]);
    let failure = explorer.app.leave().failure.unwrap().to_string();
    assert!(failure.contains("reads.fq, line"), "{failure}");
}

#[test]
fn an_unknown_region_ends_it_with_the_nearest_name() {
    let failure = Explorer::of_files(&[("a.fa", ">chr4\nACGT\n")], Some("4:2")).app.leave().failure;
    assert!(failure.unwrap().to_string().contains("chr4"));
}

#[test]
fn a_failed_open_loses_nothing() {
    let mut explorer = Explorer::demo();
    explorer
        .command("open no-such-file.fa")
        .shows("no-such-file.fa: No such file")
        .shows("CAG × 22");
    let broken = explorer.folder.path().join("broken.fq");
    std::fs::write(&broken, "@a\nACGTACGT\n+\nIIIIIIII\n@b\nAC").unwrap();
    explorer.command(&format!("open {}", broken.display())).shows("broken.fq");
    explorer.press("r").shows("8 of 8").press("Esc");
    explorer
        .command(&format!("open {}", data("mtdna_human_orangutan.fa").display()))
        .shows("against MT_human");
    assert!(explorer.app.leave().failure.is_none());
}

#[test]
fn a_place_mistyped_while_a_file_loads_does_not_undo_the_file() {
    let mut explorer = Explorer::demo();
    for line in [format!("open {}", data("mtdna_human_orangutan.fa").display()), "nowhere".into()] {
        explorer.app.handle(Event::Paste(line));
        explorer.app.handle(key("Enter"));
    }
    explorer.shows("once it has been read").resize(80, 24).shows("no record is named nowhere");
    explorer.press("r").shows("10 of 10");
}

#[test]
fn names_are_only_text() {
    let mut explorer = Explorer::of_fasta(">a\x1b[2J\x07 \x1b]0;title\x07\u{9b}m\nACGT\n>empty\n");
    for keys in ["l", "r", "Down Enter"] {
        assert!(!explorer.press(keys).screen().contains(|c: char| c.is_control() && c != '\n'));
    }
    explorer.shows("This record is empty");
}

#[test]
fn a_name_that_two_files_share_stays_reachable() {
    let mut explorer =
        Explorer::of_files(&[("a.fa", ">x\nACGT\n"), ("b.fa", ">x\nACGTACGA\n")], None);
    explorer.command("x#2").shows("1 of 8 bp");
}

#[test]
fn a_gene_is_found_by_name_and_its_cds_sets_the_frame() {
    let fasta =
        format!(">chr1\n{}\n", random_dna(1, 100) + "ATGTAATAGTGGCAT" + &random_dna(2, 100));
    let gff = "##gff-version 3\n1\t.\tgene\t91\t130\t.\t+\t.\tName=ABC1\n1\t.\tCDS\t100\t115\t.\t+\t1\tName=ABC1\n";
    let mut explorer = Explorer::of_files(&[("a.fa", &fasta), ("a.gff", gff)], None);
    assert_eq!(explorer.command("abc1").shows("features").app.session.cursor, 90);
    explorer.command("102").press("t").shows("(CDS)").shows("M  *  *  W  H");
}

#[test]
fn a_saved_table_and_a_matrix_are_shown_as_they_are() {
    let table = "#record\tstart\tend\tperiod\tcopies\tmotif\tcanonical\tpurity\tlongest_pure\tstructure\n\
                 x\t1\t5\t2\t2.0\tCG\tCG\t1.000\t2\t(CG)2\n";
    Explorer::of_files(&[("a.fa", ">x\nACGCGT\n"), ("a.tsv", table)], None)
        .press("w")
        .shows("CG × 2 pure");
    Explorer::of_files(&[("a.fa", ">x\nACGAGT\n"), ("a.tsv", table)], None)
        .shows("from another sequence");
    let matrix = "3\na 0 1 4\nb 1 0 3\nc 4 3 0\n";
    Explorer::of_files(&[("m.phy", matrix)], None)
        .shows("from the opened matrix")
        .press("j")
        .shows("between");
}

#[test]
fn an_indexed_genome_is_read_only_where_it_is_shown() {
    const LENGTH: usize = 9_000_000;
    let gap = "N".repeat(LENGTH / 2 - 100);
    let letters =
        format!("{gap}{}TT{}TT{}{gap}", random_dna(1, 98), "CAG".repeat(20), random_dna(2, 38));
    let index = format!("chr1\t{LENGTH}\t6\t{LENGTH}\t{}\n", LENGTH + 1);
    let fasta = format!(">chr1\n{letters}\n");
    let mut explorer =
        Explorer::of_files(&[("g.fa", &fasta), ("g.fa.fai", &index)], Some("chr1:4,500,001"));
    explorer.shows("4,500,001 of 9,000,000").shows("CAG × 20 pure").shows("▏4,500,020");
    assert!(explorer.app.session.sequence.len() < 300_000);
    explorer.press("G").shows("9,000,000 of 9,000,000");
    assert_eq!(explorer.app.leave().region.as_deref(), Some("chr1:9000000"));
}

#[test]
fn a_record_that_could_be_either_is_a_leaf_among_proteins() {
    let proteins = include_str!("../../../tests/files/doubtful1.fa");
    let doubtful = include_str!("../../../tests/files/doubtful2.fa").replace(">ga", ">doubtful");
    let mut explorer = Explorer::of_files(&[("a.fa", proteins), ("b.fa", &doubtful)], None);
    explorer.press("4").shows("p3").shows("doubtful");
}

#[test]
fn a_chromosome_and_its_features_are_found_by_accession() {
    let genome = format!(">x\nACGT\n>NC_000004.12\n{}\n", random_dna(1, 500));
    let sites = "##fileformat=VCFv4.2\nchr4\t101\t.\tA\t<STR9>\t.\t.\tEND=400;REPID=SITE\n";
    let mut explorer = Explorer::of_files(&[("a.fa", &genome), ("b.vcf", sites)], Some("chr4:200"));
    assert_eq!(explorer.shows("NC_000004.12").shows("SITE").app.session.cursor, 199);
}
