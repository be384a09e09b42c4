//! A JSON book and its answers, as the specification describes them.

use serde_json::Value as Json;
use utoipa::openapi::schema::{AnyOfBuilder, ArrayBuilder, ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{Ref, RefOr, Schema};

use super::rows::MOST_ROWS;
use crate::format::schema;
use crate::request::Question;

/// Declares the types that stand for a route's JSON request and answer in its specification.
macro_rules! schemas_of {
    ($request:ident, $answers:ident, $question:expr, $answer:ty) => {
        struct $request;
        struct $answers;

        impl utoipa::ToSchema for $request {}
        impl utoipa::ToSchema for $answers {}

        impl utoipa::PartialSchema for $request {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::book_schema::request_schema($question)
            }
        }

        impl utoipa::PartialSchema for $answers {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::book_schema::answers_schema(&<$answer as utoipa::ToSchema>::name())
            }
        }
    };
}

pub(super) use schemas_of;

fn label_schema() -> ObjectBuilder {
    ObjectBuilder::new()
        .schema_type(SchemaType::from_iter([Type::String, Type::Number, Type::Null]))
        .description(Some("Echoed in the row's answer."))
}

pub(super) fn request_schema(question: Question) -> RefOr<Schema> {
    let row = schema::body(question.row_fields())
        .property("label", label_schema())
        .examples([] as [Json; 0]);
    let anything = ObjectBuilder::new()
        .schema_type(SchemaType::AnyValue)
        .description(Some("Any other row is answered with an error of its own."));
    let rows = ArrayBuilder::new()
        .schema_type(SchemaType::from_iter([Type::Array, Type::Null]))
        .description(Some("Each overrides the fields beside this one."))
        .items(AnyOfBuilder::new().item(row).item(anything))
        .max_items(Some(MOST_ROWS));
    schema::body(question.fields()).property("rows", rows).into()
}

pub(super) fn answers_schema(answer: &str) -> RefOr<Schema> {
    let failure =
        ObjectBuilder::new().property("error", Ref::from_schema_name("Problem")).required("error");
    let row = AnyOfBuilder::new()
        .description(Some("The row's answer or its error, and its `label` if it had one."))
        .item(Ref::from_schema_name(answer))
        .item(failure);
    let count = ObjectBuilder::new()
        .schema_type(Type::Integer)
        .description(Some("How many rows have an error."));
    let book = ObjectBuilder::new()
        .property("rows", ArrayBuilder::new().items(row))
        .required("rows")
        .property("failed", count)
        .required("failed");
    Schema::AnyOf(AnyOfBuilder::new().item(Ref::from_schema_name(answer)).item(book).build()).into()
}
