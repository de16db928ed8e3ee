//! Every occurrence of a motif, with IUPAC codes, on both strands.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::seq::{Alphabet, Span, Strand, reverse_complement};
use crate::text::commas;
use crate::{Error, Progress, Result};

/// How many starts one thread takes at a time.
const CHUNK_STARTS: usize = 1 << 18;

/// How many bases of the pattern the automaton holds. Both strands share one 64-bit state.
const HEAD_BASES: usize = 32;

/// More than this would take gigabytes, and come only from a pattern that says next to nothing.
const MOST_OCCURRENCES: usize = 50_000_000;

/// A place where the pattern occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The bases that match.
    pub span: Span,
    /// `Reverse` if they match the pattern's reverse complement.
    pub strand: Strand,
}

/// Finds `pattern`, in any case, in upper-case `bases`, overlapping occurrences included.
///
/// In DNA the pattern may hold IUPAC codes; in a protein B, J, Z and X stand for D or N, I or L,
/// E or Q, and any residue. An unknown base of the sequence matches nothing. The occurrences are
/// sorted by start, the forward strand first; a palindrome occurs once on each strand.
///
/// This is the shift-and automaton of Baeza-Yates and Gonnet, linear in the bases; what a pattern
/// has past 32 bases is compared directly.
///
/// ```
/// use repscope::{Progress, repeats::find::find, seq::Alphabet};
/// let found = find(b"CAGTTG", Alphabet::Dna, b"CAR", &Progress::default())?;
/// let found: Vec<_> = found.iter().map(|it| (it.span.start, it.strand.symbol())).collect();
/// assert_eq!(found, [(0, "+"), (3, "-")]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn find(
    bases: &[u8],
    alphabet: Alphabet,
    pattern: &[u8],
    progress: &Progress,
) -> Result<Vec<Occurrence>> {
    Pattern::new(pattern, alphabet)?.find(bases, progress)
}

/// A pattern, ready to be sought in many records.
pub(crate) struct Pattern {
    /// For each strand that is searched, the set of bases that each position accepts.
    strands: Vec<(Strand, Vec<u32>)>,
    /// For each base, the positions of the head that accept it; the second strand's are higher.
    masks: [u64; 256],
    length: usize,
}

impl Pattern {
    pub(crate) fn new(pattern: &[u8], alphabet: Alphabet) -> Result<Self> {
        let codes = checked_codes(pattern, alphabet)?;
        let sets = |codes: &[u8]| codes.iter().map(|&code| accepted(code, alphabet)).collect();
        let mut strands: Vec<(_, Vec<_>)> = vec![(Strand::Forward, sets(&codes))];
        if alphabet == Alphabet::Dna {
            strands.push((Strand::Reverse, sets(&reverse_complement(&codes))));
        }
        let mut masks = [0; 256];
        for (lane, (_, sets)) in strands.iter().enumerate() {
            for (at, set) in sets.iter().take(HEAD_BASES).enumerate() {
                for base in (b'A'..=b'Z').filter(|&base| set & bit(base) != 0) {
                    masks[usize::from(base)] |= 1 << (lane * HEAD_BASES + at);
                }
            }
        }
        Ok(Self { strands, masks, length: codes.len() })
    }

    pub(crate) fn find(&self, bases: &[u8], progress: &Progress) -> Result<Vec<Occurrence>> {
        let starts = (bases.len() + 1).saturating_sub(self.length);
        progress.begin("find", starts as u64);
        let count = AtomicUsize::new(0);
        let search = |first: usize| {
            let chunk = Span::new(first, starts.min(first + CHUNK_STARTS));
            let found = self.find_starts(bases, chunk, progress)?;
            if count.fetch_add(found.len(), Relaxed) + found.len() > MOST_OCCURRENCES {
                let most = commas(MOST_OCCURRENCES);
                let cause = format!("the pattern occurs over {most} times; give a longer one");
                return Err(Error::TooLarge(cause));
            }
            progress.advance(chunk.len() as u64).map(|()| found)
        };
        if starts <= CHUNK_STARTS {
            return search(0);
        }
        let firsts = (0..starts).into_par_iter().step_by(CHUNK_STARTS);
        let parts: Vec<_> = firsts.map(search).collect::<Result<_>>()?;
        let mut found = Vec::with_capacity(count.into_inner());
        parts.into_iter().for_each(|part| found.extend(part));
        Ok(found)
    }

