//! CRAM, decoded by noodles a container at a time.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::num::NonZero;
use std::sync::{Arc, Mutex};

use noodles::cram::io::reader::Container;
use noodles::sam::alignment::Record;
use noodles::sam::alignment::record::cigar::op::Kind;
use noodles::sam::alignment::record::data::field::{self, value::Array};
use noodles::sam::header::record::value::{Map, map::ReferenceSequence};
use noodles::{core::Position, cram, fasta, sam};

use super::guard::guarded;
use super::header::{Header, MOST_HEADER_BYTES};
use super::record::{Draft, Value, damaged};
use super::reference::Reference;
use crate::io::stream::lock;
use crate::seq::{AlignedRead, Flags, Op, Region, take_number};
use crate::text::{as_text, commas};
use crate::{Error, Progress, Result};

/// Threads pass from one chromosome to the next at different times, so two are kept.
const CONTIGS_KEPT: usize = 2;

/// A read may hang over the end of its contig, where noodles would look for bases. A contig is
/// padded by its own length, within these bounds, with a sign that its checksum leaves out.
const PADDING_BOUNDS: (usize, usize) = (1 << 12, 1 << 20);
const PADDING: u8 = b' ';

/// Starts the IDs that noodles is given for read groups; no real one has a tab.
const GROUP: &str = "\t";

pub(super) const CONVERT: &str = "convert it with `samtools view -C -O cram,version=3.0`";

pub(super) fn read_header(input: &mut impl Read, file: &str) -> io::Result<Header> {
    let mut reader = cram::io::Reader::new(input);
    let version = reader.read_file_definition()?.version().major();
    if version != 3 {
        let cause = format!("CRAM version {version} cannot be read; {CONVERT}");
        return Err(io::Error::other(Error::malformed(file, cause)));
    }
    guarded(|| {
        let (mut reader, mut text) = (reader.header_reader(), Vec::new());
        let mut container = reader.container_reader()?;
        container.raw_sam_header_reader()?.take(MOST_HEADER_BYTES as u64).read_to_end(&mut text)?;
        container.discard_to_end()?;
        Header::parse(&text).map_err(damaged)
    })
}

/// What all the handles of a file need to decode it.
pub(super) struct Decoder {
    /// The contigs and read groups, as noodles wants them.
    contigs: sam::Header,
    supplier: Supplier,
    /// The reference's bases, for each contig that was asked for lately.
    recent: Mutex<VecDeque<(usize, fasta::Repository)>>,
}

impl Decoder {
    pub(super) fn new(header: Arc<Header>, reference: Option<Arc<Reference>>, file: &str) -> Self {
        let mut contigs = sam::Header::default();
        for (name, length) in &header.contigs {
            let length = Map::<ReferenceSequence>::new(
                NonZero::new(*length).unwrap_or(NonZero::<usize>::MIN),
            );
            contigs.reference_sequences_mut().insert(name.as_str().into(), length);
        }
        // A record names its group by its place in the header, whose IDs may repeat.
        for place in 0..header.groups.len() {
            contigs.read_groups_mut().insert(format!("{GROUP}{place}").into(), Map::default());
        }
        let supplier = Supplier { reference, header, file: file.to_owned() };
        Self { contigs, supplier, recent: Mutex::default() }
    }

    /// A store that reads each contig of the reference when it is first needed.
    pub(super) fn new_store(&self) -> fasta::Repository {
        fasta::Repository::new(self.supplier.clone())
    }

    /// The store that all threads share for the reads of `contig`.
    pub(super) fn store_for(&self, contig: usize) -> fasta::Repository {
        let mut recent = lock(&self.recent);
        if let Some((_, store)) = recent.iter().find(|it| it.0 == contig) {
            return store.clone();
        }
        recent.truncate(CONTIGS_KEPT - 1);
        let store = self.new_store();
        // Read under the lock, or each thread would read it. If it fails and the reads do need it,
        // it fails again for them.
        let _ = store.get(self.supplier.header.contigs[contig].0.as_bytes());
        recent.push_front((contig, store.clone()));
        store
    }

