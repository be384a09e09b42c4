//! Histories of yields, rates, closes and dividends, as their publishers give them.
//!
//! [`Histories::read`] takes a request's fields and files to the library's market data, and knows
//! nothing of where they came from. Every file goes through the one reader of tables, and JSON rows
//! are first written as such a table.

mod columns;
mod corrections;
mod date_order;
mod entries;
mod files;
mod request;
mod rows;
mod schema;
mod tenor;
mod unit;
mod yield_kind;

pub(crate) use files::{FIELDS, Histories, HistoryFile, description, read_daily};
pub(crate) use request::{in_json, input_named, read_json};
pub(crate) use schema::{
    CalibrationForm, CalibrationQuery, CalibrationRequest, in_form, in_request, input_description,
};
pub(crate) use tenor::years as tenor_years;
pub(crate) use unit::is_published_rate;
