//! Seeded random options, against the other engines and the scalar code.

use stopline::{Accuracy, Engine, InstructionSet, OptionType, PointPricer, Pricer};

use super::{TOLERANCE, assert_near, random_option, solve};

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
    (0..60).for_each(|seed| assert_agreement(seed, Engine::Integral, Accuracy::High));
}

#[test]
fn options_with_dividends_agree_with_the_pde_engine_within_three_times_the_estimate() {
    (0..16).for_each(|seed| assert_agreement(seed, Engine::Pde, Accuracy::Standard));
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
