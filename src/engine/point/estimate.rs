//! One value from several grids, with an estimate of its error.
//!
//! Richardson's extrapolation of three grids removes the error of second order in the spot and in
//! time, and a [`RateCorrection`] that along the rate. The estimate of what is left is the sum of the
//! [`Differences`] between those resolutions, each times a [safety factor](super::safety).

use super::lane::Lane;
use super::rate_axis::RATE_AXES;
use super::rate_correction::RateCorrection;
use super::readout::{GridValue, SolvedGrid};
use super::safety::Differences;
use super::tuning::{SPOT_SWING, THIRD_ORDER_SHARE};
use crate::engine::ContinuationValue;

/// The value of three `grids` and its differences. They are in rising order of refinement, and
/// `spread` is the spot's standard deviation.
pub(super) fn extrapolate(
    grids: &[SolvedGrid; 3],
    rates: &RateCorrection,
    spread: f64,
) -> (ContinuationValue, Differences<ContinuationValue>) {
    let [coarse, middle, fine] = grids;
    let (earlier, later) = (richardson(coarse, middle), richardson(middle, fine));
    let change = later.less(&earlier);
    let [few, more, most] = grids.map(|grid| grid.resolution.mesh.refinement as f64);
    // An error of third order leaves each extrapolation this much of its coefficient.
    let [first, second] = [few * more * (few + more), more * most * (more + most)].map(f64::recip);
    let of_coarser = (earlier.value - middle.point.value).abs() * (more / most).powi(2);
    // A difference swings with the spot, and the price's may be passing through 0.
    let envelope = |size: ContinuationValue| ContinuationValue {
        price: size.price.max(SPOT_SWING * spread * size.delta),
        ..size
    };
    let differences = Differences {
        extrapolations: envelope(change.abs()) * (second / (first - second)),
        grids: envelope((later.value - fine.point.value).abs().max(of_coarser)),
        rates: rates.last(),
        corrections: rates.earlier,
    };
    let value = match grids.map(|grid| grid.point.is_exercised) {
        [_, _, true] => later.value,
        [false, false, false] => {
            later.value + change * (THIRD_ORDER_SHARE * second / (first - second)) + rates.change
        }
        _ => later.value + rates.change,
    };
    (value, differences)
}

/// The value that two grids tend to, if their errors are of second order.
pub(super) fn richardson(coarse: &SolvedGrid, fine: &SolvedGrid) -> GridValue {
    if coarse.point.is_exercised || fine.point.is_exercised {
        return fine.point;
    }
    let [few, many] = [coarse, fine].map(|grid| grid.resolution.mesh.refinement as f64);
    let weight = few * few / (many * many - few * few);
    let value = fine.point.value + (fine.point.value - coarse.point.value) * weight;
    GridValue { value, ..fine.point }
}

/// What rounding may do to the readout of `lane`, where the option has about this `value`.
pub(super) fn rounding(lane: &Lane, value: &ContinuationValue) -> ContinuationValue {
    let (option, schedule) = (&lane.option, &lane.schedule);
    let cell = schedule.shape.spots.finest_cell() * option.axis_scale * option.spot;
    let [price, slope] = [
        value.price - lane.removed() * option.moneyness(),
        value.delta - lane.removed() * option.slope,
    ];
    let noise = lane.resolution.precision.epsilon() * (price.abs() + slope.abs() * cell);
    let last_step = schedule.last_step();
    ContinuationValue {
        price: noise * (schedule.steps.len() as f64).sqrt(),
        delta: noise / cell,
        gamma: 2.0 * noise / (cell * cell),
        theta: 2.0 * noise * last_step.scheme.new,
        rate_delta: 2.0 * noise / rate_spacing(lane),
    }
}

/// The distance between the short rates of `lane`'s nodes at the point.
pub(super) fn rate_spacing(lane: &Lane) -> f64 {
    RATE_AXES[lane.resolution.rates].spacing * lane.schedule.fan.initial
}
