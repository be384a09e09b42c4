//! The error estimate: what a solve measures of its own error, and what a quote makes of that.
//!
//! The [`check`] measures the [`residuals`] along a fitted boundary. The largest bounds the error of
//! every price, and this file turns it into the estimate and the warning at each rate. The errors in
//! the Greeks are local, so they go into a [`map`], from which each quote takes its [`bounds`].

pub(super) mod bounds;
pub(super) mod check;
mod map;
mod residuals;

use std::f64::consts::LN_2;
use std::slice;

use self::check::{QUOTE_SHARE, ResidualCheck};
use super::collocation::slack;
use super::market::VasicekMarket;
use crate::engine::Warning;
use crate::engine::problem::CORE_RATES;
use crate::model::gaussian::Decay;

/// Across the core rates the estimate varies only with the bond's price, which is highest here.
pub(super) const WORST_CORE_RATE: f64 = *CORE_RATES.start();

/// The estimate of a surface's price error, as a function of the short rate.
#[derive(Debug)]
pub(super) struct ResidualEstimate {
    /// The target and the two price errors of the [`ResidualCheck`].
    target: f64,
    price: f64,
    price_at_any_rate: f64,
    /// The decay of a shock to the rate, over the whole maturity.
    decay: Decay,
    /// The warning for the rates, if any, at which the estimate is above the target.
    warning: Warning,
}

impl ResidualEstimate {
    pub(super) fn new(market: &VasicekMarket, check: &ResidualCheck) -> Self {
        let ResidualCheck { target, price, price_at_any_rate, .. } = *check;
        let checked = price + QUOTE_SHARE * target;
        let warning = if checked > target {
            Warning::surface_not_met(&["price"], target, checked / target)
        } else {
            let message = "at rates this high, or that can fall this low, the error in price may be \
                           above what this accuracy aims for; see error_estimate";
            Warning::not_met(["price"], message)
        };
        let decay = Decay::new(market.rates.mean_reversion, market.maturity);
        Self { target, price, price_at_any_rate, decay, warning }
    }

    pub(super) fn at(&self, market: &VasicekMarket, rate: f64) -> f64 {
        let eased = (self.price * slack(market, rate)).min(self.price_at_any_rate);
        // Negative rates magnify an error that is made later, by the bond's price at most. That
        // stays under 2 on the core domain, where few such paths come back to the boundary.
        let log_bond_price = market.rates.log_bond_price(&self.decay, rate);
        let magnified = if log_bond_price > LN_2 { 0.5 * log_bond_price.exp() } else { 1.0 };
        magnified * (eased + QUOTE_SHARE * self.target)
    }

    pub(super) fn warnings_at(&self, market: &VasicekMarket, rate: f64) -> &[Warning] {
        let is_missed = self.at(market, rate) > self.target;
        if is_missed { slice::from_ref(&self.warning) } else { &[] }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.warning.message.capacity()
    }
}
