//! The column of one sample, in the words of each caller.

use crate::io::genotype_table::{AlleleRow, parse_count, parse_counts, parse_interval};
use crate::loci::Class;

const HIGHEST_QUALITY: f64 = 60.0;
/// No count or length is taken to be more.
const MOST_BASES: f64 = 1e9;

/// What a caller says that an allele is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stated {
    /// One of the site's sequences.
    Sequence(usize),
    /// So many bases more than the reference has.
    Gain(isize),
}

/// The allele on one chromosome. Its ranges are in bases gained since the reference.
#[derive(Clone, Debug)]
pub(crate) struct Haplotype {
    pub(crate) stated: Stated,
    pub(super) is_reference: bool,
    pub(crate) is_spanning: bool,
    pub(crate) reads: Option<usize>,
    /// Where its reads lie, and where the caller is confident that it does.
    pub(crate) spread: Option<[isize; 2]>,
    pub(crate) interval: Option<[isize; 2]>,
    pub(crate) methylation: Option<f64>,
    /// All that repscope said of it, if the file is ours.
    pub(crate) saved: Option<Box<AlleleRow>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SampleCall {
    /// In the order of GT; `None` where that is missing.
    pub(crate) haplotypes: Vec<Option<Haplotype>>,
    pub(crate) quality: Option<u8>,
    /// The phase set, if the genotype is phased and has one.
    pub(crate) phase_set: Option<u32>,
    /// The note that stands for the filter that it failed, if any.
    pub(crate) filtered: Option<&'static str>,
}

/// What a record says that its columns need.
pub(super) struct Dialect<'a> {
    pub(super) keys: &'a [&'a str],
    pub(super) alleles: &'a [&'a str],
    pub(super) sequences: &'a [Vec<u8>],
    pub(super) is_symbolic: bool,
    pub(super) is_straglr: bool,
    pub(super) is_ours: bool,
    pub(super) period: usize,
    pub(super) reference_length: usize,
    pub(super) reference_copies: f64,
    /// `RB` of VCF 4.4: the bases of each `<CNV:TR>`.
    pub(super) allele_lengths: &'a str,
    pub(super) filter: String,
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number| (0.0..MOST_BASES).contains(number))
}

