//! Where the parts of the view lie, and how bases map to columns.

use super::Alleles;
use crate::tui::action::Direction;
use crate::waterfall::Waterfall;

pub(super) const FLANK_COLUMNS: usize = 2;
/// The cursor's mark and the count.
pub(super) const COUNT_WIDTH: usize = 7;
const NAME_WIDTH: usize = 16;
/// A protein is named with its description, which takes more.
const LABEL_WIDTH: usize = 40;
/// So few rows are always named.
const FEW_ROWS: usize = 6;
/// From this size on there is room for names, and for more than the least of everything else.
const WIDE: usize = 110;
const TALL: usize = 30;
/// Below this height only the rows, their axis and their legend are drawn.
const LOW: usize = 18;
/// The calls of more samples are not listed on top, and fewer rows get no histogram.
const LISTED_SAMPLES: usize = 4;
const HISTOGRAM_ROWS: usize = 20;
/// The axis is stretched to a threshold by at most this factor, unless each unit keeps a column.
const STRETCH: usize = 4;

/// So many bases take so many columns. One of the two is 1, or else `bases` is a unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scale {
    bases: isize,
    columns: isize,
}

impl Scale {
    /// The closest that shows `bases` in `columns`. No column holds parts of two units if it holds
    /// less than one, so that units can be counted.
    fn fitting(bases: usize, columns: usize, period: usize) -> Self {
        let (bases, columns) = match columns * period / bases.max(1) {
            0 => (bases.div_ceil(columns), 1),
            per_unit if per_unit < period => (period, per_unit),
            _ => (1, 1),
        };
        Self { bases: bases.cast_signed(), columns: columns.cast_signed() }
    }

    pub(super) fn shows_bases(self) -> bool {
        self.bases == 1
    }

    /// The column of a base. Both are counted from the origin.
    pub(super) fn column(self, base: isize) -> isize {
        base.saturating_mul(self.columns).div_euclid(self.bases)
    }

    /// The first column after the bases before `end`.
    pub(super) fn column_after(self, end: isize) -> isize {
        -self.column(-end)
    }

