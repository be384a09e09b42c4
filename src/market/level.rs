//! This file fits the long-run rate and today's rate of Vasicek or CIR to a zero curve.
//!
//! Both models are affine: given the reversion and the volatility, each zero rate is linear in these
//! two. So the fit is a regression, within their limits.

use super::statistics::mean_product;
use crate::model::cir::Cir;
use crate::model::limits::{CIR_RATE, Limit, RATE};
use crate::model::vasicek::Vasicek;
use crate::model::{CurvePillar, Model, ShortRate};

/// Two parameters cannot fit a whole curve, so the fit covers only the years in which options expire.
const LONGEST_TENOR: f64 = 5.0;

/// The range of a model's rates.
pub(super) fn rate_limit(model: Model) -> Limit {
    if model == Model::Cir { CIR_RATE } else { RATE }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Level {
    pub(super) long_run_rate: f64,
    pub(super) rate: f64,
    /// The root mean square residual of the zero rates.
    pub(super) misfit: f64,
    /// Whether the long-run rate was free to fit the curve: it has an effect, and no limit binds it.
    pub(super) is_free: bool,
}

/// The pillars up to [`LONGEST_TENOR`], or the first two if fewer are that short.
pub(super) fn fitted_pillars(curve: &[CurvePillar]) -> &[CurvePillar] {
    let count = curve.partition_point(|pillar| pillar.time <= LONGEST_TENOR);
    &curve[..count.max(2).min(curve.len())]
}

/// Fits the level to `pillars`, of which there must be two or more.
pub(super) fn fit(
    model: Model,
    mean_reversion: f64,
    rate_volatility: f64,
    pillars: &[CurvePillar],
) -> Level {
    let zero_rate = |long_run_rate, rate, time| {
        let law: &dyn ShortRate = match model {
            Model::Cir => &Cir { mean_reversion, long_run_rate, rate_volatility },
            _ => &Vasicek { mean_reversion, long_run_rate, rate_volatility },
        };
        law.closed_form_bond(0.0, time, rate).map_or(f64::NAN, |bond| -bond.price.ln() / time)
    };
    let over_base = |value: &dyn Fn(&CurvePillar) -> f64| -> Vec<f64> {
        pillars.iter().map(|pillar| value(pillar) - zero_rate(0.0, 0.0, pillar.time)).collect()
    };
    let target = over_base(&|pillar| pillar.zero_rate);
    let by_level = over_base(&|pillar| zero_rate(1.0, 0.0, pillar.time));
    let by_rate = over_base(&|pillar| zero_rate(0.0, 1.0, pillar.time));

    let Limit { low, high, .. } = rate_limit(model);
    // This gives the best coefficient of `own`, when `other` has the coefficient `fixed`.
    let best = |own: &[f64], other: &[f64], fixed: f64| {
        let explained = mean_product(own, &target) - fixed * mean_product(own, other);
        (explained / mean_product(own, own)).clamp(low, high)
    };
    let level = |long_run_rate: f64, rate: f64, is_free| {
        let error = |at: usize| long_run_rate * by_level[at] + rate * by_rate[at] - target[at];
        let errors: Vec<_> = (0..pillars.len()).map(error).collect();
        Level { long_run_rate, rate, misfit: mean_product(&errors, &errors).sqrt(), is_free }
    };
    if mean_reversion < 1e-9 {
        let rate = best(&by_rate, &by_level, 0.0);
        return level(rate, rate, false);
    }
    let share = mean_product(&by_level, &by_rate) / mean_product(&by_rate, &by_rate);
    let rest: Vec<_> =
        by_level.iter().zip(&by_rate).map(|(own, other)| own - share * other).collect();
    let free = mean_product(&rest, &target) / mean_product(&rest, &rest);
    let held = if free.is_nan() { low } else { free.clamp(low, high) };
    let rate = best(&by_rate, &by_level, held);
    match rate == low || rate == high {
        true => level(best(&by_level, &by_rate, rate), rate, held == free),
        false => level(held, rate, held == free),
    }
}
