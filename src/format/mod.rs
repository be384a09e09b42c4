//! Bytes in and bytes out: JSON, queries, tables and plots. The rules are those of `request`.

pub(crate) mod answer;
pub(crate) mod book;
pub(crate) mod calibration;
pub(crate) mod chain;
pub(crate) mod file_kind;
pub(crate) mod grid;
pub(crate) mod header;
pub(crate) mod history;
pub(crate) mod json;
pub(crate) mod packed;
pub(crate) mod portfolio;
pub(crate) mod query;
pub(crate) mod results;
pub(crate) mod schema;
pub(crate) mod simulation;
mod style;
pub(crate) mod svg;
pub(crate) mod symbol;
pub(crate) mod table;
