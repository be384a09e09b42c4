//! A chain, and the stages in which it is valued.

use std::sync::Arc;

use super::census::Census;
use super::groups::{ChainExpiry, Grouper, Groups, Snapshot, StockDay};
use super::listing::{Listing, Term};
use super::market::{Borrow, ChainMarket, SmileRule, SpotRule, check_spot};
use super::row::{ChainEntry, ChainRow, ContractResult, Findings};
use super::smile_quotes;
use super::work::{ChainWork, Fitted, Further};
use crate::engine::{Warning, WarningCode};
use crate::error::Error;
use crate::market::{
    ExpiryPairs, ImpliedBorrow, ImpliedSpot, ListedQuote, Moment, NearestExpiries, Smile, other_day,
};
use crate::model::{Contract, OptionInMarket, OptionType, Point};
use crate::pricing::MarketPrices;
use crate::valuation::columns::Extras;
use crate::valuation::{Plan, Staged};

/// Contracts in their market, which are valued as [`Staged`] work.
#[derive(Debug)]
pub(crate) struct Chain {
    market: Arc<ChainMarket>,
    entries: Vec<ChainEntry>,
    groups: Groups,
    stage: ChainStage,
}

/// The work of the latest plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ChainStage {
    Unplanned,
    Spots,
    Borrows,
    Contracts,
    Smiles,
    Marks,
}

impl Chain {
    /// The most memory that one contract takes, with its symbol and its error or its warnings.
    pub(crate) const CONTRACT_BYTES: usize = size_of::<Listing>()
        + size_of::<ChainEntry>()
        + size_of::<ChainExpiry>()
        + size_of::<Findings>()
        + 768;

    /// Checks every listing, and settles those that need no solve.
    pub(crate) fn new(market: Arc<ChainMarket>, listings: Vec<Listing>) -> Self {
        let mut grouper = Grouper::default();
        let entry = |mut listing: Listing| {
            market.complete(&mut listing);
            let checked = match listing.fault.take() {
                Some(cause) => Err(ContractResult::Invalid(cause)),
                None => check(&listing, &market, &mut grouper)
                    .map_err(|error| ContractResult::invalid(&listing, &error)),
            };
            let (expiry, result) =
                checked.map_or_else(|result| (None, result), |it| (Some(it.0), it.1));
            ChainEntry { listing, expiry, result }
        };
        let entries = listings.into_iter().map(entry).collect();
        Self { market, entries, groups: grouper.groups, stage: ChainStage::Unplanned }
    }

    /// A row for each snapshot whose spot is wanted or in doubt, under its index. It checks their days too.
    fn spot_plan(&mut self) -> Plan<ChainWork> {
        let mut of_snapshots = vec![Vec::<(Term, ExpiryPairs)>::new(); self.groups.snapshots.len()];
        for (index, quotes) in
            self.quotes(self.market.spot_rule == SpotRule::Implied).iter().enumerate()
        {
            let (ChainExpiry { snapshot, term, .. }, option) =
                (&self.groups.expiries[index], self.any_option(index));
            let pairs = ExpiryPairs::new(
                &option,
                (0.0, self.groups.snapshots[*snapshot].rate, None),
                quotes,
            );
            of_snapshots[*snapshot].extend(pairs.map(|pairs| (*term, pairs)));
        }
        let row = |(index, (snapshot, expiries)): (usize, (&mut Snapshot, Vec<_>))| {
            let dated = expiries.iter().filter_map(|(term, pairs): &(Term, ExpiryPairs)| {
                Some((term.expiry()?.date, pairs.clone()))
            });
            snapshot.other_day =
                snapshot.valuation.and_then(|it| other_day(it.date, &Vec::from_iter(dated)));
            let alive = expiries.into_iter().map(|(_, pairs)| pairs).filter(|pairs| {
                pairs.life() > 0.0 && (pairs.are_firm() || snapshot.given_spot.is_none())
            });
            let nearest = NearestExpiries::new(alive.collect())?;
            let is_wanted = snapshot.given_spot.is_none_or(|spot| nearest.cast_doubt_on(spot));
            is_wanted.then_some((index, ChainWork::Spot(nearest)))
        };
        self.groups.snapshots.iter_mut().zip(of_snapshots).enumerate().filter_map(row).collect()
    }

