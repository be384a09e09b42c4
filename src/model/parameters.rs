//! A checked parameter set, and the points at which it can be priced.

use super::limits::{self, Limit};
use super::{Accuracy, Contract, Dividend, Engine, RateModel, Stock};
use crate::error::{Error, FieldError};

/// An option, its market and the accuracy asked for: everything that determines a surface.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameters {
    pub(crate) contract: Contract,
    pub(crate) stock: Stock,
    pub(crate) rates: RateModel,
    pub(crate) accuracy: Accuracy,
    pub(crate) engine: Engine,
}

/// A state of the market.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    /// `t`, in years, from 0 to the maturity.
    pub time: f64,
    /// The short rate `r`, from −0.5 to 1 and within the model's own range.
    pub rate: f64,
    /// The stock price `x`, 0 or more.
    pub spot: f64,
}

impl Parameters {
    /// The short rate that the model itself gives for `time`: Hull-White's forward rate.
    pub fn default_rate(&self, time: f64) -> Option<f64> {
        self.rates.law().default_rate(time)
    }

    /// The same problem in units of the strike, without the dividends that have no effect and with
    /// those of one date added up. Sets that agree here share a surface.
    pub(crate) fn per_unit_strike(&self) -> Self {
        // No `..`: a new field must break the build, since one in currency has to be scaled.
        let Self { contract, ref stock, ref rates, accuracy, engine } = *self;
        let Contract { option_type, strike, maturity } = contract;
        let Stock { volatility, correlation, dividend_yield, ref dividends } = *stock;
        let dates = dividends.chunk_by(|a, b| a.time == b.time);
        let dividends = dates
            .map(|date| Dividend {
                time: date[0].time,
                amount: date.iter().map(|dividend| dividend.amount).sum::<f64>() / strike,
            })
            .filter(|dividend| dividend.time < maturity && dividend.amount > 0.0)
            .collect();
        Self {
            contract: Contract { option_type, strike: 1.0, maturity },
            stock: Stock { volatility, correlation, dividend_yield, dividends },
            rates: rates.clone(),
            accuracy,
            engine,
        }
    }

    pub(crate) fn check_time(&self, time: f64) -> Result<f64, FieldError> {
        Limit::plain(0.0, self.contract.maturity).check("t", time).map_err(|mut error| {
            error.message += ", the maturity";
            error
        })
    }

    pub(crate) fn check_rate(&self, rate: f64) -> Result<f64, FieldError> {
        let (low, high) = self.rates.quotable_rates().into_inner();
        Limit::fraction(low, high).check("r", rate)
    }

    pub(crate) fn check_spot(&self, spot: f64) -> Result<f64, FieldError> {
        limits::SPOT.check("x", spot)
    }

    /// `point` if it can be priced, or else all that is wrong with it.
    pub(crate) fn check_point(&self, point: Point) -> Result<Point, Error> {
        match [
            self.check_time(point.time),
            self.check_rate(point.rate),
            self.check_spot(point.spot),
        ] {
            [Ok(time), Ok(rate), Ok(spot)] => Ok(Point { time, rate, spot }),
            checks => Err(Error::Invalid(checks.into_iter().filter_map(Result::err).collect())),
        }
    }
}
