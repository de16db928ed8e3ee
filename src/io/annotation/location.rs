//! Locations in a feature table, such as `complement(join(<1..205,J00194.1:100..202))`.

use super::{around_origin, position};
use crate::seq::{Span, Strand};

/// Real locations nest three deep; the bound keeps the recursion off the end of the stack.
const DEEPEST: usize = 16;

pub(super) struct Part {
    pub(super) span: Span,
    pub(super) strand: Strand,
    /// `false` for a part on another record, which counts only toward the phase.
    pub(super) is_here: bool,
}

/// The parts of a location, from its 5' end to its 3' end; `None` unless all of it is readable.
/// `circle` is the length of the record, if it is circular.
pub(super) fn parts(mut text: &str, circle: Option<usize>) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    read_list(&mut text, 0, circle, &mut parts)?;
    text.is_empty().then_some(parts)
}

/// Reads locations separated by commas off the front of `text`.
fn read_list(
    text: &mut &str,
    depth: usize,
    circle: Option<usize>,
    parts: &mut Vec<Part>,
) -> Option<()> {
    loop {
        let (word, rest) = text.split_at(text.find(['(', ')', ',']).unwrap_or(text.len()));
        *text = rest;
        if let Some(inner) = rest.strip_prefix('(').filter(|_| depth < DEEPEST) {
            let first = parts.len();
            *text = inner;
            read_list(text, depth + 1, circle, parts)?;
            *text = text.strip_prefix(')')?;
            apply(word, &mut parts[first..])?;
        } else {
            parts.extend(range(word, circle)?);
        }
        let Some(next) = text.strip_prefix(',') else { return Some(()) };
        *text = next;
    }
}

fn apply(operator: &str, parts: &mut [Part]) -> Option<()> {
    if operator == "complement" {
        parts.reverse();
        parts.iter_mut().for_each(|part| part.strand = part.strand.flipped());
    }
    ["complement", "join", "order", "bond", "one-of"].contains(&operator).then_some(())
}

/// Reads `467`, `<345..500`, `102.110` (somewhere within) or `123^124` (between two bases).
fn range(word: &str, circle: Option<usize>) -> Option<impl Iterator<Item = Part>> {
    let (is_here, word) = word.split_once(':').map_or((true, word), |(_, range)| (false, range));
    let number = |digits: &str| position(digits.trim_matches(['<', '>']), "position").ok();
    let spans = if let Some((before, _)) = word.split_once('^') {
        vec![Span::new(number(before)?, 0)]
    } else {
        let (first, last) = word.split_once("..").or(word.split_once('.')).unwrap_or((word, word));
        let (start, end) = (number(first)?.checked_sub(1)?, number(last)?);
        match circle.filter(|&length| is_here && start < length && end > 0) {
            Some(length) => around_origin(start, end, length),
            None => (start < end).then(|| vec![Span::new(start, end)])?,
        }
    };
    Some(spans.into_iter().map(move |span| Part { span, strand: Strand::Forward, is_here }))
}
