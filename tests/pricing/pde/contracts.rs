//! Calls, yields and cash dividends.

use stopline::{CurvePillar, Dividend, Model, OptionType, ParametersBuilder, Point, PointPricer};

use super::{TOLERANCE, assert_near, cir, constant_rate, put, quote, solve};
use crate::promise::warns_of;

fn call() -> ParametersBuilder {
    put().option_type(OptionType::Call)
}

fn dividend(time: f64, amount: f64) -> Vec<Dividend> {
    vec![Dividend { time, amount }]
}

/// Black and Scholes's call at a strike of 100 and a volatility of 0.25.
fn black_scholes(left: f64, rate: f64, spot: f64) -> f64 {
    let normal = |x: f64| 0.5 * libm::erfc(-x / std::f64::consts::SQRT_2);
    let (strike, deviation) = (100.0 * (-rate * left).exp(), 0.25 * left.sqrt());
    let moneyness = (spot / strike).ln() / deviation;
    spot * normal(moneyness + 0.5 * deviation) - strike * normal(moneyness - 0.5 * deviation)
}

/// The discounted mean of `value` of the stock `left` years on, by the midpoint rule.
fn expectation(left: f64, rate: f64, spot: f64, value: impl Fn(f64) -> f64) -> f64 {
    let deviation = 0.25 * left.sqrt();
    let term = |step: i32| {
        let shock = (f64::from(step) + 0.5) * 2e-3;
        let later = spot * (rate * left + deviation * (shock - 0.5 * deviation)).exp();
        value(later) * (-0.5 * shock * shock).exp()
    };
    (-4000..4000).map(term).sum::<f64>() * 2e-3 * (-rate * left).exp()
        / std::f64::consts::TAU.sqrt()
}

#[test]
fn call_without_dividends_is_exercised_early_at_negative_rates_only() {
    let pricer = solve(constant_rate(call()));
    let negative = quote(&pricer, 0.0, -0.04, 160.0);
    assert!(negative.exercise && negative.boundary.unwrap() > 100.0);
    assert_near(negative.consumption_rate, 4.0, 1e-12, "consumption");
    assert!(quote(&pricer, 0.0, -0.04, 110.0).early_exercise_premium > 0.5);
    for spot in [70.0, 100.0, 160.0] {
        let positive = quote(&pricer, 0.0, 0.04, spot);
        assert_eq!((positive.exercise, positive.boundary), (false, None));
        assert_near(positive.price, black_scholes(1.0, 0.04, spot), TOLERANCE, spot);
    }
}

#[test]
fn call_without_dividends_is_european_under_cir() {
    let pricer = solve(cir(0.35).option_type(OptionType::Call));
    let here = quote(&pricer, 0.0, 0.06, 110.0);
    assert_eq!((here.early_exercise_premium, here.boundary), (0.0, None));
    let european_put = quote(&solve(cir(0.35)), 0.0, 0.06, 110.0).european_price;
    let parity = european_put + 110.0 - 100.0 * here.bond_price;
    assert_near(here.price, parity, 2.0 * TOLERANCE, "parity");
}

/// McDonald and Schroder's symmetry, which holds at a constant rate only.
#[test]
fn call_is_a_put_with_rate_and_yield_swapped_at_a_constant_rate() {
    let calls = solve(constant_rate(call().dividend_yield(0.07)));
    let puts = solve(constant_rate(put().dividend_yield(0.03)));
    for spot in [80.0, 100.0, 125.0] {
        let (call, put) = (quote(&calls, 0.0, 0.03, spot), quote(&puts, 0.0, 0.07, 1e4 / spot));
        assert_near(call.price, put.price * spot / 100.0, 2.0 * TOLERANCE, spot);
        assert_near(1e4 / call.boundary.unwrap(), put.boundary.unwrap(), 0.4, spot);
    }
}

