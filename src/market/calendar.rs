//! The days on which an exchange trades, and its hours.

use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::{Date, Time, Weekday, date, time};
use jiff::tz::{Offset, TimeZone};

use super::moment::{CLOSE, Moment, TimeOfDay};
use crate::choice::choice;

/// New York's hours.
const OPEN: Time = time(9, 30, 0, 0);
const EARLY_CLOSE: Time = time(13, 0, 0, 0);
/// Monthly options expired on a Saturday until this day.
const FRIDAY_EXPIRIES_FROM: Date = date(2015, 2, 1);

/// The days since 1990 on which the New York Stock Exchange closed by no rule.
const CLOSURES: [Date; 11] = [
    date(1994, 4, 27),
    date(2001, 9, 11),
    date(2001, 9, 12),
    date(2001, 9, 13),
    date(2001, 9, 14),
    date(2004, 6, 11),
    date(2007, 1, 2),
    date(2012, 10, 29),
    date(2012, 10, 30),
    date(2018, 12, 5),
    date(2025, 1, 9),
];

choice! {
    /// Which days have a close, at which an option can be exercised for the next day's dividend.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
    #[non_exhaustive]
 pub enum Calendar {
        /// The New York Stock Exchange's days and hours.
        Us = "us",
        /// Monday to Friday.
        #[default]
        Weekdays = "weekdays",
        /// Weekends too.
        EveryDay = "every_day",
    }
}

impl Calendar {
    pub(crate) fn is_trading_day(self, day: Date) -> bool {
        let is_weekday = !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday);
        match self {
            Self::Us => is_weekday && !is_us_holiday(day),
            Self::Weekdays => is_weekday,
            Self::EveryDay => true,
        }
    }

    pub(crate) fn trading_day_before(self, day: Date) -> Date {
        let mut earlier = day.series((-1).days()).skip(1);
        earlier.find(|&day| self.is_trading_day(day)).unwrap_or(day)
    }

    pub(super) fn trading_day_after(self, day: Date) -> Date {
        day.series(1.days()).skip(1).find(|&day| self.is_trading_day(day)).unwrap_or(day)
    }

    /// The time at which trading ends on `day`.
    pub(crate) fn close(self, day: Date) -> Time {
        let is_half_day = match (day.month(), day.day()) {
            (7, 3) | (12, 24) => true,
            // The day after Thanksgiving.
            (11, 23..=29) => day.weekday() == Weekday::Friday,
            _ => false,
        };
        if self == Self::Us && is_half_day && self.is_trading_day(day) {
            EARLY_CLOSE
        } else {
            CLOSE
        }
    }

    /// Whether trading at `moment`, on the exchange's clock, has yet to start that day, or never will.
    /// Only New York's opening is known.
    pub(super) fn is_before_open(self, moment: Moment) -> bool {
        self == Self::Us
            && moment.time.is_some_and(|it| it.time < OPEN || !self.is_trading_day(moment.date))
    }

    /// `moment` on the exchange's clock, if it has an offset and the exchange's is known.
    pub(crate) fn on_its_clock(self, moment: Moment) -> Moment {
        let converted = || {
            let instant = moment.offset()?.to_timestamp(moment.local()).ok()?;
            let offset = new_york(moment.date.year()).to_offset(instant);
            let local = offset.to_datetime(instant);
            let time = TimeOfDay { time: local.time(), offset: Some(offset) };
            Some(Moment { date: local.date(), time: Some(time) })
        };
        if self == Self::Us { converted().unwrap_or(moment) } else { moment }
    }

    /// New York's close on `day`, with its offset.
    pub(super) fn us_close(day: Date) -> TimeOfDay {
        let time = Self::Us.close(day);
        // Clocks change in the night, so any instant near the close has its offset.
        let instant = Offset::UTC.to_timestamp(day.to_datetime(time)).ok();
        TimeOfDay { time, offset: instant.map(|it| new_york(day.year()).to_offset(it)) }
    }

    /// When an option with this `expiry` ends. An old US monthly names the Saturday after the third
    /// Friday, but could not be exercised after the last close before it.
    pub(super) fn end_of(self, expiry: Moment) -> Moment {
        let day = expiry.date;
        let is_old_monthly = self == Self::Us
            && day < FRIDAY_EXPIRIES_FROM
            && day.weekday() == Weekday::Saturday
            && (16..=22).contains(&day.day());
        if is_old_monthly { self.trading_day_before(day).into() } else { self.on_its_clock(expiry) }
    }
}

