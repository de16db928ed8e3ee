//! The greedy pass over the target that picks the segments.

use rayon::prelude::*;

use super::Params;
use super::suffixes::Suffixes;
use super::text::Text;
use crate::seq::Span;
use crate::{Progress, Result};

/// About how many bases one thread takes at a time.
const CHUNK_BASES: usize = 1 << 16;

/// How many places are tried for each cut between two chunks.
const CUT_ATTEMPTS: usize = 16;

pub(super) struct Scan<'a> {
    pub(super) source: &'a Suffixes,
    pub(super) target: &'a Text,
    pub(super) params: Params,
    pub(super) progress: &'a Progress,
}

impl Scan<'_> {
    /// The segments within `pieces` of the target, which hold no breaks, from left to right.
    pub(super) fn segments(&self, pieces: &[Span]) -> Result<Vec<Span>> {
        let mut chunks = Vec::new();
        for &piece in pieces.iter().filter(|piece| piece.len() >= self.params.min_length) {
            self.cut(piece, &mut chunks)?;
        }
        let parts: Vec<_> =
            chunks.par_iter().map(|&chunk| self.cover(chunk)).collect::<Result<_>>()?;
        Ok(parts.concat())
    }

    /// Cuts a piece where no segment can cross, so that the chunks give what the piece would.
    fn cut(&self, piece: Span, chunks: &mut Vec<Span>) -> Result<()> {
        let length = self.params.min_length;
        let mut start = piece.start;
        for near in piece.range().step_by(CHUNK_BASES.max(length * CUT_ATTEMPTS)).skip(1) {
            for place in (near..piece.end).step_by(length).take(CUT_ATTEMPTS) {
                let around = Span::new(place + 1 - length, piece.end.min(place + length - 1));
                if self.first_start(around)?.is_none() {
                    chunks.push(Span::new(start, place));
                    start = place;
                    break;
                }
            }
        }
        chunks.push(Span::new(start, piece.end));
        Ok(())
    }

    fn cover(&self, chunk: Span) -> Result<Vec<Span>> {
        let mut segments = Vec::new();
        let (mut position, mut reported) = (chunk.start, chunk.start);
        while let Some(start) = self.first_start(Span::new(position, chunk.end))? {
            let mut next = Some(self.longest_from(start, chunk.end));
            while let Some(segment) = next {
                segments.push(segment);
                position = segment.end + 1;
                if segment.end - reported >= CHUNK_BASES {
                    self.progress.advance((segment.end - reported) as u64)?;
                    reported = segment.end;
                }
                next = self.following(segment, chunk.end)?;
            }
        }
        self.progress.advance((chunk.end - reported) as u64)?;
        Ok(segments)
    }

    /// The paper's case 1: the first start of a segment that fits in `within`. A window is read
    /// from its end, since a suffix that is too rare rules out every start up to its own.
    fn first_start(&self, within: Span) -> Result<Option<usize>> {
        let Params { min_length, min_rep } = self.params;
        let mut start = within.start;
        while start + min_length <= within.end {
            let window = self.target.mirrored(Span::new(start, start + min_length));
            let frequent = self.source.longest_prefix(self.target.substring(window), min_rep);
            if frequent == min_length {
                return Ok(Some(start));
            }
            start += min_length - frequent;
            self.progress.check()?;
        }
        Ok(None)
    }

    /// The paper's case 2: the segment that takes in the base after `last` and reaches furthest.
    /// A later start never ends sooner, so that is the one that overlaps `last` least.
    fn following(&self, last: Span, limit: usize) -> Result<Option<Span>> {
        let mut start = last.end;
        while start > last.start {
            self.progress.check()?;
            let longest = self.longest_from(start, limit);
            if longest.end <= last.end {
                break;
            }
            if longest.len() >= self.params.min_length {
                return Ok(Some(longest));
            }
            // Nothing that starts earlier ends later.
            start = longest.end.saturating_sub(self.params.min_length);
        }
        Ok(None)
    }

    /// The longest substring from `start` that occurs often enough.
    fn longest_from(&self, start: usize, limit: usize) -> Span {
        let rest = self.target.substring(Span::new(start, limit));
        Span::new(start, start + self.source.longest_prefix(rest, self.params.min_rep))
    }
}

/// The stretches that segments cover, with those that touch or overlap joined.
pub(super) fn covered_runs(segments: &[Span]) -> Vec<Span> {
    let runs = segments.chunk_by(|left, right| right.start <= left.end);
    runs.map(|run| Span::new(run[0].start, run[run.len() - 1].end)).collect()
}
