//! RIME against brute force and on planted families.

use crate::common::{random_dna, records};
use fastrand::Rng;
use repscope::repeats::families::{Family, Kind, Member, Params, find, find_across_files};
use repscope::seq::{Alphabet, Span, Strand, reverse_complement};
use repscope::{Error, Progress};

fn params(length: usize, distance: usize, copies: usize) -> Params {
    Params { length, distance, copies, ..Params::default() }
}

/// The distance from `a` to each prefix of `b`, where N matches nothing.
fn prefix_distances(a: &[u8], b: &[u8]) -> Vec<usize> {
    let mut row: Vec<_> = (0..=b.len()).collect();
    for &x in a {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, &y) in b.iter().enumerate() {
            let paired = diagonal + usize::from(x != y || x == b'N');
            diagonal = row[j + 1];
            row[j + 1] = paired.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row
}

fn read(input: &[Vec<u8>], record: usize, span: Span, strand: Strand) -> Vec<u8> {
    let letters = &input[record][span.range()];
    if strand == Strand::Forward { letters.to_vec() } else { reverse_complement(letters) }
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.intersect(inner) == inner
}

/// The families, checked for everything that holds whatever the input.
fn checked(input: &[Vec<u8>], alphabet: Alphabet, params: &Params) -> Vec<Family> {
    let slices: Vec<_> = input.iter().map(Vec::as_slice).collect();
    let families = find(&slices, alphabet, params, &Progress::default()).unwrap().families;
    for family in &families {
        let core = |copy: &Member| read(input, copy.record, copy.core, copy.strand);
        let mut furthest = 0;
        for (at, a) in family.copies.iter().enumerate() {
            assert!(holds(a.span, a.core) && a.span.end <= input[a.record].len(), "{family:?}");
            assert!(a.core.len().abs_diff(params.length) <= params.distance, "{family:?}");
            assert!(a.strand == Strand::Forward || !params.forward_only);
            for b in &family.copies[..at] {
                assert!(a.record != b.record || !a.core.overlaps(b.core), "{family:?}");
                furthest = furthest.max(bio::alignment::distance::levenshtein(&core(a), &core(b)));
            }
        }
        assert_eq!(family.max_distance, furthest as usize);
        assert_eq!(family.kind == Kind::Strict, family.max_distance <= params.distance);
        let count = family.copies.chunk_by(|a, b| params.across && a.record == b.record).count();
        assert!(count >= params.copies, "{family:?}");
        let aligned = family.align(&slices, alphabet, &Progress::default()).unwrap();
        let rows: Vec<_> = aligned.rows().collect();
        assert!(!aligned.consensus.is_empty(), "{family:?}");
        for (row, copy) in rows.iter().zip(&family.copies) {
            let bases: Vec<_> = row.iter().copied().filter(|&base| base != b'-').collect();
            assert_eq!(bases, read(input, copy.record, copy.span, copy.strand));
            assert_eq!(row.len(), rows[0].len());
        }
    }
    families
}

fn is_reported(families: &[Family], record: usize, span: Span) -> bool {
    let mut copies = families.iter().flat_map(|family| &family.copies);
    copies.any(|copy| copy.record == record && holds(copy.span, span))
}

struct Word {
    record: usize,
    span: Span,
    letters: Vec<u8>,
}

fn are_apart(a: &Word, b: &Word, params: &Params) -> bool {
    a.record != b.record || !(params.across || a.span.overlaps(b.span))
}

/// Every word within d edits of `window`, by trying each start on each strand.
fn naive_mates(input: &[Vec<u8>], window: &Word, params: &Params) -> Vec<Word> {
    let strands = &[Strand::Forward, Strand::Reverse][..2 - usize::from(params.forward_only)];
    let mut mates = Vec::new();
    for (record, size) in input.iter().map(Vec::len).enumerate() {
        for &strand in strands {
            let text = read(input, record, Span::new(0, size), strand);
            for start in 0..size {
                let longest = &text[start..size.min(start + params.length + params.distance)];
                let distances = prefix_distances(&window.letters, longest);
                for length in (0..distances.len()).filter(|&n| distances[n] <= params.distance) {
                    let start =
                        if strand == Strand::Forward { start } else { size - start - length };
                    let span = Span::new(start, start + length);
                    mates.push(Word { record, span, letters: longest[..length].to_vec() });
                }
            }
        }
    }
    mates.retain(|mate| are_apart(mate, window, params));
    mates
}

fn has_clique(words: &[&Word], size: usize, params: &Params) -> bool {
    size == 0
        || words.iter().enumerate().any(|(at, a)| {
            let is_close = |b: &&Word| {
                are_apart(a, b, params)
                    && prefix_distances(&a.letters, &b.letters)[b.letters.len()] <= params.distance
            };
            size == 1
                || has_clique(
                    &words[..at].iter().copied().filter(is_close).collect::<Vec<_>>(),
                    size - 1,
                    params,
                )
        })
}

fn mutated(rng: &mut Rng, word: &[u8], edits: usize) -> Vec<u8> {
    let mut word = word.to_vec();
    for _ in 0..edits.min(word.len() - 1) {
        let (at, letter) = (rng.usize(..word.len()), b"ACGTACGTN"[rng.usize(..9)]);
        match rng.u8(..3) {
            0 => word[at] = letter,
            1 => word.insert(at, letter),
            _ => drop(word.remove(at)),
        }
    }
    word
}

/// A few short records with damaged copies of one word, which may be periodic, close together.
fn small_case(rng: &mut Rng) -> (Vec<Vec<u8>>, Params) {
    let length = rng.usize(6..28);
    let mut params = params(length, rng.usize(..=(length / 4).min(4)), rng.usize(2..=4));
    (params.across, params.forward_only) = (rng.u8(..4) == 0, rng.u8(..4) == 0);
    let period = if rng.u8(..4) == 0 { rng.usize(1..8) } else { 40 };
    let size = length + rng.usize(..6);
    let word: Vec<_> = random_dna(rng, period).into_iter().cycle().take(size).collect();
    let count = if params.across { params.copies + rng.usize(..2) } else { rng.usize(1..3) };
    let mut input = vec![Vec::new(); count];
    for copy in 0..params.copies + rng.usize(..2) {
        let (edits, gap) = (rng.usize(..=params.distance), rng.usize(..2) * rng.usize(..12));
        let letters = mutated(rng, &word, edits);
        let record = &mut input[copy % count];
        record.extend(if rng.u8(..3) == 0 { reverse_complement(&letters) } else { letters });
        record.extend(random_dna(rng, gap));
    }
    (input, params)
}

#[test]
fn no_window_of_a_repeat_is_lost_against_brute_force() {
    let cases = std::env::var("FAMILIES_CASES").map_or(400, |cases| cases.parse().unwrap());
    let (mut reported, mut left_out) = (0, 0);
    for seed in 0..cases {
        let (input, params) = small_case(&mut Rng::with_seed(seed));
        let families = checked(&input, Alphabet::Dna, &params);
        for (record, letters) in input.iter().enumerate() {
            for (start, letters) in letters.windows(params.length).enumerate() {
                let span = Span::new(start, start + params.length);
                if is_reported(&families, record, span) {
                    reported += 1;
                    continue;
                }
                left_out += 1;
                let window = Word { record, span, letters: letters.to_vec() };
                let mates = naive_mates(&input, &window, &params);
                let is_lost =
                    has_clique(&mates.iter().collect::<Vec<_>>(), params.copies - 1, &params);
                assert!(!is_lost, "seed {seed}: {params:?} loses {span:?} of record {record}");
            }
        }
    }
    assert!(reported > 1000 && left_out > 1000, "{reported} reported, {left_out} left out");
}

/// `word` with exactly `edits` edits of one kind, or of all three, spread to spoil the most
/// q-grams.
fn spoiled(word: &[u8], edits: usize, kind: usize) -> Vec<u8> {
    let mut copy = word.to_vec();
    for edit in (1..=edits).rev() {
        let at = edit * word.len() / (edits + 1);
        let other = *b"ACGT".iter().find(|base| !word[at - 1..=at + 1].contains(base)).unwrap();
        match if kind == 3 { edit % 3 } else { kind } {
            0 => copy[at] = other,
            1 => copy.insert(at, other),
            _ => drop(copy.remove(at)),
        }
    }
    copy
}

#[test]
fn planted_copies_with_exactly_d_edits_are_found_at_the_ends_and_inverted() {
    let mut rng = Rng::with_seed(2014);
    for (length, distance) in [(50, 0), (100, 7), (200, 20), (300, 45), (1500, 150)] {
        for case in 0..16 {
            let word = random_dna(&mut rng, length);
            let copy = spoiled(&word, distance, case % 4);
            let strand = if case & 4 == 0 { Strand::Forward } else { Strand::Reverse };
            let copy = if case & 4 == 0 { copy } else { reverse_complement(&copy) };
            let copies = 2 + case / 8;
            let mut record = word.clone();
            for _ in 1..copies {
                let gap = rng.usize(1500..2500);
                record.extend(random_dna(&mut rng, gap).iter().chain(&copy));
            }
            let last = Span::new(record.len() - copy.len(), record.len());
            let families = checked(&[record], Alphabet::Dna, &params(length, distance, copies));
            let is_planted = |family: &Family| {
                let (a, b) = (family.copies[0], family.copies[family.copies.len() - 1]);
                let is_placed = b.span.intersect(last).len() + distance >= last.len();
                holds(a.span, Span::new(0, length)) && is_placed && b.strand == strand
            };
            assert!(families.iter().any(is_planted), "L {length}, case {case}: {families:?}");
        }
    }
}

#[test]
fn edits_in_pairs_do_not_hide_a_copy_in_a_long_record() {
    let mut rng = Rng::with_seed(11);
    let mut record = random_dna(&mut rng, 400_000);
    let mut planted = Vec::new();
    for case in 0..60 {
        let window = Span::new(1000 * case, 1000 * case + 200);
        let mut copy = record[window.range()].to_vec();
        // Sixteen equal letters between two pairs of edits leave the fewest hits with a good
        // context.
        for at in (0..10).rev().map(|pair| 18 * pair + 12 + case % 5) {
            let others = [at, at + 1].map(|at| if copy[at] == b'A' { b'C' } else { b'A' });
            match case % 3 {
                0 => copy[at..at + 2].copy_from_slice(&others),
                1 => drop(copy.splice(at..at, others)),
                _ => drop(copy.drain(at..at + 2)),
            }
        }
        record.extend(copy.iter().chain(&random_dna(&mut rng, 300)));
        planted.push(window);
    }
    let families = checked(&[record], Alphabet::Dna, &Params::default());
    assert!(planted.into_iter().all(|window| is_reported(&families, 0, window)));
}

#[test]
fn short_copies_in_empty_blocks_survive_the_second_pass() {
    let word = random_dna(&mut Rng::with_seed(3), 200);
    // Ten substitutions each, placed so that the two short copies share no 9-gram.
    let short = |first: usize| {
        let mut copy = word[..190].to_vec();
        (first..184)
            .step_by(18)
            .for_each(|at| copy[at] = if copy[at] == b'A' { b'C' } else { b'A' });
        copy
    };
    let input = [word.clone(), short(8), short(17)];
    let families = checked(&input, Alphabet::Dna, &params(200, 20, 3));
    assert!(is_reported(&families, 0, Span::new(0, 200)));
}

#[test]
fn a_star_is_not_a_clique() {
    let word = random_dna(&mut Rng::with_seed(4), 200);
    let left = [spoiled(&word[..100], 18, 0), word[100..].to_vec()].concat();
    let right = [word[..100].to_vec(), spoiled(&word[100..], 18, 0)].concat();
    let input = [word, left, right];
    assert_eq!(checked(&input, Alphabet::Dna, &params(200, 20, 2)).len(), 2);
    assert_eq!(checked(&input, Alphabet::Dna, &params(200, 20, 3)), []);
}

#[test]
fn a_long_frequent_repeat_is_one_family_and_the_notes_say_so() {
    let mut rng = Rng::with_seed(5);
    let element = random_dna(&mut rng, 3000);
    let (mut record, mut planted) = (Vec::new(), Vec::new());
    for _ in 0..5 {
        record.extend(random_dna(&mut rng, 1000));
        let copy = mutated(&mut rng, &element, 60);
        planted.push(Span::new(record.len(), record.len() + copy.len()));
        record.extend(copy);
    }
    let found = find(&[&record], Alphabet::Dna, &Params::default(), &Progress::default()).unwrap();
    let [family] = &found.families[..] else { panic!("{:?}", found.families) };
    assert_eq!((family.copies.len(), family.kind), (5, Kind::Strict));
    for (copy, span) in family.copies.iter().zip(planted) {
        assert!(holds(copy.span, span) && copy.span.len() < span.len() + 120, "{copy:?}");
    }
    assert!(found.notes[0].starts_with("more copies") && found.notes[1].starts_with("longer"));
}

#[test]
fn random_dna_and_runs_of_n_give_nothing() {
    let input = [random_dna(&mut Rng::with_seed(6), 300_000), vec![b'N'; 5000], Vec::new()];
    for params in [params(200, 20, 2), params(100, 10, 3), params(40, 2, 2)] {
        assert_eq!(checked(&input, Alphabet::Dna, &params), []);
    }
}

#[test]
fn across_counts_records_and_forward_only_skips_inverted_copies() {
    let mut rng = Rng::with_seed(7);
    let word = random_dna(&mut rng, 300);
    let twice = [&word[..], &random_dna(&mut rng, 500), &word].concat();
    let input = [twice, reverse_complement(&word), random_dna(&mut rng, 400)];
    let count = |copies, across, forward_only| {
        let params = Params { copies, across, forward_only, ..Params::default() };
        checked(&input, Alphabet::Dna, &params).iter().map(|f| f.copies.len()).max()
    };
    assert_eq!(count(3, false, false), Some(3));
    assert_eq!(count(2, true, false), Some(3));
    assert_eq!(count(3, true, false), None);
    assert_eq!(count(2, false, true), Some(2));
    assert_eq!(count(2, true, true), None);
}

#[test]
fn a_satellite_is_one_connected_group() {
    let mut rng = Rng::with_seed(8);
    for (period, edits) in [(1, 0), (5, 0), (171, 3)] {
        let unit = random_dna(&mut rng, period);
        let array: Vec<_> =
            (0..100_000 / period).flat_map(|_| mutated(&mut rng, &unit, edits)).collect();
        let size = array.len();
        let families = checked(&[array], Alphabet::Dna, &params(200, 20, 3));
        assert!(families.len() == 1 && families[0].crowded, "{period}: {families:?}");
        assert!((0..size - 200).all(|at| is_reported(&families, 0, Span::new(at, at + 200))));
    }
}

#[test]
fn a_diverged_satellite_is_not_taken_for_an_interspersed_element() {
    let mut rng = Rng::with_seed(10);
    let unit = random_dna(&mut rng, 171);
    let array: Vec<_> = (0..1200).flat_map(|_| mutated(&mut rng, &unit, 14)).collect();
    let families = checked(&[array], Alphabet::Dna, &params(200, 20, 2));
    assert!(families.len() == 1 && !families[0].abundant, "{}", families.len());
}

#[test]
fn a_satellite_across_records_is_one_connected_group() {
    let mut rng = Rng::with_seed(9);
    let unit = random_dna(&mut rng, 50);
    let mut array = || -> Vec<_> { (0..1000).flat_map(|_| mutated(&mut rng, &unit, 1)).collect() };
    let input = [array(), reverse_complement(&array()), array()];
    let families = checked(&input, Alphabet::Dna, &Params { across: true, ..params(200, 20, 3) });
    let strands: Vec<_> = families[0].copies.iter().map(|copy| copy.strand.symbol()).collect();
    assert!(families.len() == 1 && families[0].crowded);
    assert_eq!(strands, ["+", "-", "+"]);
}

#[test]
fn the_nine_ubiquitins_of_ubc_are_a_family() {
    let ubc =
        records("repeat_proteins.fa").into_iter().find(|r| r.name.contains("P0CG48")).unwrap();
    let families = checked(&[ubc.letters], Alphabet::Protein, &params(70, 3, 2));
    assert_eq!(families.iter().map(|family| family.copies.len()).max(), Some(9));
}

#[test]
fn the_four_steps_are_announced_and_each_can_be_stopped() {
    let ty2 = records("yeast_chrIII_Ty2_15kb.fa").remove(0).letters;
    for stage in ["1/4 filter", "2/4 verify", "3/4 cliques", "4/4 merge"] {
        let handle = std::sync::Arc::new(std::sync::OnceLock::<Progress>::new());
        let listener = handle.clone();
        let progress = Progress::new(move |report| {
            listener.get().filter(|_| report.stage == stage).inspect(|handle| handle.cancel());
        });
        handle.get_or_init(|| progress.silent());
        let stopped = find(&[&ty2], Alphabet::Dna, &Params::default(), &progress);
        assert!(matches!(stopped, Err(Error::Cancelled)), "{stage}");
    }
}

#[test]
fn extreme_parameters_still_give_sound_families() {
    let mut rng = Rng::with_seed(12);
    let telomere = records("HHV7_telomeric_L46634.fa").remove(0).letters;
    let input = [telomere[..500].to_vec(), vec![b'A'; 300], random_dna(&mut rng, 60), vec![b'C']];
    for (length, distance) in [(1, 0), (2, 1), (5, 4), (12, 6), (30, 3), (40, 39), (150, 70)] {
        for (copies, across) in [(2, false), (3, true), (5, false), (usize::MAX, false)] {
            let params = Params { across, ..params(length, distance, copies) };
            let families = checked(&input, Alphabet::Dna, &params);
            assert!(copies > 2 || is_reported(&families, 1, Span::new(0, length)), "{params:?}");
        }
    }
}

#[test]
fn a_weak_filter_is_known_beforehand() {
    assert_eq!(Params::default().warning(5_000_000, Alphabet::Dna), None);
    assert_eq!(params(100, 25, 2).warning(2_000, Alphabet::Dna), None);
    assert!(params(100, 25, 2).warning(5_000_000, Alphabet::Dna).unwrap().contains("too weak"));
    // Both take minutes: yeast at 15% edits, and human chromosome 20.
    assert!(params(200, 30, 3).warning(12_000_000, Alphabet::Dna).is_some());
    assert!(Params::default().warning(63_000_000, Alphabet::Dna).unwrap().contains("square"));
}

/// `count` copies of `element`, every third inverted, between random spacers; and where each lies.
fn interspersed(
    rng: &mut Rng,
    element: &[u8],
    count: usize,
    edits: std::ops::Range<usize>,
) -> (Vec<u8>, Vec<Span>) {
    let (mut record, mut planted) = (Vec::new(), Vec::new());
    for number in 0..count {
        let (spacer, edits) = (rng.usize(40..120), rng.usize(edits.clone()));
        record.extend(random_dna(rng, spacer));
        let copy = mutated(rng, element, edits);
        planted.push(Span::new(0, copy.len()).shifted(record.len()));
        record.extend(if number % 3 == 2 { reverse_complement(&copy) } else { copy });
    }
    (record, planted)
}

#[test]
fn an_abundant_element_is_one_family_with_a_copy_for_each() {
    let mut rng = Rng::with_seed(13);
    let element = random_dna(&mut rng, 100);
    let (record, planted) = interspersed(&mut rng, &element, 320, 2..12);
    let families = checked(&[record], Alphabet::Dna, &params(60, 6, 2));
    let family = families.iter().max_by_key(|family| family.copies.len()).unwrap();
    assert!(family.abundant && family.crowded && families.len() < 8, "{}", families.len());
    assert!(family.copies.len() >= 315, "{}", family.copies.len());
    for copy in &family.copies {
        let number = planted.iter().position(|span| span.overlaps(copy.core)).unwrap();
        assert!(copy.span.intersect(planted[number]).len() > 60 && copy.span.len() < 170);
        assert_eq!(copy.strand == Strand::Reverse, number % 3 == 2);
    }
}

#[test]
fn an_element_whose_copies_are_never_within_d_is_no_family() {
    let mut rng = Rng::with_seed(14);
    let element = random_dna(&mut rng, 200);
    let (record, _) = interspersed(&mut rng, &element, 320, 30..34);
    assert_eq!(checked(&[record], Alphabet::Dna, &Params::default()), []);
}

#[test]
fn no_window_beside_an_abundant_element_is_lost() {
    let mut rng = Rng::with_seed(15);
    let element = random_dna(&mut rng, 100);
    let (record, planted) = interspersed(&mut rng, &element, 300, 2..12);
    // An N would be one edit more.
    let mut record: Vec<_> =
        record.iter().map(|&base| if base == b'N' { b'A' } else { base }).collect();
    // Windows that hold from 1 to 59 letters of an element, at either end of it.
    let windows: Vec<_> = (1..60)
        .flat_map(|held| [planted[2 * held].start + held - 60, planted[2 * held + 130].end - held])
        .map(|start| Span::new(start, start + 60))
        .collect();
    for (case, window) in windows.iter().enumerate() {
        let copy = spoiled(&record[window.range()], 6, case % 4);
        for _ in 0..2 {
            record.extend(random_dna(&mut rng, 50).iter().chain(&copy));
        }
    }
    for copies in [2, 3] {
        let found = find(&[&record], Alphabet::Dna, &params(60, 6, copies), &Progress::default());
        let families = found.unwrap().families;
        assert!(families.iter().any(|family| family.abundant));
        assert!(windows.iter().all(|&window| is_reported(&families, 0, window)));
    }
}

#[test]
fn a_duplication_goes_on_through_the_abundant_elements_in_it() {
    let mut rng = Rng::with_seed(16);
    let element = random_dna(&mut rng, 200);
    let (mut record, planted) = interspersed(&mut rng, &element, 300, 4..20);
    let original = Span::new(planted[10].start - 40, planted[14].end + 40);
    let copy = mutated(&mut rng, &record[original.range()], 20);
    record.extend(random_dna(&mut rng, 300).iter().chain(&copy));
    let found = find(&[&record], Alphabet::Dna, &params(60, 6, 2), &Progress::default()).unwrap();
    let is_whole = |family: &Family| {
        family.copies.len() == 2 && family.copies.iter().all(|c| c.span.len() + 20 > original.len())
    };
    assert!(found.families.iter().any(is_whole));
    assert!(found.notes[0].starts_with("abundant, so gathered within 12 edits"));
}

#[test]
fn an_array_of_long_units_and_many_equal_records_are_covered_whole() {
    let mut rng = Rng::with_seed(17);
    let unit = random_dna(&mut rng, 400);
    let units: Vec<_> = (0..300).map(|_| spoiled(&unit, rng.usize(..4), 0)).collect();
    for input in [vec![units.concat()], units] {
        let slices: Vec<_> = input.iter().map(Vec::as_slice).collect();
        let found = find(&slices, Alphabet::Dna, &params(60, 6, 2), &Progress::default()).unwrap();
        assert!(found.families.len() <= 3, "{}", found.families.len());
        for (record, letters) in input.iter().enumerate() {
            let mut starts = (0..=letters.len() - 60).step_by(5);
            assert!(starts.all(|at| is_reported(&found.families, record, Span::new(at, at + 60))));
        }
    }
}

#[test]
fn copies_of_human_windows_with_exactly_d_edits_are_found_in_human_dna() {
    let mut rng = Rng::with_seed(18);
    let mut record = records("human_beta_globin_U01317.fa").remove(0).letters;
    let windows: Vec<_> = (0..160).map(|case| Span::new(0, 200).shifted(451 * case)).collect();
    for (case, window) in windows.iter().enumerate() {
        let copy = spoiled(&record[window.range()], 20, case % 4);
        record.extend(random_dna(&mut rng, 200));
        record.extend(if case & 4 == 0 { copy } else { reverse_complement(&copy) });
    }
    let families = checked(&[record], Alphabet::Dna, &Params::default());
    assert!(windows.into_iter().all(|window| is_reported(&families, 0, window)));
}

#[test]
fn an_element_that_abounds_in_one_record_is_no_family_across_records() {
    let mut rng = Rng::with_seed(19);
    let element = random_dna(&mut rng, 100);
    let input = [interspersed(&mut rng, &element, 320, 2..12).0, random_dna(&mut rng, 5000)];
    assert_eq!(checked(&input, Alphabet::Dna, &Params { across: true, ..params(60, 6, 2) }), []);
}

fn edits_between(a: &[u8], b: &[u8]) -> u32 {
    let distance = |a: &[u8]| bio::alignment::distance::levenshtein(a, b);
    distance(a).min(distance(&reverse_complement(a)))
}

#[test]
fn six_copies_in_three_files_are_one_family_with_the_ancestor_as_consensus() {
    let progress = Progress::default();
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let ancestor = random_dna(&mut rng, 600);
        let record = |_| {
            let mut bases = random_dna(&mut rng, 700);
            for _ in 0..2 {
                let copy = mutated(&mut rng, &ancestor, 15);
                bases.extend(if rng.bool() { reverse_complement(&copy) } else { copy });
                bases.extend(random_dna(&mut rng, 700));
            }
            bases
        };
        let input: Vec<_> = (0..3).map(record).collect();
        let records: Vec<_> = input.iter().map(Vec::as_slice).collect();
        let params = Params { across: true, ..params(200, 20, 2 + seed as usize % 2) };
        let files: Vec<_> = records.chunks(1).collect();
        let found = find_across_files(&files, Alphabet::Dna, &params, &progress).unwrap().families;
        assert_eq!(found, checked(&input, Alphabet::Dna, &params));
        assert!(found.len() == 1 && found[0].copies.len() == 6, "seed {seed}: {found:?}");
        let consensus = found[0].consensus(&records, Alphabet::Dna, &progress).unwrap();
        let edits = edits_between(&consensus, &ancestor);
        assert!(edits <= 15, "seed {seed}: {edits}");
    }
}

