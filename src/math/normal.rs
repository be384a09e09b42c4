//! The standard normal distribution, to full double precision.

use std::f64::consts::FRAC_1_SQRT_2;

/// The density at 0, `1/√(2π)`.
pub(crate) const PEAK: f64 = 0.398_942_280_401_432_7;

/// The distribution function `N(x)`. It goes through `erfc`, so that the lower tail keeps its
/// relative accuracy.
pub(crate) fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// The density `n(x)`.
pub(crate) fn pdf(x: f64) -> f64 {
    PEAK * (-0.5 * x * x).exp()
}
