//! The handle through which an algorithm reports progress and learns that it should stop.

use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::{Error, Result};

/// Listeners hear of a stage at most this many times, however often the algorithm advances.
const REPORTS_PER_STAGE: u64 = 200;

/// What the work is asked to do.
const GO_ON: u8 = 0;
const PAUSE: u8 = 1;
const STOP: u8 = 2;

/// Paused work looks this often whether it may go on.
const NAP: Duration = Duration::from_millis(10);

/// How far the current stage of a computation has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// A word or two for the work in hand, such as `filter`.
    pub stage: &'static str,
    /// Units of work finished.
    pub done: u64,
    /// Units of work in the stage, or 0 when that is not known.
    pub total: u64,
}

impl Report {
    /// The finished share, from 0 to 1, if the total is known.
    pub fn fraction(&self) -> Option<f64> {
        (self.total > 0).then(|| (self.done as f64 / self.total as f64).min(1.0))
    }
}

type Listener = Box<dyn Fn(Report) + Send + Sync>;

struct Meter {
    listener: Listener,
    stage: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
}

/// A cheap, cloneable handle for progress and cancellation. The default reports to nobody.
///
/// ```
/// let progress = repscope::Progress::default();
/// assert!(progress.advance(1).is_ok());
/// progress.cancel();
/// assert!(progress.advance(1).is_err());
/// ```
#[derive(Clone, Default)]
pub struct Progress {
    order: Arc<AtomicU8>,
    is_never_stopped: bool,
    meter: Option<Arc<Meter>>,
}

impl Progress {
    /// A handle that calls `listener`, from any thread, as the work advances.
    pub fn new(listener: impl Fn(Report) + Send + Sync + 'static) -> Self {
        let meter = Meter {
            listener: Box::new(listener),
            stage: Mutex::new(""),
            done: AtomicU64::new(0),
            total: AtomicU64::new(0),
        };
        Self { meter: Some(Arc::new(meter)), ..Self::default() }
    }

    /// A handle for inner work: it stops with this one, but reports nothing.
    pub fn silent(&self) -> Self {
        Self { meter: None, ..self.clone() }
    }

    /// A handle that nobody will cancel, so that work may take a quicker way that cannot be left.
    pub(crate) fn never_stopped(self) -> Self {
        Self { is_never_stopped: true, ..self }
    }

    pub(crate) fn can_stop(&self) -> bool {
        !self.is_never_stopped
    }

    /// Starts a stage of `total` units of work; 0 means that the amount is not known.
    pub fn begin(&self, stage: &'static str, total: u64) {
        if let Some(meter) = &self.meter {
            *meter.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
            meter.done.store(0, Relaxed);
            meter.total.store(total, Relaxed);
            (meter.listener)(Report { stage, done: 0, total });
        }
    }

    /// Counts `units` as finished, and fails if the work should stop.
    pub fn advance(&self, units: u64) -> Result<()> {
        if let Some(meter) = &self.meter {
            let before = meter.done.fetch_add(units, Relaxed);
            let done = before.saturating_add(units);
            let total = meter.total.load(Relaxed);
            let step = (total / REPORTS_PER_STAGE).max(1);
            if total > 0 && before / step != done / step {
                let stage = *meter.stage.lock().unwrap_or_else(PoisonError::into_inner);
                (meter.listener)(Report { stage, done, total });
            }
        }
        self.check()
    }

    /// Fails with [`Error::Cancelled`] if the work should stop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.order.load(Relaxed) == GO_ON { Ok(()) } else { self.wait() }
    }

    #[cold]
    fn wait(&self) -> Result<()> {
        loop {
            match self.order.load(Relaxed) {
                GO_ON => return Ok(()),
                PAUSE => std::thread::sleep(NAP),
                _ => return Err(Error::Cancelled),
            }
        }
    }

    /// Makes the work wait in [`Progress::check`], or lets it go on. It can be cancelled meanwhile.
    pub(crate) fn pause(&self, is_paused: bool) {
        let (from, to) = if is_paused { (GO_ON, PAUSE) } else { (PAUSE, GO_ON) };
        let _ = self.order.compare_exchange(from, to, Relaxed, Relaxed);
    }

    /// Asks the work that holds this handle, or a clone of it, to stop.
    pub fn cancel(&self) {
        self.order.store(STOP, Relaxed);
    }
}
