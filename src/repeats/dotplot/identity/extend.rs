//! Aligning outwards from a seed for as long as it pays, by furthest-reaching diagonals (Ukkonen,
//! Information and Control 64, 1985). The time goes with the edits, so near copies are cheap.

/// A base scores 1 and an edit costs this, so an alignment pays from 2/3 identity on.
const EDIT: i32 = 3;
/// It ends at its best score, once the score has fallen this far below that.
const DROP: i32 = 30;
/// A diagonal this many bases behind the leading one is given up.
const LAG: i32 = 24;
/// Still negative after a step.
const GIVEN_UP: i32 = -4;

/// How far an alignment goes in the probe, and with how many edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) bases: usize,
    pub(super) edits: usize,
}

/// Scratch memory: how far in the probe neighbouring diagonals get, with the last number of edits
/// and with the next.
#[derive(Default)]
pub(super) struct Extender([Vec<i32>; 2]);

impl Extender {
    /// Aligns from the starts of the two.
    pub(super) fn rightwards(&mut self, probe: &[u8], text: &[u8]) -> Extent {
        self.extend([probe.len(), text.len()], |i, j| common_start(&probe[i..], &text[j..]))
    }

    /// Aligns from their ends.
    pub(super) fn leftwards(&mut self, probe: &[u8], text: &[u8]) -> Extent {
        let lengths = [probe.len(), text.len()];
        self.extend(lengths, |i, j| common_end(&probe[..lengths[0] - i], &text[..lengths[1] - j]))
    }

    /// `matching` counts the equal bases from a pair of positions on.
    fn extend(&mut self, lengths: [usize; 2], matching: impl Fn(usize, usize) -> usize) -> Extent {
        let [probe, text] = lengths.map(|length| length.min(2 * lengths[0]) as i32);
        let [front, next] = &mut self.0;
        let mut lead = matching(0, 0) as i32;
        // The live diagonals lie between two that are given up on either side.
        front.clear();
        front.extend([GIVEN_UP, GIVEN_UP, lead, GIVEN_UP, GIVEN_UP]);
        let (mut live, mut first_diagonal) = (2..3, 0);
        let (mut best, mut best_score) = (Extent { bases: lead as usize, edits: 0 }, lead);
        for edits in 1.. {
            if lead == probe || lead - EDIT * edits < best_score - DROP {
                break;
            }
            next.clear();
            next.extend([GIVEN_UP; 2]);
            let neighbours = front[live.start - 2..live.end + 2].windows(3);
            next.extend(neighbours.zip(first_diagonal - 1..).map(|(three, diagonal)| {
                let i = three[0].max(three[1].max(three[2]) + 1);
                match i >= 0 && (0..=text).contains(&(i + diagonal)) {
                    true => i + matching(i as usize, (i + diagonal) as usize) as i32,
                    false => GIVEN_UP,
                }
            }));
            next.extend([GIVEN_UP; 2]);
            lead = next.iter().copied().max().unwrap_or(GIVEN_UP);
            let keeps_up = |&reach: &i32| reach >= (lead - LAG).max(0);
            let Some((from, to)) =
                next.iter().position(keeps_up).zip(next.iter().rposition(keeps_up))
            else {
                break;
            };
            next[from - 2..from].fill(GIVEN_UP);
            next[to + 1..to + 3].fill(GIVEN_UP);
            (live, first_diagonal) = (from..to + 1, first_diagonal + from as i32 - 3);
            std::mem::swap(front, next);
            if lead - EDIT * edits >= best_score {
                best_score = lead - EDIT * edits;
                best = Extent { bases: lead as usize, edits: edits as usize };
            }
        }
        best
    }
}

#[inline]
fn common_start(mut a: &[u8], mut b: &[u8]) -> usize {
    let mut common = 0;
    while let (Some((x, rest_a)), Some((y, rest_b))) =
        (a.split_first_chunk(), b.split_first_chunk())
    {
        match u64::from_le_bytes(*x) ^ u64::from_le_bytes(*y) {
            0 => (a, b, common) = (rest_a, rest_b, common + 8),
            difference => return common + difference.trailing_zeros() as usize / 8,
        }
    }
    common + a.iter().zip(b).take_while(|(x, y)| x == y).count()
}

#[inline]
fn common_end(mut a: &[u8], mut b: &[u8]) -> usize {
    let mut common = 0;
    while let (Some((rest_a, x)), Some((rest_b, y))) = (a.split_last_chunk(), b.split_last_chunk())
    {
        match u64::from_le_bytes(*x) ^ u64::from_le_bytes(*y) {
            0 => (a, b, common) = (rest_a, rest_b, common + 8),
            difference => return common + difference.leading_zeros() as usize / 8,
        }
    }
    common + a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}

#[cfg(test)]
mod tests {
    use bio::alignment::distance::levenshtein;

    use super::*;

    #[test]
    fn the_edits_are_those_of_the_best_alignment_of_that_much_of_the_probe() {
        let (mut rng, mut extender) = (fastrand::Rng::with_seed(8), Extender::default());
        let mut whole = 0;
        for _ in 0..300 {
            let mut probe: Vec<_> = (0..rng.usize(..80)).map(|_| b"ACGT"[rng.usize(..4)]).collect();
            let mut text = Vec::new();
            for &base in &probe {
                text.extend(match rng.u8(..30) {
                    0 => vec![],
                    1 => vec![b'A'],
                    2 => vec![base, b'C'],
                    _ => vec![base],
                });
            }
            let extent = extender.rightwards(&probe, &text);
            let ends =
                (0..=text.len()).map(|end| levenshtein(&probe[..extent.bases], &text[..end]));
            assert_eq!(ends.min(), Some(extent.edits as u32));
            whole += usize::from(extent.bases + 10 >= probe.len());
            probe.reverse();
            text.reverse();
            assert_eq!(extender.leftwards(&probe, &text), extent);
        }
        assert!(whole > 290, "{whole}");
    }
}
