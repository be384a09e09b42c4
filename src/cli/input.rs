//! The file that a command is given.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

/// All of `path`, or of standard input for `-`.
pub(super) fn read_all(path: &Path) -> io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

/// `error`, after the name of the file that it is about.
pub(super) fn about(path: &Path, error: impl Display) -> String {
    format!("{}: {error}", name_of(path))
}

pub(super) fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}
