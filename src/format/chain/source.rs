//! A chain's file as a table whose layout is known, which can be read again and again.

use std::io::{Read, Seek};

use super::headers;
use super::layout::Layout;
use super::roles::{Meaning, column_keys};
use super::roots::Roots;
use super::rows::RowReader;
use super::titles::Titles;
use super::underlying::Signs;
use crate::engine::Cancel;
use crate::format::header::ColumnRole;
use crate::format::json::JsonTable;
use crate::format::table::{Heading, NamedColumns, Options, Record, Table, TableError};
use crate::request::{DecimalMark, Field, FieldSet, Notice, Validator};
use crate::valuation::chain::{Listing, Place};

const WANTED: &str = "columns such as strike, bid and ask, or an option's symbol";

/// A file on a disk or in memory, which can be read more than once.
pub(crate) trait Rereadable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Rereadable for T {}

pub(super) struct ChainSource {
    input: Box<dyn Rereadable>,
    /// Whether the table stands for the rows of a JSON document.
    is_json: bool,
    pub(super) table: Table,
    pub(super) layout: Layout,
    pub(super) roots: Roots,
    pub(super) signs: Signs,
    pub(super) titles: Titles,
}

impl ChainSource {
    /// Goes through `input` once. `insisted` are the fields that the request gives itself, and not through
    /// a parameter file. The faults of the layout go to `validator`.
    pub(super) fn survey(
        mut input: Box<dyn Rereadable>,
        is_json: bool,
        insisted: FieldSet,
        validator: &mut Validator<'_>,
        cancel: &Cancel,
    ) -> Result<Self, TableError> {
        let keys = column_keys();
        let keys = Vec::from_iter(keys.iter().map(|(name, meaning)| (name.as_str(), *meaning)));
        let named = NamedColumns::read(validator, &keys);
        let heading = heading(&mut input, is_json, &named, validator, cancel)?;
        let keep = validator.text(Field::Keep).unwrap_or_default();
        let (mut layout, faults) =
            Layout::find(&heading, &named, validator.choice(Field::OptionType), keep);
        if validator.has(Field::Spot) {
            layout.overridden.extend([ColumnRole::Spot, ColumnRole::SpotBid, ColumnRole::SpotAsk]);
        }
        if insisted.contains(Field::ValuationDate) {
            layout.overridden.extend([ColumnRole::ValuationDate, ColumnRole::QuoteTime]);
        }
        let mut roots = Roots::new(&layout, heading.sample());
        let mut table = Table::survey(&mut input, heading, &layout.kinds(), |row| {
            roots.count(&layout, row);
            true
        })?;
        faults.into_iter().for_each(|fault| validator.record(fault));
        layout.settle_dates(&mut table);
        let mut titles = Titles::read(table.heading().titles(), &table);
        titles.expiry.take_if(|_| validator.has(Field::Expiry) || validator.has(Field::Maturity));
        let signs = Signs::find(&table, &layout);
        Ok(Self { input, is_json, table, layout, roots, signs, titles })
    }

    /// Gives `receive` every contract in the file. The notice tells of the lines that were passed over.
    pub(super) fn read<E: From<TableError>>(
        &mut self,
        mut receive: impl FnMut(Listing) -> Result<(), E>,
    ) -> Result<Option<Notice>, E> {
        let mut reader =
            RowReader::new(&self.table, &self.layout, &self.roots, &self.signs, self.titles);
        let (mut rows, mut row) = (self.table.rows(&mut self.input)?, Record::default());
        for _ in 0..self.layout.header_lines {
            rows.read(&mut row)?;
        }
        let (mut listings, mut is_empty) = (Vec::new(), true);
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
            is_empty &= listings.is_empty();
            listings.drain(..).try_for_each(&mut receive)?;
        }
        if is_empty {
            return Err(no_contract().into());
        }
        Ok(reader.notes.map(|(first, count)| {
            let others =
                if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
            Notice::new(format!("passed over line {first} as a note{others}"))
        }))
    }

    /// The fields that the file gives, for some contracts at least.
    pub(super) fn given(&self) -> FieldSet {
        let Self { table, layout, roots, signs, titles, .. } = self;
        // A heading below the header stands before the first contract, or it would leave some without.
        let (mut reader, mut listings) =
            (RowReader::new(table, layout, roots, signs, *titles), Vec::new());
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
            (
                Field::ValuationDate,
                layout.has(ColumnRole::ValuationDate) || said.valuation.is_some(),
            ),
        ];
        let shown = shown.into_iter().filter(|&(_, is_shown)| is_shown);
        shown.fold(FieldSet::NONE, |set, (field, _)| set.with(&[field]))
    }
}

/// The top of the table in `input`, which has a row at least.
fn heading(
    input: &mut impl Rereadable,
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
    let heading = Heading::find(input, options, WANTED, score)?;
    if heading.sample().is_empty() { Err(no_contract()) } else { Ok(heading) }
}

fn no_contract() -> TableError {
    TableError::Unreadable("there is no contract below the header".into())
}
