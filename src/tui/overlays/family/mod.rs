//! The copies of a family under their consensus, with only the differences marked.

mod draw;

use ratatui::layout::Rect;

use super::Reply;
use crate::compare::Op;
use crate::seq::{Span, Strand};
use crate::tui::action::Direction::{self, Backward, Forward};
use crate::tui::chart;
use crate::tui::session::{Destination, Session};
use crate::worker::Rank;
use crate::worker::jobs::{FamilyJob, FamilyPicture};

pub(super) const KEYS: &str =
    "arrows move  d D next, previous difference  Enter goes there  Esc closes";

/// The widest label of a copy, and the room for its count of differences.
const LABEL_WIDTH: usize = 24;
const COUNT_WIDTH: usize = 6;

pub(in crate::tui) struct FamilyView {
    job: FamilyJob,
    /// The copy, and the base of the consensus, under the cursor.
    copy: usize,
    position: usize,
    /// The first copy in view, and the first block of bases.
    top: usize,
    first_block: usize,
    /// Whether the labels need the names of records.
    has_many_records: bool,
    layout: Layout,
}

/// The whole consensus is drawn to scale at the top, and below that base by base, in blocks.
#[derive(Clone, Copy, Default)]
struct Layout {
    label_width: usize,
    /// The bases in a block.
    width: usize,
    /// The copies in view.
    rows: usize,
    blocks: usize,
}

impl FamilyView {
    pub(super) fn new(job: FamilyJob, copy: usize) -> Self {
        let has_many_records = job.copies().windows(2).any(|pair| pair[0].record != pair[1].record);
        let layout = Layout::default();
        Self { job, copy, position: 0, top: 0, first_block: 0, has_many_records, layout }
    }

    fn picture<'a>(&self, session: &'a Session) -> Option<&'a FamilyPicture> {
        session.worker.result::<FamilyJob>().map(|picture| &**picture)
    }

    pub(super) fn settle(&mut self, session: &mut Session, area: Rect) {
        session.worker.want_as(Rank::Front, Some(self.job.clone()));
        session.worker.resume::<FamilyJob>();
        let Some(picture) = self.picture(session) else { return };
        let (count, length) = (self.job.copies().len(), picture.aligned.consensus.len());
        // The frame takes two rows and four columns, and the line on the cursor one row.
        let width = usize::from(area.width).saturating_sub(4);
        let height = usize::from(area.height).saturating_sub(3);
        let rows = count.min((height / 2).saturating_sub(1)).max(1);
        self.top = chart::scrolled(self.top, self.copy, rows, count);
        let labels = (self.top..self.top + rows).map(|copy| self.label(copy).chars().count());
        let label_width =
            labels.fold(draw::block_label(length).len(), usize::max).min(LABEL_WIDTH) + 1;
        let room = width.saturating_sub(label_width).max(1);
        let width = if room < 10 { room } else { room / 10 * 10 };
        let blocks = (height / (rows + 1)).saturating_sub(1).max(1);
        self.layout = Layout { label_width, width, rows, blocks };
        self.first_block = chart::scrolled(
            self.first_block,
            self.position / width,
            blocks,
            length.div_ceil(width),
        );
    }

    pub(super) fn handle(&mut self, key: &str, session: &Session) -> Reply {
        let Some(picture) = self.picture(session).filter(|_| key != "q") else {
            return if key == "q" { Reply::Close } else { Reply::Stay };
        };
        let (count, length) = (self.job.copies().len(), picture.aligned.consensus.len());
        let Layout { width, rows, blocks, .. } = self.layout;
        match key {
            "Left" | "h" => self.position = Backward.step(self.position, 1, length),
            "Right" | "l" => self.position = Forward.step(self.position, 1, length),
            "S-Left" | "H" => self.position = Backward.step(self.position, width * blocks, length),
            "S-Right" | "L" | "Space" => {
                self.position = Forward.step(self.position, width * blocks, length)
            }
            "Home" | "g" => self.position = 0,
            "End" | "G" => self.position = length.saturating_sub(1),
            "Up" | "k" => self.copy = Backward.step(self.copy, 1, count),
            "Down" | "j" => self.copy = Forward.step(self.copy, 1, count),
            "S-Up" | "K" | "PageUp" => self.copy = Backward.step(self.copy, rows, count),
            "S-Down" | "J" | "PageDown" => self.copy = Forward.step(self.copy, rows, count),
            "d" => self.go_to_difference(picture, Forward),
            "D" => self.go_to_difference(picture, Backward),
            "Enter" => {
                let record = self.job.lane.record(&self.job.copies()[self.copy]);
                let span = Span::new(0, 1).shifted(self.position_in_record(picture));
                let index = session.library.records.position(&record.name);
                return index
                    .map_or(Reply::Close, |record| Reply::Go(Destination { record, span }));
            }
            _ => {}
        }
        Reply::Stay
    }

    /// Goes through the differences of the copies in view, column by column.
    fn go_to_difference(&mut self, picture: &FamilyPicture, direction: Direction) {
        let here = (self.position, self.copy);
        let places = (self.top..self.top + self.layout.rows).flat_map(|copy| {
            picture.variants[copy].iter().map(move |variant| (variant.span.start, copy))
        });
        let next = match direction {
            Forward => places.filter(|&place| place > here).min(),
            Backward => places.filter(|&place| place < here).max(),
        };
        (self.position, self.copy) = next.unwrap_or(here);
    }

    /// The base of the whole record that is under the cursor, or the nearest that the copy has.
    fn position_in_record(&self, picture: &FamilyPicture) -> usize {
        let (member, alignment) =
            (&self.job.copies()[self.copy], &picture.aligned.copies[self.copy].alignment);
        let mut runs = alignment.placed_runs().filter(|(run, ..)| run.op.takes_a());
        let in_copy = match runs.find(|&(run, a, _)| self.position < a + run.len) {
            Some((run, _, b)) if run.op == Op::Deletion => b,
            Some((_, a, b)) => b + self.position.saturating_sub(a),
            None => alignment.b.end.saturating_sub(1),
        };
        let in_copy = in_copy.min(member.span.len() - 1);
        self.job.lane.record(member).offset
            + match member.strand {
                Strand::Forward => member.span.start + in_copy,
                Strand::Reverse => member.span.end - 1 - in_copy,
            }
    }
}
