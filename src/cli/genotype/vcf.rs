//! Genotypes as VCF: a record a locus, with the alleles as sequence on the forward strand.

use std::collections::{BTreeMap, HashMap, HashSet};

use noodles::core::Position as Base;
use noodles::vcf::header::FileFormat;
use noodles::vcf::header::record::value::Map;
use noodles::vcf::header::record::value::map::{
    AlternativeAllele, Contig, Format, Info, format, info,
};
use noodles::vcf::variant::RecordBuf;
use noodles::vcf::variant::io::Write as _;
use noodles::vcf::variant::record_buf::Samples;
use noodles::vcf::variant::record_buf::info::field::Value as InfoValue;
use noodles::vcf::variant::record_buf::samples::sample::Value;
use noodles::vcf::{self, Header};

use super::note_without_alleles;
use crate::cli::tell;
use crate::cohort::{Cohort, CohortLocus};
use crate::io::Output;
use crate::io::genotype_table::{AlleleRow, Kept, Outcome};
use crate::ordering::Order;
use crate::seq::{bare_name, on_strand};
use crate::text::{as_text, commas};
use crate::{Error, Result};

const INFO: [(&str, &str); 3] = [
    ("LOCUS", "The locus"),
    ("MOTIF", "The motif that is counted, on the forward strand"),
    (
        "SOURCE",
        "Where the ranges of the classes come from; they are for research, not for diagnosis",
    ),
];

/// The caller may move a locus's borders past its neighbours', so this many records wait to be sorted.
const RECORDS_HELD: usize = 256;
/// No repeat is longer, whatever a saved table claims.
const LONGEST_REFERENCE: usize = 1 << 24;

/// What is said of each allele, in the order of GT.
enum Field {
    Integer(fn(&AlleleRow) -> Option<i64>),
    Float(fn(&AlleleRow) -> Option<f64>),
    Text(fn(&AlleleRow) -> Option<String>),
}

const FIELDS: [(&str, &str, Field); 13] = [
    (
        "RC",
        "Copies; a lower bound where GT is missing",
        Field::Integer(|it| Some(it.copies as i64)),
    ),
    (
        "RR",
        "The 5th to 95th percentile of the reads' copies",
        Field::Text(|it| Some(format!("{}-{}", it.low, it.high))),
    ),
    ("AL", "The length of the allele in bases", Field::Integer(|it| Some(it.length as i64))),
    ("SD", "The reads that support the allele", Field::Integer(|it| Some(it.reads? as i64))),
    ("CL", "The class", Field::Text(|it| it.class.map(|class| class.name().replace(' ', "_")))),
    ("AM", "The mean 5mC level of the CpGs", Field::Float(|it| it.methylation)),
    (
        "RE",
        "Likely copies of an allele that no read spans, and their range",
        Field::Text(|it| Some(it.estimate_text()?.replace(':', "/"))),
    ),
    (
        NOTES,
        "Notes, with | between them",
        Field::Text(|it| {
            Some(it.notes.replace(',', "|").replace(':', "/")).filter(|it| !it.is_empty())
        }),
    ),
    (
        "CI",
        "The 95% range of the copies; 44- is open upward",
        Field::Text(AlleleRow::interval_text),
    ),
    ("EI", "The somatic expansion index", Field::Float(|it| it.expansion_index)),
    (
        "CO",
        "Control alleles that are at least as long, out of all",
        Field::Text(AlleleRow::controls_text),
    ),
    ("OR", "The parent of origin", Field::Text(|it| Some(it.origin?.name().to_owned()))),
    ("CH", "The bases gained since that parent", Field::Integer(|it| it.change)),
];
const NOTES: &str = "NT";
/// What is said of the whole genotype, after those.
const QUALITY: &str = "GQ";
const FINDING: &str = "FD";

