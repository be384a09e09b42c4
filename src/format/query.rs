//! Reads a query string.

use crate::request::{FieldSet, Fields};

/// The fields of `query`, which is the part of a URL after the question mark.
pub(crate) fn read(query: &str, accepted: FieldSet) -> Fields {
    let mut fields = Fields::default();
    for (name, text) in form_urlencoded::parse(query.as_bytes()) {
        if let Some(field) = fields.recognise(accepted, &name) {
            fields.set_text(field, &text);
        }
    }
    fields
}
