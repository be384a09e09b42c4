//! The rows of a JSON document, rewritten as the CSV that a file would hold, so that each kind of file
//! has one reader.

use std::collections::HashMap;
use std::io::{self, Read, Seek};

use super::read::Unreadable;
use super::rows::{Cells, MOST_LETTERS, MOST_NAMES, RowFinder, RowShape, check_extent};
use crate::engine::Cancel;
use crate::format::table::Record;

/// Vendors' rows have some fifty values, few of which we read. Past half of this many, only known
/// names get a column.
const MOST_COLUMNS: usize = 96;
/// A document shows what it is within this many bytes.
const TELLING_BYTES: usize = 1 << 16;
/// The first column is ours, and keeps a row from being blank. It has one of these marks.
const OBJECT: &str = "object";
const NO_OBJECT: &str = "no object";

/// A header, and one line for each row.
#[derive(Debug)]
pub(crate) struct JsonTable {
    pub(crate) csv: String,
    pub(crate) rows: usize,
    /// The index of the first element that should be a row, and is no object.
    pub(crate) first_stray: Option<usize>,
}

impl JsonTable {
    /// The table of the rows in `text`. It ends one row past `most_rows`, which is enough to refuse them.
    /// `is_wanted` tells the names that must get a column, beside those that `shape` knows.
    pub(crate) fn of(
        text: &str,
        shape: &impl RowShape,
        is_wanted: impl Fn(&str) -> bool,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<Self, Unreadable> {
        check_extent(text)?;
        let (mut names, mut places, mut rows) = (Vec::new(), HashMap::new(), 0);
        let mut first_stray = None;
        let mut collect = |row: Option<Cells>| {
            first_stray = first_stray.or(row.is_none().then_some(rows));
            for (name, _) in row.iter().flatten() {
                if places.len() < MOST_NAMES && !places.contains_key(&**name) {
                    let has_room = names.len() < MOST_COLUMNS / 2
                        || names.len() < MOST_COLUMNS
                            && (shape.role(name).is_some() || is_wanted(name));
                    places.insert(name.to_string(), has_room.then_some(names.len()));
                    names.extend(has_room.then(|| name.to_string()));
                }
            }
            rows += 1;
            rows <= most_rows
        };
        RowFinder::new(shape, cancel, &mut collect).search(text)?;

        let (mut csv, mut written, most_bytes) =
            (String::new(), 0, Self::most_bytes(text.len(), rows));
        write_line(&mut csv, "row", names.iter().map(String::as_str));
        let mut write = |row: Option<Cells>| {
            let mut cells = vec![""; names.len()];
            for (name, cell) in row.iter().flatten() {
                places.get(&**name).into_iter().flatten().for_each(|&place| cells[place] = cell);
            }
            write_line(&mut csv, if row.is_some() { OBJECT } else { NO_OBJECT }, cells.into_iter());
            written += 1;
            written < rows && csv.len() <= most_bytes
        };
        RowFinder::new(shape, cancel, &mut write).search(text)?;
        match csv.len() > most_bytes {
            true => Err(Unreadable(
                "has rows that repeat far more than they hold; send them as CSV".into(),
            )),
            false => Ok(Self { csv, rows, first_stray }),
        }
    }

    /// The most memory that [`Self::of`] takes for a document of `bytes`, which may be decoded first.
    pub(crate) fn working_bytes(bytes: usize, most_rows: usize) -> usize {
        // The table doubles as it grows. The shortest row is `1,`.
        bytes + 2 * Self::most_bytes(bytes, most_rows.min(bytes / 2))
    }

    fn most_bytes(document_bytes: usize, rows: usize) -> usize {
        const HEADER_BYTES: usize = MOST_COLUMNS * MOST_LETTERS;
        HEADER_BYTES + document_bytes * 3 / 2 + rows * (MOST_COLUMNS + NO_OBJECT.len() + 2)
    }

    /// The index of the row that a table's reader finds in this `line`.
    pub(crate) fn index_of(line: usize) -> usize {
        line - 2
    }

    /// Whether `row` stands for an element that is no object.
    pub(crate) fn is_no_object(row: &Record) -> bool {
        row.cell(0) == NO_OBJECT
    }
}

/// All of `input`, if it [is JSON](is_json).
pub(crate) fn whole_if_json(input: &mut (impl Read + Seek)) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    input.rewind()?;
    input.take(TELLING_BYTES as u64).read_to_end(&mut bytes)?;
    is_json(&bytes).then(|| input.read_to_end(&mut bytes).map(|_| bytes)).transpose()
}

/// Whether `bytes` start as an object does, or an array of objects or arrays.
pub(crate) fn is_json(bytes: &[u8]) -> bool {
    // Byte-order marks, and UTF-16's zeros, are not graphic.
    let mut start = bytes.iter().take(TELLING_BYTES).filter(|byte| byte.is_ascii_graphic());
    matches!(
        (start.next(), start.next()),
        (Some(b'{'), _) | (Some(b'\''), Some(b'{')) | (Some(b'['), Some(b'{' | b'[' | b']'))
    )
}

/// Each row stays on one line, so that its line gives its index.
fn write_line<'a>(csv: &mut String, first: &str, cells: impl Iterator<Item = &'a str>) {
    csv.push_str(first);
    for cell in cells {
        let is_quoted = cell.contains([',', ';', '|', '"']);
        csv.push_str(if is_quoted { ",\"" } else { "," });
        for letter in cell.chars().take(MOST_LETTERS) {
            csv.push(if letter.is_control() { ' ' } else { letter });
            csv.extend((letter == '"').then_some('"'));
        }
        csv.extend(is_quoted.then_some('"'));
    }
    csv.push('\n');
}
