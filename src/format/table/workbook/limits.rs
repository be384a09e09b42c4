//! These limits on a workbook let a route's longest book, of 200,000 rows, have 20 columns.

use crate::format::table::TableError;

/// The limit on all the parts together, and on one sheet's text with its shared strings written out.
pub(super) const MOST_UNPACKED_BYTES: u64 = 256 << 20;
/// The limit on one sheet's rows that have a value, times its columns up to the last that has one.
pub(super) const MOST_CELLS: usize = 4_000_000;
/// The limit on one cell's XML, or one tag. A spreadsheet's longest text has 32,767 characters.
pub(super) const MOST_ELEMENT_BYTES: u64 = 1 << 20;
/// The limit on the parts in the archive. A workbook has a few for each sheet and picture.
pub(super) const MOST_PARTS: usize = 10_000;

/// The limit on one sheet's rows, with or without a value. A spreadsheet has no more.
pub(super) const MOST_ROWS: usize = 1 << 20;
/// The limit on the tags that stand inside one another. A cell's text is seven deep.
pub(super) const MOST_DEPTH: usize = 64;
/// The limit on the tags of all parts together, beyond three for each value: its cell, itself and a formula.
pub(super) const MOST_OTHER_TAGS: usize = 6_000_000;

/// The most memory that a workbook of this unpacked size may take.
///
/// A cell of 16 bytes has at least 15 of XML, and a vector may be half empty.
pub(super) fn memory_allowance(unpacked_bytes: u64) -> usize {
    const LEAST: u64 = 4 << 20;
    const MOST: u64 = 192 << 20;
    unpacked_bytes.saturating_mul(4).saturating_add(LEAST).min(MOST) as usize
}

/// `cause` completes "the workbook …".
pub(super) fn too_large(cause: String) -> TableError {
    TableError::TooLarge(format!("the workbook {cause}; save the sheet as CSV"))
}

pub(super) fn too_many_cells() -> TableError {
    too_large(format!("has a sheet of more than {MOST_CELLS} cells, which is the limit"))
}

/// `things` are what it has more than `most` of.
pub(super) fn too_many(things: &str, most: usize) -> TableError {
    too_large(format!("has more than {most} {things}, which is the limit"))
}

pub(super) fn unpacks_too_far() -> TableError {
    too_large(format!("unpacks to more than {} MB, which is the limit", MOST_UNPACKED_BYTES >> 20))
}

pub(super) fn takes_too_much(allowance: usize) -> TableError {
    too_large(format!(
        "has so many strings, styles or cells that it is past its limit of {} MB of memory",
        allowance >> 20
    ))
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> TableError {
    let cause: String = cause.to_string().chars().take(100).collect();
    TableError::Unreadable(format!(
        "the file is a damaged workbook or zip archive ({cause:?}); save it as CSV, or again as .xlsx"
    ))
}