    pub(super) fn bases_in(self, column: isize) -> std::ops::Range<isize> {
        let start = |column: isize| (column * self.bases).div_euclid(self.columns);
        start(column)..start(column + 1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Geometry {
    /// The lines above the rows, which the title is one of, and those of the rows.
    pub(super) above: usize,
    pub(super) rows: usize,
    /// The lines of the other parts.
    pub(super) calls: usize,
    pub(super) histogram: usize,
    pub(super) controls: usize,
    pub(super) bands: usize,
    pub(super) legend: usize,
    pub(super) detail: usize,
    pub(super) remarks: usize,
    /// The columns left of the rows, of which the name takes some, and those of the rows.
    pub(super) margin: usize,
    pub(super) name_width: usize,
    pub(super) columns: usize,
    pub(super) scale: Scale,
    /// The bases left of the origin and from it on that the axis spans, and those of a unit.
    reach: [usize; 2],
    period: usize,
}

impl Geometry {
    pub(super) fn of(view: &Alleles, waterfall: &Waterfall, is_to_scale: bool) -> Self {
        let (width, height) = (usize::from(view.body.width), usize::from(view.body.height));
        let (is_tall, has_room, samples) = (height >= TALL, height >= LOW, waterfall.samples.len());
        let is_listed = samples == 1 || is_tall && samples <= LISTED_SAMPLES;
        let calls = if is_listed && has_room && !view.shows_units { samples } else { 0 };
        let spanning: usize = waterfall.samples.iter().flat_map(|it| it.histogram.values()).sum();
        let has_histogram = is_to_scale && has_room && spanning >= HISTOGRAM_ROWS;
        let histogram = match samples {
            _ if !has_histogram => 0,
            1 if is_tall => 3,
            // Those of several samples are stacked, a line each, and leave the rows half of the view.
            _ => samples.min(height / 2 - 2),
        };
        let has_reads = waterfall.samples.iter().any(|it| it.has_reads);
        let controls =
            usize::from(is_to_scale && has_room && has_reads && !waterfall.controls.is_empty());
        let axis = usize::from(is_to_scale || view.shows_units);
        let bands = usize::from(is_to_scale && !waterfall.bands.starts.is_empty());
        let has_many_units = view.shows_units || waterfall.palette.shown.len() > width / 10;
        let legend = 1 + usize::from(has_many_units && has_room) * if is_tall { 2 } else { 1 };
        let detail = if is_tall || view.shows_units && has_room { 2 } else { 1 };
        let remarks = usize::from(has_room && !waterfall.remarks.is_empty());
        let above = 1 + calls + histogram + controls + axis + bands;
        let below = legend + detail + remarks + usize::from(!waterfall.credits().is_empty());

        // The names of reads tell little, but those of records say whose they are.
        let has_names = view.shows_units
            || is_to_scale
                && (waterfall.len() <= FEW_ROWS
                    || waterfall.samples.iter().any(|it| !it.has_reads));
        let has_names = has_names && waterfall.len() > 0;
        let name_width = match has_names {
            true if waterfall.model.is_protein => (width / 4).clamp(NAME_WIDTH, LABEL_WIDTH) + 2,
            true if width >= WIDE || waterfall.len() <= height => NAME_WIDTH,
            _ => 0,
        };
        let margin =
            COUNT_WIDTH + name_width + if waterfall.has_haplotypes && is_to_scale { 2 } else { 0 };
        let columns = width.saturating_sub(margin + 1).max(2 * FLANK_COLUMNS + 2);
        let period = waterfall.model.period();
        let [mut lead, mut needed] = waterfall.reach;
        if view.shows_methylation {
            [lead, needed] = waterfall.reach_with_flanks;
        }
        let needed = needed.max(waterfall.estimated_reach());
        let room = ((columns - 2 * FLANK_COLUMNS - 1) * period).saturating_sub(lead);
        let reach = [lead, waterfall.bands.reach(needed, room.max(STRETCH * needed))];
        let mut geometry = Self {
            rows: height.saturating_sub(above + below).max(1),
            scale: Scale { bases: 1, columns: 1 },
            above,
            calls,
            histogram,
            controls,
            bands,
            legend,
            detail,
            remarks,
            margin,
            name_width,
            columns,
            reach,
            period,
        };
        geometry.scale = geometry.scale_at(view.zoom);
        geometry
    }

    fn scale_at(&self, zoom: u32) -> Scale {
        let bases = (self.reach[0] + self.reach[1]).checked_shr(zoom).unwrap_or(0);
        // The origin starts a column, which may cost one.
        Scale::fitting(bases, self.columns - 2 * FLANK_COLUMNS - 1, self.period)
    }

    /// The column, counted from the origin, that is drawn first if the view is not scrolled.
    pub(super) fn first_column(&self) -> isize {
        self.scale.column(-self.reach[0].cast_signed()) - FLANK_COLUMNS.cast_signed()
    }

    /// The columns of the whole axis.
    pub(super) fn width(&self) -> usize {
        let end = self.scale.column_after(self.reach[1].cast_signed());
        end.abs_diff(self.first_column()) + FLANK_COLUMNS
    }

    /// The next zoom that changes the scale, and the first column that keeps the same bases in view.
    pub(super) fn zoomed(&self, zoom: u32, left: usize, direction: Direction) -> (u32, usize) {
        let differs = |&zoom: &u32| self.scale_at(zoom) != self.scale;
        let zoom = match direction {
            Direction::Forward => (zoom..usize::BITS).find(differs).unwrap_or(zoom),
            Direction::Backward => (0..zoom).rfind(differs).unwrap_or(0),
        };
        let zoomed = Self { scale: self.scale_at(zoom), ..*self };
        (zoom, left * zoomed.width() / self.width())
    }
}
