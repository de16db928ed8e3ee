//! `scan`, on a simulated person whose reads are aligned by minimap2 and BWA.

use std::path::PathBuf;

use color_eyre::Result;
use fastrand::Rng;
use repscope::io::read_sequences;
use repscope::seq::reverse_complement;

use crate::random::{random_base, sequenced};
use crate::report::{Report, Target};
use crate::{fetch, measure};

const MOTIFS: [&str; 12] = [
    "CAG",
    "CGG",
    "GAA",
    "AAGGG",
    "GGGGCC",
    "ATTCT",
    "CCTG",
    "TTTCA",
    "AC",
    "AAAT",
    "CCCCGCCCCGCG",
    "AGATAGGCTTCAGCTACCAT",
];
/// The person has an insertion in each such stretch of the HLA region.
const SPACING: usize = 55_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Reads {
    Hifi,
    Nanopore,
    Short,
}

/// The HLA region, and a haplotype with expansions of 400 to 2,500 bases and some Alu elements.
pub struct Person {
    reference: Vec<u8>,
    haplotype: Vec<u8>,
    pub expansions: Vec<usize>,
    pub genome: PathBuf,
}

impl Person {
    pub fn new() -> Result<Self> {
        let hla = read_sequences(fetch::hla()?)?.remove(0).letters;
        let alu = read_sequences(fetch::shipped("alu_consensus.fa"))?.remove(0).letters;
        let (rng, mut expansions) = (&mut Rng::with_seed(20), Vec::new());
        let (mut reference, mut haplotype) =
            (hla[..SPACING / 2].to_vec(), hla[..SPACING / 2].to_vec());
        for (number, stretch) in hla[SPACING / 2..].chunks(SPACING).enumerate() {
            if number % 5 == 4 {
                haplotype.extend([alu.clone(), vec![b'A'; rng.usize(15..45)]].concat());
            } else {
                let motif = MOTIFS[rng.usize(..MOTIFS.len())].as_bytes();
                let own = if expansions.len() % 4 == 3 {
                    0
                } else {
                    (rng.usize(24..75) / motif.len()).max(3)
                };
                expansions.push(reference.len());
                reference.extend(motif.repeat(own));
                haplotype.extend(motif.repeat(own + rng.usize(400..2500).div_ceil(motif.len())));
            }
            reference.extend(stretch);
            haplotype.extend(stretch);
        }
        let genome = fetch::save("person.fa", [("hla", &reference[..])])?;
        Ok(Self { reference, haplotype, expansions, genome })
    }

    /// 30× of reads as an indexed BAM file, of the person or of one who has the reference twice.
    pub fn sample(&self, reads: Reads, is_expanded: bool) -> Result<PathBuf> {
        let name = format!("person_{}_{is_expanded}.bam", reads as u8);
        let path = fetch::scratch()?.join(&name);
        if path.with_extension("bam.bai").exists() {
            return Ok(path);
        }
        let (rng, mut fastq) = (&mut Rng::with_seed(1), Vec::new());
        for (side, bases) in
            [&self.reference, if is_expanded { &self.haplotype } else { &self.reference }]
                .into_iter()
                .enumerate()
        {
            for number in 0..15 * bases.len() / if reads == Reads::Short { 300 } else { 12_000 } {
                let length = if reads == Reads::Short {
                    rng.usize(300..540)
                } else {
                    rng.usize(8000..16_000)
                };
                let molecule = &bases[rng.usize(..bases.len() - length)..][..length];
                let parts = match reads {
                    Reads::Hifi => vec![sequenced(rng, molecule, 0.002)],
                    Reads::Nanopore => vec![sequenced(rng, molecule, 0.05)],
                    Reads::Short => mates(rng, molecule),
                };
                for part in parts {
                    // Qualities are most of a real file, and of the time to unpack it.
                    let qualities: Vec<_> = part
                        .iter()
                        .map(|_| if rng.u8(..5) > 0 { b'I' } else { rng.u8(b'+'..b'I') })
                        .collect();
                    fastq.extend(
                        [
                            format!("@r{side}_{number}\n").as_bytes(),
                            &part,
                            b"\n+\n",
                            &qualities,
                            b"\n",
                        ]
                        .concat(),
                    );
                }
            }
        }
        std::fs::write(fetch::scratch()?.join("person.fq"), fastq)?;
        ["minimap2", "bwa", "samtools"]
            .iter()
            .try_for_each(|it| fetch::debian_program(it, it).map(drop))?;
        let align = match reads {
            Reads::Hifi => "minimap2 -t 2 -ax map-hifi",
            Reads::Nanopore => "minimap2 -t 2 -ax map-ont",
            Reads::Short => "bwa index person.fa; bwa mem -t 2 -K 10000000 -p",
        };
        fetch::shell(&format!(
            "samtools faidx person.fa; {align} person.fa person.fq | samtools sort -o {name}; samtools index {name}"
        ))?;
        Ok(path)
    }
}

fn mates(rng: &mut Rng, fragment: &[u8]) -> Vec<Vec<u8>> {
    let mut mates =
        vec![fragment[..150].to_vec(), reverse_complement(&fragment[fragment.len() - 150..])];
    mates.rotate_left(rng.usize(..2));
    for base in mates.iter_mut().flatten() {
        *base = if rng.f64() < 0.004 { random_base(rng) } else { *base };
    }
    mates
}

/// The start and end of each locus of a table.
fn loci(table: &str) -> Vec<[usize; 2]> {
    let place = |line: &str| {
        let mut numbers = line.split('\t').skip(1).map(str::parse);
        Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
    };
    let mut loci: Vec<_> = table.lines().filter_map(place).collect();
    loci.dedup();
    loci
}

pub fn run(report: &mut Report) -> Result<()> {
    let person = Person::new()?;
    let is_at = |place: usize, [start, end]: [usize; 2]| {
        (start.saturating_sub(60)..end + 60).contains(&place)
    };
    for (reads, name) in
        [(Reads::Hifi, "HiFi"), (Reads::Nanopore, "5% errors"), (Reads::Short, "2 × 150")]
    {
        for is_expanded in [true, false].into_iter().filter(|&it| it || reads != Reads::Nanopore) {
            let sample = person.sample(reads, is_expanded)?;
            let mut scan = measure::repscope("scan --threads 1 --reference")?;
            let (ours, table) = measure::program(scan.args([&person.genome, &sample]), 3)?;
            let mut count = fetch::debian_program("samtools", "samtools")?;
            let (theirs, _) = measure::program(count.args(["view", "-c"]).arg(&sample), 3)?;
            let (loci, all) =
                (loci(&table), if is_expanded { &person.expansions[..] } else { &[] });
            let what = format!("scan: {name}, 2.2 Mb at 30×, {} expansions", all.len());
            report.speed(&what, ours, "samtools view -c", theirs, Target::AtLeast(0.5));
            if is_expanded {
                let found =
                    all.iter().filter(|&&place| loci.iter().any(|&it| is_at(place, it))).count();
                let least = Target::AtLeast(if reads == Reads::Short { 85.0 } else { 100.0 });
                report.row(
                    &what,
                    "",
                    "",
                    100.0 * found as f64 / all.len() as f64,
                    "% found",
                    least,
                );
            }
            let others =
                loci.iter().filter(|&&it| !all.iter().any(|&place| is_at(place, it))).count();
            let most =
                Target::AtMost(if reads == Reads::Short && !is_expanded { 2.0 } else { 0.0 });
            report.row(&what, "", "", others as f64, " other loci", most);
        }
    }
    Ok(())
}
