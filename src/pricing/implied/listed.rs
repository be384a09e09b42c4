//! A listed option's volatilities and Greeks, from its prices in the market.

use futures_util::future::{OptionFuture, try_join3};

use super::curves::Root;
use super::inversion::{Inversion, Inverted};
use super::point_curve::{Listed, PROMISED_FROM_VEGA};
use super::search::Crossing;
use super::status::{Target, VolatilityStatus};
use crate::engine::{
    Context, ContinuationValue, Goal, PointSolution, Preference, Route, Solver, Warning,
    WarningCode,
};
use crate::error::Error;
use crate::model::{Bump, Exercise, OptionInMarket, ParametersBuilder, Point};
use crate::pricing::point_pricer::quote_of;
use crate::pricing::{PointPricer, Quote, RateGreeks};

/// A bid's or an ask's volatility is held to this many times the mid's tolerance, or to this share of
/// its distance from the mid's if that is more.
const SIDE_TOLERANCE: f64 = 2.0;
const SIDE_SHARE: f64 = 0.01;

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

impl ListedGreeks {
    pub(crate) fn new(quote: &Quote, vega: f64) -> Self {
        let Quote {
            delta, gamma, theta, rate_delta, bond_hedge_ratio, early_exercise_premium, ..
        } = *quote;
        Self { delta, gamma, theta, vega, rate_delta, bond_hedge_ratio, early_exercise_premium }
    }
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
    /// The Greeks at `implied_volatility`, or in a chain with a smile at that one's volatility.
    pub greeks: Option<ListedGreeks>,
    /// The further Greeks there, in a chain that asks for all.
    pub rate_greeks: Option<RateGreeks>,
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
        let point = option.domain().check(point)?;
        let row = |solver| async move { Self::find(&option, point, prices, &solver).await };
        Solver::alone(&Context::default(), row)
    }

    /// The same at a `point` that has been checked.
    pub(crate) async fn find(
        option: &OptionInMarket,
        point: Point,
        prices: MarketPrices,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let listed = ListedOption::new(option, point, solver)?;
        let inversion = match prices.price {
            Some(price) => listed.inversion(price)?,
            None => Err(VolatilityStatus::NoQuote),
        };
        let half_spread = prices.ask.zip(prices.bid).map_or(0.0, |(ask, bid)| 0.5 * (ask - bid));
        let mid = match &inversion {
            Ok(inversion) => listed.invert_mid(inversion, half_spread).await?,
            Err(status) => Err(*status),
        };
        let side = |price: Option<f64>| {
            let (listed, mid) = (&listed, mid.as_ref().ok());
            let volatility =
                OptionFuture::from(price.map(|price| listed.side(price, prices.price, mid)));
            async move { volatility.await.unwrap_or(Ok(None)) }
        };
        let of_mid = async {
            match &mid {
                Ok(mid) => listed.valuation(mid, prices.price.unwrap_or_default()).await,
                Err(status) => Ok(Self::without_volatility(*status)),
            }
        };
        let (mut valuation, bid, ask) =
            try_join3(of_mid, side(prices.bid), side(prices.ask)).await?;
        (valuation.bid_volatility, valuation.ask_volatility) =
            (bid.map(|side| side.volatility), ask.map(|side| side.volatility));
        let excess = |side: Option<SideVolatility>| side.map_or(0.0, |side| side.excess);
        let of_sides = [("bid_volatility", excess(bid)), ("ask_volatility", excess(ask))];
        Warning::merge(&mut valuation.warnings, Warning::of_excesses(of_sides));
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
            rate_greeks: None,
            warnings: Vec::new(),
        }
    }

    /// `vega` is in the currency of the strike.
    fn with_volatility(root: Root, vega: f64, quote: &Quote, warnings: Vec<Warning>) -> Self {
        Self {
            implied_volatility: Some(root.volatility),
            error_estimate: Some(root.uncertainty),
            greeks: Some(ListedGreeks::new(quote, vega)),
            warnings,
            ..Self::without_volatility(VolatilityStatus::Ok)
        }
    }
}

/// How closely a volatility is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closeness {
    /// Enough to steer by.
    Coarse,
    Promised,
}

