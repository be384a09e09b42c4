//! The door for the Python package, whose native module is the only caller. It is no public API.
//!
//! A [`Call`] holds keywords and arrays under the vocabulary's names. Arrays broadcast, and each
//! element of their common shape is a *row*. A fault of the whole call is an [`Error`]; one of a row
//! goes into [`ResultColumns`], and spoils no other. Nothing here knows of Python itself, and no thread
//! outlives a call, so a process may fork between calls.
//!
//! [`Error`]: crate::Error

mod array;
mod call;
mod files;
mod points;
mod results;
mod rows;
mod surface;

pub use array::{Array, ArrayElements, csv};
pub use call::{Call, Keyword, list_fields};
pub use files::{ChainOutput, HistorySource, calibrate, chain, risk, smile};
pub use points::{implied_volatility, price};
pub use results::{ColumnValues, ResultColumns};
pub use surface::SolvedOption;
