//! The rows that a chain's plans are made of.

use std::sync::Arc;

use crate::engine::{Preference, Route, Solver};
use crate::error::Error;
use crate::market::{ImpliedBorrow, ListedQuote};
use crate::model::{OptionInMarket, Point};
use crate::pricing::{ListedValuation, MarketPrices, SurfaceSet};
use crate::valuation::Row;

/// One piece of a chain's valuation.
pub(crate) struct ChainWork {
    pub(super) option: OptionInMarket,
    pub(super) point: Point,
    pub(super) prices: PricesToFit,
}

pub(super) enum PricesToFit {
    /// The quotes of the option's whole expiry, whose borrow is wanted.
    Expiry(Vec<ListedQuote>),
    /// The option's own prices, whose volatilities are wanted.
    Contract(MarketPrices),
}

/// The answer to a [`ChainWork`].
pub(crate) enum Fitted {
    Expiry(ImpliedBorrow),
    Contract(ListedValuation),
}

impl Row for ChainWork {
    type Answer = Fitted;

    fn maturity(&self) -> f64 {
        self.option.contract.maturity
    }

    fn takes_a_lane(&self) -> bool {
        matches!(self.prices, PricesToFit::Contract(_))
            && Route::new(&self.option, Preference::Point).starts_at_point()
    }

    async fn answer(self, _: Arc<SurfaceSet>, solver: Solver) -> Result<Fitted, Error> {
        let Self { option, point, prices } = self;
        Ok(match prices {
            PricesToFit::Expiry(quotes) => {
                Fitted::Expiry(ImpliedBorrow::find(&option, point, &quotes, &solver).await?)
            }
            PricesToFit::Contract(prices) => {
                Fitted::Contract(ListedValuation::find(&option, point, prices, &solver).await?)
            }
        })
    }
}