/// New York's clock in `year`. Summer time took its present dates in 2007, and the former in 1987.
fn new_york(year: i16) -> &'static TimeZone {
    static ZONES: LazyLock<[TimeZone; 2]> = LazyLock::new(|| {
        let rules = ["EST5EDT,M4.1.0,M10.5.0", "EST5EDT,M3.2.0,M11.1.0"];
        rules.map(|rule| TimeZone::posix(rule).expect("both rules are valid"))
    });
    let [former, present] = &*ZONES;
    if year < 2007 { former } else { present }
}

/// Whether the exchange is closed on a `day` from Monday to Friday.
fn is_us_holiday(day: Date) -> bool {
    let (weekday, week) = (day.weekday(), (day.day() + 6) / 7);
    // A holiday on a Saturday is taken on the Friday before, and one on a Sunday on the Monday after.
    let observes = |holiday: i8| match day.day() - holiday {
        -1 => weekday == Weekday::Friday,
        1 => weekday == Weekday::Monday,
        distance => distance == 0,
    };
    let by_rule = match day.month() {
        1 => observes(1) || (weekday, week) == (Weekday::Monday, 3) && day.year() >= 1998,
        2 => (weekday, week) == (Weekday::Monday, 3),
        3 | 4 => day.saturating_add(2.days()) == easter(day.year()),
        5 => weekday == Weekday::Monday && day.day() >= 25,
        6 => observes(19) && day.year() >= 2022,
        7 => observes(4),
        9 => (weekday, week) == (Weekday::Monday, 1),
        11 => (weekday, week) == (Weekday::Thursday, 4),
        12 => observes(25),
        _ => false,
    };
    by_rule || CLOSURES.contains(&day)
}

/// Easter Sunday, by the anonymous Gregorian algorithm in Meeus's *Astronomical Algorithms*.
fn easter(year: i16) -> Date {
    let (golden, century, within) = (year % 19, year / 100, year % 100);
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let to_full_moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (within / 4) - to_full_moon - within % 4) % 7;
    let correction = 7 * ((golden + 11 * to_full_moon + 22 * to_sunday) / 451);
    date(year, 3, 22).saturating_add((to_full_moon + to_sunday - correction).days())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn days_of(year: i16, is_wanted: impl Fn(Date) -> bool) -> String {
        let days = date(year, 1, 1).series(1.days()).take_while(|day| day.year() == year);
        let days = days.filter(|&day| Calendar::Weekdays.is_trading_day(day) && is_wanted(day));
        Vec::from_iter(days.map(|day| format!("{}/{}", day.month(), day.day()))).join(" ")
    }

    /// The holidays are those of QuantLib's `UnitedStates.NYSE`.
    #[test]
    fn new_york_closes_on_its_holidays_and_early_on_their_eves() {
        for (year, holidays, half_days) in [
            (2021, "1/1 1/18 2/15 4/2 5/31 7/5 9/6 11/25 12/24", "11/26"),
            (2022, "1/17 2/21 4/15 5/30 6/20 7/4 9/5 11/24 12/26", "11/25"),
            (2024, "1/1 1/15 2/19 3/29 5/27 6/19 7/4 9/2 11/28 12/25", "7/3 11/29 12/24"),
            (2026, "1/1 1/19 2/16 4/3 5/25 6/19 7/3 9/7 11/26 12/25", "11/27 12/24"),
            (2027, "1/1 1/18 2/15 3/26 5/31 6/18 7/5 9/6 11/25 12/24", "11/26"),
        ] {
            assert_eq!(days_of(year, |day| !Calendar::Us.is_trading_day(day)), holidays);
            assert_eq!(days_of(year, |day| Calendar::Us.close(day) < CLOSE), half_days);
        }
    }
}
