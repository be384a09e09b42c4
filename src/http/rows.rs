//! A book in JSON: defaults, and `rows` that override them.

use std::ops::Range;

use super::problem::ProblemDetails;
use crate::error::Error;
use crate::format::json::{self, Unreadable};
use crate::format::results::JsonRow;
use crate::request::text::excerpt;
use crate::request::{FieldSet, Fields, Notice, Question};
use crate::service::book::{Book, Outcome};

pub(super) const MOST_ROWS: usize = 200_000;
pub(super) const OPENING: &[u8] = b"{\n  \"rows\": [";
/// The least size of a row of the answer. An implied volatility's is longer, and so is an error.
pub(super) const LEAST_ROW_BYTES: usize = 150;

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

    /// The most memory that [`Self::read`] takes: a copy of the body in UTF-8, and its rows' places.
    pub(super) fn reading_bytes(body_bytes: usize) -> usize {
        let most_rows = (body_bytes / "0,".len()).min(MOST_ROWS.next_power_of_two());
        body_bytes * 3 / 2 + most_rows * size_of::<RowSpan>()
    }

    /// The memory that the book holds.
    pub(super) fn bytes(&self) -> usize {
        self.body.len()
    }

    pub(super) fn names_a_surface(&self, rows: &[RowSpan]) -> bool {
        rows.iter().any(|row| {
            self.fields(row).is_ok_and(|fields| fields.given().overlaps(FieldSet::SURFACE))
        })
    }

    /// Finishes a result that began with [`OPENING`].
    pub(super) fn close(result: &mut Vec<u8>, failed: usize, notices: &[Notice]) {
        result.pop_if(|last| *last == b',');
        result.extend_from_slice(format!("\n  ],\n  \"failed\": {failed}").as_bytes());
        if !notices.is_empty() {
            let texts = serde_json::Value::from_iter(notices.iter().map(Notice::as_str));
            result.extend_from_slice(format!(",\n  \"notices\": {texts}").as_bytes());
        }
        result.extend_from_slice(b"\n}\n");
    }

    /// The row's label as it was written, if it is a string or a number.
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

    /// Writes one line for each row.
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
            Ok(answer) => serde_json::to_writer(&mut *bytes, &JsonRow::from(answer))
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
