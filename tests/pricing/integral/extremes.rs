//! Degenerate and extreme inputs, and the choice between the engines.

use proptest::prelude::*;
use stopline::{
    Dividend, Engine, Error, Model, OptionType, Parameters, Point, Pricer, WarningCode,
};

use super::{seeded, solve};
use crate::fixtures::{PAPER_POINT, paper};

#[test]
fn contract_that_the_engine_cannot_price_is_refused_with_the_reason() {
    for (parameters, reason) in [
        (paper().option_type(OptionType::Call), "puts only"),
        (paper().model(Model::Cir), "vasicek"),
        (paper().dividends(vec![Dividend { time: 0.5, amount: 1.0 }]), "cash dividends"),
    ] {
        let parameters = parameters.engine(Engine::Integral).build().unwrap();
        let Err(Error::Invalid(errors)) = Pricer::solve(&parameters) else { panic!("{reason}") };
        assert_eq!(errors[0].field, "engine");
        assert!(errors[0].message.contains(reason), "{}", errors[0].message);
    }
}

#[test]
fn at_expiry_the_put_is_its_payoff() {
    let pricer = solve(paper());
    for (spot, price, delta) in
        [(0.0, 100.0, -1.0), (90.0, 10.0, -1.0), (100.0, 0.0, -0.5), (110.0, 0.0, 0.0)]
    {
        let quote = pricer.quote(Point { time: 1.0, rate: 0.05, spot }).unwrap();
        assert_eq!((quote.price, quote.delta, quote.exercise), (price, delta, price > 0.0));
        assert_eq!(quote.boundary, Some(100.0));
        assert_eq!([quote.gamma, quote.theta, quote.rate_delta, quote.bond_hedge_ratio], [0.0; 4]);
    }
}

/// At the money, a put with little time left is worth `K σ √(τ/2π)`, less at most `K r τ`.
#[test]
fn last_moments_have_the_at_the_money_limit() {
    for time_left in [1.0 / 8760.0, 1e-8, 1e-14] {
        for maturity in [time_left, 1.0] {
            let time = maturity - time_left;
            let time_left = maturity - time;
            let quote =
                solve(paper().maturity(maturity)).quote(Point { time, rate: 0.05, spot: 100.0 });
            let limit = 40.0 * f64::sqrt(time_left / std::f64::consts::TAU);
            let shortfall = limit - quote.unwrap().price;
            assert!(
                (-1e-10..5.0 * time_left + 1e-10).contains(&shortfall),
                "{time_left}: {shortfall}"
            );
        }
    }
}

#[test]
fn worthless_stock_is_put_at_once_above_the_floor_and_held_below_it() {
    let pricer = solve(paper());
    let quote = |rate| pricer.quote(Point { time: 0.0, rate, spot: 0.0 }).unwrap();
    assert_eq!((quote(0.01).exercise, quote(0.01).price), (true, 100.0));
    assert!(!quote(0.001).exercise && quote(0.001).price > 100.0);
    // Far below the floor the holder waits to expiry, and owns a bond.
    assert!((quote(-0.2).price - 100.0 * quote(-0.2).bond_price).abs() < 1e-4);
    assert!((quote(-0.2).delta + 1.0).abs() < 1e-4);
}

/// With a constant rate, fifty years are as good as for ever, which McKean solved in 1965.
#[test]
fn long_put_at_a_constant_rate_is_the_perpetual_put() {
    for dividend_yield in [0.0, 0.05] {
        let constant = paper().mean_reversion(0.0).rate_volatility(0.0);
        let pricer = solve(constant.maturity(50.0).dividend_yield(dividend_yield));
        let (rate, variance, spot) = (0.25, 0.16, 90.0);
        let skew = (rate - dividend_yield) / variance - 0.5;
        let power = -skew - f64::sqrt(skew * skew + 2.0 * rate / variance);
        let boundary = 100.0 * power / (power - 1.0);
        let price = (100.0 - boundary) * f64::powf(spot / boundary, power);
        let quote = pricer.quote(Point { time: 0.0, rate, spot }).unwrap();
        assert!((quote.price - price).abs() < 1e-4, "{quote:?}, not {price}");
        assert!((quote.boundary.unwrap() - boundary).abs() < 0.02, "{quote:?}, not {boundary}");
    }
}

