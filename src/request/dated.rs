//! Lists whose entries are given by time or by date: dividends, exercise dates and term volatilities.

use super::date::WrittenDate;
use super::text::quoted;
use crate::model::limits::{self, Limit};

/// When an entry falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Due {
    /// The years from time 0.
    Time(f64),
    Date(WrittenDate),
}

/// One entry of such a list. An exercise date has a `value` of 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DatedEntry {
    pub(crate) due: Due,
    pub(crate) value: f64,
}

/// The form of such a list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DatedList {
    /// The name and the range of each entry's value, if it has one.
    pub(crate) value: Option<(&'static str, Limit)>,
    /// The most entries. With 1, the field is no list but its one entry.
    pub(crate) most: usize,
    /// Whether a date may have a time of day. An ex-date has none.
    takes_hours: bool,
}

impl DatedList {
    pub(super) const DIVIDENDS: Self = Self {
        value: Some(("amount", limits::DIVIDEND_AMOUNT)),
        most: limits::MOST_DIVIDENDS_WITH_PAST,
        takes_hours: false,
    };
    pub(super) const VOLATILITIES: Self = Self {
        value: Some(("volatility", limits::VOLATILITY)),
        most: limits::MOST_PILLARS,
        takes_hours: true,
    };
    pub(super) const DATES: Self =
        Self { value: None, most: limits::MOST_EXERCISE_DATES, takes_hours: true };
    pub(super) const ONE_DATE: Self = Self { most: 1, ..Self::DATES };

    /// The date in `text`. The error completes "`field`: …".
    pub(crate) fn date(self, text: &str) -> Result<Due, String> {
        match WrittenDate::outside_table(text)? {
            WrittenDate { time: Some(_), .. } if !self.takes_hours => {
                Err(format!("got {}, but an ex-date has no time of day", quoted(text)))
            }
            date => Ok(Due::Date(date)),
        }
    }
}

impl Due {
    pub(crate) fn time(self) -> Option<f64> {
        if let Self::Time(time) = self { Some(time) } else { None }
    }
}

impl DatedEntry {
    /// An entry that has no value.
    pub(crate) fn at(due: Due) -> Self {
        Self { due, value: 0.0 }
    }
}
