//! This module turns market data into parameters: curves from yields, estimates from histories,
//! dividend schedules and implied borrow. It takes and gives numbers, and reads no file.
//!
//! [`MarketData`] holds the histories, and `data.rs` fits a [`Calibration`] to them. Each kind of
//! history has a file that checks its dates and words its errors: `yields.rs`, `rates.rs`,
//! `stock.rs` and `dividends.rs`. The other files hold the mathematics, and see only numbers.

mod borrow;
mod calendar;
mod calibration;
mod curve;
mod data;
mod dividends;
mod level;
mod likelihood;
mod moment;
mod rates;
mod reversion;
mod series;
mod statistics;
mod stock;
mod timeline;
mod volatility_curve;
mod yields;

pub use borrow::{ImpliedBorrow, ListedQuote};
pub(crate) use calendar::Calendar;
pub(crate) use calibration::Input;
pub use calibration::{Basis, Calibration, Estimates, Measure, ParameterEstimate};
pub use data::MarketData;
pub(crate) use data::YEARS;
pub(crate) use moment::{Moment, TimeOfDay};
pub(crate) use timeline::{PAST, Timeline, time_of_quotes};
pub(crate) use yields::par_yields;
