//! Satellite arrays: their higher-order repeats, and their alignment on several threads.

use crate::common::{random_dna, rows, stdout_of};
use fastrand::Rng;
use repscope::Progress;
use repscope::repeats::tandem::{Params, Repeat, find};
use repscope::seq::{Alphabet, Span};

/// `letters` with so many in a thousand changed: one in ten of those by an indel.
fn changed(rng: &mut Rng, letters: &[u8], per_mille: usize) -> Vec<u8> {
    let change = |&base: &u8| match (rng.usize(..1000) < per_mille).then(|| rng.usize(..20)) {
        None => vec![base],
        Some(0) => vec![],
        Some(1) => vec![base, b"ACGT"[rng.usize(..4)]],
        Some(_) => {
            b"ACGT".iter().filter(|&&b| b != base).skip(rng.usize(..3)).take(1).copied().collect()
        }
    };
    letters.iter().flat_map(change).collect()
}

fn copies(rng: &mut Rng, unit: &[u8], count: usize, per_mille: usize) -> Vec<Vec<u8>> {
    (0..count).map(|_| changed(rng, unit, per_mille)).collect()
}

/// The repeats of `parts` between two stretches of random DNA, and where each part lies.
fn found(rng: &mut Rng, parts: &[Vec<u8>]) -> (Vec<Repeat>, Vec<Span>) {
    let (mut letters, mut spans) = (random_dna(rng, 1000), Vec::new());
    for part in parts {
        spans.push(Span::new(0, part.len()).shifted(letters.len()));
        letters.extend(part);
    }
    letters.extend(random_dna(rng, 1000));
    let params = Params { min_period: 20, max_period: 2000, ..Params::default() };
    let mut repeats = find(&letters, Alphabet::Dna, &params, &Progress::default()).unwrap();
    for repeat in &repeats {
        let spelled = repeat.blocks.iter().flat_map(|b| letters[b.unit().range()].repeat(b.copies));
        assert!(spelled.eq(letters[repeat.span.range()].iter().copied()));
    }
    repeats.retain(|repeat| repeat.span.len() > 500);
    (repeats, spans)
}

fn listed(repeats: &[Repeat]) -> Vec<(usize, Span)> {
    repeats.iter().map(|repeat| (repeat.period(), repeat.span)).collect()
}

/// The row whose period is within 2 of `period`, and whose ends are within two periods of `span`'s.
#[track_caller]
fn row(repeats: &[Repeat], period: usize, span: Span) -> &Repeat {
    let fits = |repeat: &&Repeat| {
        repeat.period().abs_diff(period) <= 2
            && repeat.span.start.abs_diff(span.start).max(repeat.span.end.abs_diff(span.end))
                < 2 * period
    };
    let row = repeats.iter().find(fits);
    row.unwrap_or_else(|| panic!("no {period} at {span:?} in {:?}", listed(repeats)))
}

#[test]
fn the_made_up_centromere_has_its_monomer_and_both_units() {
    let table = stdout_of(&["tandem", "tests/data/satellite.fa.gz", "--max-period", "2000"], "");
    let long = rows(&table).into_iter().map(|row| (row[3], row[4].parse::<f64>().unwrap().round()));
    let long: Vec<_> = long.filter(|row| row.1 > 10.0).collect();
    assert_eq!(long[1..], [("1368", 130.0), ("855", 80.0)]);
    assert_eq!(long[0].0, "171");
}

#[test]
fn a_group_of_monomers_is_found_at_any_order_and_age() {
    let rng = &mut Rng::with_seed(1);
    for (length, order) in [(171, 2), (171, 6), (171, 11), (68, 20), (340, 3), (42, 7)] {
        for (among, between) in [(40, 0), (40, 10), (100, 30), (170, 5), (260, 10)] {
            let monomer = random_dna(rng, length);
            let unit = copies(rng, &monomer, order, among).concat();
            let [before, after] = [(); 2].map(|()| copies(rng, &monomer, 30, among).concat());
            let array = copies(rng, &unit, 20, between).concat();
            let (repeats, spans) = found(rng, &[before, array, after]);
            let purity = row(&repeats, unit.len(), spans[1]).purity;
            assert!(purity > 0.97 - between as f64 / 1000.0, "{purity}");
        }
    }
}

#[test]
fn monomers_in_no_order_give_one_row() {
    let rng = &mut Rng::with_seed(2);
    for (length, among) in [(171, 0), (171, 5), (171, 50), (171, 140), (30, 20), (30, 100)] {
        let monomer = random_dna(rng, length);
        let mut monomers = copies(rng, &monomer, 600, among);
        // A run of one variant is alike at every distance, and most simply at that of one monomer.
        let variant = monomers[200].clone();
        monomers[200..300].fill(variant);
        let repeats = found(rng, &[monomers.concat()]).0;
        assert!(repeats.iter().all(|it| it.period() < 3 * length / 2), "{:?}", listed(&repeats));
    }
}

#[test]
fn two_units_of_one_order_get_a_row_each_beside_that_of_the_monomer() {
    let rng = &mut Rng::with_seed(3);
    let monomer = random_dna(rng, 171);
    let units = [(); 2].map(|()| copies(rng, &monomer, 7, 120).concat());
    let arrays = [0, 1].map(|index| copies(rng, &units[index], 25, 10).concat());
    let (repeats, spans) = found(rng, &arrays);
    assert_eq!(repeats.len(), 3, "{:?}", listed(&repeats));
    row(&repeats, 171, Span::new(spans[0].start, spans[1].end));
    for (unit, span) in units.iter().zip(spans) {
        assert!(row(&repeats, unit.len(), span).purity > 0.98);
    }
}

#[test]
fn copies_that_lost_or_gained_monomers_stay_in_their_row() {
    let rng = &mut Rng::with_seed(4);
    let monomer = random_dna(rng, 171);
    let group = copies(rng, &monomer, 8, 120);
    let copy = |index: usize| match index % 10 {
        3 => [&group[..2], &group[4..]].concat().concat(),
        7 => [&group[..6], &group[5..]].concat().concat(),
        _ => group.concat(),
    };
    let array: Vec<_> = (0..80).flat_map(|index| changed(rng, &copy(index), 5)).collect();
    let (repeats, spans) = found(rng, &[array]);
    let row = row(&repeats, group.concat().len(), spans[0]);
    assert!((row.copies - 80.0).abs() < 0.5 && row.purity > 0.94, "{} {}", row.copies, row.purity);
}

#[test]
fn an_array_of_many_blocks_is_one_row_on_any_number_of_threads() {
    let rng = &mut Rng::with_seed(5);
    for length in [5, 171] {
        let (monomer, count) = (random_dna(rng, length), 400_000 / length);
        let array = copies(rng, &monomer, count, 80).concat();
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| find(&array, Alphabet::Dna, &Params::default(), &Progress::default()))
        };
        let repeats = on(1).unwrap();
        assert!(repeats == on(3).unwrap());
        assert_eq!(repeats.len(), 1, "{:?}", listed(&repeats));
        assert!((repeats[0].copies / count as f64 - 1.0).abs() < 0.002, "{}", repeats[0].copies);
        assert!((repeats[0].purity - 0.92).abs() < 0.003, "{}", repeats[0].purity);
    }
}
