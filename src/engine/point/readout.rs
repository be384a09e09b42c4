//! The value and its derivatives at the point, from one grid.

use std::ops::RangeInclusive;

use arrayvec::ArrayVec;

use super::lane::Lane;
use super::rate_axis::{self, RATE_AXES};
use super::resolution::{PerLane, Resolution};
use crate::engine::ContinuationValue;
use crate::math::lagrange;

/// The readout looks this many nodes to either side of the point.
pub(super) const REACH: usize = 3;
const WINDOW: usize = 2 * REACH + 1;

/// Where the payoff is left in a grid's values, an exercised one is within this of it, by rounding.
pub(super) const ON_THE_FLOOR: f64 = 3e-7;

/// A grid places the exercise boundary to within this share of a cell.
pub(super) const BOUNDARY_ERROR: f64 = 1.0 / 3.0;

/// What one grid says of the point.
#[derive(Debug, Clone, Copy)]
pub(super) struct GridValue {
    /// The payoff's own, if the option is exercised.
    pub(super) value: ContinuationValue,
    pub(super) is_exercised: bool,
    /// The second derivative in the short rate. It shows a kink that central differences pass over.
    pub(super) rate_gamma: f64,
    /// What `value` could be off by, because the boundary is beside the point. If that is exercised, it
    /// may in truth be on the other side. If it is held, the stencil along the rate is cut short.
    pub(super) readout_error: ContinuationValue,
    /// The time from the point at which the market may first meet the exercise boundary.
    pub(super) hitting_time: f64,
}

impl GridValue {
    /// Its value less the `other`'s. Gamma and theta jump at the boundary, and right beside it either
    /// side's count as right.
    pub(super) fn less(&self, other: &Self) -> ContinuationValue {
        match self.value - other.value {
            change if self.is_exercised == other.is_exercised => change,
            change => ContinuationValue { gamma: 0.0, theta: 0.0, ..change },
        }
    }
}

/// A grid, and what it says of the point.
#[derive(Debug, Clone, Copy)]
pub(super) struct SolvedGrid {
    pub(super) resolution: Resolution,
    pub(super) point: GridValue,
}

/// What one lane says of its point, or of each rung of its ladder.
pub(super) type Readings = Vec<SolvedGrid>;

/// The nodes around the point, in every lane of a grid that has reached it.
#[derive(Default)]
pub(super) struct Surroundings {
    /// Each node's `X` less 1, from the one that is deepest in the money.
    pub(super) offsets: ArrayVec<PerLane<f64>, WINDOW>,
    /// The values at those nodes and the point's rate.
    pub(super) by_spot: ArrayVec<PerLane<f64>, WINDOW>,
    /// The values at the point's spot, by rising rate.
    pub(super) by_rate: ArrayVec<PerLane<f64>, WINDOW>,
    /// The derivative of the point's value in the time left.
    pub(super) time_derivative: PerLane<f64>,
    pub(super) hitting_time: PerLane<f64>,
}

/// One lane's nodes along one axis. The point is the middle one.
pub(super) struct Section {
    offsets: ArrayVec<f64, WINDOW>,
    values: ArrayVec<f64, WINDOW>,
    /// The values less the payoff. They are infinite where the option cannot be exercised.
    time_values: ArrayVec<f64, WINDOW>,
}

impl Surroundings {
    pub(super) fn read(&self, lanes: &[Lane]) -> Vec<Readings> {
        let read = |(index, lane): (usize, &Lane)| {
            vec![SolvedGrid { resolution: lane.resolution, point: self.read_lane(index, lane) }]
        };
        lanes.iter().enumerate().map(read).collect()
    }

    fn read_lane(&self, index: usize, lane: &Lane) -> GridValue {
        let (option, step) = (&lane.option, lane.schedule.last_step());
        let (payoff, removed) = (lane.payoff(&step.to), lane.removed());
        let time_value = time_value_in(lane);
        let own = |rows: &[PerLane<f64>]| ArrayVec::from_iter(rows.iter().map(|row| row[index]));
        let (offsets, values) = (own(&self.offsets), own(&self.by_spot));
        let time_values = offsets.iter().zip(&values).map(|(&x, &u)| time_value(x, u)).collect();
        let by_spot = Section { offsets, values, time_values };

        let by_rate = Section::by_rate(lane, 0.0, own(&self.by_rate));

        let hitting_time = self.hitting_time[index];
        if by_spot.time_values[REACH] <= 0.0 {
            let ((of_spot, slope), (of_rate, rate_delta)) =
                (by_spot.boundary_error(), by_rate.boundary_error());
            let readout_error = ContinuationValue {
                price: of_spot.max(of_rate),
                delta: slope / option.spot,
                rate_delta,
                ..ContinuationValue::default()
            };
            let value = option.exercised();
            return GridValue {
                value,
                is_exercised: true,
                rate_gamma: 0.0,
                readout_error,
                hitting_time,
            };
        }

        let [slope, curvature] = derivatives(&by_spot, by_spot.held(1), |value| value);
        let price = by_spot.values[REACH] + removed * payoff.at_centre;
        let (slope, [rate_delta, rate_gamma]) =
            (slope + removed * payoff.slope, by_rate.along_rate());
        // The scheme's own derivative in time, with the frame's motion taken out.
        let of_payoff = lane.payoff_in(step.frame_derivative, step.to.paid).at_centre;
        let expiry = option.expiry();
        let theta = expiry.rate * price
            - (self.time_derivative[index] + removed * of_payoff)
            - expiry.growth() * slope
            - expiry.rate_drift() * rate_delta;
        let (delta, gamma) = (slope / option.spot, curvature / option.spot / option.spot);
        GridValue {
            value: ContinuationValue { price, delta, gamma, theta, rate_delta },
            is_exercised: false,
            rate_gamma,
            readout_error: ContinuationValue {
                rate_delta: by_rate.stencil_error(),
                ..ContinuationValue::default()
            },
            hitting_time,
        }
    }
}

