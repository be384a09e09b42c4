//! A [`Worksheet`] holds the cells of one sheet that have a value, and yields its rows as records.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use calamine::{DataRef, Dimensions};

use super::cell::push_value;
use super::limits::{self, MOST_CELLS, MOST_UNPACKED_BYTES};
use super::package::PackageFacts;
use crate::format::table::number::{self, MarkVotes};
use crate::format::table::records::LONGEST_RECORD;
use crate::format::table::{ColumnKind, Record, TableError};
use crate::request::{DecimalMark, Notice};

/// This text stands for a formula that was never calculated, so that it is not taken for a blank.
const UNSAVED: &str = "#NO_SAVED_VALUE";
/// Shorter strings take less room than their entry in a map.
const LONG: usize = 32;

#[derive(Debug, Clone, Copy)]
struct StoredCell {
    row: u32,
    column: u16,
    is_number: bool,
    /// The cell's bounds within the sheet's text.
    start: u32,
    end: u32,
}

#[derive(Debug, Default)]
pub(in crate::format::table) struct Worksheet {
    pub(in crate::format::table) name: String,
    text: String,
    /// The cells in order of row, and then of column.
    cells: Vec<StoredCell>,
    width: usize,
    is_1904: bool,
    /// The decimal marks of numbers that were typed as text.
    pub(in crate::format::table) text_marks: MarkVotes,
    /// Whether text such as `2.800` may mean thousands, so that a numeric 2.125 must not look like it.
    may_group_by_points: bool,
    unsaved_formulas: usize,
}

impl Worksheet {
    pub(in crate::format::table) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.cells[..])
    }

    pub(in crate::format::table) fn notice(&self) -> Option<Notice> {
        (self.unsaved_formulas > 0).then(|| {
            Notice::new(format!(
                "{} of the sheet's formulas have no saved value, and read as {UNSAVED}; open the \
                 workbook in a spreadsheet and save it",
                self.unsaved_formulas
            ))
        })
    }

    /// A date that has lost its format is a bare count of days, which some workbooks start in 1904.
    pub(in crate::format::table) fn serial_from_1900<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        const DAYS_BETWEEN_SYSTEMS: f64 = 1462.0;
        match cell.parse::<f64>() {
            Ok(days) if self.is_1904 && (1e4..1e5).contains(&days) => {
                (days + DAYS_BETWEEN_SYSTEMS).to_string().into()
            }
            _ => cell.into(),
        }
    }
}

/// A [`Worksheet`] as its cells come in.
pub(super) struct WorksheetBuilder {
    sheet: Worksheet,
    /// The bounds in the text of each long shared string that is there already, by its address.
    shared: HashMap<usize, (u32, u32)>,
    /// The size that the text would have if every shared string were written out.
    unpacked_bytes: u64,
    facts: PackageFacts,
    /// The cells before this one are in order, and one of them may be replaced.
    sorted: usize,
}

impl WorksheetBuilder {
    pub(super) fn new(name: &str, is_1904: bool, facts: PackageFacts) -> Self {
        let sheet = Worksheet { name: name.into(), is_1904, ..Worksheet::default() };
        Self { sheet, shared: HashMap::new(), unpacked_bytes: 0, facts, sorted: 0 }
    }

    pub(super) fn push(
        &mut self,
        (row, column): (u32, u32),
        value: &DataRef<'_>,
        is_percentage: bool,
    ) -> Result<(), TableError> {
        let Worksheet { text, text_marks, .. } = &mut self.sheet;
        let mut write = || {
            let start = text.len() as u32;
            push_value(text, value, is_percentage);
            (start, text.len() as u32)
        };
        let (start, end) = match value {
            DataRef::SharedString(words) if words.len() > LONG => {
                *self.shared.entry(words.as_ptr().addr()).or_insert_with(write)
            }
            _ => write(),
        };
        let (written, is_number) =
            (&text[start as usize..end as usize], matches!(value, DataRef::Float(_)));
        if written.is_empty() {
            return Ok(());
        }
        if !is_number && written.len() <= LONG && written.contains([',', '.']) {
            text_marks.count(written, ColumnKind::Amount);
        }
        let column = u16::try_from(column).map_err(|_| limits::too_many_cells())?;
        self.add(StoredCell { row, column, is_number, start, end })
    }

    fn add(&mut self, cell: StoredCell) -> Result<(), TableError> {
        let (Worksheet { text, cells, .. }, PackageFacts { allowance, spent, .. }) =
            (&mut self.sheet, self.facts);
        cells.push(cell);
        self.unpacked_bytes += u64::from(cell.end - cell.start);
        let memory = text.capacity() + size_of::<StoredCell>() * cells.capacity();
        match () {
            () if cells.len() > MOST_CELLS => Err(limits::too_many_cells()),
            () if self.unpacked_bytes > MOST_UNPACKED_BYTES => Err(limits::unpacks_too_far()),
            () if spent + memory + LONG * self.shared.capacity() > allowance => {
                Err(limits::takes_too_much(allowance))
            }
            () => Ok(()),
        }
    }

