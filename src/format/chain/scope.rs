//! Which stocks and days a chain's file holds, and which of them the request's spot and date can serve.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::contents::Contents;
use crate::error::{FaultCode, FieldError};
use crate::market::root::{self, RootRelation};
use crate::market::{Moment, time_of_quotes};
use crate::model::limits::short;
use crate::request::text::quoted;
use crate::request::{Field, FieldSet, Notice};
use crate::valuation::chain::{ChainMarket, Listing, SmileRule, SpotRule};

/// The most roots that a message lists.
const MOST_LISTED: usize = 8;

/// What the request and the file's top say of that.
#[derive(Debug)]
pub(super) struct Scope {
    /// The fields that the request gives itself, and not through a parameter file.
    pub(super) insisted: FieldSet,
    /// The stock that the request picks.
    pub(super) root: Option<String>,
    /// The commonest stock in the file.
    pub(super) main: Option<String>,
    /// Whether a column gives the spot, and whether one gives the date. Else a title line may.
    pub(super) has_spots: bool,
    pub(super) has_dates: bool,
}

/// The contracts that the request's `root` has left out.
#[derive(Debug, Default)]
pub(super) struct LeftOut {
    roots: BTreeSet<String>,
    /// The number of those that name no stock.
    unnamed: usize,
}

/// What the whole file has settled for each of its contracts.
#[derive(Debug)]
pub(super) struct Ruling {
    main: Option<String>,
    /// The request's name for the stock of a file that names none.
    name: Option<String>,
    /// What other stocks than `main` lack, if they cannot be valued.
    lack: Option<&'static str>,
    /// The date of the contracts that have none.
    valuation: Option<Moment>,
    strike_unit: f64,
}

impl LeftOut {
    pub(super) fn add(&mut self, listing: Listing) {
        self.unnamed += usize::from(listing.root.is_none());
        self.roots.extend(listing.root.filter(|_| self.roots.len() < MOST_LISTED));
    }
}

impl Scope {
    /// Whether `listing` is of the stock that the request picks. Where the file names none, all are.
    pub(super) fn picks(&self, listing: &Listing) -> bool {
        match (&self.root, &listing.root) {
            (Some(wanted), Some(own)) => root::relation(own, wanted) != RootRelation::Foreign,
            (Some(_), None) => self.main.is_none(),
            (None, _) => true,
        }
    }

    /// Leaves `market` with only that spot and date which are to override the file's.
    pub(super) fn settle(
        &self,
        contents: &Contents,
        left_out: &LeftOut,
        market: &mut ChainMarket,
        notices: &mut Vec<Notice>,
    ) -> Result<Ruling, FieldError> {
        notices.extend(self.check_pick(contents, left_out, market)?);
        if market.spot_rule == SpotRule::Implied && !contents.has_both_types() {
            let message = "cannot be implied, since that takes prices of both calls and puts; give the stock's price";
            return Err(FieldError::new(Field::Spot.name(), message));
        }
        let mut valuation = None;
        match (contents.days.first(), contents.days.len()) {
            (None, _) => {}
            (Some(&day), 1) => {
                notices.extend(self.settle_one_day(day, contents, market, &mut valuation))
            }
            _ => notices.push(self.settle_days(&contents.days, market)?),
        }
        let main = self.root.clone().or(self.main.clone());
        let lack = lack_of_other_stocks(contents, market);
        let is_foreign = |it: &String| {
            main.as_ref().is_some_and(|main| root::relation(it, main) == RootRelation::Foreign)
        };
        if lack.is_none() && contents.roots.iter().any(is_foreign) {
            notices.push(Notice::new("the file has several stocks; each has its own spot, but all have the same yield and correlation"));
        }
        let unit = contents.parity.unit(market.spot);
        notices.extend(unit.map(|(_, name)| {
            Notice::new(format!(
                "read the strikes as {name}, since only then do the calls and puts fit the spot"
            ))
        }));
        let name = self.root.clone().filter(|_| self.main.is_none());
        Ok(Ruling { main, name, lack, valuation, strike_unit: unit.map_or(1.0, |it| it.0) })
    }

