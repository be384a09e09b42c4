//! The asymptotic approximation, a closed form that has the boundary's singularities: at expiry, at
//! the floor, and where the rate crosses the dividend yield. What it leaves out is smooth, so a
//! short Chebyshev series can make up the difference.
//!
//! Exercise earns interest on the strike, and gives up the time value. The more it earns, which is
//! the carry `c`, the less deep the boundary lies:
//!
//! ```text
//! −ln b = σ√τ L / √(L/2 + k),    L = ln(1 + balance / (c + s))
//! ```
//!
//! This formula joins the constant-rate boundary's limits close to expiry and far from it. A rate
//! that will move adds a *lift* to the carry, which fades in a boundary layer above the floor.
//!
//! Without dividends the carry is the gap, and `s` is 0. With a yield, part of the gap pays for the
//! dividends, so at low rates `b` is close to `r/q`. That stretch is the boundary's [`Foot`], and it
//! ends at a kink. The foot multiplies `b` by `c / (c + w)`, so that the carry has a closed form too:
//!
//! ```text
//! gap = c + g c / (c + w)
//! ```

use super::market::VasicekMarket;
use super::tuning::form::Form;
use crate::math::lanes::Lanes;

/// The asymptotic approximation at given times to expiry.
#[derive(Debug, Clone, Copy)]
pub(super) struct Asymptotic<L> {
    /// The stock's standard deviation to expiry, `σ√τ`.
    pub(super) deviation: L,
    /// The carry at which `L = ln 2`.
    pub(super) balance: L,
    /// The constant `k`, which joins the limits of small and large `L`.
    pub(super) knee: f64,
    /// What the rate's moves add to the carry, and the gap within which that fades to 0.
    pub(super) lift: L,
    pub(super) boundary_layer: L,
    /// The foot, which is `None` without a dividend yield.
    pub(super) foot: Option<Foot<L>>,
}

/// The part of the boundary at low rates where a dividend yield holds `b` close to `r/q`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Foot<L> {
    /// `g`: the dividends at the kink.
    pub(super) dividends: L,
    /// `w`: the carry half way up the foot.
    pub(super) midway: L,
    /// The carry in the middle of the kink, which is also its width.
    pub(super) turn: L,
    /// `s`: the carry that is added inside `L`, which keeps `L` finite on the foot.
    pub(super) saturation: L,
    /// The share of the foot's depth that the series scales.
    pub(super) play: L,
    /// Within a gap of `toe` from the floor, the foot is steeper by this share.
    pub(super) steeper: L,
    pub(super) toe: L,
}

/// The part of `time_left` that bears on the decision to exercise, without dividends.
#[inline(always)]
pub(super) fn reach<L: Lanes>(market: &VasicekMarket, form: &Form, time_left: L) -> L {
    let cut = form.reach_by_reversion * market.rates.mean_reversion
        + form.reach_by_variance * market.stock.volatility.powi(2)
        + form.reach_cut;
    time_left / (time_left * cut + 1.0)
}

impl<L: Lanes> Asymptotic<L> {
    #[inline(always)]
    pub(super) fn without_dividends(
        market: &VasicekMarket,
        form: &Form,
        time_left: L,
        floor: L,
    ) -> Self {
        let volatility = market.stock.volatility;
        let drift = market.rate_drift(0.0);
        let reach = reach(market, form, time_left);
        let drift_lift = form.lift_by_rise * drift.max(0.0) - form.lift_by_fall * drift.min(0.0);
        let rate_deviation =
            (reach.sqrt() * market.rates.rate_volatility).min(floor * form.layer_cap);
        let cut = form.deviation_by_reversion * market.rates.mean_reversion
            + form.deviation_by_variance * volatility * volatility
            + form.deviation_by_rise * drift.max(0.0);
        let root_time_left = (time_left / (time_left * cut + 1.0)).sqrt();
        Self {
            deviation: root_time_left * volatility,
            balance: time_left.constant(form.balance * volatility) / root_time_left,
            knee: form.knee,
            lift: reach * drift_lift + floor * form.lift_by_floor,
            boundary_layer: rate_deviation * form.layer_by_rate
                + reach * (drift.abs() * form.layer_by_drift)
                + form.thinnest_layer,
            foot: None,
        }
    }

    /// The part of a gap above 0 that is carry.
    #[inline(always)]
    pub(super) fn carry(&self, gap: L) -> L {
        let Some(Foot { dividends, midway, steeper, toe, .. }) = self.foot else { return gap };
        let gap = gap + gap * steeper * toe / (gap + toe);
        positive_root(dividends + midway - gap, gap * midway)
    }

    /// The inverse of [`Self::carry`].
    #[inline(always)]
    pub(super) fn gap(&self, carry: L) -> L {
        let Some(Foot { dividends, midway, steeper, toe, .. }) = self.foot else { return carry };
        let gap = carry + dividends * carry / (carry + midway);
        positive_root(toe * (steeper + 1.0) - gap, gap * toe)
    }

    /// The logarithm `L` at a carry.
    #[inline(always)]
    pub(super) fn logarithm(&self, carry: L) -> L {
        let carry = match self.foot {
            None => carry,
            Some(foot) => carry + foot.saturation,
        };
        let outside = carry + self.boundary_layer;
        (self.balance * outside / (carry * (outside + self.lift)) + 1.0).ln()
    }

    /// The depth at this value of `L`, without what the foot adds.
    #[inline(always)]
    pub(super) fn depth(&self, logarithm: L) -> L {
        self.deviation * logarithm / (logarithm * 0.5 + self.knee).sqrt()
    }

    /// How fast the depth falls with the carry's logarithm, before there is a foot.
    #[inline(always)]
    pub(super) fn steepness(&self, carry: L) -> L {
        let (logarithm, outside) = (self.logarithm(carry), carry + self.boundary_layer);
        let lifted = carry * (outside + self.lift) / outside;
        let growth = carry + self.lift * carry * self.boundary_layer / (outside * outside);
        let square = logarithm * 0.5 + self.knee;
        let by_logarithm =
            self.deviation * (logarithm * 0.25 + self.knee) / (square * square.sqrt());
        by_logarithm * self.balance / (self.balance + lifted) * growth / lifted
    }
}

impl Asymptotic<f64> {
    /// The carry at which the depth is `depth`: exactly without a yield, and roughly with one.
    pub(super) fn carry_near(&self, depth: f64) -> f64 {
        let deviations = depth / self.deviation;
        let root = (deviations * deviations / 16.0 + self.knee).sqrt();
        let lifted = self.balance / (deviations * (0.25 * deviations + root)).exp_m1();
        let layer = self.boundary_layer;
        let carry = positive_root(layer + self.lift - lifted, lifted * layer);
        let Some(foot) = self.foot else { return carry };
        let below_kink = (depth - self.depth(self.logarithm(0.0))).max(0.0);
        (carry - foot.saturation).max(foot.midway / (below_kink.exp_m1() + foot.midway / foot.turn))
    }
}

/// The root above 0 of `z² + linear × z = constant`, without cancellation.
#[inline(always)]
fn positive_root<L: Lanes>(linear: L, constant: L) -> L {
    let larger = (linear.times_plus(linear, constant * 4.0).sqrt() + linear.abs()) * 0.5;
    linear.if_below(linear.constant(0.0), larger, constant / larger)
}

/// `max(x, 0)`, with its corner rounded over a width of `blur`.
#[inline(always)]
pub(super) fn positive_part<L: Lanes>(x: L, blur: L) -> L {
    positive_root(-x, blur * blur * 0.25)
}
