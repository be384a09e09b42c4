//! The forms of a book.

use crate::error::Error;
use crate::format::book::CsvBook;
use crate::format::table::Record;
use crate::request::Fields;
use crate::service::Failure;
use crate::valuation::Answer;

/// A form in which rows come in and go out.
pub(crate) trait Book: Send + Sync + 'static {
    /// A row as it stands in the input.
    type Row: Send + 'static;

    fn fields(&self, row: &Self::Row) -> Result<Fields, Error>;

    /// Appends the result's row. Returns the words that it used for a failure.
    fn write(
        &self,
        row: &Self::Row,
        fields: &Fields,
        outcome: &Outcome,
        bytes: &mut Vec<u8>,
    ) -> Option<String>;
}

/// What became of one row.
pub(crate) type Outcome = Result<Answer, Failure>;

impl Book for CsvBook {
    type Row = Record;

    fn fields(&self, row: &Record) -> Result<Fields, Error> {
        CsvBook::fields(self, row)
    }

    fn write(
        &self,
        row: &Record,
        fields: &Fields,
        outcome: &Outcome,
        bytes: &mut Vec<u8>,
    ) -> Option<String> {
        let outcome = match outcome {
            Ok(answer) => (self.check_type(row, fields, &answer.option).map(|()| answer))
                .map_err(|error| self.locate(row, &error)),
            Err(Failure::Pricing(error)) => Err(self.locate(row, error)),
            Err(other) => Err(format!("line {}: {other}", row.line)),
        };
        CsvBook::write(self, row, fields, outcome.as_ref().copied().map_err(String::as_str), bytes);
        outcome.err()
    }
}
