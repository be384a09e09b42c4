//! Which columns of a history hold its dates and its values.

use super::tenor::{self, Tenor as NamedTenor};
use crate::format::header::ColumnRole::{
    self, Date, DividendType, ExDate, Root, Series, Split, Tenor,
};
use crate::format::header::{FileKind, Folded, KnownName, mostly};
use crate::format::table::{ColumnKind, Heading, NamedColumns, Record};
use crate::market::Input;
use crate::request::date::WrittenDate;
use crate::request::text::quoted;

/// A date of a dividend that is not its ex-date has one of these words in its name.
const OTHER_EVENTS: &[&str] = &["pay", "record", "declar", "announc"];
/// How publishers, spreadsheets and data frames write that there is no value.
const MISSING: &[&str] = &["", ".", "-", "--", "n/a", "#n/a", "na", "nd", "nan", "null", "none"];
/// A series with a stock's columns is taken for a rate in percent only if it stays under this.
const HIGHEST_RATE: f64 = 25.0;
/// The most headers that a message lists.
const MOST_LISTED: usize = 16;

/// What the field `column` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum HistoryColumn {
    Date,
    ValueOf(Input),
}

pub(super) const KEYS: &[(&str, HistoryColumn)] = &[
    ("date", HistoryColumn::Date),
    ("rate", HistoryColumn::ValueOf(Input::Rates)),
    ("close", HistoryColumn::ValueOf(Input::Closes)),
    ("amount", HistoryColumn::ValueOf(Input::Dividends)),
];

/// The columns that are read, by their places.
#[derive(Debug)]
pub(super) struct HistoryColumns {
    pub(super) date: usize,
    /// The columns of values, each with the tenor that its header names, if any.
    pub(super) values: Vec<(usize, Option<NamedTenor>)>,
    /// The column of tenors, where yields come one to a row.
    pub(super) tenor: Option<usize>,
    /// The column that may mark a dividend as special.
    pub(super) dividend_type: Option<usize>,
    /// The columns of a dividend's stock, and of the splits that its amount is not adjusted for.
    pub(super) root: Option<usize>,
    pub(super) split: Option<usize>,
    /// Whether a close is negative where it is the mid of the quotes, as CRSP's `PRC` is.
    pub(super) has_signed_closes: bool,
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// Whether `cell` has digits, and no word.
pub(super) fn looks_like_number(cell: &str) -> bool {
    let is_word = |c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E');
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(is_word)
}

/// The kind of file that holds `input`.
pub(super) fn kind_of(input: Input) -> FileKind {
    match input {
        Input::Yields => FileKind::Yields,
        Input::Rates => FileKind::RateHistory,
        Input::Closes => FileKind::StockHistory,
        Input::Dividends => FileKind::DividendHistory,
    }
}

/// Whether `header` names a close or a dividend, where `input` holds something else.
fn is_another_inputs(input: Input, header: &str) -> bool {
    let mut others = [Input::Closes, Input::Dividends].into_iter().filter(|&other| other != input);
    others.any(|other| kind_of(other).recognise(header).is_some_and(|name| name.role == Series))
}

/// What a header must name, for a message.
pub(super) fn wanted(input: Input) -> &'static str {
    match input {
        Input::Yields => "a date, and tenors such as 3 Mo or 10 Yr",
        Input::Rates => "a date and a rate",
        Input::Closes => "a date and a close",
        Input::Dividends => "an ex-date and an amount",
    }
}

/// How much `line` looks like the header of `input`. A title such as `Date: 2027-01-15` does not.
pub(super) fn score(input: Input, named: &NamedColumns<HistoryColumn>, line: &Record) -> usize {
    let is_known = |cell: &&str| {
        kind_of(input).recognise(cell).is_some_and(|it| [ExDate, Date, Series].contains(&it.role))
    };
    let tenors = if input == Input::Yields { tenors_of(line).iter().flatten().count() } else { 0 };
    let known =
        line.cells().filter(is_known).count() + tenors + named.keys(line).iter().flatten().count();
    let words = line.cells().filter(|cell| !cell.is_empty() && !looks_like_number(cell)).count();
    match known {
        _ if line.len() < 2 => 0,
        // A rate goes by its series' own code, and the dates beside it may have no name.
        0 => usize::from(input == Input::Rates && line.cell(0).is_empty() && words > 0),
        _ => 2 * known + usize::from(words > 1),
    }
}

