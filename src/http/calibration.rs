//! The route `/calibration` estimates the market's parameters from public files.

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::Response;

use super::body::Payload;
use super::problem::ProblemDetails;
use super::{Shared, body, form, notices, reply};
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
    // A job may outlive its request by a moment, so it holds its own memory.
    let answer = match form::parts(&service, &headers, &mut payload).await? {
        Some(parts) => {
            let mut files = Vec::new();
            for part in parts {
                match history::input_named(&part.key, &mut fields) {
                    Some(input) => {
                        let file = part.into_file(&service, &mut payload.room, &mut fields).await?;
                        files.extend(file.map(|it| HistoryFile {
                            input,
                            name: it.file_name,
                            bytes: it.bytes.into(),
                        }));
                    }
                    None if FIELDS.find(&part.key).is_some() => {
                        part.into_field(FIELDS, &mut fields)
                    }
                    None => {}
                }
            }
            let size = files.iter().map(|file| file.bytes.len()).sum();
            let unpacked = Histories::unpacked_bytes(&files);
            let held = (payload, service.reserve(Histories::working_bytes(size, unpacked))?);
            let job = move |context: &_| {
                let _held = held;
                calibrate(&fields, &files, context).map(Ok)
            };
            service.pools.run(Pool::Slow, Some(&ticket), job).await
        }
        None => {
            let held = service.reserve(Histories::working_bytes(payload.bytes.len(), 0))?;
            let job = move |context: &_| {
                let _held = held;
                let Payload { bytes, room: _room } = payload;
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
