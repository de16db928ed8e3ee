//! Genotypes as VCF: a record a locus, with the alleles as sequence on the forward strand.

use std::collections::HashSet;

use noodles::core::Position as Base;
use noodles::vcf::header::FileFormat;
use noodles::vcf::header::record::value::Map;
use noodles::vcf::header::record::value::map::{Contig, Format, Info, format, info};
use noodles::vcf::variant::RecordBuf;
use noodles::vcf::variant::io::Write as _;
use noodles::vcf::variant::record_buf::Samples;
use noodles::vcf::variant::record_buf::info::field::Value as InfoValue;
use noodles::vcf::variant::record_buf::samples::sample::Value;
use noodles::vcf::{self, Header};

use super::note_without_alleles;
use crate::cli::tell;
use crate::genotype::workflow::{Call, Survey};
use crate::genotype::{CalledAllele, on_strand};
use crate::io::Output;
use crate::loci::{Assembly, Locus};
use crate::seq::bare_name;
use crate::text::{commas, letters};
use crate::{Error, Result};

const INFO: [(&str, &str); 3] = [
    ("LOCUS", "The locus"),
    ("MOTIF", "The motif that is counted, on the forward strand"),
    (
        "SOURCE",
        "Where the ranges of the classes come from; they are for research, not for diagnosis",
    ),
];

/// What is said of each allele, in the order of GT.
enum Field {
    Integer(fn(&CalledAllele) -> Option<usize>),
    Float(fn(&CalledAllele) -> Option<f64>),
    Text(fn(&CalledAllele) -> Option<String>),
}

const FIELDS: [(&str, &str, Field); 8] = [
    ("RC", "Copies; a lower bound where GT is missing", Field::Integer(|it| Some(it.count.copies))),
    (
        "RR",
        "The 5th to 95th percentile of the reads' copies",
        Field::Text(|it| Some(format!("{}-{}", it.low, it.high))),
    ),
    ("AL", "The length of the allele in bases", Field::Integer(|it| Some(it.consensus.len()))),
    ("SD", "The reads that support the allele", Field::Integer(|it| Some(it.reads))),
    ("CL", "The class", Field::Text(|it| it.class.map(|class| class.name().replace(' ', "_")))),
    ("AM", "The mean 5mC level of the CpGs", Field::Float(|it| it.methylation)),
    (
        "RE",
        "Likely copies of an allele that no read spans, and their range",
        Field::Text(|it| it.estimate.map(|it| it.to_string().replace(':', "/"))),
    ),
    (
        NOTES,
        "Notes, with | between them",
        Field::Text(|it| {
            Some(it.notes_text().replace(',', "|").replace(':', "/")).filter(|it| !it.is_empty())
        }),
    ),
];
const NOTES: &str = "NT";

/// The contigs are those of the aligned samples, and then any others that a locus names.
pub(super) fn header(survey: &Survey, loci: &[Locus]) -> Result<Header> {
    let mut header = Header::builder().set_file_format(FileFormat::new(4, 3));
    for (key, text) in INFO {
        header = header
            .add_info(key, Map::<Info>::new(info::Number::Count(1), info::Type::String, text));
    }
    header = header
        .add_format("GT", Map::<Format>::from("GT"))
        .add_format("PS", Map::<Format>::from("PS"));
    for (key, text, field) in FIELDS {
        let kind = match field {
            Field::Integer(_) => format::Type::Integer,
            Field::Float(_) => format::Type::Float,
            Field::Text(_) => format::Type::String,
        };
        header = header.add_format(key, Map::<Format>::new(format::Number::Unknown, kind, text));
    }
    let aligned = || survey.samples.iter().filter_map(|sample| Some((sample, sample.header()?)));
    let mut assemblies = aligned()
        .filter_map(|(sample, header)| Some((&sample.name, Assembly::of(&header.contigs)?)));
    if let Some((first, other)) = assemblies
        .next()
        .and_then(|first| Some((first.0, assemblies.find(|it| it.1 != first.1)?.0)))
    {
        return Err(Error::Invalid(format!(
            "{first} and {other} are aligned to different assemblies, and a VCF has one"
        )));
    }
    let own = aligned()
        .flat_map(|(_, header)| &header.contigs)
        .map(|(name, length)| (name.clone(), Some(*length)));
    let named = survey
        .loci
        .iter()
        .filter_map(|&index| loci[index].regions.first())
        .map(|region| (region.name.clone(), None));
    let mut seen = HashSet::new();
    for (name, length) in own.chain(survey.reference_contigs()).chain(named) {
        if seen.insert(bare_name(&name).to_owned()) {
            let mut contig = Map::<Contig>::new();
            *contig.length_mut() = length;
            header = header.add_contig(name, contig);
        }
    }
    Ok(survey
        .samples
        .iter()
        .fold(header, |header, sample| header.add_sample_name(&sample.name))
        .build())
}

