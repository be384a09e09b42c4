//! The rows of a call, from its arrays or from a book, each as a checked request.

use std::io::Cursor;
use std::sync::Arc;

use super::array::{Array, ArrayElements, FIRST_LINE};
use super::call::{Call, of_number};
use super::results::{Collector, ResultColumns};
use crate::engine::Preference;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::book::{BadBook, CsvBook};
use crate::format::table::{Record, TableError};
use crate::request::{Field, FieldSet, Fields, Notice, Question, RowChecker, Validator, Value};
use crate::valuation::columns::{CellReader, ENGINE, PRICED, ResultColumn};
use crate::valuation::{Answer, Identified, Request};

/// Where a row lacks one of these, it is priced all the same.
const OPTIONAL: FieldSet =
    FieldSet::NONE.with(&[Field::Model, Field::OptionType, Field::DividendYield, Field::Time]);

#[derive(Debug)]
pub(super) struct CallRows<'a> {
    question: Question,
    pub(super) count: usize,
    /// The keywords.
    common: Fields,
    /// The fields that differ from row to row.
    varying: FieldSet,
    source: RowSource<'a>,
    /// The option of every row, where it is known beforehand.
    surface: Option<Arc<Identified>>,
    /// The point engine goes first, unless the rows are read from an option that has been solved.
    preference: Preference,
    /// For a book, the place of each column that gives a field.
    columns_read: Vec<(usize, Field)>,
    /// For a book, what to add where a field is required.
    hints: Vec<(Field, String)>,
}

#[derive(Debug)]
enum RowSource<'a> {
    Arrays { shape: &'a [usize], arrays: Vec<FieldArray<'a>> },
    Book(Vec<Result<Fields, Error>>),
}

#[derive(Debug)]
struct FieldArray<'a> {
    field: Field,
    array: &'a Array<'a>,
    /// What each distinct text says.
    parsed: Vec<Option<Result<Value, String>>>,
}

impl<'a> FieldArray<'a> {
    fn new(field: Field, array: &'a Array<'a>) -> Self {
        let texts = if let ArrayElements::Texts(texts, _) = array.elements { texts } else { &[] };
        let parse = |text: &str| (!text.is_empty()).then(|| Value::parse(field, text));
        Self { field, array, parsed: texts.iter().map(|text| parse(text.trim())).collect() }
    }

    fn at(&self, row: usize, shape: &[usize]) -> Option<Result<Value, String>> {
        let index = self.array.index(row, shape);
        match self.array.elements {
            ArrayElements::Numbers(numbers) if numbers[index].is_nan() => None,
            ArrayElements::Numbers(numbers) => Some(of_number(self.field, numbers[index])),
            ArrayElements::Texts(_, codes) => self.parsed[codes[index] as usize].clone(),
        }
    }
}

impl<'a> CallRows<'a> {
    /// The rows of the arrays of `call`, beside the keywords in `common`, and on `surface` if there is one.
    pub(super) fn of_arrays(
        call: &Call<'a>,
        question: Question,
        accepted: FieldSet,
        mut common: Fields,
        surface: Option<Arc<Identified>>,
    ) -> Result<Self, Error> {
        call.tell(&common.notices());
        let (mut arrays, mut varying) = (Vec::new(), FieldSet::NONE);
        for array in call.arrays {
            let Some(field) = common.recognise(accepted, array.name) else { continue };
            if common.given().contains(field) || varying.contains(field) {
                common.fail_as_repeated(field);
            } else if !question.row_fields().contains(field) {
                common.fail(field.name(), "holds for the whole call, so it cannot be an array");
            } else {
                let has_curve = field == Field::Rate && common.given().contains(Field::Curve);
                if (OPTIONAL.contains(field) || has_curve) && array.has_missing() {
                    call.tell(&[defaulted(field)]);
                }
                varying = varying.with(&[field]);
                arrays.push(FieldArray::new(field, array));
            }
        }
        let preference = if surface.is_some() { Preference::Surface } else { Preference::Point };
        let source = RowSource::Arrays { shape: call.shape, arrays };
        let (count, columns_read, hints) = (call.shape.iter().product(), Vec::new(), Vec::new());
        Self { question, count, common, varying, source, surface, preference, columns_read, hints }
            .checked(call)
    }

