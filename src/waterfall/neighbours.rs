//! The repeats in the flanks of a tract, such as the CCG of HTT.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Row;
use crate::genotype::Excerpt;
use crate::seq::{Alphabet, Span};

/// A neighbour starts within this many bases of the tract, or of the neighbour before it.
const FURTHEST: usize = 15;
/// It has at least two copies, and this many bases.
const LEAST_BASES: usize = 6;

/// Each run of one of `motifs` beside the tract, in the bases of the excerpt.
pub(super) fn beside<'a>(excerpt: &Excerpt, motifs: &[&'a [u8]]) -> Vec<(Span, &'a [u8])> {
    if motifs.is_empty() {
        return Vec::new();
    }
    let (start, end) = (excerpt.before, excerpt.before + excerpt.span.len());
    let backwards = |bases: &[u8]| bases.iter().rev().copied().collect::<Vec<_>>();
    let reversed: Vec<_> = motifs.iter().map(|motif| backwards(motif)).collect();
    let has_errors = excerpt.alphabet == Alphabet::Dna;
    let left = outwards(&backwards(&excerpt.bases[..start]), &reversed, has_errors).into_iter();
    let left = left.map(|(run, motif)| (Span::new(start - run.end, start - run.start), motif));
    let right = outwards(&excerpt.bases[end..], motifs, has_errors).into_iter();
    let right = right.map(|(run, motif)| (run.shifted(end), motif));
    left.chain(right).map(|(run, motif)| (run, motifs[motif])).collect()
}

/// The runs that follow each other from the start of `flank`, each with the index of its motif.
fn outwards(flank: &[u8], motifs: &[impl AsRef<[u8]>], has_errors: bool) -> Vec<(Span, usize)> {
    let run_at = |start: usize, index: usize| {
        let motif = motifs[index].as_ref();
        let copies = flank.get(start..)?.chunks(motif.len()).take_while(|it| *it == motif).count();
        let run = Span::new(start, start + copies * motif.len());
        (copies >= 2 && run.len() >= LEAST_BASES).then_some((run, index))
    };
    let mut runs: Vec<(Span, usize)> = Vec::new();
    loop {
        let from = runs.last().map_or(0, |last| last.0.end);
        let mut starts = from..=from + FURTHEST;
        let next =
            starts.find_map(|start| (0..motifs.len()).find_map(|motif| run_at(start, motif)));
        let is_known = next.is_some_and(|next| runs.iter().any(|run| run.1 == next.1));
        match (next, runs.last_mut()) {
            (None, _) => return runs,
            // One misread unit does not end a run.
            (Some((run, motif)), Some(last))
                if has_errors
                    && motif == last.1
                    && run.start - from <= motifs[motif].as_ref().len() + 1 =>
            {
                last.0.end = run.end
            }
            _ if is_known => return runs,
            (Some(run), _) => runs.push(run),
        }
    }
}

/// On each side, the commonest flank among those of `rows` that have the commonest neighbours.
pub(super) fn usual_flanks(rows: &[Row]) -> [&[u8]; 2] {
    [0, 1].map(|side| {
        let mut flanks = BTreeMap::<usize, BTreeMap<&[u8], usize>>::new();
        for row in rows {
            let (tract, painted, bases) = (row.tract(), row.painted(), &row.read.excerpt.bases);
            let reach = [tract.start - painted.start, painted.end - tract.end][side];
            let flank = [&bases[..tract.start], &bases[tract.end..]][side];
            *flanks.entry(reach).or_default().entry(flank).or_default() += 1;
        }
        let usual = flanks.into_values().max_by_key(|flanks| flanks.values().sum::<usize>());
        let flank = usual.into_iter().flatten().min_by_key(|it| Reverse((it.1, it.0.len())));
        flank.map_or(&[][..], |flank| flank.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_follow_each_other_and_outlast_an_error() {
        let runs = |flank: &str, motifs: &[&str]| outwards(flank.as_bytes(), motifs, true);
        let huntingtin = format!("CCGCCA{}CCTCCTCAGCTTCCTCAGCCGCCGCCG", "CCG".repeat(7));
        assert_eq!(runs(&huntingtin, &["CCG"]), [(Span::new(6, 27), 0)]);
        assert_eq!(runs("CCGCCGCGCCGCCGAT", &["CCG"]), [(Span::new(0, 14), 0)]);
        assert_eq!(
            runs("GTCTGTCTGTGTGTGTAA", &["GT", "GTCT"]),
            [(Span::new(0, 8), 1), (Span::new(8, 16), 0)]
        );
        assert_eq!(runs("ATATATATATATATATCCGCCG", &["CCG"]), []);
    }
}
