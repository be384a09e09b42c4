//! What the paper proves of a put without dividends, on CIR and on a table.

use std::sync::LazyLock;

use stopline::{Pricer, Quote};

use super::{TOLERANCE, assert_near, cir, put, quote, solve, tabulated};

static PRICERS: LazyLock<[Pricer; 3]> = LazyLock::new(|| {
    let rows = [[-0.1, 0.05, 0.008], [0.0, 0.01, 0.01], [0.06, 0.0, 0.02], [0.4, -0.2, 0.03]];
    [cir(0.08), cir(0.5), tabulated(put(), &rows)].map(solve)
});

/// Calls `check` with each pricer, point and quote on a lattice.
fn everywhere(check: impl Fn(&Pricer, [f64; 3], Quote)) {
    for pricer in &*PRICERS {
        let rates = [-0.03, 0.0, 0.004, 0.02, 0.05, 0.11, 0.24];
        for rate in rates.into_iter().filter(|rate| pricer.rate_band().contains(rate)) {
            for time in [0.0, 0.13, 0.5, 0.87, 0.98] {
                for spot in (1..120).map(|step| 1.37 * f64::from(step)) {
                    check(pricer, [time, rate, spot], quote(pricer, time, rate, spot));
                }
            }
        }
    }
}

#[test]
fn price_falls_in_time_rate_and_spot_and_is_convex_in_spot() {
    everywhere(|pricer, place @ [time, rate, spot], here| {
        let price = |time, rate, spot| quote(pricer, time, rate, spot).price;
        let [below, above] = [spot - 1.0, spot + 1.0].map(|spot| price(time, rate, spot));
        let most = here.price + here.error_estimate;
        assert!(price(time, rate + 0.01, spot) <= most && above <= most, "{place:?}");
        assert!(price(time + 0.01, rate, spot) <= most, "{place:?}");
        assert!(0.5 * (below + above) >= here.price - here.error_estimate, "{place:?}");
        // The surface clamps delta and gamma to their bounds, so it is the prices that must show
        // them: no slope below −1, and the tangent between the chords on either side.
        assert!((-1.0..=0.0).contains(&here.delta) && here.gamma >= 0.0, "{place:?}");
        let slack = 1e-3 + 2.0 * here.error_estimate;
        let chords = (here.price - below, above - here.price);
        assert!(chords.0 >= -1.0 - slack, "{place:?}: {chords:?}");
        assert!(
            (chords.0 - slack..=chords.1 + slack).contains(&here.delta),
            "{place:?}: {chords:?}"
        );
    });
}

#[test]
fn exercise_is_optimal_below_the_boundary_which_is_above_the_critical_rate() {
    everywhere(|_, place @ [_, rate, spot], here| {
        assert_eq!(here.exercise, spot <= here.boundary.unwrap(), "{place:?}");
        match here.critical_rate {
            Some(critical) => {
                assert!(critical >= 0.0 && spot < 100.0, "{place:?}: {critical}");
                assert_eq!(here.exercise, rate >= critical, "{place:?}: {critical}");
            }
            None => assert!(!here.exercise, "{place:?}"),
        }
        if here.exercise {
            assert_eq!((here.price, here.delta), (100.0 - spot, -1.0), "{place:?}");
            assert_near(here.consumption_rate, 100.0 * rate, 1e-12, place);
        }
    });
}

#[test]
fn boundary_rises_in_time_and_rate_stays_below_the_strike_and_is_zero_at_negative_rates() {
    everywhere(|pricer, place @ [time, rate, _], here| {
        let boundary = here.boundary.unwrap();
        assert!(boundary < 100.0 && (rate >= 0.0 || boundary == 0.0), "{place:?}");
        for (time, rate) in [(time + 0.015, rate), (time, rate + 0.01)] {
            assert!(pricer.boundary(time, rate).unwrap().unwrap() >= boundary, "{place:?}");
        }
    });
}

#[test]
fn price_meets_the_payoff_smoothly() {
    for pricer in &*PRICERS {
        for (time, rate) in [(0.0, 0.04), (0.4, 0.1), (0.9, 0.2)] {
            let spot = pricer.boundary(time, rate).unwrap().unwrap() + 1e-6;
            let beside = quote(pricer, time, rate, spot);
            assert_near(beside.price, 100.0 - spot, TOLERANCE, (time, rate));
            assert_near(beside.delta, -1.0, 1e-3, (time, rate));
            assert_near(beside.rate_delta, 0.0, 0.1 * (1.0 - time), (time, rate));
        }
    }
}

#[test]
fn greeks_are_the_derivatives_of_the_price() {
    everywhere(|pricer, place @ [time, rate, spot], here| {
        if time == 0.0 || rate < 0.02 || spot < here.boundary.unwrap() + 3.0 {
            return;
        }
        let change = |[t, r, x]: [f64; 3]| {
            let at = |side: f64| quote(pricer, time + side * t, rate + side * r, spot + side * x);
            (at(1.0).price - at(-1.0).price) / (2.0 * (t + r + x))
        };
        assert_near(here.delta, change([0.0, 0.0, 0.05]), 1e-3, place);
        let delta = |spot| quote(pricer, time, rate, spot).delta;
        let curvature = (delta(spot + 0.05) - delta(spot - 0.05)) / 0.1;
        assert_near(here.gamma, curvature, (0.1 * curvature).max(1e-4), place);
        assert_near(here.rate_delta, change([0.0, 1e-3, 0.0]), 0.1, place);
        assert_near(here.theta, change([1e-3, 0.0, 0.0]), 0.01 + 0.01 * here.theta.abs(), place);
    });
}
