//! The roots of a chain's contracts.

use std::collections::BTreeMap;

use super::layout::Layout;
use crate::format::header::ColumnRole;
use crate::format::symbol::OptionSymbol;
use crate::format::table::Record;
use crate::market::root::is_adjusted;
use crate::request::Notice;

/// The commonest root is looked for among this many.
const MOST_ROOTS: usize = 1000;

/// The roots of a chain's contracts, and how often each stands.
#[derive(Debug, Default)]
pub(super) struct Roots {
    counts: BTreeMap<String, usize>,
    /// Whether the column of symbols holds the stock's ticker instead.
    symbols_are_tickers: bool,
    /// Whether any contract has a US symbol.
    pub(super) has_symbols: bool,
}

impl Roots {
    pub(super) fn new(layout: &Layout, sample: &[Record]) -> Self {
        let mut cells: Vec<_> =
            sample.iter().map(|row| layout.sides[0].cell(row, ColumnRole::Symbol)).collect();
        let (count, are_tickers) = (cells.len(), cells.iter().all(|cell| is_ticker(cell)));
        cells.sort_unstable();
        cells.dedup();
        // Labels of a user's own differ from row to row.
        Self { symbols_are_tickers: are_tickers && 2 * cells.len() <= count, ..Self::default() }
    }

    /// The root of the contract with these cells.
    pub(super) fn of<'a>(&self, symbol: &'a str, root: &'a str) -> Option<&'a str> {
        let ticker = Some(symbol).filter(|_| self.symbols_are_tickers);
        let plain = [Some(root), ticker].into_iter().flatten().find(|cell| is_ticker(cell));
        OptionSymbol::parse(symbol).map(|symbol| symbol.root).or(plain)
    }

    pub(super) fn count(&mut self, layout: &Layout, row: &Record) {
        for side in &layout.sides {
            let symbol = side.cell(row, ColumnRole::Symbol);
            self.has_symbols = self.has_symbols || OptionSymbol::parse(symbol).is_some();
            let Some(root) = self.of(symbol, side.cell(row, ColumnRole::Root)) else { continue };
            if let Some(count) = self.counts.get_mut(root) {
                *count += 1;
            } else if self.counts.len() < MOST_ROOTS {
                self.counts.insert(root.to_owned(), 1);
            }
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &str> {
        self.counts.keys().map(String::as_str)
    }

    /// The commonest root, and one that is not adjusted if there is any.
    pub(super) fn main(&self) -> Option<&str> {
        let rank = |(root, count): &(&String, &usize)| (!is_adjusted(root), **count);
        self.counts.iter().max_by_key(rank).map(|(root, _)| root.as_str())
    }

    /// The notice that the chain's main root is of adjusted options, if it is.
    pub(super) fn notice(&self) -> Option<Notice> {
        let root = self.main().filter(|root| is_adjusted(root))?;
        Some(Notice::new(format!(
            "the root {root} marks adjusted options, which may not deliver 100 shares; they are valued as \
             options on the stock itself, so the results may be wrong"
        )))
    }
}

fn is_ticker(cell: &str) -> bool {
    let is_part =
        |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"./^$&-".contains(&byte);
    (1..=12).contains(&cell.len())
        && cell.bytes().all(is_part)
        && cell.bytes().any(|byte| byte.is_ascii_uppercase())
}
