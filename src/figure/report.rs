//! One page for a whole `genotype` run: the loci, worst first, each with its waterfall.
//!
//! The page holds no script and refers to nothing outside itself. Whatever the size of the run, it
//! keeps a bounded number of loci and samples, and says what it leaves out.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use super::svg::escape;
use super::waterfall::{self, Style, WARNING, class_color};
use crate::cohort::{CohortLocus, describe};
use crate::io::genotype_table::{AlleleRow, Kept, LocusGenotypes, Outcome};
use crate::loci::{Class, Finding, Locus};
use crate::ordering::Order;
use crate::text::{commas, counted, shortened};
use crate::waterfall::Waterfall;
use crate::{Progress, Result};

const MOST_LOCI: usize = 100;
const MOST_SAMPLES: usize = 8;
/// The reads of a group that are drawn for one sample; several samples share them.
const MOST_ROWS: usize = 60;
/// A list of names or failures ends after this many.
const MOST_LISTED: usize = 100;
const LONGEST_NAME: usize = 60;
const GREY: &str = "#6b6b6b";

const STYLE: &str = "body{font:15px/1.45 Helvetica,Arial,sans-serif;color:#202020;background:#fff;\
max-width:980px;margin:2em auto;padding:0 1em;overflow-wrap:break-word}\
h1{font-size:1.5em;margin-bottom:.2em}h2{font-size:1.2em;margin:0}p{margin:.3em 0}\
section{border-top:1px solid #ccc;margin-top:1.5em;padding-top:1em;break-inside:avoid}\
table{border-collapse:collapse;width:100%;margin-top:1em}\
th,td{text-align:left;vertical-align:top;padding:.25em 1em .25em 0}\
tbody{border-top:1px solid #e2e2e2}.quiet,h2 span{color:#6b6b6b;font-weight:normal}\
a{color:#1a5fb4}svg{max-width:100%;height:auto}";

/// The finding, and whether an allele has a note.
type Concern = (Finding, bool);

/// A locus as its rows of the table, and its section.
struct Entry {
    rows: String,
    section: String,
}

/// Some names, and how many there are in all.
#[derive(Default)]
struct ListedRows {
    first: Vec<String>,
    count: usize,
}

impl ListedRows {
    fn add(&mut self, text: impl FnOnce() -> String) {
        self.count += 1;
        self.first.extend((self.count <= MOST_LISTED).then(text));
    }

    fn text(&self, separator: &str) -> String {
        let more = self.count - self.first.len();
        let more = if more > 0 { format!(" and {} more", commas(more)) } else { String::new() };
        escape(&self.first.join(separator)) + &more
    }
}

pub(crate) struct Report<'a> {
    samples: &'a [String],
    /// The worst first, and then in the order of the run.
    entries: BTreeMap<(Reverse<Concern>, usize), Entry>,
    /// How many loci have each concern, whether they are shown or not.
    concerns: BTreeMap<Concern, usize>,
    called: usize,
    has_classes: bool,
    without_reads: ListedRows,
    failures: ListedRows,
}

/// `None` without a call.
fn concern(outcome: &Outcome) -> Option<Concern> {
    Some((outcome.finding()?, outcome.alleles().iter().any(|allele| !allele.notes.is_empty())))
}

fn finding_color(finding: Finding) -> &'static str {
    match finding {
        Finding::None => class_color(Class::Normal),
        Finding::Unresolved => GREY,
        Finding::Pathogenic => class_color(Class::Pathogenic),
        _ => WARNING,
    }
}

fn name(text: &str) -> String {
    escape(&shortened(text, LONGEST_NAME))
}

