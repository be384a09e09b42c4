//! The library's door for one point: no surface is solved unless it must be.

use super::greeks::derivative;
use super::{Need, Quote, Sensitivities, SurfaceSet};
use crate::engine::{
    Attempt, Context, Goal, PointSolution, Preference, Reason, Route, ToleranceFlags, Valuation,
    Warning,
};
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;
use crate::model::{Bond, Bump, Engine, OptionInMarket, Parameters, Point};

/// An option solved at one point. Where each option has a volatility or a strike of its own, this
/// is far quicker than a [`Pricer`](crate::Pricer), and it takes a negative yield.
///
/// [`Engine::Auto`] means the point engine where the rate is Gaussian. A surface answers under other
/// models, and where that engine misses its tolerance.
///
/// ```
/// use stopline::{Engine, Parameters, Point, PointPricer};
///
/// let parameters = Parameters::builder()
///     .strike(100.0)
///     .maturity(1.0)
///     .volatility(0.4)
///     .correlation(0.5)
///     .mean_reversion(0.3)
///     .long_run_rate(0.05)
///     .rate_volatility(0.01)
///     .build()?;
/// let pricer = PointPricer::solve(&parameters, Point { time: 0.0, rate: 0.0478, spot: 82.11 })?;
///
/// assert_eq!(pricer.engine(), Engine::Point);
/// assert!((pricer.quote().price - 22.6687).abs() < 1e-3);
/// # Ok::<(), stopline::Error>(())
/// ```
#[derive(Debug)]
pub struct PointPricer {
    parameters: Parameters,
    point: Point,
    context: Context,
    solved_as: Solved,
    engine: Engine,
    quote: Quote,
    warnings: Vec<Warning>,
}

#[derive(Debug)]
enum Solved {
    Expiry,
    Solution(Box<PointSolution>),
    Surfaces(Box<SurfaceSet>),
}

impl PointPricer {
    /// Solves on the calling thread.
    ///
    /// # Errors
    ///
    /// If the point is out of range, if the engine that was asked for cannot price the contract, if
    /// the solve is past the work limit, or if prices would overflow.
    pub fn solve(parameters: &Parameters, point: Point) -> Result<Self, Error> {
        Self::solve_on(parameters, point, InstructionSet::best())
    }

    /// As [`PointPricer::solve`], on chosen instructions: scalar ones if the processor lacks them.
    pub fn solve_on(
        parameters: &Parameters,
        point: Point,
        instruction_set: InstructionSet,
    ) -> Result<Self, Error> {
        let context = Context { instruction_set, ..Context::default() };
        Self::new(parameters, parameters.domain().check(point)?, &context)
    }

