//! The far corners of the accepted ranges.

use stopline::{Accuracy, Dividend, Engine, Error, OptionType, Pricer, WarningCode};

use super::{TOLERANCE, assert_near, cir, constant_rate, put, quote, solve, tabulated};
use crate::fixtures::paper;

#[test]
fn set_past_the_work_limit_is_refused() {
    let dividends = (0..120).map(|k| Dividend { time: 0.4 * f64::from(k) + 0.1, amount: 2.0 });
    let set = paper().maturity(50.0).volatility(0.001).dividends(dividends.collect());
    let outcome = Pricer::solve(&set.accuracy(Accuracy::Fast).build().unwrap());
    assert!(matches!(outcome, Err(Error::WorkLimit(_))), "{:?}", outcome.err());
}

/// With next to no volatility the value has a kink at the forward price, which exercise removes
/// only where the rate is positive.
#[test]
fn missed_tolerance_is_a_warning_only_at_the_rates_that_it_concerns() {
    let pricer = solve(constant_rate(put().volatility(0.001)));
    assert_eq!(pricer.warnings()[0].code, WarningCode::ToleranceNotMet);
    assert_eq!(pricer.warnings()[0].fields, ["price"]);
    // The same words go with every point, so they hold no estimate to differ from a quote's.
    let message = &pricer.warnings()[0].message;
    assert!(message.contains("error in price may be above the 1e-5 of the strike"), "{message}");
    assert!(pricer.error_estimate() > TOLERANCE);
    assert_eq!(pricer.warnings_at(-0.045).unwrap(), pricer.warnings());
    assert_eq!(pricer.warnings_at(0.1).unwrap(), []);
}

#[test]
fn exploding_discount_is_refused() {
    let set = paper().maturity(50.0).mean_reversion(0.0).rate_volatility(0.5).engine(Engine::Pde);
    let outcome = Pricer::solve(&set.accuracy(Accuracy::Fast).build().unwrap());
    assert!(matches!(outcome, Err(Error::Overflow(_))), "{:?}", outcome.err());
}

#[test]
fn extreme_sets_give_prices_within_the_bounds_of_arbitrage() {
    let sets = [
        cir(5.0).mean_reversion(50.0).correlation(0.999),
        cir(0.08).maturity(1e-12),
        cir(0.08).maturity(50.0).volatility(5.0),
        cir(0.08).volatility(0.001).dividend_yield(1.0),
        cir(0.08).dividends(vec![Dividend { time: 0.0, amount: 1e9 }]),
        tabulated(put(), &[[0.0, 1000.0, 0.0], [10.0, -1000.0, 20.0]]),
    ];
    for set in sets {
        for option_type in [OptionType::Put, OptionType::Call] {
            let pricer = solve(set.clone().option_type(option_type).accuracy(Accuracy::Fast));
            for spot in [0.0, 1e-30, 60.0, 100.0, 170.0, 1e30] {
                let here = quote(&pricer, 0.0, 0.05, spot);
                let most = if option_type == OptionType::Put { 100.0 } else { spot };
                assert!(here.price <= most + 3.0 * here.error_estimate, "{set:?}: {here:?}");
            }
        }
    }
}

#[test]
fn rate_outside_the_band_is_answered_from_a_wider_surface() {
    // Next to perpetual: `(K − b) (x/b)^(−2r/σ²)`, with `b = 2rK / (2r + σ²)`.
    let pricer = solve(constant_rate(put().maturity(3.0)));
    let power: f64 = 2.0 * 0.9 / 0.0625;
    let boundary = 100.0 * power / (power + 1.0);
    let expected = (100.0 - boundary) * (boundary / 100.0).powf(power);
    assert!(!pricer.rate_band().contains(&0.9));
    assert_near(quote(&pricer, 0.0, 0.9, 100.0).price, expected, TOLERANCE, "perpetual");
}

#[test]
fn integral_engine_says_why_it_cannot_price_cir() {
    let outcome = Pricer::solve(&cir(0.08).engine(Engine::Integral).build().unwrap());
    let Err(Error::Invalid(errors)) = outcome else { panic!("it was not refused") };
    assert_eq!(errors[0].field, "engine");
    assert_eq!(Pricer::solve(&cir(0.08).build().unwrap()).unwrap().engine(), Engine::Pde);
}
