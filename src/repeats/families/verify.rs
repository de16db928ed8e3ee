//! Step 2: semiglobal alignment turns friends into mates, the bands that do hold a copy.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Params;
use super::filter::{Filter, Filtered};
use super::probe;
use super::search::{Link, Search, push_run, runs, within};
use super::tally::Tally;
use crate::seq::Span;
use crate::text::commas;
use crate::{Error, Result};

/// A window with more mates than this, and than 2r, is crowded: no more are sought.
const MAX_MATES: usize = 256;

/// The mates kept for a stretch of crowded windows, to connect it with others.
pub(super) const CROWD_LINKS: usize = 16;

/// The most links that are held, at 16 bytes each.
const MAX_LINKS: usize = 50_000_000;

pub(super) fn most_mates(params: &Params) -> usize {
    MAX_MATES.max(params.copies.saturating_mul(2))
}

/// A tile of windows after verification.
pub(super) struct Tile {
    pub windows: Span,
    /// Sorted by band.
    pub mates: Vec<Link>,
    /// Stretches of windows that have enough mates and are not crowded, each with that number.
    pub stars: Vec<(Span, usize)>,
    pub crowded: Vec<Span>,
}

/// The tiles that keep any window, in order.
pub(super) struct Mates(pub Vec<Tile>);

impl Mates {
    pub(super) fn kept(&self) -> usize {
        let stars = self.0.iter().flat_map(|tile| &tile.stars).map(|star| &star.0);
        stars.chain(self.0.iter().flat_map(|tile| &tile.crowded)).map(|run| run.len()).sum()
    }

    /// The tiles that hold any of `windows`.
    pub(super) fn tiles(&self, windows: Span) -> impl Iterator<Item = &Tile> {
        let first = self.0.partition_point(|tile| tile.windows.end <= windows.start);
        self.0[first..].iter().take_while(move |tile| tile.windows.start < windows.end)
    }

    /// The mates of any of `windows`.
    pub(super) fn of(&self, windows: Span) -> impl Iterator<Item = Link> {
        let all = self.tiles(windows).flat_map(|tile| tile.mates.iter().copied());
        all.filter(move |mate| mate.windows().overlaps(windows))
    }

    /// The mates of any of `windows` in `band` and the two beside it.
    pub(super) fn near(&self, windows: Span, band: i32) -> impl Iterator<Item = Link> {
        let near = self.tiles(windows).flat_map(move |tile| {
            let first = tile.mates.partition_point(|mate| mate.band < band - 1);
            tile.mates[first..].iter().copied().take_while(move |mate| mate.band <= band + 1)
        });
        near.filter(move |mate| mate.windows().overlaps(windows))
    }
}

pub(super) fn run(search: &Search, tiles: Vec<Filtered>) -> Result<Mates> {
    search.progress.begin("2/4 verify", tiles.len() as u64);
    let links = AtomicUsize::new(0);
    let verify = |filter: &mut Filter, filtered| {
        let tile = verify_tile(search, filter, filtered)?;
        let held = tile.mates.len() + 2 * tile.stars.len();
        if links.fetch_add(held, Relaxed) + held > MAX_LINKS {
            return Err(Error::TooLarge(format!(
                "more than {} pairs of stretches match; raise L, lower d, or search a smaller region",
                commas(MAX_LINKS)
            )));
        }
        search.progress.advance(1)?;
        Ok(tile)
    };
    let tiles = tiles.into_par_iter().map_init(|| Filter::new(search), verify);
    Ok(Mates(tiles.collect::<Result<_>>()?))
}

fn verify_tile(search: &Search, filter: &mut Filter, filtered: Filtered) -> Result<Tile> {
    let Filtered { windows, kept, friends } = filtered;
    let mut tile = Tile { windows, mates: Vec::new(), stars: Vec::new(), crowded: Vec::new() };
    if let Some(friends) = friends {
        tile.settle(search, &kept, &friends)?;
    } else {
        let crowded = probe::run(search, windows)?;
        within(&crowded.runs, windows).for_each(|run| tile.crowd(run, &crowded.mates));
        let open = crowded.others(windows);
        let mut batches = Vec::new();
        open.iter().for_each(|&run| push_run(&mut batches, run, search.params.length));
        for batch in batches {
            let friends = filter.friends(batch)?;
            let enough = Tally::new(search, batch, &friends).enough();
            let kept: Vec<_> = enough.into_iter().flat_map(|run| within(&open, run)).collect();
            tile.settle(search, &kept, &friends)?;
        }
    }
    tile.mates.sort_unstable_by_key(|mate| (mate.band, mate.windows()));
    tile.mates.shrink_to_fit();
    Ok(tile)
}

