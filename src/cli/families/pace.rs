//! Notice of a long wait that the estimate could not foresee, since it depends on the repeats.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use crate::cli::bar;
use crate::{Progress, Report};

/// A step shows its pace after this long.
const TRIAL: Duration = Duration::from_secs(3);
const LONG_WAIT: Duration = Duration::from_secs(30);

/// The bar of a search, which says once if a step will take long.
pub(super) fn progress() -> Progress {
    let (pace, started) = (Mutex::new(Pace::default()), Instant::now());
    bar::progress_with_notice(move |report| {
        let left = HumanDuration(pace.lock().ok()?.long_wait(report, started.elapsed())?);
        Some(format!(
            "at this pace step {} will take {left} more; lower d, or search a smaller region",
            report.stage
        ))
    })
}

/// Watches the steps of one search. Times count from its start.
#[derive(Default)]
struct Pace {
    stage: &'static str,
    began: Duration,
    has_spoken: bool,
}

impl Pace {
    /// How long the step of `report` will still take, the first time that this is long.
    fn long_wait(&mut self, report: Report, now: Duration) -> Option<Duration> {
        if report.stage != self.stage || report.done == 0 {
            (self.stage, self.began) = (report.stage, now);
        }
        let (spent, share) = (now.saturating_sub(self.began), report.fraction()?);
        let left = Duration::try_from_secs_f64(spent.as_secs_f64() * (1.0 - share) / share).ok()?;
        let is_due = !self.has_spoken && spent >= TRIAL && left >= LONG_WAIT;
        self.has_spoken |= is_due;
        is_due.then_some(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_step_is_announced_once_and_a_quick_one_never() {
        let mut pace = Pace::default();
        let mut at = |seconds, stage, done| {
            let report = Report { stage, done, total: 100 };
            pace.long_wait(report, Duration::from_secs(seconds)).map(|left| left.as_secs())
        };
        assert_eq!([at(0, "filter", 0), at(1, "filter", 1), at(9, "filter", 50)], [None; 3]);
        assert_eq!([at(20, "verify", 0), at(40, "verify", 25)], [None, Some(60)]);
        assert_eq!(at(90, "verify", 26), None);
    }
}
