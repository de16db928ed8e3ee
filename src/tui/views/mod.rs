//! The five views. Each keeps its own state, asks the worker for what it needs, and draws itself.

pub(super) mod alleles;
pub(super) mod browse;
pub(super) mod dotplot;
pub(super) mod loci;
pub(super) mod tree;

use crate::tui::session::Destination;
use crate::worker::jobs::Piece;

/// What Enter in another view asks Browse to show.
pub(super) enum Opening {
    Place(Destination),
    /// A stretch of the open record, aligned with its likeness.
    Likeness(Piece, Piece),
    /// One record, compared with another.
    Records(usize, usize),
}
