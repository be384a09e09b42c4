//! Reads the fields of a JSON object.

use std::borrow::Cow;

use super::walk::{elements, members};
use crate::request::text::{self, excerpt};
use crate::request::{Field, FieldSet, Fields, Kind, Value, value};

/// Why a body or a file is not a JSON object at all. It completes "the body …".
#[derive(Debug, thiserror::Error)]
#[error("the body {0}")]
pub(crate) struct Unreadable(pub(crate) String);

/// The fields of `body`, which must be one JSON object.
pub(crate) fn read(body: &[u8], accepted: FieldSet) -> Result<Fields, Unreadable> {
    let text = document(body)?;
    let mut fields = Fields::default();
    object(&text, |name, json| member(&mut fields, accepted, name, json))?;
    Ok(fields)
}

/// `body` as text.
pub(crate) fn document(body: &[u8]) -> Result<Cow<'_, str>, Unreadable> {
    text::decode(body).ok_or_else(|| Unreadable("is not text in UTF-8 or UTF-16".into()))
}

/// Calls `visit` with the name and the JSON text of each member of a whole document.
pub(crate) fn object<'a>(
    text: &'a str,
    visit: impl FnMut(&str, &'a str),
) -> Result<(), Unreadable> {
    const FORM: &str = r#"it must be a JSON object, such as {"strike": 100, …}"#;
    match text.trim_start() {
        "" => Err(Unreadable(format!("is empty; {FORM}"))),
        start if start.starts_with('{') => {
            members(text, visit).map_err(|error| Unreadable(format!("is not valid JSON: {error}")))
        }
        start if start.starts_with("'{") => Err(Unreadable(
            "starts with a single quote, which Windows' command prompt passes on; \
             put the JSON in a file and send it with -d @file"
                .into(),
        )),
        start => Err(Unreadable(format!("starts with {}; {FORM}", text::quoted(start)))),
    }
}

/// Adds one member of an object to `fields`. A `null` is an absent field.
pub(crate) fn member(fields: &mut Fields, accepted: FieldSet, name: &str, json: &str) {
    let Some(field) = fields.recognise(accepted, name).filter(|_| json != "null") else {
        return;
    };
    match field.kind() {
        Kind::Number(_) => fields.set(field, number(json).map(Value::Number)),
        Kind::Whole(limit) => {
            let whole = number(json).and_then(|number| value::whole(number, limit));
            fields.set(field, whole.map(Value::Number));
        }
        Kind::List { columns, most } => {
            let names: Vec<_> = columns.iter().map(|column| column.0).collect();
            fields.set(field, list(field, json, &names, most).map(Value::Numbers));
        }
        Kind::Axis(_) | Kind::Choice(_) | Kind::Date | Kind::Text => {
            match serde_json::from_str::<String>(json) {
                Ok(text) => fields.set_text(field, &text),
                Err(_) => fields.set(field, Err(mismatch(json, "a string"))),
            }
        }
    }
}

fn mismatch(json: &str, expected: &str) -> String {
    format!("got {}, but it must be {expected}", excerpt(json))
}

fn number(json: &str) -> Result<f64, String> {
    match json.bytes().next() {
        Some(b'-' | b'0'..=b'9') => value::number(json),
        Some(b'"') => Err(mismatch(json, "a number, without quotation marks")),
        _ => Err(mismatch(json, "a number")),
    }
}

fn list(field: Field, json: &str, columns: &[&str], most: usize) -> Result<Vec<f64>, String> {
    let (mut entries, mut count) = (Vec::new(), 0);
    elements(json, |entry| {
        count += 1;
        if count <= most {
            entries.push(entry);
        }
    })
    .map_err(|_| mismatch(json, &format!("an array of {{{}}}", columns.join(", "))))?;
    value::check_count(count, most)?;

    let mut numbers = Vec::with_capacity(count * columns.len());
    for (index, json) in entries.into_iter().enumerate() {
        let at = |message| format!("at {}[{index}]{message}", field.name());
        numbers.extend(entry(json, columns).map_err(at)?);
    }
    Ok(numbers)
}

/// One entry's numbers, in the order of `columns`. The error continues the entry's path.
fn entry(json: &str, columns: &[&str]) -> Result<Vec<f64>, String> {
    let (mut texts, mut count) = (vec![None; columns.len()], 0);
    let walk = members(json, |name, json| {
        count += 1;
        if let Some(index) = columns.iter().position(|&column| column == name) {
            texts[index] = Some(json);
        }
    });
    if walk.is_err() || count != columns.len() || texts.contains(&None) {
        let expected = format!("an object with exactly the members {}", columns.join(", "));
        return Err(format!(": {}", mismatch(json, &expected)));
    }
    let cells = columns.iter().zip(texts.into_iter().flatten());
    cells.map(|(name, json)| number(json).map_err(|cause| format!(".{name}: {cause}"))).collect()
}
