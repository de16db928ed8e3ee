//! Refuting bins of diagonals by the thousand. Every two Alu elements share good hits, and nearly
//! none are within d edits, so this is where a search of human DNA spends its time.
//!
//! Neighbouring windows have most of their bases in common. If these do not align within d edits
//! around a bin, none of the windows does. The alignment is that of [`Strip`](super::strip::Strip),
//! for many bins at once. With a strip for each bin, the filter takes six times as long on human
//! DNA.

use super::bins::{Rows, join};
use super::plan::Sampling;
use super::search::{Search, pieces};
use super::seeds::Seeds;
use super::text::Text;
use crate::Result;
use crate::aligner::edit::Deltas;
use crate::seq::Span;

/// The diagonals that one lane holds: a bin, and d on either side.
pub(super) const WIDTH: usize = 64;

/// Several vectors of lanes, since each row waits for the one before.
const LANES: usize = 32;

/// Windows are refuted half a length at a time, and those that are left an eighth.
const COARSE: usize = 2;
const FINE: usize = 8;

/// The bands that may hold a copy of the windows of `rows`, each with those windows; or `None`, as
/// soon as a group of windows has more than `most` bins left.
pub(super) fn bands(
    search: &Search,
    sampling: Sampling,
    seeds: &mut Seeds,
    rows: &Rows,
    most: usize,
) -> Result<Option<Vec<(i32, Span)>>> {
    let (length, distance) = (search.params.length, search.params.distance as isize);
    let groups = rows.windows.len().div_ceil(length.div_ceil(COARSE));
    let size = rows.windows.len().div_ceil(groups);
    seeds.collect(search, sampling, rows, size)?;
    let diagonals = |bin: i32| {
        let lowest = (bin as isize) << sampling.shift;
        (lowest - distance, lowest + (1 << sampling.shift) - 1)
    };
    let mut bands = Vec::new();
    for (group, bins) in pieces(rows.windows, size).zip(&mut seeds.bins) {
        sift(search, group, sampling.shift, bins)?;
        // Around the main diagonal, every substring overlaps its window.
        bins.retain(|&bin| {
            let (low, high) = diagonals(bin);
            low <= -(length as isize) || high + distance >= length as isize
        });
        bins.sort_unstable();
        bins.dedup();
        for windows in pieces(group, length.div_ceil(FINE)).filter(|_| !bins.is_empty()) {
            let mut left = bins.clone();
            sift(search, windows, sampling.shift, &mut left)?;
            if left.len() > most {
                return Ok(None);
            }
            // An alignment lies in the band of its lowest diagonal.
            for (low, high) in left.into_iter().map(diagonals) {
                let around = low >> search.plan.shift..=high >> search.plan.shift;
                bands.extend(around.map(|band| (band as i32, windows)));
            }
        }
    }
    join(&mut bands, length);
    Ok(Some(bands))
}

/// Keeps the bins around which the bases that all of `windows` hold are within d edits.
fn sift(search: &Search, windows: Span, shift: u32, bins: &mut Vec<i32>) -> Result<()> {
    let Search { text, params, progress, .. } = search;
    let common = Span::new(windows.end - 1, windows.start + params.length);
    let origin = common.start as isize - params.distance as isize;
    let mut kept = 0;
    for lanes in pieces(Span::new(0, bins.len()), LANES) {
        progress.check()?;
        let mut targets = [0; LANES];
        for (target, &bin) in targets.iter_mut().zip(&bins[lanes.range()]) {
            *target = (origin + ((bin as isize) << shift)) as usize;
        }
        let mut alive = u32::MAX >> (LANES - lanes.len());
        alive = fitting(text, &text.codes[common.range()], &targets, params.distance, alive);
        while alive != 0 {
            bins[kept] = bins[lanes.start + alive.trailing_zeros() as usize];
            kept += 1;
            alive &= alive - 1;
        }
    }
    bins.truncate(kept);
    Ok(())
}

