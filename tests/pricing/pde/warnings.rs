//! What a quote says of its own Greeks.

use stopline::{Accuracy, Engine, Pricer};

use super::{quote, solve};
use crate::fixtures::paper;
use crate::promise::warns_of;

#[test]
fn greek_beside_the_boundary_is_within_its_tolerance_or_named_and_one_far_from_it_is_not_named() {
    let set = paper().volatility(0.15).rate_volatility(0.03).maturity(3.0);
    let exact = set.clone().engine(Engine::Integral).accuracy(Accuracy::High);
    let (pricer, exact) = (solve(set), Pricer::solve(&exact.build().unwrap()).unwrap());
    let mut named = 0;
    for (time, rate) in [0.0, 1.0, 2.0, 2.9]
        .into_iter()
        .flat_map(|time| (1..10).map(move |k| (time, 0.025 * f64::from(k))))
    {
        let boundary = exact.boundary(time, rate).unwrap().unwrap();
        for multiple in [1.001, 1.01, 1.05, 1.2] {
            let spot = multiple * boundary;
            let [got, best] = [&pricer, &exact].map(|pricer| quote(pricer, time, rate, spot));
            for (name, error, within) in [
                ("delta", got.delta - best.delta, 1e-3),
                ("rate_delta", got.rate_delta - best.rate_delta, 0.1 * (3.0 - time)),
            ] {
                let is_named = warns_of(&got, name);
                assert!(is_named || error.abs() <= within, "{name} {time} {rate} {spot}: {error}");
                assert!(!is_named || multiple < 1.2, "{time} {rate} {spot}: {got:?}");
                named += usize::from(is_named);
            }
        }
    }
    assert!(named > 0);
}

/// The rate delta is −0.1332 by the integral engine and by the point engine, and both tables are far off.
#[test]
fn rate_delta_is_named_in_a_cell_where_the_boundary_is_uncertain() {
    let set = paper().maturity(5.0 / 365.0).volatility(0.489914).correlation(-0.846359);
    let set = set.mean_reversion(0.027378).long_run_rate(0.070189).rate_volatility(0.028577);
    let got = quote(&solve(set.dividend_yield(0.102686)), 0.0, 0.028296, 25.02094);
    let is_named = warns_of(&got, "rate_delta");
    assert!(is_named || (got.rate_delta + 0.1332).abs() <= 0.1, "{got:?}");
}

/// The boundary is almost vertical there, and the mesh is not refined to the tolerance.
#[test]
fn price_beside_the_floor_is_within_its_tolerance_or_named() {
    let set = paper().volatility(0.15).rate_volatility(0.03).maturity(3.0);
    let exact = set.clone().engine(Engine::Integral).build().unwrap();
    let (pricer, exact) = (solve(set), Pricer::solve(&exact).unwrap());
    for time in [0.0, 1.0, 2.0] {
        for (rate, spot) in
            [(0.005, 10.0), (0.01, 70.0), (0.015, 50.0), (0.015, 80.0), (0.02, 70.0)]
        {
            let [got, best] = [&pricer, &exact].map(|pricer| quote(pricer, time, rate, spot));
            let is_named = warns_of(&got, "price");
            let error = (got.price - best.price).abs();
            assert!(is_named || error <= 1e-3, "{time} {rate} {spot}: {error}");
        }
    }
}
