//! The curve from par yields, and Hull-White from its history.

use stopline::{CurvePillar, Date, MarketData, Measure, Model, WarningCode};

use super::simulated::Truth;
use super::{assert_refused, assert_usable, assert_warns, date};

const TENORS: [f64; 9] = [1.0 / 12.0, 0.125, 0.5, 1.0, 2.0, 3.0, 7.0, 10.0, 30.0];

/// From Monday 2 January 1950 to Friday 31 March.
fn quarter() -> Vec<(Date, f64, f64)> {
    let truth = Truth::daily(Model::HullWhite, 0.1, 0.25);
    truth.history(1).iter().flat_map(|day| truth.par_yields(day.0, day.1)).collect()
}

fn ending_in(par_yields: [f64; 9]) -> MarketData {
    let last_day = TENORS.into_iter().zip(par_yields).map(|(t, y)| (date("1950-04-03"), t, y));
    MarketData::default().yields(quarter()).yields(last_day)
}

/// With flat forward rates, the log of the discount factor is linear between pillars.
fn discount(curve: &[CurvePillar], time: f64) -> f64 {
    let mut points = vec![(0.0, 0.0)];
    points.extend(curve.iter().map(|pillar| (pillar.time, pillar.time * pillar.zero_rate)));
    let [from, to] = points.array_windows().find(|[_, to]| time <= to.0).unwrap();
    (-from.1 - (to.1 - from.1) * (time - from.0) / (to.0 - from.0)).exp()
}

#[test]
fn curve_reprices_its_own_bills_and_bonds() {
    for percents in [
        [5.5, 5.52, 5.4, 5.1, 4.7, 4.45, 4.3, 4.2, 4.35],
        [0.0, 0.01, 0.05, 0.1, 0.3, 0.6, 1.4, 1.9, 3.1],
        [-0.7, -0.7, -0.68, -0.65, -0.6, -0.55, -0.4, -0.2, 0.1],
        [16.0, 16.2, 16.5, 16.4, 16.0, 15.8, 15.3, 15.0, 14.6],
    ] {
        let par_yields = percents.map(|percent| percent / 100.0);
        let curve = ending_in(par_yields).calibrate().unwrap().curve;
        assert_eq!(curve.iter().map(|pillar| pillar.time).collect::<Vec<_>>(), TENORS);
        for (tenor, par_yield) in TENORS.into_iter().zip(par_yields) {
            let annuity = match (2.0 * tenor) as u32 {
                0 => tenor * discount(&curve, tenor),
                count => (1..=count).map(|n| 0.5 * discount(&curve, 0.5 * f64::from(n))).sum(),
            };
            let price = par_yield * annuity + discount(&curve, tenor);
            assert!((price - 1.0).abs() < 1e-12, "{price} at {tenor} of {percents:?}");
        }
    }
}

#[test]
fn holiday_takes_the_curve_before_it_and_nothing_later_is_used() {
    let (friday, sunday) = (date("1950-03-10"), date("1950-03-12"));
    let newest_first = quarter().into_iter().rev();
    let fit =
        MarketData::default().yields(newest_first).valuation_date(sunday).calibrate().unwrap();
    let past = quarter().into_iter().filter(|quote| quote.0 <= friday);
    let then = MarketData::default().yields(past).calibrate().unwrap();
    assert_eq!((fit.valuation_date, then.valuation_date), (sunday, friday));
    assert_eq!(fit.estimates.curve_date, Some(friday));
    assert_eq!((fit.curve, fit.estimates), (then.curve, then.estimates));
    assert_eq!(fit.warnings, then.warnings);
}

#[test]
fn blank_cells_cost_their_days_or_their_tenor_and_make_no_jump() {
    let without = |is_blank: fn(Date, f64) -> bool| {
        let quotes = quarter().into_iter().filter(|quote| !is_blank(quote.0, quote.1));
        let estimates = MarketData::default().yields(quotes).calibrate().unwrap().estimates;
        let reversion = estimates.mean_reversion.unwrap();
        assert!((reversion.value - 0.1).abs() < 0.01, "{reversion:?}");
        assert_eq!(reversion.measure, Measure::Pricing);
        reversion.basis.observations
    };
    assert_eq!(without(|day, tenor| day.day() == 15 && tenor == 3.0), 63);
    assert_eq!(without(|day, tenor| day.month() < 3 && tenor == 7.0), 65);
}

#[test]
fn volatility_that_rises_with_the_tenor_holds_the_reversion_at_zero() {
    let rising = |(day, tenor, y): (Date, f64, f64)| (day, tenor, 0.05 + (y - 0.05) * tenor.sqrt());
    let fit = MarketData::default().yields(quarter().into_iter().map(rising)).calibrate().unwrap();
    assert_eq!(fit.estimates.mean_reversion.unwrap().value, 0.0);
    assert_warns(&fit, WarningCode::HeldToLimit, "does not fall with their tenor");
    assert_warns(&fit, WarningCode::ReversionMayBeZero, "includes 0");
    assert_usable(&fit);
}

#[test]
fn yields_that_give_no_curve_are_refused_with_the_cause() {
    let mut typo = [0.05; 9];
    typo[7] = 0.5;
    assert_refused(ending_in(typo), "yields", "on 1950-04-03, the yield at 10 years");
    assert_refused(ending_in([5.0; 9]), "yields", "the yield on 1950-04-03");
    let twice = ending_in([0.05; 9]).yields([(date("1950-04-03"), 2.0, 0.06)]);
    assert_refused(twice, "yields", "two yields at 2 years");
    let one_tenor = quarter().into_iter().filter(|quote| quote.1 == 2.0);
    assert_refused(MarketData::default().yields(one_tenor), "yields", "too few tenors");
}
