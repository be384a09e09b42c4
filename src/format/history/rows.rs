//! Histories in JSON: rows whose members are named as a file's columns would be, in any document.

use super::columns::{kind_of, looks_like_number};
use super::entries::MOST_VALUES;
use super::tenor;
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::format::header::ColumnRole;
use crate::format::json::{self, JsonTable, RowShape, Unreadable};
use crate::market::Input;
use crate::request::date::WrittenDate;

/// The shape of a row of one input.
struct DatedShape(Input);

impl RowShape for DatedShape {
    fn role(&self, name: &str) -> Option<ColumnRole> {
        let known = kind_of(self.0).recognise(name).map(|known| known.role);
        known.or_else(|| tenor::years(name).map(|_| ColumnRole::Series))
    }

    fn identity(&self, role: Option<ColumnRole>, cell: &str) -> Option<ColumnRole> {
        // A bare number is a date only under a date's name.
        let may_be_date = matches!(role, Some(ColumnRole::Date | ColumnRole::ExDate))
            || cell.parse::<f64>().is_err();
        (may_be_date && WrittenDate::in_cell(cell).is_ok()).then_some(ColumnRole::Date)
    }

    fn is_value(&self, role: Option<ColumnRole>, cell: &str) -> bool {
        role == Some(ColumnRole::Series) && looks_like_number(cell)
    }

    fn of_key<'k>(&self, key: &'k str) -> Option<(ColumnRole, &'k str)> {
        WrittenDate::in_cell(key).is_ok().then_some((ColumnRole::Date, key))
    }

    fn of_outer(&self, _: &str, _: &str) -> Option<(ColumnRole, usize)> {
        None
    }
}

/// `bytes` as CSV with a line for each row, if they are JSON.
pub(super) fn as_table(
    input: Input,
    bytes: &[u8],
    cancel: &Cancel,
) -> Result<Option<String>, String> {
    if !json::is_json(bytes) {
        return Ok(None);
    }
    let table = json::document(bytes)
        .and_then(|text| JsonTable::of(&text, &DatedShape(input), |_| false, MOST_VALUES, cancel));
    match table.map_err(|Unreadable(cause)| cause)? {
        JsonTable { rows: 0, .. } => Err("has no rows".into()),
        JsonTable { rows, .. } if rows > MOST_VALUES => {
            Err(format!("has more than {MOST_VALUES} rows, which is the limit"))
        }
        JsonTable { first_stray: Some(index), .. } => {
            let example = r#"{"date": "2027-01-15", "rate": 4.25}"#;
            Err(format!("at {}[{index}]: a row must be an object, such as {example}", input.name()))
        }
        table => Ok(Some(table.csv)),
    }
}