fn colored(text: &str, color: &str) -> String {
    format!(r#"<b style="color:{color}">{}</b>"#, escape(text))
}

impl<'a> Report<'a> {
    pub(crate) fn new(samples: &'a [String]) -> Self {
        Self {
            samples,
            entries: BTreeMap::new(),
            concerns: BTreeMap::new(),
            called: 0,
            has_classes: false,
            without_reads: ListedRows::default(),
            failures: ListedRows::default(),
        }
    }

    /// Takes a locus. It is drawn only if it is among the worst so far.
    pub(crate) fn add(&mut self, called: CohortLocus) -> Result<()> {
        let LocusGenotypes { name, outcomes, .. } = &called.genotypes;
        for (outcome, sample) in outcomes.iter().zip(self.samples) {
            if let Outcome::Failed(cause) = outcome {
                self.failures.add(|| format!("{name} in {sample}: {cause}"));
            }
        }
        let Some(worst) = outcomes.iter().filter_map(concern).max() else {
            if !outcomes.iter().any(|outcome| matches!(outcome, Outcome::Failed(_))) {
                self.without_reads.add(|| shortened(name, LONGEST_NAME));
            }
            return Ok(());
        };
        self.called += 1;
        self.has_classes |= outcomes.iter().flat_map(Outcome::alleles).any(|it| it.class.is_some());
        *self.concerns.entry(worst).or_default() += 1;
        let key = (Reverse(worst), self.called);
        if self.entries.len() == MOST_LOCI {
            match self.entries.last_entry().filter(|last| key < *last.key()) {
                Some(last) => drop(last.remove()),
                None => return Ok(()),
            }
        }
        let entry = self.entry(called)?;
        self.entries.insert(key, entry);
        Ok(())
    }

    /// The samples that get a row: all of a few, and of a cohort those with a finding, the worst first.
    fn shown(&self, outcomes: &[Outcome]) -> Vec<usize> {
        let mut samples: Vec<_> = (0..outcomes.len()).collect();
        if samples.len() > MOST_SAMPLES {
            let longest =
                |outcome: &Outcome| outcome.alleles().iter().map(AlleleRow::likely_length).max();
            samples.order_by_key(|&it| Reverse((outcomes[it].finding(), longest(&outcomes[it]))));
            let notable =
                outcomes.iter().filter(|it| it.finding().is_some_and(Finding::is_notable));
            samples.truncate(notable.count().clamp(1, MOST_LISTED));
        }
        samples
    }

    fn entry(&self, CohortLocus { genotypes, locus, calls, .. }: CohortLocus) -> Result<Entry> {
        let (id, shown) = (self.called, self.shown(&genotypes.outcomes));
        let (disease, standing) =
            locus.map(|it| (it.disease.clone(), it.standing())).unwrap_or_default();
        let mut rows = String::new();
        for (nth, &sample) in shown.iter().enumerate() {
            let link = format!(r##"<a href="#locus{id}">{}</a>"##, name(&genotypes.name));
            let (link, disease) =
                if nth == 0 { (link, name(&disease)) } else { Default::default() };
            let whose = match self.samples.len() {
                1 => String::new(),
                _ => format!("<td>{}</td>", name(&self.samples[sample])),
            };
            let _ = writeln!(
                rows,
                r#"<tr><td>{link}</td><td class="quiet">{disease}</td>{whose}{}</tr>"#,
                cells(&genotypes.outcomes[sample], locus, &genotypes.motif)
            );
        }
        let facts =
            [disease, standing, genotypes.region.map(|it| it.to_string()).unwrap_or_default()];
        let facts: Vec<_> =
            facts.iter().filter(|fact| !fact.is_empty()).map(|fact| name(fact)).collect();
        let mut section = format!(
            "<section id=\"locus{id}\"><h2>{} <span>{}</span></h2>\n",
            name(&genotypes.name),
            facts.join(" · ")
        );
        let mut note =
            |text: &str| _ = writeln!(section, r#"<p class="quiet">{}</p>"#, escape(text));
        if shown.len() < self.samples.len() {
            let left_out = commas(self.samples.len() - shown.len());
            note(&format!("Only the worst samples are listed; {left_out} are left out."));
        }
        locus
            .map(Locus::remark)
            .filter(|remark| !remark.is_empty())
            .into_iter()
            .for_each(&mut note);
        let mut calls: Vec<_> = calls.into_iter().map(Some).collect();
        let drawn =
            shown.iter().filter_map(|&sample| Some((sample, calls.get_mut(sample)?.take()?)));
        let calls: Vec<_> = drawn.take(MOST_SAMPLES).collect();
        if calls.iter().any(|(_, call)| call.reads.is_none() && !call.alleles.is_empty()) {
            note("Not all reads are drawn, because the file has no index. Index it to see them.");
        }
        if let Some(locus) = locus.filter(|it| calls.is_empty() && !it.rules.ranges.is_empty()) {
            note(&format!("Ranges: {} ({}).", locus.all_ranges(), locus.source));
        }
        let most_rows = MOST_ROWS / calls.len().max(1);
        let kept = calls.into_iter().filter_map(|(sample, call)| {
            Some((self.samples[sample].clone(), call.into_genotype()?))
        });
        if let Some(mut waterfall) = Waterfall::new(kept.collect(), &Progress::default())? {
            waterfall.names_samples |= self.samples.len() > 1;
            // Of a file of many loci, most records are without any one tract.
            waterfall.remarks.clear();
            waterfall.credits().first().into_iter().for_each(|credit| note(credit));
            let style = Style { most_rows, stands_alone: false, ..Style::default() };
            section += &waterfall::figure(&waterfall, style);
        }
        Ok(Entry { rows, section: section + "</section>\n" })
    }

    pub(crate) fn finish(self) -> String {
        let mut samples = ListedRows::default();
        self.samples.iter().for_each(|sample| samples.add(|| shortened(sample, LONGEST_NAME)));
        let (names, is_few) = (samples.text(", "), samples.count <= MOST_SAMPLES);
        let whose = if is_few { names.clone() } else { counted(samples.count, "sample") };
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>Repeat loci of {whose}</title><style>{STYLE}</style></head><body>\n\
             <h1>Repeat loci of {whose}</h1>\n<p>{}</p>\n",
            self.summary()
        );
        let mut notes = Vec::new();
        notes.extend((!is_few).then(|| format!("Samples: {names}.")));
        if let Some((key, _)) = self.entries.last_key_value().filter(|_| self.called > MOST_LOCI) {
            let bound = match self.has_classes {
                true => format!(", none of them worse than {}", key.0.0.0.label()),
                false => String::new(),
            };
            notes.push(format!(
                "<b>Only {MOST_LOCI} loci are shown</b>, the worst first. The other {} are left out{bound}; \
                 the table of the run has them all.",
                commas(self.called - MOST_LOCI)
            ));
        }
        if self.failures.count > 0 {
            notes.push(format!("{} {}.", colored("Failed:", WARNING), self.failures.text("; ")));
        }
        notes.iter().for_each(|note| _ = writeln!(page, "<p>{note}</p>"));
        if !self.entries.is_empty() {
            let sample = if self.samples.len() > 1 { "<th>Sample</th>" } else { "" };
            let _ = writeln!(
                page,
                "<table><thead><tr><th>Locus</th><th>Disease</th>{sample}<th>Finding</th><th>Alleles</th><th>Quality</th><th>Notes</th></tr></thead>"
            );
            self.entries
                .values()
                .for_each(|entry| _ = writeln!(page, "<tbody>{}</tbody>", entry.rows));
            page += "</table>\n";
        }
        if self.without_reads.count > 0 {
            let (count, names) = (loci(self.without_reads.count), self.without_reads.text(", "));
            let _ = writeln!(
                page,
                r#"<p class="quiet">No reads or flanks were found at {count}: {names}.</p>"#
            );
        }
        page.extend(self.entries.values().map(|entry| entry.section.as_str()));
        let version = env!("CARGO_PKG_VERSION");
        page + &format!(
            "<section class=\"quiet\">Made by repscope {version}. For research, not for diagnosis.</section>\n</body></html>\n"
        )
    }

    /// How many loci are genotyped, and how many of them need a look.
    fn summary(&self) -> String {
        let mut counts = BTreeMap::<Finding, usize>::new();
        self.concerns
            .iter()
            .for_each(|(concern, count)| *counts.entry(concern.0).or_default() += count);
        let notable = counts.iter().rev().filter(|count| *count.0 != Finding::None);
        let parts: Vec<_> = notable
            .map(|(&finding, &count)| {
                colored(&format!("{} {}", commas(count), finding.name()), finding_color(finding))
            })
            .collect();
        let verdict = match parts.is_empty() {
            false => format!(": {}", parts.join(", ")),
            true if self.has_classes => ", and every allele that has a class is normal".to_owned(),
            true => String::new(),
        };
        format!("{} genotyped{verdict}. For research, not for diagnosis.", loci(self.called))
    }
}

fn loci(count: usize) -> String {
    format!("{} {}", commas(count), if count == 1 { "locus" } else { "loci" })
}

/// The finding of one sample, its alleles, its quality and its notes.
fn cells(outcome: &Outcome, locus: Option<&Locus>, motif: &[u8]) -> String {
    if !outcome.is_called() {
        let why = if matches!(outcome, Outcome::Failed(_)) { "failed" } else { "no reads" };
        return format!(r#"<td></td><td class="quiet">{why}</td><td></td><td></td>"#);
    }
    let (mut alleles, mut notes) = (Vec::new(), Vec::new());
    for allele in outcome.alleles() {
        let class =
            allele.class.map_or(String::new(), |class| colored(class.name(), class_color(class)));
        let description = escape(&describe(allele, locus, motif).text());
        let facts = escape(&allele.facts().join(", "));
        alleles.push(format!(r#"{description} {class} <span class="quiet">{facts}</span>"#));
        let own = allele.notes.split_terminator(',').filter(|note| !notes.contains(note));
        notes.extend(own.collect::<Vec<_>>());
    }
    let finding = outcome.finding().unwrap_or(Finding::None);
    let caveat = match finding {
        Finding::Carrier => {
            format!(r#"<br><span class="quiet">{}</span>"#, Finding::CARRIER_CAVEAT)
        }
        _ => String::new(),
    };
    let quality = outcome.alleles()[0].quality.map_or(String::new(), |it| it.to_string());
    format!(
        "<td>{}</td><td>{}{caveat}</td><td>{quality}</td><td>{}</td>",
        colored(finding.name(), finding_color(finding)),
        alleles.join("<br>"),
        colored(&notes.join(", "), WARNING)
    )
}
