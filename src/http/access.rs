//! This file controls access, by bearer keys and by the origins of pages.

use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use tower_http::cors::{AllowOrigin, CorsLayer};
use tower_http::validate_request::ValidateRequestHeaderLayer;

use super::problem::ProblemDetails;
use super::{Shared, notices};
use crate::request::text::quoted;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// Guards `routes` against foreign pages, and with the service's bearer keys if it has any.
pub(super) fn guard(routes: Router<Shared>, service: &Shared) -> Router<Shared> {
    let service = service.clone();
    let check = move |request: &mut Request| refuse(&service, request).map_or(Ok(()), Err);
    routes.route_layer(ValidateRequestHeaderLayer::custom(check))
}

/// The answer to a request that may not go on, if it may not.
fn refuse(service: &Shared, request: &Request) -> Option<Response> {
    let headers = request.headers();
    if let Some(refusal) = refuse_key(service, headers) {
        return Some(refusal);
    }
    // CORS only keeps a page from reading an answer. A plain `POST` would still have its effect.
    if !request.method().is_safe()
        && let Some(origin) = foreign_origin(headers, &service.settings.cors_origins)
    {
        let detail = format!(
            "a page at {} may not post here; list it in cors_origins, or if it is this service's \
             own, have the proxy pass on the Host header",
            quoted(&origin)
        );
        return Some(ProblemDetails::new(StatusCode::FORBIDDEN, detail).into_response());
    }
    None
}

/// The 401 for a request without a valid key. It has the challenge of RFC 6750, section 3, which
/// names an error only if a key was given.
fn refuse_key(service: &Shared, headers: &HeaderMap) -> Option<Response> {
    let keys = Some(&service.settings.api_keys).filter(|keys| !keys.is_empty())?;
    let key = (headers.get(header::AUTHORIZATION))
        .and_then(|credentials| credentials.as_bytes().split_at_checked("Bearer ".len()))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"Bearer "));
    let (detail, challenge) = match key {
        Some((_, key)) if keys.accepts(key.trim_ascii()) => return None,
        Some(_) => (
            "the key is not one of this service's",
            r#"Bearer realm="stopline", error="invalid_token""#,
        ),
        None => (
            "this service needs a key; send the header Authorization: Bearer KEY",
            r#"Bearer realm="stopline""#,
        ),
    };
    let problem = ProblemDetails::new(StatusCode::UNAUTHORIZED, detail);
    Some(
        ([(header::WWW_AUTHENTICATE, HeaderValue::from_static(challenge))], problem)
            .into_response(),
    )
}

/// The origin of the page that sent a request, unless it is the service's own or is `allowed`.
/// Programs other than browsers name none.
fn foreign_origin(headers: &HeaderMap, allowed: &[String]) -> Option<String> {
    let origin = String::from_utf8_lossy(headers.get(header::ORIGIN)?.as_bytes());
    // `Sec-Fetch-Site` holds behind any proxy, but a browser sends it only over HTTPS or to localhost.
    let is_own = match headers.get("sec-fetch-site") {
        Some(site) => site == "same-origin" || site == "none",
        None => {
            let host = origin.split_once("://").map_or("", |(_, host)| host);
            let mut named =
                ["host", "x-forwarded-host"].into_iter().filter_map(|name| headers.get(name));
            !host.is_empty()
                && named.any(|named| named.as_bytes().eq_ignore_ascii_case(host.as_bytes()))
        }
    };
    let is_allowed = allowed.iter().any(|allowed| allowed == "*" || *allowed == origin);
    (!is_own && !is_allowed).then(|| origin.into_owned())
}

pub(super) fn cors(origins: &[String]) -> CorsLayer {
    let allowed = match origins.iter().any(|origin| origin == "*") {
        true => AllowOrigin::any(),
        false => AllowOrigin::list(origins.iter().filter_map(|origin| origin.parse().ok())),
    };
    let of_files =
        ["stopline-failed-rows", "stopline-encoding", "stopline-spot", "stopline-valuation-date"]
            .map(HeaderName::from_static);
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, REQUEST_ID])
        .expose_headers(
            [
                &[header::RETRY_AFTER, header::WWW_AUTHENTICATE, REQUEST_ID, notices::HEADER][..],
                &of_files,
            ]
            .concat(),
        )
        .max_age(Duration::from_secs(3600))
}
