//! Which engine prices what. No other file decides that.
//!
//! A [`Route`] lists the engines to try, in order. Each [`Stage`] solves, or declines and leaves the
//! problem to the next. The library runs the stages at once; the service runs each on the threads
//! that suit its [`Cost`]. A [`PointRoute`] says whether the point engine comes before all that.

use arrayvec::ArrayVec;

use super::expired::Expired;
use super::{Attempt, Context, Problem, Reason, Surface, integral, pde, promise};
use crate::error::Error;
use crate::model::{Engine, Parameters};

/// Without dividends a miss of the integral engine is rare. Up to this many times its tolerance, it
/// is still closer than the PDE engine aims for.
const NEAR_MISS: f64 = 5.0;

/// How long work holds a thread.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cost {
    /// Milliseconds as a rule, and a few tenths of a second at most.
    Quick,
    /// Tens of milliseconds, up to seconds.
    Slow,
}

impl Cost {
    /// That of the bumped solves around `surface`.
    pub(crate) fn of_another(surface: &dyn Surface) -> Self {
        if surface.is_quick_to_bump() { Self::Quick } else { Self::Slow }
    }
}

/// The stages that lead to a surface. The last never declines.
#[derive(Debug, Clone)]
pub(crate) struct Route(ArrayVec<Stage, 2>);

/// One engine's turn at a problem.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// The maturity is 0, so there is nothing to solve. The surface bears this engine's name.
    Expired(Engine),
    /// The integral engine was asked for. Whatever it finds is the answer.
    Integral,
    /// The integral engine, whose surface is declined if its error estimate is above this.
    IntegralWithin(f64),
    /// The integral engine, whose surface is kept however inexact, and which declines if it has none.
    IntegralIfAny,
    Pde,
    /// Only the point engine serves, and it makes no surface.
    Refusal,
}

/// The point engine's part in the answer at one point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PointRoute {
    /// A surface answers.
    Never,
    /// The point engine answers if it meets its tolerance, and else a surface does.
    First,
    /// Whatever the point engine finds is the answer.
    Only,
}

impl PointRoute {
    /// For `/price` and its inverse, whose clients read the boundary: a surface, if there is one.
    pub(crate) fn sparing(parameters: &Parameters) -> Self {
        match parameters.engine {
            Engine::Point => Self::Only,
            Engine::Auto if parameters.stock.dividend_yield < 0.0 => Self::Only,
            Engine::Auto | Engine::Integral | Engine::Pde => Self::Never,
        }
    }

    /// For callers who have no use for a surface.
    pub(crate) fn eager(parameters: &Parameters) -> Self {
        match Self::sparing(parameters) {
            Self::Never if parameters.engine == Engine::Auto && Self::applies(parameters) => {
                Self::First
            }
            route => route,
        }
    }

    /// Whether the point engine can price under this rate model.
    pub(crate) fn applies(parameters: &Parameters) -> bool {
        parameters.rates.law().gaussian().is_some()
    }

    /// The error for a caller whom only the point engine could serve, if it cannot.
    pub(crate) fn check(parameters: &Parameters) -> Result<(), Error> {
        let models = "the vasicek or hull_white model";
        match parameters.engine {
            _ if Self::applies(parameters) => Ok(()),
            Engine::Point if parameters.stock.dividend_yield >= 0.0 => Err(Error::invalid(
                "engine",
                format!("the point engine needs {models}; use auto or pde"),
            )),
            _ => Err(Error::invalid(
                "dividend_yield",
                format!("only the point engine prices a negative yield, and it needs {models}"),
            )),
        }
    }
}

impl Route {
    /// The route to a surface that keeps the promise.
    pub(crate) fn new(parameters: &Parameters) -> Self {
        let allowance = if parameters.stock.dividend_yield == 0.0 { NEAR_MISS } else { 1.0 };
        let tolerance = promise::INTEGRAL.tolerance(parameters.accuracy);
        Self::trying_first(Stage::IntegralWithin(allowance * tolerance), parameters)
    }

    /// The quickest route to any surface, for a caller who goes by its error estimate.
    pub(crate) fn rough(parameters: &Parameters) -> Self {
        Self::trying_first(Stage::IntegralIfAny, parameters)
    }

    /// `first` is the integral engine's stage where the choice is `auto` and that engine applies.
    fn trying_first(first: Stage, parameters: &Parameters) -> Self {
        let applies = integral::obstacle(parameters).is_none();
        let stages: &[Stage] = match parameters.engine {
            _ if parameters.stock.dividend_yield < 0.0 => &[Stage::Refusal],
            Engine::Point => &[Stage::Refusal],
            Engine::Integral => &[Stage::Integral],
            Engine::Auto if applies => &[first, Stage::Pde],
            Engine::Auto | Engine::Pde => &[Stage::Pde],
        };
        let is_refused =
            stages == [Stage::Refusal] || parameters.engine == Engine::Integral && !applies;
        match parameters.contract.maturity == 0.0 && !is_refused {
            true => Self([Stage::Expired(stages[0].engine())].into_iter().collect()),
            false => Self(stages.iter().copied().collect()),
        }
    }

