//! Turns a table's rows into contracts.

use super::cells::{SideCells, is_blank};
use super::layout::Layout;
use super::names::ChainRole;
use super::sides::Side;
use super::symbol;
use super::titles::{self, Titles};
use super::underlying::{self, Kinship, Roots};
use crate::format::table::{Record, Table};
use crate::model::OptionType;
use crate::request::chain::{Listing, Place, Term};
use crate::request::date::Moment;
use crate::request::text::{excerpt, quoted};

/// Enough to mend a row by, and a bound on its error's length.
const MOST_FAULTS: usize = 3;

/// Reads rows in their order, since a line between them can say what those below it are.
pub(super) struct RowReader<'a> {
    table: &'a Table,
    layout: &'a Layout,
    roots: &'a Roots,
    chief_root: Option<&'a str>,
    /// What the titles, and then the latest such lines, have said.
    pub(super) said: Titles,
    /// The first of the lines that were passed over as notes, and how many were.
    pub(super) notes: Option<(usize, usize)>,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(
        table: &'a Table,
        layout: &'a Layout,
        roots: &'a Roots,
        said: Titles,
    ) -> Self {
        Self { table, layout, roots, chief_root: roots.chief(), said, notes: None }
    }

    /// Adds the contracts of `row` to `listings`, a call before its put.
    pub(super) fn read(&mut self, row: &Record, place: Place, listings: &mut Vec<Listing>) {
        if matches!(place, Place::Line(_)) && self.takes_as_note(row) {
            return;
        }
        let start = listings.len();
        let sides = self.layout.sides.iter().filter(|side| self.is_listed(side, row));
        listings.extend(sides.map(|side| self.listing(side, row, place)));
        if listings.len() == start {
            listings.extend(self.layout.sides.iter().map(|side| self.listing(side, row, place)));
        }
        listings[start..].sort_by_key(|listing| listing.option_type != Some(OptionType::Call));
    }

    /// Whether `row` is a line of words: a footer, or the heading of the rows below it.
    fn takes_as_note(&mut self, row: &Record) -> bool {
        let mut cells = row.cells().filter(|cell| !cell.is_empty());
        let (Some(first), second, None) = (cells.next(), cells.next(), cells.next()) else {
            return false;
        };
        let said = Titles::read(std::slice::from_ref(row), self.table);
        let is_date = || first.contains(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
        let bare_date = self.table.date(first).ok().filter(|_| second.is_none() && is_date());
        let option_type =
            said.option_type.filter(|_| second.is_none() && !self.layout.has(ChainRole::Type));
        if let Some(expiry) = said.expiry.or(bare_date) {
            self.said.expiry = Some(expiry);
        } else if option_type.is_some() {
            self.said.option_type = option_type;
        } else if second.is_none() && first.contains(' ') && symbol::parse(first).is_none() {
            // It may be an expiry that we cannot read, and the rows below must not take the last one's.
            self.said.expiry = None;
            self.notes.get_or_insert((row.line, 0)).1 += 1;
        } else {
            return false;
        }
        true
    }

    /// A side that is blank, though its symbol or its type would show, has no contract at this strike.
    fn is_listed(&self, side: &Side, row: &Record) -> bool {
        let is_own = |role: &ChainRole| {
            self.layout.sides.iter().any(|other| other.column(*role) != side.column(*role))
        };
        let mut own = ChainRole::all().filter(is_own).filter(|&role| side.column(role).is_some());
        let names_contracts = [ChainRole::Symbol, ChainRole::Type]
            .iter()
            .any(|role| is_own(role) && side.column(*role).is_some());
        !names_contracts || own.any(|role| !is_blank(side.cell(row, role)))
    }

    fn listing(&self, side: &Side, row: &Record, place: Place) -> Listing {
        let mut listing = Listing { option_type: side.option_type, ..Listing::at(place) };
        let text = side.cell(row, ChainRole::Symbol);
        listing.symbol =
            Some(text).filter(|text| !text.is_empty()).map(|text| excerpt(text).into());
        if let Err(cause) = self.table.check_width(row) {
            return Listing { fault: Some(format!("{place}: {cause}")), ..listing };
        }
        let mut cells = SideCells { table: self.table, side, row, place, faults: Vec::new() };
        let symbol = symbol::parse(text);
        let needs_symbol = self.roots.has_symbols && !self.layout.has(ChainRole::Strike);
        if symbol.is_none() && needs_symbol {
            let accepted = "an option's symbol, such as AAPL250620C00185000";
            cells.fail(
                ChainRole::Symbol,
                &format!("got {}, but it must be {accepted}", quoted(text)),
            );
        }
        listing.option_type =
            cells.option_type(symbol, self.layout.spelling).or(self.said.option_type);
        listing.term = cells.term(symbol).or(self.said.expiry.map(Term::Expiry));
        listing.strike = cells.strike(symbol);
        listing.quotes = cells.quotes(self.layout.is_price_named);
        listing.spot = cells.amount(ChainRole::Spot).or(self.said.spot);
        let valuation = cells.date(ChainRole::ValuationDate).or(self.said.valuation);
        listing.valuation =
            valuation.map(|valuation| self.on_exchange_clock(valuation, listing.expiry()));

        let root = self.roots.of(text, side.cell(row, ChainRole::Root));
        match root.zip(self.chief_root).map(|(root, chief)| (root, underlying::kinship(root, chief))) {
            Some((root, Kinship::Foreign(chief))) => cells.faults.push(format!(
                "{place}: is an option on {root}, but the chain is of {chief}; each stock needs its own"
            )),
            Some((_, Kinship::Adjusted)) => listing.is_adjusted = true,
            Some((_, Kinship::Same)) | None => {}
        }
        cells.faults.truncate(MOST_FAULTS);
        listing.fault = Some(cells.faults.join(" | ")).filter(|faults| !faults.is_empty());
        listing
    }

    /// A file's own time of day, which a user cannot edit to agree with its expiries.
    fn on_exchange_clock(&self, valuation: Moment, expiry: Option<Moment>) -> Moment {
        if !self.roots.has_symbols {
            return valuation;
        }
        let mut valuation = titles::in_new_york(valuation);
        if expiry.is_some_and(|expiry| expiry.time.is_some() && expiry.offset().is_none()) {
            valuation.time.iter_mut().for_each(|time| time.offset = None);
        }
        valuation
    }
}
