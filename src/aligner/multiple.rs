//! Many sequences, each aligned as B to one reference as A: their consensus and common columns.

use std::collections::BTreeMap;

use super::{Alignment, Op};

/// What a sequence has in one column of a pileup.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cell<T> {
    Base(T),
    Deleted,
    /// The sequence does not reach the column.
    Absent,
}

/// What each sequence has at each base of the reference. A base may also be a whole repeat unit.
pub(crate) struct Pileup<'a, T = u8> {
    length: usize,
    depth: usize,
    /// Column by column, each in sorted order.
    cells: Vec<Cell<T>>,
    /// By the position of the reference before which they lie.
    insertions: BTreeMap<usize, Vec<&'a [T]>>,
}

impl<'a, T: Copy + Ord> Pileup<'a, T> {
    pub(crate) fn new(length: usize, aligned: &[(&'a [T], Alignment)]) -> Self {
        let depth = aligned.len();
        let (mut cells, mut insertions) =
            (vec![Cell::Absent; length * depth], BTreeMap::<_, Vec<_>>::new());
        for (row, (bases, alignment)) in aligned.iter().enumerate() {
            for (run, a, b) in alignment.placed_runs() {
                if run.op == Op::Insertion {
                    insertions.entry(a).or_default().push(&bases[b..b + run.len]);
                    continue;
                }
                for step in 0..run.len {
                    cells[(a + step) * depth + row] = match run.op {
                        Op::Deletion => Cell::Deleted,
                        _ => Cell::Base(bases[b + step]),
                    };
                }
            }
        }
        cells.chunks_mut(depth.max(1)).for_each(<[_]>::sort_unstable);
        insertions.values_mut().for_each(|inserted| inserted.sort_unstable());
        Self { length, depth, cells, insertions }
    }

    fn before(&self, position: usize, cell: Cell<T>) -> &[Cell<T>] {
        let column = &self.cells[position * self.depth..][..self.depth];
        &column[..column.partition_point(|&other| other < cell)]
    }

    /// The sequences that reach `position`, whether or not they have lost its base.
    pub(crate) fn coverage(&self, position: usize) -> usize {
        self.before(position, Cell::Absent).len()
    }

    /// What most of the sequences that reach `position` insert before it, or nothing. After the
    /// last base, the sequences that reach that base vote.
    pub(crate) fn inserted(&self, position: usize) -> &'a [T] {
        let last = self.length.checked_sub(1);
        let voters = || last.map_or(self.depth, |last| self.coverage(position.min(last)));
        let votes = self.insertions.get(&position).filter(|votes| 2 * votes.len() > voters());
        votes.and_then(|votes| commonest(votes.chunk_by(|a, b| a == b), None)).unwrap_or_default()
    }

    /// What most of the sequences have, from end to end. A tie goes to the base of `incumbents`.
    pub(crate) fn consensus(&self, incumbents: &[T]) -> Vec<T> {
        let mut consensus = Vec::with_capacity(self.length);
        for position in 0..self.length {
            consensus.extend(self.inserted(position));
            consensus.extend(self.base(position, incumbents.get(position).copied(), |_| true));
        }
        consensus.extend(self.inserted(self.length));
        consensus
    }

    /// The commonest base at `position` of those that have a vote, unless most sequences have lost
    /// it. A tie goes to the `incumbent`, or else to the least.
    pub(crate) fn base(
        &self,
        position: usize,
        incumbent: Option<T>,
        has_vote: impl Fn(T) -> bool,
    ) -> Option<T> {
        let bases = self.before(position, Cell::Deleted);
        if 2 * bases.len() < self.coverage(position) {
            return None;
        }
        let counts = |same: &&[Cell<T>]| matches!(same[0], Cell::Base(base) if has_vote(base));
        match commonest(bases.chunk_by(|a, b| a == b).filter(counts), incumbent.map(Cell::Base)) {
            Some(Cell::Base(base)) => Some(base),
            _ => incumbent,
        }
    }
}

/// The vote of the largest group of like `votes`, which are in rising order.
fn commonest<'v, T: Copy + PartialEq + 'v>(
    votes: impl DoubleEndedIterator<Item = &'v [T]>,
    incumbent: Option<T>,
) -> Option<T> {
    votes.rev().max_by_key(|same| (same.len(), Some(same[0]) == incumbent)).map(|same| same[0])
}

/// The columns of a multiple alignment: one for each base of the reference, and between them room
/// for the longest insertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns {
    /// The column of each base of the reference.
    pub(crate) of_base: Vec<usize>,
    pub(crate) width: usize,
}

/// A column in which a sequence has a base, or has lost one.
pub(crate) struct ColumnEntry {
    pub(crate) column: usize,
    /// The position in the sequence; `None` for a deletion.
    pub(crate) position: Option<usize>,
    pub(crate) differs: bool,
}

impl Columns {
    pub(crate) fn new<'a>(length: usize, alignments: impl Iterator<Item = &'a Alignment>) -> Self {
        let mut room = vec![0; length + 1];
        for (run, a, _) in alignments.flat_map(Alignment::placed_runs) {
            if run.op == Op::Insertion {
                room[a] = run.len.max(room[a]);
            }
        }
        let place = |next: &mut usize, room: &usize| {
            *next += room + 1;
            Some(*next - 1)
        };
        let mut of_base: Vec<usize> = room.iter().scan(0, place).collect();
        let width = of_base.pop().unwrap_or(0);
        Self { of_base, width }
    }

    /// The columns of one of the alignments. An insertion stands at the left of its room.
    pub(crate) fn place(&self, alignment: &Alignment) -> impl Iterator<Item = ColumnEntry> {
        alignment.placed_runs().flat_map(move |(run, a, b)| {
            (0..run.len).map(move |step| ColumnEntry {
                column: match run.op {
                    Op::Insertion => {
                        a.checked_sub(1).map_or(0, |last| self.of_base[last] + 1) + step
                    }
                    _ => self.of_base[a + step],
                },
                position: run.op.takes_b().then_some(b + step),
                differs: run.op != Op::Match,
            })
        })
    }
}
