//! The cells of the table: what each column says of one line.

use ratatui::style::Style;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::{Loci, bar, labels};
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Catalog, Locus};
use crate::text::{as_text, commas, printable};
use crate::tui::canvas::styled;
use crate::tui::{chart, theme};
use crate::worker::jobs::{Concern, LocusOrder, LocusRow};

/// A longer motif is given by its length.
const LONGEST_MOTIF: usize = 6;
pub(super) const WIDEST_NAME: usize = 24;
const WIDEST_SAMPLE_NAME: usize = 12;
const WIDEST_ALLELES: usize = 30;
/// The samples of a cohort that have a finding are named as far as they fit in this.
pub(super) const WIDEST_NAMES: usize = 30;
/// The longest note.
pub(super) const WIDEST_NOTES: usize = 18;
/// A genotype of a lower quality is wrong more than once in a hundred.
const FAIR_QUALITY: u8 = 20;

/// What one line shows.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) row: &'a LocusRow,
    /// `None` if each sample has a column.
    pub(super) sample: Option<usize>,
    pub(super) catalog: &'a Catalog,
}

impl<'a> Entry<'a> {
    fn locus(self) -> Option<&'a Locus> {
        self.row.locus(self.catalog)
    }

    fn outcomes(self) -> &'a [Outcome] {
        self.row.outcomes_of(self.sample)
    }

    /// The allele that stands for a cohort: the worst of its worst sample, and of those the longest.
    fn worst_allele(self) -> Option<&'a AlleleRow> {
        let alleles = self.outcomes().iter().flat_map(Outcome::alleles);
        alleles.max_by_key(|allele| (labels::severity(allele), allele.length))
    }

    /// The motifs and counts that the table gives for an allele. A mixed allele gets only the count
    /// that decides its class, if that is not normal or the line stands for a cohort.
    fn counts(self, view: &Loci, allele: &'a AlleleRow) -> Vec<(&'a [u8], usize)> {
        let mut parts = self.row.describe(allele, self.catalog).parts();
        if let Some(counted) = labels::pathogenic_insertion(self.locus(), allele) {
            parts = vec![counted];
        } else if view.sums_up() {
            parts.truncate(1);
        }
        parts
    }

    /// The motif of its first allele, which those without one of their own are counted in.
    fn first_motif(self, view: &Loci) -> Option<&'a [u8]> {
        let first = match view.sums_up() {
            true => self.worst_allele()?,
            false => self.outcomes().iter().flat_map(Outcome::alleles).next()?,
        };
        Some(self.counts(view, first).first()?.0).filter(|it| !it.is_empty())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Name,
    Motif,
    Sample(usize),
    /// The alleles of the line's one sample.
    Alleles,
    Finding,
    /// Who in a cohort has a finding.
    Names,
    Bar,
    Quality,
    Controls,
    Notes,
    Reads,
    Disease,
    Place,
}

impl Column {
    pub(super) fn heading(self, view: &Loci, catalog: &Catalog) -> Line<'static> {
        let has_ranges = |entry: Entry| entry.locus().is_some_and(bar::has_ranges);
        let (text, order) = match self {
            Self::Name if view.roster.is_some() => ("sample", Some(LocusOrder::Name)),
            Self::Name => ("locus", Some(LocusOrder::Name)),
            Self::Motif => ("", None),
            Self::Sample(sample) if view.samples().len() > 1 => {
                let name = chart::shortened(&view.samples()[sample].name, WIDEST_SAMPLE_NAME);
                let style = if sample == view.sample { theme::STRONG } else { theme::MUTED };
                return text_line(&name, style);
            }
            Self::Alleles if view.sums_up() => ("worst", Some(LocusOrder::Longest)),
            Self::Sample(_) | Self::Alleles => ("alleles", Some(LocusOrder::Longest)),
            Self::Finding => ("finding", Some(LocusOrder::Worst)),
            Self::Names => ("in", None),
            Self::Bar if view.sums_up() => ("all alleles", None),
            Self::Bar if view.visible(catalog).any(has_ranges) => ("ranges", None),
            Self::Bar => return text_line("reference", theme::MUTED).centered(),
            Self::Quality => ("GQ", None),
            Self::Controls => ("controls", None),
            Self::Notes => ("notes", None),
            Self::Reads => ("reads", Some(LocusOrder::FewestReads)),
            Self::Disease => ("disease", None),
            Self::Place => ("place", Some(LocusOrder::Place)),
        };
        match order == Some(view.order()) {
            true => text_line(&format!("{text}▾"), theme::ACCENT),
            false => text_line(text, theme::MUTED),
        }
    }

    pub(super) fn cell(self, view: &Loci, entry: Entry, width: usize) -> Line<'static> {
        let (row, locus, rank) = (entry.row, entry.locus(), entry.row.rank_of(entry.sample));
        let is_absent = rank.concern <= Concern::NoReads;
        let all = || entry.outcomes().iter().flat_map(Outcome::alleles);
        match self {
            Self::Name => {
                let sample = entry.sample.filter(|_| view.roster.is_some());
                let name = sample.map_or(&row.name, |sample| &view.samples()[sample].name);
                text_line(
                    &chart::shortened(name, width),
                    if is_absent { theme::MUTED } else { theme::STRONG },
                )
            }
            Self::Motif => entry.first_motif(view).map_or_else(Line::default, |motif| {
                text_line(&format!("{} ×", motif_text(motif)), theme::PLAIN).right_aligned()
            }),
            Self::Sample(sample) => alleles(view, entry, &row.outcomes[sample]),
            Self::Alleles => alleles(view, entry, &entry.outcomes()[0]),
            Self::Finding if is_absent || rank.concern == Concern::Unclassed => Line::default(),
            Self::Finding => text_line(rank.concern.name(), labels::style(rank.concern)),
            Self::Names => names(view, row, width),
            Self::Bar if view.sums_up() => bar::distribution(row, locus, width),
            Self::Bar => bar::line(row, entry.outcomes(), locus, width),
            Self::Quality => {
                all().filter_map(|it| it.quality).min().map_or_else(Line::default, |quality| {
                    let style = if quality < FAIR_QUALITY {
                        theme::PLAIN.fg(theme::ORANGE)
                    } else {
                        theme::PLAIN
                    };
                    text_line(&format!("{quality:2}"), style)
                })
            }
            Self::Controls => {
                let rarest = all().filter(|it| it.controls.is_some()).min_by_key(|it| it.controls);
                text_line(
                    &rarest.and_then(|it| it.controls_text()).unwrap_or_default(),
                    theme::PLAIN,
                )
            }
            Self::Notes => {
                text_line(&labels::notes(entry.outcomes()), theme::PLAIN.fg(theme::ORANGE))
            }
            Self::Reads if all().all(|allele| allele.reads.is_none()) => Line::default(),
            Self::Reads => text_line(&commas(rank.reads), theme::PLAIN).right_aligned(),
            Self::Disease => text_line(locus.map_or("", |it| &it.disease), theme::MUTED),
            Self::Place => text_line(&place(row), theme::MUTED),
        }
    }

    pub(super) fn widest(self) -> usize {
        match self {
            Self::Sample(_) | Self::Alleles | Self::Place => WIDEST_ALLELES,
            Self::Names => WIDEST_NAMES,
            Self::Notes => 2 * WIDEST_NOTES,
            Self::Bar => 0,
            _ => WIDEST_NAME,
        }
    }
}

