//! Vasicek and CIR: their limits, and their level from a curve.

use stopline::{Date, MarketData, Measure, Model, WarningCode};

use super::simulated::Truth;
use super::{assert_refused, assert_usable, assert_warns, warned};

/// Two years of a rate that reverts fast, with `change` applied to each by its number.
fn rates(change: impl Fn(usize, f64) -> f64) -> Vec<(Date, f64)> {
    let history = Truth::daily(Model::Vasicek, 2.0, 2.0).history(3);
    history.iter().enumerate().map(|(at, day)| (day.0, change(at, day.1))).collect()
}

fn data(model: Model, change: impl Fn(usize, f64) -> f64) -> MarketData {
    MarketData::default().model(model).rate_history(rates(change))
}

#[test]
fn level_is_the_real_worlds_until_a_curve_replaces_it() {
    let truth = Truth { weekdays_apart: 5, ..Truth::daily(Model::Vasicek, 1.0, 60.0) };
    let history = truth.market_data(1);
    let alone = history.calibrate().unwrap();
    let (reversion, level) =
        (alone.estimates.mean_reversion.unwrap(), alone.estimates.long_run_rate.unwrap());
    assert_eq!([reversion.measure, level.measure], [Measure::RealWorld; 2]);
    assert_eq!(alone.rate, truth.history(1).last().map(|day| day.1));
    assert_warns(&alone, WarningCode::RealWorldLevel, "give yields");
    assert_eq!(warned(&alone, WarningCode::ReversionMayBeZero), "");

    // Bonds are priced with the same reversion, and with a premium on the level.
    let priced = Truth { kappa: reversion.value, theta: 0.07, ..truth };
    let fit = history.yields(priced.par_yields(alone.valuation_date, 0.03)).calibrate().unwrap();
    let fitted = fit.estimates.long_run_rate.unwrap();
    assert!((fitted.value - 0.07).abs() < 2e-4 && (fit.rate.unwrap() - 0.03).abs() < 2e-4);
    assert!(fit.estimates.curve_misfit.unwrap() < 1e-4);
    assert_eq!(fitted.measure, Measure::Pricing);
    assert_eq!(fit.estimates.historical_long_run_rate, Some(level));
    assert_eq!(warned(&fit, WarningCode::RealWorldLevel), "");
}

#[test]
fn curve_that_the_model_cannot_follow_is_warned_of() {
    let today = rates(|_, rate| rate).last().unwrap().0;
    let humped = [(0.25, 0.03), (1.0, 0.05), (2.0, 0.055), (5.0, 0.03)].map(|(t, y)| (today, t, y));
    for model in [Model::Vasicek, Model::Cir] {
        let fit = data(model, |_, rate| rate).yields(humped).calibrate().unwrap();
        assert!(fit.estimates.curve_misfit.unwrap() > 0.005);
        assert_warns(&fit, WarningCode::PoorFit, "basis points");
        assert_usable(&fit);
    }
}

#[test]
fn rate_that_drifts_away_is_held_to_no_reversion() {
    for model in [Model::Vasicek, Model::Cir] {
        let data = data(model, |at, rate| rate + 0.005 * (at as f64 / 150.0).exp());
        let fit = data.calibrate().unwrap();
        assert!(fit.estimates.uncorrected_mean_reversion.unwrap().value < 0.0);
        let reversion = fit.estimates.mean_reversion.unwrap();
        assert!(reversion.value == 0.0 && reversion.low == 0.0 && reversion.high > 0.0);
        assert_warns(&fit, WarningCode::HeldToLimit, "mean_reversion");
        assert_warns(&fit, WarningCode::ReversionMayBeZero, "includes 0");
        assert_usable(&fit);

        // Only a reversion lets the level give a curve its slope.
        let rising = [(0.5, 0.031), (2.0, 0.035), (5.0, 0.04)];
        let fit = data.yields(rising.map(|(t, y)| (fit.valuation_date, t, y))).calibrate().unwrap();
        let raised = fit.estimates.mean_reversion.unwrap().value;
        assert!(0.0 < raised && raised <= reversion.high);
        assert_warns(&fit, WarningCode::PoorFit, "raised from 0.0000");
        assert!(!warned(&fit, WarningCode::HeldToLimit).contains("mean_reversion"));
    }
}

#[test]
fn rate_that_forgets_within_days_is_held_to_the_fastest_reversion() {
    let fit = Truth::daily(Model::Vasicek, 200.0, 1.0).market_data(1).calibrate().unwrap();
    assert_eq!(fit.estimates.mean_reversion.unwrap().value, 50.0);
    assert_warns(&fit, WarningCode::HeldToLimit, "held to its limit, 50");
    assert_usable(&fit);
}

#[test]
fn spikes_at_the_ends_of_months_are_warned_of() {
    let poor_fit = |spike: f64| {
        let spiked = |at, rate| rate + 0.05 * (at as f64 / 520.0) + spike * f64::from(at % 23 == 0);
        warned(&data(Model::Vasicek, spiked).calibrate().unwrap(), WarningCode::PoorFit)
    };
    assert!(poor_fit(0.005).contains("spikes"));
    assert_eq!(poor_fit(0.0), "");
}

#[test]
fn cir_refuses_a_rate_of_zero_that_vasicek_takes() {
    let touching = |at, rate| if at == 1 { 0.0 } else { rate };
    assert_refused(data(Model::Cir, touching), "rate_history", "0 on 1950-01-03, and cir");
    assert_usable(&data(Model::Cir, touching).years(1.0).calibrate().unwrap());
    assert_usable(&data(Model::Vasicek, |_, rate| rate - 0.06).calibrate().unwrap());
}

#[test]
fn rates_that_show_nothing_are_refused_with_the_cause() {
    for model in [Model::Vasicek, Model::Cir] {
        assert_refused(data(model, |_, _| 0.05), "rate_history", "never moves");
        assert_refused(data(model, |_, rate| 100.0 * rate), "rate_history", "on 1950-01-02");
        assert_refused(data(model, |_, _| f64::NAN), "rate_history", "on 1950-01-02");
        assert_refused(data(model, |_, rate| rate).years(0.05), "rate_history", "too few dates");
    }
}
