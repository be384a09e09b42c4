//! A [`TableError`] stops a whole table from being read, and not just one row.

use std::io;

/// The advice for a file that is all one line.
pub(super) const LOST_LINE_ENDS: &str =
    "; its line ends may have been stripped, as `curl -d` does: use `curl --data-binary @book.csv`";

/// The reason that a file cannot be read at all.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("{0}")]
    Unreadable(String),
    /// The file is past a limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    /// Nobody waits for it any more.
    #[error("the reading was cancelled")]
    Cancelled,
    #[error(transparent)]
    Io(#[from] io::Error),
}