/// The tenor that each cell of `line` names. After a first cell such as `years:`, bare numbers do.
fn tenors_of(line: &Record) -> Vec<Option<NamedTenor>> {
    let unit = tenor::per_year(&Folded::of(line.cell(0)).key()).filter(|_| line.len() > 2);
    let bare = |cell: &str| {
        Some(NamedTenor {
            years: cell.parse::<f64>().ok().filter(|&it| it > 0.0)? / unit?,
            kind: None,
        })
    };
    line.cells().map(|cell| NamedTenor::read(cell).or_else(|| bare(cell))).collect()
}

impl HistoryColumns {
    /// Finds the columns by name, or else by what they hold. A choice that could be wrong is `noted`.
    pub(super) fn choose(
        input: Input,
        heading: &Heading,
        named: &NamedColumns<HistoryColumn>,
        noted: &mut Vec<String>,
    ) -> Result<Self, String> {
        let header = heading.header();
        let search = ColumnSearch {
            heading,
            names: header.cells().map(|cell| Folded::of(cell).key()).collect(),
            known: header.cells().map(|cell| kind_of(input).recognise(cell)).collect(),
            keys: named.keys(header),
        };
        let date = search.date(input, noted)?;
        let [dividend_type, root, split] =
            [DividendType, Root, Split].map(|role| search.by_name(role).first().copied());
        let mut columns = Self {
            date,
            values: Vec::new(),
            tenor: None,
            dividend_type,
            root,
            split,
            has_signed_closes: false,
        };
        if input == Input::Yields {
            let tenors = tenors_of(header);
            columns.values =
                tenors.iter().copied().enumerate().filter(|column| column.1.is_some()).collect();
            if !columns.values.is_empty() {
                let mut others = search.numeric(date);
                others.retain(|&place| tenors[place].is_none());
                others.retain(|&place| !header.cell(place).is_empty());
                if !others.is_empty() {
                    noted.push(format!("left out {}, which names no tenor", search.list(&others)));
                }
                return Ok(columns);
            }
            let by_value = search.mostly(|cell| tenor::years(cell).is_some());
            columns.tenor = search.by_name(Tenor).first().or(by_value.first()).copied();
            if columns.tenor.is_none() || search.by_name(Series).is_empty() {
                return Err(format!(
                    "names no tenor, such as 3 Mo or 10 Yr, among {}; one rate alone is a rate_history",
                    search.all()
                ));
            }
        }
        let key = HistoryColumn::ValueOf(input);
        let place = search.value(input, date, named.names(key), noted)?;
        columns.values.push((place, None));
        columns.has_signed_closes = input == Input::Closes && search.names[place] == "prc";
        Ok(columns)
    }

    /// What each of `count` columns holds.
    pub(super) fn kinds(&self, input: Input, count: usize) -> Vec<Option<ColumnKind>> {
        let mut kinds = vec![None; count];
        self.values.iter().for_each(|column| kinds[column.0] = Some(value_kind(input)));
        self.tenor.into_iter().for_each(|place| kinds[place] = Some(ColumnKind::Plain));
        kinds[self.date] = Some(ColumnKind::Date);
        kinds
    }
}

pub(super) fn value_kind(input: Input) -> ColumnKind {
    match input {
        Input::Yields | Input::Rates => ColumnKind::Fraction,
        Input::Closes | Input::Dividends => ColumnKind::Amount,
    }
}

struct ColumnSearch<'a> {
    heading: &'a Heading,
    /// Each column's folded name, its meaning in this history, and what the request names it for.
    names: Vec<String>,
    known: Vec<Option<KnownName>>,
    keys: Vec<Option<HistoryColumn>>,
}

