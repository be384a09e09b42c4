//! Turns a contract's dates into years from time 0, which is all that the model knows.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::calendar::Calendar;
use super::moment::{CLOSE, Moment, TimeOfDay};

/// Actual/365 Fixed.
const SECONDS_A_YEAR: f64 = 365.0 * 86_400.0;
/// The most by which one place's offset changes through the year.
const DAYLIGHT_SAVING: SignedDuration = SignedDuration::from_hours(1);
/// Stands for the time of any dividend that has gone ex.
pub(crate) const PAST: f64 = -1.0;

/// When something happens to an option.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum When {
    /// The years from time 0.
    Time(f64),
    Date(Moment),
}

impl When {
    /// The years from time 0, unless that takes a `timeline` and there is none. A bare date means its close.
    pub(crate) fn on(self, timeline: Option<Timeline>) -> Option<f64> {
        match self {
            Self::Time(time) => Some(time),
            Self::Date(moment) => timeline.map(|it| {
                let moment = it.calendar.on_its_clock(moment);
                years(it.start, moment.time.map_or(it.close_of(moment.date), |_| moment.local()))
                    .max(PAST)
            }),
        }
    }
}

/// A chance to exercise: its day, and the years until it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Close {
    pub(super) date: Date,
    pub(super) time: f64,
}

/// A valuation date, and perhaps an expiry, on the exchange's clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timeline {
    calendar: Calendar,
    /// Whether either has a time of day. Between bare dates only whole days count.
    is_timed: bool,
    start: DateTime,
    /// The day of expiry, and the years until the option expires.
    end: Option<(Date, f64)>,
}

impl Timeline {
    /// For an option whose maturity is given in years.
    pub(crate) fn starting(valuation: Moment, calendar: Calendar) -> Self {
        let start = calendar.on_its_clock(valuation).local();
        Self { calendar, is_timed: valuation.time.is_some(), start, end: None }
    }

    /// The error completes "`expiry`: …".
    pub(crate) fn between(
        valuation: Moment,
        expiry: Moment,
        calendar: Calendar,
    ) -> Result<Self, String> {
        let (valuation, expiry) = (calendar.on_its_clock(valuation), calendar.end_of(expiry));
        let is_timed = valuation.time.or(expiry.time).is_some();
        let timeline = Self { is_timed, ..Self::starting(valuation, calendar) };
        let local = |it: Moment| it.time.map_or(timeline.close_of(it.date), |_| it.local());
        let (start, end, last_day) = match (valuation.offset(), expiry.offset()) {
            (Some(from), Some(to)) => {
                let clock = exchange_clock(from, to);
                let on_clock =
                    |moment: Moment, own| moment.local().saturating_add(clock.duration_since(own));
                let end = on_clock(expiry, to);
                let last_day = if to == Offset::UTC { end.date() } else { expiry.date };
                (on_clock(valuation, from), end, last_day)
            }
            // Under `us`, a time with no offset is New York's.
            (from, to)
                if from != to
                    && valuation.time.and(expiry.time).is_some()
                    && calendar != Calendar::Us =>
            {
                return Err(format!(
                    "got {expiry} and the valuation date {valuation}, of which only one has an \
                     offset from UTC; give both times an offset, or neither"
                ));
            }
            _ => (local(valuation), local(expiry), expiry.date),
        };
        Ok(Self { start, end: Some((last_day, years(start, end))), ..timeline })
    }

    /// The years to expiry, which are negative once it has passed.
    pub(crate) fn maturity(self) -> Option<f64> {
        self.end.map(|(_, maturity)| maturity)
    }

    /// The time just after which the stock drops: the last close before `ex_date`, which is the last
    /// chance to exercise for the dividend. It is negative if the stock has already gone ex.
    pub(crate) fn dividend_time(self, ex_date: Date) -> f64 {
        if ex_date <= self.start.date() {
            return PAST;
        }
        // After that close the spot is still the close's, with the dividend in it.
        let time =
            years(self.start, self.close_of(self.calendar.trading_day_before(ex_date))).max(0.0);
        match self.end {
            // An option that expires in the evening does not live to see the stock open lower.
            Some((last_day, maturity)) if ex_date > last_day => time.max(maturity),
            _ => time,
        }
    }

    /// The day of time 0.
    pub(crate) fn today(self) -> Date {
        self.start.date()
    }

    /// The moment `time` years from the start.
    pub(super) fn at(self, time: f64) -> Close {
        let elapsed = SignedDuration::from_secs((time * SECONDS_A_YEAR).round() as i64);
        Close { date: self.start.saturating_add(elapsed).date(), time }
    }

