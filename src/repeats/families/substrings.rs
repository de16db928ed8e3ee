//! The substrings that a mate holds, and how they compare.

use super::search::{Search, hull};
use super::strip::Strip;
use crate::Result;
use crate::seq::Span;

/// A copy of a window, in either half of the text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Substring {
    pub span: Span,
    pub band: i32,
    /// Its edit distance from the window.
    pub distance: usize,
}

/// What is certain of every substring that one band holds for some consecutive windows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outline {
    pub band: i32,
    /// Bases that each such substring has. Empty if the band may hold two that do not overlap.
    pub inner: Span,
    /// Bases outside which none reaches.
    pub outer: Span,
}

/// The last of the first cells with the lowest score: a substitution rather than a gap.
pub(super) fn best_end(ends: &[(usize, usize)]) -> Option<(usize, usize)> {
    let lowest = ends.iter().map(|end| end.1).min()?;
    ends.iter().copied().skip_while(|end| end.1 > lowest).take_while(|end| end.1 == lowest).last()
}

impl Search<'_> {
    /// The substring in `band` that is nearest to `window`, if one is within d edits.
    pub(super) fn best_substring(&self, window: usize, band: i32) -> Option<Substring> {
        let strip = self.strip_apart(window, band);
        let (cell, distance) = best_end(&strip.ends(&self.text, self.params.distance))?;
        let substrings = self.substrings_ending(strip, cell, distance);
        let (span, _) =
            substrings.min_by_key(|substring| substring.0.len().abs_diff(self.params.length))?;
        Some(Substring { span, band, distance })
    }

    /// The substrings within `limit` edits that end at `cell`, shortest first, with their
    /// distances.
    fn substrings_ending(
        &self,
        strip: Strip,
        cell: usize,
        limit: usize,
    ) -> impl Iterator<Item = (Span, usize)> {
        let last = strip.width - 1;
        let back = Strip { origin: Some(last - cell), ..strip.mirror(&self.text) };
        back.ends(&self.text, limit).into_iter().map(move |(back_cell, distance)| {
            let start = (strip.target + (last - back_cell) as isize).max(0) as usize;
            let substring = Span::new(start, strip.end_of(cell).max(0) as usize);
            // Padding and hidden bases match nothing, so leaving them out costs nothing.
            let substring = substring.intersect(self.text.bounds(substring));
            let substring = match substring.overlaps(strip.hidden) {
                true if substring.start < strip.hidden.start => {
                    Span::new(substring.start, strip.hidden.start)
                }
                true => Span::new(strip.hidden.end, substring.end),
                false => substring,
            };
            (substring, distance)
        })
    }

    /// The best substring of each band, less those that overlap a better one.
    pub(super) fn best_substrings(&self, window: usize, bands: &[i32]) -> Result<Vec<Substring>> {
        let mut substrings = Vec::new();
        for &band in bands {
            self.progress.check()?;
            substrings.extend(self.best_substring(window, band));
        }
        substrings.sort_by_key(|substring| substring.distance);
        let mut apart: Vec<Substring> = Vec::new();
        for substring in substrings {
            if apart.iter().all(|other| !self.overlap(substring.span, other.span)) {
                apart.push(substring);
            }
        }
        Ok(apart)
    }

    /// r - 1 copies of `window` that can stand in one family, if `bands` hold so many. Taking the
    /// substring that ends first, again and again, finds the most there are.
    pub(super) fn packed_substrings(
        &self,
        window: usize,
        bands: &[i32],
    ) -> Result<Option<Vec<Substring>>> {
        let (text, limit) = (&self.text, self.params.distance);
        let mut ends = Vec::new();
        let mut strips = Vec::new();
        for (number, &band) in bands.iter().enumerate() {
            self.progress.check()?;
            let strip = self.strip_apart(window, band);
            let is_mirrored = text.is_mirrored(strip.footprint());
            let strip = if is_mirrored { strip.mirror(text) } else { strip };
            ends.extend(strip.ends(text, limit).iter().map(|e| (strip.end_of(e.0), number, e.0)));
            strips.push((strip, is_mirrored));
        }
        ends.sort_unstable();
        let (mut substrings, mut free) = (Vec::new(), 0);
        for (end, number, cell) in ends {
            if end < (free + self.params.shortest()) as isize {
                continue;
            }
            self.progress.check()?;
            let (strip, is_mirrored) = strips[number];
            let shortest = self.substrings_ending(strip, cell, limit).next();
            let Some((span, distance)) = shortest.filter(|w| w.0.start >= free) else { continue };
            free = if self.params.across { text.group_bounds(span).end } else { span.end };
            let span = if is_mirrored { text.mirror(span) } else { span };
            substrings.push(Substring { span, band: bands[number], distance });
            if substrings.len() + 1 == self.params.copies {
                return Ok(Some(substrings));
            }
        }
        Ok(None)
    }

    /// The outlines of the substrings that `bands` hold for `windows`, one for each substring there
    /// may be.
    pub(super) fn outlines(&self, windows: Span, bands: &[i32]) -> Result<Vec<Outline>> {
        let (text, limit) = (&self.text, self.params.distance);
        let common = Span::new(windows.end - 1, windows.start + self.params.length);
        let first_end = |strip: Strip| {
            strip.ends(text, limit).first().map(|end| strip.end_of(end.0).max(0) as usize)
        };
        let mut outlines: Vec<Outline> = Vec::new();
        for &band in bands {
            self.progress.check()?;
            let strip = self.strip(common, band);
            let Some((end, back)) = first_end(strip).zip(first_end(strip.mirror(text))) else {
                continue;
            };
            let inner = Span::new(text.codes.len().saturating_sub(back), end);
            let outer = self.strip(self.bases(windows), band).footprint();
            let room = if inner.is_empty() { outer.len() / self.params.shortest() } else { 1 };
            match outlines.last_mut() {
                Some(last) if last.inner == inner && !inner.is_empty() => {
                    last.outer = hull(last.outer, outer);
                }
                _ => outlines.extend(std::iter::repeat_n(Outline { band, inner, outer }, room)),
            }
        }
        Ok(outlines)
    }

    /// Whether two substrings have a base in common, on whichever strands.
    pub(super) fn overlap(&self, a: Span, b: Span) -> bool {
        self.text.forward(a).overlaps(self.text.forward(b))
    }

    /// Whether two copies of one window are within d edits of each other.
    pub(super) fn are_close(&self, a: &Substring, b: &Substring) -> bool {
        let limit = self.params.distance;
        if a.distance + b.distance <= limit {
            return true;
        }
        let Some(spare) = limit.checked_sub(a.span.len().abs_diff(b.span.len())) else {
            return false;
        };
        let origin = spare / 2 + a.span.len().saturating_sub(b.span.len());
        let strip = Strip::new(a.span, b.span.start as isize - origin as isize, limit + 1);
        let ends = Strip { origin: Some(origin), ..strip }.ends(&self.text, limit);
        ends.iter().any(|end| strip.end_of(end.0) == b.span.end as isize)
    }

    /// False only if no substring of `a` is both apart from a substring of `b` and within d edits
    /// of it.
    pub(super) fn may_be_close(&self, a: &Outline, b: &Outline) -> bool {
        let limit = self.params.distance;
        let fits = |inner: Span, outer: Span| {
            let width = (outer.len() + 2 * limit + 1).saturating_sub(inner.len()).max(1);
            let strip = Strip::new(inner, outer.start as isize - limit as isize, width);
            inner.is_empty() || strip.fits(&self.text, limit)
        };
        !self.overlap(a.inner, b.inner) && fits(a.inner, b.outer) && fits(b.inner, a.outer)
    }
}
