//! What happens around every route: ids, the deadline, panics, metrics, logs and CORS.

use std::collections::HashSet;
use std::sync::{LazyLock, RwLock};
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use tower_http::catch_panic::CatchPanicLayer;
use utoipa::openapi::OpenApi;

use super::Shared;
use super::access::{REQUEST_ID, cors};
use super::problem::{self, ProblemDetails};
use crate::request::text::quoted;
use crate::service::log::{self, RequestId};
use crate::service::{Failure, Phase};

/// The policy of answers that set none of their own. A plot may style itself, and nothing may run.
const CONTENT_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/// Completes `routes` with what they all share.
pub(super) fn wrap(routes: Router<Shared>, service: &Shared) -> Router {
    let mut routes = routes
        .fallback(async |uri: Uri| not_found(&uri))
        .method_not_allowed_fallback(wrong_method)
        .layer(CatchPanicLayer::custom(|_| ProblemDetails::from(Failure::Internal).into_response()))
        .layer(from_fn_with_state(service.clone(), supervise));
    if !service.settings.cors_origins.is_empty() {
        routes = routes.layer(cors(&service.settings.cors_origins));
    }
    routes.with_state(service.clone())
}

/// Runs a request under its id and its deadline, and accounts for it.
async fn supervise(State(service): State<Shared>, request: Request, next: Next) -> Response {
    let start = Instant::now();
    let given_id = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok());
    let given_id = given_id.and_then(RequestId::accept);
    let is_traced = given_id.is_some();
    let request_id = given_id.unwrap_or_else(RequestId::generate);
    let (route, method, uri) = (route(&request), method(&request), request.uri().clone());

    let deadline = service.settings.request_timeout;
    let mut response = tokio::select! {
        biased;
        response = request_id.clone().around(next.run(request)) => response,
        () = tokio::time::sleep(deadline) => late(deadline),
        () = service.reached(Phase::OutOfTime) => ProblemDetails::from(Failure::ShuttingDown).into_response(),
    };
    // The files under `/docs` have a 404 of their own, with no body.
    let content_type = response.headers().get(header::CONTENT_TYPE);
    if response.status() == StatusCode::NOT_FOUND
        && content_type.is_none_or(|given| given != problem::CONTENT_TYPE)
    {
        response = not_found(&uri).into_response();
    }
    add_headers(&mut response, &request_id);

    let (status, elapsed) = (response.status().as_u16(), start.elapsed());
    service.metrics.count_request(route, method, status, elapsed);
    let ms = log::milliseconds(elapsed);
    // A line costs more than a cached price, so a plain success is logged only on demand.
    match status {
        500 => tracing::error!(%request_id, method, route, status, ms, "request"),
        ..400 if method == "GET" && !is_traced => {
            tracing::debug!(%request_id, method, route, status, ms, "request");
        }
        _ => tracing::info!(%request_id, method, route, status, ms, "request"),
    }
    response
}

fn add_headers(response: &mut Response, request_id: &RequestId) {
    let headers = response.headers_mut();
    if let Ok(id) = HeaderValue::from_str(request_id.as_str()) {
        headers.insert(REQUEST_ID, id);
    }
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
    let policy = const { HeaderValue::from_static(CONTENT_POLICY) };
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(policy);
    // The same URL means another option once a surface is posted, and a position is private.
    headers.entry(header::CACHE_CONTROL).or_insert(const { HeaderValue::from_static("no-store") });
}

/// Starts at 0 the count of each answer that `specification` lists. Prometheus sees no increase in
/// a series that begins at 1, so an alert on status 500 would miss the first.
pub(super) fn expect_answers(specification: &OpenApi, service: &Shared) {
    for (path, item) in &specification.paths.paths {
        for (method, operation) in [("GET", &item.get), ("POST", &item.post)] {
            let statuses =
                operation.iter().flat_map(|operation| operation.responses.responses.keys());
            for status in statuses.filter_map(|status| status.parse().ok()) {
                service.metrics.expect_request(interned(path), method, status);
            }
        }
    }
}

/// The pattern of the route that matched.
fn route(request: &Request) -> &'static str {
    request.extensions().get().map(MatchedPath::as_str).map_or("unmatched", interned)
}

/// There are only so many patterns, so each is kept for good.
fn interned(pattern: &str) -> &'static str {
    static KNOWN: LazyLock<RwLock<HashSet<&str>>> = LazyLock::new(RwLock::default);
    let known = KNOWN.read().ok().and_then(|known| known.get(pattern).copied());
    known.unwrap_or_else(|| {
        let pattern: &str = pattern.to_owned().leak();
        KNOWN.write().map(|mut known| known.insert(pattern)).ok();
        pattern
    })
}

fn method(request: &Request) -> &'static str {
    let known = ["GET", "POST", "HEAD", "OPTIONS"];
    known.into_iter().find(|name| request.method() == *name).unwrap_or("other")
}

fn late(deadline: Duration) -> Response {
    let detail = format!(
        "there was no answer within {} s; try a lower accuracy, or a smaller request",
        deadline.as_secs_f64()
    );
    ProblemDetails::new(StatusCode::GATEWAY_TIMEOUT, detail).into_response()
}

fn not_found(uri: &Uri) -> ProblemDetails {
    let detail = format!("there is no route {}; /docs lists them all", quoted(uri.path()));
    ProblemDetails::new(StatusCode::NOT_FOUND, detail)
}

async fn wrong_method(method: Method, uri: Uri) -> ProblemDetails {
    let (path, method) = (quoted(uri.path()), quoted(method.as_str()));
    let detail = format!("{path} does not take {method}; the Allow header lists what it takes");
    ProblemDetails::new(StatusCode::METHOD_NOT_ALLOWED, detail)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use axum::body::{Body, to_bytes};
    use axum::routing::get;
    use hyper::service::Service as _;
    use hyper_util::service::TowerToHyperService;

    use super::*;
    use crate::service::{Pool, Service, Settings};

    async fn panic_in_a_job(State(service): State<Shared>) -> Result<(), ProblemDetails> {
        Ok(service.pools.run(Pool::Quick, None, |_| panic!("private")).await?)
    }

    async fn panic_in_a_handler() {
        panic!("private")
    }

    #[tokio::test]
    async fn a_panic_is_a_500_that_gives_nothing_away() {
        let service = Arc::new(Service::new(Settings::with(&[])).unwrap());
        let routes = Router::new()
            .route("/job", get(panic_in_a_job))
            .route("/handler", get(panic_in_a_handler));
        let router = TowerToHyperService::new(wrap(routes, &service));
        for path in ["/job", "/handler"] {
            let request = Request::get(path).body(Body::empty()).unwrap();
            let (head, body) = router.call(request).await.unwrap().into_parts();
            assert_eq!(head.status, StatusCode::INTERNAL_SERVER_ERROR);
            assert_eq!(head.headers[header::CONTENT_TYPE], "application/problem+json");
            assert!(head.headers.contains_key(REQUEST_ID));
            let body = to_bytes(body, usize::MAX).await.unwrap();
            assert!(!String::from_utf8_lossy(&body).contains("private"));
        }
    }
}
