//! Implied volatility on the point engine, and steered by it.

use stopline::{Engine, OptionType, Pricer, WarningCode, implied_volatility};

use super::{assert_near, fund, quarterly, quote, random_option, today};
use crate::fixtures::paper;

#[test]
fn prices_round_trip_without_a_surface() {
    let mut inverted = 0;
    for seed in 0..150 {
        let (set, volatility, point) = random_option(seed);
        let (set, got) = (set.clone().engine(Engine::Point), quote(&set, point));
        if got.gamma * point.spot > 0.05 && !got.exercise {
            let found = implied_volatility(&set, point, got.price).unwrap();
            assert_near(found.volatility, volatility, 1e-5, seed);
            assert_eq!(found.solves, 0);
            inverted += 1;
        }
    }
    assert!(inverted > 120, "{inverted}");
}

#[test]
fn prices_of_cents_and_far_less_give_the_integral_engines_volatility() {
    let put = paper().maturity(0.1).volatility(0.25);
    let surface = Pricer::solve(&put.build().unwrap()).unwrap();
    for (spot, about) in [(119.0, 3e-2), (138.0, 4e-5)] {
        let price = surface.quote(today(0.05, spot)).unwrap().price;
        assert!((0.5..2.0).contains(&(price / about)), "{price}");
        let found =
            implied_volatility(&put.clone().engine(Engine::Point), today(0.05, spot), price)
                .unwrap();
        assert_near(found.volatility, 0.25, 1e-3_f64.min(3.0 * found.error_estimate), spot);
    }
}

#[test]
fn larger_of_two_roots_comes_with_a_warning() {
    let set = paper().maturity(10.0).mean_reversion(0.0).rate_volatility(0.03).correlation(-0.9);
    let (set, point) = (set.option_type(OptionType::Call).dividend_yield(-0.01), today(0.3, 4.0));
    let found =
        implied_volatility(&set, point, quote(&set.clone().volatility(0.08), point).price).unwrap();
    // The forward's variance is a parabola in the volatility, whose turn is at −ρβT/2 = 0.135.
    assert_near(found.volatility, 0.19, 2e-3, "the larger root");
    assert!(found.warnings.iter().any(|warning| warning.code == WarningCode::MultipleVolatilities));
}

#[test]
fn price_that_no_volatility_nearby_would_change_gives_none() {
    // It is sure to be exercised before tomorrow's dividend, though a European call has plenty of vega.
    let call =
        fund().option_type(OptionType::Call).dividends(quarterly(0.004, 3.6)).engine(Engine::Point);
    let point = today(0.055, 210.0);
    let price = quote(&call.clone().volatility(0.4), point).price;
    assert_near(price, 210.0 - 100.0 * (-0.055_f64 * 0.004).exp(), 1e-6, "price");
    let refusal = implied_volatility(&call, point, price + 1e-9);
    assert!(refusal.is_err(), "{refusal:?}");
}

#[test]
fn search_on_pde_surfaces_takes_one_or_two() {
    for (option_type, spot) in [(OptionType::Put, 97.0), (OptionType::Call, 104.0)] {
        let (set, point) = (fund().maturity(0.3).option_type(option_type), today(0.055, spot));
        let surface = Pricer::solve(&set.clone().volatility(0.22).build().unwrap()).unwrap();
        let found = implied_volatility(&set, point, surface.quote(point).unwrap().price).unwrap();
        assert_near(found.volatility, 0.22, 1e-5, option_type);
        assert!((1..=2).contains(&found.solves), "{found:?}");
    }
}
