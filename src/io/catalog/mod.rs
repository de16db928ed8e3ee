//! Users' locus catalogues: the JSON of STRchive and ExpansionHunter, several kinds of BED, and the
//! table of `repscope tandem`.

mod bed;
mod hunter;
mod json;
mod rows;
mod strchive;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::{display_name, read_text};
use crate::aligner::wraparound::Motif;
use crate::loci::{Catalog, ListedMotif, Locus, Role, Rules};
use crate::repeats::structure::{familiar_rotation, is_rotation};
use crate::seq::{Alphabet, Region, Span};
use crate::{Error, Result};

/// One set of rules for the million loci of a genome-wide catalogue.
static PLAIN: LazyLock<Arc<Rules>> = LazyLock::new(Arc::default);

/// Reads a catalogue, packed or not. Its content tells the format. Entries that are no repeats are
/// left out.
pub fn read_catalog(path: impl AsRef<Path>) -> Result<Catalog> {
    read(path.as_ref(), None, &mut |_| {})
}

/// The built-in catalogue, with the loci of each file merged in. `base` says from where a BED counts.
pub(crate) fn builtin_with(
    files: &[PathBuf],
    base: Option<u8>,
    mut warn: impl FnMut(&str),
) -> Result<Catalog> {
    let mut catalog = Catalog::builtin();
    for file in files {
        catalog.merge(read(file, base, &mut warn)?);
    }
    Ok(catalog)
}

fn read(path: &Path, base: Option<u8>, warn: &mut dyn FnMut(&str)) -> Result<Catalog> {
    let (text, name) = (read_text(path)?, display_name(path));
    let is_json = text.trim_start().starts_with(['[', '{']);
    let mut loci =
        if is_json { json::loci(&text, path, warn)? } else { bed::loci(text, &name, base, warn)? };
    if loci.is_empty() {
        return Err(Error::malformed(name, "the catalogue holds no locus"));
    }
    loci.shrink_to_fit();
    number_namesakes(&mut loci);
    Ok(Catalog::new(loci))
}

/// Tables tell loci apart by their names, so the second of a name becomes `name_2`.
fn number_namesakes(loci: &mut [Locus]) {
    let (mut names, mut renamed) = (HashSet::new(), Vec::new());
    let namesakes: Vec<_> = (0..loci.len()).filter(|&it| !names.insert(&*loci[it].name)).collect();
    let mut numbers = HashMap::new();
    for index in namesakes {
        let (name, number) = (&loci[index].name, numbers.entry(&loci[index].name).or_insert(1));
        let free = (*number + 1..).find(|number| !names.contains(&*format!("{name}_{number}")));
        *number = free.unwrap_or_default();
        renamed.push((index, format!("{name}_{number}")));
    }
    renamed.into_iter().for_each(|(index, name)| loci[index].name = name);
}

/// A motif as a catalogue writes it.
pub(super) fn motif(text: &str) -> Result<Vec<u8>, String> {
    let motif = Motif::new(text.trim().as_bytes(), Alphabet::Dna);
    motif.map(|motif| motif.bases().to_vec()).map_err(|error| error.to_string())
}

/// `motifs` in `role`, without those that are `main` or each other in another rotation.
fn others(main: &[u8], motifs: impl IntoIterator<Item = (Vec<u8>, Role)>) -> Vec<ListedMotif> {
    let mut listed: Vec<ListedMotif> = Vec::new();
    for (bases, role) in motifs {
        if !is_rotation(&bases, main)
            && !listed.iter().any(|other| is_rotation(&other.bases, &bases))
        {
            listed.push(ListedMotif { bases, role });
        }
    }
    listed
}

/// A locus without ranges, whose copies are those of all its `motifs`. It is named by its place if
/// it has no name.
pub(crate) fn plain(name: Option<&str>, contig: &str, span: Span, motifs: Vec<Vec<u8>>) -> Locus {
    let region = Region { name: contig.to_owned(), span: Some(span) };
    let motif = familiar_rotation(motifs.first().map_or(&[][..], Vec::as_slice), Alphabet::Dna);
    let motifs = others(&motif, motifs.into_iter().skip(1).map(|motif| (motif, Role::Reference)));
    Locus {
        name: name.map_or_else(|| region.to_string(), str::to_owned),
        rules: if motifs.is_empty() {
            Arc::clone(&PLAIN)
        } else {
            Arc::new(Rules { motifs, ..Rules::default() })
        },
        regions: vec![region],
        motif,
        disease: String::new(),
        source: String::new(),
        mappings: Vec::new(),
        stated_on: Vec::new(),
        known: None,
    }
}

/// The span from `start` to `end`, if that is one.
fn span(start: usize, end: usize) -> Result<Span, String> {
    /// Sums of positions must not overflow, and no chromosome is near this long.
    const LONGEST: usize = 1 << 40;
    match start <= end && end < LONGEST {
        true => Ok(Span::new(start, end)),
        false => Err(format!("{start} to {end} is no stretch of a chromosome")),
    }
}
