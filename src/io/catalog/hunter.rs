//! An entry of an ExpansionHunter catalogue, with the fields that stranger adds to it.

use std::sync::Arc;

use serde::Deserialize;

use super::json::{Number, Texts};
use super::{motif, others, plain, span};
use crate::loci::{
    Class, Counting, Locus, Range, Ranges, Role, Rules, is_recessive, is_same_repeat,
};
use crate::repeats::structure::is_rotation;
use crate::seq::{Span, reverse_complement};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(super) struct Entry {
    pub(super) locus_id: Option<String>,
    locus_structure: Option<String>,
    reference_region: Texts,
    #[serde(rename = "DisplayRU")]
    display_unit: Option<String>,
    /// Which of the repeats is the pathogenic one.
    pathologic_struc: serde_json::Value,
    normal_max: Number,
    pathologic_min: Number,
    disease: Option<String>,
    inheritance_mode: Texts,
    source_display: Option<String>,
}

impl Entry {
    /// `None` if it is some other kind of variant. `origin` names the catalogue.
    pub(super) fn locus(&self, name: &str, origin: &str) -> Result<Option<Locus>, String> {
        let structure = self.locus_structure.as_deref().ok_or("LocusStructure is missing")?;
        let mut units = repeated_units(structure).map(motif).collect::<Result<Vec<_>, _>>()?;
        let marked = self.pathologic_struc[0].as_u64().and_then(|index| units.get(index as usize));
        let Some(main) = marked.or(units.first()).cloned() else { return Ok(None) };
        let main =
            self.display_unit.as_deref().filter(|unit| !unit.is_empty()).map_or(Ok(main), motif)?;
        // The unit for display may be on the other strand.
        if units.iter().any(|unit| is_same_repeat(unit, &main) && !is_rotation(unit, &main)) {
            units.iter_mut().for_each(|unit| *unit = reverse_complement(unit));
        }
        let (contig, span) = self.whole_region()?;
        let mut locus =
            Locus { motif: main.clone(), ..plain(Some(name), contig, span, vec![main]) };
        locus.disease = self.disease.clone().unwrap_or_default();

        let (ranges, is_compound) =
            (self.ranges(), units.len() > 1 || !structure.ends_with(['*', '+']));
        locus.source = match &self.source_display {
            _ if ranges.is_empty() => String::new(),
            Some(source) => format!("{origin}, after {source}"),
            None => origin.to_owned(),
        };
        if is_compound || !ranges.is_empty() {
            locus.rules = Arc::new(Rules {
                motifs: others(
                    &locus.motif,
                    units.into_iter().filter(|_| is_compound).map(|unit| (unit, Role::Reference)),
                ),
                counting: if is_compound { Counting::Inserted } else { Counting::Units },
                is_disease: !ranges.is_empty(),
                is_recessive: is_recessive(
                    self.inheritance_mode.all().iter().flat_map(|modes| modes.split(['/', ','])),
                ),
                ranges,
                ..Rules::default()
            });
        }
        Ok(Some(locus))
    }

    fn ranges(&self) -> Ranges {
        let (normal_max, pathogenic_min) = (self.normal_max.floor(), self.pathologic_min.ceil());
        let normal = normal_max.map(|max| Range { class: Class::Normal, min: 0, max: Some(max) });
        let pathogenic =
            pathogenic_min.map(|min| Range { class: Class::Pathogenic, min, max: None });
        let between = normal_max.zip(pathogenic_min).filter(|&(max, min)| min > max + 1);
        let between = between.map(|(max, min)| Range {
            class: Class::Intermediate,
            min: max + 1,
            max: Some(min - 1),
        });
        Ranges::new([normal, between, pathogenic].into_iter().flatten())
    }

    /// The stretch that holds every part of the locus. The format counts from 0.
    fn whole_region(&self) -> Result<(&str, Span), String> {
        fn parse(part: &str) -> Option<(&str, Span)> {
            let (name, range) = part.rsplit_once(':')?;
            let (start, end) = range.split_once('-')?;
            Some((name, span(start.parse().ok()?, end.parse().ok()?).ok()?))
        }
        let parts: Option<Vec<_>> =
            self.reference_region.all().iter().map(|part| parse(part)).collect();
        let whole = parts
            .into_iter()
            .flatten()
            .reduce(|(name, a), (_, b)| (name, Span::new(a.start.min(b.start), a.end.max(b.end))));
        whole.ok_or_else(|| "ReferenceRegion is not like chr4:3074876-3074933".into())
    }
}

/// The units in `(CAG)*CAACAG(CCG)+`.
fn repeated_units(structure: &str) -> impl Iterator<Item = &str> {
    let groups = structure.split('(').filter_map(|group| group.split_once(')'));
    groups.filter(|(_, after)| after.starts_with(['*', '+'])).map(|(unit, _)| unit)
}
