//! The Greeks that need further solves: those in the model's parameters, not in its state.

use super::View;
use super::quote::finite;
use crate::engine::{Context, PointSolution, Problem, Surface};
use crate::error::Error;
use crate::model::{Bump, Engine, Parameters, Point};

/// The derivatives of the price in the model's parameters, each for a change of 1.0.
///
/// All are 0 inside the exercise region and at expiry.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Sensitivities {
    /// `∂v/∂σ`.
    pub vega: f64,
    /// `∂v/∂β`, or CIR's `∂v/∂γ`. For a table, every row's diffusion moves by the same amount.
    pub rate_vega: f64,
    /// `∂v/∂ρ`.
    pub correlation_delta: f64,
}

/// Two shifts of each of the three parameters, each with what is kept of the solve under it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bumped<T>([[(f64, T); 2]; 3]);

/// The six bumped surfaces, which give [`Sensitivities`] at any point.
pub(crate) type BumpedSurfaces = Bumped<Box<dyn Surface>>;

/// The bumped surfaces' continuation values at one point: `None` where the option is exercised.
pub(crate) type BumpedValues = Bumped<Option<f64>>;

impl<T> Bumped<T> {
    /// Solves around `problem` on the discretisation of `base`, its surface, so that the error of
    /// discretisation cancels in each difference.
    fn keeping(
        keep: impl Fn(Box<dyn Surface>) -> T,
        problem: &Problem,
        base: &dyn Surface,
        context: &Context,
    ) -> Result<Self, Error> {
        let pair = |bump: Bump| {
            let bumped = |shift| {
                let mut problem = problem.clone();
                bump.apply(&mut problem.parameters, shift);
                Ok::<_, Error>((shift, keep(base.solve_bumped(&problem, context)?)))
            };
            let [near, far] = bump.shifts(&problem.parameters, base.engine());
            Ok::<_, Error>([bumped(near)?, bumped(far)?])
        };
        Ok(Self([pair(Bump::Volatility)?, pair(Bump::RateVolatility)?, pair(Bump::Correlation)?]))
    }

    fn map<U>(&self, read: impl Fn(&T) -> U) -> Bumped<U> {
        Bumped(
            self.0.each_ref().map(|pair| pair.each_ref().map(|(shift, kept)| (*shift, read(kept)))),
        )
    }
}

impl BumpedSurfaces {
    pub(crate) const COUNT: usize = 6;

    pub(crate) fn solve(
        problem: &Problem,
        base: &dyn Surface,
        context: &Context,
    ) -> Result<Self, Error> {
        Self::keeping(|surface| surface, problem, base, context)
    }

    /// The surfaces' values at a `point` before the maturity, with a strike of 1.
    pub(super) fn at(&self, point: Point) -> BumpedValues {
        self.map(|surface| continuation_value(&**surface, point))
    }
}

impl BumpedValues {
    /// The values at `points`, which have a strike of 1. Each surface is dropped before the next is
    /// solved, so this takes a sixth of the memory that [`BumpedSurfaces`] do.
    pub(crate) fn solve(
        problem: &Problem,
        base: &dyn Surface,
        points: &[Point],
        context: &Context,
    ) -> Result<Vec<Self>, Error> {
        let read = |surface: Box<dyn Surface>| -> Vec<_> {
            let is_alive = |point: &Point| point.time < problem.parameters.contract.maturity;
            let value = |&point| {
                Some(point).filter(is_alive).and_then(|point| continuation_value(&*surface, point))
            };
            points.iter().map(value).collect()
        };
        let all = Bumped::keeping(read, problem, base, context)?;
        Ok((0..points.len()).map(|index| all.map(|values| values[index])).collect())
    }
}

impl Sensitivities {
    /// The Greeks at a `point` that `base` can quote. `bumped` is asked at that point, with a strike of 1.
    pub(super) fn new(
        base: View,
        point: Point,
        bumped: impl FnOnce(Point) -> BumpedValues,
    ) -> Result<Self, Error> {
        let contract = &base.parameters.contract;
        if point.time == contract.maturity {
            return Ok(Self::default());
        }
        let payoff = contract.payoff(point.spot) / contract.strike;
        let point = Point { spot: point.spot / contract.strike, ..point };
        let Some(centre) = continuation_value(base.surface, point) else {
            return Ok(Self::default());
        };
        let time_values = bumped(point).map(|value| value.map(|value| value - payoff));
        let [vega, rate_vega, correlation_delta] =
            time_values.0.map(|samples| finite(contract.strike * slope(centre - payoff, samples)));
        Ok(Self { vega: vega?, rate_vega: rate_vega?, correlation_delta: correlation_delta? })
    }
}

/// One of the [`Sensitivities`], on the grids of `base`: the point engine's solution at `point`.
pub(super) fn derivative(
    base: &PointSolution,
    parameters: &Parameters,
    point: Point,
    bump: Bump,
    context: &Context,
) -> Result<f64, Error> {
    if base.is_exercised {
        return Ok(0.0);
    }
    let (strike, unit) = (parameters.contract.strike, parameters.per_unit_strike());
    let point = Point { spot: point.spot / strike, ..point };
    let [near, far] = bump.shifts(&unit, Engine::Point);
    // A one-sided difference leans on its centre, which must then be on the same time steps.
    let shifts: &[f64] = if near == -far { &[far, near] } else { &[0.0, near, far] };
    let shifted = |&shift: &f64| {
        let mut set = unit.clone();
        bump.apply(&mut set, shift);
        set
    };
    let prices = base.bumped_prices(&Vec::from_iter(shifts.iter().map(shifted)), point, context)?;
    let payoff = unit.contract.payoff(point.spot);
    let at = |shift| shifts.iter().position(|&own| own == shift).and_then(|at| prices[at]);
    let centre = at(0.0).unwrap_or(base.value.price) - payoff;
    finite(
        strike
            * slope(
                centre,
                [near, far].map(|shift| (shift, at(shift).map(|price| price - payoff))),
            ),
    )
}

fn continuation_value(surface: &dyn Surface, point: Point) -> Option<f64> {
    surface.continuation(point).map(|continuation| continuation.price)
}

/// The slope of the time value at a shift of 0. A sample is `None` where the option is exercised.
fn slope(centre: f64, samples: [(f64, Option<f64>); 2]) -> f64 {
    match samples {
        // The parabola through all three, which is the central difference when `b = −a`.
        [(a, Some(at_a)), (b, Some(at_b))] => {
            ((at_a - centre) * b / a - (at_b - centre) * a / b) / (b - a)
        }
        // A difference must not cross the boundary. The time value leaves it as a square, so its
        // root is linear there, and one side is enough.
        [(shift, Some(held)), (_, None)] | [(_, None), (shift, Some(held))] => {
            let root = centre.max(0.0).sqrt();
            2.0 * root * (held.max(0.0).sqrt() - root) / shift
        }
        [(_, None), (_, None)] => 0.0,
    }
}
