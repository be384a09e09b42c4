//! This file chooses a workbook's sheet, and streams its cells.

use std::io::{Read, Seek};

use calamine::{Reader, SheetType, SheetVisible, Style, Xlsx};

use super::cell::shows_percentage;
use super::limits::damaged;
use super::package::{self, PackageFacts};
use super::worksheet::{Worksheet, WorksheetBuilder};
use crate::engine::Cancel;
use crate::format::table::TableError;
use crate::request::text::quoted;
use crate::request::{DecimalMark, Notice};

/// The most sheets that a message lists.
const MOST_LISTED: usize = 8;

pub(in crate::format::table) struct Workbook<R> {
    file: Xlsx<R>,
    facts: PackageFacts,
    cancel: Cancel,
}

impl<R: Read + Seek> Workbook<R> {
    pub(in crate::format::table) fn open(
        mut input: R,
        cancel: &Cancel,
    ) -> Result<Self, TableError> {
        let facts = package::weigh(&mut input, cancel)?;
        input.rewind()?;
        Ok(Self { file: Xlsx::new(input).map_err(damaged)?, facts, cancel: cancel.clone() })
    }

    /// The sheets of cells, each with whether its tab is shown.
    fn sheets(&self) -> impl Iterator<Item = (&str, bool)> {
        let sheets = self.file.sheets_metadata().iter();
        (sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet))
            .map(|sheet| (sheet.name.as_str(), sheet.visible == SheetVisible::Visible))
    }

    pub(in crate::format::table) fn shown_sheets(&self) -> Vec<String> {
        self.sheets().filter(|sheet| sheet.1).map(|sheet| sheet.0.into()).collect()
    }

    /// The sheet with this name, or else with this number among the tabs that are shown.
    pub(in crate::format::table) fn sheet_named(&self, given: &str) -> Result<String, TableError> {
        let by_number = || {
            let index = given.parse::<usize>().ok()?.checked_sub(1)?;
            self.sheets().filter(|sheet| sheet.1).nth(index)
        };
        // A spreadsheet does not let two names differ by their case alone.
        let lowered = given.to_lowercase();
        let found = self.sheets().find(|sheet| sheet.0.trim().to_lowercase() == lowered);
        found.or_else(by_number).map(|sheet| sheet.0.into()).ok_or_else(|| {
            let (given, names) = (quoted(given), self.listed());
            TableError::Unreadable(format!("the workbook has no sheet {given}; it has {names}"))
        })
    }

    /// A notice that the sheet `name` was taken, if there was a choice.
    pub(in crate::format::table) fn choice_notice(&self, name: &str) -> Option<Notice> {
        self.sheets().nth(1).map(|_| {
            let (name, names) = (quoted(name), self.listed());
            Notice::new(format!(
                "read the sheet {name}, of {names}; the option sheet takes another"
            ))
        })
    }

    fn listed(&self) -> String {
        let mut names: Vec<_> = self.sheets().take(MOST_LISTED).map(|it| quoted(it.0)).collect();
        names.extend(self.sheets().nth(MOST_LISTED).map(|_| "…".into()));
        names.join(", ")
    }

    /// The first `rows` of a sheet.
    pub(in crate::format::table) fn top_of(
        &mut self,
        name: &str,
        rows: usize,
    ) -> Result<Worksheet, TableError> {
        self.values(name, rows)?.0.finish(None)
    }

    /// A whole sheet, whose header is in the row `header_line`, counted from 1.
    pub(in crate::format::table) fn read(
        &mut self,
        name: &str,
        header_line: usize,
        decimal: Option<DecimalMark>,
    ) -> Result<Worksheet, TableError> {
        let (mut sheet, may_be_unsaved) = self.values(name, usize::MAX)?;
        // One pass gives a cell's format or its formula, but not both.
        if may_be_unsaved {
            let mut cells = self.file.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                self.cancel.check().map_err(|_| TableError::Cancelled)?;
                if cell.formula.is_some() && self.facts.is_no_value(&cell.value) {
                    sheet.mark_unsaved_formula(cell.pos)?;
                }
            }
        }
        if self.facts.has_merged_cells {
            let mut merged = self.file.merge_cells_by_sheet_name(name).map_err(damaged)?;
            // The readers of headers know those that are merged.
            merged.retain(|range| range.start.0 as usize >= header_line);
            sheet.fill_down(&merged)?;
        }
        sheet.finish(decimal)
    }

    /// The values in the first `rows`, and whether any could be that of a formula that was never calculated.
    fn values(&mut self, name: &str, rows: usize) -> Result<(WorksheetBuilder, bool), TableError> {
        let mut sheet = WorksheetBuilder::new(name, self.file.has_1904_epoch(), self.facts);
        let mut cells = self.file.worksheet_cells_reader(name).map_err(damaged)?;
        let is_percentage = |style: &Style| {
            style.number_format.as_ref().is_some_and(|it| shows_percentage(&it.format_code))
        };
        let percentages: Vec<_> = cells.styles().iter().map(is_percentage).collect();
        let mut may_be_unsaved = false;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (place, value) = (cell.get_position(), cell.get_value());
            if place.0 as usize >= rows {
                break;
            }
            self.cancel.check().map_err(|_| TableError::Cancelled)?;
            may_be_unsaved |= self.facts.is_no_value(value);
            sheet.push(place, value, percentages.get(style) == Some(&true))?;
        }
        Ok((sheet, may_be_unsaved))
    }
}
