//! The identity map, on copies that were planted.

use crate::common::{error_of, random_dna, rows, stdout_of};
use fastrand::Rng;
use repscope::seq::{Span, reverse_complement};

#[derive(Debug)]
struct Row {
    a: Span,
    b: Span,
    identity: f64,
    is_inverted: bool,
    aligned: f64,
}

fn fasta(records: &[&[u8]]) -> Vec<u8> {
    let record =
        |(n, letters): (usize, &&[u8])| [format!(">s{n}\n").as_bytes(), letters, b"\n"].concat();
    records.iter().enumerate().flat_map(record).collect()
}

fn map(records: &[&[u8]], flags: &str) -> Vec<Row> {
    let args: Vec<_> = ["dotplot", "-"].into_iter().chain(flags.split_whitespace()).collect();
    let row = |cells: Vec<&str>| {
        let span =
            |at: usize| Span::new(cells[at].parse().unwrap(), cells[at + 1].parse().unwrap());
        let (identity, aligned) = (cells[6].parse().unwrap(), cells[8].parse().unwrap());
        Row { a: span(1), b: span(4), identity, is_inverted: cells[7] == "-", aligned }
    };
    rows(&stdout_of(&args, fasta(records))).into_iter().map(row).collect()
}

/// A copy with one edit in each stretch of 1/(1 - identity) letters or so, a tenth of them indels.
/// They fall at random within every hundred letters, so that each window has the whole's identity.
fn diverged(letters: &[u8], identity: f64, rng: &mut Rng) -> Vec<u8> {
    let mut copy = Vec::new();
    for hundred in letters.chunks(100) {
        let edits = ((1.0 - identity) * hundred.len() as f64).round() as usize;
        let places = rng.choose_multiple(0..hundred.len(), edits);
        for (at, &letter) in hundred.iter().enumerate() {
            let other = *rng
                .choice(b"ACGT".iter().filter(|&&it| it != letter).collect::<Vec<_>>())
                .unwrap();
            match places.contains(&at).then(|| rng.u8(..20)) {
                None => copy.push(letter),
                Some(0) => {}
                Some(1) => copy.extend([letter, other]),
                Some(_) => copy.push(other),
            }
        }
    }
    copy
}

#[test]
fn planted_copies_are_right_within_three_points_on_both_strands_and_nothing_else_shows() {
    let mut rng = Rng::with_seed(1);
    for window in [300, 1000, 2500, 20_000] {
        let source = random_dna(&mut rng, 5 * window);
        let (mut letters, mut copies) = (random_dna(&mut rng, window / 3), Vec::new());
        for (identity, is_inverted) in
            [0.85, 0.9, 0.95, 1.0].into_iter().flat_map(|it| [(it, false), (it, true)])
        {
            let copy = diverged(&source, identity, &mut rng);
            copies.push((Span::new(0, copy.len()).shifted(letters.len()), identity, is_inverted));
            letters.extend(if is_inverted { reverse_complement(&copy) } else { copy });
            let spacer = rng.usize(2 * window..3 * window);
            letters.extend(random_dna(&mut rng, spacer));
        }
        let found = map(&[&source, &letters], &format!("--window {window}"));
        for row in &found {
            let &(_, identity, is_inverted) =
                copies.iter().find(|it| it.0.overlaps(row.b)).unwrap();
            assert!((row.identity - identity).abs() <= 0.03, "{identity}: {row:?}");
            assert_eq!(row.is_inverted, is_inverted);
        }
        for (copy, ..) in &copies {
            let has = |n: usize| {
                found.iter().any(|row| row.a.start == n * window && copy.overlaps(row.b))
            };
            assert!((0..5).all(has), "window {window}: {copy:?}");
        }
    }
}

