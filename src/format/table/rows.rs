//! This file yields the rows of a table, whether its file is text or a workbook.

use std::io::{Read, Seek};
use std::sync::Arc;

use super::TableError;
use super::encoding::{Detected, decoded};
use super::records::{Record, Records};
use super::workbook::{Worksheet, WorksheetRows};
use crate::engine::Cancel;

/// So many rows take about a millisecond.
const ROWS_BETWEEN_CHECKS: usize = 1024;

/// The place where a table's cells are kept.
#[derive(Debug)]
pub(super) enum Storage {
    /// The cells stay in the file, which each pass reads again. A single column has no delimiter.
    Text { encoding: Detected, delimiter: Option<u8> },
    /// The cells are held in memory, since a workbook is slow to unpack.
    Workbook(Arc<Worksheet>),
}

impl Storage {
    /// The rows below `header`.
    pub(super) fn rows<R: Read + Seek>(
        &self,
        input: R,
        header: &Record,
        cancel: &Cancel,
    ) -> Result<Rows<impl Read + use<R>>, TableError> {
        let records = match self {
            Self::Text { encoding, delimiter } => {
                EitherRecords::Text(Records::new(decoded(input, encoding.encoding)?, *delimiter))
            }
            Self::Workbook(sheet) => EitherRecords::Workbook(WorksheetRows::new(sheet.clone())),
        };
        Ok(Rows { records, header: header.clone(), skips_headers: true, cancel: cancel.clone() })
    }
}

enum EitherRecords<R> {
    Text(Records<R>),
    Workbook(WorksheetRows),
}

/// The rows below a header.
pub(crate) struct Rows<R> {
    records: EitherRecords<R>,
    header: Record,
    skips_headers: bool,
    cancel: Cancel,
}

impl<R: Read> Rows<R> {
    /// For a file of several sections, in which the header may come again after another.
    pub(crate) fn with_repeated_headers(self) -> Self {
        Self { skips_headers: false, ..self }
    }

    /// Reads the next row into `row`, or returns `false` at the end.
    ///
    /// Blank rows, a Markdown code fence, and the header again where files were joined, are not rows.
    pub(crate) fn read(&mut self, row: &mut Record) -> Result<bool, TableError> {
        while match &mut self.records {
            EitherRecords::Text(records) => records.read(row)?,
            EitherRecords::Workbook(records) => records.read(row),
        } {
            if row.line.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                self.cancel.check().map_err(|_| TableError::Cancelled)?;
            }
            if row.line > self.header.line
                && !row.is_blank()
                && !(self.skips_headers && row.cells().eq(self.header.cells()))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