impl Dialect<'_> {
    pub(super) fn call(&self, column: &str) -> Result<SampleCall, String> {
        let values: Vec<_> = column.split(':').collect();
        let field = |key: &str| {
            let value = values.get(self.keys.iter().position(|it| *it == key)?);
            value.copied().filter(|value| *value != ".")
        };
        let genotype = field("GT").unwrap_or(".");
        let index = |text: &str| match text {
            "." | "" | "%2E" => Ok(None),
            _ => (parse_count(text).filter(|&index| index < self.alleles.len()).map(Some))
                .ok_or_else(|| {
                    format!("the genotype {genotype} names an allele that is not there")
                }),
        };
        let indices = genotype.split(['/', '|']).map(index).collect::<Result<Vec<_>, _>>()?;
        let haplotype = |slot: usize| {
            let signs: &[char] = if self.is_ours { &[','] } else { &[',', '/', '|'] };
            // In a record that was split off, a field may keep only the values of the called alleles.
            let value = |key: &str| {
                let mut all = field(key)?.split(signs);
                let is_whole = all.clone().count() >= indices.len();
                let nth = if is_whole { slot } else { indices[..slot].iter().flatten().count() };
                all.nth(nth).filter(|value| *value != ".")
            };
            match self.is_ours {
                true => self.ours(indices[slot], &value),
                false => self.theirs(indices[slot]?, &value),
            }
        };
        let mut haplotypes: Vec<_> = (0..indices.len()).map(haplotype).collect();
        // These callers give the reads of a homozygous allele twice.
        if let [Some(first), Some(second)] = &mut haplotypes[..]
            && self.is_symbolic
            && first.stated == second.stated
        {
            second.reads = second.reads.map(|_| 0);
        }
        let phred = |chance: f64| -10.0 * (1.0 - chance.min(1.0)).log10();
        let quality = field("GQ").and_then(number).or(field("Q").and_then(number).map(phred));
        Ok(SampleCall {
            haplotypes,
            quality: quality.map(|quality| quality.min(HIGHEST_QUALITY).round() as u8),
            phase_set: field("PS")
                .filter(|_| genotype.contains('|'))
                .and_then(|it| it.parse().ok()),
            filtered: match self.filter.as_str() {
                "" | "." | "PASS" => None,
                "LowDepth" => Some("low-depth"),
                _ => Some("low-quality"),
            },
        })
    }

    fn theirs<'a>(
        &self,
        index: usize,
        value: &dyn Fn(&str) -> Option<&'a str>,
    ) -> Option<Haplotype> {
        let by_copies = |text: &str| {
            Some(((number(text)? - self.reference_copies) * self.period as f64).round() as isize)
        };
        let by_length =
            |text: &str| Some(number(text)?.round() as isize - self.reference_length as isize);
        let range = |key: &str, gain: &dyn Fn(&str) -> Option<isize>| {
            let (low, high) = value(key)?.split_once('-')?;
            Some([gain(low)?, gain(high)?])
        };
        let symbol = || self.alleles[index].strip_prefix("<STR")?.strip_suffix('>');
        let length = || self.allele_lengths.split(',').nth(index.checked_sub(1)?);
        let stated = match self.is_symbolic {
            // The ALT of straglr is one of the reads, and AL the call.
            true if self.is_straglr => Stated::Gain(by_length(value("AL")?)?),
            false if !self.sequences[index].is_empty() => Stated::Sequence(index),
            _ => Stated::Gain(
                (value("REPCN").or_else(symbol).and_then(by_copies))
                    .or_else(|| length().and_then(by_length))
                    .or((index == 0).then_some(0))?,
            ),
        };
        let count = |key: &str| value(key).and_then(number).map(|reads| reads.round() as usize);
        let is_spanning = value("SO").is_none_or(|kind| kind == "SPANNING");
        let reads = match is_spanning {
            // In other files, AD has a count for each allele of the record.
            true if self.is_straglr || self.keys.contains(&"MCCI") => count("AD"),
            true => count("SD").or(count("ADSP")).or(count("PDP")),
            false => Some(count("ADFL").unwrap_or(0) + count("ADIR").unwrap_or(0)),
        };
        // Early versions of TRGT give a level up to 255.
        let level = |level: f64| if level > 1.0 { level / 255.0 } else { level };
        Some(Haplotype {
            stated,
            is_reference: index == 0,
            is_spanning,
            reads,
            spread: ["ALLR", "ALR", "AR"].into_iter().find_map(|key| range(key, &by_length)),
            interval: range("REPCI", &by_copies),
            methylation: value("AM").and_then(number).map(level),
            saved: None,
        })
    }

    fn ours<'a>(
        &self,
        index: Option<usize>,
        value: &dyn Fn(&str) -> Option<&'a str>,
    ) -> Option<Haplotype> {
        let (copies, length) = (parse_count(value("RC")?)?, parse_count(value("AL")?)?);
        let [low, high] = value("RR").and_then(parse_counts).unwrap_or([copies; 2]);
        let saved = AlleleRow {
            copies,
            low,
            high,
            length,
            units: length / self.period,
            is_spanning: index.is_some(),
            reads: value("SD").and_then(parse_count),
            class: value("CL").and_then(|class| Class::named(&class.replace('_', " "))),
            methylation: value("AM").and_then(number),
            estimate: value("RE").and_then(parse_counts),
            notes: value("NT").unwrap_or_default().replace('|', ",").replace('/', ":"),
            interval: value("CI").and_then(parse_interval),
            expansion_index: value("EI").and_then(number),
            ..AlleleRow::default()
        };
        let spelled = index.filter(|&index| !self.sequences[index].is_empty());
        let gain = length as isize - self.reference_length as isize;
        Some(Haplotype {
            stated: spelled.map_or(Stated::Gain(gain), Stated::Sequence),
            is_reference: index == Some(0),
            is_spanning: saved.is_spanning,
            reads: saved.reads,
            spread: None,
            interval: None,
            methylation: None,
            saved: Some(Box::new(saved)),
        })
    }
}
