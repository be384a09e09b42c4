//! The vocabulary as OpenAPI, so that the specification cannot drift from the readers.

use serde_json::{Value as Json, json};
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn, ParameterStyle};
use utoipa::openapi::schema::{
    AdditionalProperties, AnyOfBuilder, ArrayBuilder, KnownFormat, ObjectBuilder, SchemaFormat,
    SchemaType, Type,
};
use utoipa::openapi::{Object, RefOr, Required, Schema};

use crate::choice::{Choice, names};
use crate::model::limits::{self, Limit};
use crate::request::{DatedList, Field, FieldSet, Kind, MOST_AXIS_VALUES, Value};

/// The point of the paper's example. The specification's browser fills in the fields that have an example.
pub(crate) const PAPERS_POINT: FieldSet =
    FieldSet::NONE.with(&[Field::Time, Field::Rate, Field::Spot]);
/// Its rates, which a CSV file of listed options cannot give itself.
pub(crate) const PAPERS_RATES: FieldSet = FieldSet::NONE.with(&[
    Field::Rate,
    Field::Correlation,
    Field::MeanReversion,
    Field::LongRunRate,
    Field::RateVolatility,
]);
/// The whole of it.
pub(crate) const PAPER: FieldSet = PAPERS_RATES.with(&[
    Field::Strike,
    Field::Maturity,
    Field::Volatility,
    Field::Time,
    Field::Spot,
    Field::Price,
    Field::Times,
    Field::Rates,
]);

/// The names of a choice, as a string's schema.
pub(crate) fn choice<C: Choice>() -> Object {
    typed(Type::String).enum_values(Some(names::<C>())).build()
}

/// A file in a form.
pub(crate) fn file(description: &str) -> RefOr<Schema> {
    let binary = Some(SchemaFormat::KnownFormat(KnownFormat::Binary));
    typed(Type::String).format(binary).description(Some(description)).into()
}

/// A form with a `file` that holds `what`, and perhaps a parameter file. Any field may be a part too.
pub(crate) fn form(what: &str) -> ObjectBuilder {
    let parameters = "A JSON object of fields, or a calibration's answer. The query and the form's other parts override it.";
    typed(Type::Object)
        .description(Some("Any field of the query may be a part too."))
        .property("file", file(what))
        .required("file")
        .property("parameters", file(parameters))
}

/// A `number`, or the word that `field` may be in its place.
pub(super) fn or_word(number: impl Into<RefOr<Schema>>, field: Field) -> RefOr<Schema> {
    AnyOfBuilder::new()
        .item(number.into())
        .item(typed(Type::String).enum_values(Some(field.word())))
        .into()
}

/// `schema`, with all that `field` may be in a request that has the `accepted` fields.
fn widened(schema: RefOr<Schema>, field: Field, accepted: FieldSet) -> RefOr<Schema> {
    // Only a chain implies its spot, and its options all expire.
    let has_word = if accepted.contains(Field::Borrow) { Field::Spot } else { Field::Maturity };
    if field == has_word { or_word(schema, field) } else { schema }
}

/// `accepted` as the parameters of a query, of which those that are `filled` have an example.
pub(crate) fn query(accepted: FieldSet, filled: FieldSet) -> Vec<Parameter> {
    described_query(accepted, filled, Field::description)
}

/// The same, for a route to which some fields mean more or less than they usually do.
pub(crate) fn described_query(
    accepted: FieldSet,
    filled: FieldSet,
    describe: fn(Field) -> &'static str,
) -> Vec<Parameter> {
    let parameter = |field: Field| {
        let mut description = describe(field).to_owned();
        if let [_, alias] = field.names() {
            description += &format!(" Also accepted as `{alias}`.");
        }
        if let Kind::List { .. } | Kind::Dated(_) = field.kind() {
            description += &format!(" Written as in `{}`.", field.example());
        }
        let is_axis = matches!(field.kind(), Kind::Axis(_));
        ParameterBuilder::new()
            .name(field.name())
            .parameter_in(ParameterIn::Query)
            .required(Required::False)
            .description(Some(description))
            .schema(Some(widened(in_query(field), field, accepted)))
            .style(is_axis.then_some(ParameterStyle::Form))
            .explode(is_axis.then_some(false))
            .example(example(field).filter(|_| filled.contains(field)))
            .build()
    };
    accepted.iter().map(parameter).collect()
}

/// `accepted` as the members of a JSON object, under each of their names.
pub(crate) fn body(accepted: FieldSet) -> ObjectBuilder {
    described_body(accepted, Field::description)
}

