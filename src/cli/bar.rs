//! The progress bar of a command: on standard error, and only on a terminal.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Progress, Report};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// A handle that draws a bar, which is cleared when the last clone of the handle is dropped.
pub(super) fn progress() -> Progress {
    if !std::io::stderr().is_terminal() {
        return Progress::default().never_stopped();
    }
    progress_with_notice(|_| None)
}

/// As [`progress`], and tells what `notice` makes of a report, on a terminal or not.
pub(super) fn progress_with_notice(
    notice: impl Fn(Report) -> Option<String> + Send + Sync + 'static,
) -> Progress {
    let style = ProgressStyle::with_template("{msg:12} [{bar:30}] {percent:>3}%  {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ");
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let started = Instant::now();
    Progress::new(move |report| {
        if let Some(notice) = notice(report) {
            bar.suspend(|| super::tell(&notice));
        }
        if started.elapsed() >= PATIENCE {
            bar.update(|state| {
                state.set_len(report.total.max(1));
                state.set_pos(report.done);
            });
            bar.set_message(report.stage);
        }
    })
    .never_stopped()
}
