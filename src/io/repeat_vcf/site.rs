//! Where a record lies, and what it repeats, in the words of each caller.

use noodles::vcf::Record;

use super::calls::{Dialect, SampleCall, Stated};
use crate::io::catalog::motif;
use crate::io::genotype_table::parse_count;
use crate::ordering::Order;
use crate::repeats::structure::primitive_period;
use crate::seq::Span;

/// The keys of INFO that name a locus, and those that give its motifs, the best first.
const NAME_KEYS: [&str; 5] = ["TRID", "REPID", "LOCUS", "VARID", "ID"];
const MOTIF_KEYS: [&str; 5] = ["MOTIFS", "RU", "REF_MOTIF", "MOTIF", "RUS"];
/// Where a record names neither motif nor period, its REF is a repeat if it has this many bases,
/// and this share of them recur one period on.
const LEAST_BASES: usize = 8;
const LEAST_PURITY: f64 = 0.75;
const LONGEST_PERIOD: usize = 100;

pub(crate) struct Site {
    pub(crate) contig: String,
    pub(crate) name: Option<String>,
    /// The tract, by the caller's borders.
    pub(crate) span: Span,
    /// What REF covers, which may be more or, with symbolic alleles, only the base before.
    pub(crate) covered: Span,
    /// On the forward strand. There is at least one.
    pub(crate) motifs: Vec<Vec<u8>>,
    /// REF, and then each ALT; empty where that is not written as bases.
    pub(crate) sequences: Vec<Vec<u8>>,
    /// Whether those are pure repeats made from counts, which tell nothing of interruptions.
    pub(crate) is_made_from_counts: bool,
    /// Whether repscope wrote it.
    pub(crate) is_ours: bool,
    pub(crate) calls: Vec<SampleCall>,
}

impl Site {
    /// `None` if the record is no repeat.
    pub(super) fn parse(record: &Record, samples: usize) -> Result<Option<Self>, String> {
        let (fields, alternates, columns) =
            (record.info(), record.alternate_bases(), record.samples());
        let fields: Vec<_> =
            fields.as_ref().split(';').filter_map(|it| it.split_once('=')).collect();
        let info = |key: &str| fields.iter().find(|it| it.0 == key && it.1 != ".").map(|it| it.1);
        let number = |key: &str| info(key).and_then(parse_count);
        let keys: Vec<_> = columns.keys().iter().collect();
        let position = record.variant_start().transpose().map_err(|_| "POS is no position")?;
        let position = position.map_or(0, usize::from).min(u32::MAX as usize);
        let alleles = [record.reference_bases()].into_iter().chain(alternates.as_ref().split(','));
        let alleles: Vec<_> = alleles.filter(|allele| !allele.is_empty()).collect();
        let spelled = |allele: &&str| match allele.bytes().all(|it| it.is_ascii_alphabetic()) {
            true => allele.to_ascii_uppercase().into_bytes(),
            false => Vec::new(),
        };
        let sequences: Vec<_> = alleles.iter().map(spelled).collect();
        let reference = sequences.first().filter(|it| !it.is_empty()).ok_or("REF is not bases")?;
        let covered = Span::new(0, reference.len()).shifted(position.saturating_sub(1));

        let has = |key: &str| keys.contains(&key);
        let is_ours = info("LOCUS").is_some() && has("RC") && has("CL");
        let is_straglr = has("ALR") && has("AC");
        let is_symbolic = is_straglr
            || reference.len() == 1
                && (info("RU").is_some() || alleles.iter().any(|it| it.starts_with('<')));
        let end = number("BED_END").or(number("END")).unwrap_or(covered.end);
        let span =
            match number("BED_START").or(number("START").map(|start| start.saturating_sub(1))) {
                _ if is_symbolic => Span::new(position, end),
                _ if is_ours => Span::new(position, covered.end),
                Some(start) => Span::new(start, end).intersect(covered),
                // From version 0.8 on, TRGT puts the base before the tract into each allele.
                None if info("TRID").is_some() && is_padded(record, &keys, &sequences) => {
                    Span::new(position, covered.end)
                }
                None => covered,
            };
        let listed = MOTIF_KEYS.into_iter().find_map(info);
        let listed = listed.into_iter().flat_map(|motifs| motifs.split(',').flat_map(motif));
        let mut motifs: Vec<_> = listed.collect();
        if motifs.is_empty() {
            let tract =
                reference.get(span.start.saturating_sub(covered.start)..).unwrap_or_default();
            motifs.extend(unit_of(&tract[..span.len().min(tract.len())], number("PERIOD")));
        }
        let Some(period) = motifs.first().map(Vec::len) else { return Ok(None) };

        if columns.len() != samples {
            return Err(format!(
                "the header has {samples} samples, and this record {}",
                columns.len()
            ));
        }
        let copies = info("REF").and_then(|it| it.parse::<f32>().ok());
        let dialect = Dialect {
            keys: &keys,
            alleles: &alleles,
            sequences: &sequences,
            is_symbolic,
            is_straglr,
            is_ours,
            period,
            reference_length: span.len(),
            reference_copies: copies.map_or((span.len() / period) as f64, f64::from),
            allele_lengths: info("RB").unwrap_or_default(),
            filter: record.filters().as_ref().to_owned(),
        };
        let calls = columns.iter().map(|column| dialect.call(column.as_ref()));
        let calls = calls.collect::<Result<_, _>>()?;
        let ids = record.ids();
        let id = ids.as_ref().split(';').next().filter(|id| !id.is_empty());
        Ok(Some(Self {
            contig: record.reference_sequence_name().to_owned(),
            name: NAME_KEYS.into_iter().find_map(info).or(id).map(str::to_owned),
            is_made_from_counts: has("REPCN"),
            span,
            covered,
            motifs,
            sequences,
            is_ours,
            calls,
        }))
    }

