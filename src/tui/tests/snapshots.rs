//! Whole screens. After a wanted change, `INSTA_UPDATE=always cargo test` rewrites them.

use insta::assert_snapshot;

use super::*;

#[test]
fn browse() {
    assert_snapshot!("demo_80x24", Explorer::demo().screen());
    assert_snapshot!("demo_200x50", Explorer::demo().resize(200, 50).screen());
}

#[test]
fn collapse_steps() {
    let mut explorer = Explorer::demo();
    assert_snapshot!("step_2", explorer.press("] ]").screen());
    assert_snapshot!("step_3", explorer.press("]").screen());
}

#[test]
fn maximised_panes() {
    let mut explorer = Explorer::demo();
    assert_snapshot!("all_methods", explorer.press("Tab z").screen());
    assert_snapshot!("statistics", explorer.press("Tab").screen());
}

#[test]
fn overlays() {
    let mut explorer = Explorer::demo();
    assert_snapshot!("records", explorer.press("r").screen());
    assert_snapshot!("legend", explorer.press("Esc ? Space").screen());
}

#[test]
fn other_views() {
    assert_snapshot!("alleles", Explorer::demo().press("a").screen());
    assert_snapshot!("dot_plot", Explorer::open(&["yeast_chrIII_Ty2_15kb.fa"]).press("3").screen());
    assert_snapshot!("tree", Explorer::open(&["huntingtin_orthologs.fa"]).press("4").screen());
}

#[test]
fn loci() {
    assert_snapshot!("loci", Explorer::demo().press("5 j j").screen());
}

#[test]
fn ascii_has_a_stand_in_for_every_glyph_and_no_colour_leaves_none() {
    let plain = Appearance { colors: Colors::None, ascii: true };
    let mut explorer = Explorer::start(Sources::default(), plain, tempfile::tempdir().unwrap());
    assert_snapshot!("ascii", explorer.screen());
    explorer.resize(120, 70);
    for keys in ["]", "{ s", "?", "Esc 2", "?", "Esc 3", "?", "Esc 4", "?", "Esc 5", "?", "Esc o"] {
        let screen = explorer.press(keys).screen().replace("? help", "");
        assert!(screen.is_ascii() && !screen.replace("? ", "").contains('?'), "{screen}");
        let is_plain = |cell: &ratatui::buffer::Cell| cell.fg == cell.bg;
        assert!(explorer.app.frame().content.iter().all(is_plain));
    }
}
