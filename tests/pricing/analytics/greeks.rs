use stopline::{Accuracy, Engine, ParametersBuilder, Point, Sensitivities};

use super::{driftless, european_put, every_kind_but, solve, vasicek_table};
use crate::fixtures::{PAPER_POINT, paper};

fn as_array(greeks: Sensitivities) -> [f64; 3] {
    [greeks.vega, greeks.rate_vega, greeks.correlation_delta]
}

/// A difference on fixed nodes has two errors. One is the slope of the price's own error, which is
/// smooth: `price_error` over the distance in which the input changes the problem. That is `σ` for
/// `σ`, and `σ/T` for `β`, both 0.2 or more here, and 1 for `ρ`. The other is truncation, about the
/// square of the relative step: 1% for `σ`, and 2 to 4% for the other two.
#[track_caller]
fn assert_close(got: Sensitivities, expected: [f64; 3], price_error: f64, what: &str) {
    const SCALES_AND_STEPS: [(f64, f64); 3] = [(0.2, 0.01), (0.2, 0.04), (1.0, 0.02)];
    for (greek, (scale, step)) in SCALES_AND_STEPS.into_iter().enumerate() {
        let (got, expected) = (as_array(got)[greek], expected[greek]);
        let within = price_error / scale + step * step * expected.abs();
        assert!((got - expected).abs() < within, "{what}: {got}, not {expected} ± {within:.1e}");
    }
}

/// What `standard` promises at a strike of 100.
const INTEGRAL_ERROR: f64 = 1e-4;
const PDE_ERROR: f64 = 1e-3;

fn by_pde(parameters: ParametersBuilder) -> ParametersBuilder {
    parameters.engine(Engine::Pde)
}

fn mertons_greeks(maturity: f64, point: Point, inputs: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|input| {
        let shifted = |shift: f64| {
            let mut inputs = inputs;
            inputs[input] += shift;
            european_put(maturity, point.rate, point.spot, inputs)
        };
        (shifted(1e-5) - shifted(-1e-5)) / 2e-5
    })
}

#[test]
fn put_that_is_never_exercised_has_mertons_greeks_up_to_the_ends_of_each_range() {
    let point = Point { time: 0.0, rate: -0.04, spot: 105.0 };
    for (maturity, inputs) in [
        (1.0, [0.3, 0.01, -0.4]),
        (1.0, [0.3, 0.0, 0.6]),
        (0.25, [0.2, 0.005, 0.999]),
        (0.05, [5.0, 0.01, 0.2]),
    ] {
        let greeks = solve(&driftless(maturity, inputs)).sensitivities(point).unwrap();
        let expected = mertons_greeks(maturity, point, inputs);
        assert_close(greeks, expected, INTEGRAL_ERROR, &format!("{inputs:?}"));
    }
}

#[test]
fn pde_engine_has_mertons_greeks_too() {
    let point = Point { time: 0.0, rate: -0.03, spot: 105.0 };
    for inputs in [[0.3, 0.005, -0.4], [0.3, 0.0, 0.6]] {
        let greeks = solve(&by_pde(driftless(1.0, inputs))).sensitivities(point).unwrap();
        assert_close(greeks, mertons_greeks(1.0, point, inputs), PDE_ERROR, &format!("{inputs:?}"));
    }
}

#[test]
fn table_of_vasiceks_coefficients_has_vasiceks_greeks() {
    let expected = as_array(solve(&paper()).sensitivities(PAPER_POINT).unwrap());
    let greeks = solve(&by_pde(vasicek_table(-0.1, 0.2))).sensitivities(PAPER_POINT).unwrap();
    assert_close(greeks, expected, PDE_ERROR, "table");
}

#[test]
fn rate_vega_of_a_constant_rate_is_the_same_from_either_engine_at_fast() {
    let (set, point) =
        (driftless(1.0, [0.3, 0.0, 0.6]), Point { time: 0.0, rate: 0.24, spot: 105.0 });
    let [integral, pde] = [set.clone(), by_pde(set)]
        .map(|set| solve(&set.accuracy(Accuracy::Fast)).sensitivities(point).unwrap().rate_vega);
    assert!((integral / pde - 1.0).abs() < 0.03, "{integral}, not {pde}");
}

#[test]
fn vega_is_the_slope_of_the_price_for_every_kind_of_option() {
    for (kind, parameters) in every_kind_but("a call with cash dividends") {
        let price = |volatility| {
            solve(&parameters.clone().volatility(volatility)).quote(PAPER_POINT).unwrap().price
        };
        let vega = solve(&parameters).sensitivities(PAPER_POINT).unwrap().vega;
        let slope = (price(0.42) - price(0.38)) / 0.04;
        assert!((vega / slope - 1.0).abs() < 2e-3, "{kind}: {vega}, not {slope}");
    }
}

#[test]
fn greeks_are_smooth_in_the_volatility() {
    for (engine, parameters) in [("integral", paper()), ("pde", by_pde(paper()))] {
        let [below, here, above] = [0.399, 0.4, 0.401].map(|volatility| {
            let pricer = solve(&parameters.clone().volatility(volatility));
            as_array(pricer.sensitivities(PAPER_POINT).unwrap())
        });
        for greek in 0..3 {
            let bend = below[greek] - 2.0 * here[greek] + above[greek];
            assert!(
                bend.abs() < 1e-3 * here[greek].abs().max(1.0),
                "{engine}, Greek {greek}: {bend}"
            );
        }
    }
}

#[test]
fn vega_rises_in_a_straight_line_from_zero_at_the_boundary() {
    let pricer = solve(&paper());
    let boundary = pricer.boundary(0.0, PAPER_POINT.rate).unwrap().unwrap();
    let at = |distance: f64| {
        pricer.sensitivities(Point { spot: boundary + distance, ..PAPER_POINT }).unwrap()
    };
    assert_eq!(at(-0.01), Sensitivities::default());
    let slope = at(1.0).vega;
    for distance in [0.1, 0.2, 0.3, 0.4, 0.5, 0.7] {
        let vega = at(distance).vega;
        assert!(
            (vega - slope * distance).abs() < 0.02 * slope,
            "{vega} at {distance}, with {slope} at 1"
        );
    }
}

#[test]
fn greeks_vanish_at_expiry() {
    for (maturity, time) in [(1.0, 1.0), (0.0, 0.0)] {
        let greeks = solve(&paper().maturity(maturity)).sensitivities(Point {
            time,
            rate: 0.05,
            spot: 100.0,
        });
        assert_eq!(greeks.unwrap(), Sensitivities::default());
    }
}

#[test]
fn rate_outside_the_band_has_the_same_greeks_from_either_engine() {
    let point = Point { time: 0.0, rate: 0.4, spot: 100.0 };
    let [integral, pde] =
        [paper(), by_pde(paper())].map(|set| solve(&set).sensitivities(point).unwrap());
    assert_close(pde, as_array(integral), PDE_ERROR, "r = 0.4");
}
