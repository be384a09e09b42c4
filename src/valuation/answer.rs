//! The answer about one option, before it has a format.

use std::sync::Arc;

use super::Identified;
use crate::engine::Warning;
use crate::market::Decision;
use crate::model::{Engine, OptionInMarket, Point};
use crate::pricing::{ImpliedVolatility, Quote, Sensitivities};

#[derive(Debug, Clone)]
pub(crate) struct Answer {
    /// The option that was priced. After a search it has the volatility that was found.
    pub(crate) option: Arc<Identified>,
    pub(crate) point: Point,
    /// The quote, unless a volatility was asked for.
    pub(super) quote: Option<Quote>,
    /// The further Greeks, if all were asked for.
    pub(super) sensitivities: Option<Sensitivities>,
    /// When to exercise, if that was asked for.
    pub(super) decision: Option<Box<Decision>>,
    /// Whether the request had a smile, and so may not know its own volatility and yield.
    pub(super) is_by_smile: bool,
    /// How many surfaces a search for the volatility solved.
    pub(super) solves: usize,
    /// The estimate of the error in the price, or after a search in the volatility.
    pub(super) error_estimate: f64,
    pub(super) engine: Engine,
    pub(crate) warnings: Vec<Warning>,
}

impl Answer {
    pub(super) fn quoted(
        option: &Arc<Identified>,
        point: Point,
        quote: Quote,
        sensitivities: Option<Sensitivities>,
        engine: Engine,
        warnings: Vec<Warning>,
    ) -> Self {
        let (option, error_estimate, quote) = (option.clone(), quote.error_estimate, Some(quote));
        Self {
            option,
            point,
            quote,
            sensitivities,
            decision: None,
            is_by_smile: false,
            solves: 0,
            error_estimate,
            engine,
            warnings,
        }
    }

    pub(super) fn implied(option: &OptionInMarket, point: Point, found: ImpliedVolatility) -> Self {
        let ImpliedVolatility { volatility, error_estimate, solves, engine, warnings } = found;
        let option = Arc::new(Identified::new(option.clone().with_volatility(volatility)));
        let (quote, sensitivities) = (None, None);
        Self {
            option,
            point,
            quote,
            sensitivities,
            decision: None,
            is_by_smile: false,
            solves,
            error_estimate,
            engine,
            warnings,
        }
    }
}
