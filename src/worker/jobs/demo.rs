//! The records that are compiled in, for `repscope` without a file.

use tempfile::TempDir;

use crate::Result;
use crate::genotype::source::Options;
use crate::io::SequenceReader;
use crate::scan::Samples;
use crate::seq::{Sequence, Span};
use crate::worker::{Library, Record, SampleFile, Shared};

const LOCI: &[u8] = include_bytes!("../../../data/human_disease_loci_GRCh37_1kb_flanks.fa");
const HUNTINGTINS: &[u8] = include_bytes!("../../../data/huntingtin_orthologs.fa");
const TY2: &[u8] = include_bytes!("../../../data/yeast_chrIII_Ty2_15kb.fa");
const READS: &[u8] = include_bytes!("../../../data/HG002_disease_loci.bam");
const READS_INDEX: &[u8] = include_bytes!("../../../data/HG002_disease_loci.bam.bai");
const ADDED_UNITS: usize = 8;

/// The demo, and the AR CAG tract in its first record.
pub(crate) fn demo() -> Result<(Library, Span)> {
    let read = |bytes| SequenceReader::from_bytes(bytes, None)?.collect::<Result<Vec<_>>>();
    let mut sequences = read(LOCI)?;
    sequences.truncate(1);
    let ar = &sequences[0].letters;
    let tract = memchr::memmem::find(ar, &b"CAG".repeat(ADDED_UNITS)).unwrap_or(0);
    let units = ar[tract..].chunks(3).take_while(|unit| unit == b"CAG").count();
    let longer = [&ar[..tract], &b"CAG".repeat(ADDED_UNITS), &ar[tract..]].concat();
    let mut expanded = Sequence::new("AR_expanded", longer);
    expanded.description = format!("constructed for the demo: SBMA_AR with {ADDED_UNITS} more CAG");
    sequences.push(expanded);
    sequences.extend(read(HUNTINGTINS)?);
    sequences.extend(read(TY2)?);

    let mut library = Library::default();
    library.records.extend(sequences.into_iter().map(Shared::new).map(Record::Loaded).collect());
    Ok((library, Span::new(tract, tract + 3 * units)))
}

/// The demo's sample, for its lane. The first record is of GRCh37, and has the same bases in GRCh38.
pub(crate) fn demo_lane(sample: &SampleFile, options: &Options) -> Result<Samples> {
    let mut samples = Samples::open(std::slice::from_ref(&sample.path), options)?;
    samples.window = Some(("SBMA_AR".to_owned(), "chrX:67544317-67546419".to_owned()));
    Ok(samples)
}

/// The reads of HG002, a male, as a file like any user's, which lasts as long as its folder.
pub(crate) fn demo_sample() -> std::io::Result<(TempDir, SampleFile)> {
    let folder = tempfile::Builder::new().prefix("repscope-demo-").tempdir()?;
    let path = folder.path().join("HG002.bam");
    std::fs::write(&path, READS)?;
    std::fs::write(path.with_extension("bam.bai"), READS_INDEX)?;
    Ok((folder, SampleFile { path, is_aligned: true, is_pipe: false, records: 0..0 }))
}
