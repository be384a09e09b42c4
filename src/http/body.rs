//! A request's body is read within the limits on its size, its time and the memory for all bodies.

use std::io::Cursor;

use axum::body::{Body, HttpBody};
use axum::http::{StatusCode, Uri};
use http_body_util::BodyExt;

use super::problem::ProblemDetails;
use crate::engine::Context;
use crate::format::{json, packed};
use crate::request::{FieldSet, Fields};
use crate::service::{Pool, Room, Service};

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

/// Reads a `body` that is a file, and unpacks it if it is packed.
pub(super) async fn read_file(service: &Service, body: Body) -> Result<Payload, ProblemDetails> {
    unpacked(service, read(service, body, service.settings.max_body_bytes).await?).await
}

/// The contents of a packed `payload`, or else itself. They may be as large as a body.
pub(super) async fn unpacked(
    service: &Service,
    mut payload: Payload,
) -> Result<Payload, ProblemDetails> {
    if !packed::is_packed(&mut Cursor::new(&payload.bytes)).unwrap_or(false) {
        return Ok(payload);
    }
    let (size, settings) = (payload.bytes.len(), &service.settings);
    let limit = settings.max_body_bytes.min(settings.request_memory_bytes.saturating_sub(size));
    let most_bytes = size + limit.min(packed::greatest_size(size));
    service.enlarge(&mut payload.room, most_bytes)?;
    let job = move |context: &Context| {
        let Payload { bytes, mut room } = payload;
        let contents = packed::contents(&bytes, limit as u64, &context.cancel);
        Ok(contents.map(|contents| {
            let bytes = contents.unwrap_or(bytes);
            room.shrink_to(bytes.len());
            Payload { bytes, room }
        }))
    };
    Ok(service.pools.run(Pool::for_file(most_bytes), None, job).await??)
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
