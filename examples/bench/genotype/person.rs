//! A simulated person with known alleles, and long reads that slip and err.

use std::io::{self, Write};
use std::ops::Range;

use fastrand::Rng;

use crate::random::sequenced;

const READ: usize = 12_000;
/// One base in so many is a heterozygous SNV.
const SNV_SPACING: usize = 1300;
/// Each copy of a dinucleotide lets this share of the reads slip, up to a limit. Other repeats slip
/// with the inverse square of their period.
const SLIPPAGE_PER_COPY: f64 = 0.012;
const MOST_SLIPPAGE: f64 = 0.3;
const DOWNWARD: f64 = 2.0 / 3.0;
/// The chance that a slip goes one more unit.
const FURTHER: f64 = 0.15;

/// A tandem repeat of the reference.
pub struct Locus {
    pub span: Range<usize>,
    pub motif: String,
}

/// The repeats in TRF's `-ngs` table that are short and stand alone, so that their lengths have one meaning.
pub fn loci(trf_table: &str, genome_length: usize) -> Vec<Locus> {
    const LONGEST: usize = 400;
    const APART: usize = 100;
    let parse = |line: &str| {
        let cells: Vec<_> = line.split(' ').collect();
        let span = cells[0].parse::<usize>().ok()? - 1..cells.get(1)?.parse().ok()?;
        Some(Locus { span, motif: cells.get(13)?.to_string() })
    };
    let repeats: Vec<_> = trf_table.lines().filter_map(parse).collect();
    let is_alone = |span: &Range<usize>| {
        let is_near =
            |it: &&Locus| it.span.start < span.end + APART && span.start < it.span.end + APART;
        repeats.iter().filter(is_near).count() == 1
    };
    let inside = 2 * READ..genome_length - 2 * READ;
    let is_fit = |it: &Locus| {
        it.span.len() < LONGEST && inside.contains(&it.span.start) && is_alone(&it.span)
    };
    let mut loci: Vec<_> = trf_table.lines().filter_map(parse).filter(is_fit).collect();
    loci.sort_by_key(|locus| locus.span.start);
    loci
}

struct Haplotype {
    bases: Vec<u8>,
    /// Where each locus lies in it, with its period.
    tracts: Vec<(Range<usize>, usize)>,
}

pub struct Person([Haplotype; 2], Vec<(usize, u8)>);

impl Person {
    /// At half of the `loci` the alleles are one unit apart, and a third are homozygous. The loci
    /// are in order and do not overlap.
    pub fn new(genome: &[u8], loci: &[Locus], rng: &mut Rng) -> Self {
        let mut genomes = [genome.to_vec(), genome.to_vec()];
        let mut snvs = Vec::new();
        for _ in 0..genome.len() / SNV_SPACING {
            let (haplotype, at) = (rng.usize(..2), rng.usize(..genome.len()));
            let others = b"ACGT".iter().filter(|&&base| base != genome[at]);
            genomes[haplotype][at] = *others.cycle().nth(rng.usize(..3)).unwrap_or(&b'N');
            snvs.push((at, genomes[haplotype][at]));
        }
        let mut haplotypes = [0; 2].map(|_| Haplotype { bases: Vec::new(), tracts: Vec::new() });
        let mut copied = 0;
        for Locus { span, motif } in loci {
            let period = motif.len();
            let first = rng.isize(-2..=if period <= 6 { 12 } else { 3 });
            let second = first + [0, 0, 1, 1, 1, rng.isize(2..=20)][rng.usize(..6)];
            let (gains, place) =
                (if rng.bool() { [first, second] } else { [second, first] }, rng.f64());
            for ((haplotype, genome), gain) in haplotypes.iter_mut().zip(&genomes).zip(gains) {
                haplotype.bases.extend(&genome[copied..span.start]);
                let start = haplotype.bases.len();
                haplotype.bases.extend(slipped(&genome[span.clone()], period, gain, place));
                haplotype.tracts.push((start..haplotype.bases.len(), period));
            }
            copied = span.end;
        }
        haplotypes
            .iter_mut()
            .zip(&genomes)
            .for_each(|(it, genome)| it.bases.extend(&genome[copied..]));
        snvs.sort_unstable();
        Self(haplotypes, snvs)
    }

