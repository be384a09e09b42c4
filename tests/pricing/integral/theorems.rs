//! What the paper proves of the put, on random sets across the core domain.

use proptest::prelude::*;
use stopline::{Point, Pricer};

use super::{seeded, with_or_without_a_yield, without_dividends};

/// Twice the promised errors, since each of two answers may have them.
const PRICE_ERROR: f64 = 2e-6;
const BOUNDARY_ERROR: f64 = 4e-4;

fn price(pricer: &Pricer, point: Point) -> f64 {
    pricer.quote(point).unwrap().price
}

fn boundary(pricer: &Pricer, time: f64, rate: f64) -> f64 {
    pricer.boundary(time, rate).unwrap().unwrap()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn value_falls_in_time_rate_and_spot(case in with_or_without_a_yield(), step in 0.01..1.0) {
        let (pricer, point) = (case.solve(), case.point);
        let ceiling = price(&pricer, point) + PRICE_ERROR;
        let later = Point { time: point.time + step * case.time_left(), ..point };
        let dearer_money = Point { rate: point.rate + 0.02 * step, ..point };
        let dearer_stock = Point { spot: point.spot + 0.1 * step, ..point };
        for moved in [later, dearer_money, dearer_stock] {
            prop_assert!(price(&pricer, moved) <= ceiling, "{moved:?}");
        }
    }

    #[test]
    fn value_is_convex_in_the_spot_with_a_slope_from_minus_one_to_zero(
        case in with_or_without_a_yield(),
        share in 0.01..0.5_f64,
    ) {
        let (pricer, point) = (case.solve(), case.point);
        let step = share * point.spot;
        let [low, middle, high] =
            [-step, 0.0, step].map(|shift| price(&pricer, Point { spot: point.spot + shift, ..point }));
        prop_assert!(low + high - 2.0 * middle >= -2.0 * PRICE_ERROR);
        prop_assert!((-PRICE_ERROR..=step + PRICE_ERROR).contains(&(low - middle)));
    }

    #[test]
    fn value_meets_the_payoff_smoothly_on_the_boundary(case in without_dividends()) {
        let (pricer, Point { time, .. }) = (case.solve(), case.point);
        prop_assume!(pricer.warnings().is_empty());
        let floor = pricer.critical_rate(time, 0.0).unwrap().unwrap();
        let rate = case.point.rate.max(floor + 0.005);
        let spot = boundary(&pricer, time, rate) * (1.0 + 1e-8);
        let quote = pricer.quote(Point { time, rate, spot }).unwrap();
        prop_assert!(!quote.exercise);
        prop_assert!((quote.price - (1.0 - spot)).abs() < 1e-6);
        prop_assert!((quote.delta + 1.0).abs() < 1e-4, "{quote:?}");
        prop_assert!(quote.rate_delta.abs() < 1e-4 * case.time_left().max(0.1), "{quote:?}");
    }

    #[test]
    fn boundary_rises_in_time_and_rate_and_stays_below_the_strike(
        case in without_dividends(),
        step in 0.001..0.999,
    ) {
        let (pricer, Point { time, rate, .. }) = (case.solve(), case.point);
        let here = boundary(&pricer, time, rate);
        prop_assert!((0.0..1.0).contains(&here));
        prop_assert!(boundary(&pricer, time + step * case.time_left(), rate) >= here - BOUNDARY_ERROR);
        prop_assert!(boundary(&pricer, time, rate + 0.05 * step) >= here - BOUNDARY_ERROR);
    }

    #[test]
    fn put_is_never_exercised_at_a_negative_rate(case in with_or_without_a_yield(), rate in -0.5..0.0) {
        let pricer = case.solve();
        for spot in [0.0, case.point.spot] {
            let quote = pricer.quote(Point { rate, spot, ..case.point }).unwrap();
            prop_assert_eq!((quote.exercise, quote.boundary), (false, Some(0.0)));
        }
    }

    #[test]
    fn critical_rate_is_the_boundarys_inverse(case in with_or_without_a_yield()) {
        let (pricer, Point { time, rate, spot }) = (case.solve(), case.point);
        let quote = pricer.quote(case.point).unwrap();
        prop_assert_eq!(quote.exercise, spot <= quote.boundary.unwrap());
        prop_assert_eq!(quote.exercise, quote.critical_rate.is_some_and(|critical| rate >= critical));
        match quote.critical_rate {
            Some(critical) => {
                prop_assert!(critical >= 0.0 && spot < 1.0);
                prop_assert!(boundary(&pricer, time, critical - 1e-8) <= spot);
                prop_assert!(boundary(&pricer, time, critical + 1e-8) >= spot);
            }
            None => prop_assert!(boundary(&pricer, time, 1.0) < spot),
        }
    }

    #[test]
    fn critical_rate_is_continuous_down_to_a_spot_of_zero(case in without_dividends()) {
        let (pricer, Point { time, spot, .. }) = (case.solve(), case.point);
        for spot in [0.0, 0.5 * spot.min(1.0)] {
            let at = |spot| pricer.critical_rate(time, spot).unwrap();
            // A worthless stock is always put at some rate, so the check below is never passed over.
            prop_assert!(spot > 0.0 || at(spot).and(at(spot + 1e-7)).is_some());
            if let (Some(here), Some(next)) = (at(spot), at(spot + 1e-7)) {
                prop_assert!((0.0..1e-5).contains(&(next - here + 1e-9)), "{here} to {next}");
            }
        }
    }

    #[test]
    fn hedge_is_worth_the_option_and_throws_off_the_interest_once_exercise_is_due(
        case in with_or_without_a_yield(),
    ) {
        let (pricer, Point { rate, spot, .. }) = (case.solve(), case.point);
        let quote = pricer.quote(case.point).unwrap();
        // `cash` makes the two equal at the point itself. A hedge must stay so as the market moves.
        let gap = |point: Point| {
            let moved = pricer.quote(point).unwrap();
            quote.delta * point.spot + quote.bond_hedge_ratio * moved.bond_price + quote.cash - moved.price
        };
        prop_assert!(gap(case.point).abs() < 1e-12);
        let step = 1e-5;
        let by_rate = gap(Point { rate: rate + step, ..case.point }) - gap(Point { rate: rate - step, ..case.point });
        let by_spot = gap(Point { spot: spot + step, ..case.point }) - gap(Point { spot: spot - step, ..case.point });
        // Twice what is promised of `rate_delta` and of delta.
        prop_assert!(by_rate.abs() < 2.0 * step * 2e-4 * case.time_left().max(0.1), "{by_rate}");
        prop_assert!(by_spot.abs() < 2.0 * step * 2e-4, "{by_spot}");
        // A quote is floored at the payoff and the European price. Where it is held in the money,
        // and a lower spot would be exercised, the floors must have had nothing to do.
        prop_assert!(quote.early_exercise_premium >= 0.0 && quote.price >= 1.0 - spot);
        let is_worth_exercising = rate > case.dividend_yield + 0.01 && quote.boundary > Some(0.0);
        if !quote.exercise && spot < 1.0 && is_worth_exercising {
            prop_assert!(quote.early_exercise_premium > 0.0 && quote.price > 1.0 - spot, "{quote:?}");
        }
        let earnings = if quote.exercise { rate - case.dividend_yield * spot } else { 0.0 };
        prop_assert!((quote.consumption_rate - earnings).abs() < 1e-15 && earnings >= 0.0);
    }
}
