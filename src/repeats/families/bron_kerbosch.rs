//! The largest clique of a graph, by Bron and Kerbosch's search with a pivot.

use rayon::prelude::*;

use crate::{Progress, Result};

/// The search gives up after this many branches, beyond one for each vertex.
const MAX_BRANCHES: usize = 1_000;

/// Rows of a graph that are worth a task of their own.
const ROWS_PER_TASK: usize = 8;

type Set = Vec<u64>;

pub(super) struct Graph {
    neighbours: Vec<Set>,
}

pub(super) struct Clique {
    pub vertices: Vec<usize>,
    /// Whether the search ran to its end, so that there is no larger clique.
    pub is_largest: bool,
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word, &bits)| {
        let nonzero = |bits: u64| (bits != 0).then_some(bits);
        std::iter::successors(nonzero(bits), move |bits| nonzero(bits & (bits - 1)))
            .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
    })
}

fn set_of(size: usize, vertices: impl Iterator<Item = usize>) -> Set {
    let mut set = vec![0; size.div_ceil(64)];
    vertices.for_each(|vertex| set[vertex / 64] |= 1 << (vertex % 64));
    set
}

impl Graph {
    /// The graph on `size` vertices; `joined` is asked once for each pair.
    pub(super) fn new(
        size: usize,
        progress: &Progress,
        joined: impl Fn(usize, usize) -> bool + Sync,
    ) -> Result<Self> {
        let row = |a| set_of(size, (0..a).filter(|&b| progress.check().is_ok() && joined(a, b)));
        let rows = (0..size).into_par_iter().with_min_len(ROWS_PER_TASK);
        let mut neighbours: Vec<Set> = rows.map(row).collect();
        for a in 0..size {
            progress.check()?;
            let (earlier, rest) = neighbours.split_at_mut(a);
            members(&rest[0]).for_each(|b| earlier[b][a / 64] |= 1 << (a % 64));
        }
        Ok(Self { neighbours })
    }

    pub(super) fn joins(&self, a: usize, b: usize) -> bool {
        self.neighbours[a][b / 64] >> (b % 64) & 1 == 1
    }

    /// The largest clique found among those of at least `least` vertices; empty if there is none.
    pub(super) fn largest_clique(&self, least: usize, progress: &Progress) -> Result<Clique> {
        let size = self.neighbours.len();
        let mut best = Vec::new();
        let mut current = Vec::new();
        // For the clique so far and each of its prefixes: the candidates, and those to branch on.
        let mut stack = vec![self.branches(set_of(size, 0..size))];
        let mut budget = MAX_BRANCHES + size;
        while let Some((candidates, branches)) = stack.last_mut() {
            progress.check()?;
            let room: u32 = candidates.iter().map(|bits| bits.count_ones()).sum();
            let can_win = current.len() + room as usize >= least.max(best.len() + 1);
            if can_win && room == 0 {
                best.clone_from(&current);
            }
            let Some(vertex) = branches.pop().filter(|_| can_win) else {
                stack.pop();
                current.pop();
                continue;
            };
            if budget == 0 {
                break;
            }
            budget -= 1;
            candidates[vertex / 64] &= !(1 << (vertex % 64));
            let next = candidates.iter().zip(&self.neighbours[vertex]).map(|(a, b)| a & b);
            let next = self.branches(next.collect());
            stack.push(next);
            current.push(vertex);
        }
        Ok(Clique { vertices: best, is_largest: stack.is_empty() })
    }

    /// A maximal clique holds the pivot or a vertex not joined to it. The pivot is the candidate
    /// of largest degree, the first on a tie, and is tried first.
    fn branches(&self, candidates: Set) -> (Set, Vec<usize>) {
        let degree = |vertex: usize| -> u32 {
            candidates.iter().zip(&self.neighbours[vertex]).map(|(a, b)| (a & b).count_ones()).sum()
        };
        let pivot = members(&candidates).min_by_key(|&vertex| std::cmp::Reverse(degree(vertex)));
        let branches = pivot.map_or(Vec::new(), |pivot| {
            let others = members(&candidates).filter(|&v| v != pivot && !self.joins(pivot, v));
            others.chain([pivot]).collect()
        });
        (candidates, branches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clique_is_as_large_as_any_subset_that_is_one() {
        let mut rng = fastrand::Rng::with_seed(1973);
        let progress = Progress::default();
        for _ in 0..100 {
            let edges: Vec<bool> = (0..100).map(|_| rng.u8(..3) > 0).collect();
            let graph = Graph::new(10, &progress, |a, b| edges[10 * a + b]).unwrap();
            let is_clique = |set: &[usize]| {
                set.iter().all(|&a| set.iter().all(|&b| a <= b || edges[10 * a + b]))
            };
            let subsets = (0..1 << 10).map(|bits| members(&[bits]).collect::<Vec<_>>());
            let largest = subsets.filter(|set| is_clique(set)).map(|set| set.len()).max().unwrap();
            let found = graph.largest_clique(1, &progress).unwrap();
            assert!(found.is_largest && is_clique(&found.vertices));
            assert_eq!(found.vertices.len(), largest);
            assert!(graph.largest_clique(largest + 1, &progress).unwrap().vertices.is_empty());
        }
    }
}
