//! The answer to a book as it grows, within the memory that one request may take.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use axum::response::Response;
use hyper::body::{Frame, SizeHint};

use super::problem::ProblemDetails;
use super::reply;
use super::rows::MOST_ROWS;
use crate::service::book::{self, Batch, Book};
use crate::service::{Failure, Room, Service};

/// The largest answer. Two hundred thousand rows take half of it, unless their ids or errors are very long.
const MOST_BYTES: usize = 256 << 20;
const ADVICE: &str = "send it in parts, or use the command, which has no such limit";

/// What a book asks for, as far as it is known before any row is priced.
#[derive(Debug, Clone, Copy)]
pub(super) struct BookSize {
    pub(super) rows: usize,
    /// The size of the rows' own text.
    pub(super) text_bytes: usize,
    /// The size of the answer, were every row as short as a row can be.
    pub(super) least_bytes: usize,
}

/// The answer so far. It is kept in pieces, because one buffer would need twice the memory each time that it grew.
pub(super) struct BookAnswer {
    pieces: VecDeque<Vec<u8>>,
    bytes: usize,
    pub(super) failed: usize,
    size: BookSize,
    /// The rows so far, and the bytes of their text.
    answered: (usize, usize),
    room: Room,
    /// The part of `room` that is for the body and the rounds.
    working_bytes: usize,
}

/// The memory for one round's rows. A round's answers take as much again.
pub(super) fn round_bytes(service: &Service) -> usize {
    book::ROUND_BYTES.min(service.settings.request_memory_bytes / 8)
}

impl BookAnswer {
    /// A short body can ask for a long answer, so its memory is reserved before any work is done.
    ///
    /// `room` holds what the body takes.
    pub(super) fn new(
        batch: &Batch<impl Book>,
        size: BookSize,
        room: Room,
        opening: Vec<u8>,
    ) -> Result<Self, ProblemDetails> {
        let BookSize { rows, text_bytes, least_bytes } = size;
        if rows > MOST_ROWS {
            return Err(too_large(format!("the book has more than {MOST_ROWS} rows")));
        }
        let service = &batch.service;
        let round_bytes = batch.weight(rows, text_bytes).min(round_bytes(service));
        let mut answer = Self {
            bytes: opening.len(),
            pieces: VecDeque::from([opening]),
            failed: 0,
            size,
            answered: (0, 0),
            working_bytes: room.bytes() + 2 * round_bytes,
            room,
        };
        answer.make_room(service, least_bytes)?;
        let usual_bytes = least_bytes.max(rows * book::USUAL_ROW_BYTES).min(MOST_BYTES);
        let most_bytes = service.settings.request_memory_bytes.saturating_sub(answer.working_bytes);
        answer.make_room(service, usual_bytes.min(most_bytes))?;
        Ok(answer)
    }

    fn make_room(&mut self, service: &Service, bytes: usize) -> Result<(), ProblemDetails> {
        service.enlarge(&mut self.room, self.working_bytes + bytes.min(MOST_BYTES)).map_err(
            |failure| match failure {
                Failure::PastRequestMemory { .. } => too_large(failure.to_string()),
                other => other.into(),
            },
        )?;
        match bytes > MOST_BYTES {
            true => Err(too_large(format!("the answer would be over {} MB", MOST_BYTES >> 20))),
            false => Ok(()),
        }
    }

    /// Answers one round's `rows`, which have `text_bytes` in all.
    pub(super) async fn append<B: Book>(
        &mut self,
        batch: &Arc<Batch<B>>,
        rows: Vec<B::Row>,
        text_bytes: usize,
    ) -> Result<(), ProblemDetails> {
        self.answered = (self.answered.0 + rows.len(), self.answered.1 + text_bytes);
        for written in batch.round(rows).await? {
            self.bytes += written.bytes.len();
            self.failed += written.failed;
            self.make_room(&batch.service, self.bytes)?;
            // A copy has no spare capacity.
            self.pieces.push_back(written.bytes.as_slice().to_vec());
        }
        // The rows so far foretell the rest, so a book that cannot fit is refused early. Long rows
        // have long answers, and must not speak for shorter ones to come.
        if let (0, (rows @ 1.., text_bytes @ 1..)) = (self.failed, self.answered) {
            let by_rows = self.bytes / rows * self.size.rows;
            let by_text = self.bytes.saturating_mul(self.size.text_bytes) / text_bytes;
            self.make_room(&batch.service, by_rows.min(by_text))?;
        }
        Ok(())
    }

    /// The end of what has been written, for the format to finish.
    pub(super) fn last_piece(&mut self) -> &mut Vec<u8> {
        self.pieces.back_mut().expect("the opening is always there")
    }

    pub(super) fn into_response(mut self, content_type: &'static str) -> Response {
        let bytes = self.pieces.iter().map(Vec::len).sum();
        self.room.shrink_to(bytes);
        let body = Pieces { pieces: self.pieces, bytes, room: Arc::new(self.room) };
        let mut response = reply::with_type(content_type, Body::new(body));
        response.headers_mut().insert("stopline-failed-rows", self.failed.into());
        response
    }
}

fn too_large(cause: String) -> ProblemDetails {
    ProblemDetails::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{cause}; {ADVICE}"))
}

/// A body of known length, which holds its room until its last piece is sent or the client has gone.
struct Pieces {
    pieces: VecDeque<Vec<u8>>,
    bytes: usize,
    room: Arc<Room>,
}

impl HttpBody for Pieces {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let piece = self.pieces.pop_front();
        self.bytes -= piece.as_ref().map_or(0, Vec::len);
        Poll::Ready(piece.map(|piece| Ok(Frame::data(reply::held(piece, self.room.clone())))))
    }

    fn is_end_stream(&self) -> bool {
        self.pieces.is_empty()
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes as u64)
    }
}
