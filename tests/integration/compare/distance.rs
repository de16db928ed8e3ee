//! Distances, their matrices as text, and the `dist` and `search` commands.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use crate::common::{error_of, random_dna, records, rows, seeded, stdout_of};
use proptest::prelude::*;
use repscope::compare::distance::{self, Matrix, Method, Params, all_pairs, common_starts};
use repscope::io::matrix::{is_matrix, parse, write_phylip};
use repscope::seq::{Sequence, Span};
use repscope::{Error, Progress};

const MITOCHONDRIA: &str = "data/mtdna_human_orangutan.fa";

fn matrix(sequences: &[Sequence], params: &Params) -> Matrix {
    distance::matrix(sequences, params, &Progress::default(), |_, _, _| {}).unwrap()
}

fn mammals(count: usize, length: usize) -> Vec<Sequence> {
    let all = records("mammals20_mt_cds.fa");
    all[..count].iter().map(|record| record.slice(Span::new(0, length))).collect()
}

fn mitochondrial_distance(flags: &[&str]) -> String {
    let table = stdout_of(&[&["dist", MITOCHONDRIA, "--format", "tsv"], flags].concat(), "");
    rows(&table)[0][2].to_owned()
}

#[test]
fn kacs_equals_alfred() {
    let ks = ["0", "1", "3", "5", "8"];
    let expected = ["0.395466", "0.243140", "0.134513", "0.093849", "0.065351"];
    assert_eq!(ks.map(|k| mitochondrial_distance(&["-k", k])), expected);
}

#[test]
fn edit_and_collapse_are_raw_distances() {
    assert_eq!(mitochondrial_distance(&["--method", "edit"]), "3315.000000");
    assert_eq!(mitochondrial_distance(&["--method", "collapse"]), "2148.000000");
}

#[test]
fn every_method_puts_a_copy_at_zero_and_a_relative_before_a_stranger() {
    let mut sequences = mammals(2, 1500);
    sequences.push(Sequence::new("copy", sequences[0].letters.clone()));
    sequences.push(Sequence::new("stranger", random_dna(&mut fastrand::Rng::with_seed(1), 1500)));
    for &method in Method::every() {
        let found = matrix(&sequences, &Params { method, ..Params::default() });
        assert_eq!(found.get(0, 2), 0.0, "{method}");
        assert!(0.0 < found.get(0, 1) && found.get(0, 1) < found.get(0, 3), "{method}");
    }
}

#[test]
fn subsets_and_callbacks_give_the_bits_of_the_matrix() {
    let sequences = mammals(5, 600);
    for &method in Method::every() {
        let params = Params { method, k: 2, circular: true };
        let whole = matrix(&sequences, &params);
        let pairs: Vec<_> = all_pairs(5).skip(4).step_by(2).collect();
        let heard = Mutex::new(Vec::new());
        let listen = |i, j, distance: f64| heard.lock().unwrap().push((i, j, distance.to_bits()));
        let part = distance::of_pairs(&sequences, &pairs, &params, &Progress::default(), listen);
        let expected: Vec<_> = pairs.iter().map(|&(i, j)| whole.get(i, j)).collect();
        assert_eq!(part.unwrap(), expected);
        let mut heard = heard.into_inner().unwrap();
        heard.sort_unstable();
        assert!(heard.into_iter().eq(pairs.iter().map(|&(i, j)| (
            i,
            j,
            whole.get(i, j).to_bits()
        ))));
    }
}

#[test]
fn a_matrix_can_be_stopped_midway() {
    let progress = Progress::default();
    let stop = |_, _, _| progress.cancel();
    let stopped = distance::matrix(&mammals(6, 500), &Params::default(), &progress, stop);
    assert!(matches!(stopped, Err(Error::Cancelled)));
}

