//! A listed option's volatilities and Greeks, from its prices in the market.

use super::curves::Stop;
use super::inversion::{Inversion, Lead, Verdict};
use super::neighbourhood::Neighbourhood;
use super::search::{Crossing, Root};
use super::verdict::{Target, VolatilityStatus};
use crate::engine::{Attempt, Context, Cost, Goal, PointRoute, PointSolution, Warning};
use crate::error::Error;
use crate::model::limits::{self, VOLATILITY};
use crate::model::{Parameters, ParametersBuilder, Point};
use crate::pricing::point_pricer::{quote_of, solved};
use crate::pricing::{PointPricer, Quote};

/// The volatility is promised to ten times the price's tolerance where vega is at least this share
/// of the strike. So where vega is larger, the price's tolerance can grow with it.
const PROMISED_FROM_VEGA: f64 = 0.1;

/// The share by which the vega of rough prices may be off.
const ROUGH_VEGA_ERROR: f64 = 0.15;

/// What the market quotes for one option, in the currency of the strike.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct MarketPrices {
    /// The best offer to buy.
    pub bid: Option<f64>,
    /// The best offer to sell.
    pub ask: Option<f64>,
    /// The price at which the Greeks are wanted: the mid, as a rule.
    pub price: Option<f64>,
}

/// The Greeks at the implied volatility, as in [`Quote`] and [`Sensitivities`](crate::Sensitivities).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ListedGreeks {
    /// `∂v/∂x`.
    pub delta: f64,
    /// `∂²v/∂x²`.
    pub gamma: f64,
    /// `∂v/∂t`, a year.
    pub theta: f64,
    /// `∂v/∂σ`, for a change of 1.0.
    pub vega: f64,
    /// `∂v/∂r`, for a change of 1.0.
    pub rate_delta: f64,
    /// The zero-coupon bonds to hold, each of face value 1 and maturing with the option.
    pub bond_hedge_ratio: f64,
    /// The price less the European price.
    pub early_exercise_premium: f64,
}

/// What one option's prices imply.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ListedValuation {
    /// That of [`MarketPrices::price`]. The bid or the ask may have a volatility whatever it is.
    pub status: VolatilityStatus,
    /// The volatility that gives the price.
    pub implied_volatility: Option<f64>,
    /// The volatility that gives the bid.
    pub bid_volatility: Option<f64>,
    /// The volatility that gives the ask.
    pub ask_volatility: Option<f64>,
    /// The estimate of the error in `implied_volatility`.
    pub error_estimate: Option<f64>,
    /// At `implied_volatility`.
    pub greeks: Option<ListedGreeks>,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

/// How closely a volatility is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    /// Enough to steer by.
    Rough,
    Promised,
}

impl ListedValuation {
    /// Values the option of `parameters`, whose volatility is ignored, on the calling thread. The
    /// engine is chosen as by a [`PointPricer`].
    ///
    /// # Errors
    ///
    /// As [`ParametersBuilder::build`] and [`PointPricer::solve`]. A price that gives no volatility
    /// is no error, but a [`VolatilityStatus`].
    pub fn new(
        parameters: &ParametersBuilder,
        point: Point,
        prices: MarketPrices,
    ) -> Result<Self, Error> {
        let parameters = parameters.clone().volatility(VOLATILITY.high).build()?;
        Self::find(&parameters, parameters.check_point(point)?, prices, &Context::default())
    }

