//! Genotyping a simulated person: how often it is right, whether `quality` says so, and how fast it is.

mod deep;
mod peers;
mod person;
mod reference;

use std::collections::HashMap;
use std::fmt::Write as _;
use std::fs;
use std::io::BufWriter;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use fastrand::Rng;
use repscope::io::read_sequences;
use serde_json::Value as Row;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::report::{Report, Target, rounded};
pub use deep::run as deep;
use person::{Locus, Person};
pub use reference::run as short_reads;

/// The stretch of chr20 that is sequenced.
const START: usize = 40_000_000;
const BASES: usize = 2_000_000;

/// The lengths of both alleles, shorter first, by the start of the locus.
type Genotypes = HashMap<usize, Vec<usize>>;

struct Sample {
    depth: usize,
    errors: f64,
    /// The share of loci that should be exact, in percent.
    least_exact: f64,
}

const SAMPLES: [Sample; 3] = [
    Sample { depth: 30, errors: 0.002, least_exact: 99.0 },
    Sample { depth: 12, errors: 0.002, least_exact: 95.0 },
    Sample { depth: 30, errors: 0.02, least_exact: 96.0 },
];

impl Sample {
    fn is_hifi(&self) -> bool {
        self.errors < 0.01
    }

    fn bam(&self) -> String {
        format!("person_{}_{}.bam", self.depth, self.errors)
    }

    fn name(&self) -> String {
        format!("{}×, {}% errors", self.depth, self.errors * 100.0)
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    let (loci, truth) = prepare()?;
    let mut all = Vec::new();
    for sample in &SAMPLES {
        let rows = ours(&sample.bam(), "person.bed")?.1;
        let (what, calls) =
            (format!("genotype, {} loci, {}", loci.len(), sample.name()), genotypes(&rows));
        let exact = exact(&calls, &truth);
        report.row(
            &format!("{what}, both lengths exact"),
            "",
            "",
            exact,
            "%",
            Target::AtLeast(sample.least_exact),
        );
        let qualities: HashMap<_, _> =
            rows.iter().map(|row| (number(row, "start"), number(row, "quality"))).collect();
        let judged: Vec<_> = qualities
            .iter()
            .map(|(start, &quality)| (quality, calls.get(start) != truth.get(start)))
            .collect();
        let [sure, wrong] = count(&judged, 20..61);
        let target = if sample.is_hifi() && sample.depth >= 30 {
            Target::AtLeast(90.0)
        } else {
            Target::None
        };
        report.row(
            &format!("{what}, quality 20 or more"),
            "",
            "",
            percent(sure, loci.len()),
            "%",
            target,
        );
        let of = format!("{wrong} of {sure}");
        report.row(
            &format!("{what}, wrong among those"),
            &of,
            "",
            percent(wrong, sure),
            "%",
            Target::AtMost(1.0),
        );
        all.extend(judged);
    }
    for (from, to) in [(0, 10), (10, 20), (20, 30), (30, 61)] {
        let [calls, wrong] = count(&all, from..to);
        let stated = all
            .iter()
            .filter(|it| (from..to).contains(&it.0))
            .map(|it| 10f64.powf(-(it.0 as f64 + 0.5) / 10.0));
        let stated =
            format!("stated: {}%", rounded(100.0 * stated.sum::<f64>() / calls.max(1) as f64));
        let what = format!("genotype, all three, wrong at quality {from} to {}", to - 1);
        report.row(
            &what,
            &format!("{wrong} of {calls}"),
            &stated,
            percent(wrong, calls),
            "%",
            Target::None,
        );
    }
    speed(report)?;
    scaling(report, &SAMPLES[0].bam(), &loci)
}

/// The same samples beside ATaRVa and STRkit.
pub fn beside_peers(report: &mut Report) -> Result<()> {
    let (loci, truth) = prepare()?;
    for sample in &SAMPLES {
        let (cost, rows) = ours(&sample.bam(), "person.bed")?;
        let runs = [
            (peers::ATARVA, peers::atarva(sample, &loci)?),
            (peers::STRKIT, peers::strkit(sample, &loci)?),
        ];
        for ((name, version), (theirs, calls)) in runs {
            let (what, peer) =
                (format!("genotype, {}", sample.name()), format!("{name} {version}"));
            let (own, theirs_exact) = (exact(&genotypes(&rows), &truth), exact(&calls, &truth));
            let beside = format!("{peer}: {}%", rounded(theirs_exact));
            report.row(&format!("{what}, both lengths exact"), "", &beside, own, "%", Target::None);
            report.speed(&format!("{what}, 1 thread"), cost, &peer, theirs, Target::AtLeast(1.0));
        }
    }
    Ok(())
}

/// Makes the person, whose loci are TRF's, and aligns its reads unless that was done before.
fn prepare() -> Result<(Vec<Locus>, Genotypes)> {
    for program in ["samtools", "minimap2", "tabix", "trf"] {
        fetch::debian_program(program, program)?;
    }
    let chromosome = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?;
    let (genome, scratch) = (&chromosome.letters[START..START + BASES], fetch::scratch()?);
    fetch::save("person.fa", [("chr20", genome)])?;
    fetch::shell(
        "samtools faidx person.fa; test -s person.trf || trf person.fa 2 7 7 80 10 50 60 -h -ngs > person.trf || test -s person.trf",
    )?;
    let loci = person::loci(&fs::read_to_string(scratch.join("person.trf"))?, genome.len());
    let person = Person::new(genome, &loci, &mut Rng::with_seed(12));
    fs::write(scratch.join("person.bed"), bed(loci.iter(), false))?;
    fs::write(scratch.join("person_periods.bed"), bed(loci.iter(), true))?;
    fs::write(scratch.join("person_snvs.vcf"), person.snv_sites(genome))?;
    fetch::shell(
        "bgzip -f person_periods.bed; tabix -f -p bed person_periods.bed.gz
         bgzip -f person_snvs.vcf; tabix -f -p vcf person_snvs.vcf.gz",
    )?;
    for sample in SAMPLES.iter().filter(|it| !scratch.join(it.bam() + ".bai").exists()) {
        let fastq = &mut BufWriter::new(fs::File::create(scratch.join("person.fq"))?);
        person.sequence(sample.depth, sample.errors, fastq)?;
        let (bam, preset) = (sample.bam(), if sample.is_hifi() { "map-hifi" } else { "map-ont" });
        fetch::shell(&format!(
            "minimap2 -a -x {preset} --MD person.fa person.fq | samtools sort -o {bam}; samtools index {bam}; rm person.fq"
        ))?;
    }
    let truth = loci
        .iter()
        .enumerate()
        .map(|(index, locus)| (locus.span.start, person.lengths(index).to_vec()));
    let truth: Genotypes = truth.collect();
    fs::write(scratch.join("person_truth.json"), serde_json::to_string(&truth)?)?;
    Ok((loci, truth))
}

fn bed<'a>(loci: impl Iterator<Item = &'a Locus>, with_period: bool) -> String {
    loci.fold(String::new(), |mut bed, Locus { span, motif }| {
        let period = if with_period { format!("\t{}", motif.len()) } else { String::new() };
        let _ = writeln!(bed, "chr20\t{}\t{}\t{motif}{period}", span.start, span.end);
        bed
    })
}

