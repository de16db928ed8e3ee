//! The units of a tandem repeat, stacked.

use super::Repeats;
use crate::Result;
pub(crate) use crate::compare::stack::Stack;
use crate::seq::Sequence;
use crate::worker::{Context, Job, Shared};

#[derive(PartialEq)]
pub(crate) struct StackJob {
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) repeats: Shared<Repeats>,
    pub(crate) repeat: usize,
}

impl Job for StackJob {
    type Output = Stack;
    const NAME: &'static str = "stack";

    fn run(&self, context: &Context<Self>) -> Result<Stack> {
        let repeat = &self.repeats.list[self.repeat];
        Stack::new(&self.sequence.letters, repeat, &context.progress.silent())
    }
}
