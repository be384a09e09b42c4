//! This module reads `.xlsx` workbooks, within limits on their size.
//!
//! A workbook is a zip archive of XML, so a small one can unpack to any size. `package` measures it
//! before `calamine` opens it, and the cells are then streamed into a [`Worksheet`], which holds
//! only those that have a value.

mod cell;
mod limits;
mod package;
mod reader;
mod worksheet;

pub(super) use self::package::is_package;
pub(crate) use self::package::workbook_memory;
pub(super) use self::reader::Workbook;
pub(super) use self::worksheet::{Worksheet, WorksheetRows};
