//! Phasing long reads by the heterozygous SNVs near a tract, which are found from the reads alone.

use crate::genotype::Excerpt;
use crate::genotype::likelihood::PARAMETERS;
use crate::ordering::Order;
use crate::seq::{AlignedRead, Span};

/// SNVs are sought this far from the tract, and the nearest of them are used.
const REACH: usize = 8000;
const MOST_SITES: usize = 24;
/// More reads than this are amplicons, which need no SNVs and have few.
const MOST_READS: usize = 250;
/// Bases this near a gap or the tract may be misaligned.
const GAP_MARGIN: usize = 3;
const TRACT_MARGIN: usize = 30;
const ROUNDS: usize = 3;
/// A site is dropped if the other sites contradict one in so many of its reads.
const DISCORD: i32 = 4;
const UNSEEN: u8 = 4;

/// At how many SNVs each read has the base of the first haplotype, and of the second. Without
/// alignments, that is what the excerpts say already.
pub(in crate::genotype) fn of<'a>(
    excerpts: impl Iterator<Item = &'a Excerpt> + Clone,
) -> Vec<[u8; 2]> {
    let aligned = || excerpts.clone().filter_map(|excerpt| excerpt.alignment.as_ref());
    let reads: Vec<_> = aligned().map(|it| &*it.0).collect();
    let tract = aligned().next().filter(|_| reads.len() <= MOST_READS);
    let mut found = tract.map_or(Vec::new(), |it| phase(&reads, it.1)).into_iter();
    excerpts.map(|it| it.alignment.as_ref().and_then(|_| found.next()).unwrap_or(it.snvs)).collect()
}

fn phase(reads: &[&AlignedRead], tract: Span) -> Vec<[u8; 2]> {
    let window = tract.widened(REACH);
    let rows: Vec<_> = reads.iter().map(|read| bases(read, window)).collect();
    let near_tract = tract.widened(TRACT_MARGIN);
    let mut sites = heterozygous(&rows);
    sites.retain(|site| !near_tract.contains(window.start + site.0));
    sites.order_by_key(|site| (window.start + site.0).abs_diff(tract.start.midpoint(tract.end)));
    let signs = |&(at, [major, minor]): &(usize, [u8; 2])| -> Vec<i32> {
        rows.iter().map(|row| i32::from(row[at] == major) - i32::from(row[at] == minor)).collect()
    };
    let sites = oriented(sites.iter().take(MOST_SITES).map(signs).collect());
    let count = |read: usize, sign| sites.iter().filter(|site| site[read] == sign).count() as u8;
    (0..reads.len()).map(|read| [count(read, 1), count(read, -1)]).collect()
}

/// The code of the read's base at each position of `window`.
fn bases(read: &AlignedRead, window: Span) -> Vec<u8> {
    let mut row = vec![UNSEEN; window.len()];
    for (at, bases) in read.aligned_to(window, GAP_MARGIN) {
        for (code, &base) in row[at..].iter_mut().zip(bases) {
            *code = if base == b'N' { UNSEEN } else { base >> 1 & 3 };
        }
    }
    row
}

/// The columns whose second base an SNV explains better than read errors do, with their two bases.
fn heterozygous(rows: &[Vec<u8>]) -> Vec<(usize, [u8; 2])> {
    let width = rows.first().map_or(0, Vec::len);
    let counts = [0, 1, 2, 3].map(|base| {
        let mut counts = vec![0u8; width];
        for row in rows {
            for (count, &code) in counts.iter_mut().zip(row) {
                *count = count.saturating_add(u8::from(code == base));
            }
        }
        counts
    });
    let (mut mixed, mut errors, mut all) = (Vec::new(), 1, 100);
    let [a, c, t, g] = &counts;
    for (at, (((&a, &c), &t), &g)) in a.iter().zip(c).zip(t).zip(g).enumerate() {
        let column = [a, c, t, g].map(u32::from);
        let (depth, most) = (column.iter().sum::<u32>(), column.into_iter().max().unwrap_or(0));
        (errors, all) = (errors + depth - most, all + depth);
        if depth - most >= 2 {
            let mut ranked = [0, 1, 2, 3].map(|base| (column[usize::from(base)], base));
            ranked.sort_unstable();
            mixed.push((at, ranked[3], ranked[2]));
        }
    }
    // Errors favour some bases, so all of them are taken to give the same wrong one.
    let error = (f64::from(errors) / f64::from(all)).ln();
    let is_snv = |&(_, major, minor): &(usize, (u32, u8), (u32, u8))| {
        let as_snv = PARAMETERS.snv_rate.ln() + f64::from(major.0 + minor.0) * 0.5f64.ln();
        as_snv > f64::from(minor.0) * error
    };
    mixed.into_iter().filter(is_snv).map(|(at, major, minor)| (at, [major.1, minor.1])).collect()
}

/// Turns the signs of each site so that the sites agree, and drops those that do not.
fn oriented(sites: Vec<Vec<i32>>) -> Vec<Vec<i32>> {
    let dot = |a: &[i32], b: &[i32]| a.iter().zip(b).map(|(a, b)| a * b.signum()).sum::<i32>();
    let links = |site: &&Vec<i32>| sites.iter().map(|other| dot(site, other).abs()).sum::<i32>();
    let Some(seed) = sites.iter().rev().max_by_key(links) else { return sites };
    let (mut votes, mut kept) = (seed.clone(), Vec::new());
    for _ in 0..ROUNDS {
        let turned = |site: &Vec<i32>| {
            let agreement = dot(site, &votes);
            let shared = site.iter().zip(&votes).filter(|(a, b)| *a * *b != 0).count() as i32;
            let is_concordant = shared >= 2 && DISCORD * (shared - agreement.abs()) / 2 < shared;
            is_concordant.then(|| site.iter().map(|sign| sign * agreement.signum()).collect())
        };
        kept = sites.iter().filter_map(turned).collect::<Vec<Vec<i32>>>();
        votes = (0..votes.len()).map(|read| kept.iter().map(|site| site[read]).sum()).collect();
    }
    kept
}
