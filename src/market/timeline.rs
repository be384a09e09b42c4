//! Turns a contract's dates into years from time 0, which is all that the model knows.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::moment::{CLOSE, Moment, TimeOfDay};

/// Actual/365 Fixed.
const SECONDS_A_YEAR: f64 = 365.0 * 86_400.0;
const DAY: SignedDuration = SignedDuration::from_hours(24);
/// The most by which one place's offset changes through the year.
const DAYLIGHT_SAVING: SignedDuration = SignedDuration::from_hours(1);
/// Stands for the time of any dividend that has gone ex.
pub(crate) const PAST: f64 = -1.0;

/// A valuation date, and perhaps an expiry, on the exchange's clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timeline {
    start: DateTime,
    /// The day of expiry, and the years until the option expires.
    end: Option<(Date, f64)>,
}

impl Timeline {
    /// For an option whose maturity is given in years.
    pub(crate) fn starting(valuation: Moment) -> Self {
        Self { start: valuation.local(), end: None }
    }

    /// The error completes "`expiry`: …".
    pub(crate) fn between(valuation: Moment, expiry: Moment) -> Result<Self, String> {
        let (start, end, last_day) = match (valuation.offset(), expiry.offset()) {
            (Some(from), Some(to)) => {
                let clock = exchange_clock(from, to);
                let on_clock =
                    |moment: Moment, own| moment.local().saturating_add(clock.duration_since(own));
                let end = on_clock(expiry, to);
                let last_day = if to == Offset::UTC { end.date() } else { expiry.date };
                (on_clock(valuation, from), end, last_day)
            }
            (from, to) if from != to && valuation.time.is_some() && expiry.time.is_some() => {
                return Err(format!(
                    "got {expiry} and the valuation date {valuation}, of which only one has an \
                     offset from UTC; give both times an offset, or neither"
                ));
            }
            _ => (valuation.local(), expiry.local(), expiry.date),
        };
        Ok(Self { start, end: Some((last_day, years(start, end))) })
    }

    /// The years to expiry, which are negative once it has passed.
    pub(crate) fn maturity(self) -> Option<f64> {
        self.end.map(|(_, maturity)| maturity)
    }

    /// The time just after which the stock drops: the close before `ex_date`, which is the last
    /// chance to exercise for the dividend. It is negative if the stock has already gone ex.
    pub(crate) fn dividend_time(self, ex_date: Date) -> f64 {
        if ex_date <= self.start.date() {
            return PAST;
        }
        // After today's close the spot is still that of the close, with the dividend in it.
        let time = years(self.start, ex_date.to_datetime(CLOSE).saturating_sub(DAY)).max(0.0);
        match self.end {
            // An option that expires in the evening does not live to see the stock open lower.
            Some((last_day, maturity)) if ex_date > last_day => time.max(maturity),
            _ => time,
        }
    }
}

/// The time at which quotes taken at `valuation` were made: after the close, they are the close's.
pub(crate) fn no_later_than_close(valuation: Moment, expiry: Option<Moment>) -> Moment {
    let (local, offset) = match (valuation.offset(), expiry.and_then(Moment::offset)) {
        (Some(own), Some(of_expiry)) => {
            let clock = exchange_clock(own, of_expiry);
            (valuation.local().saturating_add(clock.duration_since(own)), Some(clock))
        }
        (own, _) => (valuation.local(), own),
    };
    let close = Moment { date: local.date(), time: Some(TimeOfDay { time: CLOSE, offset }) };
    if local.time() > CLOSE { close } else { valuation }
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

    fn between(valuation: &str, expiry: &str) -> Result<Timeline, String> {
        let moment = |text| PossibleOrders::new(None).read(text).unwrap();
        Timeline::between(moment(valuation), moment(expiry))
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
            ("2027-02-17 00:00-05:00", "2027-02-19", 64.0),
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
        let moment = |text| PossibleOrders::new(None).read(text).unwrap();
        for (valuation, expiry, expected) in [
            ("2027-02-17", "2027-02-19", "2027-02-17"),
            ("2027-02-17 15:59", "2027-02-19", "2027-02-17 15:59"),
            ("2027-02-17 21:30-05:00", "2027-02-19", "2027-02-17 16:00-05:00"),
            ("2027-02-17T20:00Z", "2027-02-19 16:00-05:00", "2027-02-17T20:00Z"),
            ("2027-02-18T02:30Z", "2027-02-19 16:00-05:00", "2027-02-17 16:00-05:00"),
        ] {
            let taken = no_later_than_close(moment(valuation), Some(moment(expiry)));
            assert_eq!(taken, moment(expected), "{valuation}");
        }
    }

    /// Ids hold the maturity's bits.
    #[test]
    fn bare_dates_give_exactly_days_over_365() {
        let start = Date::constant(2027, 1, 1);
        for (days, end) in (0..18_000).zip(start.series(jiff::Span::new().days(1))) {
            let timeline = Timeline::between(start.into(), end.into()).unwrap();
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
