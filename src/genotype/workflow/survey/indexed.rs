//! Many loci in a file with an index.

use rayon::prelude::*;

use super::call::{Call, called, failed};
use crate::genotype::workflow::aligned::{Genome, Window, reads_at};
use crate::io::alignments::AlignmentFile;
use crate::loci::Locus;
use crate::{Error, Progress, Result};

/// Loci this near each other share one query, up to this width, so that a long read is decoded once.
const NEAR: usize = 20_000;
const WIDEST: usize = 100_000;

/// The calls of `loci`, in their order.
pub(super) fn indexed(
    file: &AlignmentFile,
    genome: &Genome,
    loci: &[&Locus],
    keeps_reads: bool,
    progress: &Progress,
    quiet: &Progress,
) -> Result<Vec<Call>> {
    let mut groups: Vec<Vec<(&Locus, Vec<Window>)>> = Vec::new();
    for &locus in loci {
        let windows = genome.windows(locus);
        let joins = |group: &&mut Vec<(&Locus, Vec<Window>)>| match (
            &group[0].1[..],
            &group[group.len() - 1].1[..],
            &windows[..],
        ) {
            ([first], [last], [own]) => {
                own.contig == first.contig
                    && (first.span.start..last.span.end + NEAR).contains(&own.span.start)
                    && own.span.end <= first.span.start + WIDEST
            }
            _ => false,
        };
        match groups.last_mut().filter(joins) {
            Some(group) => group.push((locus, windows)),
            None => groups.push(vec![(locus, windows)]),
        }
    }
    let of_group = |file: &mut Result<AlignmentFile>, group: &Vec<(&Locus, Vec<Window>)>| {
        let file = file.as_mut().map_err(|error| Error::Invalid(error.to_string()))?;
        let calls = in_group(file, genome, group, keeps_reads, quiet)?;
        progress.advance(group.len() as u64).map(|()| calls)
    };
    // A file cannot be shared between threads, but what it has read of its index can.
    let template = std::sync::Mutex::new(file.try_clone()?);
    let open = || template.lock().unwrap_or_else(std::sync::PoisonError::into_inner).try_clone();
    let calls: Vec<_> = groups.par_iter().map_init(open, of_group).collect::<Result<_>>()?;
    Ok(calls.into_iter().flatten().collect())
}

fn in_group(
    file: &mut AlignmentFile,
    genome: &Genome,
    group: &[(&Locus, Vec<Window>)],
    keeps_reads: bool,
    progress: &Progress,
) -> Result<Vec<Call>> {
    let mut places: Vec<_> = group[0].1.iter().map(|window| (window.contig, window.span)).collect();
    if let [(_, span)] = &mut places[..] {
        span.end = group.iter().map(|(_, windows)| windows[0].span.end).max().unwrap_or(span.end);
    }
    let reads = match reads_at(file, places.into_iter()) {
        Ok(reads) => reads,
        // Damage may be local, and so is tried locus by locus. A missing reference or a broken index is not.
        Err(Error::Malformed { ref place, .. }) if group.len() > 1 && place == file.name() => {
            let calls =
                group.chunks(1).map(|one| in_group(file, genome, one, keeps_reads, progress));
            return Ok(calls.collect::<Result<Vec<_>>>()?.concat());
        }
        Err(Error::Malformed { place, cause })
            if place == file.name() && cause.contains("damaged") =>
        {
            return Ok(vec![failed(cause)]);
        }
        Err(error) => return Err(error),
    };
    let reads: Vec<_> = reads.iter().collect();
    let call = |(locus, windows): &(&Locus, Vec<Window>)| {
        if !windows.iter().any(|window| reads.iter().any(|read| window.holds(read))) {
            return Ok(Call::default());
        }
        let mut elsewhere = |contig, span| reads_at(file, [(contig, span)].into_iter());
        called(
            || genome.observe(locus, windows, &reads, &mut elsewhere, progress),
            keeps_reads,
            progress,
        )
    };
    group.iter().map(call).collect()
}
