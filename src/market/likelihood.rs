//! This file fits Vasicek and CIR to a short rate's history by exact maximum likelihood.

use super::reversion::DriftFit;
use super::statistics::{self, Interval, changes, mean, mean_product};
use crate::math::bessel;
use crate::math::maximum::{self, Peak};

/// A short rate's drift, before any correction, and its volatility.
#[derive(Debug, Clone, Copy)]
pub(super) struct RateFit {
    pub(super) drift: DriftFit,
    pub(super) volatility: Interval,
}

/// Vasicek's transitions are normal, so its likelihood peaks at the regression of each change on
/// the rate before it. The result is `None` if the rates have no random part.
pub(super) fn vasicek(rates: &[f64], step: f64) -> Option<RateFit> {
    let (drift, shocks) = regression(rates, step, |_| 1.0)?;
    let mean_reversion = drift.mean_reversion(drift.pull);
    let variance = mean_product(&shocks, &shocks) / duration(2.0 * mean_reversion, step);
    Some(RateFit { drift, volatility: statistics::volatility_interval(variance.sqrt(), &shocks) })
}

/// CIR's transitions are noncentral chi-squared, and the search for the peak starts from a weighted
/// regression. Every rate must be above 0. The result is `None` if the likelihood has no peak.
pub(super) fn cir(rates: &[f64], step: f64) -> Option<RateFit> {
    // A step from 0 still has a variance, which is about that of a step from `least_rate`.
    let moves = changes(rates);
    let least_rate = mean_product(&moves, &moves) / mean(rates);
    let (start, shocks) = regression(rates, step, |rate| rate + least_rate)?;

    let roots: Vec<_> = rates.iter().map(|rate| rate.sqrt()).collect();
    let likelihood = |[drift, pull, log_scale]: [f64; 3]| {
        cir_log_likelihood(&roots, drift + pull * start.centre, pull, log_scale.exp())
    };
    let Peak { at: [drift, pull, log_scale], covariance } = maximum::of_likelihood(
        likelihood,
        [start.drift, start.pull.min(0.9), mean_product(&shocks, &shocks).ln()],
        [start.drift_error, start.pull_error, (2.0 / shocks.len() as f64).sqrt()],
    )?;
    let shift = covariance[0][1] / covariance[1][1];
    let drift = DriftFit {
        centre: start.centre + shift,
        drift: drift - pull * shift,
        drift_error: (covariance[0][0] - shift * covariance[0][1]).sqrt(),
        pull,
        pull_error: covariance[1][1].sqrt(),
        ..start
    };
    let variance = log_scale.exp() / duration(drift.mean_reversion(pull), step);
    let volatility = statistics::volatility_interval(variance.sqrt(), &shocks);
    Some(RateFit { drift, volatility })
}

/// The factor `(1 − e^{−κ step})/κ`, for a `κ` of either sign.
fn duration(mean_reversion: f64, step: f64) -> f64 {
    if mean_reversion == 0.0 { step } else { -(-mean_reversion * step).exp_m1() / mean_reversion }
}

/// Regresses each change on the rate before it, by weighted least squares: a change's variance is
/// proportional to `variance` of that rate. The residuals are returned divided by its square root.
fn regression(
    rates: &[f64],
    step: f64,
    variance: impl Fn(f64) -> f64,
) -> Option<(DriftFit, Vec<f64>)> {
    let pairs = || rates.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        pairs().map(|(rate, change)| term(rate, change) / variance(rate)).sum()
    };
    let weight = sum(&|_, _| 1.0);
    let (centre, drift) = (sum(&|rate, _| rate) / weight, sum(&|_, change| change) / weight);
    let variation = sum(&|rate, _| (rate - centre).powi(2));
    let pull = -sum(&|rate, change| (rate - centre) * change) / variation;
    let shock = |(rate, change)| (change - drift + pull * (rate - centre)) / variance(rate).sqrt();
    let shocks: Vec<f64> = pairs().map(shock).collect();

    let steps = shocks.len();
    let scale = mean_product(&shocks, &shocks) * steps as f64 / (steps - 2) as f64;
    let (drift_error, pull_error) = ((scale / weight).sqrt(), (scale / variation).sqrt());
    // Any variation below these thresholds is rounding error.
    let is_random = (variation / weight).sqrt() > 1e-12 && drift_error > 1e-14;
    let first_rate = rates[0];
    let fit = DriftFit { centre, drift, drift_error, pull, pull_error, first_rate, steps, step };
    is_random.then_some((fit, shocks))
}

/// The log-likelihood of the rates whose square roots are `roots`. A step from `r` has the mean
/// `inflow + (1 − pull) r`, and `scale` is `γ² (1 − e^{−κ step})/κ`.
///
/// An inflow below 0 is outside the model. The density is then that of a rate which 0 absorbs, so
/// that a falling history still has a peak, with a curvature.
fn cir_log_likelihood(roots: &[f64], inflow: f64, pull: f64, scale: f64) -> f64 {
    if pull >= 1.0 {
        return f64::NEG_INFINITY;
    }
    let (precision, kept) = (2.0 / scale, (1.0 - pull).sqrt());
    let order = precision * inflow - 1.0;
    let bessel_order = if order > -1.0 { order } else { -order };
    let term = |pair: &[f64]| {
        let (from, to) = (kept * pair[0], pair[1]);
        bessel::log_scaled_i(bessel_order, 2.0 * precision * from * to)
            - precision * (to - from).powi(2)
    };
    let steps = (roots.len() - 1) as f64;
    // Each step has the factor `(to/from)^order`, and their product telescopes.
    let growth = (roots[roots.len() - 1] / roots[0]).ln() - steps * kept.ln();
    roots.windows(2).map(term).sum::<f64>() + steps * precision.ln() + order * growth
}
