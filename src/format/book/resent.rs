//! A result of ours that comes back as a book.
//!
//! It holds each row's parameters twice: in its own columns, which its owner may have edited, and in
//! the `surface_id` that we wrote. The columns win.

use crate::error::{Error, FaultCode, FieldError};
use crate::format::table::{Heading, Record};
use crate::model::{Maturity, OptionType, ParametersBuilder};
use crate::request::{DatedEntry, Due, Field, FieldSet, Fields, Notice, Question, Value};
use crate::valuation::columns::Extras;
use crate::valuation::{Greeks, Identified};

/// The last column of every result.
pub(super) const ERROR: &str = "error";

/// Other systems do not use these names. Beside `surface_id`, any one marks a result of ours, to this
/// question and with these further columns. A column `vega` alone is a book's own.
const MARKS: [(Question, Extras, &[&str]); 4] = [
    (
        Question::Price,
        Extras::NONE,
        &["european_price", "early_exercise_premium", "bond_hedge_ratio", "consumption_rate"],
    ),
    (
        Question::Price,
        Extras { greeks: Greeks::All, ..Extras::NONE },
        &["rate_vega", "correlation_delta"],
    ),
    (Question::Price, Extras { decisions: true, ..Extras::NONE }, &["cost_of_not_exercising"]),
    (Question::ImpliedVolatility, Extras::NONE, &["solves"]),
];

/// The places of the columns that an earlier result added after its point. Any other book has none.
pub(super) fn earlier_results(header: &Record) -> Vec<usize> {
    let place = |name: &str| header.cells().position(|cell| cell == name);
    let marked = MARKS.iter().filter(|(.., marks)| marks.iter().any(|name| place(name).is_some()));
    let columns = marked.flat_map(|&(question, extras, _)| question.columns(extras));
    let mut places: Vec<_> = columns.filter_map(|column| place(column.name)).collect();
    if places.is_empty() || place(Field::SurfaceId.name()).is_none() {
        return Vec::new();
    }
    places.extend(place(ERROR));
    // A book's own type column stands before the results, and the one that we add after them.
    let first = places.iter().copied().min();
    places.extend(place(Field::OptionType.name()).filter(|&index| Some(index) > first));
    places.sort_unstable();
    places.dedup();
    places
}

/// Whether the answer to `question` takes the place of an earlier result's column. It does, unless
/// only the other question has that column.
pub(super) fn is_replaced(name: &str, question: Question) -> bool {
    let has = |question: Question| question.columns(Extras::ALL).any(|column| column.name == name);
    has(question) || !(has(Question::Price) || has(Question::ImpliedVolatility))
}

/// How the rows of such a book are read.
#[derive(Debug)]
pub(super) struct Resent {
    /// The parameters that a row's id supplies where the row has none.
    pub(super) from_id: FieldSet,
    /// The place of the earlier `error`.
    error: Option<usize>,
    /// What defaults gave every row the first time, and nothing would ask for again. A row that failed has
    /// no id to keep it in. A list has no value here, since an id has it by times that are not every row's.
    earlier_defaults: Vec<(Field, Option<Value>)>,
}

