//! Theorems that tie the styles of exercise to each other, on seeded random markets.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stopline::{
    ExerciseStyle, Parameters, ParametersBuilder, Point, PointPricer, Pricer, VolatilityPillar,
};

const TOLERANCE: f64 = 1e-5;

/// A put of strike 1 whose long rate is 1.5% or more; the volatility that it lacks, its maturity, and a point.
fn random_put(seed: u64) -> (ParametersBuilder, f64, f64, Point) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = |low: f64, high: f64| rng.random_range(low..high);
    let put = Parameters::builder()
        .strike(1.0)
        .correlation(draw(-0.7, 0.7))
        .dividend_yield(draw(-0.05, 0.05).max(0.0));
    let put = put
        .mean_reversion(draw(0.2, 1.5))
        .long_run_rate(draw(0.02, 0.08))
        .rate_volatility(draw(0.0, 0.02));
    let (maturity, point) =
        (draw(0.2, 5.0), Point { time: 0.0, rate: draw(-0.01, 0.1), spot: draw(0.6, 1.4) });
    (put.maturity(maturity), draw(0.15, 0.6), maturity, point)
}

fn price(put: ParametersBuilder, point: Point) -> f64 {
    PointPricer::solve(&put.build().unwrap(), point).unwrap().quote().price
}

#[test]
fn more_rights_are_worth_more() {
    for seed in 0..12 {
        let (put, volatility, maturity, point) = random_put(seed);
        let put = put.volatility(volatility);
        let dates = |shares: &[f64]| Vec::from_iter(shares.iter().map(|share| share * maturity));
        let bermudan = put.clone().exercise_style(ExerciseStyle::Bermudan);
        let rising = [
            put.clone().exercise_style(ExerciseStyle::European),
            bermudan.clone().exercise_dates(dates(&[0.5])),
            bermudan.exercise_dates(dates(&[0.25, 0.5, 0.75])),
            put.clone().exercise_from(0.25 * maturity),
            put.clone(),
            put.perpetual(),
        ];
        let prices = rising.map(|put| price(put, point));
        assert!(prices.is_sorted_by(|less, more| *less <= more + 2.0 * TOLERANCE), "{prices:?}");
    }
}

#[test]
fn flat_volatility_curve_is_one_volatility() {
    for seed in 0..12 {
        let (put, volatility, _, point) = random_put(seed);
        let flat = [0.1, 1.0, 3.0].map(|time| VolatilityPillar { time, volatility }).to_vec();
        let (curved, plain) = (put.clone().volatility_curve(flat), put.volatility(volatility));
        assert!((price(curved, point) - price(plain, point)).abs() < 2.0 * TOLERANCE);
    }
}

/// A rate that starts at its level and has no noise stays there, but is solved as any other.
#[test]
fn perpetual_put_under_a_settled_rate_is_mertons() {
    let put = Parameters::builder().strike(1.0).perpetual().volatility(0.2).rate_volatility(0.0);
    let pricer =
        Pricer::solve(&put.mean_reversion(0.5).long_run_rate(0.05).build().unwrap()).unwrap();
    // The exponent is 2r/σ².
    let (exponent, boundary) = (2.5, 2.5 / 3.5);
    for spot in [0.72, 0.8, 1.0, 1.5, 10.0] {
        let quote = pricer.quote(Point { time: 0.0, rate: 0.05, spot }).unwrap();
        let price = (1.0 - boundary) * f64::powf(spot / boundary, -exponent);
        assert!((quote.price - price).abs() < TOLERANCE, "{quote:?} for {price}");
        assert!((quote.delta + exponent * price / spot).abs() < 1e-3, "{quote:?}");
        assert!((quote.boundary.unwrap() - boundary).abs() < 2e-3, "{quote:?}");
    }
}
