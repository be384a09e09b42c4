//! Each rate model, against closed forms and against the others.

use stopline::{CurvePillar, Model, ParametersBuilder};

use super::{TOLERANCE, assert_near, cir, constant_rate, put, quote, solve, tabulated};
use crate::fixtures::references;

fn hull_white(contract: ParametersBuilder, curve: &[(f64, f64)]) -> ParametersBuilder {
    let curve = curve.iter().map(|&(time, zero_rate)| CurvePillar { time, zero_rate }).collect();
    contract.model(Model::HullWhite).mean_reversion(0.1).rate_volatility(0.015).curve(curve)
}

#[test]
fn vasicek_written_as_a_table_gives_the_vasicek_price_and_bond() {
    let rows = [-0.3, 0.6].map(|rate| [rate, 0.3 * (0.05 - rate), 0.01]);
    let table = solve(tabulated(put().volatility(0.4).correlation(0.5), &rows));
    let paper = references().into_iter().find(|set| set.name == "paper").unwrap();
    for point in paper.points {
        let got = quote(&table, point.t, point.r, point.x);
        let within = TOLERANCE + point.uncertainty;
        assert_near(got.price, point.price, within, &point);
        assert_near(got.european_price, point.european_price, within, &point);

        // Vasicek's own formula.
        let left = 1.0 - point.t;
        let duration = (1.0 - (-0.3 * left).exp()) / 0.3;
        let level = (0.05 - 1e-4 / 0.18) * (duration - left) - 1e-4 * duration * duration / 1.2;
        assert_near(got.bond_price, (level - duration * point.r).exp(), 1e-7, &point);
    }
}

/// A rate that diffuses fast between two close walls is at their midpoint on average.
#[test]
fn table_reflects_at_its_ends() {
    let pinned =
        solve(tabulated(put().correlation(0.0), &[[0.049, 0.0, 0.03], [0.051, 0.0, 0.03]]));
    let constant = solve(constant_rate(put()));
    for spot in [80.0, 100.0, 120.0] {
        let [got, expected] = [&pinned, &constant].map(|pricer| quote(pricer, 0.0, 0.05, spot));
        assert_near(got.price, expected.price, 2.0 * TOLERANCE, spot);
        assert_near(got.bond_price, (-0.05_f64).exp(), 1e-7, spot);
    }
}

#[test]
fn hull_white_reprices_its_curve() {
    let curve = [(0.25, 0.053), (1.0, 0.048), (2.0, 0.02), (5.0, 0.03)];
    for (maturity, zero_rate) in curve {
        let pricer = solve(hull_white(put().maturity(maturity), &curve));
        let rate = pricer.parameters().default_rate(0.0).unwrap();
        let bond = quote(&pricer, 0.0, rate, 100.0).bond_price;
        assert_near(bond, (-zero_rate * maturity).exp(), 1e-14, maturity);
    }
}

/// A dividend sends the European price to the grid, where a put on a worthless stock is a bond.
#[test]
fn hull_white_grid_reprices_its_curve() {
    let curve = [(0.25, 0.053), (1.0, 0.048), (2.0, 0.02)];
    let dividends = vec![stopline::Dividend { time: 0.5, amount: 1.0 }];
    let pricer = solve(hull_white(put().maturity(2.0).dividends(dividends), &curve));
    let european = quote(&pricer, 0.0, 0.053, 0.0).european_price;
    assert_near(european, 100.0 * (-0.04_f64).exp(), TOLERANCE, "bond");
}

#[test]
fn cir_bond_matches_the_textbook_formula() {
    let speed = (0.25_f64 + 2.0 * 0.35 * 0.35).sqrt();
    let denominator = (speed + 0.5) * speed.exp_m1() + 2.0 * speed;
    let level = (2.0 * speed * (0.5 * (speed + 0.5)).exp() / denominator).powf(0.1 / (0.35 * 0.35));
    let expected = level * (-0.06 * 2.0 * speed.exp_m1() / denominator).exp();
    assert_near(quote(&solve(cir(0.35)), 0.0, 0.06, 100.0).bond_price, expected, 1e-14, "bond");
}

#[test]
fn cir_is_stable_as_its_rate_stops_moving() {
    let expected = quote(&solve(constant_rate(put())), 0.0, 0.06, 95.0).price;
    for small in [0.0, 1e-9] {
        let got = quote(&solve(cir(small).mean_reversion(small)), 0.0, 0.06, 95.0);
        assert_near(got.price, expected, 2.0 * TOLERANCE, small);
        assert_near(got.bond_price, (-0.06_f64).exp(), 1e-10, small);
    }
}

/// The nodes beside 0 are far closer than single precision can take a slope across.
#[test]
fn cir_rate_delta_is_continuous_at_a_rate_of_zero() {
    let pricer = solve(cir(0.08).correlation(0.0));
    for spot in [85.0, 100.0, 120.0] {
        let [at_zero, beside] = [0.0, 2e-3].map(|rate| quote(&pricer, 0.0, rate, spot));
        let secant = (beside.price - at_zero.price) / 2e-3;
        assert_near(at_zero.rate_delta, secant, 0.02 * secant.abs(), spot);
    }
}

#[test]
fn cir_absorbed_at_zero_is_stable_at_a_high_correlation() {
    let set = cir(0.3).maturity(0.2).volatility(0.05).correlation(0.92).mean_reversion(0.0);
    let pricer = solve(set.dividend_yield(0.017));
    // At 0 the rate stays there, and the put is European.
    let expected = quote(
        &solve(constant_rate(put().maturity(0.2).volatility(0.05)).dividend_yield(0.017)),
        0.0,
        0.0,
        98.0,
    );
    assert_near(quote(&pricer, 0.0, 0.0, 98.0).price, expected.european_price, TOLERANCE, "price");
    assert!(pricer.error_estimate() < 10.0 * TOLERANCE);
}

/// The rate can stay at hundreds of percent, where drift outweighs the stock's diffusion by far.
/// The value is Lewis's Fourier integral, which needs only the bond's formula at a correlation of 0.
#[test]
fn european_put_is_right_under_a_wild_cir_rate() {
    let set = cir(0.5).maturity(10.0).volatility(0.2).correlation(0.0).mean_reversion(0.1);
    let pricer = solve(set.accuracy(stopline::Accuracy::Fast));
    assert_near(
        quote(&pricer, 0.0, 0.05, 100.0).european_price,
        13.698_912,
        10.0 * TOLERANCE,
        "put",
    );
}