    /// The sites of its SNVs as a VCF, without genotypes.
    pub fn snv_sites(&self, genome: &[u8]) -> String {
        let header = "##fileformat=VCFv4.2\n##contig=<ID=chr20>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
        let line = |&(at, base): &(usize, u8)| {
            format!(
                "chr20\t{}\tsnv{at}\t{}\t{}\t.\t.\t.\n",
                at + 1,
                char::from(genome[at]),
                char::from(base)
            )
        };
        [header.to_owned()].into_iter().chain(self.1.iter().map(line)).collect()
    }

    /// The lengths of both alleles of a locus, shorter first.
    pub fn lengths(&self, locus: usize) -> [usize; 2] {
        let [a, b] = [0, 1].map(|haplotype| self.0[haplotype].tracts[locus].0.len());
        [a.min(b), a.max(b)]
    }

    /// Writes FASTQ. The qualities scatter as real ones do, so that the BAM packs no better than a real one.
    pub fn sequence(&self, depth: usize, errors: f64, out: &mut impl Write) -> io::Result<()> {
        let rng = &mut Rng::with_seed(errors.to_bits() + depth as u64);
        let typical = (33.0 - 10.0 * errors.log10()) as u8;
        for number in 0..self.0[0].bases.len() * depth / READ {
            let haplotype = &self.0[rng.usize(..2)];
            let start = rng.usize(..haplotype.bases.len() - READ);
            let molecule = haplotype.molecule(start..start + READ, rng);
            let read = sequenced(rng, &molecule, errors);
            let qualities: Vec<_> = read.iter().map(|_| typical - 4 + rng.u8(..8)).collect();
            writeln!(out, "@r{number}")?;
            out.write_all(&[&read[..], b"\n+\n", &qualities, b"\n"].concat())?;
        }
        out.flush()
    }
}

impl Haplotype {
    fn molecule(&self, span: Range<usize>, rng: &mut Rng) -> Vec<u8> {
        let (mut bases, mut copied) = (Vec::new(), span.start);
        let inside =
            self.tracts.iter().filter(|it| it.0.start >= span.start && it.0.end <= span.end);
        for (tract, period) in inside {
            let copies = (tract.len() / period) as f64;
            let rate = SLIPPAGE_PER_COPY * copies * 4.0 / period.pow(2) as f64;
            if rng.f64() < rate.min(MOST_SLIPPAGE) {
                let units = 1 + (0..).take_while(|_| rng.f64() < FURTHER).count() as isize;
                let gain = if rng.f64() < DOWNWARD { -units } else { units };
                bases.extend(&self.bases[copied..tract.start]);
                bases.extend(slipped(&self.bases[tract.clone()], *period, gain, rng.f64()));
                copied = tract.end;
            }
        }
        bases.extend(&self.bases[copied..span.end]);
        bases
    }
}

/// `tract` with units gained or lost at `place`, from 0 to 1, among the units that are most like the next.
fn slipped(tract: &[u8], period: usize, gain: isize, place: f64) -> Vec<u8> {
    let lost = (gain.min(0).unsigned_abs() * period)
        .min(tract.len().saturating_sub(period) / period * period);
    let shift = lost.max(period);
    let likeness = |&at: &usize| {
        tract[at..].iter().zip(&tract[at + shift..]).take(period).filter(|(a, b)| a == b).count()
    };
    let starts = 0..=tract.len().saturating_sub(shift);
    let best = starts.clone().map(|at| likeness(&at)).max().unwrap_or(0);
    let starts: Vec<_> = starts.filter(|at| likeness(at) == best).collect();
    let at = starts[(place * starts.len() as f64) as usize];
    [&tract[..at], &tract[at..at + period].repeat(gain.max(0) as usize), &tract[at + lost..]]
        .concat()
}