    /// The same at a `point` that has been checked.
    pub(crate) fn find(
        parameters: &Parameters,
        point: Point,
        prices: MarketPrices,
        context: &Context,
    ) -> Result<Self, Error> {
        let inversion = |price| checked(parameters, point, price, context);
        let mid = prices.price.map(inversion).transpose()?;
        let half_spread = prices.ask.zip(prices.bid).map_or(0.0, |(ask, bid)| 0.5 * (ask - bid));
        let local = mid.as_ref().map(|mid| locate(mid, half_spread)).transpose()?.flatten();
        let mut valuation = match (&mid, &local) {
            (Some(mid), Some((near, root))) => Self::from_neighbourhood(mid, near, *root)?,
            (Some(mid), None) => Self::by_full_search(mid)?,
            (None, _) => Self::without_volatility(VolatilityStatus::NoQuote),
        };
        let side = |price: f64| {
            let side = inversion(price)?;
            let shared = match &local {
                _ if Some(price) == prices.price => return Ok(valuation.implied_volatility),
                _ if side.target.check_bounds(&side.proxy).is_err() => return Ok(None),
                Some((near, _)) => near.root(side.target.unit_price())?,
                None => None,
            };
            match shared.and_then(|root| side.target.judge(Crossing::At(root)).ok()) {
                Some(root) => Ok(Some(root.volatility)),
                None => volatility_alone(&side),
            }
        };
        let [bid, ask] = [prices.bid, prices.ask].map(|price| price.map_or(Ok(None), side));
        (valuation.bid_volatility, valuation.ask_volatility) = (bid?, ask?);
        Ok(valuation)
    }

    fn without_volatility(status: VolatilityStatus) -> Self {
        Self {
            status,
            implied_volatility: None,
            bid_volatility: None,
            ask_volatility: None,
            error_estimate: None,
            greeks: None,
            warnings: Vec::new(),
        }
    }

    fn with_volatility(root: Root, quote: &Quote, warnings: Vec<Warning>) -> Self {
        let Quote {
            delta, gamma, theta, rate_delta, bond_hedge_ratio, early_exercise_premium, ..
        } = *quote;
        let vega = root.vega;
        Self {
            implied_volatility: Some(root.volatility),
            error_estimate: Some(root.uncertainty),
            greeks: Some(ListedGreeks {
                delta,
                gamma,
                theta,
                vega,
                rate_delta,
                bond_hedge_ratio,
                early_exercise_premium,
            }),
            warnings,
            ..Self::without_volatility(VolatilityStatus::Ok)
        }
    }

    fn from_neighbourhood(
        mid: &Inversion,
        near: &Neighbourhood,
        root: Root,
    ) -> Result<Self, Error> {
        let (Target { parameters, point, .. }, subject) = (mid.target, &mid.subject);
        let mut american = near.centre.clone();
        american.value = near.value(root.volatility);
        let (unit, goal) =
            (subject.at(root.volatility), goal_at(Goal::new(parameters.accuracy), root));
        let european =
            solved(PointSolution::european(&unit, subject.point, &goal, subject.context)?)?;
        let quote = quote_of(parameters, point, &american, &european)?;
        let root = Root { vega: parameters.contract.strike * root.vega, ..root };
        Ok(Self::with_volatility(root, &quote, american.warning.into_iter().collect()))
    }

    /// For the few prices that [`locate`] cannot place, and for every price where a surface answers.
    fn by_full_search(mid: &Inversion) -> Result<Self, Error> {
        let found = match full_search(mid)? {
            Ok(found) => found,
            Err(none) => return Ok(Self::without_volatility(none.status)),
        };
        let mut parameters = mid.target.parameters.clone();
        parameters.stock.volatility = found.volatility;
        let pricer = PointPricer::new(&parameters, mid.target.point, mid.subject.context)?;
        let root = Root {
            volatility: found.volatility,
            vega: pricer.vega()?,
            uncertainty: found.error_estimate,
        };
        Ok(Self::with_volatility(root, &pricer.quote(), found.warnings))
    }
}

/// The volatility that gives `price` at a checked `point`, if one does.
pub(crate) fn volatility_of(
    parameters: &Parameters,
    point: Point,
    price: f64,
    precision: Precision,
    context: &Context,
) -> Result<Option<f64>, Error> {
    let inversion = checked(parameters, point, price, context)?;
    match precision == Precision::Rough && takes_point_engine(&inversion) {
        true => Ok(lead(&inversion)?.map(|lead| lead.root.volatility)),
        false => volatility_alone(&inversion),
    }
}

fn checked<'a>(
    parameters: &'a Parameters,
    point: Point,
    price: f64,
    context: &'a Context,
) -> Result<Inversion<'a>, Error> {
    let price = limits::SPOT.check("price", price).map_err(|error| Error::Invalid(vec![error]))?;
    Ok(Inversion::new(Target { parameters, point, price }, context))
}

