//! One value from several grids, with an estimate of its error.
//!
//! Three grids, each with twice the cells and steps of the last, remove the errors of second and
//! third order. Those along the rate are of no fixed order. They are corrected by the difference
//! that more rates make on a grid that is coarse in the spot.

use super::discretisation::{PointDiscretisation, Resolution};
use super::march::{Exercise, march};
use super::option::PointOption;
use super::readout::GridValue;
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;

/// The weights in an error estimate of: the change between the two Richardson values, the last
/// change between grids, and the change before it. A free boundary adds noise of second order, so
/// any one of them can vanish by chance.
type EstimateWeights = [f64; 3];

/// The smallest round weights that kept every error of `tests/pricing/point/sweep.rs` within the
/// promise.
const OF_PRICE: EstimateWeights = [0.3, 0.08, 0.015];
const OF_GREEKS: EstimateWeights = [0.3, 0.1, 0.0];

/// The value at the point, and the error to expect in each part of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extrapolated {
    pub(super) value: ContinuationValue,
    pub(super) is_exercised: bool,
    pub(super) error: ContinuationValue,
    /// What [`GridFamily::roughly`] gives.
    pub(super) rough: ContinuationValue,
    /// As [`GridValue::encounter`].
    pub(super) encounter: f64,
}

/// One option on the grids of one discretisation.
#[derive(Clone, Copy)]
pub(super) struct GridFamily<'a> {
    pub(super) option: &'a PointOption<'a>,
    pub(super) exercise: Exercise,
    pub(super) discretisation: &'a PointDiscretisation,
    pub(super) context: &'a Context,
}

impl GridFamily<'_> {
    pub(super) fn solve(&self, resolution: Resolution) -> Result<GridValue, Error> {
        march(self.option, self.exercise, self.discretisation, resolution, self.context)
    }

    /// Richardson's value from the two coarsest grids, with their difference in price.
    pub(super) fn roughly(&self) -> Result<(ContinuationValue, f64), Error> {
        let (coarse, middle) =
            (self.solve(Resolution::NESTED[0])?, self.solve(Resolution::NESTED[1])?);
        let change = (middle.value.price - coarse.value.price).abs();
        Ok((richardson(&coarse, &middle), change + middle.doubt.price))
    }

    /// From `coarse`, which has been solved, and the two finer grids.
    pub(super) fn extrapolate(&self, coarse: GridValue) -> Result<Extrapolated, Error> {
        let middle = self.solve(Resolution::NESTED[1])?;
        let is_settled = coarse.is_exercised && middle.is_exercised && middle.doubt.delta == 0.0;
        let fine = if is_settled { middle } else { self.solve(Resolution::NESTED[2])? };
        let GridValue { is_exercised, doubt, encounter, .. } = fine;
        let (earlier, later) = (richardson(&coarse, &middle), richardson(&middle, &fine));
        if is_exercised {
            let (value, error) = (fine.value, doubt);
            return Ok(Extrapolated { value, is_exercised, error, rough: earlier, encounter });
        }
        let is_smooth = !coarse.is_exercised && !middle.is_exercised;
        let value = if is_smooth { later + (later - earlier) * (1.0 / 7.0) } else { later };

        let changes = [later - earlier, fine.value - middle.value, middle.value - coarse.value];
        let estimate = |weights: EstimateWeights| {
            changes
                .iter()
                .zip(weights)
                .fold(doubt, |sum, (change, weight)| sum + change.abs() * weight)
        };
        let error = ContinuationValue { price: estimate(OF_PRICE).price, ..estimate(OF_GREEKS) };
        Ok(Extrapolated { value, is_exercised, error, rough: earlier, encounter })
    }

    /// What going from the rate grid before `level` to that one adds to the value. Where either grid
    /// exercises at the point, the change is a measure of the error, but no correction.
    pub(super) fn rate_correction(&self, level: usize) -> Result<(ContinuationValue, bool), Error> {
        let [fewer, more] = Resolution::rate_pair(level).map(|resolution| self.solve(resolution));
        let (fewer, more) = (fewer?, more?);
        Ok((more.value - fewer.value, !fewer.is_exercised && !more.is_exercised))
    }
}

fn richardson(coarse: &GridValue, fine: &GridValue) -> ContinuationValue {
    match coarse.is_exercised || fine.is_exercised {
        true => fine.value,
        false => fine.value + (fine.value - coarse.value) * (1.0 / 3.0),
    }
}
