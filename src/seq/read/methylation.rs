//! 5-methylcytosine at CpGs, from the `MM` and `ML` tags.

use memchr::memchr_iter;

use super::{AlignedRead, Op, take_number};
use crate::seq::{Span, complement};

/// 5mC's number in ChEBI, which may stand for the code `m`.
const CHEBI_5MC: &[u8] = b"27551";

/// The tags of base modifications as they are stored; most reads never need them parsed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Modifications {
    /// `MM`: which bases have a call.
    pub(crate) positions: Vec<u8>,
    /// `ML`: the probability of each call, in 256ths.
    pub(crate) probabilities: Vec<u8>,
    /// `MN`: the length of the read when the calls were made.
    pub(crate) read_length: Option<usize>,
}

/// An entry of `MM`, such as `C+mh?,3,0`.
struct Entry<'a> {
    /// The base that is counted, on the strand that was sequenced; `N` counts all.
    base: u8,
    /// Whether the calls are for the other strand.
    is_opposite: bool,
    /// How many probabilities each call has.
    codes: usize,
    /// Which of them is that of 5mC.
    methyl: Option<usize>,
    /// Whether a base without a call is unmodified, and not unknown.
    is_complete: bool,
    /// For each call a comma, and the bases passed over before it.
    skips: &'a [u8],
}

impl<'a> Entry<'a> {
    fn parse(text: &'a [u8]) -> Option<Self> {
        let (head, skips) = text.split_at(memchr::memchr(b',', text).unwrap_or(text.len()));
        let &[base, strand @ (b'+' | b'-'), ref codes @ ..] = head else { return None };
        let is_complete = !codes.ends_with(b"?");
        let codes = codes.strip_suffix(b"?").or(codes.strip_suffix(b".")).unwrap_or(codes);
        let (codes, methyl) = if codes.first()?.is_ascii_digit() {
            (1, (codes == CHEBI_5MC).then_some(0))
        } else if codes.iter().all(u8::is_ascii_alphabetic) {
            (codes.len(), memchr::memchr(b'm', codes))
        } else {
            return None;
        };
        Some(Self { base, is_opposite: strand == b'-', codes, methyl, is_complete, skips })
    }

    /// For each call, how many of the counted bases were sequenced before it.
    fn ranks(&self) -> Option<Vec<usize>> {
        let (mut rest, mut ranks, mut next) = (self.skips, Vec::new(), 0);
        while !rest.is_empty() {
            rest = rest.strip_prefix(b",")?;
            next += take_number(&mut rest)? + 1;
            ranks.push(next - 1);
        }
        Some(ranks)
    }
}

impl AlignedRead {
    /// For each CpG whose C lies in `span` of the bases and that has a call, in order: the
    /// position of that C, and the probability of 5mC in 256ths. A CpG called on both strands has
    /// their mean. It is empty if the tags are absent, malformed or not made for these bases.
    pub(crate) fn methylation(&self, span: Span) -> Vec<(usize, u8)> {
        let mut calls = self.calls(span).unwrap_or_default();
        calls.sort_by_key(|call| call.0);
        let mean = |calls: &[(usize, u8)]| {
            let sum: usize = calls.iter().map(|call| usize::from(call.1)).sum();
            (calls[0].0, (sum / calls.len()) as u8)
        };
        calls.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
    }

    fn calls(&self, span: Span) -> Option<Vec<(usize, u8)>> {
        let Modifications { positions, probabilities, read_length } = &self.modifications;
        let mut cigar = self.placement.iter().flat_map(|placement| &placement.cigar);
        let fits = match *read_length {
            Some(length) => length == self.bases.len(),
            None => !cigar.any(|&(op, length)| op == Op::HardClip && length > 0),
        };
        let (mut calls, mut rest) = (Vec::new(), fits.then_some(&probabilities[..])?);
        for text in positions.split(|&byte| byte == b';').filter(|text| !text.is_empty()) {
            let entry = Entry::parse(text)?;
            let count = memchr_iter(b',', entry.skips).count();
            let own = rest.split_off(..count.checked_mul(entry.codes)?)?;
            let cytosine = if entry.is_opposite { b'G' } else { b'C' };
            if let Some(code) = entry.methyl.filter(|_| [cytosine, b'N'].contains(&entry.base)) {
                let probability = |call: usize| own[call * entry.codes + code];
                self.add_calls(&entry, span, probability, &mut calls)?;
            }
        }
        rest.is_empty().then_some(calls)
    }

