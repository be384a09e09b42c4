//! The accepted range of every number in a parameter set or a point.

use crate::error::{FaultCode, FieldError};

/// A closed range of accepted values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// Whether people are apt to write the value as a percentage.
    pub(crate) is_decimal_fraction: bool,
}

/// The strike's range is wide enough for any currency, and so narrow that a spot over a strike is always finite.
pub(crate) const STRIKE: Limit = Limit::plain(1e-100, 1e100);
pub(crate) const SPOT: Limit = Limit::plain(0.0, 1e100);
pub(crate) const MATURITY: Limit = Limit::plain(0.0, 50.0);
pub(crate) const VOLATILITY: Limit = Limit::fraction(0.001, 5.0);
pub(crate) const CORRELATION: Limit = Limit::fraction(-0.999, 0.999);
pub(crate) const MEAN_REVERSION: Limit = Limit::plain(0.0, 50.0);
pub(crate) const RATE: Limit = Limit::fraction(-0.5, 1.0);
pub(crate) const CIR_RATE: Limit = Limit::fraction(0.0, 1.0);
pub(crate) const RATE_VOLATILITY: Limit = Limit::fraction(0.0, 0.5);
pub(crate) const CIR_RATE_VOLATILITY: Limit = Limit::fraction(0.0, 5.0);
pub(crate) const DIVIDEND_YIELD: Limit = Limit::fraction(-0.5, 1.0);
/// A dividend, an exercise date or a volatility at a negative time is past, and is ignored.
pub(crate) const DIVIDEND_TIME: Limit = Limit::plain(-1000.0, 1000.0);
pub(crate) const DIVIDEND_AMOUNT: Limit = Limit::plain(0.0, 1e100);
pub(crate) const PILLAR_TIME: Limit = Limit::plain(0.0, 1000.0);
/// A table may reach past the rates that can be quoted, to keep its reflecting ends out of the way.
pub(crate) const TABLE_RATE: Limit = Limit::plain(-10.0, 10.0);
pub(crate) const TABLE_DRIFT: Limit = Limit::plain(-1000.0, 1000.0);
pub(crate) const TABLE_DIFFUSION: Limit = Limit::plain(0.0, 20.0);

pub(crate) const MOST_PILLARS: usize = 100;
pub(crate) const MOST_COEFFICIENT_ROWS: usize = 64;
/// Ten years of weekly dates.
pub(crate) const MOST_EXERCISE_DATES: usize = 520;
pub(crate) const MOST_DIVIDENDS: usize = 120;
/// A list may also hold a whole history of past ones: over seventy years of monthly dividends.
pub(crate) const MOST_DIVIDENDS_WITH_PAST: usize = 1000;

impl Limit {
    pub(crate) const fn plain(low: f64, high: f64) -> Self {
        Self { low, high, is_decimal_fraction: false }
    }

    pub(crate) const fn fraction(low: f64, high: f64) -> Self {
        Self { low, high, is_decimal_fraction: true }
    }

    pub(crate) fn contains(&self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// `value` if it is accepted, with `-0.0` as `0.0` so that equal inputs have equal bits.
    pub(crate) fn check(&self, field: &str, value: f64) -> Result<f64, FieldError> {
        if self.contains(value) {
            return Ok(value + 0.0);
        }
        let (low, high) = (short(self.low), short(self.high));
        let mut message = format!("got {}, but it must be from {low} to {high}", short(value));
        if self.is_decimal_fraction && value.abs() >= 1.0 && self.contains(value / 100.0) {
            let decimal = from_percent(value);
            message += &format!(
                "; rates, yields, volatilities and correlations are decimals, so {value}% is {decimal}"
            );
        }
        Err(FieldError::coded(field, FaultCode::OutOfRange, message))
    }
}

/// A percentage as a decimal. The conversion goes through text, because 4.78 / 100 is not the double nearest to 0.0478.
pub(crate) fn from_percent(percent: f64) -> f64 {
    format!("{percent}e-2").parse().unwrap_or(percent / 100.0)
}

/// The fault of a list with more dividends to come than a set may have.
pub(crate) fn check_dividend_count(to_come: usize) -> Result<(), FieldError> {
    if to_come <= MOST_DIVIDENDS {
        return Ok(());
    }
    let message =
        format!("got {to_come} entries that are not past, but it takes at most {MOST_DIVIDENDS}");
    Err(FieldError::coded("dividends", FaultCode::OutOfRange, message))
}

/// `value` as a person would write it: with an exponent only when it is very large or small.
pub(crate) fn short(value: f64) -> String {
    if value == 0.0 || (1e-6..1e12).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}
