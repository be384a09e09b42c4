//! One field's value, and how it is written outside JSON.

use std::sync::Arc;

use super::date::WrittenDate;
use super::dated::{DatedEntry, DatedList, Due};
use super::field::MOST_AXIS_VALUES;
use super::stored_smile::StoredSmile;
use super::text::{alternatives, folded, narrow, quoted};
use super::{Field, Kind};
use crate::choice::Choice;
use crate::market::Smile;
use crate::model::OptionType;
use crate::model::limits::{self, Limit, short};

/// What exchanges and vendors call each type, as [`folded`] leaves it.
const TYPE_NAMES: [(OptionType, &[&str]); 2] = [
    (OptionType::Put, &["put", "p", "puts", "pe", "putoption", "看跌", "认沽", "プット", "풋"]),
    (OptionType::Call, &["call", "c", "calls", "ce", "calloption", "看涨", "认购", "コール", "콜"]),
];

/// A value of the form that its field's [`Kind`] asks for. Its range is not checked yet.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    /// A finite number.
    Number(f64),
    /// An axis, or a list's entries one after another.
    Numbers(Vec<f64>),
    /// An index into the names of the choice.
    Choice(usize),
    Date(WrittenDate),
    Dated(Vec<DatedEntry>),
    Text(String),
    Smile(Arc<Smile>),
    /// The field's [word](Field::word), in place of a value.
    Word,
}

impl Value {
    pub(crate) fn of_choice<C: Choice>(choice: C) -> Self {
        let index = C::ALL.iter().position(|known| known.name() == choice.name());
        Self::Choice(index.expect("a choice lists all its values"))
    }

    /// Reads `text`, which is trimmed and not empty. The error completes "`field`: …".
    pub(crate) fn parse(field: Field, text: &str) -> Result<Self, String> {
        match field.kind() {
            _ if field.word().is_some_and(|word| text.eq_ignore_ascii_case(word)) => Ok(Self::Word),
            Kind::Number(limit) => quantity(text, limit).map(Self::Number),
            Kind::Whole(limit) => whole(number(text)?, limit).map(Self::Number),
            Kind::Axis(limit) => axis(text, limit).map(Self::Numbers),
            Kind::Choice(names) => choice(field, text, &names()).map(Self::Choice),
            Kind::Date => WrittenDate::outside_table(text).map(Self::Date),
            Kind::Dated(list) => dated(field, list, text).map(Self::Dated),
            Kind::Smile => StoredSmile::read(text).map(Arc::new).map(Self::Smile),
            Kind::Text => Ok(Self::Text(text.into())),
            Kind::List { columns, most } => {
                check_count(text.split(',').count(), most)?;
                let mut numbers = Vec::new();
                for entry in text.split(',') {
                    if entry.split(':').count() != columns.len() {
                        let form: Vec<_> = columns.iter().map(|column| column.0).collect();
                        let (entry, form, example) =
                            (quoted(entry), form.join(":"), field.example());
                        return Err(format!(
                            "got {entry}, but an entry is {form}, as in {example}"
                        ));
                    }
                    for (part, &(_, limit)) in entry.split(':').zip(columns) {
                        numbers.push(quantity(part.trim(), limit)?);
                    }
                }
                Ok(Self::Numbers(numbers))
            }
        }
    }
}

/// A finite number, with a decimal point.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    // A query string turns the plus of `1e+2` into a space.
    let parsed = text.parse().or_else(|_| text.replace("e ", "e+").replace("E ", "e+").parse());
    match parsed {
        Ok(number) if f64::is_finite(number) => Ok(number),
        Ok(_) => Err(format!("got {}, but it must be a finite number", quoted(text))),
        Err(_) => Err(format!("got {}, but it must be a number, such as 0.25", quoted(text))),
    }
}

/// A number, which may be a percentage where `limit` is that of a rate or the like.
fn quantity(text: &str, limit: Limit) -> Result<f64, String> {
    let Some(percent) = text.strip_suffix(['%', '％']) else { return number(text) };
    match number(percent.trim_end()) {
        Ok(percent) if limit.is_decimal_fraction => Ok(limits::from_percent(percent)),
        Ok(_) => Err(format!("got {}, but it cannot be a percentage", quoted(text))),
        Err(_) => number(text),
    }
}

pub(crate) fn whole(number: f64, limit: Limit) -> Result<f64, String> {
    if number.fract() == 0.0 && limit.contains(number) {
        return Ok(number);
    }
    let Limit { low, high, .. } = limit;
    Err(format!("got {}, but it must be a whole number from {low} to {high}", short(number)))
}

pub(crate) fn check_count(count: usize, most: usize) -> Result<(), String> {
    if count > most {
        return Err(format!("got {count} entries, but it takes at most {most}"));
    }
    Ok(())
}

fn axis(text: &str, limit: Limit) -> Result<Vec<f64>, String> {
    check_count(text.split(',').count(), MOST_AXIS_VALUES)?;
    text.split(',').map(|part| quantity(part.trim(), limit)).collect()
}

fn dated(field: Field, list: DatedList, text: &str) -> Result<Vec<DatedEntry>, String> {
    check_count(text.split(',').count(), list.most)?;
    let due = |text: &str| number(text.trim()).map(Due::Time).or_else(|_| list.date(text.trim()));
    let entry = |entry: &str| {
        let Some((name, limit)) = list.value else { return due(entry).map(DatedEntry::at) };
        let Some((when, value)) = entry.rsplit_once(':') else {
            let (entry, example) = (quoted(entry), field.example());
            return Err(format!(
                "got {entry}, but an entry is time:{name} or date:{name}, as in {example}"
            ));
        };
        Ok(DatedEntry { due: due(when)?, value: quantity(value.trim(), limit)? })
    };
    text.split(',').map(entry).collect()
}

/// The type that `text` names, in any of the usual ways.
pub(crate) fn option_type(text: &str) -> Option<OptionType> {
    let given = plainly(text);
    TYPE_NAMES.iter().find(|(_, names)| names.contains(&given.as_str())).map(|entry| entry.0)
}

fn choice(field: Field, text: &str, names: &[&str]) -> Result<usize, String> {
    let loosely = || {
        let given = match field {
            Field::OptionType => option_type(text)?.name().into(),
            _ => plainly(text),
        };
        names.iter().position(|name| folded(name) == given)
    };
    let index = names.iter().position(|&name| name == text).or_else(loosely);
    index.ok_or_else(|| format!("got {}, but it must be {}", quoted(text), alternatives(names)))
}

fn plainly(text: &str) -> String {
    folded(text.chars().map(narrow).collect::<String>().trim_end_matches('.'))
}
