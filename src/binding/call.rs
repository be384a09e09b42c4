//! What a caller gives: keywords, arrays, and how the work may run.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use super::array::Array;
use crate::engine::{Cancel, Context};
use crate::format::json::{self, Unreadable};
use crate::lock::lock;
use crate::request::{Field, FieldSet, Fields, Kind, Notice, Question, Value, value};
use crate::valuation::ScopedThreads;

/// The keyword that holds a parameter file.
const PARAMETERS: &str = "parameters";

/// One call of any function here.
#[derive(Debug)]
pub struct Call<'a> {
    /// The values that hold for every row, by name.
    pub keywords: &'a [(String, Keyword)],
    /// The values that differ from row to row.
    pub arrays: &'a [Array<'a>],
    /// The shape of the rows. With no axes there is one row.
    pub shape: &'a [usize],
    /// The most threads to use. By default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Whether to give up. Any thread may ask this, and very often.
    pub is_interrupted: fn() -> bool,
    /// This receives what was taken for granted in reading the call, even if it then fails.
    pub notices: &'a Mutex<Vec<String>>,
}

/// A single value.
#[derive(Debug)]
pub enum Keyword {
    /// A number, which need not be finite.
    Number(f64),
    /// Any value, as it is written in a query.
    Text(String),
}

/// The name of each field whose value is a list, with the members of an entry.
pub fn list_fields() -> Vec<(&'static str, Vec<&'static str>)> {
    let members = |field: Field| match field.kind() {
        Kind::List { columns, .. } => Some(columns.iter().map(|column| column.0).collect()),
        Kind::Dated(list) if list.most > 1 => {
            Some(Vec::from_iter(["time"].into_iter().chain(list.value.map(|it| it.0))))
        }
        _ => None,
    };
    FieldSet::PARAMETERS.iter().filter_map(|field| Some((field.name(), members(field)?))).collect()
}

impl Call<'_> {
    /// The keywords. A name that is not `accepted` is a fault among them.
    pub(super) fn fields(&self, accepted: FieldSet) -> Fields {
        let mut fields = Fields::with_capacity(self.keywords.len());
        for (name, keyword) in self.keywords.iter().filter(|it| it.0 != PARAMETERS) {
            match (fields.recognise(accepted, name), keyword) {
                (Some(field), &Keyword::Number(it)) => fields.set(field, of_number(field, it)),
                (Some(field), Keyword::Text(text)) => fields.set_text(field, text),
                (None, _) => {}
            }
        }
        fields
    }

    /// The fields of the keyword `parameters`, which is the text of a parameter file that may have the
    /// `accepted` ones. Those that an array gives are left out.
    pub(super) fn parameters(&self, accepted: FieldSet) -> Fields {
        let mut fields = Fields::default();
        if let Some(text) = self.parameter_file() {
            match json::parameter_file(text.as_bytes(), accepted) {
                Ok(read) => fields = read,
                Err(Unreadable(cause)) => fields.fail(PARAMETERS, cause),
            }
        }
        for field in self.arrays.iter().filter_map(|array| accepted.find(array.name)) {
            field.with_rivals().iter().for_each(|it| fields.remove(it));
        }
        fields
    }

    /// The text of the keyword `parameters`, if it is given.
    pub(super) fn parameter_file(&self) -> Option<&str> {
        match self.keywords.iter().find(|it| it.0 == PARAMETERS)? {
            (_, Keyword::Text(text)) => Some(text),
            _ => None,
        }
    }

    /// The keywords, over those of `parameters` that are `accepted`.
    pub(super) fn fields_over_parameters(&self, accepted: FieldSet) -> Fields {
        let (mut fields, mut beneath) =
            (self.fields(accepted), self.parameters(Question::PARAMETER_FILE));
        beneath
            .given()
            .iter()
            .filter(|&it| !accepted.contains(it))
            .for_each(|it| beneath.remove(it));
        fields.fill_from(beneath);
        fields
    }

    pub(super) fn tell(&self, notices: &[Notice]) {
        lock(self.notices).extend(notices.iter().map(Notice::to_string));
    }

    pub(super) fn context(&self) -> Context {
        Context { cancel: Cancel::asking(self.is_interrupted), ..Context::default() }
    }

    pub(super) fn threads(&self) -> ScopedThreads<'static> {
        let cores = || std::thread::available_parallelism().ok();
        let count = self.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN);
        ScopedThreads { count, context: self.context(), watch: None }
    }
}

/// What `number` is to `field`. Whatever is unusual goes by its text, for the usual message.
pub(super) fn of_number(field: Field, number: f64) -> Result<Value, String> {
    match field.kind() {
        Kind::Number(_) if number.is_finite() => Ok(Value::Number(number)),
        Kind::Whole(limit) => value::whole(number, limit).map(Value::Number),
        _ => Value::parse(field, &number.to_string()),
    }
}
