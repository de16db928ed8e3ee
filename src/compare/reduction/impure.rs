//! Collapsing impure tandem repeats: those whose copies differ.
//!
//! Each base is compared with the one a period before it, and scores +1 if they agree and -1 if
//! not. A stretch that scores high enough, and is at least a period long, loses its whole copies.
//! An indel ends such a stretch, so the tandem finder then looks at what is left.

use std::ops::Range;

use super::{LARGE_REPEAT, Reduced};
use crate::repeats::tandem;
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
                fold(&mut reduced, cuts.into_iter().map(|cut| (cut, period)));
            }
        }
        if reduced.bases.len() == before {
            break;
        }
    }
    collapse_with_indels(reduced, alphabet, progress)
}

fn collapse_with_indels(
    mut reduced: Reduced,
    alphabet: Alphabet,
    progress: &Progress,
) -> Result<Reduced> {
    let min_score = tandem::exact_score(alphabet, LARGE_REPEAT);
    let params = tandem::Params { min_score, max_period: 2 * MAX_PERIOD, ..Default::default() };
    let repeats = tandem::find(&reduced.bases, alphabet, &params, progress)?;
    let cut_of = |repeat: &tandem::Repeat| {
        // A copy that is more than half there was whole before its edits.
        let part = (repeat.copies - repeat.copies.round()).max(0.0) * repeat.period() as f64;
        let cut = repeat.span.start + repeat.period()..repeat.span.end - part as usize;
        (cut.start..cut.end.max(cut.start), repeat.period())
    };
    fold(&mut reduced, repeats.iter().map(cut_of));
    Ok(reduced)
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

/// Removes the bases of `cuts`, each with its period. The base a period before comes to stand for one.
fn fold(reduced: &mut Reduced, cuts: impl Iterator<Item = (Range<usize>, usize)>) {
    let mut periods = vec![0; reduced.bases.len()];
    cuts.for_each(|(cut, period)| periods[cut].fill(period));
    let (mut bases, mut moved) = (Vec::new(), Vec::new());
    for (position, (&base, period)) in reduced.bases.iter().zip(periods).enumerate() {
        moved.push(if period > 0 { moved[position - period] } else { bases.len() });
        bases.extend((period == 0).then_some(base));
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
    fn copies_that_differ_by_indels_collapse_to_one() {
        let copies =
            ["GACTCATGCAAGTTCG", "GACTCATCAAGTTCG", "GACTCATGCAAGATTCG", "GATCATGCAAGTTCG"];
        let bases = ["TT", &copies.concat(), "CC"].concat();
        let reduced = Reduction::Impure.residual(bases.as_bytes(), Dna, &Progress::default());
        assert_eq!(reduced.unwrap().len(), "TT".len() + copies[0].len() + "CC".len());
    }

    #[test]
    fn a_run_of_n_is_no_repeat() {
        let gap = [b'N'; 50];
        for reduction in Reduction::ALL {
            assert_eq!(*reduction.residual(&gap, Dna, &Progress::default()).unwrap(), gap);
        }
    }
}
