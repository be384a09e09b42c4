//! A listed option's volatilities and Greeks, from its prices in the market.

use super::inversion::Inversion;
use super::neighbourhood::Neighbourhood;
use super::search::{Crossing, Root};
use super::shortcut;
use super::verdict::{Target, VolatilityStatus};
use crate::engine::{Context, Goal, PointSolution, Warning};
use crate::error::Error;
use crate::model::{OptionInMarket, ParametersBuilder, Point};
use crate::pricing::point_pricer::{quote_of, solved};
use crate::pricing::{PointPricer, Quote};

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
    /// The status of [`MarketPrices::price`]. The bid or the ask may have a volatility whatever it is.
    pub status: VolatilityStatus,
    /// The volatility that gives the price.
    pub implied_volatility: Option<f64>,
    /// The volatility that gives the bid.
    pub bid_volatility: Option<f64>,
    /// The volatility that gives the ask.
    pub ask_volatility: Option<f64>,
    /// The estimate of the error in `implied_volatility`.
    pub error_estimate: Option<f64>,
    /// The Greeks at `implied_volatility`.
    pub greeks: Option<ListedGreeks>,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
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
        let option = parameters.build_without_volatility()?;
        Self::find(&option, option.domain().check(point)?, prices, &Context::default())
    }

    /// The same at a `point` that has been checked.
    pub(crate) fn find(
        option: &OptionInMarket,
        point: Point,
        prices: MarketPrices,
        context: &Context,
    ) -> Result<Self, Error> {
        let inversion = |price| {
            Target::checked(option, point, price).map(|target| Inversion::new(target, context))
        };
        let mid = prices.price.map(inversion).transpose()?;
        let half_spread = prices.ask.zip(prices.bid).map_or(0.0, |(ask, bid)| 0.5 * (ask - bid));
        let local =
            mid.as_ref().map(|mid| shortcut::locate(mid, half_spread)).transpose()?.flatten();
        let mut valuation = match (&mid, &local) {
            (Some(mid), Some((near, root))) => Self::from_neighbourhood(mid, near, *root)?,
            (Some(mid), None) if shortcut::is_too_near_least_price(mid) => {
                Self::without_volatility(VolatilityStatus::Undetermined)
            }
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
                None => shortcut::volatility_alone(&side),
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
        let (Target { option, point, .. }, subject) = (mid.target, &mid.subject);
        let mut american = near.centre.clone();
        american.value = near.value(root.volatility);
        let (unit, goal) = (
            subject.at(root.volatility),
            shortcut::goal_at(Goal::new(option.method.accuracy), root),
        );
        let european =
            solved(PointSolution::european(&unit, subject.point, &goal, subject.context)?)?;
        let quote = quote_of(option, point, &american, &european)?;
        let root = Root { vega: option.contract.strike * root.vega, ..root };
        Ok(Self::with_volatility(root, &quote, american.warning.into_iter().collect()))
    }

    /// For the few prices that [`shortcut::locate`] cannot place, and for every price where a surface answers.
    fn by_full_search(mid: &Inversion) -> Result<Self, Error> {
        let found = match shortcut::full_search(mid)? {
            Ok(found) => found,
            Err(none) => return Ok(Self::without_volatility(none.status)),
        };
        let parameters = mid.target.option.clone().with_volatility(found.volatility);
        let pricer = PointPricer::new(&parameters, mid.target.point, mid.subject.context)?;
        let root = Root {
            volatility: found.volatility,
            vega: pricer.vega()?,
            uncertainty: found.error_estimate,
        };
        Ok(Self::with_volatility(root, &pricer.quote(), found.warnings))
    }
}
