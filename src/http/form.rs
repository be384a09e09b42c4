//! A body that is a form with files, as `curl -F file=@quotes.csv` sends one.

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, StatusCode, header};
use http_body_util::{BodyExt, Full};

use super::body::{self, Payload};
use super::problem::ProblemDetails;
use crate::error::{FaultCode, FieldError};
use crate::format::json::{self, Unreadable};
use crate::request::{FieldSet, Fields};
use crate::service::{Room, Service};

/// A real form has far fewer parts. The limit bounds the work of taking one apart.
const MOST_PARTS: usize = 256;
/// The names of the parts that hold a route's main file, and its parameter file.
const FILE: &str = "file";
const PARAMETERS: &str = "parameters";

/// One part of a form.
pub(super) struct Part {
    pub(super) key: String,
    pub(super) file_name: Option<String>,
    pub(super) bytes: Vec<u8>,
}

/// What a route that takes one file was sent: the file alone, or a form.
#[derive(Default)]
pub(super) struct Upload {
    /// The file, unpacked. Its share of memory covers the rest too.
    pub(super) file: Payload,
    /// The fields of each parameter file.
    pub(super) parameters: Vec<Fields>,
    /// The form's other files, unpacked.
    pub(super) others: Vec<Part>,
}

/// The parts of `payload`, which then holds only their memory. `None` unless `headers` declare a form.
pub(super) async fn parts(
    service: &Service,
    headers: &HeaderMap,
    payload: &mut Payload,
) -> Result<Option<Vec<Part>>, ProblemDetails> {
    let content_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let Some(boundary) = content_type.and_then(|value| multer::parse_boundary(value).ok()) else {
        return Ok(None);
    };
    let unreadable = |error: multer::Error| {
        let advice = "send a file as with `curl -F file=@book.csv`, or `--data-binary @book.csv`";
        ProblemDetails::new(
            StatusCode::BAD_REQUEST,
            format!("the form cannot be read: {error}; {advice}"),
        )
    };
    let _copies = service.reserve(2 * payload.bytes.len())?;
    let stream = Full::new(Bytes::from(std::mem::take(&mut payload.bytes))).into_data_stream();
    let (mut form, mut parts) = (multer::Multipart::new(stream, boundary), Vec::new());
    while let Some(part) = form.next_field().await.map_err(unreadable)? {
        if part.index() >= MOST_PARTS {
            let detail =
                format!("the form has more than the {MOST_PARTS} parts that this route takes");
            return Err(ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
        }
        let key = part.name().unwrap_or_default().to_owned();
        let file_name = part.file_name().filter(|name| !name.is_empty()).map(String::from);
        parts.push(Part {
            key,
            file_name,
            bytes: part.bytes().await.map_err(unreadable)?.to_vec(),
        });
    }
    Ok(Some(parts))
}

impl Part {
    /// The part as a file, unpacked within `room`. `None` if it holds none; any fault goes to `fields`.
    pub(super) async fn into_file(
        self,
        service: &Service,
        room: &mut Room,
        fields: &mut Fields,
    ) -> Result<Option<Self>, ProblemDetails> {
        let Self { key, file_name, bytes } = self;
        let is_word = bytes.len() < 256
            && !bytes.contains(&b'\n')
            && !bytes.starts_with(b"[")
            && !bytes.starts_with(b"{");
        if file_name.is_none() && is_word {
            // A browser sends an empty, nameless part for a file that was not chosen.
            if !bytes.is_empty() {
                fields.fail(
                    &key,
                    format!("got a word, and no file; curl needs an @, as in -F {key}=@FILE"),
                );
            }
            return Ok(None);
        }
        let packed_bytes = bytes.len();
        let Payload { bytes, .. } =
            body::unpacked(service, Payload { bytes, ..Payload::default() }).await?;
        let total = room.bytes() + bytes.len().saturating_sub(packed_bytes);
        service.enlarge(room, total)?;
        Ok(Some(Self { key, file_name, bytes }))
    }

    /// Gives `fields` the part as the one of the `accepted` fields that it names.
    pub(super) fn into_field(self, accepted: FieldSet, fields: &mut Fields) {
        match fields.recognise(accepted, &self.key) {
            Some(field) if self.bytes.len() > body::SMALL_BYTES => {
                fields.fail(field.name(), "is too long to be anything but a file");
            }
            Some(field) => fields.set_text(field, &String::from_utf8_lossy(&self.bytes)),
            None => {}
        }
    }
}

/// The fields of several parameter files, of which the later override the earlier.
pub(super) fn merged(parameters: Vec<Fields>) -> Fields {
    let mut beneath = Fields::default();
    parameters.into_iter().for_each(|later| beneath.override_with(later));
    beneath
}

impl Upload {
    /// Reads `body`. The parts of a form that are `accepted` fields go to `fields`. Its parameter file may
    /// have those of `in_file`, and `is_file` tells the names of its other files.
    pub(super) async fn read(
        service: &Service,
        (headers, body): (&HeaderMap, Body),
        [accepted, in_file]: [FieldSet; 2],
        is_file: impl Fn(&str) -> bool,
        fields: &mut Fields,
    ) -> Result<Self, ProblemDetails> {
        let mut payload = body::read(service, body, service.settings.max_body_bytes).await?;
        let Some(parts) = parts(service, headers, &mut payload).await? else {
            return Ok(Self { file: body::unpacked(service, payload).await?, ..Self::default() });
        };
        let (mut upload, mut main) = (Self::default(), None);
        for part in parts {
            if ![FILE, PARAMETERS].contains(&&*part.key) && !is_file(&part.key) {
                part.into_field(accepted, fields);
                continue;
            }
            let Some(file) = part.into_file(service, &mut payload.room, fields).await? else {
                continue;
            };
            match &*file.key {
                FILE if main.is_some() => fields.record(FieldError::coded(
                    FILE,
                    FaultCode::Repeated,
                    "is given more than once",
                )),
                FILE => main = Some(file.bytes),
                PARAMETERS => match json::parameter_file(&file.bytes, in_file) {
                    Ok(read) => upload.parameters.push(read),
                    Err(Unreadable(cause)) => fields.fail(PARAMETERS, cause),
                },
                _ => upload.others.push(file),
            }
        }
        let Some(bytes) = main else {
            let advice = "the form has no part called file; send one with `curl -F file=@FILE`, or the file \
                alone with `--data-binary @FILE`";
            return Err(ProblemDetails::new(StatusCode::BAD_REQUEST, advice));
        };
        Ok(Self { file: Payload { bytes, ..payload }, ..upload })
    }
}
