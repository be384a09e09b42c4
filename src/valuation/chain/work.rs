//! The rows that a chain's plans are made of.

use std::sync::Arc;

use super::listing::Quotes;
use super::mark::Mark;
use super::row::Findings;
use crate::engine::{Attempt, Context, Cost, Preference, Route, Solver, Warning};
use crate::error::Error;
use crate::market::{
    Decision, ImpliedBorrow, ImpliedSpot, ListedQuote, NearestExpiries, SmileFit, SmileQuotes,
    Timeline,
};
use crate::model::{OptionInMarket, Parameters, Point};
use crate::pricing::{ListedValuation, MarketPrices, RateGreeks, SurfaceSet};
use crate::valuation::{Greeks, Row};

/// One piece of a chain's valuation.
pub(crate) enum ChainWork {
    /// The spot of one snapshot.
    Spot(NearestExpiries),
    /// The borrow of the option's whole expiry, which has these quotes.
    Borrow(OptionInMarket, Point, Vec<ListedQuote>),
    /// The volatilities of the option's own prices.
    Contract(OptionInMarket, Point, MarketPrices, Further),
    /// The smile of one stock on one day.
    Smile(Box<SmileQuotes>),
    /// The option's value at the smile's volatility, to add to what its quotes have given.
    Mark(Parameters, Point, Quotes, Further, Box<Findings>),
}

/// What else is wanted at a contract's volatility.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Further {
    pub(super) greeks: Greeks,
    /// The dates of its decision, if that is wanted.
    pub(super) timeline: Option<Timeline>,
}

/// The answer to a [`ChainWork`].
pub(crate) enum Fitted {
    Spot(Option<ImpliedSpot>),
    Borrow(ImpliedBorrow),
    Contract(Findings),
    Smile(Box<SmileFit>),
}

impl Row for ChainWork {
    type Answer = Fitted;

    fn maturity(&self) -> f64 {
        match self {
            Self::Spot(expiries) => expiries.life(),
            Self::Borrow(option, ..) | Self::Contract(option, ..) => option.contract.maturity,
            Self::Smile(_) => 0.0,
            Self::Mark(parameters, ..) => parameters.contract.maturity,
        }
    }

    fn takes_a_lane(&self) -> bool {
        let starts_at_point =
            |option: &OptionInMarket| Route::new(option, Preference::Point).starts_at_point();
        match self {
            Self::Contract(option, ..) => starts_at_point(option),
            Self::Mark(parameters, ..) => starts_at_point(&parameters.option()),
            Self::Spot(_) | Self::Borrow(..) | Self::Smile(_) => false,
        }
    }

    async fn answer(self, _: Arc<SurfaceSet>, solver: Solver) -> Result<Fitted, Error> {
        // The boxes spare the many contracts the room that the few other rows need.
        Ok(match self {
            Self::Spot(expiries) => Fitted::Spot(Box::pin(expiries.implied_spot(&solver)).await?),
            Self::Borrow(option, point, quotes) => Fitted::Borrow(
                Box::pin(ImpliedBorrow::find(&option, point, &quotes, &solver)).await?,
            ),
            Self::Contract(option, point, prices, further) => {
                let valuation = ListedValuation::find(&option, point, prices, &solver).await?;
                let dividend_yield = option.market.dividend_yield;
                let mut findings =
                    Findings { valuation, dividend_yield, decision: None, mark: None };
                if let Some(volatility) = findings.valuation.implied_volatility {
                    further
                        .add_to(&mut findings, &option.with_volatility(volatility), point, &solver)
                        .await?;
                }
                Fitted::Contract(findings)
            }
            Self::Smile(quotes) => {
                let fit =
                    |_, context: &Context| quotes.fit(context).map(Box::new).map(Attempt::Solved);
                Fitted::Smile(solver.in_one_piece(Cost::Slow, fit).await?)
            }
            Self::Mark(parameters, point, quotes, further, mut findings) => {
                let (mark, greeks, warnings) =
                    Mark::find(&parameters, point, quotes, &solver).await?;
                (findings.mark, findings.valuation.greeks) = (Some(mark), Some(greeks));
                warnings
                    .into_iter()
                    .for_each(|it| Warning::merge(&mut findings.valuation.warnings, Some(it)));
                further.add_to(&mut findings, &parameters, point, &solver).await?;
                Fitted::Contract(*findings)
            }
        })
    }
}

impl Further {
    async fn add_to(
        self,
        findings: &mut Findings,
        parameters: &Parameters,
        point: Point,
        solver: &Solver,
    ) -> Result<(), Error> {
        if self.greeks == Greeks::All {
            findings.valuation.rate_greeks =
                Some(Box::pin(RateGreeks::find(parameters, point, solver)).await?);
        }
        if let Some(timeline) = self.timeline {
            // A price that has a volatility of its own is above the payoff, so that option is held.
            let is_exercised = findings.mark.is_some_and(|mark| mark.exercise);
            let mut decision =
                Box::pin(Decision::find(parameters, point, is_exercised, timeline, solver)).await?;
            Warning::merge(&mut findings.valuation.warnings, decision.warning.take());
            findings.decision = Some(Box::new(decision));
        }
        Ok(())
    }
}
