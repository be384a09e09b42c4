//! Which engine prices what. No other file decides that.
//!
//! A [`Route`] lists the engines to try, in order. Each [`Stage`] solves, or declines and leaves the
//! problem to the next. The library runs the stages at once; the service runs each on the threads
//! that suit its [`Cost`].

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
    /// Milliseconds, as a rule.
    Quick,
    /// Tens of milliseconds, up to seconds.
    Slow,
}

impl Cost {
    /// That of solving again with the engine that made `surface`.
    pub(crate) fn of_another(surface: &dyn Surface) -> Self {
        if surface.engine() == Engine::Pde { Self::Slow } else { Self::Quick }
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
            Engine::Integral => &[Stage::Integral],
            Engine::Auto if applies => &[first, Stage::Pde],
            Engine::Auto | Engine::Pde => &[Stage::Pde],
        };
        let is_refused = parameters.engine == Engine::Integral && !applies;
        match parameters.contract.maturity == 0.0 && !is_refused {
            true => Self([Stage::Expired(stages[0].engine())].into_iter().collect()),
            false => Self(stages.iter().copied().collect()),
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

    /// As [`Route::solve`], but declines rather than run a stage that costs more than `limit`.
    pub(crate) fn solve_within(
        &self,
        limit: Cost,
        problem: &Problem,
        context: &Context,
    ) -> Result<Attempt<Box<dyn Surface>>, Error> {
        for stage in self.0.iter().take_while(|stage| stage.cost() <= limit) {
            if let solved @ Attempt::Solved(_) = stage.attempt(problem, context)? {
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
        }
    }

    pub(crate) fn cost(self) -> Cost {
        if self == Self::Pde { Cost::Slow } else { Cost::Quick }
    }

    pub(crate) fn attempt(
        self,
        problem: &Problem,
        context: &Context,
    ) -> Result<Attempt<Box<dyn Surface>>, Error> {
        context.cancel.check()?;
        Ok(match self {
            Self::Expired(engine) => Attempt::Solved(Box::new(Expired::new(problem, engine))),
            Self::Integral => match integral::solve(problem, false, context)? {
                Attempt::Declined(_) => return Err(integral::refusal(integral::NO_BOUNDARY)),
                solved => solved,
            },
            // Greeks that miss their tolerance keep their warning: the PDE engine's are no better.
            Self::IntegralWithin(limit) => match integral::solve(problem, true, context)? {
                Attempt::Solved(surface) if surface.error_estimate() <= limit => {
                    Attempt::Solved(surface)
                }
                Attempt::Solved(_) => Attempt::Declined(Reason::Inexact),
                declined => declined,
            },
            Self::IntegralIfAny => integral::solve(problem, false, context)?,
            Self::Pde => Attempt::Solved(pde::solve(problem, context)?),
        })
    }
}
