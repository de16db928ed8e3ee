//! How many whole units a molecule has gained or lost against its allele.

use super::PARAMETERS;

/// Slips in one direction: the odds of one unit against none, and of each further unit.
#[derive(Clone, Copy)]
struct Tail {
    first: f64,
    further: f64,
}

impl Tail {
    /// With high odds the steps become alike, and the tail is a wide geometric one.
    fn new(odds: f64) -> Self {
        let (first, least) = (odds / (1.0 + odds), PARAMETERS.further);
        Self { first, further: least + (1.0 - least) * first * (1.0 + first) / 2.0 }
    }

    fn at(self, units: usize) -> f64 {
        self.first * self.further.powi(units.min(i32::MAX as usize) as i32 - 1)
    }

    fn from(self, units: usize) -> f64 {
        self.at(units) / (1.0 - self.further)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Slippage {
    up: Tail,
    down: Tail,
    /// The chance of no slip.
    none: f64,
}

impl Slippage {
    pub(super) fn new(
        length: usize,
        period: usize,
        level: f64,
        downward: f64,
        instability: [f64; 2],
    ) -> Self {
        let copies = (length as f64 / period as f64).max(2.0);
        let odds = level * PARAMETERS.slippage * copies * copies.sqrt() / (period * period) as f64;
        let unstable = (copies - PARAMETERS.stable_copies).max(0.0);
        let up = Tail::new(odds * (1.0 - downward) + instability[0] * unstable);
        let down = Tail::new(odds * downward + instability[1] * unstable);
        Self { up, down, none: 1.0 / (1.0 + up.from(1) + down.from(1)) }
    }

    pub(super) fn chance(&self, gain: isize) -> f64 {
        self.none
            * match gain {
                0 => 1.0,
                1.. => self.up.at(gain.unsigned_abs()),
                _ => self.down.at(gain.unsigned_abs()),
            }
    }

    /// The chance of a gain of `units` or more, which is one at least.
    pub(super) fn chance_from(&self, units: usize) -> f64 {
        self.none * self.up.from(units)
    }
}

/// Whether two counts lie further apart than slippage and read errors take the reads of one allele.
pub(crate) fn is_gap(a: usize, b: usize) -> bool {
    let (shorter, longer) = (a.min(b), a.max(b));
    let percent = if shorter < 100 { 15 } else { 35 };
    longer - shorter > (shorter * percent / 100).max(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chances_sum_to_one_and_the_tail_is_their_sum() {
        for (length, period, level) in [(30, 3, 1.0), (50, 2, 8.0), (1200, 3, 2.0), (20, 1, 32.0)] {
            let slippage = Slippage::new(length, period, level, 0.67, [0.05, 0.005]);
            let sum = |from: isize| (from..20_000).map(|gain| slippage.chance(gain)).sum::<f64>();
            assert!((sum(-20_000) - 1.0).abs() < 1e-9);
            assert!((sum(3) - slippage.chance_from(3)).abs() < 1e-9);
        }
    }
}
