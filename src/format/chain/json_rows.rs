//! A chain in JSON: our own request with its `rows`, or any vendor's document.

use super::histories::history_named;
use super::roles::QUOTES;
use super::titles::{date_rank, spot_rank};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::{FaultCode, FieldError};
use crate::format::header::{ColumnRole, FileKind, Words, side_named};
use crate::format::history::{self, HistoryFile};
use crate::format::json::{self, JsonTable, RowShape, Unreadable};
use crate::format::symbol::OptionSymbol;
use crate::model::OptionType;
use crate::request::chain::CHAIN_FIELDS;
use crate::request::date::WrittenDate;
use crate::request::text::{excerpt, folded};
use crate::request::{Field, Fields, Validator};

/// The shape of a contract in a vendor's document.
pub(crate) struct ContractShape;

impl RowShape for ContractShape {
    fn role(&self, name: &str) -> Option<ColumnRole> {
        FileKind::Chain.recognise(name).map(|known| known.role)
    }

    fn identity(&self, role: Option<ColumnRole>, cell: &str) -> Option<ColumnRole> {
        let symbol = || OptionSymbol::parse(cell).map(|_| ColumnRole::Symbol);
        role.filter(|&role| role == ColumnRole::Strike).or_else(symbol)
    }

    fn is_value(&self, role: Option<ColumnRole>, _: &str) -> bool {
        role.is_some_and(|role| QUOTES.contains(&role))
    }

    fn of_key<'k>(&self, key: &'k str) -> Option<(ColumnRole, &'k str)> {
        // Schwab puts the days to expiry after the date: `2027-02-19:35`.
        let day = key
            .split_once(':')
            .filter(|(_, days)| days.parse::<u16>().is_ok())
            .map_or(key, |it| it.0);
        let is_strike = key.parse().is_ok_and(|strike: f64| (0.0..1e7).contains(&strike));
        let words = Words::of(key);
        let named = OptionType::ALL
            .iter()
            .copied()
            .filter(|&it| words.iter().any(|word| word.len() > 2 && side_named(word) == Some(it)));
        match (side_named(key), &Vec::from_iter(named)[..]) {
            _ if is_strike => Some((ColumnRole::Strike, key)),
            _ if OptionSymbol::parse(key).is_some() => Some((ColumnRole::Symbol, key)),
            _ if WrittenDate::in_cell(key).is_ok() => Some((ColumnRole::Expiry, key)),
            _ if WrittenDate::in_cell(day).is_ok() => Some((ColumnRole::Expiry, day)),
            (Some(side), _) | (None, &[side]) => Some((ColumnRole::Type, side.name())),
            _ => None,
        }
    }

    fn of_outer(&self, path: &str, cell: &str) -> Option<(ColumnRole, usize)> {
        let (parent, name) = path.rsplit_once('.').unwrap_or(("", path));
        if !parent.is_empty()
            && !Words::of(parent).all_of("underlying underlier asset quote stock meta info")
        {
            return None;
        }
        let is_price = cell.parse().is_ok_and(|price: f64| price > 0.0);
        let date = WrittenDate::in_cell(cell).ok();
        match (spot_rank(name), date_rank(name), self.role(name)) {
            (Some(rank), ..) if is_price => Some((ColumnRole::Spot, rank)),
            (_, Some(rank), _) if date.is_some() => Some((ColumnRole::ValuationDate, rank)),
            // A document's stamp may be in UTC or on the exchange's clock, and only an offset says which.
            _ if Words::of(name).all_of("timestamp regular market quote time")
                && date.is_some_and(|it| it.time.is_none_or(|time| time.offset.is_some())) =>
            {
                Some((ColumnRole::ValuationDate, usize::MAX))
            }
            (.., Some(role @ (ColumnRole::Expiry | ColumnRole::Strike)))
                if parent.is_empty() && !cell.is_empty() =>
            {
                Some((role, 0))
            }
            (.., Some(ColumnRole::Type)) if side_named(cell).is_some() => {
                Some((ColumnRole::Type, 0))
            }
            _ => None,
        }
    }
}

/// The contracts of `body` as a table. If it is our own request, `fields` get those members that they
/// lack, and `histories` get its own. A vendor's members are no fields, whatever their names.
pub(super) fn to_table(
    body: &[u8],
    fields: &mut Fields,
    histories: &mut Vec<HistoryFile<'static>>,
    most_rows: usize,
    cancel: &Cancel,
) -> Result<Vec<u8>, Unreadable> {
    let text = json::document(body)?;
    let (mut members, mut rows, mut own) = (Fields::default(), None, Vec::new());
    let is_object = json::object(&text, |name, value| match name {
        "rows" if rows.replace(value).is_some() => {
            members.record(FieldError::coded(name, FaultCode::Repeated, "is given more than once"));
        }
        "rows" => {}
        _ if let Some(input) = history_named(name) => {
            own.extend(history::in_json(input, value, &mut members))
        }
        _ => json::member(&mut members, CHAIN_FIELDS, name, value),
    });
    if text.trim_start().starts_with('\'') {
        is_object?;
    } else if is_object.is_err() {
        // An array, or JSON Lines. The search says what is wrong with anything else.
        (members, rows) = (Fields::default(), None);
    }
    if rows.is_some() {
        fields.fill_from(std::mem::take(&mut members));
        histories.extend(own.into_iter().map(|it| HistoryFile {
            bytes: it.bytes.into_owned().into(),
            name: None,
            input: it.input,
        }));
    }
    if let Some(rows) = rows.filter(|rows| !rows.starts_with('[')) {
        fields.fail("rows", format!("got {}, but it must be an array of objects", excerpt(rows)));
    }
    let validator = Validator::new(fields, None);
    let named = validator.text(Field::Column).unwrap_or_default().to_lowercase();
    let kept = folded(validator.text(Field::Keep).unwrap_or_default());
    let is_named =
        |name: &str| named.contains(&name.to_lowercase()) || kept.contains(&folded(name));
    let table = JsonTable::of(rows.unwrap_or(&text), &ContractShape, is_named, most_rows, cancel)?;
    if table.rows == 0 && rows.is_none_or(|rows| rows.starts_with('[')) {
        let example = r#"{"symbol": …, "bid": …, "ask": …}"#;
        fields.record(match rows.is_some() || text.trim_start().starts_with('[') {
            true => FieldError::new(
                "rows",
                format!("has no contract; each needs an object, such as {example}"),
            ),
            false => {
                let message = format!(
                    "is required: an array with an object for each contract, such as {example}"
                );
                FieldError::coded("rows", FaultCode::Required, message)
            }
        });
        fields.fill_from(members);
    }
    Ok(table.csv.into())
}
