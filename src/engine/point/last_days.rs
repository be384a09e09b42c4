//! A call's value just before a dividend that falls in its last days, by Black's formula.
//!
//! Funds often go ex on the day of expiry. The payoff's kink then has no time to spread over a cell
//! before the holder adds a second one, and two kinks in one cell defeat their corrections. A formula
//! can be averaged over the cell instead.

use super::grid::VectorGrid;
use super::lane::{Lane, Straight, gather};
use super::rate_axis::DeviationAxis;
use crate::math::lanes::Lanes;
use crate::model::Stock;
use crate::model::gaussian::Decay;

/// Further than this many standard deviations from the strike, the value is a straight line.
const REACH: f64 = 5.0;
/// The samples in a cell. The error of a kink falls as their square.
const SAMPLES: u32 = 6;

/// The last period of a vector of calls, from their last dividend to their expiry.
pub(super) struct LastDays<L> {
    /// The discounted payoff just before the dividend.
    payoff: Straight<L>,
    /// A forward contract to the expiry, less that payoff, where the dividend leaves some of the stock.
    forward_gain: Straight<L>,
    /// The strike, discounted at the expected rate.
    cash: L,
    /// The share by which a unit of `ξ` lowers that.
    cash_duration: L,
    /// The standard deviation of the log forward price.
    deviation: L,
    /// As [`Lane::removed`].
    removed: L,
    /// 1 where the call may be exercised, and else 0.
    may_exercise: L,
}

impl<L: Lanes> LastDays<L> {
    #[inline(always)]
    pub(super) fn new(any: L, lanes: &[Lane]) -> Self {
        let [payoff, payoff_slope, gain, gain_slope, cash, cash_duration, deviation] =
            gather(any, lanes, &coefficients);
        let [removed, may_exercise] = gather(any, lanes, &|lane| {
            [lane.removed(), lane.option.has_last_chance_at(&lane.schedule.steps[0].period).into()]
        });
        let payoff = Straight { at_centre: payoff, slope: payoff_slope };
        let forward_gain = Straight { at_centre: gain, slope: gain_slope };
        Self { payoff, forward_gain, cash, cash_duration, deviation, removed, may_exercise }
    }

    /// Gives `grid` the values of holding on, just before the dividend.
    #[inline(always)]
    pub(super) fn fill(&self, grid: &mut VectorGrid<L>, axis: &DeviationAxis) {
        for node in grid.span() {
            for (rate, at) in axis.nodes.iter().enumerate() {
                *grid.value_mut(node, rate) = self.held(grid.nodes[node].offset, at.position);
            }
        }
    }

    /// Corrects `grid` once the holder has chosen. Each node where the value bends gets its average
    /// against the hat function, less what such an average does to any curve. That is found at the
    /// expected rate, and the other rates change by as much.
    #[inline(always)]
    pub(super) fn average(&self, grid: &mut VectorGrid<L>) {
        let (span, zero) = (grid.span(), self.cash.constant(0.0));
        let first = self.value(grid.nodes[span.start].offset);
        let mut before = self.cell(grid, span.start, first);
        for node in span.start + 1..span.end - 1 {
            let after = self.cell(grid, node, before.last);
            let is_bent = before.is_bent.max(after.is_bent).min(before.length * after.length);
            if is_bent.is_any_positive() {
                let lengths = before.length * before.length + after.length * after.length;
                let curve = (after.chord - before.chord) * lengths * (1.0 / 12.0);
                let excess = before.excesses[1] + after.excesses[0];
                let average = before.last + (excess * 2.0 + curve) / (before.length + after.length);
                let change = average - grid.value(node, grid.rates / 2);
                grid.add(node, zero.if_below(is_bent, change, zero));
            }
            before = after;
        }
    }

