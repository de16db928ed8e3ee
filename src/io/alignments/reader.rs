//! The reads of a file of alignments as plain sequences.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use super::select::{Window, sequence_of};
use super::{AlignmentFile, Header};
use crate::seq::{AlignedRead, Sequence};
use crate::{Error, Result};

/// How many batches of reads may be decoded ahead of their use.
const BATCHES_AHEAD: usize = 16;
const BATCH_BASES: usize = 1 << 18;
const BATCH_READS: usize = 1 << 10;

/// The reads of a BAM, CRAM or SAM file, one at a time, decoded on a thread of their own.
///
/// Each read comes once and whole: soft-clipped bases are included, and secondary and supplementary
/// alignments left out. Its bases are on the strand of the reference, its description tells where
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
        let file = AlignmentFile::open(path, reference)?;
        if !regions.is_empty() {
            file.require_index()?;
        }
        let windows = regions.iter().map(|text| Window::parse(text, file.header()));
        let windows = windows.collect::<Result<Vec<_>>>()?;
        let name = file.name().to_owned();
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        let thread = std::thread::Builder::new().name("alignments".into());
        let decoder = thread
            .spawn(move || decode(file, &windows, &sender))
            .map_err(|error| Error::io(&name, error))?;
        Ok(Self { name, batch: Vec::new().into_iter(), batches, decoder: Some(decoder) })
    }
}

impl Iterator for AlignmentReader {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.batch.as_slice().is_empty() {
            let Ok(batch) = self.batches.recv() else {
                let damaged = |_| Err(Error::malformed(&self.name, "the file is damaged"));
                return self.decoder.take()?.join().unwrap_or_else(damaged).err().map(Err);
            };
            self.batch = batch.into_iter();
        }
        self.batch.next().map(Ok)
    }
}

/// Sends the reads in batches, until the last one or until nobody listens.
fn decode(
    mut file: AlignmentFile,
    windows: &[Window],
    sender: &SyncSender<Vec<Sequence>>,
) -> Result<()> {
    let header: Arc<Header> = Arc::clone(file.header());
    let (mut batch, mut bases) = (Vec::new(), 0);
    let send = |batch| sender.send(batch).map_err(|_| Error::Cancelled);
    // Takes a read that was found for the window of `rank`, unless an earlier one had it.
    let mut offer = |read: AlignedRead, rank: Option<usize>| {
        if !read.flags.is_supplementary() && windows.iter().position(|it| it.holds(&read)) == rank {
            bases += read.bases.len();
            batch.push(sequence_of(read, &header));
        }
        if bases >= BATCH_BASES || batch.len() >= BATCH_READS {
            bases = 0;
            send(std::mem::take(&mut batch))?;
        }
        Ok(())
    };
    for (rank, window) in windows.iter().enumerate() {
        file.query(window.contig, window.searched, &mut |read| offer(read, Some(rank)))?;
    }
    if windows.is_empty() {
        file.scan(&mut |read| offer(read, None))?;
    }
    send(batch)
}
