//! Rows of results as JSON, as CSV and as schemas, all by the one table of columns.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::openapi::schema::{
    ArrayBuilder, KnownFormat, ObjectBuilder, SchemaFormat, SchemaType, Type,
};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::answer::WarningAnswer;
use super::table::Writer;
use crate::valuation::Answer;
use crate::valuation::columns::{self, CellReader, Presence, ResultColumn, warning_codes};

/// The answer about one option, as a JSON object.
pub(crate) struct JsonRow<'a>(&'a Answer);

impl<'a> From<&'a Answer> for JsonRow<'a> {
    fn from(answer: &'a Answer) -> Self {
        Self(answer)
    }
}

impl Serialize for JsonRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        write_members(columns::PRICED.iter().chain(self.0.columns()), self.0, &mut object)?;
        object.end()
    }
}

/// Adds to `object` a member for each of the `columns` of `row`.
pub(crate) fn write_members<'a, R: 'a, M: SerializeMap>(
    columns: impl IntoIterator<Item = &'a ResultColumn<R>>,
    row: &R,
    object: &mut M,
) -> Result<(), M::Error> {
    columns.into_iter().try_for_each(|ResultColumn { name, cell, .. }| match cell {
        CellReader::Number(read) => object.serialize_entry(name, &read(row)),
        CellReader::Count(read) => object.serialize_entry(name, &read(row)),
        CellReader::Flag(read) => object.serialize_entry(name, &read(row)),
        CellReader::Word(read) => object.serialize_entry(name, &read(row)),
        CellReader::Text(read) => object.serialize_entry(name, &read(row)),
        CellReader::OneOf(read, _) => object.serialize_entry(name, &read(row)),
        CellReader::Warnings(read) => {
            let warnings = read(row).into_iter().flatten().map(WarningAnswer::from);
            object.serialize_entry(name, &Vec::from_iter(warnings))
        }
    })
}

/// Writes the cell of `row` in `column`, which is blank if it has no value.
pub(crate) fn write_cell<R>(column: &ResultColumn<R>, row: &R, writer: &mut Writer<'_>) {
    let written = match column.cell {
        CellReader::Number(read) => read(row).map(|number| writer.number(number)),
        CellReader::Count(read) => read(row).map(|count| writer.number(count as f64)),
        CellReader::Flag(read) => {
            read(row).map(|it| writer.word(if it { "true" } else { "false" }))
        }
        CellReader::Word(read) => read(row).map(|word| writer.word(&word)),
        CellReader::Text(read) => read(row).map(|text| writer.text(text)),
        CellReader::OneOf(read, _) => read(row).map(|name| writer.word(name)),
        CellReader::Warnings(read) => read(row).map(|all| writer.word(&warning_codes(all))),
    };
    written.unwrap_or_else(|| writer.blank());
}

/// Declares a type that stands for a table's rows in the specification.
macro_rules! schema_of {
    ($type:ident as $name:literal, [$($table:ident),*], $description:literal) => {
        #[doc = $description]
        pub(crate) struct $type;

        impl PartialSchema for $type {
            fn schema() -> RefOr<Schema> {
                let columns = [$(columns::$table),*].into_iter().flatten();
                columns.fold(ObjectBuilder::new(), with_column).description(Some($description)).into()
            }
        }

        impl ToSchema for $type {
            fn name() -> std::borrow::Cow<'static, str> {
                $name.into()
            }

            fn schemas(all: &mut Vec<(String, RefOr<Schema>)>) {
                all.push((WarningAnswer::name().into(), WarningAnswer::schema()));
            }
        }
    };
}

schema_of!(
    QuoteSchema as "Quote",
    [PRICED, QUOTE],
    "The value `v(t, r, x)` of one option, its Greeks and the seller's hedge. Amounts are in the currency of the strike."
);
schema_of!(
    VolatilitySchema as "ImpliedVolatility",
    [PRICED, VOLATILITY],
    "The volatility that reproduces a price."
);
schema_of!(ChainRowSchema as "ChainRow", [CHAIN, CHAIN_END], "One contract, with any columns that `keep` names. Whatever it does not have is null.");

schema_of!(PositionSchema as "Position", [POSITION], "One position. Whatever it does not have is null.");

fn with_column<R>(object: ObjectBuilder, column: &ResultColumn<R>) -> ObjectBuilder {
    let scalar = |main: Type| {
        let types = match column.presence {
            Presence::Nullable => SchemaType::from_iter([main, Type::Null]),
            _ => main.into(),
        };
        let example = column.example.and_then(|json| json.parse::<serde_json::Value>().ok());
        ObjectBuilder::new()
            .schema_type(types)
            .description(Some(column.description))
            .examples(example)
    };
    let schema: RefOr<Schema> = match column.cell {
        CellReader::Number(_) => {
            scalar(Type::Number).format(Some(SchemaFormat::KnownFormat(KnownFormat::Double))).into()
        }
        CellReader::Count(_) => scalar(Type::Integer).minimum(Some(0)).into(),
        CellReader::Flag(_) => scalar(Type::Boolean).into(),
        CellReader::Word(_) | CellReader::Text(_) => scalar(Type::String).into(),
        CellReader::OneOf(_, names) => scalar(Type::String).enum_values(Some(names())).into(),
        CellReader::Warnings(_) => ArrayBuilder::new()
            .items(Ref::from_schema_name(WarningAnswer::name()))
            .description(Some(column.description))
            .into(),
    };
    let object = object.property(column.name, schema);
    if column.extra.is_some() { object } else { object.required(column.name) }
}
