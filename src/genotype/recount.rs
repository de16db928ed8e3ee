//! Counting by our convention the alleles that another caller has spelled out.

use super::{CalledAllele, Model, Target};
use crate::loci::{Class, Locus};
use crate::seq::Alphabet;
use crate::{Progress, Result};

/// Where fewer bases of a flank are built in, it is filled up to this many with arbitrary ones.
const FLANK: usize = 200;

/// Cuts the tract of a built-in locus out of alleles that have other borders.
pub(crate) struct Recut {
    target: Target,
    /// What stands before and after an allele in its chromosome.
    context: [Vec<u8>; 2],
    /// How many bases the caller's borders take in on each side, beyond ours.
    overhang: [isize; 2],
}

impl Recut {
    /// All is on the strand of the motif. `reference` is the genome between the caller's borders.
    /// `None` if the locus is not built in.
    pub(crate) fn new(
        locus: &Locus,
        reference: &[u8],
        overhang: [isize; 2],
    ) -> Result<Option<Self>> {
        let Some(known) = &locus.known else { return Ok(None) };
        let [before, after] = overhang.map(|bases| (bases.max(0) as usize).min(reference.len()));
        let longer = |given: &[u8], known: &[u8]| {
            if given.len() > known.len() { given } else { known }.to_ascii_uppercase()
        };
        let mut left = longer(&reference[..before], known.left);
        let mut right = longer(&reference[reference.len() - after..], known.right);
        let mut rng = fastrand::Rng::with_seed(0);
        let mut filling =
            |flank: &[u8]| Vec::from_iter((flank.len()..FLANK).map(|_| b"ACGT"[rng.usize(..4)]));
        left.splice(..0, filling(&left));
        right.extend(filling(&right));
        let near = [&left[left.len() - FLANK..], known.tract, &right[..FLANK]];
        let target = Target::between(locus, near, true)?;
        let [first, last] =
            overhang.map(|bases| (bases.min(0).unsigned_abs()).min(known.tract.len()));
        let context = [
            [&left[..left.len() - before], &known.tract[..first]].concat(),
            [&known.tract[known.tract.len() - last..], &right[after..]].concat(),
        ];
        Ok(Some(Self { target, context, overhang }))
    }

    /// The allele put back into its chromosome, and measured there as a read would be.
    pub(crate) fn tract(&self, allele: &[u8], progress: &Progress) -> Result<Option<Vec<u8>>> {
        if self.overhang == [0, 0] {
            return Ok(Some(allele.to_vec()));
        }
        let chromosome = [&self.context[0], allele, &self.context[1]].concat();
        let tract = self.target.measure(&chromosome, Alphabet::Dna, progress)?;
        Ok(tract
            .filter(|tract| tract.spanning)
            .map(|tract| tract.letters(&chromosome).into_owned()))
    }
}

impl Model {
    /// That of `locus`, where the genome has `reference` as its tract, if that is known.
    pub(crate) fn of_locus(locus: &Locus, reference: Option<&[u8]>) -> Result<Self> {
        let model = Target::cut_locus(locus)?.model(Alphabet::Dna).into_owned();
        Ok(match reference.filter(|_| locus.known.is_none()) {
            Some(reference) => model.calibrated(reference, true),
            None => model,
        })
    }

    /// The copies that an allele of these bases has.
    pub(crate) fn copies_in(&self, bases: &[u8]) -> usize {
        CalledAllele::of_sequence(bases.to_vec(), self).count.copies
    }

    /// The class of an allele of which only the count is known.
    pub(crate) fn classify_count(&self, copies: usize) -> Option<Class> {
        self.rules.class_by(&self.rules.ranges, copies)
    }
}