impl Tile {
    /// Verifies the friends of the `kept` windows.
    fn settle(&mut self, search: &Search, kept: &[Span], friends: &[Link]) -> Result<()> {
        let most = most_mates(search.params);
        let (tally, mates) =
            gather(search, self.windows, kept, friends, most, search.params.distance)?;
        let copies = search.params.across.then(|| Tally::of_copies(search, self.windows, &mates));
        let mut starred = Vec::new();
        for run in
            runs(self.windows, |window| tally.has_enough(window) && !tally.exceeds(window, most))
        {
            starred.push(run);
            for window in run.range() {
                let count = copies.as_ref().unwrap_or(&tally).count(window);
                match self.stars.last_mut() {
                    Some((last, same)) if last.end == window && *same == count => last.end += 1,
                    _ => self.stars.push((Span::new(window, window + 1), count)),
                }
            }
        }
        let is_needed = |mate: &Link| within(&starred, mate.windows()).next().is_some();
        let (needed, rest): (Vec<_>, Vec<_>) = mates.into_iter().partition(is_needed);
        self.mates.extend(needed);
        for run in runs(self.windows, |window| tally.exceeds(window, most)) {
            self.crowd(run, &rest);
        }
        Ok(())
    }

    fn crowd(&mut self, run: Span, mates: &[Link]) {
        self.crowded.push(run);
        let links = mates.iter().map(|mate| mate.over(mate.windows().intersect(run)));
        self.mates.extend(links.filter(|link| !link.windows().is_empty()).take(CROWD_LINKS));
    }
}

/// The mates within `limit` edits of the `kept` windows, leaving a window alone once it has more
/// than `most`.
pub(super) fn gather<'a>(
    search: &'a Search,
    windows: Span,
    kept: &[Span],
    friends: &[Link],
    most: usize,
    limit: usize,
) -> Result<(Tally<'a>, Vec<Link>)> {
    let mut tally = Tally::new(search, windows, &[]);
    let mut mates = Vec::new();
    let mut open = kept.to_vec();
    for &friend in friends {
        let before = mates.len();
        for part in within(&open, friend.windows()) {
            let runs = matching(search, part, friend.band, limit)?;
            mates.extend(runs.into_iter().filter_map(|run| search.link(run, friend.band)));
        }
        mates[before..].iter().for_each(|&mate| tally.add(mate));
        let is_full = |window| tally.exceeds(window, most);
        if mates[before..].iter().any(|mate| mate.windows().range().any(is_full)) {
            open = open.into_iter().flat_map(|run| runs(run, |window| !is_full(window))).collect();
        }
    }
    Ok((tally, mates))
}

/// Those of `windows` that are within `limit` edits of a substring in `band`, apart from
/// themselves.
///
/// One alignment settles many windows. Bases that align within the limit prove every window among
/// them; bases that do not, refute every window that holds them.
pub(super) fn matching(
    search: &Search,
    windows: Span,
    band: i32,
    limit: usize,
) -> Result<Vec<Span>> {
    let (text, length) = (&search.text, search.params.length);
    let end = search.bases(windows).end;
    let mut proven = Vec::new();
    let (mut window, mut is_hopeful) = (windows.start, false);
    while window < windows.end {
        search.progress.check()?;
        if is_hopeful {
            let reach = search.strip(Span::new(window, end), band).reach(text, limit);
            let run = search.windows(Span::new(window, window + reach));
            is_hopeful = !run.is_empty();
            if is_hopeful {
                push_run(&mut proven, run, 0);
            }
            window += run.len().max(1);
        } else {
            let reach = search.strip(search.window(window), band).mirror(text).reach(text, limit);
            is_hopeful = reach == length;
            window += length - reach;
        }
    }
    let bases = search.bases(windows);
    if !text.forward(search.strip(bases, band).footprint()).overlaps(bases) {
        return Ok(proven);
    }
    let is_apart = |window| {
        let strip = search.strip_apart(window, band);
        strip.hidden.is_empty() || (search.progress.check().is_ok() && strip.fits(text, limit))
    };
    Ok(proven.into_iter().flat_map(|run| runs(run, is_apart)).collect())
}
