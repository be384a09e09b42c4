//! Where no grid is needed: with no cash dividend to come, and no early exercise.

use super::option::PointOption;
use super::tuning::SPOT_REACH;
use crate::engine::ContinuationValue;
use crate::model::black::BlackValue;

/// An early exercise premium under this share of the strike is left out, and counted as an error.
const NEGLIGIBLE_PREMIUM: f64 = 1e-9;

/// The European option's value by Black's formula, which holds where there is no cash dividend.
pub(super) fn european(option: &PointOption) -> ContinuationValue {
    let (expiry, &PointOption { stock, spot, slope, .. }) = (option.expiry(), option);
    let BlackValue { price, delta, cash_gamma, bonds } = option.black().value(-slope, spot);
    let duration = expiry.decay.duration;
    let volatility = stock.volatility * expiry.events[0].relative_volatility;
    let bond_volatility = expiry.rate_volatility * duration;
    let covariance = stock.correlation * volatility * bond_volatility;
    // The pricing equation gives theta from the other derivatives.
    let (bonds, of_the_spot) = match expiry.market.is_future() {
        true => (price, covariance * spot * delta - 0.5 * volatility.powi(2) * cash_gamma),
        false => {
            let forward_variance = volatility.powi(2) + 2.0 * covariance + bond_volatility.powi(2);
            (bonds, stock.dividend_yield * spot * delta - 0.5 * forward_variance * cash_gamma)
        }
    };
    let rate_delta = -duration * bonds;
    let theta = (expiry.rate - 0.5 * bond_volatility.powi(2)) * bonds
        - expiry.rate_drift() * rate_delta
        + of_the_spot;
    ContinuationValue { price, delta, gamma: cash_gamma / spot / spot, theta, rate_delta }
}

/// The error of Black's formula, if that will do.
pub(super) fn error(option: &PointOption) -> Option<f64> {
    match option.has_early_exercise() {
        _ if option.expiry().has_dividends() => None,
        false => Some(0.0),
        true => Some(most_premium(option)).filter(|&most| most < NEGLIGIBLE_PREMIUM),
    }
}

/// An upper bound on the early exercise premium, where there is no cash dividend.
///
/// The premium is the carry that an exercised option earns, summed over its life. In the money that
/// is at most `r − min(q, 0)` for a put, and `q − r` for a call with `q ≤ 0`. On a future it is the
/// interest on the payoff.
fn most_premium(option: &PointOption) -> f64 {
    let (expiry, dividend_yield) = (option.expiry(), option.stock.dividend_yield);
    let (lowest, highest) = expiry.expected_rates;
    // No spot that is twice as far from the point as a grid reaches counts.
    let most_spot = option.spot * (2.0 * SPOT_REACH * option.axis_scale).exp();
    let most_carry = match option.slope < 0.0 {
        _ if expiry.market.is_future() => {
            return expiry.expected_gain(highest)
                * most_spot.max(1.0)
                * expiry.life()
                * expiry.bond.price.max(1.0);
        }
        true => highest - dividend_yield.min(0.0),
        false if dividend_yield <= 0.0 => dividend_yield - lowest,
        false => dividend_yield * most_spot - lowest,
    };
    expiry.expected_gain(most_carry) * expiry.life() * expiry.bond.price.max(1.0)
}
