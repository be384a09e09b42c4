//! The rows that a chain's plans are made of.

use std::sync::Arc;

use crate::engine::{Preference, Route, Solver};
use crate::error::Error;
use crate::market::{ImpliedBorrow, ImpliedSpot, ListedQuote, NearestExpiries};
use crate::model::{OptionInMarket, Point};
use crate::pricing::{ListedValuation, MarketPrices, RateGreeks, SurfaceSet};
use crate::valuation::columns::Extras;
use crate::valuation::{Greeks, Row};

/// One piece of a chain's valuation.
pub(crate) enum ChainWork {
    /// The spot of one snapshot.
    Spot(NearestExpiries),
    /// The borrow of the option's whole expiry, which has these quotes.
    Borrow(OptionInMarket, Point, Vec<ListedQuote>),
    /// The volatilities of the option's own prices.
    Contract(OptionInMarket, Point, MarketPrices, Extras),
}

/// The answer to a [`ChainWork`].
pub(crate) enum Fitted {
    Spot(Option<ImpliedSpot>),
    Borrow(ImpliedBorrow),
    Contract(ListedValuation),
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
            Self::Contract(option, point, prices, extras) => {
                let mut valuation = ListedValuation::find(&option, point, prices, &solver).await?;
                if let Some(volatility) =
                    valuation.implied_volatility.filter(|_| extras.greeks == Greeks::All)
                {
                    let parameters = option.with_volatility(volatility);
                    valuation.rate_greeks =
                        Some(Box::pin(RateGreeks::find(&parameters, point, &solver)).await?);
                }
                Fitted::Contract(valuation)
            }
        })
    }
}
