//! All that one frame of the view is drawn from, and the parts that every mode has.

use unicode_width::UnicodeWidthStr;

use super::geometry::Geometry;
use super::lines::Line;
use super::{Alleles, axis, detail, folded, legend, shown_waterfall, units, waterfall};
use crate::genotype::Note;
use crate::text::{commas, counted};
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::waterfall::{GroupKind, Heading, Row, Sample, Waterfall};
use crate::worker::jobs::{FoldJob, Folds, UnitRows, UnitsJob};
use crate::worker::{Shared, Status};

/// A sample's name is cut to this width.
const SAMPLE_WIDTH: usize = 20;

#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    Waterfall,
    /// At a step of the dial, from 1.
    Folded(&'a Folds, usize),
    Units(&'a UnitRows),
    /// The units or the steps are not there.
    Awaited(Option<&'a Status>),
}

pub(super) struct Scene<'a> {
    pub(super) view: &'a Alleles,
    pub(super) waterfall: &'a Shared<Waterfall>,
    pub(super) mode: Mode<'a>,
    pub(super) geometry: Geometry,
}

impl<'a> Scene<'a> {
    pub(super) fn of(view: &'a Alleles, session: &'a Session) -> Option<Self> {
        let (waterfall, worker) = (shown_waterfall(session)?, &session.worker);
        let mode = match (worker.result::<UnitsJob>(), worker.result::<FoldJob>()) {
            (Some(units), _) if view.shows_units => Mode::Units(units),
            _ if view.shows_units => Mode::Awaited(worker.status::<UnitsJob>()),
            _ if view.dial.wanted == 0 => Mode::Waterfall,
            (_, Some(folds)) => Mode::Folded(folds, view.dial.wanted.min(folds.steps.len())),
            _ => Mode::Awaited(worker.status::<FoldJob>()),
        };
        let geometry = Geometry::of(view, waterfall, matches!(mode, Mode::Waterfall));
        Some(Self { view, waterfall, mode, geometry })
    }

    pub(super) fn is_to_scale(&self) -> bool {
        matches!(self.mode, Mode::Waterfall)
    }

    /// The columns of the widest line, and those that are in view.
    pub(super) fn widths(&self, lines: &[Line]) -> (usize, usize) {
        match self.mode {
            Mode::Waterfall | Mode::Awaited(_) => (self.geometry.width(), self.geometry.columns),
            Mode::Folded(folds, step) => folded::widths(self, folds, step, self.in_view(lines)),
            Mode::Units(rows) => (rows.aligned.columns(), units::room(self, rows)),
        }
    }

    fn in_view<'b>(&self, lines: &'b [Line]) -> &'b [Line] {
        let rest = &lines[self.view.top.min(lines.len())..];
        &rest[..rest.len().min(self.geometry.rows)]
    }

    /// The read or record that the first of `lines` shows, or stands for.
    pub(super) fn first_row(&self, lines: &[Line]) -> Option<&'a Row> {
        let (group, row) = match (*lines.first()?, self.mode) {
            (Line::Row { group, row }, _) => (group, row),
            (Line::Merged { section, index, .. }, Mode::Folded(folds, step)) => {
                folds.sections[section].rows
                    [folds.steps[step - 1].merged[section][index].members[0]]
            }
            (Line::Units { index }, Mode::Units(units)) => {
                units.rows[units.aligned.groups[index].members[0]]
            }
            (
                Line::Heading { group, .. } | Line::Consensus { group } | Line::Interval { group },
                _,
            ) => (group, 0),
            _ => return self.first_row(&lines[1..]),
        };
        self.waterfall.groups[group].rows.get(row)
    }

    pub(super) fn draw(&self, lines: &[Line], canvas: &mut Canvas) {
        let (geometry, waterfall) = (&self.geometry, &**self.waterfall);
        self.title(lines, canvas);
        for (y, sample) in waterfall.samples.iter().take(geometry.calls).enumerate() {
            self.calls(sample, &mut canvas.part(1, 1 + y, usize::MAX, 1));
        }
        let mut scales =
            canvas.part(0, 1 + geometry.calls, usize::MAX, geometry.above - 1 - geometry.calls);
        match self.mode {
            Mode::Waterfall => axis::draw(self, &mut scales),
            Mode::Units(rows) => units::ruler(self, rows, &mut scales),
            _ => {}
        }
        let mut rows = canvas.part(0, geometry.above, usize::MAX, geometry.rows);
        for (y, &line) in self.in_view(lines).iter().enumerate() {
            let is_current = self.view.top + y == self.view.cursor && rows.is_live();
            self.line(line, is_current, &mut rows.part(0, y, usize::MAX, 1));
            if is_current {
                rows.put(0, y, '▸', theme::ACCENT);
            }
        }
        let advice = "Nothing holds this tract. Press a on a repeat in Browse, or use :locus.";
        match self.mode {
            Mode::Awaited(status) => {
                _ = rows.paragraph(1, 1, &chart::absence(status), theme::MUTED)
            }
            _ if waterfall.len() == 0 => {
                _ = rows.paragraph(1, lines.len() + 1, advice, theme::MUTED)
            }
            Mode::Units(_) if lines.is_empty() => {
                rows.paragraph(1, 1, "No read spans the tract, so none is aligned.", theme::MUTED);
            }
            _ => {}
        }
        self.footer(lines, &mut canvas.from(1, geometry.above + geometry.rows));
    }

    fn line(&self, line: Line, is_current: bool, canvas: &mut Canvas) {
        let waterfall = &**self.waterfall;
        match (line, self.mode) {
            (Line::Heading { group, shown }, _) => {
                self.heading(group, &waterfall.heading(&waterfall.groups[group], shown), canvas)
            }
            (Line::Pool { group, section }, Mode::Folded(folds, step)) => {
                let (rows, merged) =
                    (&folds.sections[section].rows, &folds.steps[step - 1].merged[section]);
                let facts = vec![counted(merged.len(), "structure")];
                let heading =
                    Heading { lead: counted(rows.len(), "record"), facts, ..Heading::default() };
                self.heading(group, &heading, canvas)
            }
            (Line::Merged { section, index, .. }, Mode::Folded(folds, step)) => folded::draw(
                self,
                folds,
                section,
                &folds.steps[step - 1].merged[section][index],
                is_current,
                canvas,
            ),
            (Line::Units { index }, Mode::Units(rows)) => {
                units::draw(self, rows, index, is_current, canvas)
            }
            _ => waterfall::draw(self, line, is_current, canvas),
        }
    }

    fn title(&self, lines: &[Line], canvas: &mut Canvas) {
        let (waterfall, view) = (&**self.waterfall, self.view);
        let state = match self.mode {
            Mode::Folded(folds, step) => {
                let playing = if view.dial.is_playing() { " ▶" } else { "" };
                format!(
                    "step {step}/{} · period {}{playing}",
                    folds.steps.len(),
                    folds.steps[step - 1].period
                )
            }
            Mode::Units(rows) => {
                format!(
                    "{} distinct of {}",
                    commas(rows.aligned.groups.len()),
                    commas(rows.rows.len())
                )
            }
            Mode::Waterfall if view.shows_methylation => "methylation".to_owned(),
            _ => waterfall.census(),
        };
        let mut title = format!("{} · {state}", waterfall.name());
        if lines.len() > self.geometry.rows {
            let (first, last) = (view.top + 1, view.top + self.in_view(lines).len());
            title +=
                &format!(" · lines {}-{} of {}", commas(first), commas(last), commas(lines.len()));
        }
        canvas.pane(if view.shows_units { "Units" } else { "Waterfall" }, &title, true);
        // The disease goes first, where there is too little room.
        let (standing, width) = (waterfall.standing(), canvas.width());
        let rest = standing.split_once(" · ").map_or("", |parts| parts.1);
        for text in [&standing, rest, rest.trim_end_matches(" evidence")] {
            let start = width.saturating_sub(text.width() + 3);
            if !text.is_empty() && canvas.holds_only(start.saturating_sub(1)..width, 0, "━─") {
                canvas.text(start, 0, &format!(" {text} "), theme::PLAIN);
                break;
            }
        }
    }

    /// A sample's genotype, on one line.
    fn calls(&self, sample: &Sample, canvas: &mut Canvas) {
        let waterfall = &**self.waterfall;
        let widest =
            waterfall.samples.iter().map(|it| it.name.width()).max().unwrap_or(0).min(SAMPLE_WIDTH);
        canvas.text(0, 0, &chart::shortened(&sample.name, SAMPLE_WIDTH), theme::STRONG);
        let class_of = |class: Option<crate::loci::Class>| class.map_or("", |class| class.name());
        let calls: Vec<_> =
            sample.alleles.iter().map(|it| (waterfall.model.headline(it), it)).collect();
        let needed: usize =
            calls.iter().map(|(lead, it)| lead.width() + class_of(it.class).len() + 4).sum();
        let mut x = widest + 3;
        if calls.is_empty() {
            canvas.text(x, 0, "no allele is called", theme::MUTED);
        } else if x + needed > canvas.width() + 3 && calls.len() > 2 {
            let lengths = sample.alleles.iter().map(|allele| allele.count.units);
            let [least, most] =
                [lengths.clone().min(), lengths.max()].map(|it| commas(it.unwrap_or(0)));
            let span = format!("{} of {least} to {most} units", counted(calls.len(), "allele"));
            x = canvas.text(x, 0, &span, theme::STRONG);
            if let Some(worst) = calls.iter().filter_map(|call| call.1.class).max() {
                x = canvas.text(x, 0, ", at worst ", theme::PLAIN);
                canvas.text(x, 0, worst.name(), theme::class(Some(worst)));
            }
        } else {
            for (index, (lead, allele)) in calls.iter().enumerate() {
                if index > 0 {
                    x = canvas.text(x, 0, " / ", theme::MUTED);
                }
                x = canvas.text(x, 0, lead, theme::STRONG);
                if let Some(class) = allele.class {
                    x = canvas.text(x + 1, 0, class.name(), theme::class(Some(class)));
                }
                if allele.dosage == Some(2) {
                    x = canvas.text(x, 0, ", homozygous", theme::MUTED);
                }
            }
            for warning in
                sample.alleles.iter().flat_map(|it| &it.notes).filter(|it| it.is_alarming())
            {
                x = canvas.text(x + 2, 0, &warning.to_string(), theme::WARNING);
            }
            let quality = sample.alleles.iter().find_map(|it| it.quality);
            if let Some(quality) = quality.filter(|_| sample.has_reads) {
                let is_low = sample.alleles.iter().any(|it| it.notes.contains(&Note::LowQuality));
                let style = if is_low { theme::WARNING } else { theme::MUTED };
                canvas.text(x + 2, 0, &format!("quality {quality}"), style);
            }
        }
    }

    fn heading(&self, group: usize, heading: &Heading, canvas: &mut Canvas) {
        let (waterfall, own) = (&**self.waterfall, &self.waterfall.groups[group]);
        let opens_sample = group == 0 || waterfall.groups[group - 1].sample != own.sample;
        let has_samples = waterfall.names_samples;
        canvas.fill(
            0..usize::MAX,
            0,
            if opens_sample && has_samples { '─' } else { '╌' },
            theme::MUTED,
        );
        let mut x = 1;
        if has_samples {
            let name = chart::shortened(&waterfall.samples[own.sample].name, SAMPLE_WIDTH);
            x = canvas.text(
                x,
                0,
                &format!(" {name} "),
                if opens_sample { theme::ACCENT } else { theme::MUTED },
            );
        }
        let lead_style = match own.kind {
            GroupKind::Allele(_) => theme::STRONG,
            _ => theme::PLAIN,
        };
        x = canvas.text(x, 0, &format!(" {}", heading.lead), lead_style);
        if let Some(class) = heading.class {
            x = canvas.text(x, 0, &format!(" {class}"), theme::class(Some(class)));
        }
        let warnings = heading.warnings.iter().map(|text| (text, theme::WARNING));
        for (text, style) in warnings.chain(heading.facts.iter().map(|text| (text, theme::MUTED))) {
            x = canvas.text(x, 0, " · ", theme::MUTED);
            x = canvas.text(x, 0, text, style);
        }
        canvas.put(x, 0, ' ', theme::PLAIN);
    }

    fn footer(&self, lines: &[Line], canvas: &mut Canvas) {
        let (geometry, waterfall) = (&self.geometry, &**self.waterfall);
        legend::draw(
            self,
            self.in_view(lines),
            &mut canvas.part(0, 0, usize::MAX, geometry.legend),
        );
        if let Some(&line) = lines.get(self.view.cursor).filter(|_| canvas.is_live()) {
            detail::draw(
                self,
                line,
                &mut canvas.part(0, geometry.legend, usize::MAX, geometry.detail),
            );
        }
        let y = geometry.legend + geometry.detail;
        canvas.part(0, y, usize::MAX, geometry.remarks).text(
            0,
            0,
            &waterfall.remarks.join(" · "),
            theme::MUTED,
        );
        let credits = waterfall.credits();
        let credit = credits.iter().find(|text| text.width() <= canvas.width()).or(credits.last());
        credit
            .into_iter()
            .for_each(|text| _ = canvas.text(0, y + geometry.remarks, text, theme::MUTED));
    }
}
