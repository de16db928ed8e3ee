//! From a tract and its consensus to a row: the spelling of the motif, the units and the counts.

use super::tract::Tract;
use super::{Repeat, Search};
use crate::aligner::wraparound::Cycle;
use crate::repeats::structure::{cut, familiar_offset, longest_pure};
use crate::seq::{Alphabet, Span};

/// Stop codons are looked for this far on each side of a tract.
const FRAME_FLANK: usize = 300;
/// A frame counts as read if this many flanking codons are open; by chance about 40 are.
const OPEN_CODONS: usize = 100;
const STOPS: [[&[u8; 3]; 3]; 2] = [[b"TAA", b"TAG", b"TGA"], [b"TTA", b"CTA", b"TCA"]];

pub(super) fn describe(search: &Search, mut tract: Tract) -> Repeat {
    tract.rotate(tract.path.phase);
    let familiar = familiar_offset(&tract.motif, search.alphabet);
    let offset = familiar.or_else(|| frame_offset(search, tract.span(), tract.period()));
    tract.rotate(offset.unwrap_or(0));
    if familiar.is_some() && !search.params.exact {
        tract = whole_units(tract);
    }
    let blocks = cut(&search.bases[tract.span().range()], &Cycle::new(&tract.motif), &tract.path);
    let repeat = Repeat {
        span: Span::new(0, tract.path.length),
        copies: tract.copies(),
        purity: tract.path.purity(),
        longest_pure: longest_pure(&blocks),
        blocks,
        motif: tract.motif,
    };
    repeat.shifted(tract.start)
}

/// Familiar motifs are counted in whole units, so their tracts end where catalogues end them.
fn whole_units(tract: Tract) -> Tract {
    let (mut first, mut last) = ((tract.path.phase == 0).then_some(0), 0);
    tract.path.each_unit_end(|end| {
        first.get_or_insert(end);
        last = end;
    });
    let whole = Span::new(first.unwrap_or(0), last).shifted(tract.start);
    if whole.len() >= 2 * tract.period() { tract.part(whole) } else { tract }
}

/// How far into the tract the first codon starts, if it lies in an open frame of either strand.
fn frame_offset(search: &Search, span: Span, period: usize) -> Option<usize> {
    if search.alphabet != Alphabet::Dna || !period.is_multiple_of(3) {
        return None;
    }
    let bases = search.bases;
    let open_codons = |offset: usize, stops: [&[u8; 3]; 3]| {
        let start = span.start + offset;
        let end = start + (span.end - start) / 3 * 3;
        let packed = |&[a, b, c]: &[u8; 3]| u32::from_le_bytes([a, b, c, 0]);
        let stops = stops.map(packed);
        let is_open =
            |codon: &&[u8; 3]| stops.iter().fold(true, |is, &it| is & (it != packed(codon)));
        let codons = |span: Span| bases[span.range()].as_chunks().0.iter();
        if !codons(Span::new(start, end.min(start + period))).all(|codon| is_open(&codon)) {
            return 0;
        }
        let left = Span::new(start - start.min(FRAME_FLANK) / 3 * 3, start);
        let right = Span::new(end, bases.len().min(end + FRAME_FLANK));
        codons(left).rev().take_while(is_open).count() + codons(right).take_while(is_open).count()
    };
    // The last of equals wins: the forward strand, and the offset nearest the start.
    let frames = STOPS.iter().rev().flat_map(|&stops| [2, 1, 0].map(|offset| (offset, stops)));
    let open = frames.map(|(offset, stops)| (offset, open_codons(offset, stops)));
    open.max_by_key(|frame| frame.1).filter(|frame| frame.1 >= OPEN_CODONS).map(|frame| frame.0)
}
