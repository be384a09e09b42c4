//! The walk through an export's lines, which tells its positions from all that stands around them.

use std::collections::{BTreeMap, HashSet};

use super::dated::date_in;
use super::instrument::Instrument;
use super::position::ExportRow;
use super::section::{ExportSection, Header};
use crate::format::header::{ColumnRole, Words};
use crate::format::json::JsonTable;
use crate::format::table::{NamedColumns, Record, Table};
use crate::market::Moment;
use crate::request::portfolio::{PositionRow, Statement};
use crate::request::text::quoted;
use crate::request::{DateOrder, Notice};
use crate::valuation::chain::Place;
use crate::valuation::portfolio::PositionStatus;

/// The lines that a notice lists.
const MOST_LISTED: usize = 6;

pub(super) struct StatementReader<'a> {
    table: &'a Table,
    named: &'a NamedColumns<ColumnRole>,
    is_json: bool,
    date_order: Option<DateOrder>,
    /// That of the lines that come now, unless they are no positions.
    section: Option<ExportSection>,
    /// The latest line that named a stock and had no quantity, and whether a position has stood under it. Until
    /// one has, it may be a position that has lost its quantity.
    group: Option<(PositionRow, bool)>,
    found: Vec<FoundPosition>,
    /// The dates that lines give if read as they must be, and if read as in America.
    dates: [Vec<(usize, Moment)>; 2],
    /// The lines that were passed over, by what they were taken for.
    passed: BTreeMap<&'static str, Vec<usize>>,
}

struct FoundPosition {
    row: PositionRow,
    is_lot: bool,
    currency: Option<String>,
}

impl<'a> StatementReader<'a> {
    pub(super) fn new(
        table: &'a Table,
        named: &'a NamedColumns<ColumnRole>,
        is_json: bool,
        date_order: Option<DateOrder>,
    ) -> Self {
        let (section, group, found, dates, passed) = Default::default();
        Self { table, named, is_json, date_order, section, group, found, dates, passed }
    }

    pub(super) fn read(&mut self, line: &Record) {
        let header = Header::of(line, self.named).filter(|_| !self.is_json || line.line == 1);
        if let Some(header) = header {
            self.end_group();
            if let Header::Trades = header {
                self.pass("the header of trades, whose rows are no positions", line);
            }
            self.section =
                if let Header::Positions(section) = header { Some(section) } else { None };
            return;
        }
        let is_under = |section: &ExportSection| {
            section
                .prefix
                .as_ref()
                .is_none_or(|prefix| line.cell(0) == prefix && line.cell(1) == "Data")
        };
        match self.section.take() {
            Some(section) => {
                if is_under(&section) {
                    self.read_row(line, &section)
                } else {
                    self.read_note(line)
                }
                self.section = Some(section);
            }
            None => self.read_note(line),
        }
    }

    fn read_row(&mut self, row: &Record, section: &ExportSection) {
        use ColumnRole::*;
        let place = if self.is_json {
            Place::Row(JsonTable::index_of(row.line))
        } else {
            Place::Line(row.line)
        };
        let (export, stock) = (
            ExportRow { row, section, table: self.table },
            self.group.as_ref().map(|it| it.0.position.risk.symbol.as_str()),
        );
        let has = |role| section.surest(row, role).is_some();
        let has_amount = [Price, Last, Bid, Worth].into_iter().any(has);
        let is_first_of_group = self.group.as_ref().is_some_and(|group| !group.1);
        let instrument = match Instrument::of(row, section, stock) {
            Instrument::Cash => return self.pass("cash", row),
            Instrument::Total => return,
            Instrument::Shares(ticker) if !has(Quantity) && !self.is_json => {
                self.end_group();
                self.group = Some((export.position(place, Instrument::Shares(ticker)), false));
                return;
            }
            // The shares themselves stand first under their ticker, by the company's name.
            Instrument::Unknown
                if is_first_of_group && has(Quantity) && has_amount && is_company(row, section) =>
            {
                Instrument::Shares(stock.unwrap_or_default().into())
            }
            // Where positions have prices, a line of words and one number is a balance.
            Instrument::Unknown
                if !self.is_json
                    && (!has(Quantity)
                        || !has_amount
                            && [Price, Last, Worth].iter().any(|&it| section.has(it))) =>
            {
                self.read_note(row);
                return if row.cells().filter(|cell| !cell.is_empty()).count() > 1 {
                    self.pass("a note or a balance", row)
                };
            }
            other => other,
        };
        let position = export.position(place, instrument);
        if let Some((heading, is_used)) = &mut self.group {
            *is_used |= heading.position.risk.root == position.position.risk.root;
        }
        self.dates[0].extend(
            section
                .cell(row, ValuationDate)
                .and_then(|cell| self.table.date(cell).ok())
                .map(|date| (0, date)),
        );
        self.found.push(FoundPosition {
            row: position,
            is_lot: section
                .cell(row, Detail)
                .is_some_and(|cell| Words::of(cell).any_of("lot lots")),
            currency: section.cell(row, Currency).map(str::to_uppercase),
        });
    }

