//! Random keys, clicks, commands and sizes, with jobs finishing at any moment in between.

use crossterm::event::MouseButton::Left;

use super::*;
use crate::tui::action::ViewKind;
use crate::tui::keymap;

const COMMANDS: &[&str] = &[
    "1",
    "40-90",
    "18446744073709551615",
    "select 3-30",
    "select 1",
    "mark",
    "unmark",
    "repeats",
    "set",
    "set k 0",
    "set k 1000000000",
    "set l 1",
    "set l 1000000000 min-rep 1000000000",
    "set source on",
    "set kmer 1",
    "set word 1000000000",
    "set L 20 d 1",
    "set across on",
    "set across off",
    "set min-run 4",
    "set last-period 2",
    "set exact on",
    "set circular on",
    "locus AR",
    "locus FMR1",
    "flanks AC,GT CAG",
    "b",
    "é",
];

fn random_events(rng: &mut fastrand::Rng, view: ViewKind) -> Vec<Event> {
    let typed =
        |opener: &str, text: &str| vec![key(opener), Event::Paste(text.to_owned()), key("Enter")];
    let kinds = [
        MouseEventKind::Down(Left),
        MouseEventKind::Drag(Left),
        MouseEventKind::Up(Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollRight,
    ];
    match rng.usize(..40) {
        0 => vec![Event::Resize(rng.u16(..45), rng.u16(..16))],
        1 | 2 => vec![Event::Resize(rng.u16(40..150), rng.u16(14..45))],
        3..9 => vec![mouse(rng.choice(kinds).unwrap(), rng.u16(..90), rng.u16(..26))],
        9..12 => typed(":", rng.choice(COMMANDS).unwrap()),
        12 => typed("/", rng.choice(["CAG", "N", "Q", "", "?"]).unwrap()),
        13 => vec![key("Esc")],
        _ => {
            // Random text at `:` could name a file to write.
            let names: Vec<_> =
                keymap::keys(view).map(|key| key.0).filter(|&name| name != ":").collect();
            vec![key(rng.choice(names).unwrap())]
        }
    }
}

#[test]
fn no_input_makes_a_view_panic_or_a_job_fail_by_itself() {
    let unit = random_dna(7, 90);
    let odd = format!(
        ">a\nA\n>b\n{unit}{}{}{unit}\n>empty\n>n\nNNNNNNNN\n>p\nMQQQQQQQQPPLX\n>名前\n{}\n>c\n{}\n",
        &unit[3..],
        unit.replace("AC", "AGGC"),
        "CA".repeat(200),
        random_dna(8, 300),
    );
    let rounds = std::env::var("REPSCOPE_TEST_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut explorer = match seed % 4 {
            0 => Explorer::open(&["HHV7_telomeric_L46634.fa"]),
            1 => Explorer::of_fasta(&views::reads()),
            2 if seed % 8 == 2 => Explorer::open(&["HG002_disease_loci.bam"; 2]),
            _ => Explorer::of_fasta(&odd),
        };
        for _ in 0..400 {
            for event in random_events(&mut rng, explorer.app.view) {
                match rng.usize(..3) {
                    0 => _ = explorer.app.handle(event),
                    _ => _ = explorer.send(event),
                }
                let frame = explorer.app.frame();
                let text: String = frame.content.iter().map(|cell| cell.symbol()).collect();
                assert!(!text.contains("internal error"), "seed {seed}:\n{}", explorer.screen());
            }
        }
    }
}

/// Every reader that the explorer has beside those of sequences, through the screen that shows it.
#[test]
fn no_mutated_table_matrix_tree_or_annotation_makes_it_panic() {
    let fasta = format!(">x\nTT{}TT\n>y\nACGTTGCA\n>z\nACGGTGCA\n", "CAG".repeat(9));
    let table = "#record\tstart\tend\tperiod\tcopies\tmotif\tcanonical\tpurity\tlongest_pure\tstructure\n\
                 x\t2\t29\t3\t9.0\tCAG\tAGC\t1.000\t9\t(CAG)8 CAG\n";
    let gff = "x\t.\tCDS\t3\t29\t.\t-\t2\tName=q\n";
    let files = [table, gff, "3\nx 0 1 4\ny 1 0 3\nz 4 3 0\n", "(x:1,(y:0.5,z:2)0.9:1);"];
    let pieces =
        ["", "0", "-", "9", "99999999999999999999", "1e308", "NaN", "\t", "\n", "(", ")", " ", "é"];
    let mut rng = fastrand::Rng::with_seed(7);
    for round in 0..240 {
        let mut file = files[round % files.len()].to_owned();
        let at = rng.usize(file.find("structure").unwrap_or(0)..file.len());
        file.replace_range(at..at + rng.usize(..2), rng.choice(pieces).unwrap());
        let mut explorer = Explorer::of_files(&[("a.fa", &fasta), ("b", &file)], None);
        for keys in ["1 w t", "s", "o", "Esc 4"] {
            explorer.press(keys).lacks("internal error");
        }
    }
}
