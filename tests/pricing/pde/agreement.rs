//! The same option by two routes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stopline::{Engine, InstructionSet, Parameters, Pricer};

use super::{TOLERANCE, assert_near, cir, quote, solve};
use crate::promise::{is_at_the_floor, warns_of};

#[test]
fn engines_agree_on_random_vasicek_sets_at_random_times() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    for _ in 0..12 {
        let maturity = between(0.05_f64.ln(), 10_f64.ln()).exp();
        let volatility = between(0.1, 0.8);
        let set = Parameters::builder()
            .strike(100.0)
            .maturity(maturity)
            .volatility(volatility)
            .correlation(between(-0.9, 0.9))
            .mean_reversion(between(0.0, 2.0))
            .long_run_rate(between(-0.01, 0.1))
            .rate_volatility(between(0.002, 0.03));
        let integral = Pricer::solve(&set.clone().engine(Engine::Integral).build().unwrap());
        let (integral, pde) = (integral.unwrap(), solve(set.clone()));
        for index in 0..60 {
            let time = if index % 3 == 0 { 0.0 } else { between(0.0, maturity) };
            let (rate, left) = (between(-0.05, 0.25), maturity - time);
            let spot = 100.0 * (between(-2.0, 1.5) * volatility * left.sqrt()).exp();
            let [got, expected] = [&pde, &integral].map(|pricer| quote(pricer, time, rate, spot));
            let may_warn = is_at_the_floor(&integral, time, rate, &expected);
            let place = (&set, time, rate, spot);

            let estimated = 3.0 * (got.error_estimate + expected.error_estimate);
            assert_near(got.price, expected.price, estimated, place);
            assert_near(got.european_price, expected.european_price, 1e-9, place);
            for (field, own, other, within) in [
                ("price", got.price, expected.price, TOLERANCE),
                ("delta", got.delta, expected.delta, 1e-3),
                ("rate_delta", got.rate_delta, expected.rate_delta, 0.1 * left.max(0.1)),
            ] {
                if !(may_warn && warns_of(&got, field)) {
                    // The integral engine may itself be off by a tenth as much.
                    assert_near(own, other, 1.1 * within, (field, place));
                }
            }
            if integral.boundary(time, rate - 0.02).unwrap() > Some(0.0) {
                assert_near(got.boundary.unwrap(), expected.boundary.unwrap(), 0.22, place);
            }
        }
    }
}

#[test]
fn instruction_sets_differ_by_rounding_only() {
    let parameters = cir(0.08).build().unwrap();
    let price = |set| quote(&Pricer::solve_on(&parameters, set).unwrap(), 0.3, 0.06, 90.0).price;
    let scalar = price(InstructionSet::Scalar);
    for set in InstructionSet::available().skip(1) {
        assert_near(price(set), scalar, 1e-5, set);
    }
}
