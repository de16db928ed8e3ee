//! Drawing a family: the whole of each copy to scale, and under that its bases.

use ratatui::style::Style;

use super::{COUNT_WIDTH, FamilyView, LABEL_WIDTH, Layout};
use crate::compare::Op;
use crate::seq::{Alphabet, Span};
use crate::text::{as_text, commas, counted};
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{FamilyJob, FamilyPicture, Variant};

/// So many bases of a gap are spelled out.
const SPELLED: usize = 12;

/// The label of the consensus in a block that starts at `position`, counted from 1.
pub(super) fn block_label(position: usize) -> String {
    format!("consensus {}", commas(position))
}

impl FamilyView {
    /// Where a copy starts, and its strand.
    pub(super) fn label(&self, copy: usize) -> String {
        let member = &self.job.copies()[copy];
        let record = self.job.lane.record(member);
        let place =
            format!("{} {}", commas(record.offset + member.span.start + 1), member.strand.symbol());
        match self.has_many_records {
            true => format!(
                "{}:{place}",
                chart::shortened(&record.name, LABEL_WIDTH.saturating_sub(place.len() + 1))
            ),
            false => format!("at {place}"),
        }
    }

    pub(in crate::tui::overlays) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let (name, count) = (format!("Family F{}", self.job.family + 1), self.job.copies().len());
        let Some(picture) = self.picture(session) else {
            let waiting = chart::absence(session.worker.status::<FamilyJob>());
            canvas.dialog(&name, &counted(count, "copy")).paragraph(0, 0, &waiting, theme::MUTED);
            return;
        };
        let alphabet = self.job.lane.record(&self.job.copies()[0]).alphabet;
        let (Layout { rows, width, blocks, .. }, length) =
            (self.layout, picture.aligned.consensus.len());
        let copies = match rows < count {
            true => format!(
                "copies {}-{} of {}",
                commas(self.top + 1),
                commas(self.top + rows),
                commas(count)
            ),
            false => counted(count, "copy"),
        };
        let detail = format!(
            "{copies} · consensus {} {} · - deleted + inserted 2-9 several",
            commas(length),
            alphabet.unit()
        );
        let mut canvas = canvas.dialog(&name, &detail);
        self.draw_overview(picture, alphabet, &mut canvas);
        let starts = (self.first_block * width..length).step_by(width.max(1)).take(blocks);
        for (block, start) in (1..).zip(starts) {
            let span = Span::new(start, length.min(start + width));
            self.draw_block(picture, alphabet, span, &mut canvas.from(0, block * (rows + 1)));
        }
        let last_row = canvas.height().saturating_sub(1);
        canvas.text(0, last_row, &self.describe_cursor(picture), theme::PLAIN);
    }

    fn draw_overview(&self, picture: &FamilyPicture, alphabet: Alphabet, canvas: &mut Canvas) {
        let (Layout { label_width, .. }, length) = (self.layout, picture.aligned.consensus.len());
        let room = canvas.width().saturating_sub(label_width + COUNT_WIDTH).max(1);
        let scale = length.div_ceil(room).max(1);
        canvas.text(0, 0, "whole", theme::STRONG);
        canvas.text_before(canvas.width(), 0, "diffs", theme::MUTED);
        chart::ruler(&mut canvas.part(label_width, 0, room, 1), 0, Span::new(0, length), scale);
        for (y, copy) in (1..).zip(self.top..self.top + self.layout.rows) {
            self.draw_label(copy, y, canvas);
            for (x, start) in (label_width..).zip((0..length).step_by(scale)) {
                let (glyph, style) =
                    mark(picture, copy, Span::new(start, start + scale), '─', alphabet);
                canvas.put(x, y, glyph, style);
            }
            canvas.text_before(
                canvas.width(),
                y,
                &commas(picture.variants[copy].len()),
                theme::PLAIN,
            );
        }
        canvas.restyle(
            label_width + self.position / scale,
            1 + self.copy - self.top,
            theme::CURSOR,
        );
    }

    fn draw_block(
        &self,
        picture: &FamilyPicture,
        alphabet: Alphabet,
        span: Span,
        canvas: &mut Canvas,
    ) {
        let left = self.layout.label_width;
        canvas.text(0, 0, &block_label(span.start + 1), theme::STRONG);
        canvas.text(left, 0, &as_text(&picture.aligned.consensus[span.range()]), theme::PLAIN);
        for (y, copy) in (1..).zip(self.top..self.top + self.layout.rows) {
            self.draw_label(copy, y, canvas);
            for (x, position) in (left..).zip(span.range()) {
                let (glyph, style) =
                    mark(picture, copy, Span::new(position, position + 1), '·', alphabet);
                let is_cursor = (position, copy) == (self.position, self.copy);
                canvas.put(x, y, glyph, if is_cursor { theme::CURSOR } else { style });
            }
        }
    }

    fn draw_label(&self, copy: usize, y: usize, canvas: &mut Canvas) {
        let style = if copy == self.copy { theme::ACCENT } else { theme::MUTED };
        canvas.text_before(self.layout.label_width.saturating_sub(1), y, &self.label(copy), style);
    }

    fn describe_cursor(&self, picture: &FamilyPicture) -> String {
        let (copy, consensus) = (&picture.aligned.copies[self.copy], &picture.aligned.consensus);
        let spelled = |bases: &[u8]| match bases.len() {
            ..=SPELLED => as_text(bases).into_owned(),
            length => format!("{}… ({})", as_text(&bases[..SPELLED]), commas(length)),
        };
        let describe = |variant: &Variant| {
            let own = || spelled(&copy.sequence[variant.in_copy..][..variant.len]);
            match variant.op {
                Op::Insertion => format!("{} inserted after it", own()),
                Op::Deletion => format!("{} deleted", spelled(&consensus[variant.span.range()])),
                _ => format!("{} → {}", spelled(&consensus[variant.span.range()]), own()),
            }
        };
        let here = Span::new(self.position, self.position + 1);
        let changes: Vec<_> = variants_in(picture, self.copy, here).iter().map(describe).collect();
        let what = match changes.is_empty() {
            true if copy.alignment.a.contains(self.position) => "as the consensus".to_owned(),
            true => "not in this copy".to_owned(),
            false => changes.join(", "),
        };
        let record = &self.job.lane.record(&self.job.copies()[self.copy]).name;
        let place = commas(self.position_in_record(picture) + 1);
        format!("position {}: {what} · {record}:{place}", commas(self.position + 1))
    }
}

fn variants_in(picture: &FamilyPicture, copy: usize, span: Span) -> &[Variant] {
    let all = &picture.variants[copy];
    let later = &all[all.partition_point(|variant| variant.span.end <= span.start)..];
    &later[..later.partition_point(|variant| variant.span.start < span.end)]
}

/// What stands for `span` of the consensus in a copy: its one difference there, or their number.
fn mark(
    picture: &FamilyPicture,
    copy: usize,
    span: Span,
    same: char,
    alphabet: Alphabet,
) -> (char, Style) {
    let aligned = &picture.aligned.copies[copy];
    match variants_in(picture, copy, span) {
        [] if aligned.alignment.a.overlaps(span) => (same, theme::MUTED),
        [] => (' ', theme::PLAIN),
        [Variant { op: Op::Deletion, .. }] => ('-', theme::INTERRUPTION),
        [Variant { op: Op::Insertion, .. }] => ('+', theme::INTERRUPTION),
        [Variant { in_copy, .. }] => {
            let base = aligned.sequence[*in_copy];
            (base.into(), theme::STRONG.patch(theme::letter(base, alphabet)))
        }
        several => (char::from_digit(several.len() as u32, 10).unwrap_or('#'), theme::BAD),
    }
}
