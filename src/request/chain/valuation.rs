//! Values a chain in small steps, which any number of threads may share.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::listing::{Listing, Term};
use super::market::ChainMarket;
use super::row::{Appraisal, ChainRow, ChainStatus};
use crate::engine::{Context, Warning, WarningCode};
use crate::error::Error;
use crate::market::{ImpliedBorrow, ListedQuote};
use crate::model::Choice;
use crate::pricing::ListedValuation;
use crate::request::Borrow;
use crate::request::date::Moment;

/// Contracts in their market, on their way to being valued.
///
/// A step is one expiry's borrow or one contract. Threads take the next step as they come free, so
/// all finish together, and no result depends on which thread found it, or when.
#[derive(Debug)]
pub(crate) struct Chain {
    market: ChainMarket,
    entries: Vec<Entry>,
    /// Those whose borrow is to be implied, in the order of the file.
    expiries: Vec<ExpiryGroup>,
    /// The steps that have been taken up.
    steps: AtomicUsize,
}

#[derive(Debug)]
struct Entry {
    listing: Listing,
    /// Its index among the chain's expiries.
    expiry: Option<usize>,
    appraisal: OnceLock<Appraisal>,
}

/// The contracts that end together, and were quoted at one spot and time.
#[derive(Debug, Default)]
struct ExpiryGroup {
    members: Vec<usize>,
    /// `None` if no member can be valued.
    borrow: OnceLock<Result<Option<ImpliedBorrow>, Error>>,
}

impl Chain {
    /// The most memory that one contract takes, with its symbol and its error or its warnings.
    pub(crate) const CONTRACT_BYTES: usize =
        size_of::<Listing>() + size_of::<Entry>() + size_of::<ExpiryGroup>() + 768;

    pub(crate) fn new(market: ChainMarket, listings: Vec<Listing>) -> Self {
        let (mut expiries, mut known) = (Vec::<ExpiryGroup>::new(), HashMap::new());
        let entry = |(index, mut listing): (usize, Listing)| {
            market.complete(&mut listing);
            let appraisal = match listing.fault.take() {
                Some(cause) => OnceLock::from(Appraisal::Invalid(cause)),
                None => OnceLock::new(),
            };
            let is_ordinary = appraisal.get().is_none() && !listing.is_adjusted;
            let expiry = (market.borrow == Borrow::Implied && is_ordinary).then(|| {
                let group = *known.entry(group_key(&listing)).or_insert(expiries.len());
                expiries.resize_with(expiries.len().max(group + 1), ExpiryGroup::default);
                expiries[group].members.push(index);
                group
            });
            Entry { listing, expiry, appraisal }
        };
        let entries = listings.into_iter().enumerate().map(entry).collect();
        Self { market, entries, expiries, steps: AtomicUsize::new(0) }
    }

    /// The number of contracts.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// With what the request gave in their blanks.
    pub(crate) fn listings(&self) -> impl Iterator<Item = &Listing> + Clone {
        self.entries.iter().map(|entry| &entry.listing)
    }

