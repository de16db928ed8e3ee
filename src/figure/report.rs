//! One page for a whole `genotype` run: the loci, worst first, each with its waterfall.
//!
//! The page holds no script and refers to nothing outside itself. Whatever the size of the run, it
//! keeps a bounded number of loci and samples, and says what it leaves out.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use super::svg::escape;
use super::waterfall::{self, Style, WARNING, class_color};
use crate::genotype::workflow::Call;
use crate::loci::{Class, Locus};
use crate::text::{commas, counted, shortened};
use crate::waterfall::Pile;
use crate::{Progress, Result};

const MOST_LOCI: usize = 100;
const MOST_SAMPLES: usize = 8;
/// The reads of a group that are drawn for one sample; several samples share them.
const MOST_ROWS: usize = 60;
/// A list of names or failures ends after this many.
const MOST_LISTED: usize = 100;
const LONGEST_NAME: usize = 60;

const STYLE: &str = "body{font:15px/1.45 Helvetica,Arial,sans-serif;color:#202020;background:#fff;\
max-width:860px;margin:2em auto;padding:0 1em;overflow-wrap:break-word}\
h1{font-size:1.5em;margin-bottom:.2em}h2{font-size:1.2em;margin:0}p{margin:.3em 0}\
section{border-top:1px solid #ccc;margin-top:1.5em;padding-top:1em;break-inside:avoid}\
table{border-collapse:collapse;width:100%;margin-top:1em}\
th,td{text-align:left;vertical-align:top;padding:.25em 1em .25em 0}\
tbody{border-top:1px solid #e2e2e2}.quiet,h2 span{color:#6b6b6b;font-weight:normal}\
a{color:#1a5fb4}svg{max-width:100%;height:auto}";

/// The worst class, which is at least `uncertain` under an alarming note; and whether there is one.
type Concern = (Class, bool);

/// A locus as its rows of the table, and its section.
struct Entry {
    rows: String,
    section: String,
}

/// Some names, and how many there are in all.
#[derive(Default)]
struct Listed {
    first: Vec<String>,
    count: usize,
}

impl Listed {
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
    without_reads: Listed,
    failures: Listed,
}

