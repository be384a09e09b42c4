//! The errors allowed to the premium's quadrature, and the rules and precision that follow from them.

use super::market::{Derivatives, ForwardLaw, LogState, VasicekMarket};
use crate::math::lanes::{BATCH, Batches, Lanes};
use crate::math::quadrature::panel_error;

/// A premium in single precision is within this many units of its last place. The test in
/// `premium.rs` holds it to that.
const ROUNDINGS: f64 = 4.0;

/// The errors allowed to a panel in time, in the value and in its [`Derivatives`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Tolerance {
    pub(super) value: f64,
    pub(super) spot: f64,
    pub(super) spot_spot: f64,
    pub(super) rate: f64,
    /// The most that single precision may move the value. At 0, double precision is used.
    pub(super) rounding: f64,
}

impl Tolerance {
    /// A tolerance for the value alone, in double precision.
    pub(super) fn of_value(value: f64) -> Self {
        let any = f64::INFINITY;
        Self { value, spot: any, spot_spot: any, rate: any, rounding: 0.0 }
    }

    /// Whether rounding to single precision leaves the premium at `state` within these errors.
    ///
    /// The premium is at most the interest on the strike. Its derivatives divide each horizon's part
    /// of that by a standard deviation, the stock's or the rate's, and so magnify its rounding.
    pub(super) fn admits_single_precision(&self, market: &VasicekMarket, state: LogState) -> bool {
        let LogState { time_left, rate, .. } = state;
        let interest = rate.max(market.rates.long_run_rate).max(market.rates.rate_volatility);
        let rounding = ROUNDINGS * f64::from(f32::EPSILON) * (interest * time_left).min(1.0);
        let per_deviation = 2.0 * rounding / time_left.sqrt();
        rounding < self.rounding
            && per_deviation < self.spot * market.stock.volatility
            && per_deviation < self.rate * market.rates.rate_volatility
    }

    /// The number of e-folds that the [rate rule](super::rate_rule) needs at horizons with this
    /// `weight`.
    ///
    /// A derivative divides the rule's error by a standard deviation: the stock's or the rate's.
    #[inline(always)]
    pub(super) fn efolds<L: Lanes>(&self, law: &ForwardLaw<L>, inverse_sd: L, weight: L) -> L {
        let for_spot =
            inverse_sd * (5.0 / self.spot) + inverse_sd * inverse_sd * (20.0 / self.spot_spot);
        let swing = (law.tilt.abs() * inverse_sd + 1.0) * law.persistence / law.rate_sd;
        let demand =
            (swing * (5.0 / self.rate)).max(for_spot).max(weight.constant(0.27 / self.value));
        let interest = (law.rate_mean.abs() + law.rate_sd + 0.003) * weight * BATCH as f64;
        (interest * demand).max(weight.constant(20.0)).ln().min(weight.constant(30.0))
    }

    /// The error in the value of a panel with these terms, and whether any error is too large.
    #[inline(always)]
    pub(super) fn judge<I: Batches>(&self, isa: I, terms: &Derivatives<I::Batch>) -> (f64, bool) {
        let error = panel_error(isa, terms.value);
        let is_unconverged = error > self.value
            || panel_error(isa, terms.spot) > self.spot
            || self.spot_spot.is_finite() && panel_error(isa, terms.spot_spot) > self.spot_spot
            || panel_error(isa, terms.rate) > self.rate;
        (error, is_unconverged)
    }
}
