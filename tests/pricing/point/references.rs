//! Values from other solvers.

use stopline::{Accuracy, CurvePillar, Dividend, Engine, Model, Parameters, Point};

use super::{TOLERANCE, assert_near, quote, solve, today};
use crate::fixtures::{Case, builder, cases, references};
use crate::promise::tolerance;

/// The promised error of `field`, whose value is `expected`.
fn bound(field: &str, expected: f64, strike: f64, life: f64, accuracy: Accuracy) -> f64 {
    match field {
        "price" | "european_price" => tolerance(Engine::Point, accuracy) * strike,
        _ if accuracy == Accuracy::Fast => f64::INFINITY,
        "delta" => 1e-3,
        "gamma" => (0.1 * expected.abs()).max(1e-2 / strike),
        "rate_delta" => 1e-3 * strike * life.max(0.1),
        "vega" => (0.01 * expected.abs()).max(1e-3 * strike),
        "theta" => (0.02 * expected.abs()).max(5e-4 * strike),
        _ => panic!("unknown field {field}"),
    }
}

#[track_caller]
fn assert_promise_is_kept(case: &Case, accuracy: Accuracy) {
    let set = builder(&case.request).accuracy(accuracy);
    let number = |field: &str| case.request[field].as_f64();
    let time = number("t").unwrap_or(0.0);
    let rate = number("r").or_else(|| set.build().unwrap().default_rate(time));
    let pricer = solve(&set, Point { time, rate: rate.unwrap(), spot: number("x").unwrap() });
    let (quote, strike, life) =
        (pricer.quote(), number("strike").unwrap(), number("maturity").unwrap() - time);
    for (field, &expected) in &case.expected {
        let (got, uncertainty) = match field.as_str() {
            "price" => (quote.price, case.uncertainty),
            "european_price" => (quote.european_price, case.uncertainty),
            "delta" => (quote.delta, 0.0),
            "gamma" => (quote.gamma, 0.0),
            "theta" => (quote.theta, 0.0),
            "rate_delta" => (quote.rate_delta, 0.0),
            _ => (pricer.sensitivities().unwrap().vega, 0.0),
        };
        let within = bound(field, expected, strike, life, accuracy) + uncertainty;
        assert_near(got, expected, within, (field, accuracy, case.request.to_string()));
    }
    if case.uncertainty > 0.0 {
        let truthful = 3.0 * quote.error_estimate + case.uncertainty;
        assert_near(
            quote.price,
            case.expected["price"],
            truthful,
            ("error_estimate", case.request.to_string()),
        );
    }
}

#[test]
fn listed_options_are_met_at_every_accuracy() {
    for case in cases("listed_options.json") {
        for accuracy in [Accuracy::Fast, Accuracy::Standard, Accuracy::High] {
            assert_promise_is_kept(&case, accuracy);
        }
    }
}

#[test]
fn negative_yields_are_met_with_one_boundary_or_two() {
    let mut cases = cases("contract_cases.json");
    cases.retain(|case| case.request["dividend_yield"].as_f64().is_some_and(|q| q < 0.0));
    assert_eq!(cases.len(), 12);
    for case in &cases {
        assert_promise_is_kept(case, Accuracy::Standard);
    }
}

#[test]
fn every_gaussian_reference_set_is_met() {
    let mut sets = references();
    sets.retain(|set| !matches!(set.parameters["model"].as_str(), Some("cir" | "tabulated")));
    assert_eq!(sets.len(), 17);
    for (set, point) in sets.iter().flat_map(|set| set.points.iter().map(move |point| (set, point)))
    {
        let mut request = set.parameters.clone();
        (request["t"], request["r"], request["x"]) =
            (point.t.into(), point.r.into(), point.x.into());
        let fields = [
            ("price", Some(point.price)),
            ("european_price", Some(point.european_price)),
            ("delta", point.delta),
            ("gamma", point.gamma),
            ("rate_delta", point.rate_delta),
        ];
        let expected =
            fields.into_iter().filter_map(|(field, value)| Some((field.into(), value?))).collect();
        assert_promise_is_kept(
            &Case { request, expected, uncertainty: point.uncertainty },
            Accuracy::Standard,
        );
    }
}

fn paid_on(days_and_amounts: impl IntoIterator<Item = (u32, f64)>) -> Vec<Dividend> {
    days_and_amounts
        .into_iter()
        .map(|(day, amount)| Dividend { time: f64::from(day) / 365.0, amount })
        .collect()
}

/// Its value is from a separate solver, to 5e-5.
#[test]
fn put_whose_dividends_can_exhaust_the_stock_is_met() {
    let put = Parameters::builder()
        .strike(100.0)
        .maturity(705.0 / 365.0)
        .volatility(0.7786)
        .rate_volatility(0.0);
    let put = put.dividends(paid_on((0..8).map(|quarter| (54 + 91 * quarter, 3.49))));
    assert_near(quote(&put, today(0.045, 389.12)).price, 11.06145, TOLERANCE + 5e-5, "price");
}

/// SPY's put at 515 for December 2025, as of 14 September 2023. Its exercise turns on the rate. Its
/// value is from a separate solver, to the digits given.
#[test]
fn long_put_beside_the_boundary_is_met() {
    let curve = [
        (0.083333, 0.05507343),
        (0.166667, 0.05544305),
        (0.25, 0.05511849),
        (0.333333, 0.05538558),
        (0.5, 0.05425733),
        (1.0, 0.05346804),
        (2.0, 0.04927694),
        (3.0, 0.04604386),
    ];
    let days = [0, 91, 182, 280, 371, 462, 553, 644, 735, 826];
    let amounts = [1.58, 1.91, 1.59, 1.76, 1.75, 1.91, 1.59, 1.76, 1.75, 1.91];
    let put = Parameters::builder()
        .model(Model::HullWhite)
        .curve(curve.map(|(time, zero_rate)| CurvePillar { time, zero_rate }).to_vec())
        .mean_reversion(0.0652)
        .rate_volatility(0.015903)
        .correlation(0.1)
        .dividends(paid_on(days.into_iter().zip(amounts)))
        .strike(515.0)
        .maturity(827.0 / 365.0)
        .volatility(0.13);
    assert_near(
        quote(&put, today(curve[0].1, 450.81)).price,
        65.969,
        5.15 * TOLERANCE + 5e-4,
        "price",
    );
}
