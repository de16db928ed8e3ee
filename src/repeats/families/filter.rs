//! Step 1: the TUIUIU filter finds each window's friends, the bands that may hold a copy of it.

use rayon::prelude::*;

use super::bins::{Bins, Rows};
use super::parallelogram::Hits;
use super::search::{Link, Search, pieces};
use super::seeds::Seeds;
use super::tally::Tally;
use super::{second_pass, sieve};
use crate::Result;
use crate::seq::Span;

/// The friends of a tile with more bands than this are not stored, which bounds the memory.
const MAX_BANDS: usize = 2048;

/// A tile of windows after the filter.
pub(super) struct Filtered {
    pub windows: Span,
    /// The windows with enough friends.
    pub kept: Vec<Span>,
    /// `None` for a tile so repetitive that step 2 finds its friends as it needs them.
    pub friends: Option<Vec<Link>>,
}

impl Filtered {
    pub(super) fn new(search: &Search, windows: Span, mut friends: Vec<Link>) -> Self {
        let kept = match friends.is_empty() {
            true => Vec::new(),
            false => Tally::new(search, windows, &friends).enough(),
        };
        friends.retain(|friend| kept.iter().any(|run| run.overlaps(friend.windows())));
        friends.shrink_to_fit();
        Self { windows, kept, friends: Some(friends) }
    }

    pub(super) fn kept(&self) -> usize {
        self.kept.iter().map(|run| run.len()).sum()
    }
}

/// The tiles that keep any window, in order.
pub(super) fn run(search: &Search) -> Result<Vec<Filtered>> {
    let tiles: Vec<_> =
        search.open_windows().flat_map(|run| pieces(run, search.plan.tile)).collect();
    search.progress.begin("1/4 filter", tiles.len() as u64);
    let filtered = tiles.into_par_iter().map_init(
        || Filter::new(search),
        |filter, windows| {
            search.progress.advance(1)?;
            filter.tile(windows)
        },
    );
    let kept = filtered.filter(|tile| !tile.as_ref().is_ok_and(|tile| tile.kept.is_empty()));
    second_pass::run(search, kept.collect::<Result<_>>()?)
}

/// One thread's filter, with its scratch memory.
pub(super) struct Filter<'a> {
    search: &'a Search<'a>,
    bins: Bins,
    seeds: Seeds,
    hits: Hits,
}

impl<'a> Filter<'a> {
    pub(super) fn new(search: &'a Search) -> Self {
        Self { search, bins: Bins::default(), seeds: Seeds::default(), hits: Hits::default() }
    }

    /// All friends of `windows`, sorted.
    pub(super) fn friends(&mut self, windows: Span) -> Result<Vec<Link>> {
        let bands = self.bands(&Rows::new(self.search, windows), usize::MAX)?;
        self.friends_in(&bands.unwrap_or_default())
    }

    /// The bands that may hold a copy of `window` in its own group, which a search across records
    /// or files otherwise never looks at.
    pub(super) fn bands_in_own_group(&mut self, window: usize) -> Result<Vec<i32>> {
        let (search, only) = (self.search, Span::new(window, window + 1));
        let bands = self.bands(&Rows::in_own_group(search, only), MAX_BANDS)?.unwrap_or_default();
        let links = bands.into_iter().filter_map(|(band, _)| search.any_link(only, band));
        Ok(links.filter(|&link| search.is_in_own_group(link)).map(|link| link.band).collect())
    }

    /// The bands that are worth a closer look, unless they are more than `most`.
    pub(super) fn bands(&mut self, rows: &Rows, most: usize) -> Result<Option<Vec<(i32, Span)>>> {
        let bands = match self.search.plan.sampling {
            Some(sampling) => sieve::bands(self.search, sampling, &mut self.seeds, rows, most)?,
            None => Some(self.bins.bands(self.search, rows)?),
        };
        Ok(bands.filter(|bands| bands.len() <= most))
    }

    fn tile(&mut self, windows: Span) -> Result<Filtered> {
        let search = self.search;
        let rows = Rows::new(search, windows);
        let mut samples = windows.range().step_by(search.params.length.div_ceil(2));
        if samples.all(|window| rows.frequent(search, window).is_none())
            && let Some(bands) = self.bands(&rows, MAX_BANDS)?
        {
            return Ok(Filtered::new(search, windows, self.friends_in(&bands)?));
        }
        Ok(Filtered { windows, kept: vec![windows], friends: None })
    }

    /// The friends in `bands`, sorted.
    pub(super) fn friends_in(&mut self, bands: &[(i32, Span)]) -> Result<Vec<Link>> {
        let Search { text, params, plan, progress, .. } = self.search;
        let mut friends = Vec::new();
        for &(band, windows) in bands {
            progress.check()?;
            let strip = self.search.strip(self.search.bases(windows), band);
            let passing =
                self.hits.passing(text, strip, params.length, params.distance, plan.fine_q);
            friends.extend(passing.into_iter().filter_map(|run| self.search.link(run, band)));
        }
        self.search.sort(&mut friends);
        Ok(friends)
    }
}
