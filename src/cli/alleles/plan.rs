//! From the flags to a target and the reads in which to seek it.

use std::path::Path;

use super::Args;
use crate::cli::input::Records;
use crate::cli::tell;
use crate::io::alignments::{AlignmentReader, Reference, has_index, is_alignment_input};
use crate::repeats::alleles::Target;
use crate::repeats::loci::{Catalog, Gene};
use crate::seq::{Alphabet, Region};
use crate::text::letters;
use crate::{Error, Progress, Result};

pub(super) struct Plan {
    pub(super) target: Target,
    pub(super) reads: Records,
    /// The region that the catalogue chose, if the reads come from one.
    pub(super) searched: Option<Region>,
}

impl Plan {
    pub(super) fn new(
        args: &Args,
        file: &Path,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Self> {
        let Some(name) = &args.locus else {
            let mut reads = open(args, file, None)?.0.peekable();
            // A motif such as GA could be either alphabet, so the records decide.
            reads.next_if(Result::is_err).transpose()?;
            let first = reads.peek().and_then(|read| read.as_ref().ok());
            let alphabet = first.filter(|read| !read.is_empty()).map(|read| read.alphabet);
            let motif = args.motif.as_deref().unwrap_or_default().to_ascii_uppercase();
            let alphabet = alphabet.unwrap_or_else(|| Alphabet::detect(motif.as_bytes()));
            let target = by_flags(args, motif.as_bytes(), alphabet)?;
            return Ok(Self { target, reads: Box::new(reads), searched: None });
        };
        let (target, region) = by_name(args, name, catalog, progress)?;
        let (reads, searched) = open(args, file, region)?;
        Ok(Self { target, reads, searched })
    }
}

fn by_flags(args: &Args, motif: &[u8], alphabet: Alphabet) -> Result<Target> {
    match &args.flanks {
        Some((left, right)) => Target::flanked(left.as_bytes(), right.as_bytes(), motif, alphabet),
        None => Target::unflanked(motif, alphabet),
    }
}

/// The target of `--locus`, and where it lies in the genome.
fn by_name(
    args: &Args,
    name: &str,
    catalog: &Catalog,
    progress: &Progress,
) -> Result<(Target, Option<Region>)> {
    let locus = catalog.get(name);
    let region = locus.and_then(|locus| locus.regions.first().cloned());
    if args.flanks.is_some() || args.no_flanks {
        let locus = locus.ok_or_else(|| catalog.unknown(name))?;
        return Ok((by_flags(args, &locus.motif, Alphabet::Dna)?.with_locus(locus), region));
    }
    let not_polyq = locus.filter(|locus| Gene::of(locus).is_none());
    if let Some((locus, path)) = not_polyq.zip(args.reference.as_deref()) {
        return Reference::open(path)?
            .target(locus, progress)
            .map(|(target, region)| (target, Some(region)));
    }
    let target = Target::locus(name, catalog)?;
    if let Some(locus) = not_polyq {
        let motif = letters(&locus.motif);
        tell(&format!(
            "counting the polyQ tract of {name}; for its {motif} tract, give --reference"
        ));
    }
    Ok((target, region))
}

/// The reads of `file`. An indexed BAM or CRAM file is read only at `locus`, which is then returned.
fn open(args: &Args, file: &Path, locus: Option<Region>) -> Result<(Records, Option<Region>)> {
    if !is_alignment_input(file) {
        return Ok((args.input.records(&[file.to_owned()])?, None));
    }
    let reader =
        |regions: &[String]| AlignmentReader::open(file, regions, args.reference.as_deref());
    if let Some(locus) = locus.filter(|_| args.input.regions.is_empty()) {
        if !has_index(file) {
            tell(
                "reading every alignment; with an index (`samtools index`) only the locus is read",
            );
        } else {
            match reader(&[locus.to_string()]) {
                // The reads were aligned to something else than the genome, such as an amplicon.
                Err(Error::Invalid(_)) => tell(&format!(
                    "the reads are not aligned to a genome with {locus}; reading them all"
                )),
                opened => return Ok((Box::new(opened?), Some(locus))),
            }
        }
    }
    Ok((Box::new(reader(&args.input.regions)?), None))
}
