//! This file reads a parameter file.

use super::read::{Unreadable, document, member, object, read};
use super::walk::members;
use crate::request::text::excerpt;
use crate::request::{FieldSet, Fields};

/// The fields of `file`: a JSON object of them, or a calibration's or a smile's whole answer, which has them
/// under `parameters`.
pub(crate) fn parameter_file(file: &[u8], accepted: FieldSet) -> Result<Fields, Unreadable> {
    let text = document(file)?;
    let mut is_answer = false;
    object(&text, |name, _| is_answer |= name == "parameters")?;
    if !is_answer {
        return read(file, accepted);
    }
    let mut fields = Fields::default();
    object(&text, |name, json| match name {
        "estimates" | "expiries" | "warnings" => {}
        "parameters" => {
            if members(json, |name, json| member(&mut fields, accepted, name, json)).is_err() {
                fields.fail(name, format!("got {}, but it must be an object", excerpt(json)));
            }
        }
        // A user may have added a field beside the answer's own members.
        _ => member(&mut fields, accepted, name, json),
    })?;
    Ok(fields)
}
