//! The accuracy promise. `docs/accuracy.md` gives its domain, and what was measured.

use super::ContinuationValue;
use crate::model::Accuracy;

/// The price error that an engine aims for at each [`Accuracy`], as a fraction of the strike.
#[derive(Debug, Clone, Copy)]
pub(super) struct Promise {
    fast: f64,
    standard: f64,
    high: f64,
}

/// That of the integral engine.
pub(super) const INTEGRAL: Promise = Promise { fast: 1e-5, standard: 1e-6, high: 1e-7 };

/// That of the PDE engine and of the point engine.
pub(super) const GRID: Promise = Promise { fast: 1e-4, standard: 1e-5, high: 1e-6 };

/// The errors allowed to those engines' Greeks at `standard` and `high`, where they have this `value`
/// with `life` years left. Its price is left at 0.
pub(super) fn grid_greeks(value: &ContinuationValue, life: f64) -> ContinuationValue {
    ContinuationValue {
        price: 0.0,
        delta: 1e-3,
        gamma: (0.1 * value.gamma.abs()).max(1e-2),
        theta: (0.02 * value.theta.abs()).max(5e-4),
        rate_delta: 1e-3 * life.max(0.1),
    }
}

impl Promise {
    pub(super) fn tolerance(self, accuracy: Accuracy) -> f64 {
        match accuracy {
            Accuracy::Fast => self.fast,
            Accuracy::Standard => self.standard,
            Accuracy::High => self.high,
        }
    }
}
