//! What a request says of every contract in a chain, and what that comes to for one expiry.

use std::sync::Arc;

use jiff::civil::Date;

use super::listing::{Listing, Term};
use crate::choice::choice;
use crate::engine::Warning;
use crate::error::{Error, FaultCode, FieldError};
use crate::market::{Calendar, DailyMarket, Moment, Smile, Timeline, When, time_of_quotes};
use crate::model::{Dividend, Exercise, ExerciseStyle, Market, Method, OptionType, limits};
use crate::valuation::columns::Extras;

choice! {
    /// Where a chain's dividend yield comes from. The yield holds the cost of borrowing the stock.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub(crate) enum Borrow {
        #[default]
        Given = "given",
        /// Each expiry's yield is found from its calls and puts near the money.
        Implied = "implied",
    }
}

/// What becomes of the spot that was read, in view of the quotes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpotRule {
    /// It stands, with a warning if the quotes contradict it.
    Kept,
    /// It was taken outside trading hours, and gives way if they do.
    GivesWay,
    /// The quotes' own takes its place.
    Implied,
}

/// What a chain has to do with a smile.
#[derive(Debug, Clone)]
pub(crate) enum SmileRule {
    None,
    /// It marks the contracts. The flag says whether it gives their yields too.
    Given(Arc<Smile>, bool),
    /// One is fitted for each stock and day, and marks its contracts.
    Fit,
    /// The smile is all that is wanted, so only the quotes that it needs are valued.
    FitAlone,
}

/// What a request says of when a chain's options may be exercised.
#[derive(Debug)]
pub(crate) struct ExerciseTerms {
    /// It overrules the listings' own.
    pub(crate) style: Option<ExerciseStyle>,
    pub(crate) dates: Vec<When>,
    pub(crate) from: Option<When>,
}

/// The market of a whole chain, checked once, and the terms of contracts whose rows leave them out.
#[derive(Debug)]
pub(crate) struct ChainMarket {
    /// The market, with the dividends that were given by time.
    pub(crate) market: Arc<Market>,
    /// The dividends that were given by ex-date. Each expiry turns them into times on its own clock.
    pub(crate) dated_dividends: Vec<(Date, f64)>,
    pub(crate) calendar: Calendar,
    pub(crate) rate: f64,
    pub(crate) method: Method,
    pub(crate) borrow: Borrow,
    pub(crate) option_type: Option<OptionType>,
    pub(crate) term: Option<Term>,
    pub(crate) strike: Option<f64>,
    /// Unlike the contract's terms, the spot and the valuation date override the file's.
    pub(crate) spot: Option<f64>,
    pub(crate) valuation: Option<Moment>,
    pub(crate) spot_rule: SpotRule,
    /// The curve of each day and the dividends of each stock, which replace those above.
    pub(crate) daily: DailyMarket,
    pub(crate) extras: Extras,
    pub(crate) smile: SmileRule,
    pub(crate) exercise: ExerciseTerms,
    /// Whether some input is by date, so that every contract needs a valuation date.
    pub(crate) is_dated: bool,
}

/// The market of one stock on one day.
#[derive(Debug, Clone)]
pub(crate) struct DayMarket {
    /// It has the dividends that were given by time.
    pub(crate) market: Arc<Market>,
    pub(crate) dated_dividends: Vec<(Date, f64)>,
    pub(crate) calendar: Calendar,
    pub(crate) rate: f64,
}

impl ChainMarket {
    /// Gives `listing` what it lacks.
    pub(super) fn complete(&self, listing: &mut Listing) {
        listing.option_type = listing.option_type.or(self.option_type);
        listing.term = listing.term.or(self.term);
        listing.strike = listing.strike.or(self.strike);
        listing.style = self.exercise.style.unwrap_or(listing.style);
        listing.spot = self.spot.or(listing.spot).filter(|_| self.spot_rule != SpotRule::Implied);
        let valuation = self.valuation.or(listing.valuation);
        listing.valuation = valuation.map(|valuation| self.time_of_quotes(valuation, listing));
    }

    /// When the quotes of `listing` were made, if they were taken at `valuation`.
    pub(crate) fn time_of_quotes(&self, valuation: Moment, listing: &Listing) -> Moment {
        time_of_quotes(valuation, listing.expiry(), self.calendar)
    }

