//! The fields that go with a chain, and the way from them to its checked market.

use super::{Due, Field, FieldSet, Validator, Value};
use crate::error::FaultCode;
use crate::market::{Calendar, DailyMarket, PAST, Timeline};
use crate::model::Dividend;
use crate::valuation::chain::{ChainMarket, SpotRule, Term, check_spot};

/// All that may go with a chain.
pub(crate) const CHAIN_FIELDS: FieldSet = FieldSet::PARAMETERS
    .without(Field::Volatility)
    .with(&[
        Field::Rate,
        Field::Spot,
        Field::Borrow,
        Field::Calendar,
        Field::Root,
        Field::Greeks,
        Field::Keep,
        Field::RateUnit,
        Field::Format,
        Field::Bom,
    ])
    .with(&[Field::Encoding, Field::Decimal, Field::DateOrder, Field::Sheet, Field::Column]);

/// One parameter file serves every command, so it may hold fields of which a chain has no need.
pub(crate) const CHAIN_FILE_FIELDS: FieldSet = CHAIN_FIELDS.with(&[Field::Volatility]);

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

/// Reads the request's fields, and asks for all that neither they nor the file give. `in_file` are
/// the fields that the file gives, for some contracts at least, and `usual` is its calendar by default.
pub(crate) fn read_market(
    validator: &mut Validator<'_>,
    in_file: FieldSet,
    usual: Calendar,
    daily: DailyMarket,
) -> Option<ChainMarket> {
    let calendar = validator.choice(Field::Calendar).unwrap_or(usual);
    let (mut dividends, mut dated_dividends) = (Vec::new(), Vec::new());
    if let Some(Value::Dividends(given)) = validator.get(Field::Dividends) {
        for dividend in given {
            if let Due::ExDate(day) = dividend.due {
                let ex_date = validator.settle(Field::Dividends, day);
                dated_dividends.extend(ex_date.map(|date| (date, dividend.amount)));
            }
            // A dividend by date has no time until an expiry gives it one. It passes for a past one
            // here, so that its amount is checked and it is then left out.
            let time = dividend.due.time().unwrap_or(PAST);
            dividends.push(Dividend { time, amount: dividend.amount });
        }
    }
    ask_for_missing(validator, in_file, !dated_dividends.is_empty() || !daily.is_empty());

    let given = validator.undated_builder().dividends(dividends);
    let (option_type, strike) = (given.option_type, given.strike);
    let maturity = validator.number(Field::Maturity);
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
    Some(ChainMarket {
        market: option.market,
        dated_dividends,
        calendar,
        rate: rate?,
        method: option.method,
        borrow: validator.choice(Field::Borrow).unwrap_or_default(),
        option_type,
        term: expiry.map(Term::Expiry).or(maturity.map(Term::Maturity)),
        strike,
        spot,
        spot_rule: if validator.get(Field::Spot) == Some(&Value::Implied) {
            SpotRule::Implied
        } else {
            SpotRule::Kept
        },
        daily,
        extras: validator.extras(),
        valuation,
    })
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
