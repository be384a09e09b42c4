//! A book in CSV: its rows as fields, and its answers as rows.

use std::io::{Read, Seek};

use super::columns::{self, Column};
use crate::error::{Error, FieldError};
use crate::format::table::{
    ColumnKind, Heading, NamedColumns, Options, Record, Table, TableError, Writer,
};
use crate::model::Choice;
use crate::pricing::{Quote, Sensitivities};
use crate::request::{
    Answer, Field, FieldSet, Fields, Finding, Greeks, Question, Validator, Value,
};

/// Every answer starts with these. Where the input has the column, it is filled in instead.
const PRICED: [Field; 4] = [Field::SurfaceId, Field::Time, Field::Rate, Field::Spot];
/// As [`write_quote`] writes them.
const QUOTE: [&str; 14] = [
    "price",
    "european_price",
    "early_exercise_premium",
    "exercise",
    "boundary",
    "critical_rate",
    "delta",
    "gamma",
    "theta",
    "rate_delta",
    "bond_hedge_ratio",
    "bond_price",
    "cash",
    "consumption_rate",
];
const SENSITIVITIES: [&str; 3] = ["vega", "rate_vega", "correlation_delta"];
const LAST: [&str; 3] = ["error_estimate", "warnings", "error"];
/// Stands for a field in an error that is the whole row's.
const WHOLE_ROW: &str = "row";

