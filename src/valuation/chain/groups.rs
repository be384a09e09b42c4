//! How a chain's contracts hang together. A *snapshot* is the quotes of one stock at one time and spot,
//! and has an expiry for each time at which some of them end.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use jiff::civil::Date;

use super::listing::{Listing, Term};
use super::market::{ChainMarket, DayMarket, SmileRule};
use crate::engine::{Warning, WarningCode};
use crate::error::Error;
use crate::market::{Moment, SmileFit, Timeline};
use crate::model::limits::short;
use crate::model::{Exercise, ExerciseStyle, Market};

/// The snapshots of one stock at one time, which share a smile. Only futures have several as a rule.
#[derive(Debug)]
pub(crate) struct StockDay {
    pub(crate) stock: String,
    pub(crate) valuation: Option<Moment>,
    pub(crate) market: DayMarket,
    /// Its own smile, once the chain has tried to fit one.
    pub(crate) fit: Option<Result<SmileFit, Error>>,
}

#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(super) day: usize,
    /// The name of the stock, which is empty if the file gives none.
    pub(crate) stock: String,
    pub(crate) valuation: Option<Moment>,
    pub(super) rate: f64,
    /// The spot that was read, unless the quotes are to give it.
    pub(crate) given_spot: Option<f64>,
    /// The spot that the quotes imply, if none was given or they contradict it.
    pub(crate) implied_spot: Option<f64>,
    /// The one of the two that its contracts are valued at.
    pub(crate) spot: Option<f64>,
    /// About the day that the quotes show, if that is far from `valuation`.
    pub(crate) other_day: Option<Date>,
}

/// The market of the contracts of one snapshot that end together.
#[derive(Debug)]
pub(super) struct ChainExpiry {
    pub(super) snapshot: usize,
    pub(super) term: Term,
    pub(super) market: Arc<Market>,
    pub(super) maturity: f64,
    pub(super) exercise: Exercise,
    pub(super) timeline: Option<Timeline>,
    /// Why its borrow could not be implied, if it could not.
    pub(super) warning: Option<Warning>,
}

#[derive(Debug, Default)]
pub(super) struct Groups {
    pub(super) days: Vec<StockDay>,
    pub(super) snapshots: Vec<Snapshot>,
    pub(super) expiries: Vec<ChainExpiry>,
    /// What the histories left in doubt, each thing once.
    pub(super) caveats: Vec<Warning>,
}

/// Finds the expiry of each listing, and makes those that are new.
#[derive(Default)]
pub(super) struct Grouper {
    pub(super) groups: Groups,
    days: HashMap<(String, Option<Date>), Result<DayMarket, Error>>,
    stock_days: HashMap<(String, Option<Moment>), usize>,
    snapshots: HashMap<SnapshotKey, usize>,
    /// The key starts with the snapshot.
    expiries: HashMap<(usize, TermKey, ExerciseStyle), usize>,
}

/// The stock, the time, the bits of the spot, and for a future its expiry, since each has its own price.
type SnapshotKey = (String, Option<Moment>, Option<u64>, Option<TermKey>);
/// The expiry, or the bits of the maturity.
type TermKey = (Option<Moment>, u64);

impl Groups {
    /// The index of the day that `expiry` belongs to.
    pub(super) fn day_of(&self, expiry: usize) -> usize {
        self.snapshots[self.expiries[expiry].snapshot].day
    }
}

impl Snapshot {
    pub(super) fn warning(&self) -> Option<Warning> {
        let (given, implied) = (self.given_spot?, self.implied_spot?);
        let which = if self.spot == Some(given) { "first was kept" } else { "second was taken" };
        let (given, implied) = (short(given), short(implied));
        let message = format!(
            "the calls and puts contradict the spot {given}, and fit {implied}; the {which}"
        );
        Some(Warning::new(WarningCode::SpotDisagrees, message).about(["spot"]))
    }
}

impl Grouper {
    /// The index of the expiry of a completed `listing`, which ends at `term`.
    pub(super) fn expiry_of(
        &mut self,
        listing: &Listing,
        term: Term,
        market: &ChainMarket,
    ) -> Result<usize, Error> {
        let Groups { days, snapshots, expiries, caveats } = &mut self.groups;
        let (stock, &Listing { valuation, spot, .. }) = (listing.stock(), listing);
        let day = valuation.map(|it| it.date);
        let of_day = self.days.entry((stock.clone(), day)).or_insert_with(|| {
            let mut warnings = Vec::new();
            let of_day = market.on(&stock, day, &mut warnings);
            warnings.retain(|warning| !caveats.contains(warning));
            caveats.extend(warnings);
            of_day
        });
        let of_day = of_day.as_ref().map_err(Error::clone)?;
        let end =
            (term.expiry(), if let Term::Maturity(years) = term { years.to_bits() } else { 0 });
        let key =
            (stock, valuation, spot.map(f64::to_bits), market.market.is_future().then_some(end));
        let snapshot = *self.snapshots.entry(key).or_insert_with_key(|(stock, ..)| {
            let (stock, rate, implied_spot, other_day) = (stock.clone(), of_day.rate, None, None);
            let day = *self.stock_days.entry((stock.clone(), valuation)).or_insert_with(|| {
                days.push(StockDay {
                    stock: stock.clone(),
                    valuation,
                    market: of_day.clone(),
                    fit: None,
                });
                days.len() - 1
            });
            snapshots.push(Snapshot {
                day,
                stock,
                valuation,
                rate,
                given_spot: spot,
                implied_spot,
                spot,
                other_day,
            });
            snapshots.len() - 1
        });
        Ok(match self.expiries.entry((snapshot, end, listing.style)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let (terms, smile) = (&market.exercise, &market.smile);
                let (maturity, mut market, timeline) = of_day.until(term, valuation)?;
                if let SmileRule::Given(smile, true) = smile {
                    Arc::make_mut(&mut market).dividend_yield =
                        smile.dividend_yield(smile.elapsed(valuation) + maturity);
                }
                let exercise = terms.of(listing.style, maturity, timeline)?;
                expiries.push(ChainExpiry {
                    snapshot,
                    term,
                    market,
                    maturity,
                    exercise,
                    timeline,
                    warning: None,
                });
                *new.insert(expiries.len() - 1)
            }
        })
    }
}
