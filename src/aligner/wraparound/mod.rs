//! Wraparound alignment: a sequence against an endlessly repeated motif, at a cost of one for each
//! edit.
//!
//! This is the furthest-reaching-diagonal method (Ukkonen 1985) with the diagonals taken modulo
//! the period. A *front* holds how far each diagonal gets with a given number of edits. Diagonals
//! that lag far behind are dropped, so the time is linear in the bases. Ties go to a
//! substitution, then an insertion, then a deletion.

mod cycle;
mod extend;
mod motif;
mod path;

pub(crate) use cycle::{Cycle, common_prefix};
pub(crate) use extend::{Extender, bits};
pub(crate) use motif::Motif;
pub(crate) use path::{Change, Edit, Path};

/// The path is fixed after this many edits or bases, which bounds the memory of the fronts.
const PIECE_EDITS: usize = 1024;
const PIECE_BASES: usize = 1 << 20;
/// The reach of a dropped diagonal: still negative after a step.
const DROPPED: i32 = -2;

/// How far an alignment goes. It scores `gain` for each base, less `edit` for each edit.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// It takes in at least this many bases, whatever they score.
    pub(crate) through: usize,
    pub(crate) gain: i64,
    pub(crate) edit: i64,
    /// It ends at its best score once the score has fallen this far below it.
    pub(crate) drop: i64,
    /// A diagonal this many bases behind the leading one is dropped.
    pub(crate) lag: usize,
}

/// Neighbouring diagonals, a diagonal being the phase less the position, modulo the period.
#[derive(Clone, Copy)]
struct Front {
    /// Where in `Aligner::cells` the reach of the first one is.
    cell: usize,
    first: usize,
    width: usize,
}

/// The furthest point of a front.
#[derive(Clone, Copy)]
struct Lead {
    edits: usize,
    diagonal: usize,
    reach: usize,
}

/// Scratch memory for alignments.
#[derive(Default)]
pub(crate) struct Aligner {
    fronts: Vec<Front>,
    cells: Vec<i32>,
}

impl Aligner {
    /// Aligns all of `text`, from the best phase.
    pub(crate) fn whole(&mut self, text: &[u8], cycle: &Cycle) -> Path {
        let lag = 32 + (2 * cycle.period()).min(128);
        self.align(text, cycle, None, Reach { through: text.len(), gain: 1, edit: 0, drop: 0, lag })
    }

    /// Aligns the start of `text`, from `phase` or else any, as far as it scores best.
    pub(crate) fn align(
        &mut self,
        text: &[u8],
        cycle: &Cycle,
        mut phase: Option<usize>,
        reach: Reach,
    ) -> Path {
        let mut path = Path::exact(cycle.period(), 0);
        loop {
            let rest = &text[path.length..];
            let piece = &rest[..rest.len().min(PIECE_BASES)];
            let through = reach.through.saturating_sub(path.length);
            let reach = Reach { through, ..reach };
            let (end, is_last) = self.search(piece, cycle, phase, reach, path.edits.len());
            let first = self.trace(end, &mut path);
            if path.length == 0 {
                path.phase = first;
            }
            path.length += end.reach;
            phase = Some((end.diagonal + end.reach) % cycle.period());
            if is_last || end.reach == 0 || path.length == text.len() {
                return path;
            }
        }
    }

    /// The best end in one piece, and whether the score dropped away after it.
    fn search(
        &mut self,
        text: &[u8],
        cycle: &Cycle,
        phase: Option<usize>,
        reach: Reach,
        earlier_edits: usize,
    ) -> (Lead, bool) {
        let score = |lead: Lead| reach.gain * lead.reach as i64 - reach.edit * lead.edits as i64;
        let (first, width) = phase.map_or((0, cycle.period()), |phase| (phase, 1));
        self.fronts.clear();
        self.cells.clear();
        self.cells.extend((first..first + width).map(|phase| cycle.matching(text, phase) as i32));
        let mut lead =
            self.close(Front { cell: 0, first, width }, first, cycle.period(), reach.lag);
        let mut best = lead;
        while lead.reach < text.len() && lead.edits < PIECE_EDITS {
            let front = self.advance(text, cycle);
            lead = self.close(front, lead.diagonal, cycle.period(), reach.lag);
            if best.reach < reach.through || score(lead) > score(best) {
                best = lead;
            } else if score(lead) < score(best) - reach.drop - patience(earlier_edits + best.edits)
            {
                return (best, true);
            }
        }
        (best, false)
    }

