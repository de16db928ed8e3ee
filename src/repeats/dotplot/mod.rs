//! Where two sequences are alike: as shared words close up, and as a map of identity from afar.

pub(crate) mod identity;
pub(crate) mod screen;
pub(crate) mod words;
