//! The fields that go with a portfolio, and the way from them and its rows to checked positions.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::text::{excerpt, quoted};
use super::{Field, FieldSet, Fields, Notice, Validator, Value};
use crate::error::{Error, FaultCode, FieldError};
use crate::market::{Calendar, Moment, root, time_of_quotes};
use crate::model::limits::short;
use crate::model::{Market, Parameters, ParametersBuilder};
use crate::valuation::portfolio::{
    HeldOption, HeldShares, Holding, Portfolio, Position, PositionStatus, Shifts,
};

/// The most scenarios, and the most of them times the positions. The second takes some minutes of one core.
const MOST_SCENARIOS: usize = 2_000;
const MOST_REPRICINGS: usize = 1_000_000;
/// A stock has fewer expiries than this.
const MOST_COMPARED: usize = 64;
/// The shares that a US option delivers.
const US_MULTIPLIER: f64 = 100.0;

const CONTRACT: [Field; 4] = [Field::OptionType, Field::Strike, Field::Maturity, Field::Expiry];
const SHIFTS: [Field; 4] =
    [Field::SpotShifts, Field::VolatilityShifts, Field::RateShifts, Field::DaysAhead];
/// What only one stock can have.
const OF_ONE_STOCK: [Field; 4] = [Field::Root, Field::Spot, Field::Smile, Field::Dividends];

/// The fields of one stock's market.
pub(crate) const MARKET_FIELDS: FieldSet = FieldSet::PARAMETERS
    .without(CONTRACT[0])
    .without(CONTRACT[1])
    .without(CONTRACT[2])
    .without(CONTRACT[3])
    .with(FieldSet::SMILE)
    .with(&[Field::Rate, Field::Spot, Field::Calendar, Field::Multiplier, Field::DateOrder]);

/// All that may go with a portfolio.
pub(crate) const RISK_FIELDS: FieldSet = MARKET_FIELDS.with(&SHIFTS).with(&[
    Field::RiskFormat,
    Field::Bom,
    Field::Encoding,
    Field::Decimal,
    Field::Sheet,
    Field::Column,
]);

/// What `field` means to a portfolio.
pub(crate) fn description(field: Field) -> &'static str {
    match field {
        Field::Root => {
            "The stock whose market this is. Without it, the market serves a file of one stock."
        }
        Field::Spot => {
            "The stock's price. By default it is the file's, from a column or from the mark of the shares."
        }
        Field::ValuationDate => {
            "The day of the positions. By default it is the file's; today's is never assumed."
        }
        Field::Volatility => {
            "That of options whose rows give none. By default it is the smile's, or else the one that the mark implies."
        }
        Field::Column => {
            "What a column holds and its header, as in `quantity=Pos`. It may be repeated."
        }
        _ => field.description(),
    }
}

/// A position as its file gives it.
#[derive(Debug)]
pub(crate) struct PositionRow {
    pub(crate) position: Position,
    pub(crate) is_option: bool,
    pub(crate) has_us_symbol: bool,
    /// An option's terms, and whatever else of its own the row has.
    pub(crate) fields: Fields,
    /// The price of its stock.
    pub(crate) spot: Option<f64>,
}

/// All that a file gives.
#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) rows: Vec<PositionRow>,
    pub(crate) date: Option<Moment>,
}

/// The portfolio of a `statement`, in the `markets` of parameter files under the request's own `fields`.
pub(crate) fn read_portfolio(
    statement: Statement,
    fields: &Fields,
    markets: Vec<Fields>,
    notices: &mut Vec<Notice>,
) -> Result<Portfolio, Error> {
    let grid = grid(fields, statement.rows.len());
    let (grid, markets) = Error::both(grid, by_stock(&statement, fields, markets))?;
    let (mut settled, mut faults) = (BTreeMap::new(), Vec::new());
    for (stock, mut market) in markets {
        let rows = || statement.rows.iter().filter(|row| row.is_live() && row.stock() == stock);
        if rows().next().is_some() {
            notices.extend(take_from_file(
                &mut market,
                fields.given(),
                statement.date,
                &Vec::from_iter(rows()),
            ));
            match StockMarket::new(market, &Vec::from_iter(rows())) {
                Ok(market) => drop(settled.insert(stock, market)),
                Err(Error::Invalid(own)) => {
                    faults.extend(own.into_iter().map(|fault| of_stock(fault, &stock)))
                }
                Err(other) => return Err(other),
            }
        }
    }
    if !faults.is_empty() {
        return Err(Error::Invalid(faults));
    }
    let checked = |row: PositionRow| match settled.get_mut(&row.stock()) {
        Some(market) if row.is_live() => market.check(row),
        _ => {
            let (stock, mut position) = (row.stock(), row.position);
            position.leave_out(
                PositionStatus::NoMarket,
                format!("no parameters have the root {}", quoted(&stock)),
            );
            position
        }
    };
    Ok(Portfolio::new(statement.rows.into_iter().map(checked).collect(), grid))
}

