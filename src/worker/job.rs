//! What a job is, and what it can do while it runs.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

use crate::{Progress, Result};

/// A request for a computation. It holds all its inputs, and equal requests give equal results, so
/// the explorer can state what it needs after every event and only a change starts new work.
pub(crate) trait Job: PartialEq + Send + Sync + Sized + 'static {
    type Output: Send + Sync + 'static;

    /// Shown beside the progress bar.
    const NAME: &'static str;

    /// Whether the job gets every core, or one.
    const PARALLEL: bool = false;

    /// Why the job should wait for the user's word, if it should: `about 3 min`.
    fn warning(&self) -> Option<String> {
        None
    }

    fn run(&self, context: &Context<Self>) -> Result<Self::Output>;
}

/// A job on the stretch in view, whose result stands in until the one on the whole record has any.
#[derive(PartialEq)]
pub(crate) struct InView<J>(pub(crate) J);

impl<J: Job> Job for InView<J> {
    type Output = J::Output;
    const NAME: &'static str = J::NAME;
    const PARALLEL: bool = J::PARALLEL;

    fn warning(&self) -> Option<String> {
        self.0.warning()
    }

    fn run(&self, context: &Context<Self>) -> Result<J::Output> {
        self.0.run(&Context { progress: context.progress, publish: context.publish })
    }
}

/// A result with its type erased, so that one channel carries them all.
pub(super) type Erased = Box<dyn Any + Send>;

/// A running job's link to the explorer.
pub(crate) struct Context<'a, J: Job> {
    pub(crate) progress: &'a Progress,
    pub(super) publish: &'a (dyn Fn(Shared<J::Output>) + Sync),
}

impl<J: Job> Context<'_, J> {
    /// Shows what is known so far, until a later result replaces it.
    pub(crate) fn publish(&self, interim: J::Output) {
        (self.publish)(Shared::new(interim));
    }
}

/// Shared data that equals only itself, so that comparing two requests never reads a genome.
#[derive(Debug, Default)]
pub(crate) struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
