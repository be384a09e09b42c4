//! The library's door for one point: no surface is solved unless it must be.

use futures_util::future::{join, try_join_all, try_join3};

use super::greeks::derivative;
use super::{Need, Quote, Sensitivities, SurfaceSet};
use crate::engine::{
    Attempt, Context, Cost, Goal, PointOption, PointSolution, Preference, Reason, Route, Solver,
    Valuation, Warning, ladder_prices,
};
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;
use crate::model::{Bond, Bump, Engine, Exercise, OptionInMarket, Parameters, Point};

/// An option solved at one point. Where each option has a volatility or a strike of its own, this
/// is far quicker than a [`Pricer`](crate::Pricer), and it takes a negative yield, every style of
/// exercise, futures and a term structure of volatility.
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
    instruction_set: InstructionSet,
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
        let point = parameters.domain().check(point)?;
        let row = |solver| async move { Self::new(parameters, point, &solver).await };
        Ok(Self { instruction_set, ..Solver::alone(&context, row)? })
    }

    /// Solves at a `point` that has been checked.
    pub(crate) async fn new(
        parameters: &Parameters,
        point: Point,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let (option, contract) = (parameters.option(), &parameters.contract);
        let route = Route::new(&option, Preference::Point).checked()?;
        if !route.starts_at_point() {
            return Self::from_surfaces(parameters, point, solver).await;
        }
        let answer = |solved_as, quote: Quote| {
            let warnings = quote.warning().into_iter().collect();
            Ok(Self::solved(parameters, point, solved_as, Engine::Point, quote, warnings))
        };
        if point.time == contract.maturity {
            let valuation = Valuation::at_expiry(contract, point.spot);
            return answer(Solved::Expiry, without_boundary(&option, point, valuation)?);
        }
        let (queue, goal) = (&solver.grids, Goal::new(parameters.method.accuracy));
        let schedules = queue.schedules(&option, point);
        let american = PointOption::new(&schedules, contract, point.spot, parameters.volatility);
        if contract.exercise == Exercise::European {
            let solution = PointSolution::find(american, goal, queue).await.or_fail()?;
            let quote = quote_of(&option, point, &solution, &solution)?;
            return answer(Solved::Solution(Box::new(solution)), quote);
        }
        let european = PointSolution::find(american.european(), goal.without_greeks(), queue);
        match join(PointSolution::find(american, goal, queue), european).await {
            (Attempt::Solved(american), european)
                if american.meets_goal() || route.ends_at_point() =>
            {
                let quote = quote_of(&option, point, &american, &european.or_fail()?)?;
                answer(Solved::Solution(Box::new(american)), quote)
            }
            (Attempt::Declined(reason), _) if route.ends_at_point() => {
                Err(reason.of_point_engine())
            }
            _ => Self::from_surfaces(parameters, point, solver).await,
        }
    }

    async fn from_surfaces(
        parameters: &Parameters,
        point: Point,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let surfaces = Box::<SurfaceSet>::default();
        let solve = |_, context: &Context| {
            surfaces.solve_missing(parameters, Need::At(point.rate), context).map(Attempt::Solved)
        };
        solver.in_one_piece(Cost::Slow, solve).await?;
        let view = surfaces.covering(parameters, point.rate)?;
        let (engine, quote) = (view.surface.engine(), view.quote(point)?);
        let warnings = view.warnings(point.rate, quote.excesses).into_owned();
        Ok(Self::solved(parameters, point, Solved::Surfaces(surfaces), engine, quote, warnings))
    }

    fn solved(
        parameters: &Parameters,
        point: Point,
        solved_as: Solved,
        engine: Engine,
        quote: Quote,
        warnings: Vec<Warning>,
    ) -> Self {
        let (parameters, instruction_set) = (parameters.clone(), InstructionSet::best());
        Self { parameters, point, instruction_set, solved_as, engine, quote, warnings }
    }

    /// The price, Greeks and hedge. The point engine gives no boundary and no critical rate.
    pub fn quote(&self) -> Quote {
        self.quote
    }

    /// Vega, rate vega and correlation delta, which take further solves.
    ///
    /// # Errors
    ///
    /// If one of those is past the work limit, or overflows.
    pub fn sensitivities(&self) -> Result<Sensitivities, Error> {
        let context = Context { instruction_set: self.instruction_set, ..Context::default() };
        Solver::alone(&context, |solver| async move { self.find_sensitivities(&solver).await })
    }

    pub(crate) async fn find_sensitivities(&self, solver: &Solver) -> Result<Sensitivities, Error> {
        let Self { parameters, point, .. } = self;
        match &self.solved_as {
            Solved::Expiry => Ok(Sensitivities::default()),
            Solved::Solution(base) => {
                let by = |bump| derivative(base, parameters, bump, &solver.grids);
                let all = (by(Bump::Volatility), by(Bump::RateVolatility), by(Bump::Correlation));
                let (vega, rate_vega, correlation_delta) = try_join3(all.0, all.1, all.2).await?;
                Ok(Sensitivities { vega, rate_vega, correlation_delta })
            }
            Solved::Surfaces(surfaces) => {
                let solve = |_, context: &Context| {
                    let need = Need::bumped(parameters, *point);
                    surfaces.solve_missing(parameters, need, context).map(Attempt::Solved)
                };
                solver.in_one_piece(Cost::Slow, solve).await?;
                surfaces.sensitivities(parameters, *point)
            }
        }
    }

    /// One of the [`Sensitivities`] alone, which spares the point engine the other bumps.
    pub(crate) async fn derivative(&self, bump: Bump, solver: &Solver) -> Result<f64, Error> {
        if let Solved::Solution(base) = &self.solved_as {
            return derivative(base, &self.parameters, bump, &solver.grids).await;
        }
        let all = || self.find_sensitivities(solver);
        Ok(match bump {
            Bump::Volatility => all().await?.vega,
            Bump::RateVolatility => all().await?.rate_vega,
            Bump::Correlation => all().await?.correlation_delta,
            Bump::Pillar(_) => {
                // These solves share no grid, so the step must clear their errors.
                const STEP: f64 = 2e-3;
                let price = |shift: f64| async move {
                    let (Self { parameters, point, .. }, mut shifted) =
                        (self, self.parameters.clone());
                    bump.apply(&mut shifted, shift);
                    let rate = parameters.same_rate_under(&shifted, point.time, point.rate);
                    Box::pin(Self::price(&shifted, Point { rate, ..*point }, solver)).await
                };
                (price(STEP).await?.0 - price(-STEP).await?.0) / (2.0 * STEP)
            }
        })
    }

    /// As [`Self::price`] at `points` that differ only in their spots, which rise. They share grids where they can.
    pub(crate) async fn prices(
        parameters: &Parameters,
        points: &[Point],
        solver: &Solver,
    ) -> Result<Vec<(f64, f64)>, Error> {
        let (option, contract) = (parameters.option(), &parameters.contract);
        let mut shared = vec![None; points.len()];
        if let [first, ..] = *points
            && first.time < contract.maturity
            && Route::new(&option, Preference::Point).checked()?.starts_at_point()
        {
            let schedules = solver.grids.schedules(&option, first);
            let rung = |point: &Point| {
                PointOption::new(&schedules, contract, point.spot, parameters.volatility)
            };
            let goal = Goal::new(option.method.accuracy).for_sums();
            shared =
                ladder_prices(&Vec::from_iter(points.iter().map(rung)), goal, &solver.grids).await;
        }
        let prices =
            Vec::from_iter(shared.into_iter().zip(points).map(|(shared, &point)| async move {
                match shared {
                    Some(it) => Ok((
                        contract.strike * it.price.max(0.0),
                        contract.strike * it.error_estimate,
                    )),
                    None => Box::pin(Self::price(parameters, point, solver)).await,
                }
            }));
        try_join_all(prices).await
    }

    /// The price alone at a checked `point`, and the estimate of its error.
    async fn price(
        parameters: &Parameters,
        point: Point,
        solver: &Solver,
    ) -> Result<(f64, f64), Error> {
        let (option, contract) = (parameters.option(), &parameters.contract);
        let route = Route::new(&option, Preference::Point).checked()?;
        if route.starts_at_point() && point.time < contract.maturity {
            let (schedules, goal) =
                (solver.grids.schedules(&option, point), Goal::new(option.method.accuracy));
            let option = PointOption::new(&schedules, contract, point.spot, parameters.volatility);
            if let Attempt::Solved(it) =
                PointSolution::find(option, goal.for_sums(), &solver.grids).await
                && (it.meets_goal() || route.ends_at_point())
            {
                return Ok((
                    contract.strike * it.value.price.max(0.0),
                    contract.strike * it.error_estimate,
                ));
            }
        }
        let quote = Box::pin(Self::new(parameters, point, solver)).await?.quote;
        Ok((quote.price, quote.error_estimate))
    }

    /// The price, less that at a rate volatility of 0. The point engine finds both on the same grids,
    /// since the difference may be smaller than the error of either.
    pub(super) async fn random_rate_premium(&self, solver: &Solver) -> Result<f64, Error> {
        let Self { parameters, point, .. } = self;
        let mut quiet = parameters.clone();
        quiet.market_mut().rates = parameters.market.rates.without_noise();
        match (&self.solved_as, parameters.market.rates.law().gaussian()) {
            _ if quiet == *parameters => Ok(0.0),
            (Solved::Solution(base), Some((_, rate_volatility))) => {
                let shifts = [0.0, -rate_volatility];
                let prices =
                    base.bumped_prices(parameters, Bump::RateVolatility, &shifts, &solver.grids);
                let prices = prices.await.ok_or_else(|| Reason::TooCostly.of_point_engine())?;
                let price = |at: usize| base.with_choice_now(prices[at]);
                Ok(parameters.contract.strike * (price(0) - price(1)))
            }
            _ => Ok(self.quote.price - Self::new(&quiet, *point, solver).await?.quote.price),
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
        excesses: american.excesses(Some(european)),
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
