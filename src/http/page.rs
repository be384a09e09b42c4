//! This file serves the explorer page at `/`, and its files under `/explorer/`. All are compiled in.

use std::sync::LazyLock;

use axum::Router;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::{Shared, reply};

/// The page runs only its own files, calls only this service, and cannot turn text into markup.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'; require-trusted-types-for 'script'";

const PAGE: &str = include_str!("../../web/explorer/index.html");

macro_rules! files {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("../../web/explorer/", $path)))),*] };
}

/// The path and the text of every other file in `web/explorer/`.
const FILES: &[(&str, &str)] = files![
    "api.js",
    "calibration/curve.js",
    "calibration/estimates.js",
    "calibration/parameters.js",
    "chain/contract.js",
    "chain/expiry.js",
    "chain/figures.js",
    "chain/sample.js",
    "chain/smiles.js",
    "chain/solving.js",
    "chain/strip.js",
    "chain/tables.js",
    "chain/terms.js",
    "charts/axes.js",
    "charts/card.js",
    "charts/contours.js",
    "charts/events.js",
    "charts/figure.js",
    "charts/map.js",
    "charts/plot.js",
    "charts/time.js",
    "csv.js",
    "dates.js",
    "dom.js",
    "fields.js",
    "files/columns.js",
    "files/fields.js",
    "files/inbox.js",
    "files/market.js",
    "files/results.js",
    "files/slot.js",
    "form/controls.js",
    "form/form.js",
    "form/labels.js",
    "form/lists.js",
    "icon.svg",
    "key.js",
    "link.js",
    "main.js",
    "numbers.js",
    "presets.js",
    "quoting.js",
    "risk/figures.js",
    "risk/sample.js",
    "risk/tables.js",
    "risk/valuing.js",
    "runner.js",
    "sampling.js",
    "scene.js",
    "sliders.js",
    "state.js",
    "status.js",
    "store.js",
    "styles/cards.css",
    "styles/chain.css",
    "styles/controls.css",
    "styles/fields.css",
    "styles/files.css",
    "styles/layout.css",
    "styles/plots.css",
    "styles/quote.css",
    "styles/risk.css",
    "styles/theme.css",
    "ticker.js",
    "vendor/uPlot.LICENSE",
    "vendor/uPlot.iife.min.js",
    "vendor/uPlot.min.css",
    "views/advice.js",
    "views/book.js",
    "views/boundary.js",
    "views/calibrate.js",
    "views/chain.js",
    "views/compare.js",
    "views/hedge.js",
    "views/quote.js",
    "views/risk.js",
    "views/value.js",
];

/// One tag for all the files, so that after an upgrade a browser never mixes old and new modules.
/// It is weak because compression changes the bytes.
static ENTITY_TAG: LazyLock<String> = LazyLock::new(|| {
    let mut hasher = blake3::Hasher::new();
    for text in FILES.iter().map(|file| file.1).chain([PAGE, CONTENT_POLICY]) {
        hasher.update(text.as_bytes());
    }
    format!("W/\"{:.16}\"", hasher.finalize().to_hex())
});

/// The page's routes. They need no key: the page asks for one when the API does.
pub(super) fn router() -> Router<Shared> {
    Router::new()
        .route("/", get(async |headers: HeaderMap| serve("index.html", PAGE, &headers)))
        .route("/explorer/{*path}", get(file))
}

async fn file(uri: Uri, headers: HeaderMap) -> Response {
    match FILES.iter().find(|file| uri.path().strip_prefix("/explorer/") == Some(file.0)) {
        Some((path, text)) => serve(path, text, &headers),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

fn serve(path: &str, text: &'static str, request: &HeaderMap) -> Response {
    let content_type = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => reply::SVG,
        _ => "text/plain; charset=utf-8",
    };
    let headers = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, ENTITY_TAG.as_str()),
    ];
    let known = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    if known.is_some_and(|tags| tags.contains(ENTITY_TAG.as_str())) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    (headers, reply::with_type(content_type, text)).into_response()
}
