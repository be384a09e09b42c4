//! The field vocabulary, and the way from fields to checked rows.
//!
//! Every source of input fills a [`Fields`], and a [`Validator`] turns that into checked parameters
//! and points. So a name, a unit or a message is the same in JSON, a query, a table and a flag. A
//! [`RowChecker`] makes the rows of a book, and [`chain`] reads the market of a chain. Nothing here
//! values anything.

pub(crate) mod chain;
mod checker;
pub(crate) mod date;
mod dated;
mod default_axes;
mod field;
mod fields;
mod grid;
mod notice;
mod options;
pub(crate) mod portfolio;
mod question;
mod stored_smile;
pub(crate) mod text;
mod validator;
pub(crate) mod value;

pub(crate) use checker::RowChecker;
pub(crate) use dated::{DatedEntry, DatedList, Due};
pub(crate) use field::{Field, FieldSet, Kind, MOST_AXIS_VALUES, MULTIPLIER};
pub(crate) use fields::Fields;
pub(crate) use grid::read_axes;
pub(crate) use notice::Notice;
pub(crate) use options::{DateOrder, DecimalMark, GridFormat, RateUnit, RiskFormat, Switch};
pub(crate) use question::Question;
pub(crate) use stored_smile::StoredSmile;
pub(crate) use validator::Validator;
pub(crate) use value::Value;
