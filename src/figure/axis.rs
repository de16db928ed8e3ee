//! A linear scale, and its line with round ticks.

use super::{END, INK, LINE, MIDDLE, Svg, text_width};
use crate::text::commas;

const TICK: f64 = 5.0;
/// The least room between two labels.
const LABEL_GAP: f64 = 36.0;

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    /// The least and the greatest value.
    pub(crate) values: [f64; 2],
    /// Where these lie in the figure; the first may be the greater.
    pub(crate) places: [f64; 2],
    /// Whether the values are counts, whose ticks are whole.
    pub(crate) is_whole: bool,
}

impl Axis {
    /// Where a value lies.
    pub(crate) fn at(&self, value: f64) -> f64 {
        let ([least, greatest], [from, to]) = (self.values, self.places);
        if greatest > least {
            from + (value - least) / (greatest - least) * (to - from)
        } else {
            from
        }
    }

    /// Round values that lie at least `room` apart, as places and labels.
    fn ticks(&self, room: f64) -> Vec<(f64, String)> {
        let [least, greatest] = self.values;
        let finest = (greatest - least) * room / (self.places[1] - self.places[0]).abs();
        if !(finest.is_normal() && finest > 0.0) {
            return Vec::new();
        }
        let finest = if self.is_whole { finest.max(1.0) } else { finest };
        let power = 10f64.powf(finest.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
        let step = steps.find(|&step| step >= finest).unwrap_or(10.0 * power);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let label = |value: f64| match decimals {
            0 => commas(value.round() as usize),
            _ => format!("{value:.decimals$}"),
        };
        let multiples = (least / step).ceil() as u64..=(greatest / step + 1e-9) as u64;
        multiples.map(|n| n as f64 * step).map(|value| (self.at(value), label(value))).collect()
    }

    fn widest_label(&self) -> f64 {
        self.ticks(LABEL_GAP).iter().map(|tick| text_width(&tick.1)).fold(0.0, f64::max)
    }

    /// Draws it along `y` with the labels and the title below, and gives the `y` under them.
    pub(crate) fn draw_below(&self, svg: &mut Svg, y: f64, title: &str) -> f64 {
        let [from, to] = self.places;
        let mut path = format!("M{from:.1} {y:.1}H{to:.1}");
        for (x, label) in self.ticks(self.widest_label() + LABEL_GAP) {
            path += &format!("M{x:.1} {y:.1}v{TICK}");
            svg.text([x, y + LINE], &label, INK, MIDDLE);
            svg.include([x + text_width(&label) / 2.0, y]);
        }
        svg.stroke(&path, INK, 1.0);
        svg.text([from.midpoint(to), y + 2.0 * LINE], title, INK, MIDDLE);
        svg.include([from.max(to), y + 2.0 * LINE]);
        y + 3.0 * LINE
    }

    /// The room that [`Axis::draw_left`] takes.
    pub(crate) fn width_on_left(&self) -> f64 {
        self.widest_label() + 2.0 * TICK + LINE
    }

    /// Draws it along `x`, with the labels and the title to the left.
    pub(crate) fn draw_left(&self, svg: &mut Svg, x: f64, title: &str) {
        let [from, to] = self.places;
        let mut path = format!("M{x:.1} {from:.1}V{to:.1}");
        for (y, label) in self.ticks(LINE + LABEL_GAP) {
            path += &format!("M{x:.1} {y:.1}h-{TICK}");
            svg.text([x - TICK - 3.0, y + 4.0], &label, INK, END);
        }
        svg.stroke(&path, INK, 1.0);
        svg.text_up([x - self.width_on_left() + 10.0, from.midpoint(to)], title);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: [f64; 2], is_whole: bool) -> String {
        let ticks = Axis { values, places: [0.0, 400.0], is_whole }.ticks(80.0);
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_lie_within_the_axis() {
        assert_eq!(labels([1500.0, 9000.0], true), "2,000 4,000 6,000 8,000");
        assert_eq!(labels([0.0, 0.3], false), "0.0 0.1 0.2 0.3");
        assert_eq!(labels([0.0, 2.0], true), "0 1 2");
        assert_eq!(labels([0.0, 0.0], false), "");
        assert_eq!(labels([0.0, f64::INFINITY], false), "");
    }
}
