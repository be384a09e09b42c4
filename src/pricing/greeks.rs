//! The Greeks that need further solves: those in the model's parameters, not in its state.

use super::View;
use super::quote::finite;
use crate::engine::{Context, GridQueue, PointSolution, Problem, Reason, Surface};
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

/// The bumped surfaces' time values at one point: `None` where the option is exercised.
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
    pub(super) fn at(&self, parameters: &Parameters, point: Point) -> BumpedValues {
        self.map(|surface| time_value(&**surface, parameters, point))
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
                Some(point)
                    .filter(is_alive)
                    .and_then(|point| time_value(&*surface, &problem.parameters, point))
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
        let point = Point { spot: point.spot / contract.strike, ..point };
        let is_held = base.surface.continuation(point).is_some();
        let Some(centre) = time_value(base.surface, base.parameters, point).filter(|_| is_held)
        else {
            return Ok(Self::default());
        };
        let [vega, rate_vega, correlation_delta] =
            bumped(point).0.map(|samples| finite(contract.strike * slope(centre, samples)));
        Ok(Self { vega: vega?, rate_vega: rate_vega?, correlation_delta: correlation_delta? })
    }
}

/// One of the [`Sensitivities`], on the grids of `base`: the point engine's solution of `parameters`.
pub(super) async fn derivative(
    base: &PointSolution,
    parameters: &Parameters,
    bump: Bump,
    queue: &GridQueue,
) -> Result<f64, Error> {
    if base.is_exercised {
        return Ok(0.0);
    }
    let time_values = async |shifts: &[f64]| {
        let prices = base.bumped_prices(parameters, bump, shifts, queue).await;
        let prices = prices.ok_or_else(|| Reason::TooCostly.of_point_engine())?;
        Ok::<_, Error>(Vec::from_iter(
            prices.into_iter().map(|price| Some(price? - base.least_held_price())),
        ))
    };
    let [near, far] = bump.shifts(parameters, Engine::Point);
    let sides = time_values(&[near, far]).await?;
    // A central difference has no use for the centre. Any other solves it again, on the same time steps as its sides.
    let is_central = near == -far && sides[0].is_some() == sides[1].is_some();
    let centre = if is_central { None } else { time_values(&[0.0]).await?[0] };
    finite(
        parameters.contract.strike
            * slope(centre.unwrap_or(0.0), [(near, sides[0]), (far, sides[1])]),
    )
}

/// The price less the payoff at a `point` with a strike of 1, or `None` where the option is exercised.
///
/// It is taken after any dividend that is due now. The choice to exercise before that puts a kink in the
/// price, which no difference may cross.
fn time_value(surface: &dyn Surface, parameters: &Parameters, point: Point) -> Option<f64> {
    let Parameters { contract, market, .. } = parameters;
    let after = point.time.next_up();
    let due: f64 = market.dividends_within(point.time..after).map(|paid| paid.amount).sum();
    let point = match due > 0.0 && after < contract.maturity {
        true => Point { time: after, spot: (point.spot - due / contract.strike).max(0.0), ..point },
        false => point,
    };
    let payoff = (contract.option_type.slope() * (point.spot - 1.0)).max(0.0);
    surface.continuation(point).map(|continuation| continuation.price - payoff)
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
