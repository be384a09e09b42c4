//! A portfolio in JSON, and the markets that go with one.

use crate::engine::Cancel;
use crate::error::{FaultCode, FieldError};
use crate::format::header::{ColumnRole, FileKind};
use crate::format::json::{self, JsonTable, RowShape, Unreadable};
use crate::request::portfolio::{MARKET_FIELDS, RISK_FIELDS};
use crate::request::{FieldSet, Fields};

/// More stocks than this are no one portfolio's.
const MOST_MARKETS: usize = 1000;

/// The shape of a position in a broker's document.
pub(crate) struct PositionShape;

impl RowShape for PositionShape {
    fn role(&self, name: &str) -> Option<ColumnRole> {
        FileKind::Portfolio.recognise(name).map(|known| known.role)
    }

    fn identity(&self, role: Option<ColumnRole>, _: &str) -> Option<ColumnRole> {
        role.filter(|role| {
            matches!(role, ColumnRole::Symbol | ColumnRole::Strike | ColumnRole::Description)
        })
    }

    fn is_value(&self, role: Option<ColumnRole>, _: &str) -> bool {
        role == Some(ColumnRole::Quantity)
    }

    fn of_key<'k>(&self, _: &'k str) -> Option<(ColumnRole, &'k str)> {
        None
    }

    fn of_outer(&self, _: &str, _: &str) -> Option<(ColumnRole, usize)> {
        None
    }
}

/// The markets in `file`, which is one parameter file or an array of them.
pub(crate) fn markets(file: &[u8]) -> Result<Vec<Fields>, Unreadable> {
    let (text, mut each) = (json::document(file)?, Vec::new());
    if json::elements(&text, |element| each.push(element)).is_err() {
        each = vec![&text];
    }
    if each.len() > MOST_MARKETS {
        return Err(Unreadable(format!(
            "has {} markets, and the limit is {MOST_MARKETS}",
            each.len()
        )));
    }
    each.into_iter().map(|market| json::parameter_file(market.as_bytes(), MARKET_FIELDS)).collect()
}

/// The positions of `body` as a table. Beside `rows`, `fields` get those members that they lack, and `found` gets the
/// markets under `parameters`.
pub(super) fn to_table(
    body: &[u8],
    fields: &mut Fields,
    found: &mut Vec<Fields>,
    most_rows: usize,
    cancel: &Cancel,
) -> Result<Vec<u8>, Unreadable> {
    let (text, mut members, mut rows) = (json::document(body)?, Fields::default(), None);
    if !text.trim_start().starts_with('[') {
        json::object(&text, |name, value| match name {
            "rows" => rows = Some(value),
            // The members of a smile's or a calibration's answer.
            "expiries" | "estimates" | "warnings" => {}
            "parameters" if value == "null" => {}
            "parameters" => match markets(value.as_bytes()) {
                Ok(markets) => found.extend(markets),
                Err(Unreadable(cause)) => members.fail(name, cause),
            },
            _ => json::member(&mut members, RISK_FIELDS, name, value),
        })?;
    }
    let is_field = |name: &str| FieldSet::QUOTE.find(name).is_some();
    let table = JsonTable::of(rows.unwrap_or(&text), &PositionShape, is_field, most_rows, cancel)?;
    if rows.is_some() || table.rows == 0 {
        fields.fill_from(members);
    }
    if table.rows == 0 {
        let message = r#"is required: an array with an object for each position, such as {"symbol": …, "quantity": …}"#;
        fields.record(FieldError::coded("rows", FaultCode::Required, message));
    }
    Ok(table.csv.into())
}
