//! Which grids to try first, which next, and when to stop.

use super::discretisation::{PointDiscretisation, Resolution, Sizing};
use super::extrapolation::{Extrapolated, GridFamily};
use super::goal::Goal;
use super::march::Exercise;
use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;

/// The values that one grid may hold. With five arrays of them, a thread keeps under 2 MB.
const MOST_SIZE: usize = 28_000;
/// The sharpest focus. It places the exercise boundary to about 1e-5 of a standard deviation.
const LEAST_FOCUS: f64 = 1.0 / 4096.0;

/// A value that has been refined, and how to solve a nearby option in the same way.
#[derive(Debug, Clone)]
pub(super) struct Refined {
    pub(super) result: Extrapolated,
    pub(super) discretisation: PointDiscretisation,
    /// The corrections along the rate that `result` includes.
    pub(super) rate_corrections: usize,
}

/// The search for grids on which one option meets a goal.
pub(super) struct PointRefinement<'a> {
    option: &'a PointOption<'a>,
    exercise: Exercise,
    goal: &'a Goal,
    context: &'a Context,
    /// The values that may still be computed.
    budget: usize,
}

impl<'a> PointRefinement<'a> {
    pub(super) fn new(
        option: &'a PointOption<'a>,
        exercise: Exercise,
        goal: &'a Goal,
        context: &'a Context,
    ) -> Self {
        Self { option, exercise, goal, context, budget: goal.most_work }
    }

    /// The first result that meets the goal, or else the closest. `None` if even the first grids are
    /// past the work limit.
    pub(super) fn run(mut self) -> Result<Option<Refined>, Error> {
        let (mut sizing, mut best) = (self.first_sizing(), None::<Refined>);
        let mut is_first = true;
        loop {
            let discretisation = PointDiscretisation::new(self.option, sizing);
            if !self.spend(&discretisation, &Resolution::NESTED) {
                break;
            }
            let grids = self.grids(&discretisation);
            let coarse = grids.solve(Resolution::NESTED[0])?;
            // The coarsest grid costs a twentieth of the three, and shows whether to look closer.
            let focus = self.focus_on(4.0 * coarse.encounter).max(0.25);
            if std::mem::take(&mut is_first) && focus < sizing.focus {
                sizing.focus = focus;
                continue;
            }
            let result = grids.extrapolate(coarse)?;
            let mut refined = Refined { result, discretisation, rate_corrections: 0 };
            let in_spot_and_time = self.excess(&refined);
            if in_spot_and_time <= 0.8 {
                self.correct_rates(&mut refined)?;
                if self.excess(&refined) <= 1.0 {
                    return Ok(Some(refined));
                }
            }
            sizing = self.next_sizing(sizing, result.encounter, in_spot_and_time);
            if best.as_ref().is_none_or(|best| in_spot_and_time < self.excess(best)) {
                best = Some(refined);
            }
        }
        // The estimate must cover the rates too, whatever that costs beyond the limit.
        if let Some(best) = best.as_mut().filter(|best| best.rate_corrections == 0) {
            self.budget = self.goal.most_work;
            self.correct_rates(best)?;
        }
        Ok(best)
    }

    /// The error at a density of 1 grows with the standard deviation and with the dividends, and
    /// falls as the density's cube.
    fn first_sizing(&self) -> Sizing {
        let dividends = self.option.dividends().len().min(12) as f64;
        let usual = match self.exercise {
            Exercise::American => 3e-5 * (1.0 + 0.3 * dividends),
            Exercise::European => 3e-6,
        };
        let error = usual * self.option.deviation().min(1.0);
        let density = (error / self.goal.price).cbrt().clamp(0.6, 4.0);
        Sizing { density: in_steps(density), focus: 1.0 }
    }

    fn next_sizing(
        &self,
        Sizing { density, focus }: Sizing,
        encounter: f64,
        excess: f64,
    ) -> Sizing {
        let sharper = self.focus_on(encounter).clamp(0.25 * focus, focus).max(LEAST_FOCUS);
        let growth = match sharper < focus {
            true => 1.0,
            // Aim a little under the goal, so that one more try is usually enough.
            false => (1.6 * excess).powf(0.4).clamp(1.25, 3.0),
        };
        Sizing { density: in_steps(density * growth), focus: sharper }
    }

    /// The power of 2 that resolves what happens at `time` from the point.
    fn focus_on(&self, time: f64) -> f64 {
        (0.5 * (time / self.option.life()).log2()).ceil().min(0.0).exp2()
    }

    /// Adds the difference that more rates make, until that is small, and adds to the estimate what
    /// may remain.
    fn correct_rates(&mut self, refined: &mut Refined) -> Result<(), Error> {
        let Extrapolated { error, is_exercised, .. } = refined.result;
        let unseen = ContinuationValue {
            price: self.most_rate_error(&refined.result),
            ..Default::default()
        };
        refined.result.error = error + unseen;
        let is_near_boundary = refined.discretisation.sizing.focus < 1.0;
        let is_negligible = unseen.price <= 0.3 * self.goal.price && self.excess(refined) <= 1.0;
        if self.option.rate_volatility == 0.0 || is_negligible && !is_near_boundary {
            return Ok(());
        }
        for level in 1..RATE_AXES.len() {
            if !self.spend(&refined.discretisation, &Resolution::rate_pair(level)) {
                break;
            }
            let (change, is_held) = self.grids(&refined.discretisation).rate_correction(level)?;
            if is_held && !is_exercised {
                refined.result.value = refined.result.value + change;
            }
            let (price, rate_delta) = (change.price, change.rate_delta);
            let measured = if is_held {
                change
            } else {
                ContinuationValue { price, rate_delta, ..Default::default() }
            };
            refined.result.error = error + measured.abs() * 0.7;
            refined.rate_corrections = level;
            if self.excess(refined) <= 1.0 {
                break;
            }
        }
        Ok(())
    }

    /// The largest error from having only eight rates that `tests/pricing/point/sweep.rs` found,
    /// in proportion to the standard deviation of the interest that accrues.
    fn most_rate_error(&self, result: &Extrapolated) -> f64 {
        let interest = self.option.rate_volatility * self.option.decay.square_integral.sqrt();
        let exposure = (4.0 * result.value.delta.abs() * self.option.point.spot.max(1.0)).min(1.0);
        match self.exercise {
            Exercise::American => 1e-2 * interest * exposure,
            Exercise::European => {
                1e-2 * interest * exposure * (interest / self.option.deviation()).powi(3)
            }
        }
    }

    fn excess(&self, refined: &Refined) -> f64 {
        self.goal.excess(self.option, &refined.result.value, &refined.result.error).0
    }

    /// Takes the work of these grids from the budget, if it has that much and they fit in memory.
    fn spend(&mut self, discretisation: &PointDiscretisation, grids: &[Resolution]) -> bool {
        let work: usize = grids.iter().map(|&grid| discretisation.work(grid)).sum();
        let is_affordable =
            work <= self.budget && grids.iter().all(|&grid| discretisation.size(grid) <= MOST_SIZE);
        self.budget -= if is_affordable { work } else { 0 };
        is_affordable
    }

    fn grids<'b>(&self, discretisation: &'b PointDiscretisation) -> GridFamily<'b>
    where
        'a: 'b,
    {
        GridFamily {
            option: self.option,
            exercise: self.exercise,
            discretisation,
            context: self.context,
        }
    }
}

/// The nearest power of `2^¼`. The grids then stay the same over a range of volatilities, and so
/// the price is smooth there.
fn in_steps(density: f64) -> f64 {
    ((4.0 * density.log2()).round() / 4.0).exp2()
}
