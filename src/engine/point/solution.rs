//! One point, solved: by formula where that will do, and else on grids.

use super::closed_form;
use super::discretisation::{PointDiscretisation, Sizing};
use super::extrapolation::GridFamily;
use super::goal::Goal;
use super::option::{Exercise, PointOption};
use super::refinement::{PointRefinement, Refined};
use crate::engine::{Attempt, Context, ContinuationValue, Reason, Warning};
use crate::error::Error;
use crate::model::{Parameters, Point};

/// An early exercise premium under this share of the strike is left out, and counted as an error.
const NEGLIGIBLE_PREMIUM: f64 = 1e-9;
/// The error of Black's formula as a share of the price, and that of a grid's ends in the strike.
const ROUNDING: f64 = 1e-13;

/// Grids may agree more closely than this share of the price, but only by chance.
const GRID_NOISE: f64 = 5e-7;

/// A boundary that may be met within this share of the life is a few hundredths of a deviation away.
const SOON: f64 = 1e-4;

/// The grids of a price that only steers a search.
const ROUGH: Sizing = Sizing { density: 0.7, focus: 1.0, rates: 0 };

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
    pub(super) refined: Option<Refined>,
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
        Self::solve(&PointOption::new(parameters, point, Exercise::American), goal, context)
    }

    /// The same without early exercise. Its Greeks are held to no goal.
    pub(crate) fn european(
        parameters: &Parameters,
        point: Point,
        goal: &Goal,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        let option = &PointOption::new(parameters, point, Exercise::European);
        Self::solve(option, &goal.without_greeks(), context)
    }

    fn solve(option: &PointOption, goal: &Goal, context: &Context) -> Result<Attempt<Self>, Error> {
        let (value, is_exercised, error, refined) = match formula_error(option) {
            Some(price) => {
                let error = ContinuationValue { price, ..ContinuationValue::default() };
                (closed_form::european(option), false, error, None)
            }
            None => {
                let Some(refined) = PointRefinement::new(option, goal, context).run()? else {
                    return Ok(Attempt::Declined(Reason::TooCostly));
                };
                let result = refined.result;
                // No finer grid would mend this, so it is only warned of.
                let is_beside = result.encounter < SOON * option.life();
                let staircase = if is_beside { option.staircase(&result.value) } else { 0.0 };
                let error =
                    ContinuationValue { gamma: result.error.gamma + staircase, ..result.error };
                (result.value, result.is_exercised, error, Some(refined))
            }
        };
        if !value.is_finite() || !error.is_finite() {
            return Ok(Attempt::Declined(Reason::Diverged));
        }
        // A small price's own goal is no part of the promise, and its miss earns no warning.
        let of_greeks = ContinuationValue { price: 0.0, ..error };
        let noise = if refined.is_some() && !is_exercised {
            GRID_NOISE * value.price.min(1.0)
        } else {
            0.0
        };
        let error_estimate = error.price.max(noise) + ROUNDING * (1.0 + value.price.abs());
        let meets_goal = error_estimate <= goal.price;
        let field = if option.is_american() { "price" } else { "european_price" };
        let warning = match goal.excess(option, &value, &of_greeks) {
            _ if !meets_goal => Some(Warning::price_not_met(field, error_estimate, goal.price)),
            (excess, greek) if excess > 1.0 => Some(Warning::greek_not_met(greek, excess)),
            _ => None,
        };
        let (value, is_exercised) = settle(option, value, is_exercised);
        Ok(Attempt::Solved(Self {
            value,
            is_exercised,
            error_estimate,
            meets_goal,
            warning,
            refined,
        }))
    }
}

impl RoughPrice {
    pub(crate) fn new(
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Self, Error> {
        let option = &PointOption::new(parameters, point, Exercise::American);
        let (value, error_estimate) = match formula_error(option) {
            Some(error) => (closed_form::european(option), error),
            None => {
                let discretisation = &PointDiscretisation::new(option, ROUGH);
                let (value, error) = GridFamily { option, discretisation, context }.roughly()?;
                (value, error.max(GRID_NOISE * value.price))
            }
        };
        Ok(Self { price: settle(option, value, false).0.price, error_estimate })
    }
}

/// The error of Black's formula, if that will do.
fn formula_error(option: &PointOption) -> Option<f64> {
    match option.is_american() {
        _ if option.dividends().len() > 0 => None,
        false => Some(0.0),
        true => Some(closed_form::most_premium(option)).filter(|&most| most < NEGLIGIBLE_PREMIUM),
    }
}

/// Goes from the `value` after any dividend that is due now to that before it, where the holder may
/// still exercise. Also gives whether that is done.
pub(super) fn settle(
    option: &PointOption,
    value: ContinuationValue,
    is_exercised: bool,
) -> (ContinuationValue, bool) {
    let (value, now) = (option.before_due_dividend(value), option.exercised_now());
    let is_exercised =
        is_exercised && !option.has_due_dividend() || now.price > value.price.max(0.0);
    match option.is_american() && is_exercised {
        true => (now, true),
        false => (value, false),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Dividend, OptionType};

    /// These are the grids' own values, before anything holds them to a bound.
    #[test]
    fn values_are_within_their_estimates_of_the_bounds_of_no_arbitrage() {
        let dividends = [0.2, 0.45, 0.7].map(|time| Dividend { time, amount: 0.008 });
        let set =
            Parameters::builder().strike(1.0).maturity(0.75).volatility(0.2).correlation(-0.3);
        let set = set
            .mean_reversion(0.1)
            .long_run_rate(0.04)
            .rate_volatility(0.015)
            .dividends(dividends.to_vec());
        let (goal, context) = (Goal::new(Default::default()), Context::default());
        for option_type in [OptionType::Put, OptionType::Call] {
            let parameters = set.clone().option_type(option_type).build().unwrap();
            for spot in (0..50).map(|step| 0.55 + 0.02 * f64::from(step)) {
                let [american, european] =
                    [Exercise::American, Exercise::European].map(|exercise| {
                        let option = PointOption::new(
                            &parameters,
                            Point { time: 0.0, rate: 0.04, spot },
                            exercise,
                        );
                        PointRefinement::new(&option, &goal, &context)
                            .run()
                            .unwrap()
                            .unwrap()
                            .result
                    });
                let (price, delta) =
                    (american.value.price, option_type.slope() * american.value.delta);
                let place = format!("{option_type:?} at {spot}: {american:?}");
                assert!(price >= parameters.contract.payoff(spot), "{place}");
                assert!(
                    price + american.error.price >= european.value.price - european.error.price,
                    "{place}"
                );
                assert!((0.0..=1.0 + american.error.delta).contains(&delta), "{place}");
                assert!(american.value.gamma >= -american.error.gamma, "{place}");
            }
        }
    }
}