impl PositionRow {
    fn is_live(&self) -> bool {
        self.position.risk.status == PositionStatus::Ok
    }

    /// The name of its stock, which is empty if it has none.
    fn stock(&self) -> String {
        self.position.risk.root.clone().unwrap_or_default()
    }
}

fn of_stock(fault: FieldError, stock: &str) -> FieldError {
    if stock.is_empty() {
        fault
    } else {
        FieldError { message: format!("for {stock}, {}", fault.message), ..fault }
    }
}

/// Every combination of the shifts, with the spot's changing fastest.
fn grid(fields: &Fields, positions: usize) -> Result<Vec<Shifts>, Error> {
    let mut validator = Validator::new(fields, None);
    let usual_spots = Vec::from_iter((-5..=5).map(|step| f64::from(3 * step) / 100.0));
    let [spots, volatilities, rates, days] = SHIFTS.map(|field| {
        let given = validator.numbers(field).unwrap_or(if field == Field::SpotShifts {
            &usual_spots
        } else {
            &[0.0]
        });
        Vec::from_iter(given.iter().filter_map(|&shift| validator.coordinate(field, shift, None)))
    });
    let count =
        [&spots, &volatilities, &rates, &days].iter().map(|axis| axis.len()).product::<usize>();
    if count > MOST_SCENARIOS || count * positions > MOST_REPRICINGS {
        let message = format!(
            "the shifts make {count} scenarios of {positions} positions, but the limits are {MOST_SCENARIOS} scenarios, and \
             {MOST_REPRICINGS} of them times the positions; give fewer shifts"
        );
        validator.fail_as(Field::SpotShifts, FaultCode::OutOfRange, message);
    }
    let shifts = |index: usize| {
        let mut rest = index;
        let [spot_shift, volatility_shift, rate_shift, days_ahead] =
            [&spots, &volatilities, &rates, &days].map(|axis| {
                let shift = axis[rest % axis.len()];
                rest /= axis.len();
                shift
            });
        Shifts { spot_shift, volatility_shift, rate_shift, days_ahead }
    };
    validator.finish(Some(())).map(|()| (0..count).map(shifts).collect())
}

/// Each market under the request's `fields`, by the name that its stock has in the rows.
fn by_stock(
    statement: &Statement,
    fields: &Fields,
    mut markets: Vec<Fields>,
) -> Result<BTreeMap<String, Fields>, Error> {
    let conflict = |field: Field, message: String| {
        Err(FieldError::coded(field.name(), FaultCode::Conflict, message).into())
    };
    if let Some(&field) =
        OF_ONE_STOCK.iter().find(|&&field| markets.len() > 1 && fields.given().contains(field))
    {
        return conflict(
            field,
            "is one stock's, but there are several markets; put it in that stock's parameters"
                .into(),
        );
    }
    let stocks = BTreeSet::from_iter(
        statement.rows.iter().filter(|row| row.is_live()).map(PositionRow::stock),
    );
    markets.resize_with(markets.len().max(1), Fields::default);
    let (count, mut named) = (markets.len(), BTreeMap::new());
    for mut market in markets {
        let mut own = fields.clone();
        own.forget_errors();
        market.override_with(own);
        let validator = Validator::new(&market, None);
        let root = validator
            .text(Field::Root)
            .or(validator.smile().and_then(|smile| smile.root.as_deref()));
        let only = stocks.first().filter(|_| count == 1 && stocks.len() == 1);
        let stock = match (root.map(root::stock_of), only) {
            // Rows that name no stock are all on the one that there is a market for.
            (_, Some(only)) if only.is_empty() => String::new(),
            (Some(stock), _) => stock,
            (None, Some(only)) => only.clone(),
            (None, None) if stocks.is_empty() => String::new(),
            (None, None) => {
                let names = excerpt(&Vec::from_iter(stocks.iter().map(String::as_str)).join(", "))
                    .into_owned();
                let message = format!(
                    "is required in each market, unless there is one market and one stock; the file has {names}"
                );
                return Err(
                    FieldError::coded(Field::Root.name(), FaultCode::Required, message).into()
                );
            }
        };
        if named.insert(stock.clone(), market).is_some() {
            return conflict(
                Field::Root,
                format!("two markets are {}'s; give one for each stock", quoted(&stock)),
            );
        }
    }
    Ok(named)
}