    /// Solves at a `point` that has been checked.
    pub(crate) fn new(
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Self, Error> {
        let option = parameters.option();
        let route = Route::new(&option, Preference::Point).checked()?;
        if !route.starts_at_point() {
            return Self::from_surfaces(parameters, point, context);
        }
        let answer = |solved_as, quote, warnings| Self {
            parameters: parameters.clone(),
            point,
            context: context.clone(),
            solved_as,
            engine: Engine::Point,
            quote,
            warnings,
        };
        let contract = &parameters.contract;
        if point.time == contract.maturity {
            let valuation = Valuation::at_expiry(contract, point.spot);
            let quote = without_boundary(&option, point, valuation)?;
            return Ok(answer(Solved::Expiry, quote, Vec::new()));
        }
        let (unit, goal) = (parameters.per_unit_strike(), Goal::new(parameters.method.accuracy));
        let unit_point = Point { spot: point.spot / contract.strike, ..point };
        match PointSolution::american(&unit, unit_point, &goal, context)? {
            Attempt::Solved(american) if american.meets_goal || route.ends_at_point() => {
                let european = solved(PointSolution::european(&unit, unit_point, &goal, context)?)?;
                let quote = quote_of(&option, point, &american, &european)?;
                let warnings =
                    Warning::one_of_each_code(american.warning.iter().chain(&european.warning));
                Ok(answer(Solved::Solution(Box::new(american)), quote, warnings))
            }
            Attempt::Declined(reason) if route.ends_at_point() => Err(failure(reason)),
            _ => Self::from_surfaces(parameters, point, context),
        }
    }

    fn from_surfaces(
        parameters: &Parameters,
        point: Point,
        context: &Context,
    ) -> Result<Self, Error> {
        let surfaces = Box::<SurfaceSet>::default();
        surfaces.solve_missing(parameters, Need::At(point.rate), context)?;
        let view = surfaces.covering(parameters, point.rate)?;
        let quote = view.quote(point)?;
        Ok(Self {
            parameters: parameters.clone(),
            point,
            context: context.clone(),
            engine: view.surface.engine(),
            quote,
            warnings: view.warnings(point.rate, quote.flags).into_owned(),
            solved_as: Solved::Surfaces(surfaces),
        })
    }

    /// The price, Greeks and hedge. The point engine gives no boundary and no critical rate.
    pub fn quote(&self) -> Quote {
        self.quote
    }

    /// Vega, rate vega and correlation delta, which take six or seven further solves.
    ///
    /// # Errors
    ///
    /// If one of those is past the work limit, or overflows.
    pub fn sensitivities(&self) -> Result<Sensitivities, Error> {
        let Self { parameters, point, context, .. } = self;
        match &self.solved_as {
            Solved::Expiry => Ok(Sensitivities::default()),
            Solved::Solution(base) => {
                let by = |bump| derivative(base, parameters, *point, bump, context);
                Ok(Sensitivities {
                    vega: by(Bump::Volatility)?,
                    rate_vega: by(Bump::RateVolatility)?,
                    correlation_delta: by(Bump::Correlation)?,
                })
            }
            Solved::Surfaces(surfaces) => {
                surfaces.solve_missing(parameters, Need::bumped(parameters, *point), context)?;
                surfaces.sensitivities(parameters, *point)
            }
        }
    }

    /// [`Sensitivities::vega`] alone, which the point engine finds in two solves.
    pub(super) fn vega(&self) -> Result<f64, Error> {
        let Self { parameters, point, context, .. } = self;
        match &self.solved_as {
            Solved::Solution(base) => {
                derivative(base, parameters, *point, Bump::Volatility, context)
            }
            Solved::Expiry | Solved::Surfaces(_) => Ok(self.sensitivities()?.vega),
        }
    }

    /// The engine that answered: never [`Engine::Auto`].
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// What to know before relying on the quote.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The quote of two solutions, which have a strike of 1.
pub(super) fn quote_of(
    option: &OptionInMarket,
    point: Point,
    american: &PointSolution,
    european: &PointSolution,
) -> Result<Quote, Error> {
    let valuation = Valuation {
        boundary: None,
        // The two have grids of their own. A search for a volatility solves the American alone, and
        // must see the same price.
        european_price: european.value.price.min(american.value.price),
        error_estimate: american.error_estimate,
        flags: ToleranceFlags::NONE,
        continuation: (!american.is_exercised).then_some(american.value),
    };
    without_boundary(option, point, valuation)
}

fn without_boundary(
    OptionInMarket { contract, market, .. }: &OptionInMarket,
    point: Point,
    valuation: Valuation,
) -> Result<Quote, Error> {
    let maturity = contract.maturity;
    let bond = market.rates.law().closed_form_bond(point.time, maturity, point.rate);
    let bond =
        bond.filter(|_| point.time < maturity).unwrap_or(Bond { price: 1.0, rate_delta: 0.0 });
    Ok(Quote { boundary: None, ..Quote::new(contract, market, point, valuation, bond, None)? })
}

/// The solution, or an error for a caller who has no other engine to turn to.
pub(super) fn solved(attempt: Attempt<PointSolution>) -> Result<PointSolution, Error> {
    match attempt {
        Attempt::Solved(solution) => Ok(solution),
        Attempt::Declined(reason) => Err(failure(reason)),
    }
}

pub(super) fn failure(reason: Reason) -> Error {
    match reason {
        Reason::Diverged => Error::Overflow("the point engine finds no finite value".into()),
        Reason::Inexact | Reason::TooCostly => Error::WorkLimit(
            "even the point engine's coarsest grids need too many steps; lower mean_reversion or \
             maturity, or use engine pde"
                .into(),
        ),
    }
}