pub(in crate::cli) struct Vcf {
    output: Output,
    header: Header,
    /// The header's spelling of each contig, by its bare name.
    contigs: std::collections::HashMap<String, String>,
    unknown_references: usize,
}

impl Vcf {
    /// Only the first shard has the header.
    pub(super) fn new(mut output: Output, header: Header, writes_header: bool) -> Result<Self> {
        if writes_header {
            output.put(|out| vcf::io::Writer::new(out).write_header(&header))?;
        }
        let contigs = header
            .contigs()
            .keys()
            .map(|name| (bare_name(name).to_owned(), name.clone()))
            .collect();
        Ok(Self { output, header, contigs, unknown_references: 0 })
    }

    pub(super) fn record(&mut self, locus: &Locus, calls: &[Call]) -> Result<()> {
        let positions = calls
            .iter()
            .filter_map(|call| Some((call.position.as_ref()?, call.alleles.is_empty())));
        let best =
            positions.min_by_key(|(position, is_empty)| (*is_empty, position.letters.is_none()));
        let Some((position, _)) = best else { return Ok(()) };
        let span = position.region.span.unwrap_or_default();
        // An allele may have no letters, so each starts with the base before the tract.
        let padding = span.start.min(1);
        let known =
            position.letters.clone().filter(|letters| letters.len() == span.len() + padding);
        let Some(reference) = known.or_else(|| self.unknown(span.len() + padding, calls)) else {
            return Ok(());
        };
        let mut spelled = vec![letters(&reference).into_owned()];
        let mut index_of = |allele: &CalledAllele| {
            let own = letters(
                &[&reference[..padding], &on_strand(position.strand, &allele.consensus)].concat(),
            )
            .into_owned();
            let index = spelled.iter().position(|other| *other == own).unwrap_or(spelled.len());
            let is_written = allele.is_spanning && !own.is_empty();
            spelled.extend((is_written && index == spelled.len()).then_some(own));
            is_written.then_some(index)
        };
        let samples = calls.iter().map(|call| sample(call, &mut index_of)).collect();
        let keys =
            ["GT", "PS"].into_iter().chain(FIELDS.map(|field| field.0)).map(String::from).collect();
        let motif = letters(&on_strand(position.strand, &locus.motif)).into_owned();
        let word = |text: &str| {
            text.replace(", ", "_")
                .replace(|it: char| it.is_whitespace() || ";=,".contains(it), "_")
        };
        let info = INFO
            .iter()
            .zip([word(&locus.name), motif, word(&locus.source)])
            .filter(|(_, value)| !value.is_empty());
        let record = RecordBuf::builder()
            .set_reference_sequence_name(
                self.contigs.get(bare_name(&position.region.name)).unwrap_or(&position.region.name),
            )
            .set_variant_start(Base::new(span.start).unwrap_or(Base::MIN))
            .set_ids([word(&locus.name)].into_iter().collect())
            .set_alternate_bases(spelled.split_off(1).into())
            .set_reference_bases(spelled.remove(0))
            .set_info(
                info.map(|((key, _), value)| (String::from(*key), Some(InfoValue::String(value))))
                    .collect(),
            )
            .set_samples(Samples::new(keys, samples))
            .build();
        self.output.put(|out| vcf::io::Writer::new(out).write_variant_record(&self.header, &record))
    }

