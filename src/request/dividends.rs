//! Cash dividends as they are given: by time, or by ex-date.

use super::date::{WrittenDate, WrittenDay};
use super::text::quoted;

/// When a dividend falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Due {
    /// The years from time 0.
    Time(f64),
    ExDate(WrittenDay),
}

/// One entry of the field `dividends`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GivenDividend {
    pub(crate) due: Due,
    pub(crate) amount: f64,
}

impl Due {
    pub(crate) fn time(self) -> Option<f64> {
        if let Self::Time(time) = self { Some(time) } else { None }
    }

    /// The error completes "`field`: …".
    pub(crate) fn ex_date(text: &str) -> Result<Self, String> {
        match WrittenDate::outside_table(text)? {
            WrittenDate { time: Some(_), .. } => {
                Err(format!("got {}, but an ex-date has no time of day", quoted(text)))
            }
            WrittenDate { day, .. } => Ok(Self::ExDate(day)),
        }
    }
}
