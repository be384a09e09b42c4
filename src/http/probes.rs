//! These routes serve operators and their tools: liveness, readiness and metrics.

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::problem::{ProblemAnswer, ProblemDetails};
use super::{Shared, reply};
use crate::format::json;
use crate::service::{Exposition, Failure};

#[derive(Serialize, ToSchema)]
struct Status {
    #[schema(example = "ok")]
    status: &'static str,
    /// The release that is running.
    #[schema(example = "0.1.0")]
    version: &'static str,
}

const OK: Status = Status { status: "ok", version: env!("CARGO_PKG_VERSION") };

/// Liveness
///
/// Answers for as long as the process serves at all, even past the limit on connections.
#[utoipa::path(
    get, path = "/health", tag = "operations",
    responses((status = 200, description = "The process is alive.", body = Status)),
)]
pub(super) async fn health() -> Response {
    reply::json(&OK)
}

/// The answer of [`health`], for a connection that is past the limit.
pub(super) fn health_on_the_wire() -> Vec<u8> {
    reply::to_wire(StatusCode::OK, reply::JSON, "", json::readable(&OK))
}

/// Readiness
///
/// Answers 200 until a shutdown begins, and then 503. A full queue does not change the answer,
/// since cached prices are still served.
#[utoipa::path(
    get, path = "/ready", tag = "operations",
    responses(
        (status = 200, description = "Send requests here.", body = Status),
        (status = 503, description = "Shutting down.", body = ProblemAnswer,
            content_type = "application/problem+json"),
    ),
)]
pub(super) async fn ready(State(service): State<Shared>) -> Result<Response, ProblemDetails> {
    if !service.is_ready() {
        return Err(Failure::ShuttingDown.into());
    }
    Ok(reply::json(&OK))
}

/// Metrics
///
/// Gives the metrics of requests, the cache, solves and queues, in OpenMetrics text. A client that
/// accepts only `text/plain` gets Prometheus's older text format.
#[utoipa::path(
    get, path = "/metrics", tag = "operations",
    responses((status = 200, description = "OpenMetrics text.", 
        content((String = "application/openmetrics-text"), (String = "text/plain")))),
)]
pub(super) async fn metrics(State(service): State<Shared>, headers: HeaderMap) -> Response {
    let accept =
        headers.get(header::ACCEPT).and_then(|accept| accept.to_str().ok()).unwrap_or_default();
    let exposition = match accept.contains("text/plain") && !accept.contains("openmetrics") {
        true => Exposition::PrometheusText,
        false => Exposition::OpenMetrics,
    };
    reply::with_type(exposition.content_type(), service.metrics_text(exposition))
}