fn ours(bam: &str, catalog: &str) -> Result<(Cost, Vec<Row>)> {
    rows(&format!("genotype {bam} --catalog {catalog} --reference person.fa"), 3)
}

/// Runs a command on one thread, and gives its table.
fn rows(command: &str, runs: usize) -> Result<(Cost, Vec<Row>)> {
    let (cost, printed) = measure::program(
        &measure::repscope(&format!("{command} --threads 1 --format json"))?,
        runs,
    )?;
    Ok((cost, printed.lines().map(serde_json::from_str).collect::<Result<_, _>>()?))
}

fn number(row: &Row, column: &str) -> usize {
    row[column].as_u64().unwrap_or(0) as usize
}

fn genotypes(rows: &[Row]) -> Genotypes {
    let mut calls = Genotypes::new();
    for row in rows {
        calls
            .entry(number(row, "start"))
            .or_default()
            .extend(vec![number(row, "length"); number(row, "dosage")]);
    }
    calls.values_mut().for_each(|lengths| lengths.sort_unstable());
    calls
}

fn exact(calls: &Genotypes, truth: &Genotypes) -> f64 {
    percent(
        truth.iter().filter(|(start, lengths)| calls.get(start) == Some(lengths)).count(),
        truth.len(),
    )
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

/// How many calls have one of these qualities, and how many of them are wrong.
fn count(judged: &[(usize, bool)], qualities: std::ops::Range<usize>) -> [usize; 2] {
    let calls = || judged.iter().filter(|it| qualities.contains(&it.0));
    [calls().count(), calls().filter(|it| it.1).count()]
}

/// At every repeat, against the time that it takes just to read the file.
fn speed(report: &mut Report) -> Result<()> {
    let repeats = measure::program(&measure::repscope("tandem person.fa")?, 1)?.1;
    fs::write(fetch::scratch()?.join("every.tsv"), &repeats)?;
    for (sample, most) in [(&SAMPLES[0], 4.0), (&SAMPLES[2], 7.0)] {
        let mut samtools = fetch::debian_program("samtools", "samtools")?;
        let reading = measure::program(samtools.args(["view", "-c", &sample.bam()]), 3)?.0;
        let cost = ours(&sample.bam(), "every.tsv")?.0;
        let what = format!(
            "genotype, all {} repeats of 2 Mb, {}",
            repeats.lines().count() - 1,
            sample.name()
        );
        report.time(&what, cost, "samtools view -c", reading, Target::AtMost(most));
    }
    Ok(())
}

fn scaling(report: &mut Report, bam: &str, loci: &[Locus]) -> Result<()> {
    let scratch = fetch::scratch()?;
    fs::write(scratch.join("tenth.bed"), bed(loci.iter().step_by(10), false))?;
    let (all, tenth) = (ours(bam, "person.bed")?.0, ours(bam, "tenth.bed")?.0);
    report.time("genotype, ten times the loci", all, "a tenth", tenth, Target::AtMost(12.0));

    let mut million = bed(loci.iter(), false);
    for number in loci.len()..1_000_000 {
        writeln!(
            million,
            "chr{}\t{}\t{}\tID=locus_{number};MOTIFS=AAC",
            1 + number % 19,
            number * 200,
            number * 200 + 30
        )?;
    }
    fs::write(scratch.join("million.bed"), million)?;
    let cost = ours(bam, "million.bed")?.0;
    report.row(
        "genotype, a catalogue of a million loci",
        &cost.to_string(),
        "",
        cost.bytes() / 1e6,
        " MB",
        Target::AtMost(500.0),
    );
    Ok(())
}
