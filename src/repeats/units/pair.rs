//! Aligning one row of units to a consensus, with affine gaps (Gotoh, J. Mol. Biol. 162, 1982) and
//! a lower price for inserted units that repeat those before them.

use super::Unit;

pub(super) type Cost = u32;

/// Two different units in one column. It is less than a gap out and a gap back, so that one changed
/// unit never moves its neighbours.
pub(super) const MISMATCH: Cost = 16;
const GAP_OPEN: Cost = 9;
/// Each unit that was lost, or doubled.
const SLIPPED: Cost = 1;
/// Each inserted unit that is no copy of what precedes it. Much less, and a stretch of mutated units
/// would be lost and inserted anew.
const NOVEL: Cost = 13;
/// The most units that are recognised as doubled together.
const LONGEST_DOUBLING: usize = 32;
const NEVER: Cost = Cost::MAX / 2;

/// A cell of the trace holds the last move of its best path, and how its two gaps came about.
const INSERTED: u16 = 1;
const LOST: u16 = 2;
const LOSS_GOES_ON: u16 = 4;
const INSERTION_GOES_ON: u16 = 8;
/// From this bit on, how many units the last step of the insertion took.
const STEP_SHIFT: u16 = 4;

/// For each unit of the consensus, the position of the unit of `row` in its column, if any.
/// `against` gives the cost of a unit in each column. Of equal paths, that with its gaps furthest
/// right is taken.
pub(super) fn place<'a>(
    row: &[Unit],
    columns: usize,
    against: impl Fn(Unit) -> &'a [u8],
) -> Vec<Option<usize>> {
    let width = columns + 1;
    // The costs of the latest rows of the table: of any path, and of one that ends in an insertion.
    let kept = LONGEST_DOUBLING.min(row.len() / 2).max(1) + 1;
    let (mut best, mut inserting) = (vec![NEVER; kept * width], vec![NEVER; kept * width]);
    let mut trace = vec![0u16; (row.len() + 1) * width];
    let (mut own_best, mut own_inserting) = (vec![NEVER; width], vec![NEVER; width]);
    let mut doublings = Doublings::default();
    for (i, trace) in trace.chunks_exact_mut(width).enumerate() {
        let back = |step: usize| (i - step) % kept * width..((i - step) % kept + 1) * width;
        own_inserting.fill(NEVER);
        own_best[0] = if i == 0 { 0 } else { NEVER };
        if i > 0 {
            let doubled = doublings.ending(&row[..i]).map(|step| (step, step as Cost * SLIPPED));
            for (step, price) in [(1, NOVEL)].into_iter().chain(doubled) {
                let earlier = best[back(step)].iter().zip(&inserting[back(step)]);
                for ((own, trace), (&any, &open)) in
                    own_inserting.iter_mut().zip(trace.iter_mut()).zip(earlier)
                {
                    let cost = open.min(any + GAP_OPEN) + price;
                    let goes_on = if open <= any + GAP_OPEN { INSERTION_GOES_ON } else { 0 };
                    *trace =
                        if cost < *own { (step as u16) << STEP_SHIFT | goes_on } else { *trace };
                    *own = cost.min(*own);
                }
            }
            let paired = best[back(1)].iter().zip(against(row[i - 1]));
            for (own, (&before, &cost)) in own_best[1..].iter_mut().zip(paired) {
                *own = before + Cost::from(cost);
            }
        }
        let (mut losing, mut left) = (NEVER, NEVER);
        for ((own, trace), &inserted) in own_best.iter_mut().zip(trace).zip(&own_inserting) {
            let goes_on = if losing <= left + GAP_OPEN { LOSS_GOES_ON } else { 0 };
            losing = losing.min(left + GAP_OPEN) + SLIPPED;
            left = losing.min(inserted).min(*own);
            *trace |= goes_on
                | if left == inserted {
                    INSERTED
                } else if left == losing {
                    LOST
                } else {
                    0
                };
            *own = left;
        }
        best[back(0)].copy_from_slice(&own_best);
        inserting[back(0)].copy_from_slice(&own_inserting);
    }
    trace_back(&trace, row.len(), columns)
}

