//! The answer at one point: price, Greeks and hedge.

use crate::engine::{ContinuationValue, Excesses, Valuation, Warning};
use crate::error::Error;
use crate::model::{Bond, Contract, Market, OptionType, Point};

/// A negative gamma of less than this, a tenth of its tolerance, is taken for discretisation error.
const LEAST_CONCAVITY: f64 = 1e-3;

/// The value `v(t, r, x)` of one option, its derivatives, and the seller's hedge.
///
/// Amounts are in the currency of the strike. No number is NaN, infinite or `-0.0`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// The option's value, which is never below the European price, nor the payoff if it may be exercised.
    pub price: f64,
    /// The price of the same option without early exercise.
    pub european_price: f64,
    /// `price − european_price`.
    pub early_exercise_premium: f64,
    /// Whether to exercise now.
    pub exercise: bool,
    /// `b(t, r)`, the spot at or below which a put is exercised, and at or above which a call is.
    /// Where exercise is never optimal, a put's is 0 and a call's is `None`. The point engine gives `None`.
    pub boundary: Option<f64>,
    /// `c(t, x)`, the short rate at or above which a put is exercised. `None` for a call, and where
    /// no rate that the surface covers triggers exercise.
    pub critical_rate: Option<f64>,
    /// `∂v/∂x`, and so the shares to hold.
    pub delta: f64,
    /// `∂²v/∂x²`. It jumps to 0 at the boundary.
    pub gamma: f64,
    /// `∂v/∂t` at a fixed rate and spot, a year.
    pub theta: f64,
    /// `∂v/∂r`, for a change of 1.0 in the short rate.
    pub rate_delta: f64,
    /// The zero-coupon bonds to hold, each of face value 1 and maturing with the option: `v_r / P_r`.
    pub bond_hedge_ratio: f64,
    /// `P`, the price of one such bond.
    pub bond_price: f64,
    /// The rest of the hedge, in the money account: `price − delta·x − bond_hedge_ratio·bond_price`.
    /// Futures cost nothing, so for them it has no `delta·x`.
    pub cash: f64,
    /// What the hedge throws off a year while the holder fails to exercise: `K r − q x` for a put
    /// and its negative for a call inside the exercise region, and 0 outside it.
    pub consumption_rate: f64,
    /// The estimate of the error in `price`.
    pub error_estimate: f64,
    /// What may miss its tolerance here, and by how much.
    pub(crate) excesses: Excesses,
}

impl Quote {
    /// Names each price, Greek or boundary that may miss its tolerance at this point, and by how much.
    /// [`Pricer::warnings_at`](crate::Pricer::warnings_at) has what holds at every time and spot.
    pub fn warning(&self) -> Option<Warning> {
        self.excesses.warning()
    }

    /// Scales an engine's reading to the strike, and builds the hedge on it.
    pub(super) fn new(
        contract: &Contract,
        market: &Market,
        point: Point,
        valuation: Valuation,
        bond: Bond,
        critical_rate: Option<f64>,
    ) -> Result<Self, Error> {
        let (strike, slope) = (contract.strike, contract.option_type.slope());
        let exercise = valuation.continuation.is_none();
        let unit = valuation
            .continuation
            .map(|value| within_bounds(value, contract, market, point))
            .unwrap_or(ContinuationValue { delta: slope, ..ContinuationValue::default() });

        // `f64::max` drops a NaN, so check before flooring.
        let european_price = finite(strike * valuation.european_price)?.max(0.0);
        let price =
            finite(strike * unit.price)?.max(contract.exercise_value(point.time, point.spot));
        // Exercise pays the payoff exactly; a European price above that is discretisation error.
        let (price, european_price) = match exercise {
            true => (price, european_price.min(price)),
            false => (price.max(european_price), european_price),
        };

        let rate_delta = strike * unit.rate_delta;
        let bond_hedge_ratio =
            if bond.rate_delta == 0.0 { 0.0 } else { rate_delta / bond.rate_delta };
        // A future costs nothing to hold, and so earns no interest either.
        let (dividend_yield, shares) = if market.is_future() {
            (point.rate, 0.0)
        } else {
            (market.dividend_yield, unit.delta * point.spot)
        };
        let carry = dividend_yield * point.spot - strike * point.rate;
        let is_consuming = exercise
            && point.time < contract.maturity
            && contract.exercise.is_open_from(point.time);
        Ok(Self {
            price,
            european_price: european_price + 0.0,
            early_exercise_premium: price - european_price,
            exercise,
            boundary: reported_boundary(contract, valuation.boundary)?,
            critical_rate: critical_rate.map(finite).transpose()?,
            delta: finite(unit.delta)?,
            gamma: finite(unit.gamma / strike)?,
            theta: finite(strike * unit.theta)?,
            rate_delta: finite(rate_delta)?,
            bond_hedge_ratio: finite(bond_hedge_ratio)?,
            bond_price: finite(bond.price)?,
            cash: finite(price - shares - bond_hedge_ratio * bond.price)?,
            consumption_rate: finite(if is_consuming { slope * carry } else { 0.0 })?,
            error_estimate: finite(strike * valuation.error_estimate)?,
            excesses: valuation.excesses,
        })
    }
}

/// Holds delta and gamma to what arbitrage allows, which discretisation can overstep by a hair.
fn within_bounds(
    value: ContinuationValue,
    contract: &Contract,
    market: &Market,
    point: Point,
) -> ContinuationValue {
    let (slope, life) = (contract.option_type.slope(), contract.maturity - point.time);
    let most_shares = match market.dividend_yield {
        // Negative rates can make one future worth more than one, by no set bound.
        _ if market.is_future() => f64::INFINITY,
        negative @ ..0.0 => (-negative * life).exp(),
        _ => 1.0,
    };
    // A put is concave where a dividend may take the stock to 0, but only there.
    let may_be_concave =
        slope < 0.0 && !market.dividends.is_empty() && value.gamma < -LEAST_CONCAVITY;
    ContinuationValue {
        delta: slope * (slope * value.delta).clamp(0.0, most_shares),
        gamma: if may_be_concave { value.gamma } else { value.gamma.clamp(0.0, f64::INFINITY) },
        ..value
    }
}

/// An engine's boundary as users see it: in currency, and 0 for a put that is never exercised.
pub(super) fn reported_boundary(
    contract: &Contract,
    unit_boundary: Option<f64>,
) -> Result<Option<f64>, Error> {
    let never = (contract.option_type == OptionType::Put).then_some(0.0);
    unit_boundary.or(never).map(|boundary| finite(contract.strike * boundary)).transpose()
}

/// The gate that every reported number passes. Adding 0 turns `-0.0` into `0.0`.
pub(super) fn finite(value: f64) -> Result<f64, Error> {
    if value.is_finite() {
        Ok(value + 0.0)
    } else {
        Err(Error::Overflow("an answer at this point is too large to represent".into()))
    }
}
