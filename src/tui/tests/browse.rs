use crossterm::event::MouseButton::Left;

use super::*;
use crate::seq::{Span, reverse_complement};
use crate::tui::app::Effect;

fn ar() -> String {
    let records = crate::io::read_sequences(data("human_disease_loci_GRCh37_1kb_flanks.fa"));
    String::from_utf8(records.unwrap().swap_remove(0).letters).unwrap()
}

fn turned(dna: &str) -> String {
    String::from_utf8(reverse_complement(dna.as_bytes())).unwrap()
}

#[test]
fn the_demo_opens_on_the_ar_tract() {
    let mut explorer = Explorer::demo();
    explorer.shows("CAG × 22 pure · polyQ 23 · AR").shows("+8 × CAG").shows("normal range");
    explorer.shows("not for diagnosis");
}

#[test]
fn a_count_that_differs_from_the_headline_says_why() {
    Explorer::demo().command("HTT").shows("Q × 21 pure").shows("at 19 (polyQ − 2)");
}

#[test]
fn w_and_b_visit_the_rows_of_the_table() {
    let mut explorer = Explorer::open(&["HHV7_telomeric_L46634.fa"]);
    let sequence = explorer.app.session.sequence.clone();
    let table = crate::repeats::tandem::find(
        &sequence.letters,
        sequence.alphabet,
        &Default::default(),
        &Default::default(),
    );
    let mut starts: Vec<_> =
        table.unwrap().iter().map(|repeat| repeat.span.start).filter(|&start| start > 0).collect();
    starts.dedup();
    assert!(starts.len() > 1);
    for &start in &starts {
        assert_eq!(explorer.press("w").app.session.cursor, start);
    }
    explorer.press("w").shows("nothing after this");
    assert_eq!(explorer.press("b").app.session.cursor, starts[starts.len() - 2]);
}

#[test]
fn a_tract_on_the_minus_strand_reads_as_cag_and_polyq() {
    let mut explorer = Explorer::of_fasta(&format!(">minus\n{}\n", turned(&ar())));
    explorer.command("AR").press("t");
    explorer.shows("CAG × 22 pure · polyQ 23 · AR ◀").shows("Q  Q  Q  Q").shows("frame -");
}

#[test]
fn t_goes_through_every_frame_and_off() {
    let mut explorer = Explorer::of_fasta(">x\nATGGCCAAATTTGGGTGA\n");
    explorer.press("t t").shows("frame +1").shows("M  A  K  F  G  *");
    explorer.press("t t t").shows("frame -1").shows("H  G  F  K  P  S");
    explorer.press("t t t").lacks("protein");
}

#[test]
fn an_interruption_is_marked_and_stacked() {
    let tract = format!("{}CAA{}", "CAG".repeat(9), "CAG".repeat(7));
    let mut explorer = Explorer::of_fasta(&format!(">x\nTTATCGTT{tract}TTCATTGT\n"));
    explorer.press("w").shows("▲▲▲").shows("CAG × 9 pure").shows("(CAG)9 CAA (CAG)7");
    explorer.press("s").shows("10 CAA◂").shows("17 CAG");
    assert_eq!(explorer.press("j j").app.session.cursor, 8 + 6);
}

#[test]
fn regions_are_one_based_and_mistakes_are_named() {
    let mut explorer = Explorer::demo();
    assert_eq!(explorer.command("AR_expanded:1,002-1,091").app.session.cursor, 1001);
    explorer.shows("CAG × 30 pure").shows("8 × CAG");
    assert_eq!(explorer.command("5").app.session.cursor, 4);
    explorer.command("9999").shows("past the end");
    explorer.command("SBMA_AX:5").shows("the nearest name is SBMA_AR");
    explorer.command("frobnicate now").shows("no command is named frobnicate");
}

#[test]
fn zoom_runs_from_one_base_to_the_whole_record() {
    let mut explorer = Explorer::open(&["human_beta_globin_U01317.fa"]);
    explorer.press("+ + + +").shows("1 bp a column");
    explorer.press("0").shows("1-73,308");
    assert_eq!(explorer.press("l").app.session.cursor, 73_308usize.div_ceil(69));
}

#[test]
fn a_motif_is_found_on_both_strands_and_counted() {
    let mut explorer = Explorer::of_fasta(">x\nTTTTGACCATTTTTTTTGGTCTTTTGATCATT\n");
    explorer
        .press("/")
        .write("gayca")
        .press("Enter")
        .shows("GAYCA: 1 of 4 occurrences, 2 inverted");
    assert_eq!(explorer.press("n").app.session.cursor, 16);
    assert_eq!(explorer.press("N N").app.session.cursor, 25);
    explorer.press("/").write("GA!").press("Enter").shows("find: ");
}

