//! `repscope families`, end to end.

mod common;

use common::{error_of, repscope, rows, stdout_of};
use repscope::seq::Span;

const TY2: &str = "data/yeast_chrIII_Ty2_15kb.fa";

#[test]
fn the_two_ltrs_of_ty2_are_in_one_family_whatever_the_region() {
    for region in ["chr03_Ty2", "chr03_Ty2:4,501-12,000"] {
        let table = stdout_of(&["families", TY2, "-L", "200", "-d", "20", "-r", region], "");
        assert!(table.starts_with("#record\tstart\tend\tfamily\tcopies\tstrand\tcore_start\t"));
        let families_of = |ltr: Span| -> Vec<_> {
            let span = |row: &[&str]| Span::new(row[1].parse().unwrap(), row[2].parse().unwrap());
            rows(&table)
                .iter()
                .filter(|row| span(row).intersect(ltr) == ltr)
                .map(|row| row[3])
                .collect()
        };
        let second = families_of(Span::new(10437, 10769));
        assert!(families_of(Span::new(4810, 5142)).iter().any(|f| second.contains(f)), "{table}");
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let args = ["families", "data/human_beta_globin_U01317.fa", "-L", "80", "--copies", "3"];
    let on = |threads| stdout_of(&[&args[..], &["--threads", threads]].concat(), "");
    let table = on("1");
    assert!(rows(&table).len() >= 3);
    assert_eq!(table, on("3"));
}

#[test]
fn stats_give_a_row_for_each_step() {
    let table = stdout_of(&["families", TY2, "--stats"], "");
    let rows = rows(&table);
    let steps: Vec<_> = rows.iter().map(|row| row[0]).collect();
    assert_eq!(steps, ["filter", "verify", "cliques", "merge"]);
    let selectivity: Vec<f64> = rows.iter().map(|row| row[3].parse().unwrap()).collect();
    assert!(selectivity.is_sorted_by(|a, b| a >= b) && selectivity[0] < 0.2, "{table}");
    assert!(selectivity[3] > 0.0);
}

#[test]
fn senseless_requests_get_a_clear_message() {
    let error = |args: &[&str], code| error_of(&[&["families", TY2], args].concat(), "", code);
    assert!(error(&["-L", "20", "-d", "20"], 2).contains("must be less than the length L (20)"));
    assert!(error(&["-L", "0"], 2).contains("must be from 1 to"));
    assert!(error(&["--copies", "1"], 2).contains("at least 2 copies"));
    assert!(error(&["--across"], 1).contains("the input has 1 record;"));
    assert!(error(&["data/polyQ_proteins.fa"], 1).contains("is protein"));
    let run = repscope(&["families", TY2, "-L", "20000"]).assert().success();
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("no record has 20,000"));
}

#[test]
fn a_record_of_either_alphabet_follows_the_others() {
    let proteins = ["families", "data/huntingtin_orthologs.fa", "-L", "100"];
    let with_doubtful = stdout_of(&[&proteins[..], &["-"]].concat(), ">short\nGAGAGAGA\n");
    assert_eq!(with_doubtful, stdout_of(&proteins, ""));
}
