//! `/file-kind`: what a file is, for a client that must choose where to send it.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;

use super::problem::ProblemDetails;
use super::{Shared, body, reply};
use crate::engine::Context;
use crate::format::file_kind::FileDescription;
use crate::service::Pool;

/// Tell what a file is
///
/// Takes a file as it was saved, in CSV, a workbook or JSON, and tells from its headers which route
/// reads it. A file that shows no kind, or that cannot be read, has a `kind` of `null`.
#[utoipa::path(
    post, path = "/file-kind", operation_id = "file_kind", tag = "pricing",
    request_body(content(
        (String = "text/csv", example = "symbol,bid,ask\nXYZ270319P00100000,3.55,3.65\n"),
        (FileBytes = "application/octet-stream"),
    )),
    responses((status = 200, description = "The file's kind and sheets.", body = FileDescription)),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let mut payload = body::read_file(&service, body).await?;
    let bytes = payload.bytes.len() + FileDescription::reading_bytes(&payload.bytes);
    service.enlarge(&mut payload.room, bytes)?;
    let pool = Pool::for_file(bytes);
    // The job owns the whole payload, so its memory stays reserved if it outlives the request.
    let job = move |context: &Context| {
        let held = payload;
        Ok(FileDescription::of(&held.bytes, &context.cancel))
    };
    Ok(reply::json(&service.pools.run(pool, None, job).await??))
}

/// A file of any kind.
#[derive(utoipa::ToSchema)]
#[schema(value_type = String, format = Binary)]
struct FileBytes(#[expect(dead_code, reason = "the type only describes a body")] Vec<u8>);
