//! The volatility at which an option has a given price.

mod proxy;
mod search;

use self::search::{Crossing, LowerRoot, Search, Stop};
use crate::engine::{Attempt, Context, Cost, Warning, WarningCode};
use crate::error::Error;
use crate::model::limits::{self, short};
use crate::model::{Parameters, ParametersBuilder, Point};

/// A volatility that the price pins down no better than this fraction of itself is not an answer.
const MOST_UNCERTAINTY: f64 = 0.1;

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
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

/// The volatility at which the option of `parameters` is worth `price` at `point`.
///
/// Any volatility already in `parameters` is ignored. The solves run on the calling thread.
///
/// # Errors
///
/// As [`ParametersBuilder::build`] and [`Pricer::quote`](crate::Pricer::quote). Where no volatility
/// fits, or too many do, an [`Error::Invalid`] on the field `price` gives the reason.
pub fn implied_volatility(
    parameters: &ParametersBuilder,
    point: Point,
    price: f64,
) -> Result<ImpliedVolatility, Error> {
    let parameters = parameters.clone().volatility(limits::VOLATILITY.high).build()?;
    let point = parameters.check_point(point)?;
    ImpliedVolatility::find(&parameters, point, price, Cost::Slow, &Context::default())
        .map(Attempt::expect_solved)
}

impl ImpliedVolatility {
    /// As [`implied_volatility`], for a point that has been checked. It declines as soon as a trial
    /// would cost more than `limit`.
    pub(crate) fn find(
        parameters: &Parameters,
        point: Point,
        price: f64,
        limit: Cost,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        match Self::search(parameters, point, price, limit, context) {
            Ok(found) => Ok(Attempt::Solved(found)),
            Err(Stop::Declined(reason)) => Ok(Attempt::Declined(reason)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn search(
        parameters: &Parameters,
        point: Point,
        price: f64,
        limit: Cost,
        context: &Context,
    ) -> Result<Self, Stop> {
        let price =
            limits::SPOT.check("price", price).map_err(|error| Error::Invalid(vec![error]))?;
        let refuse = |reason: String| {
            Err(Error::invalid("price", format!("{} {reason}", short(price))).into())
        };
        let contract = &parameters.contract;
        let payoff = contract.payoff(point.spot);
        // `100 − 82.11` is not the double nearest to 17.89.
        let rounding = 4.0 * f64::EPSILON * contract.strike.max(payoff);
        let is_at_payoff = (price - payoff).abs() <= rounding;
        let at_payoff = "is at the payoff, which any low volatility fits";
        if price < payoff - rounding {
            let payoff = rounded(payoff);
            return refuse(format!("is below the payoff of {payoff}, so no volatility fits"));
        }
        if point.time == contract.maturity {
            return refuse(match is_at_payoff {
                true => "is at the payoff, which at expiry every volatility fits".into(),
                false => {
                    format!("is above the upper bound, at expiry the payoff of {}", rounded(payoff))
                }
            });
        }

        let mut search = Search::new(parameters, point, price, limit, context);
        if is_at_payoff && contract.strike * search.proxy.forward_payoff() <= payoff + rounding {
            return refuse(at_payoff.into());
        }
        match search.run()? {
            Crossing::At { .. } | Crossing::Flat if is_at_payoff => refuse(at_payoff.into()),
            Crossing::At { volatility, uncertainty }
                if uncertainty <= MOST_UNCERTAINTY * volatility =>
            {
                Self::at_root(search, volatility, uncertainty)
            }
            Crossing::At { .. } | Crossing::Flat => refuse(
                "does not determine a volatility: vega is so small here that a wide range of them \
                 give this price to within the pricing error"
                    .into(),
            ),
            Crossing::AllAbove(least) => refuse(format!(
                "is below the minimum price of about {}, which a volatility of {:.3} gives",
                rounded(contract.strike * least.price),
                least.volatility
            )),
            Crossing::UnderForwardPayoff(bound) => refuse(format!(
                "is below the minimum price: at any volatility, holding the option to maturity is \
                 worth at least {}",
                rounded(contract.strike * bound)
            )),
            Crossing::AllBelow(most) => refuse(format!(
                "is above the upper bound: the highest volatility, {}, gives only {}",
                most.volatility,
                rounded(contract.strike * most.price)
            )),
        }
    }

    fn at_root(mut search: Search, volatility: f64, error_estimate: f64) -> Result<Self, Stop> {
        let mut warnings = std::mem::take(&mut search.warnings);
        let verb = match search.lower_root(volatility)? {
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
        Ok(Self { volatility, error_estimate, solves: search.solves, warnings })
    }
}

/// An amount for a message, to eight digits.
fn rounded(amount: f64) -> String {
    short(format!("{amount:.7e}").parse().unwrap_or(amount))
}
