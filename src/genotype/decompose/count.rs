//! From the stretches of a tract to its copies, by the convention of its locus.

use std::collections::BTreeMap;

use super::{Kind, SHORT_PERIOD, Source, Stretch, Structure, TractEnds, least_unlisted};
use crate::genotype::Model;
use crate::loci::{Counting, Role};
use crate::ordering::Order;
use crate::repeats::structure::longest_pure;

/// In a read, lone units of a pathogenic motif are errors unless there are this many, and they are
/// one in so many units.
const LONE_UNITS: usize = 3;
const LONE_SHARE: usize = 40;
/// An unlisted variant unit makes a tract impure if there are this many, and they are one in so many.
const VARIANT_UNITS: usize = 5;
const VARIANT_SHARE: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Count {
    /// What the ranges go by.
    pub(crate) copies: usize,
    /// All units of any motif.
    pub(crate) units: usize,
    /// The exact copies of the motif that is counted, and the most in a row.
    pub(crate) pure: usize,
    pub(crate) longest_pure: usize,
    /// The tract's length in units of the usual motif, without the repeats beside it.
    pub(crate) size: usize,
    /// The copies that are plainly the locus's own repeat.
    pub(in crate::genotype) firm: usize,
    /// Whether it holds more of what is no listed motif than the reference does.
    pub(crate) has_unlisted: bool,
    /// The copies of each pathogenic motif, where those are inserted; else of the tract, under each
    /// interruption in it that has ranges of its own.
    pub(crate) by_motif: Vec<(Vec<u8>, usize)>,
}

impl Structure {
    pub(crate) fn count(&self, bases: &[u8], model: &Model) -> Count {
        let period = model.period();
        let own = || self.stretches.iter().filter(|it| it.kind != Kind::Listed(Role::Neighbour));
        let in_periods = |stretch: &Stretch| match stretch.motif.len() == period {
            true => stretch.units,
            false => (stretch.span.len() + period / 2) / period,
        };
        let mut count = match model.rules.counting {
            Counting::Inserted => self.count_inserted(bases, model),
            _ => self.count_units(bases, model),
        };
        count.size = own().map(in_periods).sum();
        count.has_unlisted |= self.unlisted_bases() >= least_unlisted(model, bases.len());
        count.units += self.stretches.iter().map(|stretch| stretch.units).sum::<usize>();
        count
    }

    fn count_inserted(&self, bases: &[u8], model: &Model) -> Count {
        let all_units: usize = self.stretches.iter().map(|stretch| stretch.units).sum();
        let pathogenic = model.repeats().into_iter().filter(|repeat| repeat.1 == Role::Pathogenic);
        let count_of = |(motif, _): (&[u8], Role)| {
            let (own, others): (Vec<_>, Vec<_>) =
                self.stretches.iter().partition(|it| it.motif == motif);
            let blocks = others.iter().flat_map(|stretch| &stretch.blocks);
            let lone = blocks.filter(|block| bases[block.unit().range()] == *motif);
            let lone: usize = lone.map(|block| block.copies).sum();
            let is_real = self.source == Source::Consensus
                || self.edits <= lone && all_units <= LONE_SHARE
                || lone >= LONE_UNITS && lone * LONE_SHARE >= all_units;
            let lone = if is_real { lone } else { 0 };
            let copies = lone + own.iter().map(|stretch| stretch.units).sum::<usize>();
            let longest = own.iter().map(|stretch| longest_pure(&stretch.blocks)).max();
            Count {
                copies,
                firm: copies,
                pure: lone + own.iter().map(|stretch| stretch.pure()).sum::<usize>(),
                longest_pure: longest.unwrap_or(0).max(lone.min(1)),
                by_motif: vec![(motif.to_vec(), copies)],
                ..Count::default()
            }
        };
        let counts: Vec<_> = pathogenic.map(count_of).collect();
        let by_motif = counts.iter().flat_map(|count| count.by_motif.clone()).collect();
        Count {
            by_motif,
            ..counts.into_iter().rev().max_by_key(|count| count.copies).unwrap_or_default()
        }
    }

    fn count_units(&self, bases: &[u8], model: &Model) -> Count {
        let period = model.motif.len();
        let is_plain =
            |it: &&Stretch| matches!(it.kind, Kind::Listed(Role::Reference | Role::Pathogenic));
        let plain: usize =
            self.stretches.iter().filter(is_plain).map(|stretch| stretch.units).sum();
        let sum = |is_it: &dyn Fn(&Stretch) -> bool| {
            let stretches = self.stretches.iter().filter(|stretch| is_it(stretch));
            stretches.fold((0, 0), |(copies, units), it| {
                (copies + (it.span.len() + period / 2) / period, units + it.units)
            })
        };
        // Variant units are copies while they interrupt the repeat, but not once they replace it.
        let listed = sum(&|it| it.kind == Kind::Listed(Role::Interruption));
        let variant = sum(&|it| it.kind == Kind::New && is_variant(&it.motif, model));
        let is_interrupted = listed.0 <= 3 * plain;
        let listed = if is_interrupted { listed } else { (0, 0) };
        let variant = if variant.0 <= plain { variant } else { (0, 0) };

        let uncounted = self.uncounted(bases, model);
        let copies = (plain + listed.0 + variant.0).saturating_sub(uncounted);
        let own = || self.stretches.iter().filter(|stretch| stretch.motif == model.motif);
        let longest_pure = own().map(|stretch| longest_pure(&stretch.blocks)).max().unwrap_or(0);
        let is_impure = self.has_common_variant(bases, model, plain);
        let has = |unit: &[u8]| self.blocks().any(|block| bases[block.unit().range()] == *unit);
        let by_motif = model.rules.other_ranges.iter().filter(|(unit, _)| has(unit));
        Count {
            copies,
            firm: if is_impure { longest_pure } else { copies.saturating_sub(variant.0) },
            // A stretch of CCGCTG holds twice as many copies as units.
            units: (listed.0 + variant.0).saturating_sub(listed.1 + variant.1),
            pure: own().map(Stretch::pure).sum(),
            longest_pure,
            has_unlisted: !is_interrupted,
            by_motif: by_motif.map(|(unit, _)| (unit.clone(), copies)).collect(),
            ..Count::default()
        }
    }

