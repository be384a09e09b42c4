//! Portfolios as brokers export them, and the report of their risk.
//!
//! An export is one or more *sections*, each under a header that has a quantity and a name. `section.rs` tells
//! its columns, and `instrument.rs` what each row holds. `statement.rs` walks the lines, and passes over totals,
//! lots, cash and notes; `dated.rs` finds the day among those. JSON is rewritten as a table.

mod answer;
mod dated;
mod file;
mod instrument;
mod json_rows;
mod library;
mod position;
mod schema;
mod section;
mod statement;
mod text;

pub(crate) use answer::{RiskAnswer, write};
pub(crate) use file::{PortfolioOrder, ReadPortfolio};
pub(crate) use json_rows::{PositionShape, markets};
pub use library::{RiskReport, RiskRequest};
pub(crate) use schema::{RiskBody, RiskForm, RiskQuery};
pub(crate) use section::is_header_of_positions;
