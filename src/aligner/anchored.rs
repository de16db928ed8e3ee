//! Local alignment through a known pair of positions, in time about linear in its length.
//!
//! From the anchor, a chunk of each sequence is aligned by edit distance, and the best-scoring
//! start of that alignment is kept. Where none scores, longer chunks look for a way past a gap.

use super::{Alignment, Op, edit};
use crate::{Progress, Result};

/// The lengths of chunks. The longest bridges a gap of about a thousand bases.
const CHUNKS: [usize; 4] = [64, 256, 1024, 4096];

/// With these scores an alignment goes on down to about 70% identity.
const MATCH: i64 = 1;
const MISMATCH: i64 = -2;
const GAP_OPEN: i64 = -2;
const GAP_EXTEND: i64 = -1;

/// The stretches of `a` and `b` that are alike around the `anchor`, a position in each.
pub(crate) fn align(
    a: &[u8],
    b: &[u8],
    anchor: [usize; 2],
    progress: &Progress,
) -> Result<Alignment> {
    let backwards = |bases: &[u8]| Vec::from_iter(bases.iter().rev().copied());
    let left = reach(&backwards(&a[..anchor[0]]), &backwards(&b[..anchor[1]]), progress)?;
    let right = reach(&a[anchor[0]..], &b[anchor[1]..], progress)?;
    let [in_a, in_b] = [0, 1].map(|side| anchor[side] - left[side]..anchor[side] + right[side]);
    // One pass over the whole puts every gap on the same side of its run, so that votes add up.
    let mut alignment = Alignment::starting_at(in_a.start, in_b.start);
    alignment.append(&edit::align(&a[in_a], &b[in_b], progress)?);
    Ok(alignment)
}

/// How far the starts of `a` and `b` are alike.
fn reach(a: &[u8], b: &[u8], progress: &Progress) -> Result<[usize; 2]> {
    let (mut reached, mut attempt) = ([0, 0], 0);
    while let Some(&chunk) = CHUNKS.get(attempt) {
        let (a, b) = (&a[reached[0]..], &b[reached[1]..]);
        // Against a longer chunk, the last few bases of a sequence would match here and there.
        let chunk = if attempt == 0 { chunk.min(a.len()).min(b.len()) } else { chunk };
        let step =
            best_start(&edit::align(&a[..chunk.min(a.len())], &b[..chunk.min(b.len())], progress)?);
        if step == [0, 0] && chunk >= a.len().max(b.len()) {
            break;
        }
        attempt = if step == [0, 0] { attempt + 1 } else { 0 };
        reached = [reached[0] + step[0], reached[1] + step[1]];
    }
    Ok(reached)
}

/// Where the first columns of `alignment` that score most end.
fn best_start(alignment: &Alignment) -> [usize; 2] {
    let (mut score, mut best) = (0, (0, [0, 0]));
    for (run, a, b) in alignment.placed_runs() {
        score += match run.op {
            Op::Match => MATCH * run.len as i64,
            Op::Mismatch => MISMATCH * run.len as i64,
            Op::Insertion | Op::Deletion => GAP_OPEN + GAP_EXTEND * run.len as i64,
        };
        if score > best.0 {
            best = (score, [a + run.len, b + run.len]);
        }
    }
    best.1
}
