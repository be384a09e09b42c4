//! The survey is a first pass over a table's rows, which infers its decimal mark and its order of dates.

use std::io::{Read, Seek};

use super::number::{self, MarkVotes};
use super::rows::{Rows, Storage};
use super::{ColumnKind, Heading, Record, TableError};
use crate::engine::Cancel;
use crate::market::Moment;
use crate::request::date::PossibleOrders;
use crate::request::{DateOrder, DecimalMark, Notice};

/// A file whose conventions are known.
#[derive(Debug)]
pub(crate) struct Table {
    heading: Heading,
    /// For each column of the header, whether it has a name or any row has a value in it.
    is_used: Vec<bool>,
    /// The fewest cells in any row.
    narrowest: usize,
    /// The number of cells up to the last known column.
    needed: usize,
    rows: usize,
    text_bytes: usize,
    decimal: Option<DecimalMark>,
    /// Whether `decimal` rests on convention alone, with no number to show it.
    is_decimal_assumed: bool,
    orders: PossibleOrders,
    /// The first and last line of the first row that may have swallowed others, and how many may have.
    swallowing: Option<(usize, usize, usize)>,
}

impl Table {
    /// Reads every row once, and shows each to `visit`, which says whether it has a vote. `kinds` says what each column of the header
    /// holds, if the reader wants it.
    pub(crate) fn survey(
        input: &mut (impl Read + Seek),
        heading: Heading,
        kinds: &[Option<ColumnKind>],
        mut visit: impl FnMut(&Record) -> bool,
    ) -> Result<Self, TableError> {
        let (options, header) = (heading.options.clone(), heading.header().clone());
        let mut table = Self {
            is_used: header.cells().map(|name| !name.is_empty()).collect(),
            heading,
            narrowest: usize::MAX,
            needed: kinds.iter().rposition(Option::is_some).map_or(0, |last| last + 1),
            rows: 0,
            text_bytes: 0,
            decimal: None,
            is_decimal_assumed: false,
            orders: PossibleOrders::new(options.date_order),
            swallowing: None,
        };
        table.note_swallowing(&header);

        let mut votes = MarkVotes::default();
        let (mut rows, mut row) = (table.rows(input)?, Record::default());
        while rows.read(&mut row)? {
            table.rows += 1;
            table.text_bytes += row.bytes();
            table.narrowest = table.narrowest.min(row.len());
            table.note_swallowing(&row);
            let has_vote = visit(&row);
            for ((cell, kind), is_used) in row.cells().zip(kinds).zip(&mut table.is_used) {
                *is_used |= !cell.is_empty();
                match kind.filter(|_| has_vote) {
                    None | Some(ColumnKind::Text) => {}
                    Some(ColumnKind::Date) if options.date_order.is_some() => {}
                    Some(ColumnKind::Date) => table.orders.narrow_by(cell),
                    Some(kind) => votes.count(cell, kind),
                }
            }
        }
        let (shown, usual) = match &table.heading.storage {
            // Where the comma is a decimal mark, spreadsheets separate cells with something else.
            Storage::Text { delimiter, .. } => (&votes, matches!(delimiter, Some(b',') | None)),
            Storage::Workbook(sheet) => (&sheet.text_marks, true),
        };
        table.decimal = options.decimal.or(shown.verdict(usual.then_some(DecimalMark::Point)));
        // Later passes may run in other jobs, which have their own deadlines.
        table.heading.options.cancel = Cancel::default();
        table.is_decimal_assumed = options.decimal.is_none() && shown.is_empty();
        Ok(table)
    }

    /// Two stray quotes, as in `"big` and a later `12"`, make one legal cell of all between them.
    fn note_swallowing(&mut self, row: &Record) {
        let Storage::Text { delimiter: Some(delimiter), .. } = self.heading.storage else { return };
        let looks_like_rows = |cell: &str| {
            let pieces = || cell.split([char::from(delimiter), '\n']);
            let is_number = |piece| number::read(piece, ColumnKind::Fraction, None).is_ok();
            cell.contains('\n')
                && cell.matches(char::from(delimiter)).count() + 1 >= self.needed.max(2)
                && pieces().any(is_number)
        };
        if row.last_line > row.line && row.cells().any(looks_like_rows) {
            self.swallowing.get_or_insert((row.line, row.last_line, 0)).2 += 1;
        }
    }

