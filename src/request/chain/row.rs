//! The answer about one contract of a chain.

use std::fmt;

use jiff::civil::Date;

use super::listing::Listing;
use crate::engine::Warning;
use crate::model::{Choice, OptionType};
use crate::pricing::{ListedValuation, MarketPrices, VolatilityStatus};

/// What became of one contract of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChainStatus {
    /// Its price has a volatility.
    Ok,
    /// Every volatility gives a higher price.
    BelowMinimum,
    /// Every volatility gives a lower price.
    AboveMaximum,
    /// Too many volatilities give its price.
    Undetermined,
    /// It has no price: a bid of 0, a crossed quote, or nothing at all.
    NoQuote,
    /// No time is left.
    Expired,
    /// A corporate action has changed what it delivers.
    Adjusted,
    /// Its row cannot be read, or its terms cannot be priced.
    Invalid,
}

impl Choice for ChainStatus {
    const ALL: &[Self] = &[
        Self::Ok,
        Self::BelowMinimum,
        Self::AboveMaximum,
        Self::Undetermined,
        Self::NoQuote,
        Self::Expired,
        Self::Adjusted,
        Self::Invalid,
    ];
    fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::BelowMinimum => "below_minimum",
            Self::AboveMaximum => "above_maximum",
            Self::Undetermined => "undetermined",
            Self::NoQuote => "no_quote",
            Self::Expired => "expired",
            Self::Adjusted => "adjusted",
            Self::Invalid => "invalid",
        }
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

#[derive(Debug)]
pub(super) enum Appraisal {
    Valued {
        valuation: ListedValuation,
        dividend_yield: f64,
    },
    Expired,
    Adjusted,
    /// With the cause, and its place.
    Invalid(String),
}

/// One contract of a valued chain. An invalid row may lack any of its terms.
#[derive(Debug, Clone, Copy)]
pub struct ChainRow<'a> {
    /// With what the request gave in its blanks.
    pub(crate) listing: &'a Listing,
    pub(super) appraisal: &'a Appraisal,
}

impl<'a> ChainRow<'a> {
    /// As it was given.
    pub fn symbol(self) -> Option<&'a str> {
        self.listing.symbol.as_deref()
    }

    /// Its last day, unless it was given a maturity in years.
    pub fn expiry(self) -> Option<Date> {
        self.listing.expiry().map(|expiry| expiry.date)
    }

    /// Put or call.
    pub fn option_type(self) -> Option<OptionType> {
        self.listing.option_type
    }

    /// In the currency of its prices.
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
        match self.appraisal {
            Appraisal::Valued { valuation, .. } => valuation.status.into(),
            Appraisal::Expired => ChainStatus::Expired,
            Appraisal::Adjusted => ChainStatus::Adjusted,
            Appraisal::Invalid(_) => ChainStatus::Invalid,
        }
    }

    /// Its volatilities, Greeks and warnings, unless it is expired, adjusted or invalid.
    pub fn valuation(self) -> Option<&'a ListedValuation> {
        if let Appraisal::Valued { valuation, .. } = self.appraisal {
            Some(valuation)
        } else {
            None
        }
    }

    /// The yield that it was valued with, whether given or implied.
    pub fn dividend_yield(self) -> Option<f64> {
        if let &Appraisal::Valued { dividend_yield, .. } = self.appraisal {
            Some(dividend_yield)
        } else {
            None
        }
    }

    pub(crate) fn warnings(self) -> &'a [Warning] {
        self.valuation().map_or(&[], |valuation| &valuation.warnings)
    }

    /// Why it is invalid, with its place in the input.
    pub fn error(self) -> Option<&'a str> {
        if let Appraisal::Invalid(cause) = self.appraisal { Some(cause) } else { None }
    }
}
