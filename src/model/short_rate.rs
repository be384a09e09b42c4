//! What every model of the short rate provides.

use std::ops::RangeInclusive;

use super::limits::Limit;
use super::rate_fields::RateFields;

/// A zero-coupon bond of face value 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bond {
    pub(crate) price: f64,
    /// `∂P/∂r`.
    pub(crate) rate_delta: f64,
}

/// One step of a simulated short rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RateStep {
    /// The rate at the end of the step.
    pub(crate) rate: f64,
    /// `∫r` over the step.
    pub(crate) interest: f64,
}

impl RateStep {
    /// A move from `start` to `end` in `span` years, with its interest by the trapezium rule.
    pub(super) fn between(start: f64, end: f64, span: f64) -> Self {
        Self { rate: end, interest: 0.5 * (start + end) * span }
    }
}

/// The limits and the scale from which a bump of a model's volatility is sized.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BumpRange {
    /// The accepted values, which a bump must not leave.
    pub(super) limit: Limit,
    /// The least and the greatest of the numbers that are bumped together.
    pub(super) values: (f64, f64),
    /// The size of which the bump's step is a share.
    pub(super) scale: f64,
}

impl BumpRange {
    /// The range of a model whose volatility is one number.
    pub(super) fn around(limit: Limit, value: f64) -> Self {
        Self { limit, values: (value, value), scale: value }
    }
}

/// A model of the short rate: its dynamics, its closed forms and its bump.
///
/// The short rate is `state + shift(t)`, and `d state = drift dt + diffusion dW`. Only a model that
/// is fitted to a curve has a shift; for the others the state is the short rate itself.
pub(crate) trait ShortRate {
    fn drift(&self, state: f64) -> f64;

    fn diffusion(&self, state: f64) -> f64;

    /// The step from `rate` at `time` to `end`, given a standard normal `shock` that the rate rises
    /// with. It may end on one of the [`Self::event_times`], but must not cross one.
    fn evolve(&self, time: f64, end: f64, rate: f64, shock: f64) -> RateStep;

    /// How fast the drift changes with the rate. A step should be short against its inverse.
    fn stiffness(&self) -> f64;

    /// `κ` and `β` of a Gaussian rate that moves much as this one does from `rate`.
    fn nearest_gaussian(&self, rate: f64) -> (f64, f64);

    /// The room that there is to bump the rate's volatility.
    fn volatility_range(&self) -> BumpRange;

    /// Adds `shift` to the rate's volatility.
    fn bump_volatility(&mut self, shift: f64);

    /// The parameters that build this model.
    fn fields(&self) -> RateFields;

    /// The times at which a simulation must end a step, in rising order.
    fn event_times(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The short rate that the model itself gives for `time`, if it is fitted to a curve.
    fn default_rate(&self, _time: f64) -> Option<f64> {
        None
    }

    /// Whether the rate can reach 0 and move on from it, where the hedge is not proved.
    fn violates_feller(&self) -> bool {
        false
    }

    /// The states that can occur. The state reflects at a finite end.
    fn states(&self) -> RangeInclusive<f64> {
        f64::NEG_INFINITY..=f64::INFINITY
    }

    /// The states between which the drift and the diffusion are smooth, rising, with both ends.
    fn knots(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The short rate less the state. The shift is right-continuous.
    fn shift(&self, _time: f64) -> f64 {
        0.0
    }

    /// The shift's derivative in time, between its jumps.
    fn shift_slope(&self, _time: f64) -> f64 {
        0.0
    }

    /// The times at which the shift jumps, in rising order.
    fn jump_times(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The bond that matures at `maturity`, as of `time`, if it has a closed form.
    fn closed_form_bond(&self, _time: f64, _maturity: f64, _rate: f64) -> Option<Bond> {
        None
    }

    /// `κ` and `β`, if the state is an Ornstein-Uhlenbeck process.
    fn gaussian(&self) -> Option<(f64, f64)> {
        None
    }
}
