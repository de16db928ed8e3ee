//! Database search against pairwise distances, and on simulated relatives.

use fastrand::Rng;
use repscope::Progress;
use repscope::compare::distance;
use repscope::compare::search::{Method, Params, search};
use repscope::seq::{Alphabet, Sequence, Strand, reverse_complement};

use crate::common::{error_of, random_dna, rows, stdout_of};

/// Six tandem duplications of 3 to 20 bases, each up to four times, and then 4% edits.
fn evolved(rng: &mut Rng, ancestor: &[u8]) -> Vec<u8> {
    let mut bases = ancestor.to_vec();
    for _ in 0..6 {
        let (start, length) = (rng.usize(..bases.len() - 20), rng.usize(3..=20));
        let copies = bases[start..start + length].repeat(rng.usize(1..=4));
        bases.splice(start..start, copies);
    }
    for _ in 0..bases.len() / 25 {
        let at = rng.usize(..bases.len());
        let (removed, added) = [(1, 1), (1, 0), (0, 1)][rng.usize(..3)];
        bases.splice(at..at + removed, random_dna(rng, added));
    }
    if rng.bool() { reverse_complement(&bases) } else { bases }
}

fn related(seed: u64, queries: usize, entries: usize) -> [Vec<Vec<u8>>; 2] {
    let rng = &mut Rng::with_seed(seed);
    let ancestors: Vec<_> = (0..entries).map(|_| random_dna(rng, 150)).collect();
    [queries, entries].map(|count| ancestors[..count].iter().map(|it| evolved(rng, it)).collect())
}

fn slices(sequences: &[Vec<u8>]) -> Vec<&[u8]> {
    sequences.iter().map(Vec::as_slice).collect()
}

#[test]
fn nearly_every_query_ranks_its_relative_first() {
    let [queries, entries] = related(1, 100, 2000);
    let (params, progress) = (Params::default(), Progress::default());
    let ranked =
        search(&slices(&queries), &slices(&entries), Alphabet::Dna, &params, &progress).unwrap();
    let first = ranked.iter().enumerate().filter(|(query, hits)| hits[0].entry == *query).count();
    assert!(first >= 98 && ranked.iter().all(|hits| hits.len() == 10), "{first}");
}

#[test]
fn every_method_ranks_as_its_pairwise_distances_do() {
    let [queries, mut entries] = related(2, 1, 20);
    entries.extend_from_within(..5);
    let progress = Progress::default();
    for method in Method::all() {
        let same = distance::Method::every().iter().find(|it| it.to_string() == method.to_string());
        let params = distance::Params { method: *same.unwrap(), ..distance::Params::default() };
        let between = |query: Vec<u8>, entry: &[u8]| {
            let pair = [Sequence::new("query", query), Sequence::new("entry", entry)];
            distance::matrix(&pair, &params, &progress, |_, _, _| {}).unwrap().get(0, 1)
        };
        let naive = entries.iter().enumerate().map(|(index, entry)| {
            let forward = between(queries[0].clone(), entry);
            let reverse = between(reverse_complement(&queries[0]), entry);
            (
                index,
                forward.min(reverse),
                if reverse < forward { Strand::Reverse } else { Strand::Forward },
            )
        });
        let mut naive: Vec<_> = naive.collect();
        naive.sort_by(|a, b| a.1.total_cmp(&b.1));
        let params = Params::new(method, 17);
        let ranked =
            search(&slices(&queries), &slices(&entries), Alphabet::Dna, &params, &progress)
                .unwrap();
        let found: Vec<_> =
            ranked[0].iter().map(|hit| (hit.entry, hit.distance, hit.strand)).collect();
        assert_eq!(found, naive[..17], "{method}");
    }
}

#[test]
fn the_command_ranks_proteins_and_explains_a_file_without_sequences() {
    let (orthologs, polyq) = ("data/huntingtin_orthologs.fa", "data/polyQ_proteins.fa");
    let table = stdout_of(&["search", orthologs, polyq, "-r", "P42859", "--top", "2"], "");
    assert!(table.starts_with("#query\tentry\trank\tdistance\tstrand\n"));
    assert!(rows(&table).len() == 2 && rows(&table)[0][1].contains("P42858"), "{table}");
    for args in [["search", "-", polyq], ["search", polyq, "-"]] {
        assert!(error_of(&args, ">a\n>b\nNNNNNNNN\n", 1).contains("no usable record"));
    }
    assert!(
        error_of(&["search", "data/mtdna_human_orangutan.fa", polyq], "", 1).contains("protein")
    );
}
