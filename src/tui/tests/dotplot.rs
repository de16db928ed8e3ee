use super::*;
use crate::seq::reverse_complement;

/// 8 kb; a copy with one base in 25 changed; and an exact, inverted copy. At 80×24 a window is 600 bp.
fn copies() -> String {
    let source = random_dna(1, 8000).into_bytes();
    let mut changed = source.clone();
    changed.iter_mut().step_by(25).for_each(|it| *it = if *it == b'A' { b'C' } else { b'A' });
    let letters = [source.clone(), changed, reverse_complement(&source)].concat();
    format!(">x\n{}\n", String::from_utf8(letters).unwrap())
}

#[test]
fn from_afar_the_crosshair_reads_identity_and_strand_and_close_up_there_are_words() {
    let mut explorer = Explorer::of_fasta(&copies());
    explorer.press("3").shows("windows of 600 bp").shows("a window and itself").lacks("╱");
    explorer.press("w").shows("96.1% identity, direct");
    explorer.press("w").shows("100% identity, inverted");
    explorer.press("m").shows("(auto)").press("m").shows("100% identity, inverted");
    explorer.press("+").shows("inverted: Enter").press("-").shows("100% identity, inverted");
    explorer.press("Enter").shows(", inverted").shows("0 gaps");
    explorer.press("3 g j j j").shows("1,801-2,400").shows("no copy of 70%");
}

#[test]
fn without_colour_identity_is_a_shade() {
    let mut explorer = Explorer::of_fasta(&copies());
    let files = vec![explorer.folder.path().join("input.fa")];
    let plain = Appearance { colors: Colors::None, ascii: false };
    explorer = Explorer::start(Sources { files, ..Sources::default() }, plain, explorer.folder);
    let screen = explorer.press("3").lacks("▀").lacks("▄").screen();
    let top_row: String = screen.lines().nth(3).unwrap().chars().take(50).collect();
    assert!(top_row.contains('▓') && top_row.contains('█'), "{screen}");
}

#[test]
fn an_export_is_the_figure_of_the_command() {
    use crate::figure::dotplot::{Side, identity_map};
    use crate::repeats::dotplot::identity::{Params, map};

    let mut explorer = Explorer::of_fasta(&copies());
    let exported = explorer.press("3").export("", "map.svg");
    let sequence = explorer.app.session.sequence.clone();
    let (params, progress) = (Params::suiting(sequence.len()), crate::Progress::default());
    let map = map(&sequence.letters, None, sequence.alphabet, &params, &progress).unwrap();
    assert_eq!(exported, identity_map(&map, [(); 2].map(|()| Side::of(&sequence, 0..24_000))));
    assert!(explorer.export("view", "map.txt").contains('▓'));
    assert!(explorer.press("+").export("", "words.svg").contains("Shared k-mers of"));
    let mut explorer = Explorer::open(&["huntingtin_orthologs.fa"]);
    assert!(explorer.press("4").export("", "tree.svg").contains("branch length (kacs, k = "));
}
