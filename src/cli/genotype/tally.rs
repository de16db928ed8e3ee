//! What `repscope genotype` says beside its result.

use std::collections::BTreeSet;

use crate::cli::alleles::notes::tell_skipped;
use crate::cli::tell;
use crate::genotype::workflow::Call;
use crate::loci::Locus;
use crate::text::commas;

/// So many failures are told one by one.
const FAILURES_TOLD: usize = 10;

#[derive(Clone, Default)]
struct Counts {
    called: usize,
    without_reads: usize,
    without_flanks: usize,
    failed: usize,
}

pub(super) struct Tally<'a> {
    samples: &'a [String],
    counts: Vec<Counts>,
    failures: Vec<String>,
    skipped: usize,
    sources: BTreeSet<String>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(samples: &'a [String]) -> Self {
        let counts = vec![Counts::default(); samples.len()];
        Self { samples, counts, failures: Vec::new(), skipped: 0, sources: BTreeSet::new() }
    }

    pub(super) fn add(&mut self, locus: &Locus, calls: &[Call]) {
        for ((call, counts), sample) in calls.iter().zip(&mut self.counts).zip(self.samples) {
            *match &call.failure {
                Some(_) => &mut counts.failed,
                None if call.lacks_flanks => &mut counts.without_flanks,
                None if call.alleles.is_empty() => &mut counts.without_reads,
                None => &mut counts.called,
            } += 1;
            self.skipped += call.skipped;
            if let Some(cause) =
                call.failure.as_ref().filter(|_| self.failures.len() < FAILURES_TOLD)
            {
                self.failures.push(format!("warning: {} in {sample}: {cause}", locus.name));
            }
            if !call.alleles.is_empty()
                && !locus.source.is_empty()
                && !self.sources.contains(&locus.source)
            {
                self.sources.insert(locus.source.clone());
            }
        }
    }

    pub(super) fn tell(&self) {
        self.failures.iter().for_each(|failure| tell(failure));
        for (sample, counts) in self.samples.iter().zip(&self.counts) {
            let loci = if counts.called == 1 { "locus" } else { "loci" };
            let mut line = format!("{sample}: {} {loci} genotyped", commas(counts.called));
            for (count, what) in [
                (counts.without_reads, "without reads"),
                (counts.without_flanks, "not sought, since unaligned reads need --reference there"),
                (counts.failed, "failed"),
            ] {
                line.extend((count > 0).then(|| format!(", {} {what}", commas(count))));
            }
            tell(&line);
        }
        tell_skipped(self.skipped);
        if !self.sources.is_empty() {
            let sources = self.sources.iter().map(String::as_str).collect::<Vec<_>>().join("; ");
            tell(&format!(
                "the ranges ({sources}) are for research, not for diagnosis; `repscope alleles --list` gives them"
            ));
        }
    }
}
