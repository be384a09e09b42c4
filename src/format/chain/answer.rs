//! A chain's result, in each of its forms.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::format::answer::WarningAnswer;
use crate::format::schema::choice;
use crate::format::table::{BYTE_ORDER_MARK, Writer};
use crate::format::{json, svg};
use crate::model::Choice;
use crate::request::chain::{Chain, ChainRow, ChainStatus};
use crate::request::{GridFormat, Notice};

/// As [`ContractAnswer`] has them.
const HEADER: &str = "symbol,expiry,option_type,strike,bid,ask,price,status,implied_volatility,\
    bid_volatility,ask_volatility,error_estimate,dividend_yield,delta,gamma,theta,vega,rate_delta,\
    bond_hedge_ratio,early_exercise_premium,warnings,error\n";

/// How a result is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AnswerForm {
    pub(crate) format: GridFormat,
    /// Whether CSV starts with a byte-order mark.
    pub(crate) has_bom: bool,
}

/// The volatilities and Greeks of a chain.
#[derive(Serialize, ToSchema)]
#[schema(as = Chain)]
pub(crate) struct ChainAnswer<'a> {
    /// The spot that was taken. Null if it differs from row to row.
    #[schema(required, example = 102.4)]
    spot: Option<f64>,
    /// The valuation date that was taken, with its time if it has one. Null if it differs from row
    /// to row, or if none was needed.
    #[schema(required, example = "2027-01-15T16:00:00-05:00")]
    valuation_date: Option<String>,
    /// How the chain was read, as in the header `stopline-notices`, but never cut short.
    notices: Vec<&'a str>,
    /// One for each contract, in the order given, and a call before its put.
    #[schema(value_type = Vec<ContractAnswer>)]
    #[serde(serialize_with = "each_row")]
    rows: &'a Chain,
    /// How many rows are `invalid`.
    failed: usize,
}

/// One contract. Whatever it does not have is null.
#[derive(Serialize, ToSchema)]
#[schema(as = ChainRow)]
struct ContractAnswer<'a> {
    /// As it was given.
    #[schema(required, example = "XYZ270319C00100000")]
    symbol: Option<&'a str>,
    #[schema(required, example = "2027-03-19")]
    expiry: Option<String>,
    /// `put` or `call`.
    #[schema(required, example = "call")]
    option_type: Option<&'static str>,
    #[schema(required)]
    strike: Option<f64>,
    #[schema(required)]
    bid: Option<f64>,
    #[schema(required)]
    ask: Option<f64>,
    /// The mid; or where there is neither a bid nor an ask, the price or the last trade.
    #[schema(required)]
    price: Option<f64>,
    #[schema(schema_with = choice::<ChainStatus>)]
    status: &'static str,
    /// The volatility that gives `price`. The Greeks are at this one.
    #[schema(required)]
    implied_volatility: Option<f64>,
    /// The volatility that gives the bid.
    #[schema(required)]
    bid_volatility: Option<f64>,
    /// The volatility that gives the ask.
    #[schema(required)]
    ask_volatility: Option<f64>,
    /// An estimate of the absolute error in `implied_volatility`.
    #[schema(required)]
    error_estimate: Option<f64>,
    /// The yield that was given, or with `borrow=implied` the expiry's own.
    #[schema(required)]
    dividend_yield: Option<f64>,
    /// `∂v/∂x`.
    #[schema(required)]
    delta: Option<f64>,
    /// `∂²v/∂x²`.
    #[schema(required)]
    gamma: Option<f64>,
    /// `∂v/∂t` at a fixed rate and spot, a year.
    #[schema(required)]
    theta: Option<f64>,
    /// `∂v/∂σ`, for a change of 1.0.
    #[schema(required)]
    vega: Option<f64>,
    /// `∂v/∂r`, for a change of 1.0 in the short rate.
    #[schema(required)]
    rate_delta: Option<f64>,
    /// The zero-coupon bonds to hold, each of face value 1 and maturing with the option.
    #[schema(required)]
    bond_hedge_ratio: Option<f64>,
    /// What the right to exercise early is worth.
    #[schema(required)]
    early_exercise_premium: Option<f64>,
    warnings: Vec<WarningAnswer<'a>>,
    /// Why the row is `invalid`.
    #[schema(required)]
    error: Option<&'a str>,
}

