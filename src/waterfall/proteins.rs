//! Proteins in a waterfall. They have no read errors, so equal tracts make an allele and nothing is called.

use std::collections::BTreeMap;

use crate::genotype::{CalledAllele, Excerpt, Gene, Model, Read};
use crate::seq::Span;

const HUMAN: &str = "Homo sapiens";

/// The species that a header names: after `OS=` as UniProt does, or in brackets as NCBI does.
fn species(description: &str) -> Option<&str> {
    let uniprot = description.split_once("OS=").map(|(_, rest)| {
        let next_key = rest.find('=').and_then(|at| rest[..at].rfind(' '));
        &rest[..next_key.unwrap_or(rest.len())]
    });
    let ncbi = || Some(description.trim_end().strip_suffix(']')?.rsplit_once('[')?.1);
    uniprot.or_else(ncbi).map(|name| name.trim_start_matches("organism=").trim())
}

/// Whether the protein whose polyQ tract is `tract` of `residues` is human. The header decides if it
/// names a species, and else the residues beside the tract must be those of the human `gene`.
pub(crate) fn is_human(
    [name, description]: [&str; 2],
    gene: Option<&Gene>,
    residues: &[u8],
    tract: Span,
) -> bool {
    let is_uniprot = name.starts_with("sp|") || name.starts_with("tr|");
    match (species(description), name.rsplit_once('_')) {
        (Some(species), _) => species.starts_with(HUMAN),
        (None, Some((_, code))) if is_uniprot => code == "HUMAN",
        _ => {
            let mut words =
                [name, description].into_iter().flat_map(|it| it.split([' ', '_', '|']));
            words.any(|word| word.eq_ignore_ascii_case("human"))
                || gene.is_some_and(|gene| gene.has_human_flanks(residues, tract))
        }
    }
}

impl Excerpt {
    /// The name and, for a protein, what tells it from its orthologues.
    pub(crate) fn label(&self) -> String {
        let description = species(&self.description).unwrap_or(&self.description);
        format!("{} {description}", self.name).trim_end().to_owned()
    }
}

/// An allele for each distinct tract, shortest first, with each record assigned to its own. The
/// ranges of a locus are human, so only human proteins keep their class.
pub(super) fn alleles(
    records: &mut [Read],
    gene: Option<&Gene>,
    model: &Model,
) -> Vec<CalledAllele> {
    let mut alike = BTreeMap::<_, Vec<&mut Read>>::new();
    for record in records {
        let Excerpt { name, description, bases, before, span, .. } = &record.excerpt;
        let tract = Span::new(0, span.len()).shifted(*before);
        let has_class = record.class.is_some() && is_human([name, description], gene, bases, tract);
        record.class = record.class.filter(|_| has_class);
        record.allele = None;
        if record.excerpt.is_spanning {
            alike
                .entry((tract.len(), record.tract().to_vec(), has_class))
                .or_default()
                .push(record);
        }
    }
    let mut alleles = Vec::new();
    for ((_, tract, _), mut records) in alike {
        records.iter_mut().for_each(|record| record.allele = Some(alleles.len()));
        let (reads, class) = (records.len(), records[0].class);
        alleles.push(CalledAllele { reads, class, ..CalledAllele::of_sequence(tract, model) });
    }
    alleles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_tells_the_species_and_else_the_flanks_do() {
        let is_human = |header: &str, after: &str| {
            let (name, description) = header.split_once(' ').unwrap_or((header, ""));
            let residues = format!("MATLEKLMKAFESLKSFQQQQQQQ{after}");
            is_human(
                [name, description],
                Gene::named("HTT"),
                residues.as_bytes(),
                Span::new(17, 24),
            )
        };
        let (human, mouse) = ("PPPPPPPPPPPPPPQLPQPPPQAQPLL", "PPPQAPPPPPPPPPQPPQPPPQGQPP");
        assert!(is_human("P42858 HTT", human) && !is_human("P42859 HTT", mouse));
        assert!(is_human("x Huntingtin OS=Homo sapiens OX=9606", mouse));
        for ape in ["x HTT OS=Pan troglodytes OX=9598", "x HTT [Pan paniscus]", "tr|A0|A0_PANTR"] {
            assert!(!is_human(ape, human), "{ape}");
        }
        assert_eq!(species("Huntingtin OS=Mus musculus OX=10090 GN=Htt"), Some("Mus musculus"));
    }
}
