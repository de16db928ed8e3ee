//! The header and the hint line, which every view shares.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::App;
use crate::text::{commas, counted};
use crate::tui::action::ViewKind;
use crate::tui::canvas::{Canvas, wrap};
use crate::tui::session::Notice;
use crate::tui::views::alleles::shown_waterfall;
use crate::tui::{chart, keymap, theme};
use crate::worker::jobs::{LoadJob, ReadsJob};

/// These hints stay however narrow the screen is: `:`, `?` and `q`.
const LASTING_HINTS: usize = 3;

impl App {
    /// The columns and text of each view's tab. A narrow screen names only the current view.
    pub(super) fn tabs(&self) -> Vec<(ViewKind, Range<usize>, String)> {
        let mut end = usize::from(self.screen.width);
        let mut tabs = Vec::new();
        for view in ViewKind::ALL.into_iter().rev() {
            let (number, title) = (view as usize + 1, view.title());
            let text = match view == self.view {
                true if self.screen.width < 100 => format!(" [{number} {title}]"),
                true => format!("[{number} {title}]"),
                false if self.screen.width < 80 => format!(" {number}"),
                false if self.screen.width < 100 => format!(" {number} {title}"),
                false => format!(" {number} {title} "),
            };
            let start = end.saturating_sub(text.len());
            tabs.push((view, start..end, text));
            end = start;
        }
        tabs
    }

    pub(super) fn draw_header(&self, canvas: &mut Canvas) {
        let mut room = canvas.width();
        for (view, columns, text) in self.tabs() {
            canvas.text(
                columns.start,
                0,
                &text,
                if view == self.view { theme::ACCENT } else { theme::MUTED },
            );
            room = columns.start;
        }
        let (session, mut canvas) = (&self.session, canvas.part(0, 0, room, 1));
        let Some((record, position)) = self.place_in_view() else {
            let x = canvas.text(1, 0, "repscope  ", theme::ACCENT);
            let samples = match &self.samples_in_view()[..] {
                all if x + all.iter().map(|it| it.width() + 2).sum::<usize>() <= room => {
                    all.join(", ")
                }
                [] => String::new(),
                [one] => chart::shortened(one, room.saturating_sub(x + 1)),
                all => counted(all.len(), "sample"),
            };
            canvas.text(x, 0, &samples, theme::STRONG);
            return;
        };
        let at = commas((position + 1).min(record.len()));
        let mut place =
            format!("  {at} of {} {}", commas(record.len()), session.sequence.alphabet.unit());
        if 1 + record.name().width().min(6) + place.width() > room {
            place = format!("  {at}");
        }
        let fits = 12 + record.name().width() + place.width() <= room;
        let x = if fits { canvas.text(1, 0, "repscope  ", theme::ACCENT) } else { 1 };
        let name =
            chart::shortened(record.name(), room.saturating_sub(x + place.width() + 1).max(6));
        let x = canvas.text(x, 0, &name, theme::STRONG);
        let x = canvas.text(x, 0, &place, theme::PLAIN);
        if x + 16 < room {
            canvas.part(0, 0, room - 2, 1).text(x + 2, 0, record.description(), theme::MUTED);
        }
    }

    fn samples_in_view(&self) -> Vec<&str> {
        match (self.view, shown_waterfall(&self.session)) {
            (ViewKind::Loci, _) => self.loci.samples().iter().map(|it| &*it.name).collect(),
            (ViewKind::Alleles, Some(waterfall)) => {
                waterfall.samples.iter().map(|it| &*it.name).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A notice, on as many rows as it needs, or else the hints.
    pub(super) fn draw_footer(&self, canvas: &mut Canvas) {
        let (text, style) = match &self.session.notice {
            Some(Notice::Info(text)) => (text, theme::PLAIN),
            Some(Notice::Problem(text)) => (text, theme::BAD),
            None => return self.draw_hints(&mut canvas.from(1, canvas.height() - 1)),
        };
        let rows = wrap(text, canvas.width() - 1).len().clamp(1, 4);
        let mut canvas = canvas.from(0, canvas.height() - rows);
        canvas.clear();
        canvas.paragraph(1, 0, text, style);
    }

    fn draw_hints(&self, canvas: &mut Canvas) {
        let bindings = keymap::bindings(self.view).filter(|binding| !binding.hint.is_empty());
        let mut hints: Vec<_> = bindings.map(|binding| (binding.label, binding.hint)).collect();
        let has_methylation =
            shown_waterfall(&self.session).is_none_or(|waterfall| waterfall.has_methylation);
        hints.retain(|hint| hint.1 != "5mC" || has_methylation);
        if self.view == ViewKind::Browse && self.browse.lane.sample().is_some() {
            hints.splice(..1, [("w/b", "differing repeat"), ("Enter", "reads")]);
        }
        let job = self.session.visible_jobs().next().filter(|_| self.view != ViewKind::Browse);
        let job = job.map(|(_, report)| format!("stops ({})", chart::progress(report)));
        let [escape, enter] =
            if self.view == ViewKind::Loci { self.loci.hints() } else { [None; 2] };
        hints.iter_mut().filter(|it| it.0 == "Enter").for_each(|it| it.1 = enter.unwrap_or(it.1));
        if self.escapes_to_loci() {
            hints.insert(0, ("Esc", "loci"));
        } else if let Some(escape) = escape {
            hints.insert(0, ("Esc", escape));
        } else if self.session.visible_jobs().next().is_some() {
            hints.insert(0, ("Esc", job.as_deref().unwrap_or("stops")));
        }
        let width = |hints: &[(&str, &str)]| {
            hints.iter().map(|(keys, word)| keys.width() + word.width() + 3).sum::<usize>()
        };
        while hints.len() > LASTING_HINTS && width(&hints) > canvas.width() + 2 {
            hints.remove(hints.len() - LASTING_HINTS - 1);
        }
        hints.into_iter().fold(0, |x, (keys, word)| {
            let x = canvas.text(x, 0, keys, theme::STRONG);
            canvas.text(x + 1, 0, word, theme::MUTED) + 2
        });
    }

    /// In the place of a view, while no record is open.
    pub(super) fn draw_welcome(&self, canvas: &mut Canvas) {
        let text = match (self.session.worker.status::<LoadJob>(), &self.loading.awaited_place) {
            (None, _) if let Some(status) = self.session.worker.status::<ReadsJob>() => {
                format!("Fetching the reads: {}", chart::absence(Some(status)))
            }
            (None, _) if self.session.is_travelling() => "Reading…".to_owned(),
            (None, _) => "No sequence is open. :open FILE adds one.".to_owned(),
            (status, Some(place)) => format!(
                "Looking for {place}: {}. With an index (samtools faidx) it opens at once.",
                chart::absence(status)
            ),
            (status, None) => format!("Loading: {}", chart::absence(status)),
        };
        canvas.pane(self.view.title(), "", true).paragraph(1, 1, &text, theme::MUTED);
    }
}
