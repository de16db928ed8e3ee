//! The reads of one locus, grouped under their alleles and painted by motif.
//!
//! A [`Waterfall`] holds all that is shown, on screen or in a figure, and knows nothing of either.

mod bands;
mod extent;
pub(crate) mod fold;
mod labels;
mod methylation;
mod neighbours;
mod paint;
mod palette;
mod people;
mod proteins;
mod provenance;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::genotype::source::{Genotype, LocusExcerpts};
use crate::genotype::{CalledAllele, Excerpt, FlanksSeen, Gene, Kind, Model, Read};
use crate::io::genotype_table::AlleleRow;
use crate::loci::{Counting, Locus, Role};
use crate::ordering::Order;
use crate::seq::Span;
use crate::{Progress, Result};
pub(crate) use bands::Bands;
pub(crate) use extent::Extent;
pub(crate) use labels::Heading;
pub(crate) use methylation::{METHYLATION_GRADES, methylation_grade};
use paint::Painter;
pub(crate) use paint::UnitRun;
pub(crate) use palette::{HUES, Palette, Unit};
pub(crate) use proteins::is_human;

/// A consensus of fewer reads keeps their errors.
const TRUSTED_READS: usize = 3;

pub(crate) struct Sample {
    pub(crate) name: String,
    pub(crate) observed: LocusExcerpts,
    /// Shortest first.
    pub(crate) alleles: Vec<CalledAllele>,
    /// If not, its rows are assembled records, in which every base is believed.
    pub(crate) has_reads: bool,
    /// How many of its rows span the tract with each [`Waterfall::size`].
    pub(crate) histogram: BTreeMap<usize, usize>,
}

impl Sample {
    /// What one of its rows is called.
    pub(crate) fn noun(&self) -> &'static str {
        if self.has_reads { "read" } else { "record" }
    }
}

/// What the rows of a group have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GroupKind {
    /// One of [`Sample::alleles`].
    Allele(Reverse<usize>),
    /// They span the tract, and support no allele.
    NoAllele,
    /// They end inside the tract, and support no allele.
    LowerBounds,
    /// The sample has no rows.
    Absent,
}

pub(crate) struct Group {
    pub(crate) sample: usize,
    pub(crate) kind: GroupKind,
    /// Its allele with its rank among controls and its inheritance, after [`Waterfall::set_people`].
    pub(crate) interpreted: Option<AlleleRow>,
    /// Only where several rows span the allele.
    pub(crate) consensus: Option<Row>,
    /// Those that span the tract come first, and then the longest.
    pub(crate) rows: Vec<Row>,
}

impl Group {
    /// At most `most` of the rows, evenly from the first on, so that the longest is among them.
    pub(crate) fn thinned(&self, most: usize, is_by_haplotype: bool) -> Vec<usize> {
        let (all, kept) = (self.rows.len(), most.min(self.rows.len()));
        let mut rows: Vec<_> = (0..kept).map(|n| n * (all - 1) / (kept - 1).max(1)).collect();
        if is_by_haplotype {
            rows.order_by_key(|&row| self.rows[row].read.excerpt.haplotype.unwrap_or(u8::MAX));
        }
        rows
    }
}

/// A read, a record or a consensus. Its positions are in the bases of its excerpt.
pub(crate) struct Row {
    pub(crate) read: Read,
    /// In order. They tile the tract, and leave gaps only between it and its neighbours.
    pub(crate) unit_runs: Vec<UnitRun>,
    /// Where the repeat that is counted starts. Rows are lined up on it.
    pub(crate) origin: usize,
}

impl Row {
    fn new(read: Read, unit_runs: Vec<UnitRun>) -> Self {
        let mut stretches = read.structure.stretches.iter();
        let first = stretches.find(|stretch| stretch.kind != Kind::Listed(Role::Neighbour));
        let origin = read.excerpt.before + first.map_or(0, |stretch| stretch.span.start);
        Self { read, unit_runs, origin }
    }

    pub(crate) fn tract(&self) -> Span {
        Span::new(0, self.read.excerpt.span.len()).shifted(self.read.excerpt.before)
    }

    /// The tract with its neighbours.
    pub(crate) fn painted(&self) -> Span {
        let ends = self.unit_runs.first().zip(self.unit_runs.last());
        let (own, tract) = (ends.map(|(a, b)| Span::new(a.span.start, b.span.end)), self.tract());
        own.map_or(tract, |own| Span::new(own.start.min(tract.start), own.end.max(tract.end)))
    }

    /// Whether the left and the right flank were found.
    pub(crate) fn flanks(&self) -> [bool; 2] {
        let seen = self.read.excerpt.seen;
        [FlanksSeen::Left, FlanksSeen::Right].map(|side| seen == side || seen == FlanksSeen::Both)
    }

