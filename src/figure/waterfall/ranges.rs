//! The ranges of a locus: a labelled strip above the rows, and a tint behind them.

use super::Frame;
use crate::figure::{END, LINE, MUTED, Svg, text_width};
use crate::loci::Class;
use crate::text::commas;

pub(in crate::figure) const WARNING: &str = "#b25c00";

/// Dark enough for text.
pub(in crate::figure) fn class_color(class: Class) -> &'static str {
    match class {
        Class::Normal => "#00785a",
        Class::Pathogenic | Class::FullPenetrance => "#c0261d",
        _ => WARNING,
    }
}

fn tint(class: Class) -> &'static str {
    match class {
        Class::Normal => "#f1f9f5",
        Class::Intermediate => "#fffae6",
        Class::Uncertain => "#f4f4f4",
        Class::Pathogenic | Class::FullPenetrance => "#fdebea",
        _ => "#ffefdc",
    }
}

/// [`text_width`] errs wide, which would leave most bands without a name.
fn usual_width(label: &str) -> f64 {
    0.85 * text_width(label)
}

/// Draws from `top` on, for rows of `height`, and gives the `y` at which those start.
pub(super) fn draw(svg: &mut Svg, frame: &Frame, top: f64, height: f64) -> f64 {
    let bands = &frame.waterfall.bands;
    if bands.starts.is_empty() {
        return top;
    }
    let x_of = |copies| frame.x(bands.start_of(copies)).min(frame.right());
    let condition =
        if bands.condition.is_empty() { String::new() } else { format!(" {}", bands.condition) };
    let (strip, mut free, mut is_worst_named) = (top + LINE, 0.0, false);
    for (index, &(copies, class)) in bands.starts.iter().enumerate().filter(|_| bands.is_placed) {
        let next = bands.starts.get(index + 1);
        let (x, end) = (x_of(copies), next.map_or(frame.right(), |next| x_of(next.0)));
        if x >= end {
            continue;
        }
        svg.rect([x, strip, end - x, height + 3.0], tint(class));
        svg.rect([x, strip, (end - x - 1.0).max(0.5), 3.0], class_color(class));
        let number = if copies > 0 { commas(copies) } else { String::new() };
        let named = format!("{number} {class}{}", if next.is_none() { &condition } else { "" });
        let fitting = [named, number].into_iter().find(|label| x + usual_width(label) <= end);
        if let Some(label) = fitting {
            svg.text([x, strip - 4.0], label.trim(), class_color(class), "");
            (free, is_worst_named) = (x + usual_width(&label), next.is_none());
        }
    }
    if let Some((copies, class)) = bands.worst().filter(|_| !is_worst_named) {
        let arrow = if bands.is_placed { " →" } else { "" };
        let number = commas(copies);
        let labels =
            [format!("{class} from {number}{condition}{arrow}"), format!("{number}{arrow}")];
        let color = if bands.is_placed { class_color(class) } else { MUTED };
        if let Some(label) = labels.iter().find(|label| free + usual_width(label) <= frame.right())
        {
            svg.text([frame.right(), strip - 4.0], label, color, END);
        }
    }
    strip + 3.0
}
