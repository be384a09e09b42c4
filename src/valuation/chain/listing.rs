//! One contract of a chain, as its file lists it.

use std::fmt;

use jiff::civil::Date;

use crate::engine::{Warning, WarningCode};
use crate::market::{ListedQuote, Moment, root};
use crate::model::{ExerciseStyle, OptionType, limits};
use crate::pricing::MarketPrices;

/// Where a contract stands in its input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// A line of a file, counted from 1.
    Line(usize),
    /// An element of JSON's `rows`, counted from 0.
    Row(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(index) => write!(f, "rows[{index}]"),
        }
    }
}

/// When an option ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Term {
    Expiry(Moment),
    /// The years from the valuation date.
    Maturity(f64),
}

impl Term {
    pub(super) fn expiry(self) -> Option<Moment> {
        if let Self::Expiry(expiry) = self { Some(expiry) } else { None }
    }
}

/// What the market says of one contract. Each price is 0 or more.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Quotes {
    pub(crate) bid: Option<f64>,
    pub(crate) ask: Option<f64>,
    /// A price that is to be inverted in place of the mid.
    pub(crate) price: Option<f64>,
    /// The last trade, which may be days old.
    pub(crate) last: Option<f64>,
}

impl Quotes {
    /// Whether there is neither a bid nor an ask. Vendors write 0 for a side that is not quoted.
    pub(crate) fn is_unquoted(self) -> bool {
        positive(self.bid).or(positive(self.ask)).is_none()
    }

    pub(super) fn is_crossed(self) -> bool {
        positive(self.ask).is_some_and(|ask| self.bid > Some(ask))
    }

    /// The mid, unless a side is missing or the quote is crossed.
    pub(super) fn mid(self) -> Option<f64> {
        let (bid, ask) = (positive(self.bid)?, positive(self.ask)?);
        // Quotes are decimals, so the mid of 0.85 and 0.95 is shown as 0.9, not 0.8999999999999999.
        let mid = 0.5 * (bid + ask);
        let tidy = (mid * 1e8).round() / 1e8;
        (bid <= ask).then_some(if (tidy - mid).abs() <= 2.0 * f64::EPSILON * mid {
            tidy
        } else {
            mid
        })
    }

    pub(super) fn uses_last_trade(self) -> bool {
        self.is_unquoted() && positive(self.price).is_none() && positive(self.last).is_some()
    }

    /// What a reader should know of the price that stands for a contract whose exercise pays `payoff`.
    pub(super) fn warning(self, payoff: f64) -> Option<Warning> {
        // `450.81 − 444` is not the double nearest to 6.81.
        let rounding = 1e-12 * payoff;
        let spread = self.bid.zip(self.ask).map(|(bid, ask)| bid - rounding..=ask + rounding);
        let (code, message) = if self.uses_last_trade() {
            (
                WarningCode::LastTradeUsed,
                "there is no bid or ask, so the price is the last trade, which may be stale",
            )
        } else if payoff > 0.0 && self.mid().is_some() && spread?.contains(&payoff) {
            (
                WarningCode::ExerciseValueWithinSpread,
                "the payoff lies between the bid and the ask, so the mid says little of the volatility",
            )
        } else {
            return None;
        };
        Some(Warning::new(code, message).about(["price"]))
    }

    /// The prices whose volatilities are wanted.
    pub(crate) fn to_invert(self) -> MarketPrices {
        let last = self.last.filter(|_| self.uses_last_trade());
        let price = self.price.or(self.mid());
        MarketPrices {
            bid: positive(self.bid),
            ask: positive(self.ask),
            price: positive(price).or(last),
        }
    }
}

fn positive(price: Option<f64>) -> Option<f64> {
    price.filter(|&price| price > 0.0)
}

/// One contract. The [`super::ChainMarket`] may give what its own row leaves out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Listing {
    pub(crate) place: Place,
    pub(crate) symbol: Option<String>,
    /// The root of its symbol, or the stock's ticker.
    pub(crate) root: Option<String>,
    pub(crate) option_type: Option<OptionType>,
    pub(crate) style: ExerciseStyle,
    pub(crate) term: Option<Term>,
    pub(crate) strike: Option<f64>,
    pub(crate) quotes: Quotes,
    pub(crate) spot: Option<f64>,
    pub(crate) valuation: Option<Moment>,
    /// Whether a corporate action has changed what it delivers.
    pub(crate) is_adjusted: bool,
    /// Why it cannot be read, with its place.
    pub(crate) fault: Option<String>,
    /// The cells of the user's own that go into the result.
    pub(crate) kept: Box<[String]>,
}

impl Listing {
    pub(crate) fn at(place: Place) -> Self {
        Self {
            place,
            symbol: None,
            root: None,
            option_type: None,
            style: ExerciseStyle::American,
            term: None,
            strike: None,
            quotes: Quotes::default(),
            spot: None,
            valuation: None,
            is_adjusted: false,
            fault: None,
            kept: Box::default(),
        }
    }

    /// A contract that comes as numbers, at `index` among others.
    pub(crate) fn from_quote(index: usize, expiry: Date, quote: ListedQuote) -> Self {
        let ListedQuote { option_type, strike, prices } = quote;
        let (place, mut fault) = (Place::Row(index), None);
        let mut checked = |name, amount: Option<f64>| {
            let amount = limits::SPOT.check(name, amount?);
            amount.inspect_err(|error| fault = Some(format!("{place}: {error}"))).ok()
        };
        let quotes = Quotes {
            bid: checked("bid", prices.bid),
            ask: checked("ask", prices.ask),
            price: checked("price", prices.price),
            last: None,
        };
        let strike = checked("strike", Some(strike));
        let (option_type, term) = (Some(option_type), Some(Term::Expiry(expiry.into())));
        Self { option_type, term, strike, quotes, fault, ..Self::at(place) }
    }

    /// The kept cell of this `index`. A row that could not be read has blanks.
    pub(crate) fn kept_cell(&self, index: usize) -> &str {
        self.kept.get(index).map_or("", String::as_str)
    }

    /// The name of its stock, which is empty if the file gives none.
    pub(crate) fn stock(&self) -> String {
        self.root.as_deref().map(root::stock_of).unwrap_or_default()
    }

    pub(crate) fn expiry(&self) -> Option<Moment> {
        self.term?.expiry()
    }
}
