//! Finding motifs that fill a stretch of a tract although its locus does not list them.

use std::collections::BTreeMap;

use super::Kind;
use crate::genotype::Model;
use crate::genotype::motif::accepts;
use crate::loci::Role;
use crate::repeats::structure::{canonical, familiar_rotation, is_rotation, primitive_period};
use crate::seq::Alphabet;

const LONGEST_PERIOD: usize = 20;
/// A new motif fills at least this many letters, in runs of at least this many.
const STRETCH: usize = 24;
const RUN: usize = 12;
const MOST_MOTIFS: usize = 4;

/// The letters in the runs of one motif that follow each other, apart only by misread units.
#[derive(Default)]
struct Streak {
    end: usize,
    letters: usize,
    longest: usize,
}

/// Those that fill most, each in the spelling that it has in any read.
pub(super) fn new_motifs(letters: &[u8], model: &Model) -> Vec<(Vec<u8>, Kind)> {
    let mut streaks = BTreeMap::<Vec<u8>, Streak>::new();
    for period in 1..=LONGEST_PERIOD.min(letters.len() / 3) {
        let mut start = 0;
        for end in period..=letters.len() {
            if end < letters.len() && letters[end] == letters[end - period] {
                continue;
            }
            let unit = &letters[start..start + period];
            if end - start >= RUN.max(2 * period + 2) && primitive_period(unit) == period {
                // Proteins have one strand, so this is the smallest rotation.
                let streak = streaks.entry(canonical(unit, Alphabet::Protein)).or_default();
                let before = if start <= streak.end + 2 * period + 2 { streak.letters } else { 0 };
                streak.letters =
                    before + end - if before > 0 { start.max(streak.end) } else { start };
                (streak.end, streak.longest) = (end, streak.longest.max(streak.letters));
            }
            start = end + 1 - period;
        }
    }
    let (repeats, least) = (model.repeats(), STRETCH.max(2 * model.period()));
    let is_new = |(unit, streak): &(Vec<u8>, Streak)| {
        streak.longest >= least.max(4 * unit.len())
            && unit.iter().all(|&letter| model.alphabet().is_known(letter))
            && !repeats.iter().any(|(motif, _)| is_repeat_of(unit, motif, model.alphabet()))
    };
    let mut found: Vec<_> = streaks.into_iter().filter(is_new).collect();
    found.sort_by_key(|(_, streak)| std::cmp::Reverse(streak.longest));
    found.iter().take(MOST_MOTIFS).map(|(unit, _)| named(unit, model)).collect()
}

/// Whether `unit`, repeated, is `motif` repeated, as GCAGCG is GCN.
fn is_repeat_of(unit: &[u8], motif: &[u8], alphabet: Alphabet) -> bool {
    unit.len().is_multiple_of(motif.len())
        && (0..motif.len()).any(|phase| {
            motif
                .iter()
                .cycle()
                .skip(phase)
                .zip(unit)
                .all(|(&code, &letter)| accepts(alphabet, code, letter))
        })
}

/// As the catalogue spells it, if it is a listed interruption; else in phase with the usual motif.
fn named(unit: &[u8], model: &Model) -> (Vec<u8>, Kind) {
    let interruptions = || model.rules.with_role(Role::Interruption);
    if let Some(listed) = interruptions().find(|listed| is_rotation(listed, unit)) {
        return (listed.to_vec(), Kind::Listed(Role::Interruption));
    }
    let usual = model.repeats()[0].0;
    if !unit.len().is_multiple_of(usual.len()) {
        return (familiar_rotation(unit, model.alphabet()), Kind::New);
    }
    let differences = |rotation: &Vec<u8>| {
        let pairs = usual.iter().cycle().zip(rotation);
        pairs.filter(|&(&code, &letter)| !accepts(model.alphabet(), code, letter)).count()
    };
    let rotations = (0..unit.len()).map(|at| [&unit[at..], &unit[..at]].concat());
    let in_phase =
        rotations.min_by_key(|rotation| (differences(rotation), !rotation.starts_with(usual)));
    let motif = in_phase.unwrap_or_default();
    let is_listed = |part: &[u8]| part == usual || interruptions().any(|listed| listed == part);
    let kind = if motif.chunks(usual.len()).all(is_listed) {
        Kind::Listed(Role::Interruption)
    } else {
        Kind::New
    };
    (motif, kind)
}