#[test]
fn copies_in_two_records_of_one_file_are_not_across_files() {
    let mut rng = Rng::with_seed(20);
    let (element, other) = (random_dna(&mut rng, 300), random_dna(&mut rng, 300));
    let sizes = |files: &[&[&[u8]]], copies| {
        let found =
            find_across_files(files, Alphabet::Dna, &params(200, 20, copies), &Progress::default());
        Vec::from_iter(found.unwrap().families.iter().map(|family| family.copies.len()))
    };
    assert_eq!(sizes(&[&[&element, &element], &[&other]], 2), [0; 0]);
    assert_eq!(sizes(&[&[&element, &element], &[&other, &element]], 2), [3]);
    assert_eq!(sizes(&[&[&element, &element], &[&element], &[&other]], 3), [0; 0]);
}

#[test]
fn the_consensus_of_an_abundant_element_leaves_out_the_overhang() {
    let mut rng = Rng::with_seed(21);
    let element = random_dna(&mut rng, 100);
    let (record, _) = interspersed(&mut rng, &element, 320, 2..12);
    let found = find(&[&record], Alphabet::Dna, &params(60, 6, 2), &Progress::default()).unwrap();
    let family = found.families.iter().max_by_key(|family| family.copies.len()).unwrap();
    let consensus = family.consensus(&[&record], Alphabet::Dna, &Progress::default()).unwrap();
    assert!(edits_between(&consensus, &element) <= 4, "{}", String::from_utf8_lossy(&consensus));
}

