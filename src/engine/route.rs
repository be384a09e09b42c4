//! Which engine prices what. No other file decides that.
//!
//! A [`Route`] lists the engines to try, in order, for one option and the caller's [`Preference`].
//! Each [`Stage`] solves, or declines and leaves the option to the next. The library runs the stages
//! at once; the service runs each on the threads that suit its [`Cost`].

use arrayvec::ArrayVec;

use super::expired::Expired;
use super::refusal::{PointOnly, Refusal};
use super::{Attempt, Context, Problem, Reason, Surface, integral, pde, promise};
use crate::error::Error;
use crate::model::{Engine, Market, OptionInMarket};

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
    /// The cost of the bumped solves around `surface`.
    pub(crate) fn of_another(surface: &dyn Surface) -> Self {
        if surface.is_quick_to_bump() { Self::Quick } else { Self::Slow }
    }
}

/// What the caller wants, where `engine` is `auto` and either a surface or the point engine could serve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Preference {
    /// The point engine goes first, and a surface answers if that misses its tolerance. This suits
    /// callers who have no use for a surface, such as a chain.
    Point,
    /// A surface answers wherever the option has one. The clients of `/price` read the boundary.
    Surface,
    /// Nothing but a surface will do, so an option that has none is refused.
    SurfaceOnly,
}

/// The stages that lead to an answer. The last never declines.
#[derive(Debug, Clone)]
pub(crate) struct Route(ArrayVec<Stage, 3>);

/// One engine's turn at an option.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// The point engine, which answers at one point and makes no surface. It is always the first.
    Point,
    /// The maturity is 0, so there is nothing to solve. The surface bears this engine's name.
    Expired(Engine),
    /// The integral engine was asked for. Whatever it finds is the answer.
    Integral,
    /// The integral engine, whose surface is declined if its error estimate is above this.
    IntegralWithin(f64),
    /// The integral engine, whose surface is kept however inexact, and which declines if it has none.
    IntegralIfAny,
    Pde,
    /// No engine serves. It is the route's only stage.
    Refusal(Refusal),
}

impl Route {
    /// The route to an answer that keeps the promise.
    pub(crate) fn new(option: &OptionInMarket, preference: Preference) -> Self {
        let allowance = if option.market.dividend_yield == 0.0 { NEAR_MISS } else { 1.0 };
        let tolerance = promise::INTEGRAL.tolerance(option.method.accuracy);
        Self::with_integral(Stage::IntegralWithin(allowance * tolerance), option, preference)
    }

    /// The route to the surface of `problem`.
    pub(crate) fn to_surface(problem: &Problem) -> Self {
        Self::new(&problem.parameters.option(), Preference::SurfaceOnly)
    }

    /// The quickest route to any surface, for a caller who goes by its error estimate.
    pub(crate) fn rough(option: &OptionInMarket) -> Self {
        Self::with_integral(Stage::IntegralIfAny, option, Preference::SurfaceOnly)
    }

    /// `integral` is that engine's stage, where the choice is `auto` and the engine applies.
    fn with_integral(integral: Stage, option: &OptionInMarket, preference: Preference) -> Self {
        let OptionInMarket { contract, market, method } = option;
        if let Some(cause) = PointOnly::of(option) {
            let allows_point = preference != Preference::SurfaceOnly
                && matches!(method.engine, Engine::Auto | Engine::Point);
            let stage = match Self::point_engine_applies(market) {
                true if allows_point => Stage::Point,
                true => Stage::Refusal(Refusal::NoSurface(cause)),
                false => Stage::Refusal(Refusal::NeedsGaussianRate(cause)),
            };
            return Self([stage].into_iter().collect());
        }
        if contract.is_perpetual() {
            return Self([Stage::Pde].into_iter().collect());
        }
        let mut stages = ArrayVec::new();
        let prefers_point = method.engine == Engine::Auto && preference == Preference::Point;
        if prefers_point && Self::point_engine_applies(market) {
            stages.push(Stage::Point);
        }
        let integral_applies = integral::unsupported_reason(contract, market).is_none();
        let surfaces: &[Stage] = match method.engine {
            Engine::Integral => &[Stage::Integral],
            Engine::Auto if integral_applies => &[integral, Stage::Pde],
            _ => &[Stage::Pde],
        };
        let is_refused = method.engine == Engine::Integral && !integral_applies;
        match contract.maturity == 0.0 && !is_refused {
            true => stages.push(Stage::Expired(surfaces[0].engine())),
            false => stages.extend(surfaces.iter().copied()),
        }
        Self(stages)
    }

    /// Whether the point engine can price under this market's rate model.
    pub(crate) fn point_engine_applies(market: &Market) -> bool {
        market.rates.law().gaussian().is_some()
    }

    /// Whether the point engine has the first turn.
    pub(crate) fn starts_at_point(&self) -> bool {
        self.0[0] == Stage::Point
    }

    /// Whether the point engine's answer stands even if it misses its tolerance.
    pub(crate) fn ends_at_point(&self) -> bool {
        self.0.last() == Some(&Stage::Point)
    }

    /// The route, or the reason that no engine serves.
    pub(crate) fn checked(self) -> Result<Self, Error> {
        if let Stage::Refusal(refusal) = self.0[0] { Err(refusal.into()) } else { Ok(self) }
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.0
    }

    /// The cost of the first stage.
    pub(crate) fn least_cost(&self) -> Cost {
        self.0[0].cost()
    }

    /// Runs the stages of a route to a surface on the calling thread.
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
            Self::Point | Self::Refusal(_) => Engine::Point,
        }
    }

    /// The least that it costs. An integral solve can turn out to be slow.
    pub(crate) fn cost(self) -> Cost {
        if self == Self::Pde { Cost::Slow } else { Cost::Quick }
    }

    /// Solves for a surface. It declines as [`Reason::TooCostly`] if it turns out to cost more than `limit`.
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
            Self::Point => return Err(Refusal::NoSurface(PointOnly::Asked).into()),
            Self::Refusal(refusal) => return Err(refusal.into()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Coverage;
    use crate::model::Parameters;

    #[test]
    fn hard_integral_solve_leaves_the_quick_threads_and_an_easy_one_does_not() {
        let put = Parameters::builder().strike(1.0).volatility(0.1).correlation(0.3);
        let put = put.mean_reversion(2.5).long_run_rate(-0.04).rate_volatility(0.003);
        let attempt = |maturity: f64| {
            let parameters =
                put.clone().maturity(maturity).engine(Engine::Integral).build().unwrap();
            let problem = Problem::new(&parameters, Coverage::Core);
            Route::to_surface(&problem)
                .solve_within(Cost::Quick, &problem, &Context::default())
                .unwrap()
        };
        assert!(matches!(attempt(0.05), Attempt::Solved(_)));
        assert!(matches!(attempt(10.0), Attempt::Declined(Reason::TooCostly)));
    }
}
