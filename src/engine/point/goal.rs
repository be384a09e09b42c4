//! How close a solve must come.

use crate::engine::{ContinuationValue, promise};
use crate::model::Accuracy;

/// A price under fifty times the tolerance is held to this share of itself, so that it still
/// gives a volatility. Under the least tolerance, that would take the finest grids.
const RELATIVE_TOLERANCE: f64 = 0.02;
const LEAST_TOLERANCE: f64 = 4e-9;

/// The errors to stay within, and the work that may go into that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Goal {
    /// The price's error, as a fraction of the strike.
    pub(crate) price: f64,
    /// Whether the price is an answer that is only added to others. A small one then need be no closer than a large one.
    pub(super) is_summed: bool,
    /// The Greeks' errors may be this multiple of what is promised.
    pub(super) greeks: f64,
    /// The most values to compute, each of which takes five to ten nanoseconds.
    pub(super) most_work: usize,
}

impl Goal {
    /// The promise. At `fast` it has no bounds on the Greeks, and they are held to looser ones.
    pub(crate) fn new(accuracy: Accuracy) -> Self {
        let (greeks, most_work) = match accuracy {
            Accuracy::Fast => (10.0, 20_000_000),
            Accuracy::Standard => (1.0, 60_000_000),
            Accuracy::High => (1.0, 200_000_000),
        };
        Self { price: promise::GRID.tolerance(accuracy), is_summed: false, greeks, most_work }
    }

    /// The same for a caller who reads no Greek.
    pub(crate) fn without_greeks(self) -> Self {
        Self { greeks: f64::INFINITY, ..self }
    }

    /// The same for a caller who only adds prices up.
    pub(crate) fn for_sums(self) -> Self {
        Self { is_summed: true, ..self.without_greeks() }
    }

    pub(crate) fn has_greeks(self) -> bool {
        self.greeks.is_finite()
    }

    /// The same for a caller to whom this multiple of the price's tolerance is close enough.
    pub(crate) fn loosened_by(self, factor: f64) -> Self {
        Self { price: self.price * factor, ..self }
    }

    /// The errors that are promised to `value`, with `life` years left.
    pub(crate) fn promised(&self, value: &ContinuationValue, life: f64) -> ContinuationValue {
        ContinuationValue { price: self.price, ..promise::GRID.greeks(value, life) * self.greeks }
    }

    /// The errors that refinement aims for. They are the promised ones, but for a small price's.
    pub(super) fn aim(&self, value: &ContinuationValue, life: f64) -> ContinuationValue {
        let relative = (RELATIVE_TOLERANCE * value.price).max(LEAST_TOLERANCE);
        let price = if self.is_summed { self.price } else { self.price.min(relative) };
        ContinuationValue { price, ..self.promised(value, life) }
    }

    /// The error that is promised to a `vega`.
    pub(crate) fn of_vega(&self, vega: f64) -> f64 {
        self.greeks * promise::vega(vega)
    }
}
