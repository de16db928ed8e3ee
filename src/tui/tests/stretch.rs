//! Lanes of a record too long to search whole at once.

use super::{Explorer, random_dna};

/// A record of N, but for a pair of copies near 4 Mb and a third at 0.1 Mb.
fn long_record(length: usize) -> String {
    let (copy, mut letters) = (random_dna(1, 400), "N".repeat(length));
    for start in [100_000, 4_000_000, 4_003_000] {
        letters.replace_range(start..start + copy.len(), &copy);
    }
    letters
}

#[test]
fn the_lanes_fill_for_the_stretch_in_view_and_r_extends_them() {
    let fasta = format!(">chr1\n{}\n", long_record(8_100_000));
    let mut explorer = Explorer::of_files(&[("g.fa", &fasta)], Some("chr1:4,000,100"));
    explorer.shows("F1 2 copies").shows("×2").shows("searched 3.5-4.5 Mb").lacks("R runs");
    let bed = explorer.folder.path().join("families.bed");
    explorer.command(&format!("export families {}", bed.display())).shows("R runs it");
    assert!(!bed.exists());
    explorer.command("chr1:4,003,100").shows("F1 2 copies").shows("searched 3.5-4.5 Mb");
    explorer.press("Enter Esc").shows("1 hit · 440 matches").press("Esc");
    explorer.command("chr1:100,100").lacks("F1").shows("searched 0.0-1.0 Mb · R extends");
    explorer.press("R").shows("F1 3 copies").shows("×3").lacks("searched");
}

#[test]
fn r_reads_the_rest_of_an_indexed_record_and_searches_it() {
    const LENGTH: usize = 8_100_000;
    let fasta = format!(">chr1\n{}\n", long_record(LENGTH));
    let index = format!("chr1\t{LENGTH}\t6\t{LENGTH}\t{}\n", LENGTH + 1);
    let files = [("g.fa", &fasta[..]), ("g.fa.fai", &index)];
    let mut explorer = Explorer::of_files(&files, Some("chr1:4,000,100"));
    explorer.shows("F1 2 copies").shows("searched 3.90-4.10 Mb");
    explorer.press("R").shows("F1 3 copies").shows("×3").lacks("searched");
}

#[test]
fn the_match_lane_of_a_long_pair_fills_for_the_stretch_in_view() {
    let (x, y) = ("N".repeat(4_000_000), random_dna(2, 1_000_000));
    let fasta = format!(">x\n{x}{}{x}\n>y\n{y}\n", &y[5_000..5_300]);
    let mut explorer = Explorer::of_files(&[("pair.fa", &fasta)], Some("x:4,000,101"));
    explorer.resize(160, 50).shows("205 here").shows("match searched");
}
