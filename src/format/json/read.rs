//! This file reads the fields of a JSON object.

use std::borrow::Cow;

use super::walk::{elements, members};
use crate::request::text::{self, excerpt};
use crate::request::{
    DatedEntry, DatedList, Due, Field, FieldSet, Fields, Kind, MOST_AXIS_VALUES, Value, value,
};

/// The reason that a body or a file is not a JSON object at all. It completes "the body …".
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

/// Decodes `body` as text.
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
        _ if field.word() == Some(json.trim_matches('"')) => fields.set(field, Ok(Value::Word)),
        _ if field.is_switch() && matches!(json, "true" | "false") => fields.set_text(field, json),
        Kind::Number(_) => fields.set(field, number(json).map(Value::Number)),
        Kind::Whole(limit) => {
            let whole = number(json).and_then(|number| value::whole(number, limit));
            fields.set(field, whole.map(Value::Number));
        }
        Kind::List { columns, most } => {
            let names: Vec<_> = columns.iter().map(|column| column.0).collect();
            let form = format!("{{{}}}", names.join(", "));
            let entries = list(field, json, &form, most, |json| entry(json, &names));
            fields.set(field, entries.map(|entries| Value::Numbers(entries.concat())));
        }
        Kind::Dated(dated) if !json.starts_with('"') => {
            let entries = match dated.value {
                None if dated.most == 1 => due(json, dated).map(|due| vec![DatedEntry::at(due)]),
                None => list(field, json, "dates or times", dated.most, |json| {
                    due(json, dated).map(DatedEntry::at).map_err(|cause| format!(": {cause}"))
                }),
                Some((name, _)) => {
                    let form = format!("{{time, {name}}} or {{date, {name}}}");
                    list(field, json, &form, dated.most, |json| dated_entry(json, dated, name))
                }
            };
            fields.set(field, entries.map(Value::Dated));
        }
        Kind::Axis(_) if !json.starts_with('"') => {
            let each = |json: &str| number(json).map_err(|cause| format!(": {cause}"));
            let numbers = number(json)
                .map(|one| vec![one])
                .or_else(|_| list(field, json, "numbers", MOST_AXIS_VALUES, each));
            fields.set(field, numbers.map(Value::Numbers));
        }
        Kind::Smile if !json.starts_with('"') => fields.set_text(field, json),
        Kind::Axis(_)
        | Kind::Choice(_)
        | Kind::Date
        | Kind::Dated(_)
        | Kind::Text
        | Kind::Smile => match serde_json::from_str::<String>(json) {
            Ok(text) => fields.set_text(field, &text),
            Err(_) => fields.set(field, Err(mismatch(json, "a string"))),
        },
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

/// Reads up to `most` entries of this `form`. An error of `read` continues the entry's path.
fn list<T>(
    field: Field,
    json: &str,
    form: &str,
    most: usize,
    read: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let (mut entries, mut count) = (Vec::new(), 0);
    elements(json, |entry| {
        count += 1;
        if count <= most {
            entries.push(entry);
        }
    })
    .map_err(|_| mismatch(json, &format!("an array of {form}")))?;
    value::check_count(count, most)?;
    let entry = |(index, json)| {
        read(json).map_err(|message| format!("at {}[{index}]{message}", field.name()))
    };
    entries.into_iter().enumerate().map(entry).collect()
}

/// One entry's numbers, in the order of `columns`.
fn entry(json: &str, columns: &[&str]) -> Result<Vec<f64>, String> {
    let texts = exactly(json, columns).ok_or_else(|| wrong_members(json, &columns.join(", ")))?;
    columns.iter().zip(texts).map(|(name, json)| number(json).map_err(under(name))).collect()
}

/// An entry of `list`, whose value has this `name`.
fn dated_entry(json: &str, list: DatedList, name: &str) -> Result<DatedEntry, String> {
    let (due, value) = if let Some(texts) = exactly(json, &["time", name]) {
        (number(texts[0]).map(Due::Time).map_err(under("time"))?, texts[1])
    } else if let Some(texts) = exactly(json, &["date", name]) {
        (date(texts[0], list).map_err(under("date"))?, texts[1])
    } else {
        return Err(wrong_members(json, &format!("time, {name} or date, {name}")));
    };
    Ok(DatedEntry { due, value: number(value).map_err(under(name))? })
}

/// A time as a number, or a date as a string.
fn due(json: &str, list: DatedList) -> Result<Due, String> {
    if json.starts_with('"') { date(json, list) } else { number(json).map(Due::Time) }
}

fn date(json: &str, list: DatedList) -> Result<Due, String> {
    let text = serde_json::from_str::<String>(json);
    list.date(text.map_err(|_| mismatch(json, r#"a string, such as "2027-04-01""#))?.trim())
}

/// The texts of an object's members, in the order of `names`, if it has those and no others.
fn exactly<'a>(json: &'a str, names: &[&str]) -> Option<Vec<&'a str>> {
    let (mut texts, mut count) = (vec![None; names.len()], 0);
    let walk = members(json, |name, json| match names.iter().position(|&known| known == name) {
        _ if json == "null" => {}
        Some(index) => (texts[index], count) = (Some(json), count + 1),
        None => count += 1,
    });
    walk.ok().filter(|()| count == names.len())?;
    texts.into_iter().collect()
}

fn wrong_members(json: &str, names: &str) -> String {
    format!(": {}", mismatch(json, &format!("an object with exactly the members {names}")))
}

fn under(name: &str) -> impl Fn(String) -> String {
    move |cause| format!(".{name}: {cause}")
}