    /// The first close from `time` on. In the evening of a trading day, that day's is still to be had.
    pub(super) fn next_close(self, time: f64) -> Close {
        let date = self.at(time).date;
        match self.calendar.is_trading_day(date) {
            true => Close { date, time: years(self.start, self.close_of(date)).max(time) },
            false => self.close_after(date),
        }
    }

    /// The close of the first trading day after `day`.
    pub(super) fn close_after(self, day: Date) -> Close {
        let date = self.calendar.trading_day_after(day);
        Close { date, time: years(self.start, self.close_of(date)) }
    }

    fn close_of(self, day: Date) -> DateTime {
        day.to_datetime(if self.is_timed { self.calendar.close(day) } else { CLOSE })
    }
}

/// When quotes that were taken at `valuation` were made. Outside trading hours, they are the last close's.
pub(crate) fn time_of_quotes(
    valuation: Moment,
    expiry: Option<Moment>,
    calendar: Calendar,
) -> Moment {
    let valuation = calendar.on_its_clock(valuation);
    let Some(TimeOfDay { offset, .. }) = valuation.time else { return valuation };
    if calendar.is_before_open(valuation) {
        let date = calendar.trading_day_before(valuation.date);
        let close = Calendar::us_close(date);
        return Moment {
            date,
            time: Some(TimeOfDay { offset: offset.and(close.offset), ..close }),
        };
    }
    let (local, offset) = match offset.zip(expiry.and_then(Moment::offset)) {
        Some((own, of_expiry)) if calendar != Calendar::Us => {
            let clock = exchange_clock(own, of_expiry);
            (valuation.local().saturating_add(clock.duration_since(own)), Some(clock))
        }
        _ => (valuation.local(), offset),
    };
    let (date, time) = (local.date(), calendar.close(local.date()));
    if local.time() > time {
        Moment { date, time: Some(TimeOfDay { time, offset }) }
    } else {
        valuation
    }
}

/// An expiry is set by the exchange, so its offset is the exchange's, unless it is given in UTC. Of
/// one place's summer and winter offsets, today's matters more.
fn exchange_clock(valuation: Offset, expiry: Offset) -> Offset {
    let is_same_place = expiry.duration_since(valuation).abs() <= DAYLIGHT_SAVING;
    if expiry == Offset::UTC || is_same_place { valuation } else { expiry }
}

