//! The consensus and the rows of a group.

use std::fmt::Write;

use super::{CONSENSUS_HEIGHT, COUNTS, Frame, LONGEST_NAME, ranges};
use crate::figure::{END, INK, MARGIN, MIDDLE, MUTED, Svg, text_width};
use crate::genotype::Kind;
use crate::seq::Span;
use crate::text::{commas, shortened};
use crate::waterfall::{
    Extent, Group, HUES, METHYLATION_GRADES, Palette, Row, Unit, methylation_grade,
};

pub(super) const FLANK_WIDTH: f64 = 10.0;
pub(super) const FLANK_COLOR: &str = "#d4d4d4";
pub(super) const TRACT_COLOR: &str = "#a9a9a9";
pub(super) const RARE_COLOR: &str = "#9a9a9a";
const NON_REPEAT_COLOR: &str = "#6e6e6e";
/// As on screen, and light enough for dark text.
const UNIT_COLORS: [&str; HUES] = [
    "#6aaef0", "#ffb000", "#e8679a", "#35bd98", "#cfa8f5", "#a8e4f5", "#ffc2dc", "#b8dfa8",
    "#d9822b", "#a57cf0", "#dcd65a", "#8aab55",
];
pub(super) const LEVEL_COLORS: [&str; METHYLATION_GRADES.len()] =
    ["#1f6fd6", "#8fd0f5", "#ffb000", "#d62f27"];
pub(super) const HAPLOTYPE_COLORS: [&str; 2] = ["#007a5e", "#7b3fc4"];
/// An interruption or a methylation call is at least this wide.
const NARROWEST: f64 = 1.5;
/// Thinner rows get no count, and no gap between them.
const COUNTED_HEIGHT: f64 = 10.0;
const PARTED_HEIGHT: f64 = 4.0;

pub(super) fn color(unit: &Unit) -> &'static str {
    match unit.hue {
        _ if unit.kind == Kind::NonRepeat => NON_REPEAT_COLOR,
        Some(hue) => UNIT_COLORS[hue],
        None => RARE_COLOR,
    }
}

/// Gathers the boxes of each colour into one path, which keeps a figure of many reads small.
pub(super) struct Brush<'a> {
    frame: &'a Frame<'a>,
    /// The first are drawn first.
    paths: Vec<(&'static str, String)>,
}

impl<'a> Brush<'a> {
    pub(super) fn new(frame: &'a Frame<'a>) -> Self {
        let below = [FLANK_COLOR, TRACT_COLOR, UNIT_COLORS[0]];
        Self { frame, paths: below.map(|color| (color, String::new())).into() }
    }

    fn path(&mut self, color: &'static str) -> &mut String {
        let index = self.paths.iter().position(|path| path.0 == color).unwrap_or_else(|| {
            self.paths.push((color, String::new()));
            self.paths.len() - 1
        });
        &mut self.paths[index].1
    }

    fn fill(&mut self, [left, right]: [f64; 2], [y, height]: [f64; 2], color: &'static str) {
        let width = (right - left).max(NARROWEST);
        let _ = write!(self.path(color), "M{left:.1} {y:.0}h{width:.1}v{height}h-{width:.1}z");
    }

    fn ends(&self, row: &Row, span: Span) -> [f64; 2] {
        [span.start, span.end].map(|at| self.frame.bases.at(at as f64 - row.origin as f64))
    }

