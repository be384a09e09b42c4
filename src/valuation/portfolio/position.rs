//! One position, before it is valued and after.

use std::sync::Arc;

use super::amounts::Amounts;
use crate::choice::choice;
use crate::engine::Warning;
use crate::market::{Decision, Timeline};
use crate::model::{Market, OptionInMarket, Point};
use crate::valuation::chain::Place;

choice! {
    /// What became of one position. Any but `ok` is left out of the totals.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum PositionStatus {
        /// It was valued.
        Ok = "ok",
        /// It is no share and no option on one, as a bond is not; or it is in another currency.
        Unsupported = "unsupported",
        /// A corporate action has changed what it delivers.
        Adjusted = "adjusted",
        /// No parameters are its stock's.
        NoMarket = "no_market",
        /// Nothing gives it a volatility.
        NoVolatility = "no_volatility",
        /// Its row cannot be read, or its terms cannot be priced.
        Invalid = "invalid",
    }
}

/// One position's part in a [`Risk`](super::Risk).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PositionRisk {
    /// A US option has its standard symbol, whatever the file calls it.
    pub symbol: String,
    /// The ticker of its stock, if the file gives one.
    pub root: Option<String>,
    /// The contracts or the shares, negative if it is short.
    pub quantity: Option<f64>,
    /// The shares that one of them delivers.
    pub multiplier: Option<f64>,
    /// The file's own price for it.
    pub mark: Option<f64>,
    /// Whether it was valued, and if not, why.
    pub status: PositionStatus,
    /// The one that it was valued at.
    pub volatility: Option<f64>,
    /// Its price for one share.
    pub price: Option<f64>,
    /// Its value and its Greeks.
    pub amounts: Option<Amounts>,
    /// The estimate of the error in each of those.
    pub error_estimates: Option<Amounts>,
    /// Whether its holder should exercise now.
    pub exercise: Option<bool>,
    /// When its holder must next decide, with the cost for one share. It needs a valuation date and a Gaussian rate.
    pub decision: Option<Decision>,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
    /// Why it was left out, with its place in the input.
    pub error: Option<String>,
}

/// A position as it was read and checked.
#[derive(Debug)]
pub(crate) struct Position {
    pub(crate) place: Place,
    pub(crate) risk: PositionRisk,
    /// `None` once it is left out.
    pub(crate) holding: Option<Holding>,
    /// Why its mark could not be read. That matters only if nothing else gives it a volatility.
    pub(crate) mark_fault: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Holding {
    Shares(HeldShares),
    Option(HeldOption),
}

#[derive(Debug, Clone)]
pub(crate) struct HeldShares {
    pub(crate) market: Arc<Market>,
    pub(crate) point: Point,
}

#[derive(Debug, Clone)]
pub(crate) struct HeldOption {
    pub(crate) option: OptionInMarket,
    pub(crate) point: Point,
    pub(crate) timeline: Option<Timeline>,
}

impl HeldOption {
    /// What exercise is worth today, on the best date that can be fixed now. No volatility gives a lower price.
    pub(super) fn least_price(&self) -> f64 {
        let payoff = self.option.contract.exercise_value(0.0, self.point.spot);
        self.option.forward_values(self.point).into_iter().fold(payoff, f64::max)
    }
}

impl Holding {
    pub(super) fn market(&self) -> (&Market, Point) {
        match self {
            Self::Shares(shares) => (&shares.market, shares.point),
            Self::Option(held) => (&held.option.market, held.point),
        }
    }
}

impl Position {
    /// One of which nothing is known but its name.
    pub(crate) fn new(place: Place, symbol: String) -> Self {
        let risk = PositionRisk {
            symbol,
            root: None,
            quantity: None,
            multiplier: None,
            mark: None,
            status: PositionStatus::Ok,
            volatility: None,
            price: None,
            amounts: None,
            error_estimates: None,
            exercise: None,
            decision: None,
            warnings: Vec::new(),
            error: None,
        };
        Self { place, risk, holding: None, mark_fault: None }
    }

    /// The first cause that is found stands.
    pub(crate) fn leave_out(&mut self, status: PositionStatus, cause: impl std::fmt::Display) {
        if self.risk.status == PositionStatus::Ok {
            (self.risk.status, self.risk.error) =
                (status, Some(format!("{}: {cause}", self.place)));
        }
        self.holding = None;
    }

    /// The shares that it is, or is written on. They are negative if it is short.
    pub(super) fn units(&self) -> f64 {
        self.risk.quantity.unwrap_or(0.0) * self.risk.multiplier.unwrap_or(1.0)
    }
}
