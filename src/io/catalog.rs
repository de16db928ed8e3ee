//! Users' locus catalogues: STRchive JSON, ExpansionHunter JSON and TRGT BED.

use std::io::Read;
use std::path::Path;

use serde_json::Value;

use crate::repeats::loci::{Catalog, Class, Counting, Locus, Range, hunter, is_same_repeat};
use crate::repeats::structure::familiar_rotation;
use crate::seq::{Alphabet, Region, Span};
use crate::{Error, Result};

/// The assemblies for which STRchive gives positions.
const ASSEMBLIES: [&str; 3] = ["hg38", "hg19", "t2t"];

/// Reads a catalogue, plain or gzipped. Its content tells the format.
pub fn read_catalog(path: impl AsRef<Path>) -> Result<Catalog> {
    let path = path.as_ref();
    let text = read_text(path).map_err(|error| Error::io(path.display(), error))?;
    let text = text.trim_start_matches('\u{feff}');
    let is_json = text.trim_start().starts_with(['[', '{']);
    let loci = if is_json { json_loci(text, path)? } else { bed_loci(text, path)? };
    if loci.is_empty() {
        return Err(Error::malformed(path.display(), "the catalogue holds no locus"));
    }
    Ok(Catalog::new(loci))
}

fn read_text(path: &Path) -> std::io::Result<String> {
    let mut bytes = std::fs::read(path)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let packed = std::mem::take(&mut bytes);
        flate2::read::MultiGzDecoder::new(&packed[..]).read_to_end(&mut bytes)?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn json_loci(text: &str, path: &Path) -> Result<Vec<Locus>> {
    let json: Value = serde_json::from_str(text)
        .map_err(|error| Error::malformed(path.display(), format!("broken JSON: {error}")))?;
    let entries = json.as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let locus = |(entry, number): (&Value, usize)| {
        let locus = match (entry.get("LocusId"), entry["id"].as_str()) {
            (Some(_), _) => hunter::locus(entry, &file),
            (None, Some(name)) => strchive_locus(name, entry),
            (None, None) => {
                Err("it has neither LocusId (ExpansionHunter) nor id (STRchive)".into())
            }
        };
        locus
            .map_err(|cause| Error::malformed(format!("{}, entry {number}", path.display()), cause))
    };
    entries.iter().zip(1..).map(locus).collect()
}

fn strchive_locus(name: &str, entry: &Value) -> Result<Locus, String> {
    let motifs = |key: &str| {
        let listed = entry[key].as_array().into_iter().flatten().filter_map(Value::as_str);
        listed.map(hunter::motif).collect::<Result<Vec<_>, _>>()
    };
    let usual = motifs("reference_motif_reference_orientation")?;
    let pathogenic = motifs("pathogenic_motif_gene_orientation")?;
    let motif = pathogenic.first().or(usual.first()).ok_or("it lists no motif")?;
    // Where the disease comes from a new motif among the usual ones, its ranges count that motif.
    let is_new = !usual.is_empty()
        && motif.len() <= 6
        && !usual.iter().any(|usual| is_same_repeat(usual, motif));
    let region = |assembly| {
        let start = count(entry, &format!("start_{assembly}"))?;
        let span = Span::new(start, count(entry, &format!("stop_{assembly}"))?);
        Some(Region { name: entry["chrom"].as_str()?.to_owned(), span: Some(span) })
    };
    let ranges = strchive_ranges(entry);
    Ok(Locus {
        name: name.to_owned(),
        motif: familiar_rotation(motif, Alphabet::Dna),
        disease: entry["disease"].as_str().unwrap_or_default().to_owned(),
        source: if ranges.is_empty() { "" } else { "STRchive" }.to_owned(),
        regions: ASSEMBLIES.into_iter().filter_map(region).collect(),
        other_motifs: usual,
        ranges,
        counting: if is_new { Counting::Exact } else { Counting::Units },
    })
}

fn strchive_ranges(entry: &Value) -> Vec<Range> {
    let range = |class, prefix: &str| {
        let [min, max] = ["min", "max"].map(|end| count(entry, &format!("{prefix}_{end}")));
        min.or(max).map(|_| Range { class, min: min.unwrap_or(0), max })
    };
    let normal = range(Class::Normal, "benign");
    // The top of a pathogenic range is only the longest allele reported, unless the disease comes
    // from losing copies.
    let pathogenic = range(Class::Pathogenic, "pathogenic").map(|pathogenic| {
        let is_loss = |max: &usize| normal.is_some_and(|normal| *max < normal.min);
        Range { max: pathogenic.max.filter(is_loss), ..pathogenic }
    });
    [normal, pathogenic, range(Class::Intermediate, "intermediate")].into_iter().flatten().collect()
}

fn count(entry: &Value, key: &str) -> Option<usize> {
    entry[key].as_f64().map(|number| number as usize)
}

fn bed_loci(text: &str, path: &Path) -> Result<Vec<Locus>> {
    let is_remark = |line: &str| {
        line.trim().is_empty() || ["#", "track ", "browser "].iter().any(|it| line.starts_with(it))
    };
    let locus = |(line, number): (&str, usize)| {
        let place = || format!("{}, line {number}", path.display());
        trgt_locus(line).map_err(|cause| Error::malformed(place(), cause))
    };
    text.lines().zip(1..).filter(|(line, _)| !is_remark(line)).map(locus).collect()
}

fn trgt_locus(line: &str) -> Result<Locus, String> {
    let expected = "a catalogue is STRchive JSON, ExpansionHunter JSON, or TRGT BED with lines like \
                    `chr4 3074876 3074966 ID=HTT;MOTIFS=CAG,CCG`";
    let [name, start, end, fields, ..] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(expected.into());
    };
    let field = |key| fields.split(';').find_map(|field| field.strip_prefix(key)).ok_or(expected);
    let position = |text: &str| text.parse::<usize>().map_err(|_| expected);
    let span = Span::new(position(start)?, position(end)?);
    let motifs = field("MOTIFS=")?.split(',').map(hunter::motif).collect::<Result<Vec<_>, _>>()?;
    Ok(Locus {
        name: field("ID=")?.to_owned(),
        motif: familiar_rotation(&motifs[0], Alphabet::Dna),
        regions: vec![Region { name: name.to_owned(), span: Some(span) }],
        other_motifs: motifs,
        ..Locus::default()
    })
}

/// The built-in catalogue, with the loci of each file merged in.
pub(crate) fn builtin_with(files: &[std::path::PathBuf]) -> Result<Catalog> {
    let mut catalog = Catalog::builtin();
    for file in files {
        catalog.merge(read_catalog(file)?);
    }
    Ok(catalog)
}