    /// Gives each contract the spot of its snapshot. One that is left with none cannot be valued.
    fn hand_out_spots(&mut self) {
        let Groups { snapshots, expiries, .. } = &self.groups;
        for ChainEntry { listing, expiry, result } in &mut self.entries {
            listing.spot =
                expiry.map_or(listing.spot, |expiry| snapshots[expiries[expiry].snapshot].spot);
            if listing.spot.is_none() && matches!(result, ContractResult::Pending(_)) {
                let cause = "cannot be implied, since no call and put of one strike give volatilities at this time";
                *result = ContractResult::invalid(listing, &Error::invalid("x", cause));
            }
        }
    }

    /// A row for each expiry that has time left, under its index.
    fn borrow_plan(&self) -> Plan<ChainWork> {
        let row = |(expiry, quotes)| {
            let option = Some(self.any_option(expiry)).filter(|it| it.contract.maturity > 0.0)?;
            Some((expiry, ChainWork::Borrow(option, self.point(expiry)?, quotes)))
        };
        self.quotes(false).into_iter().enumerate().filter_map(row).collect()
    }

    /// A row for each contract to value, under the index of its entry.
    fn contract_plan(&self) -> Plan<ChainWork> {
        let needed = matches!(self.market.smile, SmileRule::FitAlone)
            .then(|| smile_quotes::chosen(&self.entries, &self.groups));
        let row = |(place, entry): (usize, &ChainEntry)| {
            let (contract, expiry) = (entry.result.contract()?, entry.expiry?);
            let is_needed = needed.as_ref().is_none_or(|needed| needed.contains(&place));
            let prices =
                if is_needed { entry.listing.quotes.to_invert() } else { MarketPrices::default() };
            let further = if let SmileRule::None = self.market.smile {
                self.further(expiry)
            } else {
                Further::default()
            };
            Some((
                place,
                ChainWork::Contract(
                    self.option(contract.clone(), expiry),
                    self.point(expiry)?,
                    prices,
                    further,
                ),
            ))
        };
        self.entries.iter().enumerate().filter_map(row).collect()
    }

    /// A row for each day, under its index.
    fn smile_plan(&self) -> Plan<ChainWork> {
        let (chosen, mut of_days) = (
            smile_quotes::chosen(&self.entries, &self.groups),
            vec![Vec::new(); self.groups.days.len()],
        );
        for (_, entry) in
            self.entries.iter().enumerate().filter(|(place, _)| chosen.contains(place))
        {
            entry
                .expiry
                .into_iter()
                .for_each(|expiry| of_days[self.groups.day_of(expiry)].push(entry));
        }
        let quotes = |day: usize| {
            smile_quotes::of_day(&of_days[day], &self.groups, day, self.market.calendar)
        };
        (0..of_days.len()).map(|day| (day, ChainWork::Smile(Box::new(quotes(day))))).collect()
    }

    /// A row for each contract that has been valued, under the index of its entry.
    fn mark_plan(&self) -> Plan<ChainWork> {
        let row = |(place, entry): (usize, &ChainEntry)| {
            let (contract, expiry) = (entry.result.contract()?, entry.expiry?);
            let ((smile, time), mut findings) =
                (self.smile_of(entry)?, entry.result.findings()?.clone());
            findings.valuation.warnings.extend(smile.warning(contract.strike, time));
            let parameters = self
                .option(contract.clone(), expiry)
                .with_volatility(smile.volatility(contract.strike, time));
            let (quotes, further) = (entry.listing.quotes, self.further(expiry));
            Some((
                place,
                ChainWork::Mark(
                    parameters,
                    self.point(expiry)?,
                    quotes,
                    further,
                    Box::new(findings),
                ),
            ))
        };
        self.entries.iter().enumerate().filter_map(row).collect()
    }

    fn further(&self, expiry: usize) -> Further {
        let Extras { greeks, decisions, .. } = self.extras();
        Further { greeks, timeline: self.groups.expiries[expiry].timeline.filter(|_| decisions) }
    }

    /// The smile of `entry`, if it has one, and its expiry on that smile's clock.
    pub(crate) fn smile_of(&self, entry: &ChainEntry) -> Option<(&Smile, f64)> {
        let (day, maturity) = entry.expiry.map(|it| {
            (&self.groups.days[self.groups.day_of(it)], self.groups.expiries[it].maturity)
        })?;
        let smile = match &self.market.smile {
            SmileRule::Given(smile, _) => smile,
            _ => &day.fit.as_ref()?.as_ref().ok()?.smile,
        };
        Some((smile, smile.elapsed(day.valuation) + maturity))
    }