    /// The reads of the next container, but for secondary alignments; `None` after the last.
    pub(super) fn read_container(
        &self,
        input: &mut impl Read,
        store: &fasta::Repository,
    ) -> io::Result<Option<Vec<AlignedRead>>> {
        guarded(|| {
            let (mut container, mut reads) = (Container::default(), Vec::new());
            if cram::io::Reader::new(input).read_container(&mut container)? == 0 {
                return Ok(None);
            }
            let codecs = container.compression_header()?;
            for slice in container.slices() {
                let slice = slice?;
                let (core, mut external) =
                    slice.decode_blocks().map_err(|error| self.blame_codec(error))?;
                let decode = |store: &fasta::Repository, external: &[(_, Cow<[u8]>)]| {
                    let records =
                        slice.records(store.clone(), &self.contigs, &codecs, &core, external)?;
                    let wanted =
                        records.iter().filter(|it| !it.flags().is_ok_and(|it| it.is_secondary()));
                    wanted.map(|record| self.read_of(record)).collect::<io::Result<Vec<_>>>()
                };
                // A reference within the file may need padding too. noodles does not tell which
                // block it is, but the others are not read past their ends.
                let decoded = guarded(|| Ok(decode(store, &external))).or_else(|_| {
                    for (_, block) in &mut external {
                        pad(block.to_mut());
                    }
                    io::Result::Ok(decode(store, &external))
                })?;
                // For a slice of several contigs, noodles asks for a reference even if the reads hold all their bases.
                let without_reference = |error| {
                    let blank = fasta::Repository::new(Blank(Arc::clone(&self.supplier.header)));
                    let is_whole =
                        |reads: &Vec<AlignedRead>| reads.iter().all(|it| !it.bases.contains(&0));
                    let is_worth_it = self.supplier.reference.is_none();
                    is_worth_it
                        .then(|| guarded(|| decode(&blank, &external)).ok())
                        .flatten()
                        .filter(is_whole)
                        .ok_or(error)
                };
                reads.extend(decoded.or_else(without_reference)?);
            }
            Ok(Some(reads))
        })
    }

    /// A block that passes its checksum is not damaged. noodles refuses some that samtools wrote
    /// while CRAM 3.1 was a draft.
    fn blame_codec(&self, error: io::Error) -> io::Error {
        if error.kind() != io::ErrorKind::InvalidData || error.to_string().contains("checksum") {
            return error;
        }
        let cause =
            format!("a block cannot be unpacked ({error}); if samtools reads it, {CONVERT}");
        io::Error::other(Error::malformed(&self.supplier.file, cause))
    }

    fn read_of(&self, record: &cram::Record) -> io::Result<AlignedRead> {
        let header = &self.supplier.header;
        let name = record.name().map_or(&b"*"[..], |name| name);
        let quality = record.mapping_quality().transpose()?.map_or(u8::MAX, u8::from);
        let mut draft = Draft::new(name, Flags(record.flags()?.bits()), quality);
        let place =
            |contig: Option<io::Result<usize>>, start: Option<io::Result<Position>>| match contig
                .transpose()?
            {
                Some(contig) if contig >= header.contigs.len() => {
                    Err(damaged("a read lies on a contig that the header lacks"))
                }
                contig => Ok(contig.zip(start.transpose()?.map(|start| start.get() - 1))),
            };
        let contigs = &self.contigs;
        draft.read.position =
            place(record.reference_sequence_id(contigs), record.alignment_start())?;
        draft.read.mate =
            place(record.mate_reference_sequence_id(contigs), record.mate_alignment_start())?;
        for op in record.cigar().iter() {
            let op = op?;
            let length = u32::try_from(op.len()).map_err(|_| damaged("a CIGAR is too long"))?;
            draft.cigar.extend(op_of(op.kind()).map(|op| (op, length)));
        }
        let tidy = |base: u8| if base == PADDING { b'N' } else { base.to_ascii_uppercase() };
        draft.read.bases.reserve_exact(record.sequence().len());
        record.sequence().iter().for_each(|base| draft.read.bases.push(tidy(base)));
        // The read group comes last, and is an error if the header lacks it.
        for (tag, value) in record.data().iter().map_while(io::Result::ok) {
            let bytes: Vec<u8>;
            let value = match &value {
                field::Value::String(text) if tag.as_ref() == b"RG" => {
                    let place = text
                        .strip_prefix(GROUP.as_bytes())
                        .and_then(|mut place| take_number(&mut place));
                    Value::Text(place.and_then(|it| header.groups.get(it)).map_or(text, |it| &it.0))
                }
                field::Value::String(text) => Value::Text(text),
                field::Value::Array(Array::UInt8(values)) if tag.as_ref()[0] == b'M' => {
                    bytes = values.iter().collect::<io::Result<_>>()?;
                    Value::Bytes(&bytes)
                }
                other => match other.as_int() {
                    Some(number) => Value::Number(number),
                    None => continue,
                },
            };
            draft.add_tag(tag.into(), value, header);
        }
        draft.finish().map_err(damaged)
    }
}

