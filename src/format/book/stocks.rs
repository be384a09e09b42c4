//! Which stock each row of a book is on, so that a smile marks no other's options.

use crate::format::header::{ColumnRole, FileKind};
use crate::format::symbol::OptionSymbol;
use crate::format::table::{Heading, Record};

/// The most columns that are looked at in every row.
const MOST_COLUMNS: usize = 8;

/// The columns of option symbols, and those that are named as a ticker's.
#[derive(Debug, Default)]
pub(super) struct StockColumns(Vec<usize>);

impl StockColumns {
    pub(super) fn find(heading: &Heading) -> Self {
        let names_stock = |&index: &usize| {
            let role = FileKind::Book.recognise(heading.header().cell(index)).map(|name| name.role);
            matches!(role, Some(ColumnRole::Root | ColumnRole::Symbol))
                || heading.values_of(index).any(|cell| OptionSymbol::parse(cell).is_some())
        };
        Self((0..heading.header().len()).filter(names_stock).take(MOST_COLUMNS).collect())
    }

    /// The root that `row` shows, if any.
    pub(super) fn root<'a>(&self, row: &'a Record) -> Option<&'a str> {
        let is_ticker = |cell: &&str| {
            (1..=6).contains(&cell.len()) && cell.bytes().all(|it| it.is_ascii_uppercase())
        };
        let mut cells = self.0.iter().map(|&index| row.cell(index));
        cells
            .clone()
            .find_map(|cell| Some(OptionSymbol::parse(cell)?.root))
            .or_else(|| cells.find(is_ticker))
    }
}
