//! The search for one volatility, from the cheapest prices to those that have the last word.

use super::curves::{PointPrices, PriceCurve, Root, Stop, SurfaceCurve};
use super::point_curve::{Listed, PointCurve};
use super::proxy::AnalyticProxy;
use super::rounding::giving_back;
use super::search::{Crossing, LowerRoot, Search};
use super::status::{NoVolatility, Target};
use crate::engine::{Goal, PointSolution, Preference, Route, Solver, Warning, WarningCode};
use crate::error::Error;
use crate::model::{Accuracy, Engine, Exercise};

/// The error of Black's formula, as a share of the strike and the price together.
const ROUNDING: f64 = 1e-13;

/// The volatility that reproduces a price.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ImpliedVolatility {
    /// `σ`. Where two fit, this is the larger, and a warning says so.
    pub volatility: f64,
    /// The estimate of the error in `volatility`: the price's own, over vega.
    pub error_estimate: f64,
    /// How many surfaces were solved on the way.
    pub solves: usize,
    /// The engine whose price it reproduces: never [`Engine::Auto`].
    pub engine: Engine,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

/// A volatility that has been found.
pub(super) struct Inverted<'a> {
    pub(super) implied: ImpliedVolatility,
    pub(super) root: Root,
    /// The curve that it was found on, if that is the point engine's.
    pub(super) curve: Option<PointCurve<'a>>,
}

impl Inverted<'_> {
    fn at(root: Root, warnings: Vec<Warning>) -> Self {
        let Root { volatility, uncertainty: error_estimate, .. } = root;
        let implied = ImpliedVolatility {
            volatility,
            error_estimate,
            solves: 0,
            engine: Engine::Point,
            warnings,
        };
        Self { implied, root, curve: None }
    }
}

/// A root on a cheaper curve, from which the search on a dearer one starts.
pub(super) struct InitialGuess {
    pub(super) root: Root,
    /// The proxy, which has learnt the cheaper curve's shape around the root.
    proxy: AnalyticProxy,
    /// Whether its vega is from refined prices. That of coarse ones may be all noise.
    is_refined: bool,
}

impl InitialGuess {
    /// `None` if the search found no root, or the point engine declined.
    fn of(
        search: &Search<impl PriceCurve>,
        crossing: Result<Crossing, Stop>,
        is_refined: bool,
    ) -> Result<Option<Self>, Error> {
        match crossing {
            Ok(Crossing::At(root)) => {
                Ok(Some(Self { root, proxy: search.trials.corrected_proxy(), is_refined }))
            }
            Ok(_) | Err(Stop::Declined(_)) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}

/// The search for the volatility of `target`.
pub(super) struct Inversion<'a> {
    pub(super) target: Target<'a>,
    solver: &'a Solver,
    proxy: AnalyticProxy,
    /// The point engine's prices, where the rate is Gaussian.
    prices: Option<PointPrices<'a>>,
    /// The root of a European option, where a formula gives it.
    exact: Option<Root>,
}

impl<'a> Inversion<'a> {
    /// Refuses a price that no solve is needed to judge.
    pub(super) fn new(target: Target<'a>, solver: &'a Solver) -> Result<Self, NoVolatility> {
        let Target { option, point, .. } = target;
        let proxy = AnalyticProxy::new(option, point);
        target.check_bounds(&proxy)?;
        let is_gaussian = Route::point_engine_applies(&option.market);
        let is_european = option.contract.exercise == Exercise::European;
        let exact = is_european.then(|| proxy.european_root(target.unit_price())).flatten();
        let exact = exact.map(|(volatility, vega)| Root {
            volatility,
            vega,
            uncertainty: ROUNDING * (1.0 + target.unit_price()) / vega,
        });
        let prices =
            (is_gaussian && exact.is_none()).then(|| PointPrices::new(option, point, solver));
        Ok(Self { target, solver, proxy, prices, exact })
    }

    /// Where the point engine's coarse prices cross the target, if they do.
    pub(super) async fn initial_guess(&self) -> Result<Option<InitialGuess>, Error> {
        let Some(prices) = &self.prices else {
            return Ok(self.exact.map(|root| InitialGuess {
                root,
                proxy: self.proxy.clone(),
                is_refined: true,
            }));
        };
        let mut search = Search::new(prices, self.proxy.clone(), self.target.unit_price());
        let crossing = search.run_where_rising().await;
        InitialGuess::of(&search, crossing, false)
    }

