//! Seeded random options, against the other engines and the scalar code.

use stopline::{Accuracy, Engine, InstructionSet, OptionType, Parameters, PointPricer, Pricer};

use super::{TOLERANCE, assert_near, random_option, solve, today};

fn assert_agreement(seed: u64, engine: Engine, accuracy: Accuracy) {
    let (set, _, point) = random_option(seed);
    let set = if engine == Engine::Integral {
        set.option_type(OptionType::Put).dividends(vec![])
    } else {
        set
    };
    let other =
        Pricer::solve(&set.clone().engine(engine).accuracy(accuracy).build().unwrap()).unwrap();
    let (pricer, expected) = (solve(&set, point), other.quote(point).unwrap());
    let got = pricer.quote();
    assert_eq!(pricer.warnings(), [], "set {seed}");
    let within = TOLERANCE.min(3.0 * got.error_estimate) + expected.error_estimate;
    assert_near(got.price, expected.price, within, (seed, "price"));
    assert_near(
        got.european_price,
        expected.european_price,
        TOLERANCE + expected.error_estimate,
        (seed, "european"),
    );
    assert_near(got.delta, expected.delta, 1e-3, (seed, "delta"));
    assert_near(got.bond_price, expected.bond_price, 1e-9, (seed, "bond"));
}

#[test]
fn puts_agree_with_the_integral_engine_within_three_times_the_estimate() {
    (0..100).for_each(|seed| assert_agreement(seed, Engine::Integral, Accuracy::High));
}

#[test]
fn options_with_dividends_agree_with_the_pde_engine_within_three_times_the_estimate() {
    (0..16).for_each(|seed| assert_agreement(seed, Engine::Pde, Accuracy::Standard));
}

/// A put is its maturity, volatility, correlation, mean reversion, long-run rate, rate volatility and
/// yield, with a strike of 1.
#[track_caller]
fn assert_promise_is_kept(put: [f64; 7], rate: f64, spot: f64, accuracy: Accuracy) {
    let [maturity, volatility, correlation, reversion, long_run, rate_volatility, payout] = put;
    let set = Parameters::builder().strike(1.0).maturity(maturity).volatility(volatility);
    let set = set.correlation(correlation).mean_reversion(reversion).long_run_rate(long_run);
    let set = set.rate_volatility(rate_volatility).dividend_yield(payout);
    let other = set.clone().engine(Engine::Integral).accuracy(Accuracy::High).build().unwrap();
    let expected = Pricer::solve(&other).unwrap().quote(today(rate, spot)).unwrap();
    let got = solve(&set.accuracy(accuracy), today(rate, spot)).quote();
    let within = 3.0 * got.error_estimate + expected.error_estimate;
    assert_near(got.price, expected.price, within, "price");
    assert_near(got.rate_delta, expected.rate_delta, 1e-3 * maturity.max(0.1), "rate_delta");
}

#[test]
fn estimate_counts_exercise_at_far_spots_under_a_rate_that_soon_forgets() {
    assert_promise_is_kept(
        [9.49, 0.882, -0.148, 0.864, 0.0008, 0.0293, 0.0],
        0.2173,
        4.127,
        Accuracy::Standard,
    );
}

#[test]
fn estimate_from_few_rates_yields_to_that_from_more() {
    let put = [2.07891, 0.868229, 0.285345, 0.292663, -0.0380387, 0.0296997, 0.0];
    assert_promise_is_kept(put, 0.0816145, 0.310644, Accuracy::High);
}

#[test]
fn rate_delta_is_met_beside_a_boundary_that_is_steep_in_the_rate() {
    let put = [0.00822, 0.05921, -0.91567, 0.02047, 0.07897, 0.01317, 0.05918];
    assert_promise_is_kept(put, 0.0101513, 0.1583759, Accuracy::Standard);
    let put = [0.01644, 0.06836, -0.64121, 0.36864, 0.02662, 0.01702, 0.00583];
    assert_promise_is_kept(put, 0.0070272, 0.9680199, Accuracy::Standard);
}

#[test]
fn rate_delta_is_met_where_a_calm_rate_hardly_moves_the_boundary() {
    let put = [0.0411, 0.31601, 0.60023, 0.27703, 0.03218, 0.00469, 0.0];
    assert_promise_is_kept(put, 0.2328411, 0.9281529, Accuracy::Standard);
}

#[test]
fn sensitivities_agree_with_the_integral_engine() {
    for seed in 0..12 {
        let (set, _, point) = random_option(seed);
        let set = set.option_type(OptionType::Put).dividends(vec![]);
        let set = if seed < 2 { set.rate_volatility(0.0) } else { set };
        let other = Pricer::solve(&set.clone().engine(Engine::Integral).build().unwrap()).unwrap();
        let (got, expected) =
            (solve(&set, point).sensitivities().unwrap(), other.sensitivities(point).unwrap());
        assert_near(got.vega, expected.vega, (0.01 * expected.vega).max(0.1), (seed, "vega"));
        assert_near(
            got.rate_vega,
            expected.rate_vega,
            (0.03 * expected.rate_vega.abs()).max(0.1),
            (seed, "rate_vega"),
        );
        let within = (0.03 * expected.correlation_delta.abs()).max(2e-3);
        assert_near(
            got.correlation_delta,
            expected.correlation_delta,
            within,
            (seed, "correlation_delta"),
        );
    }
}

#[test]
fn every_instruction_set_agrees_with_the_scalar_code() {
    for seed in 0..24 {
        let (set, _, point) = random_option(seed);
        let set = if seed % 5 == 0 { set.rate_volatility(0.0).dividend_yield(-0.02) } else { set };
        let parameters = set.engine(Engine::Point).build().unwrap();
        let on =
            |instructions| PointPricer::solve_on(&parameters, point, instructions).unwrap().quote();
        let scalar = on(InstructionSet::Scalar);
        for instructions in InstructionSet::available() {
            let got = on(instructions);
            assert_near(got.price, scalar.price, 1e-9, (seed, instructions));
            assert_near(got.rate_delta, scalar.rate_delta, 1e-5, (seed, instructions));
        }
    }
}

/// The stock is so volatile that the ends of its axis count. An error there grows with the correlation.
#[test]
fn ends_of_the_spot_axis_drift_with_the_rate() {
    for correlation in [-0.356, 0.356] {
        let put = [8.6, 0.81, correlation, 0.646, 0.078, 0.0227, 0.0];
        assert_promise_is_kept(put, 0.2316, 0.8195, Accuracy::High);
    }
}

/// The yield on today's spot is far above the rate, but the spot sinks until they meet.
#[test]
fn estimate_counts_exercise_that_turns_on_the_rate_only_later() {
    let put = [4.269, 0.2067, 0.2925, 2.594, 0.0307, 0.0142, 0.1421];
    assert_promise_is_kept(put, 0.0212, 0.3972, Accuracy::High);
}
