//! Following a probe's seeds along B, to find the diagonal that most of them share.

/// Indels may move a chain this far from one seed to the next.
const DRIFT: i64 = 24;
/// A chain gives way after at most this many more seeds off its diagonal than on it.
const STRONGEST: u8 = 8;

/// Seeds on one diagonal.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    /// Where its latest seed starts in B, and in the probe.
    pub(super) in_b: u32,
    pub(super) in_probe: u16,
    /// The first and last start of its seeds in the probe.
    starts: [u16; 2],
    seeds: u16,
}

impl Chain {
    /// From the start of its first seed to that of its last.
    pub(super) fn reach(&self) -> usize {
        usize::from(self.starts[1] - self.starts[0])
    }

    fn diagonal(&self) -> i64 {
        i64::from(self.in_b) - i64::from(self.in_probe)
    }
}

/// A running majority vote, in constant memory, for one strand of a probe.
#[derive(Clone, Copy, Default)]
pub(super) struct Vote {
    pub(super) best: Chain,
    current: Chain,
    strength: u8,
}

impl Vote {
    pub(super) fn is_empty(&self) -> bool {
        self.best.seeds == 0
    }

    /// Counts a seed of B, later than all before, that a probe holds first and last at `starts`.
    /// Its last k-mer is at `last_start`.
    pub(super) fn add(&mut self, in_b: u32, starts: [u16; 2], last_start: u16) {
        let (seed, current) = (Chain { in_b, in_probe: starts[0], starts, seeds: 1 }, self.current);
        let is_over = i64::from(in_b) > current.diagonal() + i64::from(last_start);
        if self.strength > 0 && (seed.diagonal() - current.diagonal()).abs() <= DRIFT {
            let starts = [starts[0].min(current.starts[0]), starts[1].max(current.starts[1])];
            self.current = Chain { starts, seeds: current.seeds.saturating_add(1), ..seed };
            self.strength = STRONGEST.min(self.strength + 1);
        } else if self.strength <= 1 || is_over {
            (self.current, self.strength) = (seed, 1);
        } else {
            self.strength -= 1;
        }
        if self.current.seeds > self.best.seeds {
            self.best = self.current;
        }
    }
}
