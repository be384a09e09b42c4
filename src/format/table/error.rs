//! What stops a table being read.

use std::io;

/// Advice on a file that is all one line.
pub(super) const LOST_LINE_ENDS: &str =
    "; its line ends may have been stripped, as `curl -d` does: use `curl --data-binary @book.csv`";

/// Why a file cannot be read at all.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("{0}")]
    Unreadable(String),
    /// It is past a limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}
