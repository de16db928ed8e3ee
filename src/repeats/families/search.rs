//! What the steps share. A window is named by the text position of its first base.

use super::Params;
use super::abundant::Settled;
use super::index::Index;
use super::plan::Plan;
use super::strip::Strip;
use super::text::Text;
use crate::seq::{Alphabet, Span};
use crate::{Progress, Result};

/// A window is in a tandem array if a quarter of so many k-mers of it recur within two windows.
const TANDEM_KMERS: usize = 16;
const TANDEM_K: usize = 10;

pub(super) struct Search<'a> {
    pub params: &'a Params,
    pub progress: &'a Progress,
    pub plan: Plan,
    pub text: Text,
    pub index: Index,
    pub both_strands: bool,
    pub settled: Settled,
}

/// Consecutive windows and a band in which each may have a copy (a friend) or has one (a mate).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    start: u32,
    end: u32,
    pub band: i32,
    /// The group of the copy's record. Padding keeps a link from touching two records.
    pub group: u32,
}

impl Link {
    pub(super) fn windows(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    pub(super) fn over(self, windows: Span) -> Self {
        Self { start: windows.start as u32, end: windows.end as u32, ..self }
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(
        records: &[&[u8]],
        alphabet: Alphabet,
        params: &'a Params,
        progress: &'a Progress,
    ) -> Result<Self> {
        let plan = Plan::choose(params, alphabet, records.iter().map(|record| record.len()).sum());
        let padding = params.length + plan.width + 64;
        let text = Text::new(records, alphabet, params.shortest(), padding, progress)?;
        let strands = params.strands(alphabet);
        let index = Index::new(&text, strands * text.half(), plan.q, progress)?;
        let (both_strands, settled) = (strands == 2, Settled::default());
        Ok(Self { params, progress, plan, text, index, both_strands, settled })
    }

    /// All the bases of some windows.
    pub(super) fn bases(&self, windows: Span) -> Span {
        Span::new(windows.start, windows.end + self.params.length - 1)
    }

    /// The windows that lie within some bases.
    pub(super) fn windows(&self, bases: Span) -> Span {
        Span::new(bases.start, (bases.end + 1).saturating_sub(self.params.length))
    }

    pub(super) fn window(&self, start: usize) -> Span {
        Span::new(start, start + self.params.length)
    }

    /// The lowest diagonal of a band: a target position less a query position.
    pub(super) fn diagonal(&self, band: i32) -> isize {
        (band as isize) << self.plan.shift
    }

    pub(super) fn strip(&self, query: Span, band: i32) -> Strip {
        Strip::new(query, query.start as isize + self.diagonal(band), self.plan.width)
    }

    /// The strip of one window, in which its copy cannot overlap it.
    pub(super) fn strip_apart(&self, window: usize, band: i32) -> Strip {
        let strip = self.strip(self.window(window), band);
        let own = [strip.query, self.text.mirror(strip.query)];
        let hidden = own.into_iter().find(|own| own.overlaps(strip.footprint()));
        Strip { hidden: hidden.unwrap_or_default(), ..strip }
    }

    /// The link of `windows` to `band`, unless no copy that counts can lie there.
    pub(super) fn link(&self, windows: Span, band: i32) -> Option<Link> {
        self.any_link(windows, band).filter(|&link| !self.is_in_own_group(link))
    }

    /// The link of `windows` to `band`, even if its copy does not count towards r.
    pub(super) fn any_link(&self, windows: Span, band: i32) -> Option<Link> {
        let target = self.strip(self.bases(windows), band).footprint();
        let group = self.text.group_of(target) as u32;
        let excluded =
            self.is_too_near(band) || (self.text.is_mirrored(target) && !self.both_strands);
        (!excluded).then(|| Link { start: 0, end: 0, band, group }.over(windows))
    }

    /// Whether a search across records or files leads back to the one that it came from.
    pub(super) fn is_in_own_group(&self, link: Link) -> bool {
        self.params.across
            && link.group as usize == self.text.group_of(self.window(link.start as usize))
    }

    /// Whether every substring in a band overlaps its window.
    pub(super) fn is_too_near(&self, band: i32) -> bool {
        let (low, length) = (self.diagonal(band), self.params.length as isize);
        low > -length && low + self.plan.width as isize <= length
    }

    /// The windows, on the forward strand, that lie about where the copies of a link do.
    pub(super) fn far_windows(&self, link: Link) -> Span {
        let target = self.strip(self.bases(link.windows()), link.band).footprint();
        self.windows(self.text.forward(target)).intersect(Span::new(0, self.text.half()))
    }

    /// Whether `window` lies in a tandem array.
    pub(super) fn is_tandem(&self, window: usize) -> bool {
        let (text, length) = (&self.text, self.params.length);
        let around = Span::new(window.saturating_sub(2 * length), window + 3 * length);
        let around = &text.codes[around.intersect(text.bounds(self.window(window))).range()];
        // Longer windows have more room for a chance recurrence.
        let size = TANDEM_K.max(length.ilog2() as usize + 3);
        let starts = (0..TANDEM_KMERS).map(|kmer| window + kmer * (length - size) / TANDEM_KMERS);
        let recurs = |&start: &usize| {
            memchr::memmem::find_iter(around, &text.codes[start..start + size]).nth(1).is_some()
        };
        4 * starts.filter(recurs).count() >= TANDEM_KMERS
    }

    /// Puts links in the order that a tally needs.
    pub(super) fn sort(&self, links: &mut [Link]) {
        let across = self.params.across;
        links.sort_unstable_by_key(|l| (if across { l.group } else { 0 }, l.band, l.start));
    }
}

/// The longest stretches of `span` in which every position `holds`.
pub(super) fn runs(span: Span, holds: impl Fn(usize) -> bool) -> Vec<Span> {
    let mut runs = Vec::new();
    let mut at = span.start;
    while let Some(start) = (at..span.end).find(|&at| holds(at)) {
        at = (start..span.end).find(|&at| !holds(at)).unwrap_or(span.end);
        runs.push(Span::new(start, at));
    }
    runs
}

/// Appends `span`, or joins it to the last run if they are at most `gap` apart.
pub(super) fn push_run(runs: &mut Vec<Span>, span: Span, gap: usize) {
    match runs.last_mut() {
        Some(last) if span.start <= last.end + gap => last.end = last.end.max(span.end),
        _ => runs.push(span),
    }
}

/// `span` in pieces of at most `size`.
pub(super) fn pieces(span: Span, size: usize) -> impl Iterator<Item = Span> {
    span.range().step_by(size).map(move |start| Span::new(start, span.end.min(start + size)))
}

/// The least span that holds both.
pub(super) fn hull(a: Span, b: Span) -> Span {
    Span::new(a.start.min(b.start), a.end.max(b.end))
}

/// The parts of `runs` that lie in `span`.
pub(super) fn within(runs: &[Span], span: Span) -> impl Iterator<Item = Span> {
    runs.iter().map(move |run| run.intersect(span)).filter(|part| !part.is_empty())
}
