//! The price as a function of the volatility, from each engine. The strike is 1.

use crate::engine::{
    Attempt, Context, Cost, Coverage, Goal, PointSolution, Preference, Problem, Reason, RoughPrice,
    Route, Warning,
};
use crate::error::Error;
use crate::model::{Accuracy, Engine, OptionInMarket, Parameters, Point};
use crate::pricing::View;
use crate::pricing::point_pricer::{failure, solved};
use crate::pricing::surface_set::solve_covering;

/// Why a search ends without a crossing.
pub(super) enum Stop {
    Failed(Error),
    Declined(Reason),
}

impl Stop {
    /// For a caller who set no limit on the cost.
    pub(super) fn into_error(self) -> Error {
        match self {
            Self::Failed(error) => error,
            Self::Declined(reason) => failure(reason),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// One solve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial {
    pub(super) volatility: f64,
    pub(super) price: f64,
    pub(super) error_estimate: f64,
}

pub(super) trait PriceCurve {
    /// A step this small ends a search. What is left after it is far smaller.
    fn tolerance(_volatility: f64) -> f64 {
        1e-6
    }

    fn trial(&mut self, volatility: f64) -> Result<Trial, Stop>;

    /// A quicker price. Every engine is slowest at low volatilities, where mostly it is enough to
    /// know on which side of the target the price lies.
    fn scout(&mut self, volatility: f64) -> Result<Trial, Stop> {
        self.trial(volatility)
    }

    /// The price of the bond that matures with the option, if a solve has found it.
    fn bond_price(&self) -> Option<f64> {
        None
    }
}

/// The option whose volatility is sought, with a strike of 1.
#[derive(Clone)]
pub(super) struct Subject<'a> {
    pub(super) option: OptionInMarket,
    pub(super) point: Point,
    pub(super) context: &'a Context,
}

impl<'a> Subject<'a> {
    pub(super) fn new(option: &OptionInMarket, point: Point, context: &'a Context) -> Self {
        let point = Point { spot: point.spot / option.contract.strike, ..point };
        Self { option: option.clone().per_unit_strike(), point, context }
    }

    pub(super) fn at(&self, volatility: f64) -> Parameters {
        self.option.clone().with_volatility(volatility)
    }
}

/// Prices as a quote from a surface would, so that a quote's price comes back to its own volatility.
/// Each surface is dropped at once.
pub(super) struct SurfaceCurve<'a> {
    subject: &'a Subject<'a>,
    /// The most that one solve may cost.
    limit: Cost,
    coverage: Coverage,
    bond_price: Option<f64>,
    /// The number of surfaces solved, the rough ones included.
    pub(super) solves: usize,
    /// The warnings of the latest trial.
    pub(super) warnings: Vec<Warning>,
    /// The engine of the latest solve.
    pub(super) engine: Engine,
}

impl<'a> SurfaceCurve<'a> {
    pub(super) fn new(subject: &'a Subject<'a>, limit: Cost) -> Self {
        let (coverage, engine) = (Coverage::Core, Engine::Auto);
        Self { subject, limit, coverage, bond_price: None, solves: 0, warnings: Vec::new(), engine }
    }

    fn solve(
        &mut self,
        parameters: Parameters,
        route: &Route,
    ) -> Result<(Trial, Vec<Warning>), Stop> {
        let Subject { point, context, .. } = *self.subject;
        let mut problem = Problem { parameters, coverage: self.coverage };
        let solve = |problem: &Problem| match route.solve_within(self.limit, problem, context)? {
            Attempt::Solved(surface) => Ok(surface),
            Attempt::Declined(reason) => Err(Stop::Declined(reason)),
        };
        let surface = solve_covering(&mut problem, point.rate, solve)?;
        let quote = View { parameters: &problem.parameters, surface: &*surface }.quote(point)?;
        (self.coverage, self.bond_price) = (problem.coverage, Some(quote.bond_price));
        self.solves += 1;
        self.engine = surface.engine();
        let volatility = problem.parameters.volatility;
        let trial = Trial { volatility, price: quote.price, error_estimate: quote.error_estimate };
        Ok((trial, surface.warnings_at(point.rate).to_vec()))
    }
}

impl PriceCurve for SurfaceCurve<'_> {
    fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let parameters = self.subject.at(volatility);
        let route = Route::new(&self.subject.option, Preference::SurfaceOnly);
        let (trial, warnings) = self.solve(parameters, &route)?;
        self.warnings = warnings;
        Ok(trial)
    }

    fn scout(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let mut parameters = self.subject.at(volatility);
        parameters.method.accuracy = Accuracy::Fast;
        let route = Route::rough(&parameters.option());
        Ok(self.solve(parameters, &route)?.0)
    }

    fn bond_price(&self) -> Option<f64> {
        self.bond_price
    }
}

/// Prices as a quote from the point engine would.
pub(super) struct PointCurve<'a> {
    subject: &'a Subject<'a>,
    goal: Goal,
    has_fallback: bool,
    /// Whether the latest trial met its goal.
    pub(super) meets_goal: bool,
    /// The warning of the latest trial.
    pub(super) warning: Option<Warning>,
}

impl<'a> PointCurve<'a> {
    /// Where the point engine declines, the curve does too if it `has_fallback`, and else fails.
    pub(super) fn new(subject: &'a Subject<'a>, goal: Goal, has_fallback: bool) -> Self {
        Self { subject, goal, has_fallback, meets_goal: true, warning: None }
    }

    fn solve(&self, volatility: f64, goal: &Goal) -> Result<(Trial, PointSolution), Stop> {
        let Subject { point, context, .. } = *self.subject;
        let parameters = self.subject.at(volatility);
        let solution = match PointSolution::american(&parameters, point, goal, context)? {
            Attempt::Declined(reason) if self.has_fallback => {
                return Err(Stop::Declined(reason));
            }
            attempt => solved(attempt)?,
        };
        let price = solution.value.price.max(0.0);
        Ok((Trial { volatility, price, error_estimate: solution.error_estimate }, solution))
    }
}

impl PriceCurve for PointCurve<'_> {
    fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let (trial, solution) = self.solve(volatility, &self.goal)?;
        (self.meets_goal, self.warning) = (solution.meets_goal, solution.warning);
        Ok(trial)
    }

    fn scout(&mut self, volatility: f64) -> Result<Trial, Stop> {
        Ok(self.solve(volatility, &Goal::new(Accuracy::Fast).without_greeks())?.0)
    }
}

/// The point engine's rough prices, which only steer.
pub(super) struct RoughCurve<'a>(pub(super) &'a Subject<'a>);

impl PriceCurve for RoughCurve<'_> {
    /// The secant's next value is then about as close as these prices are.
    fn tolerance(volatility: f64) -> f64 {
        0.01 * volatility
    }

    fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let Self(subject) = self;
        let rough = RoughPrice::new(&subject.at(volatility), subject.point, subject.context)?;
        match rough.price.is_finite() {
            true => {
                Ok(Trial { volatility, price: rough.price, error_estimate: rough.error_estimate })
            }
            false => Err(Stop::Declined(Reason::Diverged)),
        }
    }
}
