//! The point engine's refined prices, as a curve for a search. Prices have a strike of 1.
//!
//! To invert a quote exactly, each trial is that quote's own solve. A listed option wants less, but for
//! three prices and with vega. So each of its trials also finds the [`LocalShape`] of the curve, which
//! as a rule ends the search at once, and serves the bid and the ask too.

use super::curves::{PointPrices, PriceCurve, Root, Stop, Trial};
use super::local_shape::LocalShape;
use crate::engine::{ContinuationValue, Goal, NearbyGrids, NearbyValues, PointSolution};
use crate::model::Accuracy;
use crate::model::limits::VOLATILITY;

/// A volatility is promised to ten times the price's tolerance where vega is at least this share of
/// the strike. So where vega is larger, the price's tolerance can grow with it.
pub(super) const PROMISED_FROM_VEGA: f64 = 0.1;
/// The share of a volatility's tolerance that goes to the solve. The local shape may use the rest.
const SOLVE_SHARE: f64 = 0.8;
/// The share of each Greek's tolerance that may always go to carrying it from a trial to the root.
const SHARE_OF_GREEKS: f64 = 0.3;
/// The samples are as far from the centre as the bid and the ask, within these shares of the
/// volatility. Closer ones would magnify the grids' noise in vega, and further ones its curvature.
const LEAST_STEP: f64 = 0.025;
const MOST_STEP: f64 = 0.08;
/// A sample stays within this share of the way to where the tangent meets the least price.
const ROOM: f64 = 0.8;
/// The share of vega's tolerance that may go to the price's curvature between the samples.
const SHARE_OF_CURVATURE: f64 = 0.3;
/// Where it could be more, samples this many times as close measure it.
const CLOSER: f64 = 3.0;

/// What a listed option asks of the curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Listed {
    /// The prices of the bid and the ask are up to this far from the target.
    pub(super) half_spread: f64,
    /// A lower bound on the price at any volatility.
    pub(super) least_price: f64,
    /// The error that is allowed to the volatility, unless that of the price allows more.
    pub(super) tolerance: f64,
}

pub(super) struct PointCurve<'a> {
    pub(super) prices: &'a PointPrices<'a>,
    goal: Goal,
    listed: Option<Listed>,
    /// The best guess of vega near the next trial, which sizes a listed option's goal and samples.
    pub(super) vega: f64,
    /// The latest trial.
    pub(super) solution: Option<PointSolution>,
    /// The curve around the latest trial, if that was wanted and the option is held there.
    shape: Option<LocalShape>,
    /// The worst error in a Greek's slope on that shape, as a multiple of the Greek's tolerance.
    greeks_excess: f64,
}

impl<'a> PointCurve<'a> {
    pub(super) fn new(prices: &'a PointPrices<'a>, goal: Goal, listed: Option<Listed>) -> Self {
        Self { prices, goal, listed, vega: 0.0, solution: None, shape: None, greeks_excess: 0.0 }
    }

    /// Whether the latest trial keeps the promise. A listed option with little vega has none to keep.
    pub(super) fn meets_goal(&self) -> bool {
        let is_excused = self.shape.is_some() && self.vega < PROMISED_FROM_VEGA;
        is_excused || self.solution.as_ref().is_none_or(PointSolution::meets_goal)
    }

    /// The goal of a listed option's price, where it has this `vega`.
    pub(super) fn goal_at(&self, vega: f64) -> Goal {
        self.goal.loosened_by((SOLVE_SHARE * vega * self.tolerance() / self.goal.price).max(1.0))
    }

    /// The error that is allowed to a volatility with this `vega`.
    pub(super) fn volatility_tolerance(&self, vega: f64) -> f64 {
        self.tolerance().max(self.goal.price / vega)
    }

    fn tolerance(&self) -> f64 {
        self.listed.map_or(0.0, |listed| listed.tolerance)
    }

    /// The latest trial and the shape around it, if that reaches to `volatility`.
    pub(super) fn around(&self, volatility: f64) -> Option<(&PointSolution, &LocalShape)> {
        self.solution.as_ref().zip(self.shape.as_ref().filter(|shape| shape.reaches(volatility)))
    }

    /// The root for `target` on the shape around the latest trial, however uncertain it is.
    pub(super) fn root_of_shape(&self, target: f64) -> Option<Root> {
        let (shape, solution) = self.shape.as_ref().zip(self.solution.as_ref())?;
        shape
            .root(target, solution.error_estimate)
            .filter(|root| VOLATILITY.contains(root.volatility))
    }

