//! `/hedge-simulation`: the paper's hedge, run over simulated markets.

use axum::body::Body;
use axum::extract::State;
use axum::http::Uri;
use axum::response::Response;

use super::openapi::body_of;
use super::problem::ProblemDetails;
use super::{Shared, body, notices, reply};
use crate::format::simulation::SimulationAnswer;
use crate::request::{Field, FieldSet, Validator};

const FIELDS: FieldSet = FieldSet::QUOTE.with(FieldSet::SMILE).with(&[
    Field::Paths,
    Field::Steps,
    Field::Seed,
    Field::DateOrder,
]);

body_of!(HedgeSimulationRequest, FIELDS);

/// Simulate the hedge
///
/// Sells the option at a point, and runs the self-financing portfolio until optimal exercise or
/// expiry: with shares and bonds, and with shares alone. The surface is named as for `GET /price`.
/// The product of `paths` and `steps` may be up to about five million.
#[utoipa::path(
    post, path = "/hedge-simulation", operation_id = "simulate_hedge", tag = "pricing",
    request_body = HedgeSimulationRequest,
    responses((status = 200, description = "The hedging errors, and a few paths.", body = SimulationAnswer)),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    uri: Uri,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let advice = "put every field in the body";
    let (fields, _payload) = body::fields(&service, &uri, body, FIELDS, advice).await?;
    let mut validator = Validator::new(&fields, None);
    let surface = service.named_or_latest(&mut validator)?;
    let start = validator.point(surface.as_ref().map(|surface| surface.parameters.domain()));
    let simulation = validator.simulation();
    let (surface, start) = validator.finish(surface.zip(start))?;

    let report = service.simulate(simulation, &surface, start).await?;
    let response = reply::json(&SimulationAnswer::new(&surface, start, simulation, &report));
    Ok(notices::attach(response, &fields.notices()))
}
