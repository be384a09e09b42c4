//! What one request or one row gave, before it is checked as a whole.

use super::text::{alternatives, excerpt};
use super::{Field, FieldSet, Identified, Kind, Value};
use crate::error::{Error, FieldError};
use crate::model::limits::Limit;

/// Enough for every field to be wrong at once, and a bound on what a body of junk can cost.
const MOST_ERRORS: usize = 64;
/// Advice on an unknown name is slow to find and long to write, so only the first faults get it.
const MOST_ADVICE: usize = 8;

/// Values by field, with the faults found in reading them. A [`super::Validator`] reports those.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fields {
    /// Includes the fields that could not be read.
    given: FieldSet,
    values: Vec<(Field, Value)>,
    errors: Vec<FieldError>,
}

impl Fields {
    pub(crate) fn with_capacity(values: usize) -> Self {
        Self { values: Vec::with_capacity(values), ..Self::default() }
    }

    /// The field among `accepted` that is called `name`. Any other name is a fault.
    pub(crate) fn recognise(&mut self, accepted: FieldSet, name: &str) -> Option<Field> {
        let field = accepted.find(name);
        if field.is_none() && self.errors.len() >= MOST_ADVICE {
            self.fail(excerpt(name), "is not a field of this request");
        } else if field.is_none() {
            let advice = match accepted.suggest(name) {
                Some(meant) => format!("did you mean {meant}?"),
                None => {
                    let names: Vec<_> = accepted.iter().map(Field::name).collect();
                    format!("it takes {}", alternatives(&names))
                }
            };
            self.fail(excerpt(name), format!("is not a field of this request; {advice}"));
        }
        field
    }

    /// Reads `field` from text. A blank is an absent field.
    pub(crate) fn set_text(&mut self, field: Field, text: &str) {
        let text = text.trim();
        if !text.is_empty() {
            self.set(field, Value::parse(field, text));
        }
    }

    /// Records the value of `field`, or why it could not be read.
    pub(crate) fn set(&mut self, field: Field, value: Result<Value, String>) {
        if self.given.contains(field) {
            let mut message = "is given more than once".to_owned();
            if let [first, second] = field.names() {
                message += &format!("; {first} and {second} are the same field");
            }
            return self.fail(field.name(), message);
        }
        self.given = self.given.with(&[field]);
        match value {
            Ok(value) => self.values.push((field, value)),
            Err(message) => self.fail(field.name(), message),
        }
    }

    pub(crate) fn fail(&mut self, field: impl Into<String>, message: impl Into<String>) {
        if self.errors.len() < MOST_ERRORS {
            let error = FieldError::new(field, message);
            if !self.errors.contains(&error) {
                self.errors.push(error);
            }
        }
    }

    /// Takes from `lower` what is not given here, under any of its names or forms.
    pub(crate) fn fill_from(&mut self, lower: Self) {
        let own = self.given;
        let is_given = |field| {
            own.overlaps(FieldSet::NONE.with(match field {
                Field::Maturity | Field::Expiry => &[Field::Maturity, Field::Expiry],
                Field::ValuationDate => &[Field::Maturity, Field::ValuationDate],
                Field::RateVolatility | Field::CirVolatility => {
                    &[Field::RateVolatility, Field::CirVolatility]
                }
                _ => std::slice::from_ref(&field),
            }))
        };
        for (field, value) in lower.values.into_iter().filter(|entry| !is_given(entry.0)) {
            self.set(field, Ok(value));
        }
        self.errors.extend(lower.errors);
    }

    /// These as a book's defaults. A value that no row could use is reported once, here.
    pub(crate) fn into_defaults(mut self) -> Result<Self, Error> {
        for (field, value) in &self.values {
            let check = |limit: Limit, number| limit.check(field.name(), number).err();
            self.errors.extend(match (field.kind(), value) {
                (Kind::Number(limit), &Value::Number(number)) => check(limit, number),
                (Kind::List { columns, .. }, Value::Numbers(numbers)) => {
                    let mut cells = numbers.iter().zip(columns.iter().cycle());
                    cells.find_map(|(&number, column)| check(column.1, number))
                }
                (_, Value::Text(id)) if *field == Field::SurfaceId => Identified::decode(id).err(),
                _ => None,
            });
        }
        if self.errors.is_empty() { Ok(self) } else { Err(Error::Invalid(self.errors)) }
    }

    /// The fields that were given, readable or not.
    pub(crate) fn given(&self) -> FieldSet {
        self.given
    }

    pub(crate) fn get(&self, field: Field) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == field).map(|entry| &entry.1)
    }

    /// What its lists and texts take.
    pub(crate) fn held_bytes(&self) -> usize {
        let bytes = |(_, value): &(Field, Value)| match value {
            Value::Numbers(numbers) => size_of_val(&numbers[..]),
            Value::Text(text) => text.len(),
            _ => 0,
        };
        self.values.iter().map(bytes).sum()
    }

    pub(crate) fn errors(&self) -> &[FieldError] {
        &self.errors
    }
}
