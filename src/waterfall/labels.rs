//! What is written beside a waterfall.

use super::palette::name;
use super::{Group, GroupKind, Palette, Row, Sample, Waterfall};
use crate::cohort::CHANGE_NOTES;
use crate::genotype::{CalledAllele, Kind, Model, Note, SeparatedBy};
use crate::loci::{Class, Counting, Description, Role};
use crate::text::{commas, counted};

/// The line above a group, the most telling part first.
#[derive(Default)]
pub(crate) struct Heading {
    /// `CAG × 24`, or why the rows are in no allele.
    pub(crate) lead: String,
    pub(crate) class: Option<Class>,
    /// The estimate and the notes.
    pub(crate) warnings: Vec<String>,
    pub(crate) facts: Vec<String>,
}

impl Waterfall {
    /// The locus, or else the motif.
    pub(crate) fn name(&self) -> String {
        let target = &self.samples[0].observed.target;
        match self.locus() {
            Some(locus) => locus.name.clone(),
            None => name(target.name().as_bytes(), &[]),
        }
    }

    /// `23 reads`, `95 records`, or both.
    pub(crate) fn census(&self) -> String {
        let part = |has_reads: bool, noun| {
            let groups =
                self.groups.iter().filter(|it| self.samples[it.sample].has_reads == has_reads);
            let rows: usize = groups.map(|group| group.rows.len()).sum();
            (rows > 0).then(|| counted(rows, noun))
        };
        let parts: Vec<_> = part(true, "read").into_iter().chain(part(false, "record")).collect();
        if parts.is_empty() { "no reads".to_owned() } else { parts.join(", ") }
    }

    /// What the axis counts.
    pub(crate) fn usual_unit(&self) -> String {
        name(&self.palette.units[Palette::USUAL].bases, &[])
    }

    /// The disease, its inheritance and the evidence for it, as far as they are known.
    pub(crate) fn standing(&self) -> String {
        let locus = self.locus().filter(|_| self.has_ranges());
        let parts = locus.into_iter().flat_map(|it| [it.disease.clone(), it.standing()]);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
    }

    /// The source of the ranges in ever fewer words, or nothing if there are none.
    pub(crate) fn credits(&self) -> Vec<String> {
        let locus = self.locus().filter(|it| self.model.rules.is_disease && !it.source.is_empty());
        let Some(locus) = locus.filter(|_| self.has_ranges()) else { return Vec::new() };
        let (source, caveat) = (&locus.source, "For research, not for diagnosis.");
        if locus.rules.ranges.is_empty() {
            return vec![format!("Length does not tell the class ({source}). {caveat}")];
        }
        let short = source.rsplit(", ").next().unwrap_or(source);
        let counted = match &self.model.rules.counting {
            Counting::Inserted => ", by copies of a pathogenic motif".to_owned(),
            Counting::Before(closing) if self.model.is_protein => {
                format!(", by the polyQ less {}", closing.len())
            }
            _ => String::new(),
        };
        vec![
            format!("In humans{counted}: {} ({source}). {caveat}", locus.all_ranges()),
            format!("Human ranges: {short}. {caveat}"),
            format!("{short}; not for diagnosis"),
        ]
    }

    /// For a group of which `shown` rows are drawn.
    pub(crate) fn heading(&self, group: &Group, shown: usize) -> Heading {
        let (sample, allele) = (&self.samples[group.sample], self.allele(group));
        let all = allele.map_or(group.rows.len(), |allele| allele.reads);
        let rows = counted(all, sample.noun());
        let drawn = (0 < shown && shown < all).then(|| format!("{} drawn", commas(shown)));
        let Some(allele) = allele else {
            let longest = group.rows.iter().map(|row| self.size(&row.read)).max();
            let longest = commas(longest.unwrap_or(0));
            let (lead, extent) = match group.kind {
                GroupKind::NoAllele => (format!("{rows} in no allele"), format!("up to {longest}")),
                GroupKind::LowerBounds => {
                    (format!("{rows} not spanning: lower bounds"), format!("up to ≥{longest}"))
                }
                _ => ("no reads".to_owned(), String::new()),
            };
            let facts = (all > 1).then_some(extent).into_iter().chain(drawn).collect();
            return Heading { lead, facts, ..Heading::default() };
        };
        let is_inserted = self.model.rules.counting == Counting::Inserted;
        let has_spread = allele.is_spanning
            && !allele.is_deleted()
            && allele.low < allele.high
            && (!is_inserted || allele.count.copies > 0);
        let interpreted = group.interpreted.as_ref();
        let changes = interpreted
            .iter()
            .flat_map(|it| it.notes.split(','))
            .filter(|it| CHANGE_NOTES.contains(it));
        let facts = [
            dosage(allele),
            interpreted.and_then(|it| it.inheritance()),
            Some(drawn.map_or(rows.clone(), |drawn| format!("{rows}, {drawn}"))),
            allele.quality.filter(|_| sample.has_reads).map(|quality| format!("quality {quality}")),
            has_spread.then(|| format!("90% in {}-{}", commas(allele.low), commas(allele.high))),
            allele.separated_by.filter(|_| sample.has_reads).map(separated_by),
            allele.expansion_index.map(|index| format!("expansion index {index:.2}")),
            allele.haplotype.map(|haplotype| format!("HP {haplotype}")),
            allele.methylation.map(|level| format!("5mC {:.0}%", 100.0 * level)),
            (is_inserted && allele.is_spanning && allele.count.copies == 0 && !allele.is_deleted())
                .then(|| "no pathogenic motif".to_owned()),
            (allele.is_spanning && !self.model.is_protein && !allele.is_deleted())
                .then(|| format!("{} bp", commas(allele.consensus.len()))),
            interpreted.and_then(|it| Some(format!("controls {}", it.controls_text()?))),
        ];
        // These say nothing of an assembled record.
        let idle = [Note::LowDepth, Note::OneStrand, Note::LowQuality].map(|note| note.to_string());
        Heading {
            lead: self.model.headline(allele),
            class: allele.class,
            warnings: allele
                .warnings()
                .filter(|it| sample.has_reads || !idle.contains(it))
                .filter(|it| *it != Note::Deletion.to_string())
                .chain(changes.map(str::to_owned))
                .collect(),
            facts: facts.into_iter().flatten().collect(),
        }
    }

