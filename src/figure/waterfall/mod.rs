//! The waterfall: each allele's consensus above its reads, to scale, on the ranges of the locus.

mod ranges;
mod rows;

use super::{Axis, END, Entry, INK, LINE, MARGIN, MUTED, Svg, legend, text_width};
use crate::genotype::Kind;
use crate::repeats::units::RARE;
use crate::text::{commas, shortened};
use crate::waterfall::{Group, METHYLATION_GRADES, Waterfall};
pub(super) use ranges::{WARNING, class_color};
use rows::{Brush, FLANK_COLOR, FLANK_WIDTH, LEVEL_COLORS};

const WIDTH: f64 = 820.0;
/// The room for the counts left of the rows, and that for a haplotype.
const COUNTS: f64 = 44.0;
const HAPLOTYPE: f64 = 10.0;
const HISTOGRAM_HEIGHT: f64 = 56.0;
/// Fewer rows get no histogram.
const HISTOGRAM_ROWS: usize = 20;
const CONSENSUS_HEIGHT: f64 = 16.0;
/// Rows get thinner, from the first height to the second, so that all of them take about the third.
const THICKEST: f64 = 12.0;
const THINNEST: f64 = 1.0;
const ALL_ROWS: f64 = 420.0;
/// The axis is stretched to a threshold by at most this factor, unless that is within so many units.
const STRETCH: usize = 4;
const NEAR_UNITS: usize = 100;
const LONGEST_NAME: usize = 40;
/// Notes are broken into lines of this many characters.
const NOTE_WIDTH: usize = 128;

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// A larger group is thinned evenly, and says so.
    pub(crate) most_rows: usize,
    pub(crate) shows_methylation: bool,
    /// Whether it has a heading and gives the source of its ranges, or leaves those to a page.
    pub(crate) stands_alone: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { most_rows: 500, shows_methylation: false, stands_alone: true }
    }
}

/// Where the bases of the rows lie.
struct Frame<'a> {
    waterfall: &'a Waterfall,
    style: Style,
    /// From bases right of the origin to `x`.
    bases: Axis,
    row_height: f64,
}

impl Frame<'_> {
    fn x(&self, bases: usize) -> f64 {
        self.bases.at(bases as f64)
    }

    fn right(&self) -> f64 {
        self.bases.places[1]
    }

    fn height_of(&self, group: &Group) -> f64 {
        let lines =
            u8::from(group.consensus.is_some()) + u8::from(self.waterfall.extent(group).is_some());
        let summary = f64::from(lines) * (CONSENSUS_HEIGHT + 3.0);
        LINE + 10.0 + summary + group.rows.len().min(self.style.most_rows) as f64 * self.row_height
    }
}

pub(crate) fn figure(waterfall: &Waterfall, style: Style) -> String {
    let (mut svg, mut y) = match (style.stands_alone, &waterfall.samples[..]) {
        (false, _) => (Svg::figure("", ""), MARGIN / 2.0),
        (true, [only]) => {
            let name = shortened(&only.name, LONGEST_NAME);
            let heading = format!("{} in {name}: {}", waterfall.name(), waterfall.census());
            (Svg::figure(&heading, &waterfall.standing()), Svg::TOP)
        }
        _ => (
            Svg::figure(
                &format!("{}: {}", waterfall.name(), waterfall.census()),
                &waterfall.standing(),
            ),
            Svg::TOP,
        ),
    };
    let frame = frame(waterfall, style);
    if waterfall.samples.len() == 1
        && waterfall.samples[0].histogram.values().sum::<usize>() >= HISTOGRAM_ROWS
    {
        y = histogram(&mut svg, &frame, y);
    }
    let rows: f64 = waterfall.groups.iter().map(|group| frame.height_of(group)).sum();
    y = ranges::draw(&mut svg, &frame, y, rows + 6.0);
    let mut brush = Brush::new(&frame);
    for (index, group) in waterfall.groups.iter().enumerate() {
        if index > 0 && waterfall.groups[index - 1].sample != group.sample {
            svg.stroke(&format!("M{MARGIN} {:.1}H{:.1}", y + 5.0, frame.right()), MUTED, 0.6);
        }
        heading(&mut svg, &frame, group, y + LINE + 4.0);
        brush.group(&mut svg, group, y + LINE + 10.0);
        y += frame.height_of(group);
    }
    let period = waterfall.model.period() as f64;
    let places = [frame.x(0), frame.right()];
    let units = Axis { values: [0.0, frame.bases.values[1] / period], places, is_whole: true };
    y = units.draw_below(
        &mut svg,
        y + 6.0,
        &format!("length in units of {}", waterfall.usual_unit()),
    );
    svg.include([WIDTH - MARGIN, y]);
    y = legend(&mut svg, [MARGIN, y - 6.0], WIDTH - 2.0 * MARGIN, &key(&frame));
    let credit = waterfall.credits().into_iter().take(usize::from(style.stands_alone));
    for line in waterfall.remarks.iter().cloned().chain(credit).flat_map(|note| broken(&note)) {
        y += LINE;
        svg.text([MARGIN, y - 6.0], &line, MUTED, "");
        svg.include([MARGIN, y - LINE]);
    }
    svg.finish()
}

