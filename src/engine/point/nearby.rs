//! Options near one that has been solved, on the same nodes. The error of discretisation is then much
//! the same for each, and cancels in their differences.
//!
//! The values here are those of holding on through a dividend that is due now. The choice to exercise
//! before it puts a kink in the price, which no difference may cross.

use super::closed_form;
use super::estimate;
use super::goal::Goal;
use super::lane::Lane;
use super::option::PointOption;
use super::queue::{GridQueue, Round};
use super::rate_correction::rate_change;
use super::readout::SolvedGrid;
use super::refinement::Refined;
use super::solution::PointSolution;
use super::tuning::{ERROR_ELASTICITY, SLOPE_OF_BEND, SLOPE_OF_EXTRAPOLATION};
use crate::engine::ContinuationValue;
use crate::model::{Bump, Parameters};

/// The share of vega's tolerance that goes to the grids. The rest is for the price's curvature.
const SHARE_OF_SLOPE: f64 = 0.7;

/// Which of a solution's grids give its values at other volatilities.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NearbyGrids {
    Cheapest,
    /// The cheapest that give the slope within the goal.
    FineEnough,
}

/// A solution's value at two other volatilities.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NearbyValues {
    /// `None` where the option is exercised.
    pub(crate) values: [Option<ContinuationValue>; 2],
    /// The estimate of the error in the slope between their prices.
    pub(crate) slope_error: f64,
    /// The same for the slope of each Greek, as a multiple of what the goal promises that Greek.
    pub(crate) greeks_excess: f64,
    /// Whether the slope misses the goal, and the solution has finer grids.
    pub(crate) wants_finer: bool,
}

/// One option on a pair of grids.
#[derive(Clone, Copy)]
struct PairValue {
    /// Richardson's value, with any correction for the rates.
    value: ContinuationValue,
    /// What the extrapolation added to the finer grid's value.
    extrapolation: ContinuationValue,
    is_exercised: bool,
}

impl PairValue {
    /// From the pair of `grids`, and any further pairs that differ in their rates.
    fn new(grids: &[SolvedGrid]) -> Self {
        let extrapolated = estimate::richardson(&grids[0], &grids[1]);
        let changes = grids[2..].chunks(2).map(|pair| rate_change(&pair[0].point, &pair[1].point));
        Self {
            value: changes.fold(extrapolated.value, |sum, change| sum + change),
            extrapolation: extrapolated.value - grids[1].point.value,
            is_exercised: extrapolated.is_exercised,
        }
    }
}

impl PointSolution {
    /// The price if the option is exercised as soon as any due dividend has been paid.
    pub(crate) fn least_held_price(&self) -> f64 {
        self.option.before_due_dividend(self.option.exercised()).price
    }

    /// The price, given one of the [`Self::bumped_prices`], once the holder has chosen whether to
    /// exercise before any due dividend.
    pub(crate) fn with_choice_now(&self, held: Option<f64>) -> f64 {
        let now = self.option.may_exercise_now().then(|| self.option.exercised_now().price);
        held.unwrap_or(self.least_held_price()).max(now.unwrap_or(0.0))
    }

    /// The prices under each of the `shifts` of one of the `parameters`, on this solution's two finest
    /// grids. A price is `None` where the option is exercised.
    pub(crate) async fn bumped_prices(
        &self,
        parameters: &Parameters,
        bump: Bump,
        shifts: &[f64],
        queue: &GridQueue,
    ) -> Option<Vec<Option<f64>>> {
        let options =
            Vec::from_iter(shifts.iter().map(|&shift| self.option.bumped(parameters, bump, shift)));
        let values = match &self.refined {
            None => options.iter().map(|option| Some(closed_form::european(option))).collect(),
            Some(refined) => {
                let solved = solve_like(&best_grids(refined), &options, queue).await?;
                Vec::from_iter(solved.iter().map(|it| (!it.is_exercised).then_some(it.value)))
            }
        };
        let price = |value| self.option.before_due_dividend(value).price;
        Some(values.into_iter().map(|value| value.map(price)).collect())
    }

