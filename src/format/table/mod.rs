//! This module reads CSV and workbooks as people save them, and writes CSV that is safe to open.
//!
//! A reader takes three steps, each in bounded memory:
//!
//! 1. [`Heading::find`] gives the header, the titles above it and a sample of the rows below, from
//!    which the reader decides what each column is.
//! 2. [`Table::survey`] goes through every row, so that each number and date has its say on how the
//!    ambiguous ones are meant.
//! 3. [`Table::rows`] yields the rows, whose cells [`Table::number`] and [`Table::date`] now read.
//!
//! A workbook's cells come as the text that a CSV file would hold, so no reader need know which it has.

mod column_kind;
mod encoding;
mod error;
mod heading;
mod named;
mod number;
mod options;
mod records;
mod rows;
mod survey;
mod workbook;
mod writer;

pub(crate) use self::column_kind::ColumnKind;
pub(crate) use self::error::TableError;
pub(crate) use self::heading::{Heading, reading_bytes, visit_top};
pub(crate) use self::named::NamedColumns;
pub(crate) use self::number::readings_of;
pub(crate) use self::options::Options;
pub(crate) use self::records::Record;
pub(crate) use self::rows::Rows;
pub(crate) use self::survey::Table;
pub(crate) use self::workbook::workbook_memory;
pub(crate) use self::writer::{BYTE_ORDER_MARK, Writer};

#[cfg(test)]
mod tests;
