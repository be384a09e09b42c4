//! The fields that go with a chain, and the way from them to its checked market.

use super::{Field, FieldSet, Validator, Value};
use crate::error::{FaultCode, FieldError};
use crate::market::{Calendar, DailyMarket, Decision, PAST, Timeline, When};
use crate::model::{Dividend, UnderlyingType};
use crate::valuation::chain::{
    Borrow, ChainMarket, ExerciseTerms, SmileRule, SpotRule, Term, check_spot,
};
use crate::valuation::columns::Extras;

/// All that may go with a chain.
pub(crate) const CHAIN_FIELDS: FieldSet = FieldSet::PARAMETERS
    .without(Field::Volatility)
    .without(Field::VolatilityCurve)
    .with(&[
        Field::Rate,
        Field::Spot,
        Field::Borrow,
        Field::Calendar,
        Field::Root,
        Field::Smile,
        Field::Greeks,
        Field::Decisions,
        Field::Keep,
        Field::RateUnit,
        Field::Format,
        Field::Bom,
    ])
    .with(&[Field::Encoding, Field::Decimal, Field::DateOrder, Field::Sheet, Field::Column]);

/// One parameter file serves every command, so it may hold fields of which a chain has no need.
pub(crate) const CHAIN_FILE_FIELDS: FieldSet =
    CHAIN_FIELDS.with(&[Field::Volatility, Field::VolatilityCurve]);

/// All that may go with a chain whose smile alone is wanted.
pub(crate) const SMILE_FIELDS: FieldSet = CHAIN_FIELDS
    .without(Field::Smile)
    .without(Field::Greeks)
    .without(Field::Decisions)
    .without(Field::Keep)
    .without(Field::Bom);

/// What is wanted of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum ChainPurpose {
    #[default]
    Contracts,
    Smile,
}

impl ChainPurpose {
    pub(crate) const fn fields(self) -> FieldSet {
        match self {
            Self::Contracts => CHAIN_FIELDS,
            Self::Smile => SMILE_FIELDS,
        }
    }

    pub(crate) const fn describer(self) -> fn(Field) -> &'static str {
        match self {
            Self::Contracts => description,
            Self::Smile => smile_description,
        }
    }
}

fn smile_description(field: Field) -> &'static str {
    match field {
        Field::Spot => {
            "The stock's price, or `implied`. It overrides the file's. With neither, it is implied."
        }
        Field::Borrow => "`implied` by default. `given` keeps `dividend_yield` for every expiry.",
        Field::Format => {
            "`json` by default. `csv` lists each expiry's volatility and density by strike, and `svg` draws them."
        }
        _ => description(field),
    }
}

/// What `field` means to a chain.
fn description(field: Field) -> &'static str {
    match field {
        Field::OptionType => {
            "The type of rows that give none. It is never assumed. In a file of two unnamed sides, the left one's."
        }
        Field::Strike => "The strike of rows that give none.",
        Field::Expiry => "The expiry of rows that give none, perhaps with a time.",
        Field::Root => {
            "The stock whose options to take from a file of several, or that of a file which names none."
        }
        Field::Smile => {
            "A fitted smile, or `fit` for the chain's own, which implies the borrow. Every live contract then gets its Greeks and a `fair_price` from it."
        }
        Field::Maturity => "Years to expiry, in place of `expiry`.",
        Field::Spot => {
            "The stock's price, or `implied` for that at which the nearest expiries' calls and puts agree. It overrides the file's, and is required if the file has none."
        }
        Field::ValuationDate => {
            "When the quotes were taken; a time outside trading hours counts as the last close. It overrides that of a file of one day, and is required if the file has none."
        }
        Field::Rate => {
            "The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's first forward rate."
        }
        Field::Accuracy => {
            "The error to aim for. At `standard`, the default, a volatility is within 1e-4 wherever the price says that much of it."
        }
        Field::ExerciseStyle => {
            "It overrules what the file shows. Without either, the options are `american`."
        }
        Field::UnderlyingType => {
            "It overrules what the file shows. On a `future`, `spot=implied` finds each expiry's own price."
        }
        Field::Greeks => "`all` adds `rate_vega`, `correlation_delta` and `random_rate_premium`.",
        Field::RateUnit => "The unit of `yields`, where their file does not show it.",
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

/// What a chain's file shows. The request's own fields overrule the calendar and the underlying.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shown {
    /// The fields that it gives, for some contracts at least.
    pub(crate) fields: FieldSet,
    pub(crate) calendar: Calendar,
    pub(crate) underlying: UnderlyingType,
}

