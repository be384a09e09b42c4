//! The coefficients of one time step, for a vector of options.

use super::lane::{Lane, Straight, gather};
use super::resolution::PerLane;
use super::schedule::ScheduledStep;
use crate::math::float::Float;
use crate::math::lanes::Lanes;

/// What stays the same in each lane from step to step.
pub(super) struct LaneConstants<L> {
    /// The payoff's slope in the spot: −1 for a put, and 1 for a call.
    slope: L,
    spot: L,
    pub(super) volatility: L,
    correlation: L,
    /// As [`Lane::removed`].
    pub(super) removed: L,
    /// 1 where the option has rights to exercise early, and else 0.
    has_early_exercise: L,
    /// 1 where it is written on a future, and else 0.
    is_future: L,
}

impl<L: Lanes> LaneConstants<L> {
    #[inline(always)]
    pub(super) fn new(any: L, lanes: &[Lane]) -> Self {
        let [slope, spot, volatility, correlation, removed, has_early_exercise, is_future] =
            gather(any, lanes, &|lane| {
                let (option, stock) = (&lane.option, lane.option.stock);
                let is_future = option.expiry().market.is_future().into();
                [
                    option.slope,
                    option.spot,
                    stock.volatility,
                    stock.correlation,
                    lane.removed(),
                    option.has_early_exercise().into(),
                    is_future,
                ]
            });
        Self { slope, spot, volatility, correlation, removed, has_early_exercise, is_future }
    }

    /// As [`Lane::payoff_in`], for a frame of this `discount` and `retained` share.
    #[inline(always)]
    fn payoff(&self, level: L, discount: L, retained: L) -> Straight<L> {
        let slope = self.slope * self.spot * retained;
        Straight { at_centre: slope.times_plus(level, -(self.slope * discount)), slope }
    }
}

/// The equation at the time that a step goes back to.
#[derive(Clone, Copy)]
pub(super) struct StepEquation<L> {
    /// As in [`Bdf2`](super::schedule::Bdf2).
    pub(super) new: L,
    pub(super) frequency: L,
    /// The ratio by which the next step extrapolates.
    pub(super) next_ratio: L,
    /// The stock's variance, a year.
    pub(super) variance: L,
    /// `z/ξ`.
    pub(super) rate_width: L,
    /// The coefficients of `u_ξξ`, of `ξ u_ξ` and of `X u_Xξ`.
    pub(super) rate_diffusion: L,
    pub(super) rate_pull: L,
    pub(super) covariance: L,
    /// As in [`LaneConstants`].
    pub(super) removed: L,
    pub(super) is_future: L,
    /// 1 where the holder may exercise at this time, and else 0.
    pub(super) is_open: L,
    /// The discounted payoff, continued below 0.
    pub(super) payoff: Straight<L>,
    /// The payoff, less that of one step before.
    pub(super) payoff_change: Straight<L>,
    /// What an exercised option earns a year, at the expected rate.
    pub(super) carry: Straight<L>,
    /// The payoff's part in cash, on which the rate's deviation earns further carry. On a future it is all.
    pub(super) cash: Straight<L>,
}

impl<L: Lanes> StepEquation<L> {
    /// The step of this `index` in each lane's schedule, with the centre at `level`.
    #[inline(always)]
    pub(super) fn new(
        lanes: &[Lane],
        constants: &LaneConstants<L>,
        index: usize,
        level: L,
    ) -> Self {
        let mut columns = [level; COLUMNS];
        for (vector, column) in columns.iter_mut().zip(&schedule_columns(lanes, index)) {
            *vector = level.load(column);
        }
        let [
            new,
            frequency,
            next_ratio,
            relative_volatility,
            rate_width,
            node_volatility,
            share,
            is_open,
            frames @ ..,
        ] = columns;
        let volatility = constants.volatility * relative_volatility;
        let rate_diffusion = node_volatility * node_volatility * 0.5;
        let payoff = constants.payoff(level, frames[0], frames[1]);
        let (zero, is_future) = (level.constant(0.0), constants.is_future);
        Self {
            new,
            frequency,
            next_ratio,
            variance: volatility * volatility,
            rate_width,
            rate_diffusion,
            rate_pull: -(share * rate_diffusion),
            covariance: constants.correlation * volatility * node_volatility,
            removed: constants.removed,
            is_future,
            is_open: constants.has_early_exercise * is_open,
            payoff,
            payoff_change: constants.payoff(level, frames[2], frames[3]),
            carry: constants.payoff(level, frames[4], frames[5]),
            cash: Straight {
                at_centre: zero.if_below(
                    is_future,
                    payoff.at_centre,
                    -(constants.slope * frames[0]),
                ),
                slope: payoff.slope * is_future,
            },
        }
    }
}

const COLUMNS: usize = 14;

/// The numbers of each lane's step. Spare lanes repeat the first, and as a rule so do the others.
#[inline(always)]
fn schedule_columns<F: Float>(lanes: &[Lane], index: usize) -> [PerLane<F>; COLUMNS] {
    let (first, mut columns) = (&lanes[0], [PerLane::default(); COLUMNS]);
    for (column, number) in columns.iter_mut().zip(numbers(first, index)) {
        column.fill(F::rounded(number));
    }
    for (at, lane) in lanes.iter().enumerate().filter(|(_, lane)| !lane.shares_schedule(first)) {
        for (column, number) in columns.iter_mut().zip(numbers(lane, index)) {
            column[at] = F::rounded(number);
        }
    }
    columns
}

#[inline(always)]
fn numbers(lane: &Lane, index: usize) -> [f64; COLUMNS] {
    let steps = &lane.schedule.steps;
    let ScheduledStep { to, scheme, frame_change, frame_derivative, .. } = &steps[index];
    [
        scheme.new,
        scheme.frequency,
        steps.get(index + 1).map_or(0.0, |next| next.scheme.ratio),
        steps[index].period.relative_volatility,
        to.rate_width,
        lane.option.expiry().rate_volatility / to.rate_width,
        lane.schedule.fan.share,
        steps[index].period.is_open.into(),
        to.frame.discount,
        to.frame.retained,
        frame_change.discount,
        frame_change.retained,
        frame_derivative.discount,
        frame_derivative.retained,
    ]
}
