//! A book as a table: its rows as fields, and its answers as rows of CSV.

use std::io::{Read, Seek};

use super::columns::{self, Column};
use super::resent::ERROR;
use super::roles::Role;
use super::stocks::StockColumns;
use super::survey::{BadBook, Survey};
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::results::write_cell;
use crate::format::table::{BYTE_ORDER_MARK, ColumnKind, Record, Table, Writer};
use crate::model::{OptionType, limits};
use crate::request::{
    DatedEntry, Due, Field, FieldSet, Fields, Notice, Question, Switch, Validator, Value,
};
use crate::valuation::columns::{CellReader, Extra, PRICED, ResultColumn, warning_codes};
use crate::valuation::{Answer, Identified};

/// Stands for a field in an error that is the whole row's.
const WHOLE_ROW: &str = "row";
/// The warning of a row that gives no type, in a book that has calls.
const TYPE_ASSUMED: &str = "type_assumed";

#[derive(Debug)]
pub(crate) struct CsvBook {
    survey: Survey,
    /// The place and kind of each column that is a field.
    fields: Vec<(usize, Field, ColumnKind)>,
    /// The columns that the result adds, up to its warnings. Where the input has a column of
    /// [`PRICED`], that one is filled in instead.
    added: Vec<&'static ResultColumn<Answer>>,
    /// The fields that the request gives for every row.
    defaulted: FieldSet,
    default_yield: Option<f64>,
    /// It has none, unless the request has a smile.
    stocks: StockColumns,
    has_mark: bool,
}

impl CsvBook {
    /// Reads `input` through once. `defaults` hold the request's options too.
    pub(crate) fn survey(
        input: &mut (impl Read + Seek),
        question: Question,
        defaults: &Fields,
        cancel: &Cancel,
    ) -> Result<Self, BadBook> {
        let mut survey = Survey::new(input, question, defaults, cancel)?;
        let options = Validator::new(defaults, None);
        let extras = options.extras();
        let names = PRICED.iter().chain(question.columns(extras)).map(|column| column.name);
        let reserved = Vec::from_iter(names.chain([Field::OptionType.name(), ERROR]));
        let is_absent = |column: &&ResultColumn<_>| {
            let may_be_given = PRICED.iter().any(|it| it.name == column.name)
                || column.extra == Some(Extra::Smile);
            !may_be_given || survey.present.find(column.name).is_none()
        };
        let added = PRICED.iter().chain(question.columns(extras)).filter(is_absent).collect();
        columns::rename(&mut survey.columns, survey.present, &reserved);
        let field = |column: &Column| match column.role {
            Role::Field(field, kind) => Some((column.index, field, kind)),
            _ => None,
        };
        Ok(Self {
            fields: survey.columns.iter().filter_map(field).collect(),
            added,
            stocks: if extras.smile {
                StockColumns::find(survey.table.heading())
            } else {
                StockColumns::default()
            },
            survey,
            defaulted: defaults.given(),
            default_yield: options.number(Field::DividendYield),
            has_mark: options.choice(Field::Bom) == Some(Switch::On),
        })
    }

    pub(crate) fn table(&self) -> &Table {
        &self.survey.table
    }

    /// How the book and its defaults were read.
    pub(crate) fn notices(&self) -> &[Notice] {
        &self.survey.notices
    }

    /// The place of each column that is a field.
    pub(crate) fn field_columns(&self) -> impl Iterator<Item = (usize, Field)> {
        self.fields.iter().map(|&(index, field, _)| (index, field))
    }

    /// For a field that has no column, what to add where it is required.
    pub(crate) fn hints(&self) -> &[(Field, String)] {
        &self.survey.hints
    }

    /// How many of the input's columns the result has.
    pub(crate) fn width(&self) -> usize {
        self.survey.columns.len()
    }

    /// The least size of a row of the result: a comma for each column, and an id or an error.
    pub(crate) fn least_row_bytes(&self) -> usize {
        const SHORTEST_ERROR: usize = 40;
        self.width() + self.added.len() + SHORTEST_ERROR
    }

    /// Whether any column is a parameter or `surface_id`.
    pub(crate) fn names_a_surface(&self) -> bool {
        self.survey.present.overlaps(FieldSet::SURFACE)
    }

    fn adds_type(&self) -> bool {
        !self.survey.present.contains(Field::OptionType)
    }

    /// The first row of the result.
    pub(crate) fn header(&self) -> Vec<u8> {
        let mut bytes = Vec::from(if self.has_mark { BYTE_ORDER_MARK } else { &[] });
        let mut writer = Writer::new(&mut bytes);
        self.survey.columns.iter().for_each(|column| writer.text(&column.name));
        self.added.iter().for_each(|column| writer.word(column.name));
        if self.adds_type() {
            writer.word(Field::OptionType.name());
        }
        writer.word(ERROR);
        writer.end_row();
        bytes
    }

