//! Expansions in simulated short reads: how many are flagged, and how well their length is estimated.

use std::fmt::Write as _;
use std::fs;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use fastrand::Rng;
use repscope::io::read_sequences;
use repscope::repeats::loci::{Catalog, Class};

use crate::fetch;
use crate::measure;
use crate::report::{Report, Target};

/// Loci at which 60 copies are past the normal range.
const LOCI: [&str; 13] = [
    "HTT", "DMPK", "FMR1", "FXN", "AR", "ATN1", "ATXN1", "ATXN2", "ATXN3", "ATXN7", "JPH3", "TCF4",
    "C9ORF72",
];
const RUNS: usize = 130;
/// Each locus lies between this many letters of chr20 on each side.
const PADDING: usize = 2000;

struct Locus<'a> {
    name: &'a str,
    before: Vec<u8>,
    tract: &'a [u8],
    after: Vec<u8>,
    motif: Vec<u8>,
    copies: usize,
    most_normal: usize,
}

impl Locus<'_> {
    /// The contig with an allele of `copies`, whose longest pure run has changed.
    fn contig(&self, copies: usize) -> Vec<u8> {
        let period = self.motif.len();
        let run = |at: &usize| {
            self.tract[*at..].chunks(period).take_while(|unit| *unit == self.motif).count()
        };
        let at = (0..self.tract.len()).step_by(period).max_by_key(run).unwrap_or(0);
        let pure = self.motif.repeat((run(&at) + copies).saturating_sub(self.copies));
        [&self.before, &self.tract[..at], &pure, &self.tract[at + period * run(&at)..], &self.after]
            .concat()
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    for (program, package) in
        [("art_illumina", "art-nextgen-simulation-tools"), ("bwa", "bwa"), ("samtools", "samtools")]
    {
        fetch::debian_program(program, package)?;
    }
    let table = fs::read_to_string(fetch::shipped("loci_letters.tsv"))?;
    let chromosome = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?;
    let loci = loci(&table, &chromosome.letters[45_000_000..])?;
    write_reference(&loci)?;
    [150, 100].into_iter().try_for_each(|read| with_reads_of(read, &loci, report))
}

fn with_reads_of(read: usize, loci: &[Locus], report: &mut Report) -> Result<()> {
    let (mut gc_runs, mut gc_flagged) = (0, 0);
    let (mut rng, mut flagged, mut held, mut false_alarms) = (Rng::with_seed(60), 0, 0, 0);
    for run in 0..RUNS {
        // As many lie between 60 and 250 as between 250 and 1,000.
        let (expanded, copies) =
            (run % loci.len(), (60.0 * (1000.0f64 / 60.0).powf(rng.f64())) as usize);
        let is_gc = loci[expanded].motif.iter().all(|base| b"CG".contains(base));
        gc_runs += usize::from(is_gc);
        let (mut records, mut is_found) = (Vec::new(), false);
        for (index, locus) in loci.iter().enumerate().flat_map(|it| [it, it]) {
            let is_expanded = index == expanded && records.len() % 2 == 1;
            let normal = rng.usize(locus.copies.min(locus.most_normal) * 3 / 4..=locus.most_normal);
            records.push((
                format!("h{}", records.len()),
                locus.contig(if is_expanded { copies } else { normal }),
            ));
        }
        fetch::save("sample.fa", records.iter().map(|(name, bases)| (name.as_str(), &bases[..])))?;
        fetch::shell(&format!(
            "art_illumina -ss HS25 -p -l {read} -f 15 -m 450 -s 50 -na -rs {run} -i sample.fa -o short_
             bwa mem expansions.fa short_1.fq short_2.fq | samtools sort -o short.bam; samtools index short.bam"
        ))?;
        let command = measure::repscope(
            "genotype short.bam --catalog expansions.bed --reference expansions.fa --format json",
        )?;
        for line in measure::program(&command, 1)?.1.lines() {
            let row: serde_json::Value = serde_json::from_str(line)?;
            let is_flagged =
                row["notes"].as_str().is_some_and(|notes| notes.contains("possible-expansion"));
            if row["locus"] != loci[expanded].name {
                false_alarms +=
                    usize::from(is_flagged) * row["dosage"].as_u64().unwrap_or(1) as usize;
            } else if is_flagged && !std::mem::replace(&mut is_found, true) {
                let ends = row["interval"].as_str().and_then(|text| text.split_once('-'));
                let range = ends.and_then(|(low, high)| {
                    Some(low.parse().ok()?..=high.parse().unwrap_or(usize::MAX))
                });
                flagged += 1;
                gc_flagged += usize::from(is_gc);
                held += usize::from(range.is_some_and(|range| range.contains(&copies)));
            }
        }
    }
    let mut row = |what: &str, count: usize, of: usize, target| {
        let what = format!("genotype, 2 × {read} reads at 30×, {what}");
        report.row(
            &what,
            &format!("{count} of {of}"),
            "",
            100.0 * count as f64 / of as f64,
            "%",
            target,
        );
    };
    row("expansions of 60 to 1,000 copies flagged", flagged, RUNS, Target::AtLeast(95.0));
    row("those of CGG and GGGGCC", gc_flagged, gc_runs, Target::AtLeast(95.0));
    row("the interval holds the truth", held, RUNS, Target::AtLeast(80.0));
    // Reads of 100 bases cannot span the longer normal alleles, nor tell them from the shortest expansions.
    let most = if read >= 150 { Target::AtMost(1.0) } else { Target::None };
    row("normal alleles flagged", false_alarms, 2 * RUNS * (loci.len() - 1), most);
    Ok(())
}

fn loci<'a>(table: &'a str, genome: &[u8]) -> Result<Vec<Locus<'a>>> {
    let catalog = Catalog::builtin();
    let locus = |(name, padding): (&'a str, &[u8])| {
        let mut rows =
            table.lines().map(|line| line.split('\t').map(str::as_bytes).collect::<Vec<_>>());
        let [_, left, tract, right] = rows.find(|row| row[0] == name.as_bytes())?[..] else {
            return None;
        };
        let entry = catalog.get(name)?;
        let closing = [("HTT", 2), ("AR", 1)].iter().find(|it| it.0 == name).map_or(0, |it| it.1);
        Some(Locus {
            before: [&padding[..PADDING], left].concat(),
            after: [right, &padding[PADDING..]].concat(),
            motif: entry.motif.clone(),
            copies: tract.len() / entry.motif.len() - closing,
            most_normal: (0..)
                .take_while(|&copies| entry.classify(copies) == Some(Class::Normal))
                .last()?,
            name,
            tract,
        })
    };
    LOCI.into_iter()
        .zip(genome.chunks(2 * PADDING))
        .map(locus)
        .collect::<Option<_>>()
        .ok_or_eyre("a locus is missing")
}

fn write_reference(loci: &[Locus]) -> Result<()> {
    let contigs: Vec<_> =
        loci.iter().map(|locus| (locus.name, locus.contig(locus.copies))).collect();
    fetch::save("expansions.fa", contigs.iter().map(|(name, bases)| (*name, &bases[..])))?;
    let mut bed = String::new();
    for Locus { name, before, tract, motif, .. } in loci {
        let (start, motif) = (before.len(), String::from_utf8_lossy(motif));
        writeln!(bed, "{name}\t{start}\t{}\t{motif}\t{name}", start + tract.len())?;
    }
    fs::write(fetch::scratch()?.join("expansions.bed"), bed)?;
    fetch::shell("bwa index expansions.fa; samtools faidx expansions.fa")
}