/// Why no row of a book can be priced.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadBook {
    #[error(transparent)]
    File(#[from] TableError),
    /// The header or an option is at fault.
    #[error(transparent)]
    Fields(#[from] Error),
}

#[derive(Debug)]
pub(crate) struct CsvBook {
    pub(crate) table: Table,
    columns: Vec<Column>,
    /// Those of [`PRICED`] that have no column in the input.
    added: Vec<Field>,
    /// The names of the result's columns after `added`.
    results: Vec<&'static str>,
}

impl CsvBook {
    /// Reads `input` through once. `defaults` hold the request's options too.
    pub(crate) fn survey(
        input: &mut (impl Read + Seek),
        question: Question,
        defaults: &Fields,
    ) -> Result<Self, BadBook> {
        let mut validator = Validator::new(defaults, None);
        let options = Options::read(&mut validator);
        let accepted = question.row_fields();
        let keys =
            accepted.iter().flat_map(|field| field.names().iter().map(move |&name| (name, field)));
        let named = NamedColumns::read(&mut validator, &keys.collect::<Vec<_>>());
        let results = match (question, validator.choice(Field::Greeks)) {
            (Question::Price, Some(Greeks::All)) => [&QUOTE[..], &SENSITIVITIES, &LAST].concat(),
            (Question::Price, _) => [&QUOTE[..], &LAST].concat(),
            (Question::ImpliedVolatility, _) => {
                [&["implied_volatility", "solves"][..], &LAST].concat()
            }
        };
        validator.finish(Some(()))?;

        let fields_of = |header: &Record| columns::fields_of(header, accepted, &named);
        let score = |header: &Record| fields_of(header).into_iter().flatten().count();
        let heading = Heading::find(input, options, "fields such as strike or spot", score)?;
        let missing = named.missing_from(heading.header());
        if !missing.is_empty() {
            return Err(Error::Invalid(missing).into());
        }
        let fields = fields_of(heading.header());
        let kinds: Vec<_> = fields.iter().map(|field| Some(field.as_ref()?.1)).collect();
        let table = Table::survey(input, heading, &kinds, |_| ())?;
        let reserved = [&PRICED.map(Field::name)[..], &results].concat();
        let columns = columns::columns(&table, &fields, accepted, defaults.given(), &reserved)
            .map_err(Error::Invalid)?;
        let mut book = Self { table, columns, added: Vec::new(), results };
        book.added = PRICED.into_iter().filter(|&field| book.column_of(field).is_none()).collect();
        Ok(book)
    }

    /// Whether any column is a parameter or `surface_id`.
    pub(crate) fn names_a_surface(&self) -> bool {
        FieldSet::SURFACE.iter().any(|field| self.column_of(field).is_some())
    }

    /// The first row of the result.
    pub(crate) fn header(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        self.columns.iter().for_each(|column| writer.text(&column.name));
        self.added.iter().for_each(|field| writer.word(field.name()));
        self.results.iter().for_each(|name| writer.word(name));
        writer.end_row();
        bytes
    }

    /// The cells of `row` that are fields. A row of the wrong width has none that can be trusted.
    pub(crate) fn fields(&self, row: &Record) -> Result<Fields, Error> {
        self.table.check_width(row).map_err(|cause| Error::invalid(WHOLE_ROW, cause))?;
        let mut fields = Fields::with_capacity(self.columns.len().min(16));
        for column in &self.columns {
            let cell = row.cell(column.index);
            if let Some((field, kind)) = column.field.filter(|_| !cell.is_empty()) {
                fields.set(field, self.value(field, kind, cell));
            }
        }
        Ok(fields)
    }

    fn value(&self, field: Field, kind: ColumnKind, cell: &str) -> Result<Value, String> {
        match kind {
            ColumnKind::Date => self.table.date(cell).map(|date| Value::Date(date.into())),
            ColumnKind::Text => Value::parse(field, cell),
            _ => self.table.number(cell, kind).map(Value::Number).map_err(|mut error| {
                if field == Field::Maturity && self.table.date(cell).is_ok() {
                    error += " of years; a column of dates must be named expiry";
                }
                error
            }),
        }
    }

    /// `error`, with the line and the column of each bad field.
    pub(crate) fn locate(&self, row: &Record, error: &Error) -> String {
        let Error::Invalid(errors) = error else { return format!("line {}: {error}", row.line) };
        let located = |FieldError { field, message }: &FieldError| {
            let name = field.split('[').next().unwrap_or(field);
            let is_named = |column: &&Column| {
                column.field.is_some_and(|(known, _)| known.name() == name || column.name == name)
            };
            match self.columns.iter().find(is_named) {
                Some(column) => {
                    format!("line {}, column {} ({field}): {message}", row.line, column.index + 1)
                }
                None if field == WHOLE_ROW => format!("line {}: {message}", row.line),
                None => format!("line {} ({field}): {message}", row.line),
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
        for column in &self.columns {
            let field = column.field.map(|(field, _)| field);
            match (field, field.and_then(|field| fields.get(field)), outcome) {
                (_, Some(&Value::Number(number)), _) => writer.number(number),
                (_, Some(Value::Date(date)), _) if let Some(date) = date.certain() => {
                    writer.word(&date.to_string())
                }
                (Some(field), Some(&Value::Choice(index)), _) => {
                    writer.word(field.choices()[index])
                }
                (Some(field), _, Ok(answer)) if PRICED.contains(&field) => {
                    write_priced(field, answer, &mut writer)
                }
                _ => writer.text(row.cell(column.index)),
            }
        }
        match outcome {
            Ok(answer) => {
                self.added.iter().for_each(|&field| write_priced(field, answer, &mut writer));
                write_finding(answer, &mut writer);
                writer.blank();
            }
            Err(message) => {
                (1..self.added.len() + self.results.len()).for_each(|_| writer.blank());
                writer.text(message);
            }
        }
        writer.end_row();
    }

    fn column_of(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field.is_some_and(|(known, _)| known == field))
    }
}

fn write_priced(field: Field, answer: &Answer, writer: &mut Writer) {
    match field {
        Field::Time => writer.number(answer.point.time),
        Field::Rate => writer.number(answer.point.rate),
        Field::Spot => writer.number(answer.point.spot),
        _ => writer.word(&answer.surface.id),
    }
}

fn write_finding(answer: &Answer, writer: &mut Writer) {
    match answer.finding {
        Finding::Quote(quote, sensitivities) => {
            write_quote(&quote, writer);
            if let Some(Sensitivities { vega, rate_vega, correlation_delta }) = sensitivities {
                writer.numbers([vega, rate_vega, correlation_delta]);
            }
            writer.number(quote.error_estimate);
        }
        Finding::Volatility { volatility, error_estimate, solves } => {
            writer.numbers([volatility, solves as f64, error_estimate]);
        }
    }
    if answer.warnings.is_empty() {
        return writer.blank();
    }
    let codes: Vec<_> = answer.warnings.iter().map(|warning| warning.code.name()).collect();
    writer.word(&codes.join(" "));
}

fn write_quote(quote: &Quote, writer: &mut Writer) {
    writer.numbers([quote.price, quote.european_price, quote.early_exercise_premium]);
    writer.word(if quote.exercise { "true" } else { "false" });
    for value in [quote.boundary, quote.critical_rate] {
        match value {
            Some(value) => writer.number(value),
            None => writer.blank(),
        }
    }
    writer.numbers([quote.delta, quote.gamma, quote.theta, quote.rate_delta]);
    writer.numbers([quote.bond_hedge_ratio, quote.bond_price, quote.cash, quote.consumption_rate]);
}
