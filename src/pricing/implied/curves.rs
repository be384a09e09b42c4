//! The price as a function of the volatility, from each engine. Prices have a strike of 1.

use std::sync::Arc;

use crate::engine::{
    Attempt, Context, Coverage, Goal, PointOption, PointSolution, Preference, Problem, Reason,
    Route, Schedules, Solver, Warning, coarse_price,
};
use crate::error::Error;
use crate::model::{Accuracy, Engine, OptionInMarket, Parameters, Point};
use crate::pricing::View;
use crate::pricing::surface_set::solve_covering;

/// The share of its time value by which a coarse price may stray from a smooth curve, and the least
/// such amount. A search takes smaller differences for noise.
const COARSE_NOISE: f64 = 1e-4;
const LEAST_COARSE_NOISE: f64 = 1e-12;

/// Why a search ends without a crossing.
pub(super) enum Stop {
    Failed(Error),
    /// The point engine has no price.
    Declined(Reason),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// For a caller who has no other engine to turn to.
impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => error,
            Stop::Declined(reason) => reason.of_point_engine(),
        }
    }
}

/// One solve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial {
    pub(super) volatility: f64,
    pub(super) price: f64,
    pub(super) error_estimate: f64,
}

/// A volatility that gives the target.
#[derive(Debug, Clone, Copy)]
pub(super) struct Root {
    pub(super) volatility: f64,
    /// The price's slope there.
    pub(super) vega: f64,
    /// The estimate of the error in `volatility`.
    pub(super) uncertainty: f64,
}

pub(super) trait PriceCurve: Send {
    /// A step this small ends a search. What is left after it is far smaller.
    fn tolerance(_volatility: f64) -> f64 {
        1e-6
    }

    fn trial(&mut self, volatility: f64) -> impl Future<Output = Result<Trial, Stop>> + Send;

    /// A less accurate price. Every engine is slowest at low volatilities, where mostly it is enough to
    /// know on which side of the target the price lies.
    fn quick_trial(&mut self, volatility: f64) -> impl Future<Output = Result<Trial, Stop>> + Send {
        self.trial(volatility)
    }

    /// A price as accurate as a trial's, with nothing else. `None` where a trial costs no more.
    fn bare_trial(
        &mut self,
        _volatility: f64,
    ) -> impl Future<Output = Result<Option<Trial>, Stop>> + Send {
        async { Ok(None) }
    }

    /// The root for `target`, if the curve's shape around its latest trial gives that with no solve.
    fn root_nearby(&self, _target: f64) -> Option<Root> {
        None
    }

    /// Where that shape would put the root, however far that is from the trial.
    fn extrapolated_root(&self, _target: f64) -> Option<f64> {
        None
    }

    /// The price of the bond that matures with the option, if a solve has found it.
    fn bond_price(&self) -> Option<f64> {
        None
    }
}

/// Prices as a quote from a surface would, so that a quote's price comes back to its own volatility.
/// Each surface is dropped at once.
pub(super) struct SurfaceCurve<'a> {
    /// The option and the point have a strike of 1.
    option: OptionInMarket,
    point: Point,
    solver: &'a Solver,
    coverage: Coverage,
    bond_price: Option<f64>,
    /// The number of surfaces solved, the quick ones included.
    pub(super) solves: usize,
    /// The warnings of the latest trial.
    pub(super) warnings: Vec<Warning>,
    /// The engine of the latest solve.
    pub(super) engine: Engine,
}

impl<'a> SurfaceCurve<'a> {
    pub(super) fn new(option: &OptionInMarket, point: Point, solver: &'a Solver) -> Self {
        Self {
            option: option.clone().per_unit_strike(),
            point: Point { spot: point.spot / option.contract.strike, ..point },
            solver,
            coverage: Coverage::Core,
            bond_price: None,
            solves: 0,
            warnings: Vec::new(),
            engine: Engine::Auto,
        }
    }

