//! Where `-o` puts results, and what it leaves alone.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Output};

use crate::common::{data, error_of, stdout_of};
use tempfile::TempDir;

const INPUT: &str = ">a\nTCAG\n";
const TABLE: &str = "#record\tstart\tend\tstrand\na\t1\t4\t+\n";

fn find_to(path: &Path) -> [&str; 5] {
    ["find", "-", "CAG", "-o", path.to_str().unwrap()]
}

/// Runs a script in `folder`, with the binary as `$0` and a genome as `$1`.
fn shell(folder: &TempDir, script: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_repscope")]).current_dir(folder);
    shell.arg(data("human_beta_globin_U01317.fa")).output().unwrap()
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    let folder = TempDir::new().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    symlink("file", &link).unwrap();
    for _ in 0..2 {
        stdout_of(&find_to(&link), INPUT);
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), TABLE);
    }
    fs::set_permissions(&file, Permissions::from_mode(0o604)).unwrap();
    stdout_of(&find_to(&link), INPUT);
    assert_eq!(mode(&file), 0o604);
    shell(&folder, "umask 027; $0 find $1 CAG -o new");
    assert_eq!(mode(&folder.path().join("new")), 0o640);
}

#[test]
fn pipes_and_open_descriptors_are_written_directly() {
    assert_eq!(stdout_of(&find_to(Path::new("-")), INPUT), TABLE);
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.fa"), INPUT).unwrap();
    let piped = shell(&folder, "mkfifo p; $0 find a.fa CAG -o p & cat p; wait; test -p p");
    assert!(piped.status.success() && piped.stdout == TABLE.as_bytes());
    let logged = shell(&folder, "echo old >log; $0 find a.fa CAG -o /dev/fd/1 >>log; cat log");
    assert_eq!(logged.stdout, format!("old\n{TABLE}").as_bytes());
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("out");
    fs::write(&file, "old").unwrap();
    error_of(&find_to(&file), ">a\nTCAG\n>b\n???", 1);
    // A limit on the size of files fails a write just as a full disk does.
    let full = shell(&folder, "trap '' XFSZ; ulimit -f 1; $0 find $1 CAG -o out");
    assert_eq!(full.status.code(), Some(1));
    assert!(full.stderr.starts_with(b"repscope: out: "));
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_work() {
    let folder = TempDir::new().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("missing/out")] {
        assert!(error_of(&find_to(&path), ">a\nTCAG\n>b\n???", 1).contains("cannot write"));
    }
}
