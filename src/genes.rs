//! Where in a gene a repeat lies, and what it codes for.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use bio::data_structures::interval_tree::ArrayBackedIntervalTree;

use crate::io::annotation::{Feature, Label};
use crate::ordering::{Order, commonest};
use crate::repeats::structure::{canonical, primitive_period};
use crate::repeats::tandem::Repeat;
use crate::seq::{
    Alphabet, Sequence, Span, Strand, bare_name, is_same_contig, on_strand, translate_codon,
};

/// Real features nest three deep; the bound ends a cycle of parents.
const DEEPEST: usize = 8;

/// A repeat is said to lie in the first of these that it touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Coding,
    Utr,
    /// Of a transcript that codes for nothing.
    Exon,
    Intron,
    /// Anywhere else in a gene.
    Unknown,
}

#[derive(Clone)]
struct Stretch {
    part: Part,
    gene: Label,
    span: Span,
    strand: Strand,
    /// The bases before the first whole codon.
    phase: Option<usize>,
}

/// The three columns that genes give a repeat. Each may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct InGene {
    pub(crate) gene: Label,
    pub(crate) feature: &'static str,
    pub(crate) residues: String,
}

type Tree = ArrayBackedIntervalTree<usize, Stretch>;

/// The genes of some annotation files.
#[derive(Default)]
pub(crate) struct Genes {
    /// By the bare name of a record.
    records: HashMap<String, Vec<(Label, Tree)>>,
}

fn is_gene(feature: &Feature) -> bool {
    let kind: &str = &feature.kind;
    kind == "gene" || kind.ends_with("_gene") || kind == "pseudogene"
}

/// What a feature is of its transcript. In a feature table, the parts of an RNA are its exons.
fn part_of(feature: &Feature, has_own_parts: bool) -> Option<Part> {
    match &*feature.kind {
        "CDS" | "stop_codon" => Some(Part::Coding),
        "exon" | "pseudogenic_exon" => Some(Part::Exon),
        "intron" => Some(Part::Intron),
        kind if kind.ends_with("UTR") || kind.ends_with("utr") => Some(Part::Utr),
        "precursor_RNA" => None,
        "mRNA" if feature.id.is_some() || has_own_parts => None,
        kind if kind.ends_with("RNA") && !has_own_parts => Some(Part::Exon),
        _ => None,
    }
}

impl Genes {
    pub(crate) fn new<'a>(files: impl IntoIterator<Item = &'a [Feature]>) -> Self {
        let mut genes = Self::default();
        for file in files {
            let mut records = BTreeMap::<&Label, Vec<&Feature>>::new();
            for same in file.chunk_by(|a, b| a.record == b.record) {
                records.entry(&same[0].record).or_default().extend(same);
            }
            for (record, features) in records {
                let stretches = stretches(&features);
                if !stretches.is_empty() {
                    genes
                        .records
                        .entry(bare_name(record).to_owned())
                        .or_default()
                        .push((record.clone(), tree(stretches)));
                }
            }
        }
        genes
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Whether a gene lies on the record.
    pub(crate) fn has_record(&self, name: &str) -> bool {
        self.trees(name).next().is_some()
    }

    fn trees<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Tree> {
        let alike = self.records.get(bare_name(name)).into_iter().flatten();
        alike.filter(move |it| is_same_contig(&it.0, name)).map(|it| &it.1)
    }

    /// Of several transcripts in which it lies alike, the one that holds most of it decides.
    pub(crate) fn describe(&self, sequence: &Sequence, repeat: &Repeat) -> Option<InGene> {
        let span = repeat.span.shifted(sequence.offset);
        let touched = self.trees(&sequence.name).flat_map(|tree| tree.find(span.range()));
        let touched = touched.map(|entry| entry.data());
        let best = touched.min_by_key(|it| {
            (it.part, Reverse(it.span.intersect(span).len()), it.span, &it.gene)
        })?;
        Some(InGene {
            gene: best.gene.clone(),
            feature: ["coding", "UTR", "exon", "intron", ""][best.part as usize],
            residues: best.residues(sequence, repeat).unwrap_or_default(),
        })
    }
}

fn tree(stretches: Vec<Stretch>) -> Tree {
    let mut tree = Tree::new();
    stretches
        .into_iter()
        .filter(|it| !it.span.is_empty())
        .for_each(|it| tree.insert(it.span.range(), it));
    tree.index();
    tree
}