    /// The tract as runs of one unit each, with their copies. Misread units are part of their run.
    pub(crate) fn runs(&self) -> Vec<(usize, usize)> {
        let tract = self.tract();
        let inside = self.unit_runs.iter().filter(|it| it.copies > 0 && tract.covers(it.span));
        let mut runs: Vec<(usize, usize)> = Vec::new();
        for unit_run in inside {
            match runs.last_mut() {
                Some(last) if last.0 == unit_run.unit => last.1 += unit_run.copies,
                _ => runs.push((unit_run.unit, unit_run.copies)),
            }
        }
        runs
    }
}

pub(crate) struct Waterfall {
    /// There is at least one.
    pub(crate) samples: Vec<Sample>,
    /// Sample by sample: the longest allele first, and the rows in no allele last. A child's allele
    /// follows the one that it came from.
    pub(crate) groups: Vec<Group>,
    pub(crate) model: Model,
    pub(crate) palette: Palette,
    pub(crate) bands: Bands,
    /// How many bases are painted left of the origin, and from it on.
    pub(crate) reach: [usize; 2],
    pub(crate) reach_with_flanks: [usize; 2],
    /// How many control alleles have each [`Waterfall::size`].
    pub(crate) controls: BTreeMap<usize, usize>,
    /// Whether each heading says whose its rows are.
    pub(crate) names_samples: bool,
    pub(crate) has_haplotypes: bool,
    pub(crate) has_methylation: bool,
    /// What the user should know of what is not shown.
    pub(crate) remarks: Vec<String>,
}

impl Waterfall {
    /// Of named samples at one locus, or `None` if there are none. Only rows in the alphabet of the
    /// first sample that has any are shown, since DNA and protein have no axis in common.
    pub(crate) fn new(
        genotypes: Vec<(String, Genotype)>,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let leading = genotypes.iter().find(|it| !it.1.reads.is_empty()).or(genotypes.first());
        let Some(model) = leading.map(|it| it.1.model.clone()) else { return Ok(None) };
        let (mut palette, mut samples, mut groups) = (Palette::new(&model), Vec::new(), Vec::new());
        let mut left_out = 0;
        for (name, mut genotype) in genotypes {
            let all = genotype.reads.len();
            genotype.reads.retain(|read| read.excerpt.alphabet == model.alphabet());
            left_out += all - genotype.reads.len();
            if all > 0 && genotype.model.alphabet() != model.alphabet() {
                left_out += genotype.reads.len();
                continue;
            }
            let has_reads = provenance::has_reads(&genotype);
            let Genotype { observed, mut reads, mut alleles, .. } = genotype;
            if model.is_protein {
                let gene = observed.target.catalogued().and_then(Gene::of);
                alleles = proteins::alleles(&mut reads, gene, &model);
            }
            let sample = Sample { name, observed, alleles, has_reads, histogram: BTreeMap::new() };
            let mut painter = Painter::new(&model, &mut palette, has_reads);
            groups.extend(grouped(samples.len(), &sample, reads, &mut painter, progress)?);
            samples.push(sample);
        }
        let rows = || groups.iter().flat_map(|group| group.consensus.iter().chain(&group.rows));
        palette.rank(&model, rows().flat_map(|row| &row.unit_runs));
        let reach = |span_of: fn(&Row) -> Span| {
            let left = rows().map(|row| row.origin - span_of(row).start).max();
            let right = rows().map(|row| span_of(row).end - row.origin).max();
            [left, right].map(Option::unwrap_or_default)
        };
        let mut waterfall = Self {
            reach: reach(Row::painted),
            reach_with_flanks: reach(|row| Span::new(0, row.read.excerpt.bases.len())),
            names_samples: samples.len() > 1,
            has_haplotypes: rows().any(|row| row.read.excerpt.haplotype.is_some()),
            has_methylation: rows().any(|row| !row.read.excerpt.methylation.is_empty()),
            bands: Bands::new(&model, &groups, &palette),
            remarks: labels::remarks(&samples, &groups, &model, left_out),
            controls: BTreeMap::new(),
            samples,
            groups,
            model,
            palette,
        };
        for group in &waterfall.groups {
            let spanning = group
                .rows
                .iter()
                .filter(|row| row.read.excerpt.is_spanning && !waterfall.is_deleted(group));
            for size in Vec::from_iter(spanning.map(|row| waterfall.size(&row.read))) {
                *waterfall.samples[group.sample].histogram.entry(size).or_default() += 1;
            }
        }
        Ok(Some(waterfall))
    }