/// At a constant positive rate a call is exercised just before the dividend or not at all.
#[test]
fn call_with_one_dividend_is_the_mean_of_its_value_on_that_date() {
    let pricer = solve(constant_rate(call().dividends(dividend(0.6, 5.0))));
    let held = |spot: f64| black_scholes(0.4, 0.04, (spot - 5.0).max(1e-9));
    for left in [0.6, 0.1, 1e-2, 3e-3, 1e-3, 1e-4, 1e-6, 0.0] {
        for spot in (0..40).map(|step| 90.0 + 0.9 * f64::from(step)) {
            let here = quote(&pricer, 0.6 - left, 0.04, spot);
            let american = expectation(left, 0.04, spot, |spot| held(spot).max(spot - 100.0));
            assert_near(here.price, american, TOLERANCE, (left, spot));
            let european = expectation(left, 0.04, spot, held);
            assert_near(here.european_price, european, TOLERANCE, (left, spot));
            assert_eq!(here.exercise, left == 0.0 && held(spot) < spot - 100.0, "{left} {spot}");
        }
    }
}

/// At a negative rate a put is European. A dividend above the spot leaves the stock at 0.
#[test]
fn put_with_one_dividend_is_the_mean_of_its_value_on_that_date() {
    let pricer = solve(constant_rate(put().dividends(dividend(0.6, 20.0))));
    let held = |spot: f64| {
        let spot = (spot - 20.0).max(1e-9);
        black_scholes(0.4, -0.02, spot) - spot + 100.0 * 0.008_f64.exp()
    };
    for left in [0.6, 0.1, 1e-2, 1e-3, 1e-4, 0.0] {
        for spot in [0.0, 5.0, 17.0, 19.5, 20.0, 20.3, 24.0, 60.0, 100.0, 120.0, 150.0] {
            let price = quote(&pricer, 0.6 - left, -0.02, spot).price;
            assert_near(price, expectation(left, -0.02, spot, held), TOLERANCE, (left, spot));
        }
    }
}

#[test]
fn put_is_held_through_a_dividend_and_exercised_after_it() {
    let pricer = solve(cir(0.08).dividends(dividend(0.5, 3.0)));
    for time in [0.4, 0.499, 0.5] {
        assert!(!quote(&pricer, time, 0.06, 50.0).exercise, "{time}");
    }
    assert_near(quote(&pricer, 0.5, 0.06, 50.0).price, 53.0, 1e-9, "cum-dividend");
    assert!(quote(&pricer, 0.5_f64.next_up(), 0.06, 47.0).exercise);
}

#[test]
fn dividends_at_or_past_maturity_have_no_effect() {
    let late = [dividend(1.0, 5.0), dividend(2.0, 5.0)].concat();
    let [with, without] = [cir(0.08).dividends(late), cir(0.08)].map(solve);
    assert_eq!(quote(&with, 0.2, 0.06, 95.0), quote(&without, 0.2, 0.06, 95.0));
}

#[test]
fn spots_far_outside_the_grid_get_their_asymptotes() {
    let (puts, calls) = (solve(constant_rate(put())), solve(constant_rate(call())));
    for far in [1e4, 1e8] {
        let (put, call) = (quote(&puts, 0.0, 0.05, far), quote(&calls, 0.0, 0.05, far));
        assert!(put.price < 1e-30 && (put.delta, put.gamma) == (0.0, 0.0), "{put:?}");
        assert_near(call.price, far - 100.0 * (-0.05_f64).exp(), TOLERANCE, far);
        assert_eq!((call.delta, call.gamma), (1.0, 0.0));
        assert!(quote(&calls, 0.0, -0.03, far).exercise);
    }
    for near in [0.0, 1e-9, 1.0] {
        let put = quote(&puts, 0.0, -0.03, near);
        assert_near(put.price, 100.0 * 0.03_f64.exp() - near, TOLERANCE, near);
        assert_near(put.delta, -1.0, 1e-3, near);
        assert_near(quote(&calls, 0.0, 0.05, near).price, 0.0, 1e-9, near);
    }
}