fn pad(bases: &mut Vec<u8>) {
    let padding = bases.len().clamp(PADDING_BOUNDS.0, PADDING_BOUNDS.1);
    bases.reserve_exact(padding);
    bases.resize(bases.len() + padding, PADDING);
}

fn op_of(kind: Kind) -> Option<Op> {
    Some(match kind {
        Kind::Match => Op::Aligned,
        Kind::Insertion => Op::Insertion,
        Kind::Deletion => Op::Deletion,
        Kind::Skip => Op::Skip,
        Kind::SoftClip => Op::SoftClip,
        Kind::HardClip => Op::HardClip,
        Kind::SequenceMatch => Op::Match,
        Kind::SequenceMismatch => Op::Mismatch,
        Kind::Pad => return None,
    })
}

/// Serves contigs to noodles, which panics when one is missing or short, so both are errors here.
#[derive(Clone)]
struct Supplier {
    reference: Option<Arc<Reference>>,
    header: Arc<Header>,
    /// The CRAM file's name.
    file: String,
}

impl Supplier {
    fn supply(&self, name: &[u8]) -> Result<Vec<u8>> {
        let unfit = |cause: String| Error::Invalid(format!("{}: {cause}", self.file));
        let remedy = "give --reference with the FASTA file that the reads were aligned to";
        let Some(reference) = &self.reference else {
            return Err(unfit(format!("this CRAM file needs its reference; {remedy}")));
        };
        let region = Region { name: as_text(name).into_owned(), span: None };
        let path = reference.path().display();
        let contig = reference.fetch(&region, &Progress::default())?;
        let mut bases =
            contig.ok_or_else(|| unfit(format!("{path} has no {region}; {remedy}")))?.letters;
        let stated = self.header.contig_named(name).map(|contig| self.header.contigs[contig].1);
        if let Some(stated) = stated.filter(|&stated| stated != bases.len()) {
            let (stated, found) = (commas(stated), commas(bases.len()));
            return Err(unfit(format!(
                "{region} has {stated} bases here but {found} in {path}; {remedy}"
            )));
        }
        pad(&mut bases);
        Ok(bases)
    }
}

impl fasta::repository::Adapter for Supplier {
    fn get(&mut self, name: &[u8]) -> Option<io::Result<fasta::Record>> {
        let definition = fasta::record::Definition::new(name, None);
        let record = |bases: Vec<u8>| fasta::Record::new(definition, bases.into());
        Some(self.supply(name).map(record).map_err(io::Error::other))
    }
}

/// Contigs of zeros, which take no memory until they are read, and show in a read that needs them.
struct Blank(Arc<Header>);

impl fasta::repository::Adapter for Blank {
    fn get(&mut self, name: &[u8]) -> Option<io::Result<fasta::Record>> {
        let length = self.0.contigs[self.0.contig_named(name)?].1 + PADDING_BOUNDS.1;
        Some(Ok(fasta::Record::new(
            fasta::record::Definition::new(name, None),
            vec![0; length].into(),
        )))
    }
}
