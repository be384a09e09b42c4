//! A contract, a market and a method joined, and the points at which they can be priced.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::limits::{self, Limit};
use super::{Accuracy, Contract, Engine, Market, RateModel, Stock};
use crate::error::{Error, FieldError};

/// An option, its market and the accuracy asked for: everything that determines a surface.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameters {
    pub(crate) contract: Contract,
    pub(crate) volatility: f64,
    pub(crate) market: Arc<Market>,
    pub(crate) method: Method,
}

/// [`Parameters`] without a volatility, as a search for one takes them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OptionInMarket {
    pub(crate) contract: Contract,
    pub(crate) market: Arc<Market>,
    pub(crate) method: Method,
}

/// How a price is to be found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Method {
    pub(crate) accuracy: Accuracy,
    pub(crate) engine: Engine,
}

/// The points at which an option can be priced.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Domain<'a> {
    maturity: f64,
    pub(crate) rates: &'a RateModel,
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
        self.market.rates.law().default_rate(time)
    }

    /// The short rate that stands to the curve of `other` as `rate` does to this one's, at `time`.
    pub(crate) fn same_rate_under(&self, other: &Self, time: f64, rate: f64) -> f64 {
        rate + (other.default_rate(time).unwrap_or(0.0) - self.default_rate(time).unwrap_or(0.0))
    }

    pub(crate) fn stock(&self) -> Stock {
        self.market.stock(self.volatility)
    }

    /// These parameters without their volatility.
    pub(crate) fn option(&self) -> OptionInMarket {
        OptionInMarket {
            contract: self.contract.clone(),
            market: self.market.clone(),
            method: self.method,
        }
    }

    /// The market, to be changed for these parameters alone.
    pub(crate) fn market_mut(&mut self) -> &mut Market {
        Arc::make_mut(&mut self.market)
    }

    /// The same problem in units of the strike. Sets that agree here share a surface.
    pub(crate) fn per_unit_strike(&self) -> Self {
        self.option().per_unit_strike().with_volatility(self.volatility)
    }

    pub(crate) fn domain(&self) -> Domain<'_> {
        Domain { maturity: self.contract.maturity, rates: &self.market.rates }
    }
}

impl OptionInMarket {
    pub(crate) fn with_volatility(self, volatility: f64) -> Parameters {
        let Self { contract, market, method } = self;
        Parameters { contract, volatility, market, method }
    }

    /// The same option with a strike of 1.
    pub(crate) fn per_unit_strike(mut self) -> Self {
        // Cash dividends are all that a market has in currency.
        if !self.market.dividends.is_empty() {
            self.market = Arc::new(self.market.per_unit_strike(&self.contract));
        }
        self.contract.strike = 1.0;
        self
    }

    pub(crate) fn domain(&self) -> Domain<'_> {
        Domain { maturity: self.contract.maturity, rates: &self.market.rates }
    }
}

impl Domain<'_> {
    pub(crate) fn check_time(self, time: f64) -> Result<f64, FieldError> {
        Limit::plain(0.0, self.maturity.min(limits::MATURITY.high)).check("t", time).map_err(
            |mut error| {
                error.message += if self.maturity.is_finite() { ", the maturity" } else { "" };
                error
            },
        )
    }

    pub(crate) fn check_rate(self, rate: f64) -> Result<f64, FieldError> {
        let (low, high) = self.quotable_rates().into_inner();
        Limit::fraction(low, high).check("r", rate).map_err(|mut error| {
            if rate < low && self.needs_positive_rate() {
                error.message += "; at a constant rate under 0 a perpetual put has no finite price";
            }
            error
        })
    }

    /// The short rates at which a quote may be asked for.
    pub(crate) fn quotable_rates(self) -> RangeInclusive<f64> {
        const LEAST_POSITIVE: f64 = 1e-6;
        let (low, high) = self.rates.quotable_rates().into_inner();
        (if self.needs_positive_rate() { LEAST_POSITIVE } else { low })..=high
    }

    fn needs_positive_rate(self) -> bool {
        self.maturity == f64::INFINITY && self.rates.is_constant()
    }

    /// `point` if it can be priced, or else all that is wrong with it.
    pub(crate) fn check(self, point: Point) -> Result<Point, Error> {
        let spot = limits::SPOT.check("x", point.spot);
        match [self.check_time(point.time), self.check_rate(point.rate), spot] {
            [Ok(time), Ok(rate), Ok(spot)] => Ok(Point { time, rate, spot }),
            checks => Err(Error::Invalid(checks.into_iter().filter_map(Result::err).collect())),
        }
    }
}