/// Deep in the money, exercise gains `1 − exp(−r τ)` of the strike and loses the dividend, so under
/// a constant rate the boundary leaps where `exp(r τ) = 1 + D/K`.
#[test]
fn put_boundary_before_a_dividend_leaps_where_interest_outweighs_it_and_then_rises_steadily() {
    let pricer = solve(constant_rate(put().maturity(0.5)).dividends(dividend(0.25, 0.6)));
    for time in (0..=20).map(|step| 0.01 * f64::from(step)) {
        let leap = 1.006_f64.ln() / (0.25 - time);
        let boundary = |above: f64| pricer.boundary(time, leap + above).unwrap().unwrap();
        let (below, above) = (boundary(-0.001), boundary(0.001));
        assert!(below < 1.0 && above > 50.0, "at {time}: from {below} to {above}");
        let rising: Vec<_> = (2..60).map(|step| boundary(0.0005 * f64::from(step))).collect();
        assert!(rising.is_sorted_by(|a, b| a < b), "at {time}: {rising:?}");
    }
}

/// A yield spreads the leap over a few cells, in which neighbouring boundaries are far apart.
#[test]
fn put_just_above_the_leap_of_its_boundary_has_the_point_engines_price() {
    let pillars = [(0.25, 0.05), (0.5, 0.048), (1.0, 0.044)];
    let curve = pillars.map(|(time, zero_rate)| CurvePillar { time, zero_rate }).to_vec();
    let rates =
        put().model(Model::HullWhite).curve(curve).mean_reversion(0.05).rate_volatility(0.03);
    let dividends = [dividend(0.25, 2.0), dividend(0.75, 2.0)].concat();
    let set = rates.correlation(-0.3).dividend_yield(0.02).dividends(dividends);
    let point = Point { time: 0.5686, rate: 0.1208, spot: 55.0 };
    let expected =
        PointPricer::solve(&set.clone().engine(stopline::Engine::Point).build().unwrap(), point)
            .unwrap()
            .quote()
            .price;
    let got = solve(set).quote(point).unwrap();
    let error = (got.price - expected).abs();
    assert!(error <= TOLERANCE || warns_of(&got, "price"), "{got:?}, not {expected}");
    // A warning alone would also excuse a misplaced leap, whose error is far larger.
    assert!(error <= (3.0 * got.error_estimate).min(10.0 * TOLERANCE), "{got:?}, not {expected}");
}

/// Its exercise turns on the rate, which has no noise to smooth that. Its value is from a separate solver.
#[test]
fn long_put_whose_dividends_about_equal_its_interest_is_met() {
    let amounts = [6.0, 6.5, 7.0, 7.5, 8.0, 8.0, 8.0];
    let paid =
        (0..).zip(amounts).map(|(year, amount)| Dividend { time: f64::from(year) + 0.9, amount });
    let pricer = solve(constant_rate(put()).maturity(7.0).dividends(paid.collect()));
    assert_near(quote(&pricer, 0.0, 0.06, 100.0).price, 25.53914, TOLERANCE, "price");
}

/// Once the dividend is paid, this is Black's call at 106 less 2.3. It is held by a hair, so that a
/// slightly lower volatility would have it exercised.
#[test]
fn vega_does_not_cross_the_choice_before_a_dividend_that_is_due_now() {
    let set = constant_rate(call()).maturity(0.25).volatility(0.193).dividends(dividend(0.0, 2.3));
    let (point, deviation) = (Point { time: 0.0, rate: 0.0, spot: 106.0 }, 0.193 * 0.5);
    let distance = 1.037_f64.ln() / deviation + 0.5 * deviation;
    let vega = 103.7 * 0.5 * (-0.5 * distance * distance).exp() / std::f64::consts::TAU.sqrt();
    let surface = solve(set.clone());
    assert!(quote(&surface, 0.0, 0.0, 106.0).price < 6.1);
    let at_the_point = PointPricer::solve(&set.build().unwrap(), point).unwrap();
    for got in [surface.sensitivities(point), at_the_point.sensitivities()] {
        assert_near(got.unwrap().vega, vega, 0.01 * vega, "vega");
    }
}
