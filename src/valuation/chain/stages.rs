//! A chain, and the stages in which it is valued.

use std::collections::HashMap;
use std::sync::Arc;

use super::listing::{Listing, Term};
use super::market::{Borrow, ChainMarket, check_spot};
use super::row::{ChainEntry, ChainRow, ChainStatus, ContractResult};
use super::work::{ChainWork, Fitted, PricesToFit};
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::Error;
use crate::market::{ImpliedBorrow, ListedQuote, Moment};
use crate::model::{Contract, Market, OptionInMarket, Point};
use crate::valuation::Plan;

/// Contracts in their market.
///
/// To value it, run each plan that [`Chain::next_plan`] gives, and hand every answer to
/// [`Chain::receive`] before asking for the next.
#[derive(Debug)]
pub(crate) struct Chain {
    market: ChainMarket,
    entries: Vec<ChainEntry>,
    expiries: Vec<ChainExpiry>,
    stage: ChainStage,
}

/// The market of the contracts that end together, and were quoted at one spot and time.
#[derive(Debug)]
struct ChainExpiry {
    market: Arc<Market>,
    maturity: f64,
    spot: f64,
    /// Why its borrow could not be implied, if it could not.
    warning: Option<Warning>,
}

/// The work of the latest plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ChainStage {
    Unplanned,
    Borrows,
    Contracts,
}

/// The expiry or the bits of the maturity, the valuation date, and the bits of the spot.
type ExpiryKey = (Option<Moment>, u64, Option<Moment>, u64);

impl Chain {
    /// The most memory that one contract takes, with its symbol and its error or its warnings.
    pub(crate) const CONTRACT_BYTES: usize =
        size_of::<Listing>() + size_of::<ChainEntry>() + size_of::<ChainExpiry>() + 768;

    /// Checks every listing, and settles those that need no solve.
    pub(crate) fn new(market: ChainMarket, listings: Vec<Listing>) -> Self {
        let entries = Vec::with_capacity(listings.len());
        let mut chain =
            Self { market, entries, expiries: Vec::new(), stage: ChainStage::Unplanned };
        let mut known = HashMap::new();
        for mut listing in listings {
            chain.market.complete(&mut listing);
            let result = match listing.fault.take() {
                Some(cause) => ContractResult::Invalid(cause),
                None => (chain.check(&listing, &mut known))
                    .unwrap_or_else(|error| ContractResult::invalid(&listing, &error)),
            };
            chain.entries.push(ChainEntry { listing, result });
        }
        chain
    }

    /// Checks a completed `listing`. `known` has the index of each expiry that has been met so far.
    fn check(
        &mut self,
        listing: &Listing,
        known: &mut HashMap<ExpiryKey, usize>,
    ) -> Result<ContractResult, Error> {
        let (option_type, term, strike, spot) = self.market.terms(listing)?;
        let years = if let Term::Maturity(years) = term { years.to_bits() } else { 0 };
        let key = (listing.expiry(), years, listing.valuation, spot.to_bits());
        if !known.contains_key(&key) {
            let (maturity, market) = self.market.until(term, listing.valuation)?;
            known.extend([(key, self.expiries.len())]);
            self.expiries.push(ChainExpiry { market, maturity, spot, warning: None });
        }
        let expiry = known[&key];
        let contract = Contract::checked(option_type, strike, self.expiries[expiry].maturity)?;
        check_spot(spot)?;
        Ok(match contract.maturity {
            _ if listing.is_adjusted => ContractResult::Adjusted,
            0.0 => ContractResult::Expired,
            _ => ContractResult::Pending { contract, expiry },
        })
    }

    /// The work of the next stage, until there is none.
    pub(crate) fn next_plan(&mut self) -> Option<Plan<ChainWork>> {
        let (stage, plan) = match (self.stage, self.market.borrow) {
            (ChainStage::Contracts, _) => return None,
            (ChainStage::Unplanned, Borrow::Implied) => (ChainStage::Borrows, self.borrow_plan()),
            _ => (ChainStage::Contracts, self.contract_plan()),
        };
        self.stage = stage;
        Some(plan)
    }

