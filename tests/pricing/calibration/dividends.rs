//! Dividends to come, from those that were paid.

use jiff::ToSpan;
use stopline::{Calibration, Date, Dividend, MarketData, Parameters, WarningCode};

use super::{assert_refused, assert_warns, date, warned};

const QUARTERLY: [(&str, f64); 7] = [
    ("2025-05-12", 0.5),
    ("2025-08-11", 0.5),
    ("2025-11-10", 0.5),
    ("2026-02-09", 0.5),
    ("2026-05-11", 0.55),
    ("2026-08-10", 0.55),
    ("2026-11-09", 0.55),
];

fn data(today: &str, paid: &[(&str, f64)]) -> MarketData {
    let paid = paid.iter().map(|&(day, amount)| (date(day), amount));
    MarketData::default().valuation_date(date(today)).dividend_history(paid)
}

fn projected(today: &str, paid: &[(&str, f64)]) -> Calibration {
    data(today, paid).calibrate().unwrap()
}

/// Three years of dates that are `weeks` apart.
fn every(weeks: i32, first: &str, amount: f64) -> Vec<(Date, f64)> {
    date(first).series(weeks.weeks()).take(156 / weeks as usize).map(|day| (day, amount)).collect()
}

#[test]
fn last_years_dates_repeat_every_52_weeks_at_the_latest_amount() {
    let fit = projected("2027-01-15", &QUARTERLY);
    assert_eq!(fit.dividends, every(13, "2027-02-08", 0.55));
    assert_warns(&fit, WarningCode::ProjectedDividends, "4 a year of 0.55");
    assert_eq!(warned(&fit, WarningCode::SpecialDividend), "");
    // The stock drops after the close of Friday, 5 February.
    let drop = |n| Dividend { time: f64::from(21 + 91 * n) / 365.0, amount: 0.55 };
    assert_eq!(
        fit.to_builder(),
        Parameters::builder().dividends((0..12).map(drop).collect::<Vec<_>>())
    );
}

#[test]
fn nothing_after_the_valuation_date_is_used() {
    assert_eq!(projected("2026-03-02", &QUARTERLY).dividends, every(13, "2026-05-11", 0.5));
}

#[test]
fn payer_keeps_its_frequency() {
    for weeks in [4, 26, 52] {
        let paid = every(weeks, "2024-01-15", 1.0);
        let (today, next) = (date("2027-01-04"), "2027-01-11");
        let fit = MarketData::default().valuation_date(today).dividend_history(paid).calibrate();
        assert_eq!(fit.unwrap().dividends, every(weeks, next, 1.0), "{weeks}");
    }
}

#[test]
fn special_dividend_is_left_out_wherever_it_falls() {
    for special in
        [("2026-06-24", 5.0), ("2026-12-21", 5.0), ("2026-11-09", 5.0), ("2026-12-21", 0.1)]
    {
        let fit = projected("2027-01-15", &[&QUARTERLY[..], &[special]].concat());
        assert_eq!(fit.dividends, every(13, "2027-02-08", 0.55), "{special:?}");
        assert_warns(&fit, WarningCode::SpecialDividend, special.0);
    }
    // Yahoo adds a special dividend to the regular one of its day.
    let fit = projected("2027-01-15", &[&QUARTERLY[..6], &[("2026-11-09", 5.55)]].concat());
    assert_eq!(fit.dividends, every(13, "2027-02-08", 0.55));
}

#[test]
fn cut_or_doubled_dividend_is_the_new_regular_one() {
    for amount in [0.05, 1.1] {
        let fit = projected("2027-01-15", &[&QUARTERLY[..6], &[("2026-11-09", amount)]].concat());
        assert_eq!(fit.dividends, every(13, "2027-02-08", amount));
    }
}

#[test]
fn history_that_has_stopped_is_warned_of() {
    let late = projected("2027-02-10", &QUARTERLY);
    assert_warns(&late, WarningCode::StaleHistory, "due about 2027-02-08");
    let stopped = projected("2028-06-01", &QUARTERLY);
    assert_eq!(stopped.dividends, []);
    assert_warns(&stopped, WarningCode::StaleHistory, "none is projected");
    assert_refused(data("2020-01-02", &QUARTERLY), "dividend_history", "after the valuation date");
}
