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
    explorer.press("m").shows("Tree · edit");
    explorer.press("Enter").shows("[1 Browse]").shows("against");
}

#[test]
fn too_few_records_for_a_tree_are_explained() {
    Explorer::of_fasta(">a\nACGT\n>b\nACGA\n").press("4").shows("three");
}
