//! The recursion that finds the hits, on a stack of its own.

use std::ops::Range;

use super::Hit;
use super::suffixes::{self, Domain, Suffix};
use crate::{Progress, Result};

/// A domain that waits to be searched or split.
struct Task {
    domain: Domain,
    /// Where its suffixes start in the list.
    first_suffix: usize,
    /// Hits that are already known to lie in it, as indices.
    known: Range<usize>,
}

pub(super) fn hits(a: &[u8], b: &[u8], progress: &Progress) -> Result<Vec<Hit>> {
    progress.begin("index", 0);
    progress.check()?;
    if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    let mut all = suffixes::sorted(a, b, progress)?;
    progress.begin("hits", all.len() as u64);
    let (a_end, b_end) = (a.len() as u32, all.len() as u32);
    let whole = Domain { a_start: 0, a_end, b_start: a_end, b_end };
    let mut tasks = vec![Task { domain: whole, first_suffix: 0, known: 0..0 }];
    let (mut hits, mut spare, mut ties) = (Vec::new(), Vec::new(), Ties::default());
    while let Some(Task { domain, first_suffix, mut known }) = tasks.pop() {
        progress.check()?;
        let suffixes = &mut all[first_suffix..][..domain.bases()];
        if known.is_empty() {
            known.start = hits.len();
            let length = suffixes::longest_match(suffixes, domain);
            progress.check()?;
            ties.take_longest(suffixes, domain, length, &mut hits);
            known.end = hits.len();
        }
        if known.is_empty() {
            progress.advance(domain.bases() as u64)?;
            continue;
        }
        // Splitting at the middle one of many hits keeps the recursion shallow.
        let middle = known.start.midpoint(known.end);
        let Hit { a, b, len } = hits[middle];
        let left = Domain { a_end: a as u32, b_end: b as u32, ..domain };
        let right = Domain { a_start: (a + len) as u32, b_start: (b + len) as u32, ..domain };
        progress.advance(2 * len as u64)?;
        suffixes::deal(suffixes, left, right, &mut spare);
        tasks.push(Task {
            domain: right,
            first_suffix: first_suffix + left.bases(),
            known: middle + 1..known.end,
        });
        tasks.push(Task { domain: left, first_suffix, known: known.start..middle });
    }
    hits.iter_mut().for_each(|hit| hit.b -= a.len());
    hits.sort_unstable();
    Ok(hits)
}

/// The longest shared substrings of a domain. It is kept between domains for its memory.
#[derive(Default)]
struct Ties {
    /// For A and for B: each start of a substring, and the number of that substring.
    starts: [Vec<(u32, u32)>; 2],
    /// For each substring: its last start in A and in B.
    last: Vec<[u32; 2]>,
}

impl Ties {
    /// Appends, left to right, all hits of the greatest `length` in `domain`.
    ///
    /// No substring of that length is shared to the left of the first hit, so the next lies to its
    /// right, and one sweep finds them all. One at a time, a long repeat would take quadratic time.
    fn take_longest(
        &mut self,
        suffixes: &[Suffix],
        domain: Domain,
        length: u32,
        hits: &mut Vec<Hit>,
    ) {
        if length == 0 {
            return;
        }
        self.gather(suffixes, domain, length);
        let mut starts = self.starts.each_ref().map(|starts| starts.iter());
        let mut from = [domain.a_start, domain.b_start];
        loop {
            let shorter = usize::from(domain.b_end - from[1] <= domain.a_end - from[0]);
            let other = 1 - shorter;
            let Some(&(start, substring)) = starts[shorter].find(|&&(start, substring)| {
                start >= from[shorter] && self.last[substring as usize][other] >= from[other]
            }) else {
                return;
            };
            let partner =
                starts[other].find(|entry| entry.0 >= from[other] && entry.1 == substring);
            from[other] = partner.expect("the substring's last start is still ahead").0;
            from[shorter] = start;
            hits.push(Hit { a: from[0] as usize, b: from[1] as usize, len: length as usize });
            from = from.map(|start| start + length);
        }
    }

    fn gather(&mut self, suffixes: &[Suffix], domain: Domain, length: u32) {
        self.starts.iter_mut().for_each(Vec::clear);
        self.last.clear();
        suffixes::each_shared_substring(suffixes, domain, length, |starts| {
            let mut last = [0; 2];
            for start in starts {
                let side = usize::from(start >= domain.b_start);
                self.starts[side].push((start, self.last.len() as u32));
                last[side] = last[side].max(start);
            }
            self.last.push(last);
        });
        self.starts.iter_mut().for_each(|starts| starts.sort_unstable());
    }
}