    /// A sequence between the caller's borders.
    pub(crate) fn tract(&self, sequence: usize) -> &[u8] {
        let bases = &self.sequences[sequence];
        let before = self.span.start.saturating_sub(self.covered.start).min(bases.len());
        let after = self.covered.end.saturating_sub(self.span.end);
        &bases[before..bases.len().saturating_sub(after).max(before)]
    }

    /// Whether `next` holds other alleles of this site, as after `bcftools norm -m-`.
    pub(super) fn is_continued_by(&self, next: &Self) -> bool {
        (&self.contig, self.covered, self.span.end, &self.name, &self.motifs)
            == (&next.contig, next.covered, next.span.end, &next.name, &next.motifs)
    }

    /// Each record has the alleles of the others as missing, or as the reference's.
    pub(super) fn join(&mut self, next: Self) {
        let offset = self.sequences.len() - 1;
        self.sequences.extend(next.sequences.into_iter().skip(1));
        for (call, other) in self.calls.iter_mut().zip(next.calls) {
            call.quality = call.quality.or(other.quality);
            let slots = &mut call.haplotypes;
            slots.resize(slots.len().max(other.haplotypes.len()), None);
            for (slot, haplotype) in other.haplotypes.into_iter().enumerate() {
                let Some(mut haplotype) = haplotype else { continue };
                if let Stated::Sequence(index @ 1..) = &mut haplotype.stated {
                    *index += offset;
                }
                let is_free = |&slot: &usize| match &slots[slot] {
                    None => true,
                    Some(held) => held.is_reference && !haplotype.is_reference,
                };
                let others = 0..if haplotype.is_reference { 0 } else { slots.len() };
                if let Some(free) = [slot].into_iter().chain(others).find(is_free) {
                    slots[free] = Some(haplotype);
                }
            }
        }
    }
}

/// Whether the first called allele is one base longer than `AL` says.
fn is_padded(record: &Record, keys: &[&str], sequences: &[Vec<u8>]) -> bool {
    let column = keys.iter().position(|key| *key == "AL");
    let padded = |sample: &str| {
        let index = sample.split(':').next()?.split(['/', '|']).find_map(parse_count)?;
        let mut lengths = sample.split(':').nth(column?)?.split(',').filter_map(parse_count);
        let length = sequences.get(index)?.len();
        Some(lengths.clone().next().is_some() && lengths.all(|stated| stated != length))
    };
    record.samples().iter().find_map(|sample| padded(sample.as_ref())).unwrap_or(false)
}

/// The commonest unit of `period` or else of the period that fits best, if `tract` is a repeat.
fn unit_of(tract: &[u8], period: Option<usize>) -> Option<Vec<u8>> {
    let recurring =
        |period: usize| tract.iter().zip(&tract[period..]).filter(|it| it.0 == it.1).count();
    let period = period.filter(|&period| period > 0).or_else(|| {
        let periods = (1..=LONGEST_PERIOD.min(tract.len() / 2)).rev();
        let best = periods.max_by_key(|&period| recurring(period))?;
        let purity = recurring(best) as f64 / (tract.len() - best) as f64;
        (tract.len() >= LEAST_BASES && purity >= LEAST_PURITY).then_some(best)
    })?;
    let mut units: Vec<_> = tract.windows(period).zip(0..).collect();
    units.order();
    let same = units.chunk_by(|a, b| a.0 == b.0);
    let unit = same.max_by_key(|same| (same.len(), std::cmp::Reverse(same[0].1)))?[0].0;
    motif(str::from_utf8(&unit[..primitive_period(unit)]).ok()?).ok()
}
