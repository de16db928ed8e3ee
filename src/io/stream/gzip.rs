//! All the members of a gzip file. Unlike flate2's own reader of many members, this one notices a
//! bgzip file that was cut between two blocks.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use super::source::Bytes;

pub(super) struct Members {
    /// `None` once the file has ended.
    member: Option<GzDecoder<BufReader<Bytes>>>,
    member_has_data: bool,
}

impl Members {
    pub(super) fn new(packed: Bytes) -> Self {
        let member = GzDecoder::new(BufReader::with_capacity(1 << 16, packed));
        Self { member: Some(member), member_has_data: false }
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let count = member.read(buffer)?;
            if count > 0 {
                self.member_has_data = true;
                return Ok(count);
            }
            let extra = member.header().and_then(|header| header.extra());
            // bgzip ends a file with an empty block.
            let needs_more = self.member_has_data && extra.is_some_and(|x| x.starts_with(b"BC"));
            let has_more = skip_padding(member.get_mut())?;
            if needs_more && !has_more {
                return Err(io::Error::new(ErrorKind::UnexpectedEof, "no bgzip end marker"));
            }
            let finished = self.member.take().filter(|_| has_more);
            self.member = finished.map(|member| GzDecoder::new(member.into_inner()));
            self.member_has_data = false;
        }
        Ok(0)
    }
}

/// Moves past the zeros with which tapes and some copiers pad a file; `true` if more follows.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}
