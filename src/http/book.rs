//! A `POST` to `/price` or `/implied-volatility`: rows of JSON, or a CSV book.

use std::io::Cursor;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;

use super::problem::ProblemDetails;
use super::rows::{self, JsonBook, MOST_ROWS};
use super::{Shared, body, notices, reply, single};
use crate::batch::{self, Batch, Book};
use crate::format::book::{BadBook, CsvBook};
use crate::format::query;
use crate::format::table::{TableError, workbook_memory};
use crate::request::{Fields, Question, Validator};
use crate::service::{Lane, Room};

/// Two hundred thousand rows take half of it, unless their ids or errors are very long.
const MOST_RESULT_BYTES: usize = 256 << 20;

pub(super) async fn post(
    service: &Shared,
    question: Question,
    request: Request,
) -> Result<Response, ProblemDetails> {
    let (head, body) = request.into_parts();
    // The payload lives on, emptied, because it holds a large request's share of memory.
    let mut payload = body::read(service, body, service.settings.max_body_bytes).await?;
    let bytes = Bytes::from(std::mem::take(&mut payload.bytes));
    let fields = query::read(head.uri.query().unwrap_or_default(), question.table_fields());
    if let Some(mistake) = mistaken_form(&bytes, &head.headers, question) {
        return Err(ProblemDetails::new(StatusCode::BAD_REQUEST, mistake));
    }
    let unpacked_bytes = workbook_memory(&bytes);
    let _room = service.reserve(unpacked_bytes)?;
    let posted = PostedBook { service, question, body_bytes: bytes.len() + unpacked_bytes };
    if is_json(&bytes, &head.headers) {
        posted.json(bytes, fields).await
    } else {
        posted.csv(bytes, fields).await
    }
}

/// Advice on a body that is a natural try with `curl`, but neither of the forms that are read.
fn mistaken_form(body: &[u8], headers: &HeaderMap, question: Question) -> Option<&'static str> {
    let first_name = body.split(|&byte| byte == b'=').next().filter(|name| name.len() < body.len());
    let is_field =
        |name| str::from_utf8(name).is_ok_and(|name| question.fields().find(name).is_some());
    let mut start = body.iter().filter(|byte| byte.is_ascii_graphic());
    if is_declared(headers, "multipart/") {
        Some("the body is a form upload; send the file itself: `curl --data-binary @book.csv`")
    } else if (start.next(), start.next()) == (Some(&b'['), Some(&b'{')) {
        Some(r#"the body is an array; put it in an object, as {"rows": […]}"#)
    } else if first_name.is_some_and(is_field) && is_one_line(body) {
        Some("the body is a query string; put it in the URL of a GET, or send a JSON object")
    } else {
        None
    }
}

/// The body shows which it is. The content type, which `curl` gets wrong, speaks only for one line.
fn is_json(body: &[u8], headers: &HeaderMap) -> bool {
    // Byte-order marks, and UTF-16's zeros, are not graphic.
    let mut start = body.iter().filter(|byte| byte.is_ascii_graphic());
    matches!((start.next(), start.next()), (None | Some(b'{'), _) | (Some(b'\''), Some(b'{')))
        || (is_declared(headers, reply::JSON) && is_one_line(body))
}

fn is_declared(headers: &HeaderMap, content_type: &str) -> bool {
    let declared = headers.get(header::CONTENT_TYPE);
    declared.is_some_and(|declared| declared.as_bytes().starts_with(content_type.as_bytes()))
}

fn is_one_line(body: &[u8]) -> bool {
    !body.trim_ascii().iter().any(|byte| b"\r\n".contains(byte))
}

struct PostedBook<'a> {
    service: &'a Shared,
    question: Question,
    body_bytes: usize,
}

/// A result as it grows.
struct ResultBuffer {
    bytes: Vec<u8>,
    failed: usize,
    /// The share of the service's memory that covers the capacity of `bytes`.
    room: Room,
    /// The part of `room` that is for the rounds.
    working_bytes: usize,
}

