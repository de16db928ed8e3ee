//! Genotyping of long reads beside ATaRVa and STRkit: a simulated diploid with known alleles.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::process::Command;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use fastrand::Rng;
use repscope::Progress;
use repscope::io::alignments::AlignmentReader;
use repscope::io::read_sequences;
use repscope::repeats::tandem::{self, Repeat};
use repscope::seq::Alphabet;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::sequenced;
use crate::report::{Report, Target, rounded};

/// The stretch of chr20 that is sequenced.
const START: usize = 40_000_000;
const LETTERS: usize = 2_500_000;
const DEPTH: usize = 30;
const READ: usize = 12_000;
/// Loci lie this far apart, and no class of period has more than so many.
const SPACING: usize = 4000;
const PERIOD_CLASSES: [usize; 7] = [2, 3, 4, 5, 6, 12, 40];
const LOCI_OF_A_CLASS: usize = 45;
const MOST_ADDED: usize = 60;

/// The lengths of both alleles, shorter first, by the start of the locus.
type Genotypes = HashMap<usize, Vec<usize>>;

pub fn run(report: &mut Report) -> Result<()> {
    let chromosome = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?;
    let genome = &chromosome.letters[START..START + LETTERS];
    let (loci, mut rng) = (loci(genome)?, Rng::with_seed(12));
    let mut truth = Genotypes::new();
    let haplotypes = [0; 2].map(|_| haplotype(genome, &loci, &mut truth, &mut rng));
    truth.values_mut().for_each(|lengths| lengths.sort_unstable());
    write_inputs(genome, &loci)?;

    for (errors, preset, least) in [(0.003, "map-hifi", 98.0), (0.03, "map-ont", 90.0)] {
        let bam = format!("diploid_{errors}.bam");
        align(&haplotypes, errors, preset, &bam)?;
        let what = format!("genotype, {} loci, {}% errors", loci.len(), errors * 100.0);
        let (cost, ours) = ours(&bam, "diploid.bed")?;
        let (atarva_cost, atarva) = atarva(&bam, &loci)?;
        let (strkit_cost, strkit) = strkit(&bam, &loci)?;
        let exact = |calls: &Genotypes| {
            let is_exact =
                |(start, lengths): &(&usize, &Vec<usize>)| calls.get(start) == Some(lengths);
            100.0 * truth.iter().filter(is_exact).count() as f64 / truth.len() as f64
        };
        let peers =
            format!("ATaRVa: {}%, STRkit: {}%", rounded(exact(&atarva)), rounded(exact(&strkit)));
        let bound =
            Target::AtLeast(exact(&atarva).max(exact(&strkit)).max(least).ceil().min(100.0));
        report.row(&format!("{what}, both lengths exact"), "", &peers, exact(&ours), "%", bound);
        report.speed(
            &format!("{what}, 1 thread"),
            cost,
            "ATaRVa",
            atarva_cost,
            Target::AtLeast(30.0),
        );
        report.speed(&format!("{what}, 1 thread"), cost, "STRkit", strkit_cost, Target::None);

        let path = fetch::scratch()?.join(&bam);
        let (decoding, reads) =
            measure::function(3, || AlignmentReader::open(&path, &[], None).map(Iterator::count));
        let beside = format!("decoding its {} reads: {decoding}", reads?);
        report.row(
            &what,
            &cost.to_string(),
            &beside,
            cost.seconds / decoding.seconds,
            "× as long",
            Target::None,
        );
    }
    scaling(report, "diploid_0.003.bam", &loci)
}

/// Tandem repeats of the genome, with short and long periods alike.
fn loci(genome: &[u8]) -> Result<Vec<Repeat>> {
    let repeats =
        tandem::find(genome, Alphabet::Dna, &tandem::Params::default(), &Progress::default())?;
    let (mut loci, mut taken) = (Vec::<Repeat>::new(), [0; PERIOD_CLASSES.len()]);
    for repeat in repeats.into_iter().filter(|it| it.period() >= 2 && it.span.len() < 400) {
        let Some(class) = PERIOD_CLASSES.iter().position(|&most| repeat.period() <= most) else {
            continue;
        };
        let after = loci.last().map_or(2 * READ, |last| last.span.end + SPACING);
        if (after..genome.len() - 2 * READ).contains(&repeat.span.start)
            && taken[class] < LOCI_OF_A_CLASS
        {
            taken[class] += 1;
            loci.push(repeat);
        }
    }
    Ok(loci)
}

/// The genome with each locus longer by some units, which go in front of its first exact one.
fn haplotype(genome: &[u8], loci: &[Repeat], truth: &mut Genotypes, rng: &mut Rng) -> Vec<u8> {
    let (mut letters, mut copied) = (Vec::new(), 0);
    for locus in loci {
        let at = locus
            .blocks
            .iter()
            .find(|block| block.pure)
            .map_or(locus.span.start, |block| block.span.start);
        let added = genome[at..at + locus.period()].repeat(rng.usize(..=MOST_ADDED));
        truth.entry(locus.span.start).or_default().push(locus.span.len() + added.len());
        letters.extend(genome[copied..at].iter().chain(&added));
        copied = at;
    }
    letters.extend(&genome[copied..]);
    letters
}

fn bed<'a>(loci: impl Iterator<Item = &'a Repeat>, with_period: bool) -> String {
    loci.fold(String::new(), |mut bed, Repeat { span, motif, .. }| {
        let period = if with_period { format!("\t{}", motif.len()) } else { String::new() };
        let _ = writeln!(
            bed,
            "chr20\t{}\t{}\t{}{period}",
            span.start,
            span.end,
            String::from_utf8_lossy(motif)
        );
        bed
    })
}