    /// The rows of a data frame as [`super::csv`] wrote it. The keywords are the book's defaults.
    pub(super) fn of_book(call: &Call<'a>, question: Question, csv: &[u8]) -> Result<Self, Error> {
        let mut common = call
            .fields_over_parameters(question.fields().with(&[Field::Column]))
            .into_defaults()?;
        common.fill_from(frame_conventions());
        let of_file = |error: TableError| Error::invalid("table", error.to_string());
        let book =
            CsvBook::survey(&mut Cursor::new(csv), question, &common, &call.context().cancel)
                .map_err(|fault| match fault {
                    BadBook::Fields(error) => error,
                    BadBook::File(error) => of_file(error),
                })?;
        call.tell(book.notices());

        // The reader skips blank lines, which here are rows that give nothing of their own.
        let count = call.shape.iter().product();
        let (mut rows, mut is_type_assumed) = (vec![Ok(Fields::default()); count], false);
        let mut records = book.table().rows(Cursor::new(csv)).map_err(of_file)?;
        let (mut record, cancel) = (Record::default(), call.context().cancel);
        while records.read(&mut record).map_err(of_file)? {
            cancel.check()?;
            rows[record.line - FIRST_LINE] = book.fields(&record).and_then(|fields| {
                is_type_assumed |= book.assumes_type(&fields);
                let mut validator = Validator::new(&fields, Some(&common));
                if let Some(whole) = validator.has(Field::SurfaceId).then(|| validator.surface()) {
                    whole.map_or(Ok(()), |whole| book.check_type(&record, &fields, &whole))?;
                }
                Ok(fields)
            });
        }
        if is_type_assumed {
            call.tell(&[defaulted(Field::OptionType)]);
        }
        let columns_read = Vec::from_iter(book.field_columns());
        // A column of any name may give the type.
        let given = rows.iter().flatten().flat_map(|fields| fields.given().iter());
        let fields = columns_read.iter().map(|column| column.1).chain(given);
        let varying = fields.fold(FieldSet::NONE, |set, field| set.with(&[field]));
        let (surface, preference) = (None, Preference::Point);
        let (source, hints) = (RowSource::Book(rows), book.hints().to_vec());
        Self { question, count, common, varying, source, surface, preference, columns_read, hints }
            .checked(call)
    }

    /// Refuses a call that no value in its rows could have mended.
    fn checked(mut self, call: &Call<'_>) -> Result<Self, Error> {
        let is_one_option = self.question == Question::Price
            && self.count > 1
            && !self.varying.overlaps(FieldSet::OPTION);
        if is_one_option && self.surface.is_none() {
            let mut validator = Validator::new(&self.common, None);
            let surface = validator.surface().map(Arc::new);
            self.surface = validator.finish(surface).ok();
        }
        let checker = &mut self.checker();
        let is_sound = self.common.errors().is_empty()
            && (0..self.count)
                .any(|row| (call.is_interrupted)() || self.request(row, checker).is_ok());
        if is_sound {
            return Ok(self);
        }
        // The validator keeps quiet about whatever follows from a field that could not be read.
        let (mut unread, defaults) = self.layers();
        self.varying.iter().for_each(|field| unread.set(field, Err(String::new())));
        let mut faults = match checker.check(Validator::new(&unread, defaults)) {
            Err(Error::Invalid(faults)) => faults,
            _ => Vec::new(),
        };
        faults.retain(|fault| !self.varies(fault));
        faults.splice(..0, self.common.errors().iter().cloned());
        let mut distinct = Vec::new();
        for mut fault in faults {
            let hint = self.hints.iter().find(|hint| hint.0.name() == fault.field);
            if let Some((_, hint)) = hint.filter(|_| fault.code == FaultCode::Required) {
                fault.message += &format!("; {hint}");
            }
            if !distinct.contains(&fault) {
                distinct.push(fault);
            }
        }
        if distinct.is_empty() { Ok(self) } else { Err(Error::Invalid(distinct)) }
    }

