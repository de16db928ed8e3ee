//! Finding motifs that fill a stretch of a tract although its locus does not list them.

use std::collections::BTreeMap;

use super::Kind;
use crate::genotype::Model;
use crate::genotype::runs::exact_runs;
use crate::loci::Role;
use crate::ordering::Order;
use crate::repeats::structure::{canonical, familiar_rotation, is_rotation, primitive_period};
use crate::seq::Alphabet;

const LONGEST_PERIOD: usize = 20;
/// A new motif has an exact run of at least this many bases and copies.
const RUN_BASES: usize = 24;
const RUN_COPIES: usize = 4;
const MOST_MOTIFS: usize = 4;

/// Those that fill most, each in the spelling that it has in any read.
pub(super) fn new_motifs(bases: &[u8], model: &Model) -> Vec<(Vec<u8>, Kind)> {
    let mut filled = BTreeMap::<Vec<u8>, usize>::new();
    for period in 1..=LONGEST_PERIOD {
        let least = RUN_BASES.max(RUN_COPIES * period).max(2 * model.period());
        for run in exact_runs(bases, period, least) {
            let unit = &bases[run.start..][..period];
            if primitive_period(unit) == period {
                // Proteins have one strand, so this is the smallest rotation.
                *filled.entry(canonical(unit, Alphabet::Protein)).or_default() += run.len();
            }
        }
    }
    let repeats = model.repeats();
    let is_new = |(unit, _): &(Vec<u8>, usize)| {
        unit.iter().all(|&base| model.alphabet().is_known(base))
            && !repeats.iter().any(|(motif, _)| is_repeat_of(unit, motif, model.alphabet()))
    };
    let mut found: Vec<_> = filled.into_iter().filter(is_new).collect();
    found.order_by_key(|entry| std::cmp::Reverse(entry.1));
    found.iter().take(MOST_MOTIFS).filter_map(|(unit, _)| named(unit, model)).collect()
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
                .all(|(&code, &base)| alphabet.accepts(code, base))
        })
}

/// As the catalogue spells it, if it is a listed interruption; else in phase with the usual motif.
/// `None` if it is only a pattern of the usual motif, its listed interruptions and benign motifs.
fn named(unit: &[u8], model: &Model) -> Option<(Vec<u8>, Kind)> {
    let interruptions = || model.rules.with_role(Role::Interruption);
    if let Some(listed) = interruptions().find(|listed| is_rotation(listed, unit)) {
        return Some((listed.to_vec(), Kind::Listed(Role::Interruption)));
    }
    let usual = model.repeats()[0].0;
    if !unit.len().is_multiple_of(usual.len()) {
        return Some((familiar_rotation(unit, model.alphabet()), Kind::New));
    }
    let differences = |rotation: &Vec<u8>| {
        let pairs = usual.iter().cycle().zip(rotation);
        pairs.filter(|&(&code, &base)| !model.alphabet().accepts(code, base)).count()
    };
    let plain_start =
        |rotation: &[u8]| rotation.chunks(usual.len()).take_while(|unit| *unit == usual).count();
    let rotations = (0..unit.len()).map(|at| [&unit[at..], &unit[..at]].concat());
    let in_phase = rotations
        .min_by_key(|rotation| (differences(rotation), std::cmp::Reverse(plain_start(rotation))));
    let motif = in_phase.unwrap_or_default();
    let harmless = || interruptions().chain(model.rules.with_role(Role::Benign));
    let is_listed = |part: &[u8]| part == usual || harmless().any(|listed| listed == part);
    (!motif.chunks(usual.len()).all(is_listed)).then_some((motif, Kind::New))
}
