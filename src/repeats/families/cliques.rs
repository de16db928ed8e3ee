//! Step 3: a window and its mates are a star; a repeat needs the mates to be close to one another.
//!
//! Listing every maximal clique would name the same copies over and over. Each window that no copy
//! holds yet gives only its largest clique, and windows with the most mates go first.

use std::cmp::Reverse;

use super::bron_kerbosch::Graph;
use super::crowds;
use super::extent::{self, Draft};
use super::filter::Filter;
use super::search::{Search, runs};
use super::substrings::Substring;
use super::verify::Mates;
use crate::Result;
use crate::seq::Span;

/// Pairs of mates that may be compared in all, beyond one for every four bases. Windows left
/// after that are treated as crowded.
const MAX_PAIRS: usize = 5_000_000;

/// What is known of each window of the forward strand, as a set of flags.
pub(super) struct Marks(Vec<u8>);

impl Marks {
    /// It has r - 1 mates and is not crowded.
    pub(super) const STAR: u8 = 1;
    /// It has too many mates.
    pub(super) const CROWDED: u8 = 2;
    /// It is crowded, or is to be reported with the windows that are.
    pub(super) const GROUPED: u8 = 4;
    /// It lies in a copy of some family.
    pub(super) const COVERED: u8 = 8;

    pub(super) fn has(&self, window: usize, flags: u8) -> bool {
        self.0.get(window).is_some_and(|marks| marks & flags != 0)
    }

    /// Whether nothing reports it yet.
    fn is_open(&self, window: usize) -> bool {
        !self.has(window, Self::COVERED | Self::GROUPED)
    }

    fn set(&mut self, windows: Span, flags: u8) {
        self.0[windows.range()].iter_mut().for_each(|marks| *marks |= flags);
    }
}

enum Verdict {
    /// The window and these substrings are a family.
    Family(Vec<Substring>),
    /// These windows get none.
    Pass(Span),
    /// Deciding would cost too much.
    Crowded,
}

struct Cliques<'a> {
    search: &'a Search<'a>,
    mates: &'a Mates,
    filter: Filter<'a>,
    marks: Marks,
    drafts: Vec<Draft>,
    pairs_left: usize,
}

/// The families before merging, and the number of windows with enough mates that none holds.
/// The copies of the `abundant` families take in their fringes.
pub(super) fn run(
    search: &Search,
    mates: &Mates,
    abundant: &mut [Draft],
) -> Result<(Vec<Draft>, usize)> {
    let stars = ranked_stars(search, mates);
    search.progress.begin("3/4 cliques", 2 * stars.len() as u64);
    let mut marks = Marks(vec![0; search.text.half()]);
    stars.iter().for_each(|&star| marks.set(star, Marks::STAR));
    for &run in mates.0.iter().flat_map(|tile| &tile.crowded) {
        marks.set(run, Marks::CROWDED | Marks::GROUPED);
    }
    for copy in abundant.iter_mut().flat_map(|draft| &mut draft.copies) {
        copy.span = extent::with_abundant_fringes(search, &marks, copy.span);
        marks.set(search.windows(copy.span), Marks::COVERED);
    }
    let pairs_left = MAX_PAIRS + search.text.half() / 4;
    let mut cliques = Cliques {
        search,
        mates,
        filter: Filter::new(search),
        marks,
        drafts: Vec::new(),
        pairs_left,
    };
    // Strict families go first, so that a loose one is reported only where none of them reaches.
    for is_final in [false, true] {
        for &star in &stars {
            cliques.cover(star, is_final)?;
            search.progress.advance(1)?;
        }
    }
    let Cliques { marks, mut drafts, .. } = cliques;
    drafts.extend(crowds::families(search, mates, &marks)?);
    let windows = stars.iter().flat_map(|star| star.range());
    Ok((drafts, windows.filter(|&window| marks.is_open(window)).count()))
}

/// The stretches of windows with equally many mates: most mates first, then longest, then leftmost.
/// Those that lie mostly in an abundant copy go last, since chance gives them mates in other
/// copies.
fn ranked_stars(search: &Search, mates: &Mates) -> Vec<Span> {
    let mut stars: Vec<_> = mates.0.iter().flat_map(|tile| tile.stars.iter().copied()).collect();
    stars.dedup_by(|next, last| {
        let goes_on = last.0.end == next.0.start && last.1 == next.1;
        last.0.end = if goes_on { next.0.end } else { last.0.end };
        goes_on
    });
    let is_inside = |run: Span| {
        let (middle, half) = (run.start.midpoint(run.end), search.params.length / 2);
        search.settled.within(Span::new(middle - half, middle + half)).next().is_some()
    };
    stars.sort_by_cached_key(|&(run, mates)| {
        (is_inside(run), Reverse((mates, run.len())), run.start)
    });
    stars.into_iter().map(|star| star.0).collect()
}