    /// The cells of `row` that are fields. A row of the wrong width has none that can be trusted.
    pub(crate) fn fields(&self, row: &Record) -> Result<Fields, Error> {
        let Survey { table, types, styles, synonyms, resent, .. } = &self.survey;
        let of_row = |cause| Error::from(FieldError::coded(WHOLE_ROW, FaultCode::InFile, cause));
        table.check_width(row).map_err(of_row)?;
        resent.iter().try_for_each(|resent| resent.check_unshifted(row)).map_err(of_row)?;

        let (mut fields, mut earlier_id) = (Fields::with_capacity(self.fields.len() + 1), None);
        for &(index, field, kind) in &self.fields {
            match (row.cell(index), resent) {
                ("", _) => {}
                (id, Some(resent)) if field == Field::SurfaceId => earlier_id = Some((resent, id)),
                (cell, _) => fields.set(field, self.value(row, field, kind, cell)),
            }
        }
        if self.has_parameters(&fields) {
            styles.complete(row, &mut fields);
        }
        if let Some(root) = self.stocks.root(row) {
            fields.set(Field::Root, Ok(Value::Text(root.into())));
        }
        let is_stated = fields.given().contains(Field::OptionType);
        let said = if is_stated { Ok(None) } else { types.read(row) };
        if let Some((resent, id)) = earlier_id {
            resent.complete(&mut fields, id, said.clone().unwrap_or_default())?;
        } else if let Some(resent) =
            resent.as_ref().filter(|it| it.had_failed(row) && self.has_parameters(&fields))
        {
            resent.complete_failed(&mut fields);
        }
        if self.has_parameters(&fields) {
            synonyms.complete(row, &mut fields).map_err(of_row)?;
        }
        match said {
            Ok(Some(said)) if self.has_parameters(&fields) => {
                fields.set(Field::OptionType, Ok(Value::of_choice(said)));
            }
            Ok(_) => {}
            Err(cause) => fields.fail(Field::OptionType.name(), cause),
        }
        Ok(fields)
    }

    /// Whether a row's surface comes from parameters. Otherwise it comes whole, with its type.
    fn has_parameters(&self, row: &Fields) -> bool {
        let given = [row.given(), self.defaulted];
        given.iter().any(|given| given.overlaps(FieldSet::PARAMETERS))
            && !given.iter().any(|given| given.contains(Field::SurfaceId))
    }

    fn value(
        &self,
        row: &Record,
        field: Field,
        kind: ColumnKind,
        cell: &str,
    ) -> Result<Value, String> {
        let table = self.table();
        match kind {
            ColumnKind::Date => table.date(cell).map(|date| Value::Date(date.into())),
            // One time or date is written as the file's others are, perhaps with a decimal comma.
            ColumnKind::Text if matches!(field, Field::ExerciseDates | Field::ExerciseFrom) => {
                let time = table
                    .number(cell, ColumnKind::Plain)
                    .ok()
                    .filter(|&it| limits::DIVIDEND_TIME.contains(it));
                match time.map(Due::Time).or_else(|| Some(Due::Date(table.date(cell).ok()?.into())))
                {
                    Some(due) => Ok(Value::Dated(vec![DatedEntry::at(due)])),
                    None => Value::parse(field, cell),
                }
            }
            ColumnKind::Text => Value::parse(field, cell),
            _ if field == Field::Maturity
                && let Ok(Value::Word) = Value::parse(field, cell) =>
            {
                Ok(Value::Word)
            }
            _ => {
                let number = table.number(cell, kind).map_err(|mut error| {
                    if field == Field::Maturity && table.date(cell).is_ok() {
                        error += " of years; a column of dates must be named expiry";
                    }
                    error
                })?;
                self.survey
                    .resent
                    .iter()
                    .try_for_each(|it| it.check_settled(row, field, number))?;
                Ok(Value::Number(number))
            }
        }
    }

    /// A surface that comes whole may be a put's, in a row that says call.
    pub(crate) fn check_type(
        &self,
        row: &Record,
        fields: &Fields,
        surface: &Identified,
    ) -> Result<(), Error> {
        let priced = surface.parameters.contract.option_type;
        let is_given = fields.given().contains(Field::OptionType);
        match if is_given { Ok(None) } else { self.survey.types.read(row) } {
            Ok(Some(said)) if said != priced => Err(Error::from(FieldError::coded(
                Field::OptionType.name(),
                FaultCode::Conflict,
                format!("the row says {}, but its surface is a {}'s", said.name(), priced.name()),
            ))),
            _ => Ok(()),
        }
    }