#[test]
fn three_copies_of_5000_bases_that_are_480_edits_apart_are_found() {
    for seed in 0..3 {
        let mut rng = Rng::with_seed(seed);
        let element = random_dna(&mut rng, 5000);
        let (mut record, mut planted) = (random_dna(&mut rng, 9000), Vec::new());
        for number in 0..3 {
            // Even spacing leaves two copies the fewest q-grams in common.
            let mut copy = element.clone();
            for edit in (0..240).rev() {
                let at = (3 * edit + number) * 5000 / 720;
                match (edit + number) % 8 {
                    0 if seed > 0 => drop(copy.remove(at)),
                    4 if seed > 0 => copy.insert(at, b'A'),
                    _ => copy[at] = if copy[at] == b'A' { b'C' } else { b'A' },
                }
            }
            planted.push(Span::new(0, copy.len()).shifted(record.len()));
            record.extend(if number == seed as usize { reverse_complement(&copy) } else { copy });
            record.extend(random_dna(&mut rng, 9000));
        }
        let (params, progress) = (params(5000, 500, 3), Progress::default());
        let families = find(&[&record], Alphabet::Dna, &params, &progress).unwrap().families;
        assert!(families.len() == 1 && families[0].max_distance > 460, "{families:?}");
        assert!(planted.iter().all(|&copy| is_reported(&families, 0, copy)), "{families:?}");
    }
}
