//! Every route, registered together with its specification.

use axum::Router;
use tower_http::compression::CompressionLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{
    Shared, access, boundary, calibration, chain, file_kind, hedge, implied, middleware, openapi,
    page, price, probes, risk,
};

pub(super) fn router(service: &Shared) -> Router {
    let (guarded, guarded_paths) = OpenApiRouter::new()
        .routes(routes!(boundary::post, boundary::get))
        .routes(routes!(price::get, price::post))
        .routes(routes!(implied::get, implied::post))
        .routes(routes!(chain::post))
        .routes(routes!(chain::smile))
        .routes(routes!(risk::post))
        .routes(routes!(hedge::post))
        .routes(routes!(calibration::post))
        .routes(routes!(file_kind::post))
        .routes(routes!(probes::metrics))
        .split_for_parts();
    let (open, open_paths) = OpenApiRouter::new()
        .routes(routes!(probes::health))
        .routes(routes!(probes::ready))
        .split_for_parts();
    let specification = openapi::specification(guarded_paths, open_paths);
    middleware::expect_answers(&specification, service);
    let pages =
        openapi::router(&specification).merge(page::router()).layer(CompressionLayer::new());

    let routes = access::guard(guarded, service).merge(open).merge(pages);
    middleware::wrap(routes, service)
}
