//! Aligning a long array on all cores.
//!
//! A block takes over in the phase in which the one before it ends. That phase is guessed from the
//! bases nearby, so that blocks can be aligned ahead of their turn; after a wrong guess the block
//! is aligned again. So the result is the same with any number of threads.

use rayon::prelude::*;

use super::Search;
use crate::aligner::wraparound::{Aligner, Change, Cycle, Edit, Extender, Path, Reach};

const BLOCK: usize = 1 << 16;
/// An alignment settles within this many bases. A block is aligned that much past its end, and a
/// guess looks that far to each side.
const SETTLING: usize = 1 << 9;

/// Aligns the start of `text` from `phase`, as far as it scores best.
pub(super) fn align(
    search: &Search,
    extender: &mut Extender,
    text: &[u8],
    (cycle, phase): (&Cycle, usize),
    reach: Reach,
) -> Path {
    let one = |extender: &mut Extender, start: usize, phase: usize, earlier_edits: usize| {
        let bases = &text[start..text.len().min(start + BLOCK + SETTLING)];
        let reach = Reach { through: reach.through.saturating_sub(start), ..reach };
        extender.align(bases, (cycle, phase), reach, earlier_edits)
    };
    let mut path = one(extender, 0, phase, 0);
    let (earlier_edits, mut guesses) = (path.edits.len(), Vec::new().into_iter());
    let last_start = text.len().saturating_sub(SETTLING);
    for start in (BLOCK..last_start).step_by(BLOCK) {
        if path.length <= start || search.progress.check().is_err() {
            break;
        }
        if guesses.len() == 0 {
            // The longer the array has gone on, the less is wasted on guesses past its end.
            let count = rayon::current_num_threads() * (1 + start / BLOCK / 8).min(8);
            let starts = start..last_start.min(start + count * BLOCK);
            let guess = |start: usize| {
                let mut extender = Extender::new();
                let phase = likely_phase(&text[start - SETTLING..start + SETTLING], cycle, reach);
                (one(&mut extender, start, phase, earlier_edits), extender.work)
            };
            guesses =
                starts.into_par_iter().step_by(BLOCK).map(guess).collect::<Vec<_>>().into_iter();
        }
        let phase = path.phase_at(start);
        let guess = guesses.next().inspect(|guess| extender.work += guess.1);
        let next = guess.map(|guess| guess.0).filter(|guess| guess.phase == phase);
        let next = next.unwrap_or_else(|| one(extender, start, phase, earlier_edits));
        cut(&mut path, start);
        append(&mut path, &next);
    }
    path
}

/// The phase in the middle of `bases`.
fn likely_phase(bases: &[u8], cycle: &Cycle, reach: Reach) -> usize {
    let whole = Reach { through: bases.len(), ..reach };
    Aligner::default().align(bases, cycle, None, whole).phase_at(bases.len() / 2)
}

/// Ends `path` before the base at `length`, in the phase of that base.
fn cut(path: &mut Path, length: usize) {
    let is_before = |edit: &Edit| edit.at + usize::from(edit.change != Change::Deletion) <= length;
    path.edits.truncate(path.edits.partition_point(is_before));
    path.length = length;
}

/// Adds `next`, which starts in the phase in which `path` ends.
pub(super) fn append(path: &mut Path, next: &Path) {
    let offset = path.length;
    path.edits.extend(next.edits.iter().map(|&edit| Edit { at: edit.at + offset, ..edit }));
    path.length += next.length;
}
