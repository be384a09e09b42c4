//! One field's value, and how it is written outside JSON.

use jiff::civil::Date;

use super::date::lone_date;
use super::field::MOST_AXIS_VALUES;
use super::text::{alternatives, folded, narrow, quoted};
use super::{Field, Kind};
use crate::model::limits::{Limit, short};

/// A value of the form that its field's [`Kind`] asks for. Its range is not checked yet.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    /// Always finite.
    Number(f64),
    /// An axis, or a list's entries one after another.
    Numbers(Vec<f64>),
    /// An index into the names of the choice.
    Choice(usize),
    Date(Date),
    Text(String),
}

impl Value {
    /// Reads `text`, which is trimmed and not empty. The error completes "`field`: …".
    pub(crate) fn parse(field: Field, text: &str) -> Result<Self, String> {
        match field.kind() {
            Kind::Number(_) => number(text).map(Self::Number),
            Kind::Whole(limit) => whole(number(text)?, limit).map(Self::Number),
            Kind::Axis(_) => axis(text).map(Self::Numbers),
            Kind::Choice(names) => choice(field, text, &names()).map(Self::Choice),
            Kind::Date => lone_date(text).map(Self::Date),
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
                    for part in entry.split(':') {
                        numbers.push(number(part.trim())?);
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
        Err(_) if text.ends_with('%') => {
            Err(format!("got {}, but it must be a decimal: 5% is 0.05", quoted(text)))
        }
        Err(_) => Err(format!("got {}, but it must be a number, such as 0.25", quoted(text))),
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

fn axis(text: &str) -> Result<Vec<f64>, String> {
    check_count(text.split(',').count(), MOST_AXIS_VALUES)?;
    text.split(',').map(|part| number(part.trim())).collect()
}

fn choice(field: Field, text: &str, names: &[&str]) -> Result<usize, String> {
    let loosely = || {
        let given = folded(text.chars().map(narrow).collect::<String>().trim_end_matches('.'));
        let is_initial = field == Field::OptionType && given.len() == 1;
        names
            .iter()
            .position(|name| folded(name) == given || is_initial && name.starts_with(&given))
    };
    let index = names.iter().position(|&name| name == text).or_else(loosely);
    index.ok_or_else(|| format!("got {}, but it must be {}", quoted(text), alternatives(names)))
}