fn years(start: DateTime, end: DateTime) -> f64 {
    end.duration_since(start).as_secs_f64() / SECONDS_A_YEAR
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::date::PossibleOrders;

    fn moment(text: &str) -> Moment {
        PossibleOrders::new(None).read(text).unwrap()
    }

    fn between(valuation: &str, expiry: &str) -> Result<Timeline, String> {
        Timeline::between(moment(valuation), moment(expiry), Calendar::Weekdays)
    }

    fn hours(years: f64) -> f64 {
        (years * 365.0 * 24.0 * 1e6).round() / 1e6
    }

    #[test]
    fn maturity_counts_the_hours_between_two_moments() {
        for (valuation, expiry, expected) in [
            ("2027-02-17", "2027-02-19", 48.0),
            ("2027-02-17T00:00Z", "2027-02-19 00:00", 48.0),
            ("2027-02-17 10:00", "2027-02-19", 54.0),
            ("2027-02-17 10:00-05:00", "2027-02-19T00:00Z", 54.0),
            ("2027-02-17", "2027-02-19 09:30+09:00", 41.5),
            ("2027-02-17 00:00-05:00", "2027-02-19", 48.0),
            ("2027-02-17T15:00Z", "2027-02-19 16:00-05:00", 54.0),
            ("2027-03-12 16:00-05:00", "2027-03-15 16:00-04:00", 71.0),
            ("2027-02-19 18:00", "2027-02-19", -2.0),
        ] {
            let maturity = between(valuation, expiry).unwrap().maturity().unwrap();
            assert_eq!(hours(maturity), expected, "{valuation} to {expiry}");
        }
        assert!(between("2027-02-17 10:00", "2027-02-19 16:00Z").unwrap_err().contains("offset"));
        assert!(between("2027-02-17 10:00Z", "2027-02-19 16:00").is_err());
    }

    #[test]
    fn time_after_the_close_counts_as_the_close() {
        for (valuation, expiry, expected) in [
            ("2027-02-17", "2027-02-19", "2027-02-17"),
            ("2027-02-17 15:59", "2027-02-19", "2027-02-17 15:59"),
            ("2027-02-17 21:30-05:00", "2027-02-19", "2027-02-17 16:00-05:00"),
            ("2027-02-17T20:00Z", "2027-02-19 16:00-05:00", "2027-02-17T20:00Z"),
            ("2027-02-18T02:30Z", "2027-02-19 16:00-05:00", "2027-02-17 16:00-05:00"),
        ] {
            let taken = time_of_quotes(moment(valuation), Some(moment(expiry)), Calendar::Weekdays);
            assert_eq!(taken, moment(expected), "{valuation}");
        }
    }

    #[test]
    fn quotes_taken_while_new_york_is_closed_are_the_last_closes() {
        for (taken, made) in [
            ("2027-03-08 08:30-05:00", "2027-03-05 16:00-05:00"),
            ("2027-03-15 13:29Z", "2027-03-12 16:00-05:00"),
            ("2027-03-15 13:30Z", "2027-03-15 09:30-04:00"),
            ("2027-11-27 12:00", "2027-11-26 13:00"),
            ("2027-11-26 15:00", "2027-11-26 13:00"),
            ("2027-09-07 06:00+09:00", "2027-09-03 16:00-04:00"),
            ("2027-11-27", "2027-11-27"),
        ] {
            assert_eq!(time_of_quotes(moment(taken), None, Calendar::Us), moment(made), "{taken}");
        }
    }

    #[test]
    fn new_yorks_hours_hold_in_any_zone() {
        for (valuation, expiry, expected) in [
            ("2027-07-16T14:00Z", "2027-07-16", 6.0),
            ("2027-07-16 23:00+09:00", "2027-07-16 16:00", 6.0),
            ("2027-11-26 10:00", "2027-11-26", 3.0),
            ("2006-03-20T15:00Z", "2006-03-20", 6.0),
            ("2013-07-18", "2013-07-20", 24.0),
            ("2015-07-16", "2015-07-18", 48.0),
        ] {
            let timeline =
                Timeline::between(moment(valuation), moment(expiry), Calendar::Us).unwrap();
            assert_eq!(timeline.maturity().map(hours), Some(expected), "{valuation}");
        }
    }

    #[test]
    fn stock_drops_after_the_last_trading_day_before_the_ex_date() {
        // The Monday between is Labor Day.
        let (thursday, tuesday) = (moment("2027-09-02"), Date::constant(2027, 9, 7));
        let days = |calendar, ex_date| {
            hours(Timeline::starting(thursday, calendar).dividend_time(ex_date)) / 24.0
        };
        let calendars = [Calendar::Us, Calendar::Weekdays, Calendar::EveryDay];
        assert_eq!(calendars.map(|it| days(it, tuesday)), [1.0, 4.0, 4.0]);
        assert_eq!(calendars.map(|it| days(it, Date::constant(2027, 9, 6))), [1.0, 1.0, 3.0]);
    }

    /// Ids hold the maturity's bits.
    #[test]
    fn bare_dates_give_exactly_days_over_365() {
        let start = Date::constant(2027, 1, 1);
        for (days, end) in (0..18_000).zip(start.series(jiff::Span::new().days(1))) {
            let timeline = Timeline::between(start.into(), end.into(), Calendar::Us).unwrap();
            assert_eq!(timeline.maturity(), Some(f64::from(days) / 365.0));
        }
    }

    #[test]
    fn stock_drops_after_the_close_before_the_ex_date() {
        // The hours to the drop, if it comes within the option's life.
        for (valuation, expiry, expected) in [
            ("2027-02-10", "2027-03-19", Some(168.0)),
            ("2027-02-17", "2027-03-19", Some(0.0)),
            ("2027-02-17 10:00", "2027-03-19", Some(6.0)),
            ("2027-02-17 18:00", "2027-03-19", Some(0.0)),
            ("2027-02-18 08:00", "2027-03-19", None),
            ("2027-02-16", "2027-02-18 09:30", Some(24.0)),
            ("2027-02-16", "2027-02-17", None),
            ("2027-02-16", "2027-02-17 16:15", None),
            ("2027-02-17T15:00Z", "2027-03-05 16:00-05:00", Some(6.0)),
            ("2027-02-18T01:00Z", "2027-03-05 16:00-05:00", Some(0.0)),
            ("2027-02-17 10:00-05:00", "2027-03-05T21:00Z", Some(6.0)),
            ("2027-02-17 10:00-05:00", "2027-06-18 16:00-04:00", Some(6.0)),
        ] {
            let timeline = between(valuation, expiry).unwrap();
            let time = timeline.dividend_time(Date::constant(2027, 2, 18));
            let counts = (0.0..timeline.maturity().unwrap()).contains(&time);
            assert_eq!(counts.then(|| hours(time)), expected, "{valuation} to {expiry}");
        }
    }
}
