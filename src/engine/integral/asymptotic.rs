//! The asymptotic approximation, a closed form that has the boundary's singularities: at expiry, at
//! the floor, and where the rate crosses the dividend yield. What it leaves out is smooth, so a
//! short Chebyshev series can make up the difference.
//!
//! Exercise earns interest on the strike, and gives up the dividends and the time value. So the gap
//! `ε = r − c₀(τ)` between the rate and the floor must pay for two things:
//!
//! ```text
//! ε = payout × b + carry,    −ln b = σ√τ L / √(L/2 + k),    L = ln(1 + σ / (carry × 2.3√τ))
//! ```
//!
//! The second relation joins the constant-rate boundary's limits close to expiry and far from it.
//!
//! The constants here were fitted over random markets. They decide how many terms the series needs,
//! and have no part in how accurate the checked result is.

use super::market::Market;
use crate::math::lanes::Lanes;

/// The carry at which `L = ln 2`, in units of `σ/√τ`.
const BALANCE: f64 = 0.44;
/// `k` above.
const KNEE: f64 = 0.34;

/// What a drift of the rate, up or down, and the floor's height add to the carry.
const LIFT_BY_RISE: f64 = 0.085;
const LIFT_BY_FALL: f64 = 0.043;
const LIFT_BY_FLOOR: f64 = 0.45;
/// The lift fades within a boundary layer above the floor, this share of the rate's deviation
/// thick.
const BOUNDARY_LAYER: f64 = 0.27;
pub(super) const THINNEST_BOUNDARY_LAYER: f64 = 7e-5;

/// The asymptotic approximation at given times to expiry.
#[derive(Debug, Clone, Copy)]
pub(super) struct Asymptotic<L> {
    /// `σ√τ`.
    pub(super) deviation: L,
    pub(super) balance: L,
    pub(super) lift: L,
    pub(super) boundary_layer: L,
    /// `None` without a dividend yield.
    pub(super) payout: Option<Payout<L>>,
}

/// What a dividend yield adds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Payout<L> {
    /// The yield, raised by the worth of waiting.
    pub(super) rate: L,
    /// The logarithm of the carry at which the boundary turns.
    pub(super) log_turn: L,
}

/// A point of the asymptotic approximation.
#[derive(Clone, Copy)]
pub(super) struct AsymptoticPoint<L> {
    /// `−ln b`.
    pub(super) depth: L,
    /// Where the rate is well below the yield, the carry itself underflows.
    pub(super) log_carry: L,
}

/// The part of `time_left` that bears on the decision to exercise, without dividends.
#[inline(always)]
pub(super) fn reach<L: Lanes>(market: &Market, time_left: L) -> L {
    time_left / (time_left * (0.5 * market.rates.mean_reversion + 0.15) + 1.0)
}

impl<L: Lanes> Asymptotic<L> {
    #[inline(always)]
    pub(super) fn without_dividends(market: &Market, time_left: L, floor: L) -> Self {
        let volatility = market.stock.volatility;
        let drift = market.rate_drift(0.0);
        let reach = reach(market, time_left);
        let drift_lift = LIFT_BY_RISE * drift.max(0.0) - LIFT_BY_FALL * drift.min(0.0);
        let rate_deviation = (reach.sqrt() * market.rates.rate_volatility).min(floor * 1.6);
        let root_time_left = time_left.sqrt();
        Self {
            deviation: root_time_left * volatility,
            balance: time_left.constant(BALANCE * volatility) / root_time_left,
            lift: reach * drift_lift + floor * LIFT_BY_FLOOR,
            boundary_layer: rate_deviation * BOUNDARY_LAYER + THINNEST_BOUNDARY_LAYER,
            payout: None,
        }
    }

    /// The asymptotic approximation at a gap above 0.
    #[inline(always)]
    pub(super) fn at_gap(&self, gap: L) -> AsymptoticPoint<L> {
        let point = AsymptoticPoint { depth: self.depth(gap), log_carry: gap.ln() };
        match &self.payout {
            None => point,
            Some(payout) => self.less_dividends(point, payout.rate),
        }
    }