impl Loci {
    /// Whether a line stands for a whole cohort.
    pub(super) fn sums_up(&self) -> bool {
        self.is_cohort() && self.roster.is_none()
    }

    pub(super) fn order(&self) -> LocusOrder {
        self.roster.as_ref().map_or(self.order, |roster| roster.order)
    }
}

/// `control25 control43 +2`: who has a finding; or else who has the longest allele.
fn names(view: &Loci, row: &LocusRow, width: usize) -> Line<'static> {
    let (mut line, width) = (Line::default(), width.min(WIDEST_NAMES));
    let more = |shown: usize| match row.worst.len() - shown {
        0 => String::new(),
        more => format!(" +{}", commas(more)),
    };
    let mut shown = 0;
    for &sample in row.worst.iter().filter(|_| row.rank.concern > Concern::NoReads) {
        let (name, room) =
            (&view.samples()[sample].name, width.saturating_sub(more(shown + 1).len()));
        let name = if shown == 0 { chart::shortened(name, room) } else { format!(" {name}") };
        let concern = Concern::of(&row.outcomes[sample]);
        // A milder finding is only counted, so that nobody is taken to have the worst.
        if shown > 0 && (line.width() + name.width() > room || concern < row.rank.concern) {
            break;
        }
        line.push_span(styled(
            printable(&name),
            if concern.is_finding() { theme::PLAIN } else { theme::MUTED },
        ));
        shown += 1;
    }
    line.extend((shown > 0).then(|| styled(more(shown), theme::MUTED)));
    line
}

fn text_line(text: &str, style: Style) -> Line<'static> {
    Line::from(styled(printable(text), style))
}

pub(super) fn place(row: &LocusRow) -> String {
    row.region.as_ref().map_or(String::new(), |region| match region.span {
        Some(span) => format!("{}:{}", region.name, chart::stretch(span)),
        None => region.name.clone(),
    })
}

fn motif_text(motif: &[u8]) -> String {
    match motif.len() {
        ..=LONGEST_MOTIF => printable(&as_text(motif)).into_owned(),
        length => format!("{length}-mer"),
    }
}

/// `17/24`, or `12/AAGGG×800!`. An allele has `!` if it makes a finding, else `*` for a note.
fn alleles(view: &Loci, entry: Entry, outcome: &Outcome) -> Line<'static> {
    let mut line = text_line(labels::absence(outcome), labels::style(Concern::of(outcome)));
    let mut implied = entry.first_motif(view);
    let copies = outcome.alleles().iter().flat_map(|it| vec![it; it.chromosomes()]);
    let copies: Vec<_> =
        if view.sums_up() { Vec::from_iter(entry.worst_allele()) } else { copies.collect() };
    for (index, allele) in copies.into_iter().enumerate() {
        let bound = entry.row.describe(allele, entry.catalog).bound;
        let mut parts = Vec::new();
        for (motif, count) in entry.counts(view, allele) {
            let count = labels::count(allele, count, bound);
            let is_implied = implied.replace(motif) == Some(motif) || motif.is_empty();
            parts.push(if is_implied { count } else { format!("{}×{count}", motif_text(motif)) });
        }
        let text = if allele.has_note("deletion") { "del".to_owned() } else { parts.join("+") };
        line.extend((index > 0).then(|| styled("/", theme::PLAIN)));
        line.push_span(match allele.notes.is_empty() {
            _ if labels::is_marked(allele) => styled(text + "!", labels::allele_style(allele)),
            false => styled(text + "*", theme::PLAIN),
            true => styled(text, theme::PLAIN),
        });
    }
    line
}