#[test]
fn a_drag_selects_and_y_copies() {
    let mut explorer = Explorer::of_fasta(">x\nACGTTGCAATGC\n");
    let row = explorer.screen().lines().position(|line| line.contains("bases")).unwrap() as u16;
    explorer.send(mouse(MouseEventKind::Down(Left), 12, row));
    explorer.send(mouse(MouseEventKind::Drag(Left), 16, row));
    explorer.send(mouse(MouseEventKind::Up(Left), 16, row)).shows("selection 3-7 (5 bp)");
    assert_eq!(explorer.press("y").app.take_effects(), [Effect::Copy("GTTGC".into())]);
    assert!(!explorer.app.handle(mouse(MouseEventKind::Moved, 1, 1)));
}

#[test]
fn with_one_record_the_alignment_pane_is_not_blank() {
    let mut explorer = Explorer::of_fasta(&format!(">x\n{}\n", ar()));
    explorer.shows(":open FILE adds a record");
    explorer.command("1010").shows("each unit over the next");
}

#[test]
fn m_cycles_the_methods_and_d_finds_the_difference() {
    let mut explorer = Explorer::demo();
    for method in ["edit", "collapse", "local", "TMO"] {
        explorer.press("m").shows(&format!("Alignment · {method}")).shows("+8 × CAG at 1,001");
    }
    assert!((990..1070).contains(&explorer.press("g d").app.session.cursor));
    explorer.press("d").shows("no further difference");
}

#[test]
fn c_chooses_the_compared_record() {
    let mut explorer = Explorer::open(&["huntingtin_orthologs.fa"]);
    explorer.shows("238 hits · 2,850 matches");
    explorer.press("c").write("fugu").press("Enter").shows("against P51112");
}

#[test]
fn the_list_of_repeats_filters_sorts_and_jumps() {
    let [a, b, c] = [1, 2, 3].map(|seed| random_dna(seed, 50) + "TT");
    let fasta =
        format!(">x\n{a}{}{b}{}{c}{}\n", "CAG".repeat(8), "GATA".repeat(30), "CTG".repeat(12));
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.command("repeats").shows("3 of 3");
    explorer.write("agc").shows("2 of 3").write(" pure>10").shows("1 of 3");
    explorer.press("Enter").shows("× 12 pure");
    explorer.press("o Tab Enter").shows("× 30 pure");
}

#[test]
fn a_family_lights_up_and_its_copies_are_aligned() {
    let mut explorer = Explorer::open(&["yeast_chrIII_Ty2_15kb.fa"]);
    explorer.command("4950").press("Enter Esc").shows("◆").shows("mate 10,");
    let cursor = explorer.press("n").app.session.cursor;
    assert!(Span::new(10_380, 10_480).contains(cursor), "{cursor}");
    explorer.press("Esc").lacks("◆");
}

#[test]
fn an_inverted_segment_is_aligned_with_its_mate() {
    let copy = random_dna(4, 40);
    let mut explorer = Explorer::of_fasta(&format!(">x\n{copy}NNNNNNNNNN{}\n", turned(&copy)));
    explorer.shows("◀═").press("Enter").shows("mate 51-90, inverted").shows("40 matches");
    explorer.command("set l 41").shows("no segments").lacks("segments none");
    explorer.resize(120, 36).shows("segments none").resize(80, 24);
}

#[test]
fn enter_shows_the_match_and_set_changes_k() {
    let mut explorer = Explorer::of_fasta(">x\nACGTAC\n>y\nTACGAC\n");
    explorer.command("set k 1").press("BackTab k Enter").shows("4 bases · 1 mismatch");
    explorer.command("set k=0").shows("3 bases · 0 mismatches");
    explorer.command("set d 500").command("set").shows("d             20");
}

#[test]
fn the_command_line_completes_recalls_and_takes_a_paste() {
    let mut explorer = Explorer::demo();
    explorer.press(":").write("chr0").press("Tab Enter").shows("chr03_Ty2  1 of");
    explorer.press("< : Up Enter").shows("chr03_Ty2  1 of");
    explorer.send(Event::Paste("SBMA_AR:77q\n".into())).press("C-h Enter").shows("77 of 2,103");
    assert_eq!(explorer.app.take_effects(), []);
}

#[test]
fn keys_typed_ahead_wait_for_what_they_act_on() {
    let sources = Sources { files: vec![data("huntingtin_orthologs.fa")], ..Sources::default() };
    let options =
        Options { sources, catalog: Catalog::builtin(), locus: None, appearance: FULL, threads: 1 };
    let mut explorer =
        Explorer { app: App::new(options).unwrap(), folder: tempfile::tempdir().unwrap() };
    explorer.app.handle(key("w"));
    explorer.app.handle(key("s"));
    explorer.resize(80, 24).shows("stack · P × 11");
}