    /// What is written before a row.
    pub(crate) fn count(&self, group: &Group, row: &Row) -> String {
        match row.read.excerpt.is_spanning {
            _ if self.is_deleted(group) => "del".to_owned(),
            true => commas(self.size(&row.read)),
            false => format!("≥{}", commas(self.size(&row.read))),
        }
    }

    /// The repeats beside the tract of a row, as in `CCG × 7`.
    pub(crate) fn neighbours(&self, row: &Row) -> Vec<String> {
        let beside = row.unit_runs.iter().filter(|unit_run| !row.tract().covers(unit_run.span));
        beside.map(|it| format!("{} × {}", self.palette.units[it.unit].name, it.copies)).collect()
    }

    /// What a legend says of a unit.
    pub(crate) fn meaning(&self, unit: usize) -> String {
        let is_inserted = self.model.rules.counting == Counting::Inserted;
        let unit = &self.palette.units[unit];
        let role = match unit.kind {
            Kind::Listed(Role::Pathogenic) if is_inserted => " (pathogenic)",
            Kind::Listed(Role::Benign) => " (benign)",
            Kind::Listed(Role::Neighbour) => " (neighbour)",
            _ => "",
        };
        format!("{}{role}", unit.name)
    }
}

impl Model {
    /// `CAG × 24`. Where only an inserted motif is counted, what is there: `AAAAG × 115`.
    pub(crate) fn headline(&self, allele: &CalledAllele) -> String {
        if allele.is_deleted() {
            return "locus deleted".to_owned();
        }
        let description = Description {
            motif: &self.motif,
            rules: &self.rules,
            copies: if self.is_protein { allele.count.units } else { allele.count.copies },
            makeup: &allele.makeup,
            bound: if allele.is_spanning { "" } else { "≥" },
        };
        description.text()
    }
}

impl CalledAllele {
    /// Its interval, if no read spans it, and its notes.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let extent = self.extent().filter(|_| !self.is_spanning).map(|it| match self.estimate {
            Some(_) => format!("likely {} ({it})", commas(it.likely)),
            None => it.to_string(),
        });
        extent.into_iter().chain(self.notes.iter().map(Note::to_string))
    }
}

fn separated_by(evidence: SeparatedBy) -> String {
    match evidence {
        SeparatedBy::Length => "separated by length".to_owned(),
        SeparatedBy::Sequence => "separated by sequence".to_owned(),
        SeparatedBy::HaplotypeTags => "phased by HP tags".to_owned(),
        SeparatedBy::Snvs(snvs) => format!("phased by {}", counted(snvs, "SNV")),
    }
}

fn dosage(allele: &CalledAllele) -> Option<String> {
    match allele.dosage? {
        0 | 1 => None,
        2 => Some("homozygous".to_owned()),
        more => Some(format!("dosage {more}")),
    }
}

pub(super) fn remarks(
    samples: &[Sample],
    groups: &[Group],
    model: &Model,
    left_out: usize,
) -> Vec<String> {
    let mut remarks: Vec<String> = Vec::new();
    for remark in samples.iter().flat_map(|sample| &sample.observed.remarks) {
        remarks.extend((!remarks.contains(remark)).then(|| remark.clone()));
    }
    let skipped: usize = samples.iter().map(|sample| sample.observed.skipped).sum();
    let sought = |group: &&Group| !samples[group.sample].observed.is_aligned;
    let found: usize = groups.iter().filter(sought).map(|group| group.rows.len()).sum();
    let records = samples.iter().filter(|it| !it.observed.is_aligned).map(|it| it.observed.records);
    let absent = records.sum::<usize>().saturating_sub(found + left_out);
    let other = if model.is_protein { "DNA" } else { "protein" };
    let noun = if samples.iter().all(|sample| sample.has_reads) { "read" } else { "record" };
    let counts = [
        (skipped, format!("{} left out as duplicates or QC failures", counted(skipped, "read"))),
        (left_out, format!("{} left out", counted(left_out, &format!("{other} record")))),
        (absent, format!("{} without the tract", counted(absent, noun))),
    ];
    remarks.extend(counts.into_iter().filter(|count| count.0 > 0).map(|count| count.1));
    remarks
}
