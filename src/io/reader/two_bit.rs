//! The records of a `.2bit` file in one pass, so that it may be a pipe or compressed.

use std::io::{self, Read};

use super::{Record, residues};
use crate::Result;
use crate::io::stream::{Stream, explain};
use crate::io::two_bit::{ByteOrder, Preamble, damaged, read_index};
use crate::ordering::Order;
use crate::seq::{Alphabet, Span};

pub(super) struct Records {
    order: ByteOrder,
    /// The names and offsets of those to come, the next one last.
    waiting: Vec<(String, u64)>,
}

impl Records {
    pub(super) fn new(stream: &mut Stream) -> Result<Self> {
        let index = read_index(stream);
        let (order, mut waiting) = index.map_err(|error| explain(stream.name().into(), error))?;
        waiting.order_by_key(|record| std::cmp::Reverse(record.1));
        Ok(Self { order, waiting })
    }

    pub(super) fn read(&mut self, stream: &mut Stream) -> Result<Option<Record>> {
        let Some((name, offset)) = self.waiting.pop() else { return Ok(None) };
        let place = format!("{}, record {name}", stream.name());
        let failed = |error| explain(place.clone(), error);
        let gap =
            offset.checked_sub(stream.bytes_passed()).ok_or_else(|| damaged("records overlap"));
        let preamble =
            gap.and_then(|gap| skip(stream, gap)).and_then(|()| Preamble::read(stream, self.order));
        let preamble = preamble.map_err(failed)?;
        residues::check_length(stream, preamble.length)?;
        skip(stream, preamble.unread).map_err(failed)?;
        let letters = preamble.read_bases(stream, Span::new(0, preamble.length)).map_err(failed)?;
        Ok(Some(Record {
            name,
            letters,
            declared: Some(Alphabet::Dna),
            line: 1,
            ..Record::default()
        }))
    }
}

fn skip(stream: &mut Stream, bytes: u64) -> io::Result<()> {
    let skipped = io::copy(&mut stream.take(bytes), &mut io::sink())?;
    if skipped < bytes { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}