    /// Inverts the quote that `route` leads to. The point engine, if it has a turn, works to `goal`.
    pub(super) async fn run(
        &'a self,
        route: &Route,
        goal: Goal,
        listed: Option<Listed>,
        guess: Option<&InitialGuess>,
    ) -> Result<Result<Inverted<'a>, NoVolatility>, Error> {
        if let Some(root) = self.exact {
            return Ok(self
                .target
                .judge(Crossing::At(root))
                .map(|root| Inverted::at(root, Vec::new())));
        }
        if let Some(prices) = self.prices.as_ref().filter(|_| route.starts_at_point()) {
            let mut curve = PointCurve::new(prices, goal, listed);
            curve.vega = guess.map_or(0.0, |guess| guess.root.vega);
            let mut search = Search::new(curve, self.proxy.clone(), self.target.unit_price());
            match self.search(&mut search, guess).await {
                Ok(mut crossing) if search.curve.meets_goal() || route.ends_at_point() => {
                    let last = search.curve.solution.as_ref();
                    let warning = last.and_then(|last| last.excesses(None).warning());
                    if let Crossing::At(root) = &mut crossing
                        && listed.is_none()
                        && last.is_some_and(PointSolution::is_rounded)
                    {
                        let target = self.target.unit_price();
                        root.volatility =
                            Box::pin(giving_back(prices, goal, root.volatility, target)).await;
                    }
                    let found =
                        self.conclude(&mut search, crossing, Vec::from_iter(warning)).await?;
                    return Ok(found.map(|found| Inverted { curve: Some(search.curve), ..found }));
                }
                Err(stop) if route.ends_at_point() => return Err(stop.into()),
                Err(Stop::Failed(error)) => return Err(error),
                Ok(_) | Err(Stop::Declined(_)) => {}
            }
        }
        // Few rows come this far, so the others need not hold the room for it.
        Box::pin(self.on_surfaces(guess)).await
    }

    async fn on_surfaces(
        &self,
        guess: Option<&InitialGuess>,
    ) -> Result<Result<Inverted<'a>, NoVolatility>, Error> {
        let Target { option, point, .. } = self.target;
        // A surface of the PDE engine costs as much as a thousand of the point engine's prices.
        let is_dear =
            Route::new(option, Preference::SurfaceOnly).stages()[0].engine() == Engine::Pde;
        let refined = match self.prices.as_ref().filter(|_| is_dear && guess.is_some()) {
            None => None,
            Some(prices) => {
                let curve =
                    PointCurve::new(prices, Goal::new(Accuracy::High).without_greeks(), None);
                let mut search = Search::new(curve, self.proxy.clone(), self.target.unit_price());
                let crossing = self.search(&mut search, guess).await;
                InitialGuess::of(&search, crossing, true)?
            }
        };
        let curve = SurfaceCurve::new(option, point, self.solver);
        let mut search = Search::new(curve, self.proxy.clone(), self.target.unit_price());
        let crossing = self.search(&mut search, refined.as_ref().or(guess)).await?;
        let (warnings, engine) = (std::mem::take(&mut search.curve.warnings), search.curve.engine);
        let mut found = self.conclude(&mut search, crossing, warnings).await?;
        if let Ok(Inverted { implied, .. }) = &mut found {
            (implied.solves, implied.engine) = (search.curve.solves, engine);
        }
        Ok(found)
    }

    /// Starts from `guess`, and afresh if that comes to no root.
    async fn search(
        &self,
        search: &mut Search<impl PriceCurve>,
        guess: Option<&InitialGuess>,
    ) -> Result<Crossing, Stop> {
        if let Some(InitialGuess { root, proxy, is_refined }) = guess {
            search.restart(proxy.clone(), is_refined.then_some(root.vega));
            match search.run_from(root.volatility).await? {
                Crossing::AllAbove(_) => search.restart(self.proxy.clone(), None),
                crossing => return Ok(crossing),
            }
        }
        search.run().await
    }

    async fn conclude(
        &self,
        search: &mut Search<impl PriceCurve>,
        crossing: Crossing,
        mut warnings: Vec<Warning>,
    ) -> Result<Result<Inverted<'a>, NoVolatility>, Error> {
        let root = match self.target.judge(crossing) {
            Ok(root) => root,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let verb = match search.lower_root(root.volatility).await? {
            LowerRoot::Absent => None,
            LowerRoot::Possible => Some("may give"),
            LowerRoot::Certain => Some("gives"),
        };
        warnings.extend(verb.map(|verb| {
            let message = format!(
                "a lower volatility {verb} the same price, because at first the stock's moves \
                 offset the rate's; this is the larger of the two"
            );
            Warning::new(WarningCode::MultipleVolatilities, message)
        }));
        Ok(Ok(Inverted::at(root, warnings)))
    }
}
