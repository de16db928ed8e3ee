//! An entry of STRchive's JSON.

use std::sync::Arc;

use serde::Deserialize;

use super::json::{Number, Texts};
use super::{motif, others, span};
use crate::loci::{
    Assembly, Class, Counting, Locus, Mapping, Range, Ranges, Role, Rules, is_recessive,
    is_same_repeat,
};
use crate::repeats::structure::{familiar_rotation, is_rotation};
use crate::seq::{Alphabet, Region, reverse_complement};

/// A pathogenic motif that is longer is a variant of the reference's, and is counted with it.
const LONGEST_INSERTED: usize = 6;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Entry {
    pub(super) id: Option<String>,
    disease: Option<String>,
    evidence: Texts,
    inheritance: Texts,
    chrom: Option<String>,
    gene_strand: Option<String>,
    start_hg38: Number,
    stop_hg38: Number,
    start_hg19: Number,
    stop_hg19: Number,
    start_t2t: Number,
    stop_t2t: Number,
    reference_motif_reference_orientation: Texts,
    pathogenic_motif_reference_orientation: Texts,
    pathogenic_motif_gene_orientation: Texts,
    benign_motif_reference_orientation: Texts,
    interruption_reference_orientation: Texts,
    benign_min: Number,
    benign_max: Number,
    intermediate_min: Number,
    intermediate_max: Number,
    pathogenic_min: Number,
    pathogenic_max: Number,
}

impl Entry {
    pub(super) fn locus(&self, name: &str) -> Result<Locus, String> {
        let motifs = self.motifs()?;
        let main = motifs.first().ok_or("it lists no motif")?.0.clone();
        let mut usual = motifs.iter().filter(|motif| motif.1 == Role::Reference).peekable();
        // Where the disease comes from a new motif among the usual ones, its ranges count that motif.
        let is_inserted = usual.peek().is_some()
            && main.len() <= LONGEST_INSERTED
            && !usual.any(|usual| is_same_repeat(&usual.0, &main));
        let places = [
            (self.start_hg38, self.stop_hg38),
            (self.start_hg19, self.stop_hg19),
            (self.start_t2t, self.stop_t2t),
        ];
        let (mut regions, mut mappings) = (Vec::new(), Vec::new());
        for ((start, stop), assembly) in places.into_iter().zip(Assembly::ALL) {
            if let (Some(name), Some(start), Some(stop)) =
                (&self.chrom, start.floor(), stop.floor())
            {
                regions.push(Region { name: name.clone(), span: Some(span(start, stop)?) });
                mappings.push(Mapping { assembly, strand: None });
            }
        }
        let ranges = self.ranges();
        let is_doubt =
            |evidence: &String| ["disputed", "refuted"].contains(&evidence.to_lowercase().as_str());
        Ok(Locus {
            name: name.to_owned(),
            disease: self.disease.clone().unwrap_or_default(),
            source: if ranges.is_empty() { "" } else { "STRchive" }.to_owned(),
            rules: Arc::new(Rules {
                motifs: others(&main, motifs),
                counting: if is_inserted { Counting::Inserted } else { Counting::Units },
                is_disease: !ranges.is_empty(),
                is_doubted: self.evidence.all().iter().any(is_doubt),
                is_recessive: is_recessive(self.inheritance.all().iter().map(String::as_str)),
                ranges,
                ..Rules::default()
            }),
            motif: main,
            regions,
            mappings,
            ..Locus::default()
        })
    }

    /// All motifs, first the one that is counted, on the strand of the gene.
    fn motifs(&self) -> Result<Vec<(Vec<u8>, Role)>, String> {
        let parsed = |texts: &Texts| {
            texts.all().iter().map(|text| motif(text)).collect::<Result<Vec<_>, _>>()
        };
        let (of_gene, usual) = (
            parsed(&self.pathogenic_motif_gene_orientation)?,
            parsed(&self.reference_motif_reference_orientation)?,
        );
        let is_turned = match (self.gene_strand.as_deref(), of_gene.first()) {
            (Some(strand), _) => strand == "-",
            (None, main) => main.is_some_and(|main| {
                usual.iter().any(|it| is_same_repeat(it, main) && !is_rotation(it, main))
            }),
        };
        let turned = |motif: Vec<u8>| if is_turned { reverse_complement(&motif) } else { motif };
        let pathogenic = match of_gene.is_empty() {
            true => parsed(&self.pathogenic_motif_reference_orientation)?
                .into_iter()
                .map(turned)
                .collect(),
            false => of_gene,
        };
        let mut motifs: Vec<_> =
            pathogenic.into_iter().map(|motif| (motif, Role::Pathogenic)).collect();
        for (listed, role) in [
            (usual, Role::Reference),
            (parsed(&self.benign_motif_reference_orientation)?, Role::Benign),
            (parsed(&self.interruption_reference_orientation)?, Role::Interruption),
        ] {
            motifs.extend(listed.into_iter().map(|motif| (turned(motif), role)));
        }
        motifs.iter_mut().for_each(|(motif, _)| *motif = familiar_rotation(motif, Alphabet::Dna));
        Ok(motifs)
    }

    fn ranges(&self) -> Ranges {
        let range = |class, min: Number, max: Number| {
            min.ceil().or(max.floor()).map(|_| Range {
                class,
                min: min.ceil().unwrap_or(0),
                max: max.floor(),
            })
        };
        let normal = range(Class::Normal, self.benign_min, self.benign_max);
        // The top of a pathogenic range is only the longest allele reported, unless the disease comes
        // from losing copies.
        let pathogenic =
            range(Class::Pathogenic, self.pathogenic_min, self.pathogenic_max).map(|pathogenic| {
                let is_loss = |max: &usize| normal.is_some_and(|normal| *max < normal.min);
                Range { max: pathogenic.max.filter(is_loss), ..pathogenic }
            });
        let between = range(Class::Intermediate, self.intermediate_min, self.intermediate_max);
        Ranges::new([normal, between, pathogenic].into_iter().flatten())
    }
}
