//! Reads one history's table.

use std::collections::BTreeMap;
use std::io::Cursor;

use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::columns::{self, HistoryColumn, HistoryColumns, is_missing, looks_like_number};
use super::corrections::{self, DatedValue};
use super::date_order;
use super::tenor::{Tenor, YieldKind};
use super::unit::{self, UnitSigns};
use super::yield_kind::YieldTitles;
use crate::format::table::{ColumnKind, Heading, NamedColumns, Options, Record, Table};
use crate::market::{Input, par_yields};
use crate::request::RateUnit;
use crate::request::text::{narrow, quoted};

/// The most values of one input, which bounds the memory: over a century of daily curves.
pub(super) const MOST_VALUES: usize = 500_000;
/// A year written with two digits is in the last century from here on, since a history is past.
const FIRST_YEAR_TO_COME: i16 = 2050;
const NO_VALUES: &str = "has no values below its header";

/// What the request says about all its files.
#[derive(Debug, Clone)]
pub(super) struct HistoryOptions {
    pub(super) table: Options,
    pub(super) named: NamedColumns<HistoryColumn>,
    pub(super) rate_unit: Option<RateUnit>,
    /// Whether a file of dividends may hold several stocks'.
    pub(super) takes_several_stocks: bool,
}

/// The values of one file, or those of one stock in a file of dividends.
#[derive(Debug, Default)]
pub(super) struct HistoryValues {
    pub(super) root: Option<String>,
    pub(super) values: Vec<DatedValue>,
    /// The day and the ratio of each split. The values have been adjusted for them.
    pub(super) splits: Vec<(Date, f64)>,
}

/// The series in `bytes`, if they have at most `room` values. What was taken for granted is `noted`.
/// `place` turns the number of a line into the words for it.
pub(super) fn read(
    input: Input,
    bytes: &[u8],
    options: &HistoryOptions,
    room: usize,
    place: impl Fn(usize) -> String,
    noted: &mut Vec<String>,
) -> Result<Vec<HistoryValues>, String> {
    let mut file = Cursor::new(bytes);
    let score = |line: &Record| columns::score(input, &options.named, line);
    let heading = Heading::find(&mut file, options.table.clone(), columns::wanted(input), score)
        .map_err(|error| error.to_string())?;
    if heading.sample().is_empty() && input != Input::Dividends {
        return Err(NO_VALUES.into());
    }
    let columns = HistoryColumns::choose(input, &heading, &options.named, noted)?;
    let (header, titles) = (heading.header().clone(), YieldTitles::of(&heading));
    if input == Input::Rates {
        noted.extend(unit::convention(header.cell(columns.values[0].0)));
    }
    let kinds = columns.kinds(input, header.len());
    let mut table =
        Table::survey(&mut file, heading, &kinds, |_| true).map_err(|error| error.to_string())?;
    date_order::settle(&mut table, columns.date);
    noted.extend(table.notices().iter().map(ToString::to_string));

    let mut reader = HistoryReader {
        input,
        table: &table,
        columns: &columns,
        titles,
        values: Vec::new(),
        zero_rates: Vec::new(),
        splits: Vec::new(),
        root: None,
        earlier: options.takes_several_stocks.then(BTreeMap::new),
        set_aside: 0,
        is_timed_in_utc: true,
        signs: UnitSigns::default(),
        previous: vec![0.0; columns.values.len()],
        undated: 0,
        marked: 0,
    };
    reader.signs.has_percent_header =
        columns.values.iter().any(|column| unit::is_percent_header(header.cell(column.0)));
    let (mut rows, mut row) = (table.rows(file).map_err(|e| e.to_string())?, Record::default());
    while rows.read(&mut row).map_err(|error| error.to_string())? {
        reader.read(&row).map_err(|cause| format!("{}{cause}", place(row.line)))?;
        if reader.values.len() + reader.zero_rates.len() + reader.splits.len() + reader.set_aside
            > room
        {
            return Err(format!("takes the input past {MOST_VALUES} values, which is the limit"));
        }
    }
    reader.finish(options.rate_unit, noted)
}

