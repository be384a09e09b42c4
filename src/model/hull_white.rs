//! The Hull-White model, fitted exactly to a curve of zero rates.

use super::gaussian::{self, Decay};
use super::rate_fields::{CurvePillar, RateFields};
use super::short_rate::{Bond, BumpRange, RateStep, ShortRate};
use super::{Model, limits};

/// `r = z + f(0,t) + β² g(t)²/2` with `dz = −κ z dt + β dW`, where `f` is the curve's forward rate.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HullWhite {
    pub(crate) mean_reversion: f64,
    pub(crate) rate_volatility: f64,
    /// The curve has at least one pillar, and its times rise.
    pub(crate) curve: Vec<CurvePillar>,
}

impl HullWhite {
    /// `f(0, time)`: flat from 0, between pillars and after the last, and right-continuous.
    pub(crate) fn forward_rate(&self, time: f64) -> f64 {
        forward_rate_before(&self.curve, self.pillar_after(time))
    }

    /// `β² g(t)²/2`, by which the expected short rate exceeds the forward rate.
    fn convexity(&self, time: f64) -> f64 {
        let bond_volatility = self.rate_volatility * Decay::new(self.mean_reversion, time).duration;
        0.5 * bond_volatility * bond_volatility
    }

    /// The pillar whose forward rate holds at `time`.
    fn pillar_after(&self, time: f64) -> usize {
        self.curve.partition_point(|pillar| pillar.time <= time).min(self.curve.len() - 1)
    }

    /// `∫f` from 0 to `time`, which is `−ln P(0, time)`.
    fn accrued(&self, time: f64) -> f64 {
        let index = self.pillar_after(time);
        let pillar = self.curve[index];
        pillar.zero_rate * pillar.time
            + forward_rate_before(&self.curve, index) * (time - pillar.time)
    }
}

impl ShortRate for HullWhite {
    fn drift(&self, state: f64) -> f64 {
        -self.mean_reversion * state
    }

    fn diffusion(&self, _state: f64) -> f64 {
        self.rate_volatility
    }

    /// The step is exact. A jump of the forward rate at `end` comes too late to earn any interest.
    fn evolve(&self, time: f64, end: f64, rate: f64, shock: f64) -> RateStep {
        let (forward, convexity, span) =
            (self.forward_rate(time), self.convexity(time), end - time);
        let drift = self.drift(rate - forward - convexity);
        let moved =
            gaussian::increment(drift, self.mean_reversion, self.rate_volatility, span, shock);
        let step = RateStep::between(rate, rate + moved + self.convexity(end) - convexity, span);
        RateStep { rate: step.rate + self.forward_rate(end) - forward, ..step }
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
        let Self { mean_reversion, rate_volatility, curve } = self.clone();
        RateFields {
            model: Model::HullWhite,
            mean_reversion: Some(mean_reversion),
            rate_volatility: Some(rate_volatility),
            curve: Some(curve),
            ..RateFields::default()
        }
    }

    fn event_times(&self) -> Vec<f64> {
        self.curve.iter().map(|pillar| pillar.time).collect()
    }

    fn default_rate(&self, time: f64) -> Option<f64> {
        Some(self.forward_rate(time))
    }

    fn shift(&self, time: f64) -> f64 {
        self.forward_rate(time) + self.convexity(time)
    }

    fn shift_slope(&self, time: f64) -> f64 {
        let duration = Decay::new(self.mean_reversion, time).duration;
        self.rate_volatility.powi(2) * duration * (1.0 - self.mean_reversion * duration)
    }

    fn jump_times(&self) -> Vec<f64> {
        let forward = |index| forward_rate_before(&self.curve, index);
        (1..self.curve.len())
            .filter(|&index| forward(index) != forward(index - 1))
            .map(|index| self.curve[index - 1].time)
            .collect()
    }

    fn closed_form_bond(&self, time: f64, maturity: f64, rate: f64) -> Option<Bond> {
        let duration = Decay::new(self.mean_reversion, maturity - time).duration;
        let state_variance =
            self.rate_volatility.powi(2) * Decay::new(2.0 * self.mean_reversion, time).duration;
        let log_price = self.accrued(time)
            - self.accrued(maturity)
            - duration * (rate - self.forward_rate(time))
            - 0.5 * state_variance * duration * duration;
        let price = log_price.exp();
        Some(Bond { price, rate_delta: -duration * price })
    }

    fn gaussian(&self) -> Option<(f64, f64)> {
        Some((self.mean_reversion, self.rate_volatility))
    }
}

/// The flat forward rate of the period that ends at pillar `index`.
pub(super) fn forward_rate_before(curve: &[CurvePillar], index: usize) -> f64 {
    let end = curve[index];
    match index.checked_sub(1).map(|previous| curve[previous]) {
        None => end.zero_rate,
        Some(start) => {
            end.zero_rate + (end.zero_rate - start.zero_rate) * start.time / (end.time - start.time)
        }
    }
}
