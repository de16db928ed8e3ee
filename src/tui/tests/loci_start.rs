//! Where a file opens, and the loci that Browse knows by their flanks.

use super::loci::allele;
use super::*;

/// Opens `fasta`, with an index if it is one long record, and waits for no job.
fn opened(fasta: &str, is_indexed: bool) -> Explorer {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.fa");
    std::fs::write(&path, fasta).unwrap();
    if let Some((header, letters)) = fasta.split_once('\n').filter(|_| is_indexed) {
        let (name, length) = (&header[1..], letters.len() - 1);
        let index = format!("{name}\t{length}\t{}\t{length}\t{}\n", header.len() + 1, length + 1);
        std::fs::write(path.with_extension("fa.fai"), index).unwrap();
    }
    let sources = Sources { files: vec![path], ..Sources::default() };
    let options =
        Options { sources, catalog: Catalog::builtin(), locus: None, appearance: FULL, threads: 2 };
    Explorer { app: App::new(options).unwrap(), folder }
}

fn place(explorer: &mut Explorer) -> (Option<usize>, usize) {
    let session = &explorer.resize(80, 24).app.session;
    (session.record, session.sequence.offset + session.cursor)
}

#[test]
fn a_file_opens_on_its_worst_locus_before_any_longer_repeat() {
    let plain = random_dna(1, 200) + &"AC".repeat(300);
    let [mild, worse] = [30, 80].map(|copies| allele("FMR1", &"CGG".repeat(copies)));
    let mut explorer = opened(&format!(">a\n{plain}\n>b\n{mild}\n>c\n{worse}\n"), false);
    assert_eq!(place(&mut explorer).0, Some(2));
    explorer.shows("CGG × 80 pure · FMR1").shows("premutation range at 80");
    explorer.shows("GeneReviews; not for diagnosis").lacks("polyQ");
}

#[test]
fn without_a_locus_it_opens_on_the_best_repeat_and_never_among_n() {
    let (gap, plain) = ("N".repeat(500), random_dna(1, 100));
    let fasta = format!(">a\n{gap}{}{plain}C{}C\n", "AC".repeat(12), "GATA".repeat(20));
    assert_eq!(place(&mut opened(&fasta, false)), (Some(0), 625));
    assert_eq!(place(&mut opened(&format!(">a\n{gap}ACGTTGCAT\n"), false)), (Some(0), 500));
    assert_eq!(place(&mut opened(&format!(">a\n{gap}\n"), false)), (Some(0), 0));
    let genome = format!(">a\n{}ACGTTGCAT\n", "N".repeat(8_500_000));
    assert_eq!(place(&mut opened(&genome, true)), (Some(0), 8_500_000));
}

#[test]
fn in_a_chromosome_a_locus_is_sought_at_its_place_and_proved_by_its_flanks() {
    let catalog = Catalog::builtin();
    let locus = catalog.get("HTT").unwrap();
    let start = locus.regions[0].span.unwrap().start;
    let gap = "N".repeat(start - locus.known.as_ref().unwrap().left.len());
    let chromosome = |middle: &str| format!(">4\n{gap}{middle}{gap}{gap}\n");
    let mut explorer = opened(&chromosome(&allele("HTT", &("CAG".repeat(19) + "CAACAG"))), true);
    assert_eq!(place(&mut explorer), (Some(0), start));
    assert_eq!(place(explorer.press("g").command("HTT")), (Some(0), start));
    let mut explorer = opened(&chromosome(&random_dna(1, 500)), true);
    explorer.resize(80, 24).command("HTT").shows("HTT is not found");
}

#[test]
fn the_cursor_stays_once_the_user_has_moved_it() {
    let fasta = format!(">a\n{}{}\n", random_dna(1, 400_000), "GATA".repeat(50));
    let mut explorer = opened(&fasta, false);
    explorer.app.handle(Event::Resize(80, 24));
    explorer.app.handle(key("l"));
    assert_eq!(place(&mut explorer), (Some(0), 1));
}

#[test]
fn a_locus_is_gone_to_by_name_and_classed_by_its_motifs() {
    let [harmless, turned] =
        [allele("RFC1", &"AAAAG".repeat(500)), allele("DMPK", &"CTG".repeat(60))];
    let turned = String::from_utf8(crate::seq::reverse_complement(turned.as_bytes())).unwrap();
    let mut explorer = Explorer::of_fasta(&format!(">a\nACGT\n>b\n{harmless}\n>c\n{turned}\n"));
    explorer.command("rfc1").shows("normal · AAAAG × 500").shows("STRchive; not for diagnosis");
    explorer.command("DMPK").shows("CTG × 60 pure · DMPK ◀").shows("pathogenic range at 60");
    explorer.lacks("polyQ ◀");
}

#[test]
fn samples_that_were_not_loaded_are_not_dropped_in_silence() {
    let sources = Sources { files: vec![data("HG002_disease_loci.bam"); 3], ..Sources::default() };
    let options =
        Options { sources, catalog: Catalog::builtin(), locus: None, appearance: FULL, threads: 2 };
    let mut explorer =
        Explorer { app: App::new(options).unwrap(), folder: tempfile::tempdir().unwrap() };
    // As Esc does, but before the job is old enough to be noticed.
    assert!(explorer.app.session.worker.stop(Duration::ZERO) > 0);
    explorer.resize(80, 24).shows("loading was stopped, with only");
}