/// Gives `market` the date, the spot and the calendar that its `rows` show. The request's `insisted` fields stand,
/// and so does a parameter file's market, unless that is of another day.
fn take_from_file(
    market: &mut Fields,
    insisted: FieldSet,
    date: Option<Moment>,
    rows: &[&PositionRow],
) -> Vec<Notice> {
    if !market.given().contains(Field::Calendar) && rows.iter().any(|row| row.has_us_symbol) {
        market.set(Field::Calendar, Ok(Value::of_choice(Calendar::Us)));
    }
    let mut validator = Validator::new(market, None);
    let calendar = validator.choice(Field::Calendar).unwrap_or_default();
    let [given, date] = [validator.moment(Field::ValuationDate), date]
        .map(|it| it.map(|it| time_of_quotes(it, None, calendar)));
    let (given_spot, spot) = (validator.number(Field::Spot), rows.iter().find_map(|row| row.spot));
    let stock =
        rows[0].position.risk.root.as_ref().map_or(String::new(), |root| format!("for {root}, "));
    let mut notices = Vec::new();
    let mut tell = |message: String| notices.push(Notice::new(format!("{stock}{message}")));
    let other_day =
        given.zip(date).filter(|(given, date)| given.date != date.date).map(|it| it.0.date);
    let mut replace = |field: Field, value: Value| {
        market.remove(field);
        market.set(field, Ok(value));
    };
    let takes_date =
        !insisted.contains(Field::ValuationDate) && (given.is_none() || other_day.is_some());
    if let Some(date) = date.filter(|_| takes_date) {
        replace(Field::ValuationDate, Value::Date(date.into()));
        let other =
            other_day.map_or(String::new(), |day| format!(", though the parameters are of {day}"));
        tell(format!("took the file's valuation_date {date}{other}"));
    }
    let takes_spot = given_spot.is_none()
        || !insisted.contains(Field::Spot) && takes_date && other_day.is_some();
    match (spot, given_spot) {
        (Some(spot), _) if takes_spot => {
            replace(Field::Spot, Value::Number(spot));
            tell(format!("took the file's spot {}", short(spot)));
        }
        (Some(spot), Some(given)) if (spot / given - 1.0).abs() > 1e-3 => {
            tell(format!(
                "took the spot {} that was given, though the file has {}",
                short(given),
                short(spot)
            ));
        }
        (None, Some(given)) if takes_spot => {
            tell(format!("the file has no spot, so that day's {} stands", short(given)))
        }
        _ => {}
    }
    notices
}

/// One stock's market, which has passed its checks.
struct StockMarket {
    fields: Fields,
    shares: HeldShares,
    /// The markets of its options so far. Those of one expiry share one.
    known: Vec<Arc<Market>>,
}