    fn check_pick(
        &self,
        contents: &Contents,
        left_out: &LeftOut,
        market: &ChainMarket,
    ) -> Result<Option<Notice>, FieldError> {
        let Some(wanted) = &self.root else { return Ok(None) };
        if contents.count == 0 {
            let roots = Vec::from_iter(left_out.roots.iter().map(String::as_str)).join(", ");
            if let SmileRule::Given(smile, _) = &market.smile {
                let of_file = left_out.roots.first().map_or(Ok(()), |root| smile.check_root(root));
                of_file.map_err(|cause| FieldError::new(Field::Smile.name(), cause))?;
            }
            let message = format!("got {}, but the file has {roots}", quoted(wanted));
            return Err(FieldError::new(Field::Root.name(), message));
        }
        let takes_title =
            !self.has_spots && market.spot.is_none() && market.spot_rule != SpotRule::Implied;
        if let Some(main) = self
            .main
            .as_ref()
            .filter(|it| takes_title && root::relation(it, wanted) == RootRelation::Foreign)
        {
            let message = format!(
                "is required, since that in the title lines is taken for {main}'s: the stock's price, or implied"
            );
            return Err(FieldError::coded(Field::Spot.name(), FaultCode::Required, message));
        }
        let count = left_out.unnamed;
        Ok((count > 0)
            .then(|| Notice::new(format!("left out the rows that name no stock: {count}"))))
    }

    /// Settles a file of several `days`.
    fn settle_days(
        &self,
        days: &BTreeSet<Date>,
        market: &mut ChainMarket,
    ) -> Result<Notice, FieldError> {
        let [first, last] = [days.first(), days.last()].map(|day| day.copied().unwrap_or_default());
        let held = format!("the file has quotes of {} dates, from {first} to {last}", days.len());
        if market.spot_rule != SpotRule::Implied
            && (!self.has_spots || self.insisted.contains(Field::Spot))
        {
            let remedy = match self.has_spots {
                true => "leave it out, since the file has its own",
                false => "add a column of spots, set it to implied, or give one day at a time",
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
        let rates = match market.daily.last_curve_day() {
            Some(_) => " and curve",
            None => ", but all have the same rates unless yields are given",
        };
        Ok(Notice::new(format!("{held}; each has its own spot{rates}")))
    }

    /// Settles a file of one `day`. `of_blanks` becomes the date of the contracts that have none.
    fn settle_one_day(
        &self,
        day: Date,
        contents: &Contents,
        market: &mut ChainMarket,
        of_blanks: &mut Option<Moment>,
    ) -> Option<Notice> {
        let given = market.valuation.map(|it| time_of_quotes(it, None, market.calendar).date);
        let other = given.filter(|&given| given != day);
        if self.insisted.contains(Field::ValuationDate) {
            // An overridden title line has its own notice.
            let other = other.filter(|_| self.has_dates)?;
            return Some(Notice::new(format!(
                "took valuation_date {other}, though the quotes are of {day}"
            )));
        }
        *of_blanks = market.valuation.take().filter(|_| other.is_none());
        let mut message = format!(
            "the quotes are of {day} and are valued then, but the parameter file's market is that of {}",
            other?
        );
        let has_own_spot = !self.insisted.contains(Field::Spot) && contents.spot.is_some();
        if let Some(spot) = market.spot.take_if(|_| has_own_spot) {
            message += &format!("; took the file's spot, and not its {}", short(spot));
        }
        Some(Notice::new(message))
    }
}

/// What `market` has for one stock alone, if anything.
fn lack_of_other_stocks(contents: &Contents, market: &ChainMarket) -> Option<&'static str> {
    let has_one_spot = market.spot_rule != SpotRule::Implied
        && (market.spot.is_some() || !contents.has_several_spots);
    let has_dividends = !market.dated_dividends.is_empty()
        || !market.market.dividends.is_empty()
        || market.daily.has_unnamed_dividends();
    has_one_spot.then_some("spot").or(has_dividends.then_some("dividends"))
}

impl Ruling {
    pub(super) fn apply(&self, listing: &mut Listing) {
        listing.valuation = listing.valuation.or(self.valuation);
        listing.root = listing.root.take().or_else(|| self.name.clone());
        listing.strike = listing.strike.map(|strike| strike / self.strike_unit);
        let (Some(own), Some(main), None) = (&listing.root, &self.main, &listing.fault) else {
            return;
        };
        match (root::relation(own, main), self.lack) {
            (RootRelation::Same, _) => {}
            (RootRelation::Adjusted, _) => listing.is_adjusted = true,
            (RootRelation::Foreign, None) => listing.is_adjusted |= root::is_adjusted(own),
            (RootRelation::Foreign, Some(lack)) => {
                let place = listing.place;
                listing.fault = Some(format!(
                    "{place}: is an option on {own}, but the chain is of {main}; each stock needs its own {lack}"
                ));
            }
        }
    }
}
