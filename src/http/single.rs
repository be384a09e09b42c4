//! What `/price` and `/implied-volatility` share: the answer about one option.

use axum::response::Response;

use super::problem::ProblemDetails;
use super::{Shared, notices, reply};
use crate::format::analytics::EitherAnswer;
use crate::request::{Fields, KnownSurfaces, Question, Validator};

pub(super) async fn answer(
    service: &Shared,
    question: Question,
    fields: &Fields,
) -> Result<Response, ProblemDetails> {
    let mut validator = Validator::new(fields, None);
    let surface = match validator.names_a_surface() {
        true => question.surface(&mut validator, &mut KnownSurfaces::default()),
        false => service.named_or_latest(&mut validator)?,
    };
    let request = question.request(&mut validator, surface);
    let answer = service.answer(validator.finish(request)?, None).await?;
    Ok(notices::attach(reply::json(&EitherAnswer::from(&answer)), &fields.notices()))
}
