//! The one error type of the crate.

use std::io;

/// The result of anything that can fail or be stopped.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, worded for the user: the place, the cause and, if there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work was stopped through its [`Progress`](crate::Progress).
    #[error("stopped")]
    Cancelled,
    /// The parameters make no sense, whatever the input.
    #[error("{0}")]
    Usage(String),
    /// The input is well formed but does not suit the request.
    #[error("{0}")]
    Invalid(String),
    /// The input is past a stated limit.
    #[error("{0}")]
    TooLarge(String),
    /// A file is malformed.
    #[error("{place}: {cause}")]
    Malformed {
        /// The file and, where known, the line or record.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// The system refused a read or a write.
    #[error("{place}: {source}")]
    Io {
        /// The file or stream.
        place: String,
        /// The system's reason.
        source: io::Error,
    },
}

impl Error {
    pub(crate) fn io(place: impl ToString, source: io::Error) -> Self {
        Self::Io { place: place.to_string(), source }
    }

    pub(crate) fn malformed(place: impl ToString, cause: impl ToString) -> Self {
        Self::Malformed { place: place.to_string(), cause: cause.to_string() }
    }
}