    fn read_note(&mut self, line: &Record) {
        for (dates, order) in
            self.dates.iter_mut().zip([self.date_order, self.date_order.or(Some(DateOrder::Mdy))])
        {
            dates.extend(date_in(line, order));
        }
    }

    fn pass(&mut self, what: &'static str, line: &Record) {
        self.passed.entry(what).or_default().push(line.line);
    }

    fn end_group(&mut self) {
        if let Some((row, false)) = self.group.take() {
            self.found.push(FoundPosition { row, is_lot: false, currency: None });
        }
    }

    pub(super) fn finish(mut self, notices: &mut Vec<Notice>) -> Statement {
        self.end_group();
        let Self { mut found, dates: [sure, american], passed, is_json, .. } = self;
        let whole = HashSet::<String>::from_iter(
            found.iter().filter(|it| !it.is_lot).map(|it| it.row.position.risk.symbol.clone()),
        );
        found.retain(|it| !it.is_lot || !whole.contains(&it.row.position.risk.symbol));
        keep_one_currency(&mut found);
        for (what, lines) in passed {
            let place = |&line: &usize| {
                if is_json { Place::Row(JsonTable::index_of(line)) } else { Place::Line(line) }
                    .to_string()
            };
            let more = if lines.len() > MOST_LISTED {
                format!(" and {} more", lines.len() - MOST_LISTED)
            } else {
                String::new()
            };
            let places = Vec::from_iter(lines.iter().take(MOST_LISTED).map(place)).join(", ");
            notices.push(Notice::new(format!("passed over {places}{more} as {what}")));
        }
        let is_american = found.iter().any(|it| it.row.has_us_symbol);
        let dates =
            Vec::from_iter(sure.into_iter().chain(american.into_iter().filter(|_| is_american)));
        let surest = dates.iter().min_by_key(|(rank, _)| *rank).copied();
        let date = surest
            .filter(|&(rank, date)| dates.iter().all(|it| it.0 > rank || it.1.date == date.date));
        if date.is_none() && surest.is_some() {
            notices.push(Notice::new(
                "the file gives several dates, so none was taken; all its positions are added up",
            ));
        }
        Statement { rows: found.into_iter().map(|it| it.row).collect(), date: date.map(|it| it.1) }
    }
}

/// Whether the row's name is no option's that could not be read.
fn is_company(row: &Record, section: &ExportSection) -> bool {
    let name = section.cell(row, ColumnRole::Symbol).or(section.cell(row, ColumnRole::Description));
    name.is_some_and(|name| !Words::of(name).any_of("call put"))
}

/// Leaves out the positions in any other currency than the options' commonest.
fn keep_one_currency(found: &mut [FoundPosition]) {
    let mut counts = BTreeMap::<String, (usize, usize)>::new();
    for (currency, is_option) in
        found.iter().filter_map(|it| Some((it.currency.clone()?, it.row.is_option)))
    {
        let count = counts.entry(currency).or_default();
        *count = (count.0 + usize::from(is_option), count.1 + 1);
    }
    let Some((main, _)) = counts.into_iter().max_by_key(|it| it.1) else { return };
    for FoundPosition { row, currency, .. } in found {
        if let Some(other) = currency.as_ref().filter(|&currency| *currency != main) {
            let cause = format!("is in {}, but the totals are in {}", quoted(other), quoted(&main));
            row.position.leave_out(PositionStatus::Unsupported, cause);
        }
    }
}
