//! The modified Bessel function of the first kind, on a scale where it cannot overflow.

/// From this `√(ν² + z²)` on, the first term that Debye's expansion leaves out is under 1e-9.
const EXPANSION_FROM: f64 = 50.0;

/// `ln(I_ν(z) e^{−z})`, for an `order` above −1 and an `argument` above 0.
pub(crate) fn log_scaled_i(order: f64, argument: f64) -> f64 {
    let radius = (order * order + argument * argument).sqrt();
    if radius < EXPANSION_FROM { series(order, argument) } else { debye(order, argument, radius) }
}

/// Sums the power series. Every term is positive, so nothing cancels.
fn series(order: f64, argument: f64) -> f64 {
    let (mut term, mut sum, mut index) = (1.0, 1.0, 0.0);
    while term > f64::EPSILON * sum {
        index += 1.0;
        term *= 0.25 * argument * argument / (index * (index + order));
        sum += term;
    }
    order * (0.5 * argument).ln() - libm::lgamma(order + 1.0) + sum.ln() - argument
}

/// Debye's uniform expansion, in powers of `1/radius` so that an order of 0 is ordinary.
fn debye(order: f64, argument: f64, radius: f64) -> f64 {
    let p = (order / radius).powi(2);
    let terms = [
        (3.0 - 5.0 * p) / 24.0,
        (81.0 + p * (-462.0 + p * 385.0)) / 1152.0,
        (30375.0 + p * (-369_603.0 + p * (765_765.0 - p * 425_425.0))) / 414_720.0,
        (4_465_125.0
            + p * (-94_121_676.0 + p * (349_922_430.0 + p * (-446_185_740.0 + p * 185_910_725.0))))
            / 39_813_120.0,
    ];
    let sum = 1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / radius);
    let exponent = order * order / (radius + argument) - order * (order / argument).asinh();
    exponent + (sum / (std::f64::consts::TAU * radius).sqrt()).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are from mpmath's `besseli`, at 40 digits.
    #[test]
    fn values_match_mpmath_on_both_sides_of_the_switch() {
        for (order, argument, expected) in [
            (-0.9, 1e-06, 10.80507831294),
            (-0.5, 49.0, -2.86484868226),
            (-0.5, 51.0, -2.88485134957),
            (0.0, 1.0, -0.76408564149),
            (0.0, 50.0, -2.87242449813),
            (2.0, 5000.0, -5.17791016642),
            (35.0, 35.0, -19.22009876745),
            (36.0, 36.0, -19.70135484897),
            (60.0, 0.01, -506.53721500672),
            (300.0, 1000000.0, -7.87169370935),
        ] {
            let error = log_scaled_i(order, argument) - expected;
            assert!(error.abs() < 2e-9, "{order}, {argument}: {error:e}");
        }
    }
}
