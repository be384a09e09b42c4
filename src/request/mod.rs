//! The field vocabulary, and the way from fields to a checked [`Request`] and its [`Answer`].
//!
//! Every source of input fills a [`Fields`], and a [`Validator`] turns that into checked parameters
//! and points. So a name, a unit or a message is the same in JSON, a query, a table and a flag.

mod answer;
pub(crate) mod chain;
mod checked;
pub(crate) mod date;
mod default_axes;
mod dividends;
mod field;
mod fields;
mod grid;
mod lists;
mod notice;
mod options;
mod question;
pub(crate) mod surface_id;
pub(crate) mod text;
mod threads;
mod timeline;
mod validator;
pub(crate) mod value;

pub(crate) use answer::{Answer, Finding};
pub(crate) use checked::{Request, Wanted};
pub(crate) use dividends::{Due, GivenDividend};
pub(crate) use field::{Field, FieldSet, Kind, MOST_AXIS_VALUES, names};
pub(crate) use fields::Fields;
pub(crate) use grid::{Axes, Grid, Quantity};
pub(crate) use notice::Notice;
pub(crate) use options::{Borrow, DateOrder, DecimalMark, Greeks, GridFormat, RateUnit, Switch};
pub(crate) use question::{KnownSurfaces, Question};
pub(crate) use surface_id::Identified;
pub(crate) use threads::on_threads;
pub(crate) use timeline::{Timeline, no_later_than_close};
pub(crate) use validator::Validator;
pub(crate) use value::Value;
