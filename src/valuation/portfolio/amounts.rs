//! A value and its Greeks, in a trader's units.

use std::iter::Sum;
use std::ops::Add;

use serde::Serialize;
use utoipa::ToSchema;

use crate::engine::ContinuationValue;

/// A move of every zero rate, for which `dv01` is given.
pub(super) const BASIS_POINT: f64 = 1e-4;
pub(super) const DAYS_A_YEAR: f64 = 365.0;

/// The value and the Greeks of a position, or of several. Money is in the currency of the prices.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Amounts {
    /// The price, times the quantity and the multiplier.
    pub value: f64,
    /// In shares. Null for several stocks, whose shares do not add up.
    #[schema(required)]
    pub delta: Option<f64>,
    /// The change in `delta` as the spot rises by 1. Null for several stocks.
    #[schema(required)]
    pub gamma: Option<f64>,
    /// The change in value a year.
    pub theta: f64,
    /// The change in value as the volatility rises by 1.0.
    pub vega: f64,
    /// `delta` times the spot.
    pub cash_delta: f64,
    /// What `gamma` adds to `cash_delta` as the spot rises by 1%.
    pub cash_gamma: f64,
    /// `theta` for a calendar day.
    pub theta_per_day: f64,
    /// `vega` for 0.01 of volatility.
    pub vega_per_point: f64,
    /// The change in value as every zero rate rises by 0.0001; without a curve, as the short rate does.
    pub dv01: f64,
}

impl Amounts {
    /// Those of so many `units`, each of which has this value and `vega`. Its `rate_delta` is in every zero rate.
    pub(super) fn of(units: f64, each: ContinuationValue, vega: f64, spot: f64) -> Self {
        // Adding 0 turns `-0.0` into `0.0`.
        let [value, delta, gamma, theta, rate_delta, vega] =
            [each.price, each.delta, each.gamma, each.theta, each.rate_delta, vega]
                .map(|it| units * it + 0.0);
        Self {
            value,
            delta: Some(delta),
            gamma: Some(gamma),
            theta,
            vega,
            cash_delta: delta * spot,
            cash_gamma: 0.01 * gamma * spot * spot,
            theta_per_day: theta / DAYS_A_YEAR,
            vega_per_point: 0.01 * vega,
            dv01: BASIS_POINT * rate_delta,
        }
    }

    pub(super) fn zero() -> Self {
        Self::of(0.0, ContinuationValue::default(), 0.0, 0.0)
    }

    pub(super) fn of_several_stocks(self) -> Self {
        Self { delta: None, gamma: None, ..self }
    }
}

impl Add for Amounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            delta: self.delta.zip(other.delta).map(|(own, other)| own + other),
            gamma: self.gamma.zip(other.gamma).map(|(own, other)| own + other),
            theta: self.theta + other.theta,
            vega: self.vega + other.vega,
            cash_delta: self.cash_delta + other.cash_delta,
            cash_gamma: self.cash_gamma + other.cash_gamma,
            theta_per_day: self.theta_per_day + other.theta_per_day,
            vega_per_point: self.vega_per_point + other.vega_per_point,
            dv01: self.dv01 + other.dv01,
        }
    }
}

impl Sum for Amounts {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::zero(), Self::add)
    }
}
