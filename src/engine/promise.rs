//! The accuracy promise. `docs/accuracy.md` gives its domain, and what was measured.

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

/// That of finite differences.
pub(super) const GRID: Promise = Promise { fast: 1e-4, standard: 1e-5, high: 1e-6 };

impl Promise {
    pub(super) fn tolerance(self, accuracy: Accuracy) -> f64 {
        match accuracy {
            Accuracy::Fast => self.fast,
            Accuracy::Standard => self.standard,
            Accuracy::High => self.high,
        }
    }
}