    /// As [`Self::at_gap`], for the depth alone.
    #[inline(always)]
    pub(super) fn depth_at_gap(&self, gap: L) -> L {
        if self.payout.is_some() { self.at_gap(gap).depth } else { self.depth(gap) }
    }

    /// Divides a gap that `point` takes to be all carry between the carry and the dividends.
    #[inline(always)]
    fn less_dividends(&self, mut point: AsymptoticPoint<L>, payout: L) -> AsymptoticPoint<L> {
        const MOST_STEPS: usize = 30;
        /// A step of this relative size leaves an error of about its square.
        const LAST_STEP: f64 = 1e-4;
        // Newton's method on `ln ε`, from the depth at which the larger part alone fills the gap.
        let log_gap = point.log_carry;
        point.depth = point.depth.max(payout.ln() - log_gap);
        for _ in 0..MOST_STEPS {
            let Carry { value, logarithm, decay } = self.carry(point.depth);
            let dividends = payout * (-point.depth).exp();
            let total = dividends + value;
            let step = (total.ln() - log_gap) * total / value.times_plus(decay, dividends);
            point =
                AsymptoticPoint { depth: point.depth + step, log_carry: logarithm - step * decay };
            if (step.abs() - point.depth * LAST_STEP).greatest() < 0.0 {
                break;
            }
        }
        point
    }

    /// The depth at a carry.
    #[inline(always)]
    pub(super) fn depth(&self, carry: L) -> L {
        let inverse_lifted =
            (carry + self.boundary_layer) / (carry * (carry + self.boundary_layer + self.lift));
        self.depth_at_logarithm((self.balance * inverse_lifted + 1.0).ln())
    }

    #[inline(always)]
    fn depth_at_logarithm(&self, logarithm: L) -> L {
        self.deviation * logarithm / (logarithm * 0.5 + KNEE).sqrt()
    }

    /// The inverse of [`Self::depth`].
    #[inline(always)]
    fn carry(&self, depth: L) -> Carry<L> {
        let one = depth.constant(1.0);
        let deviations = depth / self.deviation;
        let root = (deviations * deviations * (1.0 / 16.0) + KNEE).sqrt();
        let logarithm = deviations * (deviations * 0.25 + root);
        let share = (-logarithm).exp();
        let odds = one / (one - share);
        let lifted = self.balance * share * odds;

        // Undoing the lift is solving a quadratic.
        let linear = self.boundary_layer + self.lift - lifted;
        let discriminant = linear.times_plus(linear, lifted * self.boundary_layer * 4.0).sqrt();
        let sum = discriminant + linear.abs();
        let ratio = linear.if_below(one * 0.0, sum * 0.5, self.boundary_layer * 2.0)
            / linear.if_below(one * 0.0, lifted, sum);
        let value = lifted * ratio;
        Carry {
            value,
            logarithm: (self.balance * odds * ratio).ln() - logarithm,
            decay: (value + self.boundary_layer) * odds * (logarithm * 0.5 + KNEE)
                / (discriminant * ratio * root * self.deviation),
        }
    }
}

impl Asymptotic<f64> {
    /// The gap at which the asymptotic approximation has this depth, and its point there.
    pub(super) fn at_depth(&self, depth: f64) -> (f64, AsymptoticPoint<f64>) {
        let Carry { value, logarithm, .. } = self.carry(depth);
        let dividends = self.payout.map_or(0.0, |payout| payout.rate * (-depth).exp());
        (dividends + value, AsymptoticPoint { depth, log_carry: logarithm })
    }

    /// The depth at a carry that may be too small to represent.
    pub(super) fn depth_at_log_carry(&self, log_carry: f64) -> f64 {
        const TINY: f64 = -100.0;
        if log_carry > TINY {
            return self.depth(log_carry.exp());
        }
        let unlifted = self.balance * self.boundary_layer / (self.boundary_layer + self.lift);
        self.depth_at_logarithm(unlifted.ln() - log_carry)
    }
}

struct Carry<L> {
    value: L,
    logarithm: L,
    /// `−∂ logarithm / ∂ depth`.
    decay: L,
}
