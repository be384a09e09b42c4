//! One option on one grid, which is what a lane of a vector solves.
//!
//! Each lane's coefficients are found here in double precision, and only then rounded.

use std::sync::Arc;

use super::expiry::MovingFrame;
use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use super::resolution::{PerLane, Resolution};
use super::schedule::{Schedule, TimeLevel};
use crate::math::float::Float;
use crate::math::lanes::Lanes;

#[derive(Debug, Clone)]
pub(super) struct Lane {
    pub(super) option: PointOption,
    pub(super) resolution: Resolution,
    pub(super) schedule: Arc<Schedule>,
}

/// A straight line in a node's distance from the centre.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Straight<T> {
    pub(super) at_centre: T,
    pub(super) slope: T,
}

impl<L: Lanes> Straight<L> {
    #[inline(always)]
    pub(super) fn at(&self, offset: L) -> L {
        self.slope.times_plus(offset, self.at_centre)
    }
}

impl Straight<f64> {
    pub(super) fn times(self, factor: f64) -> Self {
        Self { at_centre: factor * self.at_centre, slope: factor * self.slope }
    }
}

impl Lane {
    /// `None` if the grid has far too many steps.
    pub(super) fn new(option: &PointOption, resolution: Resolution) -> Option<Self> {
        let schedule = option.schedules.get(resolution.mesh, option.kinks)?;
        Some(Self { option: option.clone(), resolution, schedule })
    }

    pub(super) fn shares_schedule(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.schedule, &other.schedule)
    }

    /// Whether one vector can solve both.
    pub(super) fn fits_with(&self, other: &Self) -> bool {
        let Resolution { rates, precision, drift, mesh: _ } = self.resolution;
        let theirs = other.resolution;
        (rates, precision, drift) == (theirs.rates, theirs.precision, theirs.drift)
            && (self.shares_schedule(other) || self.schedule.shape == other.schedule.shape)
    }

    /// The values that its solve computes.
    pub(super) fn work(&self) -> usize {
        self.schedule.work * self.rates()
    }

    /// The values that its grid holds.
    pub(super) fn size(&self) -> usize {
        (2 * self.schedule.shape.spots.cells + 1) * self.rates()
    }

    fn rates(&self) -> usize {
        RATE_AXES[self.resolution.rates].nodes.len()
    }

    /// The share of the payoff that is taken out of the grid's values: all in the money, and else none.
    ///
    /// What is left is small wherever it is nearly straight. So single precision still gives its
    /// second differences, on cells as short as a day's option has.
    pub(super) fn removed(&self) -> f64 {
        f64::from(self.option.moneyness() > 0.0)
    }

    /// The centre's `X`, once dividends have taken `paid` from it.
    pub(super) fn centre(&self, paid: f64) -> f64 {
        1.0 - paid / (self.option.spot * self.option.strike)
    }

    /// The discounted payoff at `level`, continued below 0.
    pub(super) fn payoff(&self, level: &TimeLevel) -> Straight<f64> {
        self.payoff_in(level.frame, level.paid)
    }

    /// The same in `frame`. It is linear in that, so the frame's derivative gives the payoff's.
    pub(super) fn payoff_in(&self, frame: MovingFrame, paid: f64) -> Straight<f64> {
        let slope = self.option.slope * self.option.spot * frame.retained;
        let at_centre = slope * self.centre(paid) - self.option.slope * frame.discount;
        Straight { at_centre, slope }
    }

    /// The least that the grid's values may be at `level`. Where the option may not be exercised,
    /// it is far below any value of precision `F`.
    pub(super) fn floor<F: Float>(&self, level: &TimeLevel, may_exercise: bool) -> Straight<f64> {
        match may_exercise {
            true => self.payoff(level).times(1.0 - self.removed()),
            false => Straight { at_centre: -F::TINY.recip(), slope: 0.0 },
        }
    }
}

/// `N` numbers for each of `lanes`, rounded and laid out for vectors to load. Spare lanes repeat the
/// first.
#[inline(never)]
fn columns<F: Float, const N: usize>(
    lanes: &[Lane],
    numbers: &dyn Fn(&Lane) -> [f64; N],
) -> [PerLane<F>; N] {
    let mut columns = numbers(&lanes[0]).map(|number| [F::rounded(number); _]);
    for (index, lane) in lanes.iter().enumerate().skip(1) {
        for (column, number) in columns.iter_mut().zip(numbers(lane)) {
            column[index] = F::rounded(number);
        }
    }
    columns
}

/// A vector for each of the `N` `numbers` of `lanes`.
#[inline(always)]
pub(super) fn gather<L: Lanes, const N: usize>(
    any: L,
    lanes: &[Lane],
    numbers: &dyn Fn(&Lane) -> [f64; N],
) -> [L; N] {
    let mut vectors = [any; N];
    for (vector, column) in vectors.iter_mut().zip(&columns::<L::Element, N>(lanes, numbers)) {
        *vector = any.load(column);
    }
    vectors
}

/// The number in each lane of `vector`.
#[inline(always)]
pub(super) fn scatter<L: Lanes>(vector: L) -> PerLane<f64> {
    let mut numbers = PerLane::<L::Element>::default();
    vector.store(&mut numbers);
    numbers.map(Into::into)
}