impl Resent {
    /// `present` are the fields that have a column, and `defaulted` those that the request gives.
    pub(super) fn new(
        heading: &Heading,
        question: Question,
        present: FieldSet,
        defaulted: FieldSet,
    ) -> Option<Self> {
        let header = heading.header();
        // Beside defaults, the book is priced as it would have been the first time. But a volatility
        // that a search found is nowhere but in the id, a call must stay a call, and nothing would ask
        // for dividends or a style that were forgotten.
        let wanted = match defaulted.overlaps(FieldSet::PARAMETERS) {
            true => FieldSet::NONE.with(&[
                Field::Volatility,
                Field::OptionType,
                Field::DividendYield,
                Field::Dividends,
                Field::ExerciseStyle,
                Field::ExerciseDates,
                Field::ExerciseFrom,
                Field::UnderlyingType,
                Field::VolatilityCurve,
            ]),
            false => FieldSet::PARAMETERS,
        };
        // A blank in these columns says that there is no dividend.
        let may_be_blank = |field| matches!(field, Field::DividendYield | Field::Dividends);
        let is_by_smile = |field| {
            defaulted.contains(Field::Smile)
                && matches!(field, Field::Volatility | Field::DividendYield)
        };
        let is_supplied = |&field: &Field| {
            let is_settled = defaulted.overlaps(field.with_rivals())
                || is_by_smile(field)
                || present.contains(field) && may_be_blank(field);
            question.row_fields().contains(field) && !is_settled
        };
        let from_id = FieldSet::from_iter(wanted.iter().filter(is_supplied));
        let place = |wanted| header.cells().position(|name| name == wanted);
        let ids = place(Field::SurfaceId.name()).filter(|_| !earlier_results(header).is_empty())?;
        let earlier = heading.values_of(ids).find_map(|id| Identified::decode(id).ok());
        let is_unasked = |(field, value): (Field, Value)| {
            let kept = match (field, &value) {
                (Field::DividendYield, &Value::Number(number)) if number != 0.0 => Some(value),
                (Field::ExerciseStyle | Field::UnderlyingType, Value::Choice(1..)) => Some(value),
                (Field::Dividends | Field::ExerciseFrom, Value::Dated(entries))
                    if !entries.is_empty() =>
                {
                    None
                }
                _ => return None,
            };
            (from_id.contains(field) && !present.contains(field)).then_some((field, kept))
        };
        let earlier_values = earlier.into_iter().flat_map(|it| values(it.parameters.to_builder()));
        Some(Self {
            from_id,
            error: place(ERROR),
            earlier_defaults: earlier_values.filter_map(is_unasked).collect(),
        })
    }

    /// `has_parameters` is whether any column is one.
    pub(super) fn notice(&self, has_parameters: bool) -> Notice {
        let reading = match (has_parameters, self.from_id.contains(Field::Correlation)) {
            (false, _) => "each row keeps its surface_id, whatever the defaults say",
            (true, true) => "a row's own parameters win over its surface_id, which gives the rest",
            (true, false) => "a row's own parameters and the defaults win over its surface_id",
        };
        Notice::new(format!("the book was priced before: its results are replaced, and {reading}"))
    }

    /// Whether `row` failed before. Its cells may then still be in the locale that it first came in.
    pub(super) fn had_failed(&self, row: &Record) -> bool {
        !self.error_of(row).is_empty()
    }

    fn error_of<'a>(&self, row: &'a Record) -> &'a str {
        self.error.map_or("", |index| row.cell(index))
    }

    /// Refuses a `number` that was ambiguous before, and still reads as its decimal point would have it.
    /// Our own points would now settle it, in silence.
    pub(super) fn check_settled(
        &self,
        row: &Record,
        field: Field,
        number: f64,
    ) -> Result<(), String> {
        let is_of_field = |fault: &&str| {
            fault.contains(&format!("({}): ", field.name())) && fault.contains("ambiguous")
        };
        let before =
            self.error_of(row).split(" | ").filter(is_of_field).find_map(|it| it.split('"').nth(1));
        let is_unchanged =
            |text: &&str| text.replace(',', ".").trim_end_matches('%').trim().parse() == Ok(number);
        match before.filter(is_unchanged) {
            Some(text) => Err(format!(
                "got \"{text}\", which was ambiguous before; write it with no separator of thousands, and clear the row's error"
            )),
            None => Ok(()),
        }
    }

    /// Completes the `fields` of a row that failed before, and so has no id.
    pub(super) fn complete_failed(&self, fields: &mut Fields) {
        for (field, value) in self.earlier_defaults.iter().cloned() {
            let lack = "is required: the other rows have theirs from surface_id, which this one lacks; give it again";
            match value {
                _ if fields.given().contains(field) => {}
                Some(value) => fields.set(field, Ok(value)),
                None => fields.record(FieldError::coded(field.name(), FaultCode::Required, lack)),
            }
        }
    }

    /// Refuses a row that had the wrong width, and was written with its cells under the wrong names.
    /// A result that a user has stored says so only in the words of its `error`.
    pub(super) fn check_unshifted(&self, row: &Record) -> Result<(), String> {
        let error = self.error_of(row);
        if error.contains("cells, but the header has") || error.contains("cells had shifted") {
            return Err("its cells had shifted before; correct them, and clear its error".into());
        }
        Ok(())
    }

    /// Completes a row's `fields`, in which `id` is not yet. `said` is the type that its other columns give.
    pub(super) fn complete(
        &self,
        fields: &mut Fields,
        id: &str,
        said: Option<OptionType>,
    ) -> Result<(), Error> {
        let has_parameters = fields.given().overlaps(FieldSet::PARAMETERS);
        let is_lacking = |field| {
            !fields.given().contains(field) && (field != Field::OptionType || said.is_none())
        };
        if has_parameters && !self.from_id.iter().any(is_lacking) {
            return Ok(());
        }
        let earlier =
            Identified::decode(id).map_err(|error| Error::Invalid(vec![error]))?.parameters;
        if !has_parameters && said.is_none_or(|said| said == earlier.contract.option_type) {
            fields.set(Field::SurfaceId, Ok(Value::Text(id.into())));
            return Ok(());
        }
        let earlier = earlier.to_builder();
        let model = fields.choice(Field::Model).or(earlier.model);
        let has_own_style = fields
            .choice(Field::ExerciseStyle)
            .is_some_and(|own| Some(own) != earlier.exercise_style);
        for (field, value) in values(earlier) {
            let given = fields.given();
            let is_given = given.overlaps(field.with_rivals())
                || (field == Field::OptionType && said.is_some())
                || (has_own_style && matches!(field, Field::ExerciseDates | Field::ExerciseFrom));
            let applies = field.applies_to(model.unwrap_or_default());
            if self.from_id.contains(field) && !is_given && applies {
                fields.set(field, Ok(value));
            }
        }
        Ok(())
    }
}

