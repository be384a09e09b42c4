//! The route `/calibration` estimates the market's parameters from public files.

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::Response;
use http_body_util::{BodyExt, Full};

use super::body::Payload;
use super::problem::ProblemDetails;
use super::{Shared, body, notices, reply};
use crate::engine::Context;
use crate::error::Error;
use crate::format::calibration::CalibrationAnswer;
use crate::format::history::{
    self, CalibrationForm, CalibrationQuery, CalibrationRequest, FIELDS, Histories, HistoryFile,
};
use crate::format::json::{self, Unreadable};
use crate::format::query;
use crate::request::Fields;
use crate::service::Pool;

/// A real form has far fewer parts. The limit bounds the work of taking one apart.
const MOST_PARTS: usize = 256;

/// Calibrate to market data
///
/// Takes files as they were downloaded, in a form (`curl -F yields=@treasury.csv`), or the same data
/// as JSON. `yields` give the curve and Hull-White, a `rate_history` gives Vasicek or CIR, a
/// `stock_history` the correlation, and a `dividend_history` the dividends. The other fields may be
/// in the query too.
#[utoipa::path(
    post, path = "/calibration", operation_id = "calibrate", tag = "pricing", params(CalibrationQuery),
    request_body(content(
        (CalibrationForm = "multipart/form-data"),
        (CalibrationRequest = "application/json"),
    )),
    responses((status = 200, description = "The parameters, with their intervals.", body = CalibrationAnswer)),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let mut fields = query::read(uri.query().unwrap_or_default(), FIELDS);
    let mut payload = body::read(&service, body, service.settings.max_body_bytes).await?;
    let ticket = service.pools.admit(Pool::Slow)?;
    let (bytes, content_type) =
        (std::mem::take(&mut payload.bytes), headers.get(header::CONTENT_TYPE));
    let (size, content_type) = (bytes.len(), content_type.and_then(|value| value.to_str().ok()));

    // A job may outlive its request by a moment, so it holds its own memory.
    let answer = match content_type.and_then(|value| multer::parse_boundary(value).ok()) {
        Some(boundary) => {
            let copies = service.reserve(2 * size)?;
            let mut files = form(bytes, boundary, &mut fields).await?;
            drop(copies);
            let mut rooms = Vec::new();
            for file in &mut files {
                let part =
                    Payload { bytes: std::mem::take(&mut file.bytes).into(), ..Payload::default() };
                let Payload { bytes, room } = body::unpacked(&service, part).await?;
                file.bytes = bytes.into();
                rooms.push(room);
            }
            let size = files.iter().map(|file| file.bytes.len()).sum();
            let unpacked = Histories::unpacked_bytes(&files);
            let held = (payload, rooms, service.reserve(Histories::working_bytes(size, unpacked))?);
            let job = move |context: &_| {
                let _held = held;
                calibrate(&fields, &files, context).map(Ok)
            };
            service.pools.run(Pool::Slow, Some(&ticket), job).await
        }
        None => {
            let held = (payload, service.reserve(Histories::working_bytes(size, 0))?);
            let job = move |context: &_| {
                let _held = held;
                Ok(calibrate_json(fields, &bytes, context))
            };
            service.pools.run(Pool::Slow, Some(&ticket), job).await
        }
    };
    answer?
}

fn calibrate_json(
    mut fields: Fields,
    body: &[u8],
    context: &Context,
) -> Result<Response, ProblemDetails> {
    let advise = |Unreadable(cause)| {
        Unreadable(format!("{cause}; files go in a form, as with curl -F yields=@treasury.csv"))
    };
    let document = json::document(body).map_err(advise)?;
    let files = history::read_json(&document, &mut fields).map_err(advise)?;
    Ok(calibrate(&fields, &files, context)?)
}

fn calibrate(
    fields: &Fields,
    files: &[HistoryFile<'_>],
    context: &Context,
) -> Result<Response, Error> {
    let histories = Histories::read(fields, files, &context.cancel)?;
    let response = reply::json(&CalibrationAnswer::from(&histories.calibrate()?));
    Ok(notices::attach(response, &histories.notices))
}

/// The files of a form. Its other parts go to `fields`.
async fn form(
    body: Vec<u8>,
    boundary: String,
    fields: &mut Fields,
) -> Result<Vec<HistoryFile<'static>>, ProblemDetails> {
    let unreadable = |error: multer::Error| {
        ProblemDetails::new(StatusCode::BAD_REQUEST, format!("the form cannot be read: {error}"))
    };
    let stream = Full::new(Bytes::from(body)).into_data_stream();
    let (mut parts, mut files) = (multer::Multipart::new(stream, boundary), Vec::new());
    while let Some(part) = parts.next_field().await.map_err(unreadable)? {
        if part.index() >= MOST_PARTS {
            let detail =
                format!("the form has more than the {MOST_PARTS} parts that this route takes");
            return Err(ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
        }
        let key = part.name().unwrap_or_default().to_owned();
        let name = part.file_name().filter(|name| !name.is_empty()).map(String::from);
        let bytes = part.bytes().await.map_err(unreadable)?;
        match (history::input_named(&key, fields), FIELDS.find(&key)) {
            // A browser sends an empty, nameless part for a file that was not chosen.
            (Some(_), _) if name.is_none() && bytes.is_empty() => {}
            (Some(_), _)
                if name.is_none()
                    && bytes.len() < 256
                    && !bytes.contains(&b'\n')
                    && bytes[0] != b'[' =>
            {
                fields.fail(
                    &key,
                    format!("got a word, and no file; curl needs an @, as in -F {key}=@FILE"),
                );
            }
            (Some(input), _) => {
                files.push(HistoryFile { input, name, bytes: bytes.to_vec().into() })
            }
            (None, Some(field)) if bytes.len() > body::SMALL_BYTES => {
                fields.fail(field.name(), "is too long to be anything but a file");
            }
            (None, Some(field)) => fields.set_text(field, &String::from_utf8_lossy(&bytes)),
            (None, None) => {}
        }
    }
    Ok(files)
}
