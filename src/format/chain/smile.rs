//! The answer about a chain whose smile alone was wanted.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value as Json, json};
use utoipa::ToSchema;

use crate::choice::Choice;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::answer::WarningAnswer;
use crate::format::table::Writer;
use crate::format::{json, svg};
use crate::market::{FittedExpiry, SmileFit};
use crate::model::ExerciseStyle;
use crate::request::{GridFormat, StoredSmile};
use crate::valuation::chain::{Chain, DayMarket, StockDay};

/// The strikes of each expiry in CSV. With so many, straight lines between them look smooth.
const CURVE_POINTS: usize = 201;

/// A smile that is free of arbitrage, with its market. Any route takes the whole of it as a parameter file.
#[derive(Serialize, ToSchema)]
#[schema(as = Smile)]
pub(crate) struct SmileAnswer<'a> {
    /// The market as it was given, with `root`, `spot`, `valuation_date`, `calendar` and `smile`.
    #[schema(value_type = HashMap<String, Value>)]
    parameters: Map<String, Json>,
    /// Those that were fitted, in order.
    expiries: Vec<ExpiryAnswer>,
    warnings: Vec<WarningAnswer<'a>>,
}

/// One expiry of a smile.
#[derive(Serialize, ToSchema)]
#[schema(as = SmileExpiry)]
struct ExpiryAnswer {
    /// Its last day. Null if it was given in years.
    #[schema(required)]
    expiry: Option<String>,
    /// The years until then.
    maturity: f64,
    forward: f64,
    dividend_yield: f64,
    /// The volatility at a strike of the forward price.
    atm_volatility: f64,
    /// The call's volatility less the put's, each at a forward delta of 0.25 in size.
    risk_reversal: f64,
    /// The mean of those two, less `atm_volatility`.
    butterfly: f64,
    /// How many quotes were fitted.
    quotes: usize,
    /// How many of them the smile prices within their spreads.
    inside: usize,
    /// How many of them are too far off to have a say.
    stale: usize,
    /// How many others were left out, because the bid is above the ask.
    crossed: usize,
}

/// A chain of one stock and one day, whose smile has been fitted.
#[derive(Clone, Copy)]
pub(crate) struct FittedChain<'a> {
    chain: &'a Chain,
    day: &'a StockDay,
    pub(crate) fit: &'a SmileFit,
}

impl<'a> FittedChain<'a> {
    /// The fit of a `chain` that has been valued, or why there is not just one.
    pub(crate) fn of(chain: &'a Chain) -> Result<Self, Error> {
        let conflict = |field, message: &str| {
            Err(FieldError::coded(field, FaultCode::Conflict, message).into())
        };
        match (chain.days(), chain.rows().find_map(|row| row.error())) {
            ([day @ StockDay { fit: Some(Ok(fit)), .. }], _) => Ok(Self { chain, day, fit }),
            ([first, others @ ..], _) if others.iter().any(|it| it.stock != first.stock) => {
                conflict(
                    "root",
                    "is required, since a smile is of one stock and the file has several",
                )
            }
            ([_, _, ..], _) => conflict(
                "valuation_date",
                "a smile is of one time, but the file's quotes have several; give one day's quotes, with their valuation_date",
            ),
            (_, Some(fault)) if chain.rows().all(|row| row.valuation().is_none()) => {
                Err(FieldError::coded(
                    "file",
                    FaultCode::InFile,
                    format!("no contract can be valued; {fault}"),
                )
                .into())
            }
            ([StockDay { fit: Some(Err(error)), .. }], _) => Err(error.clone()),
            _ => Err(Error::invalid(
                "smile",
                "cannot be fitted, since the file has no live contract",
            )),
        }
    }

    pub(crate) fn write(self, format: GridFormat, output: &mut impl Write) -> io::Result<()> {
        match format {
            GridFormat::Json => self.write_json(output),
            GridFormat::Csv => self.write_curves(output),
            GridFormat::Svg => write!(output, "{}", svg::Smiles::of(self.chain)),
        }
    }

