//! The real binary on a pseudo-terminal.

mod alleles;
mod pty;

use std::time::Duration;

use pty::{Pty, command};
use rustix::process::{Pid, Signal, kill_process};

const REPSCOPE: &str = env!("CARGO_BIN_EXE_repscope");
const DEMO: &str = "CAG × 22 pure · polyQ 23";
const SILENCE: Duration = Duration::from_millis(400);

fn shell(script: &str) -> Pty {
    Pty::start(command(&[&"bash", &"-c", &script, &REPSCOPE]), 80, 24)
}

/// The demo, once everything on its screen has been computed.
fn demo() -> Pty {
    let mut pty = Pty::start(command(&[&REPSCOPE]), 80, 24);
    pty.wait_for(DEMO).wait_for("no families").wait_for("+8 × CAG").wait_for(" steps");
    pty.wait_until(|pty| !pty.screen().contents().contains("Esc stops")).drain(SILENCE);
    pty
}

#[test]
fn open_step_quit_and_reopen() {
    let mut pty = shell("$0 data/human_disease_loci_GRCh37_1kb_flanks.fa");
    pty.wait_for("SBMA_AR  1,002 of").send(":1,010\r").wait_for(DEMO);
    assert!(!pty.is_restored());
    pty.send("?\x1b1]]").wait_for("step 2/").send("q");
    assert!(pty.wait_for_exit().success() && pty.is_restored());
    let line = pty.screen().contents().trim().to_owned();
    assert_eq!(line, "repscope data/human_disease_loci_GRCh37_1kb_flanks.fa -r SBMA_AR:1010");
    shell(&line.replacen("repscope", "$0", 1)).wait_for("SBMA_AR  1,010 of");
}

#[test]
fn a_sample_opens_on_its_loci_and_its_flags_are_kept_for_the_next_time() {
    let line = "data/HG002_disease_loci.bam --ploidy 2 --karyotype XY --keep-duplicates";
    let mut pty = shell(&format!("$0 {line}"));
    pty.wait_for("10 normal").wait_for("CAG × 17/24").send("/HTT\r\r").wait_for("[2 Alleles]");
    pty.send("\x1b").wait_for("1 for /HTT").send("q");
    assert!(pty.wait_for_exit().success() && pty.is_restored());
    assert_eq!(pty.screen().contents().replace('\n', "").trim(), format!("repscope {line}"));
}

#[test]
fn piped_reads_are_genotyped_and_a_piped_table_opens() {
    let file = "data/human_disease_loci_GRCh37_1kb_flanks.fa";
    shell(&format!("cat {file} | $0 -")).wait_for(DEMO).send("5").wait_for("CAG × 22");
    for format in ["tsv", "json"] {
        shell(&format!("$0 genotype {file} --format {format} 2>&- | $0 -"))
            .wait_for("Classes as saved")
            .wait_for("CAG × 22");
    }
}

#[test]
fn the_demo_leaves_no_file_behind() {
    for signal in [Signal::TERM, Signal::HUP] {
        let folder = tempfile::tempdir().unwrap();
        let mut demo = command(&[&REPSCOPE]);
        demo.env("TMPDIR", folder.path());
        let mut pty = Pty::start(demo, 80, 24);
        pty.wait_for(DEMO).send("5").wait_for("10 normal");
        kill_process(Pid::from_raw(pty.pid()).unwrap(), signal).unwrap();
        pty.wait_for_exit();
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal() {
    for signal in [None, Some(Signal::TERM), Some(Signal::INT), Some(Signal::HUP)] {
        let mut pty = demo();
        match signal {
            Some(signal) => kill_process(Pid::from_raw(pty.pid()).unwrap(), signal).unwrap(),
            None => _ = pty.send(":\x03"),
        }
        assert_eq!(pty.wait_for_exit().success(), signal.is_none());
        assert!(pty.is_restored(), "{signal:?}");
    }
}

#[test]
fn a_broken_file_gives_its_line_and_exit_1() {
    let mut pty = shell(r"printf '@a\nACGT\n+\nIIII\n@b\nACGT\nIIII\n' | $0 -");
    assert_eq!(pty.wait_for_exit().exit_code(), 1);
    assert!(pty.is_restored() && pty.screen().contents().contains("standard input, line"));
}

#[test]
fn standard_input_and_named_pipes_open() {
    shell("cat data/polyQ_proteins.fa | $0 -").wait_for("P42858").wait_for("Q × 21 pure");
    shell("$0 <(gzip < data/polyQ_proteins.fa) -r TBP").wait_for("P20226");
}

#[test]
fn the_first_record_shows_while_a_pipe_stalls() {
    let mut pty = shell("(cat data/mammals20_mt_cds.fa; exec sleep 600 2>&-) | { $0 -; kill 0; }");
    pty.wait_for(" human  ").wait_for("loading").send("\x1b").wait_for("stopped");
}

#[test]
fn a_dropped_link_ends_it_even_if_sighup_is_ignored() {
    let mut pty = shell("trap '' HUP; $0; exit 7");
    assert_eq!(pty.wait_for(DEMO).hang_up().wait_for_exit().exit_code(), 7);
}

#[test]
fn idle_it_writes_nothing_and_no_thread_wakes() {
    let mut pty = demo();
    let wakings = |pid: i32| -> Vec<String> {
        let threads =
            std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
        let status =
            threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("status")).ok());
        status
            .filter_map(|text| Some(text[text.find("voluntary_ctxt_switches")?..].to_owned()))
            .collect()
    };
    // On a busy machine the last job's thread may still be ending, so any quiet spell will do.
    let is_at_rest = |_| {
        let before = (pty.output.len(), wakings(pty.pid()));
        (pty.drain(SILENCE).output.len(), wakings(pty.pid())) == before
    };
    assert!((0..10).any(is_at_rest));
    let before = pty.output.len();
    pty.send(&"\x1b[<35;10;10M\x1b[<35;11;10M".repeat(20));
    assert_eq!(pty.drain(SILENCE).output.len(), before, "mouse motion");
}

