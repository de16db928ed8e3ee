//! Loci in a file with an index.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::dispatch::{Found, Pass};
use super::genome::reads_at;
use super::locus_reads::LocusReads;
use super::resolve::Window;
use crate::io::alignments::AlignmentFile;
use crate::seq::Span;
use crate::{Error, Progress, Result};

/// Loci this near each other share one query, up to this width, so that a long read is decoded once.
const NEAR: usize = 20_000;
const WIDEST: usize = 200_000;

/// Loci, each as its place among those that are sought and its windows.
type Group<'a> = Vec<(usize, Vec<Window<'a>>)>;

impl<T: Send> Pass<'_, T> {
    /// `progress` counts the loci of each sample.
    pub(super) fn indexed(&self, file: &AlignmentFile, progress: &Progress) -> Result<Found<T>> {
        let of_group = |file: &mut Result<AlignmentFile>, group: &Group| {
            let file = file.as_mut().map_err(|error| Error::Invalid(error.to_string()))?;
            let found = self.query(file, group)?;
            progress.advance((group.len() * self.options.len()) as u64).map(|()| found)
        };
        // A file cannot be shared between threads, but what it has read of its index can.
        let template = Mutex::new(file.try_clone()?);
        let open = || template.lock().unwrap_or_else(PoisonError::into_inner).try_clone();
        let found: Vec<_> =
            self.groups().par_iter().map_init(open, of_group).collect::<Result<_>>()?;
        Ok(found.into_iter().flatten().collect())
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups: Vec<Group> = Vec::new();
        // Narrow groups keep all cores at work where the loci are few.
        let most = self.loci.len().div_ceil(rayon::current_num_threads());
        for (index, locus) in self.loci.iter().enumerate() {
            let windows = self.genome.windows(locus);
            let joins = |group: &&mut Group| {
                let ends = (&group[0].1[..], &group[group.len() - 1].1[..]);
                let (([first], [last]), [own]) = (ends, &windows[..]) else { return false };
                own.contig == first.contig
                    && (first.reach().start..last.reach().end + NEAR).contains(&own.reach().start)
                    && own.reach().end <= first.reach().start + WIDEST
                    && group.len() < most
            };
            match groups.last_mut().filter(joins) {
                Some(group) => group.push((index, windows)),
                None => groups.push(vec![(index, windows)]),
            }
        }
        groups
    }

    fn query(&self, file: &mut AlignmentFile, group: &[(usize, Vec<Window>)]) -> Result<Found<T>> {
        let Self { genome, options, loci, finish, progress } = *self;
        let mut places: Vec<_> = group[0].1.iter().map(|it| (it.contig, it.reach())).collect();
        if let [(_, span)] = &mut places[..] {
            span.end = group.iter().map(|it| it.1[0].reach().end).max().unwrap_or(span.end);
        }
        let of_sample =
            |own| group.iter().map(|it| LocusReads::new(loci[it.0], genome, own)).collect();
        let mut samples: Vec<Vec<_>> = options.iter().map(of_sample).collect();
        let outcome = reads_at(file, places.into_iter(), &mut |read| {
            let Some(sample) = genome.header.sample_of(&read) else { return Ok(()) };
            let read = Arc::new(read);
            let holding =
                samples[sample].iter_mut().filter(|it| it.windows.iter().any(|it| it.holds(&read)));
            holding.into_iter().try_for_each(|reads| reads.push(&read, progress))
        });
        let mut found = Found::new();
        match outcome {
            Ok(()) => {}
            // Damage may be local, and so is tried locus by locus. A missing reference or a broken index is not.
            Err(Error::Malformed { ref place, .. }) if group.len() > 1 && place == file.name() => {
                for one in group.chunks(1) {
                    found.extend(self.query(file, one)?);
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
                    let is_own = genome.header.sample_of(&read) == Some(sample);
                    reads.extend(is_own.then(|| Arc::new(read)));
                    Ok(())
                })?;
                Ok(reads)
            };
            for (mut reads, &(locus, ..)) in
                loci.into_iter().zip(group).filter(|it| !it.0.is_empty())
            {
                let observe = &mut || reads.observe(&mut elsewhere, progress).map(Some);
                found.insert((locus, sample), finish(locus, observe)?);
            }
        }
        Ok(found)
    }
}
