//! A [`WrittenDate`] is a date and its time of day, before the order of its parts is settled.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::day::WrittenDay;
use super::time_of_day;
use crate::market::{Moment, TimeOfDay};
use crate::request::text::{narrow, quoted};

/// The moment that spreadsheets count days from.
const SERIAL_ORIGIN: DateTime = DateTime::constant(1899, 12, 30, 0, 0, 0, 0);
const SECONDS_A_DAY: f64 = 86_400.0;

/// A date as it was written, perhaps with a time of day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WrittenDate {
    pub(crate) day: WrittenDay,
    pub(crate) time: Option<TimeOfDay>,
}

impl From<Moment> for WrittenDate {
    fn from(Moment { date, time }: Moment) -> Self {
        Self { day: date.into(), time }
    }
}

impl WrittenDate {
    /// Reads a table's cell. The error completes "`field`: …".
    pub(crate) fn in_cell(text: &str) -> Result<Self, String> {
        Self::read(text).ok_or_else(|| {
            let examples = "2027-03-19, 19 Mar 2027 or 2027-03-19T16:00-04:00";
            format!("got {}, but it must be a date, such as {examples}", quoted(text))
        })
    }

    /// Reads a date in JSON, a query or a flag. A bare number is a date only in a spreadsheet.
    pub(crate) fn outside_table(text: &str) -> Result<Self, String> {
        match text.parse::<f64>() {
            Ok(_) => {
                Err(format!("got {}, but it must be a date, such as 2027-03-19", quoted(text)))
            }
            Err(_) => Self::in_cell(text),
        }
    }

    /// The date's meaning, if that is the same in every order, as it is once a table has settled it.
    pub(crate) fn certain(self) -> Option<Moment> {
        let [first, others @ ..] = self.day.readings;
        Some(Moment { date: first.filter(|_| others == [first; 2])?, time: self.time })
    }

    fn read(text: &str) -> Option<Self> {
        // Nearly every cell is plain already, and a book can have millions.
        if let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() {
            return text.parse::<Date>().ok().map(|date| Self { day: date.into(), time: None });
        }
        let text = text.chars().map(narrow).collect::<String>().to_lowercase();
        let (day, time) = time_of_day::split(&text)?;
        let (day, time) = match (number(day.trim()), time) {
            (Some((serial, fraction)), _) if serial.len() == 5 => {
                let seconds = (serial.parse::<f64>().ok()? + fraction) * SECONDS_A_DAY;
                let moment = SERIAL_ORIGIN + SignedDuration::from_secs(seconds.round() as i64);
                let own = TimeOfDay { time: moment.time(), offset: None };
                (moment.date().into(), time.or(Some(own)))
            }
            (Some((digits, _)), None) if let Some(utc) = unix_time(digits) => {
                (utc.date().into(), Some(TimeOfDay { time: utc.time(), offset: Some(Offset::UTC) }))
            }
            // A program that has had a blank in the column writes `20270403.0`.
            (Some((packed, 0.0)), _) => (WrittenDay::read(packed)?, time),
            _ => (WrittenDay::read(day)?, time),
        };
        // Databases, spreadsheets and data frames write a bare date as midnight, on any clock.
        Some(Self { day, time: time.filter(|time| time.time != Time::midnight()) })
    }
}

/// The time in UTC that `digits` count from 1970: in seconds, or in their thousandths, millionths or
/// billionths. Their number tells which, from 1973 to 2100.
fn unix_time(digits: &str) -> Option<DateTime> {
    const LAST_SECOND: i64 = 4_102_444_800;
    // Twelve digits may well be a date and a time, as in `202703191600`.
    let is_packed = digits.len() == 12 && ["19", "20"].contains(&&digits[..2]);
    let whole = matches!(digits.len(), 9 | 10 | 12 | 13 | 15 | 16 | 18 | 19)
        .then(|| 9 + digits.len() % 3)?;
    let seconds = digits[..whole].parse().ok().filter(|&it| it < LAST_SECOND && !is_packed)?;
    Some(Offset::UTC.to_datetime(Timestamp::from_second(seconds).ok()?))
}

/// Splits a number into its whole part's digits and its fraction, at a decimal point or comma.
fn number(text: &str) -> Option<(&str, f64)> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let is_plain = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    Some((whole, format!("0.{fraction}").parse().ok().filter(|_| is_plain)?))
}

/// The time of day in a cell that holds no date.
pub(crate) fn time_in_cell(text: &str) -> Option<TimeOfDay> {
    time_of_day::read(text.to_lowercase().trim_end_matches(" et"))
}
