//! Whether sequences are reads, which have errors, or assembled records. A FASTA file does not say.

use std::collections::HashMap;

use crate::genotype::Read;
use crate::genotype::source::Genotype;
use crate::seq::Alphabet;

/// They are reads if at least two, and one in this many, have an indel that no other has.
const SLIPPED_SHARE: usize = 10;
/// Assembled minisatellites have indels of their own, so only those of shorter units tell.
const SHORT_UNIT: usize = 6;

pub(super) fn has_reads(Genotype { observed, reads, model, .. }: &Genotype) -> bool {
    if model.alphabet() == Alphabet::Protein {
        return false;
    }
    let is_read = |read: &&Read| read.excerpt.record.is_none() || is_read_name(&read.excerpt.name);
    if observed.is_aligned
        || 2 * reads.iter().filter(is_read).count() > reads.len()
        || observed.ploidy.is_some_and(|ploidy| reads.len() > 2 * ploidy)
    {
        return true;
    }
    let mut slipped = HashMap::<&[u8], usize>::new();
    for read in reads.iter().filter(|read| has_slip(read)) {
        *slipped.entry(read.tract()).or_default() += 1;
    }
    slipped.values().filter(|&&times| times == 1).count() >= 2.max(reads.len() / SLIPPED_SHARE)
}

/// Whether a short unit inside the tract has gained or lost bases, as most read errors do.
fn has_slip(read: &Read) -> bool {
    let mut short = read.structure.stretches.iter().filter(|it| it.motif.len() <= SHORT_UNIT);
    short.any(|stretch| {
        let inner = stretch.blocks.get(1..stretch.blocks.len().saturating_sub(1));
        inner.unwrap_or_default().iter().any(|block| block.unit().len() != stretch.motif.len())
    })
}

/// Whether it is a name that PacBio, Nanopore or Illumina machines give, or an archive of reads.
fn is_read_name(name: &str) -> bool {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let is_pacbio = name.split('/').count() >= 3 && name.split('/').nth(1).is_some_and(is_number);
    let is_nanopore = name.split('-').map(str::len).take(4).eq([8, 4, 4, 4]);
    let is_illumina = name.split(':').filter(|field| is_number(field)).count() >= 3;
    let is_archived = ["SRR", "ERR", "DRR", "read"].iter().any(|start| name.starts_with(start));
    is_pacbio || is_nanopore || is_illumina || is_archived
}

#[cfg(test)]
mod tests {
    use super::is_read_name;

    #[test]
    fn sequencers_are_known_by_their_names() {
        let reads = "m54006_190802/5151/ccs 0a1b2c3d-0000-4000-8000-0123456789ab A00:12:HXX:1:1101:5:9 SRR1.7";
        assert!(reads.split(' ').all(is_read_name));
        assert!(!"HG02080-2 chr4:100-200 HG002#1#chr4 HLA-A*01:01:01".split(' ').any(is_read_name));
    }
}
