//! Dates as people and spreadsheets write them.

use jiff::ToSpan;
use jiff::civil::Date;

use super::DateOrder;
use super::text::{narrow, quoted};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// The day that spreadsheets count from.
const SERIAL_ORIGIN: Date = Date::constant(1899, 12, 30);

/// For each [`DateOrder`], whether a file's dates may be in it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PossibleOrders([bool; 3]);

impl PossibleOrders {
    pub(crate) fn new(given: Option<DateOrder>) -> Self {
        Self([0, 1, 2].map(|index| given.is_none_or(|order| order as usize == index)))
    }

    /// Drops the orders that `text` rules out.
    pub(crate) fn narrow_by(&mut self, text: &str) {
        let dates = Spelling::new(text).dates;
        if dates.iter().any(Option::is_some) {
            self.0 = [0, 1, 2].map(|index| self.0[index] && dates[index].is_some());
        }
    }

    /// The date in `text`, if these orders leave it only one meaning.
    pub(crate) fn read(self, text: &str) -> Result<Date, String> {
        let Spelling { dates, is_dotted } = Spelling::new(text);
        // Where the file's dates contradict one another, each must speak for itself.
        let is_mixed = self.0 == [false; 3];
        let mut meanings =
            (0..3).filter(|&index| self.0[index] || is_mixed).filter_map(|index| dates[index]);
        let Some(date) = meanings.next() else {
            return Err(format!(
                "got {}, but it must be a date, such as 2027-03-19 or 19 Mar 2027, with no time of day",
                quoted(text)
            ));
        };
        match meanings.find(|&other| other != date) {
            // Wherever dates are written with dots, the day comes first.
            Some(other) if !(is_dotted && self.0[0]) => Err(format!(
                "got {}, which is ambiguous: {date} or {other}; set the option date_order to dmy, mdy or ymd",
                quoted(text)
            )),
            _ => Ok(date),
        }
    }
}

/// A date outside a table, where no other date and no option can settle its order.
pub(crate) fn lone_date(text: &str) -> Result<Date, String> {
    // A bare number is a spreadsheet's date only in a spreadsheet.
    let date = PossibleOrders::new(None).read(text).ok().filter(|_| text.parse::<f64>().is_err());
    date.ok_or_else(|| {
        let accepted = "a date that reads one way only, such as 2027-06-18 or 18 Jun 2027";
        format!("got {}, but it must be {accepted}", quoted(text))
    })
}

#[derive(Default)]
struct Spelling {
    /// What the text means in each [`DateOrder`].
    dates: [Option<Date>; 3],
    is_dotted: bool,
}

impl Spelling {
    fn new(text: &str) -> Self {
        let certain = |date| Self { dates: [date; 3], is_dotted: false };
        if let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() {
            return certain(text.parse().ok());
        }
        let text: String = text.chars().map(narrow).collect::<String>().to_lowercase();
        let text = without_midnight(&text);
        let parts = parts(text);
        match parts[..] {
            [serial] if serial.len() == 5 => certain(
                serial
                    .parse::<i32>()
                    .ok()
                    .and_then(|days| SERIAL_ORIGIN.checked_add(days.days()).ok()),
            ),
            [packed] if packed.len() == 8 && packed.is_ascii() => {
                certain(date(&packed[..4], &packed[4..6], &packed[6..]))
            }
            [year, month, day] if year.len() == 4 && month_named(year).is_none() => {
                certain(date(year, month, day))
            }
            [month, day, year] | [day, month, year] if month_named(month).is_some() => {
                certain(date(year, month, day))
            }
            [first, second, third] => {
                // Nobody who puts the year first leaves out a zero.
                let year_first =
                    date(first, second, third).filter(|_| second.len() == 2 && third.len() == 2);
                let dates = [date(third, second, first), date(third, first, second), year_first];
                Self { dates, is_dotted: text.contains('.') }
            }
            _ => Self::default(),
        }
    }
}

/// Databases and spreadsheets write a date with a time of 0. Any other time stays, and is refused.
fn without_midnight(text: &str) -> &str {
    let Some(start) = text.find(':').and_then(|colon| text[..colon].rfind([' ', 't'])) else {
        return text;
    };
    let time = text[start + 1..].trim_end_matches('z');
    let time = time.strip_prefix("12").and_then(|time| time.strip_suffix(" am")).unwrap_or(time);
    if time.chars().all(|c| "0:.+".contains(c)) { &text[..start] } else { text }
}

/// The runs of digits and of letters that can be a day, a month or a year.
fn parts(text: &str) -> Vec<&str> {
    const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    let mut parts = Vec::new();
    for mut word in text.split(|c: char| " /-.,'年月日".contains(c)) {
        while let Some(first) = word.chars().next() {
            let end = word.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit());
            let part;
            (part, word) = word.split_at(end.unwrap_or(word.len()));
            let is_filler = ["st", "nd", "rd", "th"].contains(&part)
                || WEEKDAYS.iter().any(|day| part.starts_with(day));
            if !is_filler {
                parts.push(part);
            }
        }
    }
    parts
}

fn month_named(text: &str) -> Option<i8> {
    (1..)
        .zip(MONTHS)
        .find(|(_, name)| text.len() >= 3 && name.starts_with(text))
        .map(|(month, _)| month)
}

fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short) => 2000 + short,
        (4, full @ 1900..=2999) => full,
        _ => return None,
    };
    Date::new(year, month_named(month).or_else(|| month.parse().ok())?, day.parse().ok()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const APRIL_THIRD: Date = Date::constant(2027, 4, 3);

    #[test]
    fn usual_spellings_need_no_order() {
        let texts = [
            "2027-04-03",
            "2027/4/3",
            "20270403",
            "03.04.2027",
            "3 Apr 2027",
            "03-Apr-27",
            "03APR2027",
            "April 3rd, 2027",
            "Saturday, April 3, 2027",
            "2027-Apr-03",
            "2027年4月3日",
            "46480",
            "2027-04-03 00:00:00",
            "2027-04-03T00:00:00.000Z",
            "Apr 3, 2027 12:00:00 AM",
        ];
        for text in texts {
            assert_eq!(PossibleOrders::new(None).read(text), Ok(APRIL_THIRD), "{text}");
        }
    }

    #[test]
    fn another_date_in_the_file_settles_the_order() {
        let after = |others: &[&str], text| {
            let mut orders = PossibleOrders::new(None);
            others.iter().for_each(|other| orders.narrow_by(other));
            orders.read(text)
        };
        assert_eq!(after(&["25/04/2027", "2027-01-01"], "03/04/2027"), Ok(APRIL_THIRD));
        assert_eq!(after(&["4/25/27"], "04/03/27"), Ok(APRIL_THIRD));
        for (others, text) in [
            (&[][..], "03/04/2027"),
            (&[], "27/04/03"),
            (&["25/4/2027", "4/25/2027"], "03/04/2027"),
        ] {
            assert!(after(others, text).unwrap_err().contains("date_order"), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in [
            "2027-02-30",
            "Apr 2027",
            "2027",
            "0.5",
            "2027-04-03 16:00",
            "03042027",
            "soon",
            "éééé",
        ] {
            assert!(PossibleOrders::new(None).read(text).is_err(), "{text}");
        }
    }
}
