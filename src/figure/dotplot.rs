//! A dot plot of k-mers, and an identity map, in one frame.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use super::{Axis, Entry, INK, LINE, MARGIN, Svg, legend};
use crate::ordering::Order;
use crate::repeats::dotplot::identity::Map;
use crate::repeats::dotplot::kmers::Plot;
use crate::seq::{Alphabet, Sequence, Span, Strand};
use crate::text::{commas, shortened};

/// The identity at which each grade after the first begins. They crowd towards 1, where the ages of
/// a satellite's layers differ.
pub(crate) const GRADES: [f32; 7] = [0.80, 0.85, 0.90, 0.95, 0.97, 0.99, 0.995];
const DIRECT: [&str; 8] =
    ["#c3c9d6", "#2c5aa0", "#4a93c8", "#a3d3e0", "#fbd98a", "#fba55c", "#e8562f", "#a50f26"];
/// A shade for two grades.
const INVERTED: [&str; 4] = ["#cfa9e2", "#b070d0", "#9145b8", "#570f7d"];
const WORDS: [&str; 2] = ["#00795c", INVERTED[2]];

const LONGER_SIDE: f64 = 720.0;
/// A much shorter sequence is stretched to this.
const SHORTEST_SIDE: f64 = 120.0;
/// In a map with less than this share filled, no mark is drawn finer than [`FINEST`].
const SPARSE: f64 = 0.05;
const FINEST: f64 = 1.6;

/// The grade of an identity, from 0 to 7.
pub(crate) fn grade(identity: f32) -> usize {
    GRADES.partition_point(|&bound| bound <= identity)
}

/// What an axis shows.
pub(crate) struct Side {
    name: String,
    /// In the whole record.
    span: Span,
    alphabet: Alphabet,
}

impl Side {
    pub(crate) fn of(sequence: &Sequence, bases: Range<usize>) -> Self {
        let span = Span::new(bases.start, bases.end).shifted(sequence.offset);
        Self { name: shortened(&sequence.name, 50), span, alphabet: sequence.alphabet }
    }

    fn axis(&self, from: f64, length: f64) -> Axis {
        let values = [self.span.start as f64, self.span.end as f64];
        Axis { values, places: [from, from + length], is_whole: true }
    }

    fn title(&self) -> String {
        format!("{} ({})", self.name, self.alphabet.unit())
    }
}

/// A figure with its axes, to which runs of square cells are added.
struct Frame {
    svg: Svg,
    axes: [Axis; 2],
    /// The bases in a cell, and the least height at which one is drawn.
    cell: usize,
    finest: f64,
}

impl Frame {
    fn new(kind: &str, detail: &str, [a, b]: &[Side; 2], cell: usize, finest: f64) -> Self {
        let other = if a.name == b.name { "itself" } else { &b.name };
        let mut svg = Svg::figure(&format!("{kind}: {} against {other}", a.name), detail);
        let longer = a.span.len().max(b.span.len()).max(1) as f64;
        let [width, height] =
            [a, b].map(|side| (LONGER_SIDE * side.span.len() as f64 / longer).max(SHORTEST_SIDE));
        let down = b.axis(Svg::TOP, height);
        let left = MARGIN + down.width_on_left();
        let across = a.axis(left, width);
        down.draw_left(&mut svg, left, &b.title());
        across.draw_below(&mut svg, Svg::TOP + height, &a.title());
        svg.stroke(&format!("M{left:.1} {}h{width:.1}v{height:.1}", Svg::TOP), INK, 1.0);
        Self { svg, axes: [across, down], cell, finest }
    }

    /// Where the cells from `first` to before `end` lie on an axis, and how much room they take.
    fn place(&self, axis: usize, first: u32, end: u32) -> (f64, f64) {
        let axis = &self.axes[axis];
        let [from, to] = [first, end].map(|n| {
            axis.at((axis.values[0] + f64::from(n) * self.cell as f64).min(axis.values[1]))
        });
        let room = (to - from).max(self.finest);
        (from.midpoint(to) - room / 2.0, room)
    }

    /// Fills cells, given as row and column, with neighbours in a row as one box.
    fn fill(&mut self, mut cells: Vec<[u32; 2]>, color: &str) {
        cells.order();
        let mut path = String::new();
        for run in cells.chunk_by(|a, b| [a[0], a[1] + 1] == *b) {
            let [row, column] = run[0];
            let (x, width) = self.place(0, column, column + run.len() as u32);
            let (y, height) = self.place(1, row, row + 1);
            // A little too large, so that no seam shows between two colours.
            let (width, height) = (width + 0.15, height + 0.15);
            let _ = write!(path, "M{x:.1} {y:.1}h{width:.1}v{height:.1}h-{width:.1}z");
        }
        self.svg.shape(&path, color);
    }

