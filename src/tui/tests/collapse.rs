use super::*;

/// The example of the paper's Figure 3.
const FIGURE_3: &str = ">x\naccgtacgagagagacgagacgacgacgacgcctcg\n";

#[test]
fn the_dial_turns_both_ways_through_the_papers_example() {
    let mut explorer = Explorer::of_fasta(FIGURE_3);
    explorer.press("]").shows("step 1/3 · period 1").shows("ACGTACGAGAGAGACGAGACGACGACGACGCTCG ");
    explorer.shows("2 repeats lost 2 bases").shows("══××××××");
    explorer.press("]").shows("step 2/3 · period 2").shows("26 left").shows("▴4");
    explorer.press("]").shows(" ACGTACGCTCG ").shows("last step");
    explorer.press("] [").shows("step 2/3");
    explorer.press("{").shows("original").press("}").shows("step 3/3");
}

#[test]
fn the_cursor_keeps_its_base() {
    let mut explorer = Explorer::demo();
    explorer.command("1,030").press("}").shows("1,030 of").shows("went at step 3");
    assert_eq!(explorer.press("{").app.session.cursor, 1029);
    assert!(explorer.press("} l").app.session.cursor > 1060);
}

#[test]
fn the_gap_between_two_alleles_closes() {
    let mut explorer = Explorer::demo();
    explorer.press("] ]").shows("1 gap").shows("24 → 24");
    explorer.press("]").shows("0 gaps").shows("24 → 0");
}

#[test]
fn only_a_selection_collapses() {
    let mut explorer = Explorer::of_fasta(">x\nTTTTGACACACAGTTTT\n");
    explorer
        .press("l l l l v l l l l l l l l ]")
        .shows("step 1/1 · period 2")
        .shows("TTTTGACAGTTTT ");
    explorer.press("Esc").shows("original").press("}").shows(" TGACAGT ");
}

#[test]
fn a_selection_is_aligned_with_the_like_part_of_the_other_record() {
    Explorer::demo().command("select 990-1080").shows("+8 × CAG").shows("91 matches");
}

#[test]
fn space_plays_to_the_last_step_and_stops() {
    let mut explorer = Explorer::of_fasta(FIGURE_3);
    explorer.press("Space");
    while let Some(due) = explorer.app.next_tick() {
        explorer.shows("playing").app.tick(due);
    }
    explorer.shows("step 3/3").lacks("playing");
}
