//! The accuracy promise: inside the core domain an answer is within these tolerances, or carries a
//! warning that names the quantity which is not. `docs/accuracy.md` gives the domain.

use super::ContinuationValue;
use crate::model::Accuracy;

/// The errors that an engine is held to, with a strike of 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Promise {
    /// The price's tolerances at `fast`, `standard` and `high`.
    prices: [f64; 3],
    /// Delta's tolerance at `standard` and `high`. The other Greeks and the boundary scale with it.
    delta: f64,
}

/// The integral engine's tolerances.
pub(super) const INTEGRAL: Promise = Promise { prices: [1e-5, 1e-6, 1e-7], delta: 1e-4 };

/// The tolerances of the PDE engine and of the point engine.
pub(super) const GRID: Promise = Promise { prices: [1e-4, 1e-5, 1e-6], delta: 1e-3 };

/// The boundary is almost vertical at a put's floor, and is promised from this far above it.
pub(super) const CLEAR_OF_THE_FLOOR: f64 = 0.02;

/// The error allowed to the point engine's vega at `standard` and `high`.
pub(super) fn vega(vega: f64) -> f64 {
    (0.01 * vega.abs()).max(1e-3)
}

impl Promise {
    /// With a dividend yield, the Greeks and the boundary have the grids' tolerances.
    pub(super) fn with_yield(self, dividend_yield: f64) -> Self {
        if dividend_yield == 0.0 { self } else { Self { delta: GRID.delta, ..self } }
    }

    /// The error allowed to a price.
    pub(super) fn tolerance(self, accuracy: Accuracy) -> f64 {
        let [fast, standard, high] = self.prices;
        match accuracy {
            Accuracy::Fast => fast,
            Accuracy::Standard => standard,
            Accuracy::High => high,
        }
    }

    /// The errors allowed to the Greeks at `standard` and `high`, where they have this `value` with
    /// `life` years left. The result's price is left at 0, and its theta binds the point engine alone.
    pub(super) fn greeks(self, value: &ContinuationValue, life: f64) -> ContinuationValue {
        ContinuationValue {
            price: 0.0,
            delta: self.delta,
            gamma: self.delta * (100.0 * value.gamma.abs()).max(10.0),
            theta: (0.02 * value.theta.abs()).max(5e-4),
            rate_delta: self.delta * life.max(0.1),
        }
    }

    /// The error allowed to the boundary at `standard` and `high`.
    pub(super) fn boundary(self) -> f64 {
        2.0 * self.delta
    }
}