struct HistoryReader<'a> {
    input: Input,
    table: &'a Table,
    columns: &'a HistoryColumns,
    titles: YieldTitles,
    /// The values so far. Rates among them are still in the file's unit.
    values: Vec<DatedValue>,
    /// The yields that are zero rates. They count only in a file that has no par yields.
    zero_rates: Vec<DatedValue>,
    /// The day and the ratio of each split.
    splits: Vec<(Date, f64)>,
    /// The stock of the dividends so far.
    root: Option<String>,
    /// The series of other stocks than that, if there may be any, and the count of their values.
    earlier: Option<BTreeMap<Option<String>, HistoryValues>>,
    set_aside: usize,
    /// Whether every date so far has had a time in UTC.
    is_timed_in_utc: bool,
    signs: UnitSigns,
    /// The last value of each column.
    previous: Vec<f64>,
    /// The dividends that were left out for want of an ex-date, and for their type.
    undated: usize,
    marked: usize,
}

impl HistoryReader<'_> {
    fn holds_rates(&self) -> bool {
        matches!(self.input, Input::Yields | Input::Rates)
    }

    /// Takes in one row. The error continues a sentence that begins with the row's place.
    fn read(&mut self, row: &Record) -> Result<(), String> {
        let HistoryColumns { date, values, tenor, dividend_type, .. } = self.columns;
        let (header, mut cells) =
            (self.table.heading().header(), values.iter().map(|c| row.cell(c.0)));
        let under = |place| move |cause| format!(", under {}: {cause}", quoted(header.cell(place)));
        let day = self.date(row.cell(*date));
        if let Ok(day) = day {
            self.take_stock(row, day)?;
        }
        // A row with no value is a holiday, a footnote, or a further line of yfinance's header.
        if cells.all(|cell| is_missing(cell) || day.is_err() && !looks_like_number(cell)) {
            return Ok(());
        }
        self.table.check_width(row).map_err(|cause| format!(" {cause}"))?;
        if self.input == Input::Dividends && is_missing(row.cell(*date)) {
            self.undated += 1;
            return Ok(());
        }
        if dividend_type.is_some_and(|place| is_irregular(row.cell(place))) {
            self.marked += 1;
            return Ok(());
        }
        let day = day.map_err(under(*date))?;
        let own_tenor = tenor.map(|place| self.tenor(row.cell(place)).map_err(under(place)));
        let own_tenor = own_tenor.transpose()?;
        for (index, &(place, tenor)) in values.iter().enumerate() {
            if !is_missing(row.cell(place)) {
                let value = self.value(index, row.cell(place)).map_err(under(place))?;
                let tenor = tenor.or(own_tenor);
                let kind =
                    tenor.map(|it| it.kind.map_or_else(|| self.titles.kind(), Ok)).transpose();
                let list = match kind.map_err(under(place))? {
                    Some(YieldKind::Zero) => &mut self.zero_rates,
                    _ => &mut self.values,
                };
                list.push((day, tenor.map_or(0.0, |it| it.years), value));
            }
        }
        Ok(())
    }

    /// Takes in what a `row` of dividends says of its stock on that `day`: which it is, and any split.
    fn take_stock(&mut self, row: &Record, day: Date) -> Result<(), String> {
        let cell = |place: Option<usize>| place.map(|it| row.cell(it)).filter(|it| !is_missing(it));
        match (self.root.as_deref(), cell(self.columns.root)) {
            (Some(first), Some(root)) if first.eq_ignore_ascii_case(root) => {}
            (Some(first), Some(root)) if self.earlier.is_none() => {
                let (root, first) = (quoted(root), quoted(first));
                return Err(format!(
                    " is of {root}, after rows of {first}; the file must hold one stock's dividends"
                ));
            }
            (last, Some(root)) => {
                if last.is_some() {
                    self.set_stock_aside();
                }
                self.root = Some(root.into());
            }
            (_, None) => {}
        }
        let ratio =
            cell(self.columns.split).and_then(|it| self.table.number(it, ColumnKind::Plain).ok());
        self.splits.extend(ratio.filter(|&it| it > 0.0 && it != 1.0).map(|it| (day, it)));
        Ok(())
    }

    fn date(&mut self, cell: &str) -> Result<Date, String> {
        // A monthly series may name only its months: `2023-05`.
        let of_month = |cause| {
            Date::strptime("%Y-%m-%d", format!("{cell}-1"))
                .ok()
                .filter(|_| cell.len() == 7)
                .map(Into::into)
                .ok_or(cause)
        };
        let moment = self.table.date(cell).or_else(of_month)?;
        self.is_timed_in_utc &= moment.offset() == Some(Offset::UTC);
        let date = moment.date;
        let is_short = date.year() >= FIRST_YEAR_TO_COME
            && cell.split(|c: char| !c.is_ascii_digit()).all(|digits| digits.len() <= 2);
        Ok(if is_short { date.saturating_sub(100.years()) } else { date })
    }

    fn tenor(&self, cell: &str) -> Result<Tenor, String> {
        let in_years =
            || Some(Tenor { years: self.table.number(cell, ColumnKind::Plain).ok()?, kind: None });
        Tenor::read(cell).or_else(in_years).ok_or_else(|| {
            format!("got {}, but it must be years, or a tenor such as 3 Mo", quoted(cell))
        })
    }

    fn value(&mut self, index: usize, cell: &str) -> Result<f64, String> {
        let mut value = self.table.number(cell, columns::value_kind(self.input))?;
        if self.holds_rates() {
            let has_percent_sign = cell.chars().any(|c| narrow(c) == '%');
            value *= if has_percent_sign { 100.0 } else { 1.0 };
            self.signs.count(value, has_percent_sign);
            let previous = std::mem::replace(&mut self.previous[index], value);
            if self.columns.tenor.is_none() && unit::are_mixed(previous, value) {
                return Err(format!(
                    "got {} after {previous}, as if percentages and decimals were mixed; a file \
                     must keep to one unit",
                    quoted(cell)
                ));
            }
        }
        Ok(if self.columns.has_signed_closes { value.abs() } else { value })
    }

    fn finish(
        mut self,
        given: Option<RateUnit>,
        noted: &mut Vec<String>,
    ) -> Result<Vec<HistoryValues>, String> {
        for (count, why) in
            [(self.undated, "have no ex-date"), (self.marked, "are marked as special")]
        {
            noted
                .extend((count > 0).then(|| format!("left out the dividends that {why}: {count}")));
        }
        let are_zero_rates = self.values.is_empty() && !self.zero_rates.is_empty();
        if are_zero_rates {
            self.values = std::mem::take(&mut self.zero_rates);
        }
        if self.input == Input::Dividends {
            return Ok(self.dividends(noted));
        }
        if self.is_timed_in_utc {
            noted.extend(corrections::shift_eves(&mut self.values));
        }
        if self.values.is_empty() {
            return Err(NO_VALUES.into());
        }
        if self.holds_rates() && self.signs.unit(given)? == RateUnit::Percent {
            self.values.iter_mut().for_each(|entry| entry.2 = unit::from_percent(entry.2));
            if given == Some(RateUnit::Decimal) {
                noted
                    .push("read it in percent, which it shows, though rate_unit is decimal".into());
            }
        }
        if are_zero_rates {
            let compounding = self.titles.compounding();
            if let Some(times) = compounding {
                self.values
                    .iter_mut()
                    .for_each(|entry| entry.2 = times * (entry.2 / times).ln_1p());
            }
            let how = compounding.map_or("continuously", |times| {
                if times == 1.0 { "once a year" } else { "twice a year" }
            });
            noted.push(format!("read the yields as zero rates, compounded {how}"));
            par_yields(&mut self.values);
        }
        Ok(vec![HistoryValues { values: self.values, ..HistoryValues::default() }])
    }

    /// The series of each stock.
    fn dividends(mut self, noted: &mut Vec<String>) -> Vec<HistoryValues> {
        self.earlier.get_or_insert_default();
        self.set_stock_aside();
        let mut all = Vec::from_iter(self.earlier.into_iter().flat_map(BTreeMap::into_values));
        let adjust =
            |it: &mut HistoryValues| corrections::adjust_for_splits(&mut it.values, &mut it.splits);
        noted.extend(all.iter_mut().map(adjust).fold(None, Option::or));
        // A stock that never paid has a history of dividends with no rows.
        if all.iter().all(|series| series.values.is_empty()) {
            noted.push("found no dividends, so none is projected".into());
        }
        all
    }

    /// Adds the rows since the stock last changed to its series.
    fn set_stock_aside(&mut self) {
        let Some(earlier) = &mut self.earlier else { return };
        let series = earlier.entry(self.root.clone()).or_default();
        self.set_aside += self.values.len() + self.splits.len() + 1;
        series.root = self.root.take();
        series.values.append(&mut self.values);
        series.splits.append(&mut self.splits);
    }
}

/// Whether a dividend's type says that it is no regular payment of cash.
fn is_irregular(dividend_type: &str) -> bool {
    let name = dividend_type.to_lowercase();
    ["special", "extra", "irregular", "stock", "split"].iter().any(|word| name.contains(word))
}
