//! Aligned units.

mod ancestry;

use ancestry::{Model, share_in_place, tracts};
use repscope::repeats::units::{AlignedUnits, MAX_UNITS, RARE, align};
use repscope::{Error, Progress};

fn aligned(tracts: &[impl AsRef<[u8]>], motif: &[u8]) -> AlignedUnits {
    align(tracts, motif, &Progress::default()).unwrap()
}

/// Aligns rows in which a digit stands for a unit, and gives them back in order, with gaps.
fn rows(rows: &[&str]) -> Vec<String> {
    let motif = b"GATTACAGCTCA";
    let unit = |digit: u8| {
        let mut unit = motif.to_vec();
        let at = usize::from(digit - b'0') + 1;
        unit[at] = if unit[at] == b'G' { b'T' } else { b'G' };
        unit
    };
    let tracts: Vec<Vec<_>> = rows.iter().map(|row| row.bytes().flat_map(unit).collect()).collect();
    let (aligned, mut gapped) = (aligned(&tracts, motif), vec![String::new(); rows.len()]);
    for group in &aligned.groups {
        for &member in &group.members {
            let mut digits = rows[member].chars();
            let shown = |cell: &Option<_>| cell.and_then(|_| digits.next()).unwrap_or('-');
            gapped[member] = group.cells.iter().map(shown).collect();
        }
    }
    gapped
}

#[test]
fn a_change_in_copy_number_is_one_gap() {
    assert_eq!(
        rows(&["012345", "012312345", "0145", "012346"]),
        ["0123---45", "012312345", "01-----45", "0123---46"]
    );
    assert_eq!(rows(&["0001", "000001", "01", ""]), ["000--1", "000001", "0----1", "------"]);
}

#[test]
fn insertions_at_one_place_are_aligned_with_each_other() {
    let gapped = rows(&["0189", "0188", "1189", "0199", "2189", "01345689", "015689"]);
    assert_eq!(gapped[5..], ["01345689", "01--5689"]);
}

#[test]
fn units_stand_in_their_ancestors_column() {
    let plain = Model { motif_length: 30, kinds: 8, slips: 3, mutation: 0.0, is_tree: false };
    let models = [
        Model { mutation: 0.03, ..plain },
        Model { kinds: 4, slips: 2, ..plain },
        Model { motif_length: 12, kinds: 20, slips: 5, ..plain },
        Model { slips: 1, mutation: 0.005, is_tree: true, ..plain },
        plain,
    ];
    for (index, model) in models.iter().enumerate() {
        let shares = (0..20).map(|seed| {
            let (motif, alleles) = model.simulate(seed);
            share_in_place(&alleles, &aligned(&tracts(&alleles), &motif))
        });
        let share = shares.sum::<f64>() / 20.0;
        assert!(share >= 0.97, "model {index}: {share}");
    }
}

#[test]
fn any_tracts_come_back_whole_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let length = rng.usize(..7);
        let motif = crate::common::random_dna(&mut rng, length);
        let tract = |_| {
            let pure = motif.repeat(rng.usize(..12));
            if rng.bool() { pure } else { crate::common::damaged(pure, &mut rng) }
        };
        let mut tracts: Vec<_> = (0..8).map(tract).collect();
        tracts.iter_mut().for_each(|tract| tract.retain(u8::is_ascii_uppercase));
        let result = aligned(&tracts, &motif);
        let (gapped, mut members) = (result.gapped_letters(), 0);
        for (group, letters) in result.groups.iter().zip(&gapped) {
            assert_eq!((group.cells.len(), letters.len()), (result.columns(), gapped[0].len()));
            let bare: Vec<_> = letters.iter().copied().filter(|&letter| letter != b'-').collect();
            assert!(group.members.iter().all(|&member| tracts[member] == bare));
            members += group.members.len();
        }
        assert_eq!(members, tracts.len());
        let is_used = |column: usize| result.groups.iter().any(|it| it.cells[column].is_some());
        assert!((0..result.columns()).all(is_used));
        rng.shuffle(&mut tracts);
        assert_eq!(aligned(&tracts, &motif).gapped_letters(), gapped);
    }
}

