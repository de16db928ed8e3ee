//! Loci in a file with an index.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::Options;
use super::aligned::{Genome, Window, reads_at};
use super::locus_reads::LocusReads;
use super::source::{Finish, Found};
use crate::io::alignments::AlignmentFile;
use crate::loci::Locus;
use crate::seq::Span;
use crate::{Error, Progress, Result};

/// Loci this near each other share one query, up to this width, so that a long read is decoded once.
const NEAR: usize = 20_000;
const WIDEST: usize = 200_000;

/// Loci, each with its place among those that are sought.
type Group<'a> = Vec<(usize, &'a Locus, Vec<Window<'a>>)>;

pub(super) fn indexed<T: Send>(
    file: &AlignmentFile,
    genome: &Genome,
    options: &[Options],
    loci: &[&Locus],
    finish: Finish<T>,
    progress: &Progress,
) -> Result<Found<T>> {
    let mut groups: Vec<Group> = Vec::new();
    // Narrow groups keep all cores at work where the loci are few.
    let most = loci.len().div_ceil(rayon::current_num_threads());
    for (index, &locus) in loci.iter().enumerate() {
        let windows = genome.windows(locus);
        let joins = |group: &&mut Group| match (
            &group[0].2[..],
            &group[group.len() - 1].2[..],
            &windows[..],
        ) {
            ([first], [last], [own]) => {
                own.contig == first.contig
                    && (first.span.start..last.span.end + NEAR).contains(&own.span.start)
                    && own.span.end <= first.span.start + WIDEST
                    && group.len() < most
            }
            _ => false,
        };
        match groups.last_mut().filter(joins) {
            Some(group) => group.push((index, locus, windows)),
            None => groups.push(vec![(index, locus, windows)]),
        }
    }
    let query = Query { genome, options, finish, progress: &progress.silent() };
    let of_group = |file: &mut Result<AlignmentFile>, group: &Group| {
        let file = file.as_mut().map_err(|error| Error::Invalid(error.to_string()))?;
        let found = query.run(file, group)?;
        progress.advance((group.len() * options.len()) as u64).map(|()| found)
    };
    // A file cannot be shared between threads, but what it has read of its index can.
    let template = Mutex::new(file.try_clone()?);
    let open = || template.lock().unwrap_or_else(std::sync::PoisonError::into_inner).try_clone();
    let found: Vec<_> = groups.par_iter().map_init(open, of_group).collect::<Result<_>>()?;
    Ok(found.into_iter().flatten().collect())
}

struct Query<'a, T> {
    genome: &'a Genome,
    options: &'a [Options],
    finish: Finish<'a, T>,
    progress: &'a Progress,
}

impl<T> Query<'_, T> {
    fn run(
        &self,
        file: &mut AlignmentFile,
        group: &[(usize, &Locus, Vec<Window>)],
    ) -> Result<Found<T>> {
        let Self { genome, options, finish, progress } = *self;
        let mut places: Vec<_> =
            group[0].2.iter().map(|window| (window.contig, window.span)).collect();
        if let [(_, span)] = &mut places[..] {
            span.end = group.iter().map(|it| it.2[0].span.end).max().unwrap_or(span.end);
        }
        let of_sample = |_| group.iter().map(|it| LocusReads::new(it.1, genome)).collect();
        let mut samples: Vec<Vec<_>> = options.iter().map(of_sample).collect();
        let outcome = reads_at(file, places.into_iter(), &mut |read| {
            let Some(sample) = genome.header.sample_of(&read) else { return Ok(()) };
            let read = Arc::new(read);
            let holding =
                samples[sample].iter_mut().filter(|it| it.windows.iter().any(|it| it.holds(&read)));
            holding.into_iter().try_for_each(|reads| reads.push(&read, genome, progress))
        });
        let mut found = Found::new();
        match outcome {
            Ok(()) => {}
            // Damage may be local, and so is tried locus by locus. A missing reference or a broken index is not.
            Err(Error::Malformed { ref place, .. }) if group.len() > 1 && place == file.name() => {
                for one in group.chunks(1) {
                    found.extend(self.run(file, one)?);
                }
                return Ok(found);
            }
            Err(Error::Malformed { place, cause })
                if place == file.name() && cause.contains("damaged") =>
            {
                for sample in 0..options.len() {
                    let damage = &mut || Err(Error::malformed(&place, cause.clone()));
                    found.insert((group[0].0, sample), finish(group[0].0, damage)?);
                }
                return Ok(found);
            }
            Err(error) => return Err(error),
        }
        for (sample, loci) in samples.into_iter().enumerate() {
            let mut elsewhere = |contig: usize, span: Span| {
                let mut reads = Vec::new();
                file.query(contig, span, &mut |read| {
                    reads.extend(
                        (genome.header.sample_of(&read) == Some(sample)).then(|| Arc::new(read)),
                    );
                    Ok(())
                })?;
                Ok(reads)
            };
            for (mut reads, &(locus, ..)) in
                loci.into_iter().zip(group).filter(|it| !it.0.is_empty())
            {
                let observe = &mut || {
                    reads.observe(genome, &options[sample], &mut elsewhere, progress).map(Some)
                };
                found.insert((locus, sample), finish(locus, observe)?);
            }
        }
        Ok(found)
    }
}
