//! TMO against a brute-force twin, and the examples of its paper.

use crate::common::{random_dna, records, seeded};
use proptest::prelude::*;
use repscope::Progress;
use repscope::compare::{Op, tmo};

type Hit = (usize, usize, usize);

fn hits(a: &[u8], b: &[u8]) -> Vec<Hit> {
    let hits = tmo::hits(a, b, &Progress::default()).unwrap();
    hits.iter().map(|hit| (hit.a, hit.b, hit.len)).collect()
}

/// Hits as the paper writes them: first and last position in each sequence, from 1.
fn tuples(a: &str, b: &str) -> Vec<[usize; 4]> {
    let hits = hits(a.as_bytes(), b.as_bytes());
    hits.into_iter().map(|(a, b, len)| [a + 1, a + len, b + 1, b + len]).collect()
}

fn gapped(a: &str, b: &str) -> [String; 2] {
    let alignment = tmo::align(a.as_bytes(), b.as_bytes(), &Progress::default()).unwrap();
    alignment.gapped(a.as_bytes(), b.as_bytes()).map(|row| String::from_utf8(row).unwrap())
}

fn naive_hits(a: &[u8], b: &[u8]) -> Vec<Hit> {
    let length = |i: usize, j: usize| a[i..].iter().zip(&b[j..]).take_while(|p| p.0 == p.1).count();
    let all = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j, length(i, j))));
    let rank = |&(i, j, len): &Hit| (!len, if a.len() < b.len() { (i, j) } else { (j, i) });
    let Some((i, j, len @ 1..)) = all.min_by_key(rank) else { return Vec::new() };
    let right = naive_hits(&a[i + len..], &b[j + len..]);
    let right = right.into_iter().map(|hit| (hit.0 + i + len, hit.1 + j + len, hit.2));
    naive_hits(&a[..i], &b[..j]).into_iter().chain([(i, j, len)]).chain(right).collect()
}

/// `text[from..to]` padded to `width` as the paper does it, a gap at a time.
fn naive_padding(text: &str, from: usize, to: usize, width: usize) -> String {
    let count =
        |at: usize| (1..text.len()).filter(|&i| text[i - 1..=i] == text[at - 1..=at]).count();
    let mut free: Vec<usize> = (from..=to).collect();
    let mut gaps = vec![0; free.len()];
    for _ in to - from..width {
        let rarest = (0..free.len()).min_by_key(|&index| count(free[index]));
        gaps[rarest.map_or(0, |index| free.remove(index) - from)] += 1;
    }
    (from..=to).map(|at| "-".repeat(gaps[at - from]) + &text[at..to.min(at + 1)]).collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn hits_and_gaps_equal_the_twins(
        a in "[AC]{0,40}|[ACGT]{0,60}|[A-L]{0,60}|(AC|AAC|G){0,20}",
        b in "[AG]{0,40}|[ACGT]{0,60}|[A-L]{0,60}|(AC|AAT|C){0,20}",
    ) {
        let expected = naive_hits(a.as_bytes(), b.as_bytes());
        prop_assert_eq!(&hits(a.as_bytes(), b.as_bytes()), &expected);
        let (mut rows, mut ends) = ([String::new(), String::new()], None);
        for (i, j, len) in expected {
            if let Some((from_a, from_b)) = ends {
                let width = usize::max(i - from_a, j - from_b);
                rows[0] += &naive_padding(&a, from_a, i, width);
                rows[1] += &naive_padding(&b, from_b, j, width);
            }
            rows.iter_mut().for_each(|row| *row += &a[i..i + len]);
            ends = Some((i + len, j + len));
        }
        prop_assert_eq!(gapped(&a, &b), rows);
    }
}

#[test]
fn the_papers_examples_come_out() {
    let (a, b) = ("ACACAATGGGGGCTCTACA", "ACACTGTTTGGGGGACA");
    assert_eq!(tuples(a, b), [[1, 4, 1, 4], [7, 12, 9, 14], [17, 19, 15, 17]]);
    assert_eq!(gapped(a, b), ["ACACA-A-TGGGGGCTCTACA", "ACACTGTTTGGGGG----ACA"]);
    assert_eq!(tuples("AGCTAG", "TGCTG"), [[2, 4, 2, 4], [6, 6, 5, 5]]);
}

#[test]
fn the_algorithm_holds_where_the_paper_departs_from_it() {
    assert_eq!(tuples("AGCTGCTGCTAG", "TGCTG"), [[4, 8, 1, 5]]);
    // TATG is common to both, so four matches are possible.
    assert_eq!(hits(b"GTATTG", b"TGATG").iter().map(|hit| hit.2).sum::<usize>(), 2);
}

#[test]
fn human_and_mouse_huntingtin() {
    let proteins = records("huntingtin_orthologs.fa");
    let (human, mouse) = (&proteins[0].letters, &proteins[1].letters);
    assert_eq!(hits(human, mouse).len(), 238);
    assert_eq!(tmo::align(human, mouse, &Progress::default()).unwrap().count(Op::Match), 2_850);
}

#[test]
fn a_long_chain_of_equal_hits_is_neither_deep_nor_quadratic() {
    assert_eq!(hits(&b"A".repeat(200_000), &b"AC".repeat(100_000)).len(), 100_000);
    let a = random_dna(&mut fastrand::Rng::with_seed(1), 200_000);
    let mut b = a.clone();
    b.iter_mut().step_by(40).for_each(|letter| *letter = b'N');
    assert_eq!(hits(&a, &b).len(), 5_000);
}