impl Cliques<'_> {
    /// Settles the windows of `star`, each open stretch from its middle, where a repeat is most
    /// likely to be well conserved.
    fn cover(&mut self, star: Span, is_final: bool) -> Result<()> {
        let search = self.search;
        let mut waiting = runs(star, |window| self.marks.is_open(window));
        while let Some(open) = waiting.pop() {
            search.progress.check()?;
            let window = open.start.midpoint(open.end);
            let mut passed = Span::new(window, window + 1);
            if self.marks.is_open(window) {
                let (alike, bands) = self.alike(Span::new(window, open.end));
                let verdict = match is_final {
                    _ if self.touches_crowd(window) => Verdict::Crowded,
                    true => self.decide(alike, &bands)?,
                    false => self.strict(window, &bands)?,
                };
                match verdict {
                    Verdict::Pass(windows) => passed = windows,
                    Verdict::Crowded => self.marks.set(alike, Marks::GROUPED),
                    Verdict::Family(substrings) => self.found(window, substrings)?,
                }
            }
            for rest in [Span::new(passed.end, open.end), Span::new(open.start, passed.start)] {
                waiting.extend(runs(rest, |window| self.marks.is_open(window)));
            }
        }
        Ok(())
    }

    fn found(&mut self, window: usize, mut substrings: Vec<Substring>) -> Result<()> {
        if self.search.params.across {
            self.add_own_group(window, &mut substrings)?;
        }
        let draft = extent::enlarge(self.search, self.mates, &self.marks, window, &substrings)?;
        for copy in &draft.copies {
            self.marks.set(self.search.windows(copy.span), Marks::COVERED);
        }
        self.drafts.push(draft);
        Ok(())
    }

    /// Further copies in the window's own record or file do not count towards r, but they belong.
    /// Left out, each would found the same family again.
    fn add_own_group(&mut self, window: usize, substrings: &mut Vec<Substring>) -> Result<()> {
        let (search, bands) = (self.search, self.filter.bands_in_own_group(window)?);
        for substring in search.best_substrings(window, &bands)? {
            search.progress.check()?;
            if substrings.iter().all(|other| search.are_close(&substring, other)) {
                substrings.push(substring);
            }
        }
        Ok(())
    }

    /// The first few of `windows`, as long as their mates lie in the same bands; and those bands.
    fn alike(&self, windows: Span) -> (Span, Vec<i32>) {
        let first = windows.start;
        let mut end = windows.end.min(first + self.search.params.length.div_ceil(32));
        let mut bands = Vec::new();
        for mate in self.mates.of(Span::new(first, end)) {
            if mate.windows().contains(first) {
                bands.push(mate.band);
                end = end.min(mate.windows().end);
            } else {
                end = end.min(mate.windows().start);
            }
        }
        bands.dedup();
        (Span::new(first, end), bands)
    }

    fn touches_crowd(&self, window: usize) -> bool {
        let only = Span::new(window, window + 1);
        let mut far =
            self.mates.of(only).flat_map(|m| self.search.far_windows(m.over(only)).range());
        far.any(|window| self.marks.has(window, Marks::CROWDED))
    }

    /// Takes the pairs of so many vertices from the budget, if it has them.
    fn afford(&mut self, vertices: usize) -> bool {
        let left = self.pairs_left.checked_sub(vertices * vertices.saturating_sub(1) / 2);
        self.pairs_left = left.unwrap_or(self.pairs_left);
        left.is_some()
    }

    /// Whether two substrings count as two copies towards r.
    fn count_apart(&self, a: Span, b: Span) -> bool {
        !self.search.params.across || self.search.text.group_of(a) != self.search.text.group_of(b)
    }

    /// Looks for an (L, r, d)-repeat among the substrings nearest to `window`.
    fn strict(&mut self, window: usize, bands: &[i32]) -> Result<Verdict> {
        let search = self.search;
        let substrings = search.best_substrings(window, bands)?;
        if !self.afford(substrings.len()) {
            return Ok(Verdict::Crowded);
        }
        let (size, progress) = (substrings.len(), search.progress);
        let close =
            Graph::new(size, progress, |a, b| search.are_close(&substrings[a], &substrings[b]))?;
        let counted =
            |a, b| close.joins(a, b) && self.count_apart(substrings[a].span, substrings[b].span);
        let graph = Graph::new(size, progress, counted)?;
        let mut clique = graph.largest_clique(search.params.copies - 1, progress)?.vertices;
        if clique.is_empty() {
            let near = search.params.length / 8;
            return Ok(Verdict::Pass(Span::new(window - near, window + near + 1)));
        }
        // Across records, a record's further copies do not count, but they belong.
        for vertex in 0..size {
            if clique.iter().all(|&member| close.joins(vertex, member)) {
                clique.push(vertex);
            }
        }
        Ok(Verdict::Family(clique.into_iter().map(|vertex| substrings[vertex]).collect()))
    }

    /// Passes over windows only with proof that they are in no repeat. The nearest substrings are
    /// no proof: others, further from the window, may be closer to one another.
    fn decide(&mut self, windows: Span, bands: &[i32]) -> Result<Verdict> {
        let (search, window) = (self.search, windows.start);
        let wanted = search.params.copies - 1;
        let outlines = search.outlines(windows, bands)?;
        if !self.afford(outlines.len()) {
            return Ok(Verdict::Crowded);
        }
        let graph = Graph::new(outlines.len(), search.progress, |a, b| {
            let (a, b) = (&outlines[a], &outlines[b]);
            self.count_apart(a.outer, b.outer) && search.may_be_close(a, b)
        })?;
        let clique = graph.largest_clique(wanted, search.progress)?;
        if clique.vertices.is_empty() {
            return Ok(if clique.is_largest { Verdict::Pass(windows) } else { Verdict::Crowded });
        }
        if let settled @ (Verdict::Family(_) | Verdict::Crowded) = self.strict(window, bands)? {
            return Ok(settled);
        }
        let chosen: Vec<_> = clique.vertices.iter().map(|&vertex| outlines[vertex].band).collect();
        let substrings = search.best_substrings(window, &chosen)?;
        if substrings.len() >= wanted {
            return Ok(Verdict::Family(substrings));
        }
        Ok(search
            .packed_substrings(window, bands)?
            .map_or(Verdict::Pass(Span::new(window, window + 1)), Verdict::Family))
    }
}
