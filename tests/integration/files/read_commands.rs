//! How commands take their input: regions, pipes, warnings and failures.

use std::fs;

use crate::common::{error_of, repscope, rows, stdout_of};
use tempfile::TempDir;

const ALLELES: &str = ">HLA-C*06:02\nCAGTTTT\n>HLA-C*06:02:01\nTTCAGTT\n>chr4\nTTTTCAG\n";

/// The record and the start of each CAG.
fn hits(file: &str, regions: &[&str], stdin: &str) -> Vec<String> {
    let mut args = vec!["find", file, "CAG"];
    args.extend(regions.iter().flat_map(|region| ["-r", region]));
    rows(&stdout_of(&args, stdin)).iter().map(|row| row[..2].join(" ")).collect()
}

fn saved(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn regions_are_the_same_with_and_without_an_index() {
    let folder = TempDir::new().unwrap();
    let indexed = saved(&folder, "a.fa", ALLELES);
    let index = "HLA-C*06:02\t7\t13\t7\t8\nHLA-C*06:02:01\t7\t37\t7\t8\nchr4\t7\t51\t7\t8\n";
    saved(&folder, "a.fa.fai", index);
    for file in ["-", &indexed] {
        let regions = ["chr4:2-9,000", "HLA-C*06:02:01", "HLA-C*06:02:01:3-5", "HLA-C*06:02:2-7"];
        assert_eq!(
            hits(file, &regions, ALLELES),
            ["chr4 4", "HLA-C*06:02:01 2", "HLA-C*06:02:01 2"]
        );
        let error = |region, code| error_of(&["find", file, "CAG", "-r", region], ALLELES, code);
        assert!(error("4:1-5", 1).contains("no record is named 4; the nearest name is chr4"));
        assert!(error("chr4:8-9", 1).contains("starts past the end"));
        assert!(error("chr4:5-2", 2).contains("the end is before the start"));
    }
    saved(&folder, "a.fa", &ALLELES.replace("TTCAGTT", "TTCAGT"));
    assert!(error_of(&["find", &indexed, "CAG", "-r", "chr4"], "", 1).contains("index is stale"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn both_records_of_one_name_can_be_picked() {
    let (folder, text) = (TempDir::new().unwrap(), ">x\nCAGT\n>x\nTCAG\n");
    let indexed = saved(&folder, "x.fa", text);
    saved(&folder, "x.fa.fai", "x\t4\t3\t4\t5\n");
    for file in ["-", &indexed] {
        assert_eq!(hits(file, &["x#2", "x"], text), ["x#2 1", "x 0"]);
    }
    let warning = error_of(&["find", "-", "CAG"], text, 0);
    assert!(warning.contains("warning: standard input, line 3: the name x is taken"), "{warning}");
}

#[test]
fn two_sequences_to_compare_are_picked_or_the_lack_is_explained() {
    let names = |args: &[&str]| {
        let table = stdout_of(&[&["align", "--format", "tsv", "-"], args].concat(), ALLELES);
        rows(&table)[0][..2].join(" ")
    };
    let apes = "data/mtdna_human_orangutan.fa";
    assert_eq!(names(&[]), "HLA-C*06:02 HLA-C*06:02:01");
    assert_eq!(names(&["-"]), names(&[]));
    assert_eq!(names(&[apes]), "HLA-C*06:02 MT_human");
    assert_eq!(names(&[apes, "-r", "chr4", "-r", "MT_orang:1-99"]), "chr4 MT_orang");
    assert!(error_of(&["align", "-"], ">a\nACGT", 1).contains("only one record"));
    assert!(
        error_of(&["align", "-", apes], ">p\nMQQL", 1).contains("p is protein but MT_human is DNA")
    );
    assert!(error_of(&["align", apes, "-r", "MT_human"], "", 2).contains("once for each side"));
}

#[test]
fn a_named_pipe_is_read_once() {
    let folder = TempDir::new().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_eq!(repscope::io::sniff(&pipe).unwrap(), repscope::io::FileKind::Sequences);
    std::thread::scope(|scope| {
        scope.spawn(|| fs::write(&pipe, "ttcag").unwrap());
        assert_eq!(hits(pipe.to_str().unwrap(), &["sequence"], ""), ["sequence 2"]);
    });
    assert_eq!(hits(&saved(&folder, "my clone.txt", "ttcag"), &[], ""), ["my_clone 2"]);
}

#[test]
fn a_broken_file_fails_even_after_the_records_that_are_wanted() {
    let broken = "@a\nCAGT\n+\nIIII\n@b\nCAGT\n+\nII\n";
    for args in [&["find", "-", "CAG"][..], &["find", "-", "CAG", "-r", "a"]] {
        assert!(error_of(args, broken, 1).contains("standard input, line 8"));
    }
    repscope(&["find", "missing.fa", "CAG"]).assert().code(1).stdout("");
}
