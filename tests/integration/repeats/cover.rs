//! BpMatch against brute force, on known values, and as a command.

use crate::common::{error_of, random_dna, records, rows, seeded, stdout_of};
use proptest::prelude::*;
use repscope::repeats::cover::{Index, Params, Target, default_min_length, distance};
use repscope::seq::{Alphabet, Span, Strand, reverse_complement};
use repscope::{Error, Progress};

const GLOBIN: &str = "data/human_beta_globin_U01317.fa";

/// Every occurrence of a word as (strand, record, start), in the order of preference.
fn occurrences(word: &[u8], sources: &[&[u8]], alphabet: Alphabet) -> Vec<(Strand, usize, usize)> {
    let mut strands = vec![(Strand::Forward, word.to_vec())];
    if alphabet == Alphabet::Dna {
        strands.push((Strand::Reverse, reverse_complement(word)));
    }
    let mut found = Vec::new();
    for (strand, word) in strands.iter().filter(|_| word.iter().all(|&it| alphabet.is_known(it))) {
        for (record, source) in sources.iter().enumerate() {
            let starts = source.windows(word.len()).enumerate().filter(|it| it.1 == word);
            found.extend(starts.map(|(start, _)| (*strand, record, start)));
        }
    }
    found
}

/// The letters that any segment takes in, and the fewest segments that take in all of them, by
/// dynamic programming over every word.
fn best_cover(target: &[u8], params: Params, count: impl Fn(&[u8]) -> usize) -> (Vec<bool>, usize) {
    let mut words = Vec::new();
    for start in 0..target.len() {
        let ends = start.saturating_add(params.min_length)..=target.len();
        let frequent = ends.take_while(|&end| count(&target[start..end]) >= params.min_rep);
        words.extend(frequent.map(|end| Span::new(start, end)));
    }
    let mut fewest = vec![0; target.len() + 1];
    let mut coverable = vec![false; target.len()];
    for at in (0..target.len()).rev() {
        let through = words.iter().filter(|word| word.contains(at));
        let best = through.map(|word| 1 + fewest[word.end]).min();
        (coverable[at], fewest[at]) = (best.is_some(), best.unwrap_or(fewest[at + 1]));
    }
    (coverable, fewest[0])
}

/// Checks the counts and the occurrence that each segment names; gives the letters covered and the
/// number of segments.
fn checked_cover(
    sources: &[&[u8]],
    alphabet: Alphabet,
    target: Target,
    params: Params,
) -> (Vec<bool>, usize) {
    let progress = Progress::default();
    let index = Index::new(sources, alphabet, &progress).unwrap();
    let cover = index.cover(target, params, &progress).unwrap();
    let (letters, own_record) = match target {
        Target::Letters(letters) => (letters, None),
        Target::Source(rank) => (sources[rank], Some(rank)),
    };
    let mut covered = vec![false; letters.len()];
    for segment in &cover.segments {
        covered[segment.span.range()].fill(true);
        let found = occurrences(&letters[segment.span.range()], sources, alphabet);
        let direct = found.iter().filter(|it| it.0 == Strand::Forward).count();
        assert_eq!((segment.direct, segment.inverted), (direct, found.len() - direct));
        assert!(segment.span.len() >= params.min_length && found.len() >= params.min_rep);
        let own = own_record.map(|record| (Strand::Forward, record, segment.span.start));
        let mate = found.iter().copied().find(|&it| Some(it) != own).or(own);
        assert_eq!(
            Some((segment.source_strand, segment.source_record, segment.source_start)),
            mate
        );
    }
    assert_eq!(cover.covered, covered.iter().filter(|&&it| it).count());
    (covered, cover.segments.len())
}

fn letters() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof!["[ACGT]{0,60}", "[AT]{0,40}", "(CAG|CTG|A|N|X){0,20}"].prop_map(String::into_bytes)
}

fn params() -> impl Strategy<Value = Params> {
    (1..8usize, 1..6usize).prop_map(|(min_length, min_rep)| Params { min_length, min_rep })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_cover_is_maximal_and_its_segments_fewest(
        a in letters(), b in letters(), other in letters(), params in params(), is_dna: bool,
    ) {
        let (sources, alphabet) = ([&a[..], &b], if is_dna { Alphabet::Dna } else { Alphabet::Protein });
        for (target, letters) in [(Target::Letters(&other), &other), (Target::Source(1), &b)] {
            let best = best_cover(letters, params, |word| occurrences(word, &sources, alphabet).len());
            prop_assert_eq!(checked_cover(&sources, alphabet, target, params), best);
        }
    }

    #[test]
    fn a_sweep_gives_what_single_covers_do(
        source in letters(), settings in prop::collection::vec(params(), 0..8),
    ) {
        let progress = Progress::default();
        let index = Index::new(&[&source], Alphabet::Dna, &progress).unwrap();
        let sweep = index.sweep(Target::Source(0), &settings, &progress).unwrap();
        prop_assert!(sweep.iter().map(|it| it.params).eq(settings));
        for found in sweep {
            let cover = index.cover(Target::Source(0), found.params, &progress).unwrap();
            prop_assert_eq!((found.covered, found.segments), (cover.covered, cover.segments.len()));
        }
    }
}

