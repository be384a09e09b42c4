//! How closely to integrate the premium.

use super::market::{Derivatives, LogState, Market};
use crate::math::lanes::Isa;
use crate::math::quadrature::panel_error;

/// The errors allowed to a panel in time, in the value and in its [`Derivatives`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Tolerance {
    pub(super) value: f64,
    pub(super) spot: f64,
    pub(super) spot_spot: f64,
    pub(super) rate: f64,
}

impl Tolerance {
    /// The rate rule must then keep its relative error under `exp(−precision)`.
    pub(super) fn precision(&self, market: &Market, state: LogState) -> f64 {
        let rate = state.rate.abs().max(market.rates.long_run_rate) + 0.02;
        let for_value = (rate * state.time_left).min(1.0) / self.value;
        // The derivative in the rate divides the rule's error by the rate's deviation, and more so
        // the more the stock moves with the rate.
        let tilt = 3.0 + 15.0 * market.stock.correlation.abs();
        let swing = tilt * rate * state.time_left.sqrt() / market.rates.rate_volatility;
        for_value.max(swing / self.rate).ln().clamp(11.5, 30.0)
    }

    /// The error in the value of a panel with these terms, and whether any error is too large.
    #[inline(always)]
    pub(super) fn judge<I: Isa>(&self, isa: I, terms: &Derivatives<I::Batch>) -> (f64, bool) {
        let error = panel_error(isa, terms.value);
        let is_rough = error > self.value
            || panel_error(isa, terms.spot) > self.spot
            || panel_error(isa, terms.spot_spot) > self.spot_spot
            || panel_error(isa, terms.rate) > self.rate;
        (error, is_rough)
    }
}
