//! The second corner of a yield's boundary, at the long-run rate `θ`, where that is below the yield.
//!
//! Below `θ` the rate rises, so the put is exercised as soon as that earns anything, and `b` is close
//! to `r/q`. Above it the rate falls, and the dividends outlast the interest: the slope of `b` drops
//! to about `1/(qκτ)`. The series has no closed form for that corner, so its axis crowds there.

use super::asymptotic::positive_part;
use super::market::VasicekMarket;
use super::tuning::form::Form;
use crate::math::lanes::Lanes;
use crate::model::vasicek::Vasicek;

/// A narrower crease would magnify the rounding of the rate, in single precision.
const NARROWEST: f64 = 1e-3;

/// The place and the width of that corner, in the short rate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crease {
    /// The crease's share of the rate axis, against 1 for the kink.
    pub(super) weight: f64,
    rate: f64,
    width: f64,
}

impl Crease {
    /// Returns `None` if the crease is too slight to need terms of its own. The weight rises from 0
    /// at that point, so a bumped market has much the same axis.
    pub(super) fn new(market: &VasicekMarket, form: &Form) -> Option<Self> {
        let Vasicek { mean_reversion, long_run_rate: rate, rate_volatility } = market.rates;
        let dividend_yield = market.stock.dividend_yield;
        let fall = (dividend_yield - rate.max(0.0)) * mean_reversion * market.maturity;
        let least = form.crease_onset * dividend_yield;
        // The stationary standard deviation of `r − qX` rounds the corner off.
        let noise = rate_volatility.hypot(market.stock.volatility * rate);
        (fall > least).then(|| Self {
            weight: form.crease_weight * (1.0 - least / fall),
            rate,
            width: (form.crease_width * noise / (2.0 * mean_reversion).sqrt()).max(NARROWEST),
        })
    }

    /// The gaps at the crease's middle and one width above. A crease under the floor is taken to be
    /// just over it.
    #[inline(always)]
    pub(super) fn gaps<L: Lanes>(&self, floor: L) -> [L; 2] {
        let width = floor.constant(self.width);
        let middle = positive_part(-floor + self.rate, width);
        [middle, middle + width]
    }
}
