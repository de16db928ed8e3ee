//! What the Sequence pane adds to a residual: what this step cut, and what the next one will.

use ratatui::text::Line;

use crate::ordering::Order;
use crate::seq::Span;
use crate::text::{commas, counted};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::views::browse::{GUTTER, Scene, Shown};
use crate::tui::{chart, theme};

pub(super) const CAPTION_ROWS: usize = 3;

/// How many copies the unit that ends at a shown base had before this step; 1 if none was cut.
fn copies_before(shown: Shown, index: usize) -> usize {
    let (Some(step), earlier) = (shown.taken(), shown.at_step(shown.step.saturating_sub(1))) else {
        return 1;
    };
    let cut = earlier.before(shown.position(index + 1)) - earlier.before(shown.position(index)) - 1;
    1 + cut / step.period
}

/// The step in words. `view` is the stretch on screen.
pub(super) fn caption(scene: Scene, view: Span, canvas: &mut Canvas) {
    let shown = scene.shown();
    let Some(step) = shown.taken() else { return };
    let noun = scene.sequence().alphabet.noun();
    let unit = if step.period == 1 {
        noun.to_owned()
    } else {
        format!("{}-{noun} unit", commas(step.period))
    };
    let done = Line::from(vec![
        styled(format!("A repeated {unit} keeps one copy: "), theme::PLAIN),
        styled(counted(step.repeats, "repeat"), theme::STRONG),
        styled(" lost ", theme::PLAIN),
        // On a chromosome the numbers leave no room for the noun.
        styled(
            if step.repeats < 10_000 { counted(step.removed, noun) } else { commas(step.removed) },
            theme::STRONG,
        ),
        styled(".", theme::PLAIN),
    ]);
    let next = Line::from(match shown.upcoming() {
        Some(next) => vec![
            styled(
                format!("Next, ] cuts period {}: the first copy ", commas(next.period)),
                theme::PLAIN,
            ),
            styled("══", theme::ACCENT),
            styled(" stays and the others ", theme::PLAIN),
            styled("××", theme::BAD),
            styled(" go.", theme::PLAIN),
        ],
        None => vec![styled(
            "This is the last step. [ goes back, and { shows the original.",
            theme::PLAIN,
        )],
    });
    canvas.line(0, 0, &done);
    canvas.line(0, 1, &next);
    let earlier = shown.at_step(shown.step - 1);
    let is_untouched = earlier.upcoming_cut_from(view.start).is_none_or(|cut| cut >= view.end);
    let idle = if is_untouched { "This step cut nothing in view." } else { "" };
    canvas.text(0, 2, at_cursor(scene).as_deref().unwrap_or(idle), theme::ACCENT);
}

/// The cut that this step made at the cursor or, failing that, when the cursor's base went.
fn at_cursor(scene: Scene) -> Option<String> {
    let (shown, cursor) = (scene.shown(), scene.session.cursor);
    let (period, index) = (shown.taken()?.period, shown.index(cursor));
    let ends = (index..shown.len()).take(period.min(1000));
    let largest = ends.map(|end| (end, copies_before(shown, end))).max_by_key(|cut| cut.1);
    if let Some((end, copies)) = largest.filter(|cut| cut.1 > 1) {
        let unit = (end + 1).saturating_sub(period)..=end;
        let unit: Vec<_> =
            unit.take(13).map(|index| scene.sequence().letters[shown.position(index)]).collect();
        let unit = if period > 12 { format!("{period}-mer") } else { chart::motif(&unit) };
        return Some(format!("At the cursor: {unit} × {} → {unit}", commas(copies)));
    }
    let step = shown.removed_at(cursor).filter(|&step| step <= shown.step)?;
    Some(format!("The cursor's own {} went at step {step}.", scene.sequence().alphabet.noun()))
}

/// Styles the bases in the top row, and fills the two rows under them.
pub(super) fn annotate(scene: Scene, positions: &[usize], canvas: &mut Canvas) {
    let shown = scene.shown();
    canvas.text(1, 1, "was", theme::MUTED);
    was(shown, positions, &mut canvas.from(GUTTER, 1));
    if let Some(next) = shown.upcoming() {
        canvas.text(1, 2, "next", theme::MUTED);
        upcoming(shown, next.period, positions, &mut canvas.from(GUTTER, 0));
    }
}

/// Under each copy that this step kept, how many there were.
fn was(shown: Shown, positions: &[usize], canvas: &mut Canvas) {
    let (first, period) = (shown.index(positions[0]), shown.taken().map_or(1, |step| step.period));
    let ends = (0..positions.len()).map(|x| (x, copies_before(shown, first + x)));
    let mut cuts: Vec<_> = ends.filter(|cut| cut.1 > 1).collect();
    for &(end, _) in &cuts {
        canvas.fill((end + 1).saturating_sub(period)..end + 1, 0, '▴', theme::WARNING);
    }
    // Where counts would collide, the larger is written.
    cuts.order_by_key(|cut| std::cmp::Reverse(cut.1));
    for (end, copies) in cuts {
        let label = if period == 1 && copies < 10 {
            copies.to_string()
        } else {
            format!("▴{}", commas(copies))
        };
        let start = (end + 1).saturating_sub(label.chars().count());
        if canvas.holds_only(start..end + 1, 0, "▴ ") {
            canvas.text(start, 0, &label, theme::WARNING);
        }
    }
}

fn upcoming(shown: Shown, period: usize, positions: &[usize], canvas: &mut Canvas) {
    let is_doomed = |position| shown.removed_at(position) == Some(shown.step + 1);
    let after = shown.index(positions[positions.len() - 1]) + 1;
    // A template is the `period` bases before a cut, which may begin beyond this line.
    let mut to_cut =
        shown.upcoming_cut_from(shown.position(after)).map(|cut| shown.index(cut) - after);
    for (x, &position) in positions.iter().enumerate().rev() {
        to_cut = if is_doomed(position) { Some(0) } else { to_cut.map(|distance| distance + 1) };
        let (style, glyph, mark) = match to_cut {
            Some(0) => (theme::DOOMED, '×', theme::BAD),
            Some(distance) if distance <= period => (theme::TEMPLATE, '═', theme::ACCENT),
            _ => continue,
        };
        canvas.restyle(x, 0, style);
        canvas.put(x, 2, glyph, mark);
    }
}
