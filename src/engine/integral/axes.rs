//! The two arguments of the series, each from −1 to 1.

use std::f64::consts::PI;

use super::asymptotic::Foot;
use super::form::Form;
use super::market::Market;
use crate::math::lanes::Lanes;

/// The argument in time: −1 at expiry and 1 at time 0.
///
/// It is linear in `ln(√τ + offset)`. That is the root of the time left close to expiry, where the
/// boundary is singular, and its logarithm once the boundary has settled.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeAxis {
    inverse_offset: f64,
    slope: f64,
}

/// How many node spacings lie between the last node and expiry, less one.
const LEAN: f64 = 0.94;

impl TimeAxis {
    pub(super) fn new(market: &Market, form: &Form) -> Self {
        let drift = market.rate_drift(0.0);
        let settling = form.time_by_reversion * market.rates.mean_reversion
            + form.time_by_variance * market.stock.volatility.powi(2)
            + form.time_by_rise * drift.max(0.0);
        let settling = settling / (1.0 + form.time_by_fall * (-drift).max(0.0) * market.maturity);
        let inverse_offset = (1.0 / market.maturity + settling).sqrt() / form.time_offset;
        Self { inverse_offset, slope: 2.0 / (market.maturity.sqrt() * inverse_offset).ln_1p() }
    }

    #[inline(always)]
    pub(super) fn coordinate<L: Lanes>(self, root_time_left: L) -> L {
        (root_time_left * self.inverse_offset + 1.0).ln() * self.slope - 1.0
    }

    pub(super) fn time_left(self, coordinate: f64) -> f64 {
        (((coordinate + 1.0) / self.slope).exp_m1() / self.inverse_offset).powi(2)
    }

    /// Node `index` of `count`, counted from time 0. Like Chebyshev's, but with one at time 0,
    /// where most quotes are read, and none close to expiry, where the equation says little.
    pub(super) fn node(index: f64, count: usize) -> f64 {
        (PI * index / (count as f64 + LEAN)).cos()
    }

    /// The inverse of [`Self::node`].
    pub(super) fn index(coordinate: f64, count: usize) -> f64 {
        coordinate.clamp(-1.0, 1.0).acos() * (count as f64 + LEAN) / PI
    }
}

/// The argument in the rate, at given times to expiry: −1 at the floor.
///
/// It is linear in `asinh(ln((carry + offset) / centre) / width)`, which spreads the nodes evenly in
/// the carry's logarithm about the centre, and thins them further off.
#[derive(Debug, Clone, Copy)]
pub(super) struct RateAxis<L> {
    offset: L,
    inverse_centre: L,
    inverse_width: f64,
    low: L,
    slope: L,
}

/// The largest carry that the series covers: a little over the highest rate that can be quoted. It
/// continues along its tangent from there.
const HIGHEST_CARRY: f64 = 1.1;

impl<L: Lanes> RateAxis<L> {
    #[inline(always)]
    pub(super) fn new(form: &Form, foot: Option<Foot<L>>, lowest_gap: L) -> Self {
        let (zero, one) = (lowest_gap.constant(0.0), lowest_gap.constant(1.0));
        let (offset, centre) = match foot {
            None => (lowest_gap, one * form.centre),
            Some(foot) => (
                (foot.midway + lowest_gap * foot.midway / (foot.midway + foot.dividends))
                    * form.foot_offset,
                foot.turn * form.centre_by_turn + form.centre,
            ),
        };
        let inverse_width = 1.0 / form.width;
        let axis =
            Self { offset, inverse_centre: one / centre, inverse_width, low: zero, slope: one };
        let (low, high) =
            (axis.logarithm(zero).asinh(), axis.logarithm(one * HIGHEST_CARRY).asinh());
        Self { low, slope: one * 2.0 / (high - low), ..axis }
    }

    /// The first half of the way to a coordinate.
    #[inline(always)]
    pub(super) fn logarithm(&self, carry: L) -> L {
        ((carry + self.offset) * self.inverse_centre).ln() * self.inverse_width
    }

    /// The second half.
    #[inline(always)]
    pub(super) fn coordinate(&self, logarithm: L) -> L {
        (logarithm.asinh() - self.low).times_plus(self.slope, self.low.constant(-1.0))
    }
}

impl RateAxis<f64> {
    /// The carry at a coordinate. At −1, it is just clear of the floor.
    pub(super) fn carry(&self, coordinate: f64) -> f64 {
        let logarithm = (self.low + (coordinate + 1.0) / self.slope).sinh() / self.inverse_width;
        (logarithm.exp() / self.inverse_centre - self.offset).max(0.01 * self.offset)
    }

    #[inline(always)]
    pub(super) fn in_every_lane<L: Lanes>(&self, any: L) -> RateAxis<L> {
        RateAxis {
            offset: any.constant(self.offset),
            inverse_centre: any.constant(self.inverse_centre),
            inverse_width: self.inverse_width,
            low: any.constant(self.low),
            slope: any.constant(self.slope),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::integral::fixtures::market;

    #[test]
    fn time_axis_runs_from_expiry_to_time_zero_and_back() {
        let axis = TimeAxis::new(&market(0.0), &Form::of(0.0));
        assert_eq!(axis.coordinate(0.0), -1.0);
        assert!((axis.time_left(TimeAxis::node(0.0, 6)) - 1.0).abs() < 1e-14);
        assert!((axis.time_left(axis.coordinate(0.3)) - 0.09).abs() < 1e-14);
        assert!((TimeAxis::index(TimeAxis::node(4.0, 6), 6) - 4.0).abs() < 1e-12);
    }
}
