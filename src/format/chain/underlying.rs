//! What a chain's options are written on, as far as its file shows.

use std::collections::BTreeMap;

use super::layout::Layout;
use super::roles::SHARES;
use crate::format::header::{ColumnRole, whole_key};
use crate::format::symbol::OptionSymbol;
use crate::format::table::{ColumnKind, Record, Table};
use crate::market::root::{is_adjusted, is_index};
use crate::request::Notice;
use crate::request::text::{excerpt, quoted};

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

    /// The commonest root, and one that is not adjusted if there is any.
    pub(super) fn main(&self) -> Option<&str> {
        let rank = |(root, count): &(&String, &usize)| (!is_adjusted(root), **count);
        self.counts.iter().max_by_key(rank).map(|(root, _)| root.as_str())
    }

    /// The notice that these may not be American options on a stock, if the file shows it.
    pub(super) fn notice(&self, table: &Table, layout: &Layout) -> Option<Notice> {
        let consequence =
            "they are valued as American options on a stock, so the results may be wrong";
        let kind = match self.main() {
            Some(root) if is_index(root) => format!("{root} options are European, on an index"),
            Some(root) if is_adjusted(root) => {
                format!("the root {root} marks adjusted options, which may not deliver 100 shares")
            }
            _ => european(table, layout).or_else(|| futures(table, layout))?,
        };
        Some(Notice::new(format!("{kind}; {consequence}")))
    }
}

fn is_ticker(cell: &str) -> bool {
    let is_part =
        |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"./^$&-".contains(&byte);
    (1..=12).contains(&cell.len())
        && cell.bytes().all(is_part)
        && cell.bytes().any(|byte| byte.is_ascii_uppercase())
}

/// The cells of the title lines and of the header.
fn top(table: &Table) -> impl Iterator<Item = &str> {
    table.heading().titles().iter().chain([table.heading().header()]).flat_map(Record::cells)
}

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|letter: char| !letter.is_alphanumeric())
}

fn european(table: &Table, layout: &Layout) -> Option<String> {
    let heading = table.heading();
    let mut titles = heading.titles().iter().flat_map(Record::cells);
    let is_fund =
        |cell: &str| words(cell).any(|word| ["ETF", "ETN", "Fund", "Trust"].contains(&word));
    let names_index =
        |cell: &&str| words(cell).any(|word| is_index(word) || word.eq_ignore_ascii_case("index"));
    if let Some(title) = titles.find(|cell| names_index(cell) && !is_fund(cell)) {
        return Some(format!(
            "the title {} is that of an index, whose options are European as a rule",
            quoted(title)
        ));
    }
    let mut cells = heading.sample().iter().flat_map(Record::cells);
    if cells.any(|cell| cell.eq_ignore_ascii_case("european") || cell == "OPTIDX") {
        return Some("the file says that its options are European".into());
    }
    let type_cells = heading
        .sample()
        .iter()
        .flat_map(|row| layout.sides.iter().map(|side| side.cell(row, ColumnRole::Type)));
    // Alone in a title, `PE` is a price-earnings ratio.
    let has_calls = top(table).any(|cell| cell == "CE");
    let mut marks = top(table).filter(|&cell| has_calls || cell != "PE").chain(type_cells);
    let mark = marks.find(|cell| {
        ["CE", "PE"].contains(cell) || ["chnginoi", "chginoi"].contains(&whole_key(cell).as_str())
    })?;
    Some(format!("{} is a mark of India's exchanges, whose options are European", quoted(mark)))
}

fn futures(table: &Table, layout: &Layout) -> Option<String> {
    let (heading, side) = (table.heading(), &layout.sides[0]);
    let is_telling = |word: &str| {
        ["future", "futures", "globex", "optfut"].contains(&word.to_lowercase().as_str())
    };
    let symbols =
        heading.sample().iter().take(1).flat_map(|row| {
            [ColumnRole::Symbol, ColumnRole::Root].map(|role| side.cell(row, role))
        });
    let mut marks = top(table)
        .filter(|cell| words(cell).any(is_telling))
        .chain(symbols.filter(|cell| is_futures_code(cell)));
    if let Some(mark) = marks.next() {
        return Some(format!("\"{}\" suggests options on futures", excerpt(mark)));
    }
    // A contract's premium over its price is the size of what it delivers.
    let premium = heading.header().cells().position(|name| whole_key(name) == "premium")?;
    let number = |cell: &str| {
        table.number(cell.trim_end_matches('s'), ColumnKind::Amount).ok().filter(|&it| it > 0.0)
    };
    let size = |row: &Record| {
        Some((number(row.cell(premium))? / number(side.cell(row, ColumnRole::Last))?).round())
    };
    let sizes: Vec<_> = heading.sample().iter().filter_map(size).collect();
    let size = *sizes.first().filter(|&&first| {
        first > 1.0 && first != SHARES && sizes.iter().all(|&size| size == first)
    })?;
    Some(format!(
        "each premium is {size} times the price, not {SHARES}, which suggests options on futures"
    ))
}

/// Whether `cell` is `/ES`, or a root, a month's letter and a year's two digits, as in `ESU27`.
fn is_futures_code(cell: &str) -> bool {
    let code = cell.split([' ', '|']).next().unwrap_or_default().as_bytes();
    let is_month = |letter| b"FGHJKMNQUVXZ".contains(letter);
    cell.trim_start_matches('.').starts_with('/')
        || matches!(code, [b'A'..=b'Z', .., month, b'0'..=b'9', b'0'..=b'9'] if is_month(month) && (5..=6).contains(&code.len()))
}
