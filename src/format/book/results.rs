//! The columns that a result adds to a book.

use crate::format::table::Writer;
use crate::pricing::{Quote, Sensitivities};
use crate::request::{Answer, Field, Finding, Greeks, Question};

/// Every answer starts with these. Where the input has the column, it is filled in instead.
pub(super) const PRICED: [Field; 4] = [Field::SurfaceId, Field::Time, Field::Rate, Field::Spot];
/// As [`write_quote`] writes them.
pub(super) const QUOTE: [&str; 14] = [
    "price",
    "european_price",
    "early_exercise_premium",
    "exercise",
    "boundary",
    "critical_rate",
    "delta",
    "gamma",
    "theta",
    "rate_delta",
    "bond_hedge_ratio",
    "bond_price",
    "cash",
    "consumption_rate",
];
pub(super) const SENSITIVITIES: [&str; 3] = ["vega", "rate_vega", "correlation_delta"];
pub(super) const VOLATILITY: [&str; 2] = ["implied_volatility", "solves"];
pub(super) const ERROR_ESTIMATE: &str = "error_estimate";
pub(super) const WARNINGS: &str = "warnings";
/// Always the last.
pub(super) const ERROR: &str = "error";

/// As [`write_finding`] writes them.
pub(super) fn finding_names(question: Question, greeks: Greeks) -> Vec<&'static str> {
    match (question, greeks) {
        (Question::Price, Greeks::All) => [&QUOTE[..], &SENSITIVITIES, &[ERROR_ESTIMATE]].concat(),
        (Question::Price, Greeks::Standard) => [&QUOTE[..], &[ERROR_ESTIMATE]].concat(),
        (Question::ImpliedVolatility, _) => [&VOLATILITY[..], &[ERROR_ESTIMATE]].concat(),
    }
}

/// One of [`PRICED`].
pub(super) fn write_priced(field: Field, answer: &Answer, writer: &mut Writer) {
    match field {
        Field::Time => writer.number(answer.point.time),
        Field::Rate => writer.number(answer.point.rate),
        Field::Spot => writer.number(answer.point.spot),
        _ => writer.word(&answer.surface.id),
    }
}

pub(super) fn write_finding(answer: &Answer, writer: &mut Writer) {
    match answer.finding {
        Finding::Quote(quote, sensitivities) => {
            write_quote(&quote, writer);
            if let Some(Sensitivities { vega, rate_vega, correlation_delta }) = sensitivities {
                writer.numbers([vega, rate_vega, correlation_delta]);
            }
            writer.number(quote.error_estimate);
        }
        Finding::Volatility { volatility, error_estimate, solves } => {
            writer.numbers([volatility, solves as f64, error_estimate]);
        }
    }
}

fn write_quote(quote: &Quote, writer: &mut Writer) {
    writer.numbers([quote.price, quote.european_price, quote.early_exercise_premium]);
    writer.word(if quote.exercise { "true" } else { "false" });
    for value in [quote.boundary, quote.critical_rate] {
        match value {
            Some(value) => writer.number(value),
            None => writer.blank(),
        }
    }
    writer.numbers([quote.delta, quote.gamma, quote.theta, quote.rate_delta]);
    writer.numbers([quote.bond_hedge_ratio, quote.bond_price, quote.cash, quote.consumption_rate]);
}
