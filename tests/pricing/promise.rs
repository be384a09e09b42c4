//! The accuracy promise, as checks that either engine can be held to.

use stopline::{Accuracy, Engine, Point, Pricer, Quote};

use crate::fixtures::{EdgeCase, Reference, builder};

/// The promised price error, as a fraction of the strike.
pub fn tolerance(engine: Engine, accuracy: Accuracy) -> f64 {
    let integral = match accuracy {
        Accuracy::Fast => 1e-5,
        Accuracy::Standard => 1e-6,
        _ => 1e-7,
    };
    if engine == Engine::Integral { integral } else { 10.0 * integral }
}

/// Every way in which `engine` breaks the promise on a reference set.
pub fn breaches(reference: &Reference, engine: Engine, accuracy: Accuracy) -> Vec<String> {
    let parameters = builder(&reference.parameters).engine(engine).accuracy(accuracy);
    let pricer = Pricer::solve(&parameters.build().unwrap()).unwrap();
    let [strike, maturity] =
        ["strike", "maturity"].map(|f| reference.parameters[f].as_f64().unwrap());
    // The PDE engine's tolerances are ten times the integral engine's.
    let scale = if engine == Engine::Pde { 10.0 } else { 1.0 };
    let greeks_are_promised = accuracy != Accuracy::Fast;

    let mut found = Vec::new();
    let mut check = |what: &str, place: [f64; 3], got: f64, expected: f64, within: f64| {
        if (got - expected).abs() > within {
            let name = &reference.name;
            found.push(format!(
                "{name} {accuracy:?} {place:?}: {what} {got}, not {expected} ± {within:.1e}"
            ));
        }
    };
    for point in &reference.points {
        let place = [point.t, point.r, point.x];
        let quote = pricer.quote(Point { time: point.t, rate: point.r, spot: point.x }).unwrap();
        let may_warn = engine == Engine::Pde && is_at_the_floor(&pricer, point.t, point.r, &quote);
        let truthful = 3.0 * quote.error_estimate + point.uncertainty;
        check("price, against error_estimate,", place, quote.price, point.price, truthful);
        let mut check = |field: &str, got: f64, expected: f64, within: f64| {
            if !(may_warn && warns_of(&quote, field)) {
                check(field, place, got, expected, within);
            }
        };
        let promised = tolerance(engine, accuracy) * strike + point.uncertainty;
        check("price", quote.price, point.price, promised);
        check("european_price", quote.european_price, point.european_price, promised);
        if !greeks_are_promised {
            continue;
        }
        if let Some(delta) = point.delta {
            check("delta", quote.delta, delta, scale * 1e-4);
        }
        if let Some(gamma) = point.gamma {
            check("gamma", quote.gamma, gamma, scale * (0.01 * gamma.abs()).max(1e-3 / strike));
        }
        if let Some(rate_delta) = point.rate_delta {
            let within = 1e-4 * strike * (maturity - point.t).max(0.1);
            check("rate_delta", quote.rate_delta, rate_delta, scale * within);
        }
    }
    for point in reference.boundary.iter().filter(|_| greeks_are_promised) {
        let boundary = pricer.boundary(point.t, point.r).unwrap().unwrap();
        check("boundary", [point.t, point.r, 0.0], boundary, point.boundary, scale * 2e-4 * strike);
    }
    found
}

/// Whether the warning of `quote` names `field`.
pub fn warns_of(quote: &Quote, field: &str) -> bool {
    quote.warning().is_some_and(|warning| warning.fields.contains(&field))
}

/// Whether a put is deep in the money and at most 0.03 above the floor, where the boundary is
/// almost vertical. The promise lets any quote warn instead of meeting a tolerance, but the tests
/// accept that only here.
pub fn is_at_the_floor(pricer: &Pricer, time: f64, rate: f64, quote: &Quote) -> bool {
    // An error means that the lower rate is outside the model's range, and so below the floor.
    let never_exercised_below = pricer.boundary(time, rate - 0.03).map_or(true, |b| b == Some(0.0));
    quote.delta < -0.9 && never_exercised_below
}

/// Asserts that `engine` gives an edge case's value.
pub fn assert_edge_case(case: &EdgeCase, engine: Engine) {
    let pricer = Pricer::solve(&builder(&case.request).engine(engine).build().unwrap()).unwrap();
    let [rate, spot] = ["r", "x"].map(|field| case.request[field].as_f64().unwrap());
    let quote = pricer.quote(Point { time: 0.0, rate, spot }).unwrap();
    let got = match case.field.as_str() {
        "price" => quote.price,
        "bond_price" => quote.bond_price,
        field => panic!("unknown field {field}"),
    };
    assert!((got - case.value).abs() <= case.tolerance, "{}: {got}, not {}", case.name, case.value);
}
