//! The limits on input: far above real use, there to stop a runaway or hostile file.

/// The most that a file may hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// Bases in a record.
    pub(super) letters: usize,
    /// Records in a file.
    pub(super) records: usize,
    /// Features in a file.
    pub(super) features: usize,
    /// Bytes in a line that is not sequence, such as a header.
    pub(super) line: usize,
    /// Bytes to which any file may unpack.
    pub(super) unpacked: u64,
    /// Past `unpacked`, how many times its own size a file may unpack to.
    pub(super) expansion: u64,
}

pub(super) const LIMITS: Limits = Limits {
    letters: i32::MAX as usize,
    records: 2_000_000_000,
    features: 100_000_000,
    line: 16_000_000,
    unpacked: 4_000_000_000,
    expansion: 500,
};
