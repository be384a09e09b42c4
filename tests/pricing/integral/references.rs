//! The accuracy promise, against reference values and against a finer solve.

use proptest::prelude::*;
use serde_json::Value;
use stopline::{Accuracy, Engine, InstructionSet, Point, PointPricer, Pricer};

use super::{seeded, solve, with_or_without_a_yield, without_dividends};
use crate::fixtures::{PAPER_POINT, builder, edge_cases, paper, references};
use crate::promise::{assert_edge_case, breaches, tolerance, warns_of};

fn is_a_vasicek_put(fields: &Value) -> bool {
    fields.get("model").is_none_or(|model| model == "vasicek")
        && fields.get("option_type").is_none_or(|option_type| option_type == "put")
        && fields.get("dividends").is_none()
}

#[test]
fn every_vasicek_put_is_within_the_promise_at_every_accuracy() {
    let mut sets = references();
    sets.retain(|set| is_a_vasicek_put(&set.parameters));
    assert!(sets.len() >= 12);
    let found: Vec<_> = [Accuracy::Fast, Accuracy::Standard, Accuracy::High]
        .into_iter()
        .flat_map(|accuracy| {
            sets.iter().flat_map(move |set| breaches(set, Engine::Integral, accuracy))
        })
        .collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn auto_takes_the_integral_engine_for_every_vasicek_put_and_has_no_warning() {
    for set in references().iter().filter(|set| is_a_vasicek_put(&set.parameters)) {
        let pricer = Pricer::solve(&builder(&set.parameters).build().unwrap()).unwrap();
        assert_eq!(
            (pricer.engine(), pricer.warnings()),
            (Engine::Integral, &[][..]),
            "{}",
            set.name
        );
        assert!(pricer.bytes() < 32_000, "{}", set.name);
    }
}

#[test]
fn every_edge_case_that_is_a_vasicek_put_has_its_value() {
    let mut cases = edge_cases();
    cases.retain(|case| is_a_vasicek_put(&case.request));
    assert!(cases.len() >= 5);
    for case in &cases {
        assert_edge_case(case, Engine::Auto);
        if case.request.get("dividend_yield").is_none_or(|given| given == 0) {
            assert_edge_case(case, Engine::Integral);
        }
    }
}

/// Next to the boundary the time value is a parabola, whose height and slope give its vertex. These
/// are the finite-difference reference's, at `t = 0.63`, `r = 0.1` and `x = 74.68`.
#[test]
fn boundary_at_a_high_correlation_is_where_the_reference_price_meets_the_payoff() {
    let (time_value, slope) = (25.339_436_8 - (100.0 - 74.68), 1.0 - 0.968_578_338);
    let pricer = solve(paper().correlation(0.95).rate_volatility(0.02));
    let boundary = pricer.boundary(0.63, 0.1).unwrap().unwrap();
    assert!((boundary - (74.68 - 2.0 * time_value / slope)).abs() < 0.01, "{boundary}");
}

#[test]
fn put_with_a_yield_keeps_its_tolerance_at_a_high_rate_between_the_nodes() {
    let stock = paper().maturity(0.852).volatility(0.243).correlation(0.594).dividend_yield(0.0548);
    let set = stock.mean_reversion(0.0212).long_run_rate(-0.0068).rate_volatility(0.0067);
    let by_pde = set.clone().engine(Engine::Pde).accuracy(Accuracy::High).build().unwrap();
    let point = stopline::Point { time: 0.0, rate: 0.2196, spot: 87.21 };
    let expected = Pricer::solve(&by_pde).unwrap().quote(point).unwrap().price;
    let price = solve(set).quote(point).unwrap().price;
    assert!((price - expected).abs() < 1e-4, "{price}, not {expected}");
}

#[test]
fn vector_paths_give_the_scalar_paths_answers() {
    for dividend_yield in [0.0, 0.03] {
        let parameters = paper().dividend_yield(dividend_yield).build().unwrap();
        let quote = |set| Pricer::solve_on(&parameters, set).unwrap().quote(PAPER_POINT).unwrap();
        let scalar = quote(InstructionSet::Scalar);
        for set in InstructionSet::available() {
            let vector = quote(set);
            assert!((vector.price - scalar.price).abs() < 1e-8, "{set:?}");
            assert!((vector.delta - scalar.delta).abs() < 1e-9, "{set:?}");
            assert!((vector.rate_delta - scalar.rate_delta).abs() < 1e-7, "{set:?}");
        }
    }
}

/// A rate that rises this fast sweeps the boundary up, and value matching then holds almost as well on
/// one that is far too low. The boundary is within a hair of `r/q`, where exercise stops earning.
#[test]
fn boundary_under_a_fast_rising_rate_is_not_left_too_low() {
    let set = paper().maturity(1.6).volatility(0.25).correlation(0.17).dividend_yield(0.124);
    let set = set.mean_reversion(2.3).long_run_rate(0.225).rate_volatility(0.002);
    let (pricer, by_point) = (solve(set.clone()), set.engine(Engine::Point).build().unwrap());
    for rate in [0.022, 0.026, 0.034] {
        let break_even = 100.0 * rate / 0.124;
        let point = Point { time: 0.0, rate, spot: 0.98 * break_even };
        let quote = pricer.quote(point).unwrap();
        let expected = PointPricer::solve(&by_point, point).unwrap().quote().price;
        assert!((quote.price - expected).abs() < 1e-4, "{rate}: {}, not {expected}", quote.price);
        let is_named = warns_of(&quote, "boundary");
        assert!(is_named || (quote.boundary.unwrap() - break_even).abs() < 0.3, "{quote:?}");
    }
}

/// Each has a corner that a plain fit does not follow: beside the floor of a small yield, under a
/// fast-rising rate, and at a long-run rate below the yield.
#[test]
fn puts_with_a_sharp_corner_stay_with_the_integral_engine_and_agree_with_the_point_engine() {
    for [maturity, volatility, correlation, speed, level, noise, dividend_yield] in [
        [3.12, 0.775, -0.416, 0.228, 0.235, 0.0161, 0.00478],
        [1.15, 0.0782, 0.826, 2.98, 0.225, 0.00743, 0.0798],
        [9.19, 0.925, -0.398, 2.69, 0.00826, 0.0106, 0.0147],
    ] {
        let set = paper().maturity(maturity).volatility(volatility).correlation(correlation);
        let set = set.mean_reversion(speed).long_run_rate(level).rate_volatility(noise);
        let set = set.dividend_yield(dividend_yield);
        let pricer = Pricer::solve(&set.build().unwrap()).unwrap();
        assert_eq!(pricer.engine(), Engine::Integral, "{maturity}");

        let point = Point { time: 0.0, rate: 0.04, spot: 95.0 };
        let finest = set.engine(Engine::Point).accuracy(Accuracy::High).build().unwrap();
        let expected = PointPricer::solve(&finest, point).unwrap().quote();
        let error = (pricer.quote(point).unwrap().price - expected.price).abs();
        assert!(error < 1e-4 + expected.error_estimate, "{maturity}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn refinement_meets_the_tolerance_across_the_core_domain(case in without_dividends()) {
        for accuracy in [Accuracy::Fast, Accuracy::Standard] {
            let pricer = solve(case.parameters.clone().accuracy(accuracy));
            prop_assert!(pricer.warnings().is_empty());
            prop_assert!(pricer.error_estimate() <= tolerance(Engine::Integral, accuracy));
        }
    }

    #[test]
    fn error_is_under_three_times_its_estimate(case in with_or_without_a_yield(), far in -0.5..1.0) {
        let finest = solve(case.parameters.clone().accuracy(Accuracy::High));
        for accuracy in [Accuracy::Fast, Accuracy::Standard] {
            let pricer = solve(case.parameters.clone().accuracy(accuracy));
            for rate in [case.point.rate, far] {
                let boundary = pricer.boundary(case.point.time, rate).unwrap().unwrap();
                // The error is largest next to the boundary.
                for spot in [case.point.spot, 1.01 * boundary] {
                    let point = stopline::Point { rate, spot, ..case.point };
                    let (quote, better) = (pricer.quote(point).unwrap(), finest.quote(point).unwrap());
                    let error = (quote.price - better.price).abs();
                    prop_assert!(error < 3.0 * quote.error_estimate, "{point:?}: {error}");
                }
            }
        }
    }
}
