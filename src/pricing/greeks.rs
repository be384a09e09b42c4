//! The Greeks that need further solves: those in the model's parameters, not in its state.

use super::View;
use super::quote::finite;
use crate::engine::{Context, Problem, Surface};
use crate::error::Error;
use crate::model::{Bump, Point};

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

/// Two surfaces for each of three parameters, with that parameter shifted.
/// Solved once, they give [`Sensitivities`] at any point.
#[derive(Debug)]
pub(crate) struct BumpedSurfaces([[BumpedSurface; 2]; 3]);

#[derive(Debug)]
struct BumpedSurface {
    shift: f64,
    surface: Box<dyn Surface>,
}

impl BumpedSurfaces {
    /// Solves around `problem` on the discretisation of `base`, its surface, so that the error of
    /// discretisation cancels in each difference.
    pub(crate) fn solve(
        problem: &Problem,
        base: &dyn Surface,
        context: &Context,
    ) -> Result<Self, Error> {
        let pair = |bump: Bump| {
            let bumped = |shift| {
                let mut problem = problem.clone();
                bump.apply(&mut problem.parameters, shift);
                Ok(BumpedSurface { shift, surface: base.solve_bumped(&problem, context)? })
            };
            let [near, far] = bump.shifts(&problem.parameters);
            Ok::<_, Error>([bumped(near)?, bumped(far)?])
        };
        Ok(Self([pair(Bump::Volatility)?, pair(Bump::RateVolatility)?, pair(Bump::Correlation)?]))
    }

    /// `base` is the surface that these were solved around, and `point` one that it can quote.
    pub(crate) fn sensitivities(&self, base: View, point: Point) -> Result<Sensitivities, Error> {
        let contract = &base.parameters.contract;
        if point.time == contract.maturity {
            return Ok(Sensitivities::default());
        }
        let payoff = contract.payoff(point.spot) / contract.strike;
        let time_value = |surface: &dyn Surface| {
            let point = Point { spot: point.spot / contract.strike, ..point };
            surface.valuation(point).continuation.map(|continuation| continuation.price - payoff)
        };
        let Some(centre) = time_value(base.surface) else {
            return Ok(Sensitivities::default());
        };
        let [vega, rate_vega, correlation_delta] = self.0.each_ref().map(|pair| {
            let samples = pair.each_ref().map(|next| (next.shift, time_value(&*next.surface)));
            finite(contract.strike * slope(centre, samples))
        });
        Ok(Sensitivities {
            vega: vega?,
            rate_vega: rate_vega?,
            correlation_delta: correlation_delta?,
        })
    }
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
