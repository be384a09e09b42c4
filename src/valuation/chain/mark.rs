//! A contract's value by a smile.

use super::listing::Quotes;
use crate::engine::{Solver, Warning};
use crate::error::Error;
use crate::model::{Bump, Parameters, Point};
use crate::pricing::{ListedGreeks, PointPricer};

/// What a smile makes of one contract of a chain.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The smile's volatility for it.
    pub volatility: f64,
    /// Its price at that volatility.
    pub fair_price: f64,
    /// Whether to exercise it now.
    pub exercise: bool,
    /// 0 if `fair_price` is within the spread. Otherwise the bid less it, where the option is rich, or the ask
    /// less it, where it is cheap. `None` if it has neither, or they are crossed.
    pub edge: Option<f64>,
}

impl Mark {
    /// The mark at a checked `point`, with the Greeks there and their warnings.
    pub(super) async fn find(
        parameters: &Parameters,
        point: Point,
        quotes: Quotes,
        solver: &Solver,
    ) -> Result<(Self, ListedGreeks, Vec<Warning>), Error> {
        let pricer = PointPricer::new(parameters, point, solver).await?;
        let (quote, vega) = (pricer.quote(), pricer.derivative(Bump::Volatility, solver).await?);
        let (prices, fair_price) = (quotes.to_invert(), quote.price);
        let nearest = fair_price.max(prices.bid.unwrap_or(0.0)).min(prices.ask.unwrap_or(f64::MAX));
        let edge = (!quotes.is_unquoted() && !quotes.is_crossed()).then_some(nearest - fair_price);
        let mark =
            Self { volatility: parameters.volatility, fair_price, exercise: quote.exercise, edge };
        Ok((mark, ListedGreeks::new(&quote, vega), pricer.warnings().to_vec()))
    }
}
