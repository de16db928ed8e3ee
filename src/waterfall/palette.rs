//! The distinct units of a waterfall. Each has one mark and one hue, whatever its rotation.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::UnitRun;
use crate::genotype::{Kind, Model};
use crate::loci::{Counting, Role};
use crate::ordering::Order;
use crate::repeats::structure::canonical;
use crate::repeats::units::RARE;
use crate::seq::Alphabet;
use crate::text::as_text;

/// How many units can have a hue of their own. The usual motif has the first.
pub(crate) const HUES: usize = 12;
/// Kept for a motif that causes disease where it is inserted, and for a repeat beside the tract.
const PATHOGENIC_HUE: usize = 2;
const NEIGHBOUR_HUE: usize = 3;
/// Neighbours are only context, and so get quiet marks.
const NEIGHBOUR_MARKS: [char; 2] = ['▒', '▓'];
/// A longer unit goes by its mark, and not by its bases.
const SPELLED: usize = 12;
/// A long unit with more changes than this is named by their number.
const NAMED_CHANGES: usize = 2;

pub(crate) struct Unit {
    /// Empty for bases that are no repeat.
    pub(crate) bases: Vec<u8>,
    pub(crate) kind: Kind,
    pub(crate) mark: char,
    /// Below [`HUES`]; rare units have none.
    pub(crate) hue: Option<usize>,
    /// What a legend calls it.
    pub(crate) name: String,
}

impl Unit {
    /// Its bases if they are few, and else its mark.
    pub(crate) fn symbol(&self) -> String {
        match self.bases.len() {
            1..=SPELLED => as_text(&self.bases).into_owned(),
            _ => self.mark.to_string(),
        }
    }
}

pub(crate) struct Palette {
    pub(crate) units: Vec<Unit>,
    /// The units that are painted somewhere: the usual motif, and then the commonest.
    pub(crate) shown: Vec<usize>,
    /// By each spelling that was asked for, and by the smallest rotation.
    indices: HashMap<Vec<u8>, usize>,
}

impl Palette {
    /// The index of the motif that most people have.
    pub(crate) const USUAL: usize = 0;

    pub(super) fn new(model: &Model) -> Self {
        let mut palette = Self { units: Vec::new(), shown: Vec::new(), indices: HashMap::new() };
        let listed = model.rules.motifs.iter().map(|motif| (&motif.bases[..], motif.role));
        for (motif, role) in model.repeats().into_iter().chain(listed) {
            palette.index(motif, Kind::Listed(role));
        }
        palette
    }

    /// The index of a unit, which is of this `kind` if it is new.
    pub(super) fn index(&mut self, unit: &[u8], kind: Kind) -> usize {
        if let Some(&index) = self.indices.get(unit) {
            return index;
        }
        // As a protein, so that the other strand is another motif.
        let rotation = canonical(unit, Alphabet::Protein);
        let index = *self.indices.entry(rotation).or_insert(self.units.len());
        if index == self.units.len() {
            let (bases, name) = (unit.to_vec(), String::new());
            self.units.push(Unit { bases, kind, mark: RARE, hue: None, name });
        }
        self.indices.insert(unit.to_vec(), index);
        index
    }

    /// Gives out marks, hues and names, once all is painted.
    pub(super) fn rank<'a>(&mut self, model: &Model, unit_runs: impl Iterator<Item = &'a UnitRun>) {
        let mut painted = vec![0; self.units.len()];
        unit_runs.for_each(|unit_run| painted[unit_run.unit] += unit_run.span.len());
        self.shown = (0..painted.len()).filter(|&unit| painted[unit] > 0).collect();
        let is_inserted = model.rules.counting == Counting::Inserted;
        let wish = |index: usize, unit: &Unit| match unit.kind {
            _ if index == Self::USUAL => Some(0),
            Kind::Listed(Role::Pathogenic) if is_inserted => Some(PATHOGENIC_HUE),
            Kind::Listed(Role::Neighbour) => Some(NEIGHBOUR_HUE),
            _ => None,
        };
        self.shown.order_by_key(|&unit| (unit != Self::USUAL, Reverse(painted[unit])));
        let mut free: Vec<_> = (1..HUES).collect();
        // No harmless motif may look like one that causes disease in another sample.
        free.retain(|&hue| hue != PATHOGENIC_HUE || !is_inserted);
        let mut taken = [false; HUES];
        for &index in &self.shown {
            if let Some(hue) = wish(index, &self.units[index]).filter(|&hue| !taken[hue]) {
                (self.units[index].hue, taken[hue]) = (Some(hue), true);
            }
        }
        let mut hues = free.into_iter().filter(|&hue| !taken[hue]);
        let (usual, mut marks) =
            (self.units[Self::USUAL].bases.clone(), ('a'..='z').chain('A'..='Z'));
        let mut quiet_marks = NEIGHBOUR_MARKS.into_iter();
        for &index in &self.shown {
            let unit = &mut self.units[index];
            if unit.kind == Kind::NonRepeat {
                (unit.mark, unit.name) = ('?', "no repeat".to_owned());
                continue;
            }
            if index != Self::USUAL || usual.len() > SPELLED {
                let is_neighbour = unit.kind == Kind::Listed(Role::Neighbour);
                let quiet = is_neighbour.then(|| quiet_marks.next()).flatten();
                unit.mark = quiet.or_else(|| marks.next()).unwrap_or(RARE);
            }
            unit.hue = unit.hue.or_else(|| hues.next());
            unit.name = name(&unit.bases, &usual);
        }
    }
}

/// A long variant is named by how it differs from the `usual` unit.
pub(super) fn name(unit: &[u8], usual: &[u8]) -> String {
    if unit.len() <= SPELLED {
        return as_text(unit).into_owned();
    }
    let change = |at: usize| format!("{}{}{}", char::from(usual[at]), at + 1, char::from(unit[at]));
    let places = (0..unit.len()).filter(|&at| unit.len() == usual.len() && unit[at] != usual[at]);
    let changes: Vec<_> = places.map(change).collect();
    match changes.len() {
        0 => format!("{}-mer", unit.len()),
        1..=NAMED_CHANGES => changes.join(","),
        more => format!("{more} changes"),
    }
}
