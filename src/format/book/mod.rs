//! A book as a table: many requests, one a row.
//!
//! No list of names is complete, so a column is judged by its values as well as its header. Where
//! it plainly gives a field it is read, where it plainly might the book is refused, and wherever
//! another reading was possible a notice says which was taken.

mod chain_result;
mod columns;
mod csv;
mod doubts;
mod lookalikes;
mod names;
mod option_type;
mod resent;
mod roles;
mod stocks;
mod styles;
mod survey;
mod synonyms;

pub(crate) use self::csv::CsvBook;
pub(crate) use self::survey::BadBook;