impl StockMarket {
    /// Asks once for all that its `rows` lack.
    fn new(fields: Fields, rows: &[&PositionRow]) -> Result<Self, Error> {
        let mut any_option = Fields::default();
        any_option.set(Field::Strike, Ok(Value::Number(1.0)));
        any_option.set(Field::Maturity, Ok(Value::Number(1.0)));
        // A book may give every row a part of its market.
        let is_common = |field: &Field| {
            !fields.given().contains(*field)
                && rows.iter().all(|row| row.fields.given().contains(*field))
        };
        for field in MARKET_FIELDS.iter().filter(is_common) {
            rows[0]
                .fields
                .get(field)
                .into_iter()
                .for_each(|value| any_option.set(field, Ok(value.clone())));
        }
        let mut validator = Validator::new(&any_option, Some(&fields));
        fields.errors().iter().for_each(|fault| validator.record(fault.clone()));
        let built = ParametersBuilder { volatility_curve: None, ..validator.builder() }
            .build_without_volatility();
        let option = validator.accept(built);
        let point = validator.point(option.as_ref().map(|option| option.domain()));
        let lacks = |wanted: Field, by: &dyn Fn(&PositionRow) -> bool| {
            !fields.given().contains(wanted) && rows.iter().any(|row| by(row))
        };
        let is_dated = |row: &PositionRow| {
            row.fields.given().contains(Field::Expiry)
                && !row.fields.given().contains(Field::ValuationDate)
        };
        if lacks(Field::ValuationDate, &is_dated) && !validator.has_failed(Field::ValuationDate) {
            validator.fail_as(
                Field::ValuationDate,
                FaultCode::Required,
                "is required, since the file does not show it; today is never assumed",
            );
        }
        let is_unsized = |row: &PositionRow| {
            row.is_option && !row.has_us_symbol && row.position.risk.multiplier.is_none()
        };
        if lacks(Field::Multiplier, &is_unsized) {
            validator.fail_as(
                Field::Multiplier,
                FaultCode::Required,
                "is required, since an option has no US symbol: the shares that one delivers",
            );
        }
        if let Some(given) = validator.number(Field::Multiplier) {
            validator.coordinate(Field::Multiplier, given, None);
        }
        let (option, point) = validator.finish(option.zip(point))?;
        Ok(Self { fields, shares: HeldShares { market: option.market, point }, known: Vec::new() })
    }

    fn check(&mut self, row: PositionRow) -> Position {
        let PositionRow { mut position, is_option, has_us_symbol, fields, .. } = row;
        let holding = match is_option {
            true => self.option(&fields, has_us_symbol, &mut position).map(Holding::Option),
            false => Ok(Holding::Shares(self.shares.clone())),
        };
        position.risk.multiplier.get_or_insert(1.0);
        match holding {
            Ok(holding) => position.holding = Some(holding),
            Err(error) => position.leave_out(PositionStatus::Invalid, error),
        }
        position
    }

    /// The option of a row's `own` fields. Its `position` gets a multiplier, and any volatility that is known.
    fn option(
        &mut self,
        own: &Fields,
        has_us_symbol: bool,
        position: &mut Position,
    ) -> Result<HeldOption, Error> {
        let (mut validator, risk) = (Validator::new(own, Some(&self.fields)), &mut position.risk);
        let usual = has_us_symbol.then_some(US_MULTIPLIER);
        risk.multiplier = risk.multiplier.or(validator.number(Field::Multiplier)).or(usual);
        if !validator.has(Field::OptionType) {
            validator.fail_as(
                Field::OptionType,
                FaultCode::Required,
                "is required: put or call; it is never assumed",
            );
        }
        let builder = validator.builder();
        let option = match builder.volatility.is_some() || builder.volatility_curve.is_some() {
            true => validator.accept(builder.build()).map(|parameters: Parameters| {
                risk.volatility = Some(parameters.volatility);
                parameters.option()
            }),
            false => validator.accept(builder.build_without_volatility()),
        };
        if option.as_ref().is_some_and(|option| option.contract.is_perpetual()) {
            validator.fail_as(
                Field::Maturity,
                FaultCode::Unsupported,
                "must be in years, since a portfolio's options expire",
            );
        }
        risk.warnings
            .extend(option.as_ref().and_then(|option| validator.smile_warning(&option.contract)));
        let (point, timeline) =
            (validator.point(option.as_ref().map(|option| option.domain())), validator.timeline());
        let (mut option, point) = validator.finish(option.zip(point))?;
        match self.known.iter().rev().take(MOST_COMPARED).find(|known| **known == option.market) {
            Some(known) => option.market = known.clone(),
            None => self.known.push(option.market.clone()),
        }
        Ok(HeldOption { option, point, timeline })
    }
}
