//! Background work for the explorer: requests go in, progress and results come out, over channels.
//!
//! After every event, the explorer states the job of each kind that the screen needs, as a value
//! that holds its inputs, and `Worker::want` compares that with the last one. Large inputs are
//! `Shared`, which compares by identity.
//!
//! - A different request stops the running job through its `Progress`, and replaces one that
//!   waits. A generation number drops the updates of a replaced job.
//! - A job may publish interim results, such as the loci so far. Those rows are shared between
//!   snapshots, and a second job merges only the new ones into the sorted list.
//! - A job with a `warning` waits for `R`. A job that panics becomes a message.
//! - Each job has a rayon pool of its own, at a lower priority. In a shared pool, a long job would
//!   starve the short ones.
//! - Jobs have a `Rank`: what the open view needs, then the panes of Browse, then what is out of
//!   sight. While earlier ranks could use every core, a job is paused, and keeps its work.
//! - `InView` runs a lane's job on the stretch in view. Its result stands in until the whole record
//!   has one.

mod compute;
mod job;
pub(crate) mod jobs;
mod library;
mod rank;
#[cfg(test)]
mod tests;

use std::any::{Any, TypeId};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

pub(crate) use compute::Update;
use compute::{AnyJob, News, Outbox, Request, Task};
use job::Erased;
pub(crate) use job::{Context, InView, Job, Shared};
pub(crate) use library::{Library, Record, Records, SampleFile};
pub(crate) use rank::Rank;

use crate::{Error, Progress, Report, Result};

/// Where the newest job of a kind stands.
#[derive(Debug)]
pub(crate) enum Status {
    /// It would take long, for the reason given, and waits for [`Worker::resume`].
    Held(String),
    Running(Report),
    Stopped,
    Failed(Error),
    Done,
}

/// The newest job of one kind, and what it has given so far.
struct Slot {
    kind: TypeId,
    name: &'static str,
    threads: usize,
    /// With none, it neither gives way nor is given way to.
    rank: Option<Rank>,
    job: Arc<dyn AnyJob>,
    generation: u64,
    progress: Progress,
    started: Instant,
    status: Status,
    result: Option<Erased>,
}

impl Slot {
    fn is<J: Job>(&self) -> bool {
        self.kind == TypeId::of::<J>()
    }
}

/// What an update meant for the screen.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// It came from a job that has been replaced or stopped.
    Stale,
    /// A job advanced; drawing that can wait.
    Progress,
    /// There is something new to show.
    Result,
    Failure(String),
}

pub(crate) struct Worker {
    requests: Sender<Request>,
    updates: (Sender<Update>, Receiver<Update>),
    slots: Vec<Slot>,
    generation: u64,
    threads: usize,
    is_in_view: bool,
}

impl Worker {
    /// Starts the compute thread. Parallel jobs get `threads` threads each.
    pub(crate) fn start(threads: usize) -> Result<Self> {
        let (requests, inbox) = crossbeam_channel::unbounded();
        std::thread::Builder::new()
            .name("compute".to_owned())
            .spawn(move || compute::serve(&inbox))
            .map_err(|error| Error::io("the compute thread", error))?;
        let updates = crossbeam_channel::unbounded();
        Ok(Self { requests, updates, slots: Vec::new(), generation: 0, threads, is_in_view: false })
    }

    pub(crate) fn updates(&self) -> Receiver<Update> {
        self.updates.1.clone()
    }

    /// States which job of this kind is needed now, if any. A different one is stopped and its
    /// result dropped; the same one is left alone.
    pub(crate) fn want<J: Job>(&mut self, job: Option<J>) {
        if self.job::<J>() != job.as_ref() {
            self.replace(job);
        }
        self.set_usual_rank::<J>();
    }

    fn replace<J: Job>(&mut self, job: Option<J>) {
        if let Some(old) = self.remove::<J>() {
            let _ = self.requests.send(Request::Discard(Box::new(old)));
        }
        let Some(job) = job else { return };
        let warning = job.warning();
        let is_held = warning.is_some();
        self.slots.push(Slot {
            kind: TypeId::of::<J>(),
            name: J::NAME,
            threads: if J::PARALLEL { self.threads } else { 1 },
            rank: None,
            job: Arc::new(job),
            generation: 0,
            progress: Progress::default(),
            started: Instant::now(),
            status: warning.map_or(Status::Stopped, Status::Held),
            result: None,
        });
        if !is_held {
            self.launch(self.slots.len() - 1);
        }
    }

    fn launch(&mut self, index: usize) {
        self.generation += 1;
        let outbox = Outbox { generation: self.generation, updates: self.updates.0.clone() };
        let reporter = outbox.clone();
        let slot = &mut self.slots[index];
        slot.generation = self.generation;
        slot.progress = Progress::new(move |report| reporter.send(News::Progress(report)));
        slot.started = Instant::now();
        slot.status = Status::Running(Report::default());
        let (job, progress) = (Arc::clone(&slot.job), slot.progress.clone());
        let task = Task { kind: slot.kind, job, threads: slot.threads, progress, outbox };
        let _ = self.requests.send(Request::Run(task));
    }