/// Reads the request's fields, and asks for all that neither they nor the file give.
pub(crate) fn read_market(
    validator: &mut Validator<'_>,
    shown: Shown,
    daily: DailyMarket,
    purpose: ChainPurpose,
) -> Option<ChainMarket> {
    let calendar = validator.choice(Field::Calendar).unwrap_or(shown.calendar);
    let (mut dividends, mut dated_dividends) = (Vec::new(), Vec::new());
    for (when, amount) in validator.dated(Field::Dividends).unwrap_or_default() {
        if let When::Date(ex_date) = when {
            dated_dividends.push((ex_date.date, amount));
        }
        dividends.push(Dividend { time: undated(when), amount });
    }
    let [dates, from] = [Field::ExerciseDates, Field::ExerciseFrom]
        .map(|field| Some(Vec::from_iter(validator.dated(field)?.into_iter().map(|it| it.0))));
    let exercise = ExerciseTerms {
        style: validator.choice(Field::ExerciseStyle),
        dates: dates.clone().unwrap_or_default(),
        from: from.and_then(|it| it.first().copied()),
    };
    let smile = match (purpose, validator.smile()) {
        (ChainPurpose::Smile, _) => SmileRule::FitAlone,
        (_, Some(smile)) => SmileRule::Given(smile.clone(), !validator.has(Field::DividendYield)),
        _ if validator.has(Field::Smile) => SmileRule::Fit,
        _ => SmileRule::None,
    };
    let is_fitted = matches!(smile, SmileRule::Fit | SmileRule::FitAlone);
    let is_spot_implied = validator.get(Field::Spot) == Some(&Value::Word)
        || is_fitted && !validator.has(Field::Spot) && !shown.fields.contains(Field::Spot);
    let extras = if purpose == ChainPurpose::Smile { Extras::NONE } else { validator.extras() };
    let is_dated = validator.first_dated().is_some() || !daily.is_empty() || extras.decisions;
    ask_for_missing(
        validator,
        shown.fields.with(if is_spot_implied { &[Field::Spot] } else { &[] }),
        is_dated,
    );
    let mut given = validator.undated_builder().dividends(dividends);
    given.exercise_dates = dates.map(|dates| dates.into_iter().map(undated).collect());
    given.exercise_from = exercise.from.map(undated);
    let is_future =
        *given.underlying_type.get_or_insert(shown.underlying) == UnderlyingType::Future;
    let borrow = validator.choice(Field::Borrow).unwrap_or(if is_fitted && !is_future {
        Borrow::Implied
    } else {
        Borrow::Given
    });
    if is_future && (borrow == Borrow::Implied || daily.has_dividends()) {
        let message = "does not go with futures, which have no yield or dividends; set spot to implied for each expiry's own price";
        let field = if daily.has_dividends() { "dividend_history" } else { Field::Borrow.name() };
        validator.record(FieldError::coded(field, FaultCode::Conflict, message));
    }
    let (option_type, strike) = (given.option_type, given.strike);
    let maturity = validator.number(Field::Maturity);
    if validator.get(Field::Maturity) == Some(&Value::Word) {
        let message =
            "got \"perpetual\", but a chain's options expire; use /implied-volatility for that put";
        validator.fail_as(Field::Maturity, FaultCode::Unsupported, message);
    }
    // The request's own strike and maturity are checked with the market. Rows may give them instead.
    let given = given.strike(strike.unwrap_or(1.0)).maturity(maturity.unwrap_or(1.0));
    let option = validator.accept(given.build_without_volatility());
    let rate = validator.rate(option.as_ref().map(|option| option.domain()), Some(0.0));
    let spot = validator.number(Field::Spot).and_then(|spot| validator.keep(check_spot(spot)));
    let (valuation, expiry) =
        (validator.moment(Field::ValuationDate), validator.moment(Field::Expiry));
    if maturity.is_some() && expiry.is_some() {
        let message = "replaces maturity; give one or the other";
        validator.fail_as(Field::Expiry, FaultCode::Conflict, message);
    }
    if let Some(Err(message)) =
        valuation.zip(expiry).map(|(from, to)| Timeline::between(from, to, calendar))
    {
        validator.fail(Field::Expiry, message);
    }
    let option = option?;
    if extras.decisions {
        validator.keep(Decision::check(&option))?;
    }
    Some(ChainMarket {
        market: option.market,
        dated_dividends,
        calendar,
        rate: rate?,
        method: option.method,
        borrow,
        exercise,
        is_dated,
        option_type,
        term: expiry.map(Term::Expiry).or(maturity.map(Term::Maturity)),
        strike,
        spot,
        smile,
        spot_rule: if is_spot_implied { SpotRule::Implied } else { SpotRule::Kept },
        daily,
        extras,
        valuation,
    })
}

/// A date has no time until an expiry gives it one. It passes for a past one while the request is checked.
fn undated(when: When) -> f64 {
    when.on(None).unwrap_or(PAST)
}

fn ask_for_missing(validator: &mut Validator<'_>, in_file: FieldSet, is_dated: bool) {
    let has = |field| in_file.contains(field) || validator.has(field);
    let needs_date = has(Field::Expiry) || !has(Field::Maturity) || is_dated;
    let missing = [
        (Field::OptionType, has(Field::OptionType), "put or call", "; it is never assumed"),
        (Field::Expiry, has(Field::Expiry) || has(Field::Maturity), "a date", ""),
        (
            Field::Strike,
            has(Field::Strike),
            "a number above 0",
            "; if a column holds it, name that with the option column, as in strike=HEADER",
        ),
        (Field::Spot, has(Field::Spot), "the stock's price", ", or implied"),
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