/// The same, with a route's own descriptions.
pub(crate) fn described_body(
    accepted: FieldSet,
    describe: fn(Field) -> &'static str,
) -> ObjectBuilder {
    let mut object = closed_object();
    for field in accepted.iter() {
        object = object
            .property(field.name(), widened(in_body(field, describe(field)), field, accepted));
        for alias in &field.names()[1..] {
            let description = format!("Another name for `{}`.", field.name());
            object =
                object.property(*alias, widened(in_body(field, &description), field, accepted));
        }
    }
    let examples = accepted.iter().filter_map(|field| Some((field.name(), example(field)?)));
    object.examples([examples.collect::<Json>()])
}

fn example(field: Field) -> Option<Json> {
    match Value::parse(field, field.example()).ok().filter(|_| PAPER.contains(field))? {
        Value::Number(number) => Some(json!(number)),
        Value::Numbers(numbers) => Some(json!(numbers)),
        _ => Some(json!(field.example())),
    }
}

fn in_query(field: Field) -> RefOr<Schema> {
    match field.kind() {
        Kind::Axis(limit) => {
            ArrayBuilder::new().items(number(limit)).max_items(Some(MOST_AXIS_VALUES)).into()
        }
        kind if field.is_repeatable() => ArrayBuilder::new().items(scalar(kind)).into(),
        kind => scalar(kind).into(),
    }
}

/// In a body, any field may be `null`.
fn in_body(field: Field, description: &str) -> RefOr<Schema> {
    let or_null = |main| SchemaType::from_iter([main, Type::Null]);
    if let Kind::List { columns, most } = field.kind() {
        let entry = columns.iter().fold(closed_object(), |entry, &(name, limit)| {
            entry.property(name, number(limit)).required(name)
        });
        let list = ArrayBuilder::new().schema_type(or_null(Type::Array)).items(entry);
        return list.max_items(Some(most)).description(Some(description)).into();
    }
    if let Kind::Dated(DatedList { value, most, .. }) = field.kind() {
        let due = AnyOfBuilder::new().item(number(limits::DIVIDEND_TIME)).item(typed(Type::String));
        let entry: RefOr<Schema> = match value {
            None if most == 1 => {
                return due.item(typed(Type::Null)).description(Some(description)).into();
            }
            None => due.into(),
            Some((name, limit)) => closed_object()
                .description(Some("It has either `time` or `date`."))
                .property("time", number(limits::DIVIDEND_TIME))
                .property("date", typed(Type::String))
                .property(name, number(limit))
                .required(name)
                .into(),
        };
        let types = SchemaType::from_iter([Type::Array, Type::String, Type::Null]);
        let list = ArrayBuilder::new().schema_type(types).items(entry);
        return list.max_items(Some(most)).description(Some(description)).into();
    }
    if let Kind::Axis(limit) = field.kind() {
        let list = ArrayBuilder::new().schema_type(SchemaType::from_iter([
            Type::Array,
            Type::String,
            Type::Null,
        ]));
        return list
            .items(number(limit))
            .max_items(Some(MOST_AXIS_VALUES))
            .description(Some(description))
            .into();
    }
    if field == Field::Smile {
        let kinds = [Type::Object, Type::String, Type::Null].map(typed);
        return kinds
            .into_iter()
            .fold(AnyOfBuilder::new(), AnyOfBuilder::item)
            .description(Some(description))
            .into();
    }
    if field == Field::Decisions {
        return ObjectBuilder::new()
            .schema_type(or_null(Type::Boolean))
            .description(Some(description))
            .into();
    }
    let mut schema = scalar(field.kind()).description(Some(description)).build();
    if let SchemaType::Type(main) = schema.schema_type {
        schema.schema_type = or_null(main);
    }
    schema.enum_values.iter_mut().for_each(|names| names.push(Json::Null));
    Schema::Object(schema).into()
}

pub(super) fn scalar(kind: Kind) -> ObjectBuilder {
    match kind {
        Kind::Number(limit) => number(limit),
        Kind::Whole(limit) => {
            typed(Type::Integer).minimum(Some(limit.low as u64)).maximum(Some(limit.high as u64))
        }
        Kind::Choice(names) => typed(Type::String).enum_values(Some(names())),
        Kind::Smile
        | Kind::Date
        | Kind::Dated(_)
        | Kind::Text
        | Kind::Axis(_)
        | Kind::List { .. } => typed(Type::String),
    }
}

fn number(limit: Limit) -> ObjectBuilder {
    // The bounds that only keep arithmetic finite would be noise to a reader.
    let high = Some(limit.high).filter(|&high| high < 1e12);
    let schema = typed(Type::Number).maximum(high);
    match limit.low {
        low if 0.0 < low && low < 1e-12 => schema.exclusive_minimum(Some(0.0)),
        low => schema.minimum(Some(low)),
    }
}

fn typed(main: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(main)
}

fn closed_object() -> ObjectBuilder {
    typed(Type::Object).additional_properties(Some(AdditionalProperties::FreeForm(false)))
}
