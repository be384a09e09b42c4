//! An engine's result at one point, in the form that all engines share.

use std::ops::{Add, Mul, Sub};

use super::Excesses;
use crate::model::Contract;

/// The value at one point, with a strike of 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Valuation {
    /// The exercise boundary `b(t, r)`, or `None` where exercise is never optimal.
    pub(crate) boundary: Option<f64>,
    pub(crate) european_price: f64,
    /// The estimate of the price error here.
    pub(crate) error_estimate: f64,
    /// What may miss its tolerance here, and by how much.
    pub(crate) excesses: Excesses,
    /// The value of holding the option, or `None` where it is optimal to exercise now.
    pub(crate) continuation: Option<ContinuationValue>,
}

/// The value of an option that is held, and its partial derivatives.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct ContinuationValue {
    pub(crate) price: f64,
    /// `∂v/∂x`.
    pub(crate) delta: f64,
    /// `∂²v/∂x²`.
    pub(crate) gamma: f64,
    /// `∂v/∂t` at fixed `r` and `x`.
    pub(crate) theta: f64,
    /// `∂v/∂r`.
    pub(crate) rate_delta: f64,
}

impl ContinuationValue {
    pub(super) fn abs(self) -> Self {
        self.combine(self, |own, _| own.abs())
    }

    /// The larger of each part.
    pub(super) fn max(self, other: Self) -> Self {
        self.combine(other, f64::max)
    }

    /// Each part, divided by the same part of `bounds`.
    pub(super) fn over(self, bounds: Self) -> Self {
        self.combine(bounds, |own, bound| own / bound)
    }

    /// The largest of the parts in size. One that is not a number sorts above all others.
    pub(crate) fn greatest(self) -> f64 {
        let parts = [self.price, self.delta, self.gamma, self.theta, self.rate_delta];
        parts.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or_default()
    }

    pub(super) fn is_finite(&self) -> bool {
        (self.price + self.delta + self.gamma + self.theta + self.rate_delta).is_finite()
    }

    fn combine(self, other: Self, parts: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            price: parts(self.price, other.price),
            delta: parts(self.delta, other.delta),
            gamma: parts(self.gamma, other.gamma),
            theta: parts(self.theta, other.theta),
            rate_delta: parts(self.rate_delta, other.rate_delta),
        }
    }
}

impl Add for ContinuationValue {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.combine(other, f64::add)
    }
}

impl Sub for ContinuationValue {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.combine(other, f64::sub)
    }
}

impl Mul<f64> for ContinuationValue {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self.combine(self, |own, _| own * factor)
    }
}

impl Valuation {
    /// Values any option at its maturity. `contract` and `spot` may be in any one unit.
    pub(crate) fn at_expiry(contract: &Contract, spot: f64) -> Self {
        let payoff = contract.payoff(spot);
        // At the payoff's kink, delta is the mean of the slopes on either side.
        let delta = if spot == contract.strike { 0.5 * contract.option_type.slope() } else { 0.0 };
        Self {
            boundary: Some(1.0),
            european_price: payoff / contract.strike,
            error_estimate: 0.0,
            excesses: Excesses::NONE,
            continuation: (payoff == 0.0)
                .then_some(ContinuationValue { delta, ..ContinuationValue::default() }),
        }
    }
}
