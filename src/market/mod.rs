//! What market data says about the parameters: curves from yields, estimates from histories,
//! dividend schedules and implied borrow. Numbers in and out.
//!
//! [`MarketData`] holds the histories, and `data.rs` leads from them to a [`Calibration`]. Each kind
//! of history has a file that knows its dates and words its faults: `yields.rs`, `rates.rs`,
//! `stock.rs` and `dividends.rs`. The mathematics under them sees only numbers.

mod borrow;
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
pub(crate) use calibration::Input;
pub use calibration::{Basis, Calibration, Estimates, Measure, ParameterEstimate};
pub use data::MarketData;
pub(crate) use data::YEARS;
pub(crate) use moment::{Moment, TimeOfDay};
pub(crate) use timeline::{PAST, Timeline, no_later_than_close};