    /// Puts [`UNSAVED`] at `place`, over any value that stands for none.
    pub(super) fn mark_unsaved_formula(&mut self, place: (u32, u32)) -> Result<(), TableError> {
        if self.sheet.unsaved_formulas == 0 {
            self.sort();
        }
        self.sheet.unsaved_formulas += 1;
        self.push(place, &DataRef::SharedString(UNSAVED), false)?;
        if let Some(index) = self.find(place) {
            self.sheet.cells.swap_remove(index);
        }
        Ok(())
    }

    /// Repeats the value of each of the `merged` ranges in every row of it that has anything else.
    pub(super) fn fill_down(&mut self, merged: &[Dimensions]) -> Result<(), TableError> {
        self.sort();
        let mut rows = Vec::from_iter(self.sheet.cells.iter().map(|cell| cell.row));
        rows.dedup();
        for &Dimensions { start, end } in merged {
            let Some(first) = self.find(start).map(|index| self.sheet.cells[index]) else {
                continue;
            };
            let below = rows[rows.partition_point(|&row| row <= start.0)..].iter();
            for &row in below.take_while(|&&row| row <= end.0) {
                match self.find((row, start.1)) {
                    // A spreadsheet shows the first cell's value, whatever the others hide.
                    Some(index) => self.sheet.cells[index] = StoredCell { row, ..first },
                    None => self.add(StoredCell { row, ..first })?,
                }
                self.unpacked_bytes += u64::from(first.end - first.start);
                if self.unpacked_bytes > MOST_UNPACKED_BYTES {
                    return Err(limits::unpacks_too_far());
                }
            }
        }
        Ok(())
    }

    fn sort(&mut self) {
        self.sheet.cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
        self.sorted = self.sheet.cells.len();
    }

    /// The index of the cell at `place`, among those that were there at the last sort.
    fn find(&self, place: (u32, u32)) -> Option<usize> {
        let sorted = &self.sheet.cells[..self.sorted];
        sorted.binary_search_by_key(&place, |cell| (cell.row, cell.column.into())).ok()
    }

    /// `decimal` is the mark that the request gives for numbers typed as text.
    pub(super) fn finish(mut self, decimal: Option<DecimalMark>) -> Result<Worksheet, TableError> {
        self.sort();
        let mut sheet = self.sheet;
        if sheet.cells.windows(2).any(|it| (it[0].row, it[0].column) == (it[1].row, it[1].column)) {
            return Err(limits::damaged("a cell is given twice"));
        }
        sheet.width =
            sheet.cells.iter().map(|cell| usize::from(cell.column) + 1).max().unwrap_or(0);
        let rows = || sheet.cells.chunk_by(|one, next| one.row == next.row);
        if rows().count() * sheet.width > MOST_CELLS {
            return Err(limits::too_many_cells());
        }
        let bytes = |row: &[StoredCell]| row.iter().map(|it| it.end - it.start).sum::<u32>();
        if let Some(row) = rows().find(|row| bytes(row) as usize > LONGEST_RECORD) {
            let (row, most) = (row[0].row + 1, LONGEST_RECORD >> 10);
            let cause = format!("row {row} is longer than {most} KB, which is the limit");
            return Err(TableError::Unreadable(cause));
        }
        let mark = decimal.or(sheet.text_marks.verdict(Some(DecimalMark::Point)));
        sheet.may_group_by_points = mark != Some(DecimalMark::Point);
        Ok(sheet)
    }
}

/// The rows that have a value, each as wide as the sheet. A record's line is its row's number.
pub(in crate::format::table) struct WorksheetRows {
    sheet: Arc<Worksheet>,
    next: usize,
}

impl WorksheetRows {
    pub(in crate::format::table) fn new(sheet: Arc<Worksheet>) -> Self {
        Self { sheet, next: 0 }
    }

    /// Reads the next row into `record`, or returns `false` at the end.
    pub(in crate::format::table) fn read(&mut self, record: &mut Record) -> bool {
        let sheet = &*self.sheet;
        let mut rows = sheet.cells[self.next..].chunk_by(|one, next| one.row == next.row);
        let Some(cells) = rows.next() else { return false };
        self.next += cells.len();
        record.start_at(cells[0].row as usize + 1);
        for cell in cells {
            record.pad_to(cell.column.into());
            let written = &sheet.text[cell.start as usize..cell.end as usize];
            let looks_grouped = || number::read(written, ColumnKind::Amount, None).is_err();
            record.push_cell(|text| {
                text.push_str(written);
                if sheet.may_group_by_points && cell.is_number && written.parse::<f64>().is_ok() {
                    text.extend(looks_grouped().then_some('0'));
                }
            });
        }
        record.pad_to(sheet.width);
        record.trim_cells();
        true
    }
}