impl PostedBook<'_> {
    async fn json(&self, body: Bytes, mut fields: Fields) -> Result<Response, ProblemDetails> {
        let question = self.question;
        let read = move || {
            JsonBook::read(&body, question, &mut fields).map(|(book, rows)| {
                let is_named = book.names_a_surface(rows.as_deref().unwrap_or_default());
                (book, rows, is_named, fields)
            })
        };
        let (book, rows, is_named, fields) = self.parse(read).await??;
        let Some(rows) = rows else { return single::answer(self.service, question, &fields).await };

        let defaults = fields.into_defaults()?;
        let batch = self.batch(book, defaults, is_named || rows.is_empty())?;
        let mut output = self.output(&batch, rows.len(), rows::OPENING.to_vec())?;
        let (mut round, mut bytes) = (Vec::new(), 0);
        for row in rows {
            bytes += row.len();
            round.push(row);
            if batch.weight(round.len(), bytes) >= batch::ROUND_BYTES {
                output.append(&batch, std::mem::take(&mut round)).await?;
                bytes = 0;
            }
        }
        output.append(&batch, round).await?;
        JsonBook::close(&mut output.bytes, output.failed);
        Ok(notices::attach(output.into_response(reply::JSON), &batch.defaults.notices()))
    }

    async fn csv(&self, body: Bytes, fields: Fields) -> Result<Response, ProblemDetails> {
        let (question, defaults, mut input) =
            (self.question, fields.into_defaults()?, Cursor::new(body));
        let survey = move || {
            CsvBook::survey(&mut input, question, &defaults).map(|book| (book, input, defaults))
        };
        let (book, input, defaults) = self.parse(survey).await??;

        let mut rows = book.table.rows(input).map_err(BadBook::from)?;
        let (is_named, encoding) = (book.names_a_surface(), book.table.guessed_encoding());
        let batch = self.batch(book, defaults, is_named)?;
        let mut output = self.output(&batch, batch.book.table.row_count(), batch.book.header())?;
        loop {
            let reader = batch.clone();
            let read = move |_: &_| Ok((reader.next_round(&mut rows), rows));
            let round;
            (round, rows) = self.service.pool.run(Lane::Quick, Some(&batch.ticket), read).await?;
            match round.map_err(BadBook::from)? {
                round if round.is_empty() => break,
                round => output.append(&batch, round).await?,
            }
        }
        let mut response = output.into_response(reply::CSV);
        if let Some(encoding) = encoding {
            response.headers_mut().insert("stopline-encoding", HeaderValue::from_static(encoding));
        }
        Ok(notices::attach(
            response,
            &[batch.defaults.notices(), batch.book.table.notices()].concat(),
        ))
    }

    /// A large body takes long enough to hold up cached prices, so it is read on the pool.
    async fn parse<T: Send + 'static>(
        &self,
        parse: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, ProblemDetails> {
        if self.body_bytes <= body::SMALL_BYTES {
            return Ok(parse());
        }
        Ok(self.service.pool.run(Lane::Slow, None, |_| Ok(parse())).await?)
    }

    /// A short body can ask for a long answer, so its memory is reserved before any work is done.
    fn output(
        &self,
        batch: &Batch<impl Book>,
        rows: usize,
        mut opening: Vec<u8>,
    ) -> Result<ResultBuffer, ProblemDetails> {
        if rows > MOST_ROWS {
            return Err(too_large(format!("the book has more than {MOST_ROWS} rows")));
        }
        let working_bytes = batch.weight(rows, self.body_bytes).min(batch::ROUND_BYTES);
        let room = self.service.reserve(rows * batch::USUAL_ROW_BYTES + working_bytes)?;
        opening.reserve_exact(rows * batch::USUAL_ROW_BYTES);
        Ok(ResultBuffer { bytes: opening, failed: 0, room, working_bytes })
    }

    /// `is_named` is whether any row names its own surface.
    fn batch<B>(
        &self,
        book: B,
        defaults: Fields,
        is_named: bool,
    ) -> Result<Arc<Batch<B>>, ProblemDetails> {
        let mut validator = Validator::new(&defaults, None);
        let latest = match is_named || validator.names_a_surface() {
            true => None,
            false => self.service.named_or_latest(&mut validator)?,
        };
        let ticket = self.service.pool.admit(Lane::Slow)?;
        let (service, question, progress) = (self.service.clone(), self.question, Box::new(|_| ()));
        Ok(Arc::new(Batch { service, ticket, book, question, defaults, latest, progress }))
    }
}

impl ResultBuffer {
    async fn append<B: Book>(
        &mut self,
        batch: &Arc<Batch<B>>,
        rows: Vec<B::Row>,
    ) -> Result<(), ProblemDetails> {
        for written in batch.round(rows).await? {
            let size = self.bytes.len() + written.bytes.len();
            if size > MOST_RESULT_BYTES {
                let most = MOST_RESULT_BYTES >> 20;
                return Err(too_large(format!("the answer would be over {most} MB")));
            }
            if size > self.bytes.capacity() {
                let capacity = size.next_power_of_two();
                drop(std::mem::take(&mut self.room));
                self.room = batch.service.reserve(capacity + self.working_bytes)?;
                self.bytes.reserve_exact(capacity - self.bytes.len());
            }
            self.bytes.extend_from_slice(&written.bytes);
            self.failed += written.failed;
        }
        Ok(())
    }

    fn into_response(self, content_type: &'static str) -> Response {
        let mut response = reply::holding(content_type, self.bytes, self.room);
        response.headers_mut().insert("stopline-failed-rows", self.failed.into());
        response
    }
}

fn too_large(cause: String) -> ProblemDetails {
    let advice = "send it in parts, or use `stopline price`, which has no limit";
    ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{cause}; {advice}"))
}

impl From<TableError> for ProblemDetails {
    fn from(error: TableError) -> Self {
        let status = match error {
            TableError::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, format!("the body cannot be read as a table: {error}"))
    }
}

impl From<BadBook> for ProblemDetails {
    fn from(fault: BadBook) -> Self {
        match fault {
            BadBook::File(error) => error.into(),
            BadBook::Fields(error) => error.into(),
        }
    }
}
