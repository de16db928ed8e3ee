//! The waterfall as a figure: every read to scale, with the alleles and a histogram.

use super::svg::{INK, Svg, rgb};
use crate::repeats::alleles::Seen;
use crate::text::{commas, counted};
use crate::tui::canvas::wrap;
use crate::tui::chart;
use crate::tui::views::alleles::{allele_text, caveat, legend, unit_color};
use crate::worker::jobs::{Pileup, UnitKind};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 60.0;
const PLOT_WIDTH: f64 = 660.0;
const FLANK_WIDTH: f64 = 10.0;
const HISTOGRAM_HEIGHT: f64 = 80.0;
const LINE: f64 = 18.0;
/// With more reads than this, a row would be thinner than print can show.
const MOST_ROWS: usize = 2000;
const FLANK: &str = "#d0d0d0";
const MIDDLE: &str = r#"text-anchor="middle""#;

fn fill(kind: UnitKind) -> String {
    rgb(unit_color(kind)).unwrap_or_default()
}

pub(super) fn figure(pileup: &Pileup) -> String {
    let stride = pileup.reads.len().div_ceil(MOST_ROWS).max(1);
    let rows = pileup.reads.len().div_ceil(stride);
    let row_height = (420.0 / rows.max(1) as f64).min(10.0);
    let notes = notes(pileup, stride);
    let parting = if pileup.spanning < pileup.reads.len() { LINE + 6.0 } else { 0.0 };
    let top = 4.0 * LINE + HISTOGRAM_HEIGHT;
    let bottom = top + rows as f64 * row_height + parting + 4.0;
    let mut svg = Svg::new(
        WIDTH,
        bottom + (notes.len() + 4) as f64 * LINE,
        "Helvetica, Arial, sans-serif",
        12,
    );
    let title = format!(
        "{}: {}",
        chart::motif(pileup.target.name().as_bytes()),
        counted(pileup.reads.len(), "read")
    );
    svg.text([LEFT, LINE], &title, INK, r#"font-size="15" font-weight="bold""#);
    draw_legend(&mut svg, pileup);

    let per_letter = PLOT_WIDTH / pileup.longest.max(1) as f64;
    let per_unit = per_letter * pileup.motif.len() as f64;
    draw_histogram(&mut svg, pileup, per_unit, top - 8.0);
    if parting > 0.0 {
        let y = top + pileup.spanning.div_ceil(stride) as f64 * row_height + LINE;
        svg.text(
            [LEFT, y],
            "Reads that do not span the tract: lower bounds",
            INK,
            r#"font-style="italic""#,
        );
    }
    let height = if row_height >= 4.0 { row_height - 1.0 } else { row_height };
    for (row, read) in pileup.reads.iter().step_by(stride).enumerate() {
        let (tract, y) = (
            &read.tract,
            top + row as f64 * row_height + if read.tract.spanning { 0.0 } else { parting },
        );
        let length = tract.span.len() as f64 * per_letter;
        svg.rect([LEFT, y, length, height], &fill(UnitKind::Motif));
        for block in tract.blocks.iter().filter(|block| !block.pure) {
            let (x, width) =
                (LEFT + block.span.start as f64 * per_letter, block.span.len() as f64 * per_letter);
            svg.rect([x, y, width, height], &fill(pileup.kind(read, block)));
        }
        for (side, x) in [(Seen::Left, LEFT - FLANK_WIDTH), (Seen::Right, LEFT + length)] {
            if tract.seen == side || tract.seen == Seen::Both {
                svg.rect([x, y, FLANK_WIDTH, height], FLANK);
            }
        }
    }
    let middle = top.midpoint(bottom);
    svg.text(
        [LEFT - 26.0, middle],
        "reads",
        INK,
        &format!(r#"{MIDDLE} transform="rotate(-90 {} {middle:.1})""#, LEFT - 26.0),
    );
    draw_axis(&mut svg, pileup, per_unit, bottom);
    for (line, note) in notes.iter().enumerate() {
        svg.text([LEFT, bottom + (line as f64 + 3.5) * LINE], note, INK, "");
    }
    svg.finish()
}

fn notes(pileup: &Pileup, stride: usize) -> Vec<String> {
    let alleles = pileup.alleles.iter().enumerate().map(|(index, allele)| {
        let (copies, support) = allele_text(allele);
        let class = allele.class.map_or(String::new(), |class| format!(", {class}"));
        format!("Allele {}: {copies} copies ({support}){class}", index + 1)
    });
    let sample = (stride > 1)
        .then(|| format!("One read in {} is drawn; the histogram counts all.", commas(stride)));
    alleles.chain(sample).chain(wrap(&caveat(pileup), 110)).collect()
}

fn draw_legend(svg: &mut Svg, pileup: &Pileup) {
    let entries = legend(pileup).into_iter().map(|(kind, name)| (fill(kind), name));
    entries.chain([(FLANK.to_owned(), "flank".to_owned())]).fold(LEFT, |x, (fill, name)| {
        svg.rect([x, 2.0 * LINE - 8.0, 10.0, 10.0], &fill);
        svg.text([x + 14.0, 2.0 * LINE + 1.0], &name, INK, "");
        x + 26.0 + 7.5 * name.len() as f64
    });
}

/// Counts of copies, on the axis of the waterfall.
fn draw_histogram(svg: &mut Svg, pileup: &Pileup, per_unit: f64, base: f64) {
    let tallest = pileup.histogram.values().copied().max().unwrap_or(0);
    for (&copies, &reads) in &pileup.histogram {
        let (width, height) =
            ((per_unit * 0.8).clamp(1.0, 14.0), HISTOGRAM_HEIGHT * chart::share(reads, tallest));
        svg.rect(
            [LEFT + copies as f64 * per_unit - width / 2.0, base - height, width, height],
            "#505050",
        );
    }
    for allele in pileup.alleles.iter().filter(|allele| allele.spanning) {
        let height = HISTOGRAM_HEIGHT
            * chart::share(pileup.histogram.get(&allele.copies).copied().unwrap_or(0), tallest);
        svg.text(
            [LEFT + allele.copies as f64 * per_unit, base - height - 4.0],
            &commas(allele.copies),
            INK,
            &format!(r#"{MIDDLE} font-weight="bold""#),
        );
    }
    svg.rect([LEFT, base, PLOT_WIDTH, 1.0], INK);
    svg.rect([LEFT, base - HISTOGRAM_HEIGHT, 1.0, HISTOGRAM_HEIGHT], INK);
    for (reads, y) in [(0, base), (tallest, base - HISTOGRAM_HEIGHT)] {
        svg.text([LEFT - 4.0, y + 4.0], &commas(reads), INK, r#"text-anchor="end""#);
    }
}

fn draw_axis(svg: &mut Svg, pileup: &Pileup, per_unit: f64, y: f64) {
    let units = pileup.longest / pileup.motif.len().max(1);
    svg.rect([LEFT, y, PLOT_WIDTH, 1.0], INK);
    for tick in (0..=units).step_by(chart::round_step(units / 10 + 1)) {
        let x = LEFT + tick as f64 * per_unit;
        svg.rect([x, y, 1.0, 5.0], INK);
        svg.text([x, y + LINE], &commas(tick), INK, MIDDLE);
    }
    let label = format!("length in {} units", chart::motif(&pileup.motif));
    svg.text([LEFT + PLOT_WIDTH / 2.0, y + 2.0 * LINE], &label, INK, MIDDLE);
}
