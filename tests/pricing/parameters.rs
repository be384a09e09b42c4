//! The builder's checks.

use stopline::{Accuracy, Dividend, Error, Model, Parameters, ParametersBuilder, Point, Pricer};

use crate::fixtures::{PAPER_POINT, paper};

fn faults<T: std::fmt::Debug>(outcome: Result<T, Error>) -> Vec<String> {
    let Err(Error::Invalid(errors)) = outcome else { panic!("{outcome:?}") };
    errors.iter().map(ToString::to_string).collect()
}

fn bad_fields(parameters: ParametersBuilder) -> Vec<String> {
    let faults = faults(parameters.build());
    let mut fields: Vec<_> =
        faults.iter().map(|fault| fault.split(':').next().unwrap().to_owned()).collect();
    fields.sort();
    fields
}

#[test]
fn every_missing_field_is_named() {
    let required =
        "correlation long_run_rate maturity mean_reversion rate_volatility strike volatility";
    assert_eq!(bad_fields(Parameters::builder()).join(" "), required);
}

#[test]
fn every_bad_number_is_named() {
    let parameters =
        paper().strike(0.0).volatility(f64::NAN).maturity(f64::INFINITY).correlation(1.0);
    assert_eq!(bad_fields(parameters), ["correlation", "maturity", "strike", "volatility"]);
}

#[test]
fn field_that_the_model_does_not_use_is_refused() {
    assert_eq!(bad_fields(paper().model(Model::HullWhite)), ["curve", "long_run_rate"]);
}

#[test]
fn rate_given_in_percent_hears_that_rates_are_decimals() {
    let pricer = Pricer::solve(&paper().build().unwrap()).unwrap();
    let faults = faults(pricer.quote(Point { time: 2.0, rate: 4.78, ..PAPER_POINT }));
    assert!(
        faults[0].starts_with("t: got 2,") && faults[0].ends_with("the maturity"),
        "{faults:?}"
    );
    assert!(faults[1].starts_with("r: ") && faults[1].ends_with("4.78% is 0.0478"), "{faults:?}");
}

#[test]
fn prices_scale_with_the_strike() {
    let price = |scale: f64| {
        let pricer = Pricer::solve(&paper().strike(100.0 * scale).build().unwrap()).unwrap();
        pricer.quote(Point { spot: 82.11 * scale, ..PAPER_POINT }).unwrap().price / scale
    };
    for scale in [1e-90, 1e-4, 1e90] {
        assert!((price(scale) - 22.66869).abs() < 1e-4, "{scale}");
    }
}

#[test]
fn rate_without_noise_or_drift_stays_where_it_is_put() {
    let put =
        Parameters::builder().strike(100.0).maturity(1.0).volatility(0.2).rate_volatility(0.0);
    let pricer = Pricer::solve(&put.accuracy(Accuracy::Fast).build().unwrap()).unwrap();
    // Black and Scholes's puts at the money.
    for (rate, european) in [(0.05, 5.573526), (0.1, 3.753418)] {
        let quote = pricer.quote(Point { time: 0.0, rate, spot: 100.0 }).unwrap();
        assert!((quote.european_price - european).abs() < 1e-6, "{quote:?}");
        assert!((quote.bond_price - (-rate).exp()).abs() < 1e-12);
    }
}

#[test]
fn dividend_at_a_negative_time_is_left_out() {
    let past = vec![Dividend { time: -0.25, amount: 1.0 }; 200];
    assert_eq!(paper().dividends(past).build().unwrap(), paper().build().unwrap());
}
