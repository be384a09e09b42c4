//! Answers a book, for the routes and the command alike.
//!
//! A book goes through in rounds, which bound its memory. The rows of a round are checked, planned,
//! answered, and written in their own order. Each step runs on the pool, in jobs of milliseconds.

mod advice;
mod form;
mod intake;
mod rounds;

pub(crate) use advice::Advice;
pub(crate) use form::{Book, Outcome};
pub(crate) use rounds::{Batch, MOST_COMPLAINTS, ROUND_BYTES, USUAL_ROW_BYTES};
