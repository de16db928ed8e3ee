//! Which jobs go first. One that gives way is paused through its progress handle, and keeps its work.

use super::{Job, Status, Worker};

/// A job gives way to those of an earlier rank while they could use every core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// The open view shows nothing without it.
    Front,
    /// It fills a part of Browse.
    Pane,
    /// It works on what is out of sight.
    Behind,
}

impl Worker {
    /// Like [`Worker::want`], at a given rank.
    pub(crate) fn want_as<J: Job>(&mut self, rank: Rank, job: Option<J>) {
        self.want(job);
        self.set_rank::<J>(Some(rank));
    }

    /// The jobs wanted from here to [`Worker::end_view`] are the open view's. Those of a view that
    /// is no longer open fall behind.
    pub(crate) fn begin_view(&mut self) {
        let fronts = self.slots.iter_mut().filter(|slot| slot.rank == Some(Rank::Front));
        fronts.for_each(|slot| slot.rank = Some(Rank::Behind));
        self.is_in_view = true;
    }

    /// Pauses the jobs that must give way, and lets the others go on.
    pub(crate) fn end_view(&mut self) {
        self.is_in_view = false;
        let running = || self.slots.iter().filter(|slot| matches!(slot.status, Status::Running(_)));
        for slot in running() {
            let before = running().filter(|other| other.rank.is_some() && other.rank < slot.rank);
            slot.progress.pause(before.map(|other| other.threads).sum::<usize>() >= self.threads);
        }
    }

    /// A job on one thread, such as reading or writing a file, has no rank unless it is given one.
    pub(super) fn set_usual_rank<J: Job>(&mut self) {
        let usual = J::PARALLEL.then_some(Rank::Behind);
        self.set_rank::<J>(if self.is_in_view { Some(Rank::Front) } else { usual });
    }

    fn set_rank<J: Job>(&mut self, rank: Option<Rank>) {
        self.slots.iter_mut().filter(|slot| slot.is::<J>()).for_each(|slot| slot.rank = rank);
    }
}
