//! From the bytes of a file to its text: compression and encoding, told from the first bytes.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bzip2::read::MultiBzDecoder;
use lzma_rust2::XzReader;

use super::gzip::Members;
use super::utf16::Utf16;
use crate::Error;
use crate::io::two_bit::ByteOrder;

pub(in crate::io) type Bytes = Box<dyn Read + Send>;

/// A file is sometimes compressed twice by mistake; more layers than this are not unpacked.
const MOST_LAYERS: usize = 3;

/// The window of `zstd --long=31`, as a power of two.
const ZSTD_WINDOW: u32 = if usize::BITS < 64 { 30 } else { 31 };

pub(super) struct Source {
    text: Bytes,
    taken: Arc<AtomicU64>,
    /// 2bit is no text, so its bytes are left as they are.
    pub(super) is_two_bit: bool,
}

impl Source {
    pub(super) fn new(raw: Bytes) -> io::Result<Self> {
        let taken = Arc::new(AtomicU64::new(0));
        let (magic, bytes) = unpack(Box::new(Counted(raw, Arc::clone(&taken))))?;
        let text: Bytes = match magic[..] {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0] => {
                Box::new(Utf16::new(bytes, u16::from_le_bytes))
            }
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f] => {
                Box::new(Utf16::new(bytes, u16::from_be_bytes))
            }
            _ => bytes,
        };
        Ok(Self { text, taken, is_two_bit: ByteOrder::of(&magic).is_some() })
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.text.read(buffer)
    }

    /// How much of the file itself has been read.
    pub(super) fn bytes_taken(&self) -> u64 {
        self.taken.load(Relaxed)
    }
}

/// The bytes of a file with any compression undone.
pub(in crate::io) fn unpacked(raw: Bytes) -> io::Result<Bytes> {
    unpack(raw).map(|(_, bytes)| bytes)
}

/// As [`unpacked`], and their first four too.
fn unpack(raw: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let (mut magic, mut bytes) = with_magic(raw)?;
    for _ in 0..MOST_LAYERS {
        let unpacked: Bytes = match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(Members::new(bytes)),
            [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
                let mut decoder = zstd::Decoder::new(bytes)?;
                decoder.window_log_max(ZSTD_WINDOW)?;
                Box::new(decoder)
            }
            [0xfd, b'7', b'z', b'X'] => Box::new(XzReader::new(BufReader::new(bytes), true)),
            [b'B', b'Z', b'h', b'1'..=b'9'] => Box::new(MultiBzDecoder::new(bytes)),
            _ => break,
        };
        (magic, bytes) = with_magic(unpacked)?;
    }
    Ok((magic, bytes))
}

/// The first four bytes, and a reader that still begins with them.
fn with_magic(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut magic = Vec::new();
    bytes.by_ref().take(4).read_to_end(&mut magic)?;
    Ok((magic.clone(), Box::new(Cursor::new(magic).chain(bytes))))
}

/// Words a failed read, which comes from the system or from a decoder.
pub(in crate::io) fn explain(place: String, error: io::Error) -> Error {
    let error = match error.downcast::<Error>() {
        Ok(ours) => return ours,
        Err(error) => error,
    };
    if error.raw_os_error().is_some() {
        return Error::io(place, error);
    }
    let state = if error.kind() == ErrorKind::UnexpectedEof { "cut off" } else { "damaged" };
    Error::malformed(place, format!("the file is {state} ({error}); copy or download it again"))
}

struct Counted(Bytes, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