    /// `None` if the entry calls more bases than the read has.
    fn add_calls(
        &self,
        entry: &Entry,
        span: Span,
        probability: impl Fn(usize) -> u8,
        calls: &mut Vec<(usize, u8)>,
    ) -> Option<()> {
        let (bases, is_reverse) = (&self.bases[..], self.flags.is_reverse());
        let counted = if is_reverse { complement(entry.base) } else { entry.base };
        let count = |bases: &[u8]| match entry.base {
            b'N' => bases.len(),
            _ => memchr_iter(counted, bases).count(),
        };
        let (ranks, total) = (entry.ranks()?, count(bases));
        if ranks.last().is_some_and(|&last| last >= total) {
            return None;
        }
        // The cytosine of the strand that is not stored lies under the G.
        let shift = usize::from(is_reverse != entry.is_opposite);
        let span = span.intersect(Span::new(0, bases.len()));
        let window = bases.get(span.start..bases.len().min(span.end + 1)).unwrap_or_default();
        let (mut before, mut counted_to) = (0, 0);
        for cpg in memchr::memmem::find_iter(window, b"CG").map(|at| at + span.start) {
            before += count(&bases[counted_to..cpg + shift]);
            counted_to = cpg + shift;
            let rank = if is_reverse { total - 1 - before } else { before };
            match ranks.binary_search(&rank) {
                Ok(call) => calls.push((cpg, probability(call))),
                Err(_) if entry.is_complete => calls.push((cpg, 0)),
                Err(_) => {}
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seq::{Flags, Placement, reverse_complement};

    const ALL: Span = Span { start: 0, end: usize::MAX };

    fn read(bases: &[u8], flags: u16, positions: &str, probabilities: &[u8]) -> AlignedRead {
        let (positions, probabilities) = (positions.into(), probabilities.into());
        let modifications = Modifications { positions, probabilities, read_length: None };
        let (bases, flags) = (bases.into(), Flags(flags));
        AlignedRead { bases, flags, modifications, ..AlignedRead::default() }
    }

    #[test]
    fn each_spelling_of_the_tags_is_read() {
        let calls = |text, values: &[u8]| read(b"ACGCCGTCG", 0, text, values).methylation(ALL);
        assert_eq!(calls("C+m?,0,2;", &[9, 200]), [(1, 9), (7, 200)]);
        assert_eq!(calls("C+m.,2;", &[9]), [(1, 0), (4, 9), (7, 0)]);
        assert_eq!(calls("C+m;", &[]), [(1, 0), (4, 0), (7, 0)]);
        assert_eq!(calls("C+hm?,0,0,0", &[1, 2, 3, 4, 5, 6]), [(1, 2), (4, 6)]);
        assert_eq!(calls("A+a?,0;C+76792?,0;C+27551?,0;", &[1, 2, 3]), [(1, 3)]);
        assert_eq!(calls("C+m?,0;G-m?,0,0;", &[10, 30, 7]), [(1, 20), (4, 7)]);
        assert_eq!(calls("N+m?,4;", &[8]), [(4, 8)]);
        for unfit in ["C+m?,4;", "C+m?,0,0;", "C+m?;", "C+m?,x;", "C+m?,-1;", "Cm,0", "C+,0", ""] {
            assert_eq!(calls(unfit, &[9]), [], "{unfit}");
        }
    }

    #[test]
    fn calls_made_for_a_longer_read_are_dropped() {
        let mut read = read(b"ACGT", 0, "C+m?,0;", &[9]);
        let cigar = vec![(Op::HardClip, 5), (Op::Aligned, 4)];
        read.placement = Some(Placement { cigar, ..Placement::default() });
        for (length, calls) in [(None, 0), (Some(9), 0), (Some(4), 1)] {
            read.modifications.read_length = length;
            assert_eq!(read.methylation(ALL).len(), calls, "{length:?}");
        }
    }

    #[test]
    fn calls_planted_on_either_strand_are_found_in_any_span() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let sequenced: Vec<u8> =
                (0..rng.usize(..60)).map(|_| b"ACGCG"[rng.usize(..5)]).collect();
            let (is_reverse, (base, head)) =
                (rng.bool(), if rng.bool() { (b'C', "C+m?") } else { (b'G', "G-m?") });
            let (mut text, mut values, mut truth) = (head.to_owned(), Vec::new(), Vec::new());
            let mut skipped = 0;
            for at in memchr_iter(base, &sequenced) {
                if rng.bool() {
                    skipped += 1;
                    continue;
                }
                text += &format!(",{}", std::mem::take(&mut skipped));
                let value = rng.u8(..);
                values.push(value);
                let cpg = at.checked_sub(usize::from(base == b'G'));
                if let Some(cpg) = cpg.filter(|&cpg| sequenced[cpg..].starts_with(b"CG")) {
                    truth.push((if is_reverse { sequenced.len() - 2 - cpg } else { cpg }, value));
                }
            }
            let span = Span::new(rng.usize(..30), rng.usize(..70));
            truth.retain(|call| span.contains(call.0));
            truth.sort_unstable();
            let stored = if is_reverse { reverse_complement(&sequenced) } else { sequenced };
            let read = read(&stored, if is_reverse { 16 } else { 0 }, &text, &values);
            assert_eq!(read.methylation(span), truth, "{read:?} {span:?}");
        }
    }
}
