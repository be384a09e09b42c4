//! A chain in JSON, rewritten as the table that it would be in a file.

use std::collections::HashSet;
use std::io::Write;

use crate::error::{FaultCode, FieldError};
use crate::format::header::FileKind;
use crate::format::json::{self, Unreadable};
use crate::request::chain::CHAIN_FIELDS;
use crate::request::text::excerpt;
use crate::request::{Field, Fields, Validator};

/// Vendors' rows have some thirty members, few of which we read.
const MOST_COLUMNS: usize = 64;
/// The mark, in the first column, of a row that is not an object.
pub(super) const NO_OBJECT: &str = "no object";

/// Whether `body` starts as an object or as an array of them does.
pub(super) fn is_json(body: &[u8]) -> bool {
    // Byte-order marks, and UTF-16's zeros, are not graphic.
    let mut start = body.iter().filter(|byte| byte.is_ascii_graphic());
    matches!(
        (start.next(), start.next()),
        (Some(b'{'), _) | (Some(b'\'' | b'['), Some(b'{' | b']'))
    )
}

/// The most memory that [`to_table`] takes for a body of `body_bytes`.
pub(super) fn table_bytes(body_bytes: usize, most_rows: usize) -> usize {
    // The body may be decoded, and the table doubles as it grows. The shortest row is `1,`.
    let row_bytes = size_of::<&str>() + MOST_COLUMNS + NO_OBJECT.len();
    4 * body_bytes + 2 * row_bytes * most_rows.min(body_bytes / 2)
}

/// Gives `fields` those members of `body` that it lacks, and returns its `rows` as CSV: a header,
/// and one line for each. The first column is ours, and keeps a row from being blank.
pub(super) fn to_table(
    body: &[u8],
    fields: &mut Fields,
    most_rows: usize,
) -> Result<Vec<u8>, Unreadable> {
    let text = json::document(body)?;
    let (mut members, mut array) = (Fields::default(), None);
    if text.trim_start().starts_with('[') {
        array = Some(&*text);
    } else {
        json::object(&text, |name, value| match name {
            "rows" if array.is_some() => {
                members.record(FieldError::coded(
                    name,
                    FaultCode::Repeated,
                    "is given more than once",
                ));
            }
            "rows" => array = Some(value),
            _ => json::member(&mut members, CHAIN_FIELDS, name, value),
        })?;
    }
    fields.fill_from(members);
    let mut rows = Vec::new();
    // One more than the most is enough to refuse them.
    let keep = |row| rows.extend(Some(row).filter(|_| rows.len() <= most_rows));
    let outcome = array.map(|array| (array, json::elements(array, keep)));
    match outcome {
        Some((_, Ok(()))) if rows.is_empty() => {
            let example = r#"{"symbol": …, "bid": …, "ask": …}"#;
            fields
                .fail("rows", format!("has no contract; each needs an object, such as {example}"));
        }
        Some((_, Ok(()))) => {}
        Some((array, Err(_))) => {
            fields.fail(
                "rows",
                format!("got {}, but it must be an array of objects", excerpt(array)),
            );
        }
        None => {
            let message = "is required: an array with an object for each contract";
            fields.record(FieldError::coded("rows", FaultCode::Required, message));
        }
    }

    let named = Validator::new(fields, None).text(Field::Column).unwrap_or_default().to_lowercase();
    let columns = columns(&rows, |name| named.contains(&name.to_lowercase()));
    let mut table = Vec::new();
    write_line(&mut table, "row", columns.iter().map(String::as_str));
    for row in rows {
        let mut cells = vec![String::new(); columns.len()];
        let walk = json::members(row, |name, value| {
            if let Some(index) = columns.iter().position(|column| column == name) {
                cells[index] = cell(value);
            }
        });
        write_line(
            &mut table,
            if walk.is_ok() { "object" } else { NO_OBJECT },
            cells.iter().map(String::as_str),
        );
    }
    Ok(table)
}

/// The members' names in the order that they first appear. Past half of the limit, only known
/// names are added.
fn columns(rows: &[&str], is_named: impl Fn(&str) -> bool) -> Vec<String> {
    /// The limit bounds what names that differ from row to row can cost.
    const MOST_NAMES: usize = 1024;
    let (mut columns, mut seen) = (Vec::new(), HashSet::<String>::new());
    for row in rows {
        let _ = json::members(row, |name, _| {
            let has_room = || match columns.len() {
                count if count < MOST_COLUMNS / 2 => true,
                count => {
                    count < MOST_COLUMNS
                        && (FileKind::Chain.recognise(name).is_some() || is_named(name))
                }
            };
            let is_new =
                seen.len() < MOST_NAMES && !seen.contains(name) && seen.insert(name.into());
            if is_new && has_room() {
                columns.push(name.to_owned());
            }
        });
    }
    columns
}

fn cell(value: &str) -> String {
    match value.as_bytes() {
        b"null" => String::new(),
        [b'"', ..] => serde_json::from_str(value).unwrap_or_default(),
        _ => value.into(),
    }
}

/// Each row stays on one line, so that its line gives its index.
fn write_line<'a>(table: &mut Vec<u8>, first: &str, cells: impl Iterator<Item = &'a str>) {
    /// No cell that we read is longer.
    const MOST_LETTERS: usize = 80;
    table.extend_from_slice(first.as_bytes());
    for cell in cells {
        let letters =
            cell.chars().take(MOST_LETTERS).map(|it| if it.is_control() { ' ' } else { it });
        let _ = match letters.collect::<String>() {
            cell if cell.is_empty() => write!(table, ","),
            cell => write!(table, ",\"{}\"", cell.replace('"', "\"\"")),
        };
    }
    table.push(b'\n');
}
