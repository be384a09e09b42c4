//! The market that the options on one stock share: the short rate's law, and what the stock pays.
//!
//! A [`Market`] holds no one volatility, since each option has its own and it is often the unknown. It is
//! checked once, and then shared by all of its options.

use std::ops::Range;

use super::{Contract, RateModel, Stock, UnderlyingType, VolatilityCurve};

/// A cash dividend. The stock drops by `amount` just after `time`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dividend {
    /// The years from time 0. A quote at this very time is cum-dividend.
    pub time: f64,
    /// The amount a share, in the currency of the strike.
    pub amount: f64,
}

/// All that prices the options on one stock, but for their volatilities and the point.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Market {
    pub(crate) rates: RateModel,
    /// The correlation between the stock's Brownian motion and the rate's.
    pub(crate) correlation: f64,
    pub(crate) dividend_yield: f64,
    /// The cash dividends in order of time. An engine sees only those that have an effect.
    pub(crate) dividends: Vec<Dividend>,
    /// A future has no yield and no dividends.
    pub(crate) underlying: UnderlyingType,
    /// Where there is one, each option's own volatility is the curve's at its maturity.
    pub(crate) volatility_curve: Option<VolatilityCurve>,
}

impl Market {
    pub(crate) fn is_future(&self) -> bool {
        self.underlying == UnderlyingType::Future
    }

    /// The stock's diffusion, if it has this `volatility`.
    pub(crate) fn stock(&self, volatility: f64) -> Stock {
        Stock { volatility, correlation: self.correlation, dividend_yield: self.dividend_yield }
    }

    /// The cash dividends that are paid within `times`, in order.
    pub(crate) fn dividends_within(&self, times: Range<f64>) -> impl Iterator<Item = Dividend> {
        self.dividends.iter().copied().filter(move |dividend| times.contains(&dividend.time))
    }

    /// The present value of the dividends within `times`, given the `discount` factor to each time.
    pub(crate) fn value_of_dividends(
        &self,
        times: Range<f64>,
        discount: impl Fn(f64) -> f64,
    ) -> f64 {
        self.dividends_within(times).map(|dividend| dividend.amount * discount(dividend.time)).sum()
    }

    /// This market in units of the strike of `contract`. The dividends of one date are added up, and
    /// those that have no effect on the contract are left out.
    pub(super) fn per_unit_strike(&self, contract: &Contract) -> Self {
        // The pattern has no `..`, so that a new field breaks the build: it may need scaling.
        let Self {
            ref rates,
            correlation,
            dividend_yield,
            ref dividends,
            underlying,
            ref volatility_curve,
        } = *self;
        let dates = dividends.chunk_by(|a, b| a.time == b.time);
        let dividends = dates
            .map(|date| Dividend {
                time: date[0].time,
                amount: date.iter().map(|dividend| dividend.amount).sum::<f64>() / contract.strike,
            })
            .filter(|dividend| dividend.time < contract.maturity && dividend.amount > 0.0)
            .collect();
        Self {
            rates: rates.clone(),
            correlation,
            dividend_yield,
            dividends,
            underlying,
            volatility_curve: volatility_curve.clone(),
        }
    }
}