/// Writes the result of `chain`, which has been valued. It holds one row in memory at a time.
pub(crate) fn write(
    chain: &Chain,
    notices: &[Notice],
    AnswerForm { format, has_bom }: AnswerForm,
    output: &mut impl Write,
) -> io::Result<()> {
    match format {
        GridFormat::Svg => write!(output, "{}", svg::Smiles::of(chain)),
        GridFormat::Json => json::write_readable(
            output,
            &ChainAnswer {
                spot: chain.spot(),
                valuation_date: chain.valuation().map(|date| date.to_string()),
                notices: notices.iter().map(Notice::as_str).collect(),
                rows: chain,
                failed: chain.count(ChainStatus::Invalid),
            },
        ),
        GridFormat::Csv => {
            output.write_all(if has_bom { BYTE_ORDER_MARK } else { &[] })?;
            output.write_all(HEADER.as_bytes())?;
            let mut bytes = Vec::new();
            chain.rows().try_for_each(|row| {
                bytes.clear();
                write_row(row, &mut Writer::new(&mut bytes));
                output.write_all(&bytes)
            })
        }
    }
}

fn each_row<S: Serializer>(chain: &&Chain, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(chain.rows().map(ContractAnswer::from))
}

impl<'a> From<ChainRow<'a>> for ContractAnswer<'a> {
    fn from(row: ChainRow<'a>) -> Self {
        let (listing, valuation) = (row.listing, row.valuation());
        let greeks = valuation.and_then(|valuation| valuation.greeks.as_ref());
        Self {
            symbol: listing.symbol.as_deref(),
            expiry: listing.expiry().map(|expiry| expiry.to_string()),
            option_type: listing.option_type.map(Choice::name),
            strike: listing.strike,
            bid: listing.quotes.bid,
            ask: listing.quotes.ask,
            price: row.prices().price,
            status: row.status().name(),
            implied_volatility: valuation.and_then(|valuation| valuation.implied_volatility),
            bid_volatility: valuation.and_then(|valuation| valuation.bid_volatility),
            ask_volatility: valuation.and_then(|valuation| valuation.ask_volatility),
            error_estimate: valuation.and_then(|valuation| valuation.error_estimate),
            dividend_yield: row.dividend_yield(),
            delta: greeks.map(|greeks| greeks.delta),
            gamma: greeks.map(|greeks| greeks.gamma),
            theta: greeks.map(|greeks| greeks.theta),
            vega: greeks.map(|greeks| greeks.vega),
            rate_delta: greeks.map(|greeks| greeks.rate_delta),
            bond_hedge_ratio: greeks.map(|greeks| greeks.bond_hedge_ratio),
            early_exercise_premium: greeks.map(|greeks| greeks.early_exercise_premium),
            warnings: row.warnings().iter().map(WarningAnswer::from).collect(),
            error: row.error(),
        }
    }
}

fn write_row(row: ChainRow<'_>, writer: &mut Writer<'_>) {
    fn numbers(writer: &mut Writer<'_>, numbers: &[Option<f64>]) {
        for number in numbers {
            match *number {
                Some(number) => writer.number(number),
                None => writer.blank(),
            }
        }
    }

    let it = ContractAnswer::from(row);
    writer.text(it.symbol.unwrap_or_default());
    writer.word(it.expiry.as_deref().unwrap_or_default());
    writer.word(it.option_type.unwrap_or_default());
    numbers(writer, &[it.strike, it.bid, it.ask, it.price]);
    writer.word(it.status);
    numbers(writer, &[it.implied_volatility, it.bid_volatility, it.ask_volatility]);
    numbers(writer, &[it.error_estimate, it.dividend_yield, it.delta, it.gamma, it.theta, it.vega]);
    numbers(writer, &[it.rate_delta, it.bond_hedge_ratio, it.early_exercise_premium]);
    let codes: Vec<_> = row.warnings().iter().map(|warning| warning.code.name()).collect();
    writer.word(&codes.join(" "));
    writer.text(it.error.unwrap_or_default());
    writer.end_row();
}
