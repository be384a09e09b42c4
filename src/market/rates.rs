//! This file estimates Vasicek or CIR from a short rate's history, and then fits their level to a curve.

use jiff::civil::Date;

use super::calibration::{
    Basis, Calibration, Input, Measure, ParameterEstimate, parameter_warning,
};
use super::level::{self, rate_limit};
use super::likelihood::{self, RateFit};
use super::series::History;
use super::statistics::{Interval, mean};
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::math::maximum;
use crate::model::limits::{CIR_RATE_VOLATILITY, MEAN_REVERSION, RATE_VOLATILITY};
use crate::model::{CurvePillar, Model};

/// A residual this large puts a year's discount factor off by 1e-3, far more than any engine's error.
const LARGE_MISFIT: f64 = 1e-3;

/// Gives `calibration` all the parameters of `model`, under the real-world measure.
pub(super) fn fit(
    model: Model,
    history: &History,
    calibration: &mut Calibration,
) -> Result<(), FieldError> {
    history.require_enough("the rate's law")?;
    let RateFit { drift, volatility } = maximise_likelihood(model, history)?;
    let reversion = drift.reversion();

    const METHOD: &str = "exact likelihood";
    let Calibration { estimates, warnings, rate, .. } = calibration;
    let basis = history.basis();
    let real = |interval, method| basis.estimate(interval, Measure::RealWorld, method);
    let corrected = real(reversion.corrected, "exact likelihood, corrected for bias");
    estimates.mean_reversion = Some(corrected.held("mean_reversion", MEAN_REVERSION, warnings));
    estimates.uncorrected_mean_reversion = Some(real(reversion.uncorrected, METHOD));
    if corrected.value == 0.0 {
        let message = format!(
            "is held to its limit, 0: the plain estimate, {:.4}, is less than its bias",
            reversion.uncorrected.value
        );
        warnings.push(parameter_warning("mean_reversion", WarningCode::HeldToLimit, &message));
    }
    let level = match corrected.value > 0.0 {
        true => real(reversion.long_run_rate, METHOD),
        false => real(
            reversion.long_run_rate.with_value(mean(&history.values)),
            "the mean rate, since without reversion it has no effect",
        ),
    };
    estimates.long_run_rate = Some(level.held("long_run_rate", rate_limit(model), warnings));
    let limit = if model == Model::Cir { CIR_RATE_VOLATILITY } else { RATE_VOLATILITY };
    let volatility = basis.estimate(volatility, Measure::Both, METHOD);
    estimates.rate_volatility = Some(volatility.held("rate_volatility", limit, warnings));
    *rate = history.values.last().copied();
    history.check_movement(warnings);
    check_persistence(history, drift.pull, warnings);
    Ok(())
}

fn maximise_likelihood(model: Model, history: &History) -> Result<RateFit, FieldError> {
    let History { input, dates, values } = history;
    let vasicek = likelihood::vasicek(values, history.step())
        .ok_or_else(|| input.fault("never moves at random, so it shows no volatility"));
    if model != Model::Cir {
        return vasicek;
    }
    if let Some(last) = values.iter().rposition(|&rate| rate <= 0.0) {
        let count = values.iter().filter(|&&rate| rate <= 0.0).count();
        let message = format!(
            "has a rate of 0 or less on {count} of its dates, the last being {} on {}, and cir \
             gives such a rate no likelihood; set model to vasicek, or lower years",
            values[last], dates[last]
        );
        return Err(input.fault_as(FaultCode::OutOfRange, message));
    }
    vasicek?;
    likelihood::cir(values, history.step()).ok_or_else(|| {
        input.fault("is so unlike cir's rate that its likelihood has no peak; set model to vasicek")
    })
}