fn takes_point_engine(inversion: &Inversion) -> bool {
    let parameters = inversion.target.parameters;
    PointRoute::eager(parameters) != PointRoute::Never && PointRoute::applies(parameters)
}

fn lead<'a>(inversion: &'a Inversion) -> Result<Option<&'a Lead>, Error> {
    if !takes_point_engine(inversion) || inversion.target.check_bounds(&inversion.proxy).is_err() {
        return Ok(None);
    }
    inversion.rough_lead().map_err(Stop::into_error)
}

/// The usual case: the rough root is plainly the only one, and one refined solve there meets `goal`.
fn solve_at_lead<'a>(
    inversion: &'a Inversion,
    goal: Goal,
) -> Result<Option<(&'a Lead, PointSolution)>, Error> {
    let is_plain = |lead: &&Lead| {
        let [low, high] = [0.8, 1.2].map(|ratio| ratio * lead.root.volatility);
        inversion.proxy.is_only_root(low)
            && VOLATILITY.contains(low)
            && VOLATILITY.contains(high)
            && lead.root.vega > 0.0
    };
    let Some(lead) = lead(inversion)?.filter(is_plain) else { return Ok(None) };
    let (subject, goal) = (&inversion.subject, goal_at(goal, lead.root));
    Ok(
        match PointSolution::american(
            &subject.at(lead.root.volatility),
            subject.point,
            &goal,
            subject.context,
        )? {
            Attempt::Solved(solution) if solution.meets_goal && !solution.is_exercised => {
                Some((lead, solution))
            }
            _ => None,
        },
    )
}

/// The root and its neighbourhood, which reaches to prices `half_spread` either way if it can.
fn locate<'a>(
    mid: &'a Inversion,
    half_spread: f64,
) -> Result<Option<(Neighbourhood<'a>, Root)>, Error> {
    let Target { parameters, .. } = mid.target;
    let Some((lead, centre)) = solve_at_lead(mid, Goal::new(parameters.accuracy))? else {
        return Ok(None);
    };
    let spread = half_spread / (parameters.contract.strike * lead.root.vega * lead.root.volatility);
    let near = Neighbourhood::new(&mid.subject, lead, centre, spread)?;
    let root = near.as_ref().and_then(|near| near.near_root(mid.target.unit_price()));
    Ok(near.zip(root.and_then(|root| mid.target.judge(Crossing::At(root)).ok())))
}

fn goal_at(goal: Goal, root: Root) -> Goal {
    goal.loosened_by((root.vega / PROMISED_FROM_VEGA).max(1.0))
}

fn volatility_alone(inversion: &Inversion) -> Result<Option<f64>, Error> {
    let goal = Goal::new(inversion.target.parameters.accuracy).without_greeks();
    let target = inversion.target.unit_price();
    let root = match solve_at_lead(inversion, goal)? {
        // Rough prices miss a root only next to the least price, where it would be barely determined.
        None if takes_point_engine(inversion) && lead(inversion)?.is_none() => return Ok(None),
        None => None,
        Some((lead, solution)) => {
            let Root { volatility, vega, .. } = lead.root;
            let (step, uncertainty) =
                ((target - solution.value.price) / vega, solution.error_estimate / vega);
            match ROUGH_VEGA_ERROR * step.abs() < uncertainty.max(1e-5) {
                true => Some(Root { volatility: volatility + step, vega, uncertainty }),
                false => Neighbourhood::new(&inversion.subject, lead, solution, 0.0)?
                    .and_then(|near| near.near_root(target)),
            }
        }
    };
    match root.and_then(|root| inversion.target.judge(Crossing::At(root)).ok()) {
        Some(root) => Ok(Some(root.volatility)),
        None => Ok(full_search(inversion)?.ok().map(|found| found.volatility)),
    }
}

fn full_search(inversion: &Inversion) -> Result<Verdict, Error> {
    let route = PointRoute::eager(inversion.target.parameters);
    inversion.run(route, Cost::Slow).map_err(Stop::into_error)
}
