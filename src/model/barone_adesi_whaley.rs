//! The quadratic approximation of Barone-Adesi and Whaley (1987) to an American option at a constant
//! rate. The early exercise premium is a power of the spot that meets the payoff smoothly.

use super::black::Black;
use crate::math::roots;

/// The search for the boundary ends this many standard deviations from the boundary at expiry.
const FARTHEST: f64 = 40.0;

/// An American option with a strike of 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BaroneAdesiWhaley {
    pub(crate) black: Black,
    /// The sign is 1 for a put, and −1 for a call.
    sign: f64,
    /// The premium is proportional to the spot to this power.
    pub(crate) power: f64,
}

impl BaroneAdesiWhaley {
    /// The option is a put for a `sign` of 1, and a call for −1.
    pub(crate) fn new(black: Black, sign: f64) -> Self {
        let variance = black.deviation * black.deviation;
        let drift = (black.log_retained - black.log_bond) / variance - 0.5;
        // `rτ / (1 − e^{−rτ})`.
        let decay =
            if black.log_bond == 0.0 { 1.0 } else { black.log_bond / black.log_bond.exp_m1() };
        Self { black, sign, power: -drift - sign * (drift * drift + 2.0 * decay / variance).sqrt() }
    }

    /// The spot at which exercise becomes optimal, if it ever does.
    pub(crate) fn boundary(&self) -> Option<f64> {
        let (interest, dividends) = (-self.black.log_bond, -self.black.log_retained);
        let at_expiry =
            if self.sign * (interest - dividends) > 0.0 { 1.0 } else { interest / dividends };
        if !(at_expiry > 0.0 && at_expiry < 1e100) {
            return None;
        }
        let spot = |depth: f64| at_expiry * (-self.sign * depth * self.black.deviation).exp();
        let mismatch = |depth: f64| {
            let (shortfall, slope) = self.shortfall(spot(depth));
            shortfall - slope * spot(depth) / self.power
        };
        let (mut near, mut far) = ((0.0, mismatch(0.0)), (1.0, mismatch(1.0)));
        while far.1 < 0.0 && far.0 < FARTHEST {
            (near, far) = (far, (far.0 + 1.0, mismatch(far.0 + 1.0)));
        }
        let is_bracketed = near.1 < 0.0 && far.1 >= 0.0;
        Some(spot(if is_bracketed { roots::bracketed(mismatch, near, far, 1e-9) } else { near.0 }))
    }

    /// The early exercise premium at a `spot` at which the option is held.
    pub(crate) fn premium(&self, boundary: f64, spot: f64) -> f64 {
        self.shortfall(boundary).0.max(0.0) * self.decay(boundary, spot)
    }

    /// The premium at `spot`, as a share of that at the boundary.
    pub(crate) fn decay(&self, boundary: f64, spot: f64) -> f64 {
        (spot / boundary).powf(self.power).min(1.0)
    }

    /// The price at any spot.
    pub(crate) fn price(&self, spot: f64) -> f64 {
        let (european, payoff) =
            (self.black.value(self.sign, spot).price, self.sign * (1.0 - spot));
        match self.boundary() {
            None => european.max(payoff),
            Some(boundary) if self.sign * (spot - boundary) <= 0.0 => payoff,
            Some(boundary) => european + self.premium(boundary, spot),
        }
    }

    /// The payoff less the European price, and its slope: by parity, so that nothing cancels.
    fn shortfall(&self, spot: f64) -> (f64, f64) {
        let (sign, opposite) = (self.sign, self.black.value(-self.sign, spot));
        let (interest, lost) = (-self.black.log_bond.exp_m1(), self.black.log_retained.exp_m1());
        (sign * (interest + lost * spot) - opposite.price, sign * lost - opposite.delta)
    }
}