fn write_inputs(genome: &[u8], loci: &[Repeat]) -> Result<()> {
    fetch::save("diploid.fa", [("chr20", genome)])?;
    fs::write(fetch::scratch()?.join("diploid.bed"), bed(loci.iter(), false))?;
    fs::write(fetch::scratch()?.join("diploid_periods.bed"), bed(loci.iter(), true))?;
    for (program, package) in
        [("samtools", "samtools"), ("minimap2", "minimap2"), ("tabix", "tabix")]
    {
        fetch::debian_program(program, package)?;
    }
    fetch::shell(
        "samtools faidx diploid.fa; bgzip -f diploid_periods.bed; tabix -f -p bed diploid_periods.bed.gz",
    )
}

fn align(haplotypes: &[Vec<u8>; 2], errors: f64, preset: &str, bam: &str) -> Result<()> {
    let mut rng = Rng::with_seed(errors.to_bits());
    let mut fastq =
        std::io::BufWriter::new(fs::File::create(fetch::scratch()?.join("diploid.fq"))?);
    for number in 0..LETTERS * DEPTH / READ {
        let haplotype = &haplotypes[number % 2];
        let start = rng.usize(..haplotype.len() - READ);
        let read = sequenced(&mut rng, &haplotype[start..start + READ], errors);
        writeln!(
            fastq,
            "@r{number}\n{}\n+\n{}",
            String::from_utf8_lossy(&read),
            "?".repeat(read.len())
        )?;
    }
    fastq.flush()?;
    fetch::shell(&format!(
        "minimap2 -a -x {preset} --MD diploid.fa diploid.fq | samtools sort -o {bam}; samtools index {bam}; rm diploid.fq"
    ))
}

fn ours(bam: &str, catalog: &str) -> Result<(Cost, Genotypes)> {
    let flags = format!(
        "genotype {bam} --catalog {catalog} --reference diploid.fa --threads 1 --format json"
    );
    let (cost, printed) = measure::program(&measure::repscope(&flags)?, 3)?;
    let mut calls = Genotypes::new();
    for line in printed.lines() {
        let row: serde_json::Value = serde_json::from_str(line)?;
        let number = |column: &str| row[column].as_u64().unwrap_or(0) as usize;
        calls.entry(number("start")).or_default().extend(vec![number("length"); number("dosage")]);
    }
    calls.values_mut().for_each(|lengths| lengths.sort_unstable());
    Ok((cost, calls))
}

/// A peer's program, in an environment of its own.
fn peer(package: &str, program: &str, flags: &str) -> Result<Command> {
    let path = fetch::scratch()?.join(package).join("bin").join(program);
    if !path.exists() {
        fetch::shell(&format!("python3 -m venv {package}; {package}/bin/pip install {package}"))?;
    }
    let mut command = Command::new(path);
    command.args(flags.split_whitespace());
    Ok(command)
}

fn atarva(bam: &str, loci: &[Repeat]) -> Result<(Cost, Genotypes)> {
    let flags =
        format!("genotype -f diploid.fa -b {bam} -r diploid_periods.bed.gz -t 1 -o atarva.vcf");
    let (cost, _) = measure::program(&peer("atarva", "atarva", &flags)?, 1)?;
    Ok((cost, lengths_in("atarva.vcf", loci)?))
}

fn strkit(bam: &str, loci: &[Repeat]) -> Result<(Cost, Genotypes)> {
    let flags = format!(
        "call {bam} --ref diploid.fa --loci diploid.bed --hq --consensus --ploidy XX -p 1 --seed 1 --no-tsv --vcf strkit.vcf"
    );
    let (cost, _) = measure::program(&peer("strkit", "strkit", &flags)?, 1)?;
    Ok((cost, lengths_in("strkit.vcf", loci)?))
}

/// The peers pad and widen a locus, so an allele is taken by how much longer than REF it is.
fn lengths_in(vcf: &str, loci: &[Repeat]) -> Result<Genotypes> {
    let mut calls = Genotypes::new();
    for line in fs::read_to_string(fetch::scratch()?.join(vcf))?
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let cells: Vec<_> = line.split('\t').collect();
        let position: usize = cells[1].parse()?;
        let locus = loci
            .iter()
            .min_by_key(|locus| locus.span.start.abs_diff(position))
            .ok_or_eyre("no loci")?;
        let alleles: Vec<_> = [cells[3]].into_iter().chain(cells[4].split(',')).collect();
        let length = |index: &str| {
            (locus.span.len() + alleles.get(index.parse::<usize>().ok()?)?.len())
                .checked_sub(cells[3].len())
        };
        let genotype = cells[9].split(':').next().unwrap_or_default();
        let mut lengths: Vec<_> = genotype.split(['/', '|']).filter_map(length).collect();
        lengths.sort_unstable();
        calls.insert(locus.span.start, lengths);
    }
    Ok(calls)
}

fn scaling(report: &mut Report, bam: &str, loci: &[Repeat]) -> Result<()> {
    let scratch = fetch::scratch()?;
    fs::write(scratch.join("tenth.bed"), bed(loci.iter().step_by(10), false))?;
    let (all, tenth) = (ours(bam, "diploid.bed")?.0, ours(bam, "tenth.bed")?.0);
    let (what, beside) = ("genotype, ten times the loci", format!("a tenth: {tenth}"));
    report.row(
        what,
        &all.to_string(),
        &beside,
        all.seconds / tenth.seconds,
        "× as long",
        Target::AtMost(12.0),
    );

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
