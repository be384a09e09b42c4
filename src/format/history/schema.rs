//! The schemas of a calibration's request.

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
use crate::request::Field;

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
fn request(input: impl Fn(&str) -> RefOr<Schema>) -> RefOr<Schema> {
    let closed =
        ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)));
    let inputs = Input::ALL
        .iter()
        .fold(closed, |object, &it| object.property(it.name(), input(input_description(it))));
    let with_field = |object: ObjectBuilder, field: Field| {
        let description = Some(description(field));
        object.property(field.name(), schema::scalar(field.kind()).description(description))
    };
    FIELDS.iter().fold(inputs, with_field).into()
}

impl PartialSchema for CalibrationRequest {
    fn schema() -> RefOr<Schema> {
        request(in_request)
    }
}

impl ToSchema for CalibrationRequest {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.push((HistoryRow::name().into(), HistoryRow::schema()));
    }
}

impl PartialSchema for CalibrationForm {
    fn schema() -> RefOr<Schema> {
        request(in_form)
    }
}

impl ToSchema for CalibrationForm {}

impl IntoParams for CalibrationQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let mut parameters = schema::query(FIELDS);
        for (parameter, field) in parameters.iter_mut().zip(FIELDS.iter()) {
            parameter.description = Some(description(field).into());
        }
        parameters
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
            .examples([serde_json::json!({"date": "2027-01-15", "6 Mo": 4.31, "2 Yr": 4.05})])
            .into()
    }
}

impl ToSchema for HistoryRow {}
