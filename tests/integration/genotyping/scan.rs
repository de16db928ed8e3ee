//! `scan`, on a simulated person and on real reads.

use fastrand::Rng;

use super::support::{Folder, Row, number, random, show, table};
use crate::common::{error_of, records, stdout_of};

const MOTIFS: [&str; 9] =
    ["CAG", "GGGGCC", "GAA", "AAGGG", "ATTCT", "CCTG", "AC", "CCCCGCCCCGCG", "CGG"];
const SPACING: usize = 20_000;

/// Bases that one haplotype has after `own` bases of the same repeat, which start at `place` of the reference.
struct Insertion {
    place: usize,
    own: usize,
    bases: String,
    is_alu: bool,
}

/// 600 kb, with 24 expansions, of which the reference lacks a quarter, and 6 Alu elements.
fn person(rng: &mut Rng) -> (String, Vec<Insertion>) {
    let alu = String::from_utf8(records("alu_consensus.fa").remove(0).letters).unwrap();
    let (mut genome, mut insertions) = (random(rng, SPACING / 2), Vec::new());
    for number in 0..30 {
        let (motif, is_alu) = (MOTIFS[number % MOTIFS.len()], number >= 24);
        let own = if is_alu || number % 4 == 3 { 0 } else { rng.usize(36..70) / motif.len() };
        let bases = match is_alu {
            true => alu.clone() + &"A".repeat(rng.usize(15..45)),
            false => motif.repeat(rng.usize(400..2500).div_ceil(motif.len())),
        };
        insertions.push(Insertion { place: genome.len(), own: own * motif.len(), bases, is_alu });
        genome += &(motif.repeat(own) + &random(rng, SPACING));
    }
    (genome, insertions)
}

/// The position and CIGAR that an aligner gives to `start..end` of the haplotype with the insertions,
/// if it needs `anchor` bases of flank.
fn align(
    insertions: &[Insertion],
    [start, end]: [usize; 2],
    anchor: usize,
) -> Option<(usize, String)> {
    let mut gained = 0;
    for Insertion { place, own, bases, .. } in insertions {
        let (first, last) = (place + gained, place + gained + own + bases.len());
        if end <= first + own {
            break;
        } else if start + own < last {
            let (left, right) = (first.saturating_sub(start), end.saturating_sub(last));
            let clipped = |aligned: usize| end - start - aligned - own;
            return match (left >= anchor, right >= anchor) {
                (true, true) => {
                    Some((start - gained, format!("{left}M{}I{}M", bases.len(), own + right)))
                }
                (true, false) => {
                    Some((start - gained, format!("{}M{}S", left + own, clipped(left))))
                }
                (false, true) => Some((*place, format!("{}S{}M", clipped(right), own + right))),
                (false, false) => None,
            };
        }
        gained += bases.len();
    }
    Some((start - gained, format!("{}M", end - start)))
}

/// 30× of long reads or of 2 × 150, from the reference and from the haplotype with the `insertions`.
fn reads(rng: &mut Rng, genome: &str, insertions: &[Insertion], is_long: bool) -> String {
    let mut sam = format!("@SQ\tSN:c1\tLN:{}\n", genome.len());
    for (side, insertions) in [&[], insertions].into_iter().enumerate() {
        let mut haplotype = genome.to_owned();
        insertions.iter().rev().for_each(|it| haplotype.insert_str(it.place + it.own, &it.bases));
        for number in 0..15 * haplotype.len() / if is_long { 8000 } else { 300 } {
            let length = if is_long { rng.usize(6000..10_000) } else { rng.usize(320..520) };
            let (start, is_turned) = (rng.usize(..haplotype.len() - length), rng.bool());
            let ends = [[start, start + 150], [start + length - 150, start + length]];
            let parts = if is_long { &[[start, start + length]][..] } else { &ends };
            let aligned: Vec<_> = parts
                .iter()
                .map(|&it| align(insertions, it, if is_long { 300 } else { 20 }))
                .collect();
            for (mate, &[start, end]) in parts.iter().enumerate() {
                let (own, other) = (&aligned[mate], &aligned[parts.len() - 1 - mate]);
                let Some((at, _)) = own.as_ref().or(other.as_ref()) else { continue };
                let mut bases = haplotype.as_bytes()[start..end].to_vec();
                for _ in 0..(0.003 * bases.len() as f64 + rng.f64()) as usize {
                    bases[rng.usize(..end - start)] = b"ACGT"[rng.usize(..4)];
                }
                let flags = match is_long {
                    true => 16 * usize::from(is_turned),
                    false => {
                        [97, 145][mate]
                            + 4 * usize::from(own.is_none())
                            + 8 * usize::from(other.is_none())
                    }
                };
                let (quality, cigar) = own.as_ref().map_or((0, "*"), |it| (60, &it.1));
                let pair = match other.as_ref().map_or(*at, |it| it.0) {
                    _ if is_long => "*\t0\t0".to_owned(),
                    other => format!(
                        "=\t{}\t{}",
                        other + 1,
                        [1, -1][mate] * (at.abs_diff(other) as isize + 150)
                    ),
                };
                let bases = String::from_utf8(bases).unwrap();
                sam += &format!(
                    "r{side}_{number}\t{flags}\tc1\t{}\t{quality}\t{cigar}\t{pair}\t{bases}\t*\n",
                    at + 1
                );
            }
        }
    }
    sam
}

