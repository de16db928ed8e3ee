//! The reads of BAM and CRAM files, through noodles.

mod bai;
mod decode;
mod format;
mod reference;
mod select;

use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::JoinHandle;

use crate::seq::Sequence;
use crate::{Error, Result};
use decode::Decoder;
pub(crate) use format::is_alignment_input;
pub use format::{has_index, is_alignment_file};
pub(crate) use reference::Reference;

/// How many batches of reads may be decoded ahead of their use.
const BATCHES_AHEAD: usize = 16;

/// The reads of a BAM or CRAM file, one at a time, decoded on a thread of their own.
///
/// Each read comes once and whole: soft-clipped bases are included, and secondary and supplementary
/// alignments left out. Its letters are on the strand of the reference, its description tells where
/// it aligns, and mates end in `/1` and `/2`.
///
/// ```no_run
/// use repscope::io::alignments::AlignmentReader;
/// let regions = ["chr4:3,074,877-3,074,933".to_owned()];
/// for read in AlignmentReader::open("sample.bam".as_ref(), &regions, None)? {
///     println!("{}", read?.name);
/// }
/// # Ok::<(), repscope::Error>(())
/// ```
#[derive(Debug)]
pub struct AlignmentReader {
    name: String,
    batch: std::vec::IntoIter<Sequence>,
    batches: Receiver<Vec<Sequence>>,
    decoder: Option<JoinHandle<Result<()>>>,
}

impl AlignmentReader {
    /// Opens `path`; `-` is standard input. With no `regions` it yields every read, unmapped ones
    /// too. Otherwise it uses the index to yield those that overlap a region, if only by their
    /// clipped bases; `chr4` and `4` name the same sequence. Most CRAM files need the `reference`.
    pub fn open(path: &Path, regions: &[String], reference: Option<&Path>) -> Result<Self> {
        let reference = reference.map(Reference::open).transpose()?;
        let decoder = Decoder::open(path, regions, reference)?;
        let name = decoder.name.clone();
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        let thread = std::thread::Builder::new().name("alignments".into());
        let decoder =
            thread.spawn(|| decoder.run(sender)).map_err(|error| Error::io(&name, error))?;
        Ok(Self { name, batch: Vec::new().into_iter(), batches, decoder: Some(decoder) })
    }
}

impl Iterator for AlignmentReader {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.batch.as_slice().is_empty() {
            let Ok(batch) = self.batches.recv() else {
                // noodles panics on some kinds of damage.
                let damaged = |_| Err(Error::malformed(&self.name, "the file is damaged"));
                return self.decoder.take()?.join().unwrap_or_else(damaged).err().map(Err);
            };
            self.batch = batch.into_iter();
        }
        self.batch.next().map(Ok)
    }
}