    /// The occurrences that begin in `starts`.
    fn find_starts(
        &self,
        bases: &[u8],
        starts: Span,
        progress: &Progress,
    ) -> Result<Vec<Occurrence>> {
        let head = self.length.min(HEAD_BASES);
        let first_bits = 1 | 1 << HEAD_BASES;
        let last_bits = first_bits << (head - 1);
        let (mut found, mut state) = (Vec::new(), 0u64);
        let text = bases.get(starts.start..starts.end + head - 1).unwrap_or_default();
        for (at, &base) in text.iter().enumerate() {
            state = (state << 1 | first_bits) & self.masks[usize::from(base)];
            if state & last_bits == 0 {
                continue;
            }
            progress.check()?;
            let span = Span::new(0, self.length).shifted(starts.start + at + 1 - head);
            for (lane, (strand, sets)) in self.strands.iter().enumerate() {
                let mut tail = bases[span.range()].iter().zip(sets).skip(head);
                if state >> (lane * HEAD_BASES + head - 1) & 1 == 1
                    && tail.all(|(&base, set)| set & bit(base) != 0)
                {
                    found.push(Occurrence { span, strand: *strand });
                }
            }
        }
        Ok(found)
    }
}

/// The pattern in upper case, without blanks.
fn checked_codes(pattern: &[u8], alphabet: Alphabet) -> Result<Vec<u8>> {
    let mut codes = Vec::new();
    for sign in String::from_utf8_lossy(pattern).chars().filter(|sign| !sign.is_whitespace()) {
        let code = u8::try_from(sign.to_ascii_uppercase()).unwrap_or_default();
        let code = if (code, alphabet) == (b'U', Alphabet::Dna) { b'T' } else { code };
        if accepted(code, alphabet) == 0 {
            let allowed = match alphabet {
                Alphabet::Dna => "A, C, G, T and the IUPAC codes R Y S W K M B D H V N",
                Alphabet::Protein => "one-letter codes, with X for any residue",
            };
            return Err(Error::Usage(format!(
                "{sign:?} cannot stand in a {alphabet} pattern; use {allowed}"
            )));
        }
        codes.push(code);
    }
    if codes.is_empty() {
        return Err(Error::Usage("the pattern is empty; give a motif such as CAG".into()));
    }
    Ok(codes)
}

/// The set of bases that a code of the pattern stands for; empty if it is no code.
fn accepted(code: u8, alphabet: Alphabet) -> u32 {
    let bases: &[u8] = match (alphabet, code) {
        (Alphabet::Dna, b'R') => b"AG",
        (Alphabet::Dna, b'Y') => b"CT",
        (Alphabet::Dna, b'S') => b"CG",
        (Alphabet::Dna, b'W') => b"AT",
        (Alphabet::Dna, b'K') => b"GT",
        (Alphabet::Dna, b'M') => b"AC",
        (Alphabet::Dna, b'B') => b"CGT",
        (Alphabet::Dna, b'D') => b"AGT",
        (Alphabet::Dna, b'H') => b"ACT",
        (Alphabet::Dna, b'V') => b"ACG",
        (Alphabet::Dna, b'N') => b"ACGT",
        (Alphabet::Protein, b'B') => b"BDN",
        (Alphabet::Protein, b'J') => b"JIL",
        (Alphabet::Protein, b'Z') => b"ZEQ",
        (Alphabet::Protein, b'X') => b"ABCDEFGHIJKLMNOPQRSTUVWYZ",
        _ if alphabet.is_known(code) => &[code],
        _ => b"",
    };
    bases.iter().fold(0, |set, &base| set | bit(base))
}

fn bit(base: u8) -> u32 {
    if base.is_ascii_uppercase() { 1 << (base - b'A') } else { 0 }
}
