//! Tells what kind of file some bytes are, from the headers that each kind knows.
//!
//! The answer only says where to send a file. The reader of that kind may still refuse it.

use std::collections::HashSet;
use std::io::Cursor;

use serde::Serialize;
use utoipa::ToSchema;

use super::chain::{ChainFile, ContractShape};
use super::header::ColumnRole::{self, *};
use super::header::FileKind::{self, *};
use super::header::{KnownName, Words};
use super::history::{is_published_rate, tenor_years};
use super::json::{self, JsonTable};
use super::portfolio::{PositionShape, is_header_of_positions};
use super::symbol::OptionSymbol;
use super::table::{self, Record, TableError};
use crate::engine::Cancel;
use crate::request::date::WrittenDate;
use crate::request::{Field, FieldSet, text};

/// So many rows of a JSON document show its kind.
const TELLING_ROWS: usize = 100;
/// No vendor's document has one of these among its own members.
const RATE_FIELDS: FieldSet = FieldSet::NONE.with(&[
    Field::RateVolatility,
    Field::CirVolatility,
    Field::MeanReversion,
    Field::Coefficients,
]);

/// What a file is.
#[derive(Debug, Default, Serialize, ToSchema)]
pub(crate) struct FileDescription {
    /// The kind that the file's headers show, or `null` if they show none.
    #[schema(required)]
    kind: Option<FileKind>,
    /// The names of a workbook's visible sheets, in order. Any other file has none.
    sheets: Vec<String>,
}

impl FileDescription {
    /// A file that cannot be read is of no known kind. Only one that is past a limit is an error.
    pub(crate) fn of(bytes: &[u8], cancel: &Cancel) -> Result<Self, TableError> {
        if json::is_json(bytes)
            || text::decode(bytes).is_some_and(|it| it.trim_start().starts_with('{'))
        {
            return Ok(Self { kind: kind_of_json(bytes, cancel), sheets: Vec::new() });
        }
        let mut top = FileTop::default();
        match table::visit_top(&mut Cursor::new(bytes), cancel, |line| top.add(line)) {
            Ok(sheets) => Ok(Self { kind: top.kind(), sheets }),
            Err(error @ TableError::TooLarge(_)) => Err(error),
            Err(_) => Ok(Self::default()),
        }
    }

    /// The most memory that [`Self::of`] takes, beyond `bytes` themselves, which it may decode.
    pub(crate) fn reading_bytes(bytes: &[u8]) -> usize {
        ChainFile::reading_bytes(bytes, TELLING_ROWS).max(2 * bytes.len())
    }
}

/// A document is told by its first rows, if it has any. An object with none is meant as parameters, even if it is
/// cut short, and their reader then says so.
fn kind_of_json(bytes: &[u8], cancel: &Cancel) -> Option<FileKind> {
    let text = text::decode(bytes)?;
    let (mut has_rows, mut has_rates) = (false, false);
    json::object(&text, |name, _| {
        has_rows |= name == "rows";
        has_rates |= name == "parameters" || RATE_FIELDS.find(name).is_some();
    })
    .ok();
    if has_rates {
        return (!has_rows).then_some(Parameters);
    }
    let top_of = |table: Result<JsonTable, _>| {
        let mut top = FileTop::default();
        table::visit_top(&mut Cursor::new(table.ok()?.csv), cancel, |line| top.add(line)).ok()?;
        Some(top)
    };
    let positions = top_of(JsonTable::of(&text, &PositionShape, |_| false, TELLING_ROWS, cancel));
    if positions.is_some_and(|top| top.kind() == Some(Portfolio)) {
        return Some(Portfolio);
    }
    // A vendor's volatility and spot make no book of its quotes.
    let contracts = top_of(JsonTable::of(&text, &ContractShape, |_| false, TELLING_ROWS, cancel));
    if contracts.is_some_and(|top| top.kind() == Some(Chain) || top.has_spread()) {
        return Some(Chain);
    }
    (!has_rows && text.trim_start().starts_with('{')).then_some(Parameters)
}

/// What the first lines of a file show.
#[derive(Default)]
struct FileTop {
    /// The first line with the most different known names, and their count.
    header: (Record, usize),
    has_symbols: bool,
    has_dates: bool,
    has_positions: bool,
}

impl FileTop {
    fn add(&mut self, line: &Record) {
        let is_known = |cell: &&str| {
            FileKind::TABLES.iter().any(|kind| kind.recognise(cell).is_some())
                || tenor_years(cell).is_some()
        };
        // A row may repeat a ticker such as `X`, which is also a name.
        let count = line.cells().filter(is_known).collect::<HashSet<_>>().len();
        if count > self.header.1 {
            self.header = (line.clone(), count);
        }
        self.has_symbols |= line.cells().any(|cell| OptionSymbol::parse(cell).is_some());
        self.has_positions |= is_header_of_positions(line);
        self.has_dates |= WrittenDate::in_cell(line.cell(0)).is_ok();
    }

    /// The header's names that have `role` in a file of `kind`.
    fn names(&self, kind: FileKind, role: ColumnRole) -> impl Iterator<Item = KnownName> {
        let names = self.header.0.cells().filter_map(move |cell| kind.recognise(cell));
        names.filter(move |name| name.role == role)
    }

    fn has_spread(&self) -> bool {
        self.names(Chain, Bid).chain(self.names(Chain, Ask)).next().is_some()
    }

    fn kind(&self) -> Option<FileKind> {
        let has = |kind, role| self.names(kind, role).next().is_some();
        let cells = || self.header.0.cells();
        let has_volatility = has(Book, Other(Field::Volatility));
        // A vendor's chain may have a volatility and the stock's price too, but not under our names.
        let has_own_spot = self.names(Book, Spot).any(|it| Field::Spot.names().contains(&it.key));
        // A book that can be priced as it stands may have a quantity too.
        if self.has_positions && !(has_volatility && has_own_spot) {
            return Some(Portfolio);
        }
        if self.names(Chain, Strike).any(|it| it.key != "exercise") || self.has_symbols {
            let has_spread = self.has_spread();
            // A bare `price` is also a field of a book.
            let has_quotes = has_spread
                || has(Chain, Last)
                || self.names(Chain, Price).any(|name| name.key != Field::Price.name());
            return match has_volatility && (has_own_spot || !has_spread) {
                false if has_quotes => Some(Chain),
                is_book => (is_book || has(Book, Spot)).then_some(Book),
            };
        }
        // A book may leave its strike to the defaults, and have a date, a rate or dividends.
        if has_volatility || has_own_spot {
            return Some(Book);
        }
        let is_dated = self.has_dates || has(Yields, Date) || has(Yields, ExDate);
        let is_rate = |cell| is_published_rate(cell) || Words::of(cell).any_of("rate estr sonia");
        let tenors = cells().filter_map(tenor_years).count();
        let kinds = [
            (Yields, tenors > 1 || has(Yields, Tenor) && has(Yields, Series)),
            (StockHistory, has(StockHistory, Series)),
            (DividendHistory, has(DividendHistory, Series) || has(DividendHistory, ExDate)),
            (RateHistory, has(RateHistory, Series) || cells().any(is_rate)),
        ];
        kinds.into_iter().find(|&(_, is_shown)| is_dated && is_shown).map(|(kind, _)| kind)
    }
}