    /// The values at two `volatilities`, on the grids that are `wanted`.
    pub(crate) async fn nearby(
        &self,
        volatilities: [f64; 2],
        goal: Goal,
        wanted: NearbyGrids,
        queue: &GridQueue,
    ) -> Option<NearbyValues> {
        let options = volatilities.map(|volatility| self.option.with_volatility(volatility));
        let held = |value| Some(self.option.before_due_dividend(value));
        let Some(refined) = &self.refined else {
            let values = options.each_ref().map(|option| held(closed_form::european(option)));
            return Some(NearbyValues {
                values,
                slope_error: 0.0,
                greeks_excess: 0.0,
                wants_finer: false,
            });
        };
        queue.wait_for(Round::Nearby).await;
        let (span, volatility) = (volatilities[1] - volatilities[0], self.option.stock.volatility);
        let (mut choices, mut last_slope) = (choices(refined).into_iter().peekable(), None::<f64>);
        loop {
            let (grids, is_last) = (choices.next()?, choices.peek().is_none());
            let centre = PairValue::new(&grids);
            // These grids' error at the centre is known, and bounds their error in the slope. So does
            // the slope itself, where the volatility hardly matters.
            let is_of_three_rates = grids.len() == 2 && grids[0].resolution.rates == 0;
            let error = (refined.value - centre.value)
                .abs()
                .max(refined.of_three_rates * f64::from(is_of_three_rates));
            let drift = error * (ERROR_ELASTICITY / volatility);
            // Where the slope itself grows fast, it comes from a rare event, whose error grows as fast.
            let of_centre = |slope: f64, curvature: f64| {
                let of_growth = error.price * (curvature / slope).abs();
                drift.price.max(of_growth).min(1.5 * slope.abs())
            };
            let allowed = |slope: f64| SHARE_OF_SLOPE * goal.of_vega(slope);
            let is_hopeless = grids[..2].iter().any(|grid| grid.point.is_exercised)
                || last_slope.is_some_and(|slope| of_centre(slope, 0.0) > allowed(slope));
            if is_hopeless && !is_last {
                continue;
            }
            let solved = solve_like(&grids, &options, queue).await?;
            let slope = (solved[1].value.price - solved[0].value.price) / span;
            let chord = |at: usize| {
                (solved[at].value - centre.value) * (volatilities[at] - volatility).recip()
            };
            let bend = chord(1) - chord(0);
            let extrapolations =
                (solved[1].extrapolation - solved[0].extrapolation).abs() * span.recip();
            let extrapolation = extrapolations.price;
            let of_grids = SLOPE_OF_EXTRAPOLATION * extrapolation;
            // Two choices that agree are better than either's own estimate.
            let agreement =
                last_slope.map(|last| 0.5 * (slope - last).abs() + 0.05 * extrapolation);
            let slope_error = agreement.map_or(of_grids, |it| it.min(extrapolation))
                + of_centre(slope, 2.0 * bend.price / span);
            let wants_finer = !is_last && slope_error > allowed(slope);
            if !wants_finer || wanted == NearbyGrids::Cheapest {
                let value = |at: usize| match solved[at] {
                    PairValue { is_exercised: true, .. } => None,
                    PairValue { value, .. } => held(refined.value + (value - centre.value)),
                };
                let of_bend = bend.abs() * SLOPE_OF_BEND;
                let of_greeks =
                    ContinuationValue { price: 0.0, ..extrapolations + drift + of_bend };
                let greeks_excess =
                    of_greeks.over(goal.promised(&refined.value, self.option.life())).greatest();
                return Some(NearbyValues {
                    values: [value(0), value(1)],
                    slope_error,
                    greeks_excess,
                    wants_finer,
                });
            }
            last_slope = Some(slope);
        }
    }
}

/// The sets of `refined`'s grids on which a slope may be taken, from the cheapest to the best.
fn choices(refined: &Refined) -> Vec<Vec<SolvedGrid>> {
    let pairs = [&refined.cheapest[..], &refined.grids[..2], &refined.grids[1..]];
    let mut choices = Vec::from(pairs.map(<[_]>::to_vec));
    choices.dedup_by_key(|pair| pair[0].resolution);
    choices.push(best_grids(refined));
    choices
}

/// The two finest grids of `refined`, and its pairs of rates.
fn best_grids(refined: &Refined) -> Vec<SolvedGrid> {
    refined.grids[1..].iter().chain(refined.rates.pairs.iter().flatten()).copied().collect()
}

/// Solves each of `options` on the resolutions of `grids`. `None` if one has far too many steps.
async fn solve_like(
    grids: &[SolvedGrid],
    options: &[PointOption],
    queue: &GridQueue,
) -> Option<Vec<PairValue>> {
    let mut lanes = Vec::with_capacity(options.len() * grids.len());
    for option in options {
        for grid in grids {
            lanes.push(Lane::new(option, grid.resolution)?);
        }
    }
    Some(queue.solve(lanes).await.chunks(grids.len()).map(PairValue::new).collect())
}
