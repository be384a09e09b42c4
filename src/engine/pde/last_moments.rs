//! The last moments before the maturity, which need no grid.

use super::claim::Claim;
use crate::engine::ContinuationValue;
use crate::model::Accuracy;
use crate::model::barone_adesi_whaley::BaroneAdesiWhaley;
use crate::model::black::{Black, BlackValue};

/// An option so near its maturity that the rate has no time to move and early exercise is worth
/// less than the tolerance. The premium is Barone-Adesi and Whaley's (1987): a power of the spot
/// that meets the payoff smoothly.
pub(super) struct LastMoments<'a> {
    claim: Claim<'a>,
    rate: f64,
    horizon: f64,
    approximation: BaroneAdesiWhaley,
}

impl<'a> LastMoments<'a> {
    /// How long before the maturity the formula is accurate enough.
    pub(super) fn length(claim: &Claim) -> f64 {
        let (volatility, tolerance) = (claim.parameters.volatility, claim.tolerance());
        let carry = Self::largest_carry(claim);
        // The approximation is good to a few parts in a hundred of the premium, which is of the
        // order `carry × τ`; of its delta, `carry √τ / σ`; and of the boundary's depth, `σ √τ`.
        let for_price = 4.0 * tolerance / carry;
        let is_promised = claim.is_american && claim.parameters.method.accuracy != Accuracy::Fast;
        let share = if is_promised { 0.004 } else { 0.02 };
        let for_delta = (share * volatility / carry).powi(2);
        let for_boundary = (0.005 / volatility).powi(2);
        let dividends = claim.parameters.market.dividends.iter().map(|dividend| dividend.time);
        let events = dividends.chain(claim.law().jump_times()).map(|time| claim.maturity() - time);
        let length = for_price.min(for_delta).min(for_boundary);
        events.filter(|&left| left > 0.0).fold(length, f64::min).max(1e-9)
    }

    /// The price's error estimate with `horizon` left.
    pub(super) fn error(claim: &Claim, horizon: f64) -> f64 {
        0.1 * Self::largest_carry(claim) * horizon + 1e-14
    }

    fn largest_carry(claim: &Claim) -> f64 {
        claim.band.start().abs().max(claim.band.end().abs()).max(0.01)
            + claim.parameters.market.dividend_yield
    }

    pub(super) fn new(claim: Claim<'a>, time: f64, rate: f64) -> Self {
        let (stock, horizon) = (claim.parameters.stock(), (claim.maturity() - time).max(1e-200));
        let black = Black {
            log_bond: -rate * horizon,
            log_retained: -stock.dividend_yield * horizon,
            deviation: stock.volatility * horizon.sqrt(),
        };
        Self { claim, rate, horizon, approximation: BaroneAdesiWhaley::new(black, claim.sign()) }
    }

    /// The spot at which exercise becomes optimal, if it ever does.
    pub(super) fn boundary(&self) -> Option<f64> {
        self.claim.is_american.then(|| self.approximation.boundary()).flatten()
    }

    /// The value of holding on at `spot`, on the near side of `boundary`.
    pub(super) fn continuation(&self, boundary: Option<f64>, spot: f64) -> ContinuationValue {
        let (sign, stock) = (self.claim.sign(), self.claim.parameters.stock());
        let BaroneAdesiWhaley { black, power, .. } = self.approximation;
        let BlackValue { mut price, mut delta, cash_gamma: mut curvature, bonds } =
            black.value(sign, spot);
        let mut rate_delta = -self.horizon * bonds;
        if let Some(boundary) = boundary.filter(|_| spot > 0.0) {
            let premium = self.approximation.premium(boundary, spot);
            price += premium;
            delta += premium * power / spot;
            curvature += premium * power * (power - 1.0);
            let decay = self.approximation.decay(boundary, spot);
            rate_delta += self.horizon * black.value(sign, boundary).bonds * decay;
        }
        let theta = self.rate * price
            - (self.rate - stock.dividend_yield) * spot * delta
            - 0.5 * stock.volatility * stock.volatility * curvature;
        let gamma = if curvature == 0.0 { 0.0 } else { curvature / spot / spot };
        ContinuationValue { price, delta, gamma, theta, rate_delta }
    }
}