    async fn solve(
        &mut self,
        parameters: Parameters,
        route: Route,
    ) -> Result<(Trial, Vec<Warning>), Stop> {
        let (point, mut problem) = (self.point, Problem { parameters, coverage: self.coverage });
        let work = |limit, context: &Context| {
            let solve = |problem: &Problem| match route.solve_within(limit, problem, context)? {
                Attempt::Solved(surface) => Ok(surface),
                Attempt::Declined(reason) => Err(Stop::Declined(reason)),
            };
            match solve_covering(&mut problem, point.rate, solve) {
                Ok(surface) => Ok(Attempt::Solved(surface)),
                Err(Stop::Declined(reason)) => Ok(Attempt::Declined(reason)),
                Err(Stop::Failed(error)) => Err(error),
            }
        };
        let surface = self.solver.in_one_piece(route.least_cost(), work).await?;
        let quote = View { parameters: &problem.parameters, surface: &*surface }.quote(point)?;
        self.coverage = problem.coverage;
        self.bond_price = Some(quote.bond_price).filter(|_| !self.option.contract.is_perpetual());
        self.solves += 1;
        self.engine = surface.engine();
        let volatility = problem.parameters.volatility;
        let trial = Trial { volatility, price: quote.price, error_estimate: quote.error_estimate };
        Ok((trial, surface.warnings_at(point.rate).to_vec()))
    }
}

impl PriceCurve for SurfaceCurve<'_> {
    async fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let route = Route::new(&self.option, Preference::SurfaceOnly);
        let parameters = self.option.clone().with_volatility(volatility);
        let (trial, warnings) = self.solve(parameters, route).await?;
        self.warnings = warnings;
        Ok(trial)
    }

    async fn quick_trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let mut parameters = self.option.clone().with_volatility(volatility);
        parameters.method.accuracy = Accuracy::Fast;
        let route = Route::rough(&parameters.option());
        Ok(self.solve(parameters, route).await?.0)
    }

    fn bond_price(&self) -> Option<f64> {
        self.bond_price
    }
}

/// An option under a Gaussian rate, as the point engine takes it at any volatility. As a curve, it
/// gives the prices of the coarsest grid, which only steer.
pub(super) struct PointPrices<'a> {
    option: &'a OptionInMarket,
    point: Point,
    schedules: Arc<Schedules>,
    pub(super) solver: &'a Solver,
}

impl<'a> PointPrices<'a> {
    /// The `point` is before the maturity.
    pub(super) fn new(option: &'a OptionInMarket, point: Point, solver: &'a Solver) -> Self {
        Self { option, point, schedules: solver.grids.schedules(option, point), solver }
    }

    pub(super) fn at(&self, volatility: f64) -> PointOption {
        PointOption::new(&self.schedules, &self.option.contract, self.point.spot, volatility)
    }

    pub(super) async fn solve(
        &self,
        volatility: f64,
        goal: Goal,
    ) -> Result<(Trial, PointSolution), Stop> {
        match PointSolution::find(self.at(volatility), goal, &self.solver.grids).await {
            Attempt::Declined(reason) => Err(Stop::Declined(reason)),
            Attempt::Solved(solution) => {
                let (price, error_estimate) =
                    (solution.value.price.max(0.0), solution.error_estimate);
                Ok((Trial { volatility, price, error_estimate }, solution))
            }
        }
    }
}

impl PriceCurve for &PointPrices<'_> {
    /// The secant's next value is then about as close as these prices are.
    fn tolerance(volatility: f64) -> f64 {
        0.02 * volatility
    }

    async fn trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let price = coarse_price(&self.at(volatility), &self.solver.grids).await;
        let price = price.ok_or(Stop::Declined(Reason::Diverged))?;
        let contract = &self.option.contract;
        let time_value =
            price - contract.exercise_value(self.point.time, self.point.spot) / contract.strike;
        let error_estimate = COARSE_NOISE * time_value.abs() + LEAST_COARSE_NOISE;
        Ok(Trial { volatility, price, error_estimate })
    }
}
