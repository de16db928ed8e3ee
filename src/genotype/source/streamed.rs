//! Many loci in one pass over aligned reads that have no index.
//!
//! In a sorted file each locus is finished once the reads have passed it, so few are held at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::dispatch::{Found, Pass};
use super::gather::may_belong_elsewhere;
use super::genome::Genome;
use super::locus_reads::LocusReads;
use crate::io::alignments::{AlignmentFile, footprint};
use crate::loci::Locus;
use crate::ordering::Order;
use crate::seq::{AlignedRead, Intervals, Span};
use crate::{Error, Result};

/// Loci are finished this many at a time, on all cores.
const BATCH: usize = 64;
/// Reads of pure repeat that no locus has asked for yet are kept up to this number.
const MOST_STRAYS: usize = 500_000;

/// Items by their places in a genome.
struct ByPlace<T>(Vec<(Intervals, Vec<T>)>);

impl<T> ByPlace<T> {
    fn new(mut items: Vec<((usize, Span), T)>) -> Self {
        items.order_by_key(|((contig, span), _)| (*contig, span.start));
        let mut contigs = Vec::<(Vec<Span>, Vec<T>)>::new();
        for ((contig, span), item) in items {
            contigs.resize_with(contig + 1, Default::default);
            contigs[contig].extend([(span, item)]);
        }
        Self(
            contigs
                .into_iter()
                .map(|(spans, items)| (Intervals::from_iter(spans), items))
                .collect(),
        )
    }

    fn at(&self, contig: usize, span: Span) -> impl Iterator<Item = &T> {
        let contig = self.0.get(contig).into_iter();
        contig.flat_map(move |(places, items)| places.overlapping(span).map(|it| &items[it]))
    }
}

/// At each window of a locus: where that locus's last window ends in the order of the file, and its index.
fn windows(genome: &Genome, loci: &[&Locus]) -> ByPlace<((usize, usize), usize)> {
    let of_locus = |(index, locus): (usize, &&Locus)| {
        let windows = genome.windows(locus);
        let last = windows.iter().map(|it| (it.contig, it.reach().end)).max().unwrap_or_default();
        Vec::from_iter(windows.iter().map(|it| ((it.contig, it.reach()), (last, index))))
    };
    ByPlace::new(loci.iter().enumerate().flat_map(of_locus).collect())
}

/// The loci and samples whose reads have all come.
type Ready<'a> = Vec<((usize, usize), LocusReads<'a>)>;

impl<T: Send> Pass<'_, T> {
    /// Reads with no place at all go to `unplaced`.
    pub(super) fn streamed(
        &self,
        file: AlignmentFile,
        unplaced: &mut dyn FnMut(AlignedRead) -> Result<()>,
    ) -> Result<Found<T>> {
        let Self { genome, options, loci, progress, .. } = *self;
        let (windows, name) = (windows(genome, loci), file.name().to_owned());
        let (mut found, mut ready, mut waiting) = (Found::new(), Ready::new(), Ready::new());
        let mut open = BTreeMap::<((usize, usize), (usize, usize)), LocusReads>::new();
        let (mut strays, mut passed, mut own) = (Vec::new(), (0, 0), Vec::new());
        file.scan(&mut |read| {
            progress.check()?;
            let Some((contig, span)) = footprint(&read) else { return unplaced(read) };
            let Some(sample) = genome.header.sample_of(&read) else { return Ok(()) };
            let read = Arc::new(read);
            own.clear();
            own.extend(windows.at(contig, span).copied());
            own.order();
            own.dedup();
            for &(last, locus) in &own {
                if last <= passed {
                    let cause =
                        "although the header says that the reads are sorted; run `samtools sort`";
                    let cause = format!("{} is out of order, {cause}", read.name);
                    return Err(Error::malformed(&name, cause));
                }
                let reads = open
                    .entry((last, (locus, sample)))
                    .or_insert_with(|| LocusReads::new(loci[locus], genome, &options[sample]));
                reads.push(&read, progress)?;
            }
            let is_sought =
                |&(contig, span): &(usize, Span)| windows.at(contig, span).next().is_some();
            let is_wanted = read.other_parts.iter().any(is_sought)
                || read.flags.is_paired() && strays.len() < MOST_STRAYS;
            strays.extend(
                (is_wanted && may_belong_elsewhere(&read)).then_some(((contig, span), read)),
            );
            let is_passed =
                |last: (usize, usize)| genome.header.is_sorted && last <= (contig, span.start);
            while let Some(entry) = open.first_entry().filter(|it| is_passed(it.key().0)) {
                let ((last, key), reads) = entry.remove_entry();
                passed = last;
                ready.push((key, reads));
            }
            if ready.len() >= BATCH {
                waiting.extend(self.settle(std::mem::take(&mut ready), None, &mut found)?);
            }
            Ok(())
        })?;
        ready.extend(open.into_iter().map(|((_, key), reads)| (key, reads)).chain(waiting));
        self.settle(ready, Some(&ByPlace::new(strays)), &mut found)?;
        Ok(found)
    }

    /// Finishes `ready`, and returns those that ask for reads from elsewhere before there are `strays`.
    fn settle<'l>(
        &self,
        mut ready: Ready<'l>,
        strays: Option<&ByPlace<Arc<AlignedRead>>>,
        found: &mut Found<T>,
    ) -> Result<Ready<'l>> {
        let settle = |((locus, sample), reads): &mut ((usize, usize), LocusReads)| {
            let mut must_wait = false;
            let mut elsewhere = |contig, span| {
                must_wait = strays.is_none();
                let strays =
                    strays.ok_or_else(|| Error::Invalid("the file has not ended".into()))?;
                let is_own = |it: &&Arc<_>| self.genome.header.sample_of(it) == Some(*sample);
                Ok(strays.at(contig, span).filter(is_own).cloned().collect())
            };
            let observe = &mut || reads.observe(&mut elsewhere, self.progress).map(Some);
            let result = (self.finish)(*locus, observe);
            if must_wait { Ok(None) } else { result.map(Some) }
        };
        let settled: Vec<_> = ready.par_iter_mut().map(settle).collect::<Result<_>>()?;
        let mut waiting = Vec::new();
        for (entry, result) in ready.into_iter().zip(settled) {
            match result {
                Some(result) => drop(found.insert(entry.0, result)),
                None => waiting.push(entry),
            }
        }
        Ok(waiting)
    }
}
