//! The rows of a book that show themselves to be European, or on futures, under no field's own name.

use super::roles::Role;
use crate::format::header::{ColumnRole, FileKind, Words};
use crate::format::style::{StyleColumn, is_indian_type, underlying_in};
use crate::format::symbol::OptionSymbol;
use crate::format::table::{Heading, Record};
use crate::market::root::is_index;
use crate::model::{ExerciseStyle, UnderlyingType};
use crate::request::text::quoted;
use crate::request::{Field, FieldSet, Fields, Notice, Value};

/// The most columns that are looked at in every row.
const MOST_COLUMNS: usize = 8;

/// The columns that may show that.
#[derive(Debug, Default)]
pub(super) struct StyleSources {
    styles: Option<StyleColumn>,
    /// Columns of roots, symbols or types, in which an index or one of India's types may stand.
    signs: Vec<usize>,
    instruments: Option<usize>,
    /// Whether the book or the request has dates for Bermudan rows.
    has_dates: bool,
    /// For each field, the column and the cell that first gave a row another value than the usual one.
    first: Vec<(Field, usize, String)>,
}

impl StyleSources {
    /// `settled` are the fields that the request or a column gives, which overrule these.
    pub(super) fn new(heading: &Heading, roles: &[Role], settled: FieldSet) -> Self {
        let header = heading.header();
        let passed = || Role::passed(roles);
        let may_show = |&index: &usize| {
            let known = FileKind::Book.recognise(header.cell(index)).map(|name| name.role);
            let is_telling = |cell| is_indian_type(cell) || OptionSymbol::parse(cell).is_some();
            matches!(known, Some(ColumnRole::Root | ColumnRole::Symbol))
                || heading.values_of(index).any(is_telling)
        };
        let is_of_instruments = |&index: &usize| {
            Words::of(header.cell(index))
                .any_of("type sectype kind class instrument product underlying asset")
                && heading.values_of(index).any(|cell| underlying_in(cell).is_some())
        };
        let mut sources =
            Self { has_dates: settled.contains(Field::ExerciseDates), ..Self::default() };
        if !settled.contains(Field::ExerciseStyle) {
            let may_be_text =
                |index: &usize| roles[*index].field().is_none_or(|it| it == Field::OptionType);
            sources.styles = StyleColumn::find(heading, passed());
            sources.signs =
                (0..roles.len()).filter(may_be_text).filter(may_show).take(MOST_COLUMNS).collect();
        }
        sources.instruments =
            passed().find(is_of_instruments).filter(|_| !settled.contains(Field::UnderlyingType));
        sources
    }

    /// Notes what `row` shows, for the notices.
    pub(super) fn add(&mut self, row: &Record) {
        let style =
            self.style(row).filter(|it| it.1 != ExerciseStyle::American).map(|(index, style)| {
                (
                    if style == ExerciseStyle::Bermudan && !self.has_dates {
                        Field::ExerciseDates
                    } else {
                        Field::ExerciseStyle
                    },
                    index,
                )
            });
        for (field, index) in
            style.into_iter().chain(self.future(row).map(|index| (Field::UnderlyingType, index)))
        {
            if self.first.iter().all(|first| first.0 != field) {
                self.first.push((field, index, quoted(row.cell(index))));
            }
        }
    }

    pub(super) fn notices(&self, header: &Record) -> impl Iterator<Item = Notice> {
        self.first.iter().map(|(field, index, cell)| {
            let outcome = match field {
                Field::ExerciseDates => "but such rows are taken for American options, since there are no exercise_dates",
                Field::ExerciseStyle => "so such rows are not taken for American options; exercise_style overrules that",
                _ => "so such rows are taken for options on futures; underlying_type overrules that",
            };
            Notice::new(format!("{} says {cell}, {outcome}", quoted(header.cell(*index))))
        })
    }

    /// Adds what `row` shows to its `fields`.
    pub(super) fn complete(&self, row: &Record, fields: &mut Fields) {
        if let Some((_, style)) =
            self.style(row).filter(|it| it.1 != ExerciseStyle::Bermudan || self.has_dates)
        {
            fields.set(Field::ExerciseStyle, Ok(Value::of_choice(style)));
        }
        if self.future(row).is_some() {
            fields.set(Field::UnderlyingType, Ok(Value::of_choice(UnderlyingType::Future)));
        }
    }

    /// The style that `row` shows, after the column that shows it.
    fn style(&self, row: &Record) -> Option<(usize, ExerciseStyle)> {
        let is_european = |&&index: &&usize| {
            let cell = row.cell(index);
            is_indian_type(cell)
                || is_index(OptionSymbol::parse(cell).map_or(cell, |symbol| symbol.root))
        };
        let stated = self
            .styles
            .and_then(|column| Some((column.index, column.read(row.cell(column.index))?)));
        stated.or_else(|| Some((*self.signs.iter().find(is_european)?, ExerciseStyle::European)))
    }

    fn future(&self, row: &Record) -> Option<usize> {
        self.instruments.filter(|&index| underlying_in(row.cell(index)).is_some())
    }
}
