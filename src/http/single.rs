//! What `/price` and `/implied-volatility` share: the answer about one option.

use axum::response::Response;

use super::problem::ProblemDetails;
use super::{Shared, notices, reply};
use crate::engine::Preference;
use crate::format::results::JsonRow;
use crate::request::{Fields, Question, RowChecker, Validator};

pub(super) async fn answer(
    service: &Shared,
    question: Question,
    fields: &Fields,
) -> Result<Response, ProblemDetails> {
    let mut validator = Validator::new(fields, None);
    let latest = match validator.names_a_surface() {
        true => None,
        false => service.named_or_latest(&mut validator)?,
    };
    let request = RowChecker::new(question, Preference::Surface, latest).check(validator)?;
    let answer = service.answer(request).await?;
    Ok(notices::attach(reply::json(&JsonRow::from(&answer)), &fields.notices()))
}