    pub(super) fn group(&mut self, svg: &mut Svg, group: &Group, mut y: f64) {
        let (frame, top) = (self.frame, y);
        let count = |svg: &mut Svg, row: &Row, y: f64, color, attributes: &str| {
            let text = frame.waterfall.count(group, row);
            svg.text([MARGIN + COUNTS - 4.0, y], &text, color, &format!("{END} {attributes}"));
        };
        if let Some(consensus) = &group.consensus {
            self.row(consensus, [y, CONSENSUS_HEIGHT]);
            count(svg, consensus, y + 12.0, INK, r#"font-weight="bold""#);
            y += CONSENSUS_HEIGHT + 3.0;
        }
        if let Some(extent) = frame.waterfall.extent(group) {
            self.extent(svg, extent, y + CONSENSUS_HEIGHT / 2.0);
            y += CONSENSUS_HEIGHT + 3.0;
        }
        let height = frame.row_height - if frame.row_height >= PARTED_HEIGHT { 1.0 } else { 0.0 };
        for index in group.thinned(frame.style.most_rows, frame.style.shows_methylation) {
            match frame.waterfall.is_deleted(group) {
                true => self.deletion([y, height]),
                false => self.row(&group.rows[index], [y, height]),
            }
            if frame.waterfall.model.is_protein && frame.row_height >= COUNTED_HEIGHT {
                self.name(svg, &group.rows[index], y + height - 1.0);
            }
            if frame.row_height >= COUNTED_HEIGHT {
                count(svg, &group.rows[index], y + height - 1.0, MUTED, r#"font-size="10""#);
            }
            y += frame.row_height;
        }
        for (color, path) in self.paths.iter_mut().filter(|path| !path.1.is_empty()) {
            svg.shape(&std::mem::take(path), color);
        }
        if let Some(consensus) = group.consensus.as_ref().filter(|_| !frame.style.shows_methylation)
        {
            self.label(svg, consensus, top + 12.0);
        }
    }

    fn row(&mut self, row: &Row, place: [f64; 2]) {
        let (excerpt, palette) = (&row.read.excerpt, &self.frame.waterfall.palette);
        let (mut ends, flanks) = (self.ends(row, row.painted()), row.flanks());
        if self.frame.style.shows_methylation {
            ends = self.ends(row, Span::new(0, excerpt.bases.len()));
            self.fill(ends, place, FLANK_COLOR);
            self.fill(self.ends(row, row.tract()), place, TRACT_COLOR);
            for &(at, level) in &excerpt.methylation {
                let site = Span::new(0, 2).shifted(at as usize);
                self.fill(self.ends(row, site), place, LEVEL_COLORS[methylation_grade(level)]);
            }
        } else {
            let [left, right] = flanks.map(|is_seen| if is_seen { FLANK_WIDTH } else { 0.0 });
            self.fill([ends[0] - left, ends[1] + right], place, FLANK_COLOR);
            for run in row.unit_runs.chunk_by(|a, b| a.unit == b.unit && a.span.end == b.span.start)
            {
                let span = Span::new(run[0].span.start, run[run.len() - 1].span.end);
                self.fill(self.ends(row, span), place, color(&palette.units[run[0].unit]));
            }
        }
        let [y, height] = place;
        for side in (0..2).filter(|&side| !excerpt.is_spanning && !flanks[side]) {
            let (x, tip) = (ends[side], [-6.0, 6.0][side]);
            let arrow = format!("M{x:.1} {y:.0}l{tip} {0}l{1} {0}z", height / 2.0, -tip);
            self.path(ranges::WARNING).push_str(&arrow);
        }
        if let Some(haplotype) = excerpt.haplotype {
            let (x, color) = (MARGIN + COUNTS, HAPLOTYPE_COLORS[usize::from(haplotype != 1)]);
            self.fill([x, x + 6.0], place, color);
        }
    }

    /// A read that lacks the locus is a dashed line.
    fn deletion(&mut self, [y, height]: [f64; 2]) {
        const DASH: f64 = 6.0;
        for dash in 0..8 {
            let x = self.frame.x(0) + 2.0 * DASH * f64::from(dash);
            self.fill([x, x + DASH], [y + (height / 2.0).floor(), 1.0], ranges::WARNING);
        }
    }

    fn name(&self, svg: &mut Svg, row: &Row, y: f64) {
        let label = shortened(&row.read.excerpt.label(), LONGEST_NAME);
        let x = self.ends(row, row.painted())[1] + FLANK_WIDTH + 6.0;
        svg.text([x, y], &label, INK, r#"font-size="10""#);
        svg.include([x + text_width(&label), y]);
    }

    /// Writes on each run of a consensus what it is, as far as there is room.
    fn label(&self, svg: &mut Svg, row: &Row, y: f64) {
        for run in row.unit_runs.chunk_by(|a, b| a.unit == b.unit && a.span.end == b.span.start) {
            let [left, right] =
                self.ends(row, Span::new(run[0].span.start, run[run.len() - 1].span.end));
            let unit = &self.frame.waterfall.palette.units[run[0].unit];
            let copies: usize = run.iter().map(|unit_run| unit_run.copies).sum();
            let counted = (copies > 1).then(|| format!("{} × {}", unit.symbol(), commas(copies)));
            let bare = (copies == 1 || run[0].unit != Palette::USUAL).then(|| unit.symbol());
            let mut labels = counted.into_iter().chain(bare);
            if let Some(label) = labels.find(|label| 0.8 * text_width(label) <= right - left) {
                svg.text(
                    [left.midpoint(right), y],
                    &label,
                    INK,
                    &format!(r#"{MIDDLE} font-size="10""#),
                );
            }
        }
    }

    /// The likely end of an allele and its interval, which is written beside it.
    fn extent(&self, svg: &mut Svg, extent: Extent, y: f64) {
        let (frame, color) = (self.frame, ranges::WARNING);
        let x_of = |copies| frame.x(frame.waterfall.bands.end_of(copies));
        let (low, likely) = (x_of(extent.low), x_of(extent.likely));
        let (high, label) = (extent.high.map_or(f64::INFINITY, x_of), format!("95%: {extent}"));
        let small = r#"font-size="10""#;
        match high + 10.0 + text_width(&label) <= frame.right() {
            true => svg.text([high + 10.0, y + 4.0], &label, color, small),
            false => {
                svg.text([frame.right() - 10.0, y - 2.0], &label, color, &format!("{END} {small}"))
            }
        }
        let end = if high > frame.right() { "l-6 -4m6 4l-6 4" } else { "m0 -5v10" };
        let range = format!("M{low:.1} {:.1}v10m0 -5H{:.1}{end}", y - 5.0, high.min(frame.right()));
        svg.stroke(&format!("M{:.1} {y:.1}H{low:.1}", frame.x(0)), color, 0.4);
        svg.stroke(&range, color, 1.5);
        svg.shape(&format!("M{:.1} {y:.1}l6 -6l6 6l-6 6z", likely - 6.0), color);
        svg.text(
            [MARGIN + COUNTS - 4.0, y + 4.0],
            &format!("~{}", commas(extent.likely)),
            color,
            END,
        );
    }
}
