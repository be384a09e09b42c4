//! The two arguments of the series, each from −1 to 1.

use std::f64::consts::PI;

use super::asymptotic::Foot;
use super::market::VasicekMarket;
use super::tuning::form::Form;
use crate::math::lanes::Lanes;
use crate::math::roots;

/// The argument in time: −1 at expiry and 1 at time 0.
///
/// The argument is linear in `ln(√τ + offset)`. It behaves as the root of the time left close to
/// expiry, where the boundary is singular, and its logarithm once the boundary has settled.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeAxis {
    inverse_offset: f64,
    slope: f64,
}

/// How many node spacings lie between the last node and expiry, less one.
const LEAN: f64 = 0.94;

impl TimeAxis {
    pub(super) fn new(market: &VasicekMarket, form: &Form) -> Self {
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

    /// Node `index` of `count`, counted from time 0. The nodes are like Chebyshev's, but one lies
    /// at time 0, where most quotes are read, and none lies close to expiry, where the equation
    /// says little.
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
/// The argument is linear in `asinh(ln((carry + offset) / centre) / width)`, which spreads the
/// nodes evenly in the carry's logarithm about the centre, and thins them further off. A
/// [crease](super::crease) adds a second such term.
#[derive(Debug, Clone, Copy)]
pub(super) struct RateAxis<L> {
    offset: L,
    inverse_centre: L,
    inverse_width: f64,
    crease: Option<SecondCentre<L>>,
    low: L,
    slope: L,
}

/// A crease's term, in the first term's argument.
#[derive(Debug, Clone, Copy)]
struct SecondCentre<L> {
    weight: f64,
    centre: L,
    inverse_width: L,
}

/// The largest carry that the series covers: a little over the highest rate that can be quoted. The
/// series continues along its tangent from there.
const HIGHEST_CARRY: f64 = 1.1;

impl<L: Lanes> RateAxis<L> {
    /// The axis of a market without a dividend yield.
    pub(super) fn plain(form: &Form, lowest_gap: L) -> Self {
        Self::about(form, lowest_gap.constant(form.centre), lowest_gap).normalised()
    }

    /// The axis of a market with a yield. `crease` has the crease's weight, and the carries at its
    /// middle and one width above.
    #[inline(always)]
    pub(super) fn on_foot(
        form: &Form,
        foot: &Foot<L>,
        lowest_gap: f64,
        crease: Option<(f64, [L; 2])>,
    ) -> Self {
        let lowest_carry = foot.midway * lowest_gap / (foot.midway + foot.dividends);
        let centre = foot.turn * form.centre_by_turn + form.centre;
        let mut axis = Self::about(form, centre, (foot.midway + lowest_carry) * form.foot_offset);
        if let Some((weight, [middle, above])) = crease {
            let centre = axis.logarithm(middle);
            let inverse_width = centre.constant(1.0) / (axis.logarithm(above) - centre);
            axis.crease = Some(SecondCentre { weight, centre, inverse_width });
        }
        axis.normalised()
    }

    #[inline(always)]
    fn about(form: &Form, centre: L, offset: L) -> Self {
        let (low, slope) = (centre.constant(0.0), centre.constant(1.0));
        let (inverse_centre, inverse_width) = (slope / centre, 1.0 / form.width);
        Self { offset, inverse_centre, inverse_width, crease: None, low, slope }
    }

    /// Scales the axis to run from −1 to 1.
    #[inline(always)]
    fn normalised(self) -> Self {
        let low = self.stretched(self.logarithm(self.low.constant(0.0)));
        let high = self.stretched(self.logarithm(low.constant(HIGHEST_CARRY)));
        Self { low, slope: low.constant(2.0) / (high - low), ..self }
    }

    #[inline(always)]
    fn stretched(&self, logarithm: L) -> L {
        let first = logarithm.asinh();
        let Some(SecondCentre { weight, centre, inverse_width }) = self.crease else {
            return first;
        };
        first + ((logarithm - centre) * inverse_width).asinh() * weight
    }

    /// The scaled logarithm of a carry, which is the argument of [`Self::coordinate`].
    #[inline(always)]
    pub(super) fn logarithm(&self, carry: L) -> L {
        ((carry + self.offset) * self.inverse_centre).ln() * self.inverse_width
    }

    /// The coordinate at a value of [`Self::logarithm`].
    #[inline(always)]
    pub(super) fn coordinate(&self, logarithm: L) -> L {
        (self.stretched(logarithm) - self.low).times_plus(self.slope, self.low.constant(-1.0))
    }
}

impl RateAxis<f64> {
    /// The carry at a coordinate. At −1, it is just clear of the floor.
    pub(super) fn carry(&self, coordinate: f64) -> f64 {
        let stretched = self.low + (coordinate + 1.0) / self.slope;
        let logarithm = if self.crease.is_none() {
            stretched.sinh()
        } else {
            let excess = |logarithm: f64| self.stretched(logarithm) - stretched;
            let ends = [self.logarithm(0.0) - 1.0, self.logarithm(HIGHEST_CARRY) + 1.0];
            let [low, high] = ends.map(|end| (end, excess(end)));
            roots::bracketed(excess, low, high, 1e-13)
        };
        ((logarithm / self.inverse_width).exp() / self.inverse_centre - self.offset)
            .max(0.01 * self.offset)
    }

    /// Copies a [plain](Self::plain) axis into every lane.
    #[inline(always)]
    pub(super) fn in_every_lane<L: Lanes>(&self, any: L) -> RateAxis<L> {
        RateAxis {
            offset: any.constant(self.offset),
            inverse_centre: any.constant(self.inverse_centre),
            inverse_width: self.inverse_width,
            crease: None,
            low: any.constant(self.low),
            slope: any.constant(self.slope),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::integral::boundary::Boundary;
    use crate::engine::integral::fixtures::{boundary, market};

    #[test]
    fn time_axis_runs_from_expiry_to_time_zero_and_back() {
        let axis = TimeAxis::new(&market(0.0), &Form::of(0.0));
        assert_eq!(axis.coordinate(0.0), -1.0);
        assert!((axis.time_left(TimeAxis::node(0.0, 6)) - 1.0).abs() < 1e-14);
        assert!((axis.time_left(axis.coordinate(0.3)) - 0.09).abs() < 1e-14);
        assert!((TimeAxis::index(TimeAxis::node(4.0, 6), 6) - 4.0).abs() < 1e-12);
    }

    #[test]
    fn crease_draws_the_rate_coordinates_in_to_the_long_run_rate() {
        let mut market = market(0.12);
        (market.maturity, market.stock.volatility, market.rates.mean_reversion) = (6.0, 0.1, 2.0);
        let with = boundary(market);
        let form = Form { crease_onset: f64::INFINITY, ..with.form };
        let without =
            Boundary::new(with.market.clone(), form, with.floor.clone(), with.series.clone(), 1e-6);
        let [with, without] = [with, without].map(|boundary| {
            let slice = boundary.time_slice(6.0);
            assert!((slice.place(slice.gap_at(-0.4)).coordinate + 0.4).abs() < 1e-10);
            slice.place(0.06).coordinate - slice.place(0.04).coordinate
        });
        assert!(with > 1.5 * without, "{with} against {without}");
    }
}
