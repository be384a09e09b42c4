//! Turns a table's rows into contracts.

use super::cells::{SideCells, is_blank};
use super::layout::Layout;
use super::roles::{QUOTES, ROLES};
use super::roots::Roots;
use super::sides::Side;
use super::titles::Titles;
use super::underlying::Signs;
use crate::format::header::ColumnRole;
use crate::format::symbol::OptionSymbol;
use crate::format::table::{Record, Table};
use crate::market::{Calendar, Moment};
use crate::model::OptionType;
use crate::request::text::{excerpt, quoted};
use crate::valuation::chain::{Listing, Place, Term};

/// The most faults that a row reports, which bounds the length of its error.
const MOST_FAULTS: usize = 3;

/// Reads rows in their order, since a line between them can say what those below it are.
pub(super) struct RowReader<'a> {
    table: &'a Table,
    layout: &'a Layout,
    roots: &'a Roots,
    signs: &'a Signs,
    /// What the titles, and then the latest headings between the rows, have said.
    pub(super) said: Titles,
    /// The first of the lines that were passed over as notes, and how many were.
    pub(super) notes: Option<(usize, usize)>,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(
        table: &'a Table,
        layout: &'a Layout,
        roots: &'a Roots,
        signs: &'a Signs,
        said: Titles,
    ) -> Self {
        Self { table, layout, roots, signs, said, notes: None }
    }

    /// Adds the contracts of `row` to `listings`, a call before its put.
    pub(super) fn read(&mut self, row: &Record, place: Place, listings: &mut Vec<Listing>) {
        if matches!(place, Place::Line(_)) && self.takes_as_note(row) {
            return;
        }
        let start = listings.len();
        let sides = || self.layout.sides.iter().enumerate();
        let listing = |(index, side)| {
            let kept = self.layout.kept.iter().map(|column| column.cell(row, index)).collect();
            Listing { kept, ..self.listing(side, row, place) }
        };
        listings.extend(sides().filter(|(_, side)| self.is_listed(side, row)).map(listing));
        if listings.len() == start {
            listings.extend(sides().map(listing));
        }
        listings[start..].sort_by_key(|listing| listing.option_type != Some(OptionType::Call));
    }

    /// Whether `row` is a line of words: a footer, or the heading of the rows below it.
    fn takes_as_note(&mut self, row: &Record) -> bool {
        let mut cells = row.cells().filter(|cell| !cell.is_empty());
        let Some(first) = cells.next() else { return false };
        let others = cells.take(2).count();
        let is_date = || first.contains(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
        if (others == 0 || self.lacks_a_contract(row))
            && let Some(expiry) = self.table.date(first).ok().filter(|_| is_date())
        {
            self.said.expiry = Some(expiry);
            return true;
        }
        // A comma, as in `Puts for June 20, 2025`, makes two cells of a line.
        if others > 1 || OptionSymbol::parse(first).is_some() {
            return false;
        }
        let said = Titles::read(std::slice::from_ref(row), self.table);
        let is_sentence = first.contains(' ');
        let is_heading = is_sentence || others == 0 && !self.layout.has(ColumnRole::Type);
        let option_type = said.option_type.filter(|_| is_heading);
        if said.expiry.is_some() || option_type.is_some() {
            // A heading that names a type and a date that we cannot read has ended the last expiry.
            let is_dated = first.contains(|letter: char| letter.is_ascii_digit());
            self.said.expiry = said.expiry.or(self.said.expiry.filter(|_| !is_dated));
            self.said.is_adjusted = said.is_adjusted;
            self.said.option_type = option_type.or(self.said.option_type);
        } else if others == 0 && is_sentence {
            // The line may be a heading that we cannot read, so the last one ends here.
            (self.said.expiry, self.said.option_type) = (None, None);
            self.notes.get_or_insert((row.line, 0)).1 += 1;
        } else {
            return false;
        }
        true
    }

    /// Whether `row` has no symbol, strike or quote.
    fn lacks_a_contract(&self, row: &Record) -> bool {
        let mut roles = QUOTES.into_iter().chain([ColumnRole::Symbol, ColumnRole::Strike]);
        roles.all(|role| self.layout.sides.iter().all(|side| side.cell(row, role).is_empty()))
    }

    /// A side that is blank, though its symbol or its type would show, has no contract at this strike.
    fn is_listed(&self, side: &Side, row: &Record) -> bool {
        let is_own = |role: &ColumnRole| {
            self.layout.sides.iter().any(|other| other.column(*role) != side.column(*role))
        };
        let mut own = ROLES.into_iter().filter(is_own).filter(|&role| side.column(role).is_some());
        let names_contracts = [ColumnRole::Symbol, ColumnRole::Type]
            .iter()
            .any(|role| is_own(role) && side.column(*role).is_some());
        !names_contracts || own.any(|role| !is_blank(side.cell(row, role)))
    }

    fn listing(&self, side: &Side, row: &Record, place: Place) -> Listing {
        let mut listing = Listing { option_type: side.option_type, ..Listing::at(place) };
        let text = side.cell(row, ColumnRole::Symbol);
        listing.symbol =
            Some(text).filter(|text| !text.is_empty()).map(|text| excerpt(text).into());
        if let Err(cause) = self.table.check_width(row) {
            return Listing { fault: Some(format!("{place}: {cause}")), ..listing };
        }
        let mut cells = SideCells { table: self.table, side, row, place, faults: Vec::new() };
        let symbol = OptionSymbol::parse(text);
        let needs_symbol = self.roots.has_symbols && !self.layout.has(ColumnRole::Strike);
        if symbol.is_none() && needs_symbol {
            let accepted = OptionSymbol::EXPECTED;
            cells.fail(
                ColumnRole::Symbol,
                &format!("got {}, but it must be {accepted}", quoted(text)),
            );
        }
        listing.option_type =
            cells.option_type(symbol, self.layout.spelling).or(self.said.option_type);
        listing.term = match cells.term(symbol, self.said.expiry) {
            Some(Term::Expiry(expiry)) if self.roots.has_symbols => {
                Some(Term::Expiry(Calendar::Us.on_its_clock(expiry)))
            }
            term => term,
        };
        listing.strike = cells.strike(symbol);
        listing.quotes = cells.quotes(self.layout.is_price_named);
        listing.spot = cells
            .unless_overridden(self.layout, ColumnRole::Spot, SideCells::spot)
            .or(self.said.spot);
        let valuation = cells.unless_overridden(self.layout, ColumnRole::ValuationDate, |it| {
            it.valuation(self.said.valuation)
        });
        listing.valuation =
            valuation.map(|valuation| self.on_exchange_clock(valuation, listing.expiry()));
        listing.root = self.roots.of(text, side.cell(row, ColumnRole::Root)).map(String::from);
        listing.style = self.signs.style(row, listing.root.as_deref());
        listing.is_adjusted =
            self.said.is_adjusted || cells.is_adjusted(self.layout.has_standard_size);
        cells.faults.truncate(MOST_FAULTS);
        listing.fault = Some(cells.faults.join(" | ")).filter(|faults| !faults.is_empty());
        listing
    }

    /// Moves a file's own time of day to the clock of its expiries, since a user cannot edit it.
    fn on_exchange_clock(&self, valuation: Moment, expiry: Option<Moment>) -> Moment {
        if !self.roots.has_symbols {
            return valuation;
        }
        let mut valuation = Calendar::Us.on_its_clock(valuation);
        if expiry.is_some_and(|expiry| expiry.time.is_some() && expiry.offset().is_none()) {
            valuation.time.iter_mut().for_each(|time| time.offset = None);
        }
        valuation
    }
}
