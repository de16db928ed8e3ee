//! The alleles of the controls as a row of bars, over an axis that marks a sample's own.

use ratatui::style::Style;
use ratatui::text::Line;

use crate::cohort::Histogram;
use crate::loci::Ranges;
use crate::text::commas;
use crate::tui::canvas::styled;
use crate::tui::{chart, theme};

/// A size is at most so many cells wide.
const WIDEST_BAR: usize = 2;

/// `marks` are sizes with their styles. The axis is linear if a cell can be given to each size,
/// and else logarithmic.
pub(in crate::tui) fn lines(
    histogram: &Histogram,
    marks: &[(usize, Style)],
    ranges: Option<&Ranges>,
    width: usize,
) -> [Line<'static>; 2] {
    let sizes = || histogram.alleles.keys().copied().chain(marks.iter().map(|mark| mark.0));
    let (least, most) = (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
    let labels =
        [format!("{} control alleles ", commas(histogram.total())), format!("{} ", commas(least))];
    let unit = if histogram.is_in_bases { "bp" } else { "copies" };
    let (margin, end) = (labels[0].len().max(labels[1].len()), format!(" {} {unit}", commas(most)));
    let room = width.saturating_sub(margin + end.len() + " (log)".len()).max(1);
    let (is_linear, bar) = (most - least < room, (room / (most - least + 1)).clamp(1, WIDEST_BAR));
    let log = |size: usize| ((size + 1) as f64 / (least + 1) as f64).ln();
    let cell = |size: usize| match is_linear {
        true => (size - least) * bar,
        false => (log(size) / log(most) * (room - 1) as f64).round() as usize,
    };
    let mut bars = vec![(0, theme::MUTED); cell(most) + bar];
    for (&size, &alleles) in &histogram.alleles {
        let class = ranges.filter(|_| !histogram.is_in_bases).and_then(|it| it.class_of(size));
        let color = if class.is_some() { theme::class(class).fg } else { Some(theme::BLUE) };
        for bar in &mut bars[cell(size)..][..bar] {
            *bar = (bar.0 + alleles, Style { fg: color, ..theme::PLAIN });
        }
    }
    let highest = bars.iter().map(|bar| bar.0).max().unwrap_or(0);
    let glyph = |alleles: usize| {
        if alleles == 0 { ' ' } else { chart::level(chart::share(alleles, highest)) }
    };
    let mut top = Line::from(styled(format!("{:margin$}", labels[0]), theme::MUTED));
    top.extend(bars.iter().map(|&(alleles, style)| styled(glyph(alleles), style)));

    let mut axis = vec![('─', theme::MUTED); bars.len()];
    marks.iter().for_each(|&(size, style)| axis[cell(size)] = ('▲', style));
    let mut bottom = Line::from(styled(format!("{:>margin$}", labels[1]), theme::MUTED));
    bottom.extend(axis.into_iter().map(|(glyph, style)| styled(glyph, style)));
    bottom.push_span(styled(end + if is_linear { "" } else { " (log)" }, theme::MUTED));
    [top, bottom]
}
