//! The Vasicek model and its closed forms.

use super::gaussian::{self, Decay};
use super::rate_fields::RateFields;
use super::short_rate::{Bond, BumpRange, RateStep, ShortRate};
use super::{Model, limits};
use crate::math::lanes::Lanes;

/// `dr = κ(θ − r) dt + β dW`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Vasicek {
    pub(crate) mean_reversion: f64,
    pub(crate) long_run_rate: f64,
    pub(crate) rate_volatility: f64,
}

impl Vasicek {
    /// `ln P` for the zero-coupon bond that matures at the end of `decay`'s horizon.
    #[inline(always)]
    pub(crate) fn log_bond_price<L: Lanes>(&self, decay: &Decay<L>, rate: L) -> L {
        decay.square_integral * (0.5 * self.rate_volatility * self.rate_volatility)
            - decay.integral * (self.mean_reversion * self.long_run_rate)
            - decay.duration * rate
    }

    /// The zero-coupon bond that matures `horizon` years from now.
    pub(crate) fn bond(&self, horizon: f64, rate: f64) -> Bond {
        let decay = Decay::new(self.mean_reversion, horizon);
        let price = self.log_bond_price(&decay, rate).exp();
        Bond { price, rate_delta: -decay.duration * price }
    }
}

impl ShortRate for Vasicek {
    fn drift(&self, rate: f64) -> f64 {
        self.mean_reversion * (self.long_run_rate - rate)
    }

    fn diffusion(&self, _rate: f64) -> f64 {
        self.rate_volatility
    }

    /// The step is exact.
    fn evolve(&self, time: f64, end: f64, rate: f64, shock: f64) -> RateStep {
        let (drift, span) = (self.drift(rate), end - time);
        let moved =
            gaussian::increment(drift, self.mean_reversion, self.rate_volatility, span, shock);
        RateStep::between(rate, rate + moved, span)
    }

    fn stiffness(&self) -> f64 {
        self.mean_reversion
    }

    fn nearest_gaussian(&self, _rate: f64) -> (f64, f64) {
        (self.mean_reversion, self.rate_volatility)
    }

    fn volatility_range(&self) -> BumpRange {
        BumpRange::around(limits::RATE_VOLATILITY, self.rate_volatility)
    }

    fn bump_volatility(&mut self, shift: f64) {
        self.rate_volatility += shift;
    }

    fn fields(&self) -> RateFields {
        let Self { mean_reversion, long_run_rate, rate_volatility } = *self;
        RateFields {
            model: Model::Vasicek,
            mean_reversion: Some(mean_reversion),
            long_run_rate: Some(long_run_rate),
            rate_volatility: Some(rate_volatility),
            ..RateFields::default()
        }
    }

    fn closed_form_bond(&self, time: f64, maturity: f64, rate: f64) -> Option<Bond> {
        Some(self.bond(maturity - time, rate))
    }

    fn gaussian(&self) -> Option<(f64, f64)> {
        Some((self.mean_reversion, self.rate_volatility))
    }
}
