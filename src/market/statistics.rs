//! This file has sample moments, and 95% intervals that allow for fat tails and volatility clustering.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The probability that an interval misses the true value, on each side.
pub(super) const TAIL: f64 = 0.025;
/// The normal distribution's quantile at `1 − TAIL`.
pub(super) const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// A value with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    pub(super) fn around(value: f64, margin: f64) -> Self {
        Self { value, low: value - margin, high: value + margin }
    }

    /// Transforms the value and both ends by `rising`, which must be an increasing function.
    pub(super) fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { value: rising(self.value), low: rising(self.low), high: rising(self.high) }
    }

    /// Replaces the value, and widens the interval if need be to hold it.
    pub(super) fn with_value(self, value: f64) -> Self {
        Self { value, low: self.low.min(value), high: self.high.max(value) }
    }
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The inner product of two samples, divided by the length of the first.
pub(super) fn mean_product(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>() / first.len() as f64
}

/// Subtracts the mean from each of `values`.
pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

pub(super) fn changes(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The value that `share` of `values` lie below. It reorders `values`, which must not be empty.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let index = ((share * values.len() as f64) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    (!values.is_empty()).then(|| quantile(&mut values, 0.5))
}

/// Student's quantile at `1 − TAIL`.
pub(super) fn student_quantile(freedom: usize) -> f64 {
    // Past this the quantile is the normal's to three digits, and statrs is slow to find it.
    const NEARLY_NORMAL: usize = 2000;
    let student = StudentsT::new(0.0, 1.0, freedom as f64).ok().filter(|_| freedom < NEARLY_NORMAL);
    student.map_or(NORMAL_QUANTILE, |student| student.inverse_cdf(1.0 - TAIL))
}

/// The variance of the mean of `terms`, which may be autocorrelated. It is Newey and West's
/// estimate with `∛n` lags, or the plain one if that is larger.
pub(super) fn variance_of_mean(terms: &[f64]) -> f64 {
    let (terms, count) = (centred(terms), terms.len() as f64);
    let lags = count.cbrt() as usize;
    let weighted =
        |lag: usize| (1.0 - lag as f64 / (lags + 1) as f64) * mean_product(&terms, &terms[lag..]);
    let dependence: f64 = (1..=lags).map(weighted).sum();
    (mean_product(&terms, &terms) + 2.0 * dependence.max(0.0)) / (count - 1.0)
}

/// The interval of a `volatility` that was measured on `shocks`. It is never narrower than normal
/// shocks would make it.
pub(super) fn volatility_interval(volatility: f64, shocks: &[f64]) -> Interval {
    let squares: Vec<_> = shocks.iter().map(|shock| shock * shock).collect();
    let relative = variance_of_mean(&squares) / mean(&squares).powi(2);
    let error = 0.5 * relative.max(2.0 / shocks.len() as f64).sqrt();
    let margin = student_quantile(shocks.len() - 2) * error;
    Interval::around(0.0, margin).map(|log| volatility * log.exp())
}

/// Pearson's correlation, with an interval on Fisher's scale that is never narrower than normal
/// samples would make it. The result is `None` if either sample is constant.
pub(super) fn correlation(first: &[f64], second: &[f64]) -> Option<Interval> {
    let standardised = |values| {
        let values = centred(values);
        let deviation = mean_product(&values, &values).sqrt();
        (deviation > 0.0).then(|| values.iter().map(|value| value / deviation).collect::<Vec<_>>())
    };
    let (first, second) = (standardised(first)?, standardised(second)?);
    let value = mean_product(&first, &second).clamp(-1.0 + 1e-12, 1.0 - 1e-12);
    let influence = |(x, y): (&f64, &f64)| x * y - 0.5 * value * (x * x + y * y);
    let influences: Vec<_> = first.iter().zip(&second).map(influence).collect();
    let variance = variance_of_mean(&influences) / (1.0 - value * value).powi(2);
    let error = variance.max(1.0 / (first.len() - 3) as f64).sqrt();
    Some(Interval::around(value.atanh(), NORMAL_QUANTILE * error).map(f64::tanh))
}
