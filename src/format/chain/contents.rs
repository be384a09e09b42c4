//! What only all the contracts of a chain's file together show. It is gathered in little memory, one
//! contract at a time.

use std::collections::{BTreeSet, HashMap};

use jiff::civil::Date;

use super::strike_unit::ParitySample;
use crate::choice::Choice;
use crate::model::OptionType;
use crate::valuation::chain::{ChainMarket, Listing};

#[derive(Debug, Default)]
pub(super) struct Contents {
    /// The number of contracts.
    pub(super) count: usize,
    /// The days of the quotes.
    pub(super) days: BTreeSet<Date>,
    pub(super) roots: BTreeSet<String>,
    /// The first spot, and whether any later one differs from it.
    pub(super) spot: Option<f64>,
    pub(super) has_several_spots: bool,
    /// Whether any put has a price, and whether any call has.
    priced: [bool; OptionType::ALL.len()],
    pub(super) parity: ParitySample,
    /// For each stock and day, the number of contracts up to its last.
    ends: HashMap<(String, Option<Date>), usize>,
}

impl Contents {
    pub(super) fn add(&mut self, listing: &Listing, market: &ChainMarket) {
        self.count += 1;
        self.days.extend(listing.valuation.map(|it| market.time_of_quotes(it, listing).date));
        if let Some(root) = listing.root.as_ref().filter(|&root| !self.roots.contains(root)) {
            self.roots.insert(root.clone());
        }
        self.spot = self.spot.or(listing.spot);
        self.has_several_spots |= listing.spot.is_some_and(|spot| Some(spot) != self.spot);
        if listing.fault.is_some() {
            return;
        }
        if let Some(option_type) = listing.quotes.to_invert().price.and(listing.option_type) {
            self.priced[option_type as usize] = true;
        }
        self.parity.add(listing);
        // A stray row with no date must not tie the days around it together.
        if listing.valuation.is_some() || self.days.is_empty() {
            self.ends.insert(group_of(listing, market), self.count);
        }
    }

    pub(super) fn has_both_types(&self) -> bool {
        self.priced == [true; _]
    }

    /// The number of contracts up to the last that must be valued together with `listing`.
    pub(super) fn end_of(&self, listing: &Listing, market: &ChainMarket) -> usize {
        self.ends.get(&group_of(listing, market)).copied().unwrap_or(0)
    }
}

fn group_of(listing: &Listing, market: &ChainMarket) -> (String, Option<Date>) {
    (listing.stock(), listing.valuation.map(|it| market.time_of_quotes(it, listing).date))
}
