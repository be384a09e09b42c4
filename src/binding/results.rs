//! The results of a call's rows, column by column, as numpy takes them.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::Error;
use crate::valuation::columns::{CellReader, ResultColumn, warning_codes};

/// What the rows of a call came to.
#[derive(Debug)]
pub struct ResultColumns {
    /// Each column, under its name in the service's answers.
    pub columns: Vec<(Cow<'static, str>, ColumnValues)>,
    /// The first row that has no answer.
    pub first_failure: Option<usize>,
    /// The code of each kind of warning that some row has, and the message of the first such row.
    pub warnings: Vec<(&'static str, String)>,
    /// For a book, the place of each column that gave a field, and that field's name.
    pub columns_read: Vec<(usize, &'static str)>,
}

/// One value for each row.
#[derive(Debug)]
pub enum ColumnValues {
    /// A row with no value has NaN.
    Numbers(Vec<f64>),
    /// A row with no value has false.
    Flags(Vec<bool>),
    /// The distinct texts, and each row's index among them.
    Texts(Vec<Option<String>>, Vec<u32>),
}

/// [`ResultColumns`] in the making, for results of the type `R`. Rows may come in any order.
pub(super) struct Collector<R: 'static> {
    columns: Vec<(&'static ResultColumn<R>, ColumnValues)>,
    /// For each column, the index of each of its distinct texts.
    known: Vec<HashMap<String, u32>>,
    /// For each code of a warning, the first row that has it and that row's message.
    warnings: HashMap<WarningCode, (usize, String)>,
    pub(super) failures: BTreeMap<usize, Error>,
    rows: usize,
}

impl<R> Collector<R> {
    pub(super) fn new(
        columns: impl Iterator<Item = &'static ResultColumn<R>>,
        rows: usize,
    ) -> Self {
        let blank = |column: &'static ResultColumn<R>| {
            let values = match column.cell {
                CellReader::Number(_) | CellReader::Count(_) => {
                    ColumnValues::Numbers(vec![f64::NAN; rows])
                }
                CellReader::Flag(_) => ColumnValues::Flags(vec![false; rows]),
                CellReader::Warnings(_) => ColumnValues::texts(Some(String::new()), rows),
                _ => ColumnValues::texts(None, rows),
            };
            (column, values)
        };
        let columns = Vec::from_iter(columns.map(blank));
        let known = vec![HashMap::new(); columns.len()];
        Self { columns, known, warnings: HashMap::new(), failures: BTreeMap::new(), rows }
    }

    /// Takes the result of `row`, or its error, which is that row's alone.
    pub(super) fn receive(&mut self, row: usize, result: Result<R, Error>) {
        match result {
            Ok(result) => self.fill(row, &result),
            Err(error) => drop(self.failures.insert(row, error)),
        }
    }

    pub(super) fn fill(&mut self, row: usize, result: &R) {
        for ((column, values), known) in self.columns.iter_mut().zip(&mut self.known) {
            match column.cell {
                CellReader::Number(read) => values.set_number(row, read(result)),
                CellReader::Count(read) => values.set_number(row, read(result).map(|n| n as f64)),
                CellReader::Flag(read) => values.set_flag(row, read(result)),
                CellReader::Word(read) => values.set_text(row, read(result).as_deref(), known),
                CellReader::Text(read) => values.set_text(row, read(result), known),
                CellReader::OneOf(read, _) => values.set_text(row, read(result), known),
                CellReader::Warnings(read) => {
                    let Some(warnings @ [_, ..]) = read(result) else { continue };
                    values.set_text(row, Some(&warning_codes(warnings)), known);
                    for Warning { code, message, .. } in warnings {
                        if self.warnings.get(code).is_none_or(|&(first, _)| row < first) {
                            self.warnings.insert(*code, (row, message.clone()));
                        }
                    }
                }
            }
        }
    }

    /// The columns as they stand.
    pub(super) fn finish(mut self) -> ResultColumns {
        let warning = |code: &WarningCode| Some((code.name(), self.warnings.remove(code)?.1));
        ResultColumns {
            warnings: WarningCode::ALL.iter().filter_map(warning).collect(),
            columns: self
                .columns
                .into_iter()
                .map(|(it, values)| (it.name.into(), values))
                .collect(),
            first_failure: self.failures.keys().next().copied(),
            columns_read: Vec::new(),
        }
    }

    /// The columns, and then `error`, which says why each row that failed has no result.
    pub(super) fn finish_with_errors(self) -> ResultColumns {
        let (mut errors, mut known) = (ColumnValues::texts(None, self.rows), HashMap::new());
        for (&row, error) in &self.failures {
            errors.set_text(row, Some(&error.to_string()), &mut known);
        }
        let mut results = self.finish();
        results.columns.push(("error".into(), errors));
        results
    }
}

/// Each setter leaves a row blank if there is no value, and is called only on its own kind of column.
impl ColumnValues {
    fn texts(blank: Option<String>, rows: usize) -> Self {
        Self::Texts(vec![blank], vec![0; rows])
    }

    /// A column of a user's own `cells`.
    pub(super) fn of_cells<'a>(
        cells: impl Iterator<Item = &'a str> + Clone,
        are_numbers: bool,
    ) -> Self {
        if are_numbers {
            return Self::Numbers(cells.map(|cell| cell.parse().unwrap_or(f64::NAN)).collect());
        }
        let (mut values, mut known) = (Self::texts(None, cells.clone().count()), HashMap::new());
        for (row, cell) in cells.enumerate() {
            values.set_text(row, Some(cell).filter(|cell| !cell.is_empty()), &mut known);
        }
        values
    }

    fn set_number(&mut self, row: usize, value: Option<f64>) {
        if let (Self::Numbers(numbers), Some(value)) = (self, value) {
            numbers[row] = value;
        }
    }

    fn set_flag(&mut self, row: usize, value: Option<bool>) {
        if let (Self::Flags(flags), Some(value)) = (self, value) {
            flags[row] = value;
        }
    }

    fn set_text(&mut self, row: usize, value: Option<&str>, known: &mut HashMap<String, u32>) {
        if let (Self::Texts(texts, indices), Some(text)) = (self, value) {
            indices[row] = known.get(text).copied().unwrap_or_else(|| {
                texts.push(Some(text.into()));
                *known.entry(text.into()).or_insert(texts.len() as u32 - 1)
            });
        }
    }
}