fn concern(call: &Call) -> Concern {
    let is_alarming = call.alleles.iter().flat_map(|it| &it.notes).any(|note| note.is_alarming());
    let classes = call.alleles.iter().filter_map(|allele| allele.class);
    let worst = classes.chain(is_alarming.then_some(Class::Uncertain)).max();
    (worst.unwrap_or(Class::Normal), is_alarming)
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
            without_reads: Listed::default(),
            failures: Listed::default(),
        }
    }

    /// Takes a locus with one call for each sample. It is drawn only if it is among the worst so far.
    pub(crate) fn add(&mut self, locus: &Locus, calls: Vec<Call>) -> Result<()> {
        for (call, sample) in calls.iter().zip(self.samples) {
            if let Some(cause) = &call.failure {
                self.failures.add(|| format!("{} in {sample}: {cause}", locus.name));
            }
        }
        let called = calls.iter().filter(|call| !call.alleles.is_empty());
        let Some(worst) = called.map(concern).max() else {
            if calls.iter().all(|call| call.failure.is_none()) {
                self.without_reads.add(|| shortened(&locus.name, LONGEST_NAME));
            }
            return Ok(());
        };
        self.called += 1;
        self.has_classes |=
            calls.iter().flat_map(|call| &call.alleles).any(|it| it.class.is_some());
        *self.concerns.entry(worst).or_default() += 1;
        let key = (Reverse(worst), self.called);
        if self.entries.len() == MOST_LOCI {
            match self.entries.last_entry().filter(|last| key < *last.key()) {
                Some(last) => drop(last.remove()),
                None => return Ok(()),
            }
        }
        let entry = self.entry(locus, calls)?;
        self.entries.insert(key, entry);
        Ok(())
    }

    fn entry(&self, locus: &Locus, calls: Vec<Call>) -> Result<Entry> {
        let id = self.called;
        let mut calls: Vec<_> = calls.into_iter().enumerate().collect();
        calls.sort_by_key(|(_, call)| (call.alleles.is_empty(), Reverse(concern(call))));
        let left_out = calls.len().saturating_sub(MOST_SAMPLES);
        calls.truncate(MOST_SAMPLES);
        calls.sort_by_key(|call| call.0);

        let mut rows = String::new();
        for (nth, (sample, call)) in calls.iter().enumerate() {
            let link = format!(r##"<a href="#locus{id}">{}</a>"##, name(&locus.name));
            let (link, disease) =
                if nth == 0 { (link, name(&locus.disease)) } else { Default::default() };
            let sample = match self.samples.len() {
                1 => String::new(),
                _ => format!("<td>{}</td>", name(&self.samples[*sample])),
            };
            let _ = writeln!(
                rows,
                r#"<tr><td>{link}</td><td class="quiet">{disease}</td>{sample}{}</tr>"#,
                cells(call)
            );
        }
        let region =
            calls.iter().find_map(|call| call.1.position.as_ref()).map(|it| it.region.to_string());
        let facts = [locus.disease.clone(), locus.standing(), region.unwrap_or_default()];
        let facts: Vec<_> =
            facts.iter().filter(|fact| !fact.is_empty()).map(|fact| name(fact)).collect();
        let mut section = format!(
            "<section id=\"locus{id}\"><h2>{} <span>{}</span></h2>\n",
            name(&locus.name),
            facts.join(" · ")
        );
        let mut note =
            |text: &str| _ = writeln!(section, r#"<p class="quiet">{}</p>"#, escape(text));
        if left_out > 0 {
            note(&format!(
                "Only the {MOST_SAMPLES} worst samples are shown; {} are left out.",
                commas(left_out)
            ));
        }
        if calls.iter().any(|(_, call)| call.reads.is_none() && !call.alleles.is_empty()) {
            note(
                "Not all reads are drawn: of a file without an index, those of only so many loci are kept.",
            );
        }
        let most_rows = MOST_ROWS / calls.len();
        let kept = calls.into_iter().filter_map(|(sample, call)| {
            Some((self.samples[sample].clone(), call.into_genotype()?))
        });
        if let Some(mut pile) = Pile::new(kept.collect(), &Progress::default())? {
            pile.names_samples |= self.samples.len() > 1;
            // Of a file of many loci, most records are without any one tract.
            pile.remarks.clear();
            pile.credits().first().into_iter().for_each(|credit| note(credit));
            let style = Style { most_rows, stands_alone: false, ..Style::default() };
            section += &waterfall::figure(&pile, style);
        }
        Ok(Entry { rows, section: section + "</section>\n" })
    }

    pub(crate) fn finish(self) -> String {
        let mut samples = Listed::default();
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
                true => format!(", none of them worse than {}", key.0.0.0),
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
                "<table><thead><tr><th>Locus</th><th>Disease</th>{sample}<th>Alleles</th><th>Notes</th></tr></thead>"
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
                r#"<p class="quiet">Not genotyped, for want of reads or flanks, {count}: {names}.</p>"#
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
        let mut counts = BTreeMap::<Class, usize>::new();
        self.concerns
            .iter()
            .for_each(|(concern, count)| *counts.entry(concern.0).or_default() += count);
        let notable = counts.iter().rev().filter(|count| *count.0 != Class::Normal);
        let parts: Vec<_> = notable
            .map(|(&class, &count)| {
                colored(&format!("{} {class}", commas(count)), class_color(class))
            })
            .collect();
        let verdict = match parts.is_empty() {
            false => format!(": {}", parts.join(", ")),
            true if self.has_classes => {
                ", and no allele that has a class is other than normal".to_owned()
            }
            true => String::new(),
        };
        format!("{} genotyped{verdict}. For research, not for diagnosis.", loci(self.called))
    }
}

fn loci(count: usize) -> String {
    format!("{} {}", commas(count), if count == 1 { "locus" } else { "loci" })
}

/// The alleles of a call, and their notes.
fn cells(call: &Call) -> String {
    let Some(model) = call.model.as_ref().filter(|_| !call.alleles.is_empty()) else {
        let why = if call.failure.is_some() { "failed" } else { "no reads" };
        return format!(r#"<td class="quiet">{why}</td><td></td>"#);
    };
    let (mut alleles, mut notes) = (Vec::new(), Vec::new());
    for allele in &call.alleles {
        let class =
            allele.class.map_or(String::new(), |class| colored(class.name(), class_color(class)));
        let twice =
            if allele.dosage == Some(2) { r#" <span class="quiet">homozygous</span>"# } else { "" };
        alleles.push(format!("{} {class}{twice}", escape(&model.headline(allele))));
        notes.extend(allele.warnings().filter(|note| !notes.contains(note)).collect::<Vec<_>>());
    }
    format!("<td>{}</td><td>{}</td>", alleles.join(" / "), colored(&notes.join(", "), WARNING))
}
