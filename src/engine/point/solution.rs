//! One point, solved: by formula where that will do, and else on grids.

use super::closed_form;
use super::discretisation::{PointDiscretisation, Resolution, Sizing};
use super::extrapolation::GridFamily;
use super::goal::Goal;
use super::march::Exercise;
use super::option::PointOption;
use super::refinement::{PointRefinement, Refined};
use crate::engine::{Attempt, Context, ContinuationValue, Reason, Warning};
use crate::error::Error;
use crate::model::{Parameters, Point};

/// An early exercise premium under this share of the strike is left out, and counted as an error.
const NEGLIGIBLE_PREMIUM: f64 = 1e-9;
/// The error of Black's formula as a share of the price, and that of a grid's ends in the strike.
const ROUNDING: f64 = 1e-13;

/// The grids of a price that only steers a search.
const ROUGH: Sizing = Sizing { density: 0.7, focus: 1.0 };

/// An option's value at one point before its maturity. Parameters and points have a strike of 1.
#[derive(Debug, Clone)]
pub(crate) struct PointSolution {
    /// Those of the payoff, if the option is exercised.
    pub(crate) value: ContinuationValue,
    pub(crate) is_exercised: bool,
    /// The estimate of the error in the price.
    pub(crate) error_estimate: f64,
    /// Whether the price meets its goal. A Greek may still miss, and `warning` says so.
    pub(crate) meets_goal: bool,
    pub(crate) warning: Option<Warning>,
    /// `None` for a formula.
    refined: Option<Refined>,
}

/// An American price from two small grids, in a tenth of the time. It is never an answer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RoughPrice {
    pub(crate) price: f64,
    /// A guide only: nothing is refined to make it true.
    pub(crate) error_estimate: f64,
}

impl PointSolution {
    /// Declines only if it has no finite value within the work limit.
    pub(crate) fn american(
        parameters: &Parameters,
        point: Point,
        goal: &Goal,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        Self::solve(&PointOption::new(parameters, point), Exercise::American, goal, context)
    }

    /// The same without early exercise. Its Greeks are held to no goal.
    pub(crate) fn european(
        parameters: &Parameters,
        point: Point,
        goal: &Goal,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        let option = &PointOption::new(parameters, point);
        Self::solve(option, Exercise::European, &goal.without_greeks(), context)
    }

    fn solve(
        option: &PointOption,
        exercise: Exercise,
        goal: &Goal,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        let (value, is_exercised, error, refined) = match formula_error(option, exercise) {
            Some(price) => {
                let error = ContinuationValue { price, ..ContinuationValue::default() };
                (closed_form::european(option), false, error, None)
            }
            None => {
                let Some(refined) = PointRefinement::new(option, exercise, goal, context).run()?
                else {
                    return Ok(Attempt::Declined(Reason::TooCostly));
                };
                let result = refined.result;
                (result.value, result.is_exercised, result.error, Some(refined))
            }
        };
        if !value.is_finite() || !error.is_finite() {
            return Ok(Attempt::Declined(Reason::Diverged));
        }
        // A small price's own goal is no part of the promise, and its miss earns no warning.
        let of_greeks = ContinuationValue { price: 0.0, ..error };
        let error_estimate = error.price + ROUNDING * (1.0 + value.price.abs());
        let meets_goal = error_estimate <= goal.price;
        let warning = match goal.excess(option, &value, &of_greeks) {
            _ if !meets_goal => Some(Warning::tolerance_not_met(error_estimate, goal.price)),
            (excess, greek) if excess > 1.0 => Some(Warning::greek_not_met(greek, excess)),
            _ => None,
        };
        let (value, is_exercised) = settle(option, exercise, value, is_exercised);
        Ok(Attempt::Solved(Self {
            value,
            is_exercised,
            error_estimate,
            meets_goal,
            warning,
            refined,
        }))
    }

    /// The American prices of options near this one's, on its grids and with no refinement, so that
    /// the error of discretisation cancels in their differences. `None` where one is exercised.
    ///
    /// They share the time steps of the last, which must have the most rate noise.
    pub(crate) fn nearby(
        &self,
        sets: &[Parameters],
        point: Point,
        context: &Context,
    ) -> Result<Vec<Option<f64>>, Error> {
        let options: Vec<_> = sets.iter().map(|set| PointOption::new(set, point)).collect();
        let shared = self.refined.as_ref().zip(options.last()).map(|(refined, last)| {
            (refined.discretisation.with_steps_of(last), refined.rate_corrections)
        });
        let exercise = Exercise::American;
        let price = |option| {
            let (value, is_exercised) = match &shared {
                None => (closed_form::european(option), false),
                Some((discretisation, rate_corrections)) => {
                    let grids = GridFamily { option, exercise, discretisation, context };
                    let mut result = grids.extrapolate(grids.solve(Resolution::NESTED[0])?)?;
                    for level in (1..=*rate_corrections).filter(|_| !result.is_exercised) {
                        if let (change, true) = grids.rate_correction(level)? {
                            result.value = result.value + change;
                        }
                    }
                    (result.value, result.is_exercised)
                }
            };
            let (value, is_exercised) = settle(option, exercise, value, is_exercised);
            Ok((!is_exercised).then_some(value.price))
        };
        options.iter().map(price).collect()
    }

    /// The American value at another volatility, within a quarter of this one's, in an eighth of the
    /// time: this value, plus the change that the two coarsest of its grids find. `None` where the
    /// option is exercised.
    pub(crate) fn moved_to(
        &self,
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Option<ContinuationValue>, Error> {
        let (option, exercise) = (&PointOption::new(parameters, point), Exercise::American);
        let value = match &self.refined {
            None => closed_form::european(option),
            Some(Refined { discretisation, result, .. }) => {
                let (rough, _) =
                    GridFamily { option, exercise, discretisation, context }.roughly()?;
                if rough.price <= option.exercised().price {
                    return Ok(None);
                }
                result.value + (rough - result.rough)
            }
        };
        let (value, is_exercised) = settle(option, exercise, value, false);
        Ok((!is_exercised).then_some(value))
    }
}

impl RoughPrice {
    pub(crate) fn new(
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Self, Error> {
        let (option, exercise) = (&PointOption::new(parameters, point), Exercise::American);
        let (value, error_estimate) = match formula_error(option, exercise) {
            Some(error) => (closed_form::european(option), error),
            None => {
                let discretisation = &PointDiscretisation::new(option, ROUGH);
                GridFamily { option, exercise, discretisation, context }.roughly()?
            }
        };
        Ok(Self { price: settle(option, exercise, value, false).0.price, error_estimate })
    }
}

/// The error of Black's formula, if that will do.
fn formula_error(option: &PointOption, exercise: Exercise) -> Option<f64> {
    match exercise {
        _ if option.dividends().len() > 0 => None,
        Exercise::European => Some(0.0),
        Exercise::American => {
            Some(closed_form::most_premium(option)).filter(|&most| most < NEGLIGIBLE_PREMIUM)
        }
    }
}

/// Goes from the `value` after any dividend that is due now to that before it, where the holder may
/// still exercise. Also gives whether that is done.
fn settle(
    option: &PointOption,
    exercise: Exercise,
    value: ContinuationValue,
    is_exercised: bool,
) -> (ContinuationValue, bool) {
    let (value, now) = (option.before_due_dividend(value), option.exercised_now());
    let is_exercised =
        is_exercised && !option.has_due_dividend() || now.price > value.price.max(0.0);
    match exercise {
        Exercise::American if is_exercised => (now, true),
        _ => (value, false),
    }
}