/// Warns where single steps are mostly noise that soon reverses, as an overnight rate's spikes are.
/// The model takes them for lasting shocks.
fn check_persistence(history: &History, pull: f64, warnings: &mut Vec<Warning>) {
    /// A month has about this many trading days.
    const STEPS: usize = 21;
    // In a history this long, the model's own variance ratio stays well clear of the warning's
    // threshold.
    if history.values.len() < 20 * STEPS || pull >= 1.0 {
        return;
    }
    let variance = |steps: usize| {
        let changes = history.values.windows(steps + 1).map(|run| (run[steps] - run[0]).powi(2));
        let expected: f64 = (0..steps).map(|step| (1.0 - pull.max(0.0)).powi(step as i32)).sum();
        changes.sum::<f64>() / (history.values.len() - steps) as f64 / expected
    };
    let ratio = (variance(STEPS) / variance(1)).sqrt();
    if ratio < 0.6 {
        let message = format!(
            "has spikes that soon reverse: over {STEPS} steps it moves {:.0}% as much as the model \
             would, so rate_volatility and mean_reversion are too high; a three-month rate is calmer",
            100.0 * ratio
        );
        let fields = [history.input.name(), "rate_volatility", "mean_reversion"];
        warnings.push(history.input.warning(WarningCode::PoorFit, message).about(fields));
    }
}

/// Replaces the level and today's rate, which [`fit`] gave, with those that fit the curve of `date`.
pub(super) fn fit_level(
    model: Model,
    curve: &[CurvePillar],
    date: Date,
    calibration: &mut Calibration,
) -> Result<(), FieldError> {
    let Calibration { estimates, warnings, rate, .. } = calibration;
    let (Some(reversion), Some(volatility)) =
        (&mut estimates.mean_reversion, estimates.rate_volatility)
    else {
        return Ok(());
    };
    let pillars = level::fitted_pillars(curve);
    if pillars.len() < 2 {
        let message = format!("has one tenor on {date}, but a level takes two");
        return Err(Input::Yields.fault_as(FaultCode::OutOfRange, message));
    }
    let fit = |mean_reversion| level::fit(model, mean_reversion, volatility.value, pillars);
    if !fit(reversion.value).is_free {
        let chosen = maximum::least_between(|at| fit(at).misfit, reversion.value, reversion.high);
        if chosen > reversion.value {
            let message = format!(
                "is raised from {:.4} to {chosen:.4}, the value in its interval that \
                 fits the curve best, since no long_run_rate could give the curve its slope",
                reversion.value
            );
            let is_outdated = |warning: &Warning| {
                warning.code == WarningCode::HeldToLimit && warning.fields == ["mean_reversion"]
            };
            warnings.retain(|warning| !is_outdated(warning));
            warnings.push(parameter_warning("mean_reversion", WarningCode::PoorFit, &message));
            let method = "the best fit to the curve, within the history's interval";
            *reversion = ParameterEstimate {
                value: chosen,
                measure: Measure::Pricing,
                method,
                ..*reversion
            };
        }
    }
    let best = fit(reversion.value);

    // The curve has no sampling error. The fit inherits that of the reversion.
    const CELLS: u32 = 32;
    let ParameterEstimate { low, high, .. } = *reversion;
    let node = |cell| low + (high - low) * (f64::from(cell) / f64::from(CELLS)).powi(3);
    let others: Vec<_> = (0..=CELLS).map(|cell| fit(node(cell))).collect();
    let basis = Basis { input: "yields", first_date: date, last_date: date, observations: 1 };
    let estimate = |part: fn(&level::Level) -> f64| {
        let ends =
            others.iter().map(part).fold(Interval::around(part(&best), 0.0), Interval::with_value);
        let method = "least squares on the zero curve, over mean_reversion's interval";
        basis.estimate(ends.with_value(part(&best)), Measure::Pricing, method)
    };
    estimates.historical_long_run_rate = estimates.long_run_rate;
    estimates.long_run_rate = Some(estimate(|level| level.long_run_rate));
    estimates.rate = Some(estimate(|level| level.rate));
    estimates.curve_misfit = Some(best.misfit);
    *rate = Some(best.rate);

    if !best.is_free && reversion.value > 0.0 {
        let message = format!("is held to its limit, {}", best.long_run_rate);
        warnings.push(parameter_warning("long_run_rate", WarningCode::HeldToLimit, &message));
    }
    if best.misfit > LARGE_MISFIT {
        let message = format!(
            "the model misses the curve's zero rates by {:.0} basis points; hull_white fits them exactly",
            1e4 * best.misfit
        );
        warnings.push(Warning::new(WarningCode::PoorFit, message).about(["model"]));
    }
    Ok(())
}
