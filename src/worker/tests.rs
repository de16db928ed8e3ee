use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::*;

#[derive(PartialEq)]
enum Probe {
    Gives(u32),
    Costly,
    Panics,
    /// Publishes 0, then runs until it is stopped, and pretends to have finished all the same.
    Spins,
    /// Ignores cancellation until the counter is raised.
    Blocks(Shared<AtomicUsize>),
    Counts(Shared<AtomicUsize>, u32),
}

impl Job for Probe {
    type Output = u32;
    const NAME: &'static str = "probe";

    fn warning(&self) -> Option<String> {
        (*self == Self::Costly).then(|| "about 1 h".to_owned())
    }

    fn run(&self, context: &Context<Self>) -> Result<u32> {
        match self {
            Self::Gives(value) => return Ok(*value),
            Self::Costly => return Ok(7),
            Self::Panics => panic!("on purpose"),
            Self::Counts(runs, value) => {
                runs.fetch_add(1, SeqCst);
                return Ok(*value);
            }
            Self::Spins | Self::Blocks(_) => context.publish(0),
        }
        while match self {
            Self::Blocks(gate) => gate.load(SeqCst) == 0,
            _ => context.progress.check().is_ok(),
        } {
            std::thread::yield_now();
        }
        Ok(99)
    }
}

fn next_change(worker: &mut Worker) -> Change {
    let update = worker.updates().recv_timeout(Duration::from_secs(60)).unwrap();
    worker.receive(update)
}

fn started(probe: Probe) -> Worker {
    let mut worker = Worker::start(1).unwrap();
    worker.want(Some(probe));
    worker
}

fn value(worker: &Worker) -> Option<u32> {
    worker.result::<Probe>().map(|result| **result)
}

#[test]
fn the_same_request_is_not_run_again() {
    let mut worker = started(Probe::Gives(1));
    assert_eq!(next_change(&mut worker), Change::Result);
    worker.want(Some(Probe::Gives(1)));
    assert!(!worker.is_running::<Probe>());
    assert_eq!(value(&worker), Some(1));
}

#[test]
fn a_newer_request_stops_the_running_one_and_drops_its_result() {
    let mut worker = started(Probe::Spins);
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(0)));
    worker.want(Some(Probe::Gives(2)));
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Stale, None));
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(2)));
}

#[test]
fn of_the_waiting_requests_only_the_newest_runs() {
    let (gate, runs) = (Shared::default(), Shared::<AtomicUsize>::default());
    let mut worker = started(Probe::Blocks(Shared::clone(&gate)));
    next_change(&mut worker);
    (1..=5).for_each(|value| worker.want(Some(Probe::Counts(runs.clone(), value))));
    gate.store(1, SeqCst);
    while next_change(&mut worker) == Change::Stale {}
    assert_eq!((value(&worker), runs.load(SeqCst)), (Some(5), 1));
}

#[test]
fn a_stopped_job_stays_stopped_until_it_is_resumed() {
    let mut worker = started(Probe::Spins);
    next_change(&mut worker);
    assert_eq!(worker.stop(Duration::ZERO), 1);
    assert_eq!(next_change(&mut worker), Change::Stale);
    worker.want(Some(Probe::Spins));
    assert!(matches!(worker.status::<Probe>(), Some(Status::Stopped)));
    assert_eq!(worker.resume_all(), 1);
    assert!(worker.is_running::<Probe>());
}

#[test]
fn a_long_job_waits_for_the_word() {
    let mut worker = started(Probe::Costly);
    assert!(matches!(worker.status::<Probe>(), Some(Status::Held(why)) if why == "about 1 h"));
    assert!(worker.resume::<Probe>());
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(7)));
}

#[test]
fn a_panic_becomes_a_message_and_later_jobs_still_run() {
    let mut worker = started(Probe::Panics);
    assert!(
        matches!(next_change(&mut worker), Change::Failure(text) if text.contains("on purpose"))
    );
    worker.want(Some(Probe::Gives(3)));
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(3)));
}

/// Counts its looks at the progress handle, until it is stopped.
#[derive(PartialEq)]
struct Ticker(Shared<AtomicUsize>);

impl Job for Ticker {
    type Output = ();
    const NAME: &'static str = "ticker";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<()> {
        loop {
            context.progress.check()?;
            self.0.fetch_add(1, SeqCst);
            std::thread::yield_now();
        }
    }
}

fn passes(ticks: &AtomicUsize, count: usize, patience: Duration) -> bool {
    let started = Instant::now();
    while ticks.load(SeqCst) <= count && started.elapsed() < patience {
        std::thread::yield_now();
    }
    ticks.load(SeqCst) > count
}

#[test]
fn a_job_gives_way_to_that_of_the_open_view_and_goes_on_once_the_view_is_left() {
    let (ticks, patience) = (Shared::<AtomicUsize>::default(), Duration::from_secs(60));
    let mut worker = Worker::start(1).unwrap();
    worker.want(Some(Ticker(ticks.clone())));
    assert!(passes(&ticks, 0, patience));
    worker.begin_view();
    worker.want(Some(Probe::Spins));
    worker.end_view();
    // One tick may be under way.
    let paused = ticks.load(SeqCst) + 1;
    assert!(!passes(&ticks, paused, Duration::from_millis(50)));
    worker.begin_view();
    worker.end_view();
    assert!(passes(&ticks, paused, patience));
}

#[test]
fn a_paused_job_can_be_stopped() {
    let (ticks, mut worker) = (Shared::<AtomicUsize>::default(), Worker::start(1).unwrap());
    worker.want(Some(Ticker(ticks.clone())));
    assert!(passes(&ticks, 0, Duration::from_secs(60)));
    worker.begin_view();
    worker.want(Some(Probe::Spins));
    worker.end_view();
    assert!(!passes(&ticks, ticks.load(SeqCst) + 1, Duration::from_millis(50)));
    worker.want::<Ticker>(None);
    while next_change(&mut worker) != Change::Stale {}
}

#[test]
fn the_result_in_view_stands_in_until_the_whole_has_one() {
    let mut worker = started(Probe::Costly);
    worker.want(Some(InView(Probe::Gives(1))));
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(1)));
    worker.resume::<Probe>();
    assert_eq!((next_change(&mut worker), value(&worker)), (Change::Result, Some(7)));
}
