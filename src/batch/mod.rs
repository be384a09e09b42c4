//! Answers a book or a chain, for the routes and the command alike.
//!
//! A book goes through in rounds, which bound its memory. The rows of a round are read, grouped by
//! surface, answered, and written in their own order. Each step is cut into jobs of milliseconds,
//! and no more of them are out than the pool has threads, so other requests get their turns between.

mod advice;
mod book;
pub(crate) mod chain;
mod groups;
mod rounds;
mod runs;
mod validator;

pub(crate) use advice::Advice;
pub(crate) use book::{Book, Outcome};
pub(crate) use rounds::{Batch, MOST_COMPLAINTS, ROUND_BYTES, USUAL_ROW_BYTES};