    /// The shape around `solution`, which is that of `trial`.
    async fn find_shape(
        &mut self,
        listed: Listed,
        trial: Trial,
        solution: &PointSolution,
    ) -> Option<LocalShape> {
        let centre = trial.volatility;
        let room = ROOM * (trial.price - listed.least_price) / self.vega;
        // A search that wants no vega gains by a shape that reaches further.
        let least_step = if self.goal.has_greeks() { LEAST_STEP } else { MOST_STEP };
        let spread = listed.half_spread / self.vega.max(f64::MIN_POSITIVE);
        let spread = spread.clamp(least_step * centre, MOST_STEP * centre);
        let mut step = if room > 0.1 * LEAST_STEP * centre { spread.min(room) } else { spread };
        let (mut shape, mut nearby) =
            self.sample(listed, solution, centre, step, NearbyGrids::Cheapest).await?;
        let allowed = SHARE_OF_CURVATURE * self.goal.of_vega(shape.vega(centre).0);
        let mut measured = None;
        if shape.curvature_error(centre) > allowed
            && let Some(closer) =
                self.sample(listed, solution, centre, step / CLOSER, NearbyGrids::Cheapest).await
        {
            // The error grows as the square of the step.
            let error =
                (shape.vega(centre).0 - closer.0.vega(centre).0).abs() / (1.0 - CLOSER.powi(-2));
            measured = Some(error).filter(|&error| error <= allowed);
            if measured.is_none() {
                ((shape, nearby), step) = (closer, step / CLOSER);
            }
        }
        if nearby.wants_finer {
            (shape, nearby) =
                self.sample(listed, solution, centre, step, NearbyGrids::FineEnough).await?;
        }
        self.greeks_excess = nearby.greeks_excess;
        Some(shape.with_measured_curvature(measured))
    }

    /// The shape from samples that are a `step` from the `centre`, which is the volatility of `solution`.
    async fn sample(
        &self,
        listed: Listed,
        solution: &PointSolution,
        centre: f64,
        step: f64,
        grids: NearbyGrids,
    ) -> Option<(LocalShape, NearbyValues)> {
        let at = |volatilities| {
            solution.nearby(volatilities, self.goal, grids, &self.prices.solver.grids)
        };
        let mut volatilities = [centre - step, centre + step];
        let mut nearby = at(volatilities).await?;
        if nearby.values[0].is_none() {
            volatilities = [centre + 0.5 * step, centre + step];
            nearby = at(volatilities).await?;
        }
        let [first, second] = [0, 1].map(|at| Some((volatilities[at], nearby.values[at]?)));
        let samples = [first?, (centre, solution.value), second?];
        Some((LocalShape::new(samples, listed.least_price, nearby.slope_error)?, nearby))
    }
}

impl PriceCurve for PointCurve<'_> {
    async fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let Some(listed) = self.listed else {
            let (trial, solution) = self.prices.solve(volatility, self.goal).await?;
            self.solution = Some(solution);
            return Ok(trial);
        };
        loop {
            let goal = self.goal_at(self.vega);
            let (trial, solution) = self.prices.solve(volatility, goal).await?;
            self.shape = match solution.is_exercised {
                true => None,
                false => self.find_shape(listed, trial, &solution).await,
            };
            self.vega = self.shape.as_ref().map_or(0.0, |shape| shape.vega(volatility).0);
            // The guess of vega may have been so high that the goal was too loose.
            let needed = self.goal_at(self.vega / SOLVE_SHARE.sqrt()).price;
            if trial.error_estimate <= needed || goal.price <= needed {
                self.solution = Some(solution);
                return Ok(trial);
            }
        }
    }

    async fn quick_trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        Ok(self.prices.solve(volatility, Goal::new(Accuracy::Fast).without_greeks()).await?.0)
    }

    async fn bare_trial(&mut self, volatility: f64) -> Result<Option<Trial>, Stop> {
        Ok(Some(self.prices.solve(volatility, self.goal.without_greeks()).await?.0))
    }

    fn extrapolated_root(&self, target: f64) -> Option<f64> {
        self.shape.as_ref()?.extrapolated_root(target)
    }

    fn root_nearby(&self, target: f64) -> Option<Root> {
        let root = self.root_of_shape(target)?;
        let (solution, shape) = self.around(root.volatility)?;
        let (of_solve, tolerance) =
            (solution.error_estimate / root.vega, self.volatility_tolerance(root.vega));
        let of_greeks = ContinuationValue { price: 0.0, ..solution.excess }.greatest();
        let [at_root, at_centre] = [root.volatility, shape.centre()].map(|at| shape.vega(at).1);
        // The shape may use what the solve has left of each tolerance.
        let is_close = root.uncertainty - of_solve
            <= (tolerance - of_solve).max((1.0 - SOLVE_SHARE) * tolerance)
            && self.greeks_excess * (root.volatility - shape.centre()).abs()
                <= (1.0 - of_greeks).max(SHARE_OF_GREEKS)
            && at_root <= self.goal.of_vega(root.vega).max(1.5 * at_centre);
        is_close.then_some(root)
    }
}
