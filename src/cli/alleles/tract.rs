//! The flags that say which tract is meant, and what is known of the sample.

use std::path::{Path, PathBuf};

use crate::cli::input::InputArgs;
use crate::cli::tell;
use crate::genotype::Target;
use crate::genotype::source::{Karyotype, LocusExcerpts, Options, Query};
use crate::io::alignments::is_alignment_input;
use crate::io::catalog;
use crate::loci::Catalog;
use crate::seq::{Alphabet, Sequence};
use crate::{Progress, Result};

/// What every command that genotypes takes, and the explorer too.
#[derive(clap::Args, Debug, Default, PartialEq)]
pub(in crate::cli) struct SampleArgs {
    /// A catalogue of loci: STRchive or ExpansionHunter JSON, BED, or a table of `tandem`; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(in crate::cli) catalog: Vec<PathBuf>,

    /// Whether a BED catalogue is 0-based or 1-based [default: inferred from the file]
    #[arg(long, value_name = "0|1", requires = "catalog", value_parser = clap::value_parser!(u8).range(0..=1))]
    pub(in crate::cli) catalog_base: Option<u8>,

    /// The reference genome: for CRAM, and for the flanks of your own loci in unaligned reads
    #[arg(long, value_name = "FASTA")]
    pub(in crate::cli) reference: Option<PathBuf>,

    /// The sample's ploidy; at most N alleles are called
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub(in crate::cli) ploidy: Option<u8>,

    /// The sex chromosomes; under XY, loci on X and Y have one allele
    #[arg(long, value_enum, ignore_case = true)]
    pub(in crate::cli) karyotype: Option<Karyotype>,

    /// Also use reads that are flagged as duplicates or QC failures
    #[arg(long)]
    pub(in crate::cli) keep_duplicates: bool,
}

impl SampleArgs {
    pub(in crate::cli) fn catalog(&self) -> Result<Catalog> {
        catalog::builtin_with(&self.catalog, self.catalog_base, |warning| {
            tell(&format!("warning: {warning}"))
        })
    }

    pub(in crate::cli) fn options(&self) -> Options {
        Options {
            reference: self.reference.clone(),
            ploidy: self.ploidy.map(usize::from),
            karyotype: self.karyotype,
            keeps_duplicates: self.keep_duplicates,
        }
    }
}

/// A command that takes these says itself which of `locus`, `flanks` and `no_flanks` it requires.
#[derive(clap::Args, Debug)]
#[command(group = clap::ArgGroup::new("unit").args(["locus", "motif"]))]
pub(in crate::cli) struct TractArgs {
    /// A locus of the catalogue, such as HTT or FMR1
    #[arg(long, value_name = "NAME")]
    pub(in crate::cli) locus: Option<String>,

    /// The sequences that flank the repeat, on either strand
    #[arg(long, value_name = "LEFT,RIGHT", requires = "unit", value_parser = parse_flanks)]
    flanks: Option<(String, String)>,

    /// The records are already trimmed to the repeat
    #[arg(long, requires = "unit", conflicts_with = "flanks")]
    no_flanks: bool,

    /// The repeat unit; in DNA it may hold IUPAC codes, as GCN does
    #[arg(long, value_name = "M")]
    motif: Option<String>,

    #[command(flatten)]
    pub(in crate::cli) sample: SampleArgs,
}

fn parse_flanks(text: &str) -> Result<(String, String), &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [left, right] if !left.is_empty() && !right.is_empty() => Ok((left.into(), right.into())),
        _ => Err("give two sequences with a comma between them"),
    }
}

impl TractArgs {
    /// The tract in each read or record of `file`, for each of its samples.
    pub(in crate::cli) fn observe(
        &self,
        file: &Path,
        input: &InputArgs,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Vec<LocusExcerpts>> {
        let options = &self.sample.options();
        if is_alignment_input(file) {
            let query = self.query(catalog, Some(Alphabet::Dna))?;
            return query.in_alignments(file, &input.regions, options, progress);
        }
        let mut records = input.records(&[file.to_owned()])?.peekable();
        records.next_if(Result::is_err).transpose()?;
        let query =
            self.query_for(catalog, records.peek().and_then(|first| first.as_ref().ok()))?;
        Ok(vec![query.in_records(records, options, progress)?])
    }

    /// A motif such as GA could be either alphabet, so the `first` record decides.
    pub(super) fn query_for(&self, catalog: &Catalog, first: Option<&Sequence>) -> Result<Query> {
        self.query(catalog, first.filter(|record| !record.is_empty()).map(|record| record.alphabet))
    }

    fn query(&self, catalog: &Catalog, alphabet: Option<Alphabet>) -> Result<Query> {
        let cut = match &self.locus {
            Some(name) if self.flanks.is_none() && !self.no_flanks => {
                return Query::named(name, catalog);
            }
            Some(name) => {
                Target::cut_locus(catalog.get(name).ok_or_else(|| catalog.unknown(name))?)?
            }
            None => {
                let motif =
                    self.motif.as_deref().unwrap_or_default().to_ascii_uppercase().into_bytes();
                Target::unflanked(&motif, alphabet.unwrap_or_else(|| Alphabet::detect(&motif)))?
            }
        };
        Ok(Query::Given(Box::new(match &self.flanks {
            Some((left, right)) => cut.with_flanks(left.as_bytes(), right.as_bytes())?,
            None => cut,
        })))
    }
}
