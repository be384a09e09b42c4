//! How close a solve must come.

use super::option::PointOption;
use crate::engine::{ContinuationValue, promise};
use crate::model::Accuracy;

/// A price under fifty times the tolerance is held to this share of itself, so that it still
/// gives a volatility. Under the least tolerance, that would take the finest grids.
const RELATIVE_TOLERANCE: f64 = 0.02;
const LEAST_TOLERANCE: f64 = 4e-9;

/// The errors to stay within, and the work that may go into that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Goal {
    /// As a fraction of the strike.
    pub(crate) price: f64,
    /// Refinement goes on until each estimate is this many times under its bound.
    pub(super) caution: f64,
    /// The Greeks' errors may be this multiple of what is promised.
    greeks: f64,
    /// In values computed, each of which takes two or three nanoseconds.
    pub(super) most_work: usize,
}

impl Goal {
    /// The promise. At `fast` it has no bounds on the Greeks, and they are held to looser ones.
    pub(crate) fn new(accuracy: Accuracy) -> Self {
        let (caution, greeks, most_work) = match accuracy {
            Accuracy::Fast => (1.2, 10.0, 30_000_000),
            Accuracy::Standard => (1.0, 1.0, 100_000_000),
            // Here the rate's error is most of the whole, and its estimate is the least sure.
            Accuracy::High => (2.0, 1.0, 400_000_000),
        };
        Self { price: promise::GRID.tolerance(accuracy), caution, greeks, most_work }
    }

    /// For a caller who reads no Greek.
    pub(crate) fn without_greeks(self) -> Self {
        Self { greeks: f64::INFINITY, ..self }
    }

    /// For a caller to whom these multiples of the price's and the Greeks' tolerances are close enough.
    pub(crate) fn loosened_by(self, price: f64, greeks: f64) -> Self {
        Self { price: self.price * price, greeks: self.greeks * greeks, ..self }
    }

    /// The largest of `error`'s parts as a multiple of what is allowed it, and that part's name.
    pub(super) fn excess(
        &self,
        option: &PointOption,
        value: &ContinuationValue,
        error: &ContinuationValue,
    ) -> (f64, &'static str) {
        let price = self.price.min((RELATIVE_TOLERANCE * value.price).max(LEAST_TOLERANCE));
        let bounds = promise::GRID.greeks(value, option.life()) * self.greeks;
        let parts = [
            (error.price / price, "price"),
            (error.delta / bounds.delta, "delta"),
            (error.gamma / bounds.gamma, "gamma"),
            (error.theta / bounds.theta, "theta"),
            (error.rate_delta / bounds.rate_delta, "rate_delta"),
        ];
        // A part that is not a number sorts above all others.
        parts.into_iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or(parts[0])
    }
}
