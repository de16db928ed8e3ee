//! An entry of an ExpansionHunter catalogue, with the fields that stranger adds to it.

use serde_json::Value;

use super::{Class, Counting, Locus, Motif, Range};
use crate::seq::{Alphabet, Region, Span};

/// The locus of `entry`, or what is wrong with it. `origin` names the catalogue.
pub(crate) fn locus(entry: &Value, origin: &str) -> Result<Locus, String> {
    let text = |key: &str| entry[key].as_str();
    let required = |key: &str| text(key).ok_or_else(|| format!("{key} is missing"));
    let name = required("LocusId")?.to_owned();
    let structure = required("LocusStructure")?;
    let units = repeated_units(structure).map(motif).collect::<Result<Vec<_>, _>>()?;
    let main = entry["PathologicStruc"][0].as_u64().and_then(|index| units.get(index as usize));
    let motif = match text("DisplayRU") {
        Some(unit) => motif(unit)?,
        None => main.or(units.first()).ok_or("LocusStructure has no repeat like (CAG)*")?.clone(),
    };
    let ranges = ranges(entry["NormalMax"].as_u64(), entry["PathologicMin"].as_u64());
    let source = match text("SourceDisplay") {
        _ if ranges.is_empty() => String::new(),
        Some(source) => format!("{origin}, after {source}"),
        None => origin.to_owned(),
    };
    let is_compound = units.len() > 1 || !structure.ends_with(['*', '+']);
    Ok(Locus {
        name,
        motif,
        disease: text("Disease").unwrap_or_default().to_owned(),
        source,
        regions: vec![whole_region(&entry["ReferenceRegion"])?],
        other_motifs: units,
        ranges,
        counting: if is_compound { Counting::Exact } else { Counting::Units },
    })
}

/// A motif as a catalogue writes it.
pub(crate) fn motif(text: &str) -> Result<Vec<u8>, String> {
    let motif = Motif::new(text.as_bytes(), Alphabet::Dna).map_err(|error| error.to_string())?;
    Ok(motif.letters().to_vec())
}

/// The units in `(CAG)*CAACAG(CCG)+`.
fn repeated_units(structure: &str) -> impl Iterator<Item = &str> {
    let groups = structure.split('(').filter_map(|group| group.split_once(')'));
    groups.filter(|(_, after)| after.starts_with(['*', '+'])).map(|(unit, _)| unit)
}

fn ranges(normal_max: Option<u64>, pathogenic_min: Option<u64>) -> Vec<Range> {
    let normal_max = normal_max.map(|max| max as usize);
    let pathogenic_min = pathogenic_min.map(|min| min as usize);
    let normal = normal_max.map(|max| Range { class: Class::Normal, min: 0, max: Some(max) });
    let pathogenic = pathogenic_min.map(|min| Range { class: Class::Pathogenic, min, max: None });
    let between = normal_max.zip(pathogenic_min).filter(|&(max, min)| min.saturating_sub(max) > 1);
    let between = between.map(|(max, min)| Range {
        class: Class::Intermediate,
        min: max + 1,
        max: Some(min - 1),
    });
    [normal, between, pathogenic].into_iter().flatten().collect()
}

/// The stretch that holds every part of a locus. The format counts from 0.
fn whole_region(parts: &Value) -> Result<Region, String> {
    let parts = parts.as_array().map_or(std::slice::from_ref(parts), Vec::as_slice);
    let parse = |part: &Value| {
        let (name, range) = part.as_str()?.rsplit_once(':')?;
        let (start, end) = range.split_once('-')?;
        Some((name.to_owned(), Span::new(start.parse().ok()?, end.parse().ok()?)))
    };
    let join = |(name, a): (String, Span), (_, b): (String, Span)| {
        (name, Span::new(a.start.min(b.start), a.end.max(b.end)))
    };
    let parts: Option<Vec<_>> = parts.iter().map(parse).collect();
    let (name, span) = parts
        .and_then(|parts| parts.into_iter().reduce(join))
        .ok_or("ReferenceRegion is not like chr4:3074876-3074933")?;
    Ok(Region { name, span: Some(span) })
}