    /// Every read and record.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Row> {
        self.groups.iter().flat_map(|group| &group.rows)
    }

    pub(crate) fn len(&self) -> usize {
        self.groups.iter().map(|group| group.rows.len()).sum()
    }

    pub(crate) fn locus(&self) -> Option<&Locus> {
        self.samples[0].observed.target.catalogued()
    }

    /// Whether the ranges of the locus bear on any row: they hold only for human proteins.
    pub(crate) fn has_ranges(&self) -> bool {
        !self.model.is_protein || !self.bands.starts.is_empty()
    }

    pub(crate) fn allele(&self, group: &Group) -> Option<&CalledAllele> {
        let GroupKind::Allele(Reverse(index)) = group.kind else { return None };
        self.samples[group.sample].alleles.get(index)
    }

    /// The number beside a row: its copies or, where those count only an inserted motif, its length.
    /// That of a protein is its whole tract.
    pub(crate) fn size(&self, read: &Read) -> usize {
        match self.model.rules.counting {
            _ if self.model.is_protein => read.count.units,
            Counting::Inserted => read.count.size,
            _ => read.count.copies,
        }
    }

    /// How far from the origin a row of this [`Self::size`] ends.
    pub(crate) fn end_of(&self, size: usize) -> usize {
        match self.model.rules.counting {
            Counting::Inserted => size * self.model.period(),
            _ => self.bands.end_of(size),
        }
    }
}

fn grouped(
    index: usize,
    sample: &Sample,
    reads: Vec<Read>,
    painter: &mut Painter,
    progress: &Progress,
) -> Result<Vec<Group>> {
    let mut by_kind = BTreeMap::<GroupKind, Vec<Read>>::new();
    for allele in 0..sample.alleles.len() {
        by_kind.insert(GroupKind::Allele(Reverse(allele)), Vec::new());
    }
    for read in reads {
        let kind = match read.allele {
            Some(allele) => GroupKind::Allele(Reverse(allele)),
            None if read.excerpt.is_spanning => GroupKind::NoAllele,
            None => GroupKind::LowerBounds,
        };
        by_kind.entry(kind).or_default().push(read);
    }
    if by_kind.is_empty() {
        by_kind.insert(GroupKind::Absent, Vec::new());
    }
    let spanning = |reads: &[Read]| reads.iter().filter(|read| read.excerpt.is_spanning).count();
    let allele_of = |kind| match kind {
        GroupKind::Allele(Reverse(allele)) => {
            sample.alleles.get(allele).filter(|it| it.is_spanning && !it.is_deleted())
        }
        _ => None,
    };
    for (&kind, reads) in &by_kind {
        if let Some(allele) = allele_of(kind).filter(|_| spanning(reads) >= TRUSTED_READS) {
            painter.believe(&allele.consensus, &allele.structure);
        }
    }
    let (mut groups, is_protein) = (Vec::new(), painter.model.is_protein);
    for (kind, reads) in by_kind {
        let (spanning, mut rows) = (spanning(&reads), Vec::new());
        let is_checked = allele_of(kind).is_some() && spanning >= TRUSTED_READS;
        for read in reads {
            progress.check()?;
            let unit_runs = painter.read(&read, is_checked);
            rows.push(Row::new(read, unit_runs));
        }
        rows.order_by_key(|Row { read, .. }| {
            Reverse((read.excerpt.is_spanning, read.count.size, read.count.copies))
        });
        let consensus = allele_of(kind).filter(|_| spanning > 1 && !is_protein).map(|allele| {
            let read = consensus_of(allele, &rows[..spanning]);
            let unit_runs =
                if is_checked { painter.consensus(&read) } else { painter.read(&read, false) };
            Row::new(read, unit_runs)
        });
        groups.push(Group { sample: index, kind, interpreted: None, consensus, rows });
    }
    Ok(groups)
}

/// An allele as if it were a read, between the flanks that its `rows` have most often.
fn consensus_of(allele: &CalledAllele, rows: &[Row]) -> Read {
    let [left, right] = neighbours::usual_flanks(rows);
    let mut excerpt = Excerpt {
        name: "consensus".to_owned(),
        description: String::new(),
        record: None,
        span: Span::new(0, allele.consensus.len()),
        bases: [left, &allele.consensus, right].concat(),
        before: left.len(),
        haplotype: allele.haplotype,
        phase_set: allele.phase_set,
        methylation: Vec::new(),
        alignment: None,
        ..rows[0].read.excerpt
    };
    excerpt.methylation = methylation::mean_levels(&excerpt, rows);
    let (structure, count) = (allele.structure.clone().into(), allele.count.clone());
    Read { excerpt, structure, count, class: allele.class, allele: rows[0].read.allele }
}