#[test]
fn a_move_by_one_base_sends_under_a_kilobyte_and_held_keys_share_frames() {
    let mut pty = demo();
    let before = pty.output.len();
    let one = pty.send("l").wait_for("1,003 of").drain(SILENCE).output.len() - before;
    assert!(one < 1000, "{one} bytes");
    let before = pty.output.len();
    let held =
        pty.send(&"lh".repeat(900)).send("l").wait_for("1,004 of").drain(SILENCE).output.len()
            - before;
    assert!(held < 900 * one, "{held} bytes");
}

#[test]
fn ctrl_z_suspends_and_fg_resumes() {
    let mut shell = command(&[&"bash", &"--norc", &"--noediting", &"-i"]);
    shell.env("HISTFILE", "");
    let mut pty = Pty::start(shell, 80, 24);
    pty.send(&format!("'{REPSCOPE}'\n")).wait_for(DEMO).send("\x1a").wait_for("Stopped");
    assert!(pty.is_restored());
    pty.send("fg\n")
        .wait_for(DEMO)
        .send("]")
        .wait_for("step 1/")
        .send("q")
        .wait_for("repscope -r SBMA_AR:1002");
}

#[test]
fn it_survives_any_size() {
    let mut pty = demo();
    pty.resize(30, 5).wait_for("needs 40 columns");
    pty.resize(0, 0).send("]").drain(SILENCE).resize(1, 1).drain(SILENCE);
    pty.resize(80, 24).wait_for("step 1/");
}

#[test]
fn colours_and_glyphs_follow_the_environment() {
    let drawn = |environment: &str| {
        let mut pty = shell(&format!("{environment} $0"));
        String::from_utf8_lossy(&pty.wait_for("polyQ 23").output).into_owned()
    };
    let (full, basic, plain) =
        (drawn("COLORTERM=truecolor"), drawn("TERM=xterm LC_ALL=C"), drawn("NO_COLOR=1"));
    assert!(full.contains("38;5;") && !full.contains("8;2;"));
    assert!(basic.contains("\x1b[94") && !basic.contains("8;5;") && basic.is_ascii());
    assert!(!plain.contains("8;5;") && !plain.contains("\x1b[94") && plain.contains("\x1b[7m"));
}

#[test]
fn y_copies_through_osc_52_also_inside_tmux() {
    let sent = |pty: &Pty, code: &str| String::from_utf8_lossy(&pty.output).contains(code);
    demo().send("vlly").wait_until(|pty| sent(pty, "\x1b]52;c;Q0FH"));
    // With no tmux on the path, only the codes are sent.
    let mut pty = shell("TMUX=inside PATH= $0");
    pty.wait_for(DEMO).send("vlly").wait_until(|pty| sent(pty, "\x1bPtmux;\x1b\x1b]52;c;Q0FH"));
}

#[test]
fn without_a_terminal_it_points_to_the_commands() {
    assert!(
        crate::common::error_of(&["data/polyQ_proteins.fa"], "", 1)
            .contains("repscope tandem FILE")
    );
    assert!(crate::common::error_of(&["missing.fa"], "", 1).contains("missing.fa: No such file"));
    assert!(crate::common::error_of(&["data"], "", 1).contains("directory"));
    assert!(
        crate::common::error_of(&["tandme", "x.fa"], "", 2)
            .contains("did you mean `repscope tandem`")
    );
}
