//! This module turns market data into parameters: curves from yields, estimates from histories,
//! dividend schedules, and the borrow and the spot that quotes imply. It takes and gives numbers, and reads no file.
//!
//! [`MarketData`] holds the histories, and `data.rs` fits a [`Calibration`] to them. Each kind of
//! history has a file that checks its dates and words its errors: `yields.rs`, `rates.rs`,
//! `stock.rs` and `dividends.rs`. The other files hold the mathematics, and see only numbers.

mod borrow;
mod calendar;
mod calibration;
mod curve;
mod daily;
mod data;
mod decision;
mod dividends;
mod level;
mod likelihood;
mod moment;
mod pairs;
mod quote_day;
mod rates;
mod reversion;
pub(crate) mod root;
mod series;
mod smile;
mod spot;
mod statistics;
mod stock;
mod timeline;
mod volatility_curve;
mod yields;

pub use borrow::ImpliedBorrow;
pub use calendar::Calendar;
pub(crate) use calibration::Input;
pub use calibration::{Basis, Calibration, Estimates, Measure, ParameterEstimate};
pub(crate) use daily::{DailyMarket, DividendRecord};
pub use data::MarketData;
pub(crate) use data::YEARS;
pub use decision::Decision;
pub(crate) use moment::{Moment, TimeOfDay};
pub(crate) use pairs::ExpiryPairs;
pub use pairs::ListedQuote;
pub(crate) use quote_day::other_day;
pub(crate) use smile::{Carry, QuotedExpiry, SmileQuotes, SmileSlice, TermRate, VolatilityBand};
pub use smile::{FittedExpiry, Smile, SmileFit};
pub(crate) use spot::{ImpliedSpot, NearestExpiries};
pub(crate) use statistics::median;
pub(crate) use timeline::{PAST, Timeline, When, time_of_quotes};
pub(crate) use yields::par_yields;