    /// Fills the cells of the front with one more edit.
    fn advance(&mut self, text: &[u8], cycle: &Cycle) -> Front {
        let period = cycle.period();
        let last = self.fronts[self.fronts.len() - 1];
        let first = before(last.first, period);
        let front = Front { cell: self.cells.len(), first, width: period.min(last.width + 2) };
        let mut diagonal = first;
        let mut below = self.reach_of(last, before(first, period), period);
        let mut same = self.reach_of(last, first, period);
        for _ in 0..front.width {
            let next = after(diagonal, period);
            let above = self.reach_of(last, next, period);
            let from = below.max(same.max(above) + 1);
            self.cells.push(if from < 0 {
                DROPPED
            } else {
                let phase = (diagonal as u32 + from as u32) % period as u32;
                from + cycle.matching(&text[from as usize..], phase as usize) as i32
            });
            (below, same, diagonal) = (same, above, next);
        }
        front
    }

    /// Drops the laggards of the newest front and gives its lead, on `favourite` if that ties.
    fn close(&mut self, front: Front, favourite: usize, period: usize, lag: usize) -> Lead {
        let cells = &self.cells[front.cell..];
        let furthest = cells.iter().copied().max().unwrap_or(0);
        let diagonal = if self.reach_of(front, favourite, period) == furthest {
            favourite
        } else {
            (front.first + cells.iter().position(|&cell| cell == furthest).unwrap_or(0)) % period
        };
        let keeps_up = |&cell: &i32| cell >= (furthest - lag as i32).max(0);
        let from = cells.iter().position(keeps_up).unwrap_or(0);
        let to = cells.iter().rposition(keeps_up).unwrap_or(0);
        let first = (front.first + from) % period;
        self.fronts.push(Front { cell: front.cell + from, first, width: to + 1 - from });
        Lead { edits: self.fronts.len() - 1, diagonal, reach: furthest as usize }
    }

    #[inline]
    fn reach_of(&self, front: Front, diagonal: usize, period: usize) -> i32 {
        let index = diagonal + if diagonal < front.first { period } else { 0 } - front.first;
        if index < front.width { self.cells[front.cell + index] } else { DROPPED }
    }

    /// Appends the edits that lead to `end`, and gives the phase at which they start.
    fn trace(&self, end: Lead, path: &mut Path) -> usize {
        let (known, period) = (path.edits.len(), path.period);
        let mut diagonal = end.diagonal;
        for &front in self.fronts[..end.edits].iter().rev() {
            let sources = [
                (Change::Deletion, before(diagonal, period), 0),
                (Change::Insertion, after(diagonal, period), 1),
                (Change::Substitution, diagonal, 1),
            ];
            let best = sources.into_iter().max_by_key(|s| self.reach_of(front, s.1, period) + s.2);
            let (change, source, _) = best.unwrap_or(sources[2]);
            let reach = self.reach_of(front, source, period) as usize;
            let phase = ((source + reach) % period) as u32;
            path.edits.push(Edit { at: path.length + reach, phase, change });
            diagonal = source;
        }
        path.edits[known..].reverse();
        diagonal
    }
}

/// What is added to the drop after many edits: in a long, noisy tract some lie close by chance.
fn patience(edits: usize) -> i64 {
    (edits.saturating_sub(16) / 2).min(80) as i64
}

#[inline]
fn before(diagonal: usize, period: usize) -> usize {
    if diagonal == 0 { period - 1 } else { diagonal - 1 }
}

#[inline]
fn after(diagonal: usize, period: usize) -> usize {
    if diagonal + 1 == period { 0 } else { diagonal + 1 }
}
