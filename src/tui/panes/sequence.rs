//! The Sequence pane: the bases around the cursor, in as many lines as fit.

use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use super::cuts;
use crate::ordering::Order;
use crate::repeats::tandem::Repeat;
use crate::seq::{Alphabet, Span, Strand};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::views::browse::{GUTTER, Pane, Reading, Scene, repeat_label};
use crate::tui::{chart, theme};
use crate::worker::jobs::CollapseJob;

/// How the pane is divided into lines.
pub(in crate::tui) struct Page {
    pub(in crate::tui) width: usize,
    pub(in crate::tui) lines: usize,
    /// The rows above the first line.
    top: usize,
    /// The rows of a line: its ruler, its bases, and what is written under them.
    pitch: usize,
}

impl Page {
    pub(in crate::tui) fn of(scene: Scene) -> Self {
        let (areas, is_collapsed) = (&scene.browse.areas, scene.shown().step > 0);
        let height = areas.size(Pane::Sequence).1;
        let pitch = 3 + usize::from(is_collapsed || scene.browse.reading.is_some());
        let top =
            if is_collapsed { cuts::CAPTION_ROWS.min(height.saturating_sub(pitch)) } else { 0 };
        Self {
            width: areas.columns(Pane::Sequence),
            lines: ((height - top) / pitch).max(1),
            top,
            pitch,
        }
    }

    pub(in crate::tui) fn letters(&self) -> usize {
        self.width * self.lines
    }

    /// The position of the base at a cell of the pane.
    pub(in crate::tui) fn position(&self, scene: Scene, x: usize, y: usize) -> Option<usize> {
        let line = (y.checked_sub(self.top)? / self.pitch).min(self.lines - 1);
        let column = x.checked_sub(GUTTER)?.min(self.width - 1);
        Some(scene.shown().position(scene.browse.scroll.page_start + line * self.width + column))
    }
}

fn title(scene: Scene) -> String {
    let (shown, browse) = (scene.shown(), scene.browse);
    let mut parts = vec![match shown.taken() {
        Some(step) => {
            format!("step {}/{} · period {}", shown.step, shown.steps().len(), step.period)
        }
        None if browse.dial.wanted > 0 => {
            format!(
                "original · collapse: {}",
                chart::absence(scene.session.worker.status::<CollapseJob>())
            )
        }
        None => "original".to_owned(),
    }];
    parts.extend(browse.dial.is_playing().then(|| "playing".to_owned()));
    parts.extend(browse.reading.as_ref().map(|reading| reading.label.clone()));
    parts.extend(browse.selection.map(|selection| {
        let stretch = chart::stretch(selection.span().shifted(scene.sequence().offset));
        let length =
            format!("{} {}", commas(selection.span().len()), scene.sequence().alphabet.unit());
        format!(
            "{} {stretch} ({length})",
            if selection.is_open { "selecting" } else { "selection" }
        )
    }));
    parts.join(" · ")
}

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (page, shown) = (Page::of(scene), scene.shown());
    let mut canvas = canvas.pane("Sequence", &title(scene), scene.browse.focus == Pane::Sequence);
    if scene.sequence().is_empty() {
        canvas.text(1, 0, "This record is empty; r lists the others.", theme::MUTED);
    }
    let [start, end] =
        [0, page.letters()].map(|cell| shown.position(scene.browse.scroll.page_start + cell));
    cuts::caption(scene, Span::new(start, end), &mut canvas.part(1, 0, usize::MAX, page.top));
    for line in 0..page.lines {
        let first = scene.browse.scroll.page_start + line * page.width;
        let indices = first..shown.len().min(first + page.width);
        let positions: Vec<_> = indices.map(|index| shown.position(index)).collect();
        if !positions.is_empty() {
            draw_line(
                scene,
                &positions,
                &mut canvas.part(0, page.top + line * page.pitch, usize::MAX, page.pitch),
            );
        }
    }
}

fn draw_line(scene: Scene, positions: &[usize], canvas: &mut Canvas) {
    let (sequence, shown) = (scene.sequence(), scene.shown());
    let name = if sequence.alphabet == Alphabet::Dna { "bases" } else { "residues" };
    canvas.text(1, 1, name, theme::MUTED);
    let mut bases = canvas.from(GUTTER, 0);
    ruler(&mut bases, positions, sequence.offset, shown.step > 0);
    for (x, &position) in positions.iter().enumerate() {
        let base = sequence.letters[position];
        bases.put(x, 1, base, theme::letter(base, sequence.alphabet));
    }
    if shown.step > 0 {
        cuts::annotate(scene, positions, &mut canvas.from(0, 1));
    } else {
        let span = Span::new(positions[0], positions[0] + positions.len());
        if let Some(reading) = &scene.browse.reading {
            translation(scene, reading, span, &mut canvas.from(0, 2));
        }
        repeats(scene, span, &mut canvas.part(GUTTER, 1, span.len().max(24), usize::MAX));
    }
    highlights(scene, positions, &mut canvas.from(GUTTER, 0));
}

/// Round positions; in a residual, where few of those are left, the position of every 20th base.
fn ruler(canvas: &mut Canvas, positions: &[usize], offset: usize, is_collapsed: bool) {
    if !is_collapsed {
        return chart::ruler(
            canvas,
            0,
            Span::new(0, positions.len()).shifted(offset + positions[0]),
            1,
        );
    }
    for (x, position) in positions.iter().enumerate().step_by(20) {
        let label = format!("▏{}", commas(offset + position + 1));
        if x + label.width() <= canvas.width() {
            canvas.text(x, 0, &label, theme::MUTED);
        }
    }
}

