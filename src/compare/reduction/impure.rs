//! Collapsing impure tandem repeats: those whose copies differ by substitutions.
//!
//! Each base is compared with the one a period before it, and scores +1 if they agree and -1 if
//! not. A stretch that scores high enough, and is at least a period long, loses its whole copies.

use std::ops::Range;

use super::Reduced;
use crate::seq::Alphabet;
use crate::{Progress, Result};

/// Twice the longest unit of the baseline, rounded up: a unit may be duplicated with its copy.
const MAX_PERIOD: usize = 32;
/// The score at which a stretch counts as a repeat.
const MIN_SCORE: usize = 8;
/// How far a stretch may fall below its best score and still go on.
const MAX_DROP: usize = 2;

/// Takes the periods shortest first, and again as long as a cut uncovers another repeat.
pub(super) fn collapse(
    mut reduced: Reduced,
    alphabet: Alphabet,
    progress: &Progress,
) -> Result<Reduced> {
    loop {
        let before = reduced.bases.len();
        for period in 1..=MAX_PERIOD.min(before / 2) {
            progress.check()?;
            let cuts = later_copies(&reduced.bases, alphabet, period);
            if !cuts.is_empty() {
                fold(&mut reduced, cuts, period);
            }
        }
        if reduced.bases.len() == before {
            return Ok(reduced);
        }
    }
}

/// All copies but the first of each repeat of one period.
fn later_copies(bases: &[u8], alphabet: Alphabet, period: usize) -> Vec<Range<usize>> {
    let mut cuts = Vec::new();
    let (mut stretch, mut score, mut best) = (period..period, 0, 0);
    for position in period..=bases.len() {
        let earlier = bases[position - period];
        if bases.get(position) == Some(&earlier) && alphabet.is_known(earlier) {
            score += 1;
            if score >= best {
                (best, stretch.end) = (score, position + 1);
            }
        } else if score > 1 && best - score < MAX_DROP && position < bases.len() {
            score -= 1;
        } else {
            if best >= MIN_SCORE && stretch.len() >= period {
                cuts.push(stretch.start..stretch.end - stretch.len() % period);
            }
            (stretch, score, best) = (position + 1..position + 1, 0, 0);
        }
    }
    cuts
}

/// Removes the bases in `cuts`; the base one period before each comes to stand for it.
fn fold(reduced: &mut Reduced, cuts: Vec<Range<usize>>, period: usize) {
    let mut is_cut = vec![false; reduced.bases.len()];
    cuts.into_iter().for_each(|cut| is_cut[cut].fill(true));
    let (mut bases, mut moved) = (Vec::new(), Vec::new());
    for (position, &base) in reduced.bases.iter().enumerate() {
        moved.push(if is_cut[position] { moved[position - period] } else { bases.len() });
        bases.extend((!is_cut[position]).then_some(base));
    }
    reduced.bases = bases;
    reduced.stand_ins.iter_mut().flatten().for_each(|index| *index = moved[*index]);
}

#[cfg(test)]
mod tests {
    use crate::Progress;
    use crate::compare::reduction::Reduction;
    use crate::seq::Alphabet::Dna;

    #[test]
    fn a_mutation_hides_a_repeat_from_exact_collapsing_only() {
        let bases = ["TT", "GACTCATGCAAG", "GACTCGTGCAAG", "CC"].concat();
        let reduce = |by: Reduction| by.apply(bases.as_bytes(), Dna, &Progress::default()).unwrap();
        assert_eq!(reduce(Reduction::MinRun).bases, bases.as_bytes());
        let reduced = reduce(Reduction::Impure);
        assert_eq!(reduced.bases, b"TTGACTCATGCAAGCC");
        assert_eq!(reduced.stand_ins[2..14], reduced.stand_ins[14..26]);
    }

    #[test]
    fn a_run_of_n_is_no_repeat() {
        let gap = [b'N'; 50];
        for reduction in Reduction::ALL {
            assert_eq!(*reduction.residual(&gap, Dna, &Progress::default()).unwrap(), gap);
        }
    }
}
