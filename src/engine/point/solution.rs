//! One point, solved: by formula where that will do, and else on grids.

use super::closed_form;
use super::goal::Goal;
use super::lane::Lane;
use super::option::PointOption;
use super::queue::GridQueue;
use super::refinement::{PointRefinement, Refined};
use super::resolution::Precision;
use super::sizing::{self, Sizing};
use super::tuning::SAFETY_FACTORS;
use crate::engine::{Attempt, ContinuationValue, Excesses, Promised, Reason};

/// The error of Black's formula as a share of the price, and that of a grid's ends in the strike.
const ROUNDING: f64 = 1e-13;
/// Grids may agree more closely than this share of the price, but only by chance.
const GRID_NOISE: f64 = 5e-7;

/// An option's value at one point before its maturity, with a strike of 1.
#[derive(Debug, Clone)]
pub(crate) struct PointSolution {
    /// The payoff's own, if the option is exercised.
    pub(crate) value: ContinuationValue,
    pub(crate) is_exercised: bool,
    /// The estimate of the error in the price.
    pub(crate) error_estimate: f64,
    /// The estimate of each part's error, as a multiple of what the goal promises it.
    pub(crate) excess: ContinuationValue,
    pub(crate) option: PointOption,
    /// `None` for a formula.
    pub(crate) refined: Option<Box<Refined>>,
}

impl PointSolution {
    /// Declines only if it has no finite value within the work limit.
    pub(crate) async fn find(option: PointOption, goal: Goal, queue: &GridQueue) -> Attempt<Self> {
        let refined = match closed_form::error(&option) {
            Some(_) => None,
            None => PointRefinement::new(&option, goal, &SAFETY_FACTORS, queue).run().await,
        };
        Self::of_grids(option, goal, refined)
    }

    /// From the grids that have been `refined`, or without any by formula, if that will do.
    pub(super) fn of_grids(
        option: PointOption,
        goal: Goal,
        refined: Option<Box<Refined>>,
    ) -> Attempt<Self> {
        let (value, is_exercised, mut error) = match &refined {
            Some(it) => (it.value, it.is_exercised(), it.error),
            None => {
                let Some(price) = closed_form::error(&option) else {
                    return Attempt::Declined(Reason::TooCostly);
                };
                let error = ContinuationValue { price, ..ContinuationValue::default() };
                (closed_form::european(&option), false, error)
            }
        };
        if !value.is_finite() || !error.is_finite() {
            return Attempt::Declined(Reason::Diverged);
        }
        if refined.is_some() && !is_exercised {
            error.price = error.price.max(GRID_NOISE * value.price.min(1.0));
        }
        error.price += ROUNDING * (1.0 + value.price.abs());
        let excess = error.over(goal.promised(&value, option.life()));
        let (value, is_exercised) = settle(&option, value, is_exercised);
        let error_estimate = error.price;
        Attempt::Solved(Self { value, is_exercised, error_estimate, excess, option, refined })
    }

    /// Whether its price carries the rounding of single precision.
    pub(crate) fn is_rounded(&self) -> bool {
        let is_single = |it: &Refined| it.grids[2].resolution.precision == Precision::Single;
        !self.is_exercised && self.refined.as_deref().is_some_and(is_single)
    }

    /// Whether the price meets its goal. A Greek may still miss.
    pub(crate) fn meets_goal(&self) -> bool {
        self.excess.price <= 1.0
    }

    /// The excesses of a quote that has this solution, and perhaps a `european` one beside it.
    pub(crate) fn excesses(&self, european: Option<&Self>) -> Excesses {
        let ContinuationValue { price, delta, gamma, theta, rate_delta } = self.excess;
        Excesses::of(Promised::Price, price)
            | Excesses::of(Promised::EuropeanPrice, european.map_or(0.0, |it| it.excess.price))
            | Excesses::of(Promised::Delta, delta)
            | Excesses::of(Promised::Gamma, gamma)
            | Excesses::of(Promised::Theta, theta)
            | Excesses::of(Promised::RateDelta, rate_delta)
    }
}

/// The price on the coarsest grid, in a thirtieth of the time. It steers a search, and is no answer.
pub(crate) async fn coarse_price(option: &PointOption, queue: &GridQueue) -> Option<f64> {
    coarse_value(option, queue).await.map(|value| value.price)
}

/// The same, with that grid's Greeks.
pub(super) async fn coarse_value(
    option: &PointOption,
    queue: &GridQueue,
) -> Option<ContinuationValue> {
    let value = match closed_form::error(option) {
        Some(_) => closed_form::european(option),
        None => {
            let coarsest = Sizing::least(option).resolution(option, sizing::drift(option));
            queue.solve([Lane::new(option, coarsest)?]).await[0].point.value
        }
    };
    Some(settle(option, value, false).0).filter(|value| value.price.is_finite())
}

/// Goes from the `value` after any dividend that is due now to that before it, where the holder may
/// still exercise. Also gives whether that is done.
fn settle(
    option: &PointOption,
    value: ContinuationValue,
    is_exercised: bool,
) -> (ContinuationValue, bool) {
    let (value, now) = (option.before_due_dividend(value), option.exercised_now());
    let is_exercised =
        is_exercised && option.expiry().due_dividend == 0.0 || now.price > value.price.max(0.0);
    match option.may_exercise_now() && is_exercised {
        true => (now, true),
        false => (value, false),
    }
}