    /// Takes the next step, and gives the number of contracts that it valued: 0 or 1. `None` once
    /// every step has been taken up. The only error is [`Error::Cancelled`].
    pub(crate) fn step(&self, context: &Context) -> Result<Option<usize>, Error> {
        context.cancel.check()?;
        let step = self.steps.fetch_add(1, Ordering::Relaxed);
        // Borrows come first, so that a contract seldom waits for another thread to find its own.
        if let Some(expiry) = self.expiries.get(step) {
            return self.borrow(expiry, context).map(|_| Some(0));
        }
        let Some(entry) = self.entries.get(step - self.expiries.len()) else { return Ok(None) };
        if entry.appraisal.get().is_none() {
            let appraisal = match self.appraise(entry, context) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => Appraisal::Invalid(format!("{}: {error}", entry.listing.place)),
                Ok(appraisal) => appraisal,
            };
            entry.appraisal.get_or_init(|| appraisal);
        }
        Ok(Some(1))
    }

    /// The result, in the order of the listings. It is whole once every step has ended.
    pub(crate) fn rows(&self) -> impl Iterator<Item = ChainRow<'_>> + Clone {
        self.entries.iter().map_while(|Entry { listing, appraisal, .. }| {
            Some(ChainRow { listing, appraisal: appraisal.get()? })
        })
    }

    pub(crate) fn count(&self, status: ChainStatus) -> usize {
        self.rows().filter(|row| row.status() == status).count()
    }

    /// Each status that some row has, with how many have it.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (ChainStatus, usize)> {
        let counts = ChainStatus::ALL.iter().map(|&status| (status, self.count(status)));
        counts.filter(|&(_, count)| count > 0)
    }

    /// Each warning that some row has, likewise.
    pub(crate) fn warning_counts(&self) -> impl Iterator<Item = (WarningCode, usize)> {
        let has = |row: &ChainRow<'_>, code| row.warnings().iter().any(|it| it.code == code);
        let count = move |&code| (code, self.rows().filter(|row| has(row, code)).count());
        WarningCode::ALL.iter().map(count).filter(|&(_, count)| count > 0)
    }

    /// The spot that was taken, if it is the same for every contract.
    pub(crate) fn spot(&self) -> Option<f64> {
        self.shared(|listing| listing.spot).or(self.market.spot)
    }

    /// The valuation date that was taken, if it is the same for every contract.
    pub(crate) fn valuation(&self) -> Option<Moment> {
        self.shared(|listing| listing.valuation).or(self.market.valuation)
    }

    fn shared<T: PartialEq>(&self, of: impl Fn(&Listing) -> Option<T>) -> Option<T> {
        let mut values = self.listings().filter_map(of);
        values.next().filter(|first| values.all(|value| value == *first))
    }

    fn appraise(&self, entry: &Entry, context: &Context) -> Result<Appraisal, Error> {
        let (mut parameters, point) = match self.market.contract(&entry.listing)? {
            _ if entry.listing.is_adjusted => return Ok(Appraisal::Adjusted),
            None => return Ok(Appraisal::Expired),
            Some(contract) => contract,
        };
        let expiry = entry.expiry.map(|index| self.borrow(&self.expiries[index], context));
        let borrow = expiry.transpose()?.flatten();
        let given = &mut parameters.market_mut().dividend_yield;
        let dividend_yield = borrow.map_or(*given, |borrow| borrow.dividend_yield);
        *given = dividend_yield;

        let quotes = entry.listing.quotes;
        let mut valuation =
            ListedValuation::find(&parameters.option(), point, quotes.to_invert(), context)?;
        valuation.warnings.extend(borrow.and_then(|borrow| borrow.warning.clone()));
        if quotes.uses_last_trade() {
            let message =
                "there is no bid or ask, so the price is the last trade, which may be stale";
            valuation.warnings.push(Warning::new(WarningCode::LastTradeUsed, message));
        }
        Ok(Appraisal::Valued { valuation, dividend_yield })
    }

    fn borrow<'a>(
        &self,
        expiry: &'a ExpiryGroup,
        context: &Context,
    ) -> Result<Option<&'a ImpliedBorrow>, Error> {
        let borrow = expiry.borrow.get_or_init(|| self.imply_borrow(&expiry.members, context));
        borrow.as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    fn imply_borrow(
        &self,
        members: &[usize],
        context: &Context,
    ) -> Result<Option<ImpliedBorrow>, Error> {
        let listings = members.iter().map(|&index| &self.entries[index].listing);
        let contract = listings.clone().find_map(|listing| self.market.contract(listing).ok());
        let Some((parameters, point)) = contract.flatten() else { return Ok(None) };
        // A last trade is too stale to be set against another option's price.
        let quote =
            |listing: &Listing| {
                let prices = listing.quotes.to_invert();
                let strike = listing.strike.filter(|&strike| strike > 0.0)?;
                (prices.price.is_some() && !listing.quotes.uses_last_trade())
                    .then_some(ListedQuote { option_type: listing.option_type?, strike, prices })
            };
        let quotes: Vec<_> = listings.filter_map(quote).collect();
        match ImpliedBorrow::find(&parameters.option(), point, &quotes, context) {
            Ok(borrow) => Ok(Some(borrow)),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(error) => Ok(Some(ImpliedBorrow {
                dividend_yield: parameters.market.dividend_yield,
                warning: Some(Warning::new(
                    WarningCode::BorrowNotImplied,
                    format!("the given yield stands, since none could be implied: {error}"),
                )),
            })),
        }
    }
}

fn group_key(listing: &Listing) -> impl std::hash::Hash + Eq + use<> {
    let years = if let Some(Term::Maturity(years)) = listing.term { years.to_bits() } else { 0 };
    (listing.expiry(), years, listing.valuation, listing.spot.map(f64::to_bits))
}
