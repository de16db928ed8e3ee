//! Results as SVG, for the commands and the explorer alike: dark on white, with real text.
//!
//! A figure is a function from a result to a string, drawn on an [`Svg`] with [`Axis`] and
//! [`legend`].

mod axis;
pub(crate) mod dotplot;
mod legend;
pub(crate) mod report;
mod svg;
pub(crate) mod tree;
pub(crate) mod units;
pub(crate) mod waterfall;

pub(crate) use axis::Axis;
pub(crate) use legend::{Entry, legend};
pub(crate) use svg::{END, INK, LINE, MARGIN, MIDDLE, MUTED, Svg, text_width};
