//! A day, perhaps with a time of day.

use std::fmt;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

/// When the exchange closes, and so the time that a bare date stands for.
pub(crate) const CLOSE: Time = Time::constant(16, 0, 0, 0);

/// A time on a clock, which may or may not say where it hangs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TimeOfDay {
    pub(crate) time: Time,
    pub(crate) offset: Option<Offset>,
}

/// A valuation date or an expiry. It is shown in ISO 8601.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Moment {
    pub(crate) date: Date,
    /// `None` for a bare date.
    pub(crate) time: Option<TimeOfDay>,
}

impl Moment {
    /// What its own clock shows.
    pub(crate) fn local(self) -> DateTime {
        self.date.to_datetime(self.time.map_or(CLOSE, |time| time.time))
    }

    pub(crate) fn offset(self) -> Option<Offset> {
        self.time?.offset
    }
}

impl From<Date> for Moment {
    fn from(date: Date) -> Self {
        Self { date, time: None }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.date)?;
        let Some(TimeOfDay { time, offset }) = self.time else { return Ok(()) };
        write!(f, "T{time}")?;
        match offset.map(|offset| offset.seconds() / 60) {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(f, "{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}
