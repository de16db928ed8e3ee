//! A timed trial of the filter and the verification on a few stretches of the input.
//!
//! The plan reckons with random sequence. Among a genome's own repeats, far more bands pass.

use std::time::{Duration, Instant};

use super::bins::Rows;
use super::filter::Filter;
use super::search::Search;
use super::verify;
use crate::Result;
use crate::seq::Span;

/// One stretch of L windows in so many is tried, and no fewer or more stretches than these.
const SPACING: usize = 400;
const STRETCHES: [usize; 2] = [4, 64];
/// The bands of a stretch that are looked at closely.
const BANDS: usize = 16;

/// Whether the two steps are expected to take `limit` of processor time.
pub(super) fn exceeds(search: &Search, limit: Duration) -> Result<bool> {
    let open: Vec<_> = search.open_windows().collect();
    let (windows, length) = (open.iter().map(|run| run.len()).sum::<usize>(), search.params.length);
    let stretches = (windows / length / SPACING).clamp(STRETCHES[0], STRETCHES[1]);
    let step = windows / stretches;
    // So small an input is soon searched.
    if step < 4 * length {
        return Ok(false);
    }
    let (mut filter, mut expected, mut skip) = (Filter::new(search), Duration::ZERO, step / 2);
    for run in open {
        while skip < run.len() {
            let stretch = Span::new(run.start + skip, run.end.min(run.start + skip + length));
            expected += time_of(search, &mut filter, stretch)?.mul_f64(step as f64 / length as f64);
            if expected >= limit {
                return Ok(true);
            }
            skip += step;
        }
        skip -= run.len();
    }
    Ok(false)
}

fn time_of(search: &Search, filter: &mut Filter, windows: Span) -> Result<Duration> {
    let rows = Rows::new(search, windows);
    // Crowded windows take a short cut.
    if rows.frequent(search, windows.start).is_some() {
        return Ok(Duration::ZERO);
    }
    let bands = filter.bands(&rows, usize::MAX)?.unwrap_or_default();
    let sample: Vec<_> =
        bands.iter().copied().step_by(bands.len().div_ceil(BANDS).max(1)).collect();
    let started = Instant::now();
    for friend in filter.friends_in(&sample)? {
        verify::matching(search, friend.windows(), friend.band, search.params.distance)?;
    }
    Ok(started.elapsed().mul_f64(bands.len() as f64 / sample.len().max(1) as f64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Progress;
    use crate::repeats::families::Params;
    use crate::seq::Alphabet;

    #[test]
    fn it_meets_work_among_diverged_copies_and_none_in_random_dna() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random: Vec<_> = (0..20_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        let mutate = |&base: &u8| if rng.usize(..25) == 0 { b'A' } else { base };
        let copies: Vec<_> = random[..2_000].repeat(10).iter().map(mutate).collect();
        let has_work = |bases: &[u8]| {
            let (params, progress) = (Params::default(), Progress::default());
            let search = Search::new(&[bases], Alphabet::Dna, &params, &progress).unwrap();
            exceeds(&search, Duration::from_nanos(1)).unwrap()
        };
        assert_eq!([has_work(&random), has_work(&copies)], [false, true]);
    }
}
