//! A chain's file, from its bytes to its contracts.

use std::io::Cursor;

use super::answer::AnswerForm;
use super::layout::Layout;
use super::roles::{Meaning, column_keys};
use super::rows::RowReader;
use super::scope::Scope;
use super::titles::Titles;
use super::underlying::Roots;
use super::{headers, json_rows, notices, strike_unit};
use crate::engine::Cancel;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::header::ColumnRole;
use crate::format::json::{self, JsonTable, Unreadable};
use crate::format::packed;
use crate::format::table::{self, Heading, NamedColumns, Options, Record, Table, TableError};
use crate::market::Calendar;
use crate::request::chain::read_market;
use crate::request::{DecimalMark, Field, FieldSet, Fields, GridFormat, Notice, Switch, Validator};
use crate::valuation::chain::{Chain, ChainMarket, Listing, Place};

const WANTED: &str = "columns such as strike, bid and ask, or an option's symbol";

/// Why no contract of a chain can be valued.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadChain {
    #[error(transparent)]
    Json(#[from] Unreadable),
    #[error(transparent)]
    File(#[from] TableError),
    /// Every field that is missing or at fault, and what the file showed all the same.
    #[error("{0}")]
    Fields(Error, Vec<Notice>),
}

impl BadChain {
    /// As the library reports it, with `file` for the file itself.
    pub(crate) fn into_error(self) -> Error {
        let in_file = |cause| FieldError::coded("file", FaultCode::InFile, cause).into();
        match self {
            Self::Fields(error, _) => error,
            Self::Json(Unreadable(cause)) => in_file(cause),
            Self::File(error) => in_file(error.to_string()),
        }
    }
}

/// A chain whose layout is known, and which lacks nothing. Its contracts are not in memory yet.
#[derive(Debug)]
pub(crate) struct ChainFile {
    /// The form that the request wants its answer in.
    pub(crate) form: AnswerForm,
    bytes: Vec<u8>,
    is_json: bool,
    table: Table,
    layout: Layout,
    roots: Roots,
    titles: Titles,
    scope: Scope,
    market: ChainMarket,
    notices: Vec<Notice>,
}

impl ChainFile {
    /// Goes through `bytes`, which are CSV, a workbook or JSON, and may be packed.
    ///
    /// `fields` override the members of a JSON chain, which override `beneath`. Past `most_rows`,
    /// some rows may be left out, so a caller with a limit must check [`Self::most_contracts`].
    pub(crate) fn survey(
        mut bytes: Vec<u8>,
        mut fields: Fields,
        beneath: Fields,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<Self, BadChain> {
        bytes = packed::contents(&bytes, packed::usual_limit(bytes.len() as u64), cancel)?
            .unwrap_or(bytes);
        let is_json = json::is_json(&bytes);
        if is_json {
            bytes = json_rows::to_table(&bytes, &mut fields, most_rows, cancel)?;
        }
        let insisted = fields.given();
        fields.fill_from(beneath);
        let mut validator = Validator::new(&fields, None);
        let keys = column_keys();
        let keys: Vec<_> = keys.iter().map(|(name, meaning)| (name.as_str(), *meaning)).collect();
        let named = NamedColumns::read(&mut validator, &keys);
        let heading = match heading(&bytes, is_json, &named, &mut validator, cancel) {
            Ok(heading) => heading,
            // A bad option is the likelier cause.
            Err(error) => {
                let faults = validator.finish(Some(())).err();
                return Err(faults.map_or(error.into(), |it| BadChain::Fields(it, Vec::new())));
            }
        };
        let (mut layout, faults) =
            Layout::find(&heading, &named, validator.choice(Field::OptionType));
        faults.into_iter().for_each(|fault| validator.record(fault));
        let scope = Scope {
            insisted,
            root: validator.text(Field::Root).map(str::to_uppercase),
            has_spots: layout.has_spots(),
            has_dates: layout.has(ColumnRole::ValuationDate),
        };
        if validator.has(Field::Spot) {
            layout.overridden.extend([ColumnRole::Spot, ColumnRole::SpotBid, ColumnRole::SpotAsk]);
        }
        if insisted.contains(Field::ValuationDate) {
            layout.overridden.extend([ColumnRole::ValuationDate, ColumnRole::QuoteTime]);
        }
        let mut roots = Roots::new(&layout, heading.sample());
        let count = |row: &Record| roots.count(&layout, row);
        let mut table = Table::survey(&mut Cursor::new(&bytes), heading, &layout.kinds(), count)?;
        layout.settle_dates(&mut table);
        let mut titles = Titles::read(table.heading().titles(), &table);
        titles.expiry.take_if(|_| validator.has(Field::Expiry) || validator.has(Field::Maturity));
        let calendar = if roots.has_symbols { Calendar::Us } else { Calendar::default() };
        let market =
            read_market(&mut validator, given_by(&table, &layout, &roots, titles), calendar);

        let mut notices = [fields.notices(), table.notices()].concat();
        notices.extend(roots.notice(&table, &layout));
        let format = validator.choice(Field::Format);
        let format = format.unwrap_or(if is_json { GridFormat::Json } else { GridFormat::Csv });
        let has_bom = validator.choice(Field::Bom) == Some(Switch::On);
        let market = match validator.finish(market) {
            Ok(market) => market,
            Err(faults) => return Err(BadChain::Fields(faults, notices)),
        };
        notices.push(layout.notice(!is_json));
        notices.extend(notices::of_unread_market(table.heading().header()));
        let form = AnswerForm { format, has_bom };
        Ok(Self { form, bytes, is_json, table, layout, roots, titles, scope, market, notices })
    }

    /// The most memory that [`Self::survey`] takes, beyond `bytes` themselves.
    pub(crate) fn reading_bytes(bytes: &[u8], most_rows: usize) -> usize {
        match json::is_json(bytes) {
            true => JsonTable::working_bytes(bytes.len(), most_rows),
            false => table::reading_bytes(bytes),
        }
    }

    /// No more contracts than this will be read.
    pub(crate) fn most_contracts(&self) -> usize {
        self.table.row_count() * self.layout.sides.len()
    }

    /// The contracts, and how they were read.
    pub(crate) fn read(mut self) -> Result<(Chain, Vec<Notice>), BadChain> {
        let mut listings = self.listings()?;
        if let Err(fault) = self.settle(&mut listings) {
            return Err(BadChain::Fields(fault.into(), self.notices));
        }
        let chain = Chain::new(self.market, listings);
        self.notices.extend(notices::of_far_spot(&chain));
        self.notices.extend(notices::of_swapped_types(&chain));
        Ok((chain, self.notices))
    }

    /// Every contract in the file. A notice tells of the lines that were passed over.
    fn listings(&mut self) -> Result<Vec<Listing>, TableError> {
        let mut listings = Vec::with_capacity(self.most_contracts());
        let mut reader = RowReader::new(&self.table, &self.layout, &self.roots, self.titles);
        let (mut rows, mut row) =
            (self.table.rows(Cursor::new(&self.bytes[..]))?, Record::default());
        for _ in 0..self.layout.header_lines {
            rows.read(&mut row)?;
        }
        while rows.read(&mut row)? {
            let place = if self.is_json {
                Place::Row(JsonTable::index_of(row.line))
            } else {
                Place::Line(row.line)
            };
            if self.is_json && JsonTable::is_no_object(&row) {
                let fault = Some(format!("{place}: must be an object"));
                listings.push(Listing { fault, ..Listing::at(place) });
            } else {
                reader.read(&row, place, &mut listings);
            }
        }
        if listings.is_empty() {
            return Err(no_contract());
        }
        if let Some((first, count)) = reader.notes {
            let others =
                if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
            self.notices.push(Notice::new(format!("passed over line {first} as a note{others}")));
        }
        Ok(listings)
    }

    /// Settles what only all the `listings` together show.
    fn settle(&mut self, listings: &mut Vec<Listing>) -> Result<(), FieldError> {
        let Self { scope, market, notices, .. } = self;
        scope.pick(listings)?;
        notices.extend(scope.settle_days(listings, market)?);
        notices.extend(notices::of_titles(self.titles, &self.layout, market));
        notices.extend(scope.settle_stocks(listings, self.roots.main(), market));
        notices.extend(strike_unit::correct(listings, market.spot));
        Ok(())
    }
}

/// The top of the table in `bytes`, which has a row at least.
fn heading(
    bytes: &[u8],
    is_json: bool,
    named: &NamedColumns<Meaning>,
    validator: &mut Validator<'_>,
    cancel: &Cancel,
) -> Result<Heading, TableError> {
    let mut options = Options::read(validator, cancel);
    if is_json {
        options.encoding = Some(encoding_rs::UTF_8);
        options.decimal = Some(DecimalMark::Point);
    }
    let score = |line: &Record| match is_json {
        true => usize::from(line.line == 1),
        false => headers::score(line, named),
    };
    let heading = Heading::find(&mut Cursor::new(bytes), options, WANTED, score)?;
    if heading.sample().is_empty() { Err(no_contract()) } else { Ok(heading) }
}

fn no_contract() -> TableError {
    TableError::Unreadable("there is no contract below the header".into())
}

/// The fields that the file gives, for some contracts at least.
fn given_by(table: &Table, layout: &Layout, roots: &Roots, titles: Titles) -> FieldSet {
    // A heading below the header stands before the first contract, or it would leave some without.
    let (mut reader, mut listings) = (RowReader::new(table, layout, roots, titles), Vec::new());
    for row in &table.heading().sample()[layout.header_lines..] {
        if listings.is_empty() {
            reader.read(row, Place::Line(row.line), &mut listings);
        }
    }
    let said = reader.said;
    let has_sides = layout.sides.iter().all(|side| side.option_type.is_some());
    let shown = [
        (
            Field::OptionType,
            roots.has_symbols
                || has_sides
                || layout.has(ColumnRole::Type)
                || said.option_type.is_some(),
        ),
        (
            Field::Expiry,
            roots.has_symbols || layout.has(ColumnRole::Expiry) || said.expiry.is_some(),
        ),
        (Field::Maturity, layout.has(ColumnRole::Maturity)),
        (Field::Strike, roots.has_symbols || layout.has(ColumnRole::Strike)),
        (Field::Spot, layout.has_spots() || said.spot.is_some()),
        (Field::ValuationDate, layout.has(ColumnRole::ValuationDate) || said.valuation.is_some()),
    ];
    let shown = shown.into_iter().filter(|&(_, is_shown)| is_shown);
    shown.fold(FieldSet::NONE, |set, (field, _)| set.with(&[field]))
}
