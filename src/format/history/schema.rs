//! The schemas of a calibration's request.

use serde_json::json;
use utoipa::openapi::path::{Parameter, ParameterIn};
use utoipa::openapi::schema::{
    AdditionalProperties, ArrayBuilder, ObjectBuilder, OneOfBuilder, SchemaType, Type,
};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::files::{FIELDS, description};
use crate::choice::Choice;
use crate::format::schema;
use crate::market::Input;
use crate::request::{Field, FieldSet};

/// What an input is.
pub(crate) fn input_description(input: Input) -> &'static str {
    match input {
        Input::Yields => "Par yields by date and tenor, as the US Treasury publishes them",
        Input::Rates => "A short rate by date, for vasicek or cir",
        Input::Closes => "A stock's closes by date, for the correlation",
        Input::Dividends => "A stock's dividends by ex-date, to project",
    }
}

/// The request as JSON.
pub(crate) struct CalibrationRequest;
/// The request as a form with files.
pub(crate) struct CalibrationForm;
/// The fields, which JSON and a form may both leave to the query.
pub(crate) struct CalibrationQuery;
/// One row of a history in JSON.
struct HistoryRow;

/// A history as a member of a JSON request. `what` describes it.
pub(crate) fn in_request(what: &str) -> RefOr<Schema> {
    let rows = ArrayBuilder::new().items(Ref::from_schema_name(HistoryRow::name()));
    let text = ObjectBuilder::new().schema_type(Type::String);
    let description = format!("{what}: its rows, or the text of its CSV file.");
    OneOfBuilder::new().item(rows).item(text).description(Some(description)).into()
}

/// A history as a part of a form.
pub(crate) fn in_form(what: &str) -> RefOr<Schema> {
    schema::file(&format!("{what}: CSV or a workbook. It may be repeated."))
}

/// The fields, and each input with the schema that `input` gives it from its description.
/// Each field has this `example`.
fn request(input: impl Fn(&str) -> RefOr<Schema>, example: Option<&str>) -> ObjectBuilder {
    let closed =
        ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)));
    let inputs = Input::ALL
        .iter()
        .fold(closed, |object, &it| object.property(it.name(), input(input_description(it))));
    let with_field = |object: ObjectBuilder, field: Field| {
        let description = Some(description(field));
        let schema = schema::scalar(field.kind()).description(description);
        object.property(field.name(), schema.examples(example))
    };
    FIELDS.iter().fold(inputs, with_field)
}

impl PartialSchema for CalibrationRequest {
    fn schema() -> RefOr<Schema> {
        // Three weeks of made-up yields, in percent: the fewest dates that a calibration takes.
        let row = |day: u32| {
            let level = f64::from(400 + day * 7 % 11);
            let date = format!("2027-01-{day:02}");
            json!({"date": date, "1 Yr": level / 100.0, "5 Yr": (level + 20.0) / 100.0})
        };
        let yields = Vec::from_iter((1..=21).map(row));
        request(in_request, None).examples([json!({"yields": yields})]).into()
    }
}

impl ToSchema for CalibrationRequest {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.push((HistoryRow::name().into(), HistoryRow::schema()));
    }
}

impl PartialSchema for CalibrationForm {
    fn schema() -> RefOr<Schema> {
        // The specification's browser would send a value of its own for a part that has no example.
        request(in_form, Some("")).into()
    }
}

impl ToSchema for CalibrationForm {}

impl IntoParams for CalibrationQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        schema::described_query(FIELDS, FieldSet::NONE, description)
    }
}

impl PartialSchema for HistoryRow {
    fn schema() -> RefOr<Schema> {
        let cell = SchemaType::from_iter([Type::Number, Type::String, Type::Null]);
        let cell: RefOr<Schema> = ObjectBuilder::new().schema_type(cell).into();
        ObjectBuilder::new()
            .description(Some(
                "Its members are named as a file's columns: `date`, and `rate`, `close`, `amount`, \
                 or a yield under each tenor. Rates of 1 or less need `rate_unit`.",
            ))
            .additional_properties(Some(AdditionalProperties::RefOr(cell)))
            .examples([json!({"date": "2027-01-15", "6 Mo": 4.31, "2 Yr": 4.05})])
            .into()
    }
}

impl ToSchema for HistoryRow {}
