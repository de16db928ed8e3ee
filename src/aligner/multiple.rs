//! Many sequences, each aligned as B to one reference as A: their votes, and their common columns.

use std::collections::BTreeMap;

use super::{Alignment, Op};

/// In a column of a pileup: a sequence that has lost the base, and one that does not reach it.
const DELETED: u8 = u8::MAX - 1;
const ABSENT: u8 = u8::MAX;

/// What each sequence has at each base of the reference.
pub(crate) struct Pileup<'a> {
    depth: usize,
    /// Column by column, each in sorted order.
    cells: Vec<u8>,
    /// By the position of the reference before which they lie.
    insertions: BTreeMap<usize, Vec<&'a [u8]>>,
}

impl<'a> Pileup<'a> {
    pub(crate) fn new(length: usize, aligned: &[(&'a [u8], Alignment)]) -> Self {
        let depth = aligned.len();
        let (mut cells, mut insertions) =
            (vec![ABSENT; length * depth], BTreeMap::<_, Vec<_>>::new());
        for (row, (bases, alignment)) in aligned.iter().enumerate() {
            for (run, a, b) in alignment.placed_runs() {
                if run.op == Op::Insertion {
                    insertions.entry(a).or_default().push(&bases[b..b + run.len]);
                    continue;
                }
                for step in 0..run.len {
                    let cell = if run.op == Op::Deletion { DELETED } else { bases[b + step] };
                    cells[(a + step) * depth + row] = cell;
                }
            }
        }
        cells.chunks_mut(depth.max(1)).for_each(<[u8]>::sort_unstable);
        insertions.values_mut().for_each(|inserted| inserted.sort_unstable());
        Self { depth, cells, insertions }
    }

    fn before(&self, position: usize, cell: u8) -> &[u8] {
        let column = &self.cells[position * self.depth..][..self.depth];
        &column[..column.partition_point(|&other| other < cell)]
    }

    /// The sequences that reach `position`, whether or not they have lost its base.
    pub(crate) fn coverage(&self, position: usize) -> usize {
        self.before(position, ABSENT).len()
    }

    /// The bases at `position`, in sorted order.
    pub(crate) fn bases(&self, position: usize) -> &[u8] {
        self.before(position, DELETED)
    }

    /// What sequences insert before `position`, in sorted order.
    pub(crate) fn insertions(&self, position: usize) -> &[&'a [u8]] {
        self.insertions.get(&position).map_or(&[], Vec::as_slice)
    }
}

/// The commonest of sorted `votes`. A tie goes to the `incumbent`, or else to the least.
pub(crate) fn commonest<T: Copy + PartialEq>(votes: &[T], incumbent: Option<T>) -> Option<T> {
    let alike = votes.chunk_by(|a, b| a == b).rev();
    alike.max_by_key(|same| (same.len(), Some(same[0]) == incumbent)).map(|same| same[0])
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
pub(crate) struct Placed {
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
    pub(crate) fn place(&self, alignment: &Alignment) -> impl Iterator<Item = Placed> {
        alignment.placed_runs().flat_map(move |(run, a, b)| {
            (0..run.len).map(move |step| Placed {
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
