//! The Tree view: the neighbour-joining tree, and beside each leaf its row of the distance matrix.

mod branches;
mod draw;

use ratatui::layout::Rect;

use super::Opening;
use crate::compare::distance::{Matrix, Measure, Method, Params};
use crate::tui::action::{Action, Direction, Pointer};
use crate::tui::chart;
use crate::tui::session::Session;
use crate::worker::jobs::{Joined, MatrixJob, TreeJob};
use crate::worker::{Shared, Status};

/// The title and the column numbers.
const ROWS_ABOVE: usize = 2;
/// The scales, the pair under the cursor, and the reference tree.
const ROWS_BELOW: usize = 3;

pub(in crate::tui) struct TreeView {
    body: Rect,
    /// The cursor and the first cell in view, as column and row.
    cursor: [usize; 2],
    first: [usize; 2],
    lists_splits: bool,
    /// Whether distances are computed although a matrix was opened.
    ignores_file: bool,
}

impl Default for TreeView {
    /// The cursor starts on a pair, off the diagonal.
    fn default() -> Self {
        Self {
            body: Rect::ZERO,
            cursor: [0, 1],
            first: [0, 0],
            lists_splits: false,
            ignores_file: false,
        }
    }
}

/// How the width is shared.
struct Columns {
    tree: usize,
    names: usize,
    /// The width of a cell, and how many fit.
    cell: usize,
    cells: usize,
}

pub(in crate::tui) fn joined(session: &Session) -> Option<&Shared<Joined>> {
    session.worker.result::<TreeJob>()
}

impl TreeView {
    pub(in crate::tui) fn matrix<'a>(&self, session: &'a Session) -> Option<&'a Shared<Matrix>> {
        self.opened_matrix(session).or_else(|| session.worker.result::<MatrixJob>())
    }

    fn opened_matrix<'a>(&self, session: &'a Session) -> Option<&'a Shared<Matrix>> {
        session.library.matrix.as_ref().filter(|_| !self.ignores_file)
    }

    /// The matrix's row for a row on screen: in the order of the leaves, once there is a tree.
    fn leaf(session: &Session, row: usize) -> usize {
        joined(session).and_then(|joined| joined.order.get(row).copied()).unwrap_or(row)
    }

    fn rows(&self) -> usize {
        usize::from(self.body.height).saturating_sub(ROWS_ABOVE + ROWS_BELOW).max(1)
    }

    fn columns(&self, matrix: &Matrix) -> Columns {
        let (width, count) = (usize::from(self.body.width), matrix.len());
        let longest = matrix.names().iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let names = longest.min(width / 4) + count.to_string().len() + 3;
        let room = (width - width / 4).saturating_sub(names + 1);
        let cell = (room / count.max(1)).clamp(1, if count < 10 { 5 } else { 3 });
        let cells = (room / cell).min(count).max(1);
        Columns { tree: width.saturating_sub(names + cells * cell + 1).min(70), names, cell, cells }
    }

    pub(in crate::tui) fn settle(&mut self, session: &mut Session, body: Rect) {
        self.body = body;
        let settings = &session.settings;
        let method = settings.distance;
        let params = Params { method, k: settings.matches.k, circular: settings.circular };
        let min_length = settings.segment_length.filter(|_| method == Method::Cover);
        let job = MatrixJob {
            records: session.library.records.clone(),
            alphabet: session.sequence.alphabet,
            measure: Measure { params, min_length },
        };
        let is_computed = self.opened_matrix(session).is_none();
        session.worker.want(Some(job).filter(|_| is_computed && !session.is_loading()));
        let is_whole =
            !is_computed || matches!(session.worker.status::<MatrixJob>(), Some(Status::Done));
        let reference = session.library.reference_tree.clone();
        let matrix = self.matrix(session).cloned();
        session
            .worker
            .want(matrix.clone().filter(|_| is_whole).map(|matrix| TreeJob { matrix, reference }));
        let Some(matrix) = matrix else { return };
        for (axis, room) in [self.columns(&matrix).cells, self.rows()].into_iter().enumerate() {
            self.cursor[axis] = self.cursor[axis].min(matrix.len().saturating_sub(1));
            self.first[axis] =
                chart::scrolled(self.first[axis], self.cursor[axis], room, matrix.len());
        }
    }

    pub(in crate::tui) fn act(&mut self, session: &mut Session, action: Action) -> Option<Opening> {
        let count = self.matrix(session).map_or(0, |matrix| matrix.len());
        match action {
            Action::Across(direction, stride) => {
                self.cursor[0] = direction.step(self.cursor[0], stride.of(10), count)
            }
            Action::Along(direction, stride) => {
                self.cursor[1] = direction.step(self.cursor[1], stride.of(self.rows()), count)
            }
            Action::Edge(direction) => self.cursor = [direction.step(0, count, count); 2],
            Action::Method if session.record.is_none() => {
                session.tell("only a matrix is open; :open FILE adds its sequences")
            }
            Action::Method if self.opened_matrix(session).is_some() => self.ignores_file = true,
            Action::Method => {
                session.settings.distance =
                    Direction::Forward.among(Method::every(), session.settings.distance)
            }
            Action::Swap if session.library.reference_tree.is_none() => {
                session.tell(":open TREE.nwk adds a reference tree")
            }
            Action::Swap => self.lists_splits = !self.lists_splits,
            Action::Open => {
                let matrix = self.matrix(session)?;
                let record = |axis: usize| {
                    session
                        .library
                        .records
                        .position(matrix.names().get(Self::leaf(session, self.cursor[axis]))?)
                };
                match record(1).zip(record(0)) {
                    Some((own, other)) => return Some(Opening::Records(own, other)),
                    None => session
                        .tell("the sequences of this pair are not open; :open FILE adds them"),
                }
            }
            _ => {}
        }
        None
    }

    /// Closes the list of splits, and tells whether it was open.
    pub(in crate::tui) fn close_splits(&mut self) -> bool {
        std::mem::take(&mut self.lists_splits)
    }

    pub(in crate::tui) fn point(&mut self, session: &Session, pointer: Pointer) {
        let (Some(matrix), Some((x, y))) = (self.matrix(session), pointer.within(self.body)) else {
            return;
        };
        let columns = self.columns(matrix);
        if let Some(row) = y.checked_sub(ROWS_ABOVE).filter(|&row| row < self.rows()) {
            let column = x
                .checked_sub(columns.tree + columns.names)
                .map(|x| self.first[0] + x / columns.cell);
            self.cursor = [column.unwrap_or(self.cursor[0]), self.first[1] + row];
        }
    }

    /// The same view, tall enough for every leaf.
    pub(in crate::tui) fn unrolled(&self, leaves: usize) -> (Self, Rect) {
        let height = u16::try_from(leaves + ROWS_ABOVE + ROWS_BELOW).unwrap_or(u16::MAX);
        let body = Rect::new(0, 0, self.body.width, height);
        (Self { body, first: [self.first[0], 0], ..*self }, body)
    }
}
