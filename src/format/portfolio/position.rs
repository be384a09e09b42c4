//! One row of an export, as a position.

use super::instrument::Instrument;
use super::section::ExportSection;
use crate::format::header::{ColumnRole, Words};
use crate::format::table::{ColumnKind, Record, Table};
use crate::market::{Moment, root};
use crate::model::ExerciseStyle;
use crate::model::limits::Limit;
use crate::request::portfolio::PositionRow;
use crate::request::text::{excerpt, quoted};
use crate::request::value::option_type;
use crate::request::{Field, Fields, Kind, MULTIPLIER, Value};
use crate::valuation::chain::Place;
use crate::valuation::portfolio::{Position, PositionStatus};

/// Within these, no amount overflows.
const QUANTITY: Limit = Limit::plain(-1e12, 1e12);
const PRICE: Limit = Limit::plain(0.0, 1e15);

/// A row, under its section's header.
#[derive(Clone, Copy)]
pub(super) struct ExportRow<'a> {
    pub(super) row: &'a Record,
    pub(super) section: &'a ExportSection,
    pub(super) table: &'a Table,
}

impl ExportRow<'_> {
    /// Its position. One that cannot be valued is left out with its cause.
    pub(super) fn position(self, place: Place, instrument: Instrument) -> PositionRow {
        let Self { row, section, .. } = self;
        let name =
            section.cell(row, ColumnRole::Symbol).or(section.cell(row, ColumnRole::Description));
        let position = Position::new(place, excerpt(name.unwrap_or_default()).into());
        let mut read = PositionRow {
            position,
            is_option: false,
            has_us_symbol: false,
            fields: Fields::default(),
            spot: None,
        };
        let mut delivers = section.cell(row, ColumnRole::ContractSize).map(String::from);
        let root = match instrument {
            Instrument::Listed(terms) => {
                (read.is_option, read.has_us_symbol, read.position.risk.symbol) =
                    (true, true, terms.symbol());
                read.fields.set(Field::OptionType, Ok(Value::of_choice(terms.option_type)));
                read.fields.set(Field::Strike, Ok(Value::Number(terms.strike)));
                read.fields.set(Field::Expiry, Ok(Value::Date(Moment::from(terms.expiry).into())));
                delivers = delivers.or(terms.delivers);
                Some(terms.root)
            }
            Instrument::InColumns(root) => {
                read.is_option = true;
                self.terms(&mut read.fields);
                read.position.risk.symbol = self.name_of_terms(root.as_deref(), name);
                root
            }
            Instrument::Shares(ticker) => {
                read.position.risk.symbol.clone_from(&ticker);
                Some(ticker)
            }
            Instrument::OfClass(class) => {
                let cause = format!(
                    "is of the class {}, and only shares and their options are valued",
                    quoted(&class)
                );
                read.position.leave_out(PositionStatus::Unsupported, cause);
                None
            }
            Instrument::Unknown | Instrument::Cash | Instrument::Total => {
                read.position.leave_out(
                    PositionStatus::Unsupported,
                    "is neither a stock's ticker nor an option whose terms can be read",
                );
                None
            }
        };
        read.position.risk.root = root.as_deref().map(root::stock_of);
        if root.as_deref().is_some_and(root::is_adjusted)
            || delivers.as_ref().is_some_and(|it| it.contains('/'))
        {
            read.position.leave_out(
                PositionStatus::Adjusted,
                "was adjusted for a corporate action, and does not deliver the plain stock",
            );
        }
        if let Err(cause) = self.fill(&mut read, delivers.as_deref()) {
            read.position.leave_out(PositionStatus::Invalid, cause);
        }
        if root.as_deref().is_some_and(root::is_index)
            && !read.fields.given().contains(Field::ExerciseStyle)
        {
            read.fields.set(Field::ExerciseStyle, Ok(Value::of_choice(ExerciseStyle::European)));
        }
        read
    }

    fn fill(self, read: &mut PositionRow, delivers: Option<&str>) -> Result<(), String> {
        let (Self { row, section, .. }, risk) = (self, &mut read.position.risk);
        if row.cells().skip(section.width).any(|cell| !cell.is_empty()) {
            return Err(
                "has more cells than its header; a value that holds the separator needs quotes"
                    .into(),
            );
        }
        risk.quantity = Some(self.quantity()?);
        risk.multiplier =
            delivers.map(|cell| self.number("multiplier", cell, MULTIPLIER)).transpose()?;
        // A smile needs no mark, so one that cannot be read is as good as none.
        let price = |role| {
            self.number("mark", section.cell(row, role)?, PRICE).ok().filter(|&price| price > 0.0)
        };
        let mid =
            price(ColumnRole::Bid).zip(price(ColumnRole::Ask)).map(|(bid, ask)| 0.5 * (bid + ask));
        risk.mark = price(ColumnRole::Price).or(mid).or(price(ColumnRole::Last));
        let fault = |role| self.number("mark", section.cell(row, role)?, PRICE).err();
        read.position.mark_fault =
            [ColumnRole::Price, ColumnRole::Last].into_iter().find_map(fault);
        read.spot = price(ColumnRole::Spot).or(risk.mark.filter(|_| !read.is_option));
        for (field, cell) in section.fields(row) {
            let number = || self.table.number(cell, ColumnKind::Fraction).map(Value::Number);
            if !read.fields.given().overlaps(field.with_rivals()) {
                read.fields.set(
                    field,
                    if let Kind::Number(_) = field.kind() {
                        number()
                    } else {
                        Value::parse(field, cell)
                    },
                );
            }
        }
        Ok(())
    }

    fn number(self, name: &str, cell: &str, limit: Limit) -> Result<f64, String> {
        let number = self
            .table
            .number(cell, ColumnKind::Amount)
            .map_err(|cause| format!("{name}: {cause}"))?;
        limit.check(name, number).map_err(|fault| fault.to_string())
    }

    /// It is negative if a sign or a word says that the position is short. Nothing else may say otherwise.
    fn quantity(self) -> Result<f64, String> {
        let Self { row, section, table } = self;
        let cell = section.surest(row, ColumnRole::Quantity).ok_or("quantity: is blank")?;
        let word = cell.split(' ').find(|word| direction(word).is_some());
        let quantity = self.number(
            "quantity",
            word.map_or(cell.into(), |word| cell.replace(word, "")).trim(),
            QUANTITY,
        )?;
        let side =
            word.or(section.cell(row, ColumnRole::Direction).filter(|cell| !is_no_direction(cell)));
        let quantity = match side.map(|side| (side, direction(side))) {
            None => quantity,
            Some((_, Some(sign))) if sign < 0.0 || quantity >= 0.0 => quantity.copysign(sign) + 0.0,
            Some((side, Some(_))) => {
                return Err(format!("quantity: is negative, but its side is {}", quoted(side)));
            }
            Some((side, None)) => {
                return Err(format!("side: got {}, but it must be long or short", quoted(side)));
            }
        };
        let worth = section
            .cell(row, ColumnRole::Worth)
            .and_then(|cell| table.number(cell, ColumnKind::Amount).ok());
        match worth {
            Some(..0.0) if quantity > 0.0 => Err("quantity: is positive, but the value is negative; give a short position a minus, or a column side".into()),
            _ => Ok(quantity),
        }
    }

    /// Adds the type, the strike and the expiry that have columns of their own.
    fn terms(self, fields: &mut Fields) {
        let Self { row, section, table } = self;
        let types =
            section.cells(row, ColumnRole::Type).chain(section.cells(row, ColumnRole::Direction));
        if let Some(found) = types.filter_map(option_type).next() {
            fields.set(Field::OptionType, Ok(Value::of_choice(found)));
        }
        if let Some(cell) = section.cell(row, ColumnRole::Strike) {
            fields.set(Field::Strike, table.number(cell, ColumnKind::Amount).map(Value::Number));
        }
        if let Some(cell) = section.cell(row, ColumnRole::Expiry) {
            fields.set(Field::Expiry, table.date(cell).map(|date| Value::Date(date.into())));
        }
    }

    /// The row's own `name`, unless that is only its stock's.
    fn name_of_terms(self, root: Option<&str>, name: Option<&str>) -> String {
        let terms = [
            ColumnRole::Expiry,
            ColumnRole::Other(Field::Maturity),
            ColumnRole::Strike,
            ColumnRole::Type,
        ];
        let parts = root
            .into_iter()
            .chain(terms.into_iter().filter_map(|role| self.section.cell(self.row, role)));
        excerpt(
            &name
                .filter(|&name| Some(name) != root)
                .map_or_else(|| Vec::from_iter(parts).join(" "), String::from),
        )
        .into()
    }
}

/// 1 for a word for long, and −1 for one for short.
fn direction(word: &str) -> Option<f64> {
    let words = Words::of(word);
    [("long l buy b bought", 1.0), ("short s sell sold written", -1.0)]
        .into_iter()
        .find(|it| words.any_of(it.0))
        .map(|it| it.1)
}

/// Whether a column that may give the side holds the option's type or the account's instead.
fn is_no_direction(cell: &str) -> bool {
    option_type(cell).is_some() || Words::of(cell).any_of("cash margin")
}