    /// Whether one unlisted variant of a short unit is too common to be read errors.
    fn has_common_variant(&self, bases: &[u8], model: &Model, units: usize) -> bool {
        let least = VARIANT_UNITS.max(units / VARIANT_SHARE);
        if self.edits < least || model.motif.len() > SHORT_PERIOD {
            return false;
        }
        let mut variants = BTreeMap::<&[u8], usize>::new();
        let own = self.stretches.iter().filter(|stretch| stretch.motif == model.motif);
        for block in own.flat_map(|stretch| &stretch.blocks).filter(|block| !block.pure) {
            *variants.entry(&bases[block.unit().range()]).or_default() += block.copies;
        }
        let is_listed =
            |unit: &[u8]| model.rules.with_role(Role::Interruption).any(|it| it == unit);
        variants.into_iter().any(|(unit, count)| {
            count >= least && unit.len() == model.motif.len() && !is_listed(unit)
        })
    }

    /// How many units at the end of the tract close it, and are no copies.
    fn uncounted(&self, bases: &[u8], model: &Model) -> usize {
        let Counting::Before(closing) = &model.rules.counting else { return 0 };
        let (period, is_closed) = (model.motif.len(), self.ends != TractEnds::OpenRight);
        let usual = closing.len() / period;
        if model.is_protein {
            // A protein does not show its codons, so the usual ones are assumed.
            return if is_closed { usual } else { 0 };
        }
        let own = self.stretches.iter().filter(|it| it.kind != Kind::Listed(Role::Neighbour));
        let mut blocks = own.flat_map(|stretch| &stretch.blocks).rev();
        let last = blocks.find(|block| is_closed || block.unit().len() >= period);
        let tract = &bases[..last.map_or(0, |block| block.span.end)];
        let mut rest = tract;
        while let Some(shorter) =
            rest.strip_suffix(&closing[..]).or(rest.strip_suffix(&closing[..period]))
        {
            rest = shorter;
        }
        // Some alleles have lost the closing units. Any other ending is a misread of the usual one.
        let is_lost = tract.rchunks(period).take(usual).all(|unit| unit == model.motif);
        match (tract.len() - rest.len()) / period {
            0 if is_closed && !is_lost => usual,
            exact => exact,
        }
    }

    /// Each motif with its units, commonest first. Interruptions are named: all those of a short
    /// motif in a consensus, and in a read those that the locus lists.
    pub(crate) fn makeup(&self, bases: &[u8], model: &Model) -> Vec<(Vec<u8>, usize)> {
        let mut units = BTreeMap::<&[u8], usize>::new();
        for stretch in self.stretches.iter().filter(|stretch| stretch.kind != Kind::NonRepeat) {
            let mut unnamed = stretch.units;
            for block in stretch.blocks.iter().filter(|block| !block.pure) {
                let unit = &bases[block.unit().range()];
                let is_named = match self.source {
                    Source::Consensus
                        if unit.len() <= SHORT_PERIOD && unit.len() == stretch.motif.len() =>
                    {
                        true
                    }
                    _ => model.rules.with_role(Role::Interruption).any(|listed| listed == unit),
                };
                if is_named && block.copies <= unnamed {
                    *units.entry(unit).or_default() += block.copies;
                    unnamed -= block.copies;
                }
            }
            *units.entry(&stretch.motif).or_default() += unnamed;
        }
        let mut makeup: Vec<_> = units
            .into_iter()
            .filter(|entry| entry.1 > 0)
            .map(|(motif, units)| (motif.to_vec(), units))
            .collect();
        makeup.order_by_key(|entry| std::cmp::Reverse(entry.1));
        makeup
    }
}

/// Whether `motif` is whole units of the locus's own, each with at most one base changed.
fn is_variant(motif: &[u8], model: &Model) -> bool {
    let changes = |unit: &[u8]| {
        let pairs = model.motif.iter().zip(unit);
        pairs.filter(|&(&code, &base)| !model.alphabet().accepts(code, base)).count()
    };
    let period = model.motif.len();
    period >= 3
        && motif.len().is_multiple_of(period)
        && motif.chunks(period).all(|unit| changes(unit) <= 1)
}
