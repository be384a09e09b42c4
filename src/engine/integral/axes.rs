//! The two arguments of the series, each from −1 to 1.

use std::f64::consts::PI;

use super::asymptotic::Asymptotic;
use crate::math::lanes::Lanes;

/// The argument in time: −1 at expiry and 1 at time 0.
///
/// It is close to the fourth root of the time left, which crowds the nodes towards expiry, where
/// the boundary is singular.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeAxis {
    root_maturity: f64,
}

/// Below this `√(τ/T)` the axis turns linear in it.
const TIME_OFFSET: f64 = 0.085;
/// How many node spacings lie between the last node and expiry, less one.
const LEAN: f64 = 0.94;

impl TimeAxis {
    pub(super) fn new(maturity: f64) -> Self {
        Self { root_maturity: maturity.sqrt() }
    }

    #[inline(always)]
    pub(super) fn coordinate<L: Lanes>(self, root_time_left: L) -> L {
        let (low, high) = (TIME_OFFSET.sqrt(), (1.0 + TIME_OFFSET).sqrt());
        let fourth_root = (root_time_left * (1.0 / self.root_maturity) + TIME_OFFSET).sqrt();
        (fourth_root - low) * (2.0 / (high - low)) - 1.0
    }

    pub(super) fn time_left(self, coordinate: f64) -> f64 {
        let (low, high) = (TIME_OFFSET.sqrt(), (1.0 + TIME_OFFSET).sqrt());
        let fourth_root = low + 0.5 * (coordinate + 1.0) * (high - low);
        ((fourth_root * fourth_root - TIME_OFFSET) * self.root_maturity).powi(2)
    }

    /// Node `index` of `count`, counted from time 0. Like Chebyshev's, but with one at time 0,
    /// where most quotes are read, and none close to expiry, where the equation says little.
    pub(super) fn node(index: f64, count: usize) -> f64 {
        (PI * index / (count as f64 + LEAN)).cos()
    }
}

/// The argument in the rate, at given times to expiry: the logarithm of the asymptotic
/// approximation's carry, stretched. Without dividends the carry is the gap above the floor.
#[derive(Debug, Clone, Copy)]
pub(super) struct RateAxis<L> {
    /// As [`Payout::log_turn`](super::asymptotic::Payout::log_turn).
    log_turn: Option<L>,
    low: L,
    /// The argument's change for each unit of the stretch.
    slope: L,
}

/// The largest carry that the series covers. It continues along its tangent from there.
const HIGHEST_CARRY: f64 = 1.1;

/// Without dividends, the axis is linear in the logarithm within about a width of this centre.
const CENTRE: f64 = -0.9;
const WIDTH: f64 = 3.0;

/// With them it is centred on the turn. Below that the logarithm falls as the square of the depth,
/// which a second stretch takes up.
const TURN_WIDTH: f64 = 2.0;
const OUTER_CENTRE: f64 = 2.0;
const OUTER_WIDTH: f64 = 0.6;

impl<L: Lanes> RateAxis<L> {
    #[inline(always)]
    pub(super) fn new(asymptotic: &Asymptotic<L>, lowest_gap: L) -> Self {
        let log_turn = asymptotic.payout.map(|payout| payout.log_turn);
        let low = stretch(log_turn, asymptotic.at_gap(lowest_gap).log_carry);
        let high = stretch(log_turn, low.constant(HIGHEST_CARRY.ln()));
        Self { log_turn, low, slope: low.constant(2.0) / (high - low) }
    }

    #[inline(always)]
    pub(super) fn coordinate(&self, log_carry: L) -> L {
        (stretch(self.log_turn, log_carry) - self.low)
            .times_plus(self.slope, self.low.constant(-1.0))
    }
}

#[inline(always)]
fn stretch<L: Lanes>(log_turn: Option<L>, log_carry: L) -> L {
    let Some(log_turn) = log_turn else { return ((log_carry - CENTRE) * (1.0 / WIDTH)).asinh() };
    let inner = ((log_carry - log_turn) * (1.0 / TURN_WIDTH)).asinh();
    ((inner - OUTER_CENTRE) * (1.0 / OUTER_WIDTH)).asinh()
}

impl RateAxis<f64> {
    /// The inverse of [`Self::coordinate`].
    pub(super) fn log_carry(&self, coordinate: f64) -> f64 {
        let inner = (self.low + (coordinate + 1.0) / self.slope).sinh();
        match self.log_turn {
            None => CENTRE + WIDTH * inner,
            Some(log_turn) => log_turn + TURN_WIDTH * (OUTER_CENTRE + OUTER_WIDTH * inner).sinh(),
        }
    }

    /// The axis without dividends, which is the same at all times.
    pub(super) fn without_dividends(lowest_gap: f64) -> Self {
        let [low, high] = [lowest_gap, HIGHEST_CARRY].map(|carry| stretch(None, carry.ln()));
        Self { log_turn: None, low, slope: 2.0 / (high - low) }
    }

    #[inline(always)]
    pub(super) fn in_every_lane<L: Lanes>(&self, any: L) -> RateAxis<L> {
        RateAxis { log_turn: None, low: any.constant(self.low), slope: any.constant(self.slope) }
    }
}
