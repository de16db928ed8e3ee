//! Aligning a long array on all cores.
//!
//! Each block is aligned on a guess, from any phase, and has fallen into step by the joint at which
//! it takes over. If it has not, it is aligned again from there. The blocks are of a fixed size, so
//! the threads decide only how many guesses are made at once.

use rayon::prelude::*;

use super::Search;
use crate::repeats::structure::{Aligner, Change, Cycle, Edit, Path, Reach};
use crate::seq::Span;

const BLOCK: usize = 1 << 16;
/// Two blocks share this many letters on each side of their joint.
const OVERLAP: usize = 1 << 11;

/// As [`Aligner::align`] from a known `phase`.
pub(super) fn align(
    search: &Search,
    aligner: &mut Aligner,
    text: &[u8],
    (cycle, phase): (&Cycle, usize),
    reach: Reach,
) -> Path {
    let joint = |block: usize| block * BLOCK + OVERLAP;
    let from = |aligner: &mut Aligner, block: usize, start: usize, phase: Option<usize>| {
        let through = reach.through.max(if phase.is_none() { joint(block) } else { 0 });
        let reach = Reach { through: through.saturating_sub(start), ..reach };
        aligner.align(&text[start..text.len().min(joint(block + 1) + OVERLAP)], cycle, phase, reach)
    };
    let has_letters = |block: usize| joint(block) + OVERLAP < text.len();
    let mut path = from(aligner, 0, 0, Some(phase));
    let mut guesses = Vec::new().into_iter();
    for block in (1..).take_while(|&block| has_letters(block)) {
        if path.length <= joint(block) || search.progress.check().is_err() {
            break;
        }
        if guesses.len() == 0 {
            // The longer the array has gone on, the less is wasted on guesses past its end.
            let count = rayon::current_num_threads() * (1 + block / 16).min(8);
            let blocks = (block..block + count).into_par_iter().filter(|&it| has_letters(it));
            let guess = |block| {
                let mut aligner = Aligner::stopping_with(search.progress);
                (from(&mut aligner, block, block * BLOCK, None), aligner.work)
            };
            guesses = blocks.map(guess).collect::<Vec<_>>().into_iter();
        }
        let Some((guess, work)) = guesses.next() else { break };
        aligner.work += work;
        let phase = path.phase_at(joint(block));
        let next = match guess.length >= OVERLAP && guess.phase_at(OVERLAP) == phase {
            true => guess.part(Span::new(OVERLAP, guess.length)),
            false => from(aligner, block, joint(block), Some(phase)),
        };
        cut(&mut path, joint(block));
        append(&mut path, &next);
    }
    path
}

/// Ends `path` before the letter at `length`, in the phase of that letter.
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
