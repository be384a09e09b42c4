//! The answers of a call's rows, column by column.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64};
use std::sync::{Mutex, OnceLock};

use super::call::lock;
use super::rows::CallRows;
use crate::engine::{Warning, WarningCode};
use crate::error::{Error, FieldError};
use crate::model::{Choice, Engine, Point};
use crate::pricing::{ImpliedVolatility, Quote, Sensitivities};
use crate::request::{Field, Greeks, Question, Validator};

/// What the rows of a call came to.
#[derive(Debug)]
pub struct Findings {
    /// Under the names of the service's answers.
    pub columns: Vec<(&'static str, Output)>,
    /// The first row that has no answer.
    pub first_failure: Option<usize>,
    /// The code of each kind of warning that some row has, and the message of one such row.
    pub warnings: Vec<(&'static str, String)>,
    /// For a book, the place of each column that gave a field, and that field's name.
    pub columns_read: Vec<(usize, &'static str)>,
}

/// One value for each row.
#[derive(Debug)]
pub enum Output {
    /// NaN where there is none.
    Numbers(Vec<f64>),
    /// False where the row has no answer.
    Flags(Vec<bool>),
    /// The distinct texts, and each row's index among them.
    Texts(Vec<Option<String>>, Vec<u32>),
}

const POINT: [&str; 3] = ["t", "r", "x"];
const QUOTE: [&str; 13] = [
    "price",
    "european_price",
    "early_exercise_premium",
    "boundary",
    "critical_rate",
    "delta",
    "gamma",
    "theta",
    "rate_delta",
    "bond_hedge_ratio",
    "bond_price",
    "cash",
    "consumption_rate",
];
const SENSITIVITIES: [&str; 3] = ["vega", "rate_vega", "correlation_delta"];
const VOLATILITY: [&str; 2] = ["implied_volatility", "solves"];
const ERROR_ESTIMATE: [&str; 1] = ["error_estimate"];

// A row's warnings are the bits of one word.
const _: () = assert!(WarningCode::ALL.len() <= u32::BITS as usize);

/// [`Findings`] in the making. Any thread may fill any row, and the columns are handed over in place.
#[derive(Debug)]
pub(super) struct Ledger {
    /// The bits of each number.
    numbers: Vec<(&'static str, Vec<AtomicU64>)>,
    exercise: Option<Vec<AtomicBool>>,
    /// Indices into [`Engine::ALL`]. That of `auto` stands for no answer.
    engines: Vec<AtomicU8>,
    warnings: Vec<AtomicU32>,
    messages: [OnceLock<String>; WarningCode::ALL.len()],
    failures: Mutex<BTreeMap<usize, Error>>,
}

impl Ledger {
    pub(super) fn for_answers(question: Question, rows: &CallRows<'_>) -> Self {
        let greeks = Validator::new(&rows.common, None).choice(Field::Greeks);
        let names: &[&[&str]] = match (question, greeks) {
            (Question::ImpliedVolatility, _) => &[&POINT, &VOLATILITY, &ERROR_ESTIMATE],
            (_, Some(Greeks::All)) => &[&POINT, &QUOTE, &SENSITIVITIES, &ERROR_ESTIMATE],
            _ => &[&POINT, &QUOTE, &ERROR_ESTIMATE],
        };
        let exercise = (question == Question::Price).then(|| filled(rows.count, Default::default));
        Self { exercise, ..Self::new(&names.concat(), rows.count) }
    }

    pub(super) fn new(names: &[&'static str], rows: usize) -> Self {
        let column = |&name| (name, filled(rows, || AtomicU64::new(f64::NAN.to_bits())));
        Self {
            numbers: names.iter().map(column).collect(),
            exercise: None,
            engines: filled(rows, || AtomicU8::new(index_of(Engine::Auto) as u8)),
            warnings: filled(rows, Default::default),
            messages: [const { OnceLock::new() }; _],
            failures: Mutex::default(),
        }
    }

    /// Runs `answer`, which fills `row`. Its error, or its panic, is that row's alone.
    pub(super) fn attempt(&self, row: usize, answer: impl FnOnce() -> Result<(), Error>) {
        let bug = |_| Err(Error::invalid("row", "met an internal error, which is a bug"));
        if let Err(error) = catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(bug) {
            lock(&self.failures).insert(row, error);
        }
    }

    pub(super) fn quote(
        &self,
        row: usize,
        point: Point,
        (quote, sensitivities): (Quote, Option<Sensitivities>),
        engine: Engine,
        warnings: &[Warning],
    ) {
        let numbers: [f64; QUOTE.len()] = [
            quote.price,
            quote.european_price,
            quote.early_exercise_premium,
            quote.boundary.unwrap_or(f64::NAN),
            quote.critical_rate.unwrap_or(f64::NAN),
            quote.delta,
            quote.gamma,
            quote.theta,
            quote.rate_delta,
            quote.bond_hedge_ratio,
            quote.bond_price,
            quote.cash,
            quote.consumption_rate,
        ];
        let more = sensitivities.map(|it| [it.vega, it.rate_vega, it.correlation_delta]);
        let numbers = numbers.into_iter().chain(more.into_iter().flatten());
        let numbers = coordinates(point).chain(numbers).chain([quote.error_estimate]);
        self.fill(row, numbers, engine, warnings);
        self.exercise.iter().for_each(|column| column[row].store(quote.exercise, Relaxed));
    }

    pub(super) fn volatility(&self, row: usize, point: Point, found: &ImpliedVolatility) {
        let numbers = [found.volatility, found.solves as f64, found.error_estimate];
        self.fill(row, coordinates(point).chain(numbers), found.engine, &found.warnings);
    }

    /// `numbers` are in the order of the ledger's names.
    pub(super) fn fill(
        &self,
        row: usize,
        numbers: impl IntoIterator<Item = f64>,
        engine: Engine,
        warnings: &[Warning],
    ) {
        for ((_, column), number) in self.numbers.iter().zip(numbers) {
            column[row].store(number.to_bits(), Relaxed);
        }
        self.engines[row].store(index_of(engine) as u8, Relaxed);
        for warning in warnings {
            let index = index_of(warning.code);
            self.messages[index].get_or_init(|| warning.message.clone());
            self.warnings[row].fetch_or(1 << index, Relaxed);
        }
    }

    /// Where every row fails alike, and for no value of its own, the call is at fault.
    pub(super) fn finish(self, rows: &CallRows<'_>) -> Result<Findings, Error> {
        let failures = std::mem::take(&mut *lock(&self.failures));
        let is_common =
            |fault: &FieldError| fault.field == Field::Engine.name() && !rows.varies(fault);
        if let Some(first @ Error::Invalid(faults)) = failures.values().next()
            && faults.iter().all(is_common)
            && failures.len() == rows.count
            && failures.values().all(|error| error == first)
        {
            return Err(first.clone());
        }

        let mut columns = Vec::with_capacity(self.numbers.len() + 4);
        for (name, bits) in self.numbers {
            let numbers = bits.into_iter().map(|bits| f64::from_bits(bits.into_inner()));
            columns.push((name, Output::Numbers(numbers.collect())));
        }
        if let Some(flags) = self.exercise {
            let flags = flags.into_iter().map(AtomicBool::into_inner).collect();
            columns.push(("exercise", Output::Flags(flags)));
        }
        let engines = self.engines.into_iter().map(|index| usize::from(index.into_inner()));
        let engine = |&index: &usize| Some(Engine::ALL[index]).filter(|&it| it != Engine::Auto);
        columns.push(("engine", texts(engines, |index| Some(engine(index)?.name().into()))));
        let warnings = self.warnings.into_iter().map(AtomicU32::into_inner);
        columns.push(("warnings", texts(warnings, |&bits| Some(warning_codes(bits)))));
        let errors = (0..rows.count).map(|row| failures.get(&row).map(Error::to_string));
        columns.push(("error", texts(errors, Option::clone)));

        let messages = WarningCode::ALL.iter().zip(self.messages);
        let name = |&(index, field): &(usize, Field)| match field {
            Field::CirVolatility => (index, Field::RateVolatility.name()),
            _ => (index, field.long_name()),
        };
        Ok(Findings {
            columns,
            first_failure: failures.keys().next().copied(),
            warnings: messages
                .filter_map(|(code, it)| Some((code.name(), it.into_inner()?)))
                .collect(),
            columns_read: rows.columns_read.iter().map(name).collect(),
        })
    }
}

fn filled<T>(count: usize, value: impl FnMut() -> T) -> Vec<T> {
    std::iter::repeat_with(value).take(count).collect()
}

fn index_of<C: Choice + PartialEq>(choice: C) -> usize {
    C::ALL.iter().position(|&known| known == choice).expect("a choice lists all its values")
}

fn coordinates(Point { time, rate, spot }: Point) -> impl Iterator<Item = f64> {
    [time, rate, spot].into_iter()
}

/// With spaces between them, as in a book's result.
fn warning_codes(bits: u32) -> String {
    let codes = WarningCode::ALL.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
    codes.map(|(_, code)| code.name()).collect::<Vec<_>>().join(" ")
}

/// A column with the `text` of each row's key.
fn texts<K: Ord>(keys: impl Iterator<Item = K>, text: impl Fn(&K) -> Option<String>) -> Output {
    let (mut distinct, mut known) = (Vec::new(), BTreeMap::new());
    let code = |key| {
        *known.entry(key).or_insert_with_key(|key| {
            distinct.push(text(key));
            distinct.len() as u32 - 1
        })
    };
    let codes = keys.map(code).collect();
    Output::Texts(distinct, codes)
}
