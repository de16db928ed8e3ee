use super::*;
use crate::seq::reverse_complement;

pub(super) fn reads() -> String {
    let (left, right) = (random_dna(1, 80) + "TT", "TT".to_owned() + &random_dna(2, 80));
    let mut fasta = String::new();
    for (index, copies) in [12, 12, 12, 12, 30, 30, 30, 30].into_iter().enumerate() {
        let read =
            format!("{left}{}CAT{}{right}", "CAG".repeat(5), "CAG".repeat(copies - 6)).into_bytes();
        let read = if index % 2 == 0 { read } else { reverse_complement(&read) };
        fasta += &format!(">read<{index}>&\n{}\n", String::from_utf8(read).unwrap());
    }
    fasta + &format!(">cut\n{left}{}\n>other\n{}\n", "CAG".repeat(20), random_dna(3, 200))
}

#[test]
fn the_waterfall_calls_both_alleles_and_sets_partial_reads_apart() {
    let mut explorer = Explorer::of_fasta(&reads());
    explorer
        .press("w a")
        .shows("CAG × 12")
        .shows("CAG × 30")
        .shows("4 reads")
        .shows("▅▅aa▅▅")
        .shows("a CAT");
    explorer.shows("1 read not spanning").shows("≥20").shows("without the tract");
    explorer.press("+").shows("CAGCATCAG");
    explorer.press("G Enter").shows("[1 Browse]").shows("cut  83 of");
}

#[test]
fn without_a_repeat_under_the_cursor_the_tract_is_guessed() {
    Explorer::of_fasta(&reads()).press("2").shows("CAG × 30");
    Explorer::demo().press("g 2").shows("Waterfall · AR").shows("not for");
    Explorer::demo().command("locus HTTT").shows("HTTT").shows("[1 Browse]");
}

#[test]
fn a_locus_without_flanks_is_counted_only_in_reads_that_are_cut_to_its_tract() {
    let mut explorer = Explorer::of_fasta(&reads());
    explorer.command("locus DMPK").shows("no allele is called").lacks(" × ");
    explorer.command("locus ABCD3").shows("no flanks of ABCD3").lacks("normal");
    let cut =
        [229, 230, 230, 230, 231].map(|copies| format!(">r\n{}\n", "CGG".repeat(copies))).concat();
    Explorer::of_fasta(&cut).command("locus FMR1").shows("230 pathogenic");
}

#[test]
fn a_dot_opens_as_an_alignment() {
    let copy = random_dna(5, 200);
    let inverted = String::from_utf8(reverse_complement(copy.as_bytes())).unwrap();
    let mut explorer = Explorer::of_fasta(&format!(">x\n{copy}{inverted}\n"));
    explorer.press("3").shows("╱").shows("(auto)");
    explorer.press("] ] ] ]").lacks("(auto)");
    explorer.press("w").shows("inverted: Enter").press("Enter").shows(", inverted").shows("0 gaps");
}

#[test]
fn the_tree_is_compared_with_a_reference_and_a_pair_opens() {
    let reference = "((P42858,P42859),P51111,(P51112,Q76P24));";
    let fasta = std::fs::read_to_string(data("huntingtin_orthologs.fa")).unwrap();
    let mut explorer = Explorer::of_files(&[("a.fa", &fasta), ("b.nwk", reference)], None);
    explorer
        .shows("[4 Tree]")
        .shows("RF 2")
        .press("x")
        .shows("P42859, P51111")
        .shows("P42858, P42859");
    explorer.press("Esc").shows("[4 Tree]").lacks("Only in this tree");
    explorer.press("m").shows("Tree · edit");
    explorer.press("m m m").shows("Tree · longest, k = 5").press("m").shows("Tree · impure-norm");
    explorer.press("Enter").shows("[1 Browse]").shows("against");
}

#[test]
fn too_few_records_for_a_tree_are_explained() {
    Explorer::of_fasta(">a\nACGT\n>b\nACGA\n").press("4").shows("three");
}

#[test]
fn a_family_opens_under_its_consensus_and_leads_to_a_difference() {
    let [left, right] = [1, 2].map(|seed| random_dna(seed, 150));
    let copy = |middle: &str| format!("{left}GAC{middle}CAG{right}");
    let inverted = String::from_utf8(reverse_complement(copy("A").as_bytes())).unwrap();
    let gap = "N".repeat(300);
    let mut explorer = Explorer::of_fasta(&format!(">x\n{0}{gap}{0}{gap}{inverted}\n", copy("T")));
    explorer.command("100").press("Enter").shows("Family F1 · 3 copies").shows("─A─");
    explorer.press("d").shows("·A·").shows("T → A · x:1,368");
    assert_eq!(explorer.press("Enter").lacks("consensus").app.session.cursor, 1367);
    explorer.press("Esc Enter G D").shows("Family F1").resize(40, 14).press("Down").resize(200, 60);
}

#[test]
fn the_records_to_compare_sort_by_the_distance_of_search() {
    let [left, right, far] = [1, 2, 3].map(|seed| random_dna(seed, 60));
    let allele = |copies| format!("{left}{}{right}", "CAG".repeat(copies));
    let fasta = format!(">own\n{}\n>far\n{far}{left}\n>near\n{}\n", allele(10), allele(60));
    let mut explorer = Explorer::of_fasta(&fasta);
    explorer.press("c Tab").shows("by impure-norm").shows("0.000 +");
    assert_eq!(explorer.press("Enter").app.session.compared_record(), Some(2));
}

#[test]
fn the_match_lane_is_full_over_identical_flanks() {
    use crate::seq::Span;
    let [left, right] = [random_dna(1, 1000), random_dna(2, 150)];
    let [a, b] = [3, 4].map(|seed| format!("{left}{}{right}", random_dna(seed, 300)));
    let explorer = Explorer::of_fasta(&format!(">a\n{a}\n>b\n{b}\n"));
    let lane = explorer.app.session.worker.result::<crate::worker::jobs::MatchJob>().unwrap();
    assert_eq!([Span::new(0, 1000), Span::new(1300, 1450)].map(|it| lane.height(it)), [1.0; 2]);
    assert!(lane.height(Span::new(1050, 1250)) < 0.25);
}
