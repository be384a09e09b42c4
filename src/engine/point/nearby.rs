//! Options near one that has been solved, on nodes that stay put and with no refinement. The error
//! of discretisation is then much the same for each, and cancels in their differences.

use super::closed_form;
use super::discretisation::{PointDiscretisation, Sizing};
use super::extrapolation::GridFamily;
use super::option::{Exercise, PointOption};
use super::refinement::Refined;
use super::solution::{PointSolution, settle};
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;
use crate::model::{Parameters, Point};

/// A difference in the volatility needs only this share of a solution's density, down to the least.
const LIGHTER: f64 = 0.7;
const LEAST_LIGHT_DENSITY: f64 = 0.8;

/// Follows a solution's value to volatilities within a quarter of its own.
#[derive(Debug, Clone)]
pub(crate) struct NearbyValues {
    method: NearbyMethod,
    /// The solution's value, less what `method` finds for it.
    correction: ContinuationValue,
}

#[derive(Debug, Clone)]
enum NearbyMethod {
    Formula,
    /// Its two coarsest grids.
    Rough(PointDiscretisation),
    /// All three, which it takes to follow a boundary that is near the point.
    Full(PointDiscretisation),
}

impl PointSolution {
    /// The American prices of `sets` on this solution's grids. `None` where one is exercised.
    ///
    /// They share the time steps of the last, which must have the most rate noise.
    pub(crate) fn bumped_prices(
        &self,
        sets: &[Parameters],
        point: Point,
        context: &Context,
    ) -> Result<Vec<Option<f64>>, Error> {
        let options: Vec<_> =
            sets.iter().map(|set| PointOption::new(set, point, Exercise::American)).collect();
        let shared = self.refined.as_ref().zip(options.last()).map(|(refined, last)| {
            let discretisation = refined.discretisation.with_steps_of(last);
            let pair = refined.probe.map(|_| discretisation.rate_probe(last));
            (discretisation, pair)
        });
        let price = |option| {
            let (value, is_exercised) = match &shared {
                None => (closed_form::european(option), false),
                Some((discretisation, pair)) => {
                    let grids = GridFamily { option, discretisation, context };
                    let result = grids.extrapolate(grids.coarsest()?)?;
                    let probe = pair.as_ref().map(|pair| grids.probe_rates(pair)).transpose()?;
                    (result.value + probe.unwrap_or_default().correction, result.is_exercised)
                }
            };
            Ok(held(option, value, is_exercised).map(|value| value.price))
        };
        options.iter().map(price).collect()
    }
}

impl NearbyValues {
    /// On the two coarsest grids of `solution`. It follows the price well enough for a short step.
    pub(crate) fn rough(solution: &PointSolution) -> Self {
        match &solution.refined {
            None => {
                Self { method: NearbyMethod::Formula, correction: ContinuationValue::default() }
            }
            Some(Refined { discretisation, result, .. }) => Self {
                method: NearbyMethod::Rough(discretisation.clone()),
                correction: result.value - result.rough,
            },
        }
    }

    /// On the cheapest grids that give vega. `solution` is that of `parameters` at `point`.
    pub(crate) fn new(
        solution: &PointSolution,
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Self, Error> {
        let Some(Refined { discretisation, result, probe }) = &solution.refined else {
            return Ok(Self::rough(solution));
        };
        let Sizing { density, focus, rates } = discretisation.sizing;
        if focus < 1.0 {
            let correction = probe.unwrap_or_default().correction;
            return Ok(Self { method: NearbyMethod::Full(discretisation.clone()), correction });
        }
        let lighter =
            Sizing { density: (LIGHTER * density).max(LEAST_LIGHT_DENSITY), focus, rates: 0 };
        // Lighter grids must be solved once more, for this solution's own volatility.
        if rates == 0 && lighter.density > 0.8 * density {
            return Ok(Self::rough(solution));
        }
        let option = &PointOption::new(parameters, point, Exercise::American);
        let discretisation = PointDiscretisation::new(option, lighter);
        let (rough, _) =
            GridFamily { option, discretisation: &discretisation, context }.roughly()?;
        Ok(Self { method: NearbyMethod::Rough(discretisation), correction: result.value - rough })
    }

    /// Whether the exercise boundary is near the point. Each value then costs as much as the
    /// solution did, and vega changes fast.
    pub(crate) fn is_near_boundary(&self) -> bool {
        matches!(self.method, NearbyMethod::Full(_))
    }

    /// The American value. `None` where the option is exercised.
    pub(crate) fn at(
        &self,
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Option<ContinuationValue>, Error> {
        let option = &PointOption::new(parameters, point, Exercise::American);
        let grids = |discretisation| GridFamily { option, discretisation, context };
        let value = match &self.method {
            NearbyMethod::Formula => closed_form::european(option),
            NearbyMethod::Rough(discretisation) => grids(discretisation).roughly()?.0,
            NearbyMethod::Full(discretisation) => {
                grids(discretisation).extrapolate(grids(discretisation).coarsest()?)?.value
            }
        };
        Ok(held(option, value + self.correction, value.price <= option.exercised().price))
    }
}

fn held(
    option: &PointOption,
    value: ContinuationValue,
    is_exercised: bool,
) -> Option<ContinuationValue> {
    let (value, is_exercised) = settle(option, value, is_exercised);
    (!is_exercised).then_some(value)
}
