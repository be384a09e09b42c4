//! This file reads a request's fields from a query string.

use std::borrow::Cow;

use crate::request::{Field, FieldSet, Fields, Kind};

/// The parameters and the point of a usual request fit in this many fields.
const USUAL_FIELDS: usize = 12;

/// The fields of `query`, which is the part of a URL after the question mark.
///
/// An axis may be written `t=0,0.5` or, as generated clients do, `t=0&t=0.5`.
pub(crate) fn read(query: &str, accepted: FieldSet) -> Fields {
    let mut fields = Fields::with_capacity(USUAL_FIELDS);
    let mut axes: Vec<(Field, Cow<str>, String)> = Vec::new();
    for (name, text) in form_urlencoded::parse(query.as_bytes()) {
        let Some(field) = fields.recognise(accepted, &name) else { continue };
        if !matches!(field.kind(), Kind::Axis(_)) || text.trim().is_empty() {
            fields.set_text(field, &text);
        } else if let Some((.., values)) = axes.iter_mut().find(|axis| axis.1 == name) {
            values.extend([",", &text]);
        } else {
            axes.push((field, name, text.into_owned()));
        }
    }
    for (field, _, values) in axes {
        fields.set_text(field, &values);
    }
    fields
}
