//! The histories that may go with a chain, in place of one curve or of one list of dividends.

use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::history::{self, HistoryFile};
use crate::market::{DailyMarket, Input};
use crate::model::Model;
use crate::request::{Field, Fields, Notice, Validator, Value};

/// Each such input, with what it means to a chain.
pub(crate) const HISTORIES: [(Input, &str); 2] = [
    (Input::Yields, "Par yields by date and tenor, which give each day its hull_white curve"),
    (
        Input::Dividends,
        "Dividends by ex-date, and perhaps by ticker, which give each stock its own",
    ),
];

pub(crate) fn history_named(name: &str) -> Option<Input> {
    HISTORIES.iter().map(|it| it.0).find(|input| input.name() == name)
}

/// Reads `files`. What they replace is a fault among the request's own `fields`, and is dropped from
/// the parameter file `beneath` them.
pub(super) fn read(
    files: &[HistoryFile<'_>],
    fields: &mut Fields,
    beneath: &mut Fields,
    cancel: &Cancel,
    notices: &mut Vec<Notice>,
) -> Result<DailyMarket, Error> {
    let given = Validator::new(fields, Some(beneath));
    let (rate_unit, model) = (given.choice(Field::RateUnit), given.choice(Field::Model));
    let daily = history::read_daily(files, rate_unit, cancel, notices)?;
    let mut replace = |field: Field, input: Input| {
        beneath.remove(field);
        if fields.given().contains(field) {
            fields.remove(field);
            let message = format!("comes from {}; give one or the other", input.name());
            fields.record(FieldError::coded(field.name(), FaultCode::Conflict, message));
        }
    };
    if daily.has_dividends() {
        replace(Field::Dividends, Input::Dividends);
        notices.push(Notice::new(
            "took the dividends after each day as dividend_history has them, and projected them past its end",
        ));
    }
    let Some(last) = daily.last_curve_day() else { return Ok(daily) };
    replace(Field::Curve, Input::Yields);
    replace(Field::Rate, Input::Yields);
    match model {
        None => beneath.set(Field::Model, Ok(Value::of_choice(Model::HullWhite))),
        Some(Model::HullWhite) => {}
        Some(other) => {
            let message = format!(
                "got {}, but yields give curves, which only hull_white takes",
                other.name()
            );
            return Err(FieldError::coded(Field::Model.name(), FaultCode::Conflict, message).into());
        }
    }
    // The market is checked once, with the last curve. Each day then puts its own in.
    let pillars = daily.curve_on(last)?.into_iter().flat_map(|it| [it.time, it.zero_rate]);
    beneath.set(Field::Curve, Ok(Value::Numbers(pillars.collect())));
    Ok(daily)
}