    fn write_curves(self, output: &mut impl Write) -> io::Result<()> {
        let SmileFit { smile, expiries, .. } = self.fit;
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        for name in ["expiry", "maturity", "strike", "volatility", "density", "extrapolated"] {
            writer.word(name);
        }
        writer.end_row();
        for &FittedExpiry { expiry, maturity, .. } in expiries {
            let expiry = expiry.map(|date| date.to_string()).unwrap_or_default();
            for strike in smile.strikes(maturity, CURVE_POINTS) {
                writer.word(&expiry);
                writer.number(maturity);
                writer.number(strike);
                writer.number(smile.volatility(strike, maturity));
                writer.number(smile.density(strike, maturity));
                writer.word(&smile.warning(strike, maturity).is_some().to_string());
                writer.end_row();
            }
        }
        output.write_all(&bytes)
    }

    pub(crate) fn write_json(self, output: &mut impl Write) -> io::Result<()> {
        let SmileFit { expiries, warnings, .. } = self.fit;
        let answer = SmileAnswer {
            parameters: self.parameters(),
            expiries: expiries.iter().map(ExpiryAnswer::from).collect(),
            warnings: warnings.iter().map(WarningAnswer::from).collect(),
        };
        json::write_readable(output, &answer)
    }

    /// The fields that price any option as the chain's own were. The yield is left to the smile.
    fn parameters(self) -> Map<String, Json> {
        let (DayMarket { market, dated_dividends, calendar, rate }, smile) =
            (&self.day.market, &self.fit.smile);
        let rates = market.rates.law().fields();
        let is_to_come =
            |&&(ex_date, _): &&_| self.day.valuation.is_none_or(|today| ex_date > today.date);
        let by_date = dated_dividends
            .iter()
            .filter(is_to_come)
            .map(|(date, amount)| json!({"date": date.to_string(), "amount": amount}));
        let by_time =
            market.dividends.iter().map(|it| json!({"time": it.time, "amount": it.amount}));
        let dividends = Some(Vec::from_iter(by_time.chain(by_date))).filter(|all| !all.is_empty());
        let valued = || self.chain.rows().filter(|row| row.valuation().is_some());
        let is_european = valued().all(|row| row.listing.style == ExerciseStyle::European);
        // Futures of several prices have no one spot.
        let spot = valued().next().and_then(|row| row.spot());
        let spot = spot.filter(|_| !market.is_future() || valued().all(|row| row.spot() == spot));
        let Json::Object(mut parameters) = json!({
            "model": rates.model.name(),
            "mean_reversion": rates.mean_reversion,
            "long_run_rate": rates.long_run_rate,
            "rate_volatility": rates.rate_volatility,
            "correlation": market.correlation,
            "curve": rates.curve.map(|all| Vec::from_iter(all.iter().map(|it| json!({"time": it.time, "zero_rate": it.zero_rate})))),
            "coefficients": rates.coefficients.map(|all| Vec::from_iter(all.iter().map(|it| json!({"rate": it.rate, "drift": it.drift, "diffusion": it.diffusion})))),
            "r": Some(*rate).filter(|&rate| market.rates.law().default_rate(0.0) != Some(rate)),
            "dividends": dividends,
            "exercise_style": is_european.then(|| ExerciseStyle::European.name()),
            "underlying_type": market.is_future().then(|| market.underlying.name()),
            "root": smile.root,
            "spot": spot,
            "valuation_date": smile.valuation.map(|it| it.to_string()),
            "calendar": calendar.name(),
            "smile": StoredSmile::from(smile),
        }) else {
            unreachable!("braces make an object")
        };
        parameters.retain(|_, value| !value.is_null());
        parameters
    }
}

impl From<&FittedExpiry> for ExpiryAnswer {
    fn from(fitted: &FittedExpiry) -> Self {
        let FittedExpiry {
            expiry,
            maturity,
            forward,
            dividend_yield,
            atm_volatility,
            risk_reversal,
            butterfly,
            quotes,
            inside,
            stale,
            crossed,
        } = *fitted;
        let expiry = expiry.map(|date| date.to_string());
        Self {
            expiry,
            maturity,
            forward,
            dividend_yield,
            atm_volatility,
            risk_reversal,
            butterfly,
            quotes,
            inside,
            stale,
            crossed,
        }
    }
}
