//! Histories in JSON: an array of rows, whose members are named as a file's columns would be.

use std::borrow::Cow;

use crate::format::json::{elements, members};
use crate::request::text::{self, excerpt};

/// The Treasury has 14 tenors.
const MOST_NAMES: usize = 64;

/// `bytes` as CSV with a line for each row, if it is a JSON array.
pub(super) fn as_table(bytes: &[u8]) -> Result<Option<String>, String> {
    let is_array = |text: &Cow<'_, str>| {
        let rest = text.trim_start().strip_prefix('[');
        rest.is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
    };
    let Some(array) = text::decode(bytes).filter(is_array) else { return Ok(None) };
    let mut names: Vec<String> = Vec::new();
    each_row(&array, |row| {
        members(row, |name, _| {
            if names.len() <= MOST_NAMES && !names.iter().any(|known| known == name) {
                names.push(name.into());
            }
        })
        .map_err(|_| not_a_row(row))
    })?;
    match names.len() {
        0 => return Err("has no rows".into()),
        1..=MOST_NAMES => {}
        _ => return Err(format!("has rows with more than {MOST_NAMES} different members")),
    }

    let mut table = String::new();
    write_line(&mut table, names.iter().map(|name| name.into()));
    each_row(&array, |row| {
        let mut cells = vec![Cow::from(""); names.len()];
        let fill = |name: &str, json| {
            let place = names.iter().position(|known| known == name);
            place.into_iter().for_each(|place| cells[place] = cell(json));
        };
        members(row, fill).map_err(|_| not_a_row(row))?;
        write_line(&mut table, cells.into_iter());
        if table.len() > 2 * bytes.len() {
            return Err("has rows that lack most members; each must have the same ones".into());
        }
        Ok(())
    })?;
    Ok(Some(table))
}

/// Visits the text of each element, until one is at fault.
fn each_row(array: &str, mut visit: impl FnMut(&str) -> Result<(), String>) -> Result<(), String> {
    let mut outcome = Ok(());
    let walk = elements(array, |row| {
        if outcome.is_ok() {
            outcome = visit(row);
        }
    });
    walk.map_err(|error| format!("is not valid JSON: {error}")).and(outcome)
}

fn not_a_row(json: &str) -> String {
    let example = r#"{"date": "2027-01-15", "rate": 4.25}"#;
    format!("has {}, but a row must be an object, such as {example}", excerpt(json))
}

fn cell(json: &str) -> Cow<'_, str> {
    let string = json.starts_with('"').then(|| serde_json::from_str::<String>(json).ok());
    string.flatten().map_or(json.into(), Cow::from)
}

fn write_line<'a>(table: &mut String, cells: impl Iterator<Item = Cow<'a, str>>) {
    for (index, cell) in cells.enumerate() {
        table.extend((index > 0).then_some(','));
        if cell.contains([',', '"', '\r', '\n']) {
            table.extend(["\"", &cell.replace('"', "\"\"").replace(['\r', '\n'], " "), "\""]);
        } else {
            table.push_str(&cell);
        }
    }
    table.push('\n');
}