    /// Whether `fault` is in a field that differs from row to row.
    fn varies(&self, fault: &FieldError) -> bool {
        self.varying.find(fault.field_name()).is_some()
    }

    /// What a row's own fields start from, and the defaults beneath them.
    ///
    /// A keyword that the model does not use is a fault, but a default that it does not use is
    /// none. So keywords are defaults only in a book, beside several models, or once checked.
    fn layers(&self) -> (Fields, Option<&Fields>) {
        let is_book = matches!(self.source, RowSource::Book(_));
        match is_book || self.surface.is_some() || self.varying.contains(Field::Model) {
            true => (Fields::default(), Some(&self.common)),
            false => (self.common.clone(), None),
        }
    }

    pub(super) fn checker(&self) -> RowChecker {
        RowChecker::new(self.question, self.preference, self.surface.clone())
    }

    pub(super) fn request(&self, row: usize, checker: &mut RowChecker) -> Result<Request, Error> {
        match &self.source {
            RowSource::Book(rows) => {
                let own = rows[row].as_ref().map_err(Error::clone)?;
                checker.check(Validator::new(own, Some(&self.common)))
            }
            RowSource::Arrays { shape, arrays } => {
                let (mut own, defaults) = self.layers();
                for array in arrays {
                    array.at(row, shape).into_iter().for_each(|it| own.set(array.field, it));
                }
                checker.check(Validator::new(&own, defaults))
            }
        }
    }

    /// Empty columns for the rows' answers, in the order that Python gives them: the numbers, the
    /// flags, the engine and the warnings.
    pub(super) fn collector(&self) -> Collector<Answer> {
        let extras = Validator::new(&self.common, None).extras();
        let point = PRICED.iter().filter(|column| column.name != Field::SurfaceId.name());
        let mut columns = Vec::from_iter(point.chain(ENGINE).chain(self.question.columns(extras)));
        columns.sort_by_key(|ResultColumn { cell, .. }| match cell {
            CellReader::Number(_) | CellReader::Count(_) => 0,
            CellReader::Flag(_) => 1,
            _ => 2,
        });
        Collector::new(columns.into_iter(), self.count)
    }

    /// The columns of `results`. Where every row fails alike for its engine, the call is at fault.
    pub(super) fn finish<R>(&self, results: Collector<R>) -> Result<ResultColumns, Error> {
        let is_common =
            |fault: &FieldError| fault.field == Field::Engine.name() && !self.varies(fault);
        if let Some(first @ Error::Invalid(faults)) = results.failures.values().next()
            && faults.iter().all(is_common)
            && results.failures.len() == self.count
            && results.failures.values().all(|error| error == first)
        {
            return Err(first.clone());
        }
        let name = |&(index, field): &(usize, Field)| match field {
            Field::CirVolatility => (index, Field::RateVolatility.name()),
            _ => (index, field.long_name()),
        };
        let columns_read = self.columns_read.iter().map(name).collect();
        Ok(ResultColumns { columns_read, ..results.finish_with_errors() })
    }
}

/// How [`super::csv`] writes, which leaves a reader nothing to infer.
pub(super) fn frame_conventions() -> Fields {
    let mut fields = Fields::default();
    fields.set_text(Field::Encoding, "utf-8");
    fields.set_text(Field::Decimal, "point");
    fields
}

fn defaulted(field: Field) -> Notice {
    Notice::new(format!("{} is missing in some rows, which take its default", field.long_name()))
}