/// The parts of all transcripts of a record, and its genes.
fn stretches(features: &[&Feature]) -> Vec<Stretch> {
    let by_id: HashMap<&str, &Feature> =
        features.iter().filter_map(|it| Some((&**it.id.as_ref()?, *it))).collect();
    let mut transcripts = BTreeMap::<&str, Vec<&Feature>>::new();
    let mut orphans = Vec::new();
    for &feature in features {
        match &feature.parent {
            Some(parents) => {
                parents.split(',').for_each(|it| transcripts.entry(it).or_default().push(feature))
            }
            None => orphans.push(vec![feature]),
        }
    }
    let whole = |feature: &&Feature| Stretch::of(feature, Part::Unknown, &feature.name);
    let mut all: Vec<_> = features.iter().filter(|it| is_gene(it)).map(whole).collect();
    let genes = tree(all.clone());
    let coding = features.iter().filter(|it| it.kind == "CDS").map(whole).collect();
    let coding = tree(coding);
    let groups = transcripts.iter().map(|(id, parts)| (by_id.get(id).copied(), parts));
    for (transcript, members) in groups.chain(orphans.iter().map(|parts| (None, parts))) {
        let has_own_parts =
            |it: &Feature| it.id.as_ref().is_some_and(|id| transcripts.contains_key(&**id));
        let parts = members.iter().filter_map(|&it| Some((it, part_of(it, has_own_parts(it))?)));
        let parts: Vec<_> = parts.collect();
        let Some(&(first, _)) = parts.first() else { continue };
        let hull = parts.iter().fold(first.span, |hull, it| hull.hull(it.0.span));
        let ancestors =
            std::iter::successors(transcript, |it| by_id.get(&**it.parent.as_ref()?).copied());
        // A feature table links nothing, so there the gene is the one that holds the transcript.
        let holders = genes.find(hull.start..hull.end.max(hull.start + 1));
        let holders = holders
            .iter()
            .map(|it| it.data())
            .filter(|it| it.strand == first.strand.unwrap_or_default());
        let holder = holders
            .filter(|it| it.span.covers(hull))
            .min_by_key(|it| (it.gene != first.name, it.span.len()));
        let gene = ancestors.take(DEEPEST).last().map(|it| &it.name).or(holder.map(|it| &it.gene));
        let is_lone_exon = transcript.is_none() && members.len() == 1 && first.kind == "exon";
        let has_cds_nearby = || {
            let around = holder.map_or(hull, |gene| gene.span);
            let near = coding.find(around.start..around.end.max(around.start + 1));
            near.iter().any(|it| {
                it.data().strand == first.strand.unwrap_or_default() || it.data().gene == first.name
            })
        };
        let codes = first.kind == "mRNA"
            || parts.iter().any(|it| it.1 == Part::Coding)
            || is_lone_exon && has_cds_nearby();
        add_transcript(&parts, hull, codes, gene.unwrap_or(&first.name), &mut all);
    }
    all
}

fn add_transcript(
    parts: &[(&Feature, Part)],
    hull: Span,
    codes: bool,
    gene: &Label,
    all: &mut Vec<Stretch>,
) {
    let first = all.len();
    all.extend(parts.iter().map(|&(feature, part)| {
        Stretch::of(feature, if part == Part::Exon && codes { Part::Utr } else { part }, gene)
    }));
    // Some files give no phases, or only zeros. The lengths of the parts then tell them.
    let mut cds: Vec<_> = all[first..].iter_mut().filter(|it| it.phase.is_some()).collect();
    if cds.iter().all(|it| it.phase == Some(0)) {
        cds.order_by_key(|it| {
            if it.strand == Strand::Forward { it.span.start } else { usize::MAX - it.span.start }
        });
        cds.into_iter().fold(0, |before, it| {
            it.phase = Some((3 - before % 3) % 3);
            before + it.span.len()
        });
    }
    if parts.len() > 1 {
        all.push(Stretch {
            span: hull,
            phase: None,
            ..Stretch::of(parts[0].0, Part::Intron, gene)
        });
    }
}

impl Stretch {
    fn of(feature: &Feature, part: Part, gene: &Label) -> Self {
        let (strand, phase) = (feature.strand.unwrap_or_default(), feature.phase.map(usize::from));
        Self { part, gene: gene.clone(), span: feature.span, strand, phase }
    }

    /// The commonest unit among the residues of the repeat's whole codons.
    fn residues(&self, sequence: &Sequence, repeat: &Repeat) -> Option<String> {
        let phase = self.phase.filter(|_| sequence.alphabet == Alphabet::Dna)?;
        let shared = self.span.intersect(repeat.span.shifted(sequence.offset));
        let bases =
            sequence.letters.get(shared.start - sequence.offset..shared.end - sequence.offset)?;
        let bases = on_strand(self.strand, bases);
        let before = match self.strand {
            Strand::Forward => shared.start - self.span.start,
            Strand::Reverse => self.span.end - shared.end,
        };
        let codons = bases.get((phase + 3 - before % 3) % 3..)?.as_chunks().0;
        let residues: Vec<_> = codons.iter().map(|&codon| translate_codon(codon)).collect();
        let period =
            if repeat.period().is_multiple_of(3) { repeat.period() / 3 } else { repeat.period() };
        let (unit, _) = commonest(residues.windows(period.min(residues.len()).max(1)))?;
        String::from_utf8(canonical(&unit[..primitive_period(unit)], Alphabet::Protein)).ok()
    }
}