    /// A row for each expiry that has a contract to value, under the expiry's index.
    fn borrow_plan(&self) -> Plan<ChainWork> {
        let mut members = vec![None; self.expiries.len()];
        for (_, listing, contract, expiry) in self.pending() {
            let (_, quotes) = members[expiry].get_or_insert((contract, Vec::new()));
            let (Contract { option_type, strike, .. }, prices) =
                (contract, listing.quotes.to_invert());
            // A last trade is too stale to be set against another option's price.
            if prices.price.is_some() && !listing.quotes.uses_last_trade() {
                quotes.push(ListedQuote { option_type, strike, prices });
            }
        }
        let rows = members.into_iter().enumerate().filter_map(|(expiry, members)| {
            let (contract, quotes) = members?;
            Some((expiry, self.work(contract, expiry, PricesToFit::Expiry(quotes))))
        });
        rows.collect()
    }

    /// A row for each contract to value, under the index of its entry.
    fn contract_plan(&self) -> Plan<ChainWork> {
        let rows = self.pending().map(|(place, listing, contract, expiry)| {
            (place, self.work(contract, expiry, PricesToFit::Contract(listing.quotes.to_invert())))
        });
        rows.collect()
    }

    /// Each entry that is still to be valued: its index, its listing, its contract and its expiry.
    fn pending(&self) -> impl Iterator<Item = (usize, &Listing, Contract, usize)> {
        self.entries.iter().enumerate().filter_map(|(place, entry)| match entry.result {
            ContractResult::Pending { contract, expiry } => {
                Some((place, &entry.listing, contract, expiry))
            }
            _ => None,
        })
    }

    fn work(&self, contract: Contract, expiry: usize, prices: PricesToFit) -> ChainWork {
        let ChainExpiry { ref market, spot, .. } = self.expiries[expiry];
        let option =
            OptionInMarket { contract, market: market.clone(), method: self.market.method };
        ChainWork { option, point: Point { time: 0.0, rate: self.market.rate, spot }, prices }
    }

    /// Takes the answer to one row of the latest plan, and gives how many contracts that has valued.
    pub(crate) fn receive(&mut self, place: usize, answer: Result<Fitted, Error>) -> usize {
        match answer {
            Ok(Fitted::Expiry(ImpliedBorrow { dividend_yield, warning })) => {
                let expiry = &mut self.expiries[place];
                Arc::make_mut(&mut expiry.market).dividend_yield = dividend_yield;
                expiry.warning = warning;
            }
            Err(error) if self.stage == ChainStage::Borrows => {
                let cause = format!("the given yield stands, since none could be implied: {error}");
                let warning = Warning::new(WarningCode::BorrowNotImplied, cause);
                self.expiries[place].warning = Some(warning.about(["dividend_yield"]));
            }
            Ok(Fitted::Contract(mut valuation)) => {
                let ChainEntry { listing, result } = &mut self.entries[place];
                if let ContractResult::Pending { expiry, .. } = *result {
                    let ChainExpiry { market, warning, .. } = &self.expiries[expiry];
                    valuation.warnings.extend(warning.clone());
                    valuation.warnings.extend(listing.quotes.warning());
                    let dividend_yield = market.dividend_yield;
                    *result = ContractResult::Valued { valuation, dividend_yield };
                }
            }
            Err(error) => {
                let ChainEntry { listing, result } = &mut self.entries[place];
                *result = ContractResult::invalid(listing, &error);
            }
        }
        usize::from(self.stage == ChainStage::Contracts)
    }

    /// The number of contracts.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The number of contracts that have their result.
    pub(crate) fn settled(&self) -> usize {
        self.len() - self.pending().count()
    }

    /// The listings, with what the request gave in their blanks.
    pub(crate) fn listings(&self) -> impl Iterator<Item = &Listing> + Clone {
        self.entries.iter().map(|entry| &entry.listing)
    }

    /// Each listing with its result, in the order given. The chain must have been valued.
    pub(crate) fn entries(&self) -> &[ChainEntry] {
        &self.entries
    }

    /// The entries, as the library shows them.
    pub(crate) fn rows(&self) -> impl Iterator<Item = ChainRow<'_>> + Clone {
        self.entries.iter().map(ChainEntry::row)
    }

    pub(crate) fn count(&self, status: ChainStatus) -> usize {
        self.rows().filter(|row| row.status() == status).count()
    }

    /// Each status that some row has, with how many have it.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (ChainStatus, usize)> {
        let counts = ChainStatus::ALL.iter().map(|&status| (status, self.count(status)));
        counts.filter(|&(_, count)| count > 0)
    }

    /// Each warning that some row has, with how many have it.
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
}
