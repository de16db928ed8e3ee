//! The compute thread. It runs one job of each kind at a time, and keeps only the newest waiting one.

use std::any::TypeId;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, select};

use super::job::{Context, Erased, Job, Shared};
use crate::{Error, Progress, Report, Result};

/// News of a job, for [`Worker::receive`](super::Worker::receive).
pub(crate) struct Update {
    pub(super) generation: u64,
    pub(super) news: News,
}

pub(super) enum News {
    Progress(Report),
    Interim(Erased),
    Finished(Result<Erased>),
}

/// Sends the news of one run of a job.
#[derive(Clone)]
pub(super) struct Outbox {
    pub(super) generation: u64,
    pub(super) updates: Sender<Update>,
}

impl Outbox {
    pub(super) fn send(&self, news: News) {
        // The explorer may have quit, and then nobody needs the news.
        let _ = self.updates.send(Update { generation: self.generation, news });
    }
}

/// A [`Job`] of any kind.
pub(super) trait AnyJob: std::any::Any + Send + Sync {
    fn run_erased(&self, progress: &Progress, outbox: &Outbox) -> Result<Erased>;
}

impl<J: Job> AnyJob for J {
    fn run_erased(&self, progress: &Progress, outbox: &Outbox) -> Result<Erased> {
        progress.check()?;
        let publish = |interim| outbox.send(News::Interim(Box::new(interim)));
        Ok(Box::new(Shared::new(self.run(&Context { progress, publish: &publish })?)))
    }
}

pub(super) struct Task {
    pub(super) kind: TypeId,
    pub(super) job: Arc<dyn AnyJob>,
    pub(super) threads: usize,
    pub(super) progress: Progress,
    pub(super) outbox: Outbox,
}

pub(super) enum Request {
    Run(Task),
    /// Freeing a chromosome's results takes longer than a frame may, so it is done here.
    Discard(Erased),
}

/// Serves requests until their sender is dropped.
pub(super) fn serve(requests: &Receiver<Request>) {
    let (ended_sender, ended) = crossbeam_channel::unbounded();
    // A kind is a key while a job of it runs; the value is the job that waits behind it.
    let mut busy: HashMap<TypeId, Option<Task>> = HashMap::new();
    loop {
        let ready = select! {
            recv(requests) -> request => match request {
                Ok(Request::Run(task)) => match busy.get_mut(&task.kind) {
                    Some(waiting) => {
                        *waiting = Some(task);
                        None
                    }
                    None => Some(task),
                },
                Ok(Request::Discard(garbage)) => {
                    drop(garbage);
                    None
                }
                Err(_) => return,
            },
            recv(ended) -> kind => kind.ok().and_then(|kind| busy.remove(&kind).flatten()),
        };
        if let Some(task) = ready {
            busy.insert(task.kind, None);
            start(task, ended_sender.clone());
        }
    }
}

/// Each job has a pool of its own: in a shared one, a long job would keep short ones waiting.
fn start(task: Task, ended: Sender<TypeId>) {
    let Task { kind, job, threads, progress, outbox } = task;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(|_| "job".to_owned())
        .start_handler(|_| yield_to_the_screen())
        .build();
    let finish = move |outbox: &Outbox, result| {
        outbox.send(News::Finished(result));
        let _ = ended.send(kind);
    };
    match pool {
        Ok(pool) => pool.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job.run_erased(&progress, &outbox)));
            finish(&outbox, outcome.unwrap_or_else(|panic| Err(panic_error(&*panic))));
        }),
        Err(error) => finish(&outbox, Err(Error::Invalid(format!("no thread to run on: {error}")))),
    }
}

fn panic_error(panic: &(dyn std::any::Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Error::Invalid(format!("internal error, please report it: {text}"))
}

/// Only on Linux is niceness a property of the thread; elsewhere it would slow the screen too.
fn yield_to_the_screen() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
