//! Successful answers, with their content types.

use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use serde::Serialize;

use crate::format::json;
use crate::service::Room;

pub(super) const JSON: &str = "application/json";
pub(super) const CSV: &str = "text/csv; charset=utf-8";
pub(super) const TEXT: &str = "text/plain; charset=utf-8";
pub(super) const SVG: &str = "image/svg+xml";

pub(super) fn with_type(content_type: &'static str, body: impl Into<Body>) -> Response {
    let mut response = Response::new(body.into());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}

/// A large answer, which holds `room` until the client has read it or has gone.
pub(super) fn holding(content_type: &'static str, bytes: Vec<u8>, room: Room) -> Response {
    with_type(content_type, held(bytes, Arc::new(room)))
}

/// `bytes`, which keep `room` for as long as they live.
pub(super) fn held(bytes: Vec<u8>, room: Arc<Room>) -> Bytes {
    struct Held {
        bytes: Vec<u8>,
        _room: Arc<Room>,
    }

    impl AsRef<[u8]> for Held {
        fn as_ref(&self) -> &[u8] {
            &self.bytes
        }
    }

    Bytes::from_owner(Held { bytes, _room: room })
}

pub(super) fn json(answer: &impl Serialize) -> Response {
    with_type(JSON, json::readable(answer))
}

/// A whole response, for a connection that hyper is not serving and that closes next. Each of
/// `headers` ends with its line break.
pub(super) fn to_wire(
    status: StatusCode,
    content_type: &str,
    headers: &str,
    body: Vec<u8>,
) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\ncontent-type: {content_type}\r\ncontent-length: {}\r\n{headers}\
         cache-control: no-store\r\nconnection: close\r\n\r\n",
        body.len(),
    );
    [head.into_bytes(), body].concat()
}
