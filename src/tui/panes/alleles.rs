//! The Alignment pane at a genotyped repeat: each sample's alleles under the reference.

use unicode_width::UnicodeWidthStr;

use super::alignment::method_name;
use super::genotypes::{count, signed};
use crate::scan::{Change, Site};
use crate::seq::Alphabet;
use crate::text::counted;
use crate::tui::canvas::Canvas;
use crate::tui::views::browse::{Pane, Scene};
use crate::tui::{chart, theme};
use crate::worker::jobs::{AlleleAlignment, AlleleAlignmentJob, AlleleLine};

const NAME_WIDTH: usize = 8;
/// The columns that are shown before the first difference.
const LEAD_IN: usize = 3;
/// A note on an allele takes at most one column in so many.
const NOTE_SHARE: usize = 3;

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (worker, Some(site)) = (&scene.session.worker, scene.aligned_site()) else { return };
    let rows = canvas.height().saturating_sub(2);
    let alignment = worker.result::<AlleleAlignmentJob>();
    let lines = alignment.map_or(&[][..], |it| &it.lines);
    // The chosen sample is always in view.
    let chosen = lines.iter().rposition(|line| Some(line.sample) == scene.browse.lane.sample());
    let top = chart::scrolled(0, chosen.unwrap_or(0), rows, lines.len());
    let mut title = if scene.shown().step > 0 { "residuals" } else { "alleles" }.to_owned();
    title += &format!(" · {}", method_name(scene.session.settings.method));
    title.extend((lines.len() > rows).then(|| format!(" · {} more (z)", lines.len() - rows)));
    let mut canvas = canvas.pane("Alignment", &title, scene.browse.focus == Pane::Alignment);
    let Some(alignment) = alignment else {
        let text = format!("Aligning: {}", chart::absence(worker.status::<AlleleAlignmentJob>()));
        canvas.text(1, 0, &text, theme::MUTED);
        return;
    };
    let lines = &lines[top..lines.len().min(top + rows)];
    let name = |line: &AlleleLine| scene.session.lane_label(line.sample, NAME_WIDTH);
    let allele = |line: &AlleleLine| &site.genotypes[line.sample][line.allele];
    let widest = |width: &dyn Fn(&AlleleLine) -> usize| lines.iter().map(width).max().unwrap_or(0);
    let name_width = widest(&|line| name(line).width()).max(3);
    let counts = |line: &AlleleLine| {
        let (text, style) = count(site, allele(line));
        (vec![text; line.dosage].join("/"), style)
    };
    let gutter = name_width + widest(&|line| counts(line).0.width()) + 3;
    let note_width = widest(&|line| note(site, line).width() + 1).min(canvas.width() / NOTE_SHARE);
    let width = canvas.width().saturating_sub(gutter + note_width + 1).max(1);
    let cursor =
        alignment.positions.partition_point(|&at| at <= scene.session.cursor).saturating_sub(1);
    let first = first_column(scene, site, alignment, cursor, width);

    canvas.text(1, 0, "ref", theme::MUTED);
    draw_bases(
        &alignment.reference,
        &alignment.reference,
        first,
        &mut canvas.part(gutter, 0, width, 1),
    );
    if let Some(x) = cursor.checked_sub(first).filter(|&x| x < width) {
        canvas.restyle(gutter + x, 0, theme::CURSOR);
    }
    let end = gutter + width.min(alignment.reference.len() - first);
    for (line, y) in lines.iter().zip(1..) {
        if line.allele == 0 || y == 1 {
            let is_chosen = Some(line.sample) == scene.browse.lane.sample();
            let style = if is_chosen { theme::ACCENT } else { theme::MUTED };
            canvas.text(1, y, &name(line), style);
        }
        let (text, style) = counts(line);
        canvas.text_before(gutter - 1, y, &text, style);
        canvas.text(end + 1, y, &note(site, line), style);
        let mut row = canvas.part(gutter, y, width, 1);
        draw_bases(&line.bases, &alignment.reference, first, &mut row);
        if line.bases.is_empty() {
            let why =
                if allele(line).0.is_deleted() { "lacks the locus" } else { "no read spans it" };
            row.text(0, 0, why, theme::MUTED);
        }
    }
}

/// Pages turn with the cursor. On arrival at the repeat, its first gap is shown, or else its first difference.
fn first_column(
    scene: Scene,
    site: &Site,
    alignment: &AlleleAlignment,
    cursor: usize,
    width: usize,
) -> usize {
    let start = scene.session.localise(site.span).start;
    let of_start = alignment.positions.partition_point(|&at| at < start);
    let is_gap = |&column: &usize| {
        alignment.reference[column] == b'-'
            || alignment.lines.iter().any(|line| line.bases.get(column) == Some(&b'-'))
    };
    let difference = (0..alignment.reference.len())
        .find(is_gap)
        .or(alignment.differences().next())
        .unwrap_or(of_start);
    let is_near = difference.saturating_sub(of_start) < width / 3;
    let home = if is_near { difference.min(of_start) } else { difference }.saturating_sub(LEAD_IN);
    let first = match scene.session.cursor {
        at if at <= start.max(scene.session.localise(site.tract).start) => home,
        _ if cursor >= home => home + (cursor - home) / width * width,
        _ => home.saturating_sub((home - cursor).next_multiple_of(width)),
    };
    first.min(alignment.reference.len().saturating_sub(width))
}

/// `+5 × CAG` if that is all the change in length, or else the units or bases that it gains.
fn note(site: &Site, line: &AlleleLine) -> String {
    let Change::Bases(bases) = site.genotypes[line.sample][line.allele].1 else {
        return String::new();
    };
    let motif = line.changes.first().map_or(&[][..], |first| &first.motif);
    let copies: isize =
        line.changes.iter().filter(|it| it.motif == motif).map(|it| it.copies).sum();
    let period = site.locus.motif.len().max(1).cast_signed();
    match bases {
        0 => String::new(),
        _ if copies * motif.len().cast_signed() == bases => {
            format!("{} × {}", signed(copies), chart::motif(motif))
        }
        _ if bases % period == 0 => {
            format!("{}{}", &signed(bases)[..1], counted((bases / period).unsigned_abs(), "unit"))
        }
        _ => format!("{}{}", &signed(bases)[..1], counted(bases.unsigned_abs(), "base")),
    }
}

/// An allele has a dot where it is the reference, so that only its differences stand out.
fn draw_bases(bases: &[u8], reference: &[u8], first: usize, canvas: &mut Canvas) {
    let is_reference = std::ptr::eq(bases, reference);
    for (x, (&base, &above)) in
        bases.iter().zip(reference).skip(first).take(canvas.width()).enumerate()
    {
        let (glyph, style) = match base {
            AlleleLine::ELLIPSIS => ('…', theme::WARNING),
            b'-' if above == b'-' => (if is_reference { '-' } else { ' ' }, theme::MUTED),
            b'-' => ('-', theme::ACCENT),
            _ if is_reference || above == b'-' => (base.into(), theme::letter(base, Alphabet::Dna)),
            _ if base == above => ('·', theme::MUTED),
            _ => (base.into(), theme::INTERRUPTION),
        };
        canvas.put(x, 0, glyph, style);
    }
}