    /// `error`, with the line and the column of each bad field.
    pub(crate) fn locate(&self, row: &Record, error: &Error) -> String {
        let Error::Invalid(errors) = error else { return format!("line {}: {error}", row.line) };
        let located = |fault: &FieldError| {
            let (FieldError { field, code, message }, name) = (fault, fault.field_name());
            let place = |name: &str| self.fields.iter().find(|known| known.1.name() == name);
            let other_name = (name == Field::RateVolatility.name()).then_some("gamma");
            let is_hinted =
                |hint: &&(Field, String)| hint.0.name() == name && *code == FaultCode::Required;
            let hint = self.survey.hints.iter().find(is_hinted);
            match (place(name).or_else(|| place(other_name?)), hint) {
                (Some((index, ..)), _) => {
                    format!("line {}, column {} ({field}): {message}", row.line, index + 1)
                }
                (None, _) if field == WHOLE_ROW => format!("line {}: {message}", row.line),
                (None, Some((_, hint))) => {
                    format!("line {} ({field}): {message}; {hint}", row.line)
                }
                (None, None) => format!("line {} ({field}): {message}", row.line),
            }
        };
        errors.iter().map(located).collect::<Vec<_>>().join(" | ")
    }

    /// Appends the result's row for `row`. Its fields are written as they were understood.
    pub(crate) fn write(
        &self,
        row: &Record,
        fields: &Fields,
        outcome: Result<&Answer, &str>,
        bytes: &mut Vec<u8>,
    ) {
        let mut writer = Writer::new(bytes);
        for column in &self.survey.columns {
            let (field, cell) = (column.role.field(), row.cell(column.index));
            let value = field.filter(|_| !cell.is_empty()).and_then(|field| fields.get(field));
            // A row that failed as a whole has no fields, but its numbers must not stay in their locale.
            let reread = match column.role {
                Role::Field(field, kind)
                    if value.is_none()
                        && outcome.is_err()
                        && self.table().check_width(row).is_ok() =>
                {
                    self.value(row, field, kind, cell).ok().filter(|_| !cell.is_empty())
                }
                _ => None,
            };
            match (field, value.or(reread.as_ref()), outcome) {
                // A blank would say that there is none, if the result were sent again.
                (Some(Field::DividendYield), None, _)
                    if cell.is_empty()
                        && let Some(given) = self.default_yield =>
                {
                    writer.number(given)
                }
                (_, Some(&Value::Number(number)), _) => writer.number(number),
                (_, Some(Value::Date(date)), _) if let Some(date) = date.certain() => {
                    writer.word(&date.to_string())
                }
                (Some(Field::OptionType), _, Ok(answer)) => writer.word(type_of(answer).name()),
                (
                    Some(Field::ExerciseDates | Field::ExerciseFrom),
                    Some(Value::Dated(entries)),
                    _,
                ) if let [DatedEntry { due, .. }] = entries[..] => match due {
                    Due::Time(time) => writer.number(time),
                    Due::Date(date) => {
                        writer.text(&date.certain().map_or(cell.into(), |it| it.to_string()))
                    }
                },
                (Some(field), Some(&Value::Choice(index)), _) => {
                    writer.word(field.choices()[index])
                }
                (Some(field), _, Ok(answer))
                    if let Some(priced) = PRICED.iter().find(|it| it.name == field.name()) =>
                {
                    write_cell(priced, answer, &mut writer)
                }
                _ => writer.text(cell),
            }
        }
        for column in &self.added {
            match (outcome, &column.cell) {
                (Ok(answer), CellReader::Warnings(_)) if self.assumes_type(fields) => {
                    let codes = format!("{} {TYPE_ASSUMED}", warning_codes(&answer.warnings));
                    writer.word(codes.trim_start());
                }
                (Ok(answer), _) => write_cell(column, answer, &mut writer),
                (Err(_), _) => writer.blank(),
            }
        }
        match (outcome, fields.get(Field::OptionType)) {
            _ if !self.adds_type() => {}
            (Ok(answer), _) => writer.word(type_of(answer).name()),
            (Err(_), Some(&Value::Choice(index))) => writer.word(OptionType::ALL[index].name()),
            (Err(_), _) => writer.blank(),
        }
        writer.text(outcome.err().unwrap_or_default());
        writer.end_row();
    }

    /// Whether a row gives no type, in a book where that may be an oversight.
    pub(crate) fn assumes_type(&self, fields: &Fields) -> bool {
        self.survey.types.is_blank_doubtful
            && !fields.given().contains(Field::OptionType)
            && self.has_parameters(fields)
    }
}

fn type_of(answer: &Answer) -> OptionType {
    answer.option.parameters.contract.option_type
}
