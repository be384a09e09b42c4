//! What a request says of every contract in a chain.

use jiff::civil::Date;

use super::listing::{Listing, Term};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::{Dividend, OptionType, Parameters, ParametersBuilder, Point, limits};
use crate::request::date::Moment;
use crate::request::timeline::{self, Timeline};
use crate::request::{Borrow, Due, Field, FieldSet, Validator, Value};

/// All that may go with a chain.
pub(crate) const CHAIN_FIELDS: FieldSet = FieldSet::PARAMETERS
    .without(Field::Volatility)
    .with(&[Field::Rate, Field::Spot, Field::Borrow, Field::Format, Field::Bom])
    .with(&[Field::Encoding, Field::Decimal, Field::DateOrder, Field::Sheet, Field::Column]);

/// One parameter file serves every command, so it may hold fields of which a chain has no need.
pub(crate) const CHAIN_FILE_FIELDS: FieldSet =
    CHAIN_FIELDS.with(&[Field::Volatility, Field::Greeks]);

/// What `field` means to a chain.
pub(crate) fn description(field: Field) -> &'static str {
    match field {
        Field::OptionType => {
            "The type of rows that give none. It is never assumed. In a file of two unnamed sides, the left one's."
        }
        Field::Strike => "The strike of rows that give none.",
        Field::Expiry => "The expiry of rows that give none, perhaps with a time.",
        Field::Maturity => "Years to expiry, in place of `expiry`.",
        Field::Spot => {
            "The stock's price. It overrides the file's, and is required if the file has none."
        }
        Field::ValuationDate => {
            "When the quotes were taken; a time after the close counts as the close. It overrides the file's, and is required if the file has none."
        }
        Field::Rate => {
            "The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's first forward rate."
        }
        Field::Accuracy => {
            "The error to aim for. At `standard`, the default, a volatility is within 1e-4 wherever the price says that much of it."
        }
        Field::Format => {
            "`csv` for a file and `json` for JSON, by default; `svg` draws the smiles."
        }
        Field::Encoding => {
            "A CSV file's code page, such as `windows-1252`. By default it is inferred from the text."
        }
        Field::Decimal => "A CSV file's decimal mark, where none of its numbers shows it.",
        Field::Column => {
            "What a column holds and its header, as in `price=LTP` or `put_bid=PB`; `last=` says that there is none. It may be repeated."
        }
        _ => field.description(),
    }
}

/// The stock and the rate, and the terms of contracts whose rows leave them out.
#[derive(Debug)]
pub(crate) struct ChainMarket {
    /// Checked, with a stand-in for the contract.
    template: ParametersBuilder,
    timed_dividends: Vec<Dividend>,
    /// By ex-date.
    dated_dividends: Vec<(Date, f64)>,
    rate: f64,
    pub(super) borrow: Borrow,
    option_type: Option<OptionType>,
    term: Option<Term>,
    strike: Option<f64>,
    /// Unlike the contract's terms, these two override the file's.
    pub(crate) spot: Option<f64>,
    pub(crate) valuation: Option<Moment>,
}

impl ChainMarket {
    /// Reads the request's fields, and asks for all that neither they nor the file give.
    pub(crate) fn read(validator: &mut Validator<'_>, in_file: FieldSet) -> Option<Self> {
        let (mut dividends, mut dated_dividends) = (Vec::new(), Vec::new());
        if let Some(Value::Dividends(given)) = validator.get(Field::Dividends) {
            for dividend in given {
                if let Due::ExDate(day) = dividend.due {
                    let ex_date = validator.settle(Field::Dividends, day);
                    dated_dividends.extend(ex_date.map(|date| (date, dividend.amount)));
                }
                // One by date waits for its expiry's timeline. As a past one, it is checked and left out.
                let time = dividend.due.time().unwrap_or(timeline::PAST);
                dividends.push(Dividend { time, amount: dividend.amount });
            }
        }
        ask_for_missing(validator, in_file, !dated_dividends.is_empty());

        let given = validator.undated_builder();
        let (strike, maturity) = (given.strike, validator.number(Field::Maturity));
        let template = (given.clone().dividends(dividends))
            .strike(strike.unwrap_or(1.0))
            .maturity(maturity.unwrap_or(1.0))
            // Any will do: the search replaces it.
            .volatility(limits::VOLATILITY.high);
        let parameters = validator.build(&template);
        let rate = validator.rate(parameters.as_ref(), Some(0.0));
        let spot = validator.number(Field::Spot).and_then(|spot| validator.keep(check_spot(spot)));
        let (valuation, expiry) =
            (validator.moment(Field::ValuationDate), validator.moment(Field::Expiry));
        if maturity.is_some() && expiry.is_some() {
            validator.fail(Field::Expiry, "replaces maturity; give one or the other");
        }
        if let Some(Err(message)) =
            valuation.zip(expiry).map(|(from, to)| Timeline::between(from, to))
        {
            validator.fail(Field::Expiry, message);
        }
        Some(Self {
            timed_dividends: parameters?.market.dividends.clone(),
            template: template.dividends(Vec::new()),
            dated_dividends,
            rate: rate?,
            borrow: validator.choice(Field::Borrow).unwrap_or_default(),
            option_type: given.option_type,
            term: expiry.map(Term::Expiry).or(maturity.map(Term::Maturity)),
            strike,
            spot,
            valuation,
        })
    }

