//! The collapse dial, and the map between the bases on screen and the original positions.

use std::time::{Duration, Instant};

use crate::repeats::collapse::{Collapse, Stage, Step};
use crate::seq::Span;
use crate::tui::action::Direction;

const PLAY_INTERVAL: Duration = Duration::from_millis(900);

#[derive(Clone, Default)]
pub(in crate::tui) struct Dial {
    /// The step asked for, which may lie past the last while the steps are not known yet.
    pub(in crate::tui) wanted: usize,
    /// When the next step is due, while playing.
    pub(in crate::tui) next_turn: Option<Instant>,
}

impl Dial {
    pub(in crate::tui) fn set(&mut self, step: usize) {
        *self = Self { wanted: step, next_turn: None };
    }

    pub(in crate::tui) fn turn(&mut self, direction: Direction) {
        self.set(direction.step(self.wanted, 1, usize::MAX));
    }

    pub(in crate::tui) fn is_playing(&self) -> bool {
        self.next_turn.is_some()
    }

    /// Playing from the last step starts over.
    pub(in crate::tui) fn play_or_pause(&mut self, last: Option<usize>) {
        if self.next_turn.take().is_none() {
            self.wanted = if Some(self.wanted) == last { 0 } else { self.wanted.saturating_add(1) };
            self.next_turn = Some(Instant::now() + PLAY_INTERVAL);
        }
    }

    /// `last` is the number of steps, once it is known; playing waits until then.
    pub(in crate::tui) fn tick(&mut self, now: Instant, last: Option<usize>) {
        if self.next_turn.is_some_and(|due| due <= now) {
            self.wanted = self.wanted.saturating_add(usize::from(last.is_some()));
            self.next_turn = Some(now + PLAY_INTERVAL);
        }
    }

    pub(in crate::tui) fn limit(&mut self, last: usize) {
        if self.wanted >= last {
            self.set(last);
        }
    }
}

/// The sequence as the dial shows it: the residual within the scope, the original around it.
#[derive(Clone, Copy)]
pub(in crate::tui) struct Shown<'a> {
    pub(super) length: usize,
    pub(in crate::tui) scope: Span,
    pub(in crate::tui) collapse: Option<&'a Collapse>,
    pub(in crate::tui) step: usize,
}

impl<'a> Shown<'a> {
    fn stage(&self) -> Option<Stage<'a>> {
        self.collapse.filter(|_| self.step > 0).map(|collapse| collapse.stage(self.step))
    }

    pub(in crate::tui) fn steps(&self) -> &'a [Step] {
        self.collapse.map_or(&[], |collapse| collapse.steps())
    }

    /// The step that was taken last; `None` at the original.
    pub(in crate::tui) fn taken(&self) -> Option<&'a Step> {
        self.steps().get(self.step.checked_sub(1)?)
    }

    pub(in crate::tui) fn upcoming(&self) -> Option<&'a Step> {
        self.steps().get(self.step)
    }

    /// The same sequence at another step.
    pub(in crate::tui) fn at_step(self, step: usize) -> Self {
        Self { step, ..self }
    }

    pub(in crate::tui) fn len(&self) -> usize {
        self.before(self.length)
    }

    /// How many of the shown bases lie before `position`.
    pub(in crate::tui) fn before(&self, position: usize) -> usize {
        let Some(stage) = self.stage() else { return position };
        let inside = position.saturating_sub(self.scope.start).min(self.scope.len());
        position - inside + stage.rank(inside)
    }

    /// The shown base at `position` or, if that is cut, the nearest before it.
    pub(in crate::tui) fn index(&self, position: usize) -> usize {
        self.before((position + 1).min(self.length)).saturating_sub(1)
    }

    /// The original position of a shown base, or the length for an index past the last.
    pub(in crate::tui) fn position(&self, index: usize) -> usize {
        let position = match (self.stage(), index.checked_sub(self.scope.start)) {
            (Some(stage), Some(inside)) if inside < stage.len() => {
                self.scope.start + stage.original(inside)
            }
            (Some(stage), Some(inside)) => self.scope.end + inside - stage.len(),
            _ => index,
        };
        position.min(self.length)
    }

    /// The step that cuts the base at `position`.
    pub(in crate::tui) fn removed_at(&self, position: usize) -> Option<usize> {
        self.collapse
            .filter(|_| self.scope.contains(position))?
            .removed_at(position - self.scope.start)
    }

    /// The first position from `position` on that the next step cuts.
    pub(in crate::tui) fn upcoming_cut_from(&self, position: usize) -> Option<usize> {
        let inside = position.saturating_sub(self.scope.start).min(self.scope.len());
        Some(self.scope.start + self.collapse?.stage(self.step).next_cut(inside)?)
    }

    /// The first base of the nearest stretch past `position` that the next step cuts.
    pub(super) fn upcoming_cut(&self, position: usize, direction: Direction) -> Option<usize> {
        let stage = self.collapse?.stage(self.step);
        let is_doomed =
            |index: &usize| self.removed_at(self.position(*index)) == Some(self.step + 1);
        let inside = |at: usize| at.saturating_sub(self.scope.start).min(self.scope.len());
        match direction {
            Direction::Forward => {
                let spared = (self.index(position)..).find(|index| !is_doomed(index))?;
                self.upcoming_cut_from(self.position(spared))
            }
            Direction::Backward => {
                let last = self.index(self.scope.start + stage.previous_cut(inside(position))?);
                (0..=last).rev().take_while(is_doomed).last().map(|first| self.position(first))
            }
        }
    }
}
