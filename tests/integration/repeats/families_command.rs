//! `repscope families`, end to end.

use crate::common::{error_of, repscope, rows, stdout_of};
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

#[test]
fn files_whose_records_share_a_name_give_a_family_as_sequences() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    let mut dna = |length| String::from_utf8(crate::common::random_dna(&mut rng, length)).unwrap();
    let element = dna(400);
    let paths = ["a.fa", "b.fa", "c.fa"].map(|name| {
        let (path, fasta) =
            (folder.path().join(name), format!(">chr1\n{}{element}{}\n", dna(500), dna(500)));
        std::fs::write(&path, fasta).unwrap();
        path.to_str().unwrap().to_owned()
    });
    let args = ["families", "--across-files", &paths[0], &paths[1], &paths[2]];
    let run = |flags: &[&str]| stdout_of(&[&args, flags].concat(), "");
    let table = run(&[]);
    assert_eq!(
        Vec::from_iter(rows(&table).iter().map(|row| row[0])),
        ["a.fa:chr1", "b.fa:chr1", "c.fa:chr1"]
    );
    let (first, fasta) = (&rows(&table)[0], run(&["--format", "fasta", "--family", "1"]));
    let start = first[1].parse::<usize>().unwrap() + 1;
    assert!(fasta.starts_with(&format!(">a.fa:chr1:{start}-{} family=1 strand=+\n", first[2])));
    assert_eq!(
        run(&["--format", "aligned"]).replace(['-', '\n'], ""),
        fasta.replace(['-', '\n'], "")
    );
    let library = run(&["--format", "consensus"]);
    let consensus: String = library.lines().skip(1).collect();
    assert!(library.starts_with(">family-1#Unknown copies=3 "));
    assert!(consensus.contains(&element) && consensus.len() < 415, "{library}");
    let error = |flags: &[&str], code| error_of(&[&args, flags].concat(), "", code);
    assert!(error(&["--family", "2"], 1).contains("no family 2: this search finds 1 family"));
    assert!(error(&["--copies", "4"], 1).contains("the input is 3 files"));
    assert!(error(&[&paths[0]], 2).contains("given twice"));
}