    /// Gives `listing` what it lacks.
    pub(super) fn complete(&self, listing: &mut Listing) {
        listing.option_type = listing.option_type.or(self.option_type);
        listing.term = listing.term.or(self.term);
        listing.strike = listing.strike.or(self.strike);
        listing.spot = self.spot.or(listing.spot);
        let expiry = listing.expiry();
        let valuation = self.valuation.or(listing.valuation);
        listing.valuation =
            valuation.map(|valuation| timeline::no_later_than_close(valuation, expiry));
    }

    /// The parameters of a completed `listing`, with any volatility, and its point. `None` if it has
    /// no time left.
    pub(super) fn contract(&self, listing: &Listing) -> Result<Option<(Parameters, Point)>, Error> {
        let needs_date = listing.expiry().is_some() || !self.dated_dividends.is_empty();
        let (Some(option_type), Some(term), Some(strike), Some(spot), true) = (
            listing.option_type,
            listing.term,
            listing.strike,
            listing.spot,
            listing.valuation.is_some() || !needs_date,
        ) else {
            let blanks = [
                (Field::OptionType, listing.option_type.is_none()),
                (Field::Expiry, listing.term.is_none()),
                (Field::Strike, listing.strike.is_none()),
                (Field::Spot, listing.spot.is_none()),
                (Field::ValuationDate, listing.valuation.is_none() && needs_date),
            ];
            let blanks = blanks.into_iter().filter(|blank| blank.1);
            let error = |(field, _): (Field, _)| {
                FieldError::new(field.name(), "is blank, and is never assumed")
            };
            return Err(Error::Invalid(blanks.map(error).collect()));
        };
        let (timeline, maturity) = match (term, listing.valuation) {
            (Term::Maturity(years), valuation) => (valuation.map(Timeline::starting), years),
            (Term::Expiry(expiry), valuation) => {
                let timeline = valuation.map(|valuation| Timeline::between(valuation, expiry));
                let timeline =
                    timeline.transpose().map_err(|cause| Error::invalid("expiry", cause))?;
                (timeline, timeline.and_then(Timeline::maturity).unwrap_or_default())
            }
        };
        let dated = self.dated_dividends.iter().filter_map(|&(ex_date, amount)| {
            Some(Dividend { time: timeline?.dividend_time(ex_date), amount })
        });
        let dividends = self.timed_dividends.iter().copied().chain(dated);
        let dividends = dividends.filter(|dividend| (0.0..maturity).contains(&dividend.time));
        let parameters = (self.template.clone().dividends(dividends.collect()))
            .option_type(option_type)
            .strike(strike)
            .maturity(maturity.max(0.0))
            .build()?;
        let spot = check_spot(spot).map_err(|error| Error::Invalid(vec![error]))?;
        Ok((maturity > 0.0).then_some((parameters, Point { time: 0.0, rate: self.rate, spot })))
    }
}

/// A stock that is worth nothing has no volatility.
fn check_spot(spot: f64) -> Result<f64, FieldError> {
    match limits::SPOT.check(Field::Spot.name(), spot)? {
        0.0 => Err(FieldError::new(Field::Spot.name(), "got 0, but it must be above 0")),
        spot => Ok(spot),
    }
}

fn ask_for_missing(validator: &mut Validator<'_>, in_file: FieldSet, has_ex_dates: bool) {
    let has = |field| in_file.contains(field) || validator.has(field);
    let needs_date = has(Field::Expiry) || !has(Field::Maturity) || has_ex_dates;
    let missing = [
        (Field::OptionType, has(Field::OptionType), "put or call", "; it is never assumed"),
        (Field::Expiry, has(Field::Expiry) || has(Field::Maturity), "a date", ""),
        (Field::Strike, has(Field::Strike), "a number above 0", ""),
        (Field::Spot, has(Field::Spot), "the stock's price", ""),
        (
            Field::ValuationDate,
            has(Field::ValuationDate) || !needs_date,
            "the day of the quotes",
            "; today is never assumed",
        ),
    ];
    for (field, _, what, rule) in missing.into_iter().filter(|&(_, is_given, ..)| !is_given) {
        let message = format!("is required, since the file does not show it: {what}{rule}");
        validator.fail_as(field, FaultCode::Required, message);
    }
}
