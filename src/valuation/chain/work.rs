//! The rows that a chain's plans are made of.

use std::sync::Arc;

use crate::engine::{Preference, Route, Solver, Warning};
use crate::error::Error;
use crate::market::{Decision, ImpliedBorrow, ImpliedSpot, ListedQuote, NearestExpiries, Timeline};
use crate::model::{OptionInMarket, Point};
use crate::pricing::{ListedValuation, MarketPrices, RateGreeks, SurfaceSet};

use crate::valuation::{Greeks, Row};

/// One piece of a chain's valuation.
pub(crate) enum ChainWork {
    /// The spot of one snapshot.
    Spot(NearestExpiries),
    /// The borrow of the option's whole expiry, which has these quotes.
    Borrow(OptionInMarket, Point, Vec<ListedQuote>),
    /// The volatilities of the option's own prices, and its decision if there is a timeline for that.
    Contract(OptionInMarket, Point, MarketPrices, Greeks, Option<Timeline>),
}

/// The answer to a [`ChainWork`].
pub(crate) enum Fitted {
    Spot(Option<ImpliedSpot>),
    Borrow(ImpliedBorrow),
    Contract(ListedValuation, Option<Box<Decision>>),
}

impl Row for ChainWork {
    type Answer = Fitted;

    fn maturity(&self) -> f64 {
        match self {
            Self::Spot(expiries) => expiries.life(),
            Self::Borrow(option, ..) | Self::Contract(option, ..) => option.contract.maturity,
        }
    }

    fn takes_a_lane(&self) -> bool {
        matches!(self, Self::Contract(option, ..) if Route::new(option, Preference::Point).starts_at_point())
    }

    async fn answer(self, _: Arc<SurfaceSet>, solver: Solver) -> Result<Fitted, Error> {
        // The boxes spare the many contracts the room that the few other rows need.
        Ok(match self {
            Self::Spot(expiries) => Fitted::Spot(Box::pin(expiries.implied_spot(&solver)).await?),
            Self::Borrow(option, point, quotes) => Fitted::Borrow(
                Box::pin(ImpliedBorrow::find(&option, point, &quotes, &solver)).await?,
            ),
            Self::Contract(option, point, prices, greeks, timeline) => {
                let mut valuation = ListedValuation::find(&option, point, prices, &solver).await?;
                let Some(volatility) = valuation.implied_volatility else {
                    return Ok(Fitted::Contract(valuation, None));
                };
                let (parameters, mut decision) = (option.with_volatility(volatility), None);
                if greeks == Greeks::All {
                    valuation.rate_greeks =
                        Some(Box::pin(RateGreeks::find(&parameters, point, &solver)).await?);
                }
                if let Some(timeline) = timeline {
                    // A price that has a volatility is above the payoff, so the option is held.
                    let mut found =
                        Box::pin(Decision::find(&parameters, point, false, timeline, &solver))
                            .await?;
                    Warning::merge(&mut valuation.warnings, found.warning.take());
                    decision = Some(Box::new(found));
                }
                Fitted::Contract(valuation, decision)
            }
        })
    }
}