#[test]
fn a_sequence_against_itself_has_each_pair_once_whatever_the_threads() {
    let mut rng = Rng::with_seed(2);
    let (copy, spacer) = (random_dna(&mut rng, 1000), random_dna(&mut rng, 1000));
    let letters =
        [&copy[..], &spacer, &[b'N'; 2000], &reverse_complement(&copy), &spacer[..10]].concat();
    let table = |threads| {
        stdout_of(&["dotplot", "-", "--window", "1000", "--threads", threads], fasta(&[&letters]))
    };
    let expected = "#a a_start a_end b b_start b_end identity strand aligned
s0 0 1000 s0 0 1000 1.0000 + 1.00
s0 0 1000 s0 4000 5000 1.0000 - 1.00
s0 1000 2000 s0 1000 2000 1.0000 + 1.00
s0 4000 5000 s0 4000 5000 1.0000 + 1.00
s0 5000 5010 s0 5000 5010 1.0000 + 1.00
";
    assert_eq!(table("1").replace('\t', " "), expected);
    assert_eq!(table("3"), table("1"));
}

#[test]
fn the_layers_of_a_satellite_differ_and_a_short_motif_is_seen() {
    let mut rng = Rng::with_seed(3);
    let monomer = random_dna(&mut rng, 171);
    let unit: Vec<_> = (0..8).flat_map(|_| diverged(&monomer, 0.85, &mut rng)).collect();
    let mut layer = |identity| (0..15).flat_map(|_| diverged(&unit, identity, &mut rng)).collect();
    let layers: [Vec<u8>; 2] = [layer(0.97), layer(1.0)];
    let found = map(&[&layers.concat()], "--window 4104");
    assert_eq!(found.iter().filter(|row| row.b.len() > 4000).count(), 55);
    for row in found.iter().filter(|row| row.a != row.b) {
        let old = [row.a, row.b].iter().filter(|span| span.start < 20_000).count();
        assert!((row.identity - (1.0 - 0.03 * old as f64)).abs() < 0.01, "{row:?}");
    }
    for motif in ["A", "CA", "CAG", "GGAAT"] {
        let found = map(&[&motif.repeat(6000).as_bytes()[..6000]], "--window 2000");
        assert!(
            found.len() == 6 && found.iter().all(|row| row.identity > 0.99),
            "{motif}: {found:?}"
        );
    }
}

#[test]
fn a_short_exact_copy_is_not_taken_for_a_long_diverged_one() {
    let mut rng = Rng::with_seed(4);
    let (a, mut b) = (random_dna(&mut rng, 10_000), random_dna(&mut rng, 10_000));
    b[2500..3500].copy_from_slice(&a[6000..7000]);
    assert!(map(&[&a, &b], "--window 10000").is_empty());
    let found = map(&[&a, &b], "--window 10000 --min-aligned 0.05");
    assert!(found[0].identity > 0.99 && found[0].aligned == 0.1, "{found:?}");
}

#[test]
fn the_least_identity_regions_and_proteins_are_honoured() {
    let mut rng = Rng::with_seed(5);
    let a = random_dna(&mut rng, 3000);
    let b = diverged(&a, 0.9, &mut rng);
    assert!(map(&[&a, &b], "--window 1000 --min-identity 0.95").is_empty());
    let found = map(&[&a, &b], "--window 1000 -r s0:1001-2000 -r s1:1001-2000");
    assert_eq!((found[0].a.start, found[0].b.end, found.len()), (1000, 2000, 1));
    assert_eq!(map(&[&a, &b], "--window 1000 -r s1:1-2000").len(), 2);
    let domain: Vec<_> = (0..100).map(|_| b"ACDEFGHIKLMNPQRSTVWY"[rng.usize(..20)]).collect();
    assert_eq!(map(&[&domain.repeat(3)], "").len(), 6);
}

#[test]
fn bad_flags_are_explained_and_odd_input_breaks_nothing() {
    let error =
        |flags: &[&str], code| error_of(&[&["dotplot", "-"], flags].concat(), ">x\nACGT\n", code);
    assert!(error(&["--min-identity", "85"], 2).contains("from 0 to 1"));
    assert!(error(&["--window", "0"], 2).contains("50"));
    assert!(error(&["--svg", "-"], 2).contains("one place"));
    assert!(error(&["--svg", "/no/such/folder/a.svg"], 1).contains("/no/such/folder/a.svg"));
    for input in [">x\n", ">x\nA\n", ">x\nNNNN\n>y\n"] {
        stdout_of(&["dotplot", "-", "--window", "4000000000", "--svg", "/dev/null"], input);
    }
}