    /// The type, term and strike of a completed `listing`, or a fault for each blank in it.
    pub(super) fn terms(&self, listing: &Listing) -> Result<(OptionType, Term, f64), Error> {
        let &Listing { option_type, term, strike, spot, valuation, .. } = listing;
        let needs_date = listing.expiry().is_some() || self.is_dated;
        let lacks_spot = spot.is_none() && self.spot_rule != SpotRule::Implied;
        let lacks_date = needs_date && valuation.is_none();
        if let (Some(option_type), Some(term), Some(strike), false) =
            (option_type, term, strike, lacks_spot || lacks_date)
        {
            return Ok((option_type, term, strike));
        }
        let blanks = [
            ("option_type", option_type.is_none()),
            ("expiry", term.is_none()),
            ("strike", strike.is_none()),
            ("x", lacks_spot),
            ("valuation_date", lacks_date),
        ];
        let faults = blanks.into_iter().filter(|&(_, is_blank)| is_blank).map(|(field, _)| {
            FieldError::coded(field, FaultCode::Required, "is blank, and is never assumed")
        });
        Err(Error::Invalid(faults.collect()))
    }

    /// The market of `stock` on `day`. What its histories leave in doubt goes to `warnings`.
    pub(super) fn on(
        &self,
        stock: &str,
        day: Option<Date>,
        warnings: &mut Vec<Warning>,
    ) -> Result<DayMarket, Error> {
        let (mut market, mut rate) = (self.market.clone(), self.rate);
        if let Some(day) = day.filter(|_| self.daily.last_curve_day().is_some()) {
            let rates = market.rates.on_curve(self.daily.curve_on(day)?);
            rate = rates.law().default_rate(0.0).unwrap_or(rate);
            Arc::make_mut(&mut market).rates = rates;
        }
        let dated_dividends = match day.filter(|_| self.daily.has_dividends()) {
            Some(day) => self.daily.dividends_after(stock, day, warnings)?,
            None => self.dated_dividends.clone(),
        };
        Ok(DayMarket { market, dated_dividends, calendar: self.calendar, rate })
    }
}

impl DayMarket {
    /// The market with every dividend that is to come at `valuation`.
    pub(super) fn with_all_dividends(&self, valuation: Option<Moment>) -> Market {
        let timeline = valuation.map(|it| Timeline::starting(it, self.calendar));
        let mut dividends =
            Vec::from_iter(self.dividends(timeline).filter(|paid| paid.time >= 0.0));
        dividends.sort_by(|a, b| a.time.total_cmp(&b.time));
        Market { dividends, ..Market::clone(&self.market) }
    }

    fn dividends(&self, timeline: Option<Timeline>) -> impl Iterator<Item = Dividend> {
        let dated = self.dated_dividends.iter().filter_map(move |&(ex_date, amount)| {
            Some(Dividend { time: timeline?.dividend_time(ex_date), amount })
        });
        self.market.dividends.iter().copied().chain(dated)
    }

    /// The years left to options that end at `term`, the market with the dividends of those years, and
    /// what turns their dates into times.
    pub(super) fn until(
        &self,
        term: Term,
        valuation: Option<Moment>,
    ) -> Result<(f64, Arc<Market>, Option<Timeline>), Error> {
        let (timeline, maturity) = match term {
            Term::Maturity(years) => {
                (valuation.map(|it| Timeline::starting(it, self.calendar)), years)
            }
            Term::Expiry(expiry) => {
                let timeline =
                    valuation.map(|valuation| Timeline::between(valuation, expiry, self.calendar));
                let timeline =
                    timeline.transpose().map_err(|cause| Error::invalid("expiry", cause))?;
                (timeline, timeline.and_then(Timeline::maturity).unwrap_or_default())
            }
        };
        let dividends =
            self.dividends(timeline).filter(|dividend| (0.0..maturity).contains(&dividend.time));
        Ok((
            maturity.max(0.0),
            Arc::new(self.market.with_dividends(dividends.collect())?),
            timeline,
        ))
    }
}

impl ExerciseTerms {
    /// The rights of an option of this `style` and `maturity`.
    pub(super) fn of(
        &self,
        style: ExerciseStyle,
        maturity: f64,
        timeline: Option<Timeline>,
    ) -> Result<Exercise, FieldError> {
        if style == ExerciseStyle::Bermudan && self.dates.is_empty() {
            let message = "is required for a bermudan option: give it, with exercise_style";
            return Err(FieldError::coded("exercise_dates", FaultCode::Required, message));
        }
        let dates = Vec::from_iter(self.dates.iter().filter_map(|date| date.on(timeline)));
        Ok(Exercise::new(style, &dates, self.from.and_then(|from| from.on(timeline)), maturity))
    }
}

/// A chain's spot must be above 0, since a stock that is worth nothing has no volatility.
pub(crate) fn check_spot(spot: f64) -> Result<f64, FieldError> {
    match limits::SPOT.check("x", spot)? {
        0.0 => Err(FieldError::coded("x", FaultCode::OutOfRange, "got 0, but it must be above 0")),
        spot => Ok(spot),
    }
}
