//! The point engine.

mod agreement;
mod contracts;
mod implied;
mod listed;
mod properties;
mod references;
mod routing;
mod warnings;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stopline::{
    CurvePillar, Dividend, Engine, Model, OptionType, Parameters, ParametersBuilder, Point,
    PointPricer, Quote,
};

use crate::fixtures::assert_near;

/// The promised price error at `standard`, for a strike of 100.
const TOLERANCE: f64 = 1e-3;

fn solve(parameters: &ParametersBuilder, point: Point) -> PointPricer {
    let parameters = parameters.clone().engine(Engine::Point).build().unwrap();
    PointPricer::solve(&parameters, point).unwrap_or_else(|error| panic!("{error}: {parameters:?}"))
}

fn quote(parameters: &ParametersBuilder, point: Point) -> Quote {
    solve(parameters, point).quote()
}

fn today(rate: f64, spot: f64) -> Point {
    Point { time: 0.0, rate, spot }
}

fn quarterly(first: f64, amount: f64) -> Vec<Dividend> {
    (0..12).map(|quarter| Dividend { time: first + 0.25 * f64::from(quarter), amount }).collect()
}

/// A put at a strike of 100 on a fund with quarterly dividends, without a volatility.
fn fund() -> ParametersBuilder {
    let curve = [(0.25, 0.055), (1.0, 0.053), (3.0, 0.046)];
    Parameters::builder()
        .strike(100.0)
        .maturity(0.8)
        .model(Model::HullWhite)
        .curve(curve.map(|(time, zero_rate)| CurvePillar { time, zero_rate }).to_vec())
        .mean_reversion(0.07)
        .rate_volatility(0.015)
        .correlation(0.1)
        .dividends(quarterly(0.1, 0.4))
}

/// An option such as is listed, at a strike of 100, with its volatility and its point. Half have
/// cash dividends, and a third a yield.
fn random_option(seed: u64) -> (ParametersBuilder, f64, Point) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut between = |low: f64, high: f64| rng.random_range(low..high);
    let (maturity, volatility) = (between(-5.0, 1.0).exp(), between(-2.3, -0.2).exp());
    let spot = 100.0 * (between(-1.5, 1.5) * volatility * maturity.sqrt()).exp();
    let mut set = Parameters::builder()
        .option_type(if seed.is_multiple_of(2) { OptionType::Put } else { OptionType::Call })
        .strike(100.0)
        .maturity(maturity)
        .volatility(volatility)
        .correlation(between(-0.6, 0.6))
        .mean_reversion(between(0.01, 0.6))
        .long_run_rate(between(0.0, 0.06))
        .rate_volatility(between(0.003, 0.02));
    if seed % 4 < 2 {
        set = set
            .dividends(quarterly(between(0.0, maturity.min(0.25)), spot * between(0.001, 0.012)));
    }
    if seed.is_multiple_of(3) {
        set = set.dividend_yield(between(0.0, 0.06));
    }
    (set, volatility, today(between(0.0, 0.06), spot))
}