    /// Adds legends under their headings, on the right.
    fn finish(mut self, legends: &[(&str, Vec<Entry>)]) -> String {
        let (x, mut y) = (self.axes[0].places[1] + 24.0, Svg::TOP);
        for (heading, entries) in legends {
            self.svg.text([x, y + 10.0], heading, INK, r#"font-weight="bold""#);
            self.svg.include([x + 1.1 * super::text_width(heading), y]);
            y = legend(&mut self.svg, [x, y + LINE], 0.0, entries) + LINE;
        }
        self.svg.finish()
    }
}

pub(crate) fn identity_map(map: &Map, sides: [Side; 2]) -> String {
    let (params, unit) = (&map.params, sides[0].alphabet.unit());
    let detail = format!(
        "Windows of {} {unit}. A pair is drawn if {}% of a window aligns, at {}% identity or more.",
        commas(params.window),
        percent(params.min_aligned as f32),
        percent(params.min_identity as f32)
    );
    let mut cells = BTreeMap::<(usize, &str), Vec<[u32; 2]>>::new();
    for pair in &map.pairs {
        let (grade, [a, b]) = (grade(pair.identity), pair.windows);
        let color =
            if pair.strand == Strand::Forward { DIRECT[grade] } else { INVERTED[grade / 2] };
        let own = cells.entry((grade, color)).or_default();
        own.push([b, a]);
        own.extend((map.is_self && a != b).then_some([a, b]));
    }
    let room: f64 =
        map.lengths.iter().map(|length| length.div_ceil(params.window) as f64).product();
    let is_sparse = (cells.values().map(Vec::len).sum::<usize>() as f64) < SPARSE * room;
    let finest = if is_sparse { FINEST } else { 0.1 };
    let mut frame = Frame::new("Identity map", &detail, &sides, params.window, finest);
    cells.into_iter().for_each(|((_, color), cells)| frame.fill(cells, color));

    let least = params.min_identity as f32;
    let mut legends = vec![("Identity", ramp(&DIRECT, least))];
    if map.pairs.iter().any(|pair| pair.strand == Strand::Reverse) {
        legends.push(("Inverted", ramp(&INVERTED, least)));
    }
    frame.finish(&legends)
}

/// The legend of colours that share the grades evenly, the highest first, down to `least`.
fn ramp(colors: &[&'static str], least: f32) -> Vec<Entry<'static>> {
    let bounds: Vec<f32> = [0.0].into_iter().chain(GRADES).chain([1.0]).collect();
    let step = (bounds.len() - 1) / colors.len();
    let entry = |(shade, &color): (usize, &&'static str)| {
        let (from, to) = (bounds[shade * step].max(least), bounds[(shade + 1) * step]);
        (from < to || to == 1.0).then(|| (color, format!("{}–{}%", percent(from), percent(to))))
    };
    colors.iter().enumerate().rev().filter_map(entry).collect()
}

/// A share in percent, with a decimal only if it needs one.
pub(crate) fn percent(share: f32) -> String {
    format!("{:.1}", 100.0 * share).trim_end_matches(".0").to_owned()
}

/// `scale` is the bases in a cell of the plot.
pub(crate) fn kmers(plot: &Plot, scale: usize, sides: [Side; 2]) -> String {
    let mut detail = format!("Shared k-mers of {} {}.", plot.k, sides[0].alphabet.unit());
    if plot.sampling > 1 {
        detail += &format!(" One k-mer in {} is plotted.", plot.sampling);
    }
    let mut frame = Frame::new("Dot plot", &detail, &sides, scale, FINEST);
    let [columns, rows] = sides.each_ref().map(|side| side.span.len().div_ceil(scale));
    for strand in [Strand::Forward, Strand::Reverse] {
        let grid = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
        let dots = grid.filter(|&[row, column]| plot.dot(column, row, strand).is_some());
        frame.fill(dots.map(|cell| cell.map(|n| n as u32)).collect(), WORDS[strand as usize]);
    }
    let mut entries = vec![(WORDS[0], "direct".to_owned())];
    entries.extend((sides[0].alphabet == Alphabet::Dna).then(|| (WORDS[1], "inverted".to_owned())));
    frame.finish(&[("Strand", entries)])
}