fn translation(scene: Scene, reading: &Reading, span: Span, canvas: &mut Canvas) {
    let name = if reading.frame.strand == Strand::Forward { "protein" } else { "◀ protein" };
    canvas.text(usize::from(reading.frame.strand == Strand::Forward), 0, name, theme::MUTED);
    for (x, position) in span.range().enumerate() {
        if let Some(residue) = reading.frame.residue(&scene.sequence().letters, position) {
            let style = match residue {
                b'Q' => theme::GOOD,
                b'*' => theme::BAD,
                _ => theme::PLAIN,
            };
            canvas.put(GUTTER + x, 0, residue, style);
        }
    }
}

/// Shades the units in the top row, and brackets each repeat in the bottom one.
fn repeats(scene: Scene, line: Span, canvas: &mut Canvas) {
    let Some(repeats) = scene.session.repeats() else { return };
    let under = canvas.height().saturating_sub(1).max(1);
    let mut visible: Vec<_> = repeats.lane.overlapping(line).collect();
    // Where repeats overlap, the one that Statistics describes lies on top.
    visible.order_by_key(|&index| scene.session.repeat().is_some_and(|current| current.0 == index));
    for &index in &visible {
        let repeat = &repeats.list[index];
        for position in repeat.span.intersect(line).range() {
            let (x, style) = (
                position - line.start,
                unit_style(&scene.sequence().letters, repeat, index, position),
            );
            let glyph = match position {
                _ if style == theme::INTERRUPTION => '▲',
                _ if position == repeat.span.start => '╰',
                _ if position + 1 == repeat.span.end => '╯',
                _ => '─',
            };
            canvas.restyle(x, 0, style);
            canvas.put(
                x,
                under,
                glyph,
                if glyph == '▲' { theme::WARNING } else { theme::repeat(index) },
            );
        }
    }
    for &index in visible.iter().rev() {
        let inside = repeats.list[index].span.intersect(line);
        let columns = inside.start - line.start..inside.end - line.start;
        let label = format!(" {} ", label(scene, index, &repeats.list[index]));
        let width = label.width();
        // As near the middle as interruptions allow, or else beside the bracket.
        let mut places: Vec<_> = (columns.start + 1..(columns.end).saturating_sub(width)).collect();
        places.order_by_key(|x| (2 * x + width).abs_diff(columns.start + columns.end));
        let inner = places.into_iter().find(|&x| canvas.holds_only(x..x + width, under, "─"));
        let mut beside =
            [Some(columns.end), columns.start.checked_sub(width)].into_iter().flatten();
        if let Some(x) = inner.or_else(|| beside.find(|&x| canvas.is_blank(x..x + width, under))) {
            canvas.text(x, under, &label, theme::repeat(index).add_modifier(Modifier::BOLD));
        }
    }
}

/// An interrupted tract is spelled out, if that is short.
fn label(scene: Scene, index: usize, repeat: &Repeat) -> String {
    let is_simple = repeat.blocks.len() <= 5 && repeat.period() <= 6;
    let is_interrupted = repeat.copies as usize > repeat.longest_pure;
    let spelled =
        (is_simple && is_interrupted).then(|| repeat.structure(&scene.sequence().letters));
    let label = spelled.filter(|text| text.len() <= 32).unwrap_or_else(|| repeat_label(repeat));
    let is_current = scene.session.repeat().is_some_and(|current| current.0 == index);
    match scene.session.gene().filter(|gene| is_current && gene.strand == Strand::Reverse) {
        Some(_) => label + " = polyQ ◀",
        None => label,
    }
}

/// Units alternate in shade. An impure unit stands out whole if it is short; in a long one, only
/// the bases that differ from the motif do.
fn unit_style(bases: &[u8], repeat: &Repeat, index: usize, position: usize) -> Style {
    let (blocks, period) = (&repeat.blocks, repeat.period());
    let number = blocks.partition_point(|block| block.span.end <= position);
    let Some(block) = blocks.get(number) else { return theme::PLAIN };
    let unit = &bases[block.unit().range()];
    let (copy, place) =
        ((position - block.span.start) / unit.len(), (position - block.span.start) % unit.len());
    let shade =
        theme::unit(index, (block.span.start - repeat.span.start + period / 2) / period + copy);
    let agrees = || match unit.len() == period {
        true => unit[place] == repeat.motif[place],
        false => {
            repeat.motif.starts_with(&unit[..=place]) || repeat.motif.ends_with(&unit[place..])
        }
    };
    match block.pure {
        false if (number == 0 || number + 1 == blocks.len()) && unit.len() < period => {
            theme::PARTIAL
        }
        false if period <= 6 || !agrees() => theme::INTERRUPTION,
        _ => shade,
    }
}

fn highlights(scene: Scene, positions: &[usize], canvas: &mut Canvas) {
    let shown = scene.shown();
    let cursor = shown.position(shown.index(scene.session.cursor));
    let selection = scene.browse.selection.map(|selection| selection.span()).unwrap_or_default();
    let is_open = scene.browse.selection.is_some_and(|selection| selection.is_open);
    for (x, &position) in positions.iter().enumerate() {
        if scene.lit_copies().is_some_and(|copies| copies.lane.at(position).is_some()) {
            canvas.restyle(x, 1, theme::FOUND);
        }
        // A finished selection is marked on the ruler, and leaves the bases their shades.
        if selection.contains(position) {
            (0..=usize::from(is_open)).for_each(|y| canvas.restyle(x, y, theme::SELECTED));
        }
        if position == cursor && canvas.is_live() {
            canvas.restyle(x, 1, theme::CURSOR);
            if canvas.is_blank(x..x + 1, 0) && !selection.contains(position) {
                canvas.put(x, 0, '▼', theme::STRONG);
            }
        }
    }
}