#[test]
fn long_repeats_are_whole_across_the_chunks_of_threads() {
    let mut genome = random_dna(&mut fastrand::Rng::with_seed(3), 200_000);
    let copy = reverse_complement(&genome[65_000..66_000]);
    genome[130_100..131_100].copy_from_slice(&copy);
    for flank in [64_999, 66_000, 130_099, 131_100] {
        genome[flank] = b'A';
    }
    let params = Params { min_length: 30, min_rep: 2 };
    let (covered, segments) = checked_cover(&[&genome], Alphabet::Dna, Target::Source(0), params);
    assert_eq!((covered.iter().filter(|&&it| it).count(), segments), (2000, 2));
}

#[test]
fn words_of_a_satellite_are_counted_in_full() {
    let satellite = [b"CA".repeat(30_000), b"TG".repeat(20_000)].concat();
    let params = Params { min_length: 6, min_rep: 40_000 };
    for target in [Target::Letters(b"GGCACACAGGGTGTGTGTA"), Target::Source(0)] {
        assert!(checked_cover(&[&satellite], Alphabet::Dna, target, params).1 >= 2);
    }
}

#[test]
fn extreme_parameters_are_refused_or_cover_nothing() {
    let progress = Progress::default();
    let index = Index::new(&[b"ACGTACGT"], Alphabet::Dna, &progress).unwrap();
    let covered = |target, min_length, min_rep| {
        index.cover(target, Params { min_length, min_rep }, &progress).map(|cover| cover.covered)
    };
    assert_eq!(covered(Target::Source(0), usize::MAX, 1).unwrap(), 0);
    assert_eq!(covered(Target::Source(0), 1, usize::MAX).unwrap(), 0);
    assert!(matches!(covered(Target::Source(0), 0, 1), Err(Error::Usage(_))));
    assert!(matches!(covered(Target::Source(1), 1, 1), Err(Error::Usage(_))));
    progress.cancel();
    assert!(matches!(covered(Target::Source(0), 4, 2), Err(Error::Cancelled)));
    assert!(matches!(Index::new(&[b"ACGT"], Alphabet::Dna, &progress), Err(Error::Cancelled)));
}

#[test]
fn the_distance_is_symmetric_and_runs_from_0_to_1() {
    assert_eq!([0, 1, 2, 1024, 1025].map(default_min_length), [1, 1, 1, 10, 11]);
    let between = |a: &[u8], b: &[u8]| distance(a, b, Alphabet::Dna, &Progress::default()).unwrap();
    let apes = records("mtdna_human_orangutan.fa");
    let (human, orangutan) = (&apes[0].letters, &apes[1].letters);
    assert_eq!(between(human, &reverse_complement(human)), 0.0);
    assert_eq!(between(human, orangutan), between(orangutan, human));
    assert_eq!(between(b"AAAAAAAA", b"AAAACCCC"), 0.25);
    assert_eq!((between(b"", b""), between(b"", human)), (0.0, 1.0));
}

#[test]
fn the_beta_globin_region_covers_itself() {
    let table = stdout_of(&["cover", GLOBIN, "-l", "20,50", "--min-rep", "2,3", "--summary"], "");
    assert!(table.starts_with("#min_length\tmin_rep\tcovered\tlength\tcoverage\tsegments\n"));
    let found =
        Vec::from_iter(rows(&table).iter().map(|it| [it[0], it[1], it[2], it[5]].join(" ")));
    assert_eq!(found[..3], ["20 2 8338 210", "20 3 1350 61", "50 2 3652 18"]);
    let segments = |threads| stdout_of(&["cover", GLOBIN, "-l", "20", "--threads", threads], "");
    assert_eq!(rows(&segments("1")).len(), 210);
    assert_eq!(segments("1"), segments("3"));
}

#[test]
fn the_example_of_the_paper_is_printed_in_the_positions_of_whole_records() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, ">s\nGGTCCATCCCCA\n").unwrap();
    let source = file.path().to_str().unwrap();
    let args =
        ["cover", "-", "-r", "t:2-18", "--source", source, "--source-region", "s:3-12", "-l4"];
    let table = stdout_of(&args, ">t\nCAGTCCTGAATCCCATCG\n");
    let found = Vec::from_iter(rows(&table).iter().map(|row| row.join(" ")));
    assert_eq!(found, ["t 9 14 1 0 s 5 +", "t 13 17 1 0 s 4 +"]);
}

