//! Alleles whose ancestry is known, for the tests and the benchmark.

use std::collections::HashMap;

use fastrand::Rng;
use repscope::repeats::units::AlignedUnits;

/// A unit's letters, and its place in the first ancestor unless it is an added copy.
pub type Allele = Vec<(Vec<u8>, Option<usize>)>;

pub struct Model {
    pub motif_length: usize,
    /// How many kinds of unit the ancestor is drawn from.
    pub kinds: usize,
    /// The most losses and doublings, each of up to four units, between an allele and its parent.
    pub slips: usize,
    /// The chance that a unit has a letter changed.
    pub mutation: f64,
    /// Whether an allele descends from any earlier one, and not from the ancestor.
    pub is_tree: bool,
}

impl Model {
    /// A motif, and 100 descendants of an ancestor of 50 units.
    pub fn simulate(&self, seed: u64) -> (Vec<u8>, Vec<Allele>) {
        let mut rng = Rng::with_seed(seed);
        let motif: Vec<_> = (0..self.motif_length).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        let kinds: Vec<_> = (0..self.kinds)
            .map(|kind| (0..kind.min(2)).fold(motif.clone(), |unit, _| mutated(unit, &mut rng)))
            .collect();
        let ancestor = (0..50).map(|at| (kinds[rng.usize(..self.kinds)].clone(), Some(at)));
        let mut alleles: Vec<Allele> = vec![ancestor.collect()];
        for _ in 0..100 {
            let parent = if self.is_tree { rng.usize(..alleles.len()) } else { 0 };
            alleles.push(self.child(alleles[parent].clone(), &mut rng));
        }
        (motif, alleles.split_off(1))
    }

    fn child(&self, mut allele: Allele, rng: &mut Rng) -> Allele {
        for _ in 0..rng.usize(1..=self.slips) {
            let length = rng.usize(1..=4);
            let end = rng.usize(length..=allele.len());
            if rng.bool() {
                allele.drain(end - length..end);
            } else {
                let copy: Vec<_> =
                    allele[end - length..end].iter().map(|unit| (unit.0.clone(), None)).collect();
                allele.splice(end..end, copy);
            }
        }
        for (letters, _) in &mut allele {
            if rng.f64() < self.mutation {
                *letters = mutated(letters.clone(), rng);
            }
        }
        allele
    }
}

fn mutated(mut unit: Vec<u8>, rng: &mut Rng) -> Vec<u8> {
    let at = rng.usize(..unit.len());
    let others: Vec<_> = b"ACGT".iter().filter(|&&base| base != unit[at]).collect();
    unit[at] = *others[rng.usize(..3)];
    unit
}

pub fn tracts(alleles: &[Allele]) -> Vec<Vec<u8>> {
    alleles.iter().map(|allele| allele.iter().flat_map(|unit| unit.0.clone()).collect()).collect()
}

/// The share of the inherited units that stand in the column of most of their ancestor's heirs.
pub fn share_in_place(alleles: &[Allele], aligned: &AlignedUnits) -> f64 {
    let mut heirs = HashMap::<usize, HashMap<usize, usize>>::new();
    for group in &aligned.groups {
        for &member in &group.members {
            let columns = (0..aligned.columns()).filter(|&column| group.cells[column].is_some());
            for (unit, column) in alleles[member].iter().zip(columns) {
                if let Some(ancestor) = unit.1 {
                    *heirs.entry(ancestor).or_default().entry(column).or_default() += 1;
                }
            }
        }
    }
    let in_place: usize = heirs.values().filter_map(|columns| columns.values().max()).sum();
    in_place as f64 / alleles.iter().flatten().filter(|unit| unit.1.is_some()).count() as f64
}