    /// Starts another pass over the rows.
    pub(crate) fn rows<R: Read + Seek>(
        &self,
        input: R,
    ) -> Result<Rows<impl Read + use<R>>, TableError> {
        self.heading.storage.rows(input, self.heading.header(), &self.heading.options.cancel)
    }

    pub(crate) fn heading(&self) -> &Heading {
        &self.heading
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows
    }

    /// The memory that all the rows would take as records.
    pub(crate) fn text_bytes(&self) -> usize {
        self.text_bytes
    }

    /// The memory that the table holds: the top of the file, and all the cells of a workbook.
    pub(crate) fn held_bytes(&self) -> usize {
        let Heading { storage, .. } = &self.heading;
        let top = self.heading.titles().iter().chain(self.heading.sample());
        let cells = if let Storage::Workbook(sheet) = storage { sheet.bytes() } else { 0 };
        cells + top.chain([self.heading.header()]).map(Record::bytes).sum::<usize>()
    }

    /// Each column's index and name. A column with neither a name nor a value is left out.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (usize, &str)> {
        self.heading.header().cells().enumerate().filter(|&(index, _)| self.is_used[index])
    }

    /// The code page that the text was read in, if the file did not say.
    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        let Storage::Text { encoding, .. } = self.heading.storage else { return None };
        encoding.is_guess.then(|| encoding.encoding.name())
    }

    /// The notices of what was assumed in reading the file.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let mut notices = self.heading.notices.clone();
        notices.extend(self.orders.notice());
        if let Some((first, last, count)) = self.swallowing {
            let others =
                if count > 1 { format!(", like {} more", count - 1) } else { String::new() };
            notices.push(Notice::new(format!(
                "read lines {first} to {last} as one row{others}, because a quoted cell spans them; \
                 they look like rows, so look for a stray quotation mark"
            )));
        }
        notices
    }

    /// Refuses a row with too many or too few cells, which would stand under the wrong names.
    pub(crate) fn check_width(&self, row: &Record) -> Result<(), String> {
        let (cells, columns) = (row.len(), self.heading.header().len());
        // Blank cells past the header are a writer's habit only if every row has them.
        let is_padded = || cells <= self.narrowest && row.cells().skip(columns).all(str::is_empty);
        let advice = match cells {
            _ if cells < self.needed => "",
            _ if cells > columns && !is_padded() => {
                "; a value that holds the separator needs quotes"
            }
            _ => return Ok(()),
        };
        Err(format!("has {cells} cells, but the header has {columns}{advice}"))
    }

    pub(crate) fn number(&self, cell: &str, kind: ColumnKind) -> Result<f64, String> {
        // Convention settles `2.800`, but not `"2,800"`, which comes from both kinds of spreadsheet.
        let is_open = self.is_decimal_assumed && cell.contains(',');
        let mark = self.decimal.filter(|_| !is_open);
        match self.heading.storage {
            Storage::Text { .. } => number::read(cell, kind, mark),
            // The mark applies only to numbers typed as text. A numeric cell is unambiguous.
            Storage::Workbook(_) => {
                number::read(cell, kind, None).or_else(|_| number::read(cell, kind, mark))
            }
        }
    }

    /// Settles the order of the dates, if they leave it open and exactly one `fits` what else is known.
    pub(crate) fn settle_dates(&mut self, fits: impl Fn(DateOrder) -> bool) {
        self.orders.settle_by(fits);
    }

    pub(crate) fn date(&self, cell: &str) -> Result<Moment, String> {
        match &self.heading.storage {
            Storage::Text { .. } => self.orders.read(cell),
            Storage::Workbook(sheet) => self.orders.read(&sheet.serial_from_1900(cell)),
        }
    }
}
