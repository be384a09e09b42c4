//! Files that come in gzip, or alone in a zip archive, as vendors deliver them.
//!
//! Every door unpacks a file before any reader sees it. A workbook is a zip archive too, but is left
//! as it is for `table::workbook`.

use std::io::{self, Cursor, Read, Seek, Write};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::table::TableError;
use crate::engine::Cancel;
use crate::request::text::quoted;

const GZIP: &[u8] = b"\x1F\x8B";
const ZIP: &[u8] = b"PK\x03\x04";
/// Any file may unpack to this size, where no smaller limit is set.
const USUAL_BYTES: u64 = 128 << 20;
/// A larger one may unpack to this many times its size. Quotes pack to about a tenth.
const MOST_RATIO: u64 = 100;
/// A spreadsheet that saves its whole grid writes no more empty rows than this.
const MOST_EMPTY_ROWS: usize = 1 << 20;
/// An archive with more files than this is not searched for its one table.
const MOST_FILES: usize = 1000;
/// The endings of the files that come beside a table, and hold none.
const COMPANIONS: [&str; 7] = [".md", ".pdf", ".html", ".htm", ".doc", ".docx", ".ds_store"];

/// The most that a file of `packed_bytes` may unpack to, where its owner runs the program.
pub(crate) fn usual_limit(packed_bytes: u64) -> u64 {
    USUAL_BYTES.max(packed_bytes.saturating_mul(MOST_RATIO))
}

/// The most that `packed_bytes` can unpack to. Deflate's best ratio is 1,032.
#[cfg(feature = "service")]
pub(crate) fn greatest_size(packed_bytes: usize) -> usize {
    packed_bytes.saturating_mul(1032)
}

/// Whether `input` is packed. It is left rewound.
pub(crate) fn is_packed(input: &mut (impl Read + Seek)) -> io::Result<bool> {
    let mut start = Vec::new();
    input.rewind()?;
    input.take(ZIP.len() as u64).read_to_end(&mut start)?;
    // The workbook's reader says what is wrong with an archive that cannot be opened.
    let is_packed = start.starts_with(GZIP)
        || start == ZIP && ZipArchive::new(&mut *input).is_ok_and(|it| !is_document(&it));
    input.rewind().map(|()| is_packed)
}

/// The contents of `bytes`, within `most_bytes`, if they are packed.
pub(crate) fn contents(
    bytes: &[u8],
    most_bytes: u64,
    cancel: &Cancel,
) -> Result<Option<Vec<u8>>, TableError> {
    if !is_packed(&mut Cursor::new(bytes))? {
        return Ok(None);
    }
    let mut output = Cursor::new(Vec::new());
    unpack(Cursor::new(bytes), &mut output, most_bytes, cancel)?;
    Ok(Some(output.into_inner()))
}

/// Writes the contents of `input`, which [is packed](is_packed), and leaves `output` rewound.
pub(crate) fn unpack(
    mut input: impl Read + Seek,
    output: &mut (impl Read + Write + Seek),
    most_bytes: u64,
    cancel: &Cancel,
) -> Result<(), TableError> {
    let mut start = [0; GZIP.len()];
    input.read_exact(&mut start)?;
    input.rewind()?;
    if start == GZIP {
        copy(MultiGzDecoder::new(input), output, most_bytes, cancel)?;
    } else {
        let mut archive = ZipArchive::new(input).map_err(damaged)?;
        let index = only_table(&archive)?;
        copy(archive.by_index(index).map_err(damaged)?, output, most_bytes, cancel)?;
    }
    match is_packed(output)? {
        true => Err(TableError::TooLarge(
            "the file is packed twice over, and the limit is once; unpack it".into(),
        )),
        false => Ok(()),
    }
}

/// Whether `archive` is one document of an office program.
fn is_document(archive: &ZipArchive<impl Read + Seek>) -> bool {
    let is_part = |name: &str| {
        let name = name.to_ascii_lowercase();
        name.starts_with("xl/")
            || name.starts_with("index/")
            || ["[content_types].xml", "content.xml"].contains(&&*name)
    };
    archive.len() > MOST_FILES || archive.file_names().flatten().any(|name| is_part(&name))
}

/// The index of the one file in `archive` that can be a table.
fn only_table(archive: &ZipArchive<impl Read + Seek>) -> Result<usize, TableError> {
    let may_be_table = |name: &str| {
        let name = name.to_ascii_lowercase();
        let last = name.rsplit('/').next().unwrap_or_default();
        !(last.is_empty()
            || name.starts_with("__macosx/")
            || last.starts_with("readme")
            || COMPANIONS.iter().any(|ending| last.ends_with(ending)))
    };
    let names =
        archive.file_names().enumerate().filter_map(|(index, name)| Some((index, name.ok()?)));
    match &Vec::from_iter(names.filter(|(_, name)| may_be_table(name)))[..] {
        [(index, _)] => Ok(*index),
        [] => Err(TableError::Unreadable("the file is a zip archive with no table in it".into())),
        all @ [(_, first), (_, second), ..] => Err(TableError::Unreadable(format!(
            "the file is a zip archive of {} files, such as {} and {}; unpack it, and give one",
            all.len(),
            quoted(first),
            quoted(second)
        ))),
    }
}

fn copy(
    mut input: impl Read,
    output: &mut impl Write,
    most_bytes: u64,
    cancel: &Cancel,
) -> Result<(), TableError> {
    let (mut block, mut bytes, mut rows) = (vec![0; 1 << 16], 0, EmptyRows::default());
    loop {
        cancel.check().map_err(|_| TableError::Cancelled)?;
        let length = input.read(&mut block).map_err(damaged)?;
        if length == 0 {
            return Ok(());
        }
        bytes += length as u64;
        rows.add(&block[..length]);
        if bytes > most_bytes {
            let limit = if most_bytes < 1 << 20 {
                format!("{most_bytes} bytes")
            } else {
                format!("{} MB", most_bytes >> 20)
            };
            return Err(TableError::TooLarge(format!(
                "the file unpacks to more than {limit}, which is the limit"
            )));
        }
        if rows.count > MOST_EMPTY_ROWS {
            return Err(TableError::TooLarge(format!(
                "the file has more than {MOST_EMPTY_ROWS} empty rows, which is the limit"
            )));
        }
        output.write_all(&block[..length])?;
    }
}

/// A count of the lines that hold nothing but separators and blanks.
#[derive(Default)]
struct EmptyRows {
    count: usize,
    has_value: bool,
    follows_return: bool,
}

impl EmptyRows {
    fn add(&mut self, bytes: &[u8]) {
        // Zeros are the other halves of UTF-16's characters.
        for &byte in bytes.iter().filter(|&&byte| byte != 0) {
            match byte {
                b'\n' if self.follows_return => {}
                b'\n' | b'\r' => self.count += usize::from(!std::mem::take(&mut self.has_value)),
                b',' | b';' | b'\t' | b'|' | b' ' | b'"' => {}
                _ => self.has_value = true,
            }
            self.follows_return = byte == b'\r';
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> TableError {
    let cause = quoted(&cause.to_string());
    TableError::Unreadable(format!(
        "the packed file is damaged, cut short or encrypted ({cause}); download it again, or unpack it"
    ))
}
