//! The manual is true: its commands run, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::stdout_of;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files_under(&Path::new(ROOT).join("docs"))
        .into_iter()
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The name by which a link reaches a heading, as `dist-tree-and-rf` does `## dist, tree and rf`.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&it| it.is_alphanumeric() || it == '-').collect()
}

/// The language and text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

/// A folder that holds `data/`, as the project's root does.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(Path::new(ROOT).join("data"), folder.path().join("data")).unwrap();
    folder
}

/// Runs a script that must succeed, with `repscope` on the path, and gives what it prints.
fn run(script: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_repscope")).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    let mut bash = Command::new("bash");
    let output = bash
        .args(["-eo", "pipefail", "-c", script])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn commands() -> Vec<String> {
    let help = stdout_of(&["--help"], "");
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(str::to_owned).collect()
}

/// A block fenced as `sh` is run. If one fenced as `output` follows, each of its lines is printed.
#[test]
fn the_commands_in_the_docs_run_and_print_what_is_shown() {
    let mut scripts = 0;
    for (path, page) in pages() {
        let (folder, blocks) = (workplace(), blocks(&page));
        for (index, (_, script)) in blocks.iter().enumerate().filter(|(_, block)| block.0 == "sh") {
            let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
            let printed: Vec<_> = run(script, folder.path()).lines().map(words).collect();
            let shown =
                blocks.get(index + 1).filter(|next| next.0 == "output").map_or("", |next| next.1);
            for line in shown.lines().map(words).filter(|line| line != "...") {
                assert!(
                    printed.contains(&line),
                    "{}: {script} does not print\n{line}\nbut\n{printed:#?}",
                    path.display()
                );
            }
            scripts += 1;
        }
    }
    assert!(scripts >= 10);
}

#[test]
fn every_command_has_an_example_that_runs_and_a_place_in_the_docs() {
    let (commands, overview) =
        (commands(), fs::read_to_string(Path::new(ROOT).join("docs/commands.md")).unwrap());
    assert!(commands.len() >= 16);
    for command in commands {
        let help = stdout_of(&[&command, "--help"], "");
        let (_, example) =
            help.split_once("Example:\n").unwrap_or_else(|| panic!("{command} has no example"));
        assert!(example.contains(&format!("repscope {command}")));
        run(example, workplace().path());
        assert!(overview.contains(&format!("`{command}")), "{command}");
    }
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|it| anchor(it) == heading), "{}: {link}", path.display());
            }
        }
    }
}

#[test]
fn completions_and_man_pages_cover_every_command() {
    let folder = workplace();
    run(
        "repscope completions bash > bash; source ./bash; complete -p repscope; repscope man --into man1",
        folder.path(),
    );
    let (zsh, man) = (stdout_of(&["completions", "zsh"], ""), stdout_of(&["man"], ""));
    for command in commands() {
        assert!(zsh.contains(&command) && man.contains(&command), "{command}");
        assert!(folder.path().join(format!("man1/repscope-{command}.1")).exists());
    }
}