    /// Measures the cell after `node`, whose value is `first`.
    #[inline(always)]
    fn cell(&self, grid: &VectorGrid<L>, node: usize, first: L) -> MeasuredCell<L> {
        let (high, low) = (grid.nodes[node].offset, grid.nodes[node + 1].offset);
        let last = self.value(low);
        let (length, rise, zero) = (low - high, last - first, high.constant(0.0));
        // The value bends from where the call is far out of the money, to where it is far in it.
        let reach = self.cash * self.deviation * REACH;
        let is_bent = (self.payoff.at(high) + reach).min(reach - self.forward(low));
        let mut excesses = [zero; 2];
        if is_bent.is_any_positive() {
            for sample in 0..SAMPLES {
                let share = (f64::from(sample) + 0.5) / f64::from(SAMPLES);
                let offset = high + length * share;
                let excess = self.value(offset) - first - rise * share;
                let area =
                    zero.if_below(is_bent, excess * length, zero) * f64::from(SAMPLES).recip();
                excesses = [excesses[0] + area * (1.0 - share), excesses[1] + area * share];
            }
        }
        MeasuredCell { length, last, chord: rise / length, excesses, is_bent }
    }

    /// The forward contract at the expected rate.
    #[inline(always)]
    fn forward(&self, offset: L) -> L {
        self.payoff.at(offset) + self.forward_gain.at(offset)
    }

    /// The value of holding on at the rate `position`, less the removed payoff.
    #[inline(always)]
    fn held(&self, offset: L, position: f64) -> L {
        let (zero, lowered) = (offset.constant(0.0), self.cash_duration * position);
        let saved = self.cash * lowered * (lowered * -0.5 + 1.0);
        let (payoff, gain) = (self.payoff.at(offset), self.forward_gain.at(offset) + saved);
        let (forward, cash) = (payoff + gain, self.cash - saved);
        let in_the_money = payoff.times_plus(-self.removed + 1.0, gain);
        let intrinsic = zero.if_below(forward, in_the_money, -(payoff * self.removed));

        // The time value is the price of whichever of the call and the put is out of the money.
        let stock = (forward + cash).max(cash.constant(L::TINY));
        let (lesser, greater) = (stock.min(cash), stock.max(cash));
        let is_near =
            lesser * self.deviation.times_plus(cash.constant(REACH), cash.constant(1.0)) - greater;
        if !is_near.is_any_positive() {
            return intrinsic;
        }
        let distance = (lesser / greater).ln() / self.deviation + self.deviation * 0.5;
        let time_value = lesser * distance.normal_cdf_pdf().0
            - greater * (distance - self.deviation).normal_cdf_pdf().0;
        intrinsic + zero.if_below(is_near, time_value, zero)
    }

    /// The value at the expected rate, once the holder has chosen.
    #[inline(always)]
    fn value(&self, offset: L) -> L {
        let held = self.held(offset, 0.0);
        let floor = self.payoff.at(offset) * (-self.removed + 1.0);
        offset.constant(0.0).if_below(self.may_exercise, held.max(floor), held)
    }
}

/// The value over one cell.
struct MeasuredCell<L> {
    length: L,
    /// The value at its second node.
    last: L,
    /// The slope between its ends.
    chord: L,
    /// The value's excess over that chord, integrated against each end's hat function.
    excesses: [L; 2],
    /// It is positive in the lanes whose value bends within the cell.
    is_bent: L,
}

/// The first fields of [`LastDays`], in their order.
fn coefficients(lane: &Lane) -> [f64; 7] {
    let (expiry, start, end) = (lane.option.expiry(), &lane.schedule.start, &lane.schedule.expiry);
    let decay = Decay::new(expiry.mean_reversion, end.time - start.time);
    let convexity = (0.5 * expiry.rate_volatility.powi(2) * decay.square_integral).exp_m1();
    let (payoff, forward) = (lane.payoff(start), lane.payoff(end));
    let relative_volatility = expiry.events.last().map_or(1.0, |last| last.relative_volatility);
    let volatility = lane.option.stock.volatility * relative_volatility;
    let stock = Stock { volatility, ..lane.option.stock };
    [
        payoff.at_centre,
        payoff.slope,
        forward.at_centre - end.frame.discount * convexity - payoff.at_centre,
        forward.slope - payoff.slope,
        end.frame.discount * (1.0 + convexity),
        start.rate_width * decay.duration,
        decay.log_spot_variance(stock, expiry.rate_volatility).sqrt().max(1e-12),
    ]
}
