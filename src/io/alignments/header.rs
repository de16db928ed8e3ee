//! What a header says, read as leniently as samtools does: real ones repeat IDs, and have tabs in
//! their command lines.

use crate::io::stream::decode;
use crate::seq::{AlignedRead, ContigNames};
use crate::text::printable;

/// The most bytes that a header's text may have.
pub(super) const MOST_HEADER_BYTES: usize = 1 << 30;

/// The header of a BAM, CRAM or SAM file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    /// The name and length of each contig.
    pub(crate) contigs: Vec<(String, usize)>,
    /// Each `SM` once, in order.
    pub(crate) samples: Vec<String>,
    /// The `ID` of each read group, with its place among `samples`.
    pub(super) groups: Vec<(Vec<u8>, Option<usize>)>,
    /// Whether it says that the reads are sorted by position.
    pub(crate) is_sorted: bool,
    names: ContigNames,
}

impl Header {
    /// The contig of this name, or of another spelling: `chr4`, `4` or `NC_000004.12`.
    pub(crate) fn contig(&self, name: &str) -> Option<usize> {
        self.names.find(name)
    }

    /// Whose `read` is. Among several samples, a read without a known group is nobody's.
    pub(crate) fn sample_of(&self, read: &AlignedRead) -> Option<usize> {
        if self.samples.len() > 1 { read.sample } else { Some(0) }
    }

    pub(super) fn sample_of_group(&self, id: &[u8]) -> Option<usize> {
        self.groups.iter().filter(|_| self.samples.len() > 1).find(|group| group.0 == id)?.1
    }

    /// The contig that a record or a tag of the file names.
    pub(super) fn contig_named(&self, name: &[u8]) -> Option<usize> {
        self.names.exactly(&printable(&decode(name)))
    }

    pub(super) fn parse(text: &[u8]) -> Result<Self, String> {
        let mut header = Self::default();
        text.split(|&byte| byte == b'\n').try_for_each(|line| header.add_line(line))?;
        Ok(header)
    }

    pub(super) fn add_line(&mut self, line: &[u8]) -> Result<(), String> {
        if !line.starts_with(b"@SQ") {
            self.add_remark(line);
            return Ok(());
        }
        let length = field(line, b"LN:").and_then(|text| decode(text).parse::<u32>().ok());
        let (name, length) =
            field(line, b"SN:").zip(length).ok_or("an @SQ line lacks its name or length")?;
        if self.contig_named(name).is_none() {
            self.add_contig(name, length as usize);
        }
        Ok(())
    }

    /// Takes what a line says of the order or the sample.
    pub(super) fn add_remark(&mut self, line: &[u8]) {
        if line.starts_with(b"@HD") {
            self.is_sorted = field(line, b"SO:") == Some(b"coordinate");
        } else if line.starts_with(b"@RG") {
            let sample = field(line, b"SM:").map(|name| {
                let name = printable(&decode(name)).into_owned();
                self.samples.iter().position(|known| *known == name).unwrap_or_else(|| {
                    self.samples.push(name);
                    self.samples.len() - 1
                })
            });
            self.groups.push((field(line, b"ID:").unwrap_or_default().to_vec(), sample));
        }
    }

    pub(super) fn add_contig(&mut self, name: &[u8], length: usize) {
        let name = printable(&decode(name)).into_owned();
        self.names.push(&name);
        self.contigs.push((name, length));
    }
}

fn field<'a>(line: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let mut fields = line.split(|byte| b"\t\r\0".contains(byte));
    fields
        .find_map(|field| field.strip_prefix(key))
        .map(<[u8]>::trim_ascii)
        .filter(|it| !it.is_empty())
}
