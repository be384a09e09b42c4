//! Splits, gaps, stale series, and inputs that do not go together.

use jiff::ToSpan;
use stopline::{Date, Error, FaultCode, MarketData, Model, WarningCode};

use super::simulated::Truth;
use super::{assert_refused, assert_warns, date, warned};

/// A year of yields, and the closes as `change` leaves them.
fn with_closes(change: impl Fn(Date, f64) -> Option<(Date, f64)>) -> MarketData {
    let truth = Truth::daily(Model::HullWhite, 0.1, 1.0);
    let history = truth.history(2);
    let yields = history.iter().flat_map(|day| truth.par_yields(day.0, day.1));
    let closes = history.iter().filter_map(|day| change(day.0, day.2));
    MarketData::default().yields(yields).stock_history(closes)
}

fn whole() -> MarketData {
    with_closes(|day, close| Some((day, close)))
}

fn scaled_from_june(factor: f64) -> MarketData {
    with_closes(|day, close| Some((day, if day.month() < 6 { close } else { factor * close })))
}

#[test]
fn split_is_warned_of_and_moves_no_estimate() {
    let adjusted = whole().calibrate().unwrap();
    assert_eq!(adjusted.warnings, []);
    for ratio in [1.5, 2.0, 4.0, 7.0, 20.0, 0.1] {
        let fit = scaled_from_june(1.0 / ratio).calibrate().unwrap();
        assert_warns(&fit, WarningCode::PossibleSplit, "on 1950-06-01");
        let [ours, theirs] = [&fit, &adjusted].map(|fit| {
            (fit.estimates.correlation.unwrap().value, fit.estimates.volatility.unwrap().value)
        });
        assert!((ours.0 - theirs.0).abs() < 0.01 && (ours.1 - theirs.1).abs() < 0.005, "{ratio}");
    }
}

#[test]
fn crash_is_no_split() {
    assert_eq!(scaled_from_june(0.8).calibrate().unwrap().warnings, []);
}

#[test]
fn long_gap_is_warned_of() {
    let data = with_closes(|day, close| (day.month() != 6).then_some((day, close)));
    let words = "stock_history has a gap of 33 days, from 1950-05-31 to 1950-07-03";
    assert_warns(&data.calibrate().unwrap(), WarningCode::GapInHistory, words);
}

#[test]
fn series_that_ends_early_or_stands_still_is_stale() {
    let stale = |data: MarketData, words| {
        assert_warns(&data.calibrate().unwrap(), WarningCode::StaleHistory, words);
    };
    let early = with_closes(|day, close| (day < date("1950-11-01")).then_some((day, close)));
    stale(early, "stock_history is stale: it ends on 1950-10-31");
    let filled =
        with_closes(|day, close| Some((day, if day.month() == 6 { 100.0 } else { close })));
    stale(filled, "does not move from 1950-06-01 to 1950-06-30");
    stale(whole().valuation_date(date("1951-03-01")), "yields is stale");
}

#[test]
fn histories_with_too_little_in_common_are_refused() {
    let moved = |days: i32| with_closes(|day, close| Some((day + days.days(), close)));
    assert_refused(moved(-728), "stock_history", "no dates in common with yields");
    assert_refused(moved(-350), "stock_history", "only 11 dates in common with yields");
    assert_refused(moved(728), "stock_history", "no dates in common with the years that are used");
}

#[test]
fn closes_that_are_no_stocks_are_refused() {
    assert_refused(scaled_from_june(0.0), "stock_history", "the close on 1950-06-01");
    let two_stocks = whole().stock_history([(date("1950-06-01"), 7.0)]);
    assert_refused(two_stocks, "stock_history", "two values for 1950-06-01");
    assert_refused(with_closes(|day, _| Some((day, 7.0))), "stock_history", "never moves");
}

#[test]
fn input_that_is_missing_or_unused_is_named() {
    assert_refused(MarketData::default(), "yields", "nothing to calibrate to");
    assert_refused(whole().model(Model::Cir), "rate_history", "is required for cir");
    assert_refused(whole().model(Model::Tabulated), "model", "hull_white, vasicek or cir");
    assert_refused(whole().years(0.0), "years", "got 0");

    let fit = with_closes(|_, _| None).rate_history([(date("1950-06-01"), 0.05)]).calibrate();
    let fit = fit.unwrap();
    assert_eq!(fit.to_builder(), fit.to_builder().correlation(0.0));
    assert_warns(&fit, WarningCode::NotEstimated, "correlation is set to 0");
    assert!(warned(&fit, WarningCode::UnusedInput).starts_with("rate_history"));
}

#[test]
fn faults_have_codes_and_warnings_list_their_fields() {
    let code_of = |data: MarketData| match data.calibrate() {
        Err(Error::Invalid(faults)) => faults[0].code,
        other => panic!("{other:?}"),
    };
    assert_eq!(code_of(whole().model(Model::Cir)), FaultCode::Required);
    assert_eq!(code_of(scaled_from_june(0.0)), FaultCode::OutOfRange);
    assert_eq!(code_of(whole().stock_history([(date("1950-06-01"), 7.0)])), FaultCode::Repeated);
    assert_eq!(code_of(whole().valuation_date(date("1940-01-02"))), FaultCode::Conflict);

    let fields_of = |data: MarketData, code| {
        let mut warnings = data.calibrate().unwrap().warnings.into_iter();
        warnings.find(|warning| warning.code == code).unwrap().fields
    };
    assert_eq!(fields_of(with_closes(|_, _| None), WarningCode::NotEstimated), ["correlation"]);
    assert_eq!(fields_of(scaled_from_june(0.5), WarningCode::PossibleSplit), ["stock_history"]);
}