/// The fields that would give these parameters.
fn values(parameters: ParametersBuilder) -> impl Iterator<Item = (Field, Value)> {
    // The pattern has no `..`, so that a new parameter breaks the build: a book sent again needs it.
    let ParametersBuilder {
        model,
        option_type,
        strike,
        maturity,
        volatility,
        correlation,
        mean_reversion,
        long_run_rate,
        rate_volatility,
        curve,
        coefficients,
        dividend_yield,
        dividends,
        accuracy,
        engine,
        exercise_style,
        exercise_dates,
        exercise_from,
        underlying_type,
        volatility_curve,
    } = parameters;
    let pillars = curve.map(|all| all.iter().flat_map(|it| [it.time, it.zero_rate]).collect());
    let rows = coefficients
        .map(|all| all.iter().flat_map(|it| [it.rate, it.drift, it.diffusion]).collect());
    let values = [
        (Field::Model, model.map(Value::of_choice)),
        (Field::OptionType, option_type.map(Value::of_choice)),
        (Field::Strike, strike.map(Value::Number)),
        (
            Field::Maturity,
            maturity.map(|it| {
                if let Maturity::Years(years) = it { Value::Number(years) } else { Value::Word }
            }),
        ),
        (Field::Volatility, volatility.map(Value::Number)),
        (Field::Correlation, correlation.map(Value::Number)),
        (Field::MeanReversion, mean_reversion.map(Value::Number)),
        (Field::LongRunRate, long_run_rate.map(Value::Number)),
        (Field::RateVolatility, rate_volatility.map(Value::Number)),
        (Field::Curve, pillars.map(Value::Numbers)),
        (Field::Coefficients, rows.map(Value::Numbers)),
        (Field::DividendYield, dividend_yield.map(Value::Number)),
        (Field::Dividends, dividends.map(|all| dated(all, |it| (it.time, it.amount)))),
        (Field::Accuracy, accuracy.map(Value::of_choice)),
        (Field::Engine, engine.map(Value::of_choice)),
        (Field::ExerciseStyle, exercise_style.map(Value::of_choice)),
        (Field::ExerciseDates, exercise_dates.map(|all| dated(all, |time| (time, 0.0)))),
        (Field::ExerciseFrom, exercise_from.map(|time| dated([time], |time| (time, 0.0)))),
        (Field::UnderlyingType, underlying_type.map(Value::of_choice)),
        (
            Field::VolatilityCurve,
            volatility_curve.map(|all| dated(all, |it| (it.time, it.volatility))),
        ),
    ];
    values.into_iter().filter_map(|(field, value)| Some((field, value?)))
}

/// A list by time, from the time and the value of each of `entries`.
fn dated<T>(entries: impl IntoIterator<Item = T>, of: fn(T) -> (f64, f64)) -> Value {
    Value::Dated(
        entries
            .into_iter()
            .map(of)
            .map(|(time, value)| DatedEntry { due: Due::Time(time), value })
            .collect(),
    )
}