    /// The quotes of each expiry. A last trade is too stale to be set against another option's price, so
    /// they count only as a `last_resort`, in a snapshot that has nothing else.
    fn quotes(&self, last_resort: bool) -> Vec<Vec<ListedQuote>> {
        let Groups { snapshots, expiries, .. } = &self.groups;
        let priced = self.entries.iter().filter_map(|ChainEntry { listing, expiry, result }| {
            let is_plain = matches!(result, ContractResult::Pending(_) | ContractResult::Expired);
            let prices =
                Some(listing.quotes.to_invert()).filter(|it| is_plain && it.price.is_some())?;
            let quote =
                ListedQuote { option_type: listing.option_type?, strike: listing.strike?, prices };
            Some(((*expiry)?, quote, listing.quotes.uses_last_trade()))
        });
        let mut takes_trades = vec![last_resort; snapshots.len()];
        priced
            .clone()
            .for_each(|(expiry, _, is_trade)| takes_trades[expiries[expiry].snapshot] &= is_trade);
        let mut quotes = vec![Vec::new(); expiries.len()];
        for (expiry, quote, is_trade) in priced {
            quotes[expiry]
                .extend((!is_trade || takes_trades[expiries[expiry].snapshot]).then_some(quote));
        }
        quotes
    }

    fn option(&self, contract: Contract, expiry: usize) -> OptionInMarket {
        let market = self.groups.expiries[expiry].market.clone();
        OptionInMarket { contract, market, method: self.market.method }
    }

    /// An option of `expiry`, for work that sets the type and the strike itself.
    fn any_option(&self, expiry: usize) -> OptionInMarket {
        let ChainExpiry { maturity, ref exercise, .. } = self.groups.expiries[expiry];
        self.option(
            Contract {
                option_type: OptionType::Put,
                strike: 1.0,
                maturity,
                exercise: exercise.clone(),
            },
            expiry,
        )
    }

    fn point(&self, expiry: usize) -> Option<Point> {
        let Snapshot { rate, spot, .. } =
            self.groups.snapshots[self.groups.expiries[expiry].snapshot];
        Some(Point { time: 0.0, rate, spot: spot? })
    }

    fn take_spot(&mut self, snapshot: usize, implied: &ImpliedSpot) {
        let snapshot = &mut self.groups.snapshots[snapshot];
        if snapshot.given_spot.is_none_or(|given| implied.contradicts(given)) {
            snapshot.implied_spot = check_spot(implied.spot).ok();
            if self.market.spot_rule != SpotRule::Kept {
                snapshot.spot = snapshot.implied_spot.or(snapshot.spot);
            }
        }
    }

    fn take_findings(&mut self, place: usize, mut findings: Findings) {
        let ChainEntry { listing, expiry, result } = &mut self.entries[place];
        let Some(contract) = result.contract().cloned() else { return };
        if let (ChainStage::Contracts, Some(expiry), Some(spot)) =
            (self.stage, *expiry, listing.spot)
        {
            let (ChainExpiry { snapshot, warning, .. }, valuation) =
                (&self.groups.expiries[expiry], &mut findings.valuation);
            valuation.warnings.extend(self.groups.snapshots[*snapshot].warning());
            valuation.warnings.extend(warning.clone());
            let payoff = valuation.implied_volatility.map(|_| contract.exercise_value(0.0, spot));
            valuation.warnings.extend(listing.quotes.warning(payoff.unwrap_or(0.0)));
        }
        *result = ContractResult::Valued(contract, Box::new(findings));
    }

    /// Gives the fault of each day that has no smile to its contracts, which cannot be marked.
    fn hand_out_failed_fits(&mut self) {
        for ChainEntry { listing, expiry, result } in &mut self.entries {
            let fit =
                expiry.and_then(|expiry| self.groups.days[self.groups.day_of(expiry)].fit.as_ref());
            if let (Some(Err(error)), Some(_)) = (fit, result.contract()) {
                *result = ContractResult::invalid(listing, error);
            }
        }
    }

    /// Each stock at each time, with its smile if one was fitted.
    pub(crate) fn days(&self) -> &[StockDay] {
        &self.groups.days
    }