impl ColumnSearch<'_> {
    fn date(&self, input: Input, noted: &mut Vec<String>) -> Result<usize, String> {
        let ex_dates = if input == Input::Dividends { self.by_name(ExDate) } else { Vec::new() };
        let by_name = [self.by_key(HistoryColumn::Date), ex_dates, self.by_name(Date)];
        if let Some(&place) = by_name.iter().flatten().next() {
            return Ok(place);
        }
        let is_other_event =
            |place: &usize| OTHER_EVENTS.iter().any(|event| self.names[*place].contains(event));
        let mut dated = self.mostly(|cell| WrittenDate::in_cell(cell).is_ok()).into_iter();
        let place = dated.find(|place| !is_other_event(place)).ok_or_else(|| {
            let what = if input == Input::Dividends { "ex-dates" } else { "dates" };
            format!(
                "has no column of {what} among {}; name it, as in column=date=HEADER",
                self.all()
            )
        })?;
        // A data frame's index has no name, and yfinance writes `Price` above it.
        if !matches!(&*self.names[place], "" | "price") {
            noted.push(format!("took {} for the date", self.list(&[place])));
        }
        Ok(place)
    }

    fn value(
        &self,
        input: Input,
        date: usize,
        is_named: bool,
        noted: &mut Vec<String>,
    ) -> Result<usize, String> {
        let key = HistoryColumn::ValueOf(input);
        let what = KEYS.iter().find(|known| known.1 == key).map_or("yield", |known| known.0);
        let mut found = if is_named { self.by_key(key) } else { self.by_name(Series) };
        found.retain(|&place| place != date);
        if found.is_empty()
            && !is_named
            && input == Input::Rates
            && let Some(place) = self.rate_as_a_close()
        {
            noted.push(format!("took {} for the rate", self.list(&[place])));
            return Ok(place);
        }
        if found.is_empty() && !is_named {
            found = self.numeric(date);
            // Closes of 60 in the wrong input would pass for rates of 60%, or for dividends.
            if matches!(found[..], [only] if is_another_inputs(input, &self.names[only])) {
                found.clear();
            }
            // A rate goes by its series' own name, whatever that is.
            if found.len() == 1 && input != Input::Rates {
                noted.push(format!("took {} for the {what}", self.list(&found)));
            }
        }
        let advice = format!("name the one that is meant, as in column={what}=HEADER");
        match found[..] {
            [place] => Ok(place),
            [] => Err(format!("has no column for the {what} among {}; {advice}", self.all())),
            [first, second, ..] if self.names[first] == self.names[second] => Err(format!(
                "has {} columns called {}; it must hold one series",
                found.len(),
                self.list(&[first])
            )),
            _ => Err(format!(
                "has several columns that could be the {what}: {}; {advice}",
                self.list(&found)
            )),
        }
    }

    /// The closes of a yield that a site publishes as it does a stock's prices, if they can be rates.
    fn rate_as_a_close(&self) -> Option<usize> {
        let close = |(place, name)| {
            Some((
                FileKind::StockHistory.recognise(name).filter(|it| it.role == Series)?.rank,
                place,
            ))
        };
        let (_, place) = self.heading.header().cells().enumerate().filter_map(close).min()?;
        let is_rate = |cell: &str| {
            is_missing(cell)
                || cell.replace(',', ".").parse().is_ok_and(|it: f64| it < HIGHEST_RATE)
        };
        self.heading.values_of(place).all(is_rate).then_some(place)
    }

    fn places(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.names.len()).filter(|&place| is_wanted(place)).collect()
    }

    fn by_key(&self, key: HistoryColumn) -> Vec<usize> {
        self.places(|place| self.keys[place] == Some(key))
    }

    /// The columns that have the best of the names for `role`.
    fn by_name(&self, role: ColumnRole) -> Vec<usize> {
        let of_role = self.known.iter().flatten().filter(|name| name.role == role);
        let best = of_role.min_by_key(|name| name.rank).copied();
        self.places(|place| best.is_some() && self.known[place] == best)
    }

    /// The columns in which more than half of the first rows' values pass `test`.
    fn mostly(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        self.places(|place| {
            mostly(self.heading.values_of(place).filter(|cell| !is_missing(cell)), &test)
        })
    }

    /// The columns of numbers that are neither dates nor a data frame's count of its rows.
    fn numeric(&self, date: usize) -> Vec<usize> {
        let mut places = self.mostly(looks_like_number);
        let is_index = |place: usize| place < date && self.names[place].is_empty();
        let is_date = |place: usize| self.known[place].is_some_and(|name| name.role == Date);
        places.retain(|&place| place != date && !is_index(place) && !is_date(place));
        places
    }

    fn list(&self, places: &[usize]) -> String {
        let header = |&place: &usize| quoted(self.heading.header().cell(place));
        let mut headers: Vec<_> = places.iter().take(MOST_LISTED).map(header).collect();
        headers.extend((places.len() > MOST_LISTED).then(|| "…".into()));
        headers.join(", ")
    }

    fn all(&self) -> String {
        self.list(&self.places(|_| true))
    }
}
