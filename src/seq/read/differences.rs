//! The reference under a read, rebuilt from what the read says of its differences.

use super::{AlignedRead, Op, take_number};
use crate::seq::Span;

const UNKNOWN: u8 = 0;

/// The tag that spells the reference where the read differs from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Differences {
    #[default]
    Untold,
    Md(Vec<u8>),
    /// minimap2's `cs`, short or long.
    Cs(Vec<u8>),
}

impl Differences {
    /// Shows `visit` each run of reference bases that the tag spells, with its distance from the
    /// start of the alignment. Gives the whole distance. Introns are not counted.
    fn walk(&self, mut visit: impl FnMut(usize, &[u8])) -> Option<usize> {
        let (Self::Md(text) | Self::Cs(text)) = self else { return None };
        let (mut rest, mut at) = (&text[..], 0);
        while let Some(&first) = rest.first() {
            if !first.is_ascii_alphanumeric() {
                rest = &rest[1..];
            }
            let spelled = match (self, first) {
                (Self::Md(_), b'0'..=b'9') | (Self::Cs(_), b':') => {
                    at += take_number(&mut rest)?;
                    continue;
                }
                (Self::Md(_), b'^' | b'A'..=b'Z' | b'a'..=b'z') | (Self::Cs(_), b'-' | b'=') => {
                    take_run(&mut rest, u8::is_ascii_alphabetic)
                }
                (Self::Cs(_), b'*') => &rest.split_off(..2)?[..1],
                (Self::Cs(_), b'+' | b'~') => &take_run(&mut rest, u8::is_ascii_alphanumeric)[..0],
                _ => return None,
            };
            visit(at, spelled);
            at += spelled.len();
        }
        Some(at)
    }
}

fn take_run<'a>(text: &mut &'a [u8], belongs: fn(&u8) -> bool) -> &'a [u8] {
    let (run, rest) = text.split_at(text.iter().take_while(|byte| belongs(byte)).count());
    *text = rest;
    run
}

impl AlignedRead {
    /// The reference's bases in `span` of the contig, if the CIGAR with `MD` or `cs`, or its `=`
    /// alone, tells all of them.
    pub(crate) fn reference_bases(&self, span: Span) -> Option<Vec<u8>> {
        self.rebuild(span, true).or_else(|| self.rebuild(span, false))
    }

    fn rebuild(&self, span: Span, with_tag: bool) -> Option<Vec<u8>> {
        let placement = self.placement.as_ref().filter(|it| it.span.covers(span))?;
        let mut bases = vec![UNKNOWN; span.len()];
        let (mut introns, mut introns_before) = (0, 0);
        for (op, length, on_contig, in_read) in placement.steps() {
            let shared = Span::new(on_contig, on_contig + length).intersect(span);
            if op == Op::Skip {
                if !shared.is_empty() {
                    return None;
                }
                introns += length;
                introns_before += if on_contig < span.start { length } else { 0 };
            } else if !shared.is_empty() && (op == Op::Match || (op == Op::Aligned && with_tag)) {
                let own = self.bases.get(in_read + shared.start - on_contig..)?;
                bases[shared.start - span.start..][..shared.len()]
                    .copy_from_slice(own.get(..shared.len())?);
            }
        }
        if with_tag {
            let start = (span.start - placement.span.start).checked_sub(introns_before)?;
            let told = self.differences.walk(|at, spelled| {
                for at_shared in at.max(start)..(at + spelled.len()).min(start + span.len()) {
                    bases[at_shared - start] = spelled[at_shared - at].to_ascii_uppercase();
                }
            })?;
            // A tool that trims reads may leave the tag as it was.
            if told + introns != placement.span.len() {
                return None;
            }
        }
        (!bases.contains(&UNKNOWN)).then_some(bases)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seq::Placement;

    /// From position 100; the dots are an intron.
    const REFERENCE: &[u8] = b"ACGTTGCA.....GATC";

    fn read(first: &[(Op, u32)], differences: Differences) -> AlignedRead {
        let rest = [(Op::Insertion, 2), (Op::Deletion, 2), (Op::Match, 2), (Op::Skip, 5)];
        let cigar = [&[(Op::SoftClip, 1)], first, &rest, &[(Op::Match, 4)]].concat();
        let placement =
            Some(Placement { span: Span::new(100, 117), cigar, ..Placement::default() });
        AlignedRead { bases: b"TACATCCCAGATC".into(), placement, differences, ..Default::default() }
    }

    /// Checks every span: it has its bases unless it touches one of `untold`.
    fn check(read: &AlignedRead, untold: &[usize]) {
        for (start, end) in (0..17).flat_map(|start| (start + 1..=17).map(move |end| (start, end)))
        {
            let is_told = (start..end).all(|at| REFERENCE[at] != b'.' && !untold.contains(&at));
            let found = read.reference_bases(Span::new(start, end).shifted(100));
            assert_eq!(found.as_deref(), is_told.then(|| &REFERENCE[start..end]), "{start} {end}");
        }
        assert_eq!(read.reference_bases(Span::new(99, 102)), None);
        assert_eq!(read.reference_bases(Span::new(115, 118)), None);
    }

    #[test]
    fn the_reference_is_rebuilt_as_far_as_it_is_told() {
        let aligned = [(Op::Aligned, 4)];
        check(&read(&aligned, Differences::Md(b"2G1^TG6".into())), &[]);
        check(&read(&aligned, Differences::Cs(b":2*ga:1+cc-tg:2~gt5ag:4".into())), &[]);
        check(&read(&aligned, Differences::Cs(b"=AC*ga=T+cc-tg=CA~gt5ag=GATC".into())), &[]);
        let spelled = [(Op::Match, 2), (Op::Mismatch, 1), (Op::Match, 1)];
        check(&read(&spelled, Differences::Untold), &[2, 4, 5]);
        for stale in [&b"2G1^TG9"[..], b"2G1!TG6", b""] {
            check(&read(&aligned, Differences::Md(stale.into())), &[0, 1, 2, 3, 4, 5]);
        }
    }
}
