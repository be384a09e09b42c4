//! The answer about one contract of a chain.

use std::fmt;

use jiff::civil::Date;

use super::listing::Listing;
use super::mark::Mark;
use crate::choice::{Choice, choice};
use crate::engine::{Warning, WarningCode};
use crate::error::Error;
use crate::market::Decision;
use crate::model::{Contract, OptionType};
use crate::pricing::{ListedGreeks, ListedValuation, MarketPrices, RateGreeks, VolatilityStatus};

choice! {
    /// What became of one contract of a chain.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum ChainStatus {
        /// Its price has a volatility.
        Ok = "ok",
        /// Every volatility gives a higher price.
        BelowMinimum = "below_minimum",
        /// Every volatility gives a lower price.
        AboveMaximum = "above_maximum",
        /// Too many volatilities give its price.
        Undetermined = "undetermined",
        /// It has no price: a bid of 0, a crossed quote, or nothing at all.
        NoQuote = "no_quote",
        /// No time is left.
        Expired = "expired",
        /// A corporate action has changed what it delivers.
        Adjusted = "adjusted",
        /// Its row cannot be read, or its terms cannot be priced.
        Invalid = "invalid",
    }
}

impl fmt::Display for ChainStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl From<VolatilityStatus> for ChainStatus {
    fn from(status: VolatilityStatus) -> Self {
        match status {
            VolatilityStatus::Ok => Self::Ok,
            VolatilityStatus::BelowMinimum => Self::BelowMinimum,
            VolatilityStatus::AboveMaximum => Self::AboveMaximum,
            VolatilityStatus::Undetermined => Self::Undetermined,
            VolatilityStatus::NoQuote => Self::NoQuote,
        }
    }
}

/// One listing of a chain, with what the request gave in its blanks, and its result.
#[derive(Debug)]
pub(crate) struct ChainEntry {
    pub(crate) listing: Listing,
    /// The index of its expiry among the chain's, unless it could not be read.
    pub(super) expiry: Option<usize>,
    pub(super) result: ContractResult,
}

#[derive(Debug)]
pub(super) enum ContractResult {
    /// The contract has been checked, and waits to be valued.
    Pending(Contract),
    Valued(Contract, Box<Findings>),
    Expired,
    Adjusted,
    /// The cause, with the listing's place.
    Invalid(String),
}

/// All that has been found of one contract.
#[derive(Debug, Clone)]
pub(crate) struct Findings {
    pub(super) valuation: ListedValuation,
    pub(super) dividend_yield: f64,
    pub(super) decision: Option<Box<Decision>>,
    pub(super) mark: Option<Mark>,
}

impl ContractResult {
    /// Its terms, if it is live.
    pub(super) fn contract(&self) -> Option<&Contract> {
        if let Self::Pending(contract) | Self::Valued(contract, _) = self {
            Some(contract)
        } else {
            None
        }
    }

    pub(super) fn findings(&self) -> Option<&Findings> {
        if let Self::Valued(_, findings) = self { Some(findings) } else { None }
    }

    pub(super) fn invalid(listing: &Listing, error: &Error) -> Self {
        Self::Invalid(format!("{}: {error}", listing.place))
    }
}

impl ChainEntry {
    pub(crate) fn row(&self) -> ChainRow<'_> {
        ChainRow { listing: &self.listing, result: &self.result }
    }

    pub(crate) fn greeks(&self) -> Option<&ListedGreeks> {
        self.row().valuation()?.greeks.as_ref()
    }

    pub(crate) fn rate_greeks(&self) -> Option<&RateGreeks> {
        self.row().valuation()?.rate_greeks.as_ref()
    }
}

/// One contract of a valued chain. An invalid row may lack any of its terms.
#[derive(Debug, Clone, Copy)]
pub struct ChainRow<'a> {
    pub(crate) listing: &'a Listing,
    result: &'a ContractResult,
}

impl<'a> ChainRow<'a> {
    /// Its symbol, as it was given.
    pub fn symbol(self) -> Option<&'a str> {
        self.listing.symbol.as_deref()
    }

    /// The root of its symbol or the ticker of its stock, if the file gives either.
    pub fn root(self) -> Option<&'a str> {
        self.listing.root.as_deref()
    }

    /// The day on which it was valued, unless it needed none.
    pub fn valuation_date(self) -> Option<Date> {
        self.listing.valuation.map(|moment| moment.date)
    }

    /// The stock's price that was taken for it.
    pub fn spot(self) -> Option<f64> {
        self.listing.spot
    }

    /// Its last day, unless it was given a maturity in years.
    pub fn expiry(self) -> Option<Date> {
        self.listing.expiry().map(|expiry| expiry.date)
    }

    /// Whether it is a put or a call.
    pub fn option_type(self) -> Option<OptionType> {
        self.listing.option_type
    }

    /// Its strike, in the currency of its prices.
    pub fn strike(self) -> Option<f64> {
        self.listing.strike
    }

    /// The bid and the ask as they were given, and the price that stands for the contract: the mid,
    /// as a rule.
    pub fn prices(self) -> MarketPrices {
        let quotes = self.listing.quotes;
        let price = quotes.to_invert().price.filter(|_| self.error().is_none());
        MarketPrices { bid: quotes.bid, ask: quotes.ask, price }
    }

    /// Whether it has a volatility, and if not, why.
    pub fn status(self) -> ChainStatus {
        match self.result {
            ContractResult::Valued(_, findings) => findings.valuation.status.into(),
            ContractResult::Pending(_) => unreachable!("a chain is valued before it is read"),
            ContractResult::Expired => ChainStatus::Expired,
            ContractResult::Adjusted => ChainStatus::Adjusted,
            ContractResult::Invalid(_) => ChainStatus::Invalid,
        }
    }

    /// Its volatilities, Greeks and warnings, unless it is expired, adjusted or invalid.
    pub fn valuation(self) -> Option<&'a ListedValuation> {
        Some(&self.result.findings()?.valuation)
    }

    /// The yield that it was valued with, whether given or implied.
    pub fn dividend_yield(self) -> Option<f64> {
        Some(self.result.findings()?.dividend_yield)
    }

    /// When to exercise it, if the request has `decisions`, and its price or a smile gives it a volatility.
    pub fn decision(self) -> Option<&'a Decision> {
        self.result.findings()?.decision.as_deref()
    }

    /// Its value by the smile, if the request has one.
    pub fn mark(self) -> Option<Mark> {
        self.result.findings()?.mark
    }

    /// Its cells in the columns that `keep` names, in that order.
    pub fn kept(self) -> impl Iterator<Item = &'a str> {
        self.listing.kept.iter().map(String::as_str)
    }

    pub(crate) fn has_warning(self, code: WarningCode) -> bool {
        self.warnings().iter().any(|warning| warning.code == code)
    }

    pub(crate) fn warnings(self) -> &'a [Warning] {
        self.valuation().map_or(&[], |valuation| &valuation.warnings)
    }

    /// Why it is invalid, with its place in the input.
    pub fn error(self) -> Option<&'a str> {
        if let ContractResult::Invalid(cause) = self.result { Some(cause) } else { None }
    }
}