/// Gives a value of `lane`'s grid less the payoff, from its node's offset and itself. That is infinite where
/// the option cannot be exercised.
pub(super) fn time_value_in(lane: &Lane) -> impl Fn(f64, f64) -> f64 {
    let step = lane.schedule.last_step();
    let (payoff, kept) = (lane.payoff(&step.to), 1.0 - lane.removed());
    let is_open = lane.option.is_open_until(&step.period);
    move |offset, value| match payoff.at(offset) {
        payoff if payoff <= 0.0 || !is_open => f64::INFINITY,
        payoff => value - kept * (payoff + ON_THE_FLOOR),
    }
}

impl Section {
    /// The `values` of `lane` at one `offset` in the spot, by rising rate.
    pub(super) fn by_rate(lane: &Lane, offset: f64, values: ArrayVec<f64, WINDOW>) -> Self {
        let spacing =
            RATE_AXES[lane.resolution.rates].spacing * lane.schedule.last_step().to.rate_width;
        let (time_value, middle) = (time_value_in(lane), (values.len() / 2) as f64);
        Self {
            offsets: (0..values.len()).map(|at| (at as f64 - middle) * spacing).collect(),
            time_values: values.iter().map(|&value| time_value(offset, value)).collect(),
            values,
        }
    }

    fn middle(&self) -> usize {
        self.values.len() / 2
    }

    /// The nodes of a stencil that would `reach` so far to either side. The value's curvature jumps at
    /// the boundary, so it keeps to held nodes, and goes further on one side where the other has too few.
    fn held(&self, reach: usize) -> RangeInclusive<usize> {
        let (middle, is_held) = (self.middle(), |time_value: &&f64| **time_value > 0.0);
        let below = self.time_values[..middle].iter().rev().take_while(is_held).count();
        let above = self.time_values[middle + 1..].iter().take_while(is_held).count();
        let extent = |own: usize, other: usize| if other < reach { own } else { own.min(reach) };
        middle - extent(below, above)..=middle + extent(above, below)
    }

    /// The first two derivatives, where this is the section along the rate.
    pub(super) fn along_rate(&self) -> [f64; 2] {
        let (stencil, middle) = (self.held(rate_axis::REACH), self.middle());
        if stencil.clone().count() > 2 {
            return derivatives(self, stencil, |value| value);
        }
        // Two nodes are enough for the root of the time value, which is straight beside the boundary.
        let (value, time_value) = (self.values[middle], self.time_values[middle]);
        let root = |other: f64| (other - value + time_value).sqrt();
        let [slope, _] = derivatives(self, stencil, root);
        [2.0 * time_value.sqrt() * slope, 2.0 * slope * slope]
    }

    /// What the farthest node adds to the slope, where the boundary has made the stencil reach for it.
    fn stencil_error(&self) -> f64 {
        let (stencil, middle) = (self.held(rate_axis::REACH), self.middle());
        let (low, high) = (middle.saturating_sub(rate_axis::REACH), middle + rate_axis::REACH);
        let usual = low.max(*stencil.start())..=high.min(*stencil.end());
        if usual == stencil {
            return 0.0;
        }
        let [wide, narrow] =
            [stencil, usual].map(|nodes| derivatives(self, nodes, |value| value)[0]);
        (wide - narrow).abs()
    }

    /// The errors in the price and in the slope of a point that is exercised. If its neighbour is held,
    /// the boundary may lie just on this side of it, and the time value grows as a square from there.
    pub(super) fn boundary_error(&self) -> (f64, f64) {
        let sides = [self.middle() - 1, self.middle() + 1];
        let time_value = sides.map(|at| self.time_values[at].min(self.values[at].abs()));
        let price = time_value[0].max(time_value[1]).max(0.0) * BOUNDARY_ERROR.powi(2);
        (price, 2.0 * price / (BOUNDARY_ERROR * self.offsets[sides[1]].abs()))
    }
}

/// The first two derivatives at the point of the polynomial through `transform` of the values.
fn derivatives(
    section: &Section,
    stencil: RangeInclusive<usize>,
    transform: impl Fn(f64) -> f64,
) -> [f64; 2] {
    let own = transform(section.values[section.middle()]);
    let weights = lagrange::weights(&section.offsets[stencil.clone()], 0.0);
    section.values[stencil].iter().zip(weights).fold(
        [0.0; 2],
        |sums, (&value, [_, first, second])| {
            let change = transform(value) - own;
            [sums[0] + first * change, sums[1] + second * change]
        },
    )
}
