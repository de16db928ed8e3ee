//! `R` in Browse: running what is stopped or waits, and extending the lanes to the whole record.

use super::{Browse, Lane, Pane};
use crate::tui::session::Session;
use crate::worker::jobs::{AlignJob, ComparedJob, CoverIndexJob, CoverJob, FamiliesJob, MatchJob};
use crate::worker::{InView, Job, Worker};

impl Browse {
    /// Runs the waiting job of the focused pane or the chosen lane, or else all that wait; and tells
    /// whether there was any. Of an indexed record, the rest is read first.
    pub(in crate::tui) fn resume(&mut self, session: &mut Session) -> bool {
        let is_partly_read = session.sequence.len() < session.record_length();
        if self.resume_chosen(&mut session.worker) || session.worker.resume_stopped() > 0 {
            return true;
        }
        if is_partly_read {
            session.read_around(usize::MAX);
            self.is_extending = true;
        }
        is_partly_read || session.worker.resume_all() > 0
    }

    /// Call after the requests: once the record that `R` asked for is read, its lanes run.
    pub(super) fn extend_lanes(&mut self, session: &mut Session) {
        if session.is_travelling() || !std::mem::take(&mut self.is_extending) {
            return;
        }
        let is_read = session.sequence.len() == session.record_length();
        if is_read && !resume_lane(self.lane, &mut session.worker) {
            resume_lane(Lane::Segments, &mut session.worker);
            resume_lane(Lane::Families, &mut session.worker);
        }
    }

    fn resume_chosen(&self, worker: &mut Worker) -> bool {
        match self.focus {
            Pane::Alignment => worker.resume::<ComparedJob>() || worker.resume::<AlignJob>(),
            _ => resume_lane(self.lane, worker),
        }
    }
}

fn resume_lane(lane: Lane, worker: &mut Worker) -> bool {
    match lane {
        Lane::Segments => resume::<CoverJob>(worker) || worker.resume::<CoverIndexJob>(),
        Lane::Families => resume::<FamiliesJob>(worker),
        Lane::Match => resume::<MatchJob>(worker),
        _ => false,
    }
}

fn resume<J: Job>(worker: &mut Worker) -> bool {
    worker.resume::<InView<J>>() || worker.resume::<J>()
}
