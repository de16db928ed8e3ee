//! Many loci in one pass over aligned reads that have no index.
//!
//! In a sorted file each locus is finished once the reads have passed it, so few are held at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::Observed;
use super::aligned::{Genome, footprint};
use super::gather::may_belong_elsewhere;
use crate::io::alignments::AlignmentFile;
use crate::loci::Locus;
use crate::seq::{AlignedRead, Span};
use crate::{Error, Progress, Result};

/// Loci are finished this many at a time, on all cores.
const BATCH: usize = 64;
/// Reads of pure repeat that no locus has asked for yet are kept up to this number.
const MOST_STRAYS: usize = 500_000;

type Reads = Vec<Arc<AlignedRead>>;

/// A window of a locus, and the end of that locus's last window in the order of the file.
struct Entry {
    span: Span,
    locus: usize,
    last: (usize, usize),
}

struct Windows {
    /// Those of each contig, by their start.
    entries: Vec<Vec<Entry>>,
    widest: usize,
}

impl Windows {
    fn new(genome: &Genome, loci: &[&Locus]) -> Self {
        let mut entries: Vec<Vec<Entry>> =
            genome.header.contigs.iter().map(|_| Vec::new()).collect();
        for (index, locus) in loci.iter().enumerate() {
            let windows = genome.windows(locus);
            let last = windows.iter().map(|it| (it.contig, it.span.end)).max().unwrap_or_default();
            windows.iter().for_each(|it| {
                entries[it.contig].push(Entry { span: it.span, locus: index, last })
            });
        }
        entries.iter_mut().for_each(|entries| entries.sort_by_key(|entry| entry.span));
        let widest = entries.iter().flatten().map(|entry| entry.span.len()).max().unwrap_or(0);
        Self { entries, widest }
    }

    fn at(&self, contig: usize, span: Span) -> impl Iterator<Item = &Entry> {
        let entries = self.entries.get(contig).map_or(&[][..], Vec::as_slice);
        let first = entries.partition_point(|entry| entry.span.start + self.widest < span.start);
        entries[first..]
            .iter()
            .take_while(move |entry| entry.span.start < span.end)
            .filter(move |entry| entry.span.overlaps(span))
    }
}

/// Gives each locus that has reads to `finish`, and returns what that makes of them. Reads with no
/// place at all go to `unplaced`.
pub(super) fn scan<T: Send>(
    file: AlignmentFile,
    genome: &Genome,
    loci: &[&Locus],
    finish: impl Fn(usize, &dyn Fn() -> Result<Observed>) -> Result<T> + Sync,
    unplaced: &mut dyn FnMut(AlignedRead) -> Result<()>,
    progress: &Progress,
) -> Result<BTreeMap<usize, T>> {
    let (windows, name) = (Windows::new(genome, loci), file.name().to_owned());
    // A locus that asks for reads from elsewhere before the end is left until then.
    let settle = |locus: usize, reads: &Reads, strays: Option<&Reads>| {
        let has_asked = std::cell::Cell::new(false);
        let observe = || {
            let mut elsewhere = |contig, span| {
                has_asked.set(true);
                let is_there = |read: &&Arc<AlignedRead>| {
                    footprint(read).is_some_and(|at| at.0 == contig && at.1.overlaps(span))
                };
                Ok(strays
                    .into_iter()
                    .flatten()
                    .filter(is_there)
                    .map(|read| AlignedRead::clone(read))
                    .collect())
            };
            let mut reads: Vec<_> = reads.iter().map(|read| &**read).collect();
            reads.sort_by_key(|read| read.position);
            genome.observe(
                loci[locus],
                &genome.windows(loci[locus]),
                &reads,
                &mut elsewhere,
                progress,
            )
        };
        let result = finish(locus, &observe)?;
        Ok::<_, Error>((strays.is_some() || !has_asked.get()).then_some(result))
    };
    let (mut results, mut waiting) = (BTreeMap::new(), Vec::new());
    let mut settle_all =
        |ready: Vec<(usize, Reads)>, strays: Option<&Reads>, waiting: &mut Vec<_>| {
            let settled: Vec<_> = ready
                .par_iter()
                .map(|(locus, reads)| settle(*locus, reads, strays))
                .collect::<Result<_>>()?;
            for (entry, result) in ready.into_iter().zip(settled) {
                match result {
                    Some(result) => drop(results.insert(entry.0, result)),
                    None => waiting.push(entry),
                }
            }
            Ok::<_, Error>(())
        };

    let (mut open, mut ready) = (BTreeMap::<((usize, usize), usize), Reads>::new(), Vec::new());
    let (mut strays, mut passed) = (Reads::new(), (0, 0));
    file.scan(&mut |read| {
        progress.check()?;
        let Some((contig, span)) = footprint(&read) else { return unplaced(read) };
        let read = Arc::new(read);
        for entry in windows.at(contig, span) {
            if entry.last <= passed {
                return Err(Error::malformed(&name, format!(
                    "{} is out of order, although the header says that the reads are sorted; run `samtools sort`", read.name
                )));
            }
            let reads = open.entry((entry.last, entry.locus)).or_default();
            if !reads.last().is_some_and(|last| Arc::ptr_eq(last, &read)) {
                reads.push(Arc::clone(&read));
            }
        }
        let is_wanted = read.other_parts.iter().any(|&(contig, span)| windows.at(contig, span).next().is_some());
        if (is_wanted || read.flags.is_paired() && strays.len() < MOST_STRAYS) && may_belong_elsewhere(&read) {
            strays.push(read);
        }
        while let Some(entry) = open.first_entry().filter(|it| genome.header.is_sorted && it.key().0 <= (contig, span.start)) {
            let ((last, locus), reads) = entry.remove_entry();
            passed = last;
            ready.push((locus, reads));
        }
        if ready.len() >= BATCH {
            settle_all(std::mem::take(&mut ready), None, &mut waiting)?;
        }
        Ok(())
    })?;
    ready.extend(open.into_iter().map(|((_, locus), reads)| (locus, reads)).chain(waiting));
    settle_all(ready, Some(&strays), &mut Vec::new())?;
    Ok(results)
}