#[test]
fn requests_that_make_no_sense_are_explained() {
    assert!(error_of(&["cover", GLOBIN, "-l", "12,20"], "", 2).contains("needs --summary"));
    assert!(error_of(&["cover", GLOBIN, "--min-rep", "0"], "", 2).contains("--min-rep"));
    assert!(error_of(&["cover", "-", "--source", "-"], "", 2).contains("only once"));
    assert!(error_of(&["cover", "-", "--source", GLOBIN], ">p\nMQQL", 1).contains("p is protein"));
    assert!(error_of(&["cover", "-"], ">p\nMQQL\n>d\nACGT", 1).contains("but d is DNA"));
}

#[test]
fn a_count_out_of_range_is_refused_in_plain_words() {
    let error = |flag, value| error_of(&["cover", "-", flag, value], "", 2);
    assert!(error("-l", "0").contains("give a whole number, 1 or more"));
    assert!(error("--min-rep", "0").contains("give a whole number, 1 or more"));
    assert!(error("-l", "99999999999999999999").contains("the number is too large"));
}

#[test]
fn namesakes_of_different_alphabets_are_told_apart() {
    let args = ["cover", "-", "--source", "data/mtdna_human_orangutan.fa"];
    let error = error_of(&args, ">MT_human\nMQQLEF\n", 1);
    assert!(error.contains("MT_human is protein but its namesake in the other file is DNA"));
}

/// Records of two kinds of base, with a few N, so that segments recur on both strands.
fn repetitive_records(seed: u64) -> (Vec<Vec<u8>>, String) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut record =
        |_| (0..rng.usize(30..70)).map(|_| b"AAAAATTTTTTCN"[rng.usize(..13)]).collect();
    let records: Vec<Vec<u8>> = (0..3).map(&mut record).collect();
    let named = records.iter().enumerate();
    let fasta = named
        .map(|(name, bases)| format!(">{name}\n{}\n", String::from_utf8_lossy(bases)))
        .collect();
    (records, fasta)
}

#[test]
fn every_occurrence_of_every_distinct_segment_is_listed() {
    for seed in 0..10 {
        let (records, fasta) = repetitive_records(seed);
        let sources: Vec<_> = records.iter().map(Vec::as_slice).collect();
        let (mut seen, mut expected) = (Vec::new(), Vec::new());
        for row in rows(&stdout_of(&["cover", "-", "-l", "4"], fasta.clone())) {
            let [record, start, end] =
                [0, 1, 2].map(|column| row[column].parse::<usize>().unwrap());
            let segment = &sources[record][start..end];
            if seen.contains(&segment) {
                continue;
            }
            seen.push(segment);
            let mut found = occurrences(segment, &sources, Alphabet::Dna);
            found.sort_by_key(|&(strand, record, start)| (record, start, strand));
            expected.extend(found.into_iter().map(|(strand, record, start)| {
                let (bases, end) = (String::from_utf8_lossy(segment), start + segment.len());
                format!("{}\t{bases}\t{record}\t{start}\t{end}\t{}", seen.len(), strand.symbol())
            }));
        }
        let table = stdout_of(&["cover", "-", "-l", "4", "--occurrences"], fasta);
        assert!(expected.len() > 20 && table.starts_with("#segment\tsequence\trecord\tstart\t"));
        assert_eq!(Vec::from_iter(table.lines().skip(1)), expected);
    }
}

#[test]
fn directed_distances_are_those_of_the_best_cover_and_average_to_the_matrix() {
    for seed in 0..10 {
        let (records, fasta) = repetitive_records(seed);
        let naive = |a: &str, b: &str| {
            let [target, source] = [a, b].map(|name| &records[name.parse::<usize>().unwrap()][..]);
            let count = |word: &[u8]| occurrences(word, &[source], Alphabet::Dna).len();
            let (covered, segments) =
                best_cover(target, Params { min_length: 5, min_rep: 1 }, count);
            (1.0 - covered.iter().filter(|&&is| is).count() as f64 / target.len() as f64, segments)
        };
        let args = ["dist", "-", "--method", "cover", "-l", "5", "--format", "tsv", "--directed"];
        let directed = stdout_of(&args, fasta.clone());
        assert_eq!(rows(&directed).len(), 6);
        for row in rows(&directed) {
            let (distance, segments) = naive(row[0], row[1]);
            assert_eq!(row[2..], [format!("{distance:.6}"), segments.to_string()]);
        }
        for row in rows(&stdout_of(&args[..8], fasta)) {
            let mean = (naive(row[0], row[1]).0 + naive(row[1], row[0]).0) / 2.0;
            assert!((row[2].parse::<f64>().unwrap() - mean).abs() < 1e-6);
        }
    }
}