fn is_at(row: &Row, insertion: &Insertion) -> bool {
    number(row, "start") <= insertion.place + 30 && insertion.place <= number(row, "end") + 30
}

/// Scans the person beside one without insertions, and gives how many expansions were found.
fn found(is_long: bool) -> usize {
    let (rng, folder) = (&mut Rng::with_seed(20), Folder::new());
    let (genome, insertions) = person(rng);
    let reference = folder.write("g.fa", format!(">c1\n{genome}\n"));
    let case = folder.bam("case.bam", &reads(rng, &genome, &insertions, is_long));
    let control = folder.bam("control.bam", &reads(rng, &genome, &[], is_long));
    assert_eq!(show(&table(&format!("scan {control}"), ""), "locus"), "");
    let rows = table(&format!("scan {case} {control} --reference {reference}"), "");
    let expansions = || insertions.iter().filter(|it| !it.is_alu);
    assert!(
        rows.iter().all(|row| expansions().any(|it| is_at(row, it))),
        "{}",
        show(&rows, "locus")
    );
    let is_found = |rows: &[Row], it: &Insertion| rows.iter().any(|row| is_at(row, it));
    for it in expansions().filter(|it| is_found(&rows, it)) {
        let of = |sample: &str| {
            Vec::from_iter(
                rows.iter()
                    .filter(|row| is_at(row, it) && row["sample"] == sample)
                    .map(|row| number(row, "length")),
            )
        };
        assert!(
            !of("control").is_empty() && of("control").iter().all(|&length| length < it.own + 30),
            "{}: {:?}",
            it.place,
            of("control")
        );
        let is_right = |length: &usize| length.abs_diff(it.own + it.bases.len()) < 30;
        assert!(
            !is_long || of("case").len() == 2 && of("case").iter().any(is_right),
            "{}: {:?}",
            it.place,
            of("case")
        );
    }
    let unaided = table(&format!("scan {case}"), "");
    expansions().filter(|it| is_found(&rows, it) && is_found(&unaided, it)).count()
}

#[test]
fn long_reads_show_every_expansion_and_no_alu() {
    assert_eq!(found(true), 24);
}

#[test]
fn short_reads_show_most_expansions_and_no_alu() {
    let found = found(false);
    assert!(100 * found >= 85 * 24, "{found} of 24");
}

#[test]
fn the_long_allele_of_rfc1_is_found_and_printed_as_genotype_does() {
    const HG002: &str = "data/HG002_disease_loci.bam";
    let rows = table(&format!("scan {HG002}"), "");
    assert_eq!(rows, table(&format!("genotype {HG002} --locus RFC1"), ""));
    assert!(number(&rows[1], "length") > 550);
    assert!(table(&format!("scan {HG002} --min-gain 600"), "").is_empty());
    assert!(table(&format!("scan {HG002} -r chr4:1-5,000,000 -r chrX"), "").is_empty());
    assert_eq!(table(&format!("scan {HG002} -r chr4:39,348,450"), ""), rows);
}

/// One allele of HG003 goes on from the reference's TTTTA in TTTTATGTTA and TGTTA, and no read spans it.
#[test]
fn a_variant_of_the_motif_belongs_to_the_repeat_beside_it() {
    let rows = table("scan tests/cases/HG003_yeats2.bam", "");
    assert_eq!(show(&rows, "locus spanning"), "YEATS2 yes; YEATS2 no");
}

#[test]
fn shards_merge_to_the_single_run() {
    let folder = Folder::new();
    for format in ["tsv", "vcf"] {
        let scan = ["scan", "data/HG002_disease_loci.bam", "--min-gain", "12", "--format", format];
        let whole = stdout_of(&scan, "");
        assert!(whole.contains("HTT") && whole.contains("ATXN3"));
        let part = |shard: &str| {
            folder.write(&shard[..1], stdout_of(&[&scan[..], &["--shard", shard]].concat(), ""))
        };
        let [a, b, c] = ["1/3", "2/3", "3/3"].map(part);
        assert_eq!(stdout_of(&["merge", &a, &b, &c], ""), whole);
    }
}

#[test]
fn what_cannot_be_scanned_is_refused_with_the_remedy() {
    let (rng, folder) = (&mut Rng::with_seed(1), Folder::new());
    let genome = random(rng, 30_000);
    let insertion = Insertion { place: 15_000, own: 0, bases: "CAG".repeat(100), is_alu: false };
    let text = reads(rng, &genome, &[insertion], true);
    let (bam, sam) = (folder.bam("a.bam", &text), folder.write("a.sam", &text));
    let other = folder.write("other.fa", format!(">c1\n{}\n", random(rng, 30_000)));
    let renamed = folder.write("renamed.fa", format!(">x\n{genome}\n"));
    for (arguments, remedy) in [
        (vec![&*sam], "samtools sort"),
        (vec![&other], "not BAM, CRAM or SAM"),
        (vec![&bam, "--reference", &other], "was aligned to another genome"),
        (vec![&bam, "--reference", &renamed], "renamed.fa has no contig of a.bam"),
        (vec![&bam, "data/HG002_disease_loci.bam"], "different genomes"),
        (vec![&bam, "-r", "c2"], "the nearest name is c1"),
    ] {
        let error = error_of(&[&["scan"], &arguments[..]].concat(), "", 1);
        assert!(error.contains(remedy), "{error}");
    }
}