#[test]
fn circular_distances_ignore_where_the_circles_were_cut() {
    let mut sequences = mammals(6, 2000);
    let params = Params { method: Method::Edit, circular: true, ..Params::default() };
    let linear = matrix(&sequences, &Params { circular: false, ..params });
    let before = matrix(&sequences, &params);
    for (index, sequence) in sequences.iter_mut().enumerate() {
        sequence.letters.rotate_left(317 * (index + 1));
    }
    assert_eq!(matrix(&sequences, &params), before);
    assert!(all_pairs(6).all(|(i, j)| (before.get(i, j) - linear.get(i, j)).abs() <= 4.0));
}

#[test]
fn a_circle_without_an_anchor_is_left_alone() {
    let mut sequences = mammals(2, 1000);
    sequences.push(Sequence::new("plain", "AAAA"));
    let starts = common_starts(&sequences, &Progress::default()).unwrap();
    assert_eq!(starts.iter().map(Option::is_some).collect::<Vec<_>>(), [true, true, false]);
    let warning = error_of(&["dist", "-", "--circular"], ">a\nACGTTGCA\n>b\nAAAA\n", 0);
    assert!(warning.contains("b is not rotated"), "{warning}");
}

#[test]
fn phylip_pads_short_names_and_keeps_long_ones_whole() {
    let input = ">a\nACGT\n>Homo_sapiens_1\nACGA\n>Homo_sapiens_2\nAGA\n";
    assert_eq!(
        stdout_of(&["dist", "-", "--method", "edit"], input),
        "    3\n\
         a          0.000000 1.000000 2.000000\n\
         Homo_sapiens_1 1.000000 0.000000 1.000000\n\
         Homo_sapiens_2 2.000000 1.000000 0.000000\n"
    );
    let json = stdout_of(&["dist", "-", "--method", "edit", "--format", "json"], input);
    assert!(json.starts_with("{\"a\":\"a\",\"b\":\"Homo_sapiens_1\",\"distance\":1.000000}\n"));
}

#[test]
fn stretches_of_one_record_are_named_by_region() {
    let name = &records("mtdna_human_orangutan.fa")[0].name;
    let (a, b) = (format!("{name}:1-100"), format!("{name}:51-200"));
    let table = stdout_of(&["dist", MITOCHONDRIA, "-r", &a, "-r", &b, "--format", "tsv"], "");
    assert_eq!(rows(&table)[0][..2], [a, b]);
}

#[test]
fn a_name_that_comes_twice_is_never_merged() {
    let twins = [Sequence::new("a", "ACGT"), Sequence::new("a", "ACGA")];
    assert!(distance::check(&twins).unwrap_err().to_string().contains("a occurs twice"));
    let input = ">a\nACGT\n>a\nACGA\n>b\nAC\n";
    for command in ["dist", "tree"] {
        assert!(stdout_of(&[command, "-"], input).contains("a#2"));
        assert!(error_of(&[command, "-"], input, 0).contains("warning"));
    }
}

#[test]
fn a_long_job_says_so_before_it_starts() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        format!(">a\n{}\n>b\n{}\n", "ACG".repeat(500_000), "ACT".repeat(500_000)),
    )
    .unwrap();
    for command in ["matches", "dist"] {
        let mut job = Command::new(env!("CARGO_BIN_EXE_repscope"));
        job.args([command, "--threads", "1"]).arg(file.path()).stdout(Stdio::null());
        let mut job = job.stderr(Stdio::piped()).spawn().unwrap();
        let notice = BufReader::new(job.stderr.take().unwrap()).lines().next();
        job.kill().unwrap();
        job.wait().unwrap();
        assert!(notice.unwrap().unwrap().contains("this will take about"));
    }
}

#[test]
fn unfit_input_is_explained() {
    for (input, expected) in [
        (">a\nACGT\n", "at least two sequences"),
        (">a\nACGT\n>b\n>c\nACG\n", "b is empty"),
        (
            ">a\nACGTACGTTGCATTGACCAGTACGGATCATTG\n>b\nMQQPELFILEQQPEL\n",
            "a is DNA but b is protein",
        ),
        (">a\nAAAA\n>b\nCCCC\n", "no base or residue in common"),
    ] {
        let error = error_of(&["dist", "-", "-k", "0"], input, 1);
        assert!(error.contains(expected), "{error}");
    }
    assert!(error_of(&["dist", "-", "--method", "edit", "-k", "2"], "", 2).contains("kacs"));
}

