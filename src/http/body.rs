//! A request's body is read within the limits on its size, its time and the memory for all bodies.

use axum::body::{Body, HttpBody};
use axum::http::{StatusCode, Uri};
use http_body_util::BodyExt;

use super::problem::ProblemDetails;
use crate::format::json;
use crate::request::{FieldSet, Fields};
use crate::service::{Room, Service};

/// The limit on a small body is ten times the longest set of parameters.
pub(super) const SMALL_BYTES: usize = 256 << 10;

/// A whole body. Keep it until the answer is made: a large one holds its share of memory.
#[derive(Debug, Default)]
pub(super) struct Payload {
    pub(super) bytes: Vec<u8>,
    pub(super) room: Room,
}

/// Reads `body`, whatever its content type, if it has at most `limit` bytes.
pub(super) async fn read(
    service: &Service,
    body: Body,
    limit: usize,
) -> Result<Payload, ProblemDetails> {
    let timeout = service.settings.body_timeout;
    let read = tokio::time::timeout(timeout, collect(service, body, limit)).await;
    read.unwrap_or_else(|_| {
        let detail = format!("the body did not arrive within {} s", timeout.as_secs_f64());
        Err(ProblemDetails::new(StatusCode::REQUEST_TIMEOUT, detail))
    })
}

async fn collect(
    service: &Service,
    mut body: Body,
    limit: usize,
) -> Result<Payload, ProblemDetails> {
    let too_large = || {
        let detail = format!("the body is over the {limit} bytes that this route takes");
        ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
    };
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    let (mut payload, budget) = (Payload::default(), service.settings.request_memory_bytes);
    if body.size_hint().lower() > budget as u64 {
        service.enlarge(&mut payload.room, body.size_hint().lower() as usize)?;
    }
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|_| {
            ProblemDetails::new(StatusCode::BAD_REQUEST, "the body was cut short, or badly chunked")
        })?;
        let Some(data) = frame.data_ref() else { continue };
        let size = payload.bytes.len() + data.len();
        if size > limit {
            return Err(too_large());
        }
        // Memory follows the bytes that have come, so merely declaring a length holds none.
        if size > payload.bytes.capacity() {
            let capacity = size.next_power_of_two().min(limit).min(budget).max(size);
            service.enlarge(&mut payload.room, capacity)?;
            payload.bytes.reserve_exact(capacity - payload.bytes.len());
        }
        payload.bytes.extend_from_slice(data);
    }
    payload.room.shrink_to(payload.bytes.len());
    Ok(payload)
}

/// The fields of a small JSON body, and the body to keep. The route reads no query, so a request
/// that has one is refused with `advice`.
pub(super) async fn fields(
    service: &Service,
    uri: &Uri,
    body: Body,
    accepted: FieldSet,
    advice: &str,
) -> Result<(Fields, Payload), ProblemDetails> {
    let payload = read(service, body, SMALL_BYTES).await?;
    let mut fields = json::read(&payload.bytes, accepted)?;
    if uri.query().is_some_and(|query| !query.is_empty()) {
        fields.fail("query", format!("is not read here; {advice}"));
    }
    Ok((fields, payload))
}
