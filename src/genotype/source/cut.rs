//! Telling records that are cut to a tract from reads that have its flanks.

use std::borrow::Borrow;

use super::{LocusExcerpts, Options};
use crate::genotype::{FlanksSeen, Gene, Target};
use crate::loci::Locus;
use crate::seq::{Alphabet, Sequence};
use crate::{Progress, Result};

/// Whether records are cut to the tract is judged by this many, and needs at least that many.
const CUT_SAMPLE: usize = 200;
const LEAST_CUT: usize = 5;
const CUT_BASES: usize = 2_000_000;

/// As many records as [`as_cut`] needs.
pub(crate) fn first_records<S: Borrow<Sequence>>(
    records: &mut impl Iterator<Item = Result<S>>,
) -> Result<Vec<S>> {
    let (mut first, mut bases) = (Vec::new(), 0);
    while first.len() < CUT_SAMPLE
        && bases < CUT_BASES
        && let Some(record) = records.next().transpose()?
    {
        bases += record.borrow().len();
        first.push(record);
    }
    Ok(first)
}

/// The locus without flanks, if nearly all `records` are nothing but its repeat. Reads from inside
/// an expansion are too, but those all have the length of the sequencer's reads.
pub(super) fn as_cut(
    locus: &Locus,
    records: &[&Sequence],
    options: &Options,
    progress: &Progress,
) -> Result<Option<LocusExcerpts>> {
    let longest = records.iter().map(|record| record.len()).max();
    let full_length = records.iter().filter(|record| Some(record.len()) == longest).count();
    if Gene::of(locus).is_some() || records.len() < LEAST_CUT || 2 * full_length > records.len() {
        return Ok(None);
    }
    let (cut, flanked) = (Target::cut_locus(locus)?, Target::built_in(locus)?);
    let mut misses = 0;
    for record in records {
        let place = |target: &Target| target.locate(&record.letters, Alphabet::Dna, progress);
        let is_cut = place(&cut)?.is_some_and(|place| place.span.len() == record.len())
            && flanked
                .as_ref()
                .map(place)
                .transpose()?
                .flatten()
                .is_none_or(|place| place.seen == FlanksSeen::Neither);
        misses += usize::from(!is_cut);
        if 10 * misses >= records.len() {
            return Ok(None);
        }
    }
    let remarks = vec![format!(
        "the records hold no flanks, and are taken as cut to the tract of {}",
        locus.name
    )];
    Ok(Some(LocusExcerpts { remarks, ..LocusExcerpts::of(cut, options) }))
}