/// Those of the `alive` lanes in whose diagonals, from its target on, `query` is within `limit`
/// edits. Bases that share their two lowest bits seem to agree, which can only keep more.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn fitting(
    text: &Text,
    query: &[u8],
    targets: &[usize; LANES],
    limit: usize,
    mut alive: u32,
) -> u32 {
    // `free` counts the rows that added nothing to the score of the first diagonal.
    let (mut plus, mut minus, mut free) = ([0u64; LANES], [0u64; LANES], [0u64; LANES]);
    for (block, codes) in query.chunks(64).enumerate() {
        let mut words = [[0; LANES]; 6];
        for (lane, target) in targets.iter().enumerate() {
            let planes = text.planes(target / 64 + block);
            (0..6).for_each(|word| words[word][lane] = planes[word / 2][word % 2]);
        }
        // For each code, its places among the next 64 bases, and among the 63 after them.
        let (mut near, mut far) = ([[0; LANES]; 4], [[0; LANES]; 4]);
        for lane in 0..LANES {
            let bit = targets[lane] as u64 % 64;
            let from =
                |word: usize| words[word][lane] >> bit | (words[word + 2][lane] << 1) << (63 - bit);
            let places = |odd: u64, high: u64| [!odd & !high, odd & !high, !odd & high, odd & high];
            let (first, second) = (places(from(0), from(1)), places(from(2), from(3)));
            for code in 0..4 {
                (near[code][lane], far[code][lane]) = (first[code], second[code] << 1);
            }
        }
        for (row, &code) in codes.iter().enumerate() {
            let (near, far) = (&near[usize::from(code & 3)], &far[usize::from(code & 3)]);
            for lane in 0..LANES {
                let equal = near[lane] >> (row & 63) | far[lane] << (!row & 63);
                let last = Deltas { plus: plus[lane], minus: minus[lane] };
                let level = last.level(equal, u64::wrapping_add);
                Deltas { plus: plus[lane], minus: minus[lane] } =
                    last.next_in_band(level, level >> 1);
                free[lane] += level & 1;
            }
        }
        let (rows, mut within) = ((64 * block + codes.len()) as u64, 0);
        for lane in 0..LANES {
            within |= u32::from(dips_to(limit as u64, rows - free[lane], plus[lane], minus[lane]))
                << lane;
        }
        alive &= within;
        if alive == 0 {
            break;
        }
    }
    alive
}

/// Whether a row that starts at `score` has a cell of at most `limit`. Each byte walks through
/// eight cells, and is offset so that its top bit says whether the cell is over the limit.
#[inline(always)]
fn dips_to(limit: u64, score: u64, plus: u64, minus: u64) -> bool {
    const ONES: u64 = u64::MAX / 255;
    let by_byte = |bits: u64| {
        let twos = bits - (bits >> 1 & (ONES * 0x55));
        let fours = (twos & (ONES * 0x33)) + (twos >> 2 & (ONES * 0x33));
        (fours + (fours >> 4)) & (ONES * 0x0F)
    };
    let first = score.min(limit + 64) + 127 - limit;
    let mut cells = (by_byte(plus).wrapping_sub(by_byte(minus)) << 8).wrapping_add(first);
    for bytes in [1, 2, 4] {
        cells = cells.wrapping_add(cells << (8 * bytes));
    }
    let mut over = cells;
    for bit in 0..7 {
        cells = cells.wrapping_add(plus >> bit & ONES).wrapping_sub(minus >> bit & ONES);
        over &= cells;
    }
    !over & (ONES * 0x80) != 0
}

#[cfg(test)]
mod tests {
    use super::super::strip::Strip;
    use super::*;
    use crate::Progress;
    use crate::seq::Alphabet;

    #[test]
    fn each_lane_agrees_with_a_strip() {
        let mut rng = fastrand::Rng::with_seed(64);
        let unit: Vec<_> = (0..150).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        let mut bases = Vec::new();
        for &base in unit.iter().cycle().take(6000) {
            let other = b"ACGT"[rng.usize(..4)];
            let edits: [&[u8]; 3] = [&[], &[other], &[other, base]];
            bases.extend(*edits.get(rng.usize(..40)).unwrap_or(&&[base][..]));
        }
        let text = Text::new(&[&bases], Alphabet::Dna, 1, 64, &Progress::default()).unwrap();
        let mut fits = 0;
        for _ in 0..300 {
            let query = Span::new(0, rng.usize(1..300)).shifted(rng.usize(64..5000));
            let targets = std::array::from_fn(|_| rng.usize(64..5000));
            let limit = rng.usize(..31);
            let alive = fitting(&text, &text.codes[query.range()], &targets, limit, u32::MAX);
            for (lane, &target) in targets.iter().enumerate() {
                let expected = Strip::new(query, target as isize, WIDTH).fits(&text, limit);
                assert_eq!(alive >> lane & 1 == 1, expected, "{query:?} {target} {limit}");
            }
            fits += alive.count_ones();
        }
        assert!((1000..8000).contains(&fits), "{fits}");
    }
}
