//! The VCFs of repeat genotypers, as a site for each locus with a call for each sample.
//!
//! noodles splits the records. Few callers write a header that it would accept, so that is only
//! searched for the samples and the genome.

mod calls;
mod site;

use std::path::Path;

pub(crate) use calls::{Haplotype, SampleCall, Stated};
use noodles::vcf::Record;
pub(crate) use site::Site;

use super::stream::{Stream, decode};
use crate::loci::Assembly;
use crate::{Error, Progress, Result};

const MAGIC: &[u8] = b"##fileformat=VCF";
/// So many records tell whether a VCF is of repeats.
const RECORDS_TRIED: usize = 50;

pub(crate) struct RepeatVcf {
    stream: Stream,
    pub(crate) samples: Vec<String>,
    pub(crate) contigs: Vec<(String, Option<usize>)>,
    pub(crate) assembly: Option<Assembly>,
    /// How many records were no repeats.
    pub(crate) skipped: usize,
    /// The site whose other alleles may follow, in a file with a record for each.
    pending: Option<Site>,
}

/// Whether `path` starts as a VCF does. A pipe still gives its next reader all of it.
pub(crate) fn is_vcf(path: &Path) -> bool {
    let look = || -> Result<bool> {
        let mut stream = Stream::preview(path)?;
        stream.skip_blank()?;
        Ok(stream.ahead(MAGIC.len())?.starts_with(MAGIC))
    };
    look().unwrap_or(false)
}

/// Whether `path` is a VCF with samples, most of whose first records are repeats.
pub(crate) fn has_repeat_calls(path: &Path) -> bool {
    let look = || -> Result<bool> {
        let (mut vcf, mut sites) = (RepeatVcf::start(Stream::preview(path)?)?, 0);
        while sites + vcf.skipped < RECORDS_TRIED
            && let Some(site) = vcf.next_record()?
        {
            sites += usize::from(site.is_some());
        }
        Ok(sites > vcf.skipped)
    };
    is_vcf(path) && look().unwrap_or(false)
}

impl RepeatVcf {
    pub(crate) fn open(path: &Path, progress: &Progress) -> Result<Self> {
        Self::start(Stream::open(path, progress)?)
    }

    fn start(mut stream: Stream) -> Result<Self> {
        let (mut samples, mut contigs) = (Vec::new(), Vec::new());
        while stream.skip_blank()? == Some(b'#') {
            let line = decode(stream.line()?.unwrap_or_default());
            if let Some(fields) = line.trim_end().strip_prefix("##contig=<") {
                let fields = fields.trim_end_matches('>').split(',');
                let field = |key| fields.clone().find_map(|field| field.strip_prefix(key));
                let length = field("length=").and_then(|length| length.parse().ok());
                contigs.extend(field("ID=").map(|name| (name.to_owned(), length)));
            } else if line.starts_with("#CHROM") {
                samples = line.trim_end().split('\t').skip(9).map(str::to_owned).collect();
            }
        }
        if samples.is_empty() {
            return Err(Error::malformed(
                stream.name(),
                "this VCF has no samples, and so no genotypes",
            ));
        }
        let lengths = contigs.iter().map(|(name, length)| (name.clone(), length.unwrap_or(0)));
        let assembly = Assembly::of(&lengths.filter(|it| it.1 > 0).collect::<Vec<_>>());
        Ok(Self { stream, samples, contigs, assembly, skipped: 0, pending: None })
    }

    /// The next site, with the alleles of all its records.
    pub(crate) fn next_site(&mut self) -> Result<Option<Site>> {
        while let Some(record) = self.next_record()? {
            match (record, &mut self.pending) {
                (None, _) => {}
                (Some(site), Some(pending)) if pending.is_continued_by(&site) => pending.join(site),
                (Some(site), pending) => {
                    if let Some(whole) = pending.replace(site) {
                        return Ok(Some(whole));
                    }
                }
            }
        }
        Ok(self.pending.take())
    }

    /// `None` at the end, and `Some(None)` for a record that is no repeat.
    fn next_record(&mut self) -> Result<Option<Option<Site>>> {
        // Files that were joined with `cat` have several headers.
        while self.stream.skip_blank()? == Some(b'#') {
            self.stream.line()?;
        }
        let number = self.stream.line_number();
        let Some(line) = self.stream.line()? else { return Ok(None) };
        let site = Record::try_from(decode(line).as_bytes())
            .map_err(|_| {
                "a record of VCF needs its columns up to the samples, with tabs between".into()
            })
            .and_then(|record| Site::parse(&record, self.samples.len()));
        let site = site.map_err(|cause| self.stream.error_at(number, cause))?;
        self.skipped += usize::from(site.is_none());
        Ok(Some(site))
    }
}
