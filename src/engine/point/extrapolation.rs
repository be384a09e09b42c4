//! One value from several grids, with an estimate of its error.
//!
//! Three grids, each with twice the cells and steps of the last, remove the error of second order
//! and most of the next. Those along the rate are of no fixed order. They are corrected by the difference
//! that more rates make on a grid that is coarse in the spot.

use super::discretisation::PointDiscretisation;
use super::march::march;
use super::option::PointOption;
use super::readout::GridValue;
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;

/// The parts into which the three grids cut each cell and step.
pub(super) const NESTED: [usize; 3] = [1, 2, 4];

/// The weights in an error estimate of: the change between the two Richardson values, the last
/// change between grids, and the change before it. A free boundary adds noise of second order, so
/// any one of them can vanish by chance.
type EstimateWeights = [f64; 3];

const OF_AMERICAN_PRICE: EstimateWeights = [0.35, 0.09, 0.015];
const OF_EUROPEAN_PRICE: EstimateWeights = [0.4, 0.015, 0.002];
const OF_GREEKS: EstimateWeights = [1.0, 0.05, 0.005];

/// The share of the change between the two Richardson values that is added to the later. A seventh
/// removes an error of third order, but magnifies a free boundary's noise.
const EUROPEAN_STEP: f64 = 1.0 / 7.0;
const AMERICAN_STEP: f64 = 0.07;
/// The usual error of the first Richardson value, as a share of the change between its grids.
const ROUGH_ERROR: f64 = 0.05;
/// A European value has no kink along the rate, and its error there is this share of its roughness.
const EUROPEAN_ROUGHNESS: f64 = 0.02;

/// A probe's change in the price counts as at least its slope over this share of the rates' width.
const SWING: f64 = 0.5;

/// The value at the point, and the error to expect in each part of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extrapolated {
    pub(super) value: ContinuationValue,
    pub(super) is_exercised: bool,
    pub(super) error: ContinuationValue,
    /// What [`GridFamily::roughly`] gives.
    pub(super) rough: ContinuationValue,
    /// As [`GridValue::roughness`].
    pub(super) roughness: ContinuationValue,
    /// As [`GridValue::encounter`].
    pub(super) encounter: f64,
}

/// What twice as many rates do to the value.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RateProbe {
    /// To be added to it.
    pub(super) correction: ContinuationValue,
    /// The size of the change in each part.
    pub(super) change: ContinuationValue,
}

/// One option on the grids of one discretisation.
#[derive(Clone, Copy)]
pub(super) struct GridFamily<'a> {
    pub(super) option: &'a PointOption<'a>,
    pub(super) discretisation: &'a PointDiscretisation,
    pub(super) context: &'a Context,
}

impl GridFamily<'_> {
    pub(super) fn coarsest(&self) -> Result<GridValue, Error> {
        self.solve(self.discretisation, NESTED[0])
    }

    /// Richardson's value from the two coarsest grids, with the price's likely error.
    pub(super) fn roughly(&self) -> Result<(ContinuationValue, f64), Error> {
        let (coarse, middle) = (self.coarsest()?, self.solve(self.discretisation, NESTED[1])?);
        let change = (middle.value.price - coarse.value.price).abs();
        Ok((richardson(&coarse, &middle), ROUGH_ERROR * (change + middle.doubt.price)))
    }

    /// From `coarse`, which has been solved, and the two finer grids.
    pub(super) fn extrapolate(&self, coarse: GridValue) -> Result<Extrapolated, Error> {
        let middle = self.solve(self.discretisation, NESTED[1])?;
        let is_settled = coarse.is_exercised && middle.is_exercised && middle.doubt.price == 0.0;
        let fine = if is_settled { middle } else { self.solve(self.discretisation, NESTED[2])? };
        let GridValue { is_exercised, doubt, roughness, encounter, .. } = fine;
        let (step, of_price, roughness) = match self.option.is_american() {
            true => (AMERICAN_STEP, OF_AMERICAN_PRICE, roughness),
            false => (EUROPEAN_STEP, OF_EUROPEAN_PRICE, roughness * EUROPEAN_ROUGHNESS),
        };
        let (rough, later) = (richardson(&coarse, &middle), richardson(&middle, &fine));
        if is_exercised {
            let (value, error) = (fine.value, doubt);
            return Ok(Extrapolated { value, is_exercised, error, rough, roughness, encounter });
        }
        let is_smooth = !coarse.is_exercised && !middle.is_exercised;
        let value = if is_smooth { later + (later - rough) * step } else { later };

        let changes = [later - rough, fine.value - middle.value, middle.value - coarse.value];
        let estimate = |weights: EstimateWeights| {
            changes
                .iter()
                .zip(weights)
                .fold(doubt, |sum, (change, weight)| sum + change.abs() * weight)
        };
        let error = ContinuationValue { price: estimate(of_price).price, ..estimate(OF_GREEKS) };
        Ok(Extrapolated { value, is_exercised, error, rough, roughness, encounter })
    }

    /// Solves the `pair` of [`PointDiscretisation::rate_probe`].
    pub(super) fn probe_rates(&self, pair: &[PointDiscretisation; 2]) -> Result<RateProbe, Error> {
        let (fewer, more) = (self.solve(&pair[0], 1)?, self.solve(&pair[1], 1)?);
        let correction = more.value - fewer.value;
        if !fewer.is_exercised && !more.is_exercised {
            // The change swings with the rate, and may be passing through 0 at the point's.
            let swing = SWING * pair[0].times.fan.initial * correction.rate_delta.abs();
            let price = correction.price.abs().max(swing);
            return Ok(RateProbe {
                correction,
                change: ContinuationValue { price, ..correction.abs() },
            });
        }
        // Across the boundary the change is no correction, and gamma and theta jump.
        let change = ContinuationValue { gamma: 0.0, theta: 0.0, ..correction.abs() };
        Ok(RateProbe { change, ..RateProbe::default() })
    }

    fn solve(
        &self,
        discretisation: &PointDiscretisation,
        parts: usize,
    ) -> Result<GridValue, Error> {
        march(self.option, discretisation, parts, self.context)
    }
}

fn richardson(coarse: &GridValue, fine: &GridValue) -> ContinuationValue {
    match coarse.is_exercised || fine.is_exercised {
        true => fine.value,
        false => fine.value + (fine.value - coarse.value) * (1.0 / 3.0),
    }
}
