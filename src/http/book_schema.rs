//! A JSON book and its answers, as the specification describes them.
//!
//! Each shape is a named component. Generators make a class or a type of each, and some fail on an
//! unnamed object inside a union.

use serde_json::Value as Json;
use utoipa::openapi::schema::{
    AllOfBuilder, AnyOfBuilder, ArrayBuilder, ObjectBuilder, SchemaType, Type,
};
use utoipa::openapi::{Ref, RefOr, Schema};

use super::rows::MOST_ROWS;
use crate::format::schema;
use crate::request::Question;

/// A name in the specification, and what it stands for.
pub(super) type Component = (String, RefOr<Schema>);

const FAILED_ROW: &str = "FailedRow";

/// Declares the types that stand for a route's JSON request and answer in its specification.
macro_rules! schemas_of {
    ($request:ident, $answers:ident, $question:expr, $answer:ty) => {
        struct $request;
        struct $answers;

        impl utoipa::ToSchema for $request {
            fn schemas(all: &mut Vec<super::book_schema::Component>) {
                all.push(super::book_schema::request_row(&Self::name(), $question));
            }
        }

        impl utoipa::ToSchema for $answers {
            fn schemas(all: &mut Vec<super::book_schema::Component>) {
                all.extend(
                    super::book_schema::answer_parts(&<$answer as utoipa::ToSchema>::name()),
                );
            }
        }

        impl utoipa::PartialSchema for $request {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::book_schema::request(stringify!($request), $question)
            }
        }

        impl utoipa::PartialSchema for $answers {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                super::book_schema::answers(&<$answer as utoipa::ToSchema>::name())
            }
        }
    };
}

pub(super) use schemas_of;

/// The body that is called `name`.
pub(super) fn request(name: &str, question: Question) -> RefOr<Schema> {
    let rows = ArrayBuilder::new()
        .schema_type(SchemaType::from_iter([Type::Array, Type::Null]))
        .description(Some(
            "Each overrides the fields beside this one. A bad row is answered with an error of its own.",
        ))
        .items(Ref::from_schema_name(row_of(name)))
        .max_items(Some(MOST_ROWS));
    schema::body(question.fields()).property("rows", rows).into()
}

pub(super) fn request_row(request: &str, question: Question) -> Component {
    let label = label(&[Type::String, Type::Number, Type::Null], "Echoed in the row's answer.");
    let row = schema::body(question.row_fields()).property("label", label);
    (row_of(request), row.examples([] as [Json; 0]).into())
}

/// One `answer`, or a book of them.
pub(super) fn answers(answer: &str) -> RefOr<Schema> {
    either(answer, &book_of(answer)).into()
}

/// What [`answers`] refers to.
pub(super) fn answer_parts(answer: &str) -> [Component; 3] {
    let labelled = || {
        let label = label(&[Type::String, Type::Number], "The row's own, if it had one.");
        ObjectBuilder::new().property("label", label)
    };
    let row = AllOfBuilder::new().item(Ref::from_schema_name(answer)).item(labelled());
    let failed_row =
        labelled().property("error", Ref::from_schema_name("Problem")).required("error");
    let count = ObjectBuilder::new()
        .schema_type(Type::Integer)
        .description(Some("How many rows have an error."));
    let notices = ArrayBuilder::new()
        .description(Some("How the book was read. Absent if there is nothing to say."))
        .items(ObjectBuilder::new().schema_type(Type::String));
    let book = ObjectBuilder::new()
        .property("rows", ArrayBuilder::new().items(either(&row_of(answer), FAILED_ROW)))
        .required("rows")
        .property("failed", count)
        .required("failed")
        .property("notices", notices);
    [
        (row_of(answer), row.into()),
        (FAILED_ROW.into(), failed_row.into()),
        (book_of(answer), book.into()),
    ]
}

fn row_of(name: &str) -> String {
    format!("{name}Row")
}

fn book_of(name: &str) -> String {
    format!("{name}Book")
}

fn either(first: &str, second: &str) -> AnyOfBuilder {
    AnyOfBuilder::new().item(Ref::from_schema_name(first)).item(Ref::from_schema_name(second))
}

fn label(types: &[Type], description: &str) -> ObjectBuilder {
    let types = SchemaType::from_iter(types.iter().cloned());
    ObjectBuilder::new().schema_type(types).description(Some(description))
}

/// A book as a form with files.
pub(super) struct BookForm;

impl utoipa::PartialSchema for BookForm {
    fn schema() -> RefOr<Schema> {
        schema::form("The book: CSV, a workbook or JSON.").into()
    }
}

impl utoipa::ToSchema for BookForm {}
