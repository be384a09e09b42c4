//! A book as a table: many requests, one a row.

mod columns;
mod csv;

pub(crate) use self::csv::{BadBook, CsvBook};
