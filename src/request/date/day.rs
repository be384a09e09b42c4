//! This file reads the day, month and year of a date, whose order may still be ambiguous.

use jiff::civil::Date;

use crate::request::DateOrder;

/// The months' names in English, German, French, Spanish, Italian, Portuguese and Dutch. The first
/// three letters or more of a name will do, if they begin no other month's.
const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "jänner", "janvier", "enero", "gennaio", "janeiro", "januari"],
    &["february", "février", "fevrier", "febrero", "febbraio", "fevereiro", "februari"],
    &["march", "märz", "mrz", "mars", "marzo", "março", "maart", "mrt"],
    &["april", "avril", "abril", "aprile"],
    &["may", "mayo", "maggio", "maio", "mei"],
    &["june", "juin", "junio", "giugno", "junho"],
    &["july", "juillet", "julio", "luglio", "julho"],
    &["augustus", "août", "aout", "agosto"],
    &["september", "septembre", "septiembre", "settembre", "setembro"],
    &["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
    &["november", "novembre", "noviembre", "novembro"],
    &["december", "dezember", "décembre", "decembre", "diciembre", "dicembre", "dezembro"],
];
/// The characters that follow the year, the month and the day in Chinese or Japanese, and in Korean.
const LABELS: [[char; 2]; 3] = [['年', '년'], ['月', '월'], ['日', '일']];

/// The style of a date, which suggests its order where several orders give a valid day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Custom {
    /// The date is all numbers, as in `03/04/27`.
    Numbers {
        /// Wherever dates are written with dots, the day comes first.
        is_dotted: bool,
        /// People who put the year first seldom leave out a leading zero.
        is_padded: bool,
    },
    /// The month cannot be mistaken, so the date is the same in any file. In `03-Apr-27` the day
    /// comes first, unless the option `date_order` says otherwise.
    SelfEvident,
}

/// A day as it was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WrittenDay {
    /// The date that the text means in each [`DateOrder`]. At least one of them is valid.
    pub(super) readings: [Option<Date>; 3],
    pub(super) custom: Custom,
}

impl From<Date> for WrittenDay {
    fn from(date: Date) -> Self {
        Self { readings: [Some(date); 3], custom: Custom::SelfEvident }
    }
}

impl WrittenDay {
    /// Reads a day from `text`, which must be in lower case.
    pub(super) fn read(text: &str) -> Option<Self> {
        if text.contains(LABELS[0]) {
            return labelled(text).map(Self::from);
        }
        let (readings, custom) = match parts(text)[..] {
            [packed] if packed.len() == 8 && packed.is_ascii() => {
                return date(&packed[..4], &packed[4..6], &packed[6..]).map(Self::from);
            }
            [year, month, day] if year.len() == 4 && month_named(year).is_none() => {
                return date(year, month, day).map(Self::from);
            }
            [month, day, year] if month_named(month).is_some() => {
                return date(year, month, day).map(Self::from);
            }
            [first, month, third] if month_named(month).is_some() => {
                let day_first = date(third, month, first);
                let year_first =
                    if third.len() == 4 { day_first } else { date(first, month, third) };
                ([day_first, day_first, year_first], Custom::SelfEvident)
            }
            [first, second, third] => (
                [
                    date(third, second, first),
                    date(third, first, second),
                    date(first, second, third),
                ],
                Custom::Numbers {
                    is_dotted: text.contains('.'),
                    is_padded: second.len() == 2 && third.len() == 2,
                },
            ),
            _ => return None,
        };
        readings.iter().any(Option::is_some).then_some(Self { readings, custom })
    }

    pub(crate) fn in_order(self, order: DateOrder) -> Option<Date> {
        self.readings[order as usize]
    }

    /// The date in this `order`, but only if people do write such a date in that order.
    pub(super) fn in_usual_order(self, order: DateOrder) -> Option<Date> {
        match (self.custom, order) {
            (Custom::SelfEvident, _) => self.in_order(DateOrder::Dmy),
            (Custom::Numbers { is_padded: false, .. }, DateOrder::Ymd) => None,
            _ => self.in_order(order),
        }
    }
}

/// Reads `26年12月22日`, with its labels in any order, and perhaps a weekday after them.
fn labelled(text: &str) -> Option<Date> {
    let mut end = 0;
    let [year, month, day] = LABELS.map(|labels| {
        let (at, label) = text.match_indices(labels).next()?;
        end = end.max(at + label.len());
        let before = text[..at].trim_end();
        Some(&before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..])
    });
    // `2027年4月3` leaves out the last label.
    let (day, rest) = day.map_or((text[end..].trim(), ""), |day| (day, &text[end..]));
    let (year, month) = (year?, month?);
    // Anything else before the labels, such as the name of an era, changes what the year means.
    let is_plain = |c: char| c.is_ascii_digit() || c == ' ' || LABELS.as_flattened().contains(&c);
    let is_whole = text[..end].chars().all(is_plain) && !rest.contains(|c: char| c.is_numeric());
    date(year, month, day).filter(|_| is_whole)
}

/// The runs of digits and of letters that can be a day, a month or a year.
fn parts(text: &str) -> Vec<&str> {
    const FILLERS: [&str; 8] = ["st", "nd", "rd", "th", "er", "of", "de", "at"];
    const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    let mut parts = Vec::new();
    for mut word in text.split(|c: char| " /-.,'@".contains(c)) {
        while let Some(first) = word.chars().next() {
            let end = word.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit());
            let part;
            (part, word) = word.split_at(end.unwrap_or(word.len()));
            if !FILLERS.contains(&part) && !WEEKDAYS.iter().any(|day| part.starts_with(day)) {
                parts.push(part);
            }
        }
    }
    parts
}

fn month_named(text: &str) -> Option<i8> {
    if text.chars().count() < 3 || text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let is_named = |names: &[&str]| names.iter().any(|name| name.starts_with(text));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| is_named(names));
    months.next().filter(|_| months.next().is_none()).map(|(month, _)| month)
}

fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short) => 2000 + short,
        (4, full @ 1900..=2999) => full,
        _ => return None,
    };
    Date::new(year, month_named(month).or_else(|| month.parse().ok())?, day.parse().ok()?).ok()
}
