//! A `POST` to `/price` or `/implied-volatility`: rows of JSON, or a CSV book.

use std::io::Cursor;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;

use super::body::Payload;
use super::book_answer::{BookAnswer, BookSize, round_bytes};
use super::form::{Upload, merged};
use super::problem::ProblemDetails;
use super::rows::{self, JsonBook};
use super::{Shared, body, notices, reply, single};
use crate::engine::Cancel;
use crate::format::book::{BadBook, CsvBook};
use crate::format::query;
use crate::format::table::{self, TableError};
use crate::request::{Fields, Question, Validator};
use crate::service::book::{Advice, Batch};
use crate::service::{Pool, Room};

pub(super) async fn post(
    service: &Shared,
    question: Question,
    request: Request,
) -> Result<Response, ProblemDetails> {
    let (head, body) = request.into_parts();
    let mut fields = query::read(head.uri.query().unwrap_or_default(), question.table_fields());
    let accepted = [question.table_fields(), Question::PARAMETER_FILE];
    let upload =
        Upload::read(service, (&head.headers, body), accepted, |_| false, &mut fields).await?;
    let (Payload { bytes, room }, beneath) = (upload.file, merged(upload.parameters));
    let bytes = Bytes::from(bytes);
    if let Some(mistake) = mistaken_form(&bytes, question) {
        return Err(ProblemDetails::new(StatusCode::BAD_REQUEST, mistake));
    }
    let posted = PostedBook { service, question, room };
    if is_json(&bytes, &head.headers) {
        posted.json(bytes, fields, beneath).await
    } else {
        fields.fill_from(beneath);
        posted.csv(bytes, fields).await
    }
}

/// Advice on a body that is a natural try with `curl`, but neither of the forms that are read.
fn mistaken_form(body: &[u8], question: Question) -> Option<&'static str> {
    let first_name = body.split(|&byte| byte == b'=').next().filter(|name| name.len() < body.len());
    let is_field =
        |name| str::from_utf8(name).is_ok_and(|name| question.fields().find(name).is_some());
    let mut start = body.iter().filter(|byte| byte.is_ascii_graphic());
    if (start.next(), start.next()) == (Some(&b'['), Some(&b'{')) {
        Some(r#"the body is an array; put it in an object, as {"rows": […]}"#)
    } else if first_name.is_some_and(is_field) && is_one_line(body) {
        Some("the body is a query string; put it in the URL of a GET, or send a JSON object")
    } else {
        None
    }
}

/// Whether a book is JSON, which its body shows. The content type, which `curl` gets wrong, speaks only for one line.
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
    /// The request's share of the service's memory.
    room: Room,
}

impl PostedBook<'_> {
    async fn json(
        mut self,
        body: Bytes,
        mut fields: Fields,
        beneath: Fields,
    ) -> Result<Response, ProblemDetails> {
        let (question, text_bytes) = (self.question, body.len());
        let read = move |_: &Cancel| {
            JsonBook::read(&body, question, &mut fields).map(|(book, rows)| {
                let is_named = book.names_a_surface(rows.as_deref().unwrap_or_default());
                fields.fill_from(beneath);
                (book, rows, is_named, fields)
            })
        };
        let (book, rows, is_named, fields) =
            self.parse(JsonBook::reading_bytes(text_bytes), read).await??;
        let Some(rows) = rows else { return single::answer(self.service, question, &fields).await };
        self.room.shrink_to(book.bytes() + size_of_val(&rows[..]));

        let batch = self.batch(book, fields.into_defaults()?, is_named || rows.is_empty())?;
        let least_bytes = rows.len() * rows::LEAST_ROW_BYTES;
        let size = BookSize { rows: rows.len(), text_bytes, least_bytes };
        let mut answer = BookAnswer::new(&batch, size, self.room, rows::OPENING.to_vec())?;
        let (mut round, mut bytes) = (Vec::new(), 0);
        for row in rows {
            bytes += row.len();
            round.push(row);
            if batch.weight(round.len(), bytes) >= round_bytes(self.service) {
                answer.append(&batch, std::mem::take(&mut round), bytes).await?;
                bytes = 0;
            }
        }
        answer.append(&batch, round, bytes).await?;
        let (failed, notices) = (answer.failed, batch.defaults.notices());
        JsonBook::close(answer.last_piece(), failed, &notices);
        Ok(notices::attach(answer.into_response(reply::JSON), &batch.advice.after(&notices)))
    }

    async fn csv(mut self, body: Bytes, fields: Fields) -> Result<Response, ProblemDetails> {
        let (service, question, defaults) = (self.service, self.question, fields.into_defaults()?);
        let (file_bytes, reading_bytes) = (body.len(), table::reading_bytes(&body));
        let survey = move |cancel: &Cancel| {
            let mut input = Cursor::new(body);
            CsvBook::survey(&mut input, question, &defaults, cancel)
                .map(|book| (book, input, defaults))
        };
        let (book, input, defaults) = self.parse(reading_bytes, survey).await??;
        self.room.shrink_to(file_bytes + book.table().held_bytes());

        let table = book.table();
        let (mut rows, encoding) = (table.rows(input)?, table.guessed_encoding());
        let (count, is_named) = (table.row_count(), book.names_a_surface());
        let text_bytes = table.text_bytes() + count * book.width();
        let size =
            BookSize { rows: count, text_bytes, least_bytes: count * book.least_row_bytes() };
        let batch = self.batch(book, defaults, is_named)?;
        let mut answer = BookAnswer::new(&batch, size, self.room, batch.book.header())?;
        loop {
            let (reader, most_bytes) = (batch.clone(), round_bytes(service));
            let read = move |_: &_| Ok((reader.next_round(&mut rows, most_bytes), rows));
            let round;
            (round, rows) = service.pools.run(Pool::Quick, Some(&batch.ticket), read).await?;
            match round? {
                round if round.is_empty() => break,
                round => {
                    let bytes = round.iter().map(|row| row.bytes() + batch.book.width()).sum();
                    answer.append(&batch, round, bytes).await?;
                }
            }
        }
        let mut response = answer.into_response(reply::CSV);
        if let Some(encoding) = encoding {
            response.headers_mut().insert("stopline-encoding", HeaderValue::from_static(encoding));
        }
        Ok(notices::attach(response, &batch.advice.after(batch.book.notices())))
    }

    /// Runs `parse`, which takes `bytes` of memory beyond the body.
    ///
    /// A large body takes long enough to hold up cached prices, so it is read on the pool.
    async fn parse<T: Send + 'static>(
        &mut self,
        bytes: usize,
        parse: impl FnOnce(&Cancel) -> T + Send + 'static,
    ) -> Result<T, ProblemDetails> {
        let bytes = self.room.bytes() + bytes;
        self.service.enlarge(&mut self.room, bytes)?;
        if bytes <= body::SMALL_BYTES {
            return Ok(parse(&Cancel::default()));
        }
        Ok(self.service.pools.run(Pool::for_file(bytes), None, |it| Ok(parse(&it.cancel))).await?)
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
        let ticket = self.service.pools.admit(Pool::Slow)?;
        let (service, question, progress) = (self.service.clone(), self.question, Box::new(|_| ()));
        let advice = Advice::default();
        Ok(Arc::new(Batch { service, ticket, book, question, defaults, latest, progress, advice }))
    }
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
