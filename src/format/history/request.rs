//! A calibration's request in JSON.

use super::files::{FIELDS, HistoryFile};
use crate::choice::Choice;
use crate::error::{FaultCode, FieldError};
use crate::format::json::{self, Unreadable};
use crate::market::Input;
use crate::request::text::{self, alternatives, excerpt};
use crate::request::{Field, Fields};

/// The input that is called `name`. A name that is neither that nor a field's is a fault in `fields`.
pub(crate) fn input_named(name: &str, fields: &mut Fields) -> Option<Input> {
    let input = Input::ALL.iter().copied().find(|input| input.name() == name);
    if input.is_none() && FIELDS.find(name).is_none() {
        let names =
            Input::ALL.iter().map(|input| input.name()).chain(FIELDS.iter().map(Field::name));
        let names: Vec<_> = names.collect();
        let advice = match text::nearest(name, names.iter().copied()) {
            Some(meant) => format!("did you mean {meant}?"),
            None => format!("it takes {}", alternatives(&names)),
        };
        let message = format!("is not a field of this request; {advice}");
        fields.record(FieldError::coded(excerpt(name), FaultCode::Unknown, message));
    }
    input
}

/// The histories in `document`, each an array of rows or a file's text. The rest goes to `fields`.
pub(crate) fn read_json<'a>(
    document: &'a str,
    fields: &mut Fields,
) -> Result<Vec<HistoryFile<'a>>, Unreadable> {
    /// No request has nearly this many, and the limit bounds the advice that junk can ask for.
    const MOST_MEMBERS: usize = 256;
    let (mut files, mut count) = (Vec::new(), 0);
    json::object(document, |name, json| {
        count += 1;
        if count > MOST_MEMBERS {
            return;
        }
        match input_named(name, fields) {
            Some(input) => files.extend(in_json(input, json, fields)),
            None if FIELDS.find(name).is_some() => json::member(fields, FIELDS, name, json),
            None => {}
        }
    })?;
    if count > MOST_MEMBERS {
        return Err(Unreadable(format!("has {count} members, but it takes {MOST_MEMBERS}")));
    }
    Ok(files)
}

/// The history that the member for `input` holds as `json`, if any. A fault goes to `fields`.
pub(crate) fn in_json<'a>(
    input: Input,
    json: &'a str,
    fields: &mut Fields,
) -> Option<HistoryFile<'a>> {
    let bytes = match serde_json::from_str::<Option<String>>(json) {
        _ if json.starts_with('[') => json.as_bytes().into(),
        Ok(text) => text?.into_bytes().into(),
        Err(_) => {
            let forms = "an array of rows, or a file's text as a string";
            fields.fail(input.name(), format!("got {}, but it must be {forms}", excerpt(json)));
            return None;
        }
    };
    Some(HistoryFile { input, name: None, bytes })
}
