//! This file fits Hull-White to the term structure of the volatility of zero rates.
//!
//! The zero rate at tenor `τ` has the volatility `β (1 − e^{−κτ})/(κτ)`, which is fitted to the
//! measured ones by least squares. The intervals allow for three things:
//!
//! - Sampling. All tenors move on the same days, so their errors are far from independent. Each day's
//!   influence on the fit is summed over the tenors first, and only then squared.
//! - Misfit: what the residuals hold beyond sampling, since real curves have more than one factor.
//! - Rounding. Yields are published to a basis point, which adds to every measured variance. The
//!   intervals are centred on a fit without that part.

use super::statistics::{
    Interval, centred, changes, mean_product, student_quantile, variance_of_mean,
};
use crate::math::maximum;
use crate::model::gaussian::Decay;
use crate::model::limits::MEAN_REVERSION;

/// The history of the zero rate at one tenor.
#[derive(Debug, Clone)]
pub(super) struct ZeroRates {
    pub(super) tenor: f64,
    pub(super) rates: Vec<f64>,
    /// The variance that the rounding of yields adds to each rate.
    pub(super) rounding: f64,
}

/// Fits the mean reversion and the volatility to two or more tenors on the same dates, which are
/// `step` years apart. The result is `None` if a tenor never moves.
pub(super) fn fit(histories: &[ZeroRates], step: f64) -> Option<[Interval; 2]> {
    let tenors: Vec<_> = histories.iter().map(|history| history.tenor).collect();
    let moves: Vec<_> = histories.iter().map(|history| centred(&changes(&history.rates))).collect();
    let count = moves[0].len();
    let per_year = count as f64 / (count - 1) as f64 / step;
    let variances = moves.iter().map(|moves| mean_product(moves, moves) * per_year);
    let measured: Vec<_> = variances.map(f64::sqrt).collect();
    if measured.iter().any(|&volatility| volatility < 1e-10) {
        return None;
    }
    // Both ends of a change are rounded. Their errors are independent only while the changes are the
    // larger part.
    let unround = |(volatility, history): (&f64, &ZeroRates)| {
        let variance = volatility * volatility;
        (variance - 2.0 * history.rounding / step).max(0.5 * variance).sqrt()
    };
    let unrounded: Vec<_> = measured.iter().zip(histories).map(unround).collect();
    let (plain, centre) = (Shape::fit(&tenors, &measured), Shape::fit(&tenors, &unrounded));

    // This gives the sampling variance of a weighted sum of the measured volatilities.
    let sampling = |weights: &[f64]| {
        let influence = |day: usize| -> f64 {
            let terms = moves.iter().zip(&unrounded).zip(weights);
            terms
                .map(|((moves, volatility), weight)| weight * moves[day].powi(2) / volatility)
                .sum()
        };
        variance_of_mean(&(0..count).map(influence).collect::<Vec<_>>()) * (0.5 * per_year).powi(2)
    };
    let (gradients, responses) = centre.linearised(&tenors);
    let residual_noise = |at: usize| {
        let weight = |other: usize| {
            let fitted: f64 = (0..2).map(|k| gradients[k][at] * responses[k][other]).sum();
            f64::from(at == other) - fitted
        };
        sampling(&(0..tenors.len()).map(weight).collect::<Vec<_>>())
    };
    let noise: f64 = (0..tenors.len()).map(residual_noise).sum();
    let freedom = (tenors.len() - 2).max(1);
    let misfit = (centre.squared_error(&tenors, &unrounded) - noise).max(0.0) / freedom as f64;
    let interval = |response: &[f64], centre: f64, value: f64| {
        let of_misfit = misfit * response.iter().map(|weight| weight * weight).sum::<f64>();
        let margin = (student_quantile(count - 2) * sampling(response).sqrt())
            .hypot(student_quantile(freedom) * of_misfit.sqrt());
        Interval::around(centre, margin).with_value(value)
    };
    Some([
        interval(&responses[0], centre.mean_reversion, plain.mean_reversion),
        interval(&responses[1], centre.volatility, plain.volatility),
    ])
}

/// The model's volatilities by tenor.
#[derive(Debug, Clone, Copy)]
struct Shape {
    mean_reversion: f64,
    volatility: f64,
}

impl Shape {
    /// Fits by least squares. The search is in `κ` alone, since the best `β` for each has a closed form.
    fn fit(tenors: &[f64], volatilities: &[f64]) -> Self {
        let best = |mean_reversion| {
            let unit = Self { mean_reversion, volatility: 1.0 }.at(tenors);
            let volatility = mean_product(&unit, volatilities) / mean_product(&unit, &unit);
            Self { mean_reversion, volatility }
        };
        let error = |mean_reversion| best(mean_reversion).squared_error(tenors, volatilities);
        best(maximum::least_between(error, MEAN_REVERSION.low, MEAN_REVERSION.high))
    }

    fn at(self, tenors: &[f64]) -> Vec<f64> {
        let at = |&tenor| self.volatility * Decay::new(self.mean_reversion, tenor).duration / tenor;
        tenors.iter().map(at).collect()
    }

    fn squared_error(self, tenors: &[f64], volatilities: &[f64]) -> f64 {
        self.at(tenors).iter().zip(volatilities).map(|(model, seen)| (model - seen).powi(2)).sum()
    }

    /// The derivatives of each tenor's volatility in `κ` and `β`, and those of the fitted `κ` and
    /// `β` in each tenor's volatility.
    fn linearised(self, tenors: &[f64]) -> ([Vec<f64>; 2], [Vec<f64>; 2]) {
        let slope = |&tenor: &f64| {
            let decay = Decay::new(self.mean_reversion, tenor);
            self.volatility * (decay.integral / tenor - decay.duration)
        };
        let gradients =
            [tenors.iter().map(slope).collect(), Self { volatility: 1.0, ..self }.at(tenors)];
        // A coefficient responds to the part of its regressor that the other cannot explain.
        let response = |own: &[f64], other: &[f64]| {
            let share = mean_product(own, other) / mean_product(other, other);
            let rest: Vec<_> =
                own.iter().zip(other).map(|(own, other)| own - share * other).collect();
            let norm = (mean_product(&rest, &rest) * rest.len() as f64).max(1e-60);
            rest.iter().map(|rest| rest / norm).collect()
        };
        let responses = [0, 1].map(|k| response(&gradients[k], &gradients[1 - k]));
        (gradients, responses)
    }
}