fn frame(waterfall: &Waterfall, style: Style) -> Frame<'_> {
    let [lead, needed] =
        if style.shows_methylation { waterfall.reach_with_flanks } else { waterfall.reach };
    let needed = needed.max(waterfall.estimated_reach()).max(waterfall.model.period());
    let reach = waterfall
        .bands
        .reach(needed, (STRETCH * needed).max(NEAR_UNITS * waterfall.model.period()));
    let left =
        MARGIN + COUNTS + FLANK_WIDTH + if waterfall.has_haplotypes { HAPLOTYPE } else { 0.0 };
    let places = [left, WIDTH - MARGIN - FLANK_WIDTH];
    let rows: usize =
        waterfall.groups.iter().map(|group| group.rows.len().min(style.most_rows)).sum();
    Frame {
        bases: Axis { values: [-(lead as f64), reach as f64], places, is_whole: true },
        row_height: (ALL_ROWS / rows.max(1) as f64).floor().clamp(THINNEST, THICKEST),
        waterfall,
        style,
    }
}

fn heading(svg: &mut Svg, frame: &Frame, group: &Group, y: f64) {
    let (waterfall, bold) = (frame.waterfall, r#"font-weight="bold""#);
    let heading = waterfall.heading(group, group.rows.len().min(frame.style.most_rows));
    let sample = shortened(&waterfall.samples[group.sample].name, LONGEST_NAME);
    let mut parts =
        vec![(if waterfall.names_samples { sample + ": " } else { String::new() }, INK, bold)];
    parts.push((heading.lead, INK, if waterfall.allele(group).is_some() { bold } else { "" }));
    parts.extend(heading.class.map(|class| (format!(" {class}"), class_color(class), bold)));
    parts.extend(heading.warnings.iter().map(|text| (format!(" · {text}"), WARNING, bold)));
    parts.extend(heading.facts.iter().map(|text| (format!(" · {text}"), MUTED, "")));
    svg.include([MARGIN + 0.9 * parts.iter().map(|part| text_width(&part.0)).sum::<f64>(), y]);
    svg.phrase([MARGIN, y], &parts);
}

/// How many rows end at each place of the axis. Gives the `y` under it.
fn histogram(svg: &mut Svg, frame: &Frame, top: f64) -> f64 {
    const NARROWEST_BAR: f64 = 4.0;
    let (waterfall, base) = (frame.waterfall, top + HISTOGRAM_HEIGHT);
    let unit = frame.x(waterfall.model.period()) - frame.x(0);
    let bin = (NARROWEST_BAR / unit).ceil().max(1.0) as usize;
    let mut bins = std::collections::BTreeMap::<usize, usize>::new();
    for (&size, &rows) in &waterfall.samples[0].histogram {
        *bins.entry(size.next_multiple_of(bin)).or_default() += rows;
    }
    let (tallest, width) = (bins.values().copied().max().unwrap_or(1), unit * bin as f64);
    for (&size, &rows) in &bins {
        let height = (HISTOGRAM_HEIGHT * rows as f64 / tallest as f64).max(1.0);
        svg.rect(
            [frame.x(waterfall.end_of(size)) - 0.9 * width, base - height, 0.8 * width, height],
            MUTED,
        );
    }
    let left = frame.bases.places[0] - FLANK_WIDTH;
    svg.stroke(&format!("M{left:.1} {top:.1}V{base:.1}H{:.1}", frame.right()), INK, 1.0);
    svg.text([left - 4.0, top + 8.0], &commas(tallest), INK, END);
    svg.text([left - 4.0, base], &format!("{}s", waterfall.samples[0].noun()), MUTED, END);
    base + 6.0
}

fn key(frame: &Frame) -> Vec<Entry<'static>> {
    let (waterfall, palette) = (frame.waterfall, &frame.waterfall.palette);
    let mut entries: Vec<Entry> = Vec::new();
    if frame.style.shows_methylation {
        let grades = LEVEL_COLORS.into_iter().zip(METHYLATION_GRADES);
        entries.extend(grades.map(|(color, grade)| (color, format!("{grade} 5mC"))));
        entries.push((rows::TRACT_COLOR, "tract".to_owned()));
    } else {
        let is_named = |&&unit: &&usize| {
            palette.units[unit].hue.is_some() || palette.units[unit].kind == Kind::NonRepeat
        };
        for &unit in palette.shown.iter().filter(is_named) {
            let own = &palette.units[unit];
            let is_marked =
                own.mark != RARE && own.symbol() != own.name && own.kind != Kind::NonRepeat;
            let mark = if is_marked { format!("{}: ", own.mark) } else { String::new() };
            entries.push((rows::color(own), mark + &waterfall.meaning(unit)));
        }
        let has_rare = entries.len() < palette.shown.len();
        entries.extend(has_rare.then(|| (rows::RARE_COLOR, "rarer units".to_owned())));
    }
    if waterfall.rows().any(|row| row.flanks() != [false; 2]) {
        entries.push((FLANK_COLOR, "flank".to_owned()));
    }
    if waterfall.has_haplotypes {
        let named = rows::HAPLOTYPE_COLORS.into_iter().zip(["haplotype 1", "haplotype 2"]);
        entries.extend(named.map(|(color, name)| (color, name.to_owned())));
    }
    entries
}

fn broken(note: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in note.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < NOTE_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
