//! The file that a command is given.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::engine::Cancel;
use crate::format::packed;
use crate::format::table::TableError;

/// A file on a disk or in memory.
pub(super) trait OpenFile: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> OpenFile for T {}

/// `path`, or standard input for `-`. A pipe is copied, and a packed file is unpacked.
pub(super) fn open(path: &Path) -> Result<Box<dyn OpenFile>, TableError> {
    let spool = |pipe: &mut dyn Read| {
        let mut copy = scratch();
        io::copy(pipe, &mut copy).map(|_| copy)
    };
    let mut input: Box<dyn OpenFile> = match (path != "-").then(|| File::open(path)).transpose()? {
        None => spool(&mut io::stdin().lock())?,
        Some(file) if file.metadata()?.is_file() => Box::new(file),
        Some(mut pipe) => spool(&mut pipe)?,
    };
    let limit = packed::usual_limit(input.seek(SeekFrom::End(0))?);
    if !packed::is_packed(&mut input)? {
        return Ok(input);
    }
    let mut contents = scratch();
    packed::unpack(input, &mut contents, limit, &Cancel::default()).map(|()| contents)
}

/// A file that has no name, or memory where no folder can be written.
fn scratch() -> Box<dyn OpenFile> {
    match tempfile::tempfile() {
        Ok(file) => Box::new(file),
        Err(_) => Box::new(Cursor::new(Vec::new())),
    }
}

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
