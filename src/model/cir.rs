//! The Cox-Ingersoll-Ross model.

use std::ops::RangeInclusive;

use super::gaussian::Decay;
use super::rate_fields::RateFields;
use super::short_rate::{Bond, BumpRange, RateStep, ShortRate};
use super::{Model, limits};
use crate::math::normal;

/// `dr = κ(θ − r) dt + γ √r dW`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cir {
    pub(crate) mean_reversion: f64,
    pub(crate) long_run_rate: f64,
    pub(crate) rate_volatility: f64,
}

impl Cir {
    /// The quadratic-exponential scheme of Andersen (2008). It has the exact mean and variance, and
    /// stays at or above 0 whether or not Feller's condition holds.
    fn quadratic_exponential(&self, span: f64, rate: f64, shock: f64) -> f64 {
        let Self { mean_reversion, long_run_rate, rate_volatility } = *self;
        let duration = Decay::new(mean_reversion, span).duration;
        let (kept, added) =
            (rate * (1.0 - mean_reversion * duration), mean_reversion * long_run_rate * duration);
        let mean = kept + added;
        let variance = rate_volatility * rate_volatility * duration * (kept + 0.5 * added);
        if variance <= 1e-30 * mean * mean {
            return mean;
        }
        let dispersion = variance / (mean * mean);
        if dispersion <= 1.5 {
            let inverse = 2.0 / dispersion;
            let centre_squared = inverse - 1.0 + (inverse * (inverse - 1.0)).sqrt();
            return mean * (centre_squared.sqrt() + shock).powi(2) / (1.0 + centre_squared);
        }
        let (chance_positive, chance_higher) = (2.0 / (dispersion + 1.0), normal::cdf(-shock));
        if chance_higher >= chance_positive {
            return 0.0;
        }
        mean / chance_positive * (chance_positive / chance_higher).ln()
    }
}

impl ShortRate for Cir {
    fn drift(&self, rate: f64) -> f64 {
        self.mean_reversion * (self.long_run_rate - rate)
    }

    fn diffusion(&self, rate: f64) -> f64 {
        self.rate_volatility * rate.max(0.0).sqrt()
    }

    fn evolve(&self, time: f64, end: f64, rate: f64, shock: f64) -> RateStep {
        RateStep::between(rate, self.quadratic_exponential(end - time, rate, shock), end - time)
    }

    fn stiffness(&self) -> f64 {
        self.mean_reversion
    }

    fn nearest_gaussian(&self, rate: f64) -> (f64, f64) {
        (self.mean_reversion, self.diffusion(rate.max(self.long_run_rate)))
    }

    fn volatility_range(&self) -> BumpRange {
        // `γ` multiplies `√r`, so it is about five times the `β` that moves the rate as much.
        let scale = self.rate_volatility.max(0.05);
        BumpRange { scale, ..BumpRange::around(limits::CIR_RATE_VOLATILITY, self.rate_volatility) }
    }

    fn bump_volatility(&mut self, shift: f64) {
        self.rate_volatility += shift;
    }

    fn fields(&self) -> RateFields {
        let Self { mean_reversion, long_run_rate, rate_volatility } = *self;
        RateFields {
            model: Model::Cir,
            mean_reversion: Some(mean_reversion),
            long_run_rate: Some(long_run_rate),
            rate_volatility: Some(rate_volatility),
            ..RateFields::default()
        }
    }

    /// Feller's condition is `2κθ > γ²`.
    fn violates_feller(&self) -> bool {
        let variance = self.rate_volatility * self.rate_volatility;
        variance > 0.0 && 2.0 * self.mean_reversion * self.long_run_rate <= variance
    }

    fn states(&self) -> RangeInclusive<f64> {
        0.0..=f64::INFINITY
    }

    /// `P = exp(−B r − κθ ∫B)`. The textbook form raises a number near 1 to the power `2κθ/γ²`;
    /// this one divides by neither `γ` nor `κ`, so either may be 0.
    fn closed_form_bond(&self, time: f64, maturity: f64, rate: f64) -> Option<Bond> {
        let Self { mean_reversion, long_run_rate, rate_volatility } = *self;
        let horizon = maturity - time;
        let speed = mean_reversion.hypot(std::f64::consts::SQRT_2 * rate_volatility);
        if speed * horizon < 1e-100 {
            let price = (-rate * horizon).exp();
            return Some(Bond { price, rate_delta: -horizon * price });
        }
        let decayed = -(-speed * horizon).exp_m1() / speed;
        let convexity = rate_volatility * rate_volatility * decayed / (speed + mean_reversion);
        let duration = decayed / (1.0 - convexity);
        let log_ratio = if convexity > 0.0 { -(-convexity).ln_1p() / convexity } else { 1.0 };
        let long_yield = 2.0 * long_run_rate * mean_reversion / (speed + mean_reversion);
        let price = (-duration * rate - long_yield * (horizon - decayed * log_ratio)).exp();
        Some(Bond { price, rate_delta: -duration * price })
    }
}
