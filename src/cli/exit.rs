//! How a command ends.

use std::io::{self, ErrorKind};
use std::process::ExitCode;

/// Its exit status, or its failure in words for its user.
pub(super) type Exit = Result<ExitCode, Box<dyn std::error::Error>>;

/// `exit`, or a success if the output's reader has gone. One such as `head` has all that it wants.
pub(super) fn unless_cut_short(exit: Exit) -> Exit {
    let is_cut_short = |error: &io::Error| error.kind() == ErrorKind::BrokenPipe;
    match exit {
        Err(error) if error.downcast_ref().is_some_and(is_cut_short) => Ok(ExitCode::SUCCESS),
        exit => exit,
    }
}
