//! Whether a perpetual put has a finite value, and the power of the spot by which that falls.

use crate::engine::pde::rate_operator::{Factors, RateOperator};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::Parameters;

/// The range in which the exponent is sought. Beyond it the tail is as good as flat, or as 0.
const EXPONENTS: [f64; 2] = [1e-6, 1e3];
/// These halvings of that range's logarithm leave a millionth of the exponent.
const HALVINGS: usize = 24;

/// The `p` for which the value far out of the money is `f(r) x⁻ᵖ`.
///
/// That is the greatest at which the discounted `x⁻ᵖ` still decays in time. At 0 this asks whether long
/// bonds do, and if they do not, waiting is worth more than any price.
pub(super) fn exponent(parameters: &Parameters, states: &[f64]) -> Result<f64, Error> {
    let fields = parameters.to_builder();
    let too_low = |field, cause: &str| {
        let message =
            format!("long rates are too low for a perpetual put to have a finite price: {cause}");
        Err(FieldError::coded(field, FaultCode::OutOfRange, message).into())
    };
    // An axis that is cut short would hide the far rates that make a Gaussian bond grow.
    if let Some((mean_reversion, rate_volatility)) = parameters.market.rates.law().gaussian() {
        let convexity = 0.5 * (rate_volatility / mean_reversion).powi(2);
        if fields.long_run_rate <= Some(convexity) {
            return too_low(
                "long_run_rate",
                "it must be above (rate_volatility / mean_reversion)² / 2; raise it or mean_reversion",
            );
        }
    }
    if !decays(parameters, states, 0.0) {
        let field = if fields.coefficients.is_some() { "coefficients" } else { "long_run_rate" };
        return too_low(
            field,
            "the yield of a very long bond must be above 0; make the rate revert to a higher level",
        );
    }
    let [mut low, mut high] = EXPONENTS;
    for _ in 0..HALVINGS {
        let middle = (low * high).sqrt();
        *if decays(parameters, states, middle) { &mut low } else { &mut high } = middle;
    }
    Ok(low)
}

/// Whether the discounted `x⁻ᵖ`, summed over all time, is finite and positive from every state.
fn decays(parameters: &Parameters, states: &[f64], exponent: f64) -> bool {
    let stock = parameters.stock();
    let mut operator = RateOperator::new(parameters.market.rates.law(), states);
    let RateOperator { generator, exposure } = &mut operator;
    for ((row, exposure), rate) in generator.iter_mut().zip(exposure).zip(states) {
        let covariance = exponent * stock.correlation * stock.volatility;
        row.iter_mut()
            .zip(exposure)
            .for_each(|(weight, exposure)| *weight -= covariance * *exposure);
        let growth = (exponent + 1.0) * (0.5 * stock.volatility.powi(2) * exponent - rate)
            + exponent * stock.dividend_yield;
        // The factors are those of 1 less the generator.
        row[2] += growth + 1.0;
    }
    let (mut factors, mut sums) = (Factors::default(), vec![1.0; states.len()]);
    operator.factorise(1.0, &mut factors);
    factors.solve(&mut sums);
    sums.iter().all(|&sum| sum > 0.0 && sum.is_finite())
}