/// The contigs are those of the samples, and then any others that a locus names.
pub(super) fn header(cohort: &Cohort) -> Result<Header> {
    if cohort.is_mixed {
        return Err(Error::Invalid(
            "the samples are aligned to different assemblies, and a VCF has one".into(),
        ));
    }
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
    let finding = Map::<Format>::new(format::Number::Count(1), format::Type::String, "The finding");
    header = header.add_format(QUALITY, Map::<Format>::from(QUALITY)).add_format(FINDING, finding);
    if !cohort.saved.loci.is_empty() {
        let meaning = "<STRn> is an allele of n copies, of which only the count is known";
        header = header.add_alternative_allele("STR", Map::<AlternativeAllele>::new(meaning));
    }
    let aligned = cohort.survey.samples.iter().filter_map(|sample| sample.header());
    let own = aligned
        .flat_map(|header| &header.contigs)
        .map(|(name, length)| (name.clone(), Some(*length)));
    let stated = cohort.saved.loci.iter().filter_map(|locus| locus.region.as_ref());
    let named = stated.chain(cohort.loci().filter_map(|locus| locus.regions.first()));
    let told =
        own.chain(cohort.survey.reference_contigs()).chain(cohort.saved.contigs.iter().cloned());
    let mut seen = HashSet::new();
    for (name, length) in told.chain(named.map(|region| (region.name.clone(), None))) {
        if seen.insert(bare_name(&name).to_owned()) {
            let mut contig = Map::<Contig>::new();
            *contig.length_mut() = length;
            header = header.add_contig(name, contig);
        }
    }
    Ok(cohort.samples.iter().fold(header, |header, name| header.add_sample_name(name)).build())
}

pub(in crate::cli) struct Vcf {
    output: Output,
    header: Header,
    /// The header's spelling of each contig, by its bare name.
    contigs: HashMap<String, String>,
    /// The last lines of one contig, by their position and their number.
    held: BTreeMap<(usize, usize), Vec<u8>>,
    held_contig: String,
    records: usize,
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
        let (held, held_contig) = Default::default();
        Ok(Self { output, header, contigs, held, held_contig, records: 0, unknown_references: 0 })
    }

    pub(super) fn record(
        &mut self,
        CohortLocus { genotypes, locus, ploidies, .. }: &CohortLocus,
    ) -> Result<()> {
        let Some(region) = &genotypes.region else { return Ok(()) };
        let (span, strand) = (region.span.unwrap_or_default(), genotypes.strand);
        // An allele may have no bases, so each starts with the base before the tract.
        let padding = span.start.min(1);
        let known =
            genotypes.reference.as_ref().filter(|bases| bases.len() == span.len() + padding);
        let Some(reference) =
            known.cloned().or_else(|| self.unknown(span.len() + padding, &genotypes.outcomes))
        else {
            return Ok(());
        };
        let mut spelled = vec![plain_bases(&reference)];
        let mut index_of = |allele: &AlleleRow| {
            let own = match allele.bases() {
                _ if allele.has_note("deletion") => "*".to_owned(),
                _ if !allele.is_spanning => return None,
                Some(bases) => {
                    plain_bases(&[&reference[..padding], &on_strand(strand, &bases)].concat())
                }
                None => format!("<STR{}>", allele.copies),
            };
            let index = spelled.iter().position(|other| *other == own).unwrap_or(spelled.len());
            let is_written = !own.is_empty();
            spelled.extend((is_written && index == spelled.len()).then_some(own));
            is_written.then_some(index)
        };
        let samples = genotypes.outcomes.iter().zip(ploidies);
        let samples =
            samples.map(|(outcome, &ploidy)| sample(outcome, ploidy, &mut index_of)).collect();
        let keys =
            ["GT", "PS"].into_iter().chain(FIELDS.map(|field| field.0)).chain([QUALITY, FINDING]);
        // A saved table tells the motif of a locus that is in no catalogue only by its alleles.
        let commonest =
            genotypes.outcomes.iter().flat_map(Outcome::alleles).find_map(|it| it.makeup.first());
        let is_told = genotypes.motif.iter().any(|&base| base != b'N');
        let motif = commonest.filter(|_| !is_told).map_or(&genotypes.motif, |it| &it.0);
        let motif = as_text(&on_strand(strand, motif)).into_owned();
        let word = |text: &str| {
            text.replace(", ", "_")
                .replace(|it: char| it.is_whitespace() || ";=,".contains(it), "_")
        };
        let source = locus.map_or("", |locus| &locus.source);
        let info = INFO
            .iter()
            .zip([word(&genotypes.name), motif, word(source)])
            .filter(|(_, value)| !value.is_empty());
        let record = RecordBuf::builder()
            .set_reference_sequence_name(
                self.contigs.get(bare_name(&region.name)).unwrap_or(&region.name),
            )
            .set_variant_start(Base::new(span.start).unwrap_or(Base::MIN))
            .set_ids([word(&genotypes.name)].into_iter().collect())
            .set_alternate_bases(spelled.split_off(1).into())
            .set_reference_bases(spelled.remove(0))
            .set_info(
                info.map(|((key, _), value)| (String::from(*key), Some(InfoValue::String(value))))
                    .collect(),
            )
            .set_samples(Samples::new(keys.map(String::from).collect(), samples))
            .build();
        if record.reference_sequence_name() != self.held_contig {
            self.release(0)?;
            record.reference_sequence_name().clone_into(&mut self.held_contig);
        }
        let mut line = vcf::io::Writer::new(Vec::new());
        self.output.put(|_| line.write_variant_record(&self.header, &record))?;
        self.records += 1;
        self.held.insert((span.start, self.records), line.into_inner());
        self.release(RECORDS_HELD)
    }

    /// Writes all but the last `kept` records.
    fn release(&mut self, kept: usize) -> Result<()> {
        while self.held.len() > kept
            && let Some((_, line)) = self.held.pop_first()
        {
            self.output.put(|out| out.write_all(&line))?;
        }
        Ok(())
    }

    /// A reference allele of N. It is not worth a record where no sample has an allele either.
    fn unknown(&mut self, bases: usize, outcomes: &[Outcome]) -> Option<Vec<u8>> {
        let is_wanted = outcomes.iter().any(Outcome::is_called) && bases <= LONGEST_REFERENCE;
        self.unknown_references += usize::from(is_wanted);
        is_wanted.then(|| vec![b'N'; bases.max(1)])
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.release(0)?;
        if self.unknown_references > 0 {
            let records = commas(self.unknown_references);
            tell(&format!(
                "warning: REF is all N in {records} of the records, since the input does not tell it; with reads, give a --reference that has their contigs"
            ));
        }
        self.output.finish()
    }
}