fn trace_back(trace: &[u16], units: usize, columns: usize) -> Vec<Option<usize>> {
    let (mut places, mut i, mut j) = (vec![None; columns], units, columns);
    let mut open_gap = None;
    while i > 0 && j > 0 {
        let cell = trace[i * (columns + 1) + j];
        match open_gap.unwrap_or(cell & (INSERTED | LOST)) {
            INSERTED => {
                i -= usize::from(cell >> STEP_SHIFT);
                open_gap = (cell & INSERTION_GOES_ON != 0).then_some(INSERTED);
            }
            LOST => {
                j -= 1;
                open_gap = (cell & LOSS_GOES_ON != 0).then_some(LOST);
            }
            _ => {
                (i, j) = (i - 1, j - 1);
                places[j] = Some(i);
            }
        }
    }
    places
}

/// For each period, how many of the latest units equal the unit that far before them.
#[derive(Default)]
struct Doublings([usize; LONGEST_DOUBLING]);

impl Doublings {
    /// The lengths of the stretches that end `units` and repeat what precedes them, but for those
    /// that a shorter one builds in steps. Call it with one more unit each time.
    fn ending(&mut self, units: &[Unit]) -> impl Iterator<Item = usize> {
        let mut earlier = units.iter().rev();
        let last = earlier.next();
        for (run, unit) in self.0.iter_mut().zip(earlier) {
            *run = if Some(unit) == last { *run + 1 } else { 0 };
        }
        let run = |period: usize| self.0[period - 1];
        let is_built = move |length: usize| {
            (1..length).any(|period| run(period) >= length && length.is_multiple_of(period))
        };
        (1..=LONGEST_DOUBLING).filter(move |&length| run(length) >= length && !is_built(length))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cheapest way to insert `row[from..to]`, by trying every last step.
    fn insertion(row: &[Unit], from: usize, to: usize) -> Cost {
        let steps = (1..=to - from).filter_map(|step| {
            let is_copy = to >= 2 * step && row[to - step..to] == row[to - 2 * step..to - step];
            let price =
                if is_copy { Some(step as Cost * SLIPPED) } else { (step == 1).then_some(NOVEL) };
            Some(price? + insertion(row, from, to - step))
        });
        steps.min().unwrap_or(0)
    }

    fn cost(row: &[Unit], consensus: &[Unit], places: &[Option<usize>]) -> Cost {
        let pairs = places.iter().enumerate().filter_map(|(j, &i)| Some((i?, j)));
        let (mut total, mut next) = (0, (0, 0));
        for (i, j) in pairs.chain([(row.len(), consensus.len())]) {
            total += if i > next.0 { GAP_OPEN + insertion(row, next.0, i) } else { 0 };
            total += if j > next.1 { GAP_OPEN + (j - next.1) as Cost * SLIPPED } else { 0 };
            total += if row.get(i) == consensus.get(j) { 0 } else { MISMATCH };
            next = (i + 1, j + 1);
        }
        total
    }

    fn every_placing(units: usize, columns: usize) -> Vec<Vec<Option<usize>>> {
        let Some(before) = columns.checked_sub(1) else { return vec![Vec::new()] };
        let lasts = (0..units).map(Some).chain([None]);
        let with = |last: Option<usize>| {
            let starts = every_placing(last.unwrap_or(units), before).into_iter();
            starts.map(move |start| [start, vec![last]].concat())
        };
        lasts.flat_map(with).collect()
    }

    #[test]
    fn no_placing_is_cheaper() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..400 {
            let [row, consensus] = [10, 6]
                .map(|most| (0..rng.usize(..most)).map(|_| rng.u32(..3)).collect::<Vec<_>>());
            let costs = [0, 1, 2].map(|unit| {
                consensus
                    .iter()
                    .map(|&it| u8::from(it != unit) * MISMATCH as u8)
                    .collect::<Vec<_>>()
            });
            let found = place(&row, consensus.len(), |unit| &costs[unit as usize]);
            let all = every_placing(row.len(), consensus.len());
            let least = all.iter().map(|places| cost(&row, &consensus, places)).min();
            assert_eq!(Some(cost(&row, &consensus, &found)), least, "{row:?} {consensus:?}");
        }
    }
}