    /// A reference allele of N. It is not worth a record where no sample has an allele either.
    fn unknown(&mut self, letters: usize, calls: &[Call]) -> Option<Vec<u8>> {
        let is_wanted = calls.iter().any(|call| !call.alleles.is_empty());
        self.unknown_references += usize::from(is_wanted);
        is_wanted.then(|| vec![b'N'; letters.max(1)])
    }

    pub(super) fn finish(self) -> Result<()> {
        if self.unknown_references > 0 {
            let records = commas(self.unknown_references);
            tell(&format!(
                "warning: REF is all N in {records} of the records, since the reads do not tell it; give a --reference that has their contigs"
            ));
        }
        self.output.finish()
    }
}

/// The column of one sample.
fn sample(
    call: &Call,
    index_of: &mut dyn FnMut(&CalledAllele) -> Option<usize>,
) -> Vec<Option<Value>> {
    let mut copies: Vec<_> =
        call.alleles.iter().flat_map(|it| vec![Some(it); it.dosage.unwrap_or(1)]).collect();
    copies.resize(copies.len().max(call.ploidy.unwrap_or(2)), None);
    let phase = |copy: &Option<&CalledAllele>| {
        copy.and_then(|allele| allele.haplotype.zip(allele.phase_set))
    };
    let phase_set = match copies.iter().map(phase).collect::<Vec<_>>()[..] {
        [Some((a @ 1..=2, set)), Some((b @ 1..=2, other))] if a != b && set == other => {
            Some((set, a == 2))
        }
        // The other allele is on the other haplotype, whether it was seen or not.
        [Some((a @ 1..=2, set)), None] => Some((set, a == 2)),
        [None, Some((b @ 1..=2, set))] => Some((set, b == 1)),
        [None, None] if call.alleles.len() == 1 => {
            call.alleles[0].phase_set.map(|set| (set, false))
        }
        _ => None,
    };
    let mut copies: Vec<_> =
        copies.into_iter().map(|copy| (copy.and_then(&mut *index_of), copy)).collect();
    match phase_set {
        Some((_, true)) => copies.reverse(),
        Some(_) => {}
        None => copies.sort_by_key(|copy| copy.0.unwrap_or(usize::MAX)),
    }
    let indices: Vec<_> =
        copies.iter().map(|copy| copy.0.map_or(".".into(), |index| index.to_string())).collect();
    let genotype = indices.join(if phase_set.is_some() { "|" } else { "/" });
    let mut values = vec![
        // A lone dot must be a missing value: as a string, it would be escaped to `%2E`.
        (genotype != ".").then_some(Value::String(genotype)),
        phase_set.and_then(|it| i32::try_from(it.0).ok()).map(Value::Integer),
    ];
    for (key, _, field) in FIELDS {
        let alleles = copies.iter().map(|copy| copy.1);
        values.push(match field {
            _ if call.alleles.is_empty() => (key == NOTES)
                .then(|| Value::from(vec![Some(note_without_alleles(call).to_string())])),
            Field::Integer(of) => Some(
                alleles.map(|it| i32::try_from(it.and_then(of)?).ok()).collect::<Vec<_>>().into(),
            ),
            Field::Float(of) => Some(
                alleles
                    .map(|it| Some((it.and_then(of)? * 1000.0).round() as f32 / 1000.0))
                    .collect::<Vec<_>>()
                    .into(),
            ),
            Field::Text(of) => Some(alleles.map(|it| it.and_then(of)).collect::<Vec<_>>().into()),
        });
    }
    values
}