/// VCF has no codes for ambiguous bases but N, which bcftools takes for any of them.
fn plain_bases(bases: &[u8]) -> String {
    bases.iter().map(|base| if b"ACGT".contains(base) { char::from(*base) } else { 'N' }).collect()
}

/// The column of one sample.
fn sample(
    outcome: &Outcome,
    ploidy: usize,
    index_of: &mut dyn FnMut(&AlleleRow) -> Option<usize>,
) -> Vec<Option<Value>> {
    let alleles = outcome.alleles();
    let mut copies: Vec<_> =
        alleles.iter().flat_map(|it| vec![Some(it); it.chromosomes()]).collect();
    copies.resize(copies.len().max(ploidy), None);
    let phase =
        |copy: &Option<&AlleleRow>| copy.and_then(|allele| allele.haplotype.zip(allele.phase_set));
    let phase_set = match copies.iter().map(phase).collect::<Vec<_>>()[..] {
        [Some((a @ 1..=2, set)), Some((b @ 1..=2, other))] if a != b && set == other => {
            Some((set, a == 2))
        }
        // The other allele is on the other haplotype, whether it was seen or not.
        [Some((a @ 1..=2, set)), None] => Some((set, a == 2)),
        [None, Some((b @ 1..=2, set))] => Some((set, b == 1)),
        [None, None] if alleles.len() == 1 => alleles[0].phase_set.map(|set| (set, false)),
        _ => None,
    };
    let mut copies: Vec<_> =
        copies.into_iter().map(|copy| (copy.and_then(&mut *index_of), copy)).collect();
    match phase_set {
        Some((_, true)) => copies.reverse(),
        Some(_) => {}
        None => copies.order_by_key(|copy| copy.0.unwrap_or(usize::MAX)),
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
        let copies = copies.iter().map(|copy| copy.1);
        values.push(match field {
            _ if alleles.is_empty() => (key == NOTES)
                .then(|| Value::from(vec![Some(note_without_alleles(outcome).to_string())])),
            Field::Integer(of) => Some(
                copies.map(|it| i32::try_from(it.and_then(of)?).ok()).collect::<Vec<_>>().into(),
            ),
            Field::Float(of) => Some(
                copies
                    .map(|it| Some((it.and_then(of)? * 1000.0).round() as f32 / 1000.0))
                    .collect::<Vec<_>>()
                    .into(),
            ),
            Field::Text(of) => Some(copies.map(|it| it.and_then(of)).collect::<Vec<_>>().into()),
        });
    }
    values.push(
        alleles.first().and_then(|it| it.quality).map(|quality| Value::Integer(quality.into())),
    );
    values.push(outcome.finding().map(|finding| Value::String(finding.name().to_owned())));
    values
}
