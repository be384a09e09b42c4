//! The rows that a chain's plans are made of.

use crate::engine::{Attempt, Context, Cost};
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

    /// Any contract may turn out to need a surface.
    fn cost(&self) -> Cost {
        Cost::Slow
    }

    fn answer(&self, _: &SurfaceSet, _: Cost, context: &Context) -> Result<Attempt<Fitted>, Error> {
        let Self { option, point, prices } = self;
        Ok(Attempt::Solved(match prices {
            PricesToFit::Expiry(quotes) => {
                Fitted::Expiry(ImpliedBorrow::find(option, *point, quotes, context)?)
            }
            PricesToFit::Contract(prices) => {
                Fitted::Contract(ListedValuation::find(option, *point, *prices, context)?)
            }
        }))
    }
}
