//! A book in JSON: defaults, and `rows` that override them.

use std::ops::Range;

use serde_json::Value as Json;
use utoipa::openapi::schema::{AnyOfBuilder, ArrayBuilder, ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{Ref, RefOr, Schema};

use super::problem::ProblemDetails;
use crate::batch::{Book, Outcome};
use crate::error::Error;
use crate::format::analytics::EitherAnswer;
use crate::format::json::{self, Unreadable};
use crate::format::schema;
use crate::request::text::excerpt;
use crate::request::{FieldSet, Fields, Question};

pub(super) const MOST_ROWS: usize = 200_000;
pub(super) const OPENING: &[u8] = b"{\n  \"rows\": [";

/// Where a row stands in the body.
pub(super) type RowSpan = Range<usize>;

pub(super) struct JsonBook {
    body: String,
    accepted: FieldSet,
}

impl JsonBook {
    /// Adds the members of `body` to `fields`, and finds its rows if it has any. One more than the
    /// most is enough to refuse them.
    pub(super) fn read(
        body: &[u8],
        question: Question,
        fields: &mut Fields,
    ) -> Result<(Self, Option<Vec<RowSpan>>), Unreadable> {
        let body = json::document(body)?.into_owned();
        let mut rows: Option<Vec<RowSpan>> = None;
        json::object(&body, |name, value| match name {
            "rows" if value == "null" => {}
            "rows" if rows.is_some() => fields.fail(name, "is given more than once"),
            "rows" => {
                let rows = rows.insert(Vec::new());
                let walk = json::elements(value, |row| {
                    let start = row.as_ptr().addr() - body.as_ptr().addr();
                    rows.extend(Some(start..start + row.len()).filter(|_| rows.len() <= MOST_ROWS));
                });
                if walk.is_err() {
                    fields.fail(
                        name,
                        format!("got {}, but it must be an array of objects", excerpt(value)),
                    );
                }
            }
            _ => json::member(fields, question.fields(), name, value),
        })?;
        Ok((Self { body, accepted: question.row_fields() }, rows))
    }

    pub(super) fn names_a_surface(&self, rows: &[RowSpan]) -> bool {
        rows.iter().any(|row| {
            self.fields(row).is_ok_and(|fields| fields.given().overlaps(FieldSet::SURFACE))
        })
    }

    /// Finishes a result that began with [`OPENING`].
    pub(super) fn close(result: &mut Vec<u8>, failed: usize) {
        result.pop_if(|last| *last == b',');
        result.extend_from_slice(format!("\n  ],\n  \"failed\": {failed}\n}}\n").as_bytes());
    }

    /// As it was written, if it is a string or a number.
    fn label(&self, row: &RowSpan) -> Option<&str> {
        let mut label = None;
        json::members(&self.body[row.clone()], |name, value| {
            label = label.or((name == "label" && is_label(value)).then_some(value));
        })
        .ok()?;
        label
    }
}

fn is_label(value: &str) -> bool {
    value.starts_with(|first: char| matches!(first, '"' | '-' | '0'..='9'))
}

impl Book for JsonBook {
    type Row = RowSpan;

    fn fields(&self, row: &RowSpan) -> Result<Fields, Error> {
        let (row, mut fields) = (&self.body[row.clone()], Fields::default());
        let walk = json::members(row, |name, value| match name {
            "label" if value == "null" || is_label(value) => {}
            "label" => fields
                .fail(name, format!("got {}, but it must be a string or a number", excerpt(value))),
            _ => json::member(&mut fields, self.accepted, name, value),
        });
        walk.map_err(|_| {
            Error::invalid("rows", format!("got {}, but a row must be an object", excerpt(row)))
        })?;
        Ok(fields)
    }

    /// One line for each row.
    fn write(
        &self,
        row: &RowSpan,
        _: &Fields,
        outcome: &Outcome,
        bytes: &mut Vec<u8>,
    ) -> Option<String> {
        bytes.extend_from_slice(b"\n    ");
        let start = bytes.len();
        match outcome {
            Ok(answer) => serde_json::to_writer(&mut *bytes, &EitherAnswer::from(answer))
                .expect("a vector takes every write"),
            Err(failure) => {
                bytes.extend_from_slice(b"{\"error\":");
                serde_json::to_writer(&mut *bytes, &ProblemDetails::from(failure.clone()).answer())
                    .expect("a vector takes every write");
                bytes.push(b'}');
            }
        }
        if let Some(label) = self.label(row) {
            bytes.splice(start + 1..start + 1, format!("\"label\":{label},").into_bytes());
        }
        bytes.push(b',');
        None
    }
}

/// Declares the types that stand for a route's JSON request and answer in its specification.
macro_rules! schemas_of {
    ($request:ident, $answers:ident, $question:expr, $answer:ty) => {
        struct $request;
        struct $answers;

        impl utoipa::ToSchema for $request {}
        impl utoipa::ToSchema for $answers {}

        impl utoipa::PartialSchema for $request {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::rows::request_schema($question)
            }
        }

        impl utoipa::PartialSchema for $answers {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::rows::answers_schema(&<$answer as utoipa::ToSchema>::name())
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