    /// The number of contracts.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The number of contracts that have their result.
    pub(crate) fn settled(&self) -> usize {
        self.entries.iter().filter(|it| !matches!(it.result, ContractResult::Pending(_))).count()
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

    pub(crate) fn census(&self) -> Census {
        let mut census = Census::default();
        census.add(self.rows());
        census
    }

    /// The further columns that its request asks for.
    pub(crate) fn extras(&self) -> Extras {
        self.market.extras
    }

    pub(crate) fn snapshots(&self) -> &[Snapshot] {
        &self.groups.snapshots
    }

    /// What its histories of yields and dividends left in doubt.
    pub(crate) fn caveats(&self) -> &[Warning] {
        &self.groups.caveats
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

impl Staged for Chain {
    type Work = ChainWork;

    fn next_plan(&mut self) -> Option<Plan<ChainWork>> {
        match (self.stage, &self.market.smile) {
            (ChainStage::Spots, _) => self.hand_out_spots(),
            (ChainStage::Smiles, SmileRule::Fit) => self.hand_out_failed_fits(),
            _ => {}
        }
        let (stage, plan) = match (self.stage, &self.market.smile) {
            (ChainStage::Unplanned, _) => (ChainStage::Spots, self.spot_plan()),
            (ChainStage::Spots, _) if self.market.borrow == Borrow::Implied => {
                (ChainStage::Borrows, self.borrow_plan())
            }
            (ChainStage::Spots | ChainStage::Borrows, _) => {
                (ChainStage::Contracts, self.contract_plan())
            }
            (ChainStage::Contracts, SmileRule::Fit | SmileRule::FitAlone) => {
                (ChainStage::Smiles, self.smile_plan())
            }
            (ChainStage::Contracts, SmileRule::Given(..))
            | (ChainStage::Smiles, SmileRule::Fit) => (ChainStage::Marks, self.mark_plan()),
            _ => return None,
        };
        self.stage = stage;
        Some(plan)
    }

    fn receive(&mut self, place: usize, answer: Result<Fitted, Error>) -> usize {
        match (answer, self.stage) {
            (Ok(Fitted::Spot(Some(implied))), _) => self.take_spot(place, &implied),
            (Ok(Fitted::Spot(None)), _) | (Err(_), ChainStage::Spots) => {}
            (Ok(Fitted::Borrow(ImpliedBorrow { dividend_yield, warning })), _) => {
                let expiry = &mut self.groups.expiries[place];
                Arc::make_mut(&mut expiry.market).dividend_yield = dividend_yield;
                expiry.warning = warning;
            }
            (Err(error), ChainStage::Borrows) => {
                let cause = format!("the given yield stands, since none could be implied: {error}");
                let warning = Warning::new(WarningCode::BorrowNotImplied, cause);
                self.groups.expiries[place].warning = Some(warning.about(["dividend_yield"]));
            }
            (Ok(Fitted::Contract(findings)), _) => self.take_findings(place, findings),
            (Ok(Fitted::Smile(fit)), _) => self.groups.days[place].fit = Some(Ok(*fit)),
            (Err(error), ChainStage::Smiles) => self.groups.days[place].fit = Some(Err(error)),
            (Err(error), _) => {
                let ChainEntry { listing, result, .. } = &mut self.entries[place];
                *result = ContractResult::invalid(listing, &error);
            }
        }
        usize::from(
            self.stage
                == if self.extras().smile { ChainStage::Marks } else { ChainStage::Contracts },
        )
    }
}

/// The index of the expiry of a completed `listing`, and what is to become of it.
fn check(
    listing: &Listing,
    market: &ChainMarket,
    grouper: &mut Grouper,
) -> Result<(usize, ContractResult), Error> {
    let (option_type, term, strike) = market.terms(listing)?;
    if let (SmileRule::Given(smile, _), Some(root)) = (&market.smile, &listing.root) {
        smile.check_root(root).map_err(|cause| Error::invalid("smile", cause))?;
    }
    let expiry = grouper.expiry_of(listing, term, market)?;
    let ChainExpiry { maturity, ref exercise, .. } = grouper.groups.expiries[expiry];
    let contract = Contract::checked(option_type, strike, maturity, exercise.clone())?;
    listing.spot.map(check_spot).transpose()?;
    let result = match contract.maturity {
        _ if listing.is_adjusted => ContractResult::Adjusted,
        0.0 => ContractResult::Expired,
        _ => ContractResult::Pending(contract),
    };
    Ok((expiry, result))
}
