//! A [`History`] holds values by date. This file sorts them, cuts them to the look-back window, and
//! checks them for gaps and stale stretches.

use std::ops::RangeInclusive;

use jiff::civil::Date;

use super::calibration::{Basis, Input};
use super::statistics::median;
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};

/// An interval from fewer dates would say nothing. A month has about this many trading days.
pub(super) const FEWEST_DATES: usize = 20;
/// The day count is Actual/365 Fixed, as for a maturity.
pub(super) const DAYS_A_YEAR: f64 = 365.0;
/// No weekend or holiday leaves a longer gap, and nor did the closure of September 2001.
pub(super) const LONGEST_CLOSURE_DAYS: f64 = 10.0;

/// Values by date, oldest first, with no date twice.
#[derive(Debug, Clone)]
pub(super) struct History<T = f64> {
    pub(super) input: Input,
    pub(super) dates: Vec<Date>,
    pub(super) values: Vec<T>,
}

pub(super) fn days_between(from: Date, to: Date) -> f64 {
    (to.duration_since(from).as_hours() / 24) as f64
}

impl History {
    /// Takes the `entries` in `window`, and fails if there are none. They may come in any order,
    /// and a date may come twice if its values agree.
    pub(super) fn new(
        input: Input,
        entries: &[(Date, f64)],
        window: &RangeInclusive<Date>,
    ) -> Result<Self, FieldError> {
        let mut kept: Vec<_> = entries.iter().filter(|entry| window.contains(&entry.0)).collect();
        kept.sort_by_key(|entry| entry.0);
        kept.dedup();
        if let Some([(date, first), (_, second)]) = kept.array_windows().find(|[a, b]| a.0 == b.0) {
            let message =
                format!("has two values for {date}, {first} and {second}; it must hold one series");
            return Err(input.fault_as(FaultCode::Repeated, message));
        }
        if kept.is_empty() {
            return Err(outside(input, entries.iter().map(|entry| entry.0), window));
        }
        let (dates, values) = kept.into_iter().copied().unzip();
        Ok(Self { input, dates, values })
    }

    /// Warns if the series stood still for a month or more, as one that was filled forward does.
    pub(super) fn check_movement(&self, warnings: &mut Vec<Warning>) {
        let (mut longest, mut start) = (0..0, 0);
        for run in self.values.chunk_by(|a, b| a == b) {
            if run.len() > longest.len() {
                longest = start..start + run.len();
            }
            start += run.len();
        }
        if let [first, .., last] = self.dates[longest.clone()]
            && longest.len() > FEWEST_DATES
        {
            let message = format!(
                "does not move from {first} to {last}, which lowers its volatility; it may be \
                 stale, or a rate that a central bank holds"
            );
            warnings.push(self.input.warning(WarningCode::StaleHistory, message));
        }
    }
}

/// The fault of an input none of whose `dates` is in `window`.
pub(super) fn outside(
    input: Input,
    dates: impl Iterator<Item = Date> + Clone,
    window: &RangeInclusive<Date>,
) -> FieldError {
    let (start, end) = (window.start(), window.end());
    let message = match dates.clone().min().zip(dates.max()) {
        Some((first, last)) => format!(
            "runs from {first} to {last}, so it has no dates in common with the years that are \
             used, {start} to {end}; check valuation_date and years"
        ),
        None => "has no values".into(),
    };
    input.fault_as(FaultCode::Conflict, message)
}

impl<T> History<T> {
    /// The span and size of this history, which must not be empty.
    pub(super) fn basis(&self) -> Basis {
        let (first_date, last_date) = (self.dates[0], self.dates[self.dates.len() - 1]);
        Basis { input: self.input.name(), first_date, last_date, observations: self.dates.len() }
    }

    /// The mean time between two dates, in years.
    pub(super) fn step(&self) -> f64 {
        let Basis { first_date, last_date, observations, .. } = self.basis();
        days_between(first_date, last_date) / DAYS_A_YEAR / (observations - 1) as f64
    }

    pub(super) fn require_enough(&self, purpose: &str) -> Result<(), FieldError> {
        if self.dates.len() >= FEWEST_DATES {
            return Ok(());
        }
        let Basis { first_date, last_date, observations, .. } = self.basis();
        let message = format!(
            "has too few dates to estimate {purpose}: {observations} from {first_date} to \
             {last_date}, where it takes {FEWEST_DATES}; give a longer history, in several files if \
             need be, or raise years"
        );
        Err(self.input.fault_as(FaultCode::OutOfRange, message))
    }

    /// Warns of long gaps, and of an end long before `valuation_date`.
    pub(super) fn check_dates(&self, valuation_date: Date, warnings: &mut Vec<Warning>) {
        let gaps =
            || self.dates.array_windows().map(|&[from, to]| (days_between(from, to), from, to));
        let usual = median(gaps().map(|gap| gap.0)).unwrap_or(1.0);
        let allowed = LONGEST_CLOSURE_DAYS.max(2.5 * usual);
        let long = || gaps().filter(|gap| gap.0 > allowed);
        if let Some((days, from, to)) = long().max_by(|a, b| a.0.total_cmp(&b.0)) {
            let others = match long().count() {
                1 => String::new(),
                count => format!(", the longest of {count}"),
            };
            let message = format!(
                "has a gap of {days} days, from {from} to {to}{others}; the change across a gap \
                 counts as one step"
            );
            warnings.push(self.input.warning(WarningCode::GapInHistory, message));
        }
        let last = self.basis().last_date;
        let age = days_between(last, valuation_date);
        if age > allowed {
            let message = format!(
                "is stale: it ends on {last}, {age} days before the valuation date, {valuation_date}"
            );
            warnings.push(self.input.warning(WarningCode::StaleHistory, message));
        }
    }
}
