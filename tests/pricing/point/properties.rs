//! What holds of every price, and at the ends of every range.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stopline::{Accuracy, Dividend, Engine, Error, OptionType, Point, PointPricer, Pricer};

use super::{TOLERANCE, assert_near, fund, quarterly, quote, random_option, solve, today};
use crate::fixtures::{PAPER_POINT, paper};

#[test]
fn price_is_smooth_and_rising_in_volatility() {
    for (option_type, spot) in
        [(OptionType::Put, 92.0), (OptionType::Put, 115.0), (OptionType::Call, 108.0)]
    {
        let price = |step: u32| {
            let set = fund().option_type(option_type).volatility(0.15 + 1e-3 * f64::from(step));
            quote(&set, today(0.055, spot)).price
        };
        let prices: Vec<_> = (0..120).map(price).collect();
        assert!(prices.is_sorted_by(|low, high| low < high), "{option_type:?} at {spot}");
        // The true price's third difference is under 3e-5. Where the grids change, a jump shows in it.
        let third = |&[a, b, c, d]: &[f64; 4]| (d - a - 3.0 * (c - b)).abs();
        let mut thirds: Vec<_> = prices.array_windows().map(third).collect();
        thirds.sort_by(f64::total_cmp);
        let (median, most) = (thirds[thirds.len() / 2], thirds[thirds.len() - 1]);
        assert!(median < 3e-5 && most < TOLERANCE, "{option_type:?} at {spot}: {thirds:?}");
    }
}

#[test]
fn greeks_on_either_side_of_the_boundary_are_those_of_the_integral_engine() {
    let surface = Pricer::solve(&paper().accuracy(Accuracy::High).build().unwrap()).unwrap();
    let boundary = surface.boundary(0.0, PAPER_POINT.rate).unwrap().unwrap();
    for offset in [-3.0, -0.5, -0.05, 0.05, 0.2, 0.5, 1.0, 3.0] {
        let point = Point { spot: boundary + offset, ..PAPER_POINT };
        let (got, expected) = (quote(&paper(), point), surface.quote(point).unwrap());
        assert_eq!(got.exercise, offset < 0.0, "{offset}");
        assert_near(got.price, expected.price, TOLERANCE, offset);
        assert_near(got.delta, expected.delta, 1e-3, offset);
        assert_near(got.gamma, expected.gamma, 0.1 * expected.gamma, offset);
        assert_near(got.rate_delta, expected.rate_delta, 0.1, offset);
        assert!(got.delta >= -1.0, "{offset}: {got:?}");
    }
}

#[test]
fn prices_and_greeks_have_the_signs_and_sizes_that_arbitrage_allows() {
    for seed in 0..200 {
        let (set, _, point) = random_option(seed);
        let (got, sign) = (quote(&set, point), if seed % 2 == 0 { -1.0 } else { 1.0 });
        assert!((0.0..=1.0).contains(&(sign * got.delta)), "set {seed}: {got:?}");
        assert!(got.gamma >= 0.0, "set {seed}: {got:?}");
        assert!(
            got.price <= if seed % 2 == 0 { 100.0 * got.bond_price.max(1.0) } else { point.spot }
        );
    }
}

#[test]
fn dividend_that_is_due_now_leaves_the_choice_to_exercise_before_it() {
    let call = fund().option_type(OptionType::Call).maturity(0.05).volatility(0.1);
    let due = call.clone().dividends(vec![Dividend { time: 0.0, amount: 2.0 }]);
    let deep = quote(&due, today(0.055, 110.0));
    assert!(deep.exercise && deep.price == 10.0, "{deep:?}");
    let after = quote(&call, today(0.055, 98.0)).price;
    assert_near(quote(&due, today(0.055, 100.0)).price, after, 1e-9, "at the money");
}

#[test]
fn expiry_and_a_spot_of_zero_give_the_payoff() {
    let put = fund().volatility(0.2);
    let at_expiry = solve(&put, Point { time: 0.8, rate: 0.05, spot: 93.0 });
    assert_eq!((at_expiry.quote().price, at_expiry.sensitivities().unwrap().vega), (7.0, 0.0));
    assert_eq!(quote(&put, today(0.05, 0.0)).price, 100.0);
    assert_near(
        quote(&put.option_type(OptionType::Call), today(0.05, 0.0)).price,
        0.0,
        1e-9,
        "call",
    );
}

#[test]
fn ends_of_every_range_give_a_price_that_owns_its_error_or_a_named_refusal() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut one_of = |values: &[f64]| values[rng.random_range(0..values.len())];
    let mut priced = 0;
    for index in 0..150 {
        let option_type = if index % 2 == 0 { OptionType::Put } else { OptionType::Call };
        let set = paper()
            .option_type(option_type)
            .maturity(one_of(&[1e-9, 1e-3, 1.0, 1.0, 50.0]))
            .volatility(one_of(&[0.001, 0.3, 5.0]))
            .correlation(one_of(&[-0.999, 0.0, 0.999]))
            .mean_reversion(one_of(&[0.0, 0.3, 50.0]))
            .rate_volatility(one_of(&[0.0, 1e-9, 0.01, 0.5]))
            .dividend_yield(one_of(&[-0.5, 0.0, 1.0]))
            .dividends(quarterly(one_of(&[0.0, 1e-10, 0.2]), one_of(&[0.0, 1.0, 500.0])));
        let point = today(one_of(&[-0.5, 0.0, 0.05, 1.0]), one_of(&[0.0, 1e-6, 100.0, 1e9]));
        let parameters = set.engine(Engine::Point).accuracy(Accuracy::Fast).build().unwrap();
        match PointPricer::solve(&parameters, point) {
            Ok(pricer) => {
                let got = pricer.quote();
                let is_sure = got.error_estimate <= 10.0 * TOLERANCE;
                assert!(
                    is_sure || !pricer.warnings().is_empty(),
                    "{parameters:?} at {point:?}: {got:?}"
                );
                priced += 1;
            }
            Err(Error::WorkLimit(_) | Error::Overflow(_)) => {}
            Err(error) => panic!("{error}: {parameters:?} at {point:?}"),
        }
    }
    assert!(priced >= 120, "{priced}");
}