    /// The error for a caller who needs a surface, if `parameters` can have none.
    pub(crate) fn check(parameters: &Parameters) -> Result<(), Error> {
        match Self::new(parameters).stages() {
            [Stage::Refusal] => Err(no_surface(parameters)),
            _ => Ok(()),
        }
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.0
    }

    /// That of the first stage.
    pub(crate) fn least_cost(&self) -> Cost {
        self.0[0].cost()
    }

    /// Runs the stages on the calling thread.
    pub(crate) fn solve(
        &self,
        problem: &Problem,
        context: &Context,
    ) -> Result<Box<dyn Surface>, Error> {
        self.solve_within(Cost::Slow, problem, context).map(Attempt::expect_solved)
    }

    /// As [`Route::solve`], but declines rather than cost more than `limit`.
    pub(crate) fn solve_within(
        &self,
        limit: Cost,
        problem: &Problem,
        context: &Context,
    ) -> Result<Attempt<Box<dyn Surface>>, Error> {
        for stage in self.0.iter().take_while(|stage| stage.cost() <= limit) {
            if let solved @ Attempt::Solved(_) = stage.attempt(limit, problem, context)? {
                return Ok(solved);
            }
        }
        Ok(Attempt::Declined(Reason::TooCostly))
    }
}

impl Stage {
    /// Never [`Engine::Auto`].
    pub(crate) fn engine(self) -> Engine {
        match self {
            Self::Expired(engine) => engine,
            Self::Integral | Self::IntegralWithin(_) | Self::IntegralIfAny => Engine::Integral,
            Self::Pde => Engine::Pde,
            Self::Refusal => Engine::Point,
        }
    }

    /// The least. An integral solve can turn out to be slow.
    pub(crate) fn cost(self) -> Cost {
        if self == Self::Pde { Cost::Slow } else { Cost::Quick }
    }

    /// Declines as [`Reason::TooCostly`] if it turns out to cost more than `limit`.
    pub(crate) fn attempt(
        self,
        limit: Cost,
        problem: &Problem,
        context: &Context,
    ) -> Result<Attempt<Box<dyn Surface>>, Error> {
        context.cancel.check()?;
        let integral = |has_fallback| {
            let limits = integral::Limits { has_fallback, must_be_quick: limit == Cost::Quick };
            integral::solve(problem, limits, context)
        };
        Ok(match self {
            Self::Expired(engine) => Attempt::Solved(Box::new(Expired::new(problem, engine))),
            Self::Integral => match integral(false)? {
                Attempt::Declined(Reason::Diverged) => {
                    return Err(integral::refusal(integral::NO_BOUNDARY));
                }
                attempt => attempt,
            },
            // Greeks that may miss their tolerance are warned of: the PDE engine's are no better.
            Self::IntegralWithin(most) => match integral(true)? {
                Attempt::Solved(surface) if surface.error_estimate() <= most => {
                    Attempt::Solved(surface)
                }
                Attempt::Solved(_) => Attempt::Declined(Reason::Inexact),
                declined => declined,
            },
            Self::IntegralIfAny => integral(false)?,
            Self::Pde => Attempt::Solved(pde::solve(problem, context)?),
            Self::Refusal => return Err(no_surface(&problem.parameters)),
        })
    }
}

/// Why there is no surface, and what serves instead.
fn no_surface(parameters: &Parameters) -> Error {
    if let Err(error) = PointRoute::check(parameters) {
        return error;
    }
    let doors = "/price and /implied-volatility, or PointPricer in Rust";
    if parameters.stock.dividend_yield < 0.0 {
        let cause = "a negative yield can give two exercise boundaries, which no surface describes";
        let remedy = format!("with engine auto or point, it is priced by {doors}");
        return Error::invalid("dividend_yield", format!("{cause}; {remedy}"));
    }
    let cause = "the point engine makes no surface, and this needs one";
    Error::invalid("engine", format!("{cause}; use auto here, and point with {doors}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Coverage;

    #[test]
    fn hard_integral_solve_leaves_the_quick_threads_and_an_easy_one_does_not() {
        let put = Parameters::builder().strike(1.0).volatility(0.1).correlation(0.3);
        let put = put.mean_reversion(2.5).long_run_rate(-0.04).rate_volatility(0.003);
        let attempt = |maturity: f64| {
            let parameters =
                put.clone().maturity(maturity).engine(Engine::Integral).build().unwrap();
            let problem = Problem::new(&parameters, Coverage::Core);
            Route::new(&parameters)
                .solve_within(Cost::Quick, &problem, &Context::default())
                .unwrap()
        };
        assert!(matches!(attempt(0.05), Attempt::Solved(_)));
        assert!(matches!(attempt(10.0), Attempt::Declined(Reason::TooCostly)));
    }
}
