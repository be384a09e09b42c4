//! The integral engine: Vasicek puts, with and without a dividend yield.

mod extremes;
mod greeks;
mod references;
mod study;
mod theorems;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stopline::{Engine, Parameters, ParametersBuilder, Point, Pricer};

/// A put with a strike of 1, and a point at which to read it.
#[derive(Debug, Clone)]
struct Case {
    parameters: ParametersBuilder,
    maturity: f64,
    volatility: f64,
    dividend_yield: f64,
    point: Point,
}

impl Case {
    fn solve(&self) -> Pricer {
        solve(self.parameters.clone())
    }

    fn time_left(&self) -> f64 {
        self.maturity - self.point.time
    }
}

fn solve(parameters: ParametersBuilder) -> Pricer {
    Pricer::solve(&parameters.engine(Engine::Integral).build().unwrap()).unwrap()
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2104_08502);
    // Shrinking would take hundreds of solves, and a smaller market is no simpler.
    ProptestConfig {
        cases,
        rng_seed,
        max_shrink_iters: 0,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Mostly from `range`, and sometimes the value at which formulas degenerate.
fn or_zero(range: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 5 => range]
}

/// Anywhere in the core domain. Maturities are log-uniform from a day to ten years.
fn cases(yields: impl Strategy<Value = f64>) -> impl Strategy<Value = Case> {
    let stock = ((-5.9..2.3).prop_map(f64::exp), 0.05..1.0, -0.95..0.95, yields);
    let rates = (or_zero(0.0..3.0), -0.05..0.25, or_zero(0.0..0.03));
    let place = (or_zero(0.0..0.98), prop_oneof![-0.01..0.03, -0.05..0.25], -2.5..1.5);
    (stock, rates, place).prop_map(|(stock, rates, (elapsed, rate, deviations))| {
        let (maturity, volatility, correlation, dividend_yield): (f64, f64, f64, f64) = stock;
        let parameters = Parameters::builder()
            .strike(1.0)
            .maturity(maturity)
            .volatility(volatility)
            .correlation(correlation)
            .dividend_yield(dividend_yield)
            .mean_reversion(rates.0)
            .long_run_rate(rates.1)
            .rate_volatility(rates.2);
        let time = elapsed * maturity;
        let spot = f64::exp(deviations * volatility * (maturity - time).min(1.0).sqrt());
        let point = Point { time, rate, spot };
        Case { parameters, maturity, volatility, dividend_yield, point }
    })
}

fn without_dividends() -> impl Strategy<Value = Case> {
    cases(Just(0.0))
}

fn with_or_without_a_yield() -> impl Strategy<Value = Case> {
    cases(prop_oneof![2 => Just(0.0), 1 => 0.0..0.15])
}