#[test]
fn every_layout_of_a_matrix_reads_alike() {
    let square = parse(b"3\na 0 1 2\nb 1 0 3\n7 2 3 0\n", "test").unwrap();
    assert_eq!((square.get(2, 1), square.names()[2].as_str()), (3.0, "7"));
    for text in [
        "\u{feff}\n   3\r\na 0 1\r\n  2\r\nb 1 0\r\n  3\r\n7 2e0 3\r\n  0\r\n",
        "3\na\nb 1\n7 2 3",
        "#a\tb\tdistance\na\tb\t1\n#a\tb\tdistance\n7\tb\t3\na\t7\t2\nb\ta\t1\n",
    ] {
        assert!(is_matrix(text.as_bytes()));
        assert_eq!(parse(text.as_bytes(), "test").unwrap(), square);
    }
    let spaced = parse(b"2\nMus mus 0 1\nMus spr 1 0\n", "test").unwrap();
    assert_eq!(spaced.names(), ["Mus mus", "Mus spr"]);
    assert!(write_phylip(&mut Vec::new(), &spaced).is_err());
    for sequences in ["", ">1\nACGT", "@1\n", "ACGT", "1 acgt", "LOCUS  1"] {
        assert!(!is_matrix(sequences.as_bytes()));
    }
}

#[test]
fn a_broken_matrix_is_explained() {
    for (text, expected) in [
        ("2\na 0 1\nb 2 0\n", "line 3: a and b are 2 apart here, but 1 on line 2"),
        ("2\na 0 1\na 1 0\n", "a occurs twice"),
        ("2\na 0 nan\nb 1 0\n", "line 2: expected a distance"),
        ("2\na 0 -1\nb -1 0\n", "line 2: expected a distance"),
        ("2\na 1 1\nb 1 0\n", "from itself"),
        ("2\na 0 1 1\nb 1 0\n", "line 2: a has too many"),
        ("2\na 0 1\nb 1 0\nc 1 1\n", "line 4: more follows"),
        ("99999999999\na 0 1\n", "ends in row 1"),
        ("#a\tb\tdistance\na\tb\t1\na\tc\t1\n", "no distance between b and c"),
        ("#a\tb\tdistance\na b 1\n", "line 2: expected a, b and distance"),
    ] {
        let error = parse(text.as_bytes(), "test").unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn phylip_comes_back_as_written(count in 1..8usize, seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut written = Matrix::new((1..=count).map(|i| i.to_string().repeat(2 * i)).collect())?;
        all_pairs(count).for_each(|(i, j)| written.set(i, j, f64::from(rng.u16(..)) / 64.0));
        let mut text = Vec::new();
        write_phylip(&mut text, &written)?;
        prop_assert_eq!(parse(&text, "test")?, written);
    }
}

#[test]
fn the_longest_match_gives_the_stated_distance() {
    let lengths: Vec<_> =
        records("mtdna_human_orangutan.fa").iter().map(|it| it.len() as f64).collect();
    let term = |n: f64| n.log10() / 272.0 - n.log10() / n;
    let expected = format!("{:.6}", (term(lengths[0]) + term(lengths[1])) / 2.0);
    assert_eq!(mitochondrial_distance(&["--method", "longest", "-k", "5"]), expected);
}

#[test]
fn flags_of_another_method_are_refused() {
    let error = |flags: &[&str]| error_of(&[&["dist", MITOCHONDRIA], flags].concat(), "", 2);
    assert!(error(&["-l", "9"]).contains("-l is for --method cover"));
    assert!(error(&["--directed"]).contains("take --method cover"));
    assert!(
        error(&["--directed", "--method", "cover", "--format", "phylip"]).contains("symmetric")
    );
}
