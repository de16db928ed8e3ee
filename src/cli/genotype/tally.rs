//! What `repscope genotype` says beside its result.

use std::collections::{BTreeMap, BTreeSet};

use crate::cli::alleles::notes::tell_skipped;
use crate::cli::tell;
use crate::cohort::CohortLocus;
use crate::io::genotype_table::Outcome;
use crate::loci::Finding;
use crate::text::{commas, counted};

/// So many failures are told one by one.
const FAILURES_TOLD: usize = 10;
/// More samples than this share one line.
const SAMPLES_TOLD: usize = 10;

#[derive(Clone, Default)]
struct Counts {
    called: usize,
    without_reads: usize,
    without_flanks: usize,
    failed: usize,
    findings: BTreeMap<Finding, usize>,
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
        let lines = if samples.len() > SAMPLES_TOLD { 1 } else { samples.len() };
        let counts = vec![Counts::default(); lines];
        Self { samples, counts, failures: Vec::new(), skipped: 0, sources: BTreeSet::new() }
    }

    pub(super) fn add(&mut self, CohortLocus { genotypes, locus, calls, .. }: &CohortLocus) {
        self.skipped += calls.iter().map(|call| call.skipped).sum::<usize>();
        let last = self.counts.len().saturating_sub(1);
        for (index, (outcome, sample)) in genotypes.outcomes.iter().zip(self.samples).enumerate() {
            let counts = &mut self.counts[index.min(last)];
            *match outcome {
                Outcome::Failed(_) => &mut counts.failed,
                Outcome::NotSought => &mut counts.without_flanks,
                Outcome::NoReads => &mut counts.without_reads,
                Outcome::Called(_) => &mut counts.called,
            } += 1;
            if let Some(finding) = outcome.finding().filter(|finding| finding.is_notable()) {
                *counts.findings.entry(finding).or_default() += 1;
            }
            if let Outcome::Failed(cause) = outcome
                && !cause.is_empty()
                && self.failures.len() < FAILURES_TOLD
            {
                self.failures.push(format!("warning: {} in {sample}: {cause}", genotypes.name));
            }
        }
        let source = locus
            .map(|locus| &locus.source)
            .filter(|it| !it.is_empty() && !self.sources.contains(*it));
        if genotypes.outcomes.iter().any(|outcome| !outcome.alleles().is_empty()) {
            self.sources.extend(source.cloned());
        }
    }

    pub(super) fn tell(&self) {
        self.failures.iter().for_each(|failure| tell(failure));
        for (sample, counts) in self.samples.iter().zip(&self.counts) {
            let loci = if counts.called == 1 { "locus" } else { "loci" };
            let mut line = match self.samples.len() {
                ..=SAMPLES_TOLD => format!("{sample}: {} {loci} genotyped", commas(counts.called)),
                all => {
                    format!("{}: {}", counted(all, "sample"), counted(counts.called, "genotype"))
                }
            };
            for (count, what) in [
                (counts.without_reads, "without reads"),
                (counts.without_flanks, "not sought, since unaligned reads need --reference there"),
                (counts.failed, "failed"),
            ] {
                line.extend((count > 0).then(|| format!(", {} {what}", commas(count))));
            }
            let findings =
                counts.findings.iter().rev().map(|it| format!("{} {}", commas(*it.1), it.0.name()));
            let findings = findings.collect::<Vec<_>>().join(", ");
            tell(&if findings.is_empty() { line } else { format!("{line}; findings: {findings}") });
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
