//! The filter's second pass drops friends in empty blocks, where the first pass kept no window.
//!
//! Dropping them all would lose repeats: two copies shorter than L may share fewer than p q-grams,
//! so that both blocks are empty. Such a friend stays if it resembles another of the same window.

use rayon::prelude::*;

use super::filter::Filtered;
use super::parallelogram::Hits;
use super::search::{Link, Search};
use super::strip::Strip;
use crate::Result;
use crate::seq::Span;

/// A friend with more fellows than this is cheaper to verify than to compare with them.
const MAX_FELLOWS: usize = 8;

pub(super) fn run(search: &Search, tiles: Vec<Filtered>) -> Result<Vec<Filtered>> {
    // Friendship is mutual, so for pairs no friend's block is empty.
    if search.params.copies == 2 {
        return Ok(tiles);
    }
    let kept: Vec<Span> = tiles.iter().flat_map(|tile| tile.kept.iter().copied()).collect();
    let is_empty = |block: Span| {
        let next = kept.partition_point(|run| run.end <= block.start);
        kept.get(next).is_none_or(|run| !run.overlaps(block))
            && search.settled.within(block).next().is_none()
    };
    let sift = |hits: &mut Hits, tile: Filtered| {
        let Some(friends) = &tile.friends else { return Ok(tile) };
        let mut left = Vec::new();
        for &friend in friends {
            search.progress.check()?;
            if !is_empty(search.far_windows(friend)) || has_fellow(search, hits, friend, friends) {
                left.push(friend);
            }
        }
        Ok(Filtered::new(search, tile.windows, left))
    };
    tiles.into_par_iter().map_init(Hits::default, sift).collect()
}

/// Whether a substring of `friend` may be within d edits of a substring of another friend of its
/// windows.
fn has_fellow(search: &Search, hits: &mut Hits, friend: Link, friends: &[Link]) -> bool {
    let Search { text, params, plan, .. } = search;
    let shortest = params.shortest();
    let q = (shortest / (params.distance + 1)).min(plan.fine_q);
    let apart = |other: &Link| search.diagonal(other.band) - search.diagonal(friend.band);
    let fellows: Vec<_> = (friends.iter())
        .filter(|other| other.windows().overlaps(friend.windows()))
        .filter(|other| apart(other).unsigned_abs() + plan.width > shortest)
        .collect();
    if q == 0 || fellows.len() > MAX_FELLOWS {
        return true;
    }
    fellows.into_iter().any(|other| {
        let shared = search.bases(other.windows().intersect(friend.windows()));
        let block = search.strip(shared, friend.band).footprint();
        let query = block.intersect(text.bounds(block));
        let slack = plan.width + params.distance;
        let target = query.start as isize + apart(other) - slack as isize;
        let strip = Strip::new(query, target, 2 * slack + 1);
        query.len() >= shortest
            && !hits.passing(text, strip, shortest, params.distance, q).is_empty()
    })
}
