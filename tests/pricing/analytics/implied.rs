use stopline::{
    Accuracy, Engine, Error, OptionType, ParametersBuilder, Point, WarningCode, implied_volatility,
};

use super::{driftless, european_put, every_kind_but, solve};
use crate::fixtures::{PAPER_POINT, builder, paper, references};

fn price_at(parameters: &ParametersBuilder, volatility: f64, point: Point) -> f64 {
    solve(&parameters.clone().volatility(volatility)).quote(point).unwrap().price
}

#[track_caller]
fn assert_refused(parameters: &ParametersBuilder, point: Point, price: f64, reason: &str) {
    match implied_volatility(parameters, point, price) {
        Err(Error::Invalid(errors))
            if errors[0].field == "price" && errors[0].message.contains(reason) => {}
        other => panic!("{price} gave {other:?}, not a refusal as {reason}"),
    }
}

#[test]
fn reference_prices_give_back_their_volatility() {
    let paper = references().into_iter().find(|set| set.name == "paper").unwrap();
    let has_vega =
        |point: &&crate::fixtures::ReferencePoint| point.gamma.is_some_and(|gamma| gamma > 5e-3);
    let points: Vec<_> = paper.points.iter().filter(has_vega).collect();
    assert!(points.len() >= 30);
    for at in points {
        let point = Point { time: at.t, rate: at.r, spot: at.x };
        let found = implied_volatility(&builder(&paper.parameters), point, at.price).unwrap();
        assert!((found.volatility - 0.4).abs() < 1e-5, "{at:?}: {found:?}");
    }
}

#[test]
fn mertons_price_gives_back_its_volatility() {
    let (inputs, point) = ([0.27, 0.008, -0.5], Point { time: 0.0, rate: -0.05, spot: 95.0 });
    let price = european_put(1.0, point.rate, point.spot, inputs);
    let found = implied_volatility(&driftless(1.0, inputs), point, price).unwrap();
    assert!((found.volatility - 0.27).abs() < 1e-5, "{found:?}");
}

#[test]
fn every_kind_of_option_round_trips_in_at_most_five_solves() {
    for (kind, parameters) in every_kind_but("a put with cash dividends") {
        let price = price_at(&parameters, 0.33, PAPER_POINT);
        let found = implied_volatility(&parameters, PAPER_POINT, price).unwrap();
        assert!((found.volatility - 0.33).abs() < 1e-5, "{kind}: {found:?}");
        assert!(found.solves <= 5, "{kind}: {found:?}");
    }
}

#[test]
fn chain_round_trips_wherever_there_is_time_value_in_five_solves_on_average() {
    let mut solves = Vec::new();
    for (maturity, volatility) in [(0.02, 0.6), (0.5, 0.08), (1.0, 0.25), (2.0, 1.5), (8.0, 0.35)] {
        let parameters = paper().maturity(maturity).volatility(volatility);
        let pricer = solve(&parameters);
        for (rate, spot) in
            [0.002, 0.09].into_iter().flat_map(|r| [60.0, 85.0, 97.0, 110.0, 150.0].map(|x| (r, x)))
        {
            let point = Point { time: 0.0, rate, spot };
            let quote = pricer.quote(point).unwrap();
            if quote.price > (100.0 - spot).max(0.0) + 0.01 && quote.gamma > 1e-4 {
                let found = implied_volatility(&parameters, point, quote.price).unwrap();
                assert!(
                    (found.volatility - volatility).abs() < 1e-5,
                    "{maturity} {point:?}: {found:?}"
                );
                solves.push(found.solves);
            }
        }
    }
    assert!(solves.len() > 25 && solves.iter().sum::<usize>() <= 5 * solves.len(), "{solves:?}");
}

#[test]
fn price_just_above_the_payoff_round_trips() {
    let boundary = solve(&paper()).boundary(0.0, PAPER_POINT.rate).unwrap().unwrap();
    let point = Point { spot: boundary + 0.5, ..PAPER_POINT };
    let found = implied_volatility(&paper(), point, price_at(&paper(), 0.4, point)).unwrap();
    assert!((found.volatility - 0.4).abs() < 1e-5, "{found:?}");
}

#[test]
fn price_without_a_volatility_is_refused_with_the_reason() {
    assert_refused(&paper(), PAPER_POINT, 17.0, "below the payoff of 17.89");
    assert_refused(&paper(), PAPER_POINT, 17.89, "at the payoff");
    assert_refused(&paper(), Point { spot: 120.0, ..PAPER_POINT }, 0.0, "at the payoff");
    assert_refused(&paper(), PAPER_POINT, 100.0, "above the upper bound");
    assert_refused(&paper(), Point { spot: 0.0, ..PAPER_POINT }, 101.0, "above the upper bound");
    assert_refused(&paper(), Point { time: 1.0, ..PAPER_POINT }, 18.0, "at expiry");
    assert_refused(&paper(), PAPER_POINT, f64::NAN, "must be from 0");
}

#[test]
fn call_priced_at_its_payoff_is_below_the_minimum_when_waiting_earns_interest() {
    // 120 less the strike at the paper's bond price, 0.95305.
    let call = paper().option_type(OptionType::Call);
    assert_refused(&call, Point { spot: 120.0, ..PAPER_POINT }, 20.0, "worth at least 24.69");
}

#[test]
fn price_lost_in_the_pricing_error_gives_no_number() {
    assert_refused(&paper(), Point { spot: 200.0, ..PAPER_POINT }, 1e-11, "does not determine");
}

#[test]
fn price_that_first_falls_with_volatility_gives_the_larger_root_and_a_warning() {
    let parameters = driftless(10.0, [0.2, 0.03, -0.9]).engine(Engine::Integral);
    let point = Point { time: 0.0, rate: 0.02, spot: 130.0 };
    let price = price_at(&parameters, 0.09, point);
    let found = implied_volatility(&parameters, point, price).unwrap();
    assert!(found.volatility > 0.11, "{found:?}");
    assert!((price_at(&parameters, found.volatility, point) - price).abs() < 1e-3);
    assert!(found.warnings.iter().any(|warning| warning.code == WarningCode::MultipleVolatilities));

    let parameters = parameters.accuracy(Accuracy::Fast);
    assert_refused(
        &parameters,
        point,
        price_at(&parameters, 0.11, point) - 0.1,
        "below the minimum",
    );

    let single = implied_volatility(&parameters, point, price_at(&parameters, 0.4, point)).unwrap();
    assert!(
        single.warnings.iter().all(|warning| warning.code != WarningCode::MultipleVolatilities)
    );
}
