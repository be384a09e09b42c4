//! Where no grid is needed: with no cash dividend to come, and no early exercise.

use super::option::PointOption;
use crate::engine::ContinuationValue;
use crate::math::normal;
use crate::model::black::BlackValue;

/// The longest last period that is left to the formula, in years.
const LONGEST: f64 = 0.03;
/// The formula leaves out what early exercise within the period could earn. Only spots near the
/// strike lose any of that, so the price loses under a twentieth of this.
const MOST_CARRY: f64 = 2e-6;

/// The European option's value by Black's formula, which holds where there is no cash dividend.
pub(super) fn european(option: &PointOption) -> ContinuationValue {
    let (stock, point) = (option.stock(), option.point);
    let BlackValue { price, delta, cash_gamma, bonds } =
        option.black().value(-option.slope(), point.spot);
    let (duration, rate_volatility) = (option.decay.duration, option.rate_volatility);
    let (rate_delta, bond_volatility) = (-duration * bonds, rate_volatility * duration);
    // The pricing equation gives theta from the other derivatives.
    let forward_variance = stock.volatility.powi(2)
        + bond_volatility * (2.0 * stock.correlation * stock.volatility + bond_volatility);
    let theta = point.rate * bonds + stock.dividend_yield * point.spot * delta
        - option.rate_drift() * rate_delta
        - 0.5 * (forward_variance * cash_gamma + bond_volatility.powi(2) * bonds);
    ContinuationValue {
        price,
        delta,
        gamma: cash_gamma / point.spot / point.spot,
        theta,
        rate_delta,
    }
}

/// An upper bound on the early exercise premium, where there is no cash dividend.
///
/// The premium is the carry that an exercised option earns, summed over its life. In the money that
/// is at most `r − min(q, 0)` for a put, and `q − r` for a call with `q ≤ 0`.
pub(super) fn most_premium(option: &PointOption) -> f64 {
    let dividend_yield = option.stock().dividend_yield;
    let (lowest, highest) = option.expected_rates();
    let most_carry = match option.slope() < 0.0 {
        true => highest - dividend_yield.min(0.0),
        false if dividend_yield <= 0.0 => dividend_yield - lowest,
        // No spot further than this from the point counts.
        false => dividend_yield * option.point.spot * (10.0 * option.deviation()).exp() - lowest,
    };
    expected_gain(option, most_carry) * option.life() * option.bond(option.life()).price.max(1.0)
}

/// Whether the formula serves for a last period of so many `years`.
pub(super) fn serves_last_days(option: &PointOption, years: f64) -> bool {
    let carry = || option.stock().dividend_yield - option.expected_rates().0;
    let is_held = || option.slope() > 0.0 && years * expected_gain(option, carry()) < MOST_CARRY;
    years <= LONGEST && (!option.is_american() || is_held())
}

/// The expected positive part of a carry that moves with the short rate, by Bachelier's formula.
fn expected_gain(option: &PointOption, carry: f64) -> f64 {
    let deviation = option.rate_deviation().max(f64::MIN_POSITIVE);
    carry * normal::cdf(carry / deviation) + deviation * normal::pdf(carry / deviation)
}