#[test]
fn equal_rows_are_one_group_and_like_rows_stand_together() {
    let tracts = [9, 30, 10, 31, 9, 29, 11].map(|copies| "CAG".repeat(copies));
    let result = aligned(&tracts, b"CAG");
    let groups: Vec<_> = result.groups.iter().map(|it| (it.units(), it.members.len())).collect();
    assert_eq!(groups, [(9, 2), (10, 1), (11, 1), (29, 1), (30, 1), (31, 1)]);
}

#[test]
fn common_variants_have_marks_of_their_own_among_many_rare_ones() {
    let model = Model { motif_length: 60, kinds: 20, slips: 1, mutation: 0.02, is_tree: false };
    let (motif, alleles) = model.simulate(1);
    let variants = aligned(&tracts(&alleles), &motif).variants;
    assert!(variants.len() > 62);
    assert!(variants.iter().all(|variant| (variant.mark == RARE) == (variant.count == 1)));
}

#[test]
fn a_variant_is_named_by_its_changes_and_its_gap_stands_where_letters_are_missing() {
    let motif = "GATTACAGCTCA";
    let tracts = [motif.repeat(3), format!("{motif}GCTTACCTCA{motif}")];
    let result = aligned(&tracts, motif.as_bytes());
    let changes = result.variants[1].changes(motif.as_bytes(), &Progress::default()).unwrap();
    assert_eq!(changes, "A2C 7-8del");
    let gapped = format!("{motif}GCTTAC--CTCA{motif}").into_bytes();
    assert!(result.gapped_letters().contains(&gapped));
}

#[test]
fn too_much_is_refused_and_work_can_be_stopped() {
    let progress = Progress::default();
    let long = ["CAG".repeat(MAX_UNITS + 1)];
    assert!(matches!(align(&long, b"CAG", &progress), Err(Error::TooLarge(_))));
    progress.cancel();
    assert!(matches!(align(&["CAG"], b"CAG", &progress), Err(Error::Cancelled)));
}

const ALLELES: &str = ">x\nCAGCAGCATCAGCAA\n>y\nCAGCAGCAGCAGCATCAGCAA\n>z\nTTGCTGATGCTGCTG\n";

fn units(flags: &[&str]) -> String {
    let args = [&["units", "-", "--no-flanks", "--motif", "CAG"], flags].concat();
    crate::common::stdout_of(&args, ALLELES).replace('\t', " ")
}

#[test]
fn the_command_prints_rows_letters_and_a_key() {
    assert_eq!(
        units(&[]),
        "#record group copies units\nx 1 5 aa--cab\nz 1 5 aa--cab\ny 2 7 aaaacab\n"
    );
    assert!(units(&["--format", "fasta"]).contains(">z group=1\nCAGCAG------CATCAGCAA\n"));
    assert_eq!(
        units(&["--key"]),
        "#mark count unit changes\na 11 CAG .\nb 3 CAA G3A\nc 3 CAT G3T\n"
    );
}

#[test]
fn the_command_leaves_out_records_that_end_in_the_tract_and_needs_a_tract() {
    let mut rng = fastrand::Rng::with_seed(2);
    let [left, right] =
        [(); 2].map(|()| String::from_utf8(crate::common::random_dna(&mut rng, 60)).unwrap());
    let tract = "CAG".repeat(12);
    let run = crate::common::repscope(&[
        "units",
        "-",
        "--motif",
        "CAG",
        "--flanks",
        &format!("{left},{right}"),
    ])
    .write_stdin(format!(">whole\n{left}{tract}{right}\n>cut\n{left}{tract}\n"))
    .output()
    .unwrap();
    let [table, note] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(crate::common::rows(&table), [["whole", "1", "12", "aaaaaaaaaaaa"]]);
    assert!(note.contains("left out 1 record"), "{note}");
    assert!(crate::common::error_of(&["units", "-"], ALLELES, 2).contains("--locus"));
    crate::common::stdout_of(&["units", "-", "--locus", "HTT", "--svg", "/dev/null"], ">x\nACGT\n");
}
