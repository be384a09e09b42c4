//! Prices, exercise boundaries and hedges of American options when the interest rate is random.
//!
//! Describe the option and the market with [`Parameters`], solve once into a [`Pricer`], and read a
//! [`Quote`] at any time, short rate and spot.
//!
//! ```
//! use stopline::{Parameters, Point, Pricer};
//!
//! let parameters = Parameters::builder()
//!     .strike(100.0)
//!     .maturity(1.0)
//!     .volatility(0.4)
//!     .correlation(0.5)
//!     .mean_reversion(0.3)
//!     .long_run_rate(0.05)
//!     .rate_volatility(0.01)
//!     .build()?;
//! let pricer = Pricer::solve(&parameters)?;
//! let quote = pricer.quote(Point { time: 0.0, rate: 0.0478, spot: 82.11 })?;
//!
//! assert!((quote.price - 22.6687).abs() < 1e-4);
//! assert!((quote.delta + 0.6127).abs() < 1e-4);
//! assert!(!quote.exercise);
//! # Ok::<(), stopline::Error>(())
//! ```
//!
//! Times are years. Rates, yields and volatilities are decimals a year, continuously compounded.
//!
//! The model is that of Cai, De Angelis and Palczewski, "The American put with finite-time maturity
//! and stochastic interest rate" (arXiv 2104.08502), called "the paper" throughout.

// Without the service, parts of the core that only it calls go unused.
#![cfg_attr(not(feature = "service"), allow(dead_code, unused_imports))]

#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod binding;
mod choice;
#[cfg(feature = "service")]
mod cli;
mod engine;
mod error;
#[cfg(feature = "formats")]
mod format;
#[cfg(feature = "service")]
mod http;
mod lock;
mod market;
mod math;
mod model;
mod pricing;
#[cfg(feature = "formats")]
mod request;
#[cfg(feature = "service")]
mod service;
#[cfg(feature = "formats")]
mod valuation;

#[cfg(feature = "service")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use engine::{Warning, WarningCode};
pub use error::{Error, FaultCode, FieldError};
#[cfg(feature = "formats")]
pub use format::chain::{ChainRequest, FittedSmile, OptionChain, ValuedChain};
#[cfg(feature = "formats")]
pub use format::portfolio::{RiskReport, RiskRequest};
pub use jiff::civil::Date;
pub use market::{
    Basis, Calendar, Calibration, Decision, Estimates, FittedExpiry, ImpliedBorrow, ListedQuote,
    MarketData, Measure, ParameterEstimate, Smile, SmileFit,
};
pub use math::instruction_set::InstructionSet;
pub use model::{
    Accuracy, CoefficientRow, CurvePillar, Dividend, Engine, ExerciseStyle, Model, OptionType,
    Parameters, ParametersBuilder, Point, UnderlyingType, VolatilityPillar,
};
pub use pricing::*;
#[cfg(feature = "formats")]
pub use valuation::chain::{ChainRow, ChainStatus, Mark};
#[cfg(feature = "formats")]
pub use valuation::portfolio::{
    Alert, AlertKind, Amounts, KeyRate, PositionRisk, PositionStatus, Risk, Scenario, Shifts,
    Totals, Underlying,
};
