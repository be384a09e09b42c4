//! Which stocks and days a chain's file holds, and which of them the request's spot and date can serve.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::underlying::{self, RootRelation};
use crate::error::{FaultCode, FieldError};
use crate::model::limits::short;
use crate::request::text::quoted;
use crate::request::{Field, FieldSet, Notice};
use crate::valuation::chain::{ChainMarket, Listing};

/// The most roots that a message lists.
const MOST_LISTED: usize = 8;

/// What the request and the file's header say of that.
#[derive(Debug)]
pub(super) struct Scope {
    /// The fields that the request gives itself, and not through a parameter file.
    pub(super) insisted: FieldSet,
    /// The stock that the request picks.
    pub(super) root: Option<String>,
    /// Whether a column gives the spot, and whether one gives the date. Else a title line may.
    pub(super) has_spots: bool,
    pub(super) has_dates: bool,
}

impl Scope {
    /// Keeps the `listings` of the stock that the request picks.
    pub(super) fn pick(&self, listings: &mut Vec<Listing>) -> Result<(), FieldError> {
        let Some(wanted) = &self.root else { return Ok(()) };
        let is_wanted = |it: &Listing| {
            it.root
                .as_deref()
                .is_some_and(|root| underlying::relation(root, wanted) != RootRelation::Foreign)
        };
        if listings.iter().any(is_wanted) {
            listings.retain(is_wanted);
            return Ok(());
        }
        let roots = Vec::from_iter(roots_of(listings).into_iter().take(MOST_LISTED)).join(", ");
        let shown = if roots.is_empty() { "names no stock".into() } else { format!("has {roots}") };
        Err(FieldError::new(
            Field::Root.name(),
            format!("got {}, but the file {shown}", quoted(wanted)),
        ))
    }

    /// Leaves `market` with only that spot and date which are to override the file's.
    pub(super) fn settle_days(
        &self,
        listings: &mut [Listing],
        market: &mut ChainMarket,
    ) -> Result<Option<Notice>, FieldError> {
        let day_of = |it: &Listing| Some(market.time_of_quotes(it.valuation?, it).date);
        let days = BTreeSet::from_iter(listings.iter().filter_map(day_of));
        let (Some(&first), Some(&last)) = (days.first(), days.last()) else { return Ok(None) };
        let given = market.valuation.map(|it| market.time_of_quotes(it, &listings[0]).date);
        if first == last {
            return Ok(self.settle_one_day(first, given, listings, market));
        }
        let held = format!("the file has quotes of {} dates, from {first} to {last}", days.len());
        if !self.has_spots || self.insisted.contains(Field::Spot) {
            let remedy = if self.has_spots {
                "leave it out, since the file has its own"
            } else {
                "add a column of spots, or give one day at a time"
            };
            let message = format!("{held}, and one spot cannot serve them; {remedy}");
            return Err(FieldError::coded(Field::Spot.name(), FaultCode::Conflict, message));
        }
        if self.insisted.contains(Field::ValuationDate) {
            let message = format!("{held}, and each is valued on its own; leave this out");
            return Err(FieldError::coded(
                Field::ValuationDate.name(),
                FaultCode::Conflict,
                message,
            ));
        }
        (market.spot, market.valuation) = (None, None);
        Ok(Some(Notice::new(format!("{held}; each has its own spot, but all have the same rates"))))
    }

    /// The same for a file of one `day`. `given` is the day that the request has.
    fn settle_one_day(
        &self,
        day: Date,
        given: Option<Date>,
        listings: &mut [Listing],
        market: &mut ChainMarket,
    ) -> Option<Notice> {
        let other = given.filter(|&given| given != day);
        if self.insisted.contains(Field::ValuationDate) {
            // An overridden title line has its own notice.
            let other = other.filter(|_| self.has_dates)?;
            return Some(Notice::new(format!(
                "took valuation_date {other}, though the quotes are of {day}"
            )));
        }
        let of_parameters = market.valuation.take();
        let Some(other) = other else {
            listings.iter_mut().for_each(|it| it.valuation = it.valuation.or(of_parameters));
            return None;
        };
        let mut message = format!(
            "the quotes are of {day} and are valued then, but the parameter file's market is that of {other}"
        );
        let has_own_spot =
            !self.insisted.contains(Field::Spot) && listings.iter().any(|it| it.spot.is_some());
        if let Some(spot) = market.spot.take_if(|_| has_own_spot) {
            message += &format!("; took the file's spot, and not its {}", short(spot));
        }
        Some(Notice::new(message))
    }

    /// Marks the listings that are adjusted, and those of other stocks than `main` that `market` cannot serve.
    pub(super) fn settle_stocks(
        &self,
        listings: &mut [Listing],
        main: Option<&str>,
        market: &ChainMarket,
    ) -> Option<Notice> {
        let main = self.root.as_deref().or(main)?;
        let mut spots = listings.iter().filter_map(|it| it.spot);
        let has_one_spot =
            market.spot.is_some() || spots.next().is_none_or(|first| spots.all(|it| it == first));
        let has_dividends =
            !market.dated_dividends.is_empty() || !market.market.dividends.is_empty();
        let lack = has_one_spot.then_some("spot").or(has_dividends.then_some("dividends"));
        let mut has_others = false;
        for listing in listings.iter_mut().filter(|it| it.fault.is_none()) {
            let Some(root) = &listing.root else { continue };
            match (underlying::relation(root, main), lack) {
                (RootRelation::Same, _) => {}
                (RootRelation::Adjusted, _) => listing.is_adjusted = true,
                (RootRelation::Foreign, Some(lack)) => {
                    let place = listing.place;
                    listing.fault = Some(format!(
                        "{place}: is an option on {root}, but the chain is of {main}; each stock needs its own {lack}"
                    ));
                }
                (RootRelation::Foreign, None) => {
                    listing.is_adjusted |= underlying::is_adjusted(root);
                    has_others = true;
                }
            }
        }
        has_others.then(|| Notice::new("the file has several stocks; each has its own spot, but all have the same yield and correlation"))
    }
}

fn roots_of(listings: &[Listing]) -> BTreeSet<&str> {
    listings.iter().filter_map(|it| it.root.as_deref()).collect()
}