    fn slot<J: Job>(&self) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.is::<J>())
    }

    fn remove<J: Job>(&mut self) -> Option<Slot> {
        let index = self.slots.iter().position(Slot::is::<J>)?;
        self.slots[index].progress.cancel();
        Some(self.slots.remove(index))
    }

    /// The wanted job of this kind.
    pub(crate) fn job<J: Job>(&self) -> Option<&J> {
        (&*self.slot::<J>()?.job as &dyn Any).downcast_ref()
    }

    /// The result of the wanted job, which may be an interim one; or else that of its [`InView`].
    pub(crate) fn result<J: Job>(&self) -> Option<&Shared<J::Output>> {
        self.own_result::<J>().or_else(|| self.own_result::<InView<J>>())
    }

    pub(crate) fn own_result<J: Job>(&self) -> Option<&Shared<J::Output>> {
        self.slot::<J>()?.result.as_ref()?.downcast_ref()
    }

    pub(crate) fn status<J: Job>(&self) -> Option<&Status> {
        self.slot::<J>().map(|slot| &slot.status)
    }

    pub(crate) fn is_running<J: Job>(&self) -> bool {
        matches!(self.status::<J>(), Some(Status::Running(_)))
    }

    /// Hands over the outcome of a job that is run for its effect, once it has ended.
    pub(crate) fn take<J: Job>(&mut self) -> Option<Result<Shared<J::Output>>> {
        if matches!(self.status::<J>()?, Status::Running(_) | Status::Held(_)) {
            return None;
        }
        let result = self.result::<J>().cloned();
        Some(match self.remove::<J>()?.status {
            Status::Failed(error) => Err(error),
            Status::Done => result.ok_or(Error::Cancelled),
            _ => Err(Error::Cancelled),
        })
    }

    /// The name, progress and age of each running job, oldest first.
    pub(crate) fn running(&self) -> impl Iterator<Item = (&'static str, Report, Duration)> {
        self.slots.iter().filter_map(|slot| match slot.status {
            Status::Running(report) => Some((slot.name, report, slot.started.elapsed())),
            _ => None,
        })
    }

    /// Stops the jobs that have run for `age` or longer, and counts them.
    pub(crate) fn stop(&mut self, age: Duration) -> usize {
        let mut stopped = 0;
        for slot in &mut self.slots {
            if matches!(slot.status, Status::Running(_)) && slot.started.elapsed() >= age {
                slot.progress.cancel();
                slot.status = Status::Stopped;
                stopped += 1;
            }
        }
        stopped
    }

    /// Runs the job of this kind if it is held or stopped, and tells whether it was.
    pub(crate) fn resume<J: Job>(&mut self) -> bool {
        self.resume_where(Slot::is::<J>) > 0
    }

    /// Runs every stopped job or, if there is none, every held one; and counts them.
    pub(crate) fn resume_all(&mut self) -> usize {
        match self.resume_stopped() {
            0 => self.resume_where(|_| true),
            stopped => stopped,
        }
    }

    pub(crate) fn resume_stopped(&mut self) -> usize {
        self.resume_where(|slot| matches!(slot.status, Status::Stopped))
    }

    fn resume_where(&mut self, is_chosen: impl Fn(&Slot) -> bool) -> usize {
        let is_waiting = |slot: &Slot| matches!(slot.status, Status::Held(_) | Status::Stopped);
        let waiting: Vec<_> = (0..self.slots.len())
            .filter(|&index| is_waiting(&self.slots[index]) && is_chosen(&self.slots[index]))
            .collect();
        waiting.iter().for_each(|&index| self.launch(index));
        waiting.len()
    }

    /// Takes in one update from [`Worker::updates`].
    pub(crate) fn receive(&mut self, update: Update) -> Change {
        let current = self.slots.iter_mut().find(|slot| {
            slot.generation == update.generation && matches!(slot.status, Status::Running(_))
        });
        let Some(slot) = current else {
            let _ = self.requests.send(Request::Discard(Box::new(update)));
            return Change::Stale;
        };
        match update.news {
            News::Progress(report) => {
                slot.status = Status::Running(report);
                Change::Progress
            }
            News::Interim(result) => match slot.result.replace(result) {
                None => Change::Result,
                Some(_) => Change::Progress,
            },
            News::Finished(Ok(result)) => {
                (slot.status, slot.result) = (Status::Done, Some(result));
                Change::Result
            }
            News::Finished(Err(error)) => {
                let message = format!("{}: {error}", slot.name);
                slot.status = Status::Failed(error);
                Change::Failure(message)
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop(Duration::ZERO);
    }
}
