//! What one request or one row gave, before it is checked as a whole.

use jiff::civil::Date;

use super::date::{PossibleOrders, WrittenDay};
use super::text::{alternatives, excerpt};
use super::{DateOrder, DatedList, Due, Field, FieldSet, Kind, Notice, Value};
use crate::choice::Choice;
use crate::error::{Error, FaultCode, FieldError};
use crate::model::limits::{self, Limit};
use crate::valuation::Identified;

/// This many faults let every field be wrong at once, and bound what a body of junk can cost.
const MOST_ERRORS: usize = 64;
/// Advice on an unknown name is slow to find and long to write, so only the first faults get it.
const MOST_ADVICE: usize = 8;

/// Values by field, with the faults found in reading them. A [`super::Validator`] reports those.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fields {
    /// The fields that were given, including those that could not be read.
    given: FieldSet,
    /// The fields that come from beneath a choice of model, which may have no use for them.
    inherited: FieldSet,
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
        if field.is_none() {
            let mut message = "is not a field of this request".to_owned();
            if self.errors.len() < MOST_ADVICE {
                let names = || Vec::from_iter(accepted.iter().map(Field::name));
                message += &match accepted.suggest(name) {
                    Some(meant) => format!("; did you mean {meant}?"),
                    None => format!("; it takes {}", alternatives(&names())),
                };
            }
            self.record(FieldError::coded(excerpt(name), FaultCode::Unknown, message));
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
        if field.is_repeatable()
            && let Some((_, Value::Text(lines))) = self.values.iter_mut().find(|it| it.0 == field)
            && let Ok(Value::Text(line)) = &value
        {
            return lines.extend(["\n", line]);
        }
        if self.given.contains(field) {
            return self.fail_as_repeated(field);
        }
        self.given = self.given.with(&[field]);
        match value {
            Ok(value) => self.values.push((field, value)),
            Err(message) => self.fail(field.name(), message),
        }
    }

    pub(crate) fn fail_as_repeated(&mut self, field: Field) {
        let mut message = "is given more than once".to_owned();
        if let [first, second] = field.names() {
            message += &format!("; {first} and {second} are the same field");
        }
        self.record(FieldError::coded(field.name(), FaultCode::Repeated, message));
    }

    pub(crate) fn fail(&mut self, field: impl Into<String>, message: impl Into<String>) {
        self.record(FieldError::new(field, message));
    }

    pub(crate) fn record(&mut self, fault: FieldError) {
        if self.errors.len() < MOST_ERRORS && !self.errors.contains(&fault) {
            self.errors.push(fault);
        }
    }

    /// Takes from `lower` what is not given here, under any of its names or forms.
    pub(crate) fn fill_from(&mut self, lower: Self) {
        let own = self.given;
        let is_given = |field: Field| {
            own.overlaps(field.with_rivals())
                || own.contains(Field::SurfaceId) && FieldSet::PARAMETERS.contains(field)
        };
        for (field, value) in lower.values.into_iter().filter(|entry| !is_given(entry.0)) {
            self.set(field, Ok(value));
            if own.contains(Field::Model) {
                self.inherited = self.inherited.with(&[field]);
            }
        }
        self.errors.extend(lower.errors);
    }

    /// Lays `upper` over these fields.
    pub(crate) fn override_with(&mut self, upper: Self) {
        let lower = std::mem::replace(self, upper);
        self.fill_from(lower);
    }

    /// Takes `field` out, as if it had never been given.
    pub(crate) fn remove(&mut self, field: Field) {
        self.given = self.given.without(field);
        self.values.retain(|entry| entry.0 != field);
    }

    /// These fields as a book's defaults. A value that no row could use is reported once, here.
    pub(crate) fn into_defaults(mut self) -> Result<Self, Error> {
        let order = self.choice(Field::DateOrder);
        let unsettled = self.days().filter_map(|(field, day)| settle(field, day, order).err());
        self.errors.extend(unsettled.take(MOST_ADVICE).collect::<Vec<_>>());
        for (field, value) in &self.values {
            let check = |limit: Limit, number| limit.check(field.name(), number).err();
            self.errors.extend(match (field.kind(), value) {
                (Kind::Number(limit), &Value::Number(number)) => check(limit, number),
                (Kind::List { columns, .. }, Value::Numbers(numbers)) => {
                    let mut cells = numbers.iter().zip(columns.iter().cycle());
                    cells.find_map(|(&number, column)| check(column.1, number))
                }
                (Kind::Dated(DatedList { value: Some((_, limit)), .. }), Value::Dated(entries)) => {
                    let times = entries.iter().filter_map(|entry| entry.due.time());
                    let to_come = times.clone().filter(|&time| time >= 0.0).count();
                    let amounts = entries.iter().map(|entry| (limit, entry.value));
                    let mut cells = times.map(|time| (limits::DIVIDEND_TIME, time)).chain(amounts);
                    (limits::check_dividend_count(to_come).err())
                        .or_else(|| cells.find_map(|(limit, number)| check(limit, number)))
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

    /// Whether `field` was given, and not merely left over from a file under another model.
    pub(crate) fn insists_on(&self, field: Field) -> bool {
        self.given.contains(field) && !self.inherited.contains(field)
    }

    /// The order that custom chose for these fields' own dates, where another would fit.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let notice =
            |(_, day)| PossibleOrders::of_lone(day, self.choice(Field::DateOrder)).notice();
        Vec::from_iter(self.days().find_map(notice))
    }

    pub(crate) fn choice<C: Choice>(&self, field: Field) -> Option<C> {
        let &Value::Choice(index) = self.get(field)? else { return None };
        Some(C::ALL[index])
    }

    fn days(&self) -> impl Iterator<Item = (Field, WrittenDay)> {
        self.values.iter().flat_map(|(field, value)| {
            let (day, entries) = match value {
                Value::Date(date) => (Some(date.day), &[][..]),
                Value::Dated(entries) => (None, &entries[..]),
                _ => (None, &[][..]),
            };
            let dates = entries.iter().filter_map(|entry| match entry.due {
                Due::Date(date) => Some(date.day),
                Due::Time(_) => None,
            });
            day.into_iter().chain(dates).map(|day| (*field, day))
        })
    }

    pub(crate) fn get(&self, field: Field) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == field).map(|entry| &entry.1)
    }

    /// The memory that the lists and texts take.
    pub(crate) fn held_bytes(&self) -> usize {
        let bytes = |(_, value): &(Field, Value)| match value {
            Value::Numbers(numbers) => size_of_val(&numbers[..]),
            Value::Dated(entries) => size_of_val(&entries[..]),
            Value::Text(text) => text.len(),
            _ => 0,
        };
        self.values.iter().map(bytes).sum()
    }

    /// Lets go of the faults, once a [`super::Validator`] has reported them.
    pub(crate) fn forget_errors(&mut self) {
        self.errors = Vec::new();
    }

    pub(crate) fn errors(&self) -> &[FieldError] {
        &self.errors
    }
}

/// The one meaning of a `day` that `field` gives outside a table.
pub(super) fn settle(
    field: Field,
    day: WrittenDay,
    order: Option<DateOrder>,
) -> Result<Date, FieldError> {
    let date = PossibleOrders::of_lone(day, order).settle(day);
    date.map_err(|cause| FieldError::new(field.name(), format!("got a date that {cause}")))
}