/// The volatility that gives `price` at a checked `point`, if one does.
pub(crate) async fn volatility_of(
    option: &OptionInMarket,
    point: Point,
    price: f64,
    closeness: Closeness,
    solver: &Solver,
) -> Result<Option<f64>, Error> {
    let listed = ListedOption::new(option, point, solver)?;
    let root = listed
        .volatility_alone(price, closeness, listed.goal, |_| listed.goal.price / PROMISED_FROM_VEGA)
        .await?;
    Ok(root.map(|root| root.volatility))
}

/// A bid's or an ask's volatility.
#[derive(Debug, Clone, Copy)]
struct SideVolatility {
    volatility: f64,
    /// Its estimated error, as a multiple of what is promised.
    excess: f64,
}

/// An option whose prices are to be inverted.
struct ListedOption<'a> {
    option: &'a OptionInMarket,
    point: Point,
    route: Route,
    goal: Goal,
    solver: &'a Solver,
}

impl<'a> ListedOption<'a> {
    fn new(option: &'a OptionInMarket, point: Point, solver: &'a Solver) -> Result<Self, Error> {
        let route = Route::new(option, Preference::Point).checked()?;
        Ok(Self { option, point, route, goal: Goal::new(option.method.accuracy), solver })
    }

    /// The search for the volatility of `price`, unless its status is plain without one.
    fn inversion(&self, price: f64) -> Result<Result<Inversion<'a>, VolatilityStatus>, Error> {
        let target = Target::checked(self.option, self.point, price)?;
        // The finest grids could find a volatility for such a price, but a quote's last digit would
        // move it far.
        if target.is_at_least_price(0.5 * self.goal.price) {
            return Ok(Err(VolatilityStatus::Undetermined));
        }
        Ok(Inversion::new(target, self.solver).map_err(|none| none.status))
    }

    async fn invert_mid<'b>(
        &self,
        inversion: &'b Inversion<'b>,
        half_spread: f64,
    ) -> Result<Result<Inverted<'b>, VolatilityStatus>, Error> {
        let (guess, wanted) =
            (inversion.initial_guess().await?, self.wanted(inversion, half_spread));
        let found = inversion.run(&self.route, self.goal, Some(wanted), guess.as_ref()).await?;
        Ok(found.map_err(|none| none.status))
    }

    fn wanted(&self, inversion: &Inversion, half_spread: f64) -> Listed {
        let strike = self.option.contract.strike;
        let (least_price, tolerance) =
            (inversion.target.least() / strike, self.goal.price / PROMISED_FROM_VEGA);
        Listed { half_spread: half_spread / strike, least_price, tolerance }
    }

    /// The root for `price`, for a caller who wants no Greeks.
    async fn volatility_alone(
        &self,
        price: f64,
        closeness: Closeness,
        goal: Goal,
        tolerance: impl Fn(f64) -> f64,
    ) -> Result<Option<Root>, Error> {
        let Ok(inversion) = self.inversion(price)? else { return Ok(None) };
        let guess = inversion.initial_guess().await?;
        // Coarse prices miss a root only next to the least price, where it would be barely determined.
        if self.route.starts_at_point() && (guess.is_none() || closeness == Closeness::Coarse) {
            return Ok(guess.map(|guess| guess.root));
        }
        let tolerance = tolerance(guess.as_ref().map_or(0.0, |guess| guess.root.volatility));
        let wanted = Some(Listed { tolerance, ..self.wanted(&inversion, 0.0) });
        let found =
            inversion.run(&self.route, goal.without_greeks(), wanted, guess.as_ref()).await?;
        Ok(found.ok().map(|found| found.root))
    }

    /// The volatility of a bid or an ask: from the shape around the `mid` if that is close enough, and
    /// else by a search of its own.
    async fn side(
        &self,
        price: f64,
        mid_price: Option<f64>,
        mid: Option<&Inverted<'_>>,
    ) -> Result<Option<SideVolatility>, Error> {
        if mid_price == Some(price) {
            return Ok(
                mid.map(|mid| SideVolatility { volatility: mid.root.volatility, excess: 0.0 })
            );
        }
        let target = Target::checked(self.option, self.point, price)?;
        let tolerance = |volatility: f64| {
            let distance = mid.map_or(0.0, |mid| (volatility - mid.root.volatility).abs());
            (SIDE_TOLERANCE * self.goal.price / PROMISED_FROM_VEGA).max(SIDE_SHARE * distance)
        };
        // A side is promised wherever the mid is. Elsewhere the same shares hold its price.
        let is_promised = mid.is_some_and(|mid| mid.root.vega >= PROMISED_FROM_VEGA);
        let distance = (price - mid_price.unwrap_or(price)).abs() / self.option.contract.strike;
        let goal = self.goal.loosened_by(match is_promised {
            true => 1.0,
            false => SIDE_TOLERANCE.max(SIDE_SHARE * distance / self.goal.price),
        });
        let excess =
            |root: &Root| root.uncertainty / tolerance(root.volatility).max(goal.price / root.vega);
        let curve = mid.and_then(|mid| mid.curve.as_ref());
        let nearby = curve.and_then(|curve| curve.root_of_shape(target.unit_price()));
        let root = match nearby.filter(|root| excess(root) <= 1.0) {
            Some(root) => target.judge(Crossing::At(root)).ok(),
            None => {
                Box::pin(self.volatility_alone(price, Closeness::Promised, goal, tolerance)).await?
            }
        };
        let excess = |root: &Root| {
            if is_promised { root.uncertainty / tolerance(root.volatility) } else { 0.0 }
        };
        Ok(root.map(|root| SideVolatility { volatility: root.volatility, excess: excess(&root) }))
    }

    /// The valuation of the `mid`, whose `price` is in the currency of the strike, without the sides.
    async fn valuation(&self, mid: &Inverted<'_>, price: f64) -> Result<ListedValuation, Error> {
        let Inverted { implied, root, curve } = mid;
        let (&Self { option, point, solver, .. }, strike) = (self, self.option.contract.strike);
        let local = curve.as_ref().and_then(|curve| Some((curve, curve.around(root.volatility)?)));
        let Some((curve, (solution, shape))) = local else {
            return Box::pin(self.valuation_by_pricer(mid)).await;
        };
        let value = ContinuationValue { price: price / strike, ..shape.value(root.volatility) };
        let american =
            PointSolution { value, refined: None, option: solution.option.clone(), ..*solution };
        let goal = curve.goal_at(root.vega).without_greeks();
        let european = match option.contract.exercise {
            Exercise::European => american.clone(),
            _ => PointSolution::find(
                curve.prices.at(root.volatility).european(),
                goal,
                &solver.grids,
            )
            .await
            .or_fail()?,
        };
        let quote = quote_of(option, point, &american, &european)?;

        let ContinuationValue { delta, gamma, theta, rate_delta, .. } = solution.excess;
        let (vega, vega_error) = shape.vega(root.volatility);
        let missed = Warning::of_excesses([
            (
                "implied_volatility",
                solution.error_estimate / vega / curve.volatility_tolerance(vega),
            ),
            ("delta", delta),
            ("gamma", gamma),
            ("theta", theta),
            ("vega", vega_error / self.goal.of_vega(vega)),
            ("rate_delta", rate_delta),
            ("early_exercise_premium", european.excess.price),
        ]);
        let others = implied.warnings.iter().filter(|it| it.code != WarningCode::ToleranceNotMet);
        let warnings = missed.into_iter().chain(others.cloned()).collect();
        Ok(ListedValuation::with_volatility(*root, strike * vega, &quote, warnings))
    }

    /// The same where a surface answers, or the price has no shape that can be trusted.
    async fn valuation_by_pricer(&self, mid: &Inverted<'_>) -> Result<ListedValuation, Error> {
        let parameters = self.option.clone().with_volatility(mid.root.volatility);
        let pricer = PointPricer::new(&parameters, self.point, self.solver).await?;
        let mut warnings = pricer.warnings().to_vec();
        for warning in &mid.implied.warnings {
            if warnings.iter().all(|known| known.code != warning.code) {
                warnings.push(warning.clone());
            }
        }
        let vega = pricer.derivative(Bump::Volatility, self.solver).await?;
        Ok(ListedValuation::with_volatility(mid.root, vega, &pricer.quote(), warnings))
    }
}