#[test]
fn missed_tolerance_is_a_warning_from_this_engine_and_a_fallback_from_auto() {
    let hard =
        paper().volatility(0.01).dividend_yield(0.1).correlation(0.999).rate_volatility(0.05);
    let insisted = solve(hard.clone());
    assert_eq!(insisted.warnings()[0].code, WarningCode::ToleranceNotMet);
    assert_eq!(insisted.warnings()[0].fields, ["price"]);
    assert!(insisted.quote(PAPER_POINT).unwrap().error_estimate > 1e-4);
    assert_eq!(Pricer::solve(&hard.build().unwrap()).unwrap().engine(), Engine::Pde);
}

#[test]
fn set_whose_bond_overflows_is_refused() {
    let wild = paper().maturity(50.0).mean_reversion(0.0).rate_volatility(0.5);
    for engine in [Engine::Auto, Engine::Integral] {
        let outcome = Pricer::solve(&wild.clone().engine(engine).build().unwrap());
        assert!(matches!(outcome, Err(Error::Overflow(_))), "{outcome:?}");
    }
}

#[test]
fn estimate_grows_with_a_price_that_is_far_above_the_strike() {
    let pricer = solve(paper().maturity(50.0).mean_reversion(0.0).rate_volatility(0.1));
    let quote = pricer.quote(PAPER_POINT).unwrap();
    // The bond is worth `exp(β² T³/6 − r T)`, so rounding alone is far above the tolerance.
    assert!(quote.price > 1e80 && quote.error_estimate > f64::EPSILON * quote.price, "{quote:?}");
    assert_eq!(pricer.warnings()[0].code, WarningCode::ToleranceNotMet);
}

#[test]
fn estimate_and_warnings_of_a_pricer_cover_every_core_rate() {
    // The bond is worth 1.1 at a rate of 0, and 5 at −0.05.
    let pricer = solve(paper().maturity(30.0).mean_reversion(0.0).rate_volatility(0.005));
    for rate in [-0.05, 0.0, 0.25] {
        let quote = pricer.quote(Point { rate, ..PAPER_POINT }).unwrap();
        assert!(quote.error_estimate <= pricer.error_estimate(), "{quote:?}");
        let warnings = pricer.warnings_at(rate).unwrap();
        assert!(warnings.iter().all(|warning| pricer.warnings().contains(warning)));
    }
}

fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_accepted_input_gives_a_bounded_price_that_is_accurate_or_flagged_or_else_a_refusal(
        (maturity, volatility, correlation) in (log_uniform(1e-9, 50.0), log_uniform(0.001, 5.0), -0.999..0.999),
        (mean_reversion, long_run_rate, rate_volatility) in (log_uniform(1e-3, 50.0), -0.5..1.0, log_uniform(1e-6, 0.5)),
        (rate, spot) in (-0.5..1.0, log_uniform(1e-3, 1e3)),
    ) {
        let parameters = Parameters::builder()
            .strike(1.0)
            .maturity(maturity)
            .volatility(volatility)
            .correlation(correlation)
            .mean_reversion(mean_reversion)
            .long_run_rate(long_run_rate)
            .rate_volatility(rate_volatility)
            .engine(Engine::Integral);
        match Pricer::solve(&parameters.build().unwrap()) {
            Ok(pricer) => {
                let quote = pricer.quote(Point { time: 0.0, rate, spot }).unwrap();
                prop_assert!(quote.price >= quote.european_price.max(1.0 - spot));
                // That much a quote is floored at. These bounds of arbitrage it must meet by itself.
                let (bond, rounding) = (quote.bond_price, 1e-12 * quote.bond_price.max(spot));
                prop_assert!((bond - spot - rounding..=bond + rounding).contains(&quote.european_price), "{quote:?}");
                prop_assert!(quote.error_estimate <= 1e-6 || !pricer.warnings_at(rate).unwrap().is_empty());
            }
            Err(error) => prop_assert!(matches!(error, Error::Invalid(_) | Error::Overflow(_))),
        }
    }
}
